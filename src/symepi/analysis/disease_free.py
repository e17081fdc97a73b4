"""The disease-free equilibrium, and the totals at which the analysis is made."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from symepi.algebra.elimination import essential
from symepi.algebra.evaluation import as_float
from symepi.algebra.matrices import echelon, jacobian
from symepi.algebra.ratio import ZERO, Ratio, ratio, total
from symepi.analysis.abbreviations import fresh_stem
from symepi.analysis.infection import gains
from symepi.analysis.populations import conserved_totals, derivative, populations
from symepi.analysis.system import System
from symepi.errors import ComputationError, InputError
from symepi.model import dfe

_ASK = "Give it under 'disease_free'."

Point = dict[Symbol, Ratio]


@dataclass(frozen=True)
class Total:
    """A sum of compartments that is held at `value`. `symbol` is set where the spec does not fix that value."""

    form: Ratio
    value: Ratio
    symbol: Symbol | None = None
    conserved: bool = True  # otherwise it is constant only while there is no infection


@dataclass(frozen=True)
class Root:
    """The one positive root of a quadratic in `symbol`."""

    symbol: Symbol
    polynomial: Ratio
    formula: Expr


@dataclass(frozen=True)
class DiseaseFree:
    state: Point
    totals: tuple[Total, ...] = ()
    roots: tuple[Root, ...] = ()
    continuum: bool = False  # other disease-free equilibria lie next to it, even at fixed totals

    @cached_property
    def conserved(self) -> tuple[Total, ...]:
        return tuple(each for each in self.totals if each.conserved)

    @cached_property
    def symbols(self) -> tuple[Symbol, ...]:
        """The positive symbols that the state may hold besides the parameters."""
        return (*(each.symbol for each in self.totals if each.symbol), *(root.symbol for root in self.roots))


def disease_free_equilibrium(system: System, infected: tuple[Symbol, ...]) -> DiseaseFree:
    given = {x: ratio(value) for x, value in system.model.disease_free}
    if any(given.get(x) for x in infected):
        raise InputError("'disease_free' gives an infected compartment a value other than 0")
    known = dict.fromkeys(infected, ZERO) | given
    # A free total goes to the first compartment that can be infected; the other free ones stay empty.
    inflows = [ratio(term) for y in infected for term in gains(system, y)]
    exposed = [x for x in system.states if any(term.has([x]) for term in inflows)]
    exposed.sort(key=lambda x: not any(term.numerator.has([x]) for term in inflows))
    exposed.sort(key=lambda x: system.rates[x].numerator.at({x: 0}).has(system.states))
    exposed.sort(key=lambda x: not system.rates[x].has(infected) or not system.rates[x].has([x]))
    unknowns = [x for x in dict.fromkeys([*exposed, *system.states]) if x not in known]
    try:
        equations = [system.rates[x].at(known) for x in system.states]
    except ZeroDivisionError:
        raise ComputationError("the equations are not defined where nobody is infected.") from None

    conserved = conserved_totals(system.rates)
    forms = [(form, True) for form in conserved if not form.has(x for x in given if given[x])]

    def resting() -> list[Ratio]:
        """A population that only the disease depletes rests at any size."""
        groups = [g for g in map(total, populations(system)) if g.has(exposed) and g.at(known) and not given]
        return [g for g in groups if not any(form.has(g.variables) for form in conserved)]

    try:
        result = _equilibrium(system, equations, unknowns, known, forms)
        lost = [g for g in resting() if not g.at(result.state)] if result.continuum else []
    except ComputationError:
        lost = [g for g in resting() if not derivative(g, system.rates).at(known)]
        if not lost:
            raise
    if lost:
        result = _equilibrium(system, equations, unknowns, known, forms + [(g, False) for g in lost])
    fixed = [Total(form, form.at(result.state)) for form in conserved if (form, True) not in forms]
    totals = (*fixed, *result.totals)
    return DiseaseFree(result.state, totals, result.roots, _is_continuum(system, infected, result.state, totals))


def _equilibrium(
    system: System, equations: list[Ratio], unknowns: list[Symbol], known: Point, forms: list[tuple[Ratio, bool]]
) -> DiseaseFree:
    names = {name.replace("_", "") for name in system.model.names}
    stem = "N" if "N0" not in names and len(forms) == 1 else fresh_stem(system.model.names, "N M P Z")
    symbols = [Symbol(f"{stem}_{i + (len(forms) > 1)}") for i in range(len(forms))]
    totals = tuple(Total(form, ratio(s), s, kept) for (form, kept), s in zip(forms, symbols, strict=True))
    constraints = [each.form.at(known) - each.value for each in totals]
    candidates = []
    for found in _solutions(system, [*equations, *constraints], unknowns, symbols):
        state = known | found.state
        candidate = DiseaseFree({x: state[x] for x in system.states}, totals, found.roots, found.continuum)
        if _is_equilibrium(system, candidate) and candidate not in candidates:
            candidates.append(candidate)
    if not candidates and system.model.disease_free:
        raise InputError("'disease_free' is not an equilibrium", fix="Check its values, or leave it out.")
    if not candidates:
        raise ComputationError(f"no disease-free equilibrium was found in closed form. If there is one: {_ASK}")
    return max(candidates, key=lambda candidate: _merit(system, candidate)) if candidates[1:] else candidates[0]


def _solutions(
    system: System, equations: list[Ratio], unknowns: list[Symbol], positive: list[Symbol]
) -> Iterator[DiseaseFree]:
    """Solve one equation at a time for one unknown, and follow each factor of it."""
    equations = [e.numerator for e in equations if e]
    if not equations:
        yield DiseaseFree(dict.fromkeys(unknowns, ZERO), continuum=bool(unknowns))
        return
    equation = min(equations, key=lambda e: (sum(e.has([x]) for x in unknowns), e.size))
    rest = [e for e in equations if e is not equation]
    for factor, _ in equation.factors()[1]:
        for x, value, roots in _solved(system, factor, unknowns, positive):
            try:
                reduced = [e.at({x: value}) for e in rest]
                remaining = [y for y in unknowns if y != x]
                for found in _solutions(system, reduced, remaining, positive + [root.symbol for root in roots]):
                    state = found.state | {x: value.at(found.state)}
                    yield DiseaseFree(state, roots=roots + found.roots, continuum=found.continuum)
            except ZeroDivisionError:
                continue


def _solved(
    system: System, factor: Ratio, unknowns: list[Symbol], positive: list[Symbol]
) -> Iterator[tuple[Symbol, Ratio, tuple[Root, ...]]]:
    present = [x for x in unknowns if factor.has([x])]
    linear = [x for x in present if factor.degree(x) == 1 and not factor.hides([x])]
    if linear:
        x = min(linear, key=lambda x: factor.coefficients(x)[1].has(unknowns))
        constant, slope = factor.coefficients(x)
        yield x, -constant / slope, ()
    elif len(present) == 1 and factor.degree(x := present[0]) == 2 and not factor.hides([x]):
        factor *= system.sign(factor.coefficients(x)[2], positive)
        if factor and system.sign(factor.coefficients(x)[0], positive) == -1:
            c, b, a = (system.abbreviations.tidy(each) for each in factor.coefficients(x))
            formula = (-b + sympy.sqrt(b**2 - 4 * a * c)) / (2 * a)
            yield x, ratio(dfe(x)), (Root(dfe(x), factor.at({x: dfe(x)}), formula),)


def modulo_roots(value: Ratio, roots: tuple[Root, ...]) -> Ratio:
    """Return a numerator that is zero if the roots' equations make the value zero."""
    for root in reversed(roots):
        a = root.polynomial.coefficients(root.symbol)[2]
        while (degree := value.degree(root.symbol)) >= 2:
            leading = value.coefficients(root.symbol)[degree]
            value = value.numerator * a - leading * root.polynomial * ratio(root.symbol) ** (degree - 2)
    return value.numerator


