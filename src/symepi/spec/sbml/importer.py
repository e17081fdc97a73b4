"""An SBML model as a `Model`: what changes by itself is a compartment, and the rest parameters and definitions."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import libsbml
import sympy
from sympy import Basic, Expr, Symbol

from symepi.errors import InputError
from symepi.model import Compartment, Event, Flow, Model, Output, Parameter
from symepi.spec.definitions import in_order
from symepi.spec.nodes import Node, Source
from symepi.spec.sbml.formulas import exact
from symepi.spec.sbml.system import System
from symepi.spec.sbml.triggers import event_targets, read_events


class _Importer:
    def __init__(self, system: System) -> None:
        self.system, self.start, self.rules = system, dict(system.start), dict(system.rules)
        self.rates, self.set_by_events = dict(system.rates), event_targets(system)
        self.reacting = {symbol for reaction in system.reactions for symbol in reaction.changes}
        self.changing = {*self.reacting, *self.rates, *self.set_by_events, system.time}
        self._spread_change()
        self.amounts = self._follow_amounts()

        # Values at time 0, in the constant parameters alone.
        self.at_start: dict[Symbol, Expr] = {system.time: sympy.S.Zero}
        self.values: dict[Symbol, Expr] = {system.time: sympy.S.Zero}
        formulas = self.start | self.rules
        for symbol in self.in_order(formulas):
            self._settle(symbol, formulas[symbol])

    def in_order(self, formulas: dict[Symbol, Expr]) -> list[Symbol]:
        source = self.system.source
        starts = {s: source.line_starts[self.system.place(e).line - 1] for s, e in self.system.elements.items()}
        return in_order(formulas, {symbol: Node("", source, start, start) for symbol, start in starts.items()})

    def _spread_change(self) -> None:
        for symbol in self.in_order(self.rules):
            if self.rules[symbol].free_symbols & self.changing:
                self.changing.add(symbol)

    def _follow_amounts(self) -> dict[Symbol, Symbol]:
        """Where a compartment changes size, let the amount be the variable, and define the concentration from it."""
        amounts = {}
        for symbol, element in list(self.system.elements.items()):
            volume = self.system.volume(symbol)
            if volume in self.changing and symbol not in self.rules and symbol not in self.rates:
                amount = amounts[symbol] = self.system.fresh(f"{symbol}_amount")
                self.system.elements[amount] = element
                if symbol in self.start:
                    self.start[amount] = self.start.pop(symbol) * volume
                self.rules[symbol] = amount / volume
                for group in (self.reacting, self.set_by_events):
                    if symbol in group:
                        group.remove(symbol)
                        group.add(amount)
                        self.changing.add(amount)
                self.changing.add(symbol)
        self._spread_change()
        return amounts

    def _settle(self, symbol: Symbol, formula: Expr) -> None:
        """Make a symbol a definition or a parameter, unless it is a compartment."""
        element, substitute = self.system.elements[symbol], self.system.formulas.substitute
        with self.system.reading(element, f"the initial value of {symbol}"):
            try:
                start = substitute(formula, self.at_start)
                self.values[symbol] = _short(substitute(formula, self.values))
            except (ValueError, OverflowError):
                if symbol not in self.rules:
                    raise
                return  # a rule such as log(I) need have no value at the start, and exp(k*(T - t)) may overflow
        if symbol in self.changing:
            is_parameter = symbol in self.set_by_events and not self.is_state(symbol)
            self.at_start[symbol] = self.values[symbol] if is_parameter else start
        elif start.is_number:
            self.rules.pop(symbol, None)
            if start == 1 and isinstance(element, libsbml.Compartment):
                self.at_start[symbol] = start
        else:
            self.rules[symbol] = start

    def is_state(self, symbol: Symbol) -> bool:
        return symbol in self.reacting or symbol in self.rates

    def constant(self, expression: Basic) -> Expr | None:
        if expression.free_symbols & self.changing:
            return None
        value = self.system.formulas.substitute(expression, self.values)
        return value if value.is_number else None

    def description(self, symbol: Symbol) -> str:
        name = " ".join(self.system.elements[symbol].getName().split())
        return "" if name == symbol.name else name

    def event(self, event: Event) -> Event:
        changes, volume = dict(event.changes), self.system.volume
        for symbol in changes:
            if volume(symbol) in changes:
                cause = f"an event that sets both '{symbol}' and the size of its compartment is not supported"
                raise InputError(
                    f"{cause}, in the event '{event.name}'", self.system.place(self.system.elements[symbol])
                )
        # An event keeps amounts, also where a rate rule makes the concentration the variable.
        changes |= {x: x * volume(x) / changes[volume(x)] for x in self.rates if volume(x) in changes}
        pairs = [(self.amounts[s], v * volume(s)) if s in self.amounts else (s, v) for s, v in changes.items()]
        return replace(event, changes=tuple(pairs))

    def dynamics(self, plain: Callable[[Basic], Expr]) -> tuple[dict[Symbol, list[Expr]], list[Flow]]:
        """Return the terms of each compartment, and the same as flows if every reaction is one."""
        terms = {x: list(sympy.Add.make_args(plain(rate))) for x, rate in self.rates.items()}
        flows, are_flows = [], not self.rates
        for reaction in self.system.reactions:
            factors = {
                self.amounts.get(x, x): plain(count if x in self.amounts else count / self.system.volume(x))
                for x, count in reaction.changes.items()
            }
            for state, factor in factors.items():
                terms.setdefault(state, []).append(factor * plain(reaction.rate))
            ends = sorted(
                (x for x in factors if factors[x] != 0), key=lambda x: not factors[x].could_extract_minus_sign()
            )
            if len(ends) == 1:
                leaves = factors[ends[0]].could_extract_minus_sign()
                rate = -terms[ends[0]][-1] if leaves else terms[ends[0]][-1]
                flows.append(Flow(ends[0], None, rate) if leaves else Flow(None, ends[0], rate))
            elif len(ends) == 2 and factors[ends[0]] + factors[ends[1]] == 0:
                flows.append(Flow(ends[0], ends[1], terms[ends[1]][-1]))
            elif ends:
                are_flows = False
        in_flows = {end for flow in flows for end in (flow.source, flow.target)}
        return terms, flows if are_flows and in_flows >= terms.keys() else []

    def model(self) -> Model:
        system, elements = self.system, self.system.elements
        # A compartment of size 1, or a stoichiometry that only has an id, would be noise in every formula.
        noise = {
            symbol: self.values[symbol]
            for symbol, element in elements.items()
            if symbol in self.values.keys() - self.changing - self.rules.keys()
            and (isinstance(element, libsbml.SpeciesReference) or self.at_start.get(symbol) == 1)
        }

        @cache
        def plain(expression: Basic) -> Expr:
            return system.formulas.substitute(expression, noise)

        terms, flows = self.dynamics(plain)
        if not terms:
            raise InputError(f"{system.source.file} has no reaction or rate rule that changes anything")
        events = [
            replace(
                event,
                changes=tuple((symbol, plain(value)) for symbol, value in event.changes),
                at=None if event.at is None else plain(event.at),
                when=None if event.when is None else plain(event.when),
            )
            for event in map(self.event, read_events(system, self.constant))
        ]
        compartments = [
            Compartment(x, tuple(t for t in terms[x] if t != 0), plain(self._initial(x)), self.description(x))
            for x in elements
            if x in terms
        ]
        rules = {symbol: plain(rule) for symbol, rule in self.rules.items()}
        formulas = [
            *(each for c in compartments for each in (*c.terms, c.initial)),
            *(each for e in events for each in (e.at, e.when, *dict(e.changes).values()) if each is not None),
            *(rule for symbol, rule in rules.items() if not isinstance(elements[symbol], libsbml.Reaction)),
        ]
        used = set().union(*(formula.free_symbols for formula in formulas))
        for symbol in reversed(self.in_order(rules)):
            used |= rules[symbol].free_symbols if symbol in used else set()
        used_or_wanted = used | {s for s in (*self.values, *rules) if _is_wanted(elements.get(s))}
        kept = [s for s in elements if s in used_or_wanted and s not in terms and s not in noise]
        kept += [s for s in elements if s in self.set_by_events and s not in (*kept, *terms)]

        def is_output(symbol: Symbol) -> bool:
            is_reported = symbol not in used and symbol in (*system.rules, *self.set_by_events)
            is_species = isinstance(elements[symbol], libsbml.Species) and symbol not in self.amounts.values()
            return is_species or (is_reported and symbol in (*rules, *self.set_by_events))

        return Model(
            name="",
            title=" ".join((system.model.getName() or system.model.getId()).split()),
            parameters=tuple(self._parameter(symbol) for symbol in kept if symbol not in rules),
            compartments=tuple(compartments),
            time=system.time,
            definitions=tuple((symbol, rules[symbol]) for symbol in kept if symbol in rules),
            flows=tuple(flows),
            events=tuple(events),
            outputs=tuple(Output(symbol, symbol) for symbol in kept if is_output(symbol)),
        )

    def _initial(self, state: Symbol) -> Expr:
        if state not in self.at_start:
            self.system.warn(self.system.elements[state], f"'{state}' has no initial value, which is taken as 0")
        return self.at_start.get(state, sympy.S.Zero)

    def _parameter(self, symbol: Symbol) -> Parameter:
        value = self.values.get(symbol)
        parameter = Parameter(symbol, description=self.description(symbol))
        if value is None or not value.is_number:
            return parameter
        return replace(parameter, value=value, **({"low": -sympy.oo, "high": sympy.S.Zero} if value < 0 else {}))


def _short(value: Expr) -> Expr:
    """Round a fraction whose digits would otherwise multiply along a chain of rules."""
    return exact(float(value)) if value.is_Rational and max(abs(value.p), value.q) > 10**30 else value


def _is_wanted(element: object) -> bool:
    """Tell whether an element belongs in the spec even if no formula uses it."""
    return isinstance(element, libsbml.Species | libsbml.Parameter)


def to_model(source: Source) -> Model:
    system = System(source)
    with system.reading(system.model, "the model"):
        return _Importer(system).model()
