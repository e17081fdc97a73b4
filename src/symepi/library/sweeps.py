"""The part of the public model that runs it at many values."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from symepi.library.base import Base

if TYPE_CHECKING:
    from symepi.report.sweep_plots import SweepResult


class Sweeps(Base):
    def sweep(
        self,
        vary: Mapping[str, object] | None,
        until: float,
        every: float | None = None,
        *,
        sets: str | os.PathLike[str] | Mapping[str, Any] | None = None,
        samples: int | None = None,
        design: str = "sobol",
        seed: int = 0,
        peak: str | Sequence[str] | None = None,
        quantiles: Sequence[float] | None = None,
        keep_going: bool = False,
        client: Any = None,
        threads: int | None = None,
        method: str = "auto",
        step: float | None = None,
        rtol: float = 1e-8,
        atol: float = 1e-100,
    ) -> "SweepResult":
        """Run many members. The result has a row for each, as in `result["peak"]`, and `bands` at the `quantiles`.

        `vary` gives each name a list of values, a range `(low, high)`, a distribution of SciPy, or text such as "20%"
        or "normal(1, 0.1)". `sets` is a CSV file, or columns, with a member a row. `client` is one of Dask.
        """
        from symepi.numerics.designs import Design
        from symepi.numerics.simulation import output_times
        from symepi.numerics.simulator import Settings
        from symepi.numerics.sweep import plan_of, sweep
        from symepi.report.progress import progress_bar
        from symepi.report.sweep_plots import SweepResult
        from symepi.spec.variation import read_variation

        members = Design(read_variation(self._model, vary, sets), samples, design, seed)
        settings = Settings(method, step, rtol, atol, threads)
        plan = plan_of(self._model, members, output_times(until, every), settings, peak, quantiles, keep_going)
        with progress_bar(members.count) as advance:
            return SweepResult(**vars(sweep(plan, client, advance)), _model=self._model)
