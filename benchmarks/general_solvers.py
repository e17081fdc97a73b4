"""Against SciPy and Diffrax. Times are for one member on one thread."""

from functools import partial

import numpy as np
from scipy.integrate import odeint, solve_ivp

from benchmarks.harness import race, speedup
from benchmarks.peers import diffrax_run, python_rates
from benchmarks.workload import FINAL, error, stiff_workload, workload


def compare(title, work, reference, peer, run, target):
    """`run` gives the final states of the first members, and need not do all of them."""
    finals = np.array(run())
    theirs = error(finals, reference[: len(finals), -1])
    tolerances, ours = work.matching(reference, theirs)
    time, other = race(partial(work.solve, **tolerances), run)
    return speedup(title, time / len(work.p), peer, other / len(finals), target, (ours, theirs))


def single_run(work, reference, title, rates, arguments, target):
    run = partial(odeint, rates, work.y0, FINAL, arguments, rtol=1e-8, atol=1e-8, tfirst=rates is work.kernels.rhs)
    theirs = error(run(), reference[0])
    tolerances, ours = work.matching(reference[:1], theirs)
    solve = partial(work.kernels.solve, work.y0, work.p[0], FINAL, **tolerances)
    time, other = race(lambda: [solve() for _ in range(20)], lambda: [run() for _ in range(2)], seconds=1)
    return speedup("`svir`, one run, with the call", time / 20, title, other / 2, target, (ours, theirs))


def stiff():
    work = stiff_workload()
    kernels, options = work.kernels, {"tfirst": True, "rtol": 1e-8, "atol": 1e-30, "mxstep": 100_000}

    def run():
        return [odeint(kernels.rhs, work.y0, FINAL, (p,), kernels.jacobian, **options)[-1] for p in work.p[:50]]

    peer = "LSODA, with our jitted rates and Jacobian"
    return compare("`virus`, rates a million apart", work, work.reference(method="LSODA"), peer, run, 10)


def rows():
    work = workload("svir")
    reference, rates = work.reference(), python_rates(work.model)
    runs = {method: diffrax_run(work, 365.0, method) for method in ("Tsit5", "Dopri8")}
    times = dict(zip(runs, race(*runs.values(), seconds=0), strict=True))
    best = min(runs, key=times.__getitem__)
    yield compare("`svir`, final state", work, reference, f"Diffrax, {best}", runs[best], 30)

    def loop(method):
        options = {"method": method, "rtol": 1e-8, "atol": 1e-8}
        return [solve_ivp(lambda t, y, p=p: rates(y, t, *p), FINAL, work.y0, **options).y[:, -1] for p in work.p[:8]]

    for method, target in ("RK45", 3000), ("LSODA", None):
        yield compare("`svir`, final state", work, reference, f"`solve_ivp`, {method}", partial(loop, method), target)
    yield single_run(work, reference, "`odeint`", rates, tuple(work.p[0].tolist()), 20)
    yield single_run(work, reference, "`odeint`, with our jitted rates", work.kernels.rhs, (work.p[0],), None)
    yield stiff()
