"""An SBML file as text that is safe to hand to libSBML, which would crash on deep nesting and read 0,5 as 0."""

import os
import re
from typing import NamedTuple
from xml.parsers import expat

from symepi.errors import InputError, did_you_mean
from symepi.spec.limits import MAX_DATA_BYTES, MAX_NAMES, MAX_XML_ELEMENTS, MAX_XML_NESTING, MAX_XML_OPERANDS
from symepi.spec.nodes import Source
from symepi.spec.text import decode, read_bytes, tidy

SPEC_NAMESPACE = "urn:symepi:spec:1"
_NUMBER = re.compile(r"[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|INF|NaN)")
_WHOLE = re.compile("[-+]?[0-9]+")
_PARTS = {"real": [_NUMBER], "integer": [_WHOLE], "e-notation": [_NUMBER, _WHOLE], "rational": [_WHOLE, _WHOLE]}
_IN_RULES = ("assignmentRule", "rateRule", "algebraicRule", "notes", "annotation")


class Document(NamedTuple):
    source: Source
    spec: str  # from the annotation of a file that symepi exported


class _Scanner:
    def __init__(self, source: Source) -> None:
        self.source, self.spec, self.ids = source, "", 0
        self.children: list[int] = []  # of each element that is open
        self.text: list[str] = []
        self.tags: list[str] = []
        self.parts: list[re.Pattern[str]] = []  # that the open number still lacks
        self.parser = expat.ParserCreate("utf-8", " ")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.StartDoctypeDeclHandler = self.doctype

    def error(self, cause: str, fix: str = "") -> InputError:
        line = min(self.parser.CurrentLineNumber, len(self.source.line_starts))
        return InputError(
            cause, self.source.place(self.source.line_starts[line - 1] + self.parser.CurrentColumnNumber), fix
        )

    def doctype(self, *_: object) -> None:
        raise self.error("a DOCTYPE, which could define entities or load other files", "SBML needs none. Delete it.")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.ids += "id" in attributes and "/sbml/level" in tag
        if not self.children:
            self.root(tag, attributes)
        if len(self.children) >= MAX_XML_NESTING:
            raise self.error(f"more than {MAX_XML_NESTING} levels of nesting")
        if self.ids > MAX_NAMES:
            raise self.error(f"more than {MAX_NAMES:,} ids")
        if tag.endswith("MathML sep"):
            self.number(is_last=False)
        elif tag.endswith("MathML cn"):
            kind = attributes.get("type", "real")
            if kind not in _PARTS or attributes.get("base", "10") != "10":
                raise self.error("this kind of number is not supported", "Write it as a decimal number.")
            self.parts = list(_PARTS[kind])
        # libSBML passes over a rule of a kind that it does not know.
        space, _, name = tag.rpartition(" ")
        if self.tags[-1:] == [f"{space} listOfRules"] and name not in _IN_RULES:
            raise self.error(f"<{name}> is not a rule of SBML", did_you_mean(name, _IN_RULES))
        self.tags.append(tag)
        self.children[-1:] = [*(count + 1 for count in self.children[-1:]), 0]
        self.text.clear()

    def root(self, tag: str, attributes: dict[str, str]) -> None:
        if tag.rpartition(" ")[2] != "sbml":
            raise self.error("not SBML: the outermost element is not <sbml>")
        if attributes.get("level") not in ("2", "3"):
            raise self.error(f"SBML level {attributes.get('level')} is not supported", "Convert it to level 2 or 3.")
        for name, value in attributes.items():
            package = re.fullmatch(r".*/(\w+)/version\d+ required", name)
            if package and (value in ("true", "1") or package[1] == "fbc"):
                raise self.error(f"the SBML package '{package[1]}' is not supported", "Flatten the model to core SBML.")

    def number(self, is_last: bool) -> None:
        if not _NUMBER.fullmatch(text := "".join(self.text).strip()):
            raise self.error(f"'{text}' is not a number", "Write it with a decimal point, as in 0.5.")
        if not self.parts or not self.parts.pop(0).fullmatch(text) or is_last == bool(self.parts):
            raise self.error(f"'{text}' does not fit the type of its <cn>", "Write it plainly, as in <cn>1.5</cn>.")

    def end(self, tag: str) -> None:
        self.tags.pop()
        if self.children.pop() > MAX_XML_OPERANDS and tag.endswith("MathML apply"):
            raise self.error(f"an operation with more than {MAX_XML_OPERANDS:,} operands")
        if tag.endswith("MathML cn"):
            self.number(is_last=True)
        elif tag == f"{SPEC_NAMESPACE} spec":
            self.spec = "".join(self.text).lstrip("\n")
        self.text.clear()


def _text(data: bytes, file: str) -> str:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([-\w]+)""", data[:200], re.IGNORECASE)
    if not declared:
        return decode(data, file)
    try:
        return data.decode(declared[1].decode())
    except (LookupError, UnicodeError):
        raise InputError(f"{file} is not in {declared[1].decode()}, as it says", fix="Save it as UTF-8.") from None


def read_document(path: str | os.PathLike[str]) -> Document:
    text = _text(read_bytes(path, MAX_DATA_BYTES), str(path))
    if text.count("<") - text.count("</") > MAX_XML_ELEMENTS:
        raise InputError(f"{path} has more than {MAX_XML_ELEMENTS:,} elements")
    # The declaration may name another encoding, or follow blank lines. Line numbers must stay.
    text = re.sub(r"\A\s*<\?xml\s[^>]*>", lambda match: "\n" * match[0].count("\n"), tidy(text))
    scanner = _Scanner(Source(str(path), text))
    try:
        scanner.parser.Parse(text.encode(), True)
    except expat.ExpatError as error:
        raise scanner.error(f"not valid XML: {expat.ErrorString(error.code)}", "SBML is expected here.") from None
    return Document(scanner.source, scanner.spec)
