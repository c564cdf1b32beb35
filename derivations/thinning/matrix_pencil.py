"""Positions from equally spaced samples of a pattern, as the eigenvalues of a matrix pencil."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..symbols import N, k, m, subscripted, w, x
from ..worksheet import Worksheet
from .formulas import PENCIL_PLACE, TERM, phase, step
from .thinned import place

root, sample = subscripted("z"), subscripted("F")


def derive_matrix_pencil(sheet: Worksheet, values: Values) -> None:
    count = values.get("elements", N)
    sheet.adopt(TERM, "What an element of weight 1 at x adds to the array factor.")
    sheet.define(root(m), TERM(place(m), step), "That at u = h, the step between samples.")
    sheet.prove(
        TERM(place(m), k * step),
        root(m) ** k,
        "So the sample F_k at u = k h is the sum of w_m z_m^k.",
        using={root(m): TERM(place(m), step)},
        by=by_exponentials,
    )
    _state_pencil(sheet, count)
    _state_weights(sheet, count)
    sheet.solve(
        PENCIL_PLACE,
        (TERM(x, step), sp.exp(sp.I * phase)),
        "Each position, from the phase psi of its eigenvalue. It is unique while |x| < 1/(2 h).",
    )


def _state_pencil(sheet: Worksheet, count: Expr) -> None:
    i, z = sp.symbols("i z")
    toeplitz, basis, mixing = sp.Function("T"), sp.Function("U"), sp.Function("C")
    elements, rows = (m, 1, count), sp.Symbol("K", integer=True, positive=True)
    sheet.define(toeplitz(i, k), sample(i - k), "The samples as a Toeplitz matrix.")
    split = root(m) ** i * w(m) * root(m) ** -k
    sheet.establish(
        toeplitz(i, k),
        sp.Sum(split, elements),
        "Each column is a sum of powers of the z_m, so the rank is at most the number of elements.",
        zeros=[split - w(m) * root(m) ** (i - k)],
        by=sp.powsimp,
    )
    column = sp.Symbol("l", integer=True, nonnegative=True)
    eigenvalue = subscripted("lambda")(k)
    part = toeplitz(i, column) * basis(column, k) / eigenvalue
    sheet.define(
        basis(i, k),
        sp.Sum(part, (column, 0, rows - 1)),
        "Its eigenvectors whose eigenvalues are not 0. Keeping fewer of them is the approximation.",
    )
    share = w(m) * root(m) ** -column * basis(column, k) / eigenvalue
    sheet.define(mixing(m, k), sp.Sum(share, (column, 0, rows - 1)), "A square matrix.")
    term = root(m) ** i * mixing(m, k)
    sheet.establish(
        basis(i, k),
        sp.Sum(term, elements),
        "Exchange the two sums. With as many eigenvectors as elements, C is invertible.",
        zeros=[part.subs(toeplitz(i, column), split.subs(k, column)) - root(m) ** i * share],
    )
    own, inverse = sp.Symbol("n", integer=True, positive=True), sp.Function("C_inv")
    pencil = basis(i + 1, k) - z * basis(i, k)
    shifted = sp.expand((term.subs(i, i + 1) - z * term) / mixing(m, k))
    later = own + sp.Dummy(integer=True, nonnegative=True)
    left = root(own) ** i * (root(own) - z)
    sheet.establish(
        sp.Sum(pencil * inverse(k, own), (k, 1, count)),
        left,
        "Shift U by a row. Every row of this is 0 at z = z_n, so each z_n is an eigenvalue of the "
        "pencil, for any number of elements.",
        zeros=[sp.Sum(shifted * sp.KroneckerDelta(m, own), (m, 1, later)) - left],
        by=lambda difference: sp.powsimp(sp.expand(difference.doit())),
    )


def _state_weights(sheet: Worksheet, count: Expr) -> None:
    last, n = sp.Symbol("L", integer=True, positive=True), sp.Symbol("n", integer=True)
    error, every = subscripted("e"), (k, -last, last)
    sheet.define(
        error(k),
        sp.Sum(w(n) * root(n) ** k, (n, 1, count)) - sample(k),
        "The error of real weights at one sample, with each z_n on the unit circle.",
    )
    # The other elements and the sample leave a rest, which is conjugated at -k.
    weight, rest, turn = sp.Dummy(real=True), sp.Dummy(), sp.exp(sp.I * phase * k)
    miss = weight * turn + rest
    both = 2 * miss * sp.conjugate(miss)
    sheet.establish(
        sp.Derivative(sp.Sum(sp.Abs(error(k)) ** 2, every), w(m)),
        2 * sp.Sum(root(m) ** -k * error(k), every),
        "Take k and -k together: their errors are conjugates. The best weights make this 0.",
        zeros=[both.diff(weight) - 2 * (miss / turn + sp.conjugate(miss) * turn)],
    )
