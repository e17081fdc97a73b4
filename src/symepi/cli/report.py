"""The analysis with its figures in one file: HTML with an explorer that works offline, or PDF."""

import argparse

from symepi.cli.common import add_spec, assignments
from symepi.cli.plot import add_until
from symepi.cli.writeups import status_line
from symepi.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    add_spec(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="a name that ends in .html or .pdf")
    add_until(parser)
    parser.add_argument(
        "--bifurcate",
        action="append",
        default=[],
        metavar="NAME=A:B",
        help="the range of the bifurcation diagram (default: a transmission rate); a second adds a map of regimes",
    )
    parser.add_argument("--no-proofs", action="store_true", help="leave out the claims, and all theorems but one")
    parser.add_argument(
        "--timeout", type=float, default=20, metavar="SECONDS", help="the budget of each stage (default: %(default)s)"
    )


def run(options: argparse.Namespace) -> None:
    from symepi.library import load
    from symepi.report.plots import OWN_VALUES

    spans = {}
    for name, text in assignments(options.bifurcate, "--bifurcate").items():
        if text.count(":") != 1:
            raise InputError(f"--bifurcate {name}={text}: this is not NAME=A:B", fix="Write it as in beta=5:35.")
        spans[name] = text.partition(":")[::2]
    # Each scenario starts from the spec, as it does in `simulate`, and not from the scenario that was chosen.
    spec, changes = load(options.spec), assignments(options.set, "--set")
    model = spec.with_values(changes, scenario=options.scenario)
    others = {} if options.scenario is None else {"the spec's values": spec.with_values(changes)._model}
    others |= {name: spec.with_values(changes, scenario=name)._model for name in spec.scenarios}
    own, proofs = options.scenario or OWN_VALUES, not options.no_proofs
    with status_line() as progress:
        model._report(options.output, own, others, options.until, spans, proofs, options.timeout, progress)
