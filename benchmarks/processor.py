"""How well the kernels use the processor. Times are for one member of an ensemble of `svir`."""

import ctypes
import os
import platform
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from benchmarks.harness import ROOT, duration, python, race, row, speedup
from benchmarks.peers import c_library
from benchmarks.workload import Workload, error, workload

# For a Taylor step of svir: two products of series, and at each order 10 rates, 4 divisions by it, and 4 to sum up.
MULTIPLICATIONS = 2 * (16 * 17 // 2) + 16 * (10 + 4 + 4)


def arithmetic():
    """Return a run of pure arithmetic in C, and its number of multiply-adds."""
    function, rounds = c_library("peak.c").peak, 1_000_000
    return partial(function, ctypes.c_double(0.5), ctypes.c_long(rounds)), 96 * rounds


def share_of_peak():
    work, (peak, count), steps = workload("svir"), arithmetic(), 64
    ours, theirs = race(partial(work.solve, [0, steps / 8], step=1 / 8, atol=1e-6), peak)
    step = ours / len(work.p) / steps
    rate, best = MULTIPLICATIONS / step, count / theirs
    ours, peer = f"{duration(step)}, {rate / 1e9:.1f} multiply-adds a ns", f"nothing but those, in C: {best / 1e9:.1f}"
    return row("One Taylor step", ours, peer, f"{rate / best:.0%} of the peak")


def threads():
    """Processors that share a core cannot double any arithmetic, so C shows what there is to gain."""
    peak, _ = arithmetic()
    for members in 8192, 65536:
        work = Workload(workload("svir").model, members)
        two, one = race(partial(work.solve, threads=2), work.solve, seconds=3)
        yield speedup(f"Two threads, {members:,} members", two / members, "one thread", one / members, 1.7)
    with ThreadPoolExecutor(2) as pool:
        two, one = race(lambda: list(pool.map(lambda _: peak(), range(2))), peak)
    yield row("Two threads of pure arithmetic in C", "", "", f"{2 * one / two:.3g} times")


def time_and_error():
    work = workload("svir")
    return f"{duration(race(work.solve)[0] / len(work.p))}, error {error(work.solve(), work.reference()):.0e}"


def rows():
    yield share_of_peak()
    yield from threads()
    yield row("Compiled for this processor", time_and_error())
    if platform.machine() == "x86_64":
        for name, title in ("haswell", "AVX2 alone"), ("x86-64-v2", "vectors of two and no fused multiply-add"):
            environment = os.environ | {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": ""}
            program = "from benchmarks.processor import time_and_error; print(time_and_error())"
            yield row(f"Compiled for {title}", python("-c", program, env=environment, cwd=ROOT)[1].strip())
