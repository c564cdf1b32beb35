"""The real roots of a polynomial with rational coefficients: counted exactly, then refined."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from ...core.aliases import Big, Context
from ..arithmetic.bulk import from_gmpy, pack, to_gmpy
from ..arithmetic.roots import bracketed_root


class Root(NamedTuple):
    """The only root of the square-free `factor` in low..high, which may be one point."""

    factor: tuple[Fraction, ...]
    low: Fraction
    high: Fraction
    multiplicity: int

    def refined(self, ctx: Context) -> Big:
        if self.low == self.high:
            return ctx.convert(self.low) if self.low else 0
        coefficients = pack(self.factor)
        ends = to_gmpy(self.low), to_gmpy(self.high)
        return from_gmpy(
            ctx, bracketed_root(lambda at: np.polyval(coefficients, at), *ends, ctx.prec)
        )


def _fraction(rational: Big) -> Fraction:
    return Fraction(int(rational.numerator), int(rational.denominator))


@lru_cache(maxsize=8)
def isolate(coefficients: tuple[Fraction, ...], *, from_zero: bool) -> list[Root]:
    """Coefficients highest first. With `from_zero`, only the roots that are not negative."""
    variable, roots = sp.Dummy(), []
    whole = sp.Poly(
        [sp.Rational(c.numerator, c.denominator) for c in coefficients], variable, domain=sp.QQ
    )
    for factor, multiplicity in whole.sqf_list()[1]:
        intervals = factor.intervals(sqf=True, inf=0 if from_zero else None, fast=True)
        # A root that was hit exactly may be the end of a neighbour's interval.
        for low, high in intervals:
            if low == high:
                factor = factor.exquo(sp.Poly(variable - low, variable, domain=sp.QQ))
        rest = tuple(map(_fraction, factor.all_coeffs()))
        roots += [
            Root(rest, _fraction(low), _fraction(high), multiplicity) for low, high in intervals
        ]
    return roots
