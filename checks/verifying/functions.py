"""Every function of the vocabulary, on balls. Branches are the principal ones, as in mpmath."""

import math
from collections.abc import Callable
from functools import lru_cache, partial, reduce

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from ...inputs.expressions.vocabulary import HYPERGEOMETRIC, POLYNOMIALS
from .balls import (
    HALF,
    ONE,
    ZERO,
    Ball,
    NoValue,
    Number,
    Unsettled,
    bits,
    epsilon,
    exact,
    pi,
    times_i,
    vanishing,
)
from .special import bessel_series, carried, from_mpmath, polynomial, real_or

_LARGEST_EXPONENT = 7 * 10**7
_LARGEST_EXACT_FACTORIAL = 3000
_LARGEST_ARGUMENT = gmpy2.exp2(100_000)
IMAGINARY = times_i(ONE)


def _is_zero(x: Ball) -> bool:
    return bool(x.mid == 0) and not x.radius


def exp(x: Ball) -> Ball:
    if _is_zero(x):
        return ONE
    x = x.rounded()
    if x.mid.real + x.radius < -_LARGEST_EXPONENT:
        return vanishing(x.is_real)
    if x.mid.real - x.radius > _LARGEST_EXPONENT:
        raise NoValue("is too large to compute")
    if x.radius > 0.25:
        raise Unsettled("loses every digit of an exponent")
    value = gmpy2.exp(x.mid)
    return Ball(value, abs(value) * (2 * x.radius + epsilon()))


def _wave(name: str, at_zero: Ball, x: Ball) -> Ball:
    if _is_zero(x):
        return at_zero
    x = x.rounded()
    if abs(x.mid) > _LARGEST_ARGUMENT or abs(x.mid.imag) > _LARGEST_EXPONENT:
        raise NoValue(f"gives {name} too large an argument")
    if not x.is_real:
        return carried(name, getattr(gmpy2, name), x)
    value = getattr(gmpy2, name)(x.mid)
    return Ball(value, x.radius + abs(value) * epsilon())


sin, cos = partial(_wave, "sin", ZERO), partial(_wave, "cos", ONE)


def _plain(
    name: str,
    within: Callable[..., bool] = lambda _: True,
    known: tuple[int, int] | None = (0, 0),
    any_scale: bool = False,
    largest: float = math.inf,
) -> Callable[[Ball], Ball]:
    """`known` is an argument whose value is exact, and that value."""
    general = from_mpmath(name, largest)
    kernel = real_or(getattr(gmpy2, name), within, general) if hasattr(gmpy2, name) else general

    def function(x: Ball) -> Ball:
        if known and not x.radius and x.mid == known[0]:
            return exact(known[1])
        value = carried(name, kernel, x, any_scale=any_scale)
        underflowed = not value.size and name in ("erfc", "gamma")
        return vanishing(value.is_real) if underflowed else value

    return function


log = _plain("log", lambda x: x > 0, (1, 0), any_scale=True)
sinh, cosh = _plain("sinh", largest=1e7), _plain("cosh", known=(0, 1), largest=1e7)
tanh = _plain("tanh", any_scale=True, largest=1e7)
_sqrt = _plain("sqrt", lambda x: x >= 0, any_scale=True)
_acos = _plain("acos", lambda x: abs(x) <= 1, (1, 0))
_gamma = _plain("gamma", lambda x: abs(x) < 1e6, known=None, largest=1e6)


def power(base: Ball, exponent: Ball) -> Ball:
    """0^0 is 1, as every power series takes it."""
    whole = exponent.whole if abs(exponent.mid) < 2**64 else None
    if whole is not None:
        return base**whole
    if base.may_be_zero:
        lowest = exponent.mid.real - exponent.radius
        if lowest <= 0 or base.size > 1 or not exponent.is_real:
            raise (Unsettled if base.radius else NoValue)("raises 0 to a power not above 0")
        return Ball(mpc(0), 2 * base.size ** mpfr(lowest)) if base.radius else ZERO
    if exponent.is_exact and base.is_exact and base.mid > 0 and exponent.mid.denominator < 100:
        degree = exponent.mid.denominator
        (top, whole_top), (bottom, whole_bottom) = (
            gmpy2.iroot(part, degree) for part in base.mid.as_integer_ratio()
        )
        if whole_top and whole_bottom:
            return exact(top, bottom) ** int(exponent.mid.numerator)
    if exponent.is_exact and exponent.mid.denominator == 2:
        is_negative = base.is_real and base.mid < 0
        root = times_i(power(-base, HALF)) if is_negative else _sqrt(base)
        return root ** int(exponent.mid.numerator)
    return exp(exponent * log(base))


