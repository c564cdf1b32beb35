"""A target at one working precision: its values, its transform and its power."""

import math
import operator
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise, repeat
from typing import Self

import numpy as np
import sympy as sp

from ...core.aliases import Big, Context, Values
from ...core.catalogue.shapes import Samples
from ...core.errors import InputError
from ...core.precision import working
from ...core.progress import tracked
from ...core.rationals import digits_in
from ...derivations.formula import Formula
from ...derivations.shaping import formulas
from ...derivations.shaping.target import TargetForm, radians, target_form
from ...derivations.sources.forms import SourceForm
from ...derivations.symbols import t
from ..arithmetic.bulk import BULK, BigArray, from_bulk, pack, to_bulk
from ..arithmetic.floats import Floats
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk, for_numpy
from ..evaluation import Computed, Evaluation
from ..solvers.quadrature import integrate
from ..sources.survey import Survey


class _ShapeSurvey(Survey):
    """Of a power of a typed shape, with t from -1 to 1 across the angles of the sector."""

    def __init__(self, form: TargetForm, power: int) -> None:
        self.middle, self.half = (
            (form.to_deg + form.from_deg) / 2,
            (form.to_deg - form.from_deg) / 2,
        )
        angle = radians(self.middle) + radians(self.half) * t
        super().__init__(SourceForm(form.name, form.at_angle(angle) ** power))
        if self.decay < 0.999:
            raise self.refusal("is infinite somewhere in the sector", "")
        if not self._samples.any():
            raise self.refusal("is 0 throughout", "")

    def refusal(self, cause: str, allowed: str) -> InputError:
        def in_degrees(place: re.Match[str]) -> str:
            return f"{round(self.middle + self.half * float(place[1]), 6) + 0.0:.3g} degrees"

        cause = re.sub(r"t = ([-+.\de]+)", in_degrees, cause)
        allowed = "a shape that is real and finite in the sector, and not 0"
        return InputError("shape", f"{self._name} {cause}; allowed: {allowed}")


_survey = lru_cache(maxsize=32)(_ShapeSurvey)


@lru_cache(maxsize=32)
def _divisors(form: TargetForm) -> list[Formula]:
    """What a typed shape or its derivatives divide by. Near a zero of one, digits cancel."""
    level = form.formulas[-1]
    powers = set().union(*(formula.expression.atoms(sp.Pow) for formula in form.formulas))
    bases = {power.base for power in powers if power.exp.is_negative and power.base.has(formulas.s)}
    return [Formula(level.name, level.arguments, base) for base in bases]


def angular_breaks(form: TargetForm, ctx: Context) -> list[Big]:
    """The angles in radians at which a typed shape may have a corner."""
    survey = _survey(form, 1)
    middle, half = ctx.convert(survey.middle), ctx.convert(survey.half)
    return [ctx.radians(middle + half * edge) for edge in survey.edges(ctx)[1:-1]]


