"""Where the bundled files are, and how results reach the disk."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from symepi.errors import InputError

FORMATS = {".tex": "latex", ".txt": "text", ".json": "json", ".pdf": "pdf"}


def bundled(folder: str) -> Path:
    """Return `specs` or `templates`: inside the package in a wheel, at the top level in a checkout."""
    package = Path(__file__).parent
    installed = package / "_data" / folder
    return installed if installed.is_dir() else package.parents[1] / folder


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a draft to write to. It takes the place of `path` only if the block ends well."""
    target = Path(path)
    try:
        if target.is_char_device() or target.is_fifo():  # /dev/stdout cannot be replaced
            yield target
            return
        if target.is_dir():
            raise InputError(f"cannot write {path}: it is a folder", fix="Give a file name.")
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.stem[:100]}.{secrets.token_hex(4)}{target.suffix}")
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def write(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a file atomically. Text is UTF-8 with Unix line ends."""
    with replacing(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
