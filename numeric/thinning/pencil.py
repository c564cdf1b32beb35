"""Fewer elements for a pattern: positions from a matrix pencil, weights by least squares."""

import math
from collections import defaultdict
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.linalg import toeplitz

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.precision import tie, working
from ...core.progress import tracked
from ...derivations.sources.forms import source_form
from ...derivations.thinning import formulas
from ..arithmetic.bulk import BigArray, from_gmpy, pack, to_gmpy, unpack
from ..arithmetic.lambdified import evaluate_in_bulk, for_numpy
from ..arithmetic.linear import solve
from ..model import Obstacle
from ..pattern.measured import MeasuredShape
from ..sources.measures import require_fit
from .peaks import peaks, terms
from .problem import stacked
from .searched import POSITION_DECIMALS, Searched, decimal
from .targets import extent, is_even, target_array

if TYPE_CHECKING:
    from ..numerical import Numerical


_NOISE = 1e-13
_LEAST_GAP = 1e-6
_FEWEST_STEPS = 8


class Found(NamedTuple):
    """`places` are about the source's centre. If there are none, `failure` says why."""

    places: list[Fraction]
    failure: Obstacle | None = None


def _samples(values: Values) -> list[Fraction]:
    """From 0 to `u_max`, close enough for positions out to twice the source's ends."""
    steps = max(_FEWEST_STEPS, math.ceil(2 * extent(values)[1] * values["u_max"]) + 1)
    return [values["u_max"] * index / steps for index in range(steps + 1)]


class _Pencil:
    """In float64."""

    def __init__(self, values: Values) -> None:
        with working(30) as ctx:
            self._x, weights = np.array(target_array(values, ctx), float).T
        self._weights, self._even = weights / np.abs(weights).max(), is_even(values)
        self._u = np.array(_samples(values), float)
        self._pattern = terms(self._x, self._u) @ self._weights
        self._peak = peaks(self._x, self._weights, 0, self._u[-1])[1].max()
        sizes, vectors = np.linalg.eigh(toeplitz(self._pattern))
        self._vectors = vectors[:, np.argsort(-np.abs(sizes))]
        clear = np.abs(sizes) > _NOISE * np.abs(sizes).max()
        self.rank = min(int(clear.sum()), len(sizes) - 1)

    def places(self, count: int) -> list[Fraction]:
        """None at all if the eigenvalues do not stand for distinct positions."""
        leading = self._vectors[:, :count]
        roots = np.linalg.eigvals(np.linalg.lstsq(leading[:-1], leading[1:])[0])
        x = np.sort(for_numpy(formulas.PENCIL_PLACE)(np.angle(roots), self._u[1]))
        if self._even:
            if np.abs(x + x[::-1]).max() > self._u[1] ** -1 / 100:
                return []
            x = (x - x[::-1]) / 2
        if np.diff(x).min(initial=1) < _LEAST_GAP:
            return []
        return [decimal(place, POSITION_DECIMALS) for place in x]

    def error(self, places: list[Fraction], tolerance: float) -> float:
        """Only on the samples, if they already show it to be over the tolerance."""
        x = np.array(places, float)
        rows, twice = terms(x, self._u), np.sqrt(np.r_[1, np.full(len(self._u) - 1, 2)])
        weights = np.linalg.lstsq(stacked(rows * twice[:, None]), stacked(self._pattern * twice))[0]
        error = np.abs(rows @ weights - self._pattern).max()
        if error <= tolerance * self._peak:
            both = np.r_[x, self._x], np.r_[weights, -self._weights]
            error = peaks(*both, 0, self._u[-1])[1].max()
        return float(error / self._peak)


