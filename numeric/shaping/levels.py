"""The logarithm of a pattern as a sum over its zeros, in float64 or in bulk arrays alike."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Protocol, TypeAlias

import gmpy2
import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from ...core.aliases import Big, Context
from ...core.precision import NeedsPrecision
from ...derivations.formula import Formula
from ...derivations.shaping import formulas
from ..arithmetic.bulk import FUNCTIONS, pack, unpack
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk, for_numpy
from ..arithmetic.linear import solve

Array: TypeAlias = NDArray[Any]
"""Of float64, or of gmpy2 numbers."""

DB_PER_NEPER = 20 / np.log(10)
CLOSE_ENOUGH = 0.001 / DB_PER_NEPER
"""Iterations are counted until every level is this near its goal."""


def apply(formula: Formula, *arguments: Any) -> Any:
    precise = arguments[0].dtype == object
    return evaluate_in_bulk(formula, *arguments) if precise else for_numpy(formula)(*arguments)


def nepers(ctx: Context, decibels: Big) -> Big:
    return ctx.convert(decibels) * ctx.ln10 / 20


class Probe(Protocol):
    """Levels in nepers at some points. `pulls` has a row for each point and a column for each zero:
    the slope that the zero gives there, and so the fall in level as the zero moves forward."""

    @property
    def level(self) -> Array: ...
    @property
    def slope(self) -> Array: ...
    @property
    def curvature(self) -> Array: ...
    @property
    def pulls(self) -> Array: ...


class OnCircle:
    """An array's pattern at the phases `points`. `depths` are the zeros' H, 0 on the circle."""

    def __init__(self, points: Array, angles: Array, depths: Array | None = None) -> None:
        functions: Any = FUNCTIONS if points.dtype == object else np
        sine, cosine = functions.sin(points / 2)[:, None], functions.cos(points / 2)[:, None]
        own_sine, own_cosine = functions.sin(angles / 2), functions.cos(angles / 2)
        self._sine = sine * own_cosine - cosine * own_sine
        self._cosine = cosine * own_cosine + sine * own_sine
        self._depths = 0 if depths is None else depths
        self._distance = apply(formulas.DISTANCE, self._sine, self._depths)

    @cached_property
    def level(self) -> Array:
        return _sum_of_terms(self._distance)

    @cached_property
    def pulls(self) -> Array:
        return np.asarray(apply(formulas.TERM_SLOPE, self._sine, self._cosine, self._distance))

    @cached_property
    def slope(self) -> Array:
        return np.asarray(self.pulls.sum(axis=1))

    @cached_property
    def curvature(self) -> Array:
        terms = apply(formulas.TERM_CURVATURE, self._sine, self._cosine, self._distance)
        return np.asarray(terms.sum(axis=1))

    def by_depth(self, count: int) -> Array:
        """For the first `count` zeros."""
        depths = np.asarray(self._depths)[:count]
        return np.asarray(apply(formulas.TERM_BY_DEPTH, depths, self._distance[:, :count]))


class OnLine:
    """A line source's pattern, whose other zeros are one apart from `first` outwards either way."""

    def __init__(self, points: Array, zeros: Array, first: float, ctx: Context | None) -> None:
        self._points, self._first, self._ctx = points, first, ctx
        self._apart = points[:, None] - zeros

    def _tail(self, order: int) -> Array:
        formula, ctx = formulas.TAILS[order], self._ctx
        if self._points.dtype != object:
            return np.asarray(for_numpy(formula)(self._points, self._first))
        return pack(evaluate(formula, ctx, at, self._first) for at in unpack(ctx, self._points))

    @cached_property
    def level(self) -> Array:
        return np.asarray(_sum_of_terms(self._apart**2) + self._tail(0))

    @cached_property
    def pulls(self) -> Array:
        return np.asarray(apply(formulas.LINE_SLOPE, self._apart))

    @cached_property
    def slope(self) -> Array:
        return np.asarray(self.pulls.sum(axis=1) + self._tail(1))

    @cached_property
    def curvature(self) -> Array:
        return np.asarray(apply(formulas.LINE_CURVATURE, self._apart).sum(axis=1) + self._tail(2))


def _sum_of_terms(distances: Array) -> Array:
    if distances.dtype == object:  # Logarithms are dear here, and a product cannot overflow.
        return np.asarray(apply(formulas.TERM, distances.prod(axis=1)))
    return np.asarray(apply(formulas.TERM, distances).sum(axis=1))


def falling_roots(
    function: Callable[[Array], tuple[Array, Array]],
    low: Array,
    high: Array,
    start: Array | None = None,
) -> Array:
    """In each bracket, where a function falls through 0. It returns its value and derivative.

    All brackets advance together, by Newton's step or by halving where that would leave one.
    """
    points = (low + high) / 2 if start is None else start
    tolerance = 1e-7 * (high - low)
    for _ in range(60):
        with np.errstate(all="ignore"):
            value, derivative = function(points)
            trial = points - value / derivative
        low, high = np.where(value > 0, points, low), np.where(value > 0, high, points)
        done = np.abs(trial - points) <= tolerance
        points = np.where(done | ((low < trial) & (trial < high)), trial, (low + high) / 2)
        if (done | (high - low < 1e-7 * tolerance)).all():
            break
    return points


def peaks_between(
    probe: Callable[[Array], Probe], low: Array, high: Array, start: Array | None = None
) -> Array:
    def slopes(points: Array) -> tuple[Array, Array]:
        at = probe(points)
        return at.slope, at.curvature

    return falling_roots(slopes, low, high, start)


def polished(probe: Callable[[Array], Probe], peaks: Array) -> Array:
    """Turning points that are roughly right, to the working precision."""
    for _ in newton_rounds():
        at = probe(peaks)
        step = at.slope / at.curvature
        peaks = peaks - step
        if is_last_step(step * np.abs(at.curvature.astype(float)) ** 0.5):
            return peaks
    raise NeedsPrecision


def newton_rounds() -> range:
    return range(gmpy2.get_context().precision.bit_length() + 8)


def rising_precisions() -> list[int]:
    """Bits for each of Newton's steps from float64. The early ones need few, the last ones all."""
    bits = [gmpy2.get_context().precision]
    while bits[0] > 200:
        bits.insert(0, 2 * bits[0] // 3)
    return [*bits, *[bits[-1]] * len(newton_rounds())]


def at_turn(level: Array, slope: Array, curvature: Array) -> Array:
    """The level at the turning point nearby."""
    return np.asarray(apply(formulas.TURNING_LEVEL, level, slope, curvature))


def is_last_step(errors: Array) -> bool:
    """Whether the square of these errors is lost in the working precision."""
    return bool(gmpy2.mul_2exp(np.abs(errors).max(), gmpy2.get_context().precision // 2) < 1)


def solve_linear(matrix: Array, right: Array) -> Array:
    """In bulk arrays, a float64 factorisation and corrections cost N^2 where elimination costs N^3.

    The answer is a step of Newton's, so it needs only half of the working digits.
    """
    if matrix.dtype != object:
        return np.linalg.solve(matrix, right)
    if 30 * len(matrix) < gmpy2.get_context().precision:  # It would take too many corrections.
        return solve(matrix, right)
    factors, solution, left = linalg.lu_factor(matrix.astype(float)), 0 * right, right
    size = whole = np.abs(right).max()
    while whole and not is_last_step(left / whole):
        scaled = linalg.lu_solve(factors, (left / size).astype(float))
        solution = solution + pack(scaled.tolist()) * size
        left, before = right - matrix.dot(solution), size
        size = np.abs(left).max()
        if not size < before / 100:
            return solve(matrix, right)
    return solution
