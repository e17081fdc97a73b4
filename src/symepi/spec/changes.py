"""New values for parameters, initial states, tables and matrices, and events turned off: scenarios and `--set`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from sympy import Basic, Expr, Symbol

from symepi.errors import InputError, did_you_mean, one_of
from symepi.model import ContactMatrix, Model, Scenario
from symepi.spec.checks import check_values
from symepi.spec.compose import compose
from symepi.spec.expressions import parse_expression
from symepi.spec.groups import read_matrix, values_by_group
from symepi.spec.names import resolve
from symepi.spec.nodes import Node, argument
from symepi.spec.parameters import read_value
from symepi.spec.printing import expression_text
from symepi.spec.scope import Scope, constant_scope, parameter_scope
from symepi.spec.strata import entry_name, in_group
from symepi.spec.tables import read_number, read_table


class ChangeReader:
    """Reads `name: value` pairs about one model."""

    def __init__(self, model: Model) -> None:
        self.model, self.strata = model, model.strata
        self.template = model.strata.template if model.strata else model
        self.parameters = {p.symbol: p for p in model.parameters}
        self.tables = {table.symbol.name: table for table in model.tables}
        self.matrices = {m.symbol.name: m for m in self.strata.matrices if m.declared} if self.strata else {}
        self.events = dict.fromkeys(event.name for event in self.template.events)
        self.constants = constant_scope(model.names)

        # Each name of a parameter or compartment, with its symbol in the template and its group, if it has one.
        self.targets: dict[str, tuple[Symbol, int | None]] = {}
        for symbol in (*self.template.parameter_symbols, *self.template.states):
            self.targets[symbol.name] = symbol, None
            if self.strata and symbol in self.strata.by_group:
                self.targets |= {member.name: (symbol, i) for i, member in enumerate(self.strata.members(symbol))}

    @cached_property
    def initial_scope(self) -> Scope:
        scope = parameter_scope(self.template)
        return replace(scope, names={**{symbol.name: symbol for symbol in self.parameters}, **scope.names})

    def values(self, symbol: Symbol, node: Node, group: int | None = None) -> dict[Symbol, Expr]:
        """Read the value of a parameter or the initial value of a compartment, for one group or for several."""
        nodes = {group or 0: node}
        if self.strata and group is None:
            if symbol in self.strata.by_group:
                nodes = values_by_group(symbol.name, node, self.strata.groups)
            elif node.is_list or node.is_mapping:
                raise node.error(f"all groups share {symbol}", "To let it differ, give it a list under 'parameters'.")
        found = {}
        for index, each in nodes.items():
            member = self.strata.member(symbol, index) if self.strata else symbol
            if member in self.parameters:
                found[member] = read_value(self.parameters[member], each, self.constants)
            else:
                value = parse_expression(each.called(f"the initial value of {member}"), self.initial_scope)
                found[member] = in_group(self.strata, value, index) if self.strata else value
        return found

    def scenario(self, name: str, pairs: Iterable[tuple[Node, Node]]) -> Scenario:
        values: dict[Symbol, Expr] = {}
        tables, off = [], []
        matrices: dict[str, ContactMatrix] = {}
        names = {**self.targets, **self.tables, **self.matrices}
        # A name without a group comes first, so that gamma_child overrides gamma in either order.
        whole = {*self.template.names, *self.matrices}
        for key, node in sorted(pairs, key=lambda pair: resolve(pair[0].text(), whole) is None):
            target = resolve(key.text(), names) or ""
            is_off = str(node.content).lower() in ("off", "false", "no")
            if key.text() in self.events and (is_off or not target):
                if not is_off:
                    fix = "An event can only be turned 'off'. To change its time or size, write that as a parameter."
                    raise node.error(f"'{key.text()}' is an event", fix)
                off.append(key.text())
            elif target in self.targets:
                symbol, group = self.targets[target]
                values |= self.values(symbol, node, group)
            elif target in self.tables:
                tables.append(read_table(Symbol(target), node, self.tables[target]))
            elif self.strata and target in self.matrices:
                matrices[target] = read_matrix(Symbol(target), node, self.strata.groups)
            else:
                self._change_entry(key, node, matrices, [*names, *self.events])
        in_order = tuple(event for event in self.events if event in off)
        return Scenario(name, tuple(values.items()), tuple(tables), tuple(matrices.values()), in_order)

    def _change_entry(self, key: Node, node: Node, changed: dict[str, ContactMatrix], choices: list[str]) -> None:
        text = key.text()
        for name, matrix in {**self.matrices, **changed}.items():
            groups = range(len(matrix.rows) if text.startswith(name) else 0)
            for i, j in ((i, j) for i in groups for j in groups):
                if self.strata and entry_name(self.strata, matrix, i, j) == text:
                    row = (*matrix.rows[i][:j], read_number(node), *matrix.rows[i][j + 1 :])
                    changed[name] = replace(matrix, rows=(*matrix.rows[:i], row, *matrix.rows[i + 1 :]))
                    return
        fix = did_you_mean(text, choices, one_of(choices))
        if text in self.template.names:
            fix = "It is worked out from other names. Change those."
        raise key.error(f"'{text}' is neither a parameter nor a compartment", fix)


def apply(model: Model, scenario: Scenario) -> Model:
    values, tables = dict(scenario.values), {table.symbol: table for table in scenario.tables}
    strata = model.strata
    if strata:
        matrices = {matrix.symbol: matrix for matrix in scenario.matrices}
        template = apply(strata.template, replace(scenario, values=()))
        strata = replace(strata, template=template, matrices=tuple(matrices.get(m.symbol, m) for m in strata.matrices))
    return replace(
        model,
        parameters=tuple(replace(p, value=values.get(p.symbol, p.value)) for p in model.parameters),
        compartments=tuple(replace(c, initial=values.get(c.symbol, c.initial)) for c in model.compartments),
        tables=tuple(tables.get(table.symbol, table) for table in model.tables),
        events=tuple(event for event in model.events if event.name not in scenario.events_off),
        strata=strata,
    )


def _as_node(value: object, option: str, structured: bool) -> Node:
    """Return a value from the command line or the library as if the spec had it."""
    if callable(to_list := getattr(value, "tolist", None)):
        value = to_list()
    if isinstance(value, int) and value.bit_length() > 1024:
        raise InputError(f"{option}: a number above 1e308")
    node = argument(expression_text(value) if isinstance(value, Basic) else str(value), option, "the value")
    if isinstance(value, Mapping):
        pairs = [(_as_node(k, option, False), _as_node(v, option, False)) for k, v in value.items()]
        return node._replace(content=tuple(pairs))
    if isinstance(value, list | tuple):
        return node._replace(content=[_as_node(item, option, False) for item in value])
    return compose(node.text(), option).called("the value") if structured and node.text()[:1] in ("[", "{") else node


def with_values(model: Model, changes: Mapping[str, object], scenario: str | None = None) -> Model:
    """Return the model under a scenario, and then with the changes. A change is a number or an expression."""
    if scenario is not None:
        scenarios = {s.name: s for s in model.scenarios}
        if scenario not in scenarios:
            fix = did_you_mean(scenario, scenarios, one_of(scenarios) if scenarios else "the spec has none.")
            raise InputError(f"unknown scenario '{scenario}'", fix=fix)
        model = apply(model, scenarios[scenario])
    if changes:
        structured = bool(model.strata or model.tables)
        pairs = [
            (argument(str(k), "--set", "a name"), _as_node(v, f"--set {k}", structured)) for k, v in changes.items()
        ]
        model = apply(model, ChangeReader(model).scenario("", pairs))
    if changes or scenario is not None:
        check_values(model)
    return model
