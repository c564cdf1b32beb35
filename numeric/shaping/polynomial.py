"""An array as a polynomial: from zeros to weights and back, and the lobes between the zeros."""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.aliases import Big, Context
from ...core.catalogue.shapes import Phasor, zero_rank
from ...core.precision import tie
from ...core.progress import tracked
from ...derivations.shaping import formulas
from ...derivations.shaping.schelkunoff import square_free
from ..arithmetic.bulk import BULK, BigArray, Numbers, from_bulk, pack, to_bulk, unpack
from ..arithmetic.lambdified import apply, evaluate_in_bulk
from ..model import EquallySpaced
from ..pattern.lobes import Point
from ..solvers.peaks import peaks_between, refine_peaks
from ..solvers.polynomials import aberth, first_guess
from ..solvers.roots import bracketed_root
from .log_pattern import OnCircle

_NARROWEST_FLOAT_GAP = 1e-8
_PEAKS_AT_ONCE = 32


class FromZeros(EquallySpaced):
    """Give `zeros`, in order of angle."""

    weights_may_vanish = True
    zeros: list[Big]

    def product_residual(self) -> Big:
        """How far the weights' polynomial is from the product over the zeros."""
        ctx, zeros, errors = self.ctx, pack(self.zeros), []
        for turns in (Fraction(0), Fraction(37, 200), Fraction(-61, 200)):
            product = (to_bulk(ctx.expjpi(ctx.convert(2 * turns))) - zeros).prod()
            summed = self.sums.value(to_bulk(turns / self.spacing))
            errors.append(abs(abs(summed) - abs(product * to_bulk(self.weights[len(zeros)]))))
        return from_bulk(ctx, max(errors) / self.sums.total)


def as_number(ctx: Context, point: Phasor) -> Big:
    cartesian = ctx.mpc(ctx.convert(point.real), ctx.convert(point.imag))
    return cartesian * ctx.expjpi(ctx.convert(2 * (point.turns % 1))) if point.turns else cartesian


def in_order(ctx: Context, zeros: list[Big]) -> list[Big]:
    return sorted(zeros, key=lambda z: zero_rank(float(ctx.arg(z)), float(ctx.log(abs(z)))))


def real_if_possible(ctx: Context, numbers: list[Big]) -> list[Big]:
    noise = tie(ctx) * max(map(abs, numbers))
    return numbers if any(abs(n.imag) > noise for n in numbers) else [n.real for n in numbers]


def multiply_out(ctx: Context, zeros: list[Big]) -> list[Big]:
    """The coefficients from the constant upwards, for zeros in order of angle. The last is 1.

    Taken in that order, the partial products would grow like 2^N and then cancel. With the bits of
    the index reversed, each partial product has its zeros spread as the whole has.
    """
    order = sorted(range(len(zeros)), key=lambda index: f"{index:020b}"[::-1])
    coefficients, nothing = pack([ctx.mpc(1)]), pack([0])
    for zero in tracked(list(pack(zeros[index] for index in order)), "multiplying out"):
        coefficients = evaluate_in_bulk(
            formulas.TIMES_FACTOR, np.r_[nothing, coefficients], np.r_[coefficients, nothing], zero
        )
    return unpack(ctx, coefficients)


class ZeroFinder:
    """The zeros of exact coefficients. Each precision starts from those of the one before."""

    def __init__(self, coefficients: list[Phasor]) -> None:
        used = [index for index, c in enumerate(coefficients) if c.real or c.imag]
        self._at_origin, core = used[0], coefficients[used[0] : used[-1] + 1]
        self._factors = square_free(core) if len(core) > 1 else []
        self._found: dict[int, BigArray] = {}

    def zeros(self, ctx: Context) -> list[Big]:
        zeros = [ctx.mpc(0)] * self._at_origin
        for index, (factor, power) in enumerate(self._factors):
            coefficients = pack(as_number(ctx, point) for point in factor)
            start = self._found[index] if index in self._found else first_guess(coefficients)
            self._found[index] = aberth(coefficients, start + 0)
            zeros += unpack(ctx, self._found[index]) * power
        return in_order(ctx, zeros)


def exact_points(ctx: Context, weights: list[Big]) -> list[Phasor]:
    """Over the first that is not 0; as simple fractions where all digits say that they are."""
    noise = ctx.mpf(10) ** (10 - ctx.dps)
    least = noise * max(map(abs, weights))
    first = next(weight for weight in weights if abs(weight) > least)

    def fraction(part: Big, size: Big) -> Fraction:
        exact = Fraction(*map(int, pack([part])[0].as_integer_ratio()))
        simple = exact.limit_denominator(10**6)
        return simple if abs(part - ctx.convert(simple)) < noise * size else exact

    ratios = [ctx.mpc(weight) / first if abs(weight) > least else ctx.mpc(0) for weight in weights]
    return [Phasor(fraction(r.real, abs(r)), fraction(r.imag, abs(r))) for r in ratios]


