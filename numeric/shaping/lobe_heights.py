"""Elliott's iteration: move zeros until each lobe has its height.

A `Layout` says which zeros move, which stay, and how high each lobe is to be.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import fmpq

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import Balls, Numbers, exact, mid, pack
from ...core.arithmetic.functions import exp, pi
from ...core.catalogue.shaping import source_values
from ...core.errors import UndecidedError
from ...core.progress import tracked
from ...derivations.lambdified import evaluate
from ...derivations.shaping import formulas
from ..apertures.bayliss import BaylissLine
from ..apertures.taylor import TaylorLine
from ..solvers.newton import enclose, newton, solve_for_step
from ..solvers.peaks import enclose_turns, peaks_between, refine_peaks
from .log_pattern import CLOSE_ENOUGH, OnLine, Probe, at_turn, nepers, with_zeros_on_circle

Pattern: TypeAlias = Callable[[Numbers, Numbers], Probe]
"""Takes points and the edges. Its `zero_slopes` start with those of the inner edges."""
_MOST_ITERATIONS = 100
_LONGEST_STRIDE = 3
"""The most by which the logarithm of a gap changes in one step."""


class Placement(NamedTuple):
    """`edges` are the zeros in order, with a fixed one at each end, and `peaks` lie between."""

    edges: Numbers
    peaks: Numbers
    iterations: int


def _step(at: Probe, errors: Numbers) -> Numbers:
    """The shift of each edge. The last unknown is the constant that scales the whole pattern."""
    matrix = np.column_stack([at.zero_slopes[:, : len(errors) - 1], 0 * errors + 1])
    return np.concatenate([0 * errors[:1], solve_for_step(matrix, errors)[:-1], 0 * errors[:1]])


def _probe(pattern: Pattern, edges: Numbers, points: Numbers) -> Probe:
    return pattern(points, edges)


def place(pattern: Pattern, edges: Numbers, wanted: Numbers) -> Placement:
    """In float64. `wanted` has a level in nepers for each gap, up to a common constant."""
    fractions, counted = np.full(len(wanted), 0.5), None
    for iteration in tracked(range(_MOST_ITERATIONS), "moving the zeros"):
        gaps, start = np.diff(edges), edges[:-1] + fractions * np.diff(edges)
        peaks = peaks_between(partial(_probe, pattern, edges), edges[:-1], edges[1:], start)
        at = pattern(peaks, edges)
        errors = at.level - wanted
        if counted is None and np.ptp(errors) < CLOSE_ENOUGH:
            counted = iteration
        if counted is not None and (iteration == counted + 2 or np.ptp(errors) < 1e-12):
            return Placement(edges, peaks, counted)
        # A lobe's level goes with the logarithm of its gap, and in that the zeros cannot cross.
        stretch = np.diff(_step(at, errors - errors.mean())) / gaps
        stretch /= max(1, np.abs(stretch).max() / _LONGEST_STRIDE)
        fractions, ends = (peaks - edges[:-1]) / gaps, np.cumsum(gaps * np.exp(stretch))
        edges = np.r_[edges[0], edges[0] + ends[:-1] * (gaps.sum() / ends[-1]), edges[-1]]
    raise UndecidedError(
        f"cannot place the zeros: {_MOST_ITERATIONS} steps of Newton's method do not settle them"
    )


def refined(pattern: Pattern, rough: Placement, ends: Numbers, wanted: Numbers) -> Placement:
    """Enclosed, between the exact `ends`."""

    def with_ends(inner: Numbers) -> Numbers:
        return np.concatenate([ends[:1], inner, ends[1:]])

    def step(placed: Placement) -> tuple[Placement, Numbers]:
        at = pattern(placed.peaks, placed.edges)
        errors = at_turn(at.level, at.slope, at.curvature) - wanted
        errors, drift = errors - errors[0], at.slope / at.curvature
        edges = with_ends(mid(placed.edges + _step(at, errors))[1:-1])
        moved = Placement(edges, mid(placed.peaks - drift), rough.iterations)
        return moved, np.r_[errors, drift / np.diff(edges)]

    start = Placement(with_ends(pack(rough.edges[1:-1])), pack(rough.peaks), rough.iterations)
    edges, peaks, _ = newton(step, start, label="refining the zeros", rising=True)

    def equations(inner: Balls) -> tuple[Balls, Balls]:
        """The move of a peak adds nothing to the change of its level."""
        turns = enclose_turns(partial(_probe, pattern, with_ends(inner)), peaks)
        errors, rows = turns.levels - wanted, -turns.near.zero_slopes[:, : len(inner)]
        return errors[1:] - errors[0], rows[1:] - rows[0]

    edges = with_ends(enclose(equations, edges[1:-1])) if len(edges) > 2 else edges
    peaks = enclose_turns(partial(_probe, pattern, edges), peaks).places
    return Placement(edges, peaks, rough.iterations)


def deepest_db(values: Values) -> Fraction:
    return Fraction(max([values["sidelobe_db"], *values.get("right", ()), *values.get("left", ())]))


class Layout(ABC):
    """The iteration starts from the zeros n, or n + 1/2 and 0 in a difference pattern."""

    def __init__(self, values: Values) -> None:
        self.values = values
        self.is_difference = values["channel"] == "difference"
        self._shift = self.is_difference / 2

    @abstractmethod
    def pattern(self, points: Numbers, edges: Numbers) -> Probe: ...

    @abstractmethod
    def highest_far_lobe(self, placed: Placement) -> float:
        """Of those that are not controlled, in nepers against the beam."""

    @property
    def _each_side(self) -> tuple[int, int]:
        """The lobes controlled on the left and on the right."""
        return self.values["nbar"] - 1, self.values["nbar"] - 1

    @property
    def start(self) -> Balls:
        left, right = (np.arange(1, lobes + 2) + self._shift for lobes in self._each_side)
        return pack([*-left[::-1], *[0] * self.is_difference, *right])

    @property
    def main_lobes(self) -> slice:
        return slice(self._each_side[0], self._each_side[0] + 1 + self.is_difference)

    @cached_property
    def _asked(self) -> list[list[Fraction | int]]:
        """On the left and the right, outwards: a level in dB, or the index of a source's lobe."""
        is_source = self.values["envelope"] == "source"
        return [
            [
                *map(Fraction, listed),
                *(
                    k if is_source else self.values["sidelobe_db"]
                    for k in range(len(listed), lobes)
                ),
            ][:lobes]
            for side, lobes in zip(("left", "right"), self._each_side, strict=True)
            for listed in [self.values.get(side, ())]
        ]

    @property
    def is_symmetric(self) -> bool:
        """The heights fix the pattern, so it is symmetric if they are."""
        left, right = self._asked
        around = [(type(lobe), lobe) for lobe in (*right, *left[::-1])]
        return around == around[::-1]

    @cached_property
    def wanted(self) -> Balls:
        """In nepers, from left to right."""
        is_source = self.values["envelope"] == "source"
        source = source_lobes(self.values, max(self._each_side)) if is_source else pack([])
        left, right = (
            [source[lobe] if isinstance(lobe, int) else -nepers(lobe) for lobe in side]
            for side in self._asked
        )
        return pack([*left[::-1], *[0] * (1 + self.is_difference), *right])

    def place(self) -> Placement:
        return place(self.pattern, self.start.astype(float), self.wanted.astype(float))

    def refine(self, rough: Placement) -> Placement:
        return refined(self.pattern, rough, self.start[[0, -1]], self.wanted)

    def centre(self, placed: Placement) -> Big:
        """The peak of a sum pattern, or the null in the middle of a difference pattern."""
        if self.is_symmetric and self._each_side[0] == self._each_side[1]:
            return fmpq(0)
        return (
            placed.edges[self.main_lobes.start + 1]
            if self.is_difference
            else placed.peaks[self.main_lobes.start]
        )


