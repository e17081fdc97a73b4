"""SBML to a spec and back.

An exported file carries its spec in an annotation, because SBML has no ranges, scenarios, claims, tables or groups.
Import trusts that spec only if exporting it gives this very file again.
"""

import os
import warnings
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from xml.etree.ElementTree import canonicalize

from symepi.errors import InputError, InputWarning
from symepi.model import Model
from symepi.spec.reader import parse_spec
from symepi.spec.sbml.document import Document, read_document
from symepi.spec.sbml.exporter import document_text
from symepi.spec.writer import spec_text


def _parsed(spec: str, file: str) -> Model:
    # An SBML file may not make us open another, and its unused parameters are no mistake of the user's.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return parse_spec(spec, file, folder=None)


def export_sbml(model: Model) -> str:
    """Return the model as SBML Level 3 Version 2."""
    spec = spec_text(model)
    try:
        return document_text(_parsed(spec, "model"), spec)
    except InputError as error:  # with its tables written in, a spec can pass the limit on size
        message = f"the SBML file cannot carry the spec, so import will not restore ranges or scenarios: {error.cause}"
        warnings.warn(message, InputWarning, stacklevel=2)
        return document_text(model, "")


def _carried_spec(document: Document) -> str:
    if not document.spec:
        return ""
    with suppress(InputError):
        again = document_text(_parsed(document.spec, "model"), document.spec)
        if canonicalize(again, strip_text=True) == canonicalize(document.source.text, strip_text=True):
            return document.spec
    message = f"{document.source.file} has changed since it was exported, so the spec in its annotation is left out"
    warnings.warn(message, InputWarning, stacklevel=2)
    return ""


def _spec(path: str | os.PathLike[str]) -> str:
    document = read_document(path)
    if spec := _carried_spec(document):
        return spec
    if find_spec("libsbml") is None:
        raise InputError("reading SBML needs python-libsbml", fix="Install it: pip install python-libsbml")
    from symepi.spec.sbml.importer import to_model

    return spec_text(to_model(document.source))


def import_sbml(path: str | os.PathLike[str]) -> str:
    """Return the text of a spec with the file's ids."""
    spec = _spec(path)
    _parsed(spec, f"the spec from {Path(path).name}")
    return spec


def read_sbml(path: str | os.PathLike[str]) -> Model:
    return _parsed(_spec(path), f"{Path(path).stem}.yaml")
