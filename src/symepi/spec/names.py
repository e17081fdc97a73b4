"""What counts as a name, and which spellings mean the same one."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

# Python counts these as letters or digits, but in a formula they are powers and fractions.
_RAISED = "²³¹ªº⁰-ⁿʰ-ʸˠ-ˤᴬ-ᵡᶛ-ᶿ¼-¾⅐-⅟"
_SUBSCRIPT = re.compile("_?([₀-₉ₐ-ₜᵢ-ᵪⱼ]+)")
NAME = rf"[^\W\d{_RAISED}](?:[^\W{_RAISED}]|[\u0300-\u036f])*"


def normal(name: str) -> str:
    """Return a name as Python would read it: `β₁` is `β1`, and the micro sign is mu."""
    return unicodedata.normalize("NFKC", name)


def is_name(text: str) -> bool:
    return bool(re.fullmatch(NAME, text) and re.fullmatch(NAME, normal(text))) and normal(text).isidentifier()


def _in_latin(letter: str) -> str:
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if not match:
        return letter
    word = match[2].lower().replace("lamda", "lambda")
    return word.capitalize() if match[1] == "CAPITAL" else word


@lru_cache(maxsize=2**16)
def spelled_out(name: str) -> str:
    """Return a name with its Greek letters in Latin: `beta1` for `β₁`."""
    return re.sub(r"_(?=\d)", "", "".join(map(_in_latin, normal(_SUBSCRIPT.sub(r"_\1", name)))))


def resolve(text: str, names: Collection[str]) -> str | None:
    """Return the one declared name that `text` means: itself, or `beta1` or `beta_1` for `β₁`."""
    if not is_name(text):
        return text if text in names else None
    if normal(text) in names:
        return normal(text)
    spelled = spelled_out(text)
    found = [name for name in names if not (name + text).isascii() and spelled_out(name) == spelled]
    return found[0] if len(found) == 1 else None


def as_product(text: str, names: Collection[str]) -> str | None:
    """Return `beta*S*I` for `betaSI`, if the text is a run of declared names."""
    if len(text) > 20:
        return None
    splits: dict[int, list[str]] = {0: []}
    for end in range(1, len(text) + 1):
        if (start := next((i for i in splits if resolve(text[i:end], names)), None)) is not None:
            splits[end] = [*splits[start], text[start:end]]
    return "*".join(splits[len(text)]) if len(text) in splits else None
