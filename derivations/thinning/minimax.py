"""The lowest peak sidelobe: the conditions for an optimum, and the bound that certifies it."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..symbols import N, k, m, subscripted, u, w, x
from ..worksheet import Worksheet
from .formulas import (
    BEAM_BOUND,
    LEVEL_DB,
    PAIR,
    PAIR_SHIFT,
    TERM,
    TERM_SLOPE,
    beam,
    reach,
    term,
    total,
)
from .thinned import place, state_pair

_SIZE = 2
_SCOPE = f"exactly for any complex values, with {_SIZE} elements and {_SIZE} points"
pattern, share, point = sp.Function("F"), subscripted("lambda"), subscripted("u")
mu, limit, points = sp.Symbol("mu", real=True), sp.Symbol("Q", real=True), sp.Symbol("K")
fed, radiated = sp.symbols("P_fed P_rad")
form = sp.Function("H")


def _complex(name: str, columns: int = 1) -> sp.Matrix:
    real, imaginary = (sp.symbols(f"{name}{part}:{_SIZE * columns}", real=True) for part in "ri")
    return sp.Matrix(_SIZE, columns, real) + sp.I * sp.Matrix(_SIZE, columns, imaginary)


def _form(left: sp.Matrix, matrix: sp.Matrix, right: sp.Matrix) -> Expr:
    return sp.expand((left.H * matrix * right)[0])


def derive_minimax(sheet: Worksheet, values: Values) -> None:
    count = values.get("elements", N)
    sheet.adopt(TERM, "What an element of weight 1 at x adds to the array factor.")
    sheet.define(
        pattern(u),
        sp.Sum(w(m) * TERM(place(m), u), (m, 1, count)),
        "Make F(0) as large as it can be while |F| is at most 1 over the sidelobe region.",
    )
    sheet.adopt(LEVEL_DB, "The sidelobe level, with F_side = 1.")
    sheet.conclude(
        TERM_SLOPE,
        "Its derivative in u. A peak inside the region is where Re(conj(F) F') is 0.",
        using={TERM_SLOPE.name: TERM.expression.diff(u), term: TERM.expression},
    )
    state_pair(sheet)
    sheet.conclude(
        PAIR_SHIFT,
        "How that changes as the pair moves. In positions the problem has many local optima.",
        using={PAIR_SHIFT.name: PAIR.expression.diff(x)},
    )
    _bound(sheet, count)


def _bound(sheet: Worksheet, count: Expr) -> None:
    def checked(left: Expr, right: Expr, reason: str, *zeros: Expr) -> None:
        sheet.establish(left, right, reason, zeros=zeros, status="checked", evidence=_SCOPE)

    weights, other, terms, unit = _complex("w"), _complex("y"), _complex("e", _SIZE), sp.eye(_SIZE)
    shares = sp.diag(*sp.symbols(f"l:{_SIZE}", real=True))
    coupling = _complex("b", _SIZE)
    coupling += coupling.H
    matrix = (terms.H * shares * terms + mu * (unit - limit * coupling)).expand()
    entry, y, n = sp.Function("M"), subscripted("y"), sp.Symbol("n", integer=True)
    apart = place(n) - place(m)
    sheet.define(
        entry(m, n),
        sp.Sum(share(k) * TERM(apart, point(k)), (k, 1, points))
        + mu * (sp.KroneckerDelta(m, n) - limit * sp.Function("B")(m, n)),
        "Take points of the region with multipliers lambda >= 0, and mu >= 0 for a limit on Q. "
        "B gives the radiated power.",
    )
    sheet.define(total, sp.Sum(share(k), (k, 1, points)), "The sum of the multipliers.")
    field = terms * weights
    excess = _form(weights, unit, weights) - limit * _form(weights, coupling, weights)
    sheet.define(
        form(w(m)),
        sp.Sum(sp.conjugate(w(m)) * entry(m, n) * w(n), (m, 1, count), (n, 1, count)),
        "The Hermitian form of M.",
    )
    checked(
        form(w(m)),
        sp.Sum(share(k) * abs(pattern(point(k))) ** 2, (k, 1, points))
        + mu * (fed - limit * radiated),
        "For any weights that keep |F| within 1 and Q within its limit, this is at most Lambda.",
        _form(weights, matrix, weights) - _form(field, shares, field) - mu * excess,
    )
    lagrangian = _form(weights, matrix, weights) / 2 - sp.re(sum(weights))
    parts = (weight.as_real_imag() for weight in weights)
    gradient = sp.Matrix([lagrangian.diff(re) + sp.I * lagrangian.diff(im) for re, im in parts])
    checked(
        sp.Sum(entry(m, n) * y(n), (n, 1, count)),
        sp.S.One,
        "Lagrange's condition. The best weights are y when |F| = 1 at every point taken.",
        *(gradient - matrix * weights + sp.ones(_SIZE, 1)),
    )
    sheet.define(reach, sp.Sum(y(n), (n, 1, count)), "The beam of the weights y.")
    a, square = sp.Symbol("a", real=True), form(w(m))
    ones, mixed = matrix * other, weights - a * other
    checked(
        form(w(m) - a * y(m)),
        square - 2 * a * beam + a**2 * reach,
        "The same form for w - a y. If M is positive semidefinite, it is not negative for any a.",
        _form(mixed, matrix, mixed)
        - _form(weights, matrix, weights)
        + 2 * a * sp.re(_form(ones, unit, weights))
        - a**2 * _form(ones, unit, other),
    )
    at_best = (total - 2 * a * beam + a**2 * reach).subs(a, beam / reach)
    sheet.solve(
        BEAM_BOUND,
        (at_best.subs(beam, BEAM_BOUND.name), 0),
        "With a = F(0)/Gamma: no weights give a higher beam. Weights that reach it are the best.",
    )
