"""Groups, values by group, and contact matrices."""

import re
import warnings
from collections.abc import Sequence

from sympy import Symbol

from symepi.errors import InputWarning, did_you_mean, one_of
from symepi.model import ContactMatrix
from symepi.spec.limits import MAX_GROUPS
from symepi.spec.names import normal
from symepi.spec.nodes import Node, refuse_repeats
from symepi.spec.sheets import Row, Sheet, is_number, named_sheet
from symepi.spec.tables import names_a_file, read_number

ORIENTATION = "Row i, column j holds the contacts that one person of group i has with people of group j."
_SIGN_WORDS = {"+": "plus", "<=": "upto", "≤": "upto", ">=": "from", "≥": "from", "<": "under", ">": "over"}


def suffix(group: str) -> str:
    """Return a group as it ends a name: `0_4` for 0-4, and `75plus` for 75+."""
    text = re.sub("|".join(map(re.escape, _SIGN_WORDS)), lambda match: _SIGN_WORDS[match[0]], normal(group))
    return re.sub("_+", "_", "".join(c if f"_{c}".isidentifier() and c.isalnum() else "_" for c in text)).strip("_")


def read_groups(node: Node) -> tuple[str, ...]:
    """Read a list of labels, or their number."""
    if isinstance(node.content, str) and node.content:
        if not re.fullmatch("[0-9]{1,9}", node.content) or not 0 < int(node.content) <= MAX_GROUPS:
            raise node.error(f"'groups' must be a list, or a number from 1 to {MAX_GROUPS}", "Write [child, adult].")
        return _numbered(int(node.content))
    items = node.items()
    if len(items) > MAX_GROUPS:
        raise node.error(f"more than {MAX_GROUPS} groups")
    for item in items:
        if not 0 < len(suffix(item.text())) <= 100:
            raise item.error(f"'{item.text()}' cannot name a group", "Use from 1 to 100 letters or digits.")
    refuse_repeats([(suffix(item.text()), item) for item in items], "'groups'")
    return tuple(item.text() for item in items)


def _numbered(count: int, first: int = 1) -> tuple[str, ...]:
    return tuple(str(number) for number in range(first, first + count))


def _find(label: str, groups: Sequence[str]) -> int | None:
    if label in groups:
        return groups.index(label)
    alike = [index for index, group in enumerate(groups) if suffix(group).casefold() == suffix(label).casefold()]
    return alike[0] if len(alike) == 1 else None


def _position(label: Node, groups: Sequence[str]) -> int:
    if (index := _find(label.text(), groups)) is None:
        raise label.error(f"unknown group '{label.text()}'", did_you_mean(label.text(), groups, one_of(groups)))
    return index


def _counts(texts: Sequence[str]) -> bool:
    return tuple(texts) in (_numbered(len(texts)), _numbered(len(texts), 0))


def _order_by_name(labels: list[Node], groups: Sequence[str]) -> list[int] | None:
    """Return, for each group, which of a file's labels is its own. None means that they name no group."""
    texts, count = [label.text() for label in labels], len(groups)
    if set(texts) != set(groups) and (_counts(groups) or all(_find(text, groups) is None for text in texts)):
        return None
    positions = [_position(label, groups) for label in labels]
    refuse_repeats([(groups[i], label) for i, label in zip(positions, labels, strict=True)], "the labels")
    return sorted(range(count), key=positions.__getitem__)


def _order_of_file(labels: list[Node], groups: Sequence[str]) -> list[int]:
    """Take labels that name no group as they come, and say so unless that is plainly right."""
    texts = [label.text() for label in labels]
    starts = [int(match[0]) for text in texts if (match := re.search("[0-9]{1,9}", text))]
    # Sorted as text, 10-14 comes before 5-9.
    if texts and not _counts(texts) and (not _counts(groups) or starts != sorted(starts)):
        pairs = ", ".join(f"'{text}' for '{group}'" for text, group in zip(texts[:3], groups, strict=False))
        cause = f"these labels are not those of 'groups', so they are taken in their order: {pairs}"
        warnings.warn(labels[0].place().describe(cause), InputWarning, stacklevel=2)
    return list(range(len(groups)))


def is_by_group(node: Node) -> bool:
    return node.is_list or node.is_mapping or names_a_file(node)


def values_by_group(name: str, node: Node, groups: Sequence[str]) -> dict[int, Node]:
    """Read one value for all groups, a list, a mapping from some groups to values, or a column of a CSV."""
    if not is_by_group(node):
        if node.text().count(",") == len(groups) - 1 > 1 and not re.search(r"[(\[]", node.text()):
            raise node.error(
                f"the values of {name} are not in brackets", f"Write [{node.text()}], or one number with no comma."
            )
        return dict.fromkeys(range(len(groups)), node)
    if names_a_file(node) or (node.has_key("file") and "file" not in groups):
        return _column(name, node.fields(("file", "column")) if node.is_mapping else {"file": node}, groups)
    if node.is_mapping:
        pairs = [(_position(key, groups), key, value) for key, value in node.pairs()]
        refuse_repeats([(groups[index], key) for index, key, _ in pairs], node.what)
        return {index: value for index, _, value in pairs}
    items = node.items()
    if len(items) != len(groups):
        fix = "Give one value a group, in the order of 'groups', or a single value for all."
        raise node.error(f"{name} has {len(items)} values, but there are {len(groups)} groups", fix)
    return dict(enumerate(items))


