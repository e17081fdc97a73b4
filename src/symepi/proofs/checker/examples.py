"""Confirm a counterexample in exact or interval arithmetic: the only way to "refuted"."""

from dataclasses import dataclass, field
from typing import Any

import sympy
from sympy import Expr, Integer, Symbol

from symepi.algebra.evaluation import enclose
from symepi.algebra.intervals import Box, Interval, hurwitz_verdict
from symepi.algebra.matrices import leading_minors
from symepi.algebra.ratio import Ratio
from symepi.algebra.region import Region, RejectedError
from symepi.analysis.equilibria import certified, classified, equilibrium_boxes, jacobian_at, r0_at
from symepi.analysis.next_generation import below_one
from symepi.errors import ComputationError
from symepi.model import R0, dfe, star
from symepi.proofs.checker.judge import need
from symepi.proofs.checker.setting import Setting
from symepi.proofs.verdict import Counterexample
from symepi.prose import Block, Code, Paragraph, equal, prime, rel, say, show
from symepi.spec.printing import expression_text


@dataclass(frozen=True)
class Sample:
    """Exact values of the parameters, the totals and perhaps the state; and roughly where an equilibrium lies."""

    values: dict[Symbol, Expr]
    guess: dict[Symbol, float] = field(default_factory=dict)


class Point:
    """A sample that the ranges and assumptions allow, with intervals for all that is derived from it."""

    def __init__(self, setting: Setting, sample: Sample) -> None:
        self.setting, self.values = setting, sample.values
        need(all(value.is_Rational for value in sample.values.values()), "a value is not exact")
        self.constants = {s: v for s, v in sample.values.items() if s not in setting.states}
        self.known: dict[Symbol, Any] = dict(sample.values)
        self.known |= {s: self.of(meaning) for s, meaning in setting.system.abbreviations.meanings.items()}
        self.box: Box | None = None
        if found := setting.reproduction:
            self.known |= {root.symbol: self.of(found.plain(root.symbol)) for root in found.free.roots}
            self.known |= {dfe(x): self.of(value) for x, value in found.free.state.items()}
            if found.formula is not None:
                self.known[R0] = self.of(found.formula)
        self.require_inside(setting.parameters)
        if sample.guess:
            self.box = certified(setting.found, self.constants, sample.guess)
            if self.box is None or not all(value > 0 for value in self.box.values()):
                raise RejectedError("there is no positive equilibrium near the guess")
            self.known |= {star(x): value for x, value in self.box.items()}

    def of(self, value: Ratio | Expr, changes: Box | None = None) -> Interval:
        return enclose(value.expanded() if isinstance(value, Ratio) else value, self.known | (changes or {}))

    def require_inside(self, region: Region) -> None:
        need(all(self.of(symbol) > 0 for symbol in region.positive), "a value is not positive")
        need(all(self.of(symbol) >= 0 for symbol in region.nonnegative), "a value is negative")
        for fact in region.facts:
            value = self.of(fact.value)
            inside = {">": value > 0, ">=": value >= 0, "=": value.contains(0)}[fact.relation]
            need(inside, "the values break a range or an assumption")

    def side(self) -> int:
        """Return the sign of R0 - 1, or 0 if R0 has no meaning here or is too near 1."""
        found = self.setting.found
        F, V = found.generation.F, found.generation.V
        signs = [
            *(entry for row in F for entry in row),
            *(-e for i, row in enumerate(V) for j, e in enumerate(row) if i != j),
        ]
        meaningful = all(self.of(each) >= 0 for each in signs) and all(self.of(each) > 0 for each in leading_minors(V))
        if not meaningful or not all(self.known[dfe(x)] >= 0 for x in self.setting.states):
            return 0
        margins = [self.of(each) for each in below_one(found.generation.K)]
        return 1 if any(margin < 0 for margin in margins) else -1 if all(margin > 0 for margin in margins) else 0

    def example(self, states: list[dict[str, float]]) -> Counterexample:
        model, found = self.setting.system.model, self.setting.reproduction
        settings = {s: self.values[s] for s in model.parameter_symbols}
        for each in found.free.totals if found else ():
            if each.symbol:  # a total is set through the initial values
                members = [x for x in model.states if each.form.has([x])]
                whole = self.values[each.symbol] / each.form.diff(members[0]).expanded()
                settings |= dict.fromkeys(members, Integer(0)) | {members[0]: whole}
        command = " ".join(f"--set {s}={expression_text(value)}" for s, value in settings.items())
        return Counterexample(self.constants, r0_at(found, self.constants) if found else None, tuple(states), command)

    def introduced(self) -> Paragraph:
        return say("{}", equal(self.values.items()))


