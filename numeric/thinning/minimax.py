"""The array of lowest peak sidelobe, by its weights, its positions or both."""

import math
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.errors import UndecidedError
from ...core.rationals import as_fraction
from ...derivations.thinning import formulas
from ..arithmetic.bulk import from_gmpy, to_gmpy, unpack
from ..arithmetic.lambdified import evaluate
from ..model import lattice
from .placing import best_positions
from .polish import State
from .problem import Problem
from .searched import POSITION_DECIMALS, Searched
from .weighting import Certificate, Weighting, best_weights

if TYPE_CHECKING:
    from ..numerical import Numerical


_CLEARLY_BETTER = 1 - 1e-6


class Found(NamedTuple):
    """`weighting` is None for equal weights."""

    positions: list[Fraction]
    weighting: Weighting | None
    converged: bool = True


def _weighted(positions: list[Fraction], values: Values, *, precisely: bool = True) -> Weighting:
    return best_weights(Problem.of(positions, values), precisely=precisely)


def _search(values: Values) -> Found:
    if "positions" in values:
        return Found(list(values["positions"]), _weighted(list(values["positions"]), values))
    count = values["elements"]
    aperture = values.get("aperture") or values["spacing"] * (count - 1)
    equal = lattice(count, aperture / (count - 1))
    if values["vary"] == "weights":
        return Found(equal, _weighted(equal, values))
    positions, converged = best_positions(values, aperture)
    if values["vary"] == "positions":
        return Found(positions, None, converged)
    # Where the positions are at an optimum too, more peaks tie than the weights can hold.
    moved = _weighted(positions, values, precisely=False)
    try:
        rival = _weighted(equal, values)
    except UndecidedError:
        return Found(positions, moved, converged)
    better = moved.level < _CLEARLY_BETTER * rival.level
    return Found(positions, moved, converged) if better else Found(equal, rival)


class Minimax(Searched):
    weights_may_vanish = True

    @classmethod
    def searched(cls, values: Values) -> Values:
        return {**values, "found": _search(values)}

    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        if "found" not in values or not (weighting := values["found"].weighting):
            return 0
        return int(math.log10(np.abs(weighting.weights).sum() / abs(weighting.weights.sum())) + 0.5)

    @classmethod
    def remarks(cls, values: Values, numerical: "Numerical") -> list[str]:
        weighting: Weighting | None = values["found"].weighting
        remarks = []
        if values["vary"] != "weights":
            remarks.append(
                f"A local optimum among symmetric arrays, the best of {values['starts']} starts; "
                "a lower one may exist."
            )
            if not (weighting and weighting.optimum):
                remarks.append(
                    f"The gaps come from a float64 search, cut to {POSITION_DECIMALS} decimals. "
                    "The figures are those of the array as listed."
                )
        if not weighting:
            return remarks
        if not weighting.optimum:
            remarks.append(
                "The weights come from a float64 search, and only their first digits are those of "
                "an optimum, of which there may be many. The figures are for the weights as found."
            )
        if not weighting.is_global:
            return [
                *remarks,
                "The limit on Q is not convex, and here no certificate closes the gap: the weights "
                "are a local optimum, and the least possible peak may be lower.",
            ]
        return [*remarks, "Certified: no weights at these positions get below dual_bound_db."]

    @classmethod
    def cautions(cls, values: Values, numerical: "Numerical") -> list[str]:
        found: Found = values["found"]
        cautions = []
        if not found.converged:
            cautions.append("the search stopped short of a local optimum; try another seed")
        if found.weighting:
            as_high = found.weighting.level > _CLEARLY_BETTER
        else:
            as_high = numerical.roughly(lambda model: model.region_sidelobe_db == 0)
        if as_high:
            cautions.append("the range of u takes in a lobe as high as the beam")
        return cautions

    @cached_property
    def positions(self) -> list[Big]:
        return list(self.values["found"].positions)

    @property
    def _weighting(self) -> Weighting | None:
        found: Found = self.values["found"]
        return found.weighting

    @cached_property
    def _solution(self) -> tuple[State, Big] | None:
        optimum = self._weighting.optimum if self._weighting else None
        return optimum.refined(self.ctx) if optimum else None

    @cached_property
    def weights(self) -> list[Big]:
        ctx = self.ctx
        if self._solution:
            return unpack(ctx, self._solution[0].weights)
        if not self._weighting:
            return [ctx.one] * self.count
        found = self._weighting.weights / np.abs(self._weighting.weights).max()
        real, imaginary = (
            [ctx.convert(as_fraction(number)) for number in part.tolist()]
            for part in (found.real, found.imag)
        )
        return list(map(ctx.mpc, real, imaginary)) if np.iscomplexobj(found) else real

    def residual(self) -> Big:
        """Weights that a search alone gave are their own definition."""
        return from_gmpy(self.ctx, self._solution[1]) if self._solution else 0

    @cached_property
    def ratio(self) -> Big | None:
        return to_gmpy(1 / self._weighting.level) if self._weighting else None

    @cached_property
    def region_sidelobe_db(self) -> Big | None:
        beam = abs(self.ctx.fsum(self.weights))
        if self._solution:
            return self.decibels(1, beam)
        spans = Problem.of(self.positions, self.values).spans
        return self.decibels(max(self.highest_level(*span) for span in spans), beam)

    @cached_property
    def _certificate(self) -> Certificate | None:
        if not (self._solution and self._weighting and self._weighting.is_global):
            return self._weighting.certificate if self._weighting else None
        _, shares, u, of_q = (unpack(self.ctx, part) for part in self._solution[0])
        total, beam = self.ctx.fsum(shares), abs(self.ctx.fsum(self.weights))
        bound = self.decibels(1, evaluate(formulas.BEAM_BOUND, self.ctx, total, beam))
        shares = [share / total for share in shares]
        return Certificate(u, shares, of_q[0] / total if of_q else Fraction(0), bound)  # type: ignore[arg-type]

    @property
    def dual_bound_db(self) -> Big | None:
        return self._certificate.bound_db if self._certificate else None

    @property
    def dual_q_multiplier(self) -> Big | None:
        return self._certificate.of_q if self._certificate and "max_q" in self.values else None

    @property
    def dual_u(self) -> list[Big]:
        return self._certificate.u if self._certificate else []

    @property
    def dual_weights(self) -> list[Big]:
        return self._certificate.shares if self._certificate else []
