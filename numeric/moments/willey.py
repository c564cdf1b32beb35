"""Willey's array: equal weights at the roots of a polynomial made from the source's moments."""

import math
from fractions import Fraction
from functools import cached_property, partial
from typing import Literal, Self, SupportsIndex

import numpy as np
import sympy as sp

from ...core.aliases import Big, Expr, Values
from ...core.catalogue.moments import WILLEY
from ...core.catalogue.parameters import Normalize
from ...core.precision import NeedsPrecision
from ...core.rationals import Scalar
from ...core.results import with_digits
from ...derivations.moments import formulas
from ...derivations.moments.willey import exact_willey
from ...derivations.symbols import x
from ..arithmetic.bulk import BULK, BigArray, from_bulk, mirrored, pack, to_bulk
from ..arithmetic.floats import Weights
from ..arithmetic.lambdified import evaluate_in_bulk, rationally
from ..designs import Count, Digits, Exact, Number, RealDesign, Recipe, build_as, design_as
from ..evaluation import Evaluation, Obstacle
from ..solvers.polynomials import Root, isolate
from ..sources.imitation import Imitation
from .best_fit import best_fit
from .gauss import GaussDesign

_SHOWN_DIGITS = 12


class Willey(Imitation):
    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        local = "A best fit is a local optimum from a float64 search, then refined precisely."
        return [local] if values["fit"] == "best" else []

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + math.ceil(1.6 * int(values["elements"]))

    @classmethod
    def obstacle(cls, values: Values, evaluation: Evaluation[Self]) -> Obstacle | None:
        count = values["elements"]
        if values["fit"] == "best":
            return None
        real = evaluation.settled(lambda model: model.real_roots, "the number of real roots")
        if real == count:
            return None
        source = {name: value for name, value in values.items() if name != "fit"}
        support = evaluation.roughly(lambda model: model.source.support) or count
        return Obstacle(
            f"no {count} real positions with equal weights match {count} moments of this source: "
            f"they would be the roots of a polynomial, and only {real} of its roots are real",
            {"polynomial": _polynomial(evaluation, values["aperture"]), "real_roots": real},
            {
                "best_fit": partial(build_as, WilleyDesign, {**values, "fit": "best"}),
                "gauss_rule": partial(
                    build_as, GaussDesign, {**source, "elements": min(count, support)}
                ),
            },
        )

    @cached_property
    def _means(self) -> list[Big]:
        return self.source.means(self.count + 1)

    @cached_property
    def coefficients(self) -> list[Big]:
        """Of the polynomial in t: Fractions if the moments are, else bulk numbers."""
        is_exact = isinstance(self._means[0], Fraction)
        return formulas.monic_coefficients(
            self._means if is_exact else list(pack(self._means)), rationally
        )

    @cached_property
    def _roots(self) -> list[Root]:
        """In t, or for an even source in t^2."""
        even = self.source.form.is_even
        kept = self.coefficients[:: 2 if even else 1]
        rational = [Fraction(*map(int, c.as_integer_ratio())) for c in kept]
        roots = isolate(tuple(rational), from_zero=even)
        if not isinstance(kept[0], Fraction) and len(kept) > 1:
            # The moments were rounded, so the count stands only if a larger error leaves it alone.
            scale = to_bulk(self._means[2]) ** (1 if even else 0.5) if self.count > 1 else 1
            size = BULK.div_2exp(np.polyval(np.abs(kept), scale), self.ctx.prec // 2)
            for error in (size, -size):
                nudged = (
                    *rational[:-1],
                    rational[-1] + Fraction(*map(int, error.as_integer_ratio())),
                )
                if len(isolate(nudged, from_zero=even)) != len(roots):
                    raise NeedsPrecision
        return roots

    @cached_property
    def real_roots(self) -> int:
        found = sum(root.multiplicity for root in self._roots)
        return 2 * found + self.count % 2 if self.source.form.is_even else found

    @cached_property
    def nodes(self) -> list[Big]:
        if self.real_roots < self.count:
            return best_fit(self.source, self.count)
        roots = sorted(
            value for root in self._roots for value in [root.refined(self.ctx)] * root.multiplicity
        )
        if not self.source.form.is_even:
            return roots
        return mirrored([square and self.ctx.sqrt(square) for square in roots], self.count)

    @cached_property
    def weights(self) -> list[Big]:
        return [self.ctx.one] * self.count

    def residual(self) -> Big:
        matched = self.count if self.real_roots == self.count else self.matched_moments
        return self.moment_error(self.weights, self._means[: matched + 1])

    def system(self) -> BigArray | None:
        if self.smallest_gap == 0:
            return None
        nodes = pack(self.nodes)
        return np.array(
            [evaluate_in_bulk(formulas.SUM_SLOPE, nodes, k) for k in range(1, self.count + 1)]
        )

    def plain_float64(self) -> tuple[Weights, list[Big]]:
        """Newton's identities and `numpy.roots`, from correctly rounded moments."""
        means = [np.float64(float(mean)) for mean in self._means]
        return np.sort_complex(np.roots(formulas.monic_coefficients(means, rationally))), self.nodes


def _polynomial(evaluation: Evaluation[Willey], aperture: Fraction) -> Expr:
    """In wavelengths: exact if it can be, else with correct digits."""

    def scaled(model: Willey) -> list[Big]:
        half = rationally(formulas.PLACE, 1, aperture)
        exact = isinstance(model.coefficients[0], Fraction)
        held = (
            model.coefficients
            if exact
            else [1, *(from_bulk(model.ctx, c) if c else 0 for c in model.coefficients[1:])]
        )
        return [c * half**power for power, c in enumerate(held)]

    digits, terms = evaluation.digits or _SHOWN_DIGITS, []
    for power, c in enumerate(
        reversed(evaluation.settled(scaled, "the polynomial", may_vanish=True))
    ):
        exact = isinstance(c, Fraction | int)
        number = (
            sp.Rational(c.numerator, c.denominator)
            if exact
            else sp.Float(with_digits(c, digits), digits)
        )
        terms.append(number * x**power)
    return sp.Add(*terms)


class WilleyDesign(RealDesign[Digits, Exact]):
    """What `willey` returns."""

    _recipe = Recipe(WILLEY, Willey, exact_willey)

    matched_moments = Count()
    """The moments agree from order 1 to this one (counted up to 2 N - 1)."""
    smallest_gap = Number()
    """Least distance between neighbours, in wavelengths. None for a single element."""


def willey(
    elements: SupportsIndex,
    source: str,
    *,
    source_elements: SupportsIndex | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: SupportsIndex | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    fit: Literal["exact", "best"] = "exact",
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
) -> WilleyDesign[Digits, Exact]:
    """Design Willey's array: equal weights placed to match a source's moments.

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
    scan_deg : number
        Steering angle from broadside, in degrees.
    fit : {"exact", "best"}
        ``"exact"``: match N moments or fail. ``"best"``: match as many as real positions can.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Give SymPy expressions.

    Returns
    -------
    WilleyDesign
        A `Design` that also has ``matched_moments`` and ``smallest_gap``.

    Raises
    ------
    NoSolutionError
        If the places are not all real, unless `fit` is ``"best"``.

    Notes
    -----
    For a source g on -1..1, the N places t_k solve::

        sum(t_k^m)/N = integral(t^m g(t))/integral(g(t)),    m = 1..N

    docs/sources.md describes the sources.

    References
    ----------
    Willey, through Martin 1967, (2.24) to (2.26).

    Examples
    --------
    >>> willey(3, "uniform", aperture=2, exact=True).positions.tolist()
    [-sqrt(2)/2, 0, sqrt(2)/2]
    """
    return design_as(WilleyDesign, **locals())
