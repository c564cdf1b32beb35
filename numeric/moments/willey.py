"""Willey's array: equal weights at the roots of a polynomial made from the source's moments."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import gmpy2
import numpy as np
import sympy as sp

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.precision import NeedsPrecision
from ...core.results import with_digits
from ...derivations.moments import formulas
from ...derivations.symbols import x
from ..arithmetic.bulk import BigArray, from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate_in_bulk, rationally
from ..model import Obstacle
from ..numerical import Numerical
from .best_fit import best_fit
from .imitating import Imitation, mirrored
from .real_roots import Root, isolate

_SHOWN_DIGITS = 12


class Willey(Imitation):
    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        local = "A best fit is a local optimum from a float64 search, then refined precisely."
        return [local] if values["fit"] == "best" else []

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + math.ceil(1.6 * int(values["elements"]))

    @classmethod
    def obstacle(cls, values: Values, numerical: Numerical) -> Obstacle | None:
        count = values["elements"]
        if values["fit"] == "best":
            return None
        real = numerical.settled(lambda model: model.real_roots, "the number of real roots")
        if real == count:
            return None
        source = {name: value for name, value in values.items() if name != "fit"}
        support = numerical.roughly(lambda model: model.source.support) or count
        return Obstacle(
            f"no {count} real positions with equal weights match {count} moments of this source: "
            f"they would be the roots of a polynomial, and only {real} of its roots are real",
            {"polynomial": _polynomial(numerical, values["aperture"]), "real_roots": real},
            {
                "best_fit": ("willey", {**values, "fit": "best"}),
                "gauss_rule": ("gauss", {**source, "elements": min(count, support)}),
            },
        )

    @cached_property
    def _means(self) -> list[Big]:
        return self.source.means(self.count + 1)

    @cached_property
    def coefficients(self) -> list[Big]:
        """Of the polynomial in t: Fractions if the moments are, else gmpy2 numbers."""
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
            scale = to_gmpy(self._means[2]) ** (1 if even else 0.5) if self.count > 1 else 1
            size = gmpy2.div_2exp(np.polyval(np.abs(kept), scale), self.ctx.prec // 2)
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

    def plain_float64(self) -> tuple[Any, list[Big]]:
        """Newton's identities and `numpy.roots`, from correctly rounded moments."""
        means = [np.float64(float(mean)) for mean in self._means]
        return np.sort_complex(np.roots(formulas.monic_coefficients(means, rationally))), self.nodes


def _polynomial(numerical: Numerical, aperture: Fraction) -> Any:
    """In wavelengths: exact if it can be, else with correct digits."""

    def scaled(model: Any) -> list[Big]:
        half = rationally(formulas.PLACE, 1, aperture)
        exact = isinstance(model.coefficients[0], Fraction)
        held = (
            model.coefficients
            if exact
            else [1, *(from_gmpy(model.ctx, c) if c else 0 for c in model.coefficients[1:])]
        )
        return [c * half**power for power, c in enumerate(held)]

    digits, terms = numerical.digits or _SHOWN_DIGITS, []
    for power, c in enumerate(
        reversed(numerical.settled(scaled, "the polynomial", may_vanish=True))
    ):
        exact = isinstance(c, Fraction | int)
        number = (
            sp.Rational(c.numerator, c.denominator)
            if exact
            else sp.Float(with_digits(c, digits), digits)
        )
        terms.append(number * x**power)
    return sp.Add(*terms)
