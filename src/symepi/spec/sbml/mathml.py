"""Expressions as MathML."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement

import sympy
from sympy import Basic, Symbol

_OPERATORS = {
    sympy.Add: "plus",
    sympy.Mul: "times",
    sympy.Pow: "power",
    sympy.log: "ln",
    sympy.atan: "arctan",
    sympy.Lt: "lt",
    sympy.Le: "leq",
    sympy.Gt: "gt",
    sympy.Ge: "geq",
    sympy.Eq: "eq",
    sympy.Ne: "neq",
}
_CONSTANTS = {sympy.pi: "pi", sympy.E: "exponentiale", sympy.true: "true", sympy.false: "false"}
_TIME = {"encoding": "text", "definitionURL": "http://www.sbml.org/sbml/symbols/time"}


def math_element(expression: Basic, ids: Mapping[Symbol, str]) -> Element:
    """Return a <math> element. The one symbol that has no id is the time."""
    root = Element("math", xmlns="http://www.w3.org/1998/Math/MathML")
    _append(root, expression, ids)
    return root


def _append(parent: Element, part: Basic, ids: Mapping[Symbol, str]) -> None:
    def apply(operator: str, *operands: Basic) -> None:
        element = SubElement(parent, "apply")
        SubElement(element, operator)
        for operand in operands:
            _append(element, operand, ids)

    if part in ids:
        SubElement(parent, "ci").text = ids[part]
    elif part.is_Symbol:
        SubElement(parent, "csymbol", _TIME).text = "time"
    elif part.is_Rational and max(abs(part.p), part.q) < 2**31 and sympy.Rational(repr(float(part))) != part:
        apply("divide", sympy.Integer(part.p), sympy.Integer(part.q))
    elif part.is_Number:
        mantissa, _, exponent = repr(float(part)).removesuffix(".0").partition("e")
        number = SubElement(parent, "cn", {"type": "e-notation"} if exponent else {})
        number.text = mantissa
        if exponent:
            SubElement(number, "sep").tail = str(int(exponent))
    elif part in _CONSTANTS:
        SubElement(parent, _CONSTANTS[part])
    elif isinstance(part, sympy.Piecewise):
        element = SubElement(parent, "piecewise")
        for value, condition in part.args:
            branch = SubElement(element, "otherwise" if condition is sympy.true else "piece")
            for each in (value,) if condition is sympy.true else (value, condition):
                _append(branch, each, ids)
    elif isinstance(part, sympy.ITE):
        _append(parent, part.to_nnf(simplify=False), ids)
    elif below := [1 / x for x in sympy.Mul.make_args(part) if x.is_Pow and x.exp == -1]:
        above = [x for x in sympy.Mul.make_args(part) if not (x.is_Pow and x.exp == -1)]
        apply("divide", sympy.Mul(*above), sympy.Mul(*below))
    else:
        apply(_OPERATORS.get(part.func, part.func.__name__.lower()), *part.args)
