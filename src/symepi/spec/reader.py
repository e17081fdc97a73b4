"""The sections of a spec, read into a `Model`."""

import os
import re
import warnings
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import sympy
from sympy import Expr, Symbol

from symepi.errors import InputError, InputWarning, did_you_mean
from symepi.files import bundled
from symepi.model import Assignments, Compartment, Flow, Model, Parameter, Scenario
from symepi.spec.changes import assign, check_range, constant_scope, parameter_scope, read_values, warn_of_odd_values
from symepi.spec.claims import read_claims
from symepi.spec.expressions import NAME, Scope, parse_expression, parse_inequalities, parse_terms
from symepi.spec.nodes import Node, argument, compose

_KEYS = (
    "name",
    "title",
    "description",
    "parameters",
    "compartments",
    "assume",
    "definitions",
    "equations",
    "flows",
    "initial",
    "scenarios",
    "infected",
    "new_infections",
    "disease_free",
    "claims",
)
_ARROW = re.compile(rf"\s*({NAME})?\s*->\s*({NAME})?\s*")
_INFINITE = {"inf": sympy.oo, ".inf": sympy.oo, "-inf": -sympy.oo, "-.inf": -sympy.oo}


def read_spec(spec: str | os.PathLike[str]) -> Model:
    """Read the spec at a path, or the bundled spec of that name."""
    path = Path(spec)
    known = {each.stem: each for each in sorted(bundled("specs").glob("*.yaml"))}
    if str(spec) in known and not os.path.isfile(path):
        path = known[str(spec)]
    try:
        text = path.read_text(encoding="utf-8-sig")
    except FileNotFoundError:
        near = [*known, *(str(each) for each in path.parent.glob("*.y*ml"))]
        fix = did_you_mean(str(spec), near, f"give a path, or one of the bundled specs: {', '.join(known)}.")
        raise InputError(f"{spec}: no such file", fix=fix) from None
    except OSError as error:
        raise InputError(f"cannot read {spec}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{spec} is not UTF-8 text", fix="Save it as UTF-8.") from None
    return parse_spec(text, str(spec))


def parse_spec(text: str, file: str = "model.yaml") -> Model:
    root = compose(text, file)
    given = root.fields(_KEYS)
    section = {key: given.get(key) or argument("", file, key) for key in _KEYS}
    if ("equations" in given) == ("flows" in given):
        raise given.get("flows", root).error("a spec needs either 'equations' or 'flows'", "Give exactly one.")
    arrows = _arrows(section["flows"])
    declared = _declare(section, arrows)
    states = [Symbol(name) for name, kind in declared.items() if kind == "compartment"]
    if not states:
        raise given.get("equations", root).error("the model has no compartment", "Write 'S: its derivative'.")

    time = Symbol(next(name for name in ("t", "time", "time()") if name not in declared))
    scope = Scope({name: Symbol(name) for name in (*declared, time.name)})
    flows, terms = _dynamics(section["equations"], arrows, states, scope)
    descriptions = {_compartment(key, states): node.text() for key, node in section["compartments"].pairs()}
    model = Model(
        name=section["name"].text() or Path(file).stem,
        title=section["title"].text().strip(),
        description=section["description"].text().strip(),
        parameters=tuple(_parameter(key, node, declared) for key, node in section["parameters"].pairs()),
        compartments=tuple(Compartment(x, terms[x], description=descriptions.get(x, "")) for x in states),
        time=time,
        definitions=_definitions(section["definitions"], scope),
        flows=flows,
        infected=tuple(dict.fromkeys(_compartment(item, states) for item in section["infected"].items())),
    )
    constants = parameter_scope(model)
    model = replace(
        assign(model, _by_compartment(section["initial"], states, constants, "the initial value")),
        assumptions=tuple(each for item in section["assume"].items() for each in parse_inequalities(item, constants)),
        scenarios=tuple(Scenario(k.text(), read_values(model, v.pairs())) for k, v in section["scenarios"].pairs()),
        new_infections=_by_compartment(section["new_infections"], states, scope, "the new infections"),
        disease_free=_by_compartment(section["disease_free"], states, constants, "the disease-free value"),
        claims=read_claims(model, section["claims"]),
    )
    _warn_of_unused(model)
    warn_of_odd_values(model)
    return model


def _arrows(node: Node) -> list[tuple[Node, str | None, str | None, Node]]:
    arrows = []
    for item in [node] if node.is_mapping else node.items():
        for key, rate in item.called("a flow").pairs():
            match = _ARROW.fullmatch(key.text())
            if not match or match[1] == match[2]:
                raise key.error(f"'{key.text()}' is not a flow", "Write 'S -> I', '-> S' or 'I ->'.")
            arrows.append((key, match[1], match[2], rate.called(f"the flow {key.text()}")))
    return arrows


