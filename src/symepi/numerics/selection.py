"""Which columns of a run a figure shows."""

from collections.abc import Sequence

from symepi.budget import DEFAULT_SECONDS, within
from symepi.errors import InputError, SymepiError
from symepi.model import Model
from symepi.numerics.ensemble import _infected
from symepi.spec.nodes import argument

Curves = dict[tuple[str, ...], tuple[str, ...]]  # the names that label a curve, and the columns that it adds up

_MOST_APART = 14  # compartments of a model over groups that get a curve each


def infected_names(model: Model) -> tuple[str, ...]:
    """Return the infected compartments, or none where they are not clear."""
    try:
        return within(DEFAULT_SECONDS, _infected, model)
    except SymepiError:
        return ()


def columns_by_name(model: Model) -> dict[str, tuple[str, ...]]:
    """Map each compartment and output to its columns. A name without its group stands for all groups."""
    template = model.strata.template if model.strata else model
    found: dict[str, tuple[str, ...]] = {}
    for symbol in (*template.states, *(output.symbol for output in template.outputs)):
        members = [member.name for member in (model.strata.members(symbol) if model.strata else [symbol])]
        found |= {symbol.name: tuple(members)} | {name: (name,) for name in members}
    return found


def chosen_curves(model: Model, show: str | Sequence[str]) -> Curves:
    """Read a list such as "S,E+I"."""
    choices, curves = columns_by_name(model), {}
    for entry in show.split(",") if isinstance(show, str) else show:
        words = (argument(word.strip(), "--show", "a name") for word in str(entry).split("+"))
        names = tuple(word.name(choices, "compartment or output") for word in words)
        curves[names] = tuple(column for name in names for column in choices[name])
    if not curves:
        raise InputError("'show' names no compartment")
    return curves


def every_compartment(model: Model) -> Curves:
    shown = model.strata.template if model.strata and len(model.states) > _MOST_APART else model
    return chosen_curves(model, [state.name for state in shown.states])


def all_infected(model: Model, infected: Sequence[str]) -> Curves:
    """Return the sum of the infected compartments, or every compartment where there are none."""
    template, columns = model.strata.template if model.strata else model, columns_by_name(model)
    names = tuple(state.name for state in template.states if columns[state.name][0] in infected)
    return {names: tuple(infected)} if infected else every_compartment(model)


def phase_axes(model: Model, infected: Sequence[str]) -> tuple[str, ...]:
    """Return the first compartment that is not infected, and the infected one that is called I, or else the last."""
    names = [state.name for state in model.states]
    second = next((name for name in infected if name[0] in "Ii"), (infected or names)[-1])
    first = [name for name in names if name not in infected] + names
    return next((name for name in first if name != second), second), second
