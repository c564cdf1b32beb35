"""The array factor and its Taylor series, in balls."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import count, pairwise

import numpy as np
from flint import acb, acb_mat, acb_poly, arb, fmpq

from ...core.aliases import Big
from ...core.arithmetic.balls import Balls, J, as_matrix, ball, floor, number, pack, upper, widened
from ...core.arithmetic.functions import expjpi, pi
from ...core.arithmetic.precision import working_bits
from ...core.progress import tracked

_HALF = fmpq(1, 2)
_TABLED_ORDERS = 3
_MOST_TABLE_BITS = 6e8
_exp_pi_i = np.frompyfunc(acb.exp_pi_i, 1, 1)


class ElementSums:
    """With a `spacing`, the elements are laid out in rows, which share their exponentials.

    Repeated multiplication by one phasor would be cheaper still, but widens a ball at each step.
    """

    def __init__(
        self, positions: Sequence[Big] | Balls, weights: Sequence[Big] | Balls, spacing: Big = None
    ) -> None:
        self.positions, self.weights = pack(positions), pack(weights)
        if spacing is None:
            self._starts, self._offsets = pack([0]), self.positions
        else:
            width = math.isqrt(len(self.weights) - 1) + 1
            self._starts = self.positions[::width]
            self._offsets = pack(number(spacing) * step for step in range(width))
        self._spacing, self._calls = number(spacing), 0
        self._moments: list[Big] = []
        self._last_moment = self.weights

    @cached_property
    def total(self) -> Big:
        """A bound on the sum of the weights' magnitudes, which no value of the pattern exceeds."""
        return upper(np.abs(self.weights).sum())

    @cached_property
    def reach(self) -> Big:
        return max(map(upper, self.positions))

    def _phasors(self, u: Big) -> tuple[Balls, Balls]:
        turns = acb(2 * ball(u))
        return _exp_pi_i(self._starts * turns), _exp_pi_i(self._offsets * turns)

    def terms(self, u: Big) -> Balls:
        if u == 0:
            return self.weights
        phasors = np.multiply.outer(*self._phasors(u)).ravel()
        return np.asarray(self.weights * phasors[: len(self.weights)])

    def _moment(self, power: int) -> Big:
        """The weights times this power of the positions, in their rows."""
        rows, columns = len(self._starts), len(self._offsets)
        while len(self._moments) <= power:
            if self._moments:
                self._last_moment = self._last_moment * self.positions
            entries = self._last_moment.tolist() + [0] * (rows * columns - len(self.weights))
            self._moments.append(acb_mat(rows, columns, entries))
        return self._moments[power]

    def value(self, u: Big) -> Big:
        return next(self.series(u, 0))

    def values(self, points: list[Big]) -> list[Big]:
        """At exact points. Those that crowd into a few lobes share one series."""
        size, elements = self._dft_size, len(self.weights)
        step = 1 / (size * self._spacing) if size else fmpq(2, 1 + floor(self.reach))
        cells = defaultdict(list)
        for index, u in enumerate(points):
            if u:  # The sum at 0 may be exact.
                cells[floor(u / step + _HALF)].append(index)
        terms = _terms_needed(phase := upper(pi() * self.reach * step))
        # What a series saves, counted in multiplications.
        saving = 20 * (len(self._starts) + len(self._offsets)) + elements + 200 - 2 * terms
        cost = 10 * terms if size else elements * (terms // 2 + 20)
        gains = {cell: len(own) * saving - cost for cell, own in cells.items()}
        crowded, found = [cell for cell, gain in gains.items() if gain > 0], {}
        if sum(map(gains.__getitem__, crowded)) > 8 * terms * elements and _fits(terms * elements):
            all_series = (
                map(_TaylorTable(self, self._spacing, size, terms).polynomial, crowded)
                if size
                else self._polynomials([cell * step for cell in crowded], terms)
            )
            tail, rate = self.total * phase**terms / arb.fac_ui(terms), 2 * pi()
            for cell in tracked(crowded, "summing the array factor"):
                series, centre = next(all_series) + widened(acb(0), tail), cell * step
                for index in cells[cell]:
                    found[index] = series(acb(0, rate * (points[index] - centre)))
        indices = tracked(range(len(points)), "summing the array factor")
        return [found[index] if index in found else self.value(points[index]) for index in indices]

    def _polynomials(self, centres: list[Big], terms: int) -> Iterator[Big]:
        """The pattern's series about each, in 2 pi j (u - centre), by products of matrices."""
        steps = self.positions / pack(range(1, terms))[:, None]
        powers = acb_mat(as_matrix(np.vstack([pack([1] * len(self.weights)), steps]).cumprod(0)))
        for start in range(0, len(centres), terms):
            columns = as_matrix(np.array([self.terms(u) for u in centres[start : start + terms]]).T)
            yield from map(acb_poly, (powers * columns).transpose().tolist())

    def series(self, centre: Big, radius: Big) -> Iterator[Big]:
        """The coefficients of t^0, t^1, ... in the pattern at `centre + radius t`."""
        self._calls += 1
        # An exact u may have an exact sum, which the table would blur.
        table = self._table if self._calls > working_bits() and isinstance(centre, arb) else None
        first = table.series(centre) if table else iter(())
        factor, phasors = acb(1), None
        for power in count():
            if (moment := next(first, None)) is None:
                left, right = phasors = phasors or self._phasor_matrices(centre)
                moment = (left * (self._moment(power) * right))[0, 0]
            yield factor * moment
            factor *= 2 * pi() * J * radius / (power + 1)

    def _phasor_matrices(self, u: Big) -> tuple[Big, Big]:
        starts, offsets = (part.tolist() for part in self._phasors(u))
        return acb_mat(1, len(starts), starts), acb_mat(len(offsets), 1, offsets)

    @cached_property
    def _dft_size(self) -> int:
        """Of a table whose cells are a few lobes wide. 0 if the positions do not suit one."""
        if not self._spacing or not (self.total * self.reach / self._spacing).is_finite():
            return 0
        size = 1 << abs(floor(self.reach / self._spacing / 2)).bit_length()
        return size if size < len(self.weights) else 0

    @cached_property
    def _table(self) -> "_TaylorTable | None":
        if size := self._dft_size:
            terms = _terms_needed(pi() * self.reach / (size * self._spacing))
            if len(self.weights) > 3 * terms and _fits(size * terms):
                return _TaylorTable(self, self._spacing, size, terms)
        return None


def _fits(balls: int) -> bool:
    return balls * (working_bits() + 400) < _MOST_TABLE_BITS


def _terms_needed(phase: Big) -> int:
    """Of the series of exp(j phase), and of its derivatives up to `_TABLED_ORDERS`."""
    terms, bits, widest = 0, 0.0, max(abs(float(phase)), 1)
    while bits < working_bits():
        terms += 1
        bits += math.log2(terms / widest)
    return terms + _TABLED_ORDERS


class _TaylorTable:
    """For equal spacing: the series about `size` points of a period, by one DFT for each power.

    A value then costs `terms` steps, however many elements there are. That is what makes an array
    with a thousand lobes of one height quick to measure.
    """

    def __init__(self, sums: ElementSums, spacing: Big, size: int, terms: int) -> None:
        self._sums, self._step, self._size = sums, 1 / (size * spacing), size
        moments, self._rows = np.append(sums.weights, pack([0] * (-len(sums.weights) % size))), []
        places = np.append(sums.positions, pack([0] * (len(moments) - len(sums.weights))))
        for power in tracked(range(1, terms + 1), "tabulating the pattern"):
            self._rows.append(acb.dft(moments.reshape(-1, size).sum(axis=0).tolist()))
            moments = moments * (places / power)
        self._last: tuple[int, list[Big]] | None = None

    def polynomial(self, index: int) -> Big:
        """The series in 2 pi j (u - centre), about the centre that is `index` steps from 0."""
        shift = expjpi(2 * self._sums.positions[0] * (index * self._step))
        return acb_poly([row[-index % self._size] for row in self._rows]) * shift

    def series(self, u: Big) -> Iterator[Big]:
        """The sums of w x^k exp(2 pi j x u), for the first few k, unless u is a wide ball."""
        sums, index = self._sums, floor(u / self._step + 0.5)
        offset = 2 * pi() * (u - index * self._step)
        if not abs(offset) < abs(self._step) * 16 / 5:
            return
        if not (self._last and self._last[0] == index):
            self._last = index, [self.polynomial(index)]
        polynomials, phase = self._last[1], upper(sums.reach * offset)
        left = len(self._rows)
        for power in range(_TABLED_ORDERS):
            if power == len(polynomials):
                polynomials.append(polynomials[-1].derivative())
            # What is left out of exp(j y) is no larger than its first term.
            tail = (
                sums.total * sums.reach**power * phase ** (left - power) / arb.fac_ui(left - power)
            )
            yield widened(polynomials[power](acb(0, offset)), tail)


def common_gap(positions: Sequence[Fraction]) -> Fraction | None:
    gaps = {right - left for left, right in pairwise(positions)}
    return gaps.pop() if len(gaps) == 1 else None
