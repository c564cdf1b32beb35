"""Where each function is holomorphic, and its Taylor coefficients about every point of a ball."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import pairwise

import flint
from flint import acb, acb_poly, acb_series, arb, fmpq, fmpq_poly

from ...core.aliases import Big
from ...core.arithmetic.balls import J, around_zero, ball, log2_of, power_of_two, upper, widened
from ...core.arithmetic.functions import besselj
from ...core.arithmetic.precision import at_bits, working_bits
from ...inputs.expressions.vocabulary import BESSEL, CIRCULAR, HYPERBOLIC, POLYNOMIALS, SPHERICAL
from ...numeric.functions.elementary import is_off_cut, power
from ...numeric.functions.table import FUNCTIONS
from ...numeric.functions.values import (
    HALF,
    ONE,
    Unsettled,
    Value,
    centre,
    has_radius,
    is_exact,
    is_real,
    narrowed,
    radius,
    whole,
)

NOT_HOLOMORPHIC = "is not known to be holomorphic"
_FEW_BITS = 50
_WIDE = power_of_two(-20)
_HIGHEST_EXPANDED = 500
_EXACT_POLYNOMIALS = {
    *POLYNOMIALS,
    "gegenbauer",
    "jacobi",
    "assoc_laguerre",
    "hermite",
    "bernoulli",
}

IS_CLEAR: dict[str, Callable[[Value], bool]] = {
    **dict.fromkeys(
        [
            *(*CIRCULAR, *HYPERBOLIC, "exp", "sinc", "erf", "erfc", "Si", "Shi"),
            *("gamma", "factorial", "digamma", "zeta"),
            *("binomial", "beta", "pochhammer", "rgamma", "polygamma", "bernoulli", "hermite"),
            *("angerj", "webere", "erfi", "fresnels", "fresnelc", "airyai", "airybi"),
            *("assoc_laguerre", *(f"hyp{p}f{q}" for q in range(4) for p in range(q + 1))),
        ],
        lambda _: True,  # A ball that holds a pole has no finite value.
    ),
    **dict.fromkeys(
        [
            *("sqrt", "cbrt", "log", "ln", "log10", "log2", "loggamma", "Ci", "Ei"),
            *(*BESSEL, *SPHERICAL, "struveh", "struvel", "Chi", "hyperu", "hurwitz"),
            *("expint", "lowergamma", "uppergamma"),
        ],
        is_off_cut,
    ),
    **dict.fromkeys(
        ["asin", "acos", "atanh", "assoc_legendre", "assoc_legendreq"],
        lambda z: is_off_cut(1 - z) and is_off_cut(1 + z),
    ),
    **dict.fromkeys(["atan", "asinh"], lambda z: is_off_cut(1 - J * z) and is_off_cut(1 + J * z)),
    **dict.fromkeys(
        ["ellipk", "ellipe", "polylog", *(f"hyp{q + 1}f{q}" for q in range(4))],
        lambda z: is_off_cut(1 - z),
    ),
    **dict.fromkeys([*POLYNOMIALS, "gegenbauer", "jacobi"], lambda z: is_off_cut(1 + z)),
    "lambertw": lambda z: is_off_cut(z + 1 / arb.const_e()),
    "acosh": lambda z: is_off_cut(z - 1),
}
"""Whether a box of the last argument is clear of the cuts. A function left out is never trusted.
Each is also meromorphic in its other arguments, wherever the last is clear."""
_ENTIRE_AT_WHOLE_ORDERS = {*POLYNOMIALS, *SPHERICAL, "besselj", "besseli", "gegenbauer", "jacobi"}
_ENTIRE_AT_WHOLE_ORDERS -= {"spherical_kn"}


def holomorphic(head: str, *values: Value) -> Value:
    """Its values on boxes of the arguments, if it is holomorphic in each that has a radius."""
    if head == "pow":
        is_clear = whole(values[1]) is not None or is_off_cut(values[0])
    elif head == "root":
        is_clear = is_off_cut(values[0])
    elif head in IS_CLEAR:
        is_entire = head in _ENTIRE_AT_WHOLE_ORDERS and whole(values[0]) is not None
        is_clear = is_entire or IS_CLEAR[head](values[-1])
    else:
        is_clear = head in ("add", "mul", "neg", "over")
    if not is_clear:
        raise Unsettled(NOT_HOLOMORPHIC)
    return enclosed(head, *values)


def enclosed(head: str, *values: Value) -> Value:
    """As `FUNCTIONS` gives it, but narrower where Arb's series magnify a wide ball."""
    if (
        head == "besselj"
        and whole(values[0]) is not None
        and is_real(x := values[1])
        and abs(values[0]) < 100
        and has_radius(x)
        and x.rad() < _WIDE
    ):
        return besselj(values[0], x)
    if head in BESSEL and has_radius(values[1]) and radius(values[0]) < _WIDE:
        with suppress(Unsettled):
            return _wide_bessel(head, *values)
    if head in BESSEL and radius(values[0]) > _WIDE:
        with suppress(Unsettled):
            return _of_wide_order(head, *values)
    if head in SPHERICAL and radius(values[1]) > _WIDE and ball(values[1]).real > 1:
        order, z = values
        return enclosed(SPHERICAL[head], order + HALF, z) * (arb.pi() / 2 / z).sqrt()
    if _is_expanded(head, values) and radius(values[-1]) > _WIDE:
        found = _of_polynomial(head, values, 1)[0]
        return found.real if all(map(is_real, values)) else found
    return FUNCTIONS[head](*values)


