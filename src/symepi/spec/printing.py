"""Expressions as text in the spec's syntax."""

from decimal import Context, Decimal, Inexact

import sympy
from sympy import Basic, Expr, Symbol

from symepi.model import Inequality

_OR, _AND, _COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(7)


def expression_text(expression: Basic) -> str:
    """Return text that the parser reads back as the same expression. Decimal fractions are written as decimals."""
    return _printed(expression)[0]


def inequality_text(inequality: Inequality) -> str:
    sign = ">" if inequality.strict else ">="
    return f"{expression_text(inequality.larger)} {sign} {expression_text(inequality.smaller)}"


def _inside(expression: Basic, weakest: int) -> str:
    text, strength = _printed(expression)
    return text if strength >= weakest else f"({text})"


def _decimal(number: Expr) -> str | None:
    try:
        exact = Context(prec=40, traps=[Inexact]).divide(Decimal(number.p), Decimal(number.q))
    except Inexact:
        if max(number.p, number.q) < 10**300:
            return str(number) if number.is_Integer else None
        exact = Context(prec=40).divide(Decimal(number.p), Decimal(number.q))  # as a fraction it would be too long
    exact = exact.normalize(Context(prec=40))
    plain, short = f"{exact:f}", f"{exact:e}".replace("+", "")
    return short if len(plain) > len(short) + 3 else plain


def _product(expression: Expr) -> tuple[str, int]:
    coefficient, rest = expression.as_coeff_Mul()
    decimal = _decimal(abs(coefficient)) if coefficient.is_Rational else repr(abs(float(coefficient)))
    above, below = ([decimal], []) if decimal else ([str(abs(coefficient.p))], [str(coefficient.q)])
    for factor in sympy.Mul.make_args(rest) if rest != 1 else ():
        if factor.is_Pow and factor.exp.is_Number and factor.exp < 0:
            below.append(_inside(sympy.Pow(factor.base, -factor.exp, evaluate=factor.exp == -1), _POWER))
        else:
            above.append(_inside(factor, _POWER))
    text = "*".join(above[1:] if above[0] == "1" and len(above) > 1 else above)
    if below:
        text += f"/{below[0]}" if len(below) == 1 else f"/({'*'.join(below)})"
    if coefficient < 0:
        return f"-{text}", _SUM
    return text, _ATOM if rest == 1 and not below else _PRODUCT


def sum_text(terms: tuple[Expr, ...]) -> str:
    """Return the sum of terms, in their order."""
    first, *others = [_inside(term, _SUM) for term in terms] or ["0"]
    return first + "".join(f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in others)


def _call(name: str, *arguments: Basic) -> tuple[str, int]:
    return f"{name}({', '.join(map(expression_text, arguments))})", _ATOM


def _printed(part: Basic) -> tuple[str, int]:
    if isinstance(part, Symbol):
        return part.name, _ATOM
    if part in (sympy.true, sympy.false) and not isinstance(part, Expr):
        return "1 > 0" if part else "1 < 0", _COMPARISON
    if part is sympy.pi:
        return "pi", _ATOM
    if part is sympy.E:
        return "exp(1)", _ATOM
    if part.is_Number or part.is_Mul or (part.is_Pow and part.exp.is_Number and part.exp < 0):
        return _product(part)
    if part.is_Add:
        return sum_text(tuple(sorted(part.args, key=lambda term: term.as_coeff_Mul()[0].is_negative))), _SUM
    if part.is_Pow:
        if part.exp == sympy.S.Half:
            return _call("sqrt", part.base)
        return f"{_inside(part.base, _ATOM)}^{_inside(part.exp, _ATOM)}", _POWER
    if part.is_Relational:
        return f"{_inside(part.lhs, _SUM)} {part.rel_op} {_inside(part.rhs, _SUM)}", _COMPARISON
    if isinstance(part, sympy.Piecewise):
        *branches, last = part.args
        return _call("if", *(each for value, condition in branches for each in (condition, value)), last.expr)
    if isinstance(part, sympy.And | sympy.Or):
        word, strength = (" and ", _AND) if isinstance(part, sympy.And) else (" or ", _OR)
        return word.join(_inside(each, strength) for each in part.args), strength
    if isinstance(part, sympy.Not | sympy.ITE):
        return _printed(part.to_nnf(simplify=False))
    return _call(type(part).__name__.lower(), *part.args)
