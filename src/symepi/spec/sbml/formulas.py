"""libSBML's formula trees to expressions."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import libsbml
import sympy
from sympy import Basic, Expr, Symbol

from symepi.powers import substitute
from symepi.spec.expressions import as_number
from symepi.spec.functions import FUNCTIONS
from symepi.spec.gauge import Gauge

_CONSTANTS = {
    libsbml.AST_CONSTANT_E: sympy.E,
    libsbml.AST_CONSTANT_PI: sympy.pi,
    libsbml.AST_CONSTANT_TRUE: sympy.true,
    libsbml.AST_CONSTANT_FALSE: sympy.false,
    libsbml.AST_NAME_AVOGADRO: sympy.Rational("6.02214179e23"),  # the value that SBML fixes
}
_COMPARISONS = {"lt": sympy.Lt, "leq": sympy.Le, "gt": sympy.Gt, "geq": sympy.Ge, "eq": sympy.Eq, "neq": sympy.Ne}
_OPERATORS = {
    libsbml.AST_PLUS: "plus",
    libsbml.AST_MINUS: "minus",
    libsbml.AST_TIMES: "times",
    libsbml.AST_DIVIDE: "divide",
    libsbml.AST_POWER: "power",
    libsbml.AST_FUNCTION_DELAY: "delay",
    libsbml.AST_FUNCTION_RATE_OF: "rateOf",
}
_SAME = {name: name for name in ("exp", "ln", "sin", "cos", "tan", "tanh", "abs", "floor", "ceil")}
_SAME |= {"ceiling": "ceil", "arctan": "atan"}
_INVERSES = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_HALF = sympy.S.Half

# Each is written with `f`, which applies another operator of MathML.
_REWRITTEN: dict[tuple[str, int], Callable[..., Expr]] = {
    ("minus", 1): lambda f, x: f("times", -1, x),
    ("minus", 2): lambda f, x, y: f("plus", x, f("minus", y)),
    ("divide", 2): lambda f, x, y: f("times", x, f("power", y, -1)),
    ("root", 1): lambda f, x: f("power", x, _HALF),
    ("root", 2): lambda f, n, x: f("power", x, f("power", n, -1)),
    ("log", 1): lambda f, x: f("log", 10, x),
    ("log", 2): lambda f, base, x: f("divide", f("ln", x), f("ln", base)),
    ("quotient", 2): lambda f, x, y: f("truncate", f("divide", x, y)),
    ("truncate", 1): lambda f, x: f("piecewise", f("floor", x), f("geq", x, 0), f("ceil", x)),
    ("rem", 2): lambda f, x, y: f("minus", x, f("times", y, f("quotient", x, y))),
    ("sinh", 1): lambda f, x: (f("exp", x) - f("exp", -x)) / 2,
    ("cosh", 1): lambda f, x: (f("exp", x) + f("exp", -x)) / 2,
    ("arcsin", 1): lambda f, x: 2 * f("arctan", f("divide", x, 1 + f("root", 1 - f("power", x, 2)))),
    ("arccos", 1): lambda f, x: sympy.pi / 2 - f("arcsin", x),
    ("arcsinh", 1): lambda f, x: f("ln", x + f("root", f("power", x, 2) + 1)),
    ("arccosh", 1): lambda f, x: f("ln", x + f("root", f("power", x, 2) - 1)),
    ("arctanh", 1): lambda f, x: f("ln", f("divide", 1 + x, 1 - x)) / 2,
}


class Unsupported(ValueError):
    """A formula cannot be imported. The message says why."""


def exact(value: float) -> Expr:
    """Return the decimal fraction that a double was written as."""
    if not math.isfinite(value):
        raise Unsupported(f"the value {value} is not supported")
    return sympy.Rational(repr(value))


def as_condition(value: Basic) -> Basic:
    return sympy.Ne(value, 0) if isinstance(value, Expr) else value


class Formulas:
    """Reads formulas within the limits on expressions. Calls of the file's own functions are written out."""

    def __init__(self, functions: Mapping[str, Any], time: Symbol) -> None:
        self._functions, self._time, self._gauge = functions, time, Gauge()
        self._bodies: dict[str, tuple[list[Symbol], Basic] | None] = {}
        self.left_undefined = False  # whether a piecewise formula lacked its `otherwise`

    def read(self, node: Any, names: Mapping[str, Basic]) -> Basic:
        if node is None:
            raise Unsupported("no formula is given")
        kind = node.getType()
        if node.isNumber():
            return self._number(node)
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if kind == libsbml.AST_NAME_TIME:
            return self._time
        if kind == libsbml.AST_NAME:
            if node.getName() not in names:
                raise Unsupported(f"the id '{node.getName()}' is unknown")
            return names[node.getName()]
        # libSBML nests a long sum in pairs, which would be too deep to follow.
        operands, pending = [], [node]
        while pending:
            part = pending.pop()
            if part is node or (kind in (libsbml.AST_PLUS, libsbml.AST_TIMES) and part.getType() == kind):
                pending += [part.getChild(i) for i in reversed(range(part.getNumChildren()))]
            else:
                operands.append(self.read(part, names))
        if kind == libsbml.AST_FUNCTION:
            return self._call(node.getName(), operands)
        return self.apply(_OPERATORS.get(kind) or node.getName() or "?", *operands)

    def _number(self, node: Any) -> Expr:
        if node.isInteger():
            return sympy.Integer(node.getInteger())
        if node.isRational():
            return self.apply("divide", node.getNumerator(), node.getDenominator())
        if node.getType() == libsbml.AST_REAL_E:
            return self.apply("times", exact(node.getMantissa()), self.apply("power", 10, node.getExponent()))
        return exact(node.getReal())

    def apply(self, operator: str, *given: Basic | int) -> Basic:
        operands, make = [sympy.Integer(x) if isinstance(x, int) else x for x in given], self._gauge.make
        if operator in ("and", "or", "xor", "not", "implies"):
            return self._logic(operator, [as_condition(x) for x in operands])
        if operator == "piecewise":
            self.left_undefined |= len(operands) % 2 == 0
            values = [*map(as_number, operands[::2]), *[sympy.S.Zero] * (1 - len(operands) % 2)]
            return make(sympy.Piecewise, *map(sympy.Tuple, values, [*map(as_condition, operands[1::2]), sympy.true]))
        operands = [as_number(x) for x in operands]
        if operator in ("plus", "times"):
            operation = sympy.Add if operator == "plus" else sympy.Mul
            return make(operation, *operands) if operands else operation()
        if operator in ("min", "max") and operands:
            return make(sympy.Min if operator == "min" else sympy.Max, *operands)
        if operator in _COMPARISONS and len(operands) > 1:
            return sympy.And(*(make(_COMPARISONS[operator], a, b) for a, b in pairwise(operands)))
        if (operator, len(operands)) == ("power", 2):
            return make(sympy.Pow, *operands)
        if (operator, len(operands)) in _REWRITTEN:
            return _REWRITTEN[operator, len(operands)](self.apply, *operands)
        if len(operands) == 1:
            return self._unary(operator, operands[0])
        if operator == "delay":
            raise Unsupported("delays are not supported")
        raise Unsupported(f"'{operator}' of {len(operands)} values is not supported")

    def _unary(self, operator: str, x: Expr) -> Basic:
        if operator in _SAME:
            return FUNCTIONS[_SAME[operator]].call(self._gauge.make, x)
        if operator in _INVERSES:
            return self.apply("power", self.apply(_INVERSES[operator], x), -1)
        if operator.startswith("arc") and operator[3:] in _INVERSES:
            return self.apply(f"arc{_INVERSES[operator[3:]]}", self.apply("power", x, -1))
        if operator == "factorial" and x.is_Integer and 0 <= x <= 170:
            return sympy.factorial(x)
        raise Unsupported(f"the function '{operator}' is not supported")

    def _logic(self, operator: str, conditions: list[Basic]) -> Basic:
        if operator in ("and", "or"):
            operation = sympy.And if operator == "and" else sympy.Or
            return self._gauge.make(operation, *conditions) if conditions else operation()
        if operator == "xor":
            odd = sympy.false
            for each in conditions:
                odd = self._gauge.make(sympy.Or, odd & ~each, ~odd & each)
            return odd
        if len(conditions) != (1 if operator == "not" else 2):
            raise Unsupported(f"'{operator}' of {len(conditions)} values is not supported")
        return sympy.Or(~conditions[0], *conditions[1:])

    def _call(self, name: str, operands: list[Basic]) -> Basic:
        if name not in self._functions:
            raise Unsupported(f"the function '{name}' is not defined")
        if name not in self._bodies:
            self._bodies[name] = None
            function = self._functions[name]
            names = [function.getArgument(i).getName() for i in range(function.getNumArguments())]
            symbols = [Symbol(f"argument({position})") for position in range(len(names))]
            self._bodies[name] = symbols, self.read(function.getBody(), dict(zip(names, symbols, strict=True)))
        if (known := self._bodies[name]) is None:
            raise Unsupported(f"the function '{name}' calls itself")
        if len(known[0]) != len(operands):
            raise Unsupported(f"the function '{name}' takes {len(known[0])} values, not {len(operands)}")
        return self.substitute(known[1], dict(zip(known[0], map(as_number, operands), strict=True)))

    def substitute(self, expression: Basic, values: Mapping[Symbol, Basic]) -> Basic:
        return substitute(expression, values, lambda operation, parts: self._gauge.make(operation, *parts))
