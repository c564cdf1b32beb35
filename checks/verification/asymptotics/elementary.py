"""Functions of expansions: any that is holomorphic there, and the elementary ones anywhere."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import sympy as sp
from flint import acb, arb, fmpq

from ....core.aliases import Expr
from ....core.arithmetic.balls import ball, log2_of, upper
from ....core.arithmetic.precision import working_bits
from ....numeric.functions.table import FUNCTIONS
from ....numeric.functions.values import (
    HALF,
    ONE,
    ZERO,
    NoValue,
    Unsettled,
    Value,
    is_exact,
    is_real,
    narrowed,
)
from ..taylor import coefficients, enclosed
from .numbers import I, NoForm, Number, built, of, pi
from .terms import LINEAR, NO_EXPANSION, UNIT, Expansion, Operand, Scale, Term, disc

_MOST_MIXED = 16
"""Powers of a sum of unlike terms, which multiply in number."""


def require(condition: object) -> None:
    if not condition:
        raise Unsettled(NO_EXPANSION)


def fixed(value: Expansion) -> Number:
    if value.constant is None:
        raise Unsettled(NO_EXPANSION)
    return value.constant


def series(
    small: Expansion, outer: Callable[[int], Sequence[Number]], rest: Callable[[int], Value]
) -> Expansion:
    """The sum of outer(n)[j] small^j for j under n, and rest(n) small^n, for a fitting n."""
    frame, (scale, model), *others = small.frame, *small.terms
    step = None if others or scale.growth or scale.logs else scale.power.whole()
    if step:
        count = math.ceil(min(frame.order, model.order + step) / step)
        if model.is_polynomial:
            count = math.ceil(frame.order / step)
        found = model.substituted(step, outer(count), rest(count))
        return Expansion(frame, [Term(UNIT, found)], False)
    depth = max(1, -log2_of(small.range()))
    most = _MOST_MIXED if others or scale.growth else 3 * _MOST_MIXED
    count = min(frame.order, most, 2 + math.ceil(working_bits() / depth))
    total = Expansion.within(frame, rest(count))
    for number in reversed(outer(count)):
        total = total * small + number
    return total


def composed(head: str, arguments: Sequence[Expansion], slot: int, slope: int = 0) -> Expansion:
    """By Taylor's theorem. The other arguments are constants. `slope` asks for a derivative."""
    inner, numbers = arguments[slot], [argument.constant for argument in arguments]
    large, numbers[slot], small = inner.parts()
    known = [number for number in numbers if number]
    if large or len(known) < len(numbers):
        raise Unsettled(NO_EXPANSION)
    centre, moved = known[slot].value, ball(small.range(tight=True))
    hull = centre + (moved.union(arb(0)) if is_real(moved) else moved.union(acb(0)))

    def about(place: Value, count: int) -> list[Value]:
        values = [place if k == slot else number.value for k, number in enumerate(known)]
        found = coefficients(head, values, slot, count + slope)[slope:]
        return [c * math.perm(k + slope, slope) for k, c in enumerate(found)]

    def outer(count: int) -> list[Number]:
        forms = (partial(_taylor_form, head, known, slot, k, slope) for k in range(count))
        return list(map(Number, about(centre, count), forms))

    values = narrowed(about(narrowed(hull), 1)[0])
    if not small.terms:
        return inner.lifted(outer(1)[0])
    if small.trend() == 0:
        return Expansion.within(inner.frame, values)
    found = series(small, outer, lambda count: about(narrowed(hull), count + 1)[count])
    return found.real_if(inner.is_real and is_real(values))


def _taylor_form(head: str, numbers: list[Number], slot: int, index: int, slope: int) -> Expr:
    forms, order = [number.form for number in numbers], index + slope
    if not order:
        return built(head, *forms)
    if head == "pow":
        return (
            sp.ff(forms[1], order) * built(head, forms[0], forms[1] - order) / sp.factorial(index)
        )
    at_zero = _AT_ZERO.get(head) if forms[slot] == 0 and slot == len(forms) - 1 else None
    if at_zero:
        return at_zero(*forms[:-1], order) * math.perm(order, slope)
    t = sp.Dummy()
    slopes = sp.diff(built(head, *forms[:slot], t, *forms[slot + 1 :]), t, order)
    if slopes.has(sp.Derivative) or (head == "gamma" and not forms[0].is_Integer):
        # It is the same number wherever it is met, and nothing more is known of it.
        return sp.Function(f"{head}_{slot}_{order}")(*forms) / sp.factorial(index)
    found = slopes.xreplace({t: forms[slot]})
    if found.has(sp.nan, sp.zoo):
        raise NoForm
    return found / sp.factorial(index)


def _of_bessel_at_zero(sign: int, order: Expr, k: int) -> Expr:
    if not order.is_Integer:
        raise NoForm
    m, odd = divmod(k - abs(int(order)), 2)
    if odd or m < 0:
        return sp.S.Zero
    turned = sign ** ((m + min(int(order), 0)) % 2)
    return sp.Rational(turned, 2**k * math.factorial(m) * math.factorial(k - m))


