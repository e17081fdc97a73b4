"""Draw the flow diagram, solutions over time or a phase portrait, as PDF, SVG or PNG."""

import argparse

from symepi.cli.common import add_spec, assignments, load_model
from symepi.cli.sweep import varied
from symepi.errors import InputError
from symepi.files import write


def add_until(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--until", type=float, metavar="T", help="the last time (default: until the infection settles)")


def configure(parser: argparse.ArgumentParser) -> None:
    figures = parser.add_subparsers(title="figures", metavar="FIGURE", dest="figure", required=True)

    def add(name: str, description: str, formats: str = ".pdf, .svg or .png") -> argparse.ArgumentParser:
        figure = figures.add_parser(name, help=description, description=description)
        add_spec(figure)
        figure.add_argument("-o", "--output", required=True, metavar="FILE", help=f"a name that ends in {formats}")
        return figure

    add("diagram", "The compartments and the flows between them.", ".pdf, .svg, .png, or .tex for TikZ")

    solutions = add("solutions", "Curves over time: of one run, of several scenarios, or at several values.")
    add_until(solutions)
    solutions.add_argument("--show", metavar="NAMES", help="the curves, as in S,E+I")
    solutions.add_argument(
        "--vary", action="append", default=[], metavar="NAME=VALUES", help="a run at each of 0.1,0.4 or 0.1:0.9:5"
    )
    solutions.add_argument("--scenarios", nargs="*", metavar="NAME", help="a run of each of these, or of all")
    solutions.add_argument("--log", action="store_true", help="use a logarithmic axis")

    phase = add("phase", "Orbits, and the equilibria marked by their stability.")
    add_until(phase)
    phase.add_argument("--show", metavar="NAMES", help="two or three compartments, as in S,I")


def run(options: argparse.Namespace) -> None:
    from symepi.report.figures.style import figure_format, save_figure
    from symepi.report.plots import compared, plot_solutions

    form = figure_format(options.output, ("tex",) if options.figure == "diagram" else ())
    if options.figure == "solutions" and options.scenario is not None and options.scenarios is not None:
        raise InputError("--scenario and --scenarios are both given", fix="Name them all after --scenarios.")
    model = load_model(options)
    if form == "tex":
        write(options.output, model.tikz())
    elif options.figure == "diagram":
        save_figure(model.plot_diagram(), options.output)
    elif options.figure == "phase":
        save_figure(model.plot_phase(options.show, until=options.until), options.output)
    else:
        if options.scenarios == [] and not model.scenarios:
            raise InputError("--scenarios is given, but the spec has none")
        names = options.scenarios or options.scenarios is not None
        runs = compared(model._model, names, varied(options), assignments(options.set, "--set"))
        save_figure(plot_solutions(model._model, runs, options.until, options.show, options.log, None), options.output)
