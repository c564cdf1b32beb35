"""How far a Chebyshev series that is cut short can be from its function, and where to cut it."""

from bisect import bisect_left
from fractions import Fraction

import sympy as sp
from flint import arb

from ...core.aliases import Big, Expr
from ...core.arithmetic.balls import ball, log2_of, radius
from ...core.arithmetic.precision import at_bits
from ...core.errors import InputError
from .chebyshev_balls import Expansion
from .chebyshev_coefficients import Coefficients, k
from .constants import rounded_up
from .given import plain

_BITS = (64, 128, 256, 512, 1100)
_SLACK = 200
"""What the bound may add to the error, as a share of it, is one over this."""
_ROUNDING = 1.001
"""Room in the bound for the rounding of the coefficients."""
_STEP = sp.Dummy("step", integer=True, nonnegative=True)


def error_bound(expansion: Expansion, order: int) -> Expr:
    """The precision rises until the error stands clear of the coefficients' own."""
    for bits in _BITS:
        with at_bits(bits):
            coefficients = expansion.coefficients(order + 1)
            noise = (sum(map(radius, coefficients)) + expansion.cover().tolerance) * 2**20
            least = expansion.sampled_error(coefficients)
            if least > noise or bits == _BITS[-1]:
                slack = max(least, noise.mid()) / _SLACK
                return rounded_up(expansion.error_bound(coefficients, slack) * _ROUNDING)
    raise AssertionError


def order_for(expansion: Expansion, tolerance: Fraction, most: int) -> tuple[int, Expr]:
    """The least order that bisection finds, with its bound."""
    with at_bits(_BITS[0]):
        limit = ball(tolerance)
        bits = _BITS[0] + max(0, int(log2_of(expansion.cover().scale / limit + 1)))
    bounds: dict[int, Expr] = {}
    coefficients: list[Big] = []

    def is_enough(order: int) -> bool:
        some = coefficients[: order + 1]
        bound = arb.pos_inf()
        if expansion.sampled_error(some) <= limit:
            bound = expansion.error_bound(some, limit / _SLACK, limit)
        bounds[order] = rounded_up(bound * _ROUNDING)
        return bool(bounds[order] <= sp.Rational(*tolerance.as_integer_ratio()))

    low, high = 0, 16
    with at_bits(bits):
        while True:
            coefficients = expansion.coefficients(high + 1)
            if is_enough(high):
                break
            if high == most:
                reached = float(error_bound(expansion, most))
                cause = f"{float(tolerance):g} is out of reach: at order {most} the error is up to"
                raise InputError("tolerance", f"{cause} {reached:.3g}; allowed: more, or an order")
            low, high = high + 1, min(3 * high, most)
        order = bisect_left(range(high), True, low, key=is_enough)
    return order, min(bounds[order], error_bound(expansion, order))


def tail(coefficients: Coefficients, order: int) -> Expr:
    """For any values of the parameters: no T_k passes 1, so the later terms' sizes are a bound."""
    start, period = max(order + 1, len(coefficients.first)), len(coefficients.cycle)
    listed = sp.Add(*(abs(coefficients.plain(index)) for index in range(order + 1, start)))
    forms = (
        coefficients.cycle[first % period].xreplace({k: first + period * _STEP})
        for first in range(start, start + period)
    )
    terms = (term for form in forms for term in sp.Add.make_args(sp.expand_mul(form, deep=False)))
    tails = [_tail_of(term) for term in terms if term != 0]
    if None in tails:
        size = sp.Abs(plain(coefficients.general()), evaluate=False)
        return sp.Sum(size, (plain(k), order + 1, sp.oo))
    return plain(listed + sp.Add(*tails))


def _tail_of(term: Expr) -> Expr | None:
    """Over every `_STEP`, for a geometric series or Bessel functions, times what does not grow."""
    size, rest = term.as_independent(_STEP, as_Add=False)
    size, ratio, degree, sums = abs(size), sp.S.One, 0, []
    for factor in sp.Mul.make_args(rest):
        base, power = factor.as_base_exp()
        if not base.has(_STEP) and (line := _as_line(power)):
            size, ratio = size * abs(base) ** line[0], ratio * abs(base) ** line[1]
        elif not power.is_Integer:
            return None
        elif (line := _as_line(base)) and power > 0:
            size, degree = size * sp.Max(*map(abs, line)) ** power, degree + power
        elif line and all(part.is_positive for part in line):
            size *= line[0] ** power
        elif power > 0 and (total := _bessel_sum(base)) is not None:
            sums.append(total**power)
        elif not (power > 0 and _is_wave(base)):
            return None
    if ratio == 1 and sums and not degree:
        return size * sp.Mul(*sums)  # A product of sums has every term of the sum of products.
    if sums or (ratio.is_number and ratio >= 1):
        return None
    # (1 + n)^d is at most d! times the binomial coefficient of n + d over d.
    return size * sp.factorial(degree) / (1 - ratio) ** (degree + 1)


def _is_wave(call: Expr) -> bool:
    """Of a real angle. An arc cosine is that of a place in the interval."""
    if call.func not in (sp.sin, sp.cos):
        return False
    return bool(call.args[0].replace(sp.acos, lambda _: sp.Dummy(real=True)).is_real)


def _as_line(value: Expr) -> tuple[Expr, Expr] | None:
    """Its value at step 0, and what each step adds."""
    if not value.is_polynomial(_STEP) or (slope := value.diff(_STEP)).has(_STEP):
        return None
    return value.xreplace({_STEP: sp.S.Zero}), slope


def _bessel_sum(call: Expr) -> Expr | None:
    """On the reals J_n is under its first term. I_n bounds it elsewhere, and falls as fast."""
    if call.func not in (sp.besselj, sp.besseli) or call.args[1].has(_STEP):
        return None
    line, half = _as_line(call.args[0]), abs(call.args[1]) / 2
    if not (line and line[0].is_Integer and line[0] >= 0 and line[1].is_Integer and line[1] > 0):
        return None
    is_bounded = call.func is sp.besselj and call.args[1].is_real
    first = half ** line[0] / sp.factorial(line[0])
    first = first if is_bounded else sp.besseli(line[0], 2 * half)
    return first * sp.hyper([1], [line[0] + 1], half)
