"""Dolph's weights over the edge weight, as van der Maas's sums of positive terms."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.aliases import Big, Context
from ..core.progress import tracked
from ..derivations.chebyshev import formulas
from ..derivations.formula import Formula
from .arithmetic.bulk import pack, to_gmpy, unpack
from .arithmetic.lambdified import evaluate_in_bulk, for_numpy
from .pattern.transforms import Floats

_FLOAT_BLOCK = 8192
"""Small enough to stay in the processor's cache through all the terms."""
_PRECISE_BLOCK = 256

# The ratio of terms is slope (K - root), so each sum is a polynomial in K in Newton's form.
_SLOPE, _ROOT = formulas.TERM_RATIO.linear_factors()


def float_weights(order: int, alpha: float) -> Floats:
    middle, weights = order // 2, np.empty(order + 1)
    weights[0] = 1
    sums = _Sums(for_numpy, order, alpha, np.arange(1.0, _terms_needed(order, alpha, 16)))
    for start in range(1, middle + 1, _FLOAT_BLOCK):
        stop = min(start + _FLOAT_BLOCK, middle + 1)
        weights[start:stop] = sums.at(np.arange(float(start), stop))
    weights[order - middle :] = weights[middle::-1]
    return weights


def precise_weights(ctx: Context, order: int, alpha: Big) -> list[Big]:
    middle, half = order // 2, [ctx.one]
    steps = pack(range(1, _terms_needed(order, alpha, ctx.dps)))
    sums = _Sums(lambda formula: partial(evaluate_in_bulk, formula), order, to_gmpy(alpha), steps)
    for start in tracked(range(1, middle + 1, _PRECISE_BLOCK), "summing weights"):
        half += unpack(ctx, sums.at(pack(range(start, min(start + _PRECISE_BLOCK, middle + 1)))))
    return half + half[: (order + 1) // 2][::-1]


class _Sums:
    """In float64 or in gmpy2 numbers, as `steps` (s = 1, 2, ...) and `compiled` are."""

    def __init__(
        self,
        compiled: Callable[[Formula], Callable[..., Any]],
        order: int,
        alpha: Any,
        steps: NDArray[Any],
    ) -> None:
        self._order, self._reach = order, compiled(formulas.REACH)
        # A power of two near the largest K keeps the coefficients in range, and K - root exact.
        self._unit = unit = 2.0 ** (order**2 // 4).bit_length()
        factors = np.empty(len(steps) + 1, steps.dtype)
        factors[0] = compiled(formulas.FIRST_TERM)(order, alpha)
        factors[1:] = compiled(_SLOPE)(steps, order, alpha * unit)
        self._coefficients = np.multiply.accumulate(factors)
        self._roots = compiled(_ROOT)(steps, order, alpha) / unit

    def at(self, k: NDArray[Any]) -> NDArray[Any]:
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
    """Counted at the centre, where the terms fall most slowly. The ratios only decrease."""
    middle, ratio = order // 2, for_numpy(formulas.TERM_RATIO)
    reach = for_numpy(formulas.REACH)(middle, order)
    small, below_largest = max(float(alpha), 1e-300), 0.0
    for s in range(1, middle):
        step = ratio(reach, s, order, small)
        if step < 1:
            below_largest += math.log10(step)
            if below_largest < -digits and step < 0.7:
                return s
    return middle
