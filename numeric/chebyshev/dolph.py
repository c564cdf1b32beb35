"""Dolph's array. Its weights are van der Maas's sums of positive terms, over the edge weight."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Literal, SupportsIndex, Unpack

import numpy as np
from flint import arb, fmpq

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import Numbers, around_zero, as_typed, ball, pack
from ...core.arithmetic.floats import Floats
from ...core.arithmetic.precision import at_bits, working_digits
from ...core.catalogue.chebyshev import DOLPH
from ...core.catalogue.options import Options
from ...core.catalogue.parameters import Normalize
from ...core.progress import tracked
from ...core.rationals import Scalar
from ...derivations.chebyshev import formulas
from ...derivations.chebyshev.dolph import exact_dolph
from ...derivations.formula import Formula
from ...derivations.lambdified import evaluate, for_arb, for_numpy
from ..designs import Digits, Exact, Number, RealDesign, Recipe, design_as
from ..model import EquallySpaced
from ..pattern.lobes import Shape
from ..shortcuts import BITS, Shortcut
from .equal_ripple import beam_argument, dolph_shape, narrow_lobe_digits, ripple_ratio

_FLOAT_BLOCK = 8192
"""Small enough to stay in the processor's cache through all the terms."""
_MOST_SUMMED_AT_ONCE = 160
"""Up to this many sums, one matrix of all their terms is faster than Horner's rule."""
_PRECISE_BLOCK = 256
# The ratio of terms is slope (K - root), so each sum is a polynomial in K in Newton's form.
_SLOPE, _ROOT = formulas.TERM_RATIO.linear_factors()


class Dolph(EquallySpaced):
    has_real_weights, beam, parity = True, 0, 1
    ratio = cached_property(ripple_ratio)
    x0 = cached_property(beam_argument)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + narrow_lobe_digits(values)

    @property
    def _order(self) -> int:
        return self.count - 1

    @property
    def _alpha(self) -> Big:
        return self._order and evaluate(formulas.ALPHA, self.ratio, self._order)

    @cached_property
    def weights(self) -> list[Big]:
        return precise_weights(self._order, self._alpha)

    def fast_weights(self) -> Floats | None:
        return float_weights(self._order, float(self._alpha))

    @cached_property
    def shape(self) -> Shape | None:
        return dolph_shape(self, self.x0) if self._order else None

    @cached_property
    def max_spacing(self) -> Big | None:
        if self.x0 is None:
            return None
        return evaluate(formulas.MAX_SPACING, self.x0, self.angle("scan_deg"))


def float_weights(order: int, alpha: float) -> Floats | None:
    if not alpha > 1e-290:
        return None
    middle, weights = order // 2, np.empty(order + 1)
    terms = _terms_needed(order, alpha, 16)
    weights[0] = 1
    if middle <= _MOST_SUMMED_AT_ONCE:
        k, n = np.arange(1.0, middle + 1), float(order)
        reach, count = for_numpy(formulas.REACH)(k, n), max(terms - 1, 0)
        # The root for s is the K of k = s.
        ratios = reach - reach[:count, None]
        ratios *= for_numpy(_SLOPE)(k[:count], n, alpha)[:, None]
        sums = np.add.reduce(np.multiply.accumulate(ratios), initial=1.0)
        np.multiply(sums, for_numpy(formulas.FIRST_TERM)(n, alpha), weights[1 : middle + 1])
    else:
        horner = _Sums(for_numpy, order, alpha, np.arange(1.0, terms))
        for start in range(1, middle + 1, _FLOAT_BLOCK):
            stop = min(start + _FLOAT_BLOCK, middle + 1)
            weights[start:stop] = horner.at(np.arange(float(start), stop))
    weights[order - middle :] = weights[middle::-1]
    return weights


def _plain_weights(values: Values) -> Floats | None:
    order = values["elements"] - 1
    with at_bits(BITS):
        ratio = for_arb(formulas.RATIO_FROM_DB)(arb(as_typed(values["sidelobe_db"])))
        alpha = for_arb(formulas.ALPHA)(ratio, order)
    return float_weights(order, float(alpha)) if alpha.rel_accuracy_bits() > BITS - 20 else None


