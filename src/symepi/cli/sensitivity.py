"""Which parameters matter: elasticities of R0, and PRCC and Sobol indices of R0, the peak and the final state."""

import argparse

from symepi.cli.common import add_spec, load_model
from symepi.cli.drawings import add_drawing_options, deliver_drawing, figure_options
from symepi.cli.simulate import solver_options
from symepi.cli.sweep import add_ensemble_options, varied


def configure(parser: argparse.ArgumentParser) -> None:
    add_spec(parser)
    parser.add_argument("--until", type=float, metavar="T", help="run to this time, for the peak and the final state")
    add_ensemble_options(
        parser,
        "a range 0.1:0.5 or 20%%, or a distribution such as 'normal(1, 0.1)' (default: every parameter, 20%%)",
        "a power of two (default 1024); there are this many members for each name that varies, and twice as many more",
    )
    parser.add_argument("--chart", choices=["elasticity", "prcc", "sobol"], help="what the figure shows")
    parser.add_argument("--of", metavar="QUANTITY", help="that of the figure: R0, peak (the default), final_S, ...")
    add_drawing_options(parser)


def run(options: argparse.Namespace) -> None:
    figure = figure_options(options, "chart", "of")
    given = {
        name: getattr(options, name) for name in ("until", "every", "samples", "seed", "peak", "threads", "timeout")
    }
    result = load_model(options).sensitivity(
        varied(options), **given, client=options.scheduler, **solver_options(options)
    )
    deliver_drawing(result, options, figure)
