"""Doyle's least weighted error, by Newton's method from the equal-area array."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from typing import Literal, NamedTuple, Self, SupportsIndex, Unpack

import numpy as np
import sympy as sp

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import (
    Balls,
    approximately,
    ball,
    identity,
    mid,
    mirrored,
    number,
    pack,
    product,
    squared,
    tie,
    upper,
)
from ...core.arithmetic.functions import pi, sincospi
from ...core.arithmetic.settling import Estimated
from ...core.assurance import Assurance
from ...core.catalogue.options import Options
from ...core.catalogue.parameters import Normalize
from ...core.catalogue.unequal import DOYLE
from ...core.errors import InputError, quoted
from ...core.guards import EXCLUSIVE
from ...core.progress import tracked
from ...core.rationals import Scalar
from ...derivations.lambdified import evaluate
from ...derivations.sources.forms import SourceForm
from ...derivations.symbols import t
from ...derivations.unequal import formulas
from ...inputs.expressions.functions import parse
from ..designs import Digits, Exact, Number, RealArray, RealDesign, Recipe, design_as
from ..evaluation import Evaluation, Obstacle
from ..solvers.linear import solve_definite
from ..solvers.newton import enclose, is_final, size_of
from ..solvers.quadrature import wave_bound
from ..sources.source import Source, density_form, flat, require_fit
from .equal_area import EqualArea
from .placement import UnequallySpaced, not_converging, solved

_MOST_STEPS = 150
_MOST_LOBES = 400
_LAST_LISTED_STEP = 1e-9


class _Band(NamedTuple):
    """A rule for the weighted integral over u, as columns, with the source's pattern there."""

    z: Balls
    weights: Balls
    real: Balls
    imaginary: Balls
    error: Big
    """Of the rule, in the weighted error and in each of its derivatives."""


class _State(NamedTuple):
    band: _Band
    free: Balls
    error: Big
    residuals: tuple[Balls, Balls, Balls, Balls]
    """The parts of the pattern error, and the cosine and sine of each free element's phase."""


