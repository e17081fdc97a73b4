"""SEIR in age groups, with a made-up contact matrix. Times are for one member on one thread."""

import json
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.harness import duration, first_solve, limit, race, row, speedup
from benchmarks.workload import FINAL, Workload, error
from symepi.spec import parse_spec


def contacts(groups):
    ages = np.linspace(0, 80, groups)
    return (8 / groups * (1 + 4 * np.exp(-abs(ages[:, None] - ages) / 10))).round(5)


def spec(groups):
    return f"""
groups: {groups}
parameters: {{beta: 0.025, sigma: 0.3, gamma: 0.2}}
contacts: {{C: {json.dumps(contacts(groups).tolist())}}}
definitions: {{N: S + E + I + R}}
flows:
  - S -> E: beta*S*mix(C, I/N)
  - E -> I: sigma*E
  - I -> R: gamma*I
initial: {{S: 99990, E: 0, I: 10, R: 0}}
"""


def against_numpy(groups, members, target=None):
    work, matrix = Workload(parse_spec(spec(groups)), members), contacts(groups)

    def rates(_, y, beta, sigma, gamma):
        S, E, I, R = y.reshape(4, groups)
        infection, onset, recovery = beta * S * (matrix @ (I / (S + E + I + R))), sigma * E, gamma * I
        return np.concatenate([-infection, infection - onset, onset - recovery, recovery])

    def run(method):
        return [solve_ivp(rates, FINAL, work.y0, method, args=p, rtol=1e-8, atol=1e-8).y[:, -1] for p in work.p[:4]]

    runs = {method: partial(run, method) for method in ("RK45", "DOP853", "LSODA")}
    _, best = min(zip(race(*runs.values(), seconds=0), runs, strict=True))
    reference = work.reference(members=4)
    theirs = error(np.array(run(best)), reference[:, -1])
    tolerances, ours = work.matching(reference, theirs)
    time, other = race(partial(work.solve, **tolerances), runs[best])
    peer = f"NumPy under `solve_ivp`, {best}"
    return time / members, speedup(f"{groups} groups", time / members, peer, other / 4, target, (ours, theirs))


def growth(work, small, large, show):
    return row(
        work, f"{show(small)} to {show(large)}", "", f"{large / small:.3g} times", "at most 100", large <= 100 * small
    )


def rows():
    (few, few_bytes), (many, many_bytes) = first_solve(spec(16)), first_solve(spec(160))
    yield limit("16 groups, from the spec to the first result", few, 30)
    small, line = against_numpy(16, 1024, 20)
    yield line
    large, line = against_numpy(160, 64)
    yield line
    yield growth("From 16 to 160 groups, a run", small, large, duration)
    yield growth("From 16 to 160 groups, the first result", few, many, duration)
    yield growth("From 16 to 160 groups, peak memory", few_bytes, many_bytes, lambda size: f"{size / 1e6:.0f} MB")
