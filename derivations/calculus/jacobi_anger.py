"""The pattern of a user's line or ring as a Fourier series in the angle, with its tail bounded."""

import math
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import acb, arb, fmpq

from ...core.aliases import Big, Expr, Values
from ...core.arithmetic.balls import (
    Balls,
    around_zero,
    ball,
    log2_of,
    mid,
    pack,
    product,
    radius,
    upper,
)
from ...core.arithmetic.functions import besselj, cospi, expjpi, pi, sinpi
from ...core.arithmetic.precision import at_bits, working_bits
from ...core.errors import DerivationError, InputError
from ...core.progress import tracked
from ..algebra import by_exponentials
from ..lambdified import enclosure, evaluate
from ..symbols import F, N, n, phi, subscripted, theta, w, x
from ..unequal.formulas import BESSEL_BELOW
from ..worksheet import Worksheet
from .constants import DIGITS, decimals, read_constants, rounded_up
from .given import plain

order = sp.Symbol("m", integer=True)
power = sp.Symbol("t")
GENERATING = sp.exp(x * (power - 1 / power) / 2)
coefficient = subscripted("c")
_ORDERS = (order, -sp.oo, sp.oo)
_USUAL_TOLERANCE = Fraction(1, 10**6)
_MOST_ORDER = 1000


def bessel_table(positions: Balls, count: int) -> Balls:
    """J_m(2 pi x), a row for each m below `count`. The recurrence is stable downwards."""
    central = positions == 0
    x = np.where(central, ball(1), positions) * (2 * pi())
    # It adds up the radii all the same, so it is run on the midpoints with bits to spare.
    with at_bits(working_bits() + 2 * count):
        rows = [besselj(m, mid(x)) for m in tracked((count + 1, count), "Bessel functions")]
        for m in range(count, 0, -1):
            rows.append(evaluate(BESSEL_BELOW, rows[-1], rows[-2], m, mid(x)))
    table = np.array(rows[:1:-1])
    # The slope of J_m is under 1, and under the mean of the bounds (x/2)^n/n! on its neighbours.
    moves, half = pack(around_zero(radius(at)) for at in x), pack(map(upper, x)) / 2
    steepest = 1 + half * half
    for m in range(count):
        steepest = steepest * half / (m - 1) if m > 1 else steepest
        table[m] += moves * np.minimum(pack(map(upper, steepest)), ball(1))
    table[:, central] = ball(0)
    table[0, central] = ball(1)
    return table


def state_expansion(sheet: Worksheet) -> None:
    term = sp.besselj(order, x) * power**order
    series, instance = sp.Sum(term, _ORDERS), {x: sp.S.One, power: sp.Rational(3, 2)}
    truncated = sp.Add(*(term.subs({**instance, order: each}) for each in range(-17, 18)))
    sheet.check(
        GENERATING,
        series,
        "The generating function of the Bessel functions.",
        cases=[{series: truncated.evalf(25), **instance}],
        scope="x = 1 and t = 3/2",
        status="cited",
    )
    wave, plane = sp.exp(sp.I * order * phi), sp.exp(sp.I * x * sp.sin(phi))
    on_circle = {power: sp.exp(sp.I * phi)}
    sheet.establish(
        plane,
        sp.Sum(sp.besselj(order, x) * wave, _ORDERS),
        "Put t = exp(j phi): the Jacobi-Anger expansion.",
        zeros=[GENERATING.exp.subs(on_circle) - plane.exp, (power**order).subs(on_circle) - wave],
        by=by_exponentials,
    )


def _state_ring(sheet: Worksheet) -> None:
    turned, place = theta - phi + sp.pi / 2, sp.exp(sp.I * x * sp.cos(theta - phi))
    term = sp.I**order * sp.exp(sp.I * order * (theta - phi))
    sheet.establish(
        place,
        sp.Sum(sp.besselj(order, x) * term, _ORDERS),
        "The same a quarter turn on, for an element of a ring at the angle phi.",
        zeros=[sp.I * x * sp.sin(turned) - place.exp, sp.exp(sp.I * order * turned) - term],
        by=lambda difference: sp.expand(
            difference.subs(sp.I**order, sp.exp(sp.I * sp.pi * order / 2))
        ),
    )