def _logarithm(base: int, x: Ball) -> Ball:
    """Exact at a power of the base, where ceil(log2(N)) jumps."""
    if x.is_exact and x.mid > 0:
        (top, up), (bottom, down) = (gmpy2.remove(p, base) for p in x.mid.as_integer_ratio())
        if top == bottom == 1:
            return exact(up - down)
    return log(x) / log(exact(base))


def _root(x: Ball, degree: Ball) -> Ball:
    """An odd root of a negative number is the real one."""
    if (degree.whole or 0) % 2 and x.is_real and x.mid + x.radius < 0:
        return -power(-x, degree.inverse())
    return power(x, degree.inverse())


def _sinc(x: Ball) -> Ball:
    if x.may_be_zero and x.size < 1:
        return Ball(1 + 0 * x.mid, x.size**2) if x.radius else ONE
    return sin(x) / x


def gamma(x: Ball) -> Ball:
    if x.is_exact and x.mid.denominator == 1 and 0 < x.mid <= _LARGEST_EXACT_FACTORIAL:
        return exact(gmpy2.fac(int(x.mid) - 1))
    return _gamma(x)


def _double_factorial(x: Ball) -> Ball:
    whole = x.whole
    if whole is None or not -1 <= whole <= 10**5:
        raise NoValue("takes !! of what is not a whole number from -1 to 100000")
    return exact(gmpy2.double_fac(max(whole, 0)))


def _binomial(top: Ball, bottom: Ball) -> Ball:
    n, k = top.whole, bottom.whole
    if k is not None and k < 0 and (n is None or n >= 0):
        return ZERO
    if n is not None and k is not None and k >= 0 and (0 <= n < k or min(k, abs(n - k)) < 10**4):
        return exact(gmpy2.comb(n, k) if n >= 0 else (-1) ** k * gmpy2.comb(k - n - 1, k))
    if k is not None and 0 <= k <= 200:
        return reduce(lambda c, i: c * (top - exact(i)) / exact(i + 1), range(k), ONE)
    rest = top - bottom
    if (rest.whole or 0) < 0 and (n is None or n >= 0):
        return ZERO
    return gamma(top + ONE) / (gamma(bottom + ONE) * gamma(rest + ONE))


def floor(x: Ball) -> Ball:
    x = x.as_real()
    if abs(x.mid) > _LARGEST_ARGUMENT:
        raise NoValue("is too large to compute")
    middle, radius = mpq(x.mid), mpq(x.radius)
    if math.floor(middle - radius) != math.floor(middle + radius):
        raise Unsettled("is too close to a jump to tell the side")
    return exact(math.floor(middle))


def _absolute(x: Ball) -> Ball:
    size = abs(x.mid)
    return Ball(size) if x.is_exact else Ball(size, x.radius + size * epsilon())


def _extreme(pick: Callable[..., Ball], *values: Ball) -> Ball:
    reals = [value.as_real() for value in values]
    best = pick(reals, key=lambda value: value.mid)
    close = [v.radius for v in reals if v.radius and (v - best).may_be_zero]
    return best.widened(max(close)) if close else best


def _argument(z: Ball) -> Ball:
    return _imaginary_part(log(z))


def _imaginary_part(z: Ball) -> Ball:
    return ZERO if z.is_real else Ball(z.mid.imag, z.radius)


def _atan2(y: Ball, x: Ball) -> Ball:
    return _argument(x.as_real() + IMAGINARY * y.as_real())


def _polynomial(name: str, degree: Ball, x: Ball) -> Ball:
    if degree.whole is not None:
        return polynomial(name, degree.whole, x)
    if name == "legendre":
        return carried(name, from_mpmath(name), degree, x)
    angle = _acos(x)
    return cos(degree * angle) if name == "chebyshevt" else sin((degree + ONE) * angle) / sin(angle)


def _bessel(name: str, order: Ball, x: Ball) -> Ball:
    if _is_zero(x) and name in ("besselj", "besseli") and order.whole is not None:
        return ZERO if order.whole else ONE
    if name in ("besselj", "besseli") and order.whole is not None:
        quick = bessel_series(order.whole, x, modified=name == "besseli")
        if quick is not None:
            return quick
    if name == "besselk" and x.mid.real - x.radius > 6 * 10**7 and abs(order.mid) < 10**4:
        return Ball(0 * x.rounded().mid, gmpy2.exp2(-(8 * 10**7)))
    return carried(name, from_mpmath(name, math.inf), order, x)


