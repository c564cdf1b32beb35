"""A series in cos(pi m t) at the centres of equal cells, in float64."""

import math
from collections.abc import Sequence

import numpy as np

from ...core.aliases import Big
from ...core.arithmetic.balls import Numbers, pack
from ...core.arithmetic.floats import EPSILON, Floats
from ...derivations.apertures import formulas
from ...derivations.lambdified import evaluate
from .moved_zeros import Modes

_ERROR_ALLOWED = 8e-15
_NARROWING = 8
_TERMS_PER_DFT_POINT = 5
_MOST_TERMS_AT_ONCE = 20_000


def _angles(halves: Numbers, orders: int, count: int) -> Floats:
    """pi m t, for t = `halves`/`count`. Whole turns are taken out in integers."""
    whole = (np.outer(halves, np.arange(orders)) + count) % (2 * count) - count
    return np.asarray(np.pi / count * whole)


def _changes(weights: Floats, count: int, starts: Numbers, width: int) -> Floats:
    """For runs of `width` cells from the middle: the series less its value at the run's start."""
    coarse = _angles(2 * starts + 1 - count % 2, len(weights), count)
    fine = _angles(2 * np.arange(width), len(weights), count)
    left = np.hstack([np.cos(coarse) * weights, np.sin(coarse) * weights])
    return np.asarray(left @ np.hstack([-2 * np.sin(fine / 2) ** 2, -np.sin(fine)]).T)


def _runs(weights: Floats, count: int) -> Floats:
    """About as many runs as each has cells. The last goes past the edge."""
    length = count - count // 2
    width = math.isqrt(length) + 1
    starts = np.arange(0, length, width)
    first = np.cos(_angles(2 * starts + 1 - count % 2, len(weights), count)) @ weights
    return np.asarray(_changes(weights, count, starts, width) + first[:, None])


def cosine_sums(weights: Floats, count: int) -> Floats:
    """Of `weights[m] cos(pi m t)`, from the middle cell to the right."""
    return _runs(weights, count).ravel()[: count - count // 2]


def sums_from_the_edge(balls: Sequence[Big] | Numbers, count: int) -> Floats | None:
    """The same, if the series is short and each value comes out good against its own size.

    A taper's terms cancel most at its edge. So that value is summed in balls, and float64 adds only
    the change from it, which is -2 sin(pi m (1 - t)/2)^2 for each mode.
    """
    if count * len(balls) > _MOST_TERMS_AT_ONCE:
        return None
    edge = float(sum(balls[::2]) - sum(balls[1::2]))
    weights = [float(weight) * (2 if m % 2 else -2) for m, weight in enumerate(balls)]
    angles = np.arange(count - 1.0 + count % 2, 0, -2) * np.arange(float(len(balls)))[:, None]
    if len(balls) > 5:
        angles %= 2 * count  # Half turns go exactly, while these are whole numbers.
    angles *= np.pi / (2 * count)
    changes = np.square(np.sin(angles, angles), angles)
    sums: Floats = np.array(weights).dot(changes)
    sums += edge
    most_cancelled = _ERROR_ALLOWED / (4 * EPSILON)
    if sums[sums.argmin()] * most_cancelled > sum(map(abs, weights[1:])) + abs(edge):
        return sums
    spare = sums * most_cancelled - np.abs(weights).dot(changes)
    return sums if spare[spare.argmin()] > abs(edge) else None


def accurate_sums(modes: Modes, count: int) -> Floats:
    """The same, with each value good against its own size.

    Where the terms cancel, a run starts from a value at the working precision. The shorter the run,
    the less float64 has to add to that, so runs are shortened until it adds little enough.
    """
    if (short := sums_from_the_edge(modes.weights, count)) is not None:
        return short
    weights, length = modes.weights.astype(float), count - count // 2
    runs = _runs(weights, count)
    sums, width = runs.ravel()[:length], runs.shape[1]

    def least_trusted(gains: Floats | float) -> float:
        error = EPSILON * np.linalg.norm(weights * gains) * (2 + math.sqrt(len(weights)) / 2)
        return float(error / _ERROR_ALLOWED)

    doubtful = np.flatnonzero(np.abs(sums) < least_trusted(1))
    while len(doubtful):
        starts = width * np.flatnonzero(np.bincount(doubtful // width))
        if len(starts) * len(weights) > _TERMS_PER_DFT_POINT * count:
            return modes.at_cells(count).astype(float)
        places = evaluate(formulas.CELL_CENTRE, pack((starts + count // 2).tolist()), count)
        runs = (
            _changes(weights, count, starts, width)
            + modes.distribution(places).astype(float)[:, None]
        )
        sums[doubtful] = runs[np.searchsorted(starts, doubtful, "right") - 1, doubtful % width]
        gains = (2 * np.pi * (width - 1) / count * np.arange(len(weights))).clip(max=2)
        doubtful = doubtful[np.abs(sums[doubtful]) < least_trusted(gains)]
        width = max(1, width // _NARROWING)
    return sums
