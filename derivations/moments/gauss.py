"""The Gauss rule of a source, from its moments and through the Christoffel-Darboux identity."""

import math

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.errors import no_closed_form
from ..formula import ExactArray
from ..sources.forms import source_form
from ..symbols import k, m, n, t
from ..worksheet import Meanings, Worksheet
from .equations import exact_array, exact_means, exactly, real_roots, source_means, state_source
from .formulas import (
    GAUSS_WEIGHT,
    RECURRENCE,
    P,
    coupling,
    diagonal,
    earlier,
    level,
    lower,
    mu,
    norm,
    orthogonal_values,
    raised,
    recurrence_coefficients,
    slope,
)

_SAMPLE_SIZES = (1, 2, 3, 4)


def integral(polynomial: Expr, moments: list[Expr]) -> Expr:
    return sp.Add(*(c * moments[power] for (power,), c in sp.Poly(polynomial, t).terms()))


def _sample_moments(count: int) -> list[Expr]:
    """Those of exp(-t) on t > 0, which has no symmetry to hide a slip."""
    return [sp.factorial(order) for order in range(2 * count + 1)]


def state_gauss_theory(sheet: Worksheet, moments: list[Expr] | None, count: int | None) -> None:
    """For the user's moments 0 to 2 `count` - 1 if there are any, else for samples."""
    if moments and count:
        sets, scope = [moments[: 2 * count]], f"this source and N = {count}"
    else:
        sets, scope = (
            [_sample_moments(size)[:-1] for size in _SAMPLE_SIZES],
            "the moments k! and N = 1 to 4",
        )
    standing = {"scope": scope, "status": "proved" if len(sets) == 1 else "checked"}
    mean = sp.Function("I")
    sheet.define(mean(t**k), mu(k), "I integrates a polynomial against the source.")
    sheet.define(
        P(k + 1, t),
        (t - diagonal) * P(k, t) - coupling * P(k - 1, t),
        "Monic polynomials with I(P_k t^l) = 0 for l < k obey a recurrence of three terms.",
    )
    values = sp.symbols("v_k v_before")
    sheet.conclude(
        RECURRENCE,
        "So do s = I(P_k t^l), with l raised by 1 for the factor t. Two s = 0 fix a_k and b_k.",
        using={
            RECURRENCE.name: ((t - diagonal) * values[0] - coupling * values[1]) * t**m,
            raised: values[0] * t ** (m + 1),
            level: values[0] * t**m,
            earlier: values[1] * t**m,
        },
    )
    rules = [(given, *recurrence_coefficients(given, exactly)) for given in sets]
    orthogonal: list[Meanings] = []
    weights: list[Meanings] = []
    for given, diagonals, couplings in rules:
        top, steepness, below = orthogonal_values(t, diagonals, couplings, exactly)
        orthogonal += [
            {mean(t**m * P(n, t)): integral(top * t**i, given)} for i in range(len(diagonals))
        ]
        root = sp.Dummy()
        lagrange = integral(sp.cancel((top - top.subs(t, root)) / (t - root)), given).subs(root, t)
        # Both sides are wanted at a root of P_N, so take the remainder by it.
        product = sp.rem(sp.expand(lagrange * below), top, t)
        weights.append(
            {
                GAUSS_WEIGHT.name: product / (steepness * below),
                norm: math.prod(couplings),
                slope: steepness,
                lower: below,
            }
        )
    sheet.in_cases(
        mean(t**m * P(n, t)),
        0,
        "For m < n = N. So interpolation on the roots of P_N integrates up to degree 2 N - 1.",
        cases=orthogonal,
        **standing,  # type: ignore[arg-type]
    )
    if len(sets) == 1:
        sheet.define(P(count, t), sp.expand(top), "For this source. Its roots are the nodes.")
    _christoffel_darboux(sheet)
    sheet.in_cases(
        GAUSS_WEIGHT.name,
        GAUSS_WEIGHT.expression,
        "Put a node for y and apply I. Here h = b_0 ... b_(N-1), over P_N' and P_(N-1) there.",
        cases=weights,
        **standing,  # type: ignore[arg-type]
    )
    sheet.mark(GAUSS_WEIGHT)


def _christoffel_darboux(sheet: Worksheet) -> None:
    y, h = sp.Symbol("y"), sp.Function("h", subscripted=True)

    def cross(index: Expr) -> Expr:
        return (P(index + 1, t) * P(index, y) - P(index, t) * P(index + 1, y)) / h(index)

    following = {
        P(k + 1, at): (at - diagonal) * P(k, at) - h(k) / h(k - 1) * P(k - 1, at) for at in (t, y)
    }
    sheet.establish(
        sp.Sum(P(k, t) * P(k, y) / h(k), (k, 0, n - 1)),
        cross(n - 1) / (t - y),
        "Christoffel-Darboux, with h_k = I(P_k^2): by the recurrence the sum telescopes.",
        zeros=[(cross(k) - cross(k - 1)).subs(following) - (t - y) * P(k, t) * P(k, y) / h(k)],
    )


def derive_gauss(sheet: Worksheet, values: Values) -> None:
    state_source(sheet, values)
    count = values.get("elements", 0)
    means = source_means(values, 2 * count)
    usable = (
        means
        and all(mean.is_Rational for mean in means)
        and count <= values.get("source_elements", count)
    )
    state_gauss_theory(sheet, means if usable else None, count)


def gauss_rule(diagonals: list[Expr], couplings: list[Expr]) -> tuple[list[Expr], list[Expr]]:
    top, slope, lower = orthogonal_values(t, diagonals, couplings, exactly)
    nodes, weight = real_roots(top), GAUSS_WEIGHT(math.prod(couplings), slope, lower)
    if all(c.is_Rational for c in [*diagonals, *couplings]):
        # At a root of P_N any rational function equals a polynomial of lower degree.
        weight = math.prod(couplings) * sp.invert(sp.expand(slope * lower), top, t, domain=sp.QQ)
    return nodes, [weight.subs(t, node) for node in nodes]


def exact_gauss(values: Values) -> ExactArray:
    means = exact_means(source_form(values), 2 * values["elements"])
    if values["elements"] > 5 and not all(mean.is_Rational for mean in means):
        raise no_closed_form("the positions are roots of a polynomial with irrational coefficients")
    return exact_array(values, *gauss_rule(*recurrence_coefficients(means, exactly)))
