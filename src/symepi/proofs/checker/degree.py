"""Exactly one endemic equilibrium, because each has index 1 and the indices add up to 1."""

from dataclasses import dataclass

from symepi.algebra.matrices import determinant
from symepi.algebra.ratio import product
from symepi.analysis.linearisation import Linearisation
from symepi.model import R0, star
from symepi.proofs.checker.hurwitz import equilibrium_region
from symepi.proofs.checker.invariance import Bounds, NeverGrows, require_bounded
from symepi.proofs.checker.judge import need
from symepi.proofs.checker.lemmas import denominators_stay_positive, require_invasion
from symepi.proofs.checker.setting import Proof, Setting
from symepi.prose import Paragraph, named, rel, say, show

_LONGEST_SHOWN = 12


def persistence(setting: Setting, bounds: Bounds) -> Paragraph:
    """If R0 > 1, one compact set of positive states attracts every positive solution."""
    require_bounded(setting, bounds)
    fixed = [each.form for each in setting.conserved]
    for bound, level in zip(bounds.bounds, bounds.levels(setting), strict=True):
        need(
            level is not None or (isinstance(bound, NeverGrows) and bound.form in fixed), "a bound depends on the start"
        )
    require_invasion(setting, setting.conserved, repelling=True)
    return say(
        "{}Every solution without infection tends to {}, any infection makes all compartments positive, and for {} a "
        "small one grows. So infection persists uniformly (Thieme, 1993): a compact set of positive states attracts "
        "every positive solution.",
        denominators_stay_positive(setting),
        named("E^0"),
        rel(R0, ">", 1),
    )


@dataclass(frozen=True)
class ByIndex:
    bounds: Bounds
    linear: Linearisation

    def prove(self, setting: Setting) -> Proof:
        persists, region = persistence(setting, self.bounds), equilibrium_region(setting, self.linear, False)
        parts = [determinant(block.entries) * (-1) ** len(block.states) for block in self.linear.blocks]
        for part in parts:
            setting.require(part, region, "the determinant has one sign at every endemic equilibrium")
        index = (
            "So each has index 1. The positive states form a convex set, in which the indices of the equilibria of "
            "such an attractor add up to 1. Hence there is exactly one."
        )
        whole, opening = product(parts), "{} At an endemic equilibrium the determinant of {} is"
        if whole.size > _LONGEST_SHOWN:
            return Proof((say(opening + " positive, as the certificate shows. " + index, persists, -named("J^*")),))
        value = setting.write(whole).xreplace({x: star(x) for x in setting.states})
        text = "which the equilibrium equations make positive. " + index
        return Proof((say(opening, persists, -named("J^*")), show(rel(value), end=","), say(text)))
