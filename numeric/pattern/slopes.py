"""The slope of the power pattern at the working precision, for places that float64 cannot see."""

from itertools import islice
from typing import NamedTuple

import gmpy2
import numpy as np

from ...core.aliases import Big
from ...core.precision import NeedsPrecision
from ..arithmetic.bulk import BigArray
from .bernstein import ROUNDING, Piece, ceilings, pieces
from .sums import ElementSums

_CONTOUR_POINTS = 32
_SHORT_SERIES = 1e-22


def slope(sums: ElementSums, u: Big) -> Big:
    """0 where it is lost in rounding, so that a search for its root stops there."""
    value, derivative = islice(sums.series(u, 1), 2)
    product = value.real * derivative.real + value.imag * derivative.imag
    noise = sums.noise(u) * (abs(derivative) + 7 * sums.reach * abs(value))
    return product if abs(product) > noise else 0


class Approach(NamedTuple):
    """Newton's step to a turning point, the level here, and its change on the way."""

    step: Big
    level: Big
    change: Big


def approach(sums: ElementSums, u: Big) -> Approach | None:
    series = list(islice(sums.series(u, 1), 3))
    gradient, curvature = _slope_series(series)[:2]
    if not curvature or series[0] == 0:
        return None
    return Approach(
        -gradient / curvature, abs(series[0]), gradient**2 / abs(curvature * series[0]) / 2
    )


def _slope_series(series: list[Big]) -> BigArray:
    """Re(conj(F) F') from the series of F."""
    real, imaginary = (
        np.array([getattr(a, part) for a in series], object) for part in ("real", "imag")
    )
    powers = np.arange(1, len(series)).astype(object)
    return np.asarray(sum(np.convolve(part, part[1:] * powers) for part in (real, imaginary)))


def _local_series(
    sums: ElementSums, centre: Big, radius: Big, share: float = 0.0
) -> tuple[list[Big], Big, Big]:
    """The series down to the rounding error, or to this share of its derivative's size.

    With it come bounds on the errors of the series and of its derivative.
    """
    phase, noise = 2 * gmpy2.const_pi() * sums.reach * radius, sums.noise(abs(centre) + radius)
    series: list[Big] = []
    tail, steepness = sums.total, gmpy2.mpfr(0)
    for power, coefficient in enumerate(sums.series(centre, radius)):
        series.append(coefficient)
        tail, steepness = tail * phase / (power + 1), steepness + power * abs(coefficient)
        enough = max(noise * min(phase, 1), share * steepness) / (power + 2)
        if power and power > 2 * phase and tail < enough:
            break
    while len(series) > 2 and abs(series[-1]) < enough / len(series):
        series.pop()
    error = 4 * noise * gmpy2.exp(phase)
    return series, error + 4 * enough, error * phase + 4 * share * steepness


class Look(NamedTuple):
    """Where the magnitude rises and falls, each piece's ceiling, and whether to look closer."""

    pieces: list[Piece]
    ceilings: list[Big]
    closer: bool


def look(sums: ElementSums, centre: Big, radius: Big) -> Look:
    for share in (_SHORT_SERIES, 0.0):
        series, error, derivative_error = _local_series(sums, centre, radius, share)
        size, steepness = sum(map(abs, series)), sum(k * abs(a) for k, a in enumerate(series))
        noise = error * steepness + (size + error) * derivative_error
        coefficients = _slope_series(series)
        scale = np.abs(coefficients).sum()
        if noise < ROUNDING * scale:
            break
    if scale <= noise:
        return Look([Piece(-1, 1, 0, 0)], [size + error], False)
    floats = (coefficients / scale).astype(float)
    degree = int(np.flatnonzero(np.abs(floats) > 1e-19)[-1])
    found = pieces(floats[: degree + 1], float(noise / scale))
    heights = ceilings((np.array(series) / size).astype(complex), found)
    return Look(
        found, [size * height + error for height in heights], bool(noise < ROUNDING * scale)
    )


def multiple_root(sums: ElementSums, low: Big, high: Big) -> Big:
    """The place of a multiple null or a flat top, which rounding has smeared over low..high.

    The argument principle counts the roots of the slope there. A root of order m is a simple root
    of derivative m - 1, and Newton's method finds that to full precision.
    """
    centre, radius = (low + high) / 2, high - low
    coefficients = _slope_series(_local_series(sums, centre, radius)[0])[::-1]
    derivative = coefficients[:-1] * np.arange(len(coefficients) - 1, 0, -1).astype(object)
    circle = np.array([gmpy2.root_of_unity(_CONTOUR_POINTS, k) for k in range(_CONTOUR_POINTS)])
    counts = circle * np.polyval(derivative, circle) / np.polyval(coefficients, circle)
    count = complex(counts.sum()) / _CONTOUR_POINTS
    order = round(count.real) if np.isfinite(count) else 0
    if order % 2 == 0 or order < 0 or abs(count - order) > 0.05:
        raise NeedsPrecision
    bits = gmpy2.get_context().precision
    for _ in range(20 + bits.bit_length()):
        local = _slope_series(list(islice(sums.series(centre, radius), order + 2)))
        step = radius * local[order - 1] / (order * local[order])
        centre -= step
        if not low <= centre <= high:
            break
        if abs(step) < gmpy2.div_2exp(abs(centre) + radius, 2 * bits // 3):
            return centre
    raise NeedsPrecision
