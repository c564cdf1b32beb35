"""The inverse of a stretch's mass in float64, to a few roundings of each place.

The stretch is cut into cells. In each, the mass at a distance d from its start is d times a short
polynomial, and the mass before the cell is subtracted at the working precision.
"""

from functools import lru_cache
from typing import NamedTuple

import gmpy2
import numpy as np
from numpy.polynomial import chebyshev

from ...core.aliases import Big
from ..arithmetic.bulk import BigArray, pack
from ..pattern.transforms import EPSILON, Floats
from . import chebyshev_series as series
from .stretches import Stretch

_FIRST_CELLS = 16
_MOST_HALVINGS = 8
_NODES = 16
_TERMS = 12
_MOST_STEPS = 12
_MOST_ROUNDINGS = 6
_BLOCK = 5000
"""Elements at a time, so that the work stays in the cache."""


class _Cells(NamedTuple):
    """`means` has a row for each power of 2 d/width - 1, and NaN in a cell that it cannot fit."""

    before: BigArray
    starts: Floats
    widths: Floats
    means: Floats


@lru_cache(maxsize=64)
def _cells(stretch: Stretch) -> _Cells:
    width = (stretch.high - stretch.low) / _FIRST_CELLS
    pending = [(stretch.low + index * width, width, 0) for index in reversed(range(_FIRST_CELLS))]
    rows = []
    while pending:
        start, width, halvings = pending.pop()
        distances = (series.nodes(_NODES) + 1) * (width / 2)
        masses = stretch.mass_to(np.append(distances, 0) + start)
        found = series.coefficients_of((masses[:-1] - masses[-1]) / distances / stretch.mass)
        fits = np.abs(found[_TERMS:]).sum() < found[0] * EPSILON / 8
        matters = abs(found[0] * width) > 1e-9
        if not fits and matters and halvings < _MOST_HALVINGS:
            pending += [(at, width / 2, halvings + 1) for at in (start + width / 2, start)]
            continue
        powers = chebyshev.cheb2poly(found[:_TERMS]).astype(float)
        powers = np.pad(powers, (0, _TERMS - len(powers))) if fits else np.full(_TERMS, np.nan)
        rows.append((masses[-1], float(start), float(width), powers))
    before, starts, widths, means = zip(*rows, strict=True)
    return _Cells(np.array(before, object), np.array(starts), np.array(widths), np.array(means).T)


def fast_inverse(stretch: Stretch, first: Big, step: Big, count: int) -> Floats:
    """The places with the masses `first`, `first + step`, ... before them."""
    blocks = ((done, min(_BLOCK, count - done)) for done in range(0, count, _BLOCK))
    return np.concatenate([_block(stretch, first + done * step, step, n) for done, n in blocks])


def _block(stretch: Stretch, first: Big, step: Big, count: int) -> Floats:
    cells = _cells(stretch)
    bounds = [int(gmpy2.ceil((mass - first) / step)) for mass in cells.before[1:]]
    firsts = np.maximum.accumulate(np.clip([0, *bounds], 0, count))
    sizes = np.diff(firsts, append=count)
    offsets = ((firsts.astype(object) * step + first - cells.before) / stretch.mass).astype(float)
    within = np.arange(count) - firsts.repeat(sizes)
    masses = offsets.repeat(sizes) + within * float(step / stretch.mass)
    starts, widths = cells.starts.repeat(sizes), cells.widths.repeat(sizes)
    means = cells.means.repeat(sizes, axis=1)
    with np.errstate(all="ignore"):
        distances = (masses / means[0]).clip(0, widths)
        for _ in range(_MOST_STEPS):
            mean, density = _mean_and_density(means, distances / widths)
            change = (distances * mean - masses) / density
            distances = (distances - change).clip(0, widths)
            # The error left is about the square of the last change.
            moving = np.abs(change) > 1e-9 * distances
            if not moving.any():
                break
        places: Floats = starts + distances
        rounding = distances * np.abs(cells.means).sum(axis=0).repeat(sizes)
        doubtful = np.flatnonzero(moving | ~(rounding < _MOST_ROUNDINGS * density * places))
    if doubtful.size:
        places[doubtful] = stretch.inverse(pack(doubtful.tolist()) * step + first).astype(float)
    return places


def _mean_and_density(means: Floats, shares: Floats) -> tuple[Floats, Floats]:
    s, mean, slope = 2 * shares - 1, means[-1].copy(), np.zeros_like(shares)
    for row in means[-2::-1]:
        slope *= s
        slope += mean
        mean *= s
        mean += row
    return mean, mean + 2 * shares * slope
