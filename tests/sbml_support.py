"""Small SBML files written by formula, and independent ways to run and validate one."""

import re

import libsbml
import numpy as np
import roadrunner
import sympy
from scipy.integrate import solve_ivp

TIMES = np.linspace(0, 9.7, 11)
LISTS = {
    "functionDefinition": "FunctionDefinitions",
    "compartment": "Compartments",
    "species": "Species",
    "parameter": "Parameters",
    "initialAssignment": "InitialAssignments",
    "(assignment|rate|algebraic)Rule": "Rules",
    "constraint": "Constraints",
    "reaction": "Reactions",
    "event": "Events",
}


def math(formula):
    return libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)).partition("?>")[2].replace("\n", "")


def tag(name, content="", /, **attributes):
    texts = "".join(f' {k}="{str(v).lower() if isinstance(v, bool) else v}"' for k, v in attributes.items())
    return f"<{name}{texts}>{content}</{name}>"


def compartment(id, size):
    return tag("compartment", id=id, size=size, spatialDimensions=3, constant=False)


def species(id, where="c", **attributes):
    defaults = {"hasOnlySubstanceUnits": False, "boundaryCondition": False, "constant": False}
    return tag("species", id=id, compartment=where, **defaults | attributes)


def parameter(id, value=0):
    return tag("parameter", id=id, value=value, constant=False)


def rule(kind, variable, formula):
    return tag(f"{kind}Rule", math(formula), variable=variable)


def side(title, counts):
    references = "".join(tag("speciesReference", species=k, stoichiometry=v, constant=True) for k, v in counts.items())
    return tag(title, references) if counts else ""


def reaction(id, reactants, products, law, **local):
    values = "".join(tag("localParameter", id=k, value=v) for k, v in local.items())
    law = tag("kineticLaw", math(law) + (tag("listOfLocalParameters", values) if local else ""))
    return tag(
        "reaction", side("listOfReactants", reactants) + side("listOfProducts", products) + law, id=id, reversible=False
    )


def event(id, trigger, more="", before=True, initially=True, **changes):
    assignments = "".join(tag("eventAssignment", math(v), variable=k) for k, v in changes.items())
    content = tag("trigger", math(trigger), initialValue=initially, persistent=True) + more
    return tag("event", content + tag("listOfEventAssignments", assignments), id=id, useValuesFromTriggerTime=before)


def document(*elements, level=3, **attributes):
    groups = {title: "\n".join(e for e in elements if re.match(f"<{kind}[ >]", e)) for kind, title in LISTS.items()}
    model = tag("model", "".join("\n" + tag(f"listOf{k}", v) for k, v in groups.items() if v), id="m", **attributes)
    if level == 2:
        return tag("sbml", model, xmlns="http://www.sbml.org/sbml/level2/version4", level=2, version=4)
    return tag("sbml", model, xmlns="http://www.sbml.org/sbml/level3/version2/core", level=3, version=2)


def road_run(text, columns, until=TIMES[-1]):
    runner = roadrunner.RoadRunner(text)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-11, 1e-14
    return np.array(runner.simulate(0, until, len(TIMES), columns))


def assert_valid(text):
    checked = libsbml.readSBMLFromString(text)
    checked.checkConsistency()
    errors = map(checked.getError, range(checked.getNumErrors()))
    assert not [error.getMessage() for error in errors if error.getSeverity() >= libsbml.LIBSBML_SEV_ERROR]


def integrate(model):
    rhs = sympy.lambdify(
        [model.time, model.states], [rate.xreplace(model.values()) for rate in model.rates], dummify=True
    )
    start = [float(value) for value in model.initial_state(model.values()).values()]
    return solve_ivp(rhs, TIMES[[0, -1]], start, "DOP853", TIMES, rtol=1e-11, atol=1e-13).y.T
