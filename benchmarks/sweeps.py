"""`symepi sweep` of `svir` over 365 days: whole processes on all processors, with the kernels in the cache."""

import tempfile

from benchmarks.harness import duration, measured, row


def sweep(members, bands=False):
    with tempfile.TemporaryDirectory() as folder:
        words = f"sweep svir --until 365 --vary beta=30% --vary gamma=30% --samples {members} -o members.npy".split()
        words += ["--every", "1", "--bands", "bands.csv"] if bands else []
        return measured(f"from symepi.cli import main\nassert main({words!r}) == 0", cwd=folder)


def rows():
    sweep(16)
    for members, bands in (2**18, False), (2**20, False), (2**18, True):
        seconds, size = sweep(members, bands)
        work = f"{members:,} members" + ", with daily bands" * bands
        yield row(work, duration(seconds), result=f"{size / 1e6:.0f} MB", target="under 500 MB", met=size < 500e6)
