"""SBML import and export, against libRoadRunner, SciPy and libSBML's validator."""

import re
import warnings
from xml.etree import ElementTree

import libsbml
import numpy as np
import pytest
import roadrunner
import sympy
from scipy.integrate import solve_ivp
from support import ROOT, run_symepi

import symepi
from symepi import InputError, InputWarning
from symepi.spec import parse_spec, read_spec
from symepi.spec.sbml import export_sbml, import_sbml

pytestmark = pytest.mark.filterwarnings("ignore:(?s).*is not used")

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


BASE = [
    compartment("c", 2),
    species("A", initialAmount=6),
    species("B", initialConcentration=0.5),
    parameter("k", 0.3),
    reaction("r", {"A": 1}, {"B": 1}, "c*k*A"),
]
FORMULAS = [
    "sinh(x/9) + cosh(x/9) + tanh(x) + sech(x) + coth(x) + tan(x/9) + sec(x/9) + cot(x/9) + csc(x/9)",
    "arcsin(x/9) + 2*arccos(x/9) + arctan(x) + arcsinh(x) + arccosh(x + 2) + arctanh(x/9) + arcsec(x + 2)",
    "root(3, x) + sqrt(x) + log(2, x) + log10(x) + ln(x) + abs(1 - exp(x)) + exponentiale + pi + factorial(4)",
    "floor(x) + ceil(-x/2) + rem(-x, 0.7) + quotient(-x, 0.7) + min(x, 2, 3) + max(x, 2) + 1.5e-1 + avogadro/1e23",
    "piecewise(1, xor(x > 1, x > 2), 2, implies(x > 2.5, k < 0), 3) + piecewise(4, !(1 < x < 2) && k != 0, 5)",
]
MODELS = {
    "sizes, amounts and concentrations": document(
        *BASE,
        compartment("d", 0.25),
        species("C", "d", initialConcentration=2, hasOnlySubstanceUnits=True),
        species("D", "d", initialAmount=1),
        species("F", initialAmount=3, boundaryCondition=True),
        reaction("q", {"B": 2, "F": 1}, {"C": 1, "D": 1.5, "B": 1}, "k*B^2*F"),
    ),
    "local parameters and functions": document(
        *BASE,
        tag("functionDefinition", math("lambda(k, x, k*x/(1 + x))"), id="f"),
        tag("functionDefinition", math("lambda(x, k, f(x, k) + f(k, x)/9)"), id="g"),
        reaction("q", {"B": 1}, {}, "g(k, B)*h", k=0.1, h=2),
        reaction("u", {}, {"A": 1}, "h + k*r + z", h=0.2, z=0),
    ),
    "initial assignments and rules": document(
        *BASE,
        *(parameter(name, value) for name, value in {"n": 0, "m": -0.2, "y": 1, "z": 0, "t": 2, "pi": 3}.items()),
        tag("initialAssignment", math("z + 1"), symbol="n"),
        tag("initialAssignment", math("k*10"), symbol="A"),
        rule("assignment", "z", "A + B + time"),
        rule("rate", "y", "m*y + n*sin(time*t*pi) + z").replace("<pi/>", "<ci>pi</ci><pi/>"),
    ),
    "a growing compartment": document(
        *BASE,
        species("F", initialConcentration=3, boundaryCondition=True),
        reaction("q", {"B": 1}, {}, "B*F/9"),
        rule("rate", "c", "0.2*c"),
        event("e", "time > 3", A="A + 1"),
    ),
    "a compartment that an event resizes": document(*BASE, event("e", "time > 3", c="5")),
    "conversion factors": document(*BASE, parameter("f", 3), conversionFactor="f"),
    "events": document(
        *BASE,
        parameter("T", 4),
        event("a", "time >= T", k="k/3"),
        event("b", "A < 1.5", A="A + 1", B="A"),
        event("never", "time >= 0", k="9"),
        event("first", "B > 0", initially=False, B="2"),
        event("window", "time > 6 && B > 1", k="1"),
    ),
    "events of one instant": document(
        *BASE,
        event("a", "time > 2", tag("priority", math("1")), before=False, A="A + 1"),
        event("b", "time > 2", tag("priority", math("2")), before=False, A="3*A"),
        event("c1", "time > 5", A="B"),
        event("c2", "time > 5", B="A"),
    ),
    "formulas with no value at the start": document(
        *BASE[:3],
        *map(parameter, ("k", "zero", "s", "daily")),
        tag("initialAssignment", math("piecewise(1/zero, zero > 0, 0.3)"), symbol="k"),
        rule("assignment", "s", "1/(1 + exp(200*(4 - time)))"),
        rule(
            "assignment", "daily", "".join(f"piecewise({i % 3}, time < {i / 9}, " for i in range(90)) + "1" + ")" * 90
        ),
        reaction("r", {"A": 1}, {"B": 1}, "k*A*(s + daily)"),
    ),
    "level 2": document(
        *BASE[:4],
        '<reaction id="r"><listOfReactants><speciesReference species="A"/></listOfReactants><listOfProducts>'
        + tag("speciesReference", tag("stoichiometryMath", math("2 + k")), species="B")
        + f'</listOfProducts><kineticLaw>{math("k*A")}<listOfParameters><parameter id="k" value="0.7"/>'
        + "</listOfParameters></kineticLaw></reaction>",
        level=2,
    ),
    **{
        formula[:6]: document(
            *BASE, parameter("x"), parameter("y"), rule("assignment", "x", "A"), rule("assignment", "y", formula)
        )
        for formula in FORMULAS
    },
}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="model.xml", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return save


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


