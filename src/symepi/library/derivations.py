"""The part of the public model that gives the algebra, the theorems and the claims."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import sympy
from sympy import Expr, ImmutableMatrix

from symepi.budget import DEFAULT_SECONDS, within
from symepi.errors import InputError
from symepi.library.analysis import Analysis, r0_expression
from symepi.library.base import Base

if TYPE_CHECKING:
    pass


class Derivations(Base):
    @property
    def equations(self) -> ImmutableMatrix:
        """The right-hand side, one row a compartment."""
        return ImmutableMatrix(self._written_out.rates)

    @property
    def jacobian(self) -> ImmutableMatrix:
        real = {x: sympy.Dummy(x.name, real=True) for x in self.equations.free_symbols}
        slopes = self.equations.xreplace(real).jacobian([real.get(x, x) for x in self._model.states])
        return slopes.xreplace({dummy: x for x, dummy in real.items()})

    @cached_property
    def r0(self) -> Expr:
        """The reproduction number alone, which is much quicker than `derive`."""
        from symepi.analysis.reproduction import reproduction

        return r0_expression(within(DEFAULT_SECONDS, reproduction, self._written_out))

    @cached_property
    def _written_out(self) -> Any:
        from symepi.spec import write_out

        return write_out(self._model)

    def derive(
        self, *, proofs: bool = True, timeout: float = DEFAULT_SECONDS, progress: Callable[[str], None] | None = None
    ) -> Analysis:
        """Analyse the model. `timeout` is in seconds for each stage; without `proofs` only `threshold` is tried."""
        from symepi.proofs.derivation import derive

        return Analysis(derive(self._model, checked_timeout(timeout), proofs, progress or (lambda _: None)))

    def _repr_latex_(self) -> str:
        from symepi.report.derivation import equations_latex

        return equations_latex(self._model)


def checked_timeout(seconds: float) -> float:
    if not seconds > 0:
        raise InputError(f"the timeout must be a positive number of seconds, not {seconds}")
    return seconds
