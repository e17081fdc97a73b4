"""YAML as raw text with places. Nothing is converted, so `1e-3`, `010` and `no` stay as typed."""

from collections.abc import Collection
from dataclasses import dataclass

import yaml

from symepi.errors import InputError, Place, did_you_mean


@dataclass(frozen=True)
class Source:
    file: str
    text: str

    def place(self, index: int, width: int = 1) -> Place:
        start = self.text.rfind("\n", 0, index) + 1
        end = self.text.find("\n", index)
        line = self.text[start : end if end >= 0 else None]
        return Place(self.file, self.text.count("\n", 0, index) + 1, index - start + 1, line, width)


@dataclass(frozen=True)
class Node:
    """A YAML node. `what` names it in messages, as in "the equation of I"."""

    raw: yaml.Node
    source: Source
    what: str

    def called(self, what: str) -> "Node":
        return Node(self.raw, self.source, what)

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.raw, yaml.MappingNode)

    @property
    def is_empty(self) -> bool:
        return isinstance(self.raw, yaml.ScalarNode) and not self.raw.style and self.raw.value in ("", "~")

    def place(self, offset: int = 0, width: int | None = None) -> Place:
        """Return the place of the node, or of a stretch of its text."""
        index, end = self.raw.start_mark.index, self.raw.end_mark.index
        if width is None or not isinstance(self.raw, yaml.ScalarNode):
            return self.source.place(index, end - index)
        # Quotes and folded lines shift the text, so match it to the file one character at a time.
        for character in "".join(self.raw.value[: offset + 1].split()):
            index = self.source.text.find(character, index, end) + 1 or index
        return self.source.place(max(index - 1, 0), width)

    def error(self, cause: str, fix: str = "") -> InputError:
        return InputError(cause, self.place(), fix)

    def text(self) -> str:
        if not isinstance(self.raw, yaml.ScalarNode):
            kind = "mapping" if self.is_mapping else "list"
            raise self.error(f"{self.what} must be a single value, not a {kind}", "If it is text, put it in quotes.")
        return self.raw.value

    def items(self) -> list["Node"]:
        """Return the items of a list. A single value counts as a list of one."""
        if self.is_mapping:
            raise self.error(f"{self.what} must be a list", "Start each item with '- ', or write [a, b].")
        if isinstance(self.raw, yaml.ScalarNode):
            return [] if self.is_empty else [self]
        return [Node(item, self.source, self.what) for item in self.raw.value]

    def pairs(self) -> list[tuple["Node", "Node"]]:
        if self.is_empty:
            return []
        if not self.is_mapping:
            raise self.error(f"{self.what} must be a mapping", "Write 'name: value', with a space after the colon.")
        seen: dict[str, Node] = {}
        pairs = []
        for raw_key, raw_value in self.raw.value:
            key = Node(raw_key, self.source, f"a key of {self.what}")
            if (first := seen.setdefault(key.text(), key)) is not key:
                fix = f"It is first given on line {first.place().line}. Keep one of the two."
                raise key.error(f"'{key.text()}' is repeated in {self.what}", fix)
            pairs.append((key, Node(raw_value, self.source, f"'{key.text()}'")))
        return pairs

    def fields(self, allowed: Collection[str]) -> dict[str, "Node"]:
        """Return a mapping whose keys come from a fixed set."""
        pairs = self.pairs()
        for key, _ in pairs:
            if key.text() not in allowed:
                fix = did_you_mean(key.text(), allowed, f"use one of: {', '.join(allowed)}.")
                raise key.error(f"unknown key '{key.text()}' in {self.what}", fix)
        return {key.text(): value for key, value in pairs}


def compose(text: str, file: str) -> Node:
    source = Source(file, text)
    try:
        raw = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        fix = "Check the indentation and the brackets, and put text that holds ':' or '#' in quotes."
        raise InputError(f"not valid YAML: {error.problem}", source.place(mark.index if mark else 0), fix) from None
    except yaml.reader.ReaderError as error:
        raise InputError("a control character in the text", source.place(error.position), "Delete it.") from None
    if raw is None:
        raise InputError("the spec is empty", source.place(0), "It needs 'parameters' and 'equations' or 'flows'.")
    return Node(raw, source, "the spec")


def argument(text: str, option: str, what: str) -> Node:
    """Return text from the command line or the library as a node."""
    start, end = (yaml.Mark(option, index, 0, index, None, 0) for index in (0, len(text)))
    return Node(yaml.ScalarNode("", text, start, end), Source(option, text), what)
