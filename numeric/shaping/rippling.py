"""Orchard's iteration for one number of filled nulls. Directions are phases psi = 2 pi d u."""

from collections.abc import Callable
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from ...core.errors import UndecidedError
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ...derivations.shaping import formulas
from ..arithmetic.bulk import pack
from .levels import (
    CLOSE_ENOUGH,
    Array,
    OnCircle,
    apply,
    at_turn,
    falling_roots,
    is_last_step,
    peaks_between,
    rising_precisions,
    solve_linear,
)
from .placing import place

_MOST_ITERATIONS = 80
_POINTS_PER_RIPPLE = 16
_RIPPLE_SHRINKS_BY = 3


class Goal(NamedTuple):
    """Levels are in nepers. `shape` gives the level wanted and its first two derivatives.

    `lobes` runs round the circle from the right of the beam to its left. What is covered beyond
    `sector` goes to the left in the share `leftward`.
    """

    shape: Callable[[Array], tuple[Array, Array, Array]]
    sector: Array
    ripple: Any
    lobes: Array
    leftward: float


class Zeros(NamedTuple):
    """Those off the circle come first. The rest run round from the right of the beam."""

    angles: Array
    depths: Array

    def probe(self, points: Array) -> OnCircle:
        on_circle = 0 * self.angles[len(self.depths) :]
        return OnCircle(points, self.angles, np.r_[self.depths, on_circle])

    @property
    def nulls(self) -> Array:
        return self.angles[len(self.depths) :]


class Points(NamedTuple):
    """Peaks and troughs in turn; the sidelobes; the highest point; the ends of what is covered."""

    ripples: Array
    lobes: Array
    top: Array
    edges: Array


class Solution(NamedTuple):
    zeros: Zeros
    points: Points
    iterations: int


def _newton(goal: Goal, zeros: Zeros, points: Points) -> tuple[Array, Array, Points]:
    """The errors, the step in the angles and then the depths, and where the points go next."""
    places = np.concatenate(points)
    ripples, lobes, top, edges = np.split(
        np.arange(len(places)), np.cumsum([*map(len, points)])[:-1]
    )
    at, shaped = zeros.probe(places), np.r_[ripples, edges]
    level, slope, curvature = at.level.copy(), at.slope.copy(), at.curvature.copy()
    for own, wanted in zip((level, slope, curvature), goal.shape(places[shaped]), strict=True):
        own[shaped] -= wanted
    if places.dtype == object:  # The points were found for the zeros of the step before.
        level[:-2] = at_turn(level[:-2], slope[:-2], curvature[:-2])
    rows = np.column_stack([-at.pulls, at.by_depth(len(zeros.depths))])

    # Each edge is where the pattern has fallen a whole ripple from the peak beside it.
    outer = ripples[[0, -1]]
    edge_miss = level[edges] - level[outer] + 2 * goal.ripple
    edge_places = points.edges + apply(formulas.EDGE_SHIFT, edge_miss, slope[edges])
    edge_rows = apply(formulas.EDGE_SHIFT, rows[edges] - rows[outer], slope[edges, None])
    shares = np.array([1 - goal.leftward, goal.leftward], places.dtype)
    miss = np.r_[
        level[ripples[1:]] - level[0] + (ripples[1:] % 2).astype(places.dtype) * 2 * goal.ripple,
        level[lobes] - level[top] - goal.lobes,
        [shares.dot(edge_places - goal.sector)],
    ]
    matrix = np.vstack(
        [rows[ripples[1:]] - rows[0], rows[lobes] - rows[top], shares.dot(edge_rows)]
    )
    step = solve_linear(matrix, -miss)
    with np.errstate(all="ignore"):
        drift = slope / curvature
    turning = (places[group] - drift[group] for group in (ripples, lobes, top))
    following = Points(*turning, edge_places + edge_rows.dot(step))  # type: ignore[call-arg]
    return np.r_[miss, edge_miss], step, following


