"""The parts of a source: impulses, and smooth stretches held as Chebyshev series.

A part lies at t = sign r, and its mass is counted outwards, so that places near the centre keep
their relative accuracy. All numbers are gmpy2's.
"""

import math
from functools import cached_property
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from ...core.aliases import Big
from ...core.errors import UndecidedError
from ...core.precision import NeedsPrecision, working
from ...core.progress import tracked
from ..arithmetic.bulk import FUNCTIONS, BigArray, from_gmpy, pack
from ..arithmetic.lambdified import evaluate
from ..sources.survey import Survey
from . import chebyshev_series as series

_GUARD_DIGITS = 10
_FEWEST_NODES = 16
_LOWEST_POWER = -(10**8)
"""Of 2. A density such as exp(-1/(1 - t^2)) falls further than gmpy2 can hold."""


class Sample(NamedTuple):
    """A rule for integrals against the part, and the mass up to each of its places."""

    places: BigArray
    weights: BigArray
    masses: BigArray


class Impulse:
    fewest_nodes = 1

    def __init__(self, place: Big, mass: Big) -> None:
        self.low = self.high = place
        self.mass = mass

    def sample(self, size: int) -> Sample:
        half = self.mass / 2
        places = np.full(size, self.low, object)
        return Sample(places, series.weights(size) * half, (series.nodes(size) + 1) * half)

    def inverse(self, masses: BigArray) -> BigArray:
        return np.full(len(masses), self.low, object)


class Stretch:
    """The density from r = `low` to `high`, as a series in s = -1..1.

    If an end is singular or sharply peaked, s is the variable of tanh-sinh quadrature. `low` and
    `high` must hold `closest` more digits than `digits`.
    """

    def __init__(self, survey: Survey, sign: int, low: Big, high: Big, digits: int, closest: int):
        self._survey, self._sign, self.low, self.high = survey, sign, low, high
        self._digits, self._reach = digits, 0.0
        found = self._fit(4 * digits + 256, 0)
        if found is None or not self._holds_at_ends(found):
            self._reach = math.asinh(closest * math.log(10) / math.pi)
            found = self._fit(128 * digits + 8192, closest)
        if found is None:
            raise UndecidedError(
                "cannot integrate the source: its series does not settle, so it has a singularity "
                "or an oscillation that was not recognised"
            )
        self._density, self._integral = found, series.integrated(found)
        self.mass = self._integral.sum()
        self.is_empty = not found.any()
        self.fewest_nodes = max(_FEWEST_NODES, 1 << len(found).bit_length())
        self._samples: dict[int, Sample] = {}

    def _place(self, s: BigArray) -> BigArray:
        if not self._reach:
            return np.asarray(self.low + (s + 1) * ((self.high - self.low) / 2))
        growth = FUNCTIONS.exp(FUNCTIONS.sinh(s * self._reach) * -FUNCTIONS.pi)
        return np.asarray(self.low + (self.high - self.low) / (growth + 1))

    def _pace(self, s: BigArray) -> Any:
        """dr/ds."""
        if not self._reach:
            return (self.high - self.low) / 2
        inner = FUNCTIONS.cosh(FUNCTIONS.sinh(s * self._reach) * FUNCTIONS.pi) + 1
        scale = (self.high - self.low) * FUNCTIONS.pi * self._reach / 2
        return FUNCTIONS.cosh(s * self._reach) * scale / inner

    def _variable(self, places: BigArray) -> BigArray:
        shares = np.clip((places - self.low) * 2 / (self.high - self.low) - 1, -1, 1)
        if self._reach:
            shares = FUNCTIONS.asinh(FUNCTIONS.atanh(shares) * 2 / FUNCTIONS.pi) / self._reach
        return np.asarray(np.clip(shares, -1, 1))

    def _values(self, s: BigArray, extra_digits: int) -> BigArray:
        # Rounded up, because a source's constants are worked out anew for each precision.
        digits = 120 * math.ceil((self._digits + _GUARD_DIGITS + extra_digits) / 120)
        with working(digits) as ctx:
            places = tracked(self._place(s) * self._sign, "sampling the source")
            found = (evaluate(self._survey.density, ctx, from_gmpy(ctx, t)).real for t in places)
            return np.asarray(
                pack(g if ctx.mag(g) > _LOWEST_POWER else 0 for g in found) * self._pace(s)
            )

    def _fit(self, most_nodes: int, extra_digits: int) -> BigArray | None:
        size = 1 << (4 * self._digits).bit_length() if self._reach else _FEWEST_NODES
        with working(self._digits + _GUARD_DIGITS):
            while size <= most_nodes:
                found = series.coefficients_of(self._values(series.nodes(size), extra_digits))
                sizes = np.abs(found)
                kept = np.flatnonzero(sizes > sizes.max() / 10 ** (self._digits + 2))
                if kept.max(initial=0) < size - size // 8 - 2:
                    return found[: kept.max(initial=0) + 1]
                size *= 2
        return None

    def _holds_at_ends(self, found: BigArray) -> bool:
        """A peak at an end can be narrow enough to pass between the nodes."""
        with working(self._digits + _GUARD_DIGITS):
            near = pack([1 - gmpy2.exp10(-k) for k in (2, 4, 8, self._digits)])
            s = np.append(near, -near)
            misses = np.abs(series.value_at(found, s) - self._values(s, 3 * self._digits))
            return bool(misses.max() <= np.abs(found).sum() / 10 ** (self._digits - 3))

    def sample(self, size: int) -> Sample:
        if size not in self._samples:
            self._samples[size] = Sample(
                self._place(series.nodes(size)),
                series.values_of(self._density, size) * series.weights(size),
                series.values_of(self._integral, size),
            )
        return self._samples[size]

    def mass_to(self, places: BigArray) -> BigArray:
        return np.asarray(series.value_at(self._integral, self._variable(places)))

    @cached_property
    def _moment(self) -> BigArray:
        size = self.fewest_nodes * (2 if self._reach else 1)
        values = series.values_of(self._density, size) * self._place(series.nodes(size))
        found = series.coefficients_of(values)
        return series.integrated(found if self._reach else found[: len(self._density) + 1])

    def moment_to(self, places: BigArray) -> BigArray:
        """The integral of r times the density."""
        return np.asarray(series.value_at(self._moment, self._variable(places)))

    def inverse(self, masses: BigArray) -> BigArray:
        """By Newton's method, with bisection where a step would leave its bracket."""
        size, bits = self.fewest_nodes, gmpy2.get_context().precision
        grid = np.concatenate([pack([-1]), series.nodes(size)[::-1], pack([1])])
        known = np.concatenate([[0], self.sample(size).masses[::-1], [self.mass]])
        cell = np.searchsorted(np.maximum.accumulate(known), masses).clip(1, size + 1)
        low, high = grid[cell - 1], grid[cell]
        s, moving = (low + high) / 2, np.arange(len(masses))
        noise = gmpy2.div_2exp(np.abs(self._integral).sum(), bits - 8)
        for _ in tracked(range(3 * bits), "placing elements"):
            excess = series.value_at(self._integral, s[moving]) - masses[moving]
            unsettled = np.abs(excess) > noise
            moving, excess = moving[unsettled], excess[unsettled]
            if not moving.size:
                return self._place(s)
            at = s[moving]
            low[moving] = np.where(excess < 0, at, low[moving])
            high[moving] = np.where(excess > 0, at, high[moving])
            at = at - excess / series.value_at(self._density, at)
            inside = (low[moving] < at) & (at < high[moving])
            s[moving] = np.where(inside, at, (low[moving] + high[moving]) / 2)
        raise NeedsPrecision
