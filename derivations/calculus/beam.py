"""The beamwidth, first null, peak sidelobe and efficiencies of a real distribution, in balls.

The pattern of a quadrature rule is a power series in z, which is cut into cells. Beyond the last
cell, what is left of Parseval's integrals bounds it. So no sidelobe is missed, however far out.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, cached_property, reduce
from typing import NamedTuple

import sympy as sp
from flint import arb, arb_poly, fmpq

from ...core.aliases import Big
from ...core.arithmetic.balls import ball, mid, radius, upper, widened
from ...core.arithmetic.functions import decibels, pi, root_of
from ...core.arithmetic.precision import at_bits, working, working_bits
from ...core.arithmetic.settling import Settled, settle
from ...core.errors import UndecidedError
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ..symbols import t
from .cells import Cell, first_fall, peak, sampled_peak
from .distribution import TRIAL_DIGITS, Distribution
from .legendre import power_sums

_FIRST_REACH, _SEARCHED_REACH, _LAST_REACH = 8, 32, 128
_BLOCK = 8
_FARTHEST_NULL = 24
"""Times the z of half power. Some patterns fall for ever, and have no null."""
_WIDTH = arb(1021) / 1024
"""Of a cell: not 1, so that no cell or part of one ends at a round z."""
_BESSEL_PEAK = 0.826
"""sqrt(x) abs(J1(x)) is under this: its peaks fall, and the first is 0.8250."""
FIGURES = ("beamwidth", "beamwidth_deg", "first_null", "peak_sidelobe_db", "beam_efficiency")


class _Series(NamedTuple):
    """The real part of a pattern, and any imaginary part, for z from 0 to the reach.

    Each is within `error` of its polynomial, and its slope within pi times that. `size` bounds it.
    """

    parts: list[arb_poly]
    error: Big
    size: Big

    def slope(self) -> "_Series":
        return _Series([p.derivative() for p in self.parts], pi() * self.error, pi() * self.size)


class _Pattern:
    """Out to one reach, at one precision."""

    def __init__(self, source: Distribution, reach: int) -> None:
        self._source, self.reach, self._rule = source, reach, source.rule(reach)
        # The terms of the series grow to exp(pi reach) before they fall, and squares twice as far.
        self._bits = working_bits() + 10 * reach + 64
        self._terms = _terms_needed(math.pi * reach)
        self._block, self._cell = cache(self._new_block), cache(self._new_cell)
        nodes, weights, error = self._rule
        size = self._rule.size
        error += sum(map(radius, weights)) + size * (1 + pi() * reach) * max(map(radius, nodes))
        with at_bits(self._bits):
            moments = power_sums(mid(nodes), mid(weights), self._terms)
            self.series = self._summed(list(moments), error, size)
            self._both = self.series, self.series.slope()

    def _summed(self, moments: list[Big], error: Big, size: Big) -> _Series:
        parts: list[list[Big]] = [[0] * self._terms for _ in range(2)]
        factor = arb(1)
        for k in range(self._terms):
            parts[k % 2][k] = (-1) ** (k // 2) * factor * moments[k]
            # pi^k/k! on a line, and on a disc pi^k/(2 4 6 ... k)^2 for the even k that count.
            factor *= pi() / (2 * (k // 2 + 1) if self._source.is_disc else k + 1)
        left = (pi() * self.reach) ** (self._terms - 1) / arb.fac_ui(self._terms - 1)
        polynomials = list(map(arb_poly, parts[: 1 if self._source.is_even else 2]))
        error = upper(error + 4 * size * left)
        return _Series(polynomials, error, size + 2 * error)

    def _new_block(self, index: int, order: int) -> _Series:
        """Shifting the whole series is slow, so it is shifted once for a block of cells."""
        return self._shifted(self._both[order], _BLOCK * (2 * index + 1) * _WIDTH / 2, _BLOCK)

    def _new_cell(self, index: int, order: int) -> list[Cell]:
        block, place = divmod(index, _BLOCK)
        offset = (2 * place + 1 - _BLOCK) * _WIDTH / 2
        parts, error, _ = self._shifted(self._block(block, order), offset, 1)
        middle, half = _WIDTH * (2 * index + 1) / 2, _WIDTH / 2
        return [Cell(middle, half, part(arb_poly([0, half])), error) for part in parts]

    def _shifted(self, series: _Series, middle: Big, width: int) -> _Series:
        """About `middle`, with only the terms that count within half the width of it."""
        kept = _terms_needed(math.pi * width / 2)
        with at_bits(self._bits):
            parts = [part(arb_poly([middle, 1])) for part in series.parts]
        span = arb(0, width / 2)
        left = sum(upper(part.right_shift(kept)(span)) for part in parts) * upper(span) ** kept
        return _Series([part.truncate(kept) for part in parts], series.error + left, series.size)

    def cells(self, make: Callable[[int], Cell], low: Big, high: Big = None) -> Iterator[Cell]:
        """They cover all from the ball `low` to the ball `high`, or to the end."""
        for index in tracked(range(self.reach), "following the pattern"):
            if _WIDTH * (index + 1) <= low or (high is not None and _WIDTH * index >= high):
                continue
            cell = make(index)
            first = max(((low - cell.middle) / cell.half).lower(), arb(-1))
            last = (
                arb(1) if high is None else min(((high - cell.middle) / cell.half).upper(), arb(1))
            )
            yield cell if (first, last) == (-1, 1) else cell.part(first, last)

    def field(self, index: int, order: int = 0) -> Cell:
        return self._cell(index, order)[0]

    def power(self, index: int, order: int = 0) -> Cell:
        """Or for order 1, half its slope."""
        pairs = zip(self._cell(index, 0), self._cell(index, order), strict=True)
        return reduce(Cell.plus, (value.times(other) for value, other in pairs))

    @property
    def end(self) -> Big:
        return _WIDTH * self.reach

    def _weight(self, z: Big) -> Big:
        """In Parseval's integral over z > 0, which is that of g^2 over the aperture."""
        return z * (pi() ** 2 / 2) if self._source.is_disc else 1

    def energy(self, series: _Series, end: Big) -> Big:
        with at_bits(self._bits):
            squares = sum((part * part for part in series.parts), arb_poly())
            value = (squares * self._weight(arb_poly([0, 1]))).integral()(end.mid())
        most = upper(self._weight(end)) * 2 * series.size
        return widened(value, most * (2 * series.error * upper(end) + series.size * radius(end)))

    def bound_beyond(self, pedestal: Big) -> Big:
        """On the magnitude past the end, by Agmon's inequality for what the pedestal leaves.

        Any pedestal gives a true bound, and the height of the edge a close one.
        """
        is_disc, x = self._source.is_disc, pi() * self.end
        with at_bits(self._bits):
            flat = [fmpq(2, k + 1 + is_disc) * (1 - k % 2) for k in range(self._terms)]
            uniform = self._summed([pedestal * m for m in flat], arb(0), 2 * upper(pedestal))
            parts = [own - part for own, part in zip(self.series.parts, uniform.parts, strict=True)]
            rest = _Series(
                parts, self.series.error + uniform.error, self.series.size + uniform.size
            )
            both = rest, rest.slope()
        squares, tails = self._source.squared.rule(), []
        for k, series in zip((0, 2), both, strict=True):
            total = squares.moment(k) + pedestal * (pedestal * flat[k] - 2 * self._rule.moment(k))
            tails.append(upper(total * pi() ** k - self.energy(series, self.end)))
        left = root_of(2 * root_of(tails[0] * tails[1]) / self._weight(self.end))
        return left + 2 * abs(pedestal) / x * (_BESSEL_PEAK / x.sqrt() if is_disc else 1)


