"""Piecewise rates, tables, events and outputs, against solutions worked out by hand."""

import numpy as np
import pytest
from kernel_support import simulator, solve
from numpy.testing import assert_allclose, assert_array_equal

from symepi import InputError

BREAKS = """
parameters: {start: 1.25, k: 1, level: 2, height: 0.999, period: 0.7, rate: 1, slide: 0}
tables:
  steps: {points: {0.5: 1, 1.5: 3, 2.2: 0}}
  ramp: {points: {0.5: 0, 2.5: 4}, interpolation: linear}
equations:
  decay: -if(t < start, 1, 2)*decay
  stepped: steps
  ramped: ramp
  capped: min(capped, level)
  brief: if(sin(t) > height, 1, 0)
  weekly: if(mod(t, 1) < 0.3, 1, 0)
  dose: -dose
  slowed: -k*slowed
  saw: saw
  count: 0
  echo: 0
  sliding: slide*if(sliding > 1, -1, 1)
initial: {decay: 1, capped: 1, slowed: 1, saw: 1}
events:
  pulse: {at: 0, every: period, until: 2.1, set: {dose: dose + 1}}
  brake: {when: slowed < 1/2, once: true, set: {k: k/4}}
  reset: {when: saw >= 2, set: {saw: 1, count: count + 1}}
  chain: {when: count > 2.5, set: {echo: t}}
  sharp: {when: t > 2, set: {rate: 3}}
outputs: {loss: k*slowed, lost: {cumulative: loss}, speed: rate}
"""
TIMES = np.array([0, 0.3, 1, 1.7, 2, 3])
METHODS = [{"method": "taylor"}, {"method": "rosenbrock"}, {"method": "rk4", "step": 0.004}]


def by_hand(t, start=1.25, level=2, period=0.7):
    half, cap = np.log(2), np.log(level)
    slowed = np.where(t < half, np.exp(-t), np.exp(-(t - half) / 4) / 2)
    pulses = [at for at in period * np.arange(10) if at < 2.1001]
    return {
        "decay": np.exp(-t - np.maximum(t - start, 0)),
        "stepped": np.minimum(t, 1.5) + 3 * np.clip(t - 1.5, 0, 0.7),
        "ramped": np.clip(t - 0.5, 0, 2) ** 2 + 4 * np.maximum(t - 2.5, 0),
        "capped": np.where(t < cap, np.exp(t), level * (1 + t - cap)),
        "brief": np.clip(t - np.arcsin(0.999), 0, 2 * np.arccos(0.999)),
        "weekly": 0.3 * np.floor(t) + np.minimum(t % 1, 0.3),
        "dose": sum(np.exp(at - t) * (t >= at) for at in pulses),
        "slowed": slowed,
        "saw": np.exp(t % half),
        "count": t // half,
        "echo": 3 * half * (t > 3 * half),
        "loss": slowed * np.where(t < half, 1, 0.25),
        "lost": 1 - slowed,
        "speed": np.where(t < 2, 1, 3),
    }


@pytest.mark.parametrize("options", METHODS, ids=lambda options: options["method"])
def test_every_member_lands_on_its_own_breaks(options):
    changes = {"start": np.linspace(0.1, 2.9, 19), "level": np.linspace(1.1, 9, 19), "period": np.linspace(0.37, 2, 19)}
    got = solve(BREAKS, TIMES, changes, rtol=1e-10, **options)
    for member, values in enumerate(zip(*changes.values(), strict=True)):
        for name, column in by_hand(TIMES, *values).items():
            assert_allclose(got[name][member], column, rtol=3e-9, atol=1e-12, err_msg=f"{name} of {member}")
    alone = solve(BREAKS, TIMES, {name: column[7] for name, column in changes.items()}, rtol=1e-10, **options)
    assert_array_equal([got[name][7] for name in alone], list(alone.values()))


def test_rk4_keeps_order_four_across_breaks():
    def error(step):
        got = solve(BREAKS, [0, 3], method="rk4", step=step)
        return np.array([abs(got[n][-1] - by_hand(np.float64(3))[n]) for n in ("decay", "capped", "dose", "slowed")])

    assert (error(0.1) / error(0.00625) > 16**3.6).all()


def test_a_row_at_an_event_shows_the_state_after_it():
    # In floats 3*0.1 is above 0.3.
    dose = solve(BREAKS, [0, 0.1, 0.2, 0.3, 0.35], {"period": 0.1})["dose"]
    assert_allclose(dose[:4], np.cumsum(np.exp(-0.1 * np.arange(4))))
    assert solve(BREAKS, [0, 0.7])["dose"][-1] == pytest.approx(1 + np.exp(-0.7))


def test_events_before_the_first_time_do_not_act():
    assert solve(BREAKS, [1, 1.5])["dose"] == pytest.approx([0, np.exp(-0.1)])


def test_the_jitted_rk4_does_not_lose_events():
    made = simulator(BREAKS)
    path = made.kernels.rk4(*made.start(), 0.0, 0.01, 300)
    assert path[-1, made.columns.index("dose")] == pytest.approx(by_hand(np.float64(3))["dose"])


def test_sliding_along_a_switch_is_an_error():
    with pytest.raises(simulator(BREAKS).kernels.SolverError, match=r"member 1 failed at t = 1.*back and forth"):
        solve(BREAKS, [0, 3], {"slide": [0, 1]})


def test_a_period_must_be_positive():
    with pytest.raises(ValueError, match="positive period"):
        solve(BREAKS, [0, 3], {"period": [1, 0]})


def test_an_event_that_could_never_fire_is_refused():
    with pytest.raises(InputError, match="no step meets exactly"):
        simulator("equations: {x: 1}\nevents:\n  e:\n    when: mod(t, 7) == 0\n    set: {x: 0}\n")