def _of_spherical_at_zero(sign: int, order: Expr, k: int) -> Expr:
    if not order.is_Integer or order < 0:
        raise NoForm
    m, odd = divmod(k - int(order), 2)
    if odd or m < 0:
        return sp.S.Zero
    return sp.Rational(sign, 2) ** m / (math.factorial(m) * sp.factorial2(2 * (order + m) + 1))


def _of_hypergeometric(count: int, *forms: Expr) -> Expr:
    *orders, k = forms
    rising = [math.prod((order + j for j in range(k)), start=sp.S.One) for order in orders]
    return sp.Mul(*rising[:count]) / sp.Mul(*rising[count:]) / math.factorial(k)


def _of_sinc(k: int) -> Expr:
    return sp.Rational((1 - k % 2) * (-1) ** (k // 2), math.factorial(k + 1))


_AT_ZERO: dict[str, Callable[..., Expr]] = {
    "spherical_jn": partial(_of_spherical_at_zero, -1),
    "spherical_in": partial(_of_spherical_at_zero, 1),
    "besselj": partial(_of_bessel_at_zero, -1),
    "besseli": partial(_of_bessel_at_zero, 1),
    "sinc": _of_sinc,
    "Si": lambda k: _of_sinc(k - 1) / k,
    "erf": lambda k: (k % 2) * 2 * (-1) ** (k // 2) / (sp.sqrt(sp.pi) * math.factorial(k // 2) * k),
    **{f"hyp{p}f{q}": partial(_of_hypergeometric, p) for p in range(5) for q in range(4)},
}
"""Taylor coefficients after the first."""


def bounded(head: str, *arguments: Expansion) -> Expansion:
    """No more is said of it than the range of its values."""
    values = (argument.range(tight=True) for argument in arguments)
    return Expansion.within(arguments[0].frame, enclosed(head, *values))


def at_most(size: Expansion, is_real: bool) -> Expansion:
    """Some function that is no larger in size."""
    return size * Expansion.within(size.frame, arb(0, 1) if is_real else disc(ONE))


def power(base: Expansion, exponent: Operand) -> Expansion:
    index = base.lifted(exponent)
    number = index.constant
    if number is None:
        if base.terms:
            return exp(index * log(base))
        if index.sign() < 0:
            raise NoValue("raises 0 to a power not above 0")
        return base
    if base.constant:
        return base.lifted(of("pow", base.constant, number))
    count = number.whole()
    if count is not None and 0 <= count <= 64:
        half = power(base, count // 2) if count > 1 else base.lifted(1)
        return half * half * base if count % 2 else half * half
    scale, factor = base.factored(phase=count is not None)
    if count is None and factor.is_real and factor.range() < 0:
        return power(-base, number) * of("pow", Number(-1), number)
    try:
        found = composed("pow", [factor, index], 0)
    except Unsettled:
        found = bounded("pow", factor, index)
    return found.times(scale.raised(number)).real_if(base.is_real and count is not None)


def over(value: Expansion) -> Expansion:
    return power(value, -1)


def sqrt(value: Expansion) -> Expansion:
    return power(value, HALF)


def log(value: Expansion) -> Expansion:
    if value.constant:
        return value.lifted(of("log", value.constant))
    scale, factor = value.factored()
    if scale.logs:
        raise NoValue(NO_EXPANSION)
    if factor.is_real and factor.range() < 0:
        return log(-value) + I * pi()
    total = composed("log", [factor], 0)
    for (a, b), rate in [*scale.growth.items(), ((ZERO, ONE), -scale.power)]:
        total += Expansion.of(value.frame, of("re", rate), Scale({}, Number(-a), b))
    return total


def exp(value: Expansion) -> Expansion:
    try:
        large, constant, small = value.parts()
    except Unsettled:
        return _fading(value)
    scale = Scale(large, -large.pop((ZERO, ONE), Number(0)))
    if any(a == 0 and b < 1 for a, b in large):
        raise NoValue(NO_EXPANSION)
    found = composed("exp", [small], 0) * of("exp", constant)
    return found.times(scale).real_if(value.is_real)


def _fading(exponent: Expansion) -> Expansion:
    """As exp(-cosh x) does: it is under exp(-c x)."""
    real = real_part(exponent)
    if real.sign() >= 0:
        raise NoValue(NO_EXPANSION)
    rate = 1 / upper(over(real).times(UNIT.shifted(-1)).range())
    fading = Expansion.of(exponent.frame, 1, Scale({LINEAR: Number(-rate.lower())}, Number(0)))
    return at_most(fading, exponent.is_real)


def real_part(z: Expansion) -> Expansion:
    return z if z.is_real else ((z + z.conjugate()) * HALF).real_if(True)


def imaginary_part(z: Expansion) -> Expansion:
    return z.lifted(0) if z.is_real else real_part(z * -I)


def _wave(head: str, turn: Number, sign: int, x: Expansion) -> Expansion:
    """A multiple of exp(turn x) + sign exp(-turn x)."""
    if x.trend() <= 0:
        return composed(head, [x], 0)
    try:
        total = exp(x * turn) + exp(x * -turn) * sign
    except Unsettled:
        if x.is_real and turn is I:
            return at_most(x.lifted(1), True)
        raise
    return (total * (-I * HALF if head == "sin" else HALF)).real_if(x.is_real)


sin, cos = partial(_wave, "sin", I, -1), partial(_wave, "cos", I, 1)
sinh, cosh = partial(_wave, "sinh", Number(1), -1), partial(_wave, "cosh", Number(1), 1)


def _tanh(x: Expansion) -> Expansion:
    side = real_part(x).sign()
    return (over(exp(x * (-2 * side)) + 1) * 2 - 1) * side


def absolute(z: Expansion) -> Expansion:
    with suppress(Unsettled):
        return z * z.sign() if z.is_real else sqrt((z * z.conjugate()).real_if(True)).real_if(True)
    scale, factor = z.factored()
    return bounded("abs", factor).times(scale)


def _sign(z: Expansion) -> Expansion:
    if not z.is_real:
        return z * over(absolute(z))
    with suppress(Unsettled):
        return z.lifted(z.sign())
    return at_most(z.lifted(1), True)


def _floor(x: Expansion) -> Expansion:
    if not x.is_real:
        raise Unsettled(NO_EXPANSION)
    if is_whole(x):
        return x
    if x.trend() <= 0 and (near := x.range().mid() + HALF).is_finite():
        nearest = FUNCTIONS["floor"](near.mid())
        with suppress(Unsettled):
            if abs(x.range() - nearest) < 1:
                return x.lifted(nearest - ((x - nearest).sign() < 0))
    return x - Expansion.within(x.frame, arb(0.5, 0.5))


def is_whole(x: Expansion) -> bool:
    """At every t: it is a polynomial in a whole variable, with whole coefficients."""
    with suppress(Unsettled):
        large, constant, small = x.parts()
        is_polynomial = not small.terms and all(a.q == 1 and not b for a, b in large)
        wholes = (number.whole() is not None for number in (constant, *large.values()))
        return is_polynomial and (x.frame.is_whole or not large) and all(wholes)
    return False


def _extreme(side: int, *values: Expansion) -> Expansion:
    best = values[0]
    if not all(value.is_real for value in values):
        raise Unsettled(NO_EXPANSION)
    for value in values[1:]:
        best = (best + value + absolute(best - value) * side) * HALF
    return best


def _root(x: Expansion, degree: Operand) -> Expansion:
    share = over(x.lifted(degree))
    count = x.lifted(degree).constant
    if count is None or not (is_exact(count.value) and x.is_real):
        raise Unsettled(NO_EXPANSION)
    is_odd = (count.whole() or 0) % 2
    return -power(-x, share) if is_odd and x.sign() < 0 else power(x, share)


def _atan(x: Expansion) -> Expansion:
    return -composed("atan", [over(x)], 0) + pi() * fmpq(real_part(x).sign(), 2)


def _acos(x: Expansion) -> Expansion:
    """Beside 1 or -1."""
    if real_part(x).sign() < 0:
        return -_acos(-x) + pi()
    return composed("asin", [sqrt((-x + 1) * HALF)], 0) * 2


def _asinh(x: Expansion) -> Expansion:
    side = real_part(x).sign()
    return log(x * side + sqrt(x * x + 1)) * side


ALWAYS: dict[str, Callable[..., Expansion]] = {
    "neg": Expansion.__neg__,
    "over": over,
    "pow": power,
    "sqrt": sqrt,
    "root": _root,
    "cbrt": lambda x: _root(x, 3),
    "exp": exp,
    **dict.fromkeys(["log", "ln"], log),
    **{"sin": sin, "cos": cos, "sinh": sinh, "cosh": cosh},
    "cot": lambda x: cos(x) * over(sin(x)),
    "re": real_part,
    "im": imaginary_part,
    "conj": Expansion.conjugate,
    "abs": absolute,
    "sign": _sign,
    "heaviside": lambda x: (_sign(x) + 1) * HALF if x.is_real else bounded("heaviside", x),
    "kronecker": lambda a, b: a.lifted(int(not (a - b).sign())),
    "floor": _floor,
    "ceil": lambda x: -_floor(-x),
    "min": partial(_extreme, -1),
    "max": partial(_extreme, 1),
}
SINGULAR: dict[str, Callable[..., Expansion]] = {
    "tan": lambda x: sin(x) * over(cos(x)),
    "sinc": lambda x: sin(x) * over(x),
    "tanh": _tanh,
    "atan": _atan,
    "acos": _acos,
    "asin": lambda x: -_acos(x) + pi() * HALF,
    "asinh": _asinh,
    "acosh": lambda x: log(x + sqrt(x - 1) * sqrt(x + 1)),
    "atanh": lambda x: (log(x + 1) - log(-x + 1)) * HALF,
}
"""For where Taylor's theorem does not serve."""
