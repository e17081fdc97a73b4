"""The part of the public model that puts everything in one file."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path

from symepi.budget import DEFAULT_SECONDS
from symepi.errors import InputError
from symepi.files import write
from symepi.library.derivations import Derivations
from symepi.model import Model


class Reports(Derivations):
    def report(
        self,
        path: str | os.PathLike[str],
        *,
        until: float | None = None,
        bifurcate: Mapping[str, tuple[object, object]] | None = None,
        proofs: bool = True,
        timeout: float = DEFAULT_SECONDS,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        """Write the analysis with its figures: as .html, which works offline and has an explorer, or as .pdf.

        `bifurcate` is the range of the bifurcation diagram, as in `{"beta": (5, 35)}`. A second one adds a regime map.
        """
        from symepi.report.plots import OWN_VALUES

        scenarios = {name: self.with_values(scenario=name)._model for name in self.scenarios}
        self._report(path, OWN_VALUES, scenarios, until, bifurcate or {}, proofs, timeout, progress or (lambda _: None))

    def _report(
        self,
        path: str | os.PathLike[str],
        own: str,
        scenarios: Mapping[str, Model],
        until: float | None,
        spans: Mapping[str, tuple[object, object]],
        proofs: bool,
        timeout: float,
        progress: Callable[[str], None],
    ) -> None:
        """`own` is what the model's own values are called among the `scenarios`."""
        from symepi.report.whole import check_request, whole_report

        suffix = Path(path).suffix.lower()
        if suffix not in (".html", ".htm", ".pdf"):
            raise InputError(f"cannot tell the format of {path}", fix="End its name in .html or .pdf.")
        check_request(self._model, until, spans)
        derivation = self.derive(proofs=proofs, timeout=timeout, progress=progress)._derivation
        review = self.check(timeout=timeout, progress=progress)._review if proofs and self._model.claims else None
        models = {own: self._model} | {name: each for name, each in scenarios.items() if name != own}
        write(path, whole_report(derivation, review, models, until, spans, suffix == ".pdf", timeout, progress))
