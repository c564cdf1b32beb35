"""The Gauss-Chebyshev and Gauss-Legendre rules, and arrays made with them for any source."""

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.errors import no_closed_form
from ..algebra import by_exponentials, by_roots_of_unity, by_simplifying
from ..formula import ExactArray
from ..sources.forms import SourceForm, source_form, value_at
from ..symbols import N, T, given, k, m, n, p, subscripted, t
from ..worksheet import Worksheet
from .equations import exact_array, exactly, state_source
from .formulas import (
    CHEBYSHEV_NODE,
    CHEBYSHEV_WEIGHT,
    GAUSS_WEIGHT,
    LEGENDRE_COUPLING,
    g,
    recurrence_coefficients,
)
from .gauss import gauss_rule, state_gauss_theory

_EXAMPLE_POWER = 8


def _state_impulses(sheet: Worksheet) -> None:
    node, place = subscripted("t"), sp.Symbol("t_0")
    sheet.define(
        sp.Symbol("share_k"),
        sp.Product((place - node(m)) / (node(k) - node(m)), (m, 1, N)),
        "With m = k left out. An impulse at t_0 is shared among the nodes by interpolation.",
    )


def derive_gauss_chebyshev(sheet: Worksheet, values: Values) -> None:
    state_source(sheet, values)
    count, angle = given(values, "elements", N), sp.Symbol("theta", positive=True)
    sheet.solve(
        CHEBYSHEV_NODE,
        (T(N, t), 0),
        "For the source 1/sqrt(1 - t^2) the orthogonal polynomials are T_N, with roots k = 0..N-1.",
        using={
            T: lambda order, sine: sp.cos(sp.expand(order * (sp.pi / 2 - _arcsine(sine)))).subs(
                N - k, p + 1
            )
        },
        by=lambda difference: by_simplifying(difference.subs(N, k + p + 1)),
    )
    # In terms of T_N = 2^(N-1) P_N at t = cos(theta); cos(N theta) = 0 and sin(N theta)^2 = 1.
    norm = sp.pi / 2 / 4 ** (N - 2)
    slope = sp.cos(N * angle).diff(angle) / sp.cos(angle).diff(angle) / 2 ** (N - 1)
    lower = sp.cos(N * angle) * sp.cos(angle) + sp.sin(N * angle) * sp.sin(angle)
    at_root = GAUSS_WEIGHT(norm, slope, lower / 2 ** (N - 2)).subs(sp.cos(N * angle), 0)
    sheet.establish(
        GAUSS_WEIGHT.name,
        sp.pi / N,
        "The Christoffel-Darboux weight h/(P_N' P_(N-1)) of the derivation `gauss`, for every N.",
        zeros=[
            sp.powsimp(sp.expand(at_root.subs(sp.sin(N * angle) ** 2, 1) * N / sp.pi)) - 1,
            lower - sp.cos((N - 1) * angle),
            sp.integrate(sp.cos(n * angle) ** 2, (angle, 0, sp.pi)) - sp.pi / 2,
        ],
        by=by_exponentials,
    )
    rule = sp.Sum(sp.cos(sp.pi * (2 * k - 1) / (2 * n)) ** m, (k, 1, n)) / n
    _degree_of_exactness(sheet, rule, [int(count)] if count.is_Integer else [1, 2, 3, 4, 5])
    _example(sheet, rule)
    _state_impulses(sheet)
    sheet.conclude(
        CHEBYSHEV_WEIGHT,
        "For any source, apply the rule to g sqrt(1 - t^2) exp(j pi z t). These are the weights.",
        using={CHEBYSHEV_WEIGHT.name: sp.pi / N * g / (1 / sp.sqrt(1 - t**2))},
    )


def _arcsine(node: sp.Expr) -> sp.Expr:
    """SymPy may have turned the sine into a cosine."""
    if node.func == sp.sin:
        return node.args[0]
    return sp.pi / 2 - node.args[0] if node.func == sp.cos else sp.asin(node)


def _mean(power: int) -> sp.Expr:
    """Of t^power against 1/(pi sqrt(1 - t^2)), which is that of cos(theta)^power."""
    wave = sp.Dummy()
    return sp.expand(((wave + 1 / wave) / 2) ** power).coeff(wave, 0)


