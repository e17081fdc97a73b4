"""Look for a point at which a claim fails. Interval arithmetic confirms it."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
import sympy

from symepi.algebra.ratio import Ratio
from symepi.algebra.region import Region, RejectedError
from symepi.analysis.equilibria import equilibrium_boxes
from symepi.errors import ComputationError
from symepi.model import R0, Claim, dfe, star
from symepi.proofs.checker.claimed_lyapunov import centre_of, invariant_region
from symepi.proofs.checker.examples import Point
from symepi.proofs.checker.invariance import Bounds
from symepi.proofs.checker.quantities import along_solutions, expressions, is_above, meaning, region_of, sides, slope
from symepi.proofs.checker.setting import Setting
from symepi.proofs.search.counterexamples import ABOVE, BELOW
from symepi.proofs.search.sampling import Score, both, hunt, margin, positive
from symepi.prose import Paragraph, rel, say

Finding = tuple[Point, Paragraph]
_ROUNDS = range(3)


def points(setting: Setting, claim: Claim | None, region: Region, score: Score, side: int = 0) -> Iterator[Point]:
    """Yield points of the region at which the claim is defined. If `side` is not 0, R0 - 1 has that sign."""
    score = both(score, ABOVE if side > 0 else BELOW) if side else score
    for sample in hunt(setting, region, score, _ROUNDS):
        with suppress(RejectedError, ComputationError, ZeroDivisionError, KeyError):
            point = Point(setting, sample)
            point.require_inside(region)
            defined = all(point.of(each).is_finite() for each in (expressions(setting, claim) if claim else ()))
            if defined and (not side or point.side() == side):
                yield point


def witness(setting: Setting, region: Region, claim: Claim | None = None) -> Point | None:
    """Return any point of a region. Of an empty one, everything could be proved."""
    return next(points(setting, claim, region, margin(sympy.S.One, sympy.S.Zero)), None)


def _either_way(true: Ratio, claimed: Ratio) -> Score:
    score = margin(true, claimed) if true else positive(claimed)
    return lambda values: np.abs(score(values))


def different(setting: Setting, claim: Claim) -> Finding | None:
    pairs = sides(setting, claim)
    for i, (true, claimed) in enumerate(pairs):
        side = int(is_above(setting, claim))
        for point in (
            points(setting, claim, region_of(setting, claim), _either_way(true, claimed), side)
            if true != claimed
            else ()
        ):
            gap = point.of(true) - point.of(claimed)
            if (gap > 0 or gap < 0) and not (claim.form == "endemic" and _fits_another(point, pairs)):
                return point, _mismatch(claim, i, float(point.of(true)), float(point.of(claimed)))
    return None


def _fits_another(point: Point, pairs: list[tuple[Ratio, Ratio]]) -> bool:
    """A formula may be meant for one of several endemic equilibria."""
    for box in equilibrium_boxes(point.setting.found, point.constants)[0]:
        if all(value > 0 for value in box.values()):
            there = {star(x): value for x, value in box.items()}
            if all(point.of(true - claimed, there).contains(0) for true, claimed in pairs):
                return True
    return False


def _mismatch(claim: Claim, index: int, true: float, claimed: float) -> Paragraph:
    if claim.form == "endemic_polynomial":
        return say("the expression is {}, not 0", claimed)
    if claim.form == "derivative":
        return say("the derivative is {}, but the formula gives {}", true, claimed)
    name = R0 if claim.form == "R0" else (star if claim.form == "endemic" else dfe)(claim.values[index][0])
    return say("{}, but the formula gives {}", rel(name, "=", true), claimed)


def other_threshold(setting: Setting, claim: Claim) -> Finding | None:
    value, one = meaning(setting, claim.subject), sympy.S.One
    for side, score in ((-1, margin(value, one)), (1, margin(one, value))):
        for point in points(setting, claim, setting.parameters, score, side):
            if (point.of(value) - 1) * side < 0:
                r0 = rel(R0, "=", point.example([]).r0 or 0.0)
                return point, say("{}, but the formula gives {}, on the other side of 1", r0, float(point.of(value)))
    return None


def _negative(
    setting: Setting, claim: Claim, value: Ratio, region: Region, side: int, words: Callable[[float], Paragraph]
) -> Finding | None:
    found = (point for point in points(setting, claim, region, positive(-value), side) if point.of(value) < 0)
    return next(((point, words(float(point.of(value)))) for point in found), None)


def wrong_slope(setting: Setting, claim: Claim) -> Finding | None:
    sign = 1 if claim.form == "increasing" else -1
    return _negative(
        setting,
        claim,
        slope(setting, claim) * sign,
        region_of(setting, claim),
        int(is_above(setting, claim)),
        lambda value: say("the derivative by {} is {}", claim.parameter, value * sign),
    )


def no_lyapunov_function(setting: Setting, claim: Claim, bounds: Bounds) -> Finding | None:
    value, region = meaning(setting, claim.subject), invariant_region(setting, claim, bounds)
    side = 1 if claim.name == "endemic" else -1
    caps = [
        rel(b.form.factored(), "<=", level.factored())
        for b, level in zip(bounds.bounds, bounds.levels(setting), strict=True)
        if level is not None
    ]
    inside = say("the state lies in the invariant region{}, and the function", say(" {}", caps) if caps else "")

    def grows(rate: float) -> Paragraph:
        return say("{} grows at the rate {}", inside, -rate)

    def is_lower(height: float) -> Paragraph:
        return say("{} is {} below its value at the equilibrium", inside, -height)

    return _negative(setting, claim, -along_solutions(setting, value), region, side, grows) or _negative(
        setting, claim, value - value.at(centre_of(setting, claim)), region, side, is_lower
    )
