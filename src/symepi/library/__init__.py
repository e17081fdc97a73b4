"""The public model. Each base class is a thin facade on one group of stages."""

import os

from symepi.library.base import Base
from symepi.library.bifurcations import Bifurcations
from symepi.library.derivations import Derivations
from symepi.library.figures import Figures
from symepi.library.reports import Reports
from symepi.library.runs import Simulations
from symepi.library.sbml import Formats
from symepi.library.sensitivity import Sensitivities
from symepi.library.sweeps import Sweeps
from symepi.spec import read_spec


class CompartmentModel(Reports, Derivations, Simulations, Sweeps, Bifurcations, Sensitivities, Figures, Formats, Base):
    """An immutable model, from which every result is reached. Make one with `symepi.load`."""


def load(spec: str | os.PathLike[str]) -> CompartmentModel:
    """Read a YAML spec or an SBML file, given its path or the name of a bundled spec."""
    return CompartmentModel(read_spec(spec))