class _Array(NamedTuple):
    """`terms` gives c_m in balls for m = -far..far, and `pattern` takes the angle over pi."""

    formula: Expr
    coefficient: Expr
    reach: Expr
    terms: Callable[[int], list[Big]]
    pattern: Callable[[Big], Big]


def _line(places: list[Expr], weights: list[Expr]) -> _Array:
    # J_m(-x) is (-1)^m J_m(x), so mirrored elements share a term.
    sides: dict[Expr, list[Expr]] = defaultdict(lambda: [sp.S.Zero, sp.S.Zero])
    for place, weight in zip(places, weights, strict=True):
        sides[abs(place)][bool(place < 0)] += weight
    form = sp.Add(
        *(
            sp.factor_terms(right + (-1) ** order * left)
            * (sp.besselj(order, 2 * sp.pi * at) if at else sp.KroneckerDelta(order, 0))
            for at, (right, left) in sides.items()
        )
    )

    def terms(far: int) -> list[Big]:
        table = bessel_table(pack(map(enclosure, sides)), far + 1)
        even, odd = (
            product(table, pack(enclosure(right + sign * left) for right, left in sides.values()))
            for sign in (1, -1)
        )
        return [
            (odd[abs(m)] * (1 if m > 0 else -1) if m % 2 else even[abs(m)])
            for m in range(-far, far + 1)
        ]

    def pattern(angle: Big) -> Big:
        phases = pack(map(enclosure, places)) * (2 * sinpi(angle))
        return product(pack(map(enclosure, weights)), expjpi(phases))

    waves = (sp.exp(2 * sp.pi * sp.I * place * sp.sin(theta)) for place in places)
    return _Array(_weighted(weights, list(waves)), form, max(sides), terms, pattern)


def _ring(size: Expr, turns: list[Expr], weights: list[Expr]) -> _Array:
    """`turns` are the elements' angles over pi."""
    count = len(turns)
    is_uniform = len(set(weights)) == 1 and turns == _equal_steps(count)
    phases = _weighted(weights, [sp.exp(-sp.I * sp.pi * order * turn) for turn in turns])
    form = sp.I**order * sp.besselj(order, 2 * sp.pi * size)
    if is_uniform:
        form = sp.Piecewise((count * weights[0] * form, sp.Eq(sp.Mod(order, count), 0)), (0, True))
    exact = np.array([fmpq(turn.p, turn.q) for turn in turns], object)

    def terms(far: int) -> list[Big]:
        table, masses = (
            bessel_table(pack([enclosure(size)]), far + 1),
            pack(map(enclosure, weights)),
        )

        def phase_sum(m: int) -> Big:
            if is_uniform:
                return masses[0] * (0 if m % count else count)
            return product(masses, expjpi(exact * -m))

        orders = tracked(range(-far, far + 1), "coefficients")
        return [expjpi(fmpq(abs(m), 2)) * table[abs(m), 0] * phase_sum(m) for m in orders]

    def pattern(angle: Big) -> Big:
        phases = pack(cospi(exact - angle)) * (2 * enclosure(size))
        return product(pack(map(enclosure, weights)), expjpi(phases))

    waves = (sp.exp(2 * sp.pi * sp.I * size * sp.cos(theta - sp.pi * turn)) for turn in turns)
    formula = _weighted(weights, list(waves))
    return _Array(formula, form if is_uniform else form * phases, size, terms, pattern)


def _weighted(weights: list[Expr], waves: list[Expr]) -> Expr:
    return sp.Add(*(weight * wave for weight, wave in zip(weights, waves, strict=True)))


def _equal_steps(count: int) -> list[Expr]:
    return [sp.Rational(2 * index, count) for index in range(count)]


