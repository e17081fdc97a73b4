"""A model as exact rational functions, with the region of its parameters."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from symepi.algebra.ratio import Ratio, ratio, total
from symepi.algebra.region import Fact, Region
from symepi.algebra.signs import sign
from symepi.analysis.abbreviations import Abbreviations, abbreviate
from symepi.analysis.kinks import has_kinks, scaled_kinks
from symepi.model import Inequality, Model

_LARGEST_SIGNED = 40


@dataclass(frozen=True)
class System:
    """`terms` and `short_rates` use the abbreviations; `rates` does not."""

    model: Model
    abbreviations: Abbreviations
    terms: dict[Symbol, tuple[Expr, ...]]

    @property
    def states(self) -> tuple[Symbol, ...]:
        return self.model.states

    @cached_property
    def short_rates(self) -> dict[Symbol, Ratio]:
        return {x: total(terms) for x, terms in self.terms.items()}

    @cached_property
    def rates(self) -> dict[Symbol, Ratio]:
        return {x: self.abbreviations.expand(rate) for x, rate in self.short_rates.items()}

    @cached_property
    def region(self) -> Region:
        return parameter_region(self.model)

    @cached_property
    def positive_sums(self) -> list[Symbol]:
        return [s for s, meaning in self.abbreviations.meanings.items() if sign(meaning, self.region) == 1]

    @property
    def is_rational(self) -> bool:
        return not any(rate.hides(self.states) for rate in self.rates.values())

    def with_definitions(self, value: Ratio) -> Ratio:
        """Bring back the spec's own names, such as N, wherever they make a value shorter."""
        for name, meaning in self.model.definitions:
            equation = ratio(meaning) - name
            for x in reversed(self.states):
                if equation.degree(x) == 1 and not equation.hides([x]) and not value.hides([x]):
                    constant, slope = equation.coefficients(x)
                    value = min(value, value.replace(x, -constant / slope), key=lambda each: each.size)
                    break
        return value

    def settled(self, value: Ratio) -> Ratio:
        """Put 0 for each power of 0 whose exponent is positive."""
        for atom in value.variables:
            if atom.is_Pow and atom.base == 0 and self.region.plain_sign(ratio(atom.exp)) == 1:
                value = value.replace(atom, 0)
        return value

    def sign(self, value: Ratio, positive: Iterable[Symbol] = (), strict: bool = True) -> int:
        """Return the sign of a value at positive states, or 0 if it is not easily seen to be fixed."""
        region = self.region.where(positive=[*self.states, *positive])
        if plain := region.where(positive=self.positive_sums).plain_sign(value, strict):
            return plain
        return sign(self.abbreviations.expand(value), region, strict) if value.size <= _LARGEST_SIGNED else 0


def system_of(model: Model) -> System:
    if any(has_kinks(rate, model.states) for rate in model.rates):
        region = parameter_region(model)

        def scaled(term: Expr) -> Expr:
            return scaled_kinks(model.expanded(term), model.states, lambda a: region.plain_sign(ratio(a)) == 1)

        compartments = tuple(replace(c, terms=tuple(map(scaled, c.terms))) for c in model.compartments)
        model = replace(model, compartments=compartments)
    return System(model, *abbreviate(model))


def fact_of(inequality: Inequality) -> Fact:
    return Fact(ratio(inequality.margin), ">" if inequality.strict else ">=")


def parameter_region(model: Model) -> Region:
    """Return the parameter values that the open ranges and `assume` allow."""
    facts = [Fact(ratio(p.symbol - p.low)) for p in model.parameters if p.low not in (0, -sympy.oo)]
    facts += [Fact(ratio(p.high - p.symbol)) for p in model.parameters if p.high != sympy.oo]
    positive = [p.symbol for p in model.parameters if p.low >= 0]
    return Region().where(*facts, *map(fact_of, model.assumptions), positive=positive)
