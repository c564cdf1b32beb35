"""Positions from equally spaced samples of a pattern, as the eigenvalues of a matrix pencil."""

import sympy as sp

from ...core.aliases import Values
from ..algebra import by_exponentials
from ..symbols import N, k, m, subscripted, w, x
from ..worksheet import Worksheet
from .formulas import PENCIL_PLACE, TERM, phase, step
from .thinned import place

_SIZE = 2
_SCOPE = f"exactly for any {_SIZE} elements"
root, sample = subscripted("z"), subscripted("F")


def derive_matrix_pencil(sheet: Worksheet, values: Values) -> None:
    def checked(left: sp.Expr, right: sp.Expr, reason: str, *zeros: sp.Expr) -> None:
        sheet.establish(left, right, reason, zeros=zeros, status="checked", evidence=_SCOPE)

    count, (i, z) = values.get("elements", N), sp.symbols("i z")
    toeplitz, basis, mixing = sp.Function("T"), sp.Function("U"), sp.Function("C")
    sheet.adopt(TERM, "What an element of weight 1 at x adds to the array factor.")
    sheet.define(root(m), TERM(place(m), step), "That at u = h, the step between samples.")
    sheet.prove(
        TERM(place(m), k * step),
        root(m) ** k,
        "So the sample F_k at u = k h is the sum of w_m z_m^k.",
        using={root(m): TERM(place(m), step)},
        by=by_exponentials,
    )
    roots, weights = sp.symbols(f"z:{_SIZE}"), sp.Matrix(sp.symbols(f"w:{_SIZE}", real=True))
    powers = sp.Matrix(_SIZE + 2, _SIZE, lambda row, column: roots[column] ** row)
    samples = sp.Matrix(
        _SIZE + 2, _SIZE + 2, lambda a, b: weights.dot([r ** (a - b) for r in roots])
    )
    sheet.define(toeplitz(i, k), sample(i - k), "The samples as a Toeplitz matrix.")
    checked(
        toeplitz(i, k),
        sp.Sum(root(m) ** i * w(m) * root(m) ** -k, (m, 1, count)),
        "Its columns are sums of the powers of the z_m, so its rank is the number of elements.",
        *(samples - powers * sp.diag(*weights) * powers.applyfunc(lambda power: 1 / power).T),
    )
    sheet.define(
        basis(i, k),
        sp.Sum(root(m) ** i * mixing(m, k), (m, 1, count)),
        "Its leading eigenvectors, for some matrix C. Keeping fewer of them is the approximation.",
    )
    mixed = powers * sp.Matrix(_SIZE, _SIZE, sp.symbols(f"c:{_SIZE**2}"))
    upper, lower = mixed[:_SIZE, :], mixed[1 : _SIZE + 1, :]
    checked(
        sp.Function("det")(basis(i + 1, k) - z * basis(i, k)),
        sp.Function("det")(basis(i, k)) * sp.Product(root(m) - z, (m, 1, count)),
        "Shift U by a row: the pencil is singular at each z_m. Spare rows go in by least squares.",
        (lower - z * upper).det(method="berkowitz")
        - upper.det(method="berkowitz") * sp.prod(r - z for r in roots),
    )
    last, n = sp.Symbol("L", integer=True, positive=True), sp.Symbol("n", integer=True)
    turns = sp.Matrix(sp.symbols(f"e:{_SIZE}"))
    target = sp.Symbol("f")
    miss = turns.dot(weights) - target
    square = sp.expand(miss * sp.conjugate(miss))
    error = sp.Sum(w(n) * root(n) ** k, (n, 1, count)) - sample(k)
    checked(
        sp.Sum(root(m) ** -k * error, (k, -last, last)),
        sp.S.Zero,
        "The real weights that make the squared error over the samples least.",
        *(
            square.diff(weight) - sp.conjugate(turn) * miss - turn * sp.conjugate(miss)
            for weight, turn in zip(weights, turns, strict=True)
        ),
    )
    sheet.solve(
        PENCIL_PLACE,
        (TERM(x, step), sp.exp(sp.I * phase)),
        "Each position, from the phase psi of its eigenvalue. It is unique while |x| < 1/(2 h).",
    )
