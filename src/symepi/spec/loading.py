"""Finding and reading the file of a model."""

import os
from pathlib import Path

from symepi.errors import InputError, did_you_mean
from symepi.files import bundled
from symepi.model import Model
from symepi.spec.limits import MAX_SPEC_BYTES
from symepi.spec.reader import parse_spec
from symepi.spec.text import read_text


def read_spec(spec: str | os.PathLike[str]) -> Model:
    """Read the spec or the SBML file at a path, or the bundled spec of that name."""
    path = Path(spec)
    known = {each.stem: each for each in sorted(bundled("specs").glob("*.yaml"))}
    if str(spec) in known and not os.path.isfile(path):
        path = known[str(spec)]
    if not os.path.exists(path):
        near = [*known, *(map(str, path.parent.glob("*.y*ml")) if os.path.isdir(path.parent) else ())]
        fix = did_you_mean(str(spec), near, f"give a path, or one of the bundled specs: {', '.join(known)}.")
        raise InputError(f"{spec}: no such file", fix=fix)
    if path.suffix.lower() in (".xml", ".sbml"):
        from symepi.spec.sbml import read_sbml

        return read_sbml(path)
    return parse_spec(read_text(path, MAX_SPEC_BYTES), str(spec), path.parent)
