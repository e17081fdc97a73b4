"""What results that have both a text and a figure share."""

import os
from abc import abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING

from symepi.library.writeup import Writeup
from symepi.model import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from symepi.prose import Document, Section


class Drawing(Writeup):
    def __init__(self, model: Model) -> None:
        self._model = model

    @abstractmethod
    def _sections(self) -> list["Section"]: ...

    @abstractmethod
    def plot(self, *, ax: "Axes | None" = None) -> "Axes": ...

    def _document(self) -> "Document":
        from symepi.report.derivation import titled

        return titled(self._model, self._sections())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure as .pdf, .svg or .png, or the text as .tex, .txt or .json."""
        if Path(path).suffix.lower() in (".tex", ".txt", ".json"):
            return super().save(path)
        from symepi.report.figures.style import figure_format, save_figure

        figure_format(path, ("tex", "txt", "json"))
        return save_figure(self.plot(), path)
