"""Elliott's iteration: move the zeros between two fixed ones until each lobe has its height."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import gmpy2
import numpy as np

from ...core.errors import UndecidedError
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ..arithmetic.bulk import pack
from .levels import (
    CLOSE_ENOUGH,
    Array,
    Probe,
    at_turn,
    is_last_step,
    peaks_between,
    rising_precisions,
    solve_linear,
)

Pattern: TypeAlias = Callable[[Array, Array], Probe]
"""Takes points and the edges. The first columns of its `pulls` are those of the inner edges."""

_MOST_ITERATIONS = 100
_LONGEST_STRIDE = 3
"""The most by which the logarithm of a gap changes in one step."""


class Placed(NamedTuple):
    """`edges` are the zeros in order, with a fixed one at each end, and `peaks` lie between."""

    edges: Array
    peaks: Array
    iterations: int


def _step(at: Probe, miss: Array) -> Array:
    """The shift of each edge. The last unknown is the constant that scales the whole pattern."""
    matrix = np.column_stack([at.pulls[:, : len(miss) - 1], 0 * miss + 1])
    return np.concatenate([0 * miss[:1], solve_linear(matrix, miss)[:-1], 0 * miss[:1]])


def place(pattern: Pattern, edges: Array, wanted: Array) -> Placed:
    """In float64. `wanted` has a level in nepers for each gap, up to a common constant."""
    shares, counted = np.full(len(wanted), 0.5), None
    for iteration in tracked(range(_MOST_ITERATIONS), "moving the zeros"):
        gaps, start = np.diff(edges), edges[:-1] + shares * np.diff(edges)
        peaks = peaks_between(lambda x, e=edges: pattern(x, e), edges[:-1], edges[1:], start)  # type: ignore[misc]
        at = pattern(peaks, edges)
        miss = at.level - wanted
        if counted is None and np.ptp(miss) < CLOSE_ENOUGH:
            counted = iteration
        if counted is not None and (iteration == counted + 2 or np.ptp(miss) < 1e-12):
            return Placed(edges, peaks, counted)
        # A lobe's level goes with the logarithm of its gap, and in that the zeros cannot cross.
        stretch = np.diff(_step(at, miss - miss.mean())) / gaps
        stretch /= max(1, np.abs(stretch).max() / _LONGEST_STRIDE)
        shares, ends = (peaks - edges[:-1]) / gaps, np.cumsum(gaps * np.exp(stretch))
        edges = np.r_[edges[0], edges[0] + ends[:-1] * (gaps.sum() / ends[-1]), edges[-1]]
    raise UndecidedError(
        f"cannot place the zeros: {_MOST_ITERATIONS} steps of Newton's method do not settle them"
    )


def refined(pattern: Pattern, rough: Placed, ends: Array, wanted: Array) -> Placed:
    """At the working precision, between the exact `ends`. The peaks have half of the digits."""
    edges = np.r_[ends[:1], pack(rough.edges[1:-1].tolist()), ends[1:]]
    peaks = pack(rough.peaks.tolist())
    precisions = rising_precisions()
    for bits in tracked(precisions, "refining the zeros"):
        with gmpy2.context(precision=bits):
            at = pattern(peaks, edges)
            miss, drift = (
                at_turn(at.level, at.slope, at.curvature) - wanted,
                at.slope / at.curvature,
            )
            edges, peaks = edges + _step(at, miss - miss[0]), peaks - drift
        if bits < precisions[-1]:
            edges[[0, -1]] = ends
        elif is_last_step(np.r_[miss - miss[0], drift / np.diff(edges)]):
            return Placed(edges, peaks, rough.iterations)
    raise NeedsPrecision
