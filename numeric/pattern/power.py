"""The power that a linear or planar array radiates, and directivity, efficiency and Q from it."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big
from ...core.arithmetic.balls import (
    Balls,
    autocorrelation,
    ball,
    conjugate,
    floor,
    pack,
    product,
    real_part,
    squared,
    upper,
)
from ...core.arithmetic.floats import EPSILON, Floats, split
from ...core.arithmetic.functions import decibels, sqrt
from ...core.errors import UnmeasuredError
from ...core.progress import tracked
from ...derivations.elementary import formulas
from ...derivations.lambdified import evaluate
from .elements import Coupling, Element
from .pairs import line_power, scattered_power
from .sums import ElementSums

_FLOAT_ERROR_ALLOWED = 5e-14
_ERROR_ALLOWED = 2e-14
_WELL_APART = 1e-6
_MOST_SCATTERED_ELEMENTS = 1000
"""With an element pattern."""


class Powers(NamedTuple):
    """In the beam, fed to the elements, and radiated; and the gain of one element."""

    beam: Big
    fed: Big
    radiated: Big
    gain: Big = 1

    def figure(self, name: str, elements: int) -> Big:
        if name == "directivity":
            return evaluate(formulas.DIRECTIVITY, self.gain * self.beam, self.radiated)
        if name == "directivity_dbi":
            return decibels(self.figure("directivity", elements))
        if name == "efficiency":
            return evaluate(formulas.EFFICIENCY, self.beam, self.fed, elements)
        return evaluate(formulas.Q_FACTOR, self.fed, self.radiated)


def fed_power(sums: ElementSums) -> Big:
    return squared(sums.weights).sum()


def _coupling(element: Element | None, width: Big, gaps: int) -> Coupling:
    if element:
        return element.coupling(width, gaps)
    return lambda dx, dy: evaluate(formulas.COUPLING, dx if (dy == 0).all() else _distances(dx, dy))


def radiated_power(
    sums: ElementSums, sine: Big, spacing: Fraction | None, element: Element | None = None
) -> Big:
    """Against that of one element, fed with a weight of 1."""
    is_uncoupled = not element and spacing is not None and (2 * spacing).denominator == 1
    if len(sums.weights) == 1 or is_uncoupled:
        return fed_power(sums)
    steered = sums.terms(-sine)
    if spacing is None:
        if not element and np.diff(sums.positions.astype(float)).min() > _WELL_APART:
            return line_power(sums.positions, steered)
        return _pairwise(sums.positions, sums.positions * 0, steered, element)
    lags = real_part(autocorrelation(steered))
    gaps = pack(range(1, len(lags))) * ball(spacing)
    return lags[0] + 2 * product(lags[1:], _coupling(element, gaps[-1], len(gaps))(gaps, gaps * 0))


def _pairwise(x: Balls, y: Balls, steered: Balls, element: Element | None) -> Big:
    if element and len(x) > _MOST_SCATTERED_ELEMENTS:
        raise UnmeasuredError(
            "off a regular grid, the power with an element pattern is summed for up to "
            f"{_MOST_SCATTERED_ELEMENTS} elements"
        )
    width = math.hypot(*(np.ptp(axis.astype(float)) for axis in (x, y))) * (1 + 1e-9) + 1e-9
    coupling, total = _coupling(element, ball(width), len(x) ** 2 // 2), squared(steered).sum()
    for i in tracked(range(1, len(steered)), "summing the radiated power"):
        coupled = product(steered[:i], coupling(x[i] - x[:i], y[i] - y[:i]))
        total += 2 * (steered[i] * conjugate(coupled)).real
    return total


def fast_powers(weights: Floats, spacing: Fraction, sine: Big) -> Powers | None:
    """For positive, equally spaced weights; None if float64 would keep under 13 digits."""
    weights = weights / weights.max()
    beam, fed = float(weights.sum()) ** 2, float((weights**2).sum())
    if (2 * spacing).denominator == 1:
        return Powers(beam, fed, fed)
    size = 1 << (2 * weights.size).bit_length()
    lags = np.fft.irfft(np.abs(np.fft.rfft(weights, size)) ** 2, size)[1 : weights.size]
    counts, step = np.arange(1.0, weights.size), ball(spacing)
    sines = np.sin(_angles(counts, step)) * np.cos(_angles(counts, step * sine))
    envelope = 1 / (2 * np.pi * float(spacing) * counts)
    radiated = fed + 2 * float((lags * sines * envelope).sum())
    error = 8 * EPSILON * fed * (1 + 2 * float(np.minimum(envelope, 1).sum()))
    return Powers(beam, fed, radiated) if error < _FLOAT_ERROR_ALLOWED * radiated else None


def _angles(counts: Floats, turns: Big) -> Floats:
    """2 pi times `counts` times `turns`, with the whole turns taken out before any rounding."""
    turns = turns - floor(turns + 0.5)
    high = split(float(turns))[0]
    whole = counts * high
    return np.asarray(2 * np.pi * (whole - np.rint(whole) + counts * float(turns - high)))


def scattered_powers(positions: Floats, weights: Floats, sine: float) -> Powers | None:
    """For positive weights in order of position; None if under 13 digits would be left."""
    fed, crossed, spread = float(weights @ weights), [], 0.0
    for lag in tracked(range(1, len(positions)), "summing the radiated power"):
        gaps = positions[lag:] - positions[:-lag]
        couplings = np.sinc(2 * gaps) * (np.cos(2 * np.pi * sine * gaps) if sine else 1)
        products = weights[lag:] * weights[:-lag]
        crossed.append(float((products * couplings).sum()))
        # A coupling moves by the rounding of its positions over the gap, at random.
        farther = np.maximum(positions[lag:], -positions[:-lag])
        spread += float(((products * farther) ** 2 / (0.25 + gaps * gaps)).sum())
    radiated = fed + 2 * math.fsum(crossed)
    error = 2 * EPSILON * math.sqrt(spread)
    beam = float(weights.sum()) ** 2
    return Powers(beam, fed, radiated) if error < _ERROR_ALLOWED * radiated else None


class Lattice(NamedTuple):
    """Each element's column and row, and the distances between columns and between rows."""

    columns: NDArray[np.intp]
    rows: NDArray[np.intp]
    dx: Big
    dy: Big


