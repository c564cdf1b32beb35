"""The problem that every thinning search solves: choose rows of a table whose sum stays low."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.catalogue.parameters import Values
from ...derivations.thinning import formulas
from ..arithmetic.lambdified import for_numpy
from ..pattern.transforms import Floats

TIE = 2.0**-30
"""Peaks are compared in multiples of this, so that rounding does not decide between equals."""


class Layout(NamedTuple):
    """The sampled peak in units of `TIE`, and the free places taken. The least is the best."""

    peak: int
    rows: tuple[int, ...]


@dataclass(frozen=True)
class Grid:
    elements: int
    aperture: Fraction
    grid: Fraction
    u_min: Fraction
    u_max: Fraction
    u_step: Fraction

    @classmethod
    def of(cls, values: Values) -> "Grid":
        return cls(*(values[name] for name in cls.__dataclass_fields__))

    @property
    def pairs(self) -> int:
        """How many are to be placed. The end pair and any centre element are fixed."""
        return self.elements // 2 - 1

    @cached_property
    def places(self) -> list[Fraction]:
        """Those between the centre and the end, from the centre outwards."""
        free = (int(self.aperture / self.grid) - 1) // 2
        return [self.aperture / 2 - (free - row) * self.grid for row in range(free)]

    @cached_property
    def samples(self) -> list[Fraction]:
        """Both ends are among them, even if the step does not lead to `u_max`."""
        steps = math.ceil((self.u_max - self.u_min) / self.u_step)
        return [*(self.u_min + index * self.u_step for index in range(steps)), self.u_max]

    @property
    def layouts(self) -> int:
        return math.comb(len(self.places), self.pairs)

    def half(self, rows: tuple[int, ...]) -> list[Fraction]:
        """The positive positions."""
        return [*(self.places[row] for row in rows), self.aperture / 2]

    @cached_property
    def table(self) -> Floats:
        """What a pair at each free place adds at each sample."""
        return self._added(self.places)

    @cached_property
    def fixed(self) -> Floats:
        return np.asarray(self.elements % 2 + self._added([self.aperture / 2])[0])

    def _added(self, places: list[Fraction]) -> Floats:
        across, along = np.array(places, float)[:, None], np.array(self.samples, float)
        return np.asarray(for_numpy(formulas.PAIR)(across, along))

    def pattern(self, rows: tuple[int, ...]) -> Floats:
        pattern = self.fixed.copy()
        for row in rows:
            pattern += self.table[row]
        return pattern

    def layout(self, rows: tuple[int, ...]) -> Layout:
        return Layout(round(float(np.abs(self.pattern(rows)).max()) / TIE), rows)
