"""Between mpmath's numbers and gmpy2's."""

from fractions import Fraction

import gmpy2

from ...core.aliases import Big, Context

_GMPY_TYPES = (gmpy2.mpfr, gmpy2.mpc)
_LEAST_EXPONENT = -(2**30)
"""Below this gmpy2 underflows; mpmath has no such limit."""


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