class Doyle(UnequallySpaced):
    """Of an even source only the right half is free."""

    @classmethod
    def require_valid(cls, values: Values) -> None:
        super().require_valid(values)
        if values["aperture"] * values["u_max"] > _MOST_LOBES:
            cause = "takes in too many lobes"
            raise InputError("u_max", f"{cause}; allowed: aperture times u_max up to {_MOST_LOBES}")
        if "weight" in values:
            weight_form(values["weight"], values["u_max"])

    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        even, cut_short, reach = evaluation.roughly(
            lambda m: (
                m.source.is_even,
                m.is_cut_short,
                max(abs(float(node)) for node in m.rough_nodes),
            )
        )
        kind = "symmetric arrays" if even else "all arrays"
        found = [f"The error is a local minimum among {kind}; a lower one may lie elsewhere."]
        if cut_short:
            found = ["The iteration was stopped as asked, so the error is not at a minimum."]
        return (
            super().remarks(values, evaluation)
            + found
            + (["The outer elements lie beyond the source."] if reach > 1 + 1e-12 else [])
        )

    @classmethod
    def rests_on(cls, values: Values, name: str) -> Assurance:
        return "exact" if name == "weights" else super().rests_on(values, name)

    @cached_property
    def _bands(self) -> Callable[[int], _Band]:
        return cache(self._band)

    def _band(self, quarters: int) -> _Band:
        """For elements out to this many quarters of the source's half-length."""
        u_max, typed = self.values["u_max"], self.values.get("weight")
        reach, weight = (
            self.length * number(u_max),
            Source(weight_form(typed, u_max) if typed else flat()),
        )
        # Each integrand is a product of two differences of patterns, or of their derivatives.
        size = 20 * quarters * (1 + reach) * (1 + self.source.size / abs(self.source.total))
        waves = wave_bound(pi() * reach * quarters / 2)
        t, weights, error = weight.even_rule(lambda t: squared(size * (1 + upper(t))) * waves(t))
        weights = weights * ball(u_max)
        columns = (
            t * reach,
            weights / (t * t) if typed else weights,
            *self.source.patterns(t * reach),
        )
        z, weights, real, imaginary = (column[:, None] for column in columns)
        return _Band(z, weights, real, imaginary, error * number(u_max))

    def _state(self, free: Balls) -> _State:
        quarters = math.ceil(4 * float(max(map(upper, free), default=0)) + 0.01)
        band, count = self._bands(max(5, quarters)), self.count
        sines, cosines = sincospi(band.z * free)
        real, imaginary = (part.sum(axis=1, keepdims=True) + ball(0) for part in (cosines, sines))
        if self.source.is_even:
            real, imaginary = 2 * real + count % 2, 0 * imaginary
        real, imaginary = band.real - real / count, band.imaginary - imaginary / count
        error = (band.weights * (squared(real) + squared(imaginary))).sum() + band.error
        return _State(band, free, error, (real, imaginary, cosines, sines))

    def _derivatives(self, state: _State) -> tuple[Balls, Balls]:
        """The gradient and Hessian; for an even source, half of each."""
        band, (real, imaginary, cosines, sines) = state.band, state.residuals
        # Both formulas are linear in the cosine and the sine.
        of_cosines, of_sines = (
            np.hstack(
                [
                    band.weights * evaluate(formula, real, imaginary, *unit, band.z, self.count)
                    for formula in (formulas.ERROR_SLOPE, formulas.ERROR_BEND)
                ]
            ).T
            for unit in ((1, 0), (0, 1))
        )
        slope, curvature = product(of_cosines, cosines) + product(of_sines, sines)
        coupling = band.weights * evaluate(formulas.ERROR_COUPLING, band.z, self.count)
        hessian = _gram(sines, coupling)
        # The mirror element cancels the cosines and doubles the sines.
        hessian = hessian + (hessian if self.source.is_even else _gram(cosines, coupling))
        return slope + band.error, hessian + np.diag(curvature) + band.error

    @cached_property
    def start(self) -> Balls:
        nodes = pack(EqualArea(self.values).nodes)
        if (np.diff(nodes) < tie()).any():
            # Elements in one place would move as one for ever.
            nodes = nodes + (2 * pack(range(self.count)) + 1 - self.count) / (20 * self.count**2)
        return nodes[self.count - self.count // 2 :] if self.source.is_even else nodes

    @cached_property
    def _descent(self) -> tuple[Balls | None, list[Big]]:
        """A step that does not lower the error is damped (Levenberg) and tried again."""
        state, damping = self._state(mid(self.start)), 0.0
        errors = [state.error]
        if not len(state.free):
            return state.free, errors
        for _ in tracked(range(_MOST_STEPS), "Newton's method"):
            if len(errors) - 1 == self.values.get("steps"):
                return state.free, errors
            slope, hessian = self._derivatives(state)
            change = solve_definite(hessian, slope)
            if change is not None and (size := size_of(change)) < _LAST_LISTED_STEP:
                state = self._state(mid(state.free - change))
                if is_final(size):
                    return state.free, errors
                continue
            unit = identity(len(slope)) * size_of(hessian)
            damping = damping / 16 if damping else 1 / 4096
            while True:
                if change is not None and size_of(change) * self.count < 4:
                    trial = self._state(mid(state.free - change))
                    if mid(trial.error) < mid(state.error):
                        break
                damping *= 4
                if damping > 1e12:
                    return None, errors
                change = solve_definite(hessian + unit * damping, slope)
            state = trial
            errors.append(state.error)
        return None, errors

    @cached_property
    def fault(self) -> Obstacle | None:
        free, errors = self._descent
        if free is None:
            fault = not_converging(f"the error is at no minimum after {len(errors) - 1} steps")
        elif together := self.disorder(self.rough_nodes):
            fault = together._replace(reason=f"at the least error, {together.reason}")
        else:
            return None
        first, last = (float(f"{float(error):.6g}") for error in (errors[0], errors[-1]))
        advice = ", or stop early with steps" if "fit" not in self.values else ""
        return Obstacle(
            f"{fault.reason}; take fewer elements or a longer aperture{advice}",
            {**fault.facts, "first_error": first, "last_error": last},
        )

    def _in_order(self, free: Balls) -> list[Big]:
        # The weights are equal, so elements that passed one another are only renamed.
        if self.source.is_even:
            return mirrored(sorted(np.abs(free), key=mid), self.count)
        return sorted(free, key=mid)

    @property
    def rough_nodes(self) -> list[Big]:
        return self._in_order(solved(self._descent[0]))

    @cached_property
    def _free(self) -> Balls:
        rough = solved(self._descent[0])
        if not len(rough) or self.is_cut_short:
            return approximately(rough, 1) if len(rough) else rough
        return enclose(lambda free: self._derivatives(self._state(free)), rough)

    @cached_property
    def nodes(self) -> list[Big]:
        return self._in_order(self._free)

    @cached_property
    def errors(self) -> Estimated:
        """The steps are taken on midpoints."""
        return Estimated(self._descent[1])

    @cached_property
    def weighted_error(self) -> Big:
        return self._state(self._free).error

    @property
    def is_cut_short(self) -> bool:
        return bool(len(self._descent[1]) - 1 == self.values.get("steps"))


def _gram(columns: Balls, weights: Balls) -> Balls:
    """The weighted inner products of the columns."""
    return np.asarray(product(columns.T, columns * weights))


@lru_cache(maxsize=16)
def weight_form(text: str, u_max: Fraction) -> SourceForm:
    """t^2 times the weight at u = u_max t, so that a weight such as 1/u^2 can be integrated."""
    with EXCLUSIVE:
        u = abs(t) * sp.Rational(*u_max.as_integer_ratio())
        form = density_form("weight", text, t**2 * parse("weight", text, {"u": u}))
        try:
            require_fit(form, as_density=True)
        except InputError:
            cause = "is negative, 0 throughout, not real or too singular for u from 0 to u_max"
            allowed = "real, not negative, and integrable when multiplied by u^2"
            raise InputError("weight", f"{quoted(text)} {cause}; allowed: {allowed}") from None
    return form


class DoyleDesign(RealDesign[Digits, Exact]):
    """What `doyle` returns."""

    _recipe = Recipe(DOYLE, Doyle)

    weighted_error = Number()
    """Integral over -u_max..u_max of weight times squared pattern error."""
    smallest_gap = Number()
    """Least distance between neighbours, in wavelengths. None for a single element."""
    errors = RealArray()
    """weighted_error at the equal-area start and after each step."""


def doyle(
    elements: SupportsIndex,
    source: str,
    *,
    source_elements: SupportsIndex | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: SupportsIndex | None = None,
    aperture: Scalar | None = None,
    u_max: Scalar = 1,
    weight: str | None = None,
    steps: SupportsIndex | None = None,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
    **options: Unpack[Options],
) -> DoyleDesign[Digits, Exact]:
    """Design Doyle's array: equal weights with the least weighted pattern error.

    Parameters
    ----------
    elements : int
        Number of elements.
    source : str
        What the array imitates: a name such as ``"taylor"``, or an expression in t on -1..1
        such as ``"cos(pi*t/2)^2"``.
    source_elements : int, optional
        Makes the source an array of this many elements.
    sidelobe_db : number, optional
        Sidelobe level of the source, in dB. Either sign means the same.
    ratio : number, optional
        The source's level as a ratio of voltages.
    nbar : int, optional
        nbar of the source taylor or villeneuve; by default 2 A^2 + 1/2, rounded up.
    aperture : number, optional
        Length of the source; by default half a wavelength for each element, or for each gap of
        a source that is an array. In wavelengths.
    u_max : number
        The error counts for u up to this.
    weight : str, optional
        How much the error counts at each u from 0 to u_max: an expression in u such as
        1/(1+u^2). By default 1.
    steps : int, optional
        Stop after this many steps, short of the minimum.
    scan_deg : number
        Steering angle from broadside, in degrees.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Refused: this method has no closed form.
    **options
        What every method takes, such as `frequency` and `element_q`: see `design`.

    Returns
    -------
    DoyleDesign
        A `Design` that also has ``weighted_error``, ``smallest_gap`` and ``errors``.

    Raises
    ------
    NoSolutionError
        If elements would coincide or cross, or the iteration does not converge.

    Notes
    -----
    Newton's method, from the equal-area array, moves the elements to a local minimum of::

        E = integral(weight(u) |F_source(u) - F(u)|^2, u = -u_max..u_max)

    where both patterns are 1 at u = 0. docs/sources.md describes the sources.

    References
    ----------
    Doyle 1963, (5) and (6).

    Examples
    --------
    >>> errors = doyle(12, "taylor-ideal", sidelobe_db=20).errors
    >>> round(errors[0] / errors[-1])
    47
    """
    return design_as(DoyleDesign, **locals())
