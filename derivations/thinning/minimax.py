"""The lowest peak sidelobe: the conditions for an optimum, and the bound that certifies it."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..sums import summed
from ..symbols import N, k, m, subscripted, u, w, x
from ..worksheet import Worksheet
from .formulas import BEAM_BOUND, PAIR, PAIR_SHIFT, TERM, TERM_SLOPE, beam, reach, term, total
from .thinned import place, state_level, state_pair

pattern, share, point = sp.Function("F"), subscripted("lambda"), subscripted("u")
mu, limit, points = sp.Symbol("mu", real=True), sp.Symbol("Q", real=True), sp.Symbol("K")
fed, radiated = sp.symbols("P_fed P_rad")
form, entry, y = sp.Function("H"), sp.Function("M"), subscripted("y")
n = sp.Symbol("n", integer=True, positive=True)


def derive_minimax(sheet: Worksheet, values: Values) -> None:
    count = values.get("elements", N)
    sheet.adopt(TERM, "What an element of weight 1 at x adds to the array factor.")
    sheet.define(
        pattern(u),
        sp.Sum(w(m) * TERM(place(m), u), (m, 1, count)),
        "Make F(0) as large as it can be while |F| is at most 1 over the sidelobe region.",
    )
    state_level(sheet, " Here F_side = 1.")
    sheet.conclude(
        TERM_SLOPE,
        "The derivative of E in u, for finding peaks.",
        using={TERM_SLOPE.name: TERM.expression.diff(u), term: TERM.expression},
    )
    state_pair(sheet)
    sheet.conclude(
        PAIR_SHIFT,
        "How that changes as the pair moves, for the search over positions.",
        using={PAIR_SHIFT.name: PAIR.expression.diff(x)},
    )
    _state_form(sheet, count)
    _state_bound(sheet, count)


def _state_form(sheet: Worksheet, count: Expr) -> None:
    elements, coupling = ((m, 1, count), (n, 1, count)), sp.Function("B")(m, n)
    left, right, at = sp.symbols("x_m x_n u_k", real=True)
    outer = share(k) * TERM(place(n) - place(m), point(k))
    sheet.define(
        entry(m, n),
        sp.Sum(outer, (k, 1, points)) + mu * (sp.KroneckerDelta(m, n) - limit * coupling),
        "Take points of the region with multipliers lambda >= 0, and mu >= 0 for a limit on Q. "
        "B is the real, symmetric coupling.",
    )
    sheet.define(total, sp.Sum(share(k), (k, 1, points)), "The sum of the multipliers.")
    pair = sp.conjugate(w(m)) * w(n)
    sheet.define(fed, sp.Sum(pair.subs(n, m), elements[0]), "The power fed.")
    sheet.define(radiated, sp.Sum(pair * coupling, *elements), "The power radiated.")
    sheet.define(form(w(m)), sp.Sum(pair * entry(m, n), *elements), "The form of M.")
    real = outer.subs({place(m): left, place(n): right, point(k): at})
    later = m + sp.Dummy(integer=True, nonnegative=True)
    sheet.establish(
        form(w(m)),
        sp.Sum(share(k) * abs(pattern(point(k))) ** 2, (k, 1, points))
        + mu * (fed - limit * radiated),
        "Each term of M splits into a factor for m and its conjugate for n, so M is Hermitian. For "
        "any weights that keep |F| within 1 and Q within its limit, the form is at most Lambda.",
        zeros=[
            pair * real - share(k) * sp.conjugate(w(m) * TERM(left, at)) * w(n) * TERM(right, at),
            sp.Sum(pair * sp.KroneckerDelta(m, n), (n, 1, later)) - pair.subs(n, m),
        ],
        by=by_exponentials,
    )


def _state_bound(sheet: Worksheet, count: Expr) -> None:
    sheet.define(
        sp.Sum(entry(m, n) * y(n), (n, 1, count)),
        sp.S.One,
        "Let the weights y solve these equations, which are Lagrange's conditions.",
    )
    sheet.define(reach, sp.Sum(y(n), (n, 1, count)), "The beam of the weights y.")
    a, square = sp.Symbol("a", real=True), form(w(m))
    any_m, best_m, any_n, best_n = sp.symbols("w_m y_m w_n y_n", cls=sp.Dummy)
    # Summed against M, with the conjugate at m. M y is all ones, and M is Hermitian.
    sums = {any_m * any_n: square, any_m * best_n: beam, best_m * any_n: beam}
    sums[best_m * best_n] = reach
    shifted = square - 2 * a * beam + a**2 * reach
    sheet.establish(
        form(w(m) - a * y(m)),
        shifted,
        "For any number of elements, with w turned in phase to make its beam F_0 positive. If M "
        "is positive semidefinite, this is not negative for any a.",
        zeros=[summed((any_m - a * best_m) * (any_n - a * best_n), sums) - shifted],
    )
    at_best = shifted.subs(square, total).subs(a, beam / reach)
    sheet.deduce(
        BEAM_BOUND,
        "With a = F_0/Gamma: no weights give a higher beam. If y keeps to the limits and its form "
        "Gamma is Lambda, it reaches this bound and is the best.",
        zeros=[at_best.subs(beam, BEAM_BOUND.expression), BEAM_BOUND(reach, reach) - reach],
    )
