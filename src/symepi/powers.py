"""Building and substituting in bounded time.

SymPy works out powers of numbers exactly, and for `0.189^0.712345679` that means integers of 10^8 digits.
Such powers are rounded to 30 digits instead.
"""

from collections.abc import Callable, Mapping, Sequence

import mpmath
import sympy
from sympy import Basic, Expr, Symbol

_EXACT_UP_TO = 1000
_DIGITS = 30
_MAX_BITS = 10_000


def _power(base: Expr, exponent: Expr) -> Expr:
    coefficient, rest = base.as_coeff_Mul()
    hard = exponent.is_Rational and max(exponent.q, abs(exponent)) > _EXACT_UP_TO
    if not hard or not coefficient.is_Rational or abs(coefficient) in (0, 1):
        return base**exponent
    with mpmath.workdps(2 * _DIGITS):
        number = (mpmath.mpf(abs(coefficient.p)) / coefficient.q) ** (mpmath.mpf(exponent.p) / exponent.q)
        if abs(mpmath.mag(number)) > _MAX_BITS:
            raise OverflowError("a power is too large or too small")
        return sympy.Rational(mpmath.nstr(number, _DIGITS)) * (sympy.sign(coefficient) * rest) ** exponent


def _exponential(argument: Expr) -> Expr:
    # SymPy would turn each c*log(b) into a power by itself.
    powers, others = [], []
    for term in sympy.Add.make_args(argument):
        coefficient, rest = term.as_coeff_Mul()
        if isinstance(rest, sympy.log):
            powers.append(_power(rest.args[0], coefficient))
        else:
            others.append(term)
    return sympy.Mul(*powers, sympy.exp(sympy.Add(*others)))


def _absolute(argument: Expr) -> Expr:
    # SymPy takes our symbols for complex, and would write abs(exp(x)) as exp(re(x)).
    value = sympy.Abs(argument)
    return sympy.Max(argument, -argument) if value.has(sympy.re, sympy.im, sympy.arg, sympy.conjugate) else value


_BUILDERS: dict[type, Callable[..., Expr]] = {sympy.Pow: _power, sympy.exp: _exponential, sympy.Abs: _absolute}


def build(operation: type, arguments: Sequence[Basic]) -> Expr:
    """Return `operation(*arguments)`."""
    return _BUILDERS.get(operation, operation)(*arguments)


def substitute(expression: Basic, values: Mapping[Symbol, Expr], build: Callable[..., Expr] = build) -> Expr:
    """Replace symbols, as `xreplace` does."""
    done: dict[Basic, Basic] = {}

    def visit(part: Basic) -> Basic:
        if not part.args:
            return values.get(part, part)
        if part not in done:
            arguments = tuple(map(visit, part.args))
            done[part] = part if arguments == part.args else build(part.func, arguments)
        return done[part]

    return visit(expression)
