"""What the continuous sources have in common."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Self

import numpy as np

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import Balls, ball, pack, product, upper
from ...core.arithmetic.floats import Floats
from ...core.arithmetic.functions import decibels, exp, pi, sqrt
from ...core.arithmetic.roots import bracketed_root
from ...core.assurance import Assurance
from ...core.catalogue.levels import LEVELS, level_db
from ...derivations.apertures import formulas
from ...derivations.apertures.formulas import Basis
from ...derivations.lambdified import evaluate
from ..evaluation import Computed, Evaluation
from ..solvers.quadrature import gauss_rule


def digits_of_level(values: Values) -> int:
    """The distribution at its edge can be as low as the sidelobes."""
    return int(level_db(values) / 15) if values.keys() & LEVELS else 0


def cell_centres(count: int) -> Balls:
    """The t of equal cells of a line, from the middle to the right."""
    return np.asarray(evaluate(formulas.CELL_CENTRE, pack(range(count // 2, count)), count))


class Aperture(Computed, ABC):
    """`transform` is the pattern of `densities`, at their common scale."""

    basis: Basis
    counts = ("nbar_used",)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits({**values, "": 0}) + digits_of_level(values)

    @classmethod
    def fit_remarks(cls, values: Values) -> list[str]:
        """What the source rests on. An array that samples it says the same."""
        return []

    @classmethod
    def rests_on(cls, values: Values, name: str) -> Assurance:
        """An nbar that a rule has chosen is, for the other results, a parameter like any other."""
        if name == "nbar_used":
            return "search" if isinstance(values.get("nbar_rule", values["nbar"]), str) else "exact"
        return "search" if cls.fit_remarks(values) else "exact"

    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return cls.fit_remarks(values)

    @abstractmethod
    def transform(self, z: Big) -> Big:
        """For z >= 0."""

    @abstractmethod
    def densities(self, places: Balls) -> Balls:
        """For 0 <= t <= 1."""

    def half(self, count: int) -> Balls:
        """The densities at the `cell_centres`."""
        return self.densities(cell_centres(count))

    def fast_half(self, count: int) -> Floats | None:
        """The same, if float64 can."""
        return None

    @cached_property
    @abstractmethod
    def peak(self) -> Big:
        """The height of the pattern."""

    @cached_property
    @abstractmethod
    def power(self) -> Big:
        """The mean square of the densities."""

    @cached_property
    @abstractmethod
    def sidelobe(self) -> Big:
        """The height of the highest."""

    @cached_property
    def pattern(self) -> Big:
        z = self.values["z"]
        return self._sign(z) * self.transform(ball(abs(z))) / self.peak

    @cached_property
    def distribution(self) -> Big:
        t = self.values["t"]
        return self._sign(t) * self.densities(pack([abs(t)]))[0] / self.peak

    def _sign(self, variable: Big) -> int:
        return int(variable > 0) - int(variable < 0) if self.basis.is_difference else 1

    @cached_property
    def efficiency(self) -> Big:
        return self.efficiency_at(self.peak)

    def efficiency_at(self, height: Big) -> Big:
        halved = self.basis.is_disc and self.basis.is_difference
        formula = formulas.DISC_DIFFERENCE_EFFICIENCY if halved else formulas.APERTURE_EFFICIENCY
        return evaluate(formula, height, self.power)

    @cached_property
    def peak_sidelobe_db(self) -> Big:
        return 2 * decibels(self.sidelobe / self.peak)

    def half_power(self, first_zero: Big) -> Big:
        """The logarithm of a pattern with real zeros is concave, so it passes there once."""
        half = self.peak / sqrt(2)
        return bracketed_root(
            lambda z: self.transform(z) - half, first_zero / 1009, first_zero * 0.999
        )

    def share_within(self, first_zero: Big) -> Big:
        formula = formulas.DISC_BEAM_POWER if self.basis.is_disc else formulas.LINE_BEAM_POWER

        def bound(z: Big) -> Big:
            """By Schwarz's inequality, from the mean square of the densities."""
            return evaluate(formula, upper(z), sqrt(self.power) * exp(pi() * upper(z.imag)))

        z, weights, error = gauss_rule(0, first_zero, bound, self.power)
        densities = evaluate(formula, z, pack(map(self.transform, z)))
        return (product(densities, weights) + error) / self.power

    def null_slope(self, derivative: Big) -> Big:
        formula = formulas.DISC_NULL_SLOPE if self.basis.is_disc else formulas.LINE_NULL_SLOPE
        return evaluate(formula, derivative, self.power)
