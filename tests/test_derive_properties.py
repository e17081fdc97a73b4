"""Random compartment models: the algebra holds numerically, no `proved` can be broken, and every `refuted` is real."""

import numpy as np
from analysis_support import Floats, confirm_counterexample, model_of, number
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.optimize import fsolve

INCIDENCE = ["beta*{x}*I", "beta*{x}*I/N", "beta*{x}*I/(1 + a*I)", "beta*{x}*I*(1 + a*I)"]
EXTRAS = {
    "waning": ["R -> S: omega*R"],
    "relapse": ["R -> I: rho*R"],
    "disease deaths": ["I ->: d*I"],
    "vaccination": ["S -> R: nu*S"],
    "limited treatment": ["I -> R: r*I/(1 + b*I)"],
    "reinfection": ["R -> I: s*R*I"],
}


@st.composite
def models(draw):
    latent = draw(st.booleans())
    states = ["S", *["E"] * latent, "I", "R"]
    flows = ["-> S: A", f"S -> {states[1]}: " + draw(st.sampled_from(INCIDENCE)).format(x="S"), "I -> R: gamma*I"]
    flows += ["E -> I: sigma*E"] * latent + [f"{x} ->: mu*{x}" for x in states]
    extras = draw(st.lists(st.sampled_from(sorted(EXTRAS)), max_size=2 - latent, unique=True))
    if "relapse" in extras and "vaccination" in extras:
        extras.remove("relapse")  # the vaccinated would fall ill with no infection
    flows += [flow for extra in extras for flow in EXTRAS[extra]]
    words = set(" ".join(flows).translate(str.maketrans("*/()+", "     ")).split())
    names = sorted(words & {"A", "beta", "a", "gamma", "sigma", "mu", "omega", "rho", "d", "nu", "r", "b", "s"})
    text = f"parameters: {dict.fromkeys(names, 1)}\ninitial: {dict.fromkeys(states, 1)}\n"
    text += f"definitions: {{N: {' + '.join(states)}}}\n" * ("N" in words)
    return text + "flows:\n" + "".join(f"  - {flow}\n" for flow in flows)


def endemic_states(floats, size, random):
    """Find positive equilibria by Newton's method, in logarithms, from many starts."""
    found = []
    for start in random.normal(-1, 2, (12, size)):
        with np.errstate(all="ignore"):
            state = np.exp(
                fsolve(lambda u: floats.rates(np.exp(u)) / np.exp(u), start, full_output=True, xtol=1e-13)[0]
            )
            fresh = not any(np.allclose(state, other, rtol=1e-5) for other in found)
            if fresh and 1e-7 < state.min() <= state.max() < 1e7 and floats.is_equilibrium(state):
                found.append(state)
    return found


def attack(model, analysis, random):
    values = {name: float(np.exp(random.normal(0, 1.2))) for name in model.parameters}
    floats, r0, size = Floats(model, values), number(analysis.r0, values), len(model.states)
    proved = {name for name, verdict in analysis.verdicts.items() if verdict == "proved"}
    free = [number(value, values) for value in analysis.disease_free.values()]
    assert floats.is_equilibrium(free)
    assert np.sign(floats.growth(free)) == np.sign(r0 - 1)

    endemic = endemic_states(floats, size, random)
    for state in endemic:
        known = values | dict(zip(model.states, state, strict=True))
        polynomial = analysis.endemic_polynomial
        terms = [number(c * polynomial.gen**k, known) for k, c in enumerate(polynomial.all_coeffs()[::-1])]
        assert abs(sum(terms)) < 1e-6 * sum(map(abs, terms))
        assert np.allclose([number(value, known) for value in analysis.endemic.values()], state, rtol=1e-5)

    path = floats.run(np.exp(random.normal(0, 1, size)), 3000 / min(values["mu"], 1))
    assert path.min() > -1e-9 and path[-1].sum() < 1.001 * values["A"] / values["mu"]
    if r0 < 1:
        assert "no-endemic-below" not in proved or not endemic
        assert "disease-free-global" not in proved or r0 > 0.95 or np.allclose(path[-1], free, atol=1e-6)
    else:
        assert "unique-endemic-above" not in proved or len(endemic) <= 1
        assert "endemic-stable" not in proved or all(floats.growth(state) < 0 for state in endemic)
        if "endemic-global" in proved and r0 > 1.05:
            assert path[-1].min() > 0 and np.allclose(floats.rates(path[-1]) / path[-1], 0, atol=1e-6)


@settings(max_examples=10, phases=[Phase.generate])
@given(models())
def test_verdicts_survive_a_numerical_attack(spec):
    model = model_of(spec)
    analysis = model.derive(timeout=120)
    assert [analysis.verdicts[name] for name in ("positivity", "boundedness", "threshold")] == ["proved"] * 3
    random = np.random.default_rng(0)
    for _ in range(8):
        attack(model, analysis, random)
    for theorem, result in analysis.json()["theorems"].items():
        if result["verdict"] == "refuted":
            confirm_counterexample(model, theorem, result["counterexample"], analysis.r0)
