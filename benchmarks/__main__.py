"""Run the benchmarks: `python -m benchmarks [TOPIC ...]`. A topic is a file here that has a function `rows`."""

import os
import pkgutil
import platform
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.harness import HEADER


def main(wanted):
    names = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)]) if found.name != "__main__"]
    topics = {name: module for name in names if hasattr(module := import_module(f"benchmarks.{name}"), "rows")}
    if unknown := set(wanted) - set(topics):
        return f"unknown topic {', '.join(unknown)}: use {', '.join(topics)}"
    print(f"{platform.machine()}, {os.cpu_count()} processors, Python {platform.python_version()}")
    for name in wanted or topics:
        print(f"\n{topics[name].__doc__.splitlines()[0]}\n\n{getattr(topics[name], 'HEADER', HEADER)}")
        for row in topics[name].rows():
            print(row, flush=True)
    return 0


with tempfile.TemporaryDirectory() as cache:
    os.environ.setdefault("SYMEPI_CACHE_DIR", cache)
    sys.exit(main(sys.argv[1:]))
