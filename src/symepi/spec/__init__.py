"""Spec text to a `Model`, with errors that point at their place."""

from symepi.spec.changes import with_values
from symepi.spec.loading import read_spec
from symepi.spec.reader import parse_spec
from symepi.spec.strata import write_out

__all__ = ["parse_spec", "read_spec", "with_values", "write_out"]
