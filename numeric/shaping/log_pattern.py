"""The logarithm of a pattern as a sum over its zeros, in float64 or in balls alike."""

from functools import cached_property
from typing import Protocol

import numpy as np
from flint import arb

from ...core.aliases import Big
from ...core.arithmetic import functions
from ...core.arithmetic.balls import Numbers, ball, number
from ...derivations.lambdified import apply
from ...derivations.shaping import formulas
from ..solvers.peaks import Derivatives

DB_PER_NEPER = 20 / np.log(10)
CLOSE_ENOUGH = 0.001 / DB_PER_NEPER
"""Iterations are counted until every level is this near its goal."""
_ORIGIN = 0.381966


def nepers(decibels: Big) -> Big:
    return number(decibels) * arb.const_log10() / 20


class Probe(Derivatives, Protocol):
    """The logarithm of a pattern, in nepers, at some points."""

    @property
    def zero_slopes(self) -> Numbers:
        """A row for each point and a column for each zero: the part of the slope that it gives.

        That is also the fall in level as the zero moves forward.
        """


class OnCircle:
    """An array's pattern at the phases `points`. `depths` are the zeros' H, 0 on the circle."""

    def __init__(self, points: Numbers, angles: Numbers, depths: Numbers | None = None) -> None:
        own: Big = functions if points.dtype == object else np
        sine, cosine = own.sin(points / 2)[:, None], own.cos(points / 2)[:, None]
        own_sine, own_cosine = own.sin(angles / 2), own.cos(angles / 2)
        self._sine = sine * own_cosine - cosine * own_sine
        self._cosine = cosine * own_cosine + sine * own_sine
        self._depths = 0 if depths is None else depths
        self._distance = apply(formulas.DISTANCE, self._sine, self._depths)

    @cached_property
    def level(self) -> Numbers:
        return _sum_of_terms(self._distance)

    @cached_property
    def zero_slopes(self) -> Numbers:
        return np.asarray(apply(formulas.TERM_SLOPE, self._sine, self._cosine, self._distance))

    @cached_property
    def slope(self) -> Numbers:
        return np.asarray(self.zero_slopes.sum(axis=1))

    @cached_property
    def curvature(self) -> Numbers:
        terms = apply(formulas.TERM_CURVATURE, self._sine, self._cosine, self._distance)
        return np.asarray(terms.sum(axis=1))

    def by_depth(self, count: int) -> Numbers:
        """For the first `count` zeros."""
        depths = np.asarray(self._depths)[:count]
        return np.asarray(apply(formulas.TERM_BY_DEPTH, depths, self._distance[:, :count]))


def with_zeros_on_circle(points: Numbers, angles: Numbers) -> Probe:
    return (_ByCotangents if points.dtype == object else OnCircle)(points, angles)


class _ByCotangents:
    """`OnCircle` in balls with every H at 0, where a zero's slope is half a cotangent.

    With c and c_n the cotangents of the half phases, taken from an origin that no round phase has,
    the cotangent of their difference is c + (1 + c^2)/(c_n - c), and its sine goes with c_n - c.
    """

    def __init__(self, points: Numbers, angles: Numbers) -> None:
        halves = points / 2 - _ORIGIN, angles / 2 - _ORIGIN
        self._sines = [functions.sin(half) for half in halves]
        self._c, zeros = (functions.cos(halves[i]) / self._sines[i] for i in (0, 1))
        self._apart, self._count = zeros - self._c[:, None], len(angles)
        self._gain = 1 + self._c * self._c

    @cached_property
    def _inverses(self) -> Numbers:
        return np.asarray(ball(1) / self._apart)

    @cached_property
    def _sums(self) -> Numbers:
        return np.asarray(self._inverses.sum(axis=1))

    @cached_property
    def level(self) -> Numbers:
        own, others = self._sines
        products = self._apart.prod(axis=1) * functions.whole_power(own, self._count)
        products = products * others.prod()
        return np.asarray(apply(formulas.TERM, products * products))

    @cached_property
    def zero_slopes(self) -> Numbers:
        return np.asarray(self._inverses * (self._gain / 2)[:, None] + (self._c / 2)[:, None])

    @cached_property
    def slope(self) -> Numbers:
        return np.asarray((self._gain * self._sums + self._count * self._c) / 2)

    @cached_property
    def curvature(self) -> Numbers:
        squares = (self._inverses * self._inverses).sum(axis=1)
        return np.asarray(
            -self._gain * (self._count + 2 * self._c * self._sums + self._gain * squares) / 4
        )


class OnLine:
    """A line source's pattern, whose other zeros are one apart from `first` outwards either way."""

    def __init__(self, points: Numbers, zeros: Numbers, first: float) -> None:
        self._points, self._first = points, first
        self._apart = points[:, None] - zeros

    def _tail(self, order: int) -> Numbers:
        return np.asarray(apply(formulas.TAILS[order], self._points, self._first))

    @cached_property
    def level(self) -> Numbers:
        return np.asarray(_sum_of_terms(self._apart * self._apart) + self._tail(0))

    @cached_property
    def zero_slopes(self) -> Numbers:
        return np.asarray(apply(formulas.LINE_SLOPE, self._apart))

    @cached_property
    def slope(self) -> Numbers:
        return np.asarray(self.zero_slopes.sum(axis=1) + self._tail(1))

    @cached_property
    def curvature(self) -> Numbers:
        return np.asarray(apply(formulas.LINE_CURVATURE, self._apart).sum(axis=1) + self._tail(2))


def _sum_of_terms(distances: Numbers) -> Numbers:
    if distances.dtype == object:  # Logarithms are dear here, and a product cannot overflow.
        return np.asarray(apply(formulas.TERM, distances.prod(axis=1)))
    return np.asarray(apply(formulas.TERM, distances).sum(axis=1))


def at_turn(level: Numbers, slope: Numbers, curvature: Numbers) -> Numbers:
    """The level at the turning point nearby."""
    return np.asarray(apply(formulas.TURNING_LEVEL, level, slope, curvature))
