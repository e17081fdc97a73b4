"""Error against work: the largest relative error, and the time for one member of an ensemble, over 365 days."""

from functools import partial

from benchmarks.harness import duration, race
from benchmarks.workload import error, stiff_workload, workload

HEADER = "| Model | Method | Setting | Coarse | | | Fine |\n|---|---|---|---|---|---|---|"
TOLERANCES, STEPS, MEMBERS = (1e-4, 1e-7, 1e-10, 1e-13), (1, 0.5, 0.1, 0.02), 256


def line(title, work, reference, method, setting, values):
    cells = []
    for value in values:
        run = partial(work.solve, members=MEMBERS, method=method, **{setting: value})
        found, time = error(run(), reference), race(run, seconds=0.2)[0] / MEMBERS
        cells.append(f"{value:g}: {found:.0e} in {duration(time)}")
    return f"| {title} | `{method}` | `{setting}` | {' | '.join(cells)} |"


def rows():
    work = workload("svir")
    reference = work.reference(members=MEMBERS)
    for method in "taylor", "rosenbrock":
        yield line("`svir`", work, reference, method, "rtol", TOLERANCES)
    yield line("`svir`", work, reference, "rk4", "step", STEPS)
    work = stiff_workload()
    reference = work.reference(members=MEMBERS, method="LSODA")
    for method in "auto", "rosenbrock":
        yield line("stiff `virus`", work, reference, method, "rtol", (1e-4, 1e-6, 1e-8, 1e-10))
