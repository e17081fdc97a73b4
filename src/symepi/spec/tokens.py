"""The words and signs of an expression, typed or pasted."""

import re
from typing import NamedTuple

from symepi.spec.names import NAME

# One character for one, so that offsets hold.
_PASTED = str.maketrans("−–—‐‑－·⋅×∗∙•✕\u2062÷∕⁄＋ˆ（）", "------********///+^()")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_SPELLINGS = {"**": "^", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!="}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME})|(?P<raised>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|\*\*|[<>=!]=|\S"
)

# What to write in place of a sign that expressions do not have.
SIGN_FIXES = {
    "%": "Write 0.05 for 5%, and mod(a, b) for a remainder.",
    "√": "Write sqrt(x).",
    "|": "Write abs(x) for an absolute value, and 'or' between conditions.",
    "&": "Write 'and' between conditions.",
    "!": "Write 'not' before a condition.",
    "=": "Write only the right side, after 'name: '. To compare, write '=='.",
    "?": "Write if(condition, a, b). If this was a Greek letter, save the file as UTF-8.",
    "@": "Write mix(C, x) for a matrix times a quantity by group.",
    "\\": "Write plain text, not LaTeX: beta*S/N.",
    **dict.fromkeys("{}", "Write round or square brackets, and a subscript as in beta_1."),
    **dict.fromkeys("'′’", "A derivative cannot appear in an expression: write its right side."),
    **dict.fromkeys("<>", "Put a comparison in brackets, as in beta*(t > 30), or write if(t > 30, a, b)."),
}


class Token(NamedTuple):
    kind: str  # number, name, raised, sign or end
    text: str
    offset: int
    width: int


def tokenize(text: str) -> list[Token]:
    tokens = [
        Token(m.lastgroup or "sign", _SPELLINGS.get(m[0]) or m[0].translate(_RAISED), m.start(), len(m[0]))
        for m in _TOKEN.finditer(text.translate(_PASTED))
    ]
    return [*tokens, Token("end", "", len(text), 1)]