class CircleShape:
    """A product over the zeros, in which nothing cancels. One peak lies between neighbours.

    Nulls and gaps are numbered along u through all periods; gap i follows null i.
    """

    def __init__(self, ctx: Context, angles: list[Big], spacing: Big) -> None:
        self._ctx, self._tie = ctx, tie(ctx)
        self._period, self._rate = 1 / ctx.convert(spacing), 2 * ctx.pi * ctx.convert(spacing)
        turns = sorted((angle / (2 * ctx.pi) + self._tie) % 1 - self._tie for angle in angles)
        starts = [i for i, turn in enumerate(turns) if not i or turn - turns[i - 1] > self._tie]
        self._nulls = [turns[start] * self._period for start in starts]
        self._repeats = np.diff([*starts, len(turns)])
        self._angles = pack(null * self._rate for null in self._nulls)
        self._peaks: dict[int, Point] = {}

    def level(self, u: Big) -> Big:
        sines = BULK.sin((to_bulk(u * self._rate) - self._angles) / 2)
        distances = apply(formulas.DISTANCE, sines, 0) ** self._repeats.astype(object)
        return from_bulk(self._ctx, BULK.sqrt(distances.prod()))

    def excess(self, u: Big, level: Big) -> Big:
        excess = self.level(u) - level
        return excess if abs(excess) > 8 * self._repeats.sum() * self._ctx.eps * level else 0

    def _null(self, number: int) -> Big:
        period, index = divmod(number, len(self._nulls))
        return self._nulls[index] + period * self._period

    def _numbers(self, low: Big, high: Big) -> range:
        """Of the nulls in the closed interval."""
        first, last = (
            int(self._ctx.floor((end - self._nulls[0]) / self._period)) for end in (low, high)
        )
        return range(
            first * len(self._nulls) + bisect_left(self._nulls, low - first * self._period),
            last * len(self._nulls) + bisect_right(self._nulls, high - last * self._period),
        )

    def minima(self, low: Big, high: Big) -> list[Point]:
        return [Point(self._null(n), 0) for n in self._numbers(low - self._tie, high + self._tie)]

    def next_minimum(self, start: Big, stop: Big) -> Point | None:
        way = 1 if stop > start else -1
        if way * (stop - start) <= 2 * self._tie:
            return None
        numbers = self._numbers(*sorted([start + way * self._tie, stop + way * self._tie]))[::way]
        return Point(self._null(numbers[0]), 0) if numbers else None

    def highest(self, low: Big, high: Big) -> list[Point]:
        inside, count = self._numbers(low - self._tie, high + self._tie), len(self._nulls)
        gaps, (_, levels) = range(inside.start - 1, inside.stop), self._rough
        whole = [levels[gap % count] for gap in gaps[1:-1]]
        bar = max((level for level in whole if level < math.inf), default=-math.inf) - 1e-5
        contenders = [gap for gap in gaps if levels[gap % count] >= bar]
        self._refine(sorted({gap % count for gap in contenders} - self._peaks.keys()))
        found = [Point(low, self.level(low)), Point(high, self.level(high))]
        for gap in contenders:
            u, level = self._peaks[gap % count]
            if low <= (place := u + gap // count * self._period) <= high:
                found.append(Point(place, level))
        return found

    def _probe(self, points: Numbers) -> OnCircle:
        return OnCircle(points, np.repeat(self._angles.astype(points.dtype), self._repeats))

    @cached_property
    def _rough(self) -> tuple[Numbers, Numbers]:
        """Each peak and its level in float64; an infinite level where that cannot tell."""
        low = self._angles.astype(float)
        high, peaks, levels = np.r_[low[1:], low[0] + 2 * np.pi], low.copy(), low + np.inf
        wide = high - low > _NARROWEST_FLOAT_GAP
        peaks[wide] = peaks_between(self._probe, low[wide], high[wide])
        levels[wide] = self._probe(peaks[wide]).level
        return peaks, levels

    def _refine(self, gaps: list[int]) -> None:
        peaks, levels = self._rough
        wide = [gap for gap in gaps if levels[gap] < math.inf]
        angles = {gap: self._narrow_peak(gap) for gap in gaps if levels[gap] == math.inf}
        for start in tracked(range(0, len(wide), _PEAKS_AT_ONCE), "measuring lobes"):
            some = wide[start : start + _PEAKS_AT_ONCE]
            angles |= zip(some, refine_peaks(self._probe, pack(peaks[some].tolist())), strict=True)
        for gap, angle in zip(angles, unpack(self._ctx, angles.values()), strict=True):
            self._peaks[gap] = Point(angle / self._rate, self.level(angle / self._rate))

    def _narrow_peak(self, gap: int) -> Big:
        low, high = (to_bulk(self._null(number) * self._rate) for number in (gap, gap + 1))
        margin = (high - low) / (4 * int(self._repeats.sum()))
        return bracketed_root(
            lambda at: self._probe(pack([at])).slope[0], low + margin, high - margin, self._ctx.prec
        )
