"""Long arrays at high precision: gmpy2 numbers in NumPy object arrays, ten times mpmath's speed.

All of this runs inside `working`, which sets the precision. The rest of `numeric` reaches gmpy2
only through this module, and mpmath only through the context that `working` gives.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from operator import attrgetter
from typing import TypeAlias

import gmpy2
import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big, Context

BigArray: TypeAlias = NDArray[Big]
Numbers: TypeAlias = NDArray[Big]
"""Of float64 or of bulk numbers, for the algorithms that serve both."""
_GMPY_TYPES = (gmpy2.mpfr, gmpy2.mpc)
_LEAST_EXPONENT = -(2**30)
"""Below this gmpy2 underflows; mpmath has no such limit."""


def working_bits() -> int:
    return int(gmpy2.get_context().precision)


def at_bits(bits: int) -> AbstractContextManager[object]:
    """Work to fewer bits for a while."""
    context: AbstractContextManager[object] = gmpy2.context(precision=bits)
    return context


def is_bulk(value: object) -> bool:
    return isinstance(value, gmpy2.mpfr) or getattr(value, "dtype", None) == "O"


def to_bulk(value: Big) -> Big:
    if isinstance(value, _GMPY_TYPES):
        return value
    if type(value) in (int, Fraction):
        return gmpy2.mpfr(value)
    if hasattr(value, "_mpc_") or isinstance(value, complex):
        return gmpy2.mpc(to_bulk(value.real), to_bulk(value.imag))
    if not hasattr(value, "_mpf_"):
        return gmpy2.mpfr(value)
    sign, mantissa, exponent, _ = value._mpf_
    if exponent < _LEAST_EXPONENT:
        return gmpy2.mpfr(0)
    return _shifted(gmpy2.mpfr(-mantissa if sign else mantissa), exponent)


def _shifted(value: Big, exponent: int) -> Big:
    return gmpy2.mul_2exp(value, exponent) if exponent >= 0 else gmpy2.div_2exp(value, -exponent)


def from_bulk(ctx: Context, value: Big) -> Big:
    if isinstance(value, gmpy2.mpc):
        return ctx.mpc(from_bulk(ctx, value.real), from_bulk(ctx, value.imag))
    mantissa, exponent = gmpy2.mpfr(value).as_mantissa_exp()
    return ctx.mpf((mantissa, int(exponent)))


def pack(values: Iterable[Big]) -> BigArray:
    return np.array([to_bulk(value) for value in values], dtype=object)


def unpack(ctx: Context, values: Iterable[Big]) -> list[Big]:
    return [from_bulk(ctx, value) for value in values]


class _Functions:
    """Takes the place of an mpmath context in a lambdified formula, for whole arrays."""

    mpf = staticmethod(gmpy2.mpfr)

    @property
    def pi(self) -> Big:
        return gmpy2.const_pi()

    def besselj(self, order: int, value: Big) -> Big:
        return getattr(self, f"j{order}")(value)

    def __getattr__(self, name: str) -> Callable[..., Big]:
        """gmpy2's function of that name. One of a single argument also takes an array."""
        single = getattr(gmpy2, name)
        many = np.frompyfunc(single, 1, 1)

        def either(*values: Big) -> Big:
            return (
                many(*values) if values and isinstance(values[0], np.ndarray) else single(*values)
            )

        setattr(self, name, either)
        return either


BULK = _Functions()


def real_part(values: BigArray) -> BigArray:
    """NumPy's own `real` leaves an array of objects as it is."""
    return np.asarray(np.frompyfunc(attrgetter("real"), 1, 1)(values))


def imaginary_part(values: BigArray) -> BigArray:
    return np.asarray(np.frompyfunc(attrgetter("imag"), 1, 1)(values))


def identity(size: int) -> BigArray:
    return np.eye(size, dtype=int).astype(object)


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


def mirrored(half: list[Big], count: int) -> list[Big]:
    """A symmetric set from its `count // 2` members that are not negative."""
    return [*(-node for node in reversed(half)), *[0] * (count % 2), *half]