def _distances(dx: Balls, dy: Balls) -> Balls:
    return np.asarray(sqrt(squared(dx) + squared(dy)))


def planar_radiated_power(
    x: Balls, y: Balls, steered: Balls, lattice: Lattice | None, element: Element | None = None
) -> Big:
    if lattice:
        return _on_lattice(steered, lattice, element)
    return _pairwise(x, y, steered, element) if element else scattered_power([x, y], steered)


def product_radiated_power(
    steered: list[Balls], steps: tuple[Big, Big], element: Element | None = None
) -> Big:
    """Of the product of two lines, whose autocorrelation is the product of theirs."""
    lags = [real_part(autocorrelation(line)) for line in steered]
    for line in lags:
        line[1:] *= 2
    dx, dy = (pack(range(len(line))) * ball(step) for line, step in zip(lags, steps, strict=True))
    coupling = _coupling(element, upper(_distances(dx[-1:], dy[-1:])[0]), len(dx) * len(dy))
    total = lags[0][0] * lags[1][0]
    for row in tracked(range(len(dy)), "summing the radiated power"):
        if len(gaps := dx[int(row == 0) :]):
            couplings = coupling(gaps, np.full(len(gaps), dy[row]))
            total += lags[1][row] * product(lags[0][-len(gaps) :], couplings)
    return total


def _on_lattice(steered: Balls, lattice: Lattice, element: Element | None) -> Big:
    """Rows laid end to end, with gaps as long, have the plane's autocorrelation as a line's."""
    columns, rows = lattice.columns - lattice.columns.min(), lattice.rows - lattice.rows.min()
    reach = int(columns.max())
    width = 2 * reach + 1
    line = np.full(int(rows.max()) * width + reach + 1, ball(0), object)
    line[rows * width + columns] = steered
    lags = real_part(autocorrelation(line))
    held = np.flatnonzero(~(lags[1:] == 0)) + 1
    up, across = np.divmod(held + reach, width)
    distinct, which = np.unique(np.c_[np.abs(across - reach), up], axis=0, return_inverse=True)
    steps = zip(distinct.T.tolist(), (lattice.dx, lattice.dy), strict=True)
    dx, dy = (pack(counts) * ball(step) for counts, step in steps)
    couplings = _coupling(element, max(map(upper, _distances(dx, dy))), len(dx))(dx, dy)
    return lags[0] + 2 * product(lags[held], couplings[which.ravel()])
