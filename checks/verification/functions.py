"""Every function of the vocabulary, on balls. Branches are the principal ones, as in mpmath.

For a special function, the error carried in is found by trying each argument's edges.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache, partial, reduce

import gmpy2
import mpmath
from gmpy2 import mpc, mpfr, mpq

from ...core.aliases import Context
from ...inputs.expressions.vocabulary import HYPERGEOMETRIC, POLYNOMIALS
from ..reference.mpfr import from_bulk, to_bulk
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
    precision,
    times_i,
    vanishing,
)

Kernel = Callable[..., Number]
_GUARD_BITS = 30
_LARGEST_ORDER = 10_000
_MODEST = 300
_LARGEST_EXPONENT = 7 * 10**7
_LARGEST_EXACT_FACTORIAL = 3000
_LARGEST_ARGUMENT = gmpy2.exp2(100_000)
IMAGINARY = times_i(ONE)


def carried(name: str, kernel: Kernel, *arguments: Ball, any_scale: bool = False) -> Ball:
    """`any_scale` is for functions that vary ever more slowly, where a wide ball does no harm.

    A ball across a branch cut or a pole comes out wide, since its edges differ from its middle.
    """
    rounded = [argument.rounded() for argument in arguments]
    middle = [argument.mid for argument in rounded]
    failure = Unsettled if any(argument.radius for argument in rounded) else NoValue

    def at(point: list[Number]) -> Number:
        value = kernel(*point)
        if value is None or not gmpy2.is_finite(value):
            raise failure(f"takes {name} at a pole, or where it is too large")
        return value

    value = at(middle)
    radius = abs(value) * epsilon()
    for index, argument in enumerate(rounded):
        if not argument.radius:
            continue
        step = max(argument.radius, abs(argument.mid) * epsilon())
        if step * 2**16 > (max(1, abs(argument.mid)) if any_scale else 1):
            raise Unsettled(f"loses every digit of an argument of {name}")
        moves = [step, -step] if argument.is_real else [step, -step, step * 1j, step * -1j]
        edges = [at([*middle[:index], argument.mid + move, *middle[index + 1 :]]) for move in moves]
        radius += 2 * max(abs(edge - value) for edge in edges)
        if any(type(edge) is mpc for edge in edges):
            value = mpc(value)
    return Ball(value, radius)


@cache
def context() -> Context:
    """Private, and used only under the lock that `precision` holds."""
    return mpmath.MPContext()


def from_mpmath(name: str, largest: float = 1e30) -> Kernel:
    def kernel(*point: Number) -> Number:
        if abs(point[-1]) > largest or any(abs(order) > _LARGEST_ORDER for order in point[:-1]):
            raise NoValue(f"gives {name} too large an argument")
        ctx = context()
        ctx.prec = bits() + _GUARD_BITS
        try:
            value = getattr(ctx, name)(*(from_bulk(ctx, part) for part in point))
        except (ValueError, ZeroDivisionError, OverflowError, mpmath.libmp.NoConvergence):
            return None
        in_range = ctx.isfinite(value) and (not value or abs(ctx.mag(value)) < 10**8)
        return to_bulk(value) if in_range else None

    return kernel


def real_or(quick: Kernel, within: Callable[..., bool], general: Kernel) -> Kernel:
    """MPFR where the value is real, since it is faster and rounds correctly."""

    def kernel(*point: Number) -> Number:
        is_real = all(type(part) is mpfr for part in point)
        return quick(*point) if is_real and within(*point) else general(*point)

    return kernel


def bessel_series(order: int, x: Ball, modified: bool) -> Ball | None:
    """J or I by the power series, with digits to spare for its cancellation. For a modest real
    argument this is many times faster than MPFR and mpmath; for any other the result is None."""
    n, x = abs(order), x.rounded()
    if not x.is_real or not 0 < abs(x.mid) < _MODEST or n > _MODEST:
        return None
    spread = x.radius * (n / abs(x.mid) + 1 + abs(x.mid))
    if spread > 0.25:
        return None
    with precision(bits() + _GUARD_BITS + (0 if modified else int(1.5 * abs(x.mid)))):
        first = term = total = (x.mid / 2) ** n / gmpy2.fac(n)
        square, negligible = x.mid**2 / (4 if modified else -4), min(abs(first), 1) * epsilon()
        k = 0
        while abs(term) > negligible or k < abs(x.mid):
            k += 1
            term = term * square / (k * (k + n))
            total += term
    # |J| is under both its first term and 1, and so is its slope but for the factor in `spread`.
    size = abs(total) if modified else min(abs(first), 1)
    carried_in = 2 * spread * size if modified else min(2 * spread * abs(first), x.radius)
    value = Ball(total, carried_in + size * epsilon())
    return -value if order < 0 and n % 2 and not modified else value


def polynomial(name: str, degree: int, x: Ball) -> Ball:
    """By the recurrence, which is stable. Its coefficients would cancel."""
    if abs(degree) > _LARGEST_ORDER:
        raise NoValue(f"gives {name} a degree beyond {_LARGEST_ORDER}")
    if degree < 0:
        if name == "chebyshevu":
            return Ball(gmpy2.mpq(0)) if degree == -1 else -polynomial(name, -degree - 2, x)
        return polynomial(name, -degree - (name == "legendre"), x)

    def recurrence(at: Number) -> Number:
        before, value = at if name == "chebyshevt" else 0, at**0
        for n in range(degree):
            if name == "legendre":
                before, value = value, ((2 * n + 1) * at * value - n * before) / (n + 1)
            else:
                before, value = value, 2 * at * value - before
        return value

    def kernel(at: Number) -> Number:
        with precision(bits() + 2 * _GUARD_BITS):
            return recurrence(at)

    if x.is_exact and degree * (x.mid.numerator * x.mid.denominator).bit_length() < 20_000:
        return Ball(recurrence(x.mid))
    return carried(name, kernel, x, any_scale=True).widened(epsilon())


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
