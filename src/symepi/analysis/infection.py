"""Which compartments are infected, and which terms are new infections."""

from collections import deque
from collections.abc import Collection, Iterator

import sympy
from sympy import Expr, Symbol

from symepi.algebra.ratio import Ratio, ratio
from symepi.analysis.populations import by_shape, multiplied_out, summands_of
from symepi.analysis.system import System
from symepi.errors import ComputationError, InputError

_MOST_SETS = 20_000
_ASK = "List the infected compartments under 'infected'."

Group = frozenset[Symbol]


def vanishes(term: Ratio, states: Collection[Symbol]) -> bool:
    """Tell whether a term is zero whenever these compartments are empty."""
    try:
        return not term.numerator.at(dict.fromkeys(states, 0))
    except ZeroDivisionError:
        return False


def _is_complement(expression: Expr, system: System) -> bool:
    """Tell whether a sum reads as 1 - x or N - I - R."""
    if not expression.is_Add:
        return False
    moving = [term for term in expression.args if term.free_symbols & set(system.states)]
    fixed = [term for term in expression.args if term not in moving]
    signs_fit = all(t.could_extract_minus_sign() for t in moving) and not any(
        t.could_extract_minus_sign() for t in fixed
    )
    return bool(moving and fixed) and signs_fit


def _opened(term: Expr, system: System) -> Iterator[Expr]:
    """Open the brackets that mix gains and losses, as in I*(beta*S - gamma), and no others."""
    factors = sympy.Mul.make_args(term)
    for factor in factors:
        if factor.is_Add and any(t.could_extract_minus_sign() for t in factor.args):
            if _is_complement(factor, system) and not term.as_coeff_Mul()[0].is_negative and len(factors) > 1:
                continue
            for part in factor.args:
                yield from _opened(sympy.Mul(part, *(f for f in factors if f is not factor)), system)
            return
    yield term


def gains(system: System, state: Symbol) -> list[Expr]:
    terms = (part for term in system.terms[state] for part in _opened(term, system))
    return [term for term in terms if not term.as_coeff_Mul()[0].is_negative]


def _minimal_siphons(system: System, empty: Group = frozenset()) -> list[Group]:
    """Return the smallest sets of compartments that stay empty once they, and those of `empty`, are empty."""
    rates = {x: rate.numerator for x, rate in system.rates.items()}
    found: list[frozenset[Symbol]] = []
    queue = deque(empty | {x} for x in system.states if x not in empty)
    seen = set(queue)
    while queue:
        group = queue.popleft()
        if any(siphon <= group for siphon in found):
            continue
        if len(seen) > _MOST_SETS:
            raise ComputationError(f"there are too many ways to read the model. {_ASK}")
        needs = next(filter(None, (_inflow(rates[x], group, system) for x in system.states if x in group)), None)
        if needs is None:
            found.append(group)
            continue
        larger = [group | {x} for x in needs[0] if group | {x} not in seen]
        seen.update(larger)
        queue.extend(larger)
    return [group - empty for group in found if not _is_population(system, group)]


def _inflow(rate: Ratio, empty: frozenset[Symbol], system: System) -> tuple[list[Symbol]] | None:
    """Return compartments of which one more must be empty for the rate to vanish, or None if it does already."""
    try:
        rest = rate.at(dict.fromkeys(empty, 0))
    except ZeroDivisionError:
        rest = rate
    if not rest:
        return None
    present = [x for x in system.states if x not in empty and rest.has([x])]
    if rest.hides(present):
        return (present,)
    shortest = min(rest.terms(present), key=lambda powers: sum(map(bool, powers)))
    return ([x for x, k in zip(present, shortest, strict=True) if k],)


def infected_compartments(system: System) -> tuple[Symbol, ...]:
    states, model = system.states, system.model
    if model.infected:
        for x in model.infected:
            if not vanishes(system.rates[x], model.infected):
                fix = "List every compartment from which infection can return."
                raise InputError(f"{x} does not stay at 0 when the compartments under 'infected' are 0", fix=fix)
        return tuple(x for x in states if x in model.infected)

    infected = _first_infections(system)
    # An infection that another one seeds, by mutation or by travel, stays absent only when that one does.
    while _has_contact(system, infected) and (
        more := [s for s in _minimal_siphons(system, infected) if _uptake(system, s, infected) == "exact"]
    ):
        infected = infected.union(*more)
    return tuple(x for x in states if x in infected)


def _has_contact(system: System, empty: Group) -> bool:
    """Tell whether any inflow that is left needs two compartments."""
    others = [x for x in system.states if x not in empty]
    inflows = (term for x in others for term in gains(system, x))
    return any(len(term.free_symbols.intersection(others)) > 1 and not vanishes(ratio(term), empty) for term in inflows)


