"""The pattern that Unz's method is to match: a source's, or one typed as a function of angle."""

from itertools import pairwise
from typing import Protocol

import gmpy2
import numpy as np

from ...core.aliases import Big, Context
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ...core.precision import tie
from ...core.progress import tracked
from ...derivations.elementary.formulas import COUPLING
from ...derivations.sources.forms import source_form
from ...derivations.unequal import formulas
from ..arithmetic.bulk import FUNCTIONS, BigArray, from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..arithmetic.roots import bracketed_root
from ..pattern.sums import ElementSums
from ..sources.measures import Measure
from ..sources.survey import survey
from .distribution import distribution, waves
from .mismatch import Mismatch
from .placing import has_beam
from .typed import pattern_form

_SAMPLES_PER_WAVELENGTH = 24


def bessel_table(positions: BigArray, count: int) -> BigArray:
    """J_m(2 pi x), a row for each m below `count`. The recurrence is stable downwards."""
    central = positions == 0
    x = np.where(central, 1, positions) * (2 * FUNCTIONS.pi)
    rows = [
        pack(gmpy2.jn(m, at) for at in tracked(x, "Bessel functions")) for m in (count, count - 1)
    ]
    for m in range(count - 1, 0, -1):
        rows.append(evaluate_in_bulk(formulas.BESSEL_BELOW, rows[-1], rows[-2], m, x))
    table = np.array(rows[:0:-1])
    table[:, central] = gmpy2.mpfr(0)
    table[0, central] = gmpy2.mpfr(1)
    return table


def couplings(first: BigArray, second: BigArray) -> BigArray:
    """The mean over u in -1..1 of one element's wave times the conjugate of another's."""
    gaps = np.subtract.outer(first, second)
    return np.asarray(np.where(gaps == 0, gmpy2.mpfr(1), evaluate_in_bulk(COUPLING, gaps)))


class Target(Protocol):
    is_even: bool
    size: Big
    """About the height of the pattern, or more."""

    def coefficients(self, count: int) -> BigArray:
        """Of exp(j m theta), for m below `count`."""

    def projections(self, positions: BigArray) -> BigArray:
        """The mean over u in -1..1 of the pattern times exp(-2 pi j x u)."""

    def error(self, positions: list[Big], weights: list[Big]) -> Big | None:
        """The largest miss, with both patterns 1 at u = 0. None if the target is 0 there."""


def target(values: Values, ctx: Context) -> Target:
    return _Typed(values["pattern"], ctx) if "pattern" in values else OfSource(values, ctx)


class OfSource:
    def __init__(self, values: Values, ctx: Context) -> None:
        self._ctx, self._length = ctx, to_gmpy(values["aperture"])
        self._source = distribution(source_form(values), ctx.dps)
        self.is_even = self._source.is_even
        nodes, self._weights, _ = self._source.rule_to(self._length + 1)
        self._places, self.size = nodes * (self._length / 2), np.abs(self._weights).sum()

    def coefficients(self, count: int, scale: float = 1) -> BigArray:
        """With `scale`, for the source shrunk to that share of its length."""
        places, weights = self._places * scale, self._weights
        if not self.is_even:
            return np.asarray(bessel_table(places, count) @ weights)
        right = places >= 0
        found = bessel_table(places[right], count) @ (weights * (1 + (places > 0)))[right]
        found[1::2] = gmpy2.mpfr(0)
        return np.asarray(found)

    def projections(self, positions: BigArray) -> BigArray:
        return np.asarray(couplings(positions, self._places) @ self._weights)

    def error(self, positions: list[Big], weights: list[Big]) -> Big | None:
        if not has_beam(self._source):
            return None
        return Mismatch(self._ctx, self._source, self._length, (positions, weights)).largest()


class _Typed:
    """Behind the array the pattern is the mirror image of that in front."""

    def __init__(self, text: str, ctx: Context) -> None:
        self._ctx, self._form = ctx, pattern_form(text)
        self._pattern, self.is_even = distribution(self._form, ctx.dps), self._form.is_even
        self.size = np.abs(self._pattern.rule_to(1).weights).sum()

    def coefficients(self, count: int) -> BigArray:
        t, weights, _ = self._pattern.rule_to(count / 2)
        theta, found = t * (FUNCTIONS.pi / 2), []
        for m in tracked(range(count), "Fourier coefficients"):
            if m % 2 == 0:
                found.append(FUNCTIONS.cos(theta * m) @ weights / 2)
            else:
                found.append(0 if self.is_even else FUNCTIONS.sin(theta * m) @ weights / 2j)
        return pack(found)

    def projections(self, positions: BigArray) -> BigArray:
        quarter, reach = FUNCTIONS.pi / 2, 2 * np.abs(positions).max() + 1
        t, weights, _ = self._pattern.rule(lambda t, _: waves(FUNCTIONS.sin(t * quarter), reach))
        u, weights = FUNCTIONS.sin(t * quarter), weights * FUNCTIONS.cos(t * quarter) * quarter / 2
        found = (waves(u, -2 * x) @ weights for x in tracked(positions, "projecting the pattern"))
        return pack(value.real if self.is_even else value for value in found)

    def error(self, positions: list[Big], weights: list[Big]) -> Big | None:
        """From the highest samples of a grid, each followed to its peak."""
        ctx, sums = self._ctx, ElementSums(positions, weights)
        try:
            beam = Measure(self._form, ctx).density(0)
        except InputError:  # The pattern has no one value there.
            return None
        if not beam:
            return None
        formula, scale = survey(self._form).density, sums.value(0)

        def miss(t: Big) -> Big:
            value = sums.value(to_gmpy(ctx.sinpi(t / 2))) / scale
            return abs(from_gmpy(ctx, value) - evaluate(formula, ctx, t).real / beam)

        def slope(t: Big) -> Big:
            return miss(t + step) - miss(t - step)

        step, found = ctx.ldexp(1, -2 * ctx.prec // 5), []
        edges = survey(self._form).edges(ctx)
        for left, right in pairwise(edges):
            count = 50 + int(_SAMPLES_PER_WAVELENGTH * sums.reach * to_gmpy(right - left))
            grid = ctx.linspace(left + tie(ctx), right - tie(ctx), count)
            heights = [miss(t) for t in tracked(grid, "sampling the error")]
            found.append(max(heights))
            for index in range(count):
                near = slice(max(index - 1, 0), index + 2)
                if heights[index] == max(heights[near]) and 2 * heights[index] > max(found):
                    low, high = grid[near][0] + 2 * step, grid[near][-1] - 2 * step
                    if slope(low) > 0 > slope(high):
                        found.append(miss(bracketed_root(slope, low, high, ctx.prec // 2)))
        return max(found)