def _degree_of_exactness(sheet: Worksheet, rule: sp.Expr, sizes: list[int]) -> None:
    integral = sp.Integral(t**m / sp.sqrt(1 - t**2), (t, -1, 1)) / sp.pi
    scope = f"N = {sizes[0]}" if len(sizes) == 1 else f"N = 1 to {sizes[-1]}"
    for right, powers, reason in (
        (
            integral,
            lambda size: range(2 * size),
            "The rule with n = N points is exact for m < 2 N.",
        ),
        (
            integral - 2 ** (1 - 2 * n),
            lambda size: [2 * size],
            "At m = 2 N it falls short by this.",
        ),
    ):
        sheet.in_cases(
            rule,
            right,
            reason,
            cases=[
                {integral: _mean(power), n: size, m: power}
                for size in sizes
                for power in powers(size)
            ],
            scope=scope,
            status="proved" if len(sizes) == 1 else "checked",
            by=by_roots_of_unity,
        )


def _example(sheet: Worksheet, rule: sp.Expr) -> None:
    for size in (4, 5):
        total = sp.pi * rule.subs({n: size, m: _EXAMPLE_POWER})
        value = sp.pi * sp.expand(total.doit() / sp.pi)
        reason = f"Martin's example, t^{_EXAMPLE_POWER}/sqrt(1 - t^2), with {size} points."
        sheet.prove(total, value, reason, where={})
    integral = sp.Integral(t**_EXAMPLE_POWER / sp.sqrt(1 - t**2), (t, -1, 1))
    sheet.prove(
        integral, sp.pi * _mean(_EXAMPLE_POWER), "Five points give the true value.", where={}
    )


def derive_gauss_legendre(sheet: Worksheet, values: Values) -> None:
    state_source(sheet, values)
    count = values.get("elements")
    moments = [sp.integrate(t**order, (t, -1, 1)) for order in range(2 * max(count or 0, 8))]
    couplings = recurrence_coefficients(moments, exactly)[1]
    sheet.in_cases(
        LEGENDRE_COUPLING.name,
        LEGENDRE_COUPLING.expression,
        "The rule is that of the source 1. In its recurrence below, a_k = 0 and b_0 = 2.",
        cases=[{LEGENDRE_COUPLING.name: value, k: i} for i, value in enumerate(couplings) if i],
        scope=f"k = 1 to {len(couplings) - 1}",
        status="cited",
    )
    sheet.mark(LEGENDRE_COUPLING)
    sheet.define(
        sp.Symbol("w_k"),
        GAUSS_WEIGHT.name * g,
        "For any source: the rule's weight times g at the node.",
    )
    _state_impulses(sheet)
    state_gauss_theory(sheet, moments, count)


def legendre_rule(count: int) -> tuple[list[Expr], list[Expr]]:
    return gauss_rule([sp.S.Zero] * count, [sp.S(2), *map(LEGENDRE_COUPLING, range(1, count))])


def _with_impulses(source: SourceForm, nodes: list[Expr], weights: list[Expr]) -> list[Expr]:
    def share(node: Expr, place: Expr) -> Expr:
        return sp.Mul(*((place - other) / (node - other) for other in nodes if other != node))

    if len(nodes) * len(source.places) > 200:
        raise no_closed_form("the share of so many impulses in each weight is too long to write")
    return [
        weight + sp.Add(*(mass * share(node, place) for place, mass in source.impulses))
        for node, weight in zip(nodes, weights, strict=True)
    ]


def exact_gauss_chebyshev(values: Values) -> ExactArray:
    source, count = source_form(values), values["elements"]
    nodes = [CHEBYSHEV_NODE(index, count) for index in range(count)]
    product = CHEBYSHEV_WEIGHT(source.density, t, count)
    return exact_array(
        values, nodes, _with_impulses(source, nodes, [value_at(product, node) for node in nodes])
    )


def exact_gauss_legendre(values: Values) -> ExactArray:
    source, (nodes, rule) = source_form(values), legendre_rule(values["elements"])
    weights = [a * value_at(source.density, node) for node, a in zip(nodes, rule, strict=True)]
    return exact_array(values, nodes, _with_impulses(source, nodes, weights))
