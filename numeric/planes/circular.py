"""A circular distribution, taken at the points of a grid that lie in its disc."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.catalogue.planes import across, rows_in_disc
from ...core.errors import UnmeasuredError
from ..apertures.bayliss import BaylissDisc
from ..apertures.nbar import MovedAperture
from ..apertures.one_parameter import OneParameterDisc
from ..apertures.sampled import Sampled, WithNbar, null_slope, of_source
from ..apertures.taylor import TaylorDisc
from ..arithmetic.bulk import FUNCTIONS, pack, unpack
from .model import GridSteps, Planar
from .power import Lattice
from .sums import Sheet
from .survey import Hints, Survey


def _sites(values: Values) -> tuple[NDArray[np.intp], NDArray[np.intp], int]:
    """i and j, and the factor in the radius: (2 r/d)^2 = i^2 + stretch j^2."""
    i, j = np.array([(i, j) for j, row in rows_in_disc(values) for i in row]).T
    return i, j, 1 if values["grid"] == "square" else 3


class _Circular(Sampled, Planar):
    has_real_weights = is_mirrored = True

    @classmethod
    def across(cls, values: Values) -> int:
        return across(values) or 0

    @cached_property
    def lattice(self) -> Lattice:
        (i, j, stretch), spacing = _sites(self.values), self.values["spacing"]
        if stretch == 1:
            return Lattice(i // 2, j // 2, spacing, spacing)
        return Lattice(i, j, spacing / 2, self.ctx.sqrt(stretch) * self.ctx.convert(spacing / 2))

    @cached_property
    def steps(self) -> GridSteps:
        shear = Fraction(int(self.values["grid"] == "triangular"), 2)
        return GridSteps(self.values["spacing"], self.lattice.dy, shear)

    @cached_property
    def positions(self) -> list[Big]:
        (i, j, stretch), half = _sites(self.values), self.values["spacing"] / 2
        rise = half if stretch == 1 else self.lattice.dy
        return [[a * half, b and b * rise] for a, b in zip(i.tolist(), j.tolist(), strict=True)]

    @cached_property
    def weights(self) -> list[Big]:
        i, j, stretch = _sites(self.values)
        squares, which = np.unique(i**2 + stretch * j**2, return_inverse=True)
        scale = (self.values["spacing"] / self.values["diameter"]) ** 2
        places = FUNCTIONS.sqrt(pack(scale * square for square in squares.tolist()))
        weights = self.source.densities(places)[which]
        if self.kind.basis.is_difference:
            weights = (
                weights * i.astype(object) / FUNCTIONS.sqrt(pack(squares.clip(1).tolist()))[which]
            )
        return unpack(self.ctx, weights)

    @classmethod
    def reached_db(cls, values: Values, nbar: int | None) -> float:
        """At half-wave spacing and broadside, so that it judges the taper and not the grid."""
        (i, j, stretch), kind = _sites(values), cls.kind
        radii = np.sqrt(i**2 + stretch * j**2)
        if nbar and issubclass(kind, MovedAperture):
            if kind.trial(values, nbar).level_db == -math.inf:
                return -math.inf
            places = radii * float(values["spacing"] / values["diameter"])
            weights = kind.rough(values, nbar).modes.distribution(places)
            weights = weights * i / radii.clip(1) if kind.basis.is_difference else weights
        else:
            weights = cls.rough_weights(values)
        sheet = Sheet(np.c_[i, j * math.sqrt(stretch)] / 4, weights)
        try:
            survey = Survey(sheet, (0, 0), Hints())
            sidelobes = survey.sidelobes()
        except UnmeasuredError:
            return math.inf
        return (
            20 * math.log10(survey.peaks[0].height / sidelobes[0].height) if sidelobes else math.inf
        )


class HansenArray(_Circular):
    kind = OneParameterDisc
    H, u3, beam_efficiency = map(of_source, ("H", "u3", "beam_efficiency"))
    uniform_sidelobe_db = of_source("uniform_sidelobe_db")


class TaylorArray(WithNbar, _Circular):
    kind = TaylorDisc
    u3, actual_u3, beam_efficiency = map(of_source, ("u3", "actual_u3", "beam_efficiency"))


class BaylissArray(WithNbar, _Circular):
    kind = BaylissDisc

    @cached_property
    def slope(self) -> Big:
        return null_slope(self, [x for x, _ in self.positions])
