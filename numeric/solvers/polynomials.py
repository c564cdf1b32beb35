"""The roots of a polynomial: the real ones counted exactly, or all of them by Aberth's method."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from ...core.aliases import Big, Context
from ...core.errors import UndecidedError
from ...core.progress import tracked
from ...derivations.shaping import formulas
from ..arithmetic.bulk import BULK, BigArray, from_bulk, pack, to_bulk, working_bits
from ..arithmetic.lambdified import evaluate_in_bulk
from .newton import final_correction
from .roots import bracketed_root

_MOST_ROUNDS = 2000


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
        ends = to_bulk(self.low), to_bulk(self.high)
        return from_bulk(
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


def first_guess(coefficients: BigArray) -> BigArray:
    degree = len(coefficients) - 1
    radius = abs(coefficients[0] / coefficients[-1]) ** (to_bulk(1) / degree)
    balanced = coefficients * np.array([radius**power for power in range(degree + 1)])
    floats = (balanced / np.abs(balanced).max()).astype(complex)
    floats[np.abs(floats) < 1e-150] = 0
    found = np.roots((floats if floats.imag.any() else floats.real)[::-1])
    found = np.r_[found, np.ones(degree - len(found))]
    # Off the real axis, which the iteration could not leave, and apart from one another.
    nudges = np.exp(1j * (1 + np.arange(degree))) * 1e-13 * (np.abs(found) + 1e-100)
    return np.asarray(pack((found + nudges).tolist()) * radius)


def _repulsion(zeros: BigArray, moving: BigArray) -> BigArray:
    """The sum of 1/(own - other). float64 will do unless zeros are close: it only steers."""
    floats = zeros.astype(complex)
    with np.errstate(all="ignore"):
        pushes = 1 / (floats[moving, None] - floats)
        pushes[np.arange(len(moving)), moving] = 0
        clear = np.abs(pushes).max(axis=1) * np.abs(floats[moving]) < 1e6
    sums = pack(np.where(clear, pushes.sum(axis=1), 0).tolist())
    for row in np.flatnonzero(~clear):
        gaps = zeros[moving[row]] - zeros
        sums[row] = (1 / gaps[gaps != 0]).sum()
    return sums


def aberth(coefficients: BigArray, zeros: BigArray) -> BigArray:
    """Newton's method on all zeros at once, each repelled by the rest so that no two meet."""
    bits, degree = working_bits(), len(zeros)
    sizes = BULK.log2(np.abs(coefficients)).astype(float)
    moving = np.arange(degree)
    for _ in tracked(range(_MOST_ROUNDS), "finding the zeros"):
        at = zeros[moving]
        value, derivative = 0 * at + coefficients[-1], 0 * at
        for coefficient in coefficients[-2::-1]:
            value, derivative = value * at + coefficient, derivative * at + value
        radii = BULK.log2(np.abs(at)).astype(float)
        noise = (sizes + np.outer(radii, np.arange(degree + 1))).max(axis=1) - bits
        live = BULK.log2(np.abs(value)).astype(float) > noise + math.log2(8 * degree)
        moving, ratio = moving[live], value[live] / derivative[live]
        if moving.size:
            others = _repulsion(zeros, moving)
            step = evaluate_in_bulk(formulas.ROOT_STEP, ratio, others)
            zeros[moving] += step
            closeness = np.abs(others) + degree / np.abs(zeros[moving])
            moving = moving[np.abs(step) * closeness > final_correction()]
        if not moving.size:
            return zeros
    raise UndecidedError(f"cannot find the zeros: {_MOST_ROUNDS} rounds do not settle them")
