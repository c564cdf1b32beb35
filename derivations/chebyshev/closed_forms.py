"""Three classical closed forms of Dolph's weights, each shown to agree with matching."""

from collections.abc import Sequence

import sympy as sp

from ...core.aliases import Expr
from ..algebra import Cosine, Reduction, by_expanding, by_roots_of_unity
from ..steps import Status
from ..symbols import F, T, k, m, n, p, phi, s, w, x0
from ..worksheet import Meanings, Worksheet
from .formulas import TURNING_POINT
from .matching import matched_weights, symmetric_pattern
from .polynomials import by_recurrence, coefficient


def state_for_orders(
    sheet: Worksheet,
    relation: tuple[Expr, Expr],
    reason: str,
    orders: Sequence[int],
    cases: list[Meanings],
    by: Reduction = by_expanding,
) -> None:
    """A proof if the derivation is about one size; a check if the sizes are samples."""
    single = len(orders) == 1
    sizes = f"N = {orders[0] + 1}" + ("" if single else f" to {orders[-1] + 1}")
    status: Status = "proved" if single else "checked"
    sheet.in_cases(*relation, reason, cases=cases, scope=sizes, status=status, by=by)


def weight_cases(orders: Sequence[int], first: int = 0) -> list[Meanings]:
    """Each weight from `first` to the centre, with its value from matching."""
    return [
        {n: order, k: index, w: matched_weights(order).__getitem__}
        for order in orders
        for index in range(first, order // 2 + 1)
    ]


def state_closed_forms(sheet: Worksheet, orders: Sequence[int]) -> None:
    angle = sp.pi * m / (n + 1)
    fourier = sp.Sum(T(n, x0 * sp.cos(angle)) * sp.cos((2 * k - n) * angle), (m, 1, n + 1)) / (
        n + 1
    )
    state_for_orders(
        sheet,
        (w(k), fourier),
        "Stegen's finite Fourier series, from N samples of the pattern, gives the matched weights.",
        orders,
        weight_cases(orders),
        by_roots_of_unity,
    )
    summand = coefficient(n, s) * sp.binomial(n - 2 * s, k - s) * x0 ** (n - 2 * s)
    state_for_orders(
        sheet,
        (w(k), sp.Sum(summand, (s, 0, k))),
        "So does Barbiere's sum for k <= n/2, from expanding each power in T_n.",
        orders,
        weight_cases(orders),
    )
    factor = x0 * sp.cos(phi) - TURNING_POINT(2 * p - 1, n)
    state_for_orders(
        sheet,
        (F, 2 ** (n - 1) * sp.Product(factor, (p, 1, n))),
        "The product over the zeros of T_n is the pattern of those same weights.",
        orders,
        [{n: order, F: _matched_pattern(order)} for order in orders],
        by_roots_of_unity,
    )


def _matched_pattern(order: int) -> Expr:
    pattern = symmetric_pattern(order).replace(w, matched_weights(order).__getitem__)
    return pattern.replace(sp.cos, lambda angle: by_recurrence(angle / phi, Cosine(phi)))