class Target:
    """Places are s = sin(theta), within the sector from `low` to `high`."""

    def __init__(self, values: Values, ctx: Context) -> None:
        self.form, self.ctx = target_form(values), ctx
        self.low, self.high = self._sine(self.form.from_deg), self._sine(self.form.to_deg)
        self._near = self._sine(self.form.near_deg)

    def _sine(self, degrees: Fraction) -> Big:
        return self.ctx.sinpi(self.ctx.convert(degrees / 180))

    @cached_property
    def _ramps(self) -> tuple[list[Big], list[Big], list[Big]]:
        """The corners in the sector with its ends, the levels there, and the slopes between."""
        ctx, form = self.ctx, self.form
        rows = [(self._sine(angle), ctx.convert(level)) for angle, level in form.rows]
        rows = [(sine, 10 ** (level / 20) if form.in_db else level) for sine, level in rows]
        corners, levels, slopes = [], [], []
        for (s1, d1), (s2, d2) in pairwise(rows):
            if s2 > self.low and s1 < self.high:
                slopes.append((d2 - d1) / (s2 - s1))
                corners.append(max(s1, self.low))
                levels.append(d1 + slopes[-1] * (corners[-1] - s1))
                last = d2 + slopes[-1] * (self.high - s2)
        return [*corners, self.high], [*levels, last], slopes

    @property
    def corners(self) -> list[Big]:
        return self._ramps[0] if self.form.rows else [self.low, self.high]

    def at(self, place: Big, order: int = 0) -> Big:
        """The level, or its derivative of this order."""
        ctx = self.ctx
        if self.form.rows:
            corners, levels, slopes = self._ramps
            index = min(max(bisect_right(corners, place), 1), len(slopes)) - 1
            level = levels[index] + slopes[index] * (place - corners[index])
            return (level, slopes[index], ctx.zero)[order]
        formula = self.form.formulas[order]
        if self.form.typed is None or not _divisors(self.form):
            return ctx.convert(evaluate(formula, ctx, place, self._near)).real
        # A singularity is a removable one, as in sin(u)/u. Stay a hair from it, with spare digits.
        with working(5 * ctx.dps) as fine:
            place = fine.ldexp(
                fine.nint(fine.ldexp(fine.convert(place), ctx.prec + 8)), -ctx.prec - 8
            )
            for hair in (0, fine.ldexp(1 if 2 * place < self.low + self.high else -1, -ctx.prec)):
                try:
                    value = evaluate(formula, fine, place + hair, self._near).real
                except ZeroDivisionError:
                    continue
                if fine.isfinite(value):
                    return +ctx.convert(value)
        raise InputError("shape", "has no value somewhere in the sector; allowed: a finite shape")

    def has_corner(self, places: Floats) -> bool:
        """Whether a magnitude or a sign in the formula turns over between the ends of these."""
        level = self.form.formulas[0]
        insides = (call.args[0] for call in level.expression.atoms(sp.Abs, sp.sign))
        values = (for_numpy(Formula(level.name, level.arguments, e))(places, 1.0) for e in insides)
        return any(np.min(value) < 0 < np.max(value) for value in values)

    def floats(self, places: Floats, order: int = 0) -> Floats:
        if self.form.rows:
            corners, levels, slopes = (np.array(part, float) for part in self._ramps)
            own = slopes[np.searchsorted(corners[1:-1], places, "right")]
            return np.asarray((np.interp(places, corners, levels), own, 0 * own)[order])
        near, doubtful = float(self._near), np.zeros(places.shape, bool)
        with np.errstate(all="ignore"):
            values = np.real(for_numpy(self.form.formulas[order])(places, near)) + 0 * places
            for divisor in [] if self.form.typed is None else _divisors(self.form):
                doubtful |= np.abs(for_numpy(divisor)(places, near)) < 1e-3
        for index in np.flatnonzero(doubtful | ~np.isfinite(values)):
            values[index] = self.at(self.ctx.mpf(places[index]), order)
        return np.asarray(values)

    def transform(self, rates: list[Big], *, evenly: bool = False) -> list[Big]:
        """The integrals of D(s) exp(-j omega s), for omega rising from 0 up, perhaps `evenly`."""
        if self.form.typed is None:
            return [self._transform_at(rate) for rate in tracked(rates, "integrating the shape")]

        def waves(sines: BigArray) -> Iterator[BigArray]:
            def wave(rate: Big) -> BigArray:
                return np.asarray(evaluate_in_bulk(formulas.PHASOR, to_bulk(rate), sines))

            if not evenly or len(rates) < 2:
                return map(wave, rates)
            steps = repeat(wave(rates[1] - rates[0]), len(rates) - 1)
            return accumulate(steps, operator.mul, initial=wave(rates[0]))

        return self._by_quadrature(1, waves, rates[-1])

    def _transform_at(self, rate: Big) -> Big:
        ctx, low, high = self.ctx, self.low, self.high
        if not self.form.rows:
            if not rate:
                return evaluate(formulas.COSECANT_AREA, ctx, low, high, self._near)
            ends = [
                evaluate(formulas.COSECANT_PRIMITIVE, ctx, s, rate, self._near) for s in (low, high)
            ]
            return ends[1] - ends[0]
        if not rate:
            return self._over_ramps(formulas.RAMP_AREA)
        if self.form.name == "flat":
            return evaluate(formulas.FLAT_TRANSFORM, ctx, rate, (low + high) / 2, (high - low) / 2)
        corners, drops, bends = self._jumps
        terms = evaluate_in_bulk(formulas.RAMP_PRIMITIVE, corners, to_bulk(rate), drops, bends)
        return from_bulk(ctx, terms.sum())

    @cached_property
    def _jumps(self) -> tuple[BigArray, BigArray, BigArray]:
        """The corners, and by how much the level and the slope fall at each."""
        corners, levels, slopes = self._ramps
        drops = [-levels[0], *[0] * (len(corners) - 2), levels[-1]]
        return pack(corners), pack(drops), -np.diff(pack([0, *slopes, 0]))

    def _over_ramps(self, formula: Formula) -> Big:
        corners, levels = pack(self._ramps[0]), pack(self._ramps[1])
        parts = evaluate_in_bulk(formula, corners[:-1], corners[1:], levels[:-1], levels[1:])
        return from_bulk(self.ctx, parts.sum())

    @property
    def power(self) -> Big:
        """The integral of the square."""
        if self.form.rows:
            return self._over_ramps(formulas.RAMP_POWER)
        if self.form.typed is None:
            return evaluate(formulas.COSECANT_POWER, self.ctx, self.low, self.high, self._near)
        return self._by_quadrature(2, lambda sines: [1], 0)[0]

    def _by_quadrature(
        self, power: int, factors: Callable[[BigArray], Iterable[Big]], fastest: Big
    ) -> list[Big]:
        """Of that power of the shape times each factor, over the angle."""
        survey = _survey(self.form, power)
        middle, half = (to_bulk(part / 180) * BULK.pi for part in (survey.middle, survey.half))

        def terms(nodes: BigArray, weights: BigArray) -> Iterator[BigArray]:
            angles = middle + half * nodes
            weights = weights * half * BULK.cos(angles)
            return (weights * factor for factor in factors(BULK.sin(angles)))

        # In parts of a few hundred radians, which the rule follows at a moderate level.
        parts = math.ceil(float(half) * float(fastest) / 400) or 1
        spans = pairwise(Fraction(2 * part, parts) - 1 for part in range(parts + 1))
        found = [integrate(self.ctx, survey, span, terms) for span in spans]
        return [self.ctx.fsum(pieces) for pieces in zip(*found, strict=True)]


class Targeted(Computed):
    """An array or a line source that has a target."""

    @classmethod
    def require_valid(cls, values: Values) -> None:
        form = target_form(values)
        if form.typed is not None:
            _survey(form, 1)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        """The numbers in the shape count as inputs too."""
        form = target_form(values)
        typed = [] if form.typed is None else form.typed.atoms(sp.Rational)
        numbers = [*(level for _, level in form.rows), *(Fraction(n.p, n.q) for n in typed)]
        return super().lost_digits(values) + max(map(digits_in, numbers), default=0)

    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        if not isinstance(shape := values["shape"], Samples):
            return []
        unit = "levels in dB" if shape.in_db else "linear field strengths"
        joined = f"The samples are read as degrees and {unit}, and joined by straight lines in u."
        return [joined, *shape.notes]

    @cached_property
    def target(self) -> Target:
        return Target(self.values, self.ctx)
