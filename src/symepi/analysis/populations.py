"""Populations, the equations of their totals, and the totals that are conserved."""

from collections.abc import Iterable, Sequence

from sympy import Expr, Symbol

from symepi.algebra.matrices import components, echelon, nullspace
from symepi.algebra.ratio import ONE, ZERO, Ratio, ratio, total
from symepi.analysis.system import System


def summands_of(value: Ratio) -> list[Ratio]:
    terms = value.terms(value.variables).items()
    return [Ratio.from_terms(value.variables, {powers: c}) / value.denominator for powers, c in terms]


def multiplied_out(system: System, term: Expr) -> list[Ratio]:
    return summands_of(system.abbreviations.expand(ratio(term)))


def summands(system: System, state: Symbol) -> list[Ratio]:
    """Return the terms of an equation, multiplied out but each over its own denominator."""
    return [each for term in system.terms[state] for each in multiplied_out(system, term)]


def by_shape(terms: Iterable[Ratio], states: tuple[Symbol, ...]) -> dict[Ratio, Ratio]:
    """Collect terms by how they depend on the state, and return the constant factor of each shape."""
    shapes: dict[Ratio, Ratio] = {}
    for term in terms:
        shape = ONE
        for factor, power in term.factors()[1]:
            shape *= factor**power if factor.has(states) else 1
        shapes[shape] = shapes.get(shape, ZERO) + term / shape
    return {shape: c for shape, c in shapes.items() if c}


def populations(system: System) -> list[tuple[Symbol, ...]]:
    """Return the groups of compartments between which people move: what one loses, another gains."""
    states = system.states
    terms = [[term for term in summands(system, x) if term.has(states)] for x in states]
    rates = [total(each) for each in terms]

    def linked(i: int, j: int) -> bool:
        both = rates[i] + rates[j]
        shorter = both.denominator == rates[i].denominator == rates[j].denominator == 1
        return any(-term in terms[j] for term in terms[i]) or (shorter and both.size < rates[i].size + rates[j].size)

    edges = [[j for j in range(len(states)) if j != i and linked(i, j)] for i in range(len(states))]
    return [tuple(states[i] for i in group) for group in sorted(components(edges))]


def conserved_totals(rates: dict[Symbol, Ratio]) -> list[Ratio]:
    """Return a basis of the non-negative combinations of compartments that never change."""
    common = common_denominator(rates.values())
    numerators = [rate * common for rate in rates.values()]
    variables = tuple(dict.fromkeys(v for each in numerators for v in each.variables))
    terms = [each.terms(variables) for each in numerators]
    rows = dict.fromkeys(tuple(own.get(k, 0) for own in terms) for each in terms for k in each)
    basis = echelon(nullspace(([ratio(c) for c in row] for row in rows), len(rates))).values()
    return [combination(row, list(rates)) for row in basis if all(c.fraction() >= 0 for c in row)]


def common_denominator(values: Iterable[Ratio]) -> Ratio:
    common = ONE
    for value in values:
        common *= value.denominator / value.denominator.gcd(common)
    return common


def combination(weights: Sequence[Ratio], states: Sequence[Symbol]) -> Ratio:
    return total(w * x for w, x in zip(weights, states, strict=True))


def derivative(function: Ratio, rates: dict[Symbol, Ratio]) -> Ratio:
    """Return the derivative of a function of the state along solutions."""
    return sum((function.diff(x) * rate for x, rate in rates.items() if function.has([x])), ZERO)
