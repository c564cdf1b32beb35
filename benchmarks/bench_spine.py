"""The array factor, and the time that the command takes to start."""

import subprocess
import sys
from functools import partial

import flint
import numpy as np
from timing import race

from spacefactor import numeric

PEAK_MEMORY = """
import numpy as np
from spacefactor import numeric
x = np.random.default_rng(0).uniform(-250, 250, 1000)
numeric.array_factor(x, np.ones(1000), np.linspace(-1, 1, 100_000))
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def array_factor():
    random = np.random.default_rng(0)
    x, w = np.sort(random.uniform(-250, 250, 1000)), random.normal(size=(1000, 2)) @ [1, 1j]
    u = np.sin(np.radians(np.linspace(-90, 90, 100_000)))

    def dense():
        """In ten slices, to spare the 3 GB that one matrix takes."""
        return np.concatenate(
            [np.exp(2j * np.pi * np.outer(part, x)) @ w for part in np.split(u, 10)]
        )

    ours, numpy = race(lambda: numeric.array_factor(x, w, u), dense, rounds=3)
    yield "Array factor, 1000 by 100000: speed over a dense sum's", numpy / ours, ">=", 100
    error = np.abs(numeric.array_factor(x, w, u) - dense()).max() / np.abs(w).sum()
    yield "  error over sum(abs(w))", error, "<=", 1e-11
    if sys.platform == "linux":
        alone = subprocess.run([sys.executable, "-c", PEAK_MEMORY], check=True, capture_output=True)
        yield "  peak MB of a whole process", int(alone.stdout) / 1000, "<=", 300


def array_factor_to_digits():
    random, u = np.random.default_rng(0), np.linspace(-1, 1, 2000)
    lattice = (np.arange(200) - 99.5) / 2

    def plain(x):
        with flint.ctx.workprec(130):
            pairs = [(flint.acb(w), flint.arb(2 * at)) for w, at in zip(weights(), x, strict=True)]
            sines = map(flint.arb, u.tolist())
            return [sum(w * flint.acb(at * sine).exp_pi_i() for w, at in pairs) for sine in sines]

    def weights():
        return random.uniform(0.5, 1, 200).tolist()

    for name, x, target in (
        ("unequal", lattice + random.uniform(-0.2, 0.2, 200), 1),
        ("equal", lattice, 3),
    ):
        ours, peer = race(
            lambda x=x: numeric.array_factor(x, weights(), u, digits=30), partial(plain, x), 5
        )
        yield f"200 {name} by 2000, 30 digits: speed over a loop in Arb", peer / ours, ">=", target


def start_up():
    def python(*arguments):
        return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    design = ["design", "dolph", "--elements", "10", "--sidelobe-db", "26"]
    for name, arguments in {"--help": ["--help"], "A small design": design}.items():
        peer = python("-c", "import sympy, scipy.signal")
        ours, imports = race(python("-m", "spacefactor.cli", *arguments), peer, rounds=5)
        yield f"{name}: time over importing sympy and scipy.signal", ours / imports, "<=", 1.5


BENCHMARKS = [array_factor, array_factor_to_digits, start_up]