def _error(goal: Goal, zeros: Zeros, points: Array) -> tuple[Array, Array, Array]:
    at, (level, slope, curvature) = zeros.probe(points), goal.shape(points)
    return at.level - level, at.slope - slope, at.curvature - curvature


def _turns(
    slopes: Callable[[Array], tuple[Array, Array]], grid: Array, slope: Array, troughs: bool
) -> Array:
    """The slope is infinite at the nulls that end the grid."""
    rising = np.r_[True, slope > 0, False]
    found = np.flatnonzero(rising[:-1] != rising[1:])[:: 1 if troughs else 2]
    signs = np.where(rising[found], 1, -1)

    def falling(points: Array) -> tuple[Array, Array]:
        own, curvature = slopes(points)
        return signs * own, signs * curvature

    return falling_roots(falling, grid[found], grid[found + 1])


def _locate(goal: Goal, zeros: Zeros, otherwise: Array) -> tuple[Points, bool]:
    """Also whether all ripples were found. If not, the points `otherwise` stand for them."""
    low, high = zeros.nulls[-1] - 2 * np.pi, zeros.nulls[0]
    grid = np.linspace(low, high, _POINTS_PER_RIPPLE * (len(zeros.depths) + 4))
    slope = zeros.probe(grid[1:-1]).slope
    ripples = _turns(
        lambda x: _error(goal, zeros, x)[1:], grid, slope - goal.shape(grid[1:-1])[1], True
    )
    while len(ripples) > len(otherwise):  # The shape has wiggles of its own: drop the slightest.
        slightest = int(np.abs(np.diff(_error(goal, zeros, ripples)[0])).argmin())
        ripples = np.delete(ripples, [slightest, slightest + 1])
    found = len(ripples) == len(otherwise)
    ripples = ripples if found else otherwise

    def own_slopes(points: Array) -> tuple[Array, Array]:
        at = zeros.probe(points)
        return at.slope, at.curvature

    tops = _turns(own_slopes, grid, slope, False)
    floor, signs = _error(goal, zeros, ripples[[0, -1]])[0] - 2 * goal.ripple, np.array([-1, 1])

    def over_floor(points: Array) -> tuple[Array, Array]:
        level, slope, _ = _error(goal, zeros, points)
        return signs * (level - floor), signs * slope

    edges = falling_roots(over_floor, np.array([low, ripples[-1]]), np.array([ripples[0], high]))
    lobes = peaks_between(zeros.probe, zeros.nulls[:-1], zeros.nulls[1:])
    return Points(ripples, lobes, tops[[zeros.probe(tops).level.argmax()]], edges), found


def _start(goal: Goal, filled: int) -> tuple[Zeros, Array]:
    """Zeros on the circle with the peaks at their heights; then the filled ones a little off."""
    count = filled + 1 + len(goal.lobes)
    pitch, (low, high) = 2 * np.pi / count, goal.sector
    left = low - goal.leftward * (pitch * (filled + 0.5) - (high - low))
    heights = goal.shape(left + pitch * (0.25 + np.arange(filled + 1)))[0]
    edges, peaks, _ = place(
        lambda points, edges: OnCircle(points, edges[1:]),
        np.linspace(0, 2 * np.pi, count + 1),
        np.r_[heights - heights.max(), goal.lobes],
    )
    shares = np.array([1 - goal.leftward, goal.leftward])
    shift = shares.dot(goal.sector - peaks[[0, filled]] + np.array([pitch, -pitch]) / 4)
    ripples = np.sort(np.r_[peaks[: filled + 1], edges[1 : filled + 1]])
    return Zeros(edges[1:] + shift, np.diff(peaks[: filled + 1]) / 25), ripples + shift