def floats(box: Box) -> dict[str, float]:
    return {x.name: float(value) for x, value in box.items()}


def confirm(setting: Setting, theorem: str, sample: Sample) -> tuple[Counterexample, tuple[Block, ...]]:
    """Return the counterexample and its text, or raise `RejectedError`."""
    try:
        point = Point(setting, sample)
        states, finding = _BREAKS[theorem](setting, point)
    except (ComputationError, ZeroDivisionError, KeyError) as error:
        raise RejectedError("the sample could not be evaluated") from error
    example = point.example(states)
    r0 = say(" Then {}, and", rel(R0, "=", example.r0)) if theorem != "positivity" and example.r0 else " Then"
    shown = [show(*equal((star(Symbol(name)), value) for name, value in state.items())) for state in states]
    opening = say("Take {}.{} {}", point.introduced(), r0, finding)
    closing = say("This was confirmed in interval arithmetic. To reproduce it, use")
    return example, (opening, *(shown if theorem != "positivity" else ()), closing, Code(example.command))


def _leaves(setting: Setting, point: Point) -> tuple[list[dict[str, float]], Paragraph]:
    point.require_inside(setting.orthant(()))
    slopes = {x: point.of(rate) for x, rate in zip(setting.states, setting.system.model.rates, strict=True)}
    x = next((x for x in setting.states if point.values[x] == 0 and slopes[x] < 0), None)
    if x is None:
        raise RejectedError("the flow does not point outwards")
    state = {y.name: float(point.values[y]) for y in setting.states}
    sums = [each for term in setting.system.model.rates for each in term.atoms(sympy.Add)]
    shares = sorted((each for each in sums if any(term == 1 for term in each.args) and point.of(each) < 0), key=str)
    hint = say(" Here {}, which the model may not intend.", rel(shares[0], "<", 0)) if shares else ""
    return [state], say("{}, so {} turns negative.{}", rel(prime(x), "=", float(slopes[x])), x, hint)


def _below(setting: Setting, point: Point) -> tuple[list[dict[str, float]], Paragraph]:
    need(point.box and point.side() < 0, "R0 is not below 1")
    return [floats(point.box or {})], say("yet there is the endemic equilibrium")


def _unstable(setting: Setting, point: Point) -> tuple[list[dict[str, float]], Paragraph]:
    need(point.side() > 0, "R0 is not above 1")
    found = setting.found
    boxes = [point.box] if point.box else equilibrium_boxes(found, point.constants)[0]
    endemic = (box for box in boxes if all(box[x] > 0 for x in found.infected))
    box = next((box for box in endemic if hurwitz_verdict(jacobian_at(found, point.constants, box)) > 0), None)
    if box is None:
        raise RejectedError("no endemic equilibrium is unstable")
    leading = classified(setting.found, point.constants, box).eigenvalues[0]
    return [floats(box)], say("the Jacobian has the eigenvalue {} at the endemic equilibrium", leading)


def _not_unique(setting: Setting, point: Point) -> tuple[list[dict[str, float]], Paragraph]:
    need(point.side() > 0, "R0 is not above 1")
    exact = not any(not v.is_Symbol for rate in setting.rates.values() for v in rate.at(point.constants).variables)
    need(exact, "the equilibria cannot be counted exactly")
    boxes, notes = equilibrium_boxes(setting.found, point.constants)
    endemic = [floats(box) for box in boxes if all(box[x] > 0 for x in setting.found.infected)]
    need(len(endemic) > 1 or not (endemic or notes), "there may be exactly one")
    if not endemic:
        return [], say("no equilibrium has all of {} positive.", list(setting.found.infected))
    return endemic, say("there are {} endemic equilibria:", str(len(endemic)))


_BREAKS = {
    "positivity": _leaves,
    "no-endemic-below": _below,
    "unique-endemic-above": _not_unique,
    "endemic-stable": _unstable,
}
