"""Files to clean text, however they were saved."""

import codecs
import os
import re
import unicodedata
import warnings

from symepi.errors import InputError, InputWarning

# UTF-32 comes first, because one of its marks starts with one of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_LINE_END = re.compile("\r{1,2}\n|[\r\x85\u2028\u2029\f]")
_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2061\u2066-\u2069\ufeff\ufdd0-\ufdef]|\x1a\\Z")
_JOINER = re.compile("(?<=[\0-~])[\u200c\u200d]")  # needed only in other scripts


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > limit:
        raise InputError(f"{path} is larger than the limit of {limit // 10**6} MB")
    return data


def decode(data: bytes, file: str) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b", b"{\\rtf")):
        raise InputError(f"{file} is a workbook, a document or an archive, not text", fix="Save it as plain text.")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    if not encoding and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    # Text that is partly UTF-8 is damaged, and no code page reads it rightly.
    if not encoding and data.decode(errors="ignore").isascii():
        text = data.decode("cp1252", errors="replace")
        if "\ufffd" not in text:
            warnings.warn(f"{file}:{line}: not UTF-8, so read as Windows-1252", InputWarning, stacklevel=2)
            return text
    raise InputError(f"{file}:{line}: not text in UTF-8, UTF-16 or Windows-1252", fix="Save it as UTF-8.")


def tidy(text: str) -> str:
    """Return text with one kind of line end and of space, and nothing invisible."""
    text = _SPACE.sub(" ", _JOINER.sub("", _INVISIBLE.sub("", _LINE_END.sub("\n", text))))
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode())


def read_text(path: str | os.PathLike[str], limit: int) -> str:
    return tidy(decode(read_bytes(path, limit), str(path)))