def _terms_needed(phase: float) -> int:
    """Of the series of exp(phase), after which each is under half the one before."""
    count = math.ceil(2 * phase) + 2
    while count * math.log(phase) - math.lgamma(count + 1) > -working_bits() * math.log(2):
        count += 1
    return count + 1


class Beam:
    """The figures of a distribution that has numbers for its parameters."""

    def __init__(self, source: Distribution) -> None:
        self._source, self._reach, self._is_searched = source, _FIRST_REACH, False
        self.remarks: dict[str, None] = {}

    @cached_property
    def _has_beam(self) -> bool:
        with working(TRIAL_DIGITS):
            rule = self._source.rule()
            return bool(abs(rule.moment(0)) * 10**24 > rule.size)

    def efficiency(self, digits: int) -> Settled:
        return settle(lambda _: self._source.efficiency(), digits, "the efficiency")

    def figures(self, digits: int) -> dict[str, Settled]:
        """Each of `FIGURES` that it has. The remarks say why any is missing."""
        if self._source.is_complex or not self._has_beam:
            why = "is complex" if self._source.is_complex else "has a null at z = 0"
            self.remarks[f"Beamwidth, null and sidelobe are not given: the source {why}."] = None
            return {}
        found = settle(lambda _: self._measured(), digits, "the beam")
        figures = {
            name: found._replace(value=value)
            for name, value in zip(FIGURES, found.value, strict=True)
            if value is not None
        }
        if self._is_searched:
            figures["peak_sidelobe_db"] = figures["peak_sidelobe_db"]._replace(assurance="search")
        return figures

    def _measured(self) -> list[Big]:
        while True:
            self.remarks = {}
            figures = self._within(_Pattern(self._source, self._reach))
            if figures is not None:
                return figures
            if self._reach >= _LAST_REACH:
                raise UndecidedError(f"it is above half power up to z = {_LAST_REACH - 1}")
            self._reach *= 2

    def _within(self, pattern: _Pattern) -> list[Big] | None:
        """None if the reach is too short."""
        top = pattern.series.parts[0](arb(0)) + arb(0, pattern.series.error)
        if not top != 0:
            raise NeedsPrecision
        excess = pattern.cells(lambda i: pattern.power(i).scaled(1, -top * top / 2), arb(0))
        half = first_fall(excess)
        null = None if half is None else self._first_null(pattern, half, 1 if top > 0 else -1)
        if half is None or not half < pattern.end:
            return None
        widths = [2 * half, 360 * half / pi()]
        if null is None or not null + 2 < pattern.end:
            if pattern.reach < min(_LAST_REACH, max(_SEARCHED_REACH, _FARTHEST_NULL * float(half))):
                return None
            self._is_searched = False
            remark = f"The pattern has no null or sidelobe up to z = {pattern.reach - 3}."
            self.remarks[remark] = None
            return [*widths, None, None, None]
        level = peak(list(pattern.cells(pattern.power, null)))
        beside = [cell.values for cell in pattern.cells(pattern.power, null, null)]
        if not all(value < level for value in beside):
            raise NeedsPrecision
        has_power = self._source.has_finite_power
        self._is_searched = not (
            has_power and pattern.bound_beyond(self._pedestal) < root_of(level)
        )
        if self._is_searched and has_power and level.rel_accuracy_bits() < working_bits() * 0.6:
            raise NeedsPrecision  # The bound is a root of what is left of a sum.
        if self._is_searched and pattern.reach < (_LAST_REACH if has_power else _SEARCHED_REACH):
            return None
        if self._is_searched:
            self.remarks[f"The peak sidelobe is the highest up to z = {pattern.reach - 1}."] = None
        if all(value > 0 for value in beside):
            self.remarks["The first null is filled: it is a minimum, and no zero."] = None
        if sampled_peak(list(pattern.cells(pattern.power, arb(0)))) > top * top * 1.01:
            self.remarks["The figures are against z = 0, where the pattern is not highest."] = None
        share = None
        if has_power:
            share = pattern.energy(pattern.series, null) / self._source.squared.rule().moment(0)
        return [*widths, null, decibels(level / (top * top)), share]

    def _first_null(self, pattern: _Pattern, half: Big, sign: int) -> Big | None:
        """The first minimum of the magnitude past half power, so that no ripple counts as one."""
        if not self._source.is_even:
            return first_fall(pattern.cells(lambda i: pattern.power(i, 1).scaled(-1), half))
        # The field has zeros of half the order that the power has, so they take fewer digits.
        field = pattern.cells(lambda i: pattern.field(i).scaled(sign), half)
        zero = first_fall(field, or_touch=True)
        before = None if zero is None else zero.lower()
        turn = first_fall(pattern.cells(lambda i: pattern.field(i, 1).scaled(-sign), half, before))
        if turn is None or zero is None:
            return zero if turn is None else turn
        return turn if turn < before else turn.union(zero)

    @cached_property
    def _pedestal(self) -> Big:
        first, last = self._source.pieces[0], self._source.pieces[-1]
        ends = [last.value.subs(t, 1), *([] if self._source.is_disc else [first.value.subs(t, -1)])]
        height = (sp.Add(*ends) / len(ends)).evalf(15)
        return ball(float(height)) if height.is_Float and math.isfinite(height) else arb(0)
