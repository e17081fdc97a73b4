"""Ensembles against heyoka and C. Times are for one member on one thread."""

from functools import partial
from statistics import geometric_mean

from benchmarks.harness import duration, race, row, speedup
from benchmarks.peers import c_rk4_run, heyoka_run
from benchmarks.workload import DAILY, FINAL, error, workload

MODELS = ["svir", "sir", "sirv", "sirs", "svitr", "seiv", "dengue", "covid"]


def against_heyoka(name, times, members):
    """Return our time, heyoka's with its best batch size, and the two errors."""
    work = workload(name)
    reference = work.reference(times, members)
    peers = [heyoka_run(work, times, batch, members) for batch in (8, 16, 32)]
    run, arranged = peers[0]
    theirs = error(arranged(run()), reference)
    tolerances, ours = work.matching(reference, theirs, times)
    time, *others = race(partial(work.solve, times, members, **tolerances), *(run for run, _ in peers), seconds=2)
    return time / members, "heyoka", min(others) / members, (ours, theirs)


def against_c():
    work = workload("svir")
    peers = [c_rk4_run(work, 365, 730, *flags) for flags in ([], ["-mprefer-vector-width=512"])]
    run = partial(work.solve, method="rk4", step=0.5)
    assert error(run()[:, -1], peers[0]()) < 1e-12
    ours, *theirs = (time / len(work.p) for time in race(run, *peers))
    ratio = ours / min(theirs)
    peer, result = f"C: {duration(min(theirs))}", f"{ratio:.2f} of its time"
    return row("`svir`, RK4, 730 steps", duration(ours), peer, result, "at most 1.15", ratio <= 1.15)


def rows():
    ratios = []
    for name in MODELS:
        *times, errors = against_heyoka(name, FINAL, 8192 if name == "svir" else 2048)
        ratios.append(times[2] / times[0])
        yield speedup(f"`{name}`, final state", *times, 3 if name == "svir" else 1, errors)
    mean = geometric_mean(ratios)
    yield row("Geometric mean of these", "", "", f"{mean:.3g} times", "2 times", mean >= 2)
    *times, errors = against_heyoka("svir", DAILY, 8192)
    yield speedup("`svir`, daily output", *times, 1.5, errors)
    for name, title in ("seasonal", "SEIRS with a cosine"), ("awareness", "SIRS with `exp` and a power"):
        *times, errors = against_heyoka(name, FINAL, 2048)
        yield speedup(f"{title}, final state", *times, None, errors)
    yield against_c()
