"""The sum or the integral of an expansion from x = 1/reach to infinity, or that there is none."""

import math
from contextlib import suppress
from itertools import combinations

from flint import acb, acb_poly, acb_series, arb, fmpq

from ....core.arithmetic.balls import ball, may_be_zero, power_of_two, upper, widened
from ....core.arithmetic.precision import at_bits, working_bits
from ....numeric.functions.values import HALF, ZERO, Unsettled, Value, narrowed
from ..taylor import listed, series_of
from .numbers import Number, of
from .terms import LINEAR, Expansion, Scale, Term, disc

_NO_BOUND = "has no known bound"
_MOST_EXTRA_BITS = 4000


def _is_summable(scale: Scale) -> bool:
    """Absolutely."""
    if trend := scale.exponential_trend():
        return trend < 0
    return ((scale.power - 1).real_sign() or (1 if scale.logs < -1 else -1)) > 0


def _converges(term: Term, is_sum: bool) -> bool:
    scale, model = term
    if _is_summable(scale):
        return True
    if len(scale.growth) != 1 or scale.exponential_trend():
        return False
    (((a, b), rate),) = scale.growth.items()
    if b or may_be_zero(rate.value) or (is_sum and a != 1):
        return False
    # The waves cancel if their area falls, but a remainder may cancel the waves.
    is_known = model.is_polynomial or _is_summable(scale.shifted(model.order))
    return is_known and scale.shifted(a - 1).trend() < 0


def convergence(expansion: Expansion, is_sum: bool) -> bool | None:
    """None if it cannot be told from this expansion."""
    with suppress(Unsettled):
        rest = [term for term in expansion.terms if not _converges(term, is_sum)]
        if not rest:
            return True
        top = Expansion(expansion.frame, rest, False).largest_terms()
        if _cannot_cancel(top):
            return False
    return None


def _cannot_cancel(top: list[Term]) -> bool:
    """Then these terms, which are the largest that may diverge, do."""
    for scale, model in top:
        is_chirp = any(key != LINEAR and not rate.is_real() for key, rate in scale.growth.items())
        if is_chirp or (len(top) > 1 and not model.order):
            return False
    scale, model = top[0]
    if len(top) == 1 and scale.is_positive:
        return not may_be_zero(model[0].value if model.order else model.rest)
    if not model.order or may_be_zero(model[0].value):
        return False
    # Waves of unlike frequencies do not tend to 0 together, and one without a frequency adds up.
    rates = [term.scale.growth.get(LINEAR, Number(0)).value for term in top]
    gaps = [a - b for a, b in combinations(rates, 2)]
    if model.frame.is_whole:
        gaps = [acb(ball(gap)).exp() - 1 for gap in gaps]
    is_steady = len(top) == 1 and not scale.growth
    return all(gap != 0 for gap in gaps) and (is_steady or scale.trend() >= 0)


def _size(scale: Scale) -> Scale:
    growth = {key: of("re", rate) for key, rate in scale.growth.items() if rate.real_sign()}
    return Scale(growth, of("re", scale.power).simplified(), scale.logs)


def _absolute(scale: Scale, start: Value, is_sum: bool) -> Value:
    """A bound on the sum or integral of its size."""
    size, reach = _size(scale), 1 / start
    if not _is_summable(size):
        raise Unsettled(_NO_BOUND)
    first = size.largest(reach) if is_sum else 0
    if size.growth:
        with suppress(Unsettled):
            return upper(first + size.shifted(-2).largest(reach) * reach)
        if size.logs:
            # A power of the logarithm is under its first value times a power of x.
            excess = max(ZERO, size.logs)
            factor = Scale({}, Number(excess), size.logs).largest(reach)
            return factor * _absolute(Scale(size.growth, size.power - excess), start, is_sum)
    return upper(first + _integral(size, start))


def bound(expansion: Expansion, start: Value, is_sum: bool) -> Value:
    """On the size of the tail from any `start` in its reach. Infinite if none is known."""
    try:
        parts = (upper(m.range()) * _absolute(s, start, is_sum) for s, m in expansion.terms)
        return upper(sum(parts, arb(0)))
    except Unsettled:
        return arb.pos_inf()


def remainder(expansion: Expansion, is_sum: bool) -> Value:
    """The part of the radius of `tail` that is quickly found."""
    start, total = 1 / expansion.frame.reach, arb(0)
    for scale, model in expansion.terms:
        if not model.is_polynomial:
            total += upper(model.rest) * _absolute(scale.shifted(model.order), start, is_sum)
    return upper(total)


def tail(expansion: Expansion, is_sum: bool, negligible: Value) -> Value:
    """Of an expansion that converges."""
    frame, total = expansion.frame, acb(0)
    start = 1 / frame.reach
    for term in expansion.terms:
        alone = Expansion(frame, [term], False)
        size = bound(alone, start, is_sum)
        found = disc(size)
        if not size <= negligible:
            with suppress(Unsettled):
                known = _of_polynomial(term, start, is_sum) + disc(remainder(alone, is_sum))
                found = known if known.rad() < size else found
        total += found
    if not total.is_finite():
        raise Unsettled(_NO_BOUND)
    return narrowed(total.real if expansion.is_real else total)


def _expint(order: Value, z: Value) -> Value:
    extra, before = 40, arb.pos_inf()
    while True:
        with at_bits(working_bits() + extra):
            found = acb(ball(z)).expint(ball(order))
        is_sharp = found.rel_accuracy_bits() > working_bits() - 30
        if found.is_finite() and (is_sharp or not 2 * found.rad() < before):
            return found
        if extra > _MOST_EXTRA_BITS:
            raise Unsettled(_NO_BOUND)
        extra, before = 4 * extra, found.rad() if found.is_finite() else before


