"""A line's pattern as a power series in each of a row of cells, in fixed-point arithmetic."""

import math
from operator import mul
from typing import TypeAlias

from mpmath.libmp import MPZ

from ...core.aliases import Big, Context

Coefficients: TypeAlias = list[int]
Series: TypeAlias = tuple[Coefficients, Coefficients]
"""The real and imaginary parts, lowest power first, in a variable that runs from -1 to 1."""
_GUARD_BITS = 40


class Cells:
    """`noise` is how far the pattern may be off. A cell is about two lobes wide."""

    def __init__(self, ctx: Context, positions: list[Big], weights: list[Big], noise: Big) -> None:
        self._ctx, self._scale = ctx, ctx.fsum(weights, absolute=True)
        self.bits = _GUARD_BITS + int(ctx.mag(self._scale / noise))
        self.noise = self._fixed(noise / self._scale)
        """In the units of the coefficients."""
        self._weights = [weight / self._scale for weight in weights]
        middle = (max(positions) + min(positions)) / 2
        self._positions = [position - middle for position in positions]
        self.half = 1 / (2 * max(self._positions))
        # An irrational shift keeps the walls, and their halves, off the turning points.
        self._origin = self.half / ctx.e
        phases = [self._fixed(2 * ctx.pi * x * self.half) for x in self._positions]
        self._powers = [[MPZ(1) << self.bits] * len(phases)]
        while max(map(abs, self._powers[-1])) > 2:
            order, last = len(self._powers), self._powers[-1]
            self._powers.append([(p >> self.bits) // order for p in map(mul, last, phases)])
        self._step = self._parts([ctx.expjpi(4 * x * self.half) for x in self._positions])
        self._latest: tuple[int, Series] | None = None
        self._series: dict[int, Series] = {}

    def _fixed(self, value: Big) -> int:
        fixed: int = self._ctx.convert(value).to_fixed(self.bits)
        return fixed

    def _parts(self, values: list[Big]) -> Series:
        return [self._fixed(z.real) for z in values], [self._fixed(z.imag) for z in values]

    def index(self, u: Big) -> int:
        return int(self._ctx.nint((u - self._origin) / (2 * self.half)))

    def centre(self, index: int) -> Big:
        return self._origin + 2 * index * self.half

    def _terms(self, index: int) -> Series:
        """Each element's field at the centre of a cell; from the cell before, if that was last."""
        if self._latest and self._latest[0] == index - 1:
            rows = list(zip(*self._latest[1], *self._step, strict=True))
            terms = (
                [(a * c - b * d) >> self.bits for a, b, c, d in rows],
                [(a * d + b * c) >> self.bits for a, b, c, d in rows],
            )
        else:
            turn, pairs = 2 * self.centre(index), zip(self._positions, self._weights, strict=True)
            terms = self._parts([w * self._ctx.expjpi(x * turn) for x, w in pairs])
        self._latest = index, terms
        return terms

    def series(self, index: int) -> Series:
        if index not in self._series:
            terms, real, imaginary = self._terms(index), [], []
            for order, powers in enumerate(self._powers):
                a, b = (sum(map(mul, part, powers)) >> self.bits for part in terms)
                a, b = ((a, b), (-b, a), (-a, -b), (b, -a))[order % 4]
                real.append(a)
                imaginary.append(b)
            self._series[index] = real, imaginary
        return self._series[index]

    def _at(self, u: Big) -> list[tuple[int, int]]:
        """The value and the derivative of each part."""
        index = self.index(u)
        place = self._fixed((u - self.centre(index)) / self.half)
        return [_horner(part, place, self.bits) for part in self.series(index)]

    def level(self, u: Big) -> Big:
        (a, _), (b, _) = self._at(u)
        return self._ctx.ldexp(self._ctx.sqrt(a * a + b * b), -self.bits) * self._scale

    def slope(self, u: Big) -> Big:
        """Of the power, at some positive scale. Mere rounding gives 0, which ends a search."""
        (a, da), (b, db) = self._at(u)
        slope, rounding = a * da + b * db, len(self._powers) * sum(map(abs, (a, da, b, db)))
        return self._ctx.mpf(slope if abs(slope) > rounding else 0)

    def energy(self, low: Big, high: Big) -> Big:
        """The integral of the power over u, term by term."""
        total = 0
        for index in range(self.index(low), self.index(high) + 1):
            terms = [0, *(c // k for k, c in enumerate(power_series(self.series(index)), 1))]
            for end, sign in ((low, -1), (high, 1)):
                place = self._fixed(min(max((end - self.centre(index)) / self.half, -1), 1))
                total += sign * _horner(terms, place, self.bits)[0]
        return self._ctx.ldexp(total, -2 * self.bits) * self.half * self._scale**2


def _horner(coefficients: Coefficients, top: int, bits: int) -> tuple[int, int]:
    """The value and the derivative at top/2^bits."""
    value = slope = 0
    for coefficient in reversed(coefficients):
        value, slope = coefficient + (value * top >> bits), value + (slope * top >> bits)
    return value, slope


def _shifted(coefficients: Coefficients, top: int, bits: int, count: int) -> Coefficients:
    """The first `count` coefficients about top/2^bits, by repeated synthetic division."""
    rest, found = coefficients[::-1], []
    for _ in range(min(count, len(rest))):
        carry, quotient = 0, []
        for coefficient in rest:
            carry = coefficient + (carry * top >> bits)
            quotient.append(carry)
        found.append(quotient.pop())
        rest = quotient
    return found


def zoomed(series: Series, top: int, depth: int, bits: int) -> Series:
    """For the stretch within 2^-depth of top/2^depth."""
    if not depth:
        return series
    count = 2 + math.ceil((bits + 8) / depth)
    real, imaginary = (
        [c >> (depth * k) for k, c in enumerate(_shifted(part, top, depth, count))]
        for part in series
    )
    return real, imaginary


def power_series(series: Series) -> Coefficients:
    """The squared magnitude, exactly."""
    count = len(series[0])
    found = [0] * (2 * count - 1)
    for part in series:
        for order in range(len(found)):
            first, stop = max(0, order - count + 1), (order + 1) // 2
            mirrored = part[order - stop + 1 : order - first + 1][::-1]
            found[order] += 2 * sum(map(mul, part[first:stop], mirrored))
            if order % 2 == 0:
                found[order] += part[order // 2] ** 2
    return found
