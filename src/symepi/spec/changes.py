"""New values for parameters and initial states: scenarios and `--set`."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace

from sympy import Expr, Symbol

from symepi.errors import InputError, InputWarning, did_you_mean
from symepi.model import Assignments, Model, Parameter
from symepi.spec.expressions import Scope, parse_expression
from symepi.spec.nodes import Node, argument


def constant_scope(declared: Iterable[str]) -> Scope:
    fix = "A value is a constant. To tie one name to others, put it under 'definitions'."
    return Scope(barred=dict.fromkeys(declared, fix), unknown_fix="write a number.")


def parameter_scope(model: Model) -> Scope:
    """Return the scope of the parameters, and of the definitions that use nothing else."""
    parameters = set(model.parameter_symbols)
    expansions = {s.name: model.expanded(s) for s in (*model.parameter_symbols, *dict(model.definitions))}
    names = {name: value for name, value in expansions.items() if value.free_symbols <= parameters}
    return Scope(names, dict.fromkeys([*model.names, model.time.name], "Only parameters may appear here."))


def check_range(parameter: Parameter, value: Expr, node: Node) -> Expr:
    if not parameter.low <= value <= parameter.high:
        bounds = f"[{parameter.low}, {parameter.high}]".replace("oo", "inf")
        fix = f"Change the value, or give {parameter.symbol} a wider 'range'."
        raise node.error(f"{parameter.symbol} = {node.text()} is outside its range {bounds}", fix)
    return value


def read_values(model: Model, pairs: Iterable[tuple[Node, Node]]) -> Assignments:
    """Read `name: value` pairs that name parameters or compartments."""
    parameters = {p.symbol.name: p for p in model.parameters}
    states = [state.name for state in model.states]
    values = []
    for key, node in pairs:
        name = key.text()
        if name in parameters:
            value = parse_expression(node.called(f"the value of {name}"), constant_scope(model.names))
            check_range(parameters[name], value, node)
        elif name in states:
            value = parse_expression(node.called(f"the initial value of {name}"), parameter_scope(model))
        else:
            choices = [*parameters, *states]
            fix = did_you_mean(name, choices, f"use one of: {', '.join(choices)}.")
            raise key.error(f"'{name}' is neither a parameter nor a compartment", fix)
        values.append((Symbol(name), value))
    return tuple(values)


def assign(model: Model, assignments: Assignments) -> Model:
    values = dict(assignments)
    return replace(
        model,
        parameters=tuple(replace(p, value=values.get(p.symbol, p.value)) for p in model.parameters),
        compartments=tuple(replace(c, initial=values.get(c.symbol, c.initial)) for c in model.compartments),
    )


def with_values(model: Model, changes: Mapping[str, object], scenario: str | None = None) -> Model:
    """Return the model under a scenario, and then with the changes. A change is a number or an expression."""
    if scenario is not None:
        scenarios = {s.name: s.values for s in model.scenarios}
        if scenario not in scenarios:
            otherwise = f"use one of: {', '.join(scenarios)}." if scenarios else "the spec has none."
            raise InputError(f"unknown scenario '{scenario}'", fix=did_you_mean(scenario, scenarios, otherwise))
        model = assign(model, scenarios[scenario])
    pairs = [(argument(k, "--set", "a name"), argument(str(v), f"--set {k}", "a value")) for k, v in changes.items()]
    changed = assign(model, read_values(model, pairs))
    if changes or scenario is not None:
        warn_of_odd_values(changed)
    return changed


def warn_of_odd_values(model: Model) -> None:
    values = {p.symbol: p.value for p in model.parameters if p.value is not None}
    for assumption in model.assumptions:
        if assumption.margin.xreplace(values).is_negative:
            message = f"the values break the assumption {assumption.larger} > {assumption.smaller}"
            warnings.warn(message, InputWarning, stacklevel=2)
    for state, value in model.initial_state(values).items():
        if value.is_negative:
            warnings.warn(f"the initial value of {state} is negative", InputWarning, stacklevel=2)
