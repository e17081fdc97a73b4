"""Reduce equations with symbolic coefficients to one polynomial, as a person would.

`sympy.solve` has no bound on time. Here each step solves one equation that is linear in one unknown.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

from sympy import Symbol

from symepi.algebra.ratio import ONE, Ratio, product, ratio

Sign = Callable[[Ratio], int]


@dataclass(frozen=True)
class Reduction:
    """The solutions are the roots of `polynomial` in `variable`, with `values` for the other unknowns."""

    variable: Symbol
    polynomial: Ratio
    values: dict[Symbol, Ratio]
    order: tuple[tuple[int, Symbol], ...]  # which equation gave which unknown
    generic: bool  # a step divided by something that is zero for some parameter values


def essential(equation: Ratio, nonzero: Callable[[Ratio], object]) -> Ratio:
    """Return the numerator without repeated factors, and without those that cannot vanish."""
    if not equation:
        return equation
    return product(factor for factor, _ in equation.numerator.factors()[1] if not nonzero(factor))


def pseudo_remainder(first: Ratio, second: Ratio, variable: Symbol) -> Ratio:
    *_, leading = second.coefficients(variable)
    while (excess := first.degree(variable) - second.degree(variable)) >= 0 and first:
        first = first * leading - first.coefficients(variable)[-1] * second * ratio(variable) ** excess
    return first


def back_substitute(solved: Sequence[tuple[Symbol, Ratio]]) -> dict[Symbol, Ratio]:
    values: dict[Symbol, Ratio] = {}
    for unknown, value in reversed(solved):
        values[unknown] = value.at(values)
    return values


def eliminate(
    equations: Sequence[Ratio], unknowns: Sequence[Symbol], keep: Symbol, sign: Sign, spare: int = 0
) -> Reduction | None:
    """Eliminate all unknowns but one. `sign` is the sign at positive unknowns, or 0.

    The last `spare` equations follow from the others, and serve only where they are linear in all unknowns.
    """
    generic = False

    def nonzero(factor: Ratio) -> bool:
        nonlocal generic
        if sign(factor):
            return True
        generic |= not factor.has(unknowns)
        return not factor.has(unknowns)

    current = [essential(equation, nonzero) for equation in equations]
    left, solved, order = [x for x in unknowns if x != keep], [], []
    while left:
        options = []
        for i, equation in enumerate(current):
            for x in left:
                if equation.degree(x) == 1 and not equation.hides([x]):
                    constant, slope = equation.coefficients(x)
                    pivot, rest = sign(slope), sign(constant)
                    if spare:
                        rank = (slope.has(unknowns), not pivot, max(map(sum, equation.terms(unknowns))), equation.size)
                    else:
                        rank = (not pivot, pivot * rest != -1, False, equation.size)
                    options.append((rank, i, x, not pivot))
        if not options:
            if not _lower_a_degree(current, left, nonzero):
                return None
            generic = True
            continue
        _, i, x, unsigned = min(options, key=lambda option: option[0])
        constant, slope = current[i].coefficients(x)
        value = -constant / slope
        generic |= unsigned
        current = [essential(each.at({x: value}), nonzero) if each.has([x]) else each for each in current]
        solved.append((x, value))
        order.append((i, x))
        left.remove(x)

    remaining = [equation for equation in current if equation]
    if not remaining or any(equation.hides([keep]) for equation in remaining):
        return None
    polynomial, values = reduce(Ratio.gcd, remaining), back_substitute(solved)
    # A root at which another unknown is 0 or undefined is no positive solution.
    kept = essential(polynomial, lambda f: any(f.gcd(v.numerator * v.denominator).variables for v in values.values()))
    generic |= any(each.size != polynomial.size for each in remaining) or kept.degree(keep) != polynomial.degree(keep)
    return Reduction(keep, kept if polynomial.variables else ONE, values, tuple(order), generic or bool(spare))


def _lower_a_degree(equations: list[Ratio], unknowns: list[Symbol], nonzero: Callable[[Ratio], bool]) -> bool:
    """Add a consequence of two equations that has a lower degree in one unknown. The final gcd drops false roots."""
    pairs = []
    for x in unknowns:
        holders = sorted((e for e in equations if e.degree(x)), key=lambda e: (e.degree(x), e.size))
        if len(holders) > 1 and not any(e.hides([x]) for e in holders):
            pairs.append((holders[0].degree(x), x, holders[1], holders[0]))
    if not pairs:
        return False
    _, x, first, second = min(pairs, key=lambda pair: pair[0])
    remainder = essential(pseudo_remainder(first, second, x), nonzero)
    equations.append(remainder)
    return remainder.degree(x) > 0
