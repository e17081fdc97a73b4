"""The analysis as JSON. Expressions are strings in the spec's syntax."""

from typing import Any

from sympy import Expr, Symbol

from symepi.analysis.abbreviations import fresh_stem
from symepi.analysis.endemic import Endemic
from symepi.analysis.equilibria import Equilibrium, Numbers
from symepi.analysis.reproduction import Reproduction
from symepi.model import R0
from symepi.proofs.bifurcation import Bifurcation
from symepi.proofs.derivation import Derivation, Missing
from symepi.proofs.serialise import certificate_data
from symepi.proofs.verdict import Counterexample, Verdict
from symepi.report.text import plain
from symepi.report.threshold import bifurcation_json
from symepi.spec.printing import expression_text

FORMAT = 1
Json = dict[str, Any]


def to_json(derivation: Derivation) -> Json:
    found, model = derivation.reproduction, derivation.model
    data: Json = {"format": FORMAT, "name": model.name, "let": {}, "totals": {}}
    data |= dict.fromkeys(["infected", "disease_free", "R0", "F", "V", "next_generation_matrix", "endemic", "numeric"])
    data["bifurcation"] = None
    if isinstance(found, Reproduction):
        data |= _algebra(found, derivation.endemic, derivation.bifurcation)
    if isinstance(derivation.numbers, Numbers):
        data["numeric"] = {
            "R0": derivation.numbers.r0,
            "totals": {symbol.name: value for symbol, value in derivation.numbers.totals.items()},
            "equilibria": [equilibrium_json(each) for each in derivation.numbers.equilibria],
            "notes": list(derivation.numbers.notes),
        }
    if groups := derivation.groups:
        data["infected"] = list(groups.infected)
        data["numeric"] = {
            "R0": groups.r0,
            "disease_free": groups.disease_free,
            "next_generation_matrix": groups.matrix.tolist(),
        }
    data["theorems"] = {name: verdict_json(verdict) for name, verdict in derivation.theorems.items()}
    stages: dict[str, object] = {"R0": found, "endemic": derivation.endemic, "numeric": derivation.numbers}
    stages["bifurcation"] = derivation.bifurcation
    data["missing"] = {
        key: stage.reason for key, stage in stages.items() if isinstance(stage, Missing) and not data[key]
    }
    data["events_left_out"] = list(dict.fromkeys(event.name for event in model.events))
    return data


def _algebra(found: Reproduction, endemic: Endemic | Missing, threshold: Bifurcation | Missing) -> Json:
    names = found.system.model.names
    r0 = Symbol("R_0" if not names & {"R0", "R_0"} else fresh_stem(names, "Rzero Rnought"))
    roots = {root.symbol: root.formula for root in reversed(found.free.roots)}

    def text(expression: Expr) -> str:
        for symbol, formula in roots.items():
            expression = expression.xreplace({symbol: formula})
        return expression_text(expression.xreplace({R0: r0}))

    def rows(entries: Any) -> list[list[str]]:
        return [[text(found.tidy(entry)) for entry in row] for row in entries]

    data: Json = {
        "let": {symbol.name: text(value) for symbol, value in found.system.abbreviations.named},
        "totals": {t.symbol.name: text(t.form.expanded()) for t in found.free.totals if t.symbol},
        "infected": [x.name for x in found.infected],
        "disease_free": {x.name: text(found.tidy(value)) for x, value in found.free.state.items()},
        "R0": None if found.formula is None else text(found.formula),
        "F": rows(found.generation.F),
        "V": rows(found.generation.V),
        "next_generation_matrix": {
            "compartments": [found.infected[i].name for i in found.generation.receiving],
            "entries": rows(found.generation.K),
        },
    }
    if isinstance(threshold, Bifurcation):
        data["bifurcation"] = bifurcation_json(found, threshold, text)
    solution = None if isinstance(endemic, Missing) else endemic.by_compartment
    if solution:
        if any(c.has(R0) for c in solution.coefficients):
            data["let"][r0.name] = data["R0"]
        data["endemic"] = {
            "variable": solution.variable.name,
            "polynomial": list(map(text, solution.coefficients)),
            "state": {x.name: text(value) for x, value in solution.state.items()},
        }
    return data


def equilibrium_json(equilibrium: Equilibrium) -> Json:
    return {
        "kind": equilibrium.kind,
        "state": equilibrium.state,
        "eigenvalues": [[z.real, z.imag] for z in equilibrium.eigenvalues],
        "stable": equilibrium.stable,
        "type": equilibrium.type,
    }


def _counterexample(example: Counterexample) -> Json:
    data = {
        "parameters": {symbol.name: str(value) for symbol, value in example.parameters.items()},
        "R0": example.r0,
        "equilibria": list(example.states),
        "set": example.command,
    }
    return data | ({"state": example.states[0]} if example.states else {})


def verdict_json(verdict: Verdict) -> Json:
    data: Json = {"verdict": verdict.outcome, "statement": plain(verdict.statement)}
    if verdict.reason:
        data["reason"] = verdict.reason
    if verdict.outcome == "open":
        data["conditions"] = [f"{expression_text(condition)} > 0" for condition in verdict.conditions]
    if verdict.counterexample:
        data["counterexample"] = _counterexample(verdict.counterexample)
    if verdict.holds_if:
        data["proved_if"] = plain(verdict.holds_if)
    if verdict.certificate is not None:
        data["certificate"] = certificate_data(verdict.certificate)
    return data