def _wide_bessel(head: str, order: Value, z: Value) -> Value:
    is_entire = head in _ENTIRE_AT_WHOLE_ORDERS and whole(order) is not None
    nearest, size = z.abs_lower(), z.rad()
    bound = _size_of_bessel(head, order, z) if size > _WIDE else None
    if bound is not None and (size > 1 or (size > 0.25 and not nearest > 1)):
        return bound
    if not (nearest > 1 and (is_entire or is_off_cut(z))):
        raise Unsettled(NOT_HOLOMORPHIC)
    # By Bessel's equation and Gronwall's inequality, (w, w'/scale) grows no faster than `rate`.
    middle, scale = narrowed(z.mid()), (1 + (upper(order) / nearest) ** 2).sqrt()
    with at_bits(
        min(working_bits(), max(0, z.rel_accuracy_bits()) + _FEW_BITS) if size < 1 else _FEW_BITS
    ):
        value = FUNCTIONS[head](order, middle)
    with at_bits(_FEW_BITS):
        above = FUNCTIONS[head](order + 1, middle)
    slope = order / middle * value + (above if head == "besseli" else -above)
    rate = scale + 1 / nearest
    change = max(upper(value), upper(slope / scale)) * (rate * size).expm1()
    found = widened(ball(value) if is_real(z) else acb(value), change)
    return bound if bound is not None and bound.rad() < found.rad() else found


def _size_of_bessel(head: str, order: Value, z: Value) -> Value:
    """A ball about 0, from Bessel's and Schläfli's integrals. None if they give none."""
    if head == "besselk" and not is_real(z) and z.real > 0:
        with at_bits(_FEW_BITS):
            return widened(acb(0), FUNCTIONS[head](upper(ball(order).real), z.real.lower()))
    if head in ("bessely", "besselk") or (head == "besseli" and is_real(z)):
        return None
    size = upper(z.imag if head == "besselj" else z.real).exp()
    if whole(order) is None and not (is_real(order) and order >= 0 and z.real > 0):
        return None
    if is_real(z):
        return around_zero(size)
    return widened(acb(0), size if whole(order) is not None else size + 1 / z.real)


def _of_wide_order(head: str, order: Value, z: Value) -> Value:
    """Arb has no value for Y or K if the order may be whole. Their integrals give a bound."""
    if head in ("besselj", "besseli") or not ball(z).real > 0:
        return FUNCTIONS[head](order, z)
    largest, x = upper(ball(order).real) + 1, ball(z).real.lower()
    bound = FUNCTIONS["besselk"](largest, x)
    if head == "bessely":
        turn = arb.pi() * upper(ball(order).imag)
        bound = (turn + upper(ball(z).imag)).exp() + 4 * turn.cosh() * x.exp() * bound
    return around_zero(bound) if is_real(order) and is_real(z) else widened(acb(0), bound)


@contextmanager
def series_of(count: int) -> Iterator[None]:
    """Arb's series are cut at a length that belongs to the whole process."""
    before, flint.ctx.cap = flint.ctx.cap, count
    try:
        yield
    finally:
        flint.ctx.cap = before


def listed(series: Big, count: int) -> list[Value]:
    found: list[Value] = series.coeffs()[:count]
    return found + [acb(0)] * (count - len(found))


def _from_slope(slope: Callable[[Big], Big]) -> Callable[[Big], Big]:
    return lambda z: slope(z).integral()


_SERIES: dict[str, Callable[[Big], Big]] = {
    **{name: getattr(acb_series, name) for name in ("exp", "sin", "cos", "atan", "erf", "erfc")},
    **{name: getattr(acb_series, name.lower()) for name in ("Si", "Shi", "Ci", "Ei", "tan")},
    **dict.fromkeys(["log", "ln"], acb_series.log),
    "gamma": acb_series.gamma,
    "loggamma": acb_series.lgamma,
    "digamma": lambda z: z.lgamma().derivative(),
    "rgamma": acb_series.rgamma,
    "zeta": acb_series.zeta,
    "over": acb_series.inv,
    "sinh": lambda z: (J * z).sin() * -J,
    "cosh": lambda z: (J * z).cos(),
    "tanh": lambda z: (J * z).tan() * -J,
    "asin": _from_slope(lambda z: (1 - z * z).rsqrt()),
    "acos": _from_slope(lambda z: -(1 - z * z).rsqrt()),
    "asinh": _from_slope(lambda z: (1 + z * z).rsqrt()),
    "acosh": _from_slope(lambda z: (z - 1).rsqrt() * (z + 1).rsqrt()),
    "atanh": _from_slope(lambda z: (1 - z * z).inv()),
    "sinc": lambda z: (
        acb_series.hypgeom([], [1.5], -z * z / 4) if abs(z[0].mid()) < 3 else z.sin() / z
    ),
}
"""Right in all but the first coefficient."""


