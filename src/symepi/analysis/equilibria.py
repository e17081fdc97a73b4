"""R0 and every non-negative equilibrium at given parameter values, with eigenvalues and type."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import sympy
from sympy import Expr, Symbol

from symepi.algebra import work
from symepi.algebra.evaluation import as_float, enclose
from symepi.algebra.intervals import Box, Interval, certified_root, hurwitz_verdict
from symepi.algebra.matrices import jacobian
from symepi.algebra.newton import root_guesses
from symepi.algebra.ratio import Ratio, ratio
from symepi.algebra.solutions import faces, positive_solutions
from symepi.analysis.balances import balances
from symepi.analysis.kinks import active_branch
from symepi.analysis.linearisation import restricted
from symepi.analysis.reproduction import Reproduction
from symepi.budget import OutOfBudgetError
from symepi.errors import ComputationError
from symepi.model import Model

Values = Mapping[Symbol, Expr]

_WORK = 2e7
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Equilibrium:
    """`kind` is endemic, disease-free or boundary. `type` is saddle, stable focus and so on."""

    kind: str
    state: dict[str, float]
    eigenvalues: tuple[complex, ...]
    stable: bool
    type: str


@dataclass(frozen=True)
class Numbers:
    r0: float | None
    equilibria: tuple[Equilibrium, ...]
    totals: dict[Symbol, float]
    notes: tuple[str, ...]


def all_values(found: Reproduction, model: Model) -> dict[Symbol, Expr]:
    """Return the values of a model that differs from the analysed one in its numbers alone, with its totals."""
    values = model.values()
    initial = model.initial_state(values)
    return values | {t.symbol: t.form.expanded().xreplace(initial) for t in found.free.totals if t.symbol}


def _numeric(value: Ratio, values: Values) -> Ratio:
    """Put the values in. An irrational constant becomes a fraction that is good to 60 digits."""
    result = value.at(values)
    for constant in [v for v in result.variables if not v.free_symbols]:
        result = result.replace(constant, Fraction(str(constant.evalf(60))))
    return result


def equations_at(found: Reproduction, values: Values) -> list[Ratio]:
    """Return the rates and then the conditions on the conserved totals, with numbers for the parameters."""
    totals = [each.form - found.plain(each.value.expanded()) for each in found.free.conserved]
    try:
        return [_numeric(each, values) for each in (*found.system.rates.values(), *totals)]
    except ZeroDivisionError:
        raise ComputationError("the equations divide by zero at these values.") from None


def certified(found: Reproduction, values: Values, guess: Mapping[Symbol, float]) -> Box | None:
    """Return a box around an equilibrium whose positive coordinates are near the guess. The others are 0."""
    states = found.system.states
    empty = {x: sympy.S.Zero for x in states if x not in guess}
    point = {**values, **empty, **{x: Interval(v) for x, v in guess.items()}}
    rates = _smooth_rates(found, point)
    equations = dict(zip(states, rates, strict=True))
    for each in found.free.conserved:
        spare = next((x for x in guess if each.form.has([x]) and equations[x] in rates), None)
        equations[spare] = found.plain((each.form - each.value).expanded())
    box = certified_root([equations[x] for x in guess], guess, {**values, **empty})
    if box is None or not all(value > 0 for value in box.values()):
        return None
    box = {x: box.get(x, Interval(0)) for x in states}
    same_branch = _smooth_rates(found, {**values, **box}) == rates
    return (
        box
        if same_branch and all(enclose(f, {**values, **box}).contains(0) for f in found.system.model.rates)
        else None
    )


def _sign(margin: Expr, point: Mapping[Symbol, object]) -> int:
    value = enclose(margin, point)
    return 1 if value > 0 else -1 if value < 0 else 0


def _smooth_rates(found: Reproduction, point: Mapping[Symbol, object]) -> list[Expr]:
    return [active_branch(rate, found.system.states, lambda m: _sign(m, point)) for rate in found.system.model.rates]


def jacobian_at(found: Reproduction, values: Values, box: Box) -> list[list[Interval]]:
    """Return the Jacobian at fixed conserved totals."""
    states, point = found.system.states, {**values, **box}
    entries = jacobian(map(ratio, _smooth_rates(found, point)), states)
    conserved = tuple(each for each in balances(found) if not each.rate)
    return [
        [enclose(entry.expanded(), point) for entry in row] for row in restricted(entries, states, conserved).entries
    ]


def classified(found: Reproduction, values: Values, box: Box) -> Equilibrium:
    present = [box[x] > 0 for x in found.infected]
    kind = "endemic" if all(present) else "boundary" if any(present) else "disease-free"
    state = {x.name: float(value) for x, value in box.items()}
    try:
        entries = jacobian_at(found, values, box)
        floats = np.array([[float(entry) for entry in row] for row in entries])
        roots = sorted(map(complex, np.linalg.eigvals(floats)), key=lambda z: (-z.real, -z.imag))
    except (ComputationError, np.linalg.LinAlgError):
        return Equilibrium(kind, state, (), False, "no Jacobian, so stability is not decided")
    verdict, noise = hurwitz_verdict(entries), _ROUNDING * max(map(abs, roots))
    # A double real root splits by about the square root of the rounding error.
    roots = [complex(z.real, z.imag if abs(z.imag) > 1e-6 * abs(z) else 0) for z in roots]
    turns = any(z.imag for z in roots)
    if verdict == -1:
        shape = "stable focus" if turns else "stable node"
    elif verdict == 0 and roots[0].real <= noise:
        shape = "non-hyperbolic"
    elif any(abs(z.real) <= noise for z in roots):
        shape = "unstable, non-hyperbolic"
    elif roots[-1].real < 0:
        shape = "saddle-focus" if turns else "saddle"
    else:
        shape = "unstable focus" if turns else "unstable node"
    return Equilibrium(kind, state, tuple(roots), verdict == -1, shape)


def equilibrium_boxes(found: Reproduction, values: Values) -> tuple[list[Box], list[str]]:
    """Return the isolated non-negative equilibria, and a note for each way in which the list may be incomplete."""
    states, boxes, notes = found.system.states, [], []
    for positive, equations in faces(equations_at(found, values), states):
        equations, solutions, continuum = [e for e in equations if e], None, False
        if not any(equation.hides(states) for equation in equations):
            with suppress(OutOfBudgetError), work.limit(_WORK):
                solutions, continuum = positive_solutions(equations, positive)
        if solutions is None:
            notes.append("Equilibria were found by Newton's method from many starts, so others may exist.")
            sizes = [as_float(found.plain(v.expanded()), values) for v in found.free.state.values()]
            scale = max([size for size in sizes if 0 < size < np.inf], default=1.0)
            guesses = root_guesses(equations, positive, scale) if len(equations) >= len(positive) else []
            solutions = [box for guess in guesses if (box := certified(found, values, guess))]
        if continuum and set(positive) & set(found.infected):
            notes.append("There may be a continuum of equilibria with infection, which is not listed.")
        elif continuum:
            notes.append("The disease-free equilibria form a continuum, of which one point is listed.")
        boxes += [{x: box.get(x, Interval(0)) for x in states} for box in solutions]
    return boxes, list(dict.fromkeys(notes))


def _formulas_apply(found: Reproduction, values: Values) -> bool:
    """At the end of a range, linearising need not commute with putting numbers in, as for r b I/(b + I) at b = 0."""
    model, generation = found.system.model, found.generation
    margins = [each.margin for each in model.assumptions]
    margins += [m for p in model.parameters for m in (p.symbol - p.low, p.high - p.symbol) if not m.has(sympy.oo)]
    if all(enclose(margin, values) > 0 for margin in margins):
        return True
    state = {x: found.plain(value.factored()).xreplace(values) for x, value in found.free.state.items()}
    try:
        for x, *rows in zip(found.infected, generation.F, generation.V, strict=True):
            rate = model.rates[model.states.index(x)].xreplace(values)
            smooth = ratio(active_branch(rate, model.states, lambda margin: _sign(margin, state)))
            for y, f, v in zip(found.infected, *rows, strict=True):
                slope = smooth.diff(y).at(state).expanded()
                if not enclose(slope - found.plain(found.tidy(f - v)), values).contains(0):
                    return False
    except (ZeroDivisionError, ComputationError, TypeError, ValueError):
        return False
    return True


def r0_at(found: Reproduction, values: Values) -> float | None:
    """Return R0, or None where the next-generation matrix is undefined, negative or not the model's."""
    K = np.array([[as_float(found.plain(found.tidy(entry)), values) for entry in row] for row in found.generation.K])
    if not np.isfinite(K).all() or (K < 0).any() or not _formulas_apply(found, values):
        return None
    if found.formula is None:
        return float(np.abs(np.linalg.eigvals(K)).max())
    return as_float(found.plain(found.formula), values)


def numbers_at(found: Reproduction, values: Values) -> Numbers:
    boxes, notes = equilibrium_boxes(found, values)
    free = {x: enclose(found.plain(value.expanded()), values) for x, value in found.free.state.items()}
    r0 = r0_at(found, values)
    if not all(value.is_finite() and not value < 0 for value in free.values()):
        r0 = None
        notes.append("At these values the disease-free equilibrium is negative or undefined, so R0 has no meaning.")
    else:
        if r0 is None:
            notes.append("At these values the next-generation matrix is negative or does not apply, so there is no R0.")
        if any("disease-free equilibria" in note for note in notes):
            boxes = [free, *(box for box in boxes if any(box[x] > 0 for x in found.infected))]
    equilibria = [classified(found, values, box) for box in boxes]
    order = ("disease-free", "boundary", "endemic")
    equilibria.sort(key=lambda e: (order.index(e.kind), [e.state[x.name] for x in found.infected], *e.state.values()))
    totals = {each.symbol: as_float(each.symbol, values) for each in found.free.totals if each.symbol}
    return Numbers(r0, tuple(equilibria), totals, tuple(notes))