@pytest.mark.parametrize("name", MODELS)
def test_an_imported_model_runs_as_the_original(name, saved):
    model = parse_spec(import_sbml(saved(MODELS[name])))
    columns = [x.name for x in (*model.states, *(o.symbol for o in model.outputs)) if not x.name.endswith("_amount")]
    original = libsbml.readSBMLFromString(MODELS[name])
    concentrations = {s.getId() for s in original.getModel().species if not s.getHasOnlySubstanceUnits()}
    assert concentrations <= set(columns)
    want = road_run(MODELS[name], [f"[{x}]" if x in concentrations else x for x in columns])
    assert_valid(exported := export_sbml(model))
    np.testing.assert_allclose(road_run(exported, columns), want, rtol=1e-6)
    if not (model.events or model.outputs or any(rate.has(sympy.Piecewise) for rate in model.rates)):
        np.testing.assert_allclose(integrate(model), want, rtol=1e-6)


def test_an_imported_spec_reads_well(saved):
    text = document(
        compartment("c", 1),
        species("S", initialAmount=99, name="susceptible people"),
        species("I", initialAmount=1),
        parameter("beta", 0.002),
        parameter("drift", -1),
        reaction("r", {"S": 1, "I": 1}, {"I": 2}, "c*beta*S*I"),
        reaction("q", {"I": 1}, {}, "c*(gamma - drift)*I", gamma=1e-7),
        event("lockdown", "time == 30 || time == 60", tag("delay", math("0")), beta="beta/2"),
        name="An outbreak",
    )
    assert import_sbml(saved(text)).split("\n\n") == [
        "title: An outbreak",
        "compartments:\n  S: susceptible people",
        "parameters:\n  beta: 0.002\n  drift: {value: -1, range: [-inf, 0]}\n  gamma: 1e-7",
        "flows:\n  - S -> I: beta*I*S\n  - I ->: (gamma - drift)*I",
        "initial:\n  S: 99\n  I: 1",
        "events:\n  lockdown: {at: [30, 60], set: {beta: 0.5*beta}}\n",
    ]


