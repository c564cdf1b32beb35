"""The Gauss-Chebyshev and Gauss-Legendre rules, and arrays made with them for any source."""

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.errors import no_closed_form
from ..algebra import by_expanding, by_exponentials, by_gamma_functions, if_positive
from ..chebyshev.polynomials import by_angle, coefficient
from ..formula import ExactArray
from ..sources.forms import SourceForm, source_form, value_at
from ..sums import by_summing, integrated, telescoped
from ..symbols import N, T, k, m, n, p, spare, t, theta
from ..worksheet import Worksheet
from .equations import exact_array, state_source
from .formulas import (
    CHEBYSHEV_NODE,
    CHEBYSHEV_WEIGHT,
    GAUSS_WEIGHT,
    LEGENDRE_COUPLING,
    coupling,
    diagonal,
    g,
    node,
)
from .gauss import (
    cardinal,
    gauss_rule,
    mixed,
    mixed_recurrence,
    power,
    state_cardinal,
    state_polynomials,
    state_rule,
)

_EXAMPLE_POWER = 8
_ROOT = sp.sqrt(1 - t**2)
_ANGLE = sp.pi * (2 * (N - k) - 1) / (2 * N)
"""Of node k = 0 to N - 1, from the left."""


def _weighted(polynomial: Expr) -> Expr:
    return sp.Integral(polynomial / _ROOT, (t, -1, 1))


def _in_angle(integral: Expr) -> Expr:
    """With t = cos(theta) on 0..pi, where the sine is the square root."""
    integrand = integral.function.subs(_ROOT, sp.sin(theta)).subs(t, sp.cos(theta))
    ((_, first, last),) = integral.limits
    limits = (theta, sp.acos(last), sp.acos(first))
    return sp.Integral(-integrand.replace(T, by_angle) * sp.cos(theta).diff(theta), limits)


def _rule(polynomial: Expr) -> Expr:
    return sp.pi / N * sp.Sum(polynomial.subs(t, node(k)), (k, 0, N - 1))


def derive_gauss_chebyshev(sheet: Worksheet, values: Values) -> None:
    state_source(sheet, values)
    _orthogonality(sheet)
    sheet.deduce(
        CHEBYSHEV_NODE,
        "The nodes t_k, for k = 0 to N - 1: the zeros of T_N from the left.",
        zeros=[
            by_exponentials(CHEBYSHEV_NODE.expression - sp.cos(_ANGLE)),
            sp.cos(sp.expand(N * _ANGLE)),
            if_positive(_ANGLE.subs(k, N - 1)),
            if_positive(-_ANGLE.diff(k)),
            if_positive(sp.pi - _ANGLE.subs(k, 0)),
        ],
    )
    _exactness(sheet)
    _example(sheet)
    state_cardinal(
        sheet, T, "This is 1 at node k. An impulse at t is shared among the nodes in these parts."
    )
    at_nodes = _rule(cardinal(p, t)).xreplace({cardinal(p, node(k)): sp.KroneckerDelta(p, k)})
    sheet.establish(
        GAUSS_WEIGHT.name,
        sp.pi / N,
        "Gauss's weight is the integral of l_k/sqrt(1 - t^2), which the rule gives.",
        zeros=[(at_nodes - sp.pi / N).subs(N, p + 1 + spare)],
        by=by_summing,
    )
    sheet.conclude(
        CHEBYSHEV_WEIGHT,
        "For any source, apply the rule to g sqrt(1 - t^2) exp(j pi z t). These are the weights.",
        using={CHEBYSHEV_WEIGHT.name: sp.pi / N * g * _ROOT},
    )


def _orthogonality(sheet: Worksheet) -> None:
    single, product = _weighted(T(m, t)), _weighted(T(k, t) * T(n, t))
    sheet.establish(
        single,
        0,
        "For m > 0, since with t = cos(theta) it is that of cos(m theta). For m = 0 it is pi.",
        zeros=[
            *integrated(_in_angle(single), 0, sp.sin(m * theta) / m),
            _in_angle(single.subs(m, 0)) - sp.pi,
        ],
    )
    halves = _weighted((T(n + k, t) + T(n - k, t)) / 2)
    sheet.establish(
        product,
        0,
        "For k < n, as 2 T_k T_n = T_(n+k) + T_(n-k). So these are the orthogonal polynomials of "
        "the source 1/sqrt(1 - t^2).",
        zeros=[_in_angle(product).function - _in_angle(halves).function],
        by=by_exponentials,
    )


