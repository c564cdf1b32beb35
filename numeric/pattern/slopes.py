"""The slope of a pattern's power near a point, from its Taylor series in balls."""

from itertools import islice
from typing import NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, arb_poly, fmpq

from ...core.aliases import Big
from ...core.arithmetic.balls import (
    around_zero,
    ball,
    may_be_zero,
    mid,
    power_of_two,
    radius,
    upper,
)
from ...core.arithmetic.functions import expjpi, pi
from ...core.arithmetic.precision import working_bits
from ...core.arithmetic.roots import root_near
from ...core.precision import NeedsPrecision
from ..solvers.newton import newton
from .cells import ROUNDING, Piece, ceilings, pieces
from .sums import ElementSums

_CONTOUR_POINTS = 32
_WIDER = 64
_SHORT_SERIES = 1e-22


def slope(sums: ElementSums, u: Big) -> Big:
    """Re(conj(F) F'), which has the sign of the slope of the level."""
    value, derivative = islice(sums.series(u, 1), 2)
    return value.real * derivative.real + value.imag * derivative.imag


def slope_series(series: list[Big]) -> list[Big]:
    """The same, from the series of F."""
    parts = (arb_poly([getattr(term, part) for term in series]) for part in ("real", "imag"))
    found: list[Big] = sum((part * part.derivative() for part in parts), arb_poly()).coeffs()
    return found + [arb(0)] * (2 * len(series) - len(found))


def level_within(sums: ElementSums, u: Big) -> Big:
    """By the mean value theorem, as summing at a ball would lose a low lobe's digits twice."""
    _, derivative = islice(sums.series(u, 1), 2)
    return abs(sums.value(u.mid()) + derivative * around_zero(u.rad()))


class LocalSeries(NamedTuple):
    """In t = -1..1, with bounds on what is left out of the series and of its derivative."""

    terms: list[Big]
    tail: Big
    derivative_tail: Big


def local_series(sums: ElementSums, centre: Big, reach: Big, fraction: float = 0) -> LocalSeries:
    """Down to the rounding error, or to this fraction of its derivative's size."""
    phase = upper(2 * pi() * sums.reach * reach)
    noise = sums.total * power_of_two(-working_bits()) * min(phase, 1)
    terms, following, steepness = [], sums.total, arb(0)
    for power, term in enumerate(sums.series(centre, reach)):
        terms.append(term)
        following, steepness = following * phase / (power + 1), steepness + power * upper(term)
        enough = (noise + fraction * steepness) / (power + 2)
        # From here on each term's bound is under half of the one before.
        if power and power > 2 * phase and following < enough:
            break
    return LocalSeries(terms, 2 * following, 4 * len(terms) * following)


def is_under(sums: ElementSums, centre: Big, reach: Big, bar: Big) -> bool:
    """Whether the series shows that the level stays so, within `reach`. It stops once it knows."""
    phase, size, following = upper(2 * pi() * sums.reach * reach), arb(0), sums.total
    for power, term in enumerate(sums.series(centre, reach)):
        size, following = size + upper(term), following * phase / (power + 1)
        if not size < bar or (power > 2 * phase and size + 2 * following < bar):
            break
        if following < sums.total * power_of_two(-working_bits()):
            return False
    return bool(size < bar)


class LocalSurvey(NamedTuple):
    """Where the magnitude rises and falls, each piece's ceiling, and whether to look closer."""

    pieces: list[Piece]
    ceilings: list[Big]
    closer: bool


