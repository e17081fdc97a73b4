"""Square roots in a standard form, so that two ways to write one value can be compared."""

from collections.abc import Callable

import sympy
from sympy import Expr

from symepi.algebra.ratio import Ratio, ratio, total


def _is_square_root(part: Expr) -> bool:
    return bool(part.is_Pow and part.exp.is_Rational and part.exp.q == 2)


def standard_roots(expression: Expr, sign: Callable[[Ratio], int]) -> Expr:
    """Give each factor of known sign under a square root a root of its own."""

    def rewritten(power: Expr) -> Expr:
        number, factors = ratio(power.base).factors()
        outside, inside = sympy.sqrt(abs(sympy.Rational(number))), ratio(1 if number > 0 else -1)
        for factor, k in factors:
            if side := sign(factor):
                outside *= (factor * side).expanded() ** sympy.Rational(k, 2)
            inside *= side ** abs(k) or factor**k
        return (outside * sympy.sqrt(inside.expanded())) ** power.exp.p

    return expression.replace(_is_square_root, rewritten)


def split_root(value: Ratio) -> tuple[Ratio, Ratio, Ratio] | None:
    """Write the numerator as a + b sqrt(d), for its outermost root. Return a, b and d, or None if there is no root."""
    root = max(filter(_is_square_root, value.numerator.variables), key=sympy.count_ops, default=None)
    if root is None:
        return None
    d, coefficients = ratio(root.base), value.coefficients(root)
    a, b = (total(c * d**k for k, c in enumerate(coefficients[parity::2])) for parity in (0, 1))
    return a, b, d
