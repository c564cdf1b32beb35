"""The planar array factor in float64. Elements that share an x or a y share its exponentials."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.progress import tracked
from ..pattern.transforms import EPSILON, Floats, Weights, phasors

_BLOCK = 1 << 20
ORDERS = (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)
"""Of the derivatives by u and v that a peak search needs."""


class Sheet:
    """`error` bounds that of any value."""

    def __init__(self, positions: Floats, weights: Weights) -> None:
        self.x, columns = np.unique(positions[:, 0], return_inverse=True)
        self.y, rows = np.unique(positions[:, 1], return_inverse=True)
        self._positions, self._weights = positions, weights
        self._matrix: Any
        if self.x.size * self.y.size <= 16 * weights.size:
            self._matrix = np.zeros((self.x.size, self.y.size), weights.dtype)
            np.add.at(self._matrix, (columns, rows), weights)
        else:
            from scipy import sparse

            self._matrix = sparse.csr_array((weights, (columns, rows)))
        self.error = 16 * EPSILON * float(np.abs(weights).sum())

    def curvature(self, axis: int) -> "Sheet":
        """The array whose pattern is the second derivative by u or v, about the array's middle."""
        places = self._positions[:, axis]
        centred = places - (places.min() + places.max()) / 2
        return Sheet(self._positions, self._weights * (2 * np.pi * centred) ** 2)

    def _blocks(self, count: int, width: int) -> list[NDArray[np.intp]]:
        width = max(width, self.x.size, self.y.size)
        return np.array_split(np.arange(count), 1 + count * width // _BLOCK)

    def on_grid(self, u: Floats, v: Floats, *, heights: bool = False) -> Weights:
        """A row for each u."""
        values = np.empty((u.size, v.size), float if heights else complex)
        for columns in np.array_split(np.arange(v.size), 1 + v.size * self.y.size // (8 * _BLOCK)):
            by_x = self._matrix @ phasors(v[columns], self.y).T
            for rows in tracked(self._blocks(u.size, columns.size), "summing the array factor"):
                block = phasors(u[rows], self.x) @ by_x
                values[np.ix_(rows, columns)] = np.abs(block) if heights else block
        return values

    def at(self, u: Floats, v: Floats, count: int = 1) -> Weights:
        """At pairs of u and v: a row for each of the first `count` of `ORDERS`."""
        values = np.empty((count, u.size), complex)
        for block in tracked(self._blocks(u.size, 1), "summing the array factor"):
            across, up = phasors(u[block], self.x), phasors(v[block], self.y)
            by_y = {
                a: (across * (2j * np.pi * self.x) ** a) @ self._matrix
                for a in {a for a, _ in ORDERS[:count]}
            }
            for row, (a, b) in enumerate(ORDERS[:count]):
                values[row, block] = (by_y[a] * up * (2j * np.pi * self.y) ** b).sum(axis=1)
        return values

    def anywhere(self, u: Floats, v: Floats) -> Weights:
        """At pairs of u and v, through a grid if they come from one."""
        (each_u, rows), (each_v, columns) = (np.unique(s, return_inverse=True) for s in (u, v))
        if each_u.size * each_v.size <= 4 * u.size:
            return self.on_grid(each_u, each_v)[rows, columns]
        return np.asarray(self.at(u, v)[0])