def _is_equilibrium(system: System, candidate: DiseaseFree) -> bool:
    try:
        rates = [modulo_roots(rate.at(candidate.state), candidate.roots) for rate in system.rates.values()]
    except ZeroDivisionError:
        return False
    return not any(rates) and all(system.sign(v, candidate.symbols) != -1 for v in candidate.state.values())


def _merit(system: System, candidate: DiseaseFree) -> tuple[bool, bool, int]:
    """Prefer a state that is inhabited, then one that is non-negative and stable without infection."""
    values = {p.symbol: p.value for p in system.model.parameters if p.value is not None}
    filled = [x for x, value in candidate.state.items() if value]
    try:
        feasible = all(as_float(candidate.state[x].factored(), values) > 0 for x in filled)
        feasible &= all(as_float(system.rates[x].diff(x).at(candidate.state).factored(), values) <= 0 for x in filled)
    except (KeyError, ZeroDivisionError):
        feasible = True
    return bool(filled), feasible, len(filled)


def _is_continuum(system: System, infected: tuple[Symbol, ...], state: Point, totals: tuple[Total, ...]) -> bool:
    """Tell whether the disease-free equations leave a compartment free, also at fixed totals."""
    others = [x for x in system.states if x not in infected]
    # Without repeated factors, since Z^2 = 0 fixes Z as well as Z = 0 does.
    rates = [essential(system.rates[x].at(dict.fromkeys(infected, 0)), lambda _: False) for x in others]
    slopes = jacobian([*rates, *(each.form for each in totals if each.conserved)], others)
    return len(echelon([entry.at(state) for entry in row] for row in slopes)) < len(others)
