"""A float64 survey of a pattern: one Taylor polynomial for each cell, about a lobe wide."""

import math

import numpy as np

from ...core.precision import NeedsPrecision
from ..arithmetic.roots import bracketed_root
from .bernstein import Piece, pieces
from .transforms import EPSILON, Floats, Weights, routes

_TERMS = 23
_SAMPLES = 129
# Odd numbers, so that the ends of cells and of their halves miss the round places of nulls.
_TURNS_PER_RADIUS = 0.243701
_WIDEST_RADIUS = 0.487139
_SHIFT = 1 / math.pi


class Cells:
    """Cell i is `centre(i) + radius t` for t in -1..1. The weights' magnitudes sum to 1."""

    def __init__(self, positions: Floats, weights: Weights, low: float, high: float) -> None:
        reach = float(np.abs(positions).max())
        self.radius = _TURNS_PER_RADIUS / max(reach, _TURNS_PER_RADIUS / _WIDEST_RADIUS)
        self.surveyed = range(self.index(low) - 1, self.index(high) + 2)
        centres = np.array([self.centre(index) for index in self.surveyed])
        route = routes(positions, centres)[0]
        self._series = np.empty((len(centres), _TERMS), complex)
        for power in range(_TERMS):
            self._series[:, power] = route.run(weights)
            weights = weights * (2j * np.pi * self.radius / (power + 1)) * positions
        # The positions were rounded too. The terms' errors add up to at most exp(1.54) times one.
        self._error = 5 * (route.error + EPSILON * (8 + 16 * reach * np.abs(centres).max()))

    def index(self, u: float) -> int:
        return math.floor((u / self.radius - _SHIFT + 1) / 2)

    def centre(self, index: int) -> float:
        return (2 * index + _SHIFT) * self.radius

    def slope_pieces(self, index: int) -> list[Piece]:
        """Where the magnitude rises and falls, as far as float64 can tell."""
        if index not in self.surveyed:
            return [Piece(-1, 1, 0, 0)]
        series = self._series[index - self.surveyed.start]
        derivative = series[1:] * np.arange(1, _TERMS)
        size, steepness = np.abs(series).sum(), np.abs(derivative).sum()
        error = (
            self._error * (2 * size + steepness + 2 * self._error) + 64 * EPSILON * size * steepness
        )
        return pieces(np.convolve(series.conj(), derivative).real, float(error))

    def turning_point(self, low: float, high: float) -> float | None:
        """Roughly where the slope changes sign between these, if float64 sees that it does."""

        def slope(u: float) -> float:
            index = min(max(self.index(u), self.surveyed[0]), self.surveyed[-1])
            t, value, derivative = (u - self.centre(index)) / self.radius, 0j, 0j
            for coefficient in self._series[index - self.surveyed.start, ::-1].tolist():
                value, derivative = value * t + coefficient, derivative * t + value
            return (value.conjugate() * derivative).real

        try:
            return float(bracketed_root(slope, low, high, 51))
        except (NeedsPrecision, ZeroDivisionError):
            return None

    def ceilings(self, indices: range) -> Floats:
        """For each cell, a height that the pattern does not pass."""
        powers = np.vander(np.linspace(-1, 1, _SAMPLES), _TERMS, increasing=True).T
        between_samples = np.arange(_TERMS) ** 2 / (2 * (_SAMPLES - 1) ** 2)
        rows = np.array(indices) - self.surveyed.start
        inside = np.flatnonzero((rows >= 0) & (rows < len(self.surveyed)))
        ceilings = np.ones(len(rows))
        for block in np.array_split(inside, 1 + len(inside) // 4096):
            series = self._series[rows[block]]
            ceilings[block] = np.abs(series @ powers).max(axis=1) + np.abs(series) @ between_samples
        return np.asarray(ceilings + 2 * self._error)
