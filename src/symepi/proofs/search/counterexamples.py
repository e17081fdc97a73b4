"""Where to look for a counterexample to each theorem."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import sympy

from symepi.algebra.matrices import jacobian
from symepi.algebra.ratio import ratio
from symepi.algebra.region import RejectedError
from symepi.analysis.linearisation import restricted
from symepi.model import R0
from symepi.proofs.checker.examples import Sample
from symepi.proofs.checker.lemmas import require_endemic_is_positive
from symepi.proofs.checker.setting import Setting
from symepi.proofs.search.sampling import Score, Values, both, hunt, margin, matrices, positive

ABOVE, BELOW = margin(R0, sympy.S.One), margin(sympy.S.One, R0)


def _growth(setting: Setting, real_only: bool) -> Score:
    """Score the real part of the least stable eigenvalue, or how near the determinant is to changing sign."""
    linear = restricted(
        jacobian(setting.system.short_rates.values(), setting.states), setting.states, setting.conserved
    )
    entries = [[entry.at(setting.starred).expanded() for entry in row] for row in linear.entries]

    def score(values: Values) -> np.ndarray:
        J = matrices(entries, values)
        if real_only:
            sizes = np.stack([values[setting.starred[x].expanded()] for x in linear.states], axis=-1)
            flows = np.nan_to_num(J * sizes[:, None])
            return -np.linalg.det(-flows / np.linalg.norm(flows, axis=-1, keepdims=True))
        # Each eigenvalue is the sum of v_i J_ij u_j. Against the sizes of those terms, a mode that is merely slow
        # to die scores no better than a quick one, so the climb is not drawn to rates near 0.
        roots, right = np.linalg.eig(J)
        left = np.linalg.inv(np.where((np.linalg.det(right) == 0)[:, None, None], np.eye(len(entries)), right))
        terms = left[..., None] * J[:, None] * right.transpose(0, 2, 1)[:, :, None]
        return (roots.real / np.abs(terms.real).sum(axis=(2, 3))).max(axis=-1)

    return score


def samples(setting: Setting, theorem: str, rounds: range) -> Iterator[Sample]:
    if theorem == "positivity":
        for x in setting.states:
            face = setting.rates[x].numerator.at({x: 0})
            if -1 in face.signs():
                for sample in hunt(setting, setting.orthant(), positive(-face), rounds[:1]):
                    yield replace(sample, values=sample.values | {x: sympy.S.Zero})
    elif theorem == "no-endemic-below":
        yield from hunt(setting, setting.endemic, BELOW, rounds)
    elif theorem == "endemic-stable":
        yield from hunt(setting, setting.endemic, both(ABOVE, _growth(setting, False)), rounds)
        try:
            require_endemic_is_positive(setting)
        except RejectedError:
            # Where a predator or an immune response can be present, the equilibrium without it is often unstable.
            yield from (Sample(each.values) for each in islice(hunt(setting, setting.endemic, ABOVE, rounds[:1]), 4))
    elif theorem == "unique-endemic-above":
        F = setting.found.generation.F
        ranked = sorted(setting.system.model.parameter_symbols, key=lambda p: not any(f.has([p]) for r in F for f in r))
        # One large parameter often shuts a strain out. Each sample needs all equilibria, which can be slow.
        for parameter in ranked[: max(2, 150 // len(setting.states) ** 2)]:
            large = both(ABOVE, margin(ratio(parameter), ratio(4)))
            yield from islice(hunt(setting, setting.parameters, large, rounds[:1]), 2)
        for sample in hunt(setting, setting.endemic, both(ABOVE, _growth(setting, True)), rounds):
            yield Sample(sample.values)
