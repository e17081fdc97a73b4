"""A sweep as CSV or as NumPy arrays, written while it runs."""

import os
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from symepi.errors import InputError
from symepi.files import replacing
from symepi.numerics.bands import Bands
from symepi.numerics.simulation import Solution, csv_blocks
from symepi.numerics.sweep import Plan, stream
from symepi.report.progress import progress_bar


def write_sweep(
    plan: Plan, output: str | None, bands_output: str | None, client: Any = None, drawn: Sequence[str] = ()
) -> None:
    """Write the members, and the bands or a figure of those `drawn`. Nothing appears unless all goes well."""
    if bands_output and os.path.realpath(output or "-") == os.path.realpath(bands_output):
        raise InputError("the members and the bands would go to one file", fix="Give -o another file than --bands.")
    with ExitStack() as stack:
        files = [stack.enter_context(_opened(path)) for path in (output, *([bands_output] if bands_output else []))]
        with _table(files[0], output, plan.names, plan.design.count) as write, progress_bar(plan.design.count) as step:
            bands = stream(plan, lambda rows: (write(rows), step(len(rows))), client)
        if bands and drawn:
            from symepi.report.figures.solutions import draw_bands
            from symepi.report.figures.style import figure_format, rendered

            files[1].write(rendered(draw_bands(bands, show=drawn), figure_format(str(bands_output))))
        elif bands:
            _write_bands(files[1], bands_output, bands)


@contextmanager
def _opened(path: str | None) -> Iterator[IO[bytes]]:
    if path and path != "-":
        with replacing(path) as draft, draft.open("wb") as file:
            yield file
    else:
        # Held back, so that a pipe never gets the first part of a sweep that then fails.
        with tempfile.SpooledTemporaryFile(2**24) as spool:
            yield spool
            spool.seek(0)
            shutil.copyfileobj(spool, sys.stdout.buffer)
            sys.stdout.flush()


@contextmanager
def _table(file: IO[bytes], path: str | None, names: Sequence[str], count: int) -> Iterator[Callable[..., object]]:
    """Yield what writes rows: as CSV, or as one array with a field for each name, alone or as `members`."""
    suffix = Path(path or "").suffix.lower()
    if suffix not in (".npy", ".npz"):
        file.write((",".join(names) + "\n").encode())
        yield lambda rows: file.writelines((",".join(map(repr, row)) + "\n").encode() for row in rows.tolist())
        return
    with ExitStack() as stack:
        if suffix == ".npz":
            archive = stack.enter_context(zipfile.ZipFile(file, "w"))
            file = stack.enter_context(archive.open(zipfile.ZipInfo("members.npy"), "w", force_zip64=True))
        # NumPy has no public writer for version 3 of its header, which names such as β need.
        header = repr({"descr": [(name, "<f8") for name in names], "fortran_order": False, "shape": (count,)}).encode()
        header += b" " * (-(len(header) + 13) % 64) + b"\n"
        file.write(np.lib.format.magic(3, 0) + len(header).to_bytes(4, "little") + header)
        yield lambda rows: file.write(rows.astype("<f8", copy=False).tobytes())


def _write_bands(file: IO[bytes], path: str | None, bands: Bands) -> None:
    names = tuple(f"{name} {100 * share:.10g}%" for name in bands.names for share in bands.quantiles)
    rows = bands.values.transpose(1, 2, 0).reshape(len(bands.times), -1)
    suffix = Path(path or "").suffix.lower()
    if suffix == ".npz":
        np.savez(file, times=bands.times, names=bands.names, quantiles=bands.quantiles, values=bands.values)
    elif suffix == ".npy":
        with _table(file, path, ("t", *names), len(rows)) as write:
            write(np.column_stack((bands.times, rows)))
    else:
        file.writelines(block.encode() for block in csv_blocks(Solution(bands.times, names, rows)))