class ArrayLayout(Layout):
    """Places are phases. If every lobe is controlled, the two ends are one zero, a turn apart."""

    @cached_property
    def _held(self) -> Numbers:
        """The n of the zeros that stay, from the right end round to the left."""
        nbar, elements = self.values.get("nbar", math.inf), self.values["elements"]
        if self.values["envelope"] == "source" or 2 * (nbar + self._shift) > elements:
            return np.array([self._each_side_of_all[1] + 1 + self._shift])
        return np.arange(nbar + self._shift, elements - nbar - self._shift + 0.5)

    @property
    def _each_side_of_all(self) -> tuple[int, int]:
        """A lobe in the middle goes with the side that lists it."""
        lobes = self.values["elements"] - 2 - self.is_difference
        left = max(lobes // 2, len(self.values.get("left", ())))
        return left, lobes - left

    @property
    def _each_side(self) -> tuple[int, int]:
        return self._each_side_of_all if len(self._held) == 1 else super()._each_side

    @property
    def _pitch(self) -> Big:
        return 2 * pi() / self.values["elements"]

    @property
    def start(self) -> Balls:
        return np.asarray(super().start * self._pitch)

    def angles(self, edges: Numbers) -> Numbers:
        """Of all zeros, with those that move first."""
        held = pack(self._held.tolist()) * self._pitch
        return np.concatenate([edges[1:-1], held.astype(edges.dtype)])

    def turns(self, placed: Placement) -> list[Big]:
        """Of all zeros from the centre, exact where they are known to be."""
        centre, count = self.centre(placed), self.values["elements"]
        moved = [
            fmpq(0) if edge is centre else (edge - centre) / (2 * pi())
            for edge in placed.edges[1:-1]
        ]
        held = [exact(n) / count - (centre and centre / (2 * pi())) for n in self._held.tolist()]
        if not self.is_symmetric:
            return [*moved, *held]
        right = [*moved[self.main_lobes.start + self.is_difference :], *held][
            : (count - 1 - self.is_difference) // 2
        ]
        axes = [fmpq(0)] * self.is_difference + [fmpq(1, 2)] * (
            (count - 1 - self.is_difference) % 2
        )
        return [*right, *(-turn for turn in right), *axes]

    def pattern(self, points: Numbers, edges: Numbers) -> Probe:
        return with_zeros_on_circle(points, self.angles(edges))

    def highest_far_lobe(self, placed: Placement) -> float:
        held = self._held * float(self._pitch)
        if len(held) == 1:
            return -math.inf
        peaks = peaks_between(lambda at: self.pattern(at, placed.edges), held[:-1], held[1:])
        levels = self.pattern(np.r_[placed.peaks[self.main_lobes.start], peaks], placed.edges).level
        return float(levels[1:].max() - levels[0])


class LineLayout(Layout):
    """Places are z, the length in wavelengths times u."""

    @property
    def first_held(self) -> float:
        return float(self.values["nbar"] + self._shift)

    def pattern(self, points: Numbers, edges: Numbers) -> Probe:
        return OnLine(points, edges[1:-1], self.first_held)

    def field(self, points: Balls, edges: Balls) -> Balls:
        """The pattern itself, with its sign."""
        tails = exp(evaluate(formulas.TAILS[0], points, self.first_held))
        return np.asarray((points[:, None] - edges[1:-1]).prod(axis=1) * tails)

    def out_to(self, zeros: Numbers, more: int) -> Callable[[Numbers], Probe]:
        """The pattern of these moved zeros, in a form that holds for `more` further lobes."""
        held = pack((self.first_held + np.arange(more)).tolist()).astype(zeros.dtype)
        return lambda at: OnLine(at, np.r_[zeros, held, -held], self.first_held + more)

    def far_lobes(self, placed: Placement) -> tuple[Numbers, Numbers]:
        """Peaks and levels, against the beam, out to where the lobes can only fall.

        Against the uniform source, whose lobes fall as 1/z, a zero that has moved from n to z_n
        gives a factor (z - z_n)/(z - n), which soon changes too slowly to outweigh that.
        """
        moved, start = placed.edges[1:-1], self.start[1:-1].astype(float)
        more = 4 + int(np.abs(moved - start).sum() + 2 * np.abs(moved**2 - start**2).sum() ** 0.5)
        low = np.r_[self.first_held + np.arange(more), -self.first_held - 1 - np.arange(more)]
        probe = self.out_to(moved, more)
        peaks = peaks_between(probe, low, low + 1)
        return peaks, probe(peaks).level - probe(placed.peaks[self.main_lobes]).level[0]

    def highest_far_lobe(self, placed: Placement) -> float:
        return float(self.far_lobes(placed)[1].max())


def source_lobes(values: Values, count: int) -> Balls:
    """The first sidelobes of Taylor's or Bayliss's line source, in nepers against its peak."""
    own, layout = source_values(values), LineLayout(values)
    kind = BaylissLine if layout.is_difference else TaylorLine
    moved, middle = pack(kind(own).moved_zeros), pack([0] * layout.is_difference)
    zeros, more = np.r_[moved, -moved, middle], max(count - len(moved), 0) + 1
    edges = np.r_[0, moved.astype(float), layout.first_held + np.arange(more)][: count + 2]
    peaks = peaks_between(layout.out_to(zeros.astype(float), more), edges[:-1], edges[1:])
    peaks[0] *= layout.is_difference
    probe = layout.out_to(zeros, more)
    levels = enclose_turns(probe, refine_peaks(probe, pack(peaks))).levels
    return np.asarray(levels[1:] - levels[0])
