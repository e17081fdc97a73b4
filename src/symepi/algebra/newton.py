"""Positive roots by Newton's method from many starts, for equations that elimination cannot do. It may miss some."""

from collections.abc import Sequence

import numpy as np
from sympy import Symbol

from symepi.algebra.evaluation import in_floats
from symepi.algebra.ratio import Ratio

_STARTS = 400
_STEPS = 60
_NUDGE = 1e-6


def root_guesses(equations: Sequence[Ratio], unknowns: Sequence[Symbol], scale: float) -> list[dict[Symbol, float]]:
    """Return distinct points, up to about `scale`, at which gains and losses balance."""
    gains = [equation.positive_part() for equation in equations]
    sides = [each.expanded() for each in (*gains, *(g - e.numerator for g, e in zip(gains, equations, strict=True)))]

    def imbalance(logs: np.ndarray) -> np.ndarray:
        # In logarithms the equations are almost linear, and the boundary is infinitely far away.
        values = np.log(in_floats(sides, dict(zip(unknowns, np.moveaxis(np.exp(logs), -1, 0), strict=True))))
        return np.nan_to_num(values[..., : len(gains)] - values[..., len(gains) :], nan=1e3, posinf=1e3, neginf=-1e3)

    rng = np.random.default_rng(0)
    logs = np.log(scale) + 2 - rng.uniform(0, 1, (_STARTS, len(unknowns))) * rng.uniform(2, 25, (_STARTS, 1))
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            residual = imbalance(logs)
            slopes = (imbalance(logs[:, None] + _NUDGE * np.eye(len(unknowns))) - residual[:, None]) / _NUDGE
            step = (residual[:, None] @ np.linalg.pinv(slopes))[:, 0]
            logs = logs - step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / 2)
        settled = logs[(np.abs(imbalance(logs)).max(axis=1) < 1e-9) & (np.abs(step).max(axis=1) < 1e-5)]
    distinct: list[np.ndarray] = []
    for point in settled:
        if not any(np.abs(point - other).max() < 1e-4 for other in distinct):
            distinct.append(point)
    return [dict(zip(unknowns, np.exp(point).tolist(), strict=True)) for point in distinct]
