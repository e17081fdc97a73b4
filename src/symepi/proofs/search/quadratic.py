"""Write a function as a quadratic form in the deviations from a point, and that as a sum of squares."""

from collections.abc import Callable, Sequence

from sympy import Symbol

from symepi.algebra.ratio import ZERO, Ratio, ratio, total

Form = dict[tuple[Symbol, Symbol], Ratio]  # both orders of a pair hold half of its coefficient


def quadratic_form(value: Ratio, order: Sequence[Symbol], centre: dict[Symbol, Ratio], keep_denominator: bool) -> Form:
    """Split a function that vanishes to second order at the centre.

    Whatever holds the square of an earlier deviation goes to its diagonal entry, so entries may depend on the state.
    """
    scale = value.denominator if keep_denominator else ratio(1)
    rest = value * scale
    form: Form = {}
    for i, x in enumerate(order):
        step = ratio(x) - centre[x]
        at_centre = {x: centre[x]}
        constant, slope = rest.at(at_centre), rest.diff(x).at(at_centre)
        form[x, x] = (rest - constant - slope * step) / step**2 / scale
        for y in order[i + 1 :]:
            lower = slope.at({y: centre[y]})
            form[x, y] = form[y, x] = (slope - lower) / (ratio(y) - centre[y]) / 2 / scale
            slope = lower
        rest = constant
    return form


def completed_squares(
    form: Form, states: Sequence[Symbol], centre: dict[Symbol, Ratio], is_weight: Callable[[Ratio], bool]
) -> list[tuple[Ratio, Ratio]] | None:
    """Return weights and bases by symmetric elimination, or None at a weight that is not shown to be non-negative."""
    form, left, squares = dict(form), list(states), []
    while left:
        x = min(left, key=lambda y: (not form[y, y], form[y, y].size))
        left.remove(x)
        pivot = form[x, x]
        if not pivot:
            if any(form[x, y] for y in left):
                return None
            continue
        if not is_weight(pivot):
            return None
        shares = {y: form[x, y] / pivot for y in left if form[x, y]}
        squares.append((pivot, ratio(x) - centre[x] + total(s * (ratio(y) - centre[y]) for y, s in shares.items())))
        for y in shares:
            for z in shares:
                form[y, z] = form.get((y, z), ZERO) - shares[y] * shares[z] * pivot
    return squares
