"""A parser for expressions over declared names. It never calls `eval`."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy
from sympy import Expr

from symepi.errors import InputError, did_you_mean
from symepi.model import Inequality
from symepi.spec.nodes import Node

NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME})|\*\*|[<>]=|\S")
_UNARY = {
    "exp": sympy.exp,
    "log": sympy.log,
    "sqrt": sympy.sqrt,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "abs": sympy.Abs,
}
_VARIADIC = {"min": sympy.Min, "max": sympy.Max}
_MAX_DEPTH = 100
_MAX_EXPONENT = 1000


@dataclass(frozen=True)
class Scope:
    """What an expression may use. `barred` gives the fix for a name that is declared but not allowed here."""

    names: Mapping[str, Expr] = field(default_factory=dict)
    barred: Mapping[str, str] = field(default_factory=dict)
    calls: Mapping[str, Callable[[list[Expr]], Expr | None]] = field(default_factory=dict)
    unknown_fix: str = "add it under 'parameters'."


class _Token(NamedTuple):
    kind: str
    text: str
    offset: int


class _Parser:
    def __init__(self, node: Node, scope: Scope) -> None:
        self.node, self.scope = node, scope
        text = node.text()
        self.tokens = [_Token(m.lastgroup or "sign", m.group(), m.start()) for m in _TOKEN.finditer(text)]
        self.tokens.append(_Token("end", "", len(text)))
        self.position = self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self, *texts: str) -> str:
        text = self.next.text
        if text not in texts:
            return ""
        self.position += 1
        return text

    def error(self, token: _Token, cause: str, fix: str = "") -> InputError:
        return InputError(f"{cause} in {self.node.what}", self.node.place(token.offset, len(token.text)), fix)

    def unexpected(self, wanted: str) -> InputError:
        token = self.next
        if token.kind == "end":
            return self.error(token, f"{wanted} is missing at the end")
        if wanted != "a value" and (token.kind != "sign" or token.text == "("):
            return self.error(token, f"no operator before '{token.text}'", "Write '*' for a product.")
        return self.error(token, f"unexpected '{token.text}'", f"Expected {wanted}.")

    def finish(self) -> None:
        if self.next.kind != "end":
            raise self.unexpected("an operator")

    def terms(self) -> list[Expr]:
        terms = [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())
        return terms

    def sum(self) -> Expr:
        return sympy.Add(*self.terms())

    def sign(self) -> int:
        sign = 1
        while text := self.take("+", "-"):
            sign *= -1 if text == "-" else 1
        return sign

    def product(self) -> Expr:
        # One Mul for all factors: built in pairs, -(a + b)*x would turn into (-a - b)*x.
        factors = [self.sign(), self.power()]
        while operator := self.take("*", "/"):
            factors.append(self.sign())
            token, factor = self.next, self.power()
            if operator == "/" and factor == 0:
                raise self.error(token, "division by zero")
            factors.append(factor if operator == "*" else 1 / factor)
        return sympy.Mul(*factors)

    def power(self) -> Expr:
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            raise self.error(self.next, f"more than {_MAX_DEPTH} levels of nesting", "Name the parts in 'definitions'.")
        value = self.atom()
        token = self.next
        if self.take("^", "**"):
            exponent = self.sign() * self.power()
            if exponent.is_number and abs(exponent) > _MAX_EXPONENT:
                raise self.error(token, f"an exponent above {_MAX_EXPONENT}")
            value = self.real(value**exponent, token)
        self.depth -= 1
        return value

    def real(self, value: Expr, token: _Token) -> Expr:
        if value.has(sympy.zoo, sympy.nan, sympy.I) or (value.is_number and value.is_real is False):
            raise self.error(token, f"'{token.text}' gives no real number")
        return value

    def atom(self) -> Expr:
        token = self.next
        if self.take("("):
            value = self.sum()
            self.close()
            return value
        if token.kind not in ("number", "name"):
            raise self.unexpected("a value")
        self.position += 1
        if token.kind == "number":
            if abs(int(token.text.lower().partition("e")[2] or 0)) > _MAX_EXPONENT:
                raise self.error(token, f"an exponent above {_MAX_EXPONENT}")
            return sympy.Rational(token.text)
        if self.next.text == "(" and any(token.text in table for table in (_UNARY, _VARIADIC, self.scope.calls)):
            return self.call(token)
        return self.name(token)

    def close(self) -> None:
        if not self.take(")"):
            raise self.unexpected("')'")

    def name(self, token: _Token) -> Expr:
        name, scope = token.text, self.scope
        if name in scope.names:
            return scope.names[name]
        if name in scope.barred:
            raise self.error(token, f"'{name}' is not allowed", scope.barred[name])
        if name == "pi":
            return sympy.pi
        if self.next.text == "(":
            functions = [*_UNARY, *_VARIADIC, *scope.calls]
            fix = did_you_mean(name, functions, f"use one of: {', '.join(functions)}.")
            raise self.error(token, f"unknown function '{name}'", fix)
        raise self.error(token, f"unknown name '{name}'", did_you_mean(name, scope.names, scope.unknown_fix))

    def call(self, token: _Token) -> Expr:
        self.take("(")
        arguments = [] if self.next.text == ")" else [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        self.close()
        name, value = token.text, None
        if name in self.scope.calls:
            value = self.scope.calls[name](arguments)
        elif name in _UNARY and len(arguments) == 1:
            value = _UNARY[name](*arguments)
        elif name in _VARIADIC and len(arguments) > 1:
            value = _VARIADIC[name](*arguments)
        if value is None:
            wanted = "one value" if name in _UNARY else "two values or more" if name in _VARIADIC else "a compartment"
            raise self.error(token, f"wrong arguments for '{name}'", f"It takes {wanted}.")
        return self.real(value, token)


def parse_terms(node: Node, scope: Scope) -> tuple[Expr, ...]:
    """Return the summands of an expression, in the order written."""
    parser = _Parser(node, scope)
    terms = parser.terms()
    parser.finish()
    return tuple(part for term in terms for part in sympy.Add.make_args(term) if part != 0)


def parse_expression(node: Node, scope: Scope) -> Expr:
    return sympy.Add(*parse_terms(node, scope))


def parse_inequalities(node: Node, scope: Scope) -> list[Inequality]:
    """Parse `a > b`, or a chain such as `0 < a <= b`."""
    parser = _Parser(node, scope)
    left, found = parser.sum(), []
    while operator := parser.take("<", "<=", ">", ">="):
        right = parser.sum()
        larger, smaller = (left, right) if operator[0] == ">" else (right, left)
        found.append(Inequality(larger, smaller, strict=len(operator) == 1))
        left = right
    if not found:
        raise parser.unexpected("'<', '<=', '>' or '>='")
    parser.finish()
    return found
