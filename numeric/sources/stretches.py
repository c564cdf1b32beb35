"""The parts of a source: impulses, and smooth stretches held as Chebyshev series.

A part lies at t = sign r, and its mass is counted outwards, so that places near the centre keep
their relative accuracy. All numbers are bulk numbers.
"""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ...core.aliases import Big
from ...core.errors import UndecidedError
from ...core.precision import NeedsPrecision, working
from ...core.progress import tracked
from ..arithmetic.bulk import BULK, BigArray, from_bulk, pack, working_bits
from ..arithmetic.floats import EPSILON, Floats
from ..arithmetic.lambdified import evaluate
from ..solvers import chebyshev_series as series
from ..solvers.roots import safeguarded
from .survey import Survey

_GUARD_DIGITS = 10
_FEWEST_NODES = 16
_LOWEST_POWER = -(10**8)
"""Of 2. A density such as exp(-1/(1 - t^2)) falls further than a bulk number can hold."""
_FIRST_CELLS = 16
_MOST_HALVINGS = 8
_NODES = 16
_TERMS = 12
_MOST_STEPS = 12
_MOST_ROUNDINGS = 6
_BLOCK = 5000
"""Elements at a time, so that the work stays in the cache."""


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
        growth = BULK.exp(BULK.sinh(s * self._reach) * -BULK.pi)
        return np.asarray(self.low + (self.high - self.low) / (growth + 1))

    def _jacobian(self, s: BigArray) -> Big:
        """dr/ds."""
        if not self._reach:
            return (self.high - self.low) / 2
        inner = BULK.cosh(BULK.sinh(s * self._reach) * BULK.pi) + 1
        scale = (self.high - self.low) * BULK.pi * self._reach / 2
        return BULK.cosh(s * self._reach) * scale / inner

    def _variable(self, places: BigArray) -> BigArray:
        fractions = np.clip((places - self.low) * 2 / (self.high - self.low) - 1, -1, 1)
        if self._reach:
            fractions = BULK.asinh(BULK.atanh(fractions) * 2 / BULK.pi) / self._reach
        return np.asarray(np.clip(fractions, -1, 1))

    def _values(self, s: BigArray, extra_digits: int) -> BigArray:
        # Rounded up, because a source's constants are worked out anew for each precision.
        digits = 120 * math.ceil((self._digits + _GUARD_DIGITS + extra_digits) / 120)
        with working(digits) as ctx:
            places = tracked(self._place(s) * self._sign, "sampling the source")
            found = (evaluate(self._survey.density, ctx, from_bulk(ctx, t)).real for t in places)
            return np.asarray(
                pack(g if ctx.mag(g) > _LOWEST_POWER else 0 for g in found) * self._jacobian(s)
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
            near = pack([1 - BULK.exp10(-k) for k in (2, 4, 8, self._digits)])
            s = np.append(near, -near)
            errors = np.abs(series.value_at(found, s) - self._values(s, 3 * self._digits))
            return bool(errors.max() <= np.abs(found).sum() / 10 ** (self._digits - 3))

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
        size, bits = self.fewest_nodes, working_bits()
        grid = np.concatenate([pack([-1]), series.nodes(size)[::-1], pack([1])])
        known = np.concatenate([[0], self.sample(size).masses[::-1], [self.mass]])
        cell = np.searchsorted(np.maximum.accumulate(known), masses).clip(1, size + 1)
        low, high = grid[cell - 1], grid[cell]
        s, moving = (low + high) / 2, np.arange(len(masses))
        noise = BULK.div_2exp(np.abs(self._integral).sum(), bits - 8)
        for _ in tracked(range(3 * bits), "placing elements"):
            excess = series.value_at(self._integral, s[moving]) - masses[moving]
            unsettled = np.abs(excess) > noise
            moving, excess = moving[unsettled], excess[unsettled]
            if not moving.size:
                return self._place(s)
            at = s[moving]
            trials = at - excess / series.value_at(self._density, at)
            s[moving], low[moving], high[moving] = safeguarded(
                at, trials, excess < 0, low[moving], high[moving]
            )
        raise NeedsPrecision


class _Cells(NamedTuple):
    """`means` has a row for each power of 2 d/width - 1, and NaN in a cell that it cannot fit."""

    before: BigArray
    starts: Floats
    widths: Floats
    means: Floats


@lru_cache(maxsize=64)
def _cells(stretch: Stretch) -> _Cells:
    width = (stretch.high - stretch.low) / _FIRST_CELLS
    pending = [(stretch.low + index * width, width, 0) for index in reversed(range(_FIRST_CELLS))]
    rows = []
    while pending:
        start, width, halvings = pending.pop()
        distances = (series.nodes(_NODES) + 1) * (width / 2)
        masses = stretch.mass_to(np.append(distances, 0) + start)
        found = series.coefficients_of((masses[:-1] - masses[-1]) / distances / stretch.mass)
        fits = np.abs(found[_TERMS:]).sum() < found[0] * EPSILON / 8
        matters = abs(found[0] * width) > 1e-9
        if not fits and matters and halvings < _MOST_HALVINGS:
            pending += [(at, width / 2, halvings + 1) for at in (start + width / 2, start)]
            continue
        powers = chebyshev.cheb2poly(found[:_TERMS]).astype(float)
        powers = np.pad(powers, (0, _TERMS - len(powers))) if fits else np.full(_TERMS, np.nan)
        rows.append((masses[-1], float(start), float(width), powers))
    before, starts, widths, means = zip(*rows, strict=True)
    return _Cells(np.array(before, object), np.array(starts), np.array(widths), np.array(means).T)


def fast_inverse(stretch: Stretch, first: Big, step: Big, count: int) -> Floats:
    """The places with the masses `first`, `first + step`, ... before them.

    This is in float64, to a few roundings of each place. The stretch is cut into cells. In
    each, the mass at a distance d from its start is d times a short polynomial, and the mass
    before the cell is subtracted at the working precision.
    """
    blocks = ((done, min(_BLOCK, count - done)) for done in range(0, count, _BLOCK))
    return np.concatenate([_block(stretch, first + done * step, step, n) for done, n in blocks])


def _block(stretch: Stretch, first: Big, step: Big, count: int) -> Floats:
    cells = _cells(stretch)
    bounds = [int(BULK.ceil((mass - first) / step)) for mass in cells.before[1:]]
    firsts = np.maximum.accumulate(np.clip([0, *bounds], 0, count))
    sizes = np.diff(firsts, append=count)
    offsets = ((firsts.astype(object) * step + first - cells.before) / stretch.mass).astype(float)
    within = np.arange(count) - firsts.repeat(sizes)
    masses = offsets.repeat(sizes) + within * float(step / stretch.mass)
    starts, widths = cells.starts.repeat(sizes), cells.widths.repeat(sizes)
    means = cells.means.repeat(sizes, axis=1)
    with np.errstate(all="ignore"):
        distances = (masses / means[0]).clip(0, widths)
        for _ in range(_MOST_STEPS):
            mean, density = _mean_and_density(means, distances / widths)
            change = (distances * mean - masses) / density
            distances = (distances - change).clip(0, widths)
            # The error left is about the square of the last change.
            moving = np.abs(change) > 1e-9 * distances
            if not moving.any():
                break
        places: Floats = starts + distances
        rounding = distances * np.abs(cells.means).sum(axis=0).repeat(sizes)
        doubtful = np.flatnonzero(moving | ~(rounding < _MOST_ROUNDINGS * density * places))
    if doubtful.size:
        places[doubtful] = stretch.inverse(pack(doubtful.tolist()) * step + first).astype(float)
    return places


def _mean_and_density(means: Floats, fractions: Floats) -> tuple[Floats, Floats]:
    s, mean, slope = 2 * fractions - 1, means[-1].copy(), np.zeros_like(fractions)
    for row in means[-2::-1]:
        slope *= s
        slope += mean
        mean *= s
        mean += row
    return mean, mean + 2 * fractions * slope
