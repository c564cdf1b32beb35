"""The logarithm of a pattern as a sum over its zeros, in float64 or in bulk arrays alike."""

from functools import cached_property
from typing import Protocol

import numpy as np

from ...core.aliases import Big, Context
from ...derivations.shaping import formulas
from ..arithmetic.bulk import BULK, Numbers, pack, unpack
from ..arithmetic.lambdified import apply, evaluate, for_numpy
from ..solvers.peaks import Derivatives

DB_PER_NEPER = 20 / np.log(10)
CLOSE_ENOUGH = 0.001 / DB_PER_NEPER
"""Iterations are counted until every level is this near its goal."""


def nepers(ctx: Context, decibels: Big) -> Big:
    return ctx.convert(decibels) * ctx.ln10 / 20


class Probe(Derivatives, Protocol):
    """The logarithm of a pattern, in nepers, at some points."""

    @property
    def level(self) -> Numbers: ...

    @property
    def zero_slopes(self) -> Numbers:
        """A row for each point and a column for each zero: the part of the slope that it gives.

        That is also the fall in level as the zero moves forward.
        """


class OnCircle:
    """An array's pattern at the phases `points`. `depths` are the zeros' H, 0 on the circle."""

    def __init__(self, points: Numbers, angles: Numbers, depths: Numbers | None = None) -> None:
        functions: Big = BULK if points.dtype == object else np
        sine, cosine = functions.sin(points / 2)[:, None], functions.cos(points / 2)[:, None]
        own_sine, own_cosine = functions.sin(angles / 2), functions.cos(angles / 2)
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


class OnLine:
    """A line source's pattern, whose other zeros are one apart from `first` outwards either way."""

    def __init__(self, points: Numbers, zeros: Numbers, first: float, ctx: Context | None) -> None:
        self._points, self._first, self._ctx = points, first, ctx
        self._apart = points[:, None] - zeros

    def _tail(self, order: int) -> Numbers:
        formula, ctx = formulas.TAILS[order], self._ctx
        if self._points.dtype != object:
            return np.asarray(for_numpy(formula)(self._points, self._first))
        return pack(evaluate(formula, ctx, at, self._first) for at in unpack(ctx, self._points))

    @cached_property
    def level(self) -> Numbers:
        return np.asarray(_sum_of_terms(self._apart**2) + self._tail(0))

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