PLAIN = document(*BASE)
DOUBLING = [
    tag("functionDefinition", math(f"lambda(x, sin(f{i}(x)) + cos(f{i}(x)))"), id=f"f{i + 1}") for i in range(40)
]
REFUSED = {
    "delays are not supported, in the rule for k": document(*BASE, rule("assignment", "k", "delay(A, 1)")),
    "delays are not supported, in the event 'e'": document(*BASE, event("e", "A < 1", tag("delay", math("2")), k="1")),
    "algebraic rules are not supported": document(*BASE, tag("algebraicRule", math("k - A"))),
    "'rateOf' is not supported": document(*BASE, rule("rate", "k", "rateOf(A)")),
    "'factorial' is not supported": document(*BASE, rule("rate", "k", "factorial(A)")),
    "priorities that change": document(*BASE, event("e", "A < 1", tag("priority", math("B")), k="1")),
    "fast reactions": MODELS["level 2"].replace('<reaction id="r"', '<reaction id="r" fast="true"'),
    "no kinetic law": re.sub("<kineticLaw>.*</kineticLaw>", "", PLAIN),
    "package 'comp'": PLAIN.replace(
        "<sbml", '<sbml xmlns:c="http://www.sbml.org/sbml/level3/version1/comp/version1" c:required="true"'
    ),
    "level 1": PLAIN.replace('level="3"', 'level="1"'),
    "the id 'zeta' is unknown": document(*BASE, rule("rate", "k", "zeta")),
    "the id 'k' is missing or repeated": document(*BASE, parameter("k")),
    "both a rule and the reaction r": document(*BASE, rule("rate", "A", "1")),
    "circular definition": document(*BASE, parameter("x"), rule("assignment", "k", "x"), rule("assignment", "x", "k")),
    "calls itself": document(
        *BASE, tag("functionDefinition", math("lambda(x, f(x))"), id="f"), rule("rate", "k", "f(1)")
    ),
    "the value inf": document(*BASE, parameter("x", "INF")),
    "'0,5' is not a number": document(*BASE, rule("rate", "k", "0.5")).replace("> 0.5 <", ">0,5<"),
    "not valid SBML": PLAIN.replace('value="0.3"', 'value="0,3"'),
    "not valid XML": PLAIN[:-20],
    "not SBML": "<html/>",
    "DOCTYPE": '<!DOCTYPE sbml [<!ENTITY x SYSTEM "other.txt">]>' + document(*BASE, name="&x;"),
    "an exponent above": document(*BASE, rule("rate", "k", "9^(9^(9^9))")),
    "operations": document(
        *BASE, tag("functionDefinition", math("lambda(x, x)"), id="f0"), *DOUBLING, rule("rate", "k", "f40(A)")
    ),
    "levels of nesting": PLAIN.replace("<ci> k </ci>", "<apply><minus/>" * 20_000 + "<ci>k</ci>" + "</apply>" * 20_000),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_not_supported_is_refused_by_name(cause, saved):
    with pytest.raises(InputError, match=r"model.xml:\d+:\d+: .*" + re.escape(cause)):
        import_sbml(saved(REFUSED[cause]))


def test_too_many_elements_are_refused(saved):
    with pytest.raises(InputError, match="more than 300,000 elements"):
        import_sbml(saved(PLAIN.replace("<ci> k </ci>", "<pi/>" * 300_000)))


def test_a_constraint_is_not_dropped_in_silence(saved):
    with pytest.warns(InputWarning, match="constraints are not supported"):
        import_sbml(saved(document(*BASE, tag("constraint", math("A > 0")))))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "iso-8859-1"])
def test_encodings(encoding, saved):
    head = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>\r\n'
    assert read_spec(saved(head + document(*BASE, name="Müller"), encoding=encoding)).title == "Müller"


