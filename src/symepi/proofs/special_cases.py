"""Simpler models in which a theorem that fails in general may hold: no disease deaths, or no way back."""

from collections.abc import Iterator
from dataclasses import replace

import sympy
from sympy import Symbol

from symepi.algebra.ratio import total
from symepi.analysis.abbreviations import Abbreviations
from symepi.analysis.populations import derivative, populations, summands
from symepi.analysis.reproduction import Reproduction
from symepi.analysis.system import System


def _switches(found: Reproduction) -> Iterator[tuple[Symbol, ...]]:
    system, state = found.system, found.free.state
    model = system.model
    fixed = set().union(
        *(a.margin.free_symbols for a in model.assumptions), *(v.free_symbols for _, v in model.disease_free)
    )
    allowed = [p.symbol for p in model.parameters if p.low == 0 and p.symbol not in fixed]
    change = total(derivative(total(group), system.rates) for group in populations(system) if len(group) > 1)
    healthy = (
        change.at(dict.fromkeys(found.infected, 0))
        if change.denominator.at(dict.fromkeys(found.infected, 0))
        else change
    )
    yield tuple(p for p in allowed if change.has([p]) and not healthy.has([p]))
    # Waning and reinfection: flows out of a compartment that only infection fills, back to where infection starts.
    targets = [x for x in model.states if state[x] or x in found.infected]
    recovered = [x for x in model.states if x not in targets]
    back = [t for x in targets for t in summands(system, x) if t.signs() == {1} and t.numerator.has(recovered)]
    yield tuple(p for p in allowed if any(t.numerator.has([p]) for t in back))
    relapse = [
        t for x in found.infected for t in summands(system, x) if sum(t.numerator.has([y]) for y in found.infected) > 1
    ]
    yield tuple(
        p for p in allowed if any(t.has([p]) for t in relapse) and not any(k.has([p]) for row in found.K for k in row)
    )
    yield tuple(
        p
        for p in allowed
        if any(rate.denominator.has([p]) and rate.denominator.has(model.states) for rate in system.rates.values())
    )


def special_cases(found: Reproduction) -> Iterator[tuple[tuple[Symbol, ...], System]]:
    """Yield parameters to set to 0, and the system without them. The abbreviations keep their names."""
    system = found.system
    for symbols in dict.fromkeys(filter(None, _switches(found))):
        zero = dict.fromkeys(symbols, sympy.S.Zero)

        def cut(pairs: tuple, zero: dict = zero) -> tuple:
            return tuple((key, value.xreplace(zero)) for key, value in pairs)

        def kept(terms: tuple, zero: dict = zero) -> tuple:
            return tuple(each for term in terms if (each := term.xreplace(zero)) != 0)

        model = system.model
        simpler = replace(
            model,
            parameters=tuple(p for p in model.parameters if p.symbol not in zero),
            compartments=tuple(replace(c, terms=kept(c.terms)) for c in model.compartments),
            definitions=cut(model.definitions),
            new_infections=cut(model.new_infections),
            infected=found.infected,
        )
        named, inline = cut(system.abbreviations.named), cut(system.abbreviations.inline)
        single = {name: value for name, value in named + inline if not value.is_Add}
        names = Abbreviations(*(tuple(pair for pair in each if pair[0] not in single) for each in (named, inline)))
        yield symbols, System(simpler, names, {x: kept(terms, zero | single) for x, terms in system.terms.items()})
