"""Write a spec from an SBML file, keeping its ids."""

import argparse

from symepi.cli.common import add_output, emit, refuse_overwriting


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="SBML of level 2 or 3")
    add_output(parser)


def run(options: argparse.Namespace) -> None:
    from symepi.spec.sbml import import_sbml

    refuse_overwriting(options.file, options.output)
    emit(import_sbml(options.file), options.output)
