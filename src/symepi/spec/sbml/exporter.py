"""A `Model` as SBML. The XML is written directly, because libSBML rounds to 15 digits and leaves `&amp;` unescaped."""

import re
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import sympy
from sympy import Basic, Expr, Symbol

from symepi.model import Event, Flow, Model, Table
from symepi.spec.names import spelled_out
from symepi.spec.sbml.document import SPEC_NAMESPACE
from symepi.spec.sbml.mathml import math_element
from symepi.spec.strata import write_out

_LISTS = ("Compartments", "Species", "Parameters", "InitialAssignments", "Rules", "Reactions", "Events")


def _piecewise(table: Table, time: Symbol) -> Expr:
    points = [(sympy.Float(t), sympy.Float(value)) for t, value in zip(table.times, table.values, strict=True)]
    pieces = [(points[0][1], time < points[0][0])]
    for (start, value), (end, following) in pairwise(points):
        slope = sympy.Mul((following - value) / (end - start), time - start, evaluate=False)
        pieces.append((sympy.Add(value, slope, evaluate=False) if table.linear else value, time < end))
    return sympy.Piecewise(*pieces, (points[-1][1], True), evaluate=False)


class _Exporter:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.lists = {name: Element(f"listOf{name}") for name in _LISTS}
        self.ids = {Symbol(name): name for name in model.names if name.isascii()}
        self.taken = set(self.ids.values())
        for name in sorted(model.names - self.taken):
            self.ids[Symbol(name)] = self.fresh(name)

    def fresh(self, text: str) -> str:
        """Return an unused id. SBML allows only ASCII in them."""
        name = stem = re.sub(r"^(?=\d|$)|[^A-Za-z0-9_]", "_", spelled_out(text))
        count = 1
        while name in self.taken:
            count += 1
            name = f"{stem}_{count}"
        self.taken.add(name)
        return name

    def add(self, where: str | Element, tag: str, math: Basic | None = None, **attributes: object) -> Element:
        texts = {key: str(v).lower() if isinstance(v, bool) else str(v) for key, v in attributes.items() if v != ""}
        element = SubElement(self.lists[where] if isinstance(where, str) else where, tag, texts)
        if math is not None:
            element.append(math_element(math, self.ids))
        return element

    def start(self, symbol: Symbol, value: Expr | None) -> str:
        """Return an initial value as an attribute, or else write it as an initial assignment."""
        if value is not None and not value.is_number:
            self.add("InitialAssignments", "initialAssignment", value, symbol=self.ids[symbol])
        return repr(float(value)) if value is not None and value.is_number else ""

    def parameter(self, symbol: Symbol, value: Expr | None, name: str = "", constant: bool = False) -> None:
        self.add(
            "Parameters",
            "parameter",
            id=self.ids[symbol],
            name=name,
            value=self.start(symbol, value),
            constant=constant,
        )

    def rule(self, symbol: Symbol, formula: Expr, name: str = "", is_rate: bool = False) -> None:
        self.parameter(symbol, sympy.S.Zero if is_rate else None, name)
        self.add("Rules", "rateRule" if is_rate else "assignmentRule", formula, variable=self.ids[symbol])

    def reaction(self, flow: Flow) -> None:
        name = self.fresh(f"{flow.source or 'birth'}_to_{flow.target or 'exit'}")
        reaction = self.add("Reactions", "reaction", id=name, reversible=False)
        for end, title in ((flow.source, "listOfReactants"), (flow.target, "listOfProducts")):
            if end is not None:
                side = self.add(reaction, title)
                self.add(side, "speciesReference", species=self.ids[end], stoichiometry=1, constant=True)
        others = flow.rate.free_symbols - {flow.source, flow.target}
        if modifiers := sorted(self.ids[state] for state in others.intersection(self.model.states)):
            side = self.add(reaction, "listOfModifiers")
            for modifier in modifiers:
                self.add(side, "modifierSpeciesReference", species=modifier)
        self.add(reaction, "kineticLaw", flow.rate)

    def helper(self, name: str, value: Expr) -> Symbol:
        symbol = sympy.Dummy(name)
        self.ids[symbol] = self.fresh(name)
        self.parameter(symbol, value)
        return symbol

    def event(self, event: Event, priority: int) -> None:
        changes, conditions, at = list(event.changes), [event.when], event.at
        if at is not None:
            # In SBML a time that has passed at the start would still set the event off.
            conditions = [self.model.time >= at, at >= 0]
            if event.every is not None:
                first = sympy.Max(at, at - event.every * sympy.floor(at / event.every))
                due = self.helper(f"{event.name}_next", first)
                changes.append((due, due + event.every))
                conditions = [self.model.time >= due, *([] if event.until is None else [due <= event.until])]
        if event.once:
            done = self.helper(f"{event.name}_done", sympy.S.Zero)
            changes.append((done, sympy.S.One))
            conditions.append(done < 1)
        element = self.add(
            "Events", "event", id=self.fresh(event.name), name=event.name, useValuesFromTriggerTime=False
        )
        self.add(element, "trigger", sympy.And(*conditions), initialValue=not event.at_start, persistent=True)
        self.add(element, "priority", sympy.Integer(priority))
        assignments = self.add(element, "listOfEventAssignments")
        for symbol, value in changes:
            self.add(assignments, "eventAssignment", value, variable=self.ids[symbol])

    def content(self) -> list[Element]:
        model, place = self.model, self.fresh("population")
        self.add("Compartments", "compartment", id=place, spatialDimensions=3, size=1, constant=True)
        for c in model.compartments:
            flags = {"hasOnlySubstanceUnits": True, "boundaryCondition": False, "constant": False}
            name, amount = self.ids[c.symbol], self.start(c.symbol, c.initial)
            self.add(
                "Species",
                "species",
                None,
                id=name,
                name=c.description,
                compartment=place,
                initialAmount=amount,
                **flags,
            )
            if not model.flows:
                self.add("Rules", "rateRule", sympy.Add(*c.terms), variable=name)
        changed = {symbol for event in model.events for symbol, _ in event.changes}
        for p in model.parameters:
            self.parameter(p.symbol, p.value, p.description, p.symbol not in changed)
        for table in model.tables:
            self.rule(table.symbol, _piecewise(table, model.time), table.description)
        for symbol, formula in model.definitions:
            self.rule(symbol, formula)
        for output in model.outputs:
            if output.expression != output.symbol:
                self.rule(output.symbol, output.expression, output.description, output.cumulative)
        for flow in model.flows:
            self.reaction(flow)
        for index, event in enumerate(model.events):
            self.event(event, len(model.events) - index)
        return [each for each in self.lists.values() if len(each)]


def document_text(model: Model, spec: str) -> str:
    """Return the file, with `spec` in its annotation."""
    exporter = _Exporter(write_out(model))
    root = Element("sbml", xmlns="http://www.sbml.org/sbml/level3/version2/core", level="3", version="2")
    element = exporter.add(root, "model", id=exporter.fresh(model.name), name=model.title)
    if model.description:
        exporter.add(exporter.add(element, "notes"), "p", xmlns="http://www.w3.org/1999/xhtml").text = model.description
    if spec:
        exporter.add(exporter.add(element, "annotation"), "spec", xmlns=SPEC_NAMESPACE).text = f"\n{spec}"
    element.extend(exporter.content())
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
