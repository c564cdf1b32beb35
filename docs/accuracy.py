"""Measure the float64 routines and write accuracy.md: `python docs/accuracy.py`.

The tests measure again, and hold each routine to the figures on that page.
"""

import itertools
import math
import warnings
from functools import partial
from pathlib import Path

import mpmath
import numpy as np

from spacefactor import numeric
from spacefactor.core.catalogue.entries import METHODS

PAGE = Path(__file__).with_suffix(".md")
DIGITS = 25
# Where float64 does part of the work, or the problem is hard. Other methods run their example.
SWEEPS = {
    "uniform": {"elements": (7, 300), "spacing": (0.37,)},
    "binomial": {"elements": (7, 300)},
    "dolph": {"elements": (10, 101, 1000), "sidelobe_db": (20, 60, 300)},
    "taylor": {"elements": (41, 400), "sidelobe_db": (25, 45, 120), "nbar": (4, 20)},
    "villeneuve": {"elements": (41, 400), "sidelobe_db": (25, 45, 120), "nbar": (4, 20)},
    "taylor-one-parameter": {"elements": (16, 401), "sidelobe_db": (20, 45, 69, 200)},
    "kaiser": {"elements": (8, 257), "beta": (3, 19.5, 100)},
    "gauss-legendre": {"elements": (5, 301), "source": ("uniform", "1-t^2")},
    "superdirective": {"elements": (5, 20), "spacing": (0.05,)},
    "equal-area": {"elements": (11, 64), "source": ("cos(pi*t/2)^2", "exp(t)")},
    "maffett": {"elements": (11, 64), "source": ("cos(pi*t/2)^2",)},
    "ishimaru": {"elements": (11, 64), "source": ("cos(pi*t/2)^2",)},
}
INTRODUCTION = f"""# Accuracy of float64

`python docs/accuracy.py` writes this page, and the tests fail if a routine exceeds a figure on it.
Each float64 result is held against the same result enclosed to {DIGITS} digits; `check` tests
that one by independent means.

The figures are errors in units of the last place (ulps), each number against its own size, over all
the weights and positions of the cases named. A peak of 0.5 is correct rounding. Larger figures are
1.5 times those measured on x86-64, rounded up, since other processors round differently.
"""


def ulps(found, true, size=None):
    with mpmath.workdps(DIGITS + 5):
        for ours, theirs in zip(np.ravel(found).tolist(), np.ravel(true), strict=True):
            for part in ("real", "imag")[: 1 + isinstance(ours, complex)]:
                exact = +mpmath.mpf(getattr(theirs, part))
                yield float(abs(getattr(ours, part) - exact)) / math.ulp(size or float(exact))


def sweeps_of(method):
    return SWEEPS.get(method) or {name: (v,) for name, v in METHODS[method].example.items()}


def of_method(method):
    sweeps = sweeps_of(method)
    for case in itertools.product(*sweeps.values()):
        parameters = dict(zip(sweeps, case, strict=True))
        fast, true = (numeric.design(method, digits=d, **parameters) for d in (None, DIGITS))
        yield from ulps(fast.weights, true.weights)
        yield from ulps(fast.positions, true.positions)


def of_powers():
    for spacing, scan in ((0.5, 0), (0.7, 20), (0.31, 55)):
        arrays = [
            numeric.dolph(400, 35, spacing=spacing, scan_deg=scan, digits=d) for d in (None, DIGITS)
        ]
        yield from ulps(*([a.directivity, a.efficiency, a.q] for a in arrays))


def of_pattern(count, points, layout):
    """At a sample of the points. The inputs are short binary fractions, so the same as decimals."""
    random = np.random.default_rng(0)
    shape = (count, 2) if layout == "plane" else count
    places = np.arange(count) / 2 if layout == "even" else random.integers(-6400, 6400, shape) / 128
    weights, u = random.integers(1, 256, count) / 256, np.linspace(-1, 1, points + 1)
    sines, some = [u, u[::-1] / 2][: places.ndim], slice(1, None, points // 16 + 1)
    true = numeric.array_factor(places, weights, *(sine[some] for sine in sines), digits=DIGITS)
    yield from ulps(numeric.array_factor(places, weights, *sines)[some], true, weights.sum())


def described(sweeps):
    return "; ".join(f"{name} {', '.join(map(str, values))}" for name, values in sweeps.items())


ROUTINES = {
    **{name: (described(sweeps_of(name)), partial(of_method, name)) for name in METHODS},
    "directivity, efficiency, q": ("dolph, 400 elements, three spacings and scans", of_powers),
    **{
        f"array_factor, {route}": (
            f"{count} elements, {points + 1} points; ulps of sum(abs(w))",
            partial(of_pattern, count, points, layout),
        )
        for route, count, points, layout in (
            ("direct sum", 50, 64, "line"),
            ("FFT", 200, 4096, "even"),
            ("NUFFT", 200, 4096, "line"),
            ("planar", 200, 256, "plane"),
        )
    },
}


def measured(routine):
    """The peak and the RMS error."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        errors = np.array(list(ROUTINES[routine][1]()))
    return errors.max(), np.sqrt((errors**2).mean())


def published():
    rows = (line.strip("| ").split(" | ") for line in PAGE.read_text().splitlines())
    return {
        row[0].strip("`"): tuple(map(float, row[-2:]))
        for row in rows
        if len(row) == 4 and "`" in row[0]
    }


if __name__ == "__main__":
    lines = [INTRODUCTION, "| routine | cases | peak | RMS |", "| --- | --- | --- | --- |"]
    for name, (cases, _) in ROUTINES.items():
        peak, rms = measured(name)
        is_rounded = peak <= 0.5 and name in METHODS
        scale = 1 if is_rounded else 1.5
        figures = 0.5 if is_rounded else math.ceil(scale * peak), math.ceil(10 * scale * rms) / 10
        lines.append(f"| `{name}` | {cases.replace('*', ' ')} | {figures[0]:g} | {figures[1]:g} |")
    PAGE.write_text("\n".join(lines) + "\n")