def precise_weights(order: int, alpha: Big) -> list[Big]:
    middle, half, digits = order // 2, [ball(1)], working_digits() + 1
    terms = _terms_needed(order, alpha, digits)
    sums = _Sums(lambda formula: partial(evaluate, formula), order, alpha, pack(range(1, terms)))
    # What is left out falls faster than by 0.7 a term, from under 10^-digits of the sum.
    tail = 1 + around_zero(fmpq(4, 10**digits) if terms < middle else 0)
    for start in tracked(range(1, middle + 1, _PRECISE_BLOCK), "summing weights"):
        half += list(sums.at(pack(range(start, min(start + _PRECISE_BLOCK, middle + 1)))) * tail)
    return half + half[: (order + 1) // 2][::-1]


class _Sums:
    """In float64 or in balls, as `steps` (s = 1, 2, ...) and `compiled` are."""

    def __init__(
        self,
        compiled: Callable[[Formula], Callable[..., Big]],
        order: int,
        alpha: Big,
        steps: Numbers,
    ) -> None:
        self._order, self._reach = order, compiled(formulas.REACH)
        # A power of two near the largest K keeps the coefficients in range, and K - root exact.
        self._unit = unit = 2.0 ** (order**2 // 4).bit_length()
        factors = np.empty(len(steps) + 1, steps.dtype)
        factors[0] = compiled(formulas.FIRST_TERM)(order, alpha)
        factors[1:] = compiled(_SLOPE)(steps, order, alpha * unit)
        self._coefficients = np.multiply.accumulate(factors)
        self._roots = compiled(_ROOT)(steps, order, alpha) / unit

    def at(self, k: Numbers) -> Numbers:
        """By Horner's rule. The factor for s = k is exactly 0, which ends each sum in its place."""
        reach = self._reach(k, self._order)
        reach *= 1 / self._unit
        total, factor = np.empty_like(reach), np.empty_like(reach)
        total.fill(self._coefficients[-1])
        for step in range(len(self._roots) - 1, -1, -1):
            # With the dots these are 0-d arrays, which NumPy takes faster than scalars.
            np.subtract(reach, self._roots[step, ...], factor)
            total *= factor
            total += self._coefficients[step, ...]
        return np.asarray(total)


def _terms_needed(order: int, alpha: Big, digits: int) -> int:
    """The ratio of terms is at most alpha K/(s (s + 1)), and K at most order^2/4."""
    return min(order // 2, _falling_terms(int(float(alpha) * order * order / 4) + 1, digits))


@lru_cache(maxsize=1024)
def _falling_terms(top: int, digits: int) -> int:
    """Where terms in the ratio top/(s (s + 1)) have fallen by `digits`, and go on by 0.7 a step."""
    s, fallen = math.isqrt(top), 0.0
    while fallen < digits or top > 0.7 * s * (s + 1):
        s += 1
        fallen += math.log10(s * (s + 1) / top)
    return s


class DolphDesign(RealDesign[Digits, Exact]):
    """What `dolph` returns."""

    _recipe = Recipe(
        DOLPH, Dolph, exact_dolph, shortcut=Shortcut(DOLPH, _plain_weights, "sidelobe_db")
    )

    x0 = Number()
    """Argument of the Chebyshev polynomial at the beam. None for a single element."""
    max_spacing = Number()
    """Widest spacing that keeps the sidelobe level at this scan angle. None for a single
    element."""


def dolph(
    elements: SupportsIndex,
    sidelobe_db: Scalar | None = None,
    *,
    ratio: Scalar | None = None,
    first_null_deg: Scalar | None = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
    **options: Unpack[Options],
) -> DolphDesign[Digits, Exact]:
    """Design the Dolph-Chebyshev array, whose sidelobes are all equal.

    Give one of `sidelobe_db`, `ratio` and `first_null_deg`.

    Parameters
    ----------
    elements : int
        Number of elements.
    sidelobe_db : number, optional
        Level of the sidelobes below the beam, in dB. Either sign means the same.
    ratio : number, optional
        Beam over sidelobe, as a ratio of voltages.
    first_null_deg : number, optional
        Angle of the first null with the beam at broadside, in degrees.
    spacing : number
        Distance between neighbours, in wavelengths.
    scan_deg : number
        Steering angle from broadside, in degrees.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Give SymPy expressions.
    **options
        What every method takes, such as `frequency` and `element_q`: see `design`.

    Returns
    -------
    DolphDesign
        A `Design` that also has ``x0`` and ``max_spacing``.

    Notes
    -----
    For N elements d wavelengths apart and a beam R times the sidelobes, the pattern is
    proportional to::

        F(u) = T_(N-1)(x0 cos(pi d u)),    x0 = cosh(acosh(R)/(N - 1))

    where T is the Chebyshev polynomial and ``u = sin(theta) - sin(scan_deg)``.

    References
    ----------
    Dolph, through Hansen 1992, (1) to (3), and Krishnamacharyulu 1967, (9) to (11).

    Examples
    --------
    >>> dolph(6, sidelobe_db=26, normalize="edge", digits=10).weights[:3].tolist()
    [1, 1.968378683, 2.743281611]
    """
    return design_as(DolphDesign, **locals())
