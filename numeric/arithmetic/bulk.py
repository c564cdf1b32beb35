"""Long arrays at high precision: gmpy2 numbers in NumPy object arrays, ten times mpmath's speed.

All of this runs inside `working`, which sets gmpy2's precision.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import gmpy2
import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big, Context

BigArray: TypeAlias = NDArray[Any]
_GMPY_TYPES = (gmpy2.mpfr, gmpy2.mpc)
_LEAST_EXPONENT = -(2**30)
"""Below this gmpy2 underflows; mpmath has no such limit."""


def to_gmpy(value: Big) -> Big:
    if isinstance(value, _GMPY_TYPES):
        return value
    if type(value) in (int, Fraction):
        return gmpy2.mpfr(value)
    if hasattr(value, "_mpc_") or isinstance(value, complex):
        return gmpy2.mpc(to_gmpy(value.real), to_gmpy(value.imag))
    if not hasattr(value, "_mpf_"):
        return gmpy2.mpfr(value)
    sign, mantissa, exponent, _ = value._mpf_
    if exponent < _LEAST_EXPONENT:
        return gmpy2.mpfr(0)
    return _shifted(gmpy2.mpfr(-mantissa if sign else mantissa), exponent)


def _shifted(value: Big, exponent: int) -> Big:
    return gmpy2.mul_2exp(value, exponent) if exponent >= 0 else gmpy2.div_2exp(value, -exponent)


def from_gmpy(ctx: Context, value: Big) -> Big:
    if isinstance(value, gmpy2.mpc):
        return ctx.mpc(from_gmpy(ctx, value.real), from_gmpy(ctx, value.imag))
    mantissa, exponent = gmpy2.mpfr(value).as_mantissa_exp()
    return ctx.mpf((mantissa, int(exponent)))


def pack(values: Iterable[Big]) -> BigArray:
    return np.array([to_gmpy(value) for value in values], dtype=object)


def unpack(ctx: Context, values: Iterable[Big]) -> list[Big]:
    return [from_gmpy(ctx, value) for value in values]


class _Functions:
    """Takes the place of an mpmath context in a lambdified formula, for whole arrays."""

    mpf = staticmethod(gmpy2.mpfr)

    @property
    def pi(self) -> Big:
        return gmpy2.const_pi()

    def besselj(self, order: int, value: Any) -> Any:
        return getattr(self, f"j{order}")(value)

    def __getattr__(self, name: str) -> Callable[[Any], Any]:
        single = getattr(gmpy2, name)
        many = np.frompyfunc(single, 1, 1)

        def either(value: Any) -> Any:
            return many(value) if isinstance(value, np.ndarray) else single(value)

        setattr(self, name, either)
        return either


FUNCTIONS = _Functions()


def autocorrelation(values: Sequence[Big] | BigArray) -> BigArray:
    """The sums of v[i + lag] conj(v[i]) for lag = 0, 1, ..., to the precision of the largest."""
    shift = gmpy2.get_context().precision - gmpy2.get_exp(max(map(abs, values)))
    real, imaginary = (
        [gmpy2.mpz(_shifted(getattr(value, part), shift)) for value in values]
        for part in ("real", "imag")
    )
    sums = _correlate(real, real)
    if any(imaginary):
        crossed = _correlate(imaginary, real) - _correlate(real, imaginary)
        sums = sums + _correlate(imaginary, imaginary) + crossed * gmpy2.mpc(0, 1)
    scaled: BigArray = sums * _shifted(gmpy2.mpfr(1), -2 * shift)
    return scaled


def _correlate(first: list[Big], second: list[Big]) -> BigArray:
    """Exactly, as one product of two long integers (Kronecker's substitution)."""
    count = len(first)
    width = 2 * max(abs(value) for value in first + second).bit_length() + count.bit_length() + 2

    def joined(values: list[Big]) -> Big:
        positive, negative = ([max(sign * value, 0) for value in values] for sign in (1, -1))
        return gmpy2.pack(positive, width) - gmpy2.pack(negative, width)

    bias = gmpy2.mpz(1) << (width - 1)
    product = joined(first) * joined(second[::-1]) + gmpy2.pack([bias] * (2 * count - 1), width)
    return np.array([field - bias for field in gmpy2.unpack(product, width)[count - 1 :]], object)
