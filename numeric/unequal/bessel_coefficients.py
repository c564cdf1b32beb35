"""The Fourier coefficients in the angle, for Unz's method: of an element, a source or a pattern."""

from functools import lru_cache
from itertools import pairwise
from typing import Protocol

import numpy as np
import sympy as sp

from ...core.aliases import Big, Context, Values
from ...core.errors import InputError, quoted
from ...core.guards import EXCLUSIVE
from ...core.precision import tie
from ...core.progress import tracked
from ...derivations.elementary.formulas import COUPLING
from ...derivations.sources.forms import SourceForm, source_form
from ...derivations.symbols import t
from ...derivations.unequal import formulas
from ...inputs.expressions.functions import parse
from ..arithmetic.bulk import BULK, BigArray, from_bulk, pack, to_bulk
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..pattern.sums import ElementSums
from ..solvers.peaks import turning_points_beside
from ..sources.mismatch import Mismatch
from ..sources.source import Source, density_form, waves
from ..sources.survey import survey

_SAMPLES_PER_WAVELENGTH = 24


def bessel_table(positions: BigArray, count: int) -> BigArray:
    """J_m(2 pi x), a row for each m below `count`. The recurrence is stable downwards."""
    central = positions == 0
    x = np.where(central, 1, positions) * (2 * BULK.pi)
    rows = [
        pack(BULK.jn(m, at) for at in tracked(x, "Bessel functions")) for m in (count, count - 1)
    ]
    for m in range(count - 1, 0, -1):
        rows.append(evaluate_in_bulk(formulas.BESSEL_BELOW, rows[-1], rows[-2], m, x))
    table = np.array(rows[:0:-1])
    table[:, central] = to_bulk(0)
    table[0, central] = to_bulk(1)
    return table


def couplings(first: BigArray, second: BigArray) -> BigArray:
    """The mean over u in -1..1 of one element's wave times the conjugate of another's."""
    gaps = np.subtract.outer(first, second)
    return np.asarray(np.where(gaps == 0, to_bulk(1), evaluate_in_bulk(COUPLING, gaps)))


class WantedPattern(Protocol):
    is_even: bool
    size: Big
    """About the height of the pattern, or more."""

    def coefficients(self, count: int) -> BigArray:
        """Of exp(j m theta), for m below `count`."""

    def projections(self, positions: BigArray) -> BigArray:
        """The mean over u in -1..1 of the pattern times exp(-2 pi j x u)."""

    def error(self, positions: list[Big], weights: list[Big]) -> Big | None:
        """The largest miss, with both patterns 1 at u = 0. None if the target is 0 there."""


def wanted_pattern(values: Values, ctx: Context) -> WantedPattern:
    return _Typed(values["pattern"], ctx) if "pattern" in values else OfSource(values, ctx)


class OfSource:
    def __init__(self, values: Values, ctx: Context) -> None:
        self._ctx, self._length = ctx, to_bulk(values["aperture"])
        self._source = Source(source_form(values), ctx)
        self.is_even = self._source.is_even
        self._places, self._weights = self._source.as_array(self._length, 1)
        self.size = np.abs(self._weights).sum()

    def coefficients(self, count: int, scale: float = 1) -> BigArray:
        """With `scale`, for the source shrunk to that share of its length."""
        places, weights = self._places * scale, self._weights
        if not self.is_even:
            return np.asarray(bessel_table(places, count) @ weights)
        right = places >= 0
        found = bessel_table(places[right], count) @ (weights * (1 + (places > 0)))[right]
        found[1::2] = to_bulk(0)
        return np.asarray(found)

    def projections(self, positions: BigArray) -> BigArray:
        return np.asarray(couplings(positions, self._places) @ self._weights)

    def error(self, positions: list[Big], weights: list[Big]) -> Big | None:
        if not self._source.has_beam:
            return None
        return Mismatch(self._ctx, self._source, self._length, (positions, weights)).largest()


class _Typed:
    """Behind the array the pattern is the mirror image of that in front."""

    def __init__(self, text: str, ctx: Context) -> None:
        self._ctx, self._form = ctx, pattern_form(text)
        self._pattern, self.is_even = Source(self._form, ctx), self._form.is_even
        self.size = np.abs(self._pattern.rule_to(1).weights).sum()

    def coefficients(self, count: int) -> BigArray:
        t, weights, _ = self._pattern.rule_to(count / 2)
        theta, found = t * (BULK.pi / 2), []
        for m in tracked(range(count), "Fourier coefficients"):
            if m % 2 == 0:
                found.append(BULK.cos(theta * m) @ weights / 2)
            else:
                found.append(0 if self.is_even else BULK.sin(theta * m) @ weights / 2j)
        return pack(found)

    def projections(self, positions: BigArray) -> BigArray:
        quarter, reach = BULK.pi / 2, 2 * np.abs(positions).max() + 1
        t, weights, _ = self._pattern.rule(lambda t, _: waves(BULK.sin(t * quarter), reach))
        u, weights = BULK.sin(t * quarter), weights * BULK.cos(t * quarter) * quarter / 2
        found = (waves(u, -2 * x) @ weights for x in tracked(positions, "projecting the pattern"))
        return pack(value.real if self.is_even else value for value in found)

    def error(self, positions: list[Big], weights: list[Big]) -> Big | None:
        """From the highest samples of a grid, each followed to its peak."""
        ctx, sums = self._ctx, ElementSums(positions, weights)
        try:
            beam = self._pattern.density(0)
        except InputError:  # The pattern has no one value there.
            return None
        if not beam:
            return None
        formula, scale = survey(self._form).density, sums.value(0)

        def miss(t: Big) -> Big:
            value = sums.value(to_bulk(ctx.sinpi(t / 2))) / scale
            return abs(from_bulk(ctx, value) - evaluate(formula, ctx, t).real / beam)

        def slope(t: Big) -> Big:
            return miss(t + step) - miss(t - step)

        step, found = ctx.ldexp(1, -2 * ctx.prec // 5), []
        edges = survey(self._form).edges(ctx)
        for left, right in pairwise(edges):
            count = 50 + int(_SAMPLES_PER_WAVELENGTH * sums.reach * to_bulk(right - left))
            grid = ctx.linspace(left + tie(ctx), right - tie(ctx), count)
            heights = [miss(t) for t in tracked(grid, "sampling the error")]
            found.append(max(heights))
            for index in range(count):
                near = slice(max(index - 1, 0), index + 2)
                if heights[index] == max(heights[near]) and 2 * heights[index] > max(found):
                    inset = 2 * step / (grid[1] - grid[0])
                    turns = turning_points_beside(slope, grid, index, inset, ctx.prec // 2)
                    found += map(miss, turns)
        return max(found)


@lru_cache(maxsize=16)
def pattern_form(text: str) -> SourceForm:
    """The pattern at theta = pi t/2."""
    with EXCLUSIVE:
        theta = sp.pi * t / 2
        form = density_form(
            "pattern", text, parse("pattern", text, {"theta": theta, "u": sp.sin(theta)})
        )
        try:
            is_fit = form.density != 0 and survey(form).decay > 0.999
        except InputError:
            is_fit = False
    if not is_fit:
        allowed = "real and bounded for theta from -pi/2 to pi/2, and not 0 throughout"
        raise InputError("pattern", f"{quoted(text)} cannot be matched; allowed: {allowed}")
    return form
