"""Write a model as SBML."""

import argparse

from symepi.cli.common import add_output, add_spec, emit, load_model


def configure(parser: argparse.ArgumentParser) -> None:
    add_spec(parser)
    add_output(parser)


def run(options: argparse.Namespace) -> None:
    emit(load_model(options).to_sbml(), options.output)
