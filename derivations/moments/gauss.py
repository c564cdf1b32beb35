"""The Gauss rule of a source, from its moments and through the Christoffel-Darboux identity."""

import math

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.errors import no_closed_form
from ..formula import ExactArray
from ..sources.forms import source_form
from ..sums import by_summing, telescoped
from ..symbols import N, k, m, spare, subscripted, t
from ..worksheet import Worksheet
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
    node,
    norm,
    orthogonal_values,
    raised,
    recurrence_coefficients,
    slope,
)

mixed, h, cardinal = subscripted("s"), subscripted("h"), subscripted("l")
power = sp.Symbol("i", integer=True, nonnegative=True)
_DENSITY = sp.Function("g")(t)


def _against_source(polynomial: Expr) -> Expr:
    return sp.Integral(_DENSITY * polynomial, (t, -1, 1))


def _orthogonal(expression: Expr) -> Expr:
    """With 0 for each s_k(i) in which i is surely below k."""
    return expression.replace(
        mixed, lambda order, at: 0 if (order - at).is_positive else mixed(order, at)
    )


def mixed_recurrence(at: Expr) -> Expr:
    """s_(k+1)(at), from the two rows before it."""
    return RECURRENCE(mixed(k, at + 1), mixed(k, at), mixed(k - 1, at), diagonal, coupling)


def state_cardinal(sheet: Worksheet, polynomial: Expr, reason: str) -> None:
    """`polynomial` is P or T."""
    at_node = subscripted(f"{polynomial}'")(N, node(k))
    sheet.define(cardinal(k, t), polynomial(N, t) / ((t - node(k)) * at_node), reason)


def state_polynomials(sheet: Worksheet, moments: list[Expr] | None) -> None:
    """For any source and size. With the moments 0 to 2 N - 1 of one, P_N is written out too."""
    _three_terms(sheet)
    if moments:
        _polynomial(sheet, moments)


def state_rule(sheet: Worksheet) -> None:
    _exactness(sheet)
    _weights(sheet)


def _three_terms(sheet: Worksheet) -> None:
    sheet.define(
        mixed(k, power),
        _against_source(P(k, t) * t**power),
        "P_k is the monic polynomial of degree k that makes this 0 for i < k; P_(-1) is 0.",
    )
    sheet.define(h(k), mixed(k, k), "The source must keep this from 0 for k < N.")
    constants = {
        diagonal: mixed(k, k + 1) / mixed(k, k) - mixed(k - 1, k) / mixed(k - 1, k - 1),
        coupling: mixed(k, k) / mixed(k - 1, k - 1),
    }
    sheet.define(diagonal, constants[diagonal], "For k = 0, leave out the second term.")
    sheet.define(coupling, constants[coupling], "For k = 0, this is h_0.")
    following = (t - diagonal) * P(k, t) - coupling * P(k - 1, t)
    parts = {raised: t * P(k, t), level: P(k, t), earlier: P(k - 1, t)}
    integrals = {name: _against_source(part * t**power) for name, part in parts.items()}
    sheet.deduce(
        RECURRENCE,
        "The integral of g t^i ((t - a_k) P_k - b_k P_(k-1)), from s_k(i + 1), s_k(i), s_(k-1)(i).",
        zeros=[_against_source(following * t**power) - RECURRENCE.expression.subs(integrals)],
        by=by_summing,
    )
    below = [(power, power + 2 + spare), (k - 1, m), (k, m)]
    first = mixed_recurrence(0).subs(k, 0).subs(diagonal, mixed(0, 1) / mixed(0, 0))
    sheet.establish(
        P(k + 1, t),
        following,
        "That integral is 0 for i < k - 1, for i = k - 1 and for i = k. So this is the next one.",
        zeros=[
            first.subs(mixed(-1, 0), 0),
            *(_orthogonal(mixed_recurrence(i).subs(constants).subs(k, at)) for i, at in below),
        ],
    )