def coefficients(head: str, values: Sequence[Value], slot: int, count: int) -> list[Value]:
    """In the argument `slot`. Each holds the coefficient about every point of that ball."""
    value, is_last = holomorphic(head, *values), slot == len(values) - 1
    found: list[Value] = []
    if head == "pow" and slot == 0:
        found = _of_power(values[0], values[1], count)
    elif head in BESSEL and is_last:
        found = _of_bessel(head, values[0], values[1], count)
    elif is_last and _is_expanded(head, values):
        found = _of_polynomial(head, values, count)
    elif head in _SERIES:
        with series_of(count + 1), suppress(ValueError, ZeroDivisionError):
            found = listed(_SERIES[head](acb_series([ball(values[0]), 1], prec=count + 1)), count)
    if not found or not all(ball(c).is_finite() for c in found):
        found = _by_cauchy(head, values, slot, count)
    if all(map(is_real, (value, *values))):
        found = [ball(c).real for c in found]
    return [value, *found[1:]]


def _of_power(base: Value, exponent: Value, count: int) -> list[Value]:
    found, binomial = [], ONE
    for k in range(count):
        found.append(binomial if binomial == 0 else binomial * power(base, narrowed(exponent - k)))
        binomial = binomial * (exponent - k) / (k + 1)
    return found


def _of_bessel(head: str, order: Value, z: Value, count: int) -> list[Value]:
    """Each derivative is half a sum or difference of the neighbouring orders."""
    lower, higher = {"besseli": (1, 1), "besselk": (-1, -1)}.get(head, (1, -1))
    row, found = [enclosed(head, order + k, z) for k in range(1 - count, count)], []
    for k in range(1, count + 1):
        found.append(row[len(row) // 2])
        row = [(lower * a + higher * b) / (2 * k) for a, b in zip(row, row[2:], strict=False)]
    return found


def _is_expanded(head: str, values: Sequence[Value]) -> bool:
    degree = whole(values[0]) if head in _EXACT_POLYNOMIALS else None
    return (
        degree is not None and 0 <= degree <= _HIGHEST_EXPANDED and all(map(is_exact, values[:-1]))
    )


@lru_cache(maxsize=256)
def _interpolated(head: str, *orders: Value) -> Big:
    """From its exact values at whole numbers."""
    rises = [FUNCTIONS[head](*orders, fmpq(k)) for k in range(int(orders[0]) + 1)]
    if not all(map(is_exact, rises)):
        raise Unsettled(NOT_HOLOMORPHIC)
    total, basis = fmpq_poly(), fmpq_poly([1])
    for k in range(len(rises)):
        total, basis = total + basis * rises[0], basis * fmpq_poly([-k, 1]) / (k + 1)
        rises = [after - before for before, after in pairwise(rises)]
    return total


def _of_polynomial(head: str, values: Sequence[Value], count: int) -> list[Value]:
    """It is moved to the centre first, where the radius meets no cancellation."""
    degree, z, exact = int(values[0]), acb(ball(values[-1])), _interpolated(head, *values[:-1])
    with at_bits(working_bits() + 3 * degree):
        moved, found = acb_poly(exact)(acb_poly([z.mid(), 1])), []
        for k in range(count):
            found.append(moved(z - z.mid()) / math.factorial(k))
            moved = moved.derivative()
        return found


def _by_cauchy(head: str, values: Sequence[Value], slot: int, count: int) -> list[Value]:
    """From values on a small circle about the centre, with Cauchy's bound on a larger one for what
    they miss and for the radii."""
    middles = [narrowed(centre(value)) if has_radius(value) else value for value in values]
    width = sum(map(radius, values))
    for halvings in (1, 3, 6, 10, 16, 24):
        outer = power_of_two(-halvings)
        with suppress(Unsettled), at_bits(2 * _FEW_BITS):
            discs = (
                widened(acb(value), outer) if k == slot or has_radius(value) else value
                for k, value in enumerate(values)
            )
            size = upper(holomorphic(head, *discs))
            break
    else:
        raise Unsettled(NOT_HOLOMORPHIC)
    bits, points = int(min(working_bits(), max(0, -log2_of(width)) + 20)), count + 1
    share = power_of_two(-math.ceil(bits / points))
    before, after = middles[:slot], middles[slot + 1 :]
    with at_bits(2 * bits + 2 * count + _FEW_BITS):
        circle = (
            middles[slot] + outer * share * acb(fmpq(2 * k, points)).exp_pi_i()
            for k in range(points)
        )
        sums = acb.dft([acb(FUNCTIONS[head](*before, narrowed(z), *after)) for z in circle])
        errors = (size * (2 * share**points + (k + 1) * width / outer) for k in range(count))
        return [widened(sums[k] / points / share**k, e) / outer**k for k, e in enumerate(errors)]
