"""Unz's Bessel system: for the weights at given positions, or for both."""

import math
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ...core.precision import FLOAT_DIGITS, GUARD_DIGITS, NeedsPrecision, tie, working
from ...core.progress import tracked
from ...derivations.sources.forms import source_form
from ...derivations.unequal import formulas
from ..arithmetic.bulk import FUNCTIONS, BigArray, from_gmpy, pack, to_gmpy, unpack
from ..arithmetic.lambdified import evaluate_in_bulk
from ..arithmetic.linear import solve
from ..model import Obstacle
from ..moments.gauss import Recurrence
from ..moments.imitating import mirrored
from ..numerical import Numerical
from ..sources.measures import Measure
from .newton import Equations, follow, refine, solve_definite, solve_from
from .placing import Placed, not_converging, solved
from .scouting import MOST_SCOUTED, scout
from .targets import OfSource, Target, bessel_table, couplings, target
from .typed import pattern_form

_START_SPACINGS = (0.45, 0.55, 0.35, 0.7, 0.25)
_LARGEST_QUIET_CANCELLING = 100
_LARGEST_QUIET_ERROR = 0.25


class Unz(Placed):
    needs_density = False
    weights_may_vanish = True

    @classmethod
    def require_valid(cls, values: Values) -> None:
        super().require_valid(values)
        form = pattern_form(values["pattern"]) if "pattern" in values else source_form(values)
        if "positions" in values:
            return
        if "pattern" in values and not form.is_even:
            cause = "is not symmetric, so its weights are complex and its places are not determined"
            raise InputError("pattern", f"{cause}; allowed: an even pattern, or give positions")
        with working(30) as ctx:
            support = Measure(form, ctx).support
        if support is not None and values["elements"] > support:
            cause = f"{values['elements']} are more than the source has"
            raise InputError("elements", f"{cause}; allowed: at most {support}, or give positions")

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + int(values["elements"])

    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        searched = "The equations can have several solutions; this one comes from a search."
        sampled = "pattern_error comes from a grid, refined at its peaks."
        return [searched] * ("positions" not in values) + [sampled] * ("pattern" in values)

    @classmethod
    def cautions(cls, values: Values, numerical: Numerical) -> list[str]:
        # One run of an ill-conditioned system proves nothing, so find a precision that settles.
        size = numerical.settled(lambda model: model.cancelling, "the size of the weights")
        extra = numerical.highest_precision - FLOAT_DIGITS - GUARD_DIGITS - numerical.lost_digits
        error = numerical.roughly(lambda m: (m.may_miss and m.pattern_error) or 0, extra)
        if error > _LARGEST_QUIET_ERROR:
            return [
                f"the equations are met, yet the pattern misses by over {_LARGEST_QUIET_ERROR:.0%} "
                "of its beam; take more elements, or other places"
            ]
        if size > _LARGEST_QUIET_CANCELLING:
            return ["the weights are far larger than the pattern: the array is superdirective"]
        return []

    @cached_property
    def target(self) -> Target:
        return target(self.values, self.ctx)

    @cached_property
    def _coefficients(self) -> BigArray:
        return self.target.coefficients(2 * self.count)

    @property
    def cancelling(self) -> Big:
        return from_gmpy(self.ctx, np.abs(self._solution[1]).sum() / self.target.size)

    def _require_some(self, wanted: BigArray) -> None:
        if np.abs(wanted).max() < self.target.size * to_gmpy(tie(self.ctx)):
            name = "positions" if "positions" in self.values else "elements"
            raise InputError(name, "too few to make any of this pattern; allowed: more of them")

    @property
    def may_miss(self) -> bool:
        """Judged by the next few coefficients, since a tiny error is slow to measure."""
        (places, weights), wanted = self._solution, self.target.coefficients(2 * self.count + 4)
        misses = bessel_table(places, len(wanted)) @ weights - wanted
        return bool(np.abs(misses).max() * 1000 > np.abs(wanted).max())

    @property
    def _pairs(self) -> int:
        """The number of places that are unknown."""
        return self.count // 2 if self.target.is_even else self.count

    def _unfolded(self, unknowns: BigArray) -> tuple[BigArray, BigArray]:
        """The unknowns are places and then weights: if even, the right half's and the centre's."""
        places, weights = unknowns[: self._pairs], unknowns[self._pairs :]
        if not self.target.is_even:
            return places, weights
        both = np.append(weights[: self._pairs][::-1], np.roll(weights, self.count % 2))
        return pack(mirrored(list(places), self.count)), both

    def _equations(self, wanted: BigArray, unknowns: BigArray) -> tuple[BigArray, BigArray]:
        places, weights = unknowns[: self._pairs], unknowns[self._pairs :]
        even = self.target.is_even
        table = bessel_table(
            np.append(places, pack([0] * (even and self.count % 2))), len(wanted) + 1
        )
        table[:, : self._pairs] *= 2 if even else 1
        below = np.vstack([-table[1], table[:-2]])
        slopes = evaluate_in_bulk(formulas.BESSEL_SLOPE, below, table[1:]) * weights
        jacobian = np.hstack([slopes[:, : self._pairs] * (2 * FUNCTIONS.pi), table[:-1]])
        rows = slice(None, None, 2 if even else 1)
        return (table[:-1] @ weights - wanted)[rows], jacobian[rows]

    @cached_property
    def _scaled(self) -> tuple[BigArray, Big]:
        """Newton's steps are judged against 1, so the pattern is brought to that size."""
        self._require_some(self._coefficients)
        size = np.abs(self._coefficients).max()
        return self._coefficients / size, size

    def _folded(self, places: BigArray, weights: BigArray) -> BigArray:
        first = self.count - self._pairs
        centre = weights[self._pairs : first] if self.target.is_even else weights[:0]
        return np.concatenate([places[first:], weights[first:], centre])

    def _shrunk(self, source: OfSource, share: float) -> Equations:
        """For an aperture of sqrt(share) times its length, with the places at full size."""
        scale, pairs = math.sqrt(share), self._pairs
        wanted = source.coefficients(2 * self.count, scale) / self._scaled[1]

        def equations(unknowns: BigArray) -> tuple[BigArray, BigArray]:
            scales = pack([scale] * pairs + [1] * (len(unknowns) - pairs))
            residuals, jacobian = self._equations(wanted, unknowns * scales)
            return residuals, jacobian * scales

        return equations

    def search(self) -> BigArray | None:
        """A short source's solution is its Gauss rule, so lengthen that; or try uniform arrays."""
        wanted, size = self._scaled
        equations = partial(self._equations, wanted)
        if isinstance(self.target, OfSource):
            with suppress(InputError, NeedsPrecision, ZeroDivisionError):
                nodes, masses = map(pack, Recurrence.of(self.source, self.count).rule(self.ctx))
                weights = masses * (self.distribution.total / size)
                start = self._folded(nodes * (self.length / 2), weights)
                if (found := follow(partial(self._shrunk, self.target), start)) is not None:
                    return found
        solutions = []
        for spacing in tracked(_START_SPACINGS, "starts"):
            places = (2 * pack(range(self.count)) + 1 - self.count) * spacing / 2
            shares = solve_definite(couplings(places, places), self.target.projections(places))
            if shares is not None:
                solutions.append(solve_from(equations, self._folded(places, shares / size)))
        best = min((s for s in solutions if s is not None), key=self._miss, default=None)
        return self._scouted() if best is None else best

    def _scouted(self) -> BigArray | None:
        """The best solution of a wider search in float64, unless it is unlike the pattern."""
        if not (self.target.is_even and 2 <= self.count <= MOST_SCOUTED):
            return None
        rough = map(pack, scout(self._scaled[0][::2].astype(float), self.count))
        solutions = map(self.refined, sorted(rough, key=self._miss))
        best = next((s for s in solutions if s is not None), None)
        if best is None:
            return None
        error = self.target.error(*(unpack(self.ctx, part) for part in self._unfolded(best)))
        return best if error is not None and error <= _LARGEST_QUIET_ERROR else None

    def refined(self, unknowns: BigArray) -> BigArray | None:
        return refine(partial(self._equations, self._scaled[0]), unknowns)

    def _miss(self, unknowns: BigArray) -> Big:
        """The mean square error over u, less a constant."""
        places, weights = self._unfolded(unknowns)
        wanted = self.target.projections(places) / self._scaled[1]
        return weights @ (couplings(places, places) @ weights - 2 * wanted)

    @cached_property
    def _linear_system(self) -> tuple[BigArray, BigArray]:
        places = pack(self.positions)
        if self.values["fit"] == "least-squares":
            return couplings(places, places), self.target.projections(places)
        return bessel_table(places, self.count), self._coefficients[: self.count]

    @cached_property
    def _solution(self) -> tuple[BigArray, BigArray]:
        if "positions" in self.values:
            self._require_some(self._linear_system[1])
            by = solve_definite if self.values["fit"] == "least-squares" else solve
            return pack(self.positions), solved(by(*self._linear_system))
        start = solved(_searched(tuple(self.values.items())))
        places, weights = self._unfolded(solved(self.refined(start)))
        order = np.argsort(places)
        return places[order], weights[order] * self._scaled[1]

    @cached_property
    def fault(self) -> Obstacle | None:
        if "positions" in self.values:
            return None
        if _searched(tuple(self.values.items())) is None:
            return not_converging(
                f"no start leads to one set of real places that match {2 * self.count} "
                "coefficients and resemble the pattern; take another number of elements, "
                "or give positions"
            )
        return self.disorder(self.nodes)

    @cached_property
    def positions(self) -> list[Big]:
        return list(self.values.get("positions") or self.unpacked(self._solution[0]))

    @cached_property
    def nodes(self) -> list[Big]:
        half = self.ctx.convert(self.values.get("aperture", 2)) / 2
        return [self.ctx.convert(position) / half for position in self.positions]

    @cached_property
    def weights(self) -> list[Big]:
        return unpack(self.ctx, self._solution[1])

    def fast_weights(self) -> None:
        return None

    @cached_property
    def pattern_error(self) -> Big | None:
        return self.target.error(self.positions, self.weights)

    def residual(self) -> Big:
        places, weights = self._solution
        if "positions" in self.values:
            matrix, wanted = self._linear_system
        else:
            matrix, wanted = bessel_table(places, 2 * self.count), self._coefficients
        return from_gmpy(self.ctx, np.abs(matrix @ weights - wanted).max() / np.abs(wanted).max())

    def system(self) -> BigArray:
        return self._linear_system[0]

    def plain_float64(self) -> tuple[Any, list[Big]]:
        """`numpy.linalg.solve` for the weights, from correctly rounded entries."""
        matrix, wanted = self._linear_system
        return np.linalg.solve(matrix.astype(float), wanted.astype(complex)), self.weights


@lru_cache(maxsize=16)
def _searched(items: tuple[tuple[str, Any], ...]) -> BigArray | None:
    """At one precision, so that every run refines the same solution."""
    values = dict(items)
    # Coefficient m falls as the m-th power of the aperture, so a short one takes more digits.
    fall = max(0.0, float(np.log10(values["elements"] / float(values.get("aperture", 1)) / 2)))
    digits = 40 + int(values["elements"] * (2 + 4 * fall))
    with working(digits) as ctx:
        found = Unz(values, ctx).search()
    # Where fewer elements would do, the Jacobian is singular and the places are only rounding.
    with working(digits + GUARD_DIGITS) as ctx:
        return None if found is None else Unz(values, ctx).refined(found)
