"""Positivity and boundedness."""

from dataclasses import dataclass

import sympy

from symepi.algebra.ratio import ZERO, Ratio, ratio, total
from symepi.algebra.region import Fact
from symepi.analysis.populations import derivative
from symepi.proofs.checker.judge import need
from symepi.proofs.checker.lemmas import denominators, require_lipschitz
from symepi.proofs.checker.setting import Proof, Setting
from symepi.prose import Block, Rate, Relation, Sum, prime, rel, say, show


@dataclass(frozen=True)
class Faces:
    """On each face of the orthant the flow does not point outwards."""

    def prove(self, setting: Setting) -> Proof:
        require_lipschitz(setting)
        shown = []
        for x in setting.states:
            need(setting.rates[x].denominator.at({x: 0}), f"the equation of {x} is undefined at {x} = 0")
            inflow = setting.rates[x].at({x: 0})
            setting.require(inflow, setting.orthant(), f"{x} cannot fall below 0", strict=False)
            terms = (ratio(term).at({x: 0}) for term in setting.system.terms[x])
            shown.append(rel(prime(x), "=", Sum(tuple(setting.write(term) for term in terms if term))))
        where = " where its denominators are not 0" if denominators(setting) else ""
        return Proof(
            (
                say("Where a compartment is 0 and the others are non-negative, its derivative is"),
                show(*shown),
                say(
                    "None of these is negative, and the right-hand side is locally Lipschitz{}, so no solution leaves "
                    "the orthant. For the same reason a positive compartment stays positive.",
                    where,
                ),
            )
        )


@dataclass(frozen=True)
class Decay:
    """form' <= supply + the sum of `feeds` times earlier forms - the sum of `rates` times its own terms."""

    form: Ratio
    supply: Ratio
    rates: tuple[Ratio, ...]  # one for each member, in the model's order
    feeds: tuple[Ratio, ...] = ()


@dataclass(frozen=True)
class Barrier:
    """form' < 0 wherever form > level."""

    form: Ratio
    level: Ratio


@dataclass(frozen=True)
class NeverGrows:
    form: Ratio


Bound = Decay | Barrier | NeverGrows


def require_barrier(setting: Setting, bound: Barrier, facts: tuple[Fact, ...] = ()) -> None:
    need(not bound.level.has(setting.states), "a level depends on the state")
    fall, facts = -derivative(bound.form, setting.rates), (Fact(bound.form - bound.level), *facts)
    if not setting.holds(fall, setting.orthant(()).where(*facts)):
        # Above a positive level, at least one member is positive.
        setting.require(bound.level, setting.parameters, "a level is positive")
        for x in (x for x in setting.states if bound.form.has([x])):
            setting.require(fall, setting.orthant([x]).where(*facts), "a compartment falls when it is large")


@dataclass(frozen=True)
class Bounds:
    """Weighted totals, each bounded once the earlier ones are, that cover every compartment."""

    bounds: tuple[Bound, ...]

    def levels(self, setting: Setting) -> list[Ratio | None]:
        """Check the bounds, and return the level of each. None stands for the initial value."""
        levels: list[Ratio | None] = []
        for bound in self.bounds:
            members = [x for x in setting.states if bound.form.has([x])]
            terms = [bound.form.diff(x) * x for x in members]
            need(
                total(terms) == bound.form
                and not any((t / x).has(setting.states) for t, x in zip(terms, members, strict=True)),
                "a total is not linear",
            )
            for term in terms:
                setting.require(term, setting.orthant(), "the weights of a total are positive")
            change = derivative(bound.form, setting.rates)
            if isinstance(bound, NeverGrows):
                setting.require(-change, setting.orthant(), "the total never grows", strict=False)
                levels.append(None)
            elif isinstance(bound, Barrier):
                require_barrier(setting, bound)
                levels.append(bound.level)
            else:
                levels.append(self._decay_level(setting, bound, terms, change, levels))
        need(all(any(b.form.has([x]) for b in self.bounds) for x in setting.states), "a compartment has no bound")
        return levels

    def _decay_level(
        self, setting: Setting, bound: Decay, terms: list[Ratio], change: Ratio, levels: list[Ratio | None]
    ) -> Ratio | None:
        need(len(bound.feeds) <= len(levels) and len(bound.rates) == len(terms), "a bound uses a later one")
        for constant in (bound.supply, *bound.feeds, *bound.rates):
            need(not constant.has(setting.states), "a bound depends on the state")
            setting.require(constant, setting.parameters, "a bound's constants are positive", constant in bound.rates)
        gains = bound.supply + total(c * earlier.form for c, earlier in zip(bound.feeds, self.bounds, strict=False))
        losses = total(rate * term for rate, term in zip(bound.rates, terms, strict=True))
        setting.require(gains - losses - change, setting.orthant(), "a total decays when it is large", strict=False)
        used = [(c, level) for c, level in zip(bound.feeds, levels, strict=False) if c]
        if any(level is None for _, level in used):
            return None
        return (bound.supply + total(c * (level or ZERO) for c, level in used)) / _slowest(bound)

    def prove(self, setting: Setting) -> Proof:
        Faces().prove(setting)
        levels, write = self.levels(setting), setting.write
        facts, region = [], []
        for bound, level in zip(self.bounds, levels, strict=True):
            form = bound.form.expanded() if not bound.form.denominator.variables else _weighted(setting, bound.form)
            if isinstance(bound, Decay):
                feeds = (write(c) * _weighted(setting, b.form) for c, b in zip(bound.feeds, self.bounds, strict=False))
                right = (write(bound.supply), *feeds, sympy.Mul(-1, write(_slowest(bound)), form))
                facts.append(say("{}", rel(Rate(form), "<=", Sum(tuple(term for term in right if term != 0)))))
            elif isinstance(bound, Barrier):
                facts.append(say("{} wherever {}", rel(Rate(form), "<", 0), rel(form, ">", write(bound.level))))
            else:
                facts.append(say("{}", rel(Rate(form), "<=" if derivative(bound.form, setting.rates) else "=", 0)))
            region.append(rel(form, "<=", write(level)) if level is not None else None)
        steps: list[Block] = [say("On the orthant {}. {}", facts, _conclusion(levels))]
        return Proof(tuple(steps), addendum=_region(self, region))


def require_bounded(setting: Setting, bounds: Bounds) -> None:
    need(isinstance(bounds, Bounds), "solutions may be unbounded")
    bounds.prove(setting)


def _slowest(bound: Decay) -> Ratio:
    return ratio(sympy.Min(*(rate.factored() for rate in bound.rates)))


def _weighted(setting: Setting, form: Ratio) -> sympy.Expr:
    return sympy.Add(*(setting.write(form.diff(x)) * x for x in setting.states))


def _conclusion(levels: list[Ratio | None]) -> str:
    if all(level is None for level in levels) and len(levels) == 1:
        return "So this total never exceeds its initial value, and it bounds every compartment."
    subject = "each of these quantities in turn" if levels[1:] else "this total"
    return f"By comparison, {subject} is bounded, never crosses its stated bound from below, and in the limit obeys it."


def _region(bounds: Bounds, parts: list[Relation | None]) -> tuple[Block, ...]:
    fixed = [part for part in parts if part is not None]
    free = [b.form.expanded() for b, part in zip(bounds.bounds, parts, strict=True) if isinstance(b, NeverGrows)]
    blocks: list[Block] = []
    if fixed:
        blocks += [say("The part of the orthant where"), show(*fixed, end=""), say("is invariant and attracts them.")]
    if free:
        blocks.append(say("The part of the orthant where {} is at most any given constant is invariant.", free))
    return tuple(blocks)