def _moved(zeros: Zeros, step: Array, ripples: Array) -> tuple[Zeros, Array]:
    """A step, cut short where it would go far. Also how far it carries the ripples along."""
    shifts, growth = step[: len(zeros.angles)], step[len(zeros.angles) :] / zeros.depths
    pitch, filled = 2 * np.pi / len(shifts), len(growth)
    nulls, null_shifts = zeros.nulls, shifts[filled:]
    closing = -np.diff(np.r_[null_shifts, null_shifts[0]]) / np.diff(
        np.r_[nulls, nulls[0] + 2 * np.pi]
    )
    strain = np.abs(np.diff(np.r_[shifts[-1], shifts[: filled + 1]])) / pitch
    share = 1 / max(1, *(closing / 0.7), *(strain / 0.5), *(np.abs(growth) / 0.7))
    moved = Zeros(zeros.angles + share * shifts, zeros.depths * np.exp(share * growth))
    around = np.r_[zeros.angles[-1] - 2 * np.pi, zeros.angles[: filled + 1]]
    order = np.argsort(around)
    carried = np.interp(ripples, around[order], np.r_[shifts[-1], shifts[: filled + 1]][order])
    return moved, share * carried


def solve(goal: Goal, filled: int) -> Solution | None:
    """In float64, or None if it does not converge.

    The ripple is brought down in stages. A step can flatten some ripples away; the next ones then
    hold the points still, and the ripples return as the pattern is made to alternate there.
    """
    try:
        with np.errstate(all="ignore"):
            return _iterate(goal, *_start(goal, filled))
    except (np.linalg.LinAlgError, UndecidedError):
        return None


def _holds(goal: Goal, zeros: Zeros, points: Points) -> bool:
    """Whether no wiggle that was dropped strays beyond the ripple."""
    grid = np.linspace(
        points.edges[0], points.edges[1], 2 * _POINTS_PER_RIPPLE * len(points.ripples)
    )
    errors = _error(goal, zeros, np.r_[points.ripples, grid])[0]
    return bool(np.ptp(errors) < 2 * goal.ripple + 1e-8)


def _iterate(goal: Goal, zeros: Zeros, ripples: Array) -> Solution | None:
    stage, counted = (
        goal._replace(ripple=max(goal.ripple, 0.25) if len(ripples) > 1 else goal.ripple),
        None,
    )
    for iteration in range(_MOST_ITERATIONS):
        points, found = _locate(stage, zeros, ripples)
        miss, step, _ = _newton(stage, zeros, points)
        worst = np.abs(miss).max()
        if found and stage.ripple > goal.ripple:
            if np.abs(miss[: len(ripples) - 1]).max() < 2 * stage.ripple:
                stage = goal._replace(ripple=max(goal.ripple, stage.ripple / _RIPPLE_SHRINKS_BY))
                points, found = _locate(stage, zeros, ripples)
                miss, step, _ = _newton(stage, zeros, points)
        elif found and worst < CLOSE_ENOUGH:
            counted = iteration if counted is None else counted
            if worst < 1e-8 * goal.ripple + 1e-11:
                return Solution(zeros, points, counted) if _holds(goal, zeros, points) else None
        if not np.isfinite(step).all():
            return None
        zeros, carried = _moved(zeros, step, points.ripples)
        ripples = points.ripples + carried * found
        if not zeros.nulls[-1] - 2 * np.pi < ripples[0] <= ripples[-1] < zeros.nulls[0]:
            return None
    return None


def refined(goal: Goal, rough: Solution) -> Solution:
    """At the working precision. The turning points have half of the digits."""
    zeros = Zeros(*(pack(part.tolist()) for part in rough.zeros))
    points = Points(*(pack(part.tolist()) for part in rough.points))
    precisions, count = rising_precisions(), len(zeros.angles)
    for bits in tracked(precisions, "refining the zeros"):
        before = np.concatenate(points)
        with gmpy2.context(precision=bits):
            miss, step, points = _newton(goal, zeros, points)
            zeros = Zeros(zeros.angles + step[:count], zeros.depths + step[count:])
        if bits == precisions[-1] and is_last_step(
            np.r_[miss, step, np.concatenate(points) - before]
        ):
            return Solution(zeros, points, rough.iterations)
    raise NeedsPrecision
