"""Other solvers, each set up as favourably as we know how. A peer's run takes no arguments."""

import ctypes
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import sympy


def heyoka_run(work, times, batch, members=None, tolerance=1e-8):
    """Return the run, and a function that puts its result in our layout. That is not timed."""
    import heyoka

    model, p = work.model, work.p[:members]
    names = {state: heyoka.make_vars(f"y{i}") for i, state in enumerate(model.states)}
    names |= {parameter: heyoka.par[i] for i, parameter in enumerate(model.parameter_symbols)}
    names[model.time] = heyoka.time
    rates = [sympy.nfloat(rate, 15) if rate.has(sympy.pi) else rate for rate in model.rates]  # it reads no 1/365
    system = [(names[x], heyoka.from_sympy(rate, names)) for x, rate in zip(model.states, rates, strict=True)]
    start = np.repeat(work.y0[:, None], batch, axis=1)
    batches = p.reshape(-1, batch, p.shape[1]).transpose(0, 2, 1).copy()
    solver = heyoka.taylor_adaptive_batch(system, start, pars=batches[0], tol=tolerance, fast_math=True)
    state, parameters, grid = solver.state, solver.pars, np.repeat(times[:, None], batch, axis=1)

    def run():
        results = []
        for values in batches:
            solver.set_time(0.0)
            state[:], parameters[:] = start, values
            if len(times) == 2:
                solver.propagate_until(times[-1])
                results.append(state.copy())
            else:
                results.append(solver.propagate_grid(grid)[-1])
        return results

    def arranged(results):
        values = np.array([[start, end] for end in results] if len(times) == 2 else results)
        return values.transpose(0, 3, 1, 2).reshape(len(p), len(times), -1)

    return run, arranged


def diffrax_run(work, end, method):
    os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
    import diffrax
    import jax

    jax.config.update("jax_enable_x64", True)
    rates = python_rates(work.model)
    term = diffrax.ODETerm(lambda t, y, p: tuple(rates(y, t, *p)))
    options = {"stepsize_controller": diffrax.PIDController(1e-8, 1e-8), "adjoint": diffrax.ForwardMode()}
    y0, p = tuple(map(jax.numpy.asarray, work.y0)), jax.numpy.asarray(work.p)

    def one(values):
        return diffrax.diffeqsolve(term, getattr(diffrax, method)(), 0.0, end, None, y0, values, **options).ys

    # Batches that fit the cache, and that need not all wait for the slowest member.
    every = jax.jit(lambda p: jax.lax.map(one, p, batch_size=256))
    return lambda: np.hstack(every(p))


def python_rates(model):
    """Return the right-hand side as one would write it for odeint."""
    return sympy.lambdify([model.states, model.time, *model.parameter_symbols], list(model.rates), "math", cse=True)


def c_library(name, *flags):
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_name(name), f"{folder}/library.so"
        subprocess.run(["gcc", "-O3", "-march=native", *flags, "-shared", "-fPIC", source, "-o", library], check=True)
        return ctypes.CDLL(library)


def c_rk4_run(work, end, steps, *flags):
    function = c_library("svir_rk4.c", *flags).rk4
    array = np.ctypeslib.ndpointer(float, flags="C")
    function.argtypes = [array, array, ctypes.c_long, ctypes.c_double, ctypes.c_long, array]

    def run():
        out = np.empty((len(work.p), 4))
        function(work.y0, work.p, len(work.p), end / steps, steps, out)
        return out

    return run
