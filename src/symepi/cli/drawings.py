"""What `bifurcate` and `sensitivity` share: the output is a text or a figure, by its extension."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from symepi.cli.common import add_output, emit
from symepi.errors import InputError
from symepi.files import FORMATS

if TYPE_CHECKING:
    from symepi.library.drawings import Drawing


def add_drawing_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=["text", "json", "latex"], help="default: by the extension, else text")
    add_output(parser, "write here, not to standard output; a .pdf, .svg or .png is the figure")
    parser.add_argument(
        "--timeout", type=float, default=20, metavar="SECONDS", help="the budget of the algebra (default: %(default)s)"
    )


def is_figure(path: str | None) -> bool:
    return Path(path or "").suffix.lower() in (".pdf", ".svg", ".png")


def figure_options(options: argparse.Namespace, *names: str) -> dict[str, str]:
    """Return those options of the figure that were given, and refuse any that would be ignored."""
    given = {name: getattr(options, name) for name in names if getattr(options, name) is not None}
    if is_figure(options.output) and options.format:
        raise InputError(f"--format {options.format} cannot be written to a figure", fix="Leave out --format.")
    if given and not is_figure(options.output):
        raise InputError(f"--{next(iter(given))} is for a figure", fix="Name one with -o FILE.pdf, .svg or .png.")
    return given


def deliver_drawing(result: "Drawing", options: argparse.Namespace, figure: dict[str, str]) -> None:
    if is_figure(options.output):
        from symepi.report.figures.style import save_figure

        save_figure(result.plot(**figure), options.output)  # type: ignore[arg-type]
    else:
        form = options.format or FORMATS.get(Path(options.output or "").suffix.lower(), "text")
        emit(str(result._rendered(form)), options.output)