def _exactness(sheet: Worksheet) -> None:
    state_cardinal(sheet, P, "The nodes t_k are the roots of P_N, which must be simple.")
    nodes, weight = (k, 1, N), _against_source(cardinal(k, t))
    sheet.define(GAUSS_WEIGHT.name, weight, "The weight of node k, as in Martin's (3.3).")
    r, f = sp.Function("r"), sp.Function("f")
    interpolated = sp.Sum(r(node(k)) * cardinal(k, t), nodes)
    places = sp.symbols("t1:4")
    product = sp.Mul(*(t - place for place in places))
    cardinals = [product / ((t - at) * product.diff(t).subs(t, at)) for at in places]
    sheet.establish(
        r(t),
        interpolated,
        "Lagrange's interpolation, for a polynomial r of degree below N.",
        zeros=[
            sum(at**i * each for at, each in zip(places, cardinals, strict=True)) - t**i
            for i in range(len(places))
        ],
        status="cited",
        evidence="and checked exactly for N = 3",
    )
    q, lower_powers = subscripted("q"), (power, 0, N - 1)
    quotient = sp.Sum(q(power) * t**power, lower_powers)
    at_node = (quotient * P(N, t) + r(t)).subs(t, node(k)).subs(P(N, node(k)), 0)
    left_over = sp.Sum(q(power) * _against_source(P(N, t) * t**power), lower_powers)
    sheet.establish(
        _against_source(f(t)),
        sp.Sum(GAUSS_WEIGHT.name * f(node(k)), nodes),
        "For f of degree below 2 N. Write f = q P_N + r: the first part adds 0 to either side.",
        zeros=[
            _against_source(quotient * P(N, t) + interpolated)
            - sp.Sum(weight * at_node, nodes)
            - left_over,
            _orthogonal(mixed(N, power).subs(N, power + 1 + spare)),
        ],
        by=by_summing,
    )


def _weights(sheet: Worksheet) -> None:
    y = sp.Symbol("y")
    kernel = sp.Sum(P(k, t) * P(k, y) / h(k), (k, 0, N - 1))
    cross = (P(k, t) * P(k - 1, y) - P(k - 1, t) * P(k, y)) / (h(k - 1) * (t - y))
    following = {
        P(k + 1, at): (at - diagonal) * P(k, at) - h(k) / h(k - 1) * P(k - 1, at) for at in (t, y)
    }
    closed = cross.subs(k, N)
    sheet.establish(
        kernel,
        closed,
        "Christoffel and Darboux's sum: by the recurrence it telescopes.",
        zeros=[
            zero.subs(following).subs({P(-1, t): 0, P(-1, y): 0})
            for zero in telescoped(kernel, closed, cross)
        ],
    )
    # Against the source, P_k(t) gives s_k(0), and l_k(t) gives the weight.
    integrated = kernel.function.subs(P(k, t), mixed(k, 0))
    at_node = {P(N, y): 0, P(N - 1, y): lower, h(N - 1): norm}
    right = closed.subs(at_node).subs(P(N, t), (t - y) * slope * GAUSS_WEIGHT.expression)
    sheet.deduce(
        GAUSS_WEIGHT,
        "Put node k for y and integrate against g: the sum gives 1. Here h is h_(N-1), which is "
        "b_0 ... b_(N-1), over P_N' and P_(N-1) at the node.",
        zeros=[
            _orthogonal(integrated.subs(k, m)),
            integrated.subs(k, 0).subs({P(0, y): 1, h(0): mixed(0, 0)}) - right,
        ],
    )


def _polynomial(sheet: Worksheet, moments: list[Expr]) -> None:
    count = len(moments) // 2
    top = sp.Poly(orthogonal_values(t, *recurrence_coefficients(moments, exactly), exactly)[0], t)
    integrals = [sum(c * moments[at + i] for (at,), c in top.terms()) for i in range(count)]
    sheet.establish(
        P(count, t),
        top.as_expr(),
        "For this source: it is monic, and with the source's moments s_N(i) is 0 for each i < N.",
        zeros=[top.nth(count) - 1, *integrals],
    )


def derive_gauss(sheet: Worksheet, values: Values) -> None:
    state_source(sheet, values)
    count = values.get("elements", 0)
    means = source_means(values, 2 * count)
    rational = all(mean.is_Rational for mean in means or ())
    usable = rational and count <= values.get("source_elements", count)
    state_polynomials(sheet, means[: 2 * count] if means and usable else None)
    state_rule(sheet)


def gauss_rule(diagonals: list[Expr], couplings: list[Expr]) -> tuple[list[Expr], list[Expr]]:
    top, slope, lower = orthogonal_values(t, diagonals, couplings, exactly)
    nodes, weight = real_roots(top), GAUSS_WEIGHT(math.prod(couplings), slope, lower)
    if all(c.is_Rational for c in [*diagonals, *couplings]):
        # At a root of P_N any rational function equals a polynomial of lower degree.
        weight = math.prod(couplings) * sp.invert(sp.expand(slope * lower), top, t, domain=sp.QQ)
    return nodes, [weight.subs(t, at) for at in nodes]


def exact_gauss(values: Values) -> ExactArray:
    means = exact_means(source_form(values), 2 * values["elements"])
    if values["elements"] > 5 and not all(mean.is_Rational for mean in means):
        raise no_closed_form("the positions are roots of a polynomial with irrational coefficients")
    return exact_array(values, *gauss_rule(*recurrence_coefficients(means, exactly)))
