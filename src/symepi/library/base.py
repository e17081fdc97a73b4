"""The part of the public model that holds the spec."""

from collections.abc import Mapping
from typing import Self

from sympy import Expr

from symepi.model import Model
from symepi.spec import with_values


class Base:
    _model: Model

    def __init__(self, model: Model) -> None:
        self.__dict__["_model"] = model

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a model is immutable; with_values() gives a changed copy")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a model is immutable")

    def __repr__(self) -> str:
        return f"<symepi model {self.name}: {', '.join(self.states)}>"

    @property
    def name(self) -> str:
        return self._model.name

    @property
    def states(self) -> tuple[str, ...]:
        """The names of the compartments, in the spec's order."""
        return tuple(state.name for state in self._model.states)

    @property
    def parameters(self) -> dict[str, Expr | None]:
        """The exact value of each parameter, in the spec's order."""
        return {p.symbol.name: p.value for p in self._model.parameters}

    @property
    def scenarios(self) -> tuple[str, ...]:
        return tuple(scenario.name for scenario in self._model.scenarios)

    def with_values(
        self, values: Mapping[str, object] | None = None, /, *, scenario: str | None = None, **changes: object
    ) -> Self:
        """Return a copy under a scenario, and then with other values of parameters or initial states."""
        return type(self)(with_values(self._model, {**(values or {}), **changes}, scenario))
