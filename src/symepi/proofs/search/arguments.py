"""For each theorem, the arguments worth trying, simplest first."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product
from typing import Any

from sympy import Symbol

from symepi.algebra.charts import possible_moves
from symepi.algebra.matrices import inverse, multiply
from symepi.algebra.ratio import ONE, Ratio, ratio, total
from symepi.algebra.ratio import product as product_of
from symepi.algebra.region import Move, Region, RejectedError
from symepi.analysis.endemic import reductions_of
from symepi.analysis.linearisation import at_endemic_state
from symepi.analysis.populations import common_denominator, populations
from symepi.proofs.checker.counts import Elimination, MonotoneFixedPoint, NoPositiveRoot, OnePositiveRoot
from symepi.proofs.checker.degree import ByIndex
from symepi.proofs.checker.extinction import Ceiling, Comparison, LinearLyapunov, capped_forms
from symepi.proofs.checker.hurwitz import RouthHurwitz, equilibrium_region
from symepi.proofs.checker.invariance import Faces
from symepi.proofs.checker.lyapunov import Lyapunov, View
from symepi.proofs.checker.planar import Dulac
from symepi.proofs.checker.setting import Setting
from symepi.proofs.checker.threshold import Linearised
from symepi.proofs.search.bounds import find_bounds
from symepi.proofs.search.lyapunov import candidates, causes, views_of

Known = dict[str, Any]  # the arguments that have proved earlier theorems


def _eliminations(setting: Setting) -> Iterator[Elimination]:
    if not setting.system.is_rational:
        raise RejectedError("the equilibrium equations are not rational")
    reduction, force = next(reductions_of(setting.found), (None, None))
    if reduction is None:
        raise RejectedError("the equilibrium equations could not be reduced to one polynomial")
    short = any(
        v.has(setting.system.abbreviations.meanings) for v in (reduction.polynomial, *reduction.values.values())
    )
    yield Elimination(reduction.variable, reduction.order, force, expanded=not short)


def _unique(setting: Setting, known: Known) -> Iterator[Any]:
    with suppress(RejectedError):
        yield from map(OnePositiveRoot, _eliminations(setting))
    yield MonotoneFixedPoint()
    yield ByIndex(_needed(known, "boundedness"), at_endemic_state(setting.found))


def _monomial_moves(region: Region, states: tuple[Symbol, ...]) -> tuple[Move, ...]:
    """Use each equation between two products to eliminate a compartment, which adds no term."""
    moves: list[Move] = []
    while True:
        options = [
            (-states.index(move.variable) if move.variable in states else 1, move)
            for i in region.open_facts()
            if region.facts[i].relation == "=" and region.polynomial(i).size == 2
            for move, _, lossless in possible_moves(region, i)
            if lossless and move.variable in states
        ]
        if not options:
            return tuple(moves)
        moves.append(max(options, key=lambda option: option[0])[1])
        region = region.after(moves[-1])


def _stable(setting: Setting, known: Known) -> Iterator[RouthHurwitz]:
    linear = at_endemic_state(setting.found)
    used = {v for block in linear.blocks for row in block.entries for entry in row for v in entry.variables}
    largest = max(len(block.states) for block in linear.blocks)
    moves = _monomial_moves(equilibrium_region(setting, linear, False), tuple(x for x in setting.states if x in used))
    # Substitutions shrink a large minor, but make a small one harder to read.
    if largest <= 3 and moves:
        yield RouthHurwitz(linear)
    for above in (False, True)[: 1 + bool(setting.found.power)]:
        yield RouthHurwitz(linear, moves if largest > 2 else (), above)


def _ceilings(setting: Setting) -> Iterator[tuple[Comparison | Ceiling, ...]]:
    """Yield, for each population, a way to cap the compartments that can be infected."""
    found, state = setting.found, setting.disease_free
    exposed = {x for x in setting.states if state[x] and any(setting.rates[y].has([x]) for y in found.infected)}
    exposed = {
        x for x in exposed if any(ratio(t).numerator.has([x]) for y in found.infected for t in setting.system.terms[y])
    }
    while (
        more := {
            y
            for x in exposed
            for y in setting.states
            if state[y] and setting.rates[x].at(dict.fromkeys(found.infected, 0)).has([y])
        }
        - exposed
    ):
        exposed |= more
    options = []
    for group in populations(setting.system):
        own, valid = tuple(x for x in group if x in exposed), []
        singles = tuple(Ceiling(ratio(x)) for x in own)
        for choice in (
            (singles[:1] * (len(own) == 1), (Comparison(own),), singles, (Ceiling(total(group)),)) if own else ()
        ):
            with suppress(RejectedError):
                capped: list = []
                for ceiling in choice:
                    capped += capped_forms(setting, ceiling, capped)
                valid += [choice] if choice else []
        options.append(valid or [()])
    yield ()
    for choices in product(*options):
        if any(choices):
            yield tuple(ceiling for choice in choices for ceiling in choice)


def _extinction(setting: Setting, known: Known) -> Iterator[LinearLyapunov]:
    bounds, generation = _needed(known, "boundedness"), setting.found.generation
    weights = [(), (ONE,) * len(setting.found.infected)]
    if generation.routes:
        row = multiply(generation.F, inverse(generation.V))[generation.receiving[0]]
        weights.insert(0, tuple(w / row[generation.receiving[0]] for w in row))
    for ceilings in _ceilings(setting):
        yield from (LinearLyapunov(bounds, ceilings, each) for each in dict.fromkeys(weights))


def _planar(setting: Setting) -> Iterator[tuple[View, tuple[Symbol, Symbol], Ratio]]:
    for view in views_of(setting):
        rates = view.rates(setting)
        if len(core := causes(rates, setting.found.infected)) == 2:
            x, y = core
            infected = product_of(each for each in core if each in setting.found.infected)
            below = common_denominator(rates[each] for each in core)
            for multiplier in dict.fromkeys(
                top / bottom for top in (ONE, below) for bottom in (infected, ratio(x * y), ONE)
            ):
                yield view, (x, y), multiplier


def _attraction(setting: Setting, known: Known) -> Iterator[Lyapunov | Dulac]:
    bounds, existence = _needed(known, "boundedness"), _needed(known, "unique-endemic-above")
    yield from (Lyapunov(bounds, existence, *candidate) for candidate in candidates(setting))
    if stability := known.get("endemic-stable"):
        yield from (Dulac(bounds, existence, stability, *candidate) for candidate in _planar(setting))
    raise RejectedError("no Volterra, quadratic or mixed Lyapunov function was found")


def _needed(known: Known, theorem: str) -> Any:
    if theorem not in known:
        raise RejectedError(f"its proof needs the theorem {theorem}, which is not proved")
    return known[theorem]


ARGUMENTS: dict[str, Callable[[Setting, Known], Iterator[Any]]] = {
    "positivity": lambda *_: iter([Faces()]),
    "boundedness": lambda setting, _: iter([find_bounds(setting)]),
    "threshold": lambda *_: iter([Linearised()]),
    "no-endemic-below": lambda setting, _: map(NoPositiveRoot, _eliminations(setting)),
    "unique-endemic-above": _unique,
    "endemic-stable": _stable,
    "disease-free-global": _extinction,
    "endemic-global": _attraction,
}
