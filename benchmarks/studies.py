"""Bifurcation scans and sensitivity, as whole processes."""

from benchmarks.harness import CASES, duration, limit, python, row


def rows():
    for name, parameter, high in ("svitr", "beta", 35), ("covid", "beta_I", 2), ("covid", "mu", 0.3):
        words = ["bifurcate", CASES / f"{name}.yaml", "--parameter", parameter, "--from", 0, "--to", high]
        yield limit(f"`bifurcate {name}` along `{parameter}`", python("-m", "symepi", *words)[0], 10)
    yield row(
        "`sensitivity svir --until 365`", duration(python("-m", "symepi", "sensitivity", "svir", "--until=365")[0])
    )
