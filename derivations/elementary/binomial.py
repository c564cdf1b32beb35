"""The binomial array: weights, directivity and beamwidth."""

import sympy as sp

from ...core.aliases import Values
from ..algebra import by_exponentials, by_gamma_functions, by_simplifying
from ..formula import ExactArray
from ..sums import integrated
from ..symbols import N, d, given, k, n, phi, spare, subscripted, t, w
from ..worksheet import Worksheet
from .array_factor import lattice_sum, state_lattice
from .formulas import BINOMIAL_PATTERN, BINOMIAL_RATIO, DIRECTIVITY
from .uniform import exact_positions


def derive_binomial(sheet: Worksheet, values: Values) -> None:
    count = given(values, "elements", N)
    where = {n: count - 1, d: given(values, "spacing", d)}
    state_lattice(sheet, count)
    sheet.define(n, count - 1, "The number of gaps.")
    sheet.define(w(k), sp.binomial(n, k), "The weights are the binomial coefficients.")
    total, pattern = lattice_sum(n + 1, sp.binomial(n, k)), BINOMIAL_PATTERN.expression
    term, turn = total.function, sp.exp(sp.I * phi)
    pascal = term.subs(n, n + 1) - term / turn - term.subs(k, k - 1) * turn
    sheet.deduce(
        BINOMIAL_PATTERN,
        "Both sides are 1 for n = 0. By Pascal's rule one more gap multiplies each by 2 cos(phi).",
        zeros=[
            (total - pattern).subs(n, 0).doit(),
            pascal / term,
            by_exponentials(sp.powsimp(pattern.subs(n, n + 1) / pattern) - turn - 1 / turn),
        ],
        by=by_gamma_functions,
        evidence="by induction on n",
    )
    sheet.prove(
        sp.Derivative(pattern, phi) / pattern,
        -n * sp.tan(phi),
        "So F never rises between the beam and phi = pi/2: there is no sidelobe.",
        by=by_simplifying,
    )
    if count.is_Integer:
        weights = sp.Tuple(*exact_binomial({"spacing": 1, **values}).weights)
        row = sp.Poly((1 + t) ** (count - 1), t).all_coeffs()
        for index in range((count + 1) // 2):
            reason = "The weights from the edge to the centre." if index == 0 else "Likewise."
            sheet.prove(w(index), weights[index], reason, using={w: row.__getitem__})
    _directivity(sheet, where)
    if count != 1:
        _beamwidth(sheet, where)
    sheet.conclude(
        BINOMIAL_RATIO,
        "Each weight from the one before, with no factorial to overflow.",
        using={w: lambda index: sp.binomial(n, index)},
        by=by_gamma_functions,
    )


def _directivity(sheet: Worksheet, where: dict[sp.Expr, sp.Expr]) -> None:
    mean = subscripted("J")
    power, visible = sp.cos(phi) ** (2 * n), (phi, -sp.pi / 2, sp.pi / 2)
    sheet.define(
        mean(n),
        sp.Integral(power, visible) / sp.pi,
        "The mean power at half-wave spacing, with the peak at 1.",
    )
    primitive, ratio = sp.sin(phi) * sp.cos(phi) ** (2 * n - 1), (2 * n - 1) / (2 * n)
    excess = sp.Integral(power - ratio * power.subs(n, n - 1), visible)
    sheet.establish(
        mean(n),
        ratio * mean(n - 1),
        "Their difference is the integral of the derivative of sin(phi) cos(phi)^(2 n - 1)/(2 n).",
        zeros=integrated(excess, 0, primitive / (2 * n)),
        by=lambda difference: by_simplifying(difference.subs(n, spare + 1)),
    )
    exact = 4**n / sp.binomial(2 * n, n)
    start = exact.subs(n, 0) - DIRECTIVITY(1, sp.integrate(power.subs(n, 0), visible) / sp.pi)
    sheet.establish(
        DIRECTIVITY.name,
        exact,
        "The directivity at half-wave spacing, 1/J_n: right for n = 0, and it obeys that rule.",
        zeros=[start, exact.subs(n, n - 1) / exact - ratio],
        evidence="by induction on n",
        by=by_gamma_functions,
        where=where,
    )
    if where[n].is_Integer:
        order = where[n]
        # Over a period, each wave but the constant integrates to 0.
        constant, _ = sp.expand(power.subs(n, order).rewrite(sp.exp)).as_independent(
            phi, as_Add=True
        )
        sheet.prove(
            DIRECTIVITY.name,
            exact.subs(n, order),
            "For this array; the integral taken directly agrees.",
            using={DIRECTIVITY.name: 1 / constant},
        )

    def stirling(count: sp.Expr) -> sp.Expr:
        return sp.sqrt(2 * sp.pi * count) * (count / sp.E) ** count

    sheet.establish(
        sp.Limit(exact / sp.sqrt(n), n, sp.oo),
        sp.sqrt(sp.pi),
        "So the directivity of a long array is about this constant times sqrt(N).",
        zeros=[
            exact.rewrite(sp.factorial).replace(sp.factorial, stirling) - sp.sqrt(sp.pi * n),
            sp.floor(1000 * abs(exact.subs(n, 1000) / sp.sqrt(1000 * sp.pi) - 1)),
        ],
        by=by_simplifying,
        where={},
        status="cited",
        evidence="from Stirling's formula, and checked to 3 digits at n = 1000",
    )


def _beamwidth(sheet: Worksheet, where: dict[sp.Expr, sp.Expr]) -> None:
    half, width = sp.Symbol("phi_half"), sp.Symbol("Theta")
    half_phase = sp.acos(2 ** (-1 / (2 * n)))
    sheet.establish(
        half,
        half_phase,
        "The phase at which the power pattern cos(phi)^(2 n) falls to 1/2.",
        zeros=[sp.cos(half_phase) ** (2 * n) - sp.S.Half],
        by=by_simplifying,
        where=where,
    )
    exact = 2 * sp.asin(half_phase / (sp.pi * d))
    sheet.establish(
        width,
        exact,
        "The exact half-power beamwidth at broadside, in radians, where the array has one.",
        zeros=[sp.pi * d * sp.sin(exact / 2) - half_phase],
        where=where,
    )
    # In terms of the phase the limit is plain; n = -ln 2 / (2 ln cos(phase)) undoes half_phase.
    phase = sp.Symbol("phase", positive=True)
    order = -sp.log(2) / (2 * sp.log(sp.cos(phase)))
    squared = sp.limit(order * exact.subs(half_phase, phase) ** 2, phase, 0)
    constant = 2 * sp.sqrt(sp.log(2)) / (sp.pi * d)
    sheet.establish(
        sp.Limit(sp.sqrt(n) * sp.Function("Theta")(n), n, sp.oo),
        constant,
        "So the beamwidth of a long array is about this constant over sqrt(N - 1).",
        zeros=[squared - constant**2, half_phase.subs(n, order).args[0] - sp.cos(phase)],
        by=by_simplifying,
        where={d: where[d]},
    )


def exact_binomial(values: Values) -> ExactArray:
    order, weights = values["elements"] - 1, [sp.S.One]
    for index in range(order):
        weights.append(weights[-1] * BINOMIAL_RATIO(index, order))
    return ExactArray(exact_positions(values), weights, {}, {})