RICH = r"""
title: '"q" ''q'' {b} \end <b>&amp;</b> ]]> é'
groups: [0-17, 18+]
parameters: {β: {value: 0.3, description: 'a, "b"'}, gamma: [0.2, 1/7], beta: {value: 0.5, range: [0, 1]}}
contacts: {C: [[3, 1], [0, 2]]}
tables: {m: {points: {1: 1, 4: 0.4, 6: 0.8}, interpolation: linear}, s: {points: {0: 1, 5: 2}}}
assume: [β < 1]
definitions: {N: S + I + R}
flows:
  - S -> I: β*m*S*mix(C, I/N)
  - I -> R: gamma*s*I*if(t < 3 or I > 50, 1, 2)
initial: {S: [90, 100/beta], I: {18+: 5}}
events:
  pulse: {at: [1, 1.5], every: 2, until: 6, move: {S -> R: beta*S/9}}
  brake: {when: total(I) > 8, once: yes, set: {β: β/2}}
outputs: {cases: {cumulative: total(I)}, N: }
scenarios: {"no: pulse": {pulse: off, m: 1, C: [[1, 0], [0, 1]], gamma: {0-17: 1}}}
"""
SPECS = [*(ROOT / "specs").glob("*.yaml"), *(ROOT / "tests" / "claims").glob("*.yaml")]


def without_annotation(text):
    return re.sub("(?s)<annotation>.*</annotation>", "", text)


def cancels(first, second):
    return not any(sympy.expand(a - b) for a, b in zip(first, second, strict=True))


@pytest.mark.parametrize("path", sorted(SPECS), ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_import_after_export_changes_nothing(path, saved):
    model = read_spec(path)
    assert_valid(text := export_sbml(model))
    with warnings.catch_warnings(action="error"):
        again = read_spec(saved(text))
    for part in ("name", "title", "parameters", "states", "scenarios", "assumptions", "claims", "events", "tables"):
        assert getattr(again, part) == getattr(model, part)
    assert again.initial_state({}) == model.initial_state({})
    assert export_sbml(again) == text


@pytest.mark.parametrize("name", ["svir", "seir", "dengue"])
def test_the_sbml_alone_holds_the_model(name, saved):
    model = read_spec(name)
    text = without_annotation(export_sbml(model))
    np.testing.assert_allclose(road_run(text, [x.name for x in model.states]), integrate(model), rtol=1e-6)
    again = read_spec(saved(text))
    assert (again.states, again.parameter_symbols) == (model.states, model.parameter_symbols)
    assert cancels(again.rates, model.rates)


def test_groups_tables_events_and_odd_text_survive(saved):
    model = parse_spec(RICH)
    assert_valid(text := export_sbml(model))
    assert ElementTree.fromstring(text)[0].get("name") == model.title
    assert read_spec(saved(text)) == model


@pytest.mark.parametrize("name", ["rich", "lockdown"])
def test_libroadrunner_runs_an_export_to_our_trajectory(name, saved):
    model = symepi.load(saved(RICH, "rich.yaml") if name == "rich" else name)
    until = 9.7 if name == "rich" else 397
    ours = model.simulate(until, until / 10, rtol=1e-11)
    np.testing.assert_allclose(road_run(model.to_sbml(), list(ours.names), until), ours.values, rtol=1e-5, atol=1e-9)


def test_an_edited_export_is_read_as_it_now_stands(saved):
    text = export_sbml(read_spec("svir")).replace('value="0.002"', 'value="0.007"')
    with pytest.warns(InputWarning, match="has changed since it was exported"):
        assert symepi.load(saved(text)).parameters["beta"] == sympy.Rational("0.007")


def test_an_annotation_cannot_read_another_file(saved, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    saved("t,m\n0,1", "m.csv")
    text = export_sbml(parse_spec("tables: {m: {points: {0: 1}}}\nequations: {x: m}"))
    with pytest.warns(InputWarning, match="has changed"):
        assert not read_spec(saved(text.replace("points: {0: 1}", "file: m.csv"))).tables


def test_the_commands(tmp_path):
    assert run_symepi("export", "svir", "--set", "beta=0.5", "-o", tmp_path / "a.xml").returncode == 0
    assert run_symepi("import", tmp_path / "a.xml", "-o", tmp_path / "a.yaml").returncode == 0
    assert (tmp_path / "a.yaml").read_text() == symepi.load("svir").with_values(beta=0.5).to_spec()
