"""The frozen records that every stage shares.

Symbols are plain `sympy.Symbol(name)`, with no assumptions: SymPy must not simplify `max(S, 0)` or `abs(x)` away.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import sympy
from sympy import Expr, Symbol

from symepi.errors import InputError, Place

Assignments = tuple[tuple[Symbol, Expr], ...]

THEOREMS = (
    "positivity",
    "boundedness",
    "threshold",
    "no-endemic-below",
    "unique-endemic-above",
    "endemic-stable",
    "disease-free-global",
    "endemic-global",
)

# Derived quantities have names that no spec can declare.
R0 = Symbol("R0()")


def dfe(state: Symbol) -> Symbol:
    """Return the symbol of a compartment's disease-free value."""
    return Symbol(f"dfe({state.name})")


def star(state: Symbol) -> Symbol:
    """Return the symbol of a compartment's endemic value."""
    return Symbol(f"star({state.name})")


@dataclass(frozen=True)
class Parameter:
    symbol: Symbol
    value: Expr | None = None
    low: Expr = sympy.S.Zero
    high: Expr = sympy.oo
    description: str = ""
    place: Place | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Compartment:
    """`terms` add up to the time derivative. They keep the author's order, brackets and definitions."""

    symbol: Symbol
    terms: tuple[Expr, ...]
    initial: Expr = sympy.S.Zero
    description: str = ""


@dataclass(frozen=True)
class Flow:
    source: Symbol | None
    target: Symbol | None
    rate: Expr


@dataclass(frozen=True)
class Inequality:
    larger: Expr
    smaller: Expr
    strict: bool = True

    @property
    def margin(self) -> Expr:
        return self.larger - self.smaller


@dataclass(frozen=True)
class Scenario:
    name: str
    values: Assignments


ClaimForm = Literal[
    "R0",
    "disease_free",
    "endemic",
    "endemic_polynomial",
    "derivative",
    "value",
    "increasing",
    "decreasing",
    "theorem",
    "lyapunov",
]


@dataclass(frozen=True)
class Claim:
    """A statement to check. Definitions are expanded; `R0`, `dfe` and `star` stand for derived quantities."""

    label: str
    form: ClaimForm
    subject: Expr = sympy.S.Zero
    equals: Expr = sympy.S.Zero
    last_digit: Expr = sympy.S.One  # the unit of the last digit that `equals` was written with
    values: Assignments = ()  # the coordinates, or the `set` of a value
    parameter: Symbol | None = None
    name: str = ""  # the theorem, or the equilibrium of a Lyapunov function
    given: tuple[Inequality, ...] = ()


@dataclass(frozen=True)
class Model:
    name: str
    parameters: tuple[Parameter, ...]
    compartments: tuple[Compartment, ...]
    time: Symbol
    title: str = ""
    description: str = ""
    definitions: Assignments = ()  # each uses only earlier ones
    flows: tuple[Flow, ...] = ()  # empty if the spec gives equations
    assumptions: tuple[Inequality, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    infected: tuple[Symbol, ...] = ()
    new_infections: Assignments = ()
    disease_free: Assignments = ()
    claims: tuple[Claim, ...] = ()

    @cached_property
    def states(self) -> tuple[Symbol, ...]:
        return tuple(c.symbol for c in self.compartments)

    @cached_property
    def parameter_symbols(self) -> tuple[Symbol, ...]:
        return tuple(p.symbol for p in self.parameters)

    @cached_property
    def names(self) -> frozenset[str]:
        """Every name that the spec declares."""
        return frozenset(s.name for s in (*self.states, *self.parameter_symbols, *dict(self.definitions)))

    @cached_property
    def _expansions(self) -> dict[Symbol, Expr]:
        return expand_definitions(self.definitions)

    def expanded(self, expression: Expr) -> Expr:
        """Replace definitions by what they stand for."""
        return expression.xreplace(self._expansions)

    @cached_property
    def rates(self) -> tuple[Expr, ...]:
        """The right-hand side, in states, parameters and time alone."""
        return tuple(self.expanded(sympy.Add(*c.terms)) for c in self.compartments)

    def values(self) -> dict[Symbol, Expr]:
        """Return the exact value of every parameter, or name those that have none."""
        missing = [p for p in self.parameters if p.value is None]
        if missing:
            names = ", ".join(f"'{p.symbol}'" for p in missing)
            fix = f"Give one in the spec, or with --set {missing[0].symbol}=VALUE."
            raise InputError(f"no value for {names}", missing[0].place, fix)
        return {p.symbol: p.value for p in self.parameters}

    def initial_state(self, values: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
        return {c.symbol: c.initial.xreplace(values) for c in self.compartments}


def expand_definitions(definitions: Assignments) -> dict[Symbol, Expr]:
    expansions: dict[Symbol, Expr] = {}
    for symbol, expression in definitions:
        expansions[symbol] = expression.xreplace(expansions)
    return expansions
