"""Whole processes, from start to exit."""

from benchmarks.harness import CASES, empty_cache, first_solve, limit, python


def rows():
    yield limit("`symepi --help`", min(python("-m", "symepi", "--help")[0] for _ in range(5)), 0.3)
    with empty_cache() as environment:
        first, *later = (python("-m", "symepi", "simulate", "svir", "--until", 365, env=environment)[0] for _ in "1234")
    yield limit("`symepi simulate svir`, the first time", first, 10)
    yield limit("`symepi simulate svir`, after that", min(later), 2)
    yield limit("`covid`, from the spec to the first result", first_solve((CASES / "covid.yaml").read_text())[0], 20)