def _exactness(sheet: Worksheet) -> None:
    total = sp.Sum(T(m, node(k)), (k, 0, N - 1))
    cosines = sp.Sum(sp.cos(m * _ANGLE), *total.limits)
    half_step = m * sp.pi / (2 * N)
    sheet.establish(
        total,
        0,
        "For 0 < m < 2 N. Times sin(m pi/(2 N)), which is not 0, the cosines telescope.",
        zeros=[
            *telescoped(cosines, 0, -sp.sin(m * _ANGLE + half_step) / (2 * sp.sin(half_step))),
            if_positive((sp.pi - half_step).subs(N, (m + 1 + spare) / 2)),
        ],
        by=by_exponentials,
    )

    def by_rule(order: Expr) -> Expr:
        """For an order at which every node gives the same."""
        at_node = sp.cos(sp.expand(order * _ANGLE))
        return _rule(T(order, t)).xreplace({T(order, node(k)): at_node}).doit()

    f = sp.Function("f")(t)
    sheet.establish(
        _rule(f),
        _weighted(f),
        "For every f of degree below 2 N: it is a sum of T_m, and the two sides agree for each.",
        zeros=[
            _rule(T(m, t)).subs(total, 0),
            by_rule(sp.S.Zero) - _in_angle(_weighted(T(0, t))).doit(),
        ],
    )
    top = coefficient(2 * N, 0) * 2 ** (2 * N)
    shortfall = sp.pi * 2 ** (1 - 2 * N)
    sheet.establish(
        _rule(t ** (2 * N)),
        _weighted(t ** (2 * N)) - shortfall,
        "No higher degree will do: t^(2 N) holds this much of T_(2N), which is -1 at every node.",
        zeros=[by_rule(2 * N) / top + shortfall],
        by=lambda difference: by_expanding(sp.powsimp(difference)),
    )


def _example(sheet: Worksheet) -> None:
    for size in (4, 5):
        total = sp.pi / size * sp.Sum(CHEBYSHEV_NODE(k, size) ** _EXAMPLE_POWER, (k, 0, size - 1))
        value = sp.pi * sp.expand(total.doit() / sp.pi)
        reason = f"Martin's example, t^{_EXAMPLE_POWER}/sqrt(1 - t^2), with {size} points."
        sheet.prove(total, value, reason, where={})
    integral = _weighted(t**_EXAMPLE_POWER)
    reason = "Five points give the true value."
    sheet.prove(integral, value, reason, using={integral: _in_angle(integral)}, where={})


def derive_gauss_legendre(sheet: Worksheet, values: Values) -> None:
    state_source(sheet, values)
    orders = range(2 * values.get("elements", 0))
    sheet.define(sp.Function("g")(t), 1, "The rule is that of this source.")
    state_polynomials(sheet, [sp.integrate(t**order, (t, -1, 1)) for order in orders])
    _legendre_recurrence(sheet)
    sheet.define(
        sp.Symbol("w_k"),
        GAUSS_WEIGHT.name * g,
        "For any other source: the rule's weight, below, times g at the node. An impulse at t is "
        "shared among the nodes in the parts l_k(t).",
    )
    state_rule(sheet)


def _legendre_recurrence(sheet: Worksheet) -> None:
    def integral(order: Expr, at: Expr) -> Expr:
        """s_k(i) where i - k is even. It is 0 for i < k, as 1/j! is for j < 0."""
        whole = sp.factorial
        above = 2 ** (2 * order + 1) * whole(order) ** 2 * whole(at) * whole((at + order) / 2)
        return above / (whole(2 * order) * whole((at - order) / 2) * whole(at + order + 1))

    def moment(order: Expr) -> Expr:
        return sp.integrate(t**order, (t, -1, 1))

    at = k + 1 + 2 * p
    ratio = integral(k, k) / integral(k - 1, k - 1)
    rule = mixed_recurrence(at).subs({diagonal: 0, coupling: by_gamma_functions(ratio)})
    closed = integral(k, k + 2 * power)
    sheet.establish(
        mixed(k, k + 2 * power),
        closed,
        "By symmetry a_k = 0, and so is s_k(i) for odd i - k. The rest are these: right for k = 0 "
        "and 1, and they obey the recurrence.",
        zeros=[
            *(closed.subs(k, start) / moment(2 * power + 2 * start) - 1 for start in (0, 1)),
            rule.replace(mixed, integral) / integral(k + 1, at) - 1,
        ],
        by=by_gamma_functions,
        evidence="by induction on k",
    )
    sheet.conclude(
        LEGENDRE_COUPLING,
        "This is h_k/h_(k-1), for k > 0; and b_0 = 2.",
        using={coupling: ratio},
        by=by_gamma_functions,
    )


def legendre_rule(count: int) -> tuple[list[Expr], list[Expr]]:
    return gauss_rule([sp.S.Zero] * count, [sp.S(2), *map(LEGENDRE_COUPLING, range(1, count))])


def _with_impulses(source: SourceForm, nodes: list[Expr], weights: list[Expr]) -> list[Expr]:
    def share(own: Expr, place: Expr) -> Expr:
        return sp.Mul(*((place - other) / (own - other) for other in nodes if other != own))

    if len(nodes) * len(source.places) > 200:
        raise no_closed_form("the share of so many impulses in each weight is too long to write")
    return [
        weight + sp.Add(*(mass * share(own, place) for place, mass in source.impulses))
        for own, weight in zip(nodes, weights, strict=True)
    ]


def exact_gauss_chebyshev(values: Values) -> ExactArray:
    source, count = source_form(values), values["elements"]
    nodes = [CHEBYSHEV_NODE(index, count) for index in range(count)]
    product = CHEBYSHEV_WEIGHT(source.density, t, count)
    return exact_array(
        values, nodes, _with_impulses(source, nodes, [value_at(product, at) for at in nodes])
    )


def exact_gauss_legendre(values: Values) -> ExactArray:
    source, (nodes, rule) = source_form(values), legendre_rule(values["elements"])
    weights = [a * value_at(source.density, at) for at, a in zip(nodes, rule, strict=True)]
    return exact_array(values, nodes, _with_impulses(source, nodes, weights))
