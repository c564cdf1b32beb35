"""Roots in brackets. SciPy's solvers take one float64 bracket, and mpmath's can leave theirs."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big
from ...core.precision import NeedsPrecision
from ..arithmetic.bulk import Numbers


def bracketed_root(function: Callable[[Big], Big], first: Big, second: Big, bits: int) -> Big:
    """A point where `function` changes sign, to `bits` bits of the larger end.

    Inverse quadratic interpolation where it is safe and bisection where not (Chandrupatla's rule).
    """
    newest, opposite = first, second
    at_newest, at_opposite = function(newest), function(opposite)
    if not at_newest or not at_opposite:
        return opposite if at_newest else newest
    if (at_newest > 0) == (at_opposite > 0):
        raise NeedsPrecision
    tolerance = max(abs(first), abs(second)) / 2 ** (bits - 2)
    share = 0.5
    while abs(opposite - newest) > 2 * tolerance:
        margin = tolerance / abs(opposite - newest)
        trial = newest + min(max(share, margin), 1 - margin) * (opposite - newest)
        at_trial = function(trial)
        if not at_trial:
            return trial
        if (at_trial > 0) == (at_newest > 0):
            dropped, at_dropped = newest, at_newest
        else:
            dropped, at_dropped = opposite, at_opposite
            opposite, at_opposite = newest, at_newest
        newest, at_newest = trial, at_trial
        place = (newest - opposite) / (dropped - opposite)
        height = (at_newest - at_opposite) / (at_dropped - at_opposite)
        share = 0.5
        if height**2 < place and (1 - height) ** 2 < 1 - place:
            toward = at_newest / (at_opposite - at_newest) * at_dropped / (at_opposite - at_dropped)
            away = at_newest / (at_dropped - at_newest) * at_opposite / (at_dropped - at_opposite)
            share = toward + away * (dropped - newest) / (opposite - newest)
    return newest if abs(at_newest) < abs(at_opposite) else opposite


def safeguarded(
    points: Numbers, trials: Numbers, is_left: NDArray[np.bool_], low: Numbers, high: Numbers
) -> tuple[Numbers, Numbers, Numbers]:
    """The next points, and the brackets narrowed to the points that are left or right of a root.

    Each next point is its trial, or the middle of the bracket where the trial would leave that.
    """
    low, high = np.where(is_left, points, low), np.where(is_left, high, points)
    return np.where((low < trials) & (trials < high), trials, (low + high) / 2), low, high


def falling_roots(
    function: Callable[[Numbers], tuple[Numbers, Numbers]],
    low: Numbers,
    high: Numbers,
    start: Numbers | None = None,
) -> Numbers:
    """In each bracket, where a function falls through 0. It returns its value and derivative.

    All brackets advance together, by Newton's step or by halving where that would leave one.
    """
    points = (low + high) / 2 if start is None else start
    tolerance = 1e-7 * (high - low)
    for _ in range(60):
        with np.errstate(all="ignore"):
            value, derivative = function(points)
            trial = points - value / derivative
        done = np.abs(trial - points) <= tolerance
        following, low, high = safeguarded(points, trial, value > 0, low, high)
        points = np.where(done, trial, following)
        if (done | (high - low < 1e-7 * tolerance)).all():
            break
    return points
