"""A model as flows between compartments, whether its spec gives flows or equations.

Equations have many readings as flows. The choice here affects only how a diagram looks: the flows always add up to the
equations.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import sympy
from sympy import Expr, Symbol

from symepi.algebra.evaluation import in_floats
from symepi.errors import ComputationError
from symepi.model import Flow, Model

_MOST_PARTS = 64  # of one term
_MOST_RIVALS = 8  # gains that one loss may feed


@dataclass(frozen=True, eq=False)
class _Part:
    """A gain or a loss of `state`. With its definitions written out, `rate` is `constant` times `shape`."""

    state: Symbol
    rate: Expr
    constant: Expr
    shape: Expr


def flows_of(model: Model) -> tuple[Flow, ...]:
    """Return the flows of a model without strata, one for each pair of ends."""
    merged: dict[tuple[Symbol | None, Symbol | None], list[Expr]] = {}
    for flow in model.flows or _matched(model):
        merged.setdefault((flow.source, flow.target), []).append(flow.rate)
    return tuple(Flow(*ends, _collected(rates)) for ends, rates in merged.items() if sympy.Add(*rates) != 0)


def _collected(rates: list[Expr]) -> Expr:
    shared = set.intersection(*(set(sympy.Mul.make_args(rate)) for rate in rates))
    common = sympy.Mul(*(factor for factor in shared if not factor.is_number))
    return common * sympy.Add(*(rate / common for rate in rates))


def _matched(model: Model) -> Iterator[Flow]:
    gains: list[_Part] = []
    losses: dict[tuple[Symbol, Expr], list[_Part]] = {}
    for compartment in model.compartments:
        for rate in (part for term in compartment.terms for part in _parts(model, compartment.symbol, term)):
            is_loss = rate.as_coeff_Mul()[0].is_negative
            rate = -rate if is_loss else rate
            constant, shape = model.expanded(rate).as_independent(*model.states, as_Add=False)
            part = _Part(compartment.symbol, rate, constant, shape)
            (losses.setdefault((part.state, shape), []) if is_loss else gains).append(part)

    for (source, shape), lost in sorted(losses.items(), key=lambda item: not item[0][1].has(item[0][0])):
        fed = _fed(model, lost, [gain for gain in gains if gain.shape == shape and gain.state != source])
        gains = [gain for gain in gains if gain not in fed]
        yield from (Flow(source, gain.state, gain.rate) for gain in fed)
        rest = sympy.expand(sum(part.constant for part in lost) - sum(gain.constant for gain in fed))
        if rest != 0:
            yield Flow(source, None, _collected([term * lost[0].rate / lost[0].constant for term in _terms(rest)]))
    yield from (Flow(None, gain.state, gain.rate) for gain in gains)


def _terms(expression: Expr) -> tuple[Expr, ...]:
    return sympy.Add.make_args(expression)


def _parts(model: Model, state: Symbol, term: Expr) -> list[Expr]:
    """Open the brackets of a term, but not those of shares such as 1 - p, nor those of births mu*(S + I + R)."""

    def varies(expression: Expr) -> bool:
        return model.expanded(expression).has(*model.states)

    def opens(factor: Expr) -> bool:
        positive = [each for each in _terms(factor) if not each.could_extract_minus_sign()]
        return factor.is_Add and (len(positive) == len(factor.args) or any(map(varies, positive)))

    parts: list[Expr] = []
    pending = [term]
    while pending:
        factors = sympy.Mul.make_args(each := pending.pop(0))
        bracket = each if each.is_Add else next(filter(opens, factors), None)
        if bracket is None or len(parts) + len(pending) > _MOST_PARTS:
            parts.append(each)
        else:
            pending += [sympy.Mul(inner, *(f for f in factors if f is not bracket)) for inner in bracket.args]
    is_birth = any(
        part.as_independent(*model.states, as_Add=False)[1] == state and not part.could_extract_minus_sign()
        for part in parts
    )
    return [term] if is_birth and not any(part.could_extract_minus_sign() for part in parts) else parts


def _fed(model: Model, lost: list[_Part], gains: list[_Part]) -> tuple[_Part, ...]:
    """Return the most gains that a loss covers at all values of the parameters."""
    if not gains:
        return ()
    loss = sum(part.constant for part in lost)
    own = sympy.expand(loss).free_symbols
    gains = sorted(gains, key=lambda gain: len(gain.constant.free_symbols - own))
    choices = [tuple(gains)]
    gains = gains[:_MOST_RIVALS]
    choices += [chosen for size in range(len(gains), 0, -1) for chosen in combinations(gains, size)]
    for chosen in choices:
        rest = sympy.expand(loss - sum(gain.constant for gain in chosen))
        # A constant loss and a constant gain are one flow only if they are the same.
        if rest == 0 or (lost[0].shape != 1 and _is_never_negative(model, rest)):
            return chosen
    return ()


def _is_never_negative(model: Model, rest: Expr) -> bool:
    if not any(term.could_extract_minus_sign() for term in _terms(rest)):
        return True
    random, ends = np.random.default_rng(0), {p.symbol: (float(p.low), float(p.high)) for p in model.parameters}
    samples = {}
    for symbol in sorted(rest.free_symbols, key=str):
        low, high = ends.get(symbol, (0.0, np.inf))
        spread, low = 10 ** random.uniform(-6, 6, 200), max(low, -1e6)
        samples[symbol] = low + (spread if high == np.inf else (high - low) * spread / (1 + spread))
    try:
        return bool((in_floats([rest], samples) >= 0).all())
    except ComputationError:
        return False
