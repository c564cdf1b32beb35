"""Special functions of balls. The error carried in is found by trying each argument's edges."""

from collections.abc import Callable
from functools import cache

import gmpy2
import mpmath
from gmpy2 import mpc, mpfr

from ...core.aliases import Context
from ...numeric.arithmetic.bulk import from_gmpy, to_gmpy
from .balls import Ball, NoValue, Number, Unsettled, bits, epsilon, precision

Kernel = Callable[..., Number]

_GUARD_BITS = 30
_LARGEST_ORDER = 10_000
_MODEST = 300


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
            value = getattr(ctx, name)(*(from_gmpy(ctx, part) for part in point))
        except (ValueError, ZeroDivisionError, OverflowError, mpmath.libmp.NoConvergence):
            return None
        in_range = ctx.isfinite(value) and (not value or abs(ctx.mag(value)) < 10**8)
        return to_gmpy(value) if in_range else None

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