def local_survey(sums: ElementSums, centre: Big, reach: Big) -> LocalSurvey:
    for fraction in (_SHORT_SERIES, 0):
        terms, tail, derivative_tail = local_series(sums, centre, reach, fraction)
        sizes, coefficients = list(map(upper, terms)), slope_series(terms)
        size, steepness = upper(sum(sizes)), sum(k * a for k, a in enumerate(sizes))
        noise = sum(map(radius, coefficients)) + tail * steepness + (size + tail) * derivative_tail
        scale = upper(sum(upper(term.mid()) for term in coefficients))
        if noise < ROUNDING * scale:
            break
    if not scale > noise:
        return LocalSurvey([Piece(-1, 1, 0, 0)], [upper(size + tail)], False)
    floats = np.array([float(term / scale) for term in coefficients])
    degree = int(np.flatnonzero(np.abs(floats) > 1e-19)[-1])
    found = pieces(floats[: degree + 1], float(noise / scale))
    heights = ceilings(np.array([complex(term / size) for term in terms]), found)
    error = tail + sum(map(radius, terms))
    tops = [upper(size * height + error) for height in heights]
    return LocalSurvey(found, tops, bool(noise < ROUNDING * scale))


def is_simple(sums: ElementSums, low: Big, high: Big) -> bool:
    """Whether the slope only rises or only falls here, though its sign is lost in rounding."""
    terms, tail, derivative_tail = local_series(sums, (low + high) / 2, (high - low) * _WIDER / 2)
    size, steepness = (sum(k**power * upper(a) for k, a in enumerate(terms)) for power in (0, 1))
    _, first, *later = slope_series(terms)
    # What is left out is bounded on the wide disc, and so its derivative is, by Cauchy.
    left_out = 2 * (tail * steepness + (size + tail) * derivative_tail)
    bends = sum(k * upper(term) / _WIDER ** (k - 1) for k, term in enumerate(later, 2))
    return bool(abs(first) > bends + left_out)


def is_lone_null(sums: ElementSums, u: Big, order: int, reach: Big) -> bool:
    """Whether a null of exactly this order is the only turning point within `reach` of it.

    It is if |t F'/F - order| < order, which holds when its own term outweighs all later ones.
    """
    phase = upper(2 * pi() * sums.reach * reach)
    following, later, own = sums.total, arb(0), arb(0)
    for power, term in enumerate(sums.series(u, reach)):
        following = following * phase / (power + 1)
        if power == order:
            own = order * abs(term)
        elif power > order:
            later += power * upper(term)
            if not later < own:
                return False
            if power > 2 * phase and later + 4 * (power + 1) * following < own:
                break
    return True


def multiple_root(sums: ElementSums, low: Big, high: Big) -> Big:
    """The place of a multiple null or a flat top, which rounding has smeared over low..high.

    The argument principle counts the roots of the slope there. If they are one root of order m, as
    the caller assumes, that is a simple root of derivative m - 1.
    """
    centre, reach = ball((low + high) / 2).mid(), ball(high - low).mid()
    curve = acb_poly(list(map(mid, slope_series(local_series(sums, centre, reach).terms))))
    circle = [expjpi(fmpq(2 * k, _CONTOUR_POINTS)) for k in range(_CONTOUR_POINTS)]
    turning = sum((z * curve.derivative()(z).mid() / curve(z).mid() for z in circle), acb(0))
    count = complex(turning) / _CONTOUR_POINTS
    order = round(count.real) if np.isfinite(count) else 0
    if order % 2 == 0 or order < 0 or abs(count - order) > 0.05:
        raise NeedsPrecision

    def derivatives(u: Big) -> list[Big]:
        return slope_series(list(islice(sums.series(u, reach), order + 2)))[order - 1 : order + 1]

    def step(u: Big) -> tuple[Big, Big]:
        value, steepness = derivatives(u)
        change = 0 if may_be_zero(value) else reach * value / (order * steepness)
        if not low <= mid(u - change) <= high:
            raise NeedsPrecision
        return mid(u - change), change / (abs(u) + reach)

    root = newton(step, centre, spare_steps=20)
    value, steepness = derivatives(root)
    margin, bracket = 2 * reach * upper(value) / abs(steepness), (ball(low), ball(high))
    return root_near(lambda u: derivatives(u)[0], root, margin, bracket, rising=steepness > 0)