def _declare(section: dict[str, Node], arrows: list[tuple[Node, str | None, str | None, Node]]) -> dict[str, str]:
    """Return the kind of every name, with the compartments in their order."""
    in_flows = {name: key for key, *ends, _ in arrows for name in ends if isinstance(name, str)}
    first = [key.text() for key, _ in section["initial"].pairs() if key.text() in in_flows]
    entries = [(name, in_flows[name], "compartment") for name in dict.fromkeys([*first, *in_flows])]
    for name, kind in (("equations", "compartment"), ("parameters", "parameter"), ("definitions", "definition")):
        entries += [(key.text(), key, kind) for key, _ in section[name].pairs()]
    declared: dict[str, str] = {}
    for name, key, kind in entries:
        if not re.fullmatch(NAME, name):
            raise key.error(f"'{name}' is not a name", "Use letters, digits and '_', and start with a letter.")
        if name in declared:
            raise key.error(f"'{name}' is both a {declared[name]} and a {kind}", "Rename one of them.")
        declared[name] = kind
    return declared


def _dynamics(
    equations: Node, arrows: list[tuple[Node, str | None, str | None, Node]], states: list[Symbol], scope: Scope
) -> tuple[tuple[Flow, ...], dict[Symbol, tuple[Expr, ...]]]:
    terms: dict[Symbol, tuple[Expr, ...]] = dict.fromkeys(states, ())
    for key, node in equations.pairs():
        terms[Symbol(key.text())] = parse_terms(node.called(f"the equation of {key.text()}"), scope)
    flows = []
    for _, source, target, node in arrows:
        parts = parse_terms(node, scope)
        flow = Flow(Symbol(source) if source else None, Symbol(target) if target else None, sympy.Add(*parts))
        flows.append(flow)
        for end, sign in ((flow.source, -1), (flow.target, 1)):
            if end is not None:
                terms[end] += tuple(sign * part for part in parts)
    return tuple(flows), terms


def _parameter(key: Node, node: Node, declared: dict[str, str]) -> Parameter:
    name, scope = key.text(), constant_scope(declared)
    node = node.called(f"the parameter {name}")
    fields = node.fields(("value", "range", "description")) if node.is_mapping else {"value": node}
    description = fields["description"].text() if "description" in fields else ""
    parameter = Parameter(Symbol(name), description=description, place=key.place())
    if "range" in fields:
        ends = fields["range"].called(f"the range of {name}").items()
        bounds = [_INFINITE.get(end.text().lower()) or parse_expression(end, scope) for end in ends]
        if len(bounds) != 2 or not bounds[0] < bounds[1]:
            raise fields["range"].error(f"the range of {name} is not [low, high]", "Write [0, 1], or [1, inf].")
        parameter = replace(parameter, low=bounds[0], high=bounds[1])
    if "value" not in fields or fields["value"].is_empty:
        return parameter
    value = parse_expression(fields["value"].called(f"the value of {name}"), scope)
    return replace(parameter, value=check_range(parameter, value, fields["value"]))


def _definitions(node: Node, scope: Scope) -> Assignments:
    keys, values = {}, {}
    for key, body in node.pairs():
        symbol = Symbol(key.text())
        keys[symbol], values[symbol] = key, parse_expression(body.called(f"the definition of {symbol}"), scope)
    uses = {symbol: [other for other in values if other in value.free_symbols] for symbol, value in values.items()}
    try:
        return tuple((symbol, values[symbol]) for symbol in TopologicalSorter(uses).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        cause = f"circular definition: {' uses '.join(map(str, cycle))}"
        raise keys[cycle[0]].error(cause, "Write one of them in parameters and compartments alone.") from None


def _compartment(node: Node, states: list[Symbol]) -> Symbol:
    if Symbol(node.text()) not in states:
        names = [state.name for state in states]
        fix = did_you_mean(node.text(), names, f"use one of: {', '.join(names)}.")
        raise node.error(f"unknown compartment '{node.text()}'", fix)
    return Symbol(node.text())


def _by_compartment(node: Node, states: list[Symbol], scope: Scope, what: str) -> Assignments:
    return tuple(
        (_compartment(key, states), parse_expression(value.called(f"{what} of {key.text()}"), scope))
        for key, value in node.pairs()
    )


def _warn_of_unused(model: Model) -> None:
    expressions = [*model.rates, *(c.initial for c in model.compartments), *dict(model.disease_free).values()]
    used = set().union(*(expression.free_symbols for expression in expressions))
    for parameter in model.parameters:
        if parameter.symbol not in used and parameter.place:
            message = parameter.place.describe(f"the parameter '{parameter.symbol}' is not used")
            warnings.warn(message, InputWarning, stacklevel=2)