def derive_jacobi_anger(sheet: Worksheet, values: Values) -> None:
    state_expansion(sheet)
    if "positions" not in values:
        _state_ring(sheet)
    if not values.keys() & {"positions", "radius"}:
        sheet.define(
            coefficient(order),
            sp.Sum(w(n) * sp.besselj(order, 2 * sp.pi * subscripted("x")(n)), (n, 1, N)),
            "So this multiplies exp(j m theta) in the pattern of a line.",
        )
        return
    places = [
        sp.Rational(*at.as_integer_ratio())
        for at in (*values.get("positions", ()), *values.get("angles_deg", ()))
    ]
    weights = read_constants("weights", values["weights"]) if "weights" in values else []
    weights = weights or [sp.S.One] * (len(places) or values["elements"])
    if "positions" in values:
        array, angle = _line(places, weights), "from broadside"
    else:
        turns = [degrees / 180 for degrees in places] or _equal_steps(len(weights))
        array = _ring(sp.Rational(*values["radius"].as_integer_ratio()), turns, weights)
        angle = "in the plane of the ring"
    sheet.define(F, array.formula, f"The pattern, against the angle theta {angle}.")
    with at_bits(80):
        total = sum(upper(enclosure(weight)) for weight in weights)
        checked = _confirm(array, total, len(weights))
    reason = "The coefficient of exp(j m theta) in F: that expansion, element by element."
    evidence = f"by quadrature to 15 digits for m = {', '.join(map(str, checked))}"
    sheet.record(coefficient(order), array.coefficient, reason, "checked", evidence)
    last, bound = _order_and_bound(array, total, values)
    digits = values.get("digits", DIGITS)
    numbers, remarks = decimals(lambda: array.terms(last), digits)
    waves = [sp.exp(sp.I * m * theta) for m in range(-last, last + 1)]
    reason, evidence = "The series, cut short.", f"in balls, to {digits} digits"
    sheet.record(subscripted("F")(last), _weighted(numbers, waves), reason, "proved", evidence)
    reason = (
        "At no angle is the exact series of those orders further than this from F. It is the sum "
        "of the later terms' sizes, and far out J_m(x) is under (x/2)^m/m!."
    )
    sheet.record(sp.Symbol("E"), bound, reason, "proved", "in balls")
    results = {"coefficient": plain(array.coefficient), "coefficients": numbers}
    sheet.results |= {**results, "error_bound": bound}
    sheet.remarks += remarks


def _far_tail(array: _Array, total: Big, least: int, allowed: Big) -> tuple[int, Big]:
    """An order from `least` on, and a bound under `allowed` on the sizes of all terms beyond it."""
    half = enclosure(array.reach) * pi()
    far = max(least, math.ceil(2 * float(half)))
    if not half > 0:
        return far, arb(0)
    # From here on each bound is at most half of the one before, and m has two signs.
    while not (rest := 4 * total * half ** (far + 1) / arb.fac_ui(far + 1)) <= allowed:
        far += 1
    return far, rest


def _confirm(array: _Array, total: Big, count: int) -> list[int]:
    """The trapezoid rule over a period is exact, but for the far terms that alias."""
    orders = sorted({-3, -1, 0, 1, 2, count})
    far, _ = _far_tail(array, total, count, total / 10**18)
    angles = np.array([fmpq(index, far + 1) for index in range(2 * far + 2)], object)
    samples = pack(map(array.pattern, tracked(angles, "sampling the pattern")))
    for m in orders:
        found = product(samples, expjpi(angles * -m)) / len(angles)
        if not abs(found - enclosure(array.coefficient.subs(order, m))) <= total / 10**15:
            raise DerivationError(f"the coefficient of order {m} disagrees with quadrature")
    return orders


def _order_and_bound(array: _Array, total: Big, values: Values) -> tuple[int, Expr]:
    tolerance = values.get("tolerance", _USUAL_TOLERANCE)
    with at_bits(80 + math.ceil(log2_of(total / ball(tolerance) + 1))):
        allowed = total / 10**20 if "order" in values else ball(tolerance) / 1000
        far, rest = _far_tail(array, total, values.get("order", 0) + 20, allowed)
        sizes = [upper(acb(term)) for term in array.terms(far)]
        pairs = (sizes[far + m] + sizes[far - m] for m in range(far, 0, -1))
        tails = [rounded_up(tail) for tail in accumulate(pairs, initial=rest)][::-1]
    limit = sp.Rational(*tolerance.as_integer_ratio())
    last = values.get("order", next(m for m, tail in enumerate(tails) if m == far or tail <= limit))
    if last > _MOST_ORDER:
        raise InputError("tolerance", f"needs order {last}; allowed: up to order {_MOST_ORDER}")
    return last, tails[last]