def _bessel_zero(order: Ball, index: Ball) -> Ball:
    count = index.whole
    if count is None or not 0 < count <= 10**4 or not order.is_real or not 0 <= order.mid <= 200:
        raise NoValue("needs besseljzero of an order from 0 to 200 and an index from 1 to 10000")
    return carried("besseljzero", lambda value: _zero_of_j(value, count, bits()), order)


@lru_cache(maxsize=1024)
def _zero_of_j(order: Number, count: int, _bits: int) -> Number:
    return from_mpmath("besseljzero")(order, mpfr(count))


FUNCTIONS: dict[str, Callable[..., Ball]] = {
    "neg": Ball.__neg__,
    "over": Ball.inverse,
    "pow": power,
    "sqrt": lambda x: power(x, HALF),
    "cbrt": lambda x: _root(x, exact(3)),
    "root": _root,
    "exp": exp,
    "log": log,
    "ln": log,
    "log10": partial(_logarithm, 10),
    "log2": partial(_logarithm, 2),
    "sin": sin,
    "cos": cos,
    "tan": lambda x: sin(x) / cos(x),
    "cot": lambda x: cos(x) / sin(x),
    "sec": lambda x: cos(x).inverse(),
    "csc": lambda x: sin(x).inverse(),
    "sinc": _sinc,
    "sinh": sinh,
    "cosh": cosh,
    "tanh": tanh,
    "coth": lambda x: tanh(x).inverse(),
    "sech": lambda x: cosh(x).inverse(),
    "csch": lambda x: sinh(x).inverse(),
    "asin": _plain("asin", lambda x: abs(x) <= 1),
    "acos": _acos,
    "atan": _plain("atan", any_scale=True),
    "asinh": _plain("asinh", any_scale=True),
    "acosh": _plain("acosh", lambda x: x >= 1, (1, 0), any_scale=True),
    "atanh": _plain("atanh", lambda x: abs(x) < 1),
    "atan2": _atan2,
    "abs": _absolute,
    "sign": lambda x: exact(x.sign()) if x.is_real else x / _absolute(x),
    "heaviside": lambda x: exact(x.sign() + 1, 2),
    "kronecker": lambda first, second: ZERO if (first - second).sign() else ONE,
    "floor": floor,
    "ceil": lambda x: -floor(-x),
    "mod": lambda x, period: x - period * floor(x / period),
    "min": partial(_extreme, min),
    "max": partial(_extreme, max),
    "re": lambda z: z if z.is_real else Ball(z.mid.real, z.radius),
    "im": _imaginary_part,
    "conj": lambda z: z if z.is_real else Ball(z.mid.conjugate(), z.radius + z.size * epsilon()),
    "arg": lambda z: (
        _argument(z) if not z.is_real or not z.sign() else pi() * exact(int(z.mid < 0))
    ),
    "gamma": gamma,
    "factorial": lambda x: gamma(x + ONE),
    "factorial2": _double_factorial,
    "binomial": _binomial,
    "beta": lambda a, b: gamma(a) * gamma(b) / gamma(a + b),
    "loggamma": _plain("loggamma", known=(1, 0), any_scale=True),
    "digamma": _plain("digamma", known=None),
    "zeta": _plain("zeta", lambda x: abs(x) < 1e4, None, largest=1e4),
    "erf": _plain("erf", any_scale=True),
    "erfc": _plain("erfc", known=(0, 1), any_scale=True),
    "Si": _plain("si"),
    "Shi": _plain("shi", largest=1e7),
    "Ci": _plain("ci", known=None),
    "Ei": _plain("ei", known=None),
    "ellipk": _plain("ellipk", known=None),
    "ellipe": _plain("ellipe", known=(1, 1)),
    **{name: partial(_polynomial, name) for name in POLYNOMIALS},
    **{
        name: partial(_bessel, name)
        for name in ("besselj", "bessely", "besseli", "besselk", "struveh", "struvel")
    },
    "besseljzero": _bessel_zero,
    **{name: partial(carried, name, from_mpmath(name, 1e7)) for name in HYPERGEOMETRIC},
}
