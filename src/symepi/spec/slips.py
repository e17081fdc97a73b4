"""Pasted mathematics that would parse, but not as it was meant, and fixes for what does not parse."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from symepi.errors import did_you_mean
from symepi.spec.functions import FUNCTIONS
from symepi.spec.names import as_product, normal, resolve
from symepi.spec.tokens import Token

DATE_FIX = "Write the days since the start, not a date."


class Slip(NamedTuple):
    pattern: str  # its group `at` is the sign at fault
    cause: str
    fix: str


_START, _END, _MINUS, _YEAR = r"(?<![\w.])", r"(?![\w.])", "[-−–]", r"(?:19|20)\d\d"
_SLIPS = (
    # Some journals print 0.5 as 0·5. A power of ten, or the days of a year, is taken for a factor.
    Slip(
        rf"{_START}(?:0|\d++(?!.(?:10(?:\^|\*\*|[⁺⁻⁰¹²³⁴-⁹])|365\b|\d+\.)))(?P<at>[·⋅∙•])\d",
        "a raised dot between digits",
        "Write '.' for a decimal point, or '*' for a product.",
    ),
    Slip(
        rf"(?:^|\d *[*×·⋅] *)10(?P<at>{_MINUS})\d\d?{_END}",
        "a power of ten that may have lost its '^'",
        "Write 10^-4 for a power, or 10 - 4 for a difference.",
    ),
    Slip(
        rf"\d *× *10(?P<at>[1-9]){_END}",
        "a power of ten that may have lost its '^'",
        "Write 2*10^5 for a power, or 2*105 for a product.",
    ),
    Slip(r"^[\d./]+(?P<at>[–—])[\d./]+$", "a span of values", "Give one value. For a difference, write ' - '."),
    Slip(rf"^(?P<at>{_YEAR}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3{_YEAR})$", "a date", DATE_FIX),
    # Some journals repeat the sign where a line breaks.
    Slip(
        rf"[\w)\]] *{_MINUS}\s+(?P<at>{_MINUS})\s",
        "two minus signs in a row",
        "Keep one of the two, or write a - (-b).",
    ),
    Slip(
        r"[\w)\]](?P<at>[*∗]) +[-−–+] ",
        "a '*' with no value after it",
        "Write star(S) in a claim for the endemic value of S, or S*(-a) for a product.",
    ),
)
_LOOK_ALIKES = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοАВЕКМНОРСТХІЅаеорсухіѕɛɣɑß", "ABEZHIKMNOPTYXoABEKMHOPCTXISaeopcyxisεγαβ")


def find_slip(text: str) -> tuple[Token, Slip] | None:
    for slip in _SLIPS:
        if match := re.search(slip.pattern, text):
            return Token("sign", match["at"], match.start("at"), len(match["at"])), slip
    return None


def product_fix(text: str, tokens: Sequence[Token], position: int, of_time: Collection[str]) -> str:
    """Return the fix for two values with no operator between them. The second is at `position`."""
    last, token, rest = tokens[position - 1], tokens[position], text[tokens[position].offset :]
    if last.kind == "number" and re.match(r"[_.]?\d", rest):
        return "Write a number with no separator of thousands, and '*' for a product."
    if last.kind == "number" and re.match(r"[xX] *10|[eEdD] *[-−+] *\d", rest):
        return "Write a power of ten as in 3e-4 or 3*10^-4."
    if last.text in of_time and re.match(r"\( *t *[-−–]", rest):
        return "Delays are not supported. Add compartments in a chain for the time that passes."
    if token.text in ("if", "else"):
        return "Write if(condition, value, otherwise)."
    if token.text in ("per", "day", "days", "week", "weeks", "year", "years"):
        return "Write the value without its unit."
    if position > 1 and tokens[position - 2].text in ("/", "^"):
        return "Write '*' for a product, and put the whole of a denominator or an exponent in brackets."
    pieces, start = [], 0
    for left, right in pairwise(tokens):
        is_call = right.text in ("(", "[") and left.text.lower() in (*FUNCTIONS, "if", "mix", "total", "previous")
        if _ends_value(left) and _starts_value(right) and not is_call and not text.startswith("(t)", right.offset):
            pieces.append(text[start : left.offset + left.width])
            start = right.offset
    mended = "*".join([*pieces, text[start:]])
    return f"Write '*' for a product: {mended}" if pieces and len(mended) <= 80 else "Write '*' for a product."


def _ends_value(token: Token) -> bool:
    return token.text not in ("and", "or", "not") and (token.kind != "sign" or token.text in (")", "]"))


def _starts_value(token: Token) -> bool:
    return token.text not in ("and", "or") and (token.kind in ("number", "name") or token.text in ("(", "["))


def name_fix(text: str, names: Collection[str], otherwise: str) -> str:
    """Return the fix for a name that is not declared."""
    if alike := resolve(text.translate(_LOOK_ALIKES), names):
        return f"Did you mean '{alike}'? This has a letter of another alphabet that looks the same."
    for key in (f"d{text}", f"d{text}dt", f"d{text}_dt", normal(f"{text}\u0307")):
        if key in names:
            return f"If '{key}' is its derivative, write that key as d{text}/dt. Otherwise {otherwise}"
    if product := as_product(text, names):
        return f"Did you mean {product}? Otherwise {otherwise}"
    if text in FUNCTIONS:
        return f"For the function, write {text}(x), and a power of it as {text}(x)^2. Otherwise {otherwise}"
    return did_you_mean(text, names, otherwise)