def _first_infections(system: System) -> Group:
    states = system.states
    inflows = {x: [ratio(term) for term in gains(system, x)] for x in states}
    siphons = [s for s in _minimal_siphons(system) if any(inflows[x] for x in s)]

    def needs(group: Group, others: Group) -> bool:
        """Tell whether some way into the group closes when the others are empty."""
        return any(inflows[x] and all(vanishes(term, others - group) for term in inflows[x]) for x in group)

    # An infection feeds on something outside itself; a logistic host does not, and a predator feeds on the infection.
    fed = [s for s in siphons if any(vanishes(term, set(states) - s) for x in s for term in inflows[x])]
    if len(fed) == 1:
        return fed[0]
    hosts = [s for s in siphons if s not in fed and any(needs(other, s) for other in fed)]
    # Infection moves people from one compartment to another, where birth and predation do not.
    exact = [s for s in fed if _uptake(system, s) == "exact"]
    thinned = [s for s in fed if _uptake(system, s) == "thinned" and not any(s & e or needs(e, s) for e in exact)]
    breeding = [s for s in fed if any(not t.has(set(states) - {x}) for x in s for t in inflows[x])]
    likely = exact + [s for s in (thinned * (not hosts) if exact else fed) if s not in breeding] or fed
    chosen = [s for s in likely if not any(needs(s, other) for other in likely)]
    chosen = chosen or exact or [s for s in siphons if s not in hosts]
    if len(chosen) > 1 and not exact and hosts:
        readings = " or ".join("[" + ", ".join(x.name for x in states if x in s) + "]" for s in chosen)
        raise ComputationError(f"the infected compartments could be {readings}. {_ASK}")
    if not chosen:
        raise ComputationError(f"no set of compartments acts as an infection, which stays absent once absent. {_ASK}")
    return frozenset().union(*chosen)


def _is_population(system: System, group: frozenset[Symbol]) -> bool:
    """Tell whether a denominator such as N is 0 without the group, as with births mu*N."""
    return any(vanishes(rate.denominator, group) for rate in system.rates.values())


def _uptake(system: System, group: Group, empty: Group = frozenset()) -> str | None:
    """Tell whether the group gains what a compartment outside it loses: all of it ("exact"), or a share ("thinned")."""
    inside = [x for x in system.states if x in group]
    gained = [part for x in inside for term in gains(system, x) for part in multiplied_out(system, term)]
    lost = [part for x in system.states if x not in group for part in _losses(system, x)]
    shapes, found = by_shape(lost, system.states), None
    for shape, c in by_shape(gained, system.states).items():
        if shape in shapes and not vanishes(shape, empty):
            if all(part in lost for part in summands_of(c * shape)):
                return "exact"
            found = "thinned"
    return found


def _losses(system: System, state: Symbol) -> list[Ratio]:
    """Return what leaves a compartment, multiplied out."""
    terms = dict.fromkeys(part for term in system.terms[state] for part in (term, *_opened(term, system)))
    return [part for term in terms if term.as_coeff_Mul()[0].is_negative for part in multiplied_out(system, -term)]


def new_infections(system: System, infected: tuple[Symbol, ...]) -> dict[Symbol, tuple[Expr, ...]]:
    """Return, for each infected compartment, the inflows that need both an infected and a susceptible quantity."""
    model = system.model
    if model.new_infections:
        given = {x: model.expanded(value) for x, value in model.new_infections}
        for x, value in given.items():
            if x not in infected:
                fix = f"The infected compartments are {', '.join(map(str, infected))}; 'infected' changes that."
                raise InputError(f"'new_infections' names {x}, which is not infected", fix=fix)
            if not vanishes(ratio(value), infected):
                raise InputError(f"the new infections of {x} do not vanish when nobody is infected")
        return {x: sympy.Add.make_args(given[x]) if given.get(x, 0) != 0 else () for x in infected}

    others = [x for x in system.states if x not in infected]

    def moves_on(term: Expr, target: Symbol) -> bool:
        """Tell whether a term only takes from another infected compartment."""
        sources = [x for x in infected if x != target and term.has(x)]
        if not any(all(part in _losses(system, x) for part in multiplied_out(system, term)) for x in sources):
            return False
        taken = by_shape((part for x in others for part in _losses(system, x)), system.states)
        return taken.keys().isdisjoint(by_shape(multiplied_out(system, term), system.states))

    def is_new(term: Expr) -> bool:
        value = ratio(term)
        if not value.has(infected):
            return False
        complement = any(_is_complement(factor, system) for factor in sympy.Mul.make_args(term))
        # A compartment that only damps a rate, as in exp(-h*Z), is not a susceptible one.
        return complement or any(value.degree(x) or (value.has([x]) and vanishes(value, others)) for x in others)

    def has_been_multiplied_out(term: Expr, x: Symbol) -> bool:
        """Recognise the first half of beta*I - beta*I^2."""
        rest = system.short_rates[x] - term
        shapes = [(ratio(term) * y).content() for y in system.states]
        terms = (Ratio.from_terms(rest.variables, {k: -c}) for k, c in rest.terms(rest.variables).items() if c < 0)
        return any(each.content() in shapes for each in terms)

    found = {x: tuple(t for t in gains(system, x) if is_new(t) and not moves_on(t, x)) for x in infected}
    if not any(found.values()):
        found = {x: tuple(t for t in gains(system, x) if has_been_multiplied_out(t, x)) for x in infected}
    if not any(found.values()):
        raise ComputationError("no term reads as a new infection. Give them under 'new_infections'.")
    return found