def _search(values: Values) -> Found:
    pencil, count = _Pencil(values), values["elements"]
    if "tolerance" in values:
        tolerance, most = float(values["tolerance"]), min(count, pencil.rank)
        for fewest in tracked(range(1, most + 1), "trying counts"):
            places = pencil.places(fewest)
            if places and pencil.error(places, tolerance) <= tolerance:
                return Found(places)
        reason = f"no pencil of up to {most} elements keeps the error within {tolerance:g}"
    elif count > pencil.rank:
        reason = (
            f"in float64 the samples of this pattern place at most {pencil.rank} elements; "
            "give fewer, a tolerance, or a larger u_max"
        )
    elif places := pencil.places(count):
        return Found(places)
    else:
        reason = f"the pencil for {count} elements gives no distinct real positions; try another"
    return Found([], Obstacle(reason, {"most_elements": pencil.rank}, {}))


class MatrixPencil(Searched):
    counts = ("elements_used",)
    weights_may_vanish = True

    @classmethod
    def require_valid(cls, values: Values) -> None:
        if "source" in values:
            require_fit(source_form(values), as_density=False)

    @classmethod
    def searched(cls, values: Values) -> Values:
        found = _search(values)
        return {**values, "found": found, "elements": len(found.places)}

    @classmethod
    def obstacle(cls, values: Values, numerical: "Numerical") -> Obstacle | None:
        found: Found = values["found"]
        return found.failure

    @classmethod
    def remarks(cls, values: Values, numerical: "Numerical") -> list[str]:
        return [
            f"The positions come from a float64 pencil, rounded to {POSITION_DECIMALS} decimals; "
            "the weights and figures are for those positions.",
            "It is not proved that no array of this size, or a smaller one, does better.",
        ]

    @property
    def elements_used(self) -> int:
        return self.count

    @cached_property
    def positions(self) -> list[Big]:
        centre = extent(self.values)[0]
        return [centre + place for place in self.values["found"].places]

    @cached_property
    def _target(self) -> list[tuple[Big, Big]]:
        return target_array(self.values, self.ctx)

    @cached_property
    def _normal_equations(self) -> tuple[BigArray, BigArray]:
        """Over the samples at both signs of u."""
        u = pack(_samples(self.values))[:, None]
        places, weights = map(pack, zip(*self._target, strict=True))
        ours = evaluate_in_bulk(formulas.TERM, pack(self.values["found"].places), u)
        both = np.c_[ours, evaluate_in_bulk(formulas.TERM, places, u) @ weights]
        real, imaginary = (
            np.array([[getattr(entry, part) for entry in row] for row in both])
            for part in ("real", "imag")
        )
        rows = np.r_[real[1:], imaginary[1:]]
        products = 2 * (rows[:, :-1].T @ rows) + real[0]
        return products[:, :-1], products[:, -1]

    @cached_property
    def weights(self) -> list[Big]:
        weights = solve(*self._normal_equations)
        return unpack(self.ctx, (weights + weights[::-1]) / 2 if is_even(self.values) else weights)

    def residual(self) -> Big:
        matrix, right = self._normal_equations
        misses = matrix @ pack(self.weights) - right
        return from_gmpy(self.ctx, np.abs(misses).max() / np.abs(right).max())

    @cached_property
    def pattern_error(self) -> Big:
        ours = zip(self.values["found"].places, -pack(self.weights), strict=True)
        return self._highest([*self._target, *ours]) / self._highest(self._target)

    def _highest(self, array: list[tuple[Big, Big]]) -> Big:
        ctx, merged = self.ctx, defaultdict[Big, Big](int)
        for place, weight in array:
            merged[place] += weight
        noise = to_gmpy(tie(ctx)) * max(abs(weight) for _, weight in array)
        left = {place: weight for place, weight in merged.items() if abs(weight) > noise}
        if len(left) < 2:
            return from_gmpy(ctx, abs(sum(left.values())))
        reach = self.values["u_max"]
        shape = MeasuredShape(ctx, list(left), list(left.values()), None, -reach, reach)
        return max(point.level for point in shape.highest(ctx.zero, ctx.convert(reach)))
