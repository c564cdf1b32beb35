"""Taylor's weights, and the planar array factor."""

import subprocess
import sys
from functools import partial

import numpy as np
from scipy.signal.windows import taylor
from timing import race, varied

from spacefactor import numeric

PEAK_MEMORY = """
import numpy as np
from spacefactor import numeric
array, u = numeric.planar("taylor --elements 100 --sidelobe-db 30"), np.linspace(-1, 1, 512)
numeric.array_factor(array.positions, array.weights, *np.meshgrid(u, u))
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def taylor_weights():
    cases = [(n, 4, (25, 35)) for n in (16, 64, 256, 10**6)] + [(256, 12, (50, 70))]
    for n, nbar, levels in [*cases, (10**6, 20, (55, 65))]:
        calls, rounds = (20, 100) if n < 10_000 else (1, 7)
        ours, scipy = race(
            varied(lambda level, n=n, m=nbar: numeric.taylor(n, level, m).weights, *levels, calls),
            varied(partial(taylor, n, nbar), *levels, calls),
            rounds,
        )
        yield f"Taylor, {n} elements, nbar {nbar}: speed over SciPy's", scipy / ours, ">=", 1


def planar_pattern():
    array = numeric.planar("taylor --elements 100 --sidelobe-db 30")
    (x, y), w = array.positions.T, array.weights * np.exp(1j * np.arange(10_000) ** 2)
    u, v = np.meshgrid(*[np.linspace(-1, 1, 512)] * 2)

    def dense_rows():
        """Four rows of the 512, whose time is then scaled up."""
        return [np.exp(2j * np.pi * (np.outer(u[i], x) + np.outer(v[i], y))) @ w for i in range(4)]

    ours, rows = race(lambda: numeric.array_factor(array.positions, w, u, v), dense_rows, rounds=3)
    yield "Planar, 100 by 100 on 512 by 512: speed over a dense sum's", 128 * rows / ours, ">=", 100
    error = np.abs(numeric.array_factor(array.positions, w, u, v)[:4] - dense_rows()).max()
    yield "  error over sum(abs(w))", error / np.abs(w).sum(), "<=", 1e-13
    if sys.platform == "linux":
        alone = subprocess.run([sys.executable, "-c", PEAK_MEMORY], check=True, capture_output=True)
        yield "  peak MB of a whole process", int(alone.stdout) / 1000, "<=", 500


BENCHMARKS = [taylor_weights, planar_pattern]