def _column(name: str, fields: dict[str, Node], groups: Sequence[str]) -> dict[int, Node]:
    sheet, file = named_sheet(fields["file"]), fields["file"]
    rows, first = sheet.rows, [row.cells[0] for row in sheet.rows]
    if len(rows) != len(groups):
        cause = f"{sheet.source.file} has {len(rows)} rows of values, but there are {len(groups)} groups"
        raise file.error(cause, "Give one row a group.")
    has_labels = not all(map(is_number, first)) or set(first) == set(groups) or _counts(first)
    # With no header, 1,5 and 2,5 may be two numbers, and not two rows with labels.
    has_labels &= sheet.has_header or sheet.delimiter != "," or not all(rows[0].cells[i].isdigit() for i in (0, -1))
    column = sheet.width - 1
    if "column" in fields or sheet.width > 1 + has_labels or sheet.find(name) is not None:
        column = sheet.column(fields.get("column") or file._replace(content=name))
    for other in range(sheet.width):
        labels = [row.cells[other] for row in rows]
        named = set(labels) == set(groups) if other else not all(map(is_number, labels)) or set(labels) == set(groups)
        if other != column and named:
            cells = [sheet.cell(row, other) for row in rows]
            rows = [rows[i] for i in _order_by_name(cells, groups) or _order_of_file(cells, groups)]
            break
    return {i: sheet.cell(row, column)._replace(content=repr(sheet.number(row, column))) for i, row in enumerate(rows)}


def read_matrix(symbol: Symbol, node: Node, groups: Sequence[str]) -> ContactMatrix:
    node = node.called(f"the matrix {symbol}")
    fields = {"file" if names_a_file(node) else "rows": node}
    if node.is_mapping:
        fields = node.fields(("rows", "file", "transpose", "description"))
    if ("rows" in fields) == ("file" in fields):
        raise node.error(f"{node.what} needs either 'rows' or 'file'", ORIENTATION)
    if "file" in fields:
        rows = _rows_of_file(named_sheet(fields["file"]), fields["file"], groups)
    else:
        rows = _rows(fields["rows"].called(node.what), groups)
    if "transpose" in fields and fields["transpose"].flag():
        rows = list(zip(*rows, strict=True))
    return ContactMatrix(symbol, tuple(rows), fields["description"].text() if "description" in fields else "")


def _rows(node: Node, groups: Sequence[str]) -> list[tuple[float, ...]]:
    def one_a_group(part: Node, kind: str) -> list[Node]:
        items = part.items()
        if len(items) != len(groups) or not part.is_list:
            cause = f"{node.what} needs {len(groups)} {kind}, one a group, not {len(items)}"
            raise part.error(cause, f"Write a list of rows, each a list. {ORIENTATION}")
        return items

    return [tuple(map(read_number, one_a_group(row, "values in a row"))) for row in one_a_group(node, "rows")]


def _orders(beside: list[Node], above: list[Node], groups: Sequence[str]) -> tuple[list[int], list[int]]:
    """Return the row and the column of each group. A side whose labels name no group is in the order of the other."""
    down, across = _order_by_name(beside, groups), _order_by_name(above, groups)
    if either := down or across:
        return down or either, across or either
    order = _order_of_file(beside or above, groups)
    texts = [label.text() for label in beside]
    if len(set(texts)) == len(groups) and set(texts) == {label.text() for label in above}:
        return order, _order_by_name(above, texts) or order
    return order, order


def _rows_of_file(sheet: Sheet, file: Node, groups: Sequence[str]) -> list[tuple[float, ...]]:
    count, grid = len(groups), sheet.grid
    top, left = len(grid) - count, sheet.width - count

    def are_labels(texts: list[str]) -> bool:
        # Numbers are labels only if they say so, or else a matrix that is one too large would lose a row.
        has_corner = top == left == 1 and not is_number(grid[0].cells[0])
        known = set(texts) == set(groups) or tuple(texts) == _numbered(count, 0)
        return has_corner or known or not any(map(is_number, texts))

    if top in (0, 1) and left in (0, 1):
        rows: list[Row] = grid[top:]
        columns = list(range(left, sheet.width))
        if (not top or are_labels(grid[0].cells[left:])) and (not left or are_labels([r.cells[0] for r in rows])):
            above = [sheet.cell(grid[0], j) for j in columns] if top else []
            down, across = _orders([sheet.cell(row, 0) for row in rows] if left else [], above, groups)
            return [tuple(sheet.number(rows[i], columns[j]) for j in across) for i in down]
    cause = f"{sheet.source.file} has {len(grid)} rows and {sheet.width} columns, but there are {count} groups"
    raise file.error(cause, f"Give {count} by {count} numbers, with or without labels. {ORIENTATION}")
