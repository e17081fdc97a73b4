"""The part of the public model that tells which parameters matter."""

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from symepi.budget import DEFAULT_SECONDS
from symepi.errors import ComputationError, InputError, InputWarning
from symepi.library.base import Base
from symepi.library.derivations import checked_timeout
from symepi.library.drawings import Drawing
from symepi.model import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from symepi.numerics.sensitivity import Study
    from symepi.proofs.elasticities import Elasticity
    from symepi.prose import Section


class Sensitivity(Drawing):
    """`elasticities` are by parameter, and `indices` by quantity, as in `indices["peak"].total`."""

    def __init__(self, model: Model, elasticities: "tuple[Elasticity, ...] | None", study: "Study | None") -> None:
        super().__init__(model)
        self._elasticities, self._study = elasticities, study
        self.elasticities = {each.parameter: each for each in elasticities or ()}
        self.indices = {each.quantity: each for each in (study.indices if study else ())}

    def _sections(self) -> list["Section"]:
        from symepi.report.sensitivity import elasticity_section, indices_section

        local = [] if self._elasticities is None else [elasticity_section(self._elasticities)]
        return local + ([indices_section(self._study)] if self._study else [])

    def json(self) -> dict[str, Any]:
        from symepi.report.sensitivity import sensitivity_json

        return sensitivity_json(self._model, self._elasticities, self._study)

    def plot(self, chart: str | None = None, *, of: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draw a tornado chart: "elasticity", or "prcc" or "sobol" `of` a quantity, which by default is the peak."""
        from symepi.numerics.bands import position
        from symepi.report.figures.tornado import draw_elasticities, draw_indices

        if chart == "elasticity" or not (chart or of or self.indices):
            if of not in (None, "R0"):
                raise InputError(f"elasticities are of R0, not of {of}", fix="Choose the chart prcc or sobol.")
            return draw_elasticities(self._elasticities or (), ax)
        if not self.indices:
            raise InputError("there are no global indices to draw", fix="Give 'until', or something to 'vary'.")
        names = list(self.indices)
        chosen = of or next((name for name in names if name in ("peak", "peak()")), names[0])
        return draw_indices(self.indices[names[position(chosen, names)]], ax, kind=chart or "prcc")


class Sensitivities(Base):
    def sensitivity(
        self,
        vary: Mapping[str, object] | None = None,
        until: float | None = None,
        every: float | None = None,
        *,
        samples: int | None = None,
        seed: int = 0,
        peak: str | Sequence[str] | None = None,
        client: Any = None,
        threads: int | None = None,
        timeout: float = DEFAULT_SECONDS,
        **solver: Any,
    ) -> Sensitivity:
        """Find the elasticities of R0. With `vary` or `until`, also PRCC and Sobol indices.

        `vary` is as in `sweep`, by default each parameter within 20%. The peak and the final state need `until`.
        `solver` takes `method`, `step`, `rtol` and `atol`.
        """
        if until is None and (peak or every or solver or client):
            raise InputError("options of the runs are given, but no time to run to", fix="Give 'until'.")
        found = None
        if vary or until is not None or samples is not None:
            from symepi.numerics.designs import DEFAULT_SAMPLES
            from symepi.numerics.sensitivity import read_distributions, saltelli_design, study
            from symepi.numerics.simulation import output_times
            from symepi.numerics.simulator import Settings
            from symepi.report.progress import progress_bar

            count = DEFAULT_SAMPLES if samples is None else samples
            inputs = saltelli_design(read_distributions(self._model, vary), count, seed)
            times = None if until is None else output_times(until, every)
            with progress_bar(count * (len(inputs) + 2)) as advance:
                found = study(self._model, inputs, times, Settings(**solver, threads=threads), peak, client, advance)
        try:
            return Sensitivity(self._model, _elasticities(self._model, checked_timeout(timeout)), found)
        except ComputationError as error:
            if not found:
                raise ComputationError(f"there are no elasticities of R0: {error}") from None
            warnings.warn(f"the elasticities of R0 are left out: {error}", InputWarning, stacklevel=2)
            return Sensitivity(self._model, None, found)


def _elasticities(model: Model, timeout: float) -> "tuple[Elasticity, ...]":
    from symepi.analysis.stratified import MOST_GROUPS
    from symepi.proofs.elasticities import elasticities

    if model.events:
        warnings.warn("R0 and its elasticities are those of the equations without the events.", InputWarning, 3)
    if model.strata and len(model.strata.groups) > MOST_GROUPS:
        from symepi.numerics.sensitivity import elasticities_by_differences

        return elasticities_by_differences(model)
    return elasticities(model, timeout)