def _integral(scale: Scale, start: Value) -> Value:
    """Of a scale alone, in closed form."""
    s, m, x = scale.power.value, scale.logs, ball(start)
    if not scale.growth and not m:
        return x ** ball(1 - s) / (s - 1)
    if not scale.growth:
        size = x.log() ** ball(m + 1)
        return -size / (m + 1) if s == 1 else size * _expint(-m, (s - 1) * x.log())
    ((a, b), rate), *others = scale.growth.items()
    if others or b or m:
        raise Unsettled(_NO_BOUND)
    return x ** ball(1 - s) / a * _expint((s - 1) / a + 1, -rate.value * x ** ball(a))


def _integrals(scale: Scale, start: Value, count: int) -> list[Value]:
    """Of the scale times each power of t. Far out, each follows stably from the next."""
    rate = scale.growth.get(LINEAR, Number(0)).value
    if not (len(scale.growth) == 1 and abs(rate * start) > upper(scale.power.value) + count):
        return [_integral(scale.shifted(k), start) for k in range(count)]
    found, first = [_integral(scale.shifted(count), start)], scale.at(1 / start)
    for k in reversed(range(count)):
        found.append(((scale.power.value + k) * found[-1] - first / ball(start) ** k) / rate)
    return found[:0:-1]


def _of_polynomial(term: Term, start: Value, is_sum: bool) -> Value:
    """By Poisson's formula, a sum is the integral plus its aliases, which are taken by parts."""
    scale, weights = term.scale, term.model.poly.coeffs()
    is_by_parts = bool(scale.logs and scale.growth)
    total = acb(0)
    if weights and not is_by_parts:
        integrals = _integrals(scale, start, len(weights))
        total += sum(c * part for c, part in zip(weights, integrals, strict=True))
    if not weights or not (is_sum or is_by_parts):
        return total
    if scale.growth.keys() - {LINEAR}:
        raise Unsettled(_NO_BOUND)
    rate = acb(ball(scale.growth.get(LINEAR, Number(0)).value))
    nearest = rate.abs_lower() if is_by_parts else arb(3)
    nearest = nearest.min(arb(3)) if is_sum else nearest
    count = min(working_bits() // 2, int(float(nearest * start)) // 2)
    if count < 2 or (is_sum and not abs(rate.imag) < 3.2):
        raise Unsettled(_NO_BOUND)
    kernel = _aliases(rate, count) if is_sum else [acb(0)] * count
    if is_by_parts:
        kernel = [c - (-1 / rate) ** (k + 1) for k, c in enumerate(kernel)]
    slopes = _amplitude(term, start, count)
    ends = sum(
        c * g * math.factorial(k) for k, (c, g) in enumerate(zip(kernel, slopes, strict=True))
    )
    edge = (slopes[0] / 2 if is_sum else 0) - ends
    error = 4 * _derivative_bound(term, start, count) / nearest**count
    return widened(total + edge * (rate * start).exp(), error)


def _amplitude(term: Term, start: Value, count: int) -> list[Value]:
    """The Taylor coefficients at `start` of the term's polynomial part without its exponential."""
    with series_of(count):
        x = acb_series([ball(start), 1], prec=count)
        logarithm, total = x.log(), acb_series([], prec=count)
        for weight in reversed(term.model.poly.coeffs()):
            total = total / x + weight  # Quicker than a product with the long series 1/x.
        exponent = logarithm * acb(ball(-term.scale.power.value))
        if term.scale.logs:
            exponent += logarithm.log() * acb(term.scale.logs)
        return listed(total * exponent.exp(), count)


def _derivative_bound(term: Term, start: Value, count: int) -> Value:
    """On the integral of |exp(r x) g^(count)(x)|, by Cauchy's bound on a circle of radius x/2."""
    scale, x = term.scale, ball(start)
    if not x.log() > 2 or scale.exponential_trend() > 0:
        raise Unsettled(_NO_BOUND)
    size = sum(upper(c) * (2 / x) ** k for k, c in enumerate(term.model.poly.coeffs()))
    size *= (2 * upper(scale.power.value)).exp() * arb(2) ** ball(abs(scale.logs))
    falling = _absolute(Scale({}, scale.power + count, scale.logs), start, False)
    fading = upper((scale.growth.get(LINEAR, Number(0)).value * x).exp())
    return size * math.factorial(count) * 2**count * falling * fading


def _aliases(rate: Value, count: int) -> list[Value]:
    """The Taylor coefficients about `rate` of coth(r/2)/2 - 1/r, which is the sum of
    1/(r + 2 pi i m) over m other than 0."""
    if abs(rate) < HALF:  # Its closed form would cancel.
        length = count + working_bits() // 2
        near = acb_poly(
            [k % 2 * fmpq.bernoulli(k + 1) / math.factorial(k + 1) for k in range(length)]
        )
        moved = near if rate.is_zero() else near(acb_poly([rate, 1]))
        return [widened(c, power_of_two(2 - 2 * length)) for c in listed(moved, count)]
    with at_bits(working_bits() + 6 * count), series_of(count):
        r = acb_series([rate.mid(), 1], prec=count)
        found = listed((r.exp() - 1).inv() - r.inv() + acb(HALF), count)
    return [widened(c, rate.rad() * 4 * (k + 1) / 3 ** (k + 2)) for k, c in enumerate(found)]
