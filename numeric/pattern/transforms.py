"""Three float64 routes to the sum of w exp(2 pi j x u), each with its cost and error bound."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...core.progress import tracked

Floats: TypeAlias = NDArray[np.float64]
Weights: TypeAlias = NDArray[Any]
"""Real or complex. Several sets of weights may be stacked along a first axis."""

EPSILON = 2.0**-52
_BLOCK = 1 << 15
_LONGEST_GRID = 1 << 24


@dataclass(frozen=True)
class Route:
    """`error` is a bound as a share of sum(abs(w)); `seconds` is rough, for comparing routes."""

    name: str
    error: float
    seconds: float
    run: Callable[[Weights], Weights]


def routes(positions: Floats, u: Floats) -> list[Route]:
    """Those that apply to this geometry, fastest first."""
    turns = float(np.abs(positions).max() * np.abs(u).max())
    found = [direct(positions, u, turns), _nufft(positions, u, turns), _fft(positions, u, turns)]
    return sorted((route for route in found if route), key=lambda route: route.seconds)


def split(values: Any) -> tuple[Any, Any]:
    """Halves of 26 bits, whose products are exact (Dekker)."""
    spread = values * (2.0**27 + 1)
    high = spread - (spread - values)
    return high, values - high


def phasors(u: Floats, positions: Floats) -> Weights:
    """A row for each u. Whole turns are removed exactly, so a wide aperture adds no error."""
    (x_high, x_low), (u_high, u_low) = split(positions), split(u)
    phase = np.outer(u_high, x_high)
    phase -= np.rint(phase)
    phase += np.outer(u_low, x_high) + np.outer(u, x_low)
    return np.asarray(np.exp(2j * np.pi * phase))


def direct(positions: Floats, u: Floats, turns: float) -> Route:
    """Blocked sums."""

    def run(weights: Weights) -> Weights:
        sums = np.zeros((*weights.shape[:-1], u.size), complex)
        rows = max(1, _BLOCK // positions.size)
        for start in tracked(range(0, u.size, rows), "summing the array factor"):
            block = slice(start, start + rows)
            # np.sum adds pairwise; a matrix product would let the error grow with the count.
            sums[..., block] = (phasors(u[block], positions) * weights[..., None, :]).sum(axis=-1)
        return sums

    error = EPSILON * (6 + turns / 2**21)
    return Route("direct", error, 5e-5 + 5e-8 * positions.size * u.size, run)


def _nufft(positions: Floats, u: Floats, turns: float) -> Route | None:
    grid = 2 * float(np.ptp(positions) * np.ptp(u))
    if not 0 < grid < _LONGEST_GRID or turns > 1e9:
        return None
    # FINUFFT refuses a tolerance under about 3 EPSILON turns, the rounding of its own phases.
    tolerance = EPSILON * (64 + 8 * turns)

    def run(weights: Weights) -> Weights:
        import finufft

        strengths = np.ascontiguousarray(weights, complex)
        options = {"eps": tolerance, "isign": 1, "nthreads": 1, "upsampfac": 2.0}
        return np.asarray(finufft.nufft1d3(positions, strengths, 2 * np.pi * u, **options))

    seconds = 2e-3 + 1.2e-7 * (positions.size + u.size + grid)
    return Route("nufft", 4 * tolerance, seconds, run)


def _even_step(values: Floats) -> float:
    """The step if the values are evenly spaced to within rounding, else 0."""
    if values.size < 2:
        return 0.0
    ideal, step = np.linspace(values[0], values[-1], values.size, retstep=True)
    return (
        float(step) if np.abs(values - ideal).max() <= 2 * EPSILON * np.abs(values).max() else 0.0
    )


def _fft(positions: Floats, u: Floats, turns: float) -> Route | None:
    """For equal spacing, when a whole number of steps in u makes one period."""
    spacing = _even_step(positions)
    product = spacing and spacing * _even_step(u)
    if not 1 / _LONGEST_GRID < abs(product) <= 1:
        return None
    length = round(1 / abs(product))
    if abs(abs(product) * length - 1) > 4 * EPSILON:
        return None

    def run(weights: Weights) -> Weights:
        index = np.arange(positions.size)
        started = weights * np.exp(2j * np.pi * (spacing * u[0] * index % 1))
        padding = [(0, 0)] * (weights.ndim - 1) + [(0, -positions.size % length)]
        folded = np.pad(started, padding).reshape(*weights.shape[:-1], -1, length).sum(axis=-2)
        bins = np.arange(u.size) * (1 if product > 0 else -1) % length
        spectrum = np.fft.ifft(folded, norm="forward")[..., bins]
        return np.asarray(spectrum * np.exp(2j * np.pi * (positions[0] * u % 1)))

    seconds = 1e-4 + 2e-9 * length * math.log2(2 * length) + 5e-8 * (positions.size + u.size)
    return Route("fft", EPSILON * (64 + 128 * turns), seconds, run)
