"""The peaks inside the visible disc: of a product from its lines, and otherwise by subdivision."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big
from ..reference.errors import Unresolved
from ..reference.lobes import Pattern
from .field import Field, Peak

_TERMS = 12
_LAST_PHASE = 1e-5
_MOST_CELLS = 200_000
_MOST_REFINED = 120


def product_peaks(field: Field, across: Pattern, up: Pattern) -> Iterator[Peak]:
    """|F(u) G(v)| has a maximum where both factors have."""
    centre = field.broadside
    for a, b in product(
        across.maxima(centre.real - 1, centre.real + 1), up.maxima(centre.imag - 1, centre.imag + 1)
    ):
        if abs((place := field.ctx.mpc(a.u, b.u)) - centre) <= 1:
            yield Peak(a.level * b.level, place)


class Survey:
    """For weights that mirror to their conjugates, or the negatives: the field G has one phase.

    In float64 a cell is dropped if its series keeps |G| under a bar, or a slope of G off 0.
    """

    def __init__(self, field: Field) -> None:
        self._field, self._centre = field, complex(field.broadside)
        self._x, self._y = np.array(field.columns, float), np.array(field.rows, float)
        self._weights = np.zeros((len(self._x), len(self._y)), complex)
        for cell, weight in zip(field.cells, field.weights, strict=True):
            self._weights[cell] = complex(weight / field.size)
        is_even, is_odd = (
            np.abs(self._weights - sign * self._weights[::-1, ::-1].conj()).max() < 1e-17
            for sign in (1, -1)
        )
        if not (is_even or is_odd):
            raise Unresolved("the weights are not symmetric")
        self._phase = 1 if is_even else -1j
        self._rate = 2 * math.pi * (np.abs(self._x).max() + np.abs(self._y).max())
        count = 2 + int(self._rate)
        steps = (2 * np.arange(count) + 1) / count - 1
        self._first = (self._centre + np.add.outer(steps, 1j * steps)).ravel(), 1 / count

    def _series(
        self, cells: NDArray[np.complex128], half: float, terms: int = _TERMS
    ) -> NDArray[np.float64]:
        """For each cell, the coefficients of s^a t^b, where s and t run from -1 to 1."""
        orders = np.arange(terms)[:, None]
        factorials = np.array([[math.factorial(k)] for k in range(terms)])

        def waves(sines: NDArray[np.float64], axis: NDArray[np.float64]) -> tuple[Big, Big]:
            distinct, which = np.unique(sines, return_inverse=True)
            powers = (2j * np.pi * half * axis) ** orders / factorials
            return np.exp(2j * np.pi * np.outer(distinct, axis))[:, None] * powers, which

        (across, columns), (up, rows) = waves(cells.real, self._x), waves(cells.imag, self._y)
        by_y = across @ self._weights  # Cells in one column share this, the dearest part.
        return np.asarray((by_y[columns] @ up[rows].transpose(0, 2, 1) * self._phase).real)

    def some_level(self) -> Big:
        """One that is reached in the disc."""
        cells, half = self._first
        blocks = _blocks(cells[np.abs(cells - self._centre) < 1])
        return self._field.size * max(np.abs(self._series(b, half, 1)).max() for b in blocks)

    def _heights(self, cells: NDArray[np.complex128], half: float) -> NDArray[np.float64]:
        """A bound on |G| in each cell; -1 where it cannot be level."""
        series, phase, orders = self._series(cells, half), self._rate * half, np.arange(1, _TERMS)
        tail = phase ** (_TERMS - 2) * math.exp(phase) / math.factorial(_TERMS - 2)
        error = 1e-15 * (20 + 3 * self._rate) + tail
        by_s, by_t = series[:, 1:, :-1] * orders[:, None], series[:, :-1, 1:] * orders
        # Along a ridge the slope is tiny, so it is taken along the axes of the curvature.
        turn = np.arctan2(series[:, 1, 1], series[:, 2, 0] - series[:, 0, 2])[:, None, None] / 2
        heights = np.abs(series).sum(axis=(1, 2)) + error
        for angle in (turn, turn + np.pi / 2):
            slope = np.abs(np.cos(angle) * by_s + np.sin(angle) * by_t)
            heights[2 * slope[:, 0, 0] > slope.sum(axis=(1, 2)) + 2 * phase * error] = -1
        return np.asarray(heights)

    def peaks(self, bar: Big) -> Iterator[Peak]:
        (cells, half), least = self._first, float(bar / self._field.size)
        while True:
            cells = cells[np.abs(cells - self._centre) <= 1 + 1.5 * half]
            if len(cells) > _MOST_CELLS:
                raise Unresolved("the lobes are too many, too low or too flat")
            if not len(cells):
                return
            heights = np.concatenate([self._heights(block, half) for block in _blocks(cells)])
            cells, heights = cells[heights >= least], heights[heights >= least]
            if self._rate * half < _LAST_PHASE:
                break
            half /= 2
            cells = np.add.outer(cells, half * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])).ravel()
        for done in range(_MOST_REFINED + 1):
            if not len(cells):
                return
            start, height = cells[heights.argmax()], heights.max()
            found = self._refined(start, 100 * half) if done < _MOST_REFINED else None
            if found is None:
                yield Peak(height * self._field.size, self._field.ctx.mpc(start), False)
            elif found[1] and abs(found[0] - self._field.broadside) <= 1:
                yield Peak(abs(self._field.at(found[0])), found[0])
            others = np.abs(cells - start) > 100 * half
            cells, heights = cells[others], heights[others]

    def _refined(self, start: complex, reach: float) -> tuple[Big, bool] | None:
        """By Newton's method: where G is level, and whether |G| has a maximum there."""
        ctx = self._field.ctx
        place = ctx.mpc(start)
        for _ in range(12):
            value, u, v, uu, uv, vv = (
                (d * self._phase).real for d in self._field.derivatives(place)
            )
            if not (determinant := uu * vv - uv**2):
                return None
            step = ctx.mpc(uv * v - vv * u, uv * u - uu * v) / determinant
            place += step
            if abs(place - start) > reach:
                return None
            if abs(step) < ctx.mpf(10) ** -(self._field.digits // 3):
                return place, determinant > 0 > value * uu
        return None


def _blocks(cells: NDArray[np.complex128]) -> list[NDArray[np.complex128]]:
    return np.array_split(cells, 1 + len(cells) // 1000)
