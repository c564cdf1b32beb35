"""Chebyshev series on -1..1 at the working precision. Each size is a power of 2."""

from collections.abc import Callable
from functools import lru_cache, wraps

import numpy as np
from numpy.polynomial import chebyshev

from ...core.aliases import Big
from ..arithmetic.bulk import BULK, BigArray, pack, real_part, to_bulk, working_bits


def _kept(compute: Callable[[int], BigArray]) -> Callable[[int], BigArray]:
    cached = lru_cache(maxsize=64)(lambda size, _bits: compute(size))
    return wraps(compute)(lambda size: cached(size, working_bits()))


@_kept
def _turns(size: int) -> BigArray:
    """exp(j pi k/(2 size)) for k below 2 size."""
    angle = BULK.pi / (2 * size)
    return np.array([BULK.rect(to_bulk(1), angle * k) for k in range(2 * size)], object)


@_kept
def nodes(size: int) -> BigArray:
    """The zeros of T_size, from right to left."""
    return np.asarray(real_part(_turns(size)[1::2]))


def _transform(values: BigArray, size: int) -> BigArray:
    """The sums of values[j] exp(j pi j k/size) for k below size, by a radix-2 FFT."""
    table = np.append(values, np.zeros(2 * size - len(values), object)).reshape(1, -1)
    while len(table) <= size:
        even, odd = np.hsplit(table, 2)
        odd = odd * _turns(size)[:: 2 * size // len(table), None]
        table = np.vstack([even + odd, even - odd])
    return table[:size, 0]


def coefficients_of(values: BigArray) -> BigArray:
    """From the values at `nodes`."""
    size = len(values)
    found: BigArray = real_part(_transform(values, size) * _turns(size)[:size]) * 2 / size
    found[0] /= 2
    return found


def values_of(coefficients: BigArray, size: int) -> BigArray:
    """At `nodes`. There may be up to `size` coefficients."""
    return np.asarray(real_part(_transform(coefficients * _turns(size)[: len(coefficients)], size)))


@_kept
def weights(size: int) -> BigArray:
    """For the integral over -1..1 from the values at `nodes` (Fejer's rule)."""
    integrals = pack([0 if k % 2 else to_bulk(4 if k else 2) / (1 - k * k) for k in range(size)])
    return values_of(integrals, size) / size


def integrated(coefficients: BigArray) -> BigArray:
    """From -1."""
    return np.asarray(chebyshev.chebint(coefficients, lbnd=-1))


def value_at(coefficients: BigArray, at: Big) -> Big:
    return chebyshev.chebval(at, coefficients)
