"""Run a model at many values: R0, the peak and the final state of each member, and quantile bands through time."""

import argparse
import signal
import sys
import threading

from symepi.cli.common import add_output, add_spec, assignments, load_model
from symepi.cli.drawings import is_figure
from symepi.cli.simulate import add_solver_options, solver_options
from symepi.errors import InputError


def add_ensemble_options(parser: argparse.ArgumentParser, vary: str, samples: str) -> None:
    parser.add_argument("--vary", action="append", default=[], metavar="NAME=VALUES", help=vary)
    parser.add_argument("--samples", type=int, metavar="N", help=samples)
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the seed of the samples (default 0)")
    parser.add_argument(
        "--peak", metavar="NAMES", help="the peak is that of this sum, as in E+I (default: all infected compartments)"
    )
    parser.add_argument(
        "--every", type=float, metavar="DT", help="the spacing of bands, and of the search for the peak of an output"
    )
    parser.add_argument("--threads", type=int, metavar="N", help="how many to use (default: all processors)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster that has this scheduler")
    add_solver_options(parser)


def varied(options: argparse.Namespace) -> dict[str, str]:
    vary = assignments(options.vary, "--vary")
    if len(vary) < len(options.vary):
        raise InputError("--vary names something twice", fix="Give all its values at once, as in beta=0.1,0.2.")
    return vary


def configure(parser: argparse.ArgumentParser) -> None:
    add_spec(parser)
    parser.add_argument("--until", type=float, required=True, metavar="T", help="the last time; the first is 0")
    add_ensemble_options(
        parser,
        "values 0.1,0.2; a grid 0.1:0.5:5; a range 0.1:0.5 or 20%%; or a distribution such as 'normal(1, 0.1)'",
        "how many samples of the ranges and distributions (default 1024)",
    )
    parser.add_argument("--design", choices=["sobol", "lhs"], default="sobol", help="lhs is a Latin hypercube")
    parser.add_argument("--sets", metavar="FILE", help="a CSV with a column a name and a row a member")
    parser.add_argument(
        "--bands", metavar="FILE", help="write quantiles through time here: .csv, .npy, .npz, .pdf, .svg, .png"
    )
    parser.add_argument("--show", metavar="NAMES", help="the bands of a figure, as in S,I (default: the infected)")
    parser.add_argument("--quantiles", metavar="Q,Q", help="those of the bands (default 0.05,0.25,0.5,0.75,0.95)")
    parser.add_argument("--keep-going", action="store_true", help="give each member a status, and go on if one fails")
    add_output(parser, "write the members here, not to standard output: .csv, .npy or .npz")


def run(options: argparse.Namespace) -> None:
    from symepi.numerics.designs import Design
    from symepi.numerics.simulation import output_times
    from symepi.numerics.simulator import Settings
    from symepi.numerics.sweep import plan_of
    from symepi.report.sweep_files import write_sweep
    from symepi.report.sweep_plots import shown_bands
    from symepi.spec.variation import read_variation

    if options.quantiles and not options.bands:
        raise InputError("--quantiles is given without --bands", fix="Name a file for them with --bands FILE.")
    if is_figure(options.output) or (options.show and not is_figure(options.bands)):
        raise InputError(
            "a figure shows the bands, not the members", fix="Name it with --bands FILE.pdf, .svg or .png."
        )
    quantiles = (options.quantiles or "0.05,0.25,0.5,0.75,0.95").split(",") if options.bands else None
    model = load_model(options)._model
    drawn = shown_bands(model, options.show) if is_figure(options.bands) else ()
    design = Design(read_variation(model, varied(options), options.sets), options.samples, options.design, options.seed)
    settings = Settings(**solver_options(options), threads=options.threads)
    times = output_times(options.until, options.every)
    plan = plan_of(model, design, times, settings, options.peak, quantiles, options.keep_going)
    if options.peak is None and len(names := plan.ensemble.peak_of) > 1:
        shown = " + ".join(names) if len(names) < 9 else "all infected compartments"
        print(f"The peak is that of {shown}; --peak chooses another.", file=sys.stderr)
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # a batch queue's stop, too, removes the drafts
    write_sweep(plan, options.output, options.bands, options.scheduler, drawn)
