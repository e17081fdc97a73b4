"""The part of the public model that draws it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from symepi.library.base import Base

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Figures(Base):
    def plot_diagram(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the compartments and the flows between them."""
        from symepi.report.figures.diagram import draw_diagram
        from symepi.report.plots import diagram_scene

        return draw_diagram(diagram_scene(self._model), ax)

    def tikz(self) -> str:
        """Return that diagram as a `tikzpicture`."""
        from symepi.report.figures.diagram import tikz
        from symepi.report.plots import diagram_scene

        return tikz(diagram_scene(self._model))

    def plot_solutions(
        self,
        until: float | None = None,
        *,
        show: str | Sequence[str] | None = None,
        vary: Mapping[str, object] | None = None,
        scenarios: Sequence[str] | bool = False,
        log: bool = False,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw curves over time, such as `show="S,E+I"`: of one run, of `scenarios`, or at the values in `vary`."""
        from symepi.report.plots import compared, plot_solutions

        return plot_solutions(self._model, compared(self._model, scenarios, vary), until, show, log, ax)

    def plot_phase(
        self, show: str | Sequence[str] | None = None, *, until: float | None = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draw the phase portrait of two or three compartments, with the equilibria marked by their stability."""
        from symepi.report.plots import plot_phase

        return plot_phase(self._model, show, until, ax)
