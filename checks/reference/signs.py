"""Where the power in one cell rises and where it falls, by bisection with bounds on the slope.

The slope's series is exact. Its leading bits go to float64 to be halved, with a bound on the
error, and it is expanded afresh wherever that bound nears its size.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import Unresolved
from .series import Series, power_series, zoomed

_ROUNDING = 2.0**-42
_MOST_STRETCHES = 200_000


class _Slope(NamedTuple):
    terms: NDArray[np.float64]
    error: float
    """Bounds the error of the slope; times `degree`, that of its derivative."""
    degree: int


@cache
def _halving(size: int) -> NDArray[np.float64]:
    """Takes coefficients to those of the left half and of the right."""
    right = np.array([[math.comb(k, j) / 2**k for k in range(size)] for j in range(size)])
    return np.array([right * (-1.0) ** np.add.outer(range(size), range(size)), right])


def _expanded(series: Series, noise: int, depth: int) -> _Slope | None:
    """None if the slope is lost in the noise."""
    exact = [k * c for k, c in enumerate(power_series(series))][1:]
    sizes = [abs(a) + abs(b) for a, b in zip(*series, strict=True)]
    # The noise is a pattern too, so its derivative is at most pi times it in a whole cell.
    doubt = 2 * noise * (sum(k * s for k, s in enumerate(sizes)) + (4 * sum(sizes) >> depth) + 1)
    total = sum(map(abs, exact))
    if total <= 10**4 * (len(exact) + 8) * doubt:
        return None
    terms = np.array([int(c) / int(total) for c in exact])
    kept = 2 + np.flatnonzero(np.abs(terms) > _ROUNDING / 1000 / len(terms) ** 2)[-1]
    return _Slope(terms[:kept], int(doubt) / int(total) + _ROUNDING, len(exact) + 8)


def signs_in(series: Series, noise: int, bits: int) -> Iterator[tuple[Fraction, int]]:
    """Places from -1 to 1 with the sign of the slope, which has at most one root between two.

    The sign 0 stands for a stretch in which the slope is lost in the noise.
    """
    waiting: list[tuple[int, int, _Slope | None]] = [(0, 0, None)]
    for _ in range(_MOST_STRETCHES):
        if not waiting:
            return
        top, depth, slope = waiting.pop()
        if slope is None or 100 * slope.error * slope.degree > np.abs(slope.terms).sum():
            slope = _expanded(zoomed(series, top, depth, bits), noise, depth)
        if slope is None:
            yield Fraction(top, 2**depth), 0
            continue
        terms, error, degree = slope
        sizes = np.abs(terms)
        ends = terms[::2].sum() - terms[1::2].sum(), terms.sum()
        has_no_root = sizes[0] > sizes[1:].sum() + error
        is_monotonic = 2 * sizes[1] > sizes @ np.arange(len(sizes)) + error * degree
        if has_no_root or (is_monotonic and min(map(abs, ends)) > error):
            for side, end in zip((-1, 1), ends, strict=True):
                yield Fraction(top + side, 2**depth), 1 if end > 0 else -1
            continue
        size = len(terms)
        left, right = _halving(1 << size.bit_length())[:, :size, :size] @ terms
        waiting.append((2 * top + 1, depth + 1, _Slope(right, error, degree)))
        waiting.append((2 * top - 1, depth + 1, _Slope(left, error, degree)))
    raise Unresolved("the turning points cannot be told apart")
