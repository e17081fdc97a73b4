"""Powers and substitution in bounded time.

SymPy takes exact roots of numbers, and for `0.189^0.712345679` that means integers of 10^8 digits.
Such powers are rounded to 30 digits instead.
"""

from collections.abc import Mapping

import sympy
from sympy import Basic, Expr, Symbol

_EXACT_UP_TO = 1000
_DIGITS = 30


def power(base: Expr, exponent: Expr) -> Expr:
    coefficient, rest = base.as_coeff_Mul()
    if (
        exponent.is_Rational
        and exponent.q > _EXACT_UP_TO
        and coefficient.is_Rational
        and abs(coefficient) not in (0, 1)
    ):
        rounded = sympy.Rational(str(sympy.Float(abs(coefficient), _DIGITS) ** sympy.Float(exponent, _DIGITS)))
        return rounded * (sympy.sign(coefficient) * rest) ** exponent
    return base**exponent


def exponential(argument: Expr) -> Expr:
    """Return exp(argument), in which SymPy would turn each c*log(b) into a power by itself."""
    powers, others = [], []
    for term in sympy.Add.make_args(argument):
        coefficient, rest = term.as_coeff_Mul()
        if isinstance(rest, sympy.log):
            powers.append(power(rest.args[0], coefficient))
        else:
            others.append(term)
    return sympy.Mul(*powers, sympy.exp(sympy.Add(*others)))


def substitute(expression: Basic, values: Mapping[Symbol, Expr]) -> Expr:
    """Replace symbols, as `xreplace` does."""
    done: dict[Basic, Basic] = {}

    def visit(part: Basic) -> Basic:
        if not part.args:
            return values.get(part, part)
        if part not in done:
            arguments = tuple(map(visit, part.args))
            build = {sympy.Pow: power, sympy.exp: exponential}.get(part.func, part.func)
            done[part] = part if arguments == part.args else build(*arguments)
        return done[part]

    return visit(expression)
