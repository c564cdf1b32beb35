"""Maximum directivity by Lagrange's multipliers, with Q, tolerance and resistances."""

import itertools

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..elementary.formulas import COUPLING, gap
from ..symbols import N, k, m, subscripted, theta0, w, x
from ..worksheet import Worksheet
from .formulas import AIM, FREE_SPACE_OHM, LOADED, RESISTANCE, TOLERANCE, multiplier, own, q, share

_SIZE = 3
_SCOPE = f"any complex weights and any symmetric B, with N = {_SIZE}"
v, B = subscripted("v"), sp.Function("B")


def _general() -> tuple[sp.Matrix, sp.Matrix, sp.Matrix]:
    """Weights, the aiming vector and a symmetric matrix, in real symbols."""

    def vector(name: str) -> sp.Matrix:
        parts = sp.symbols(f"{name}:{2 * _SIZE}", real=True)
        return sp.Matrix(parts[::2]) + sp.I * sp.Matrix(parts[1::2])

    matrix = sp.Matrix(_SIZE, _SIZE, lambda i, j: sp.Symbol(f"b{min(i, j)}{max(i, j)}", real=True))
    return vector("w"), vector("v"), matrix


def _form(left: sp.Matrix, matrix: sp.Matrix, right: sp.Matrix) -> Expr:
    return sp.expand((left.H * matrix * right)[0])


def derive_superdirective(sheet: Worksheet, values: Values) -> None:
    weights, aim, matrix = _general()
    unit, power, fed = sp.eye(_SIZE), sp.Symbol("P"), sp.Symbol("S")
    row = sp.Sum(B(k, m) * w(m), (m, 1, N))

    def checked(left: Expr, right: Expr, reason: str, *zeros: Expr) -> None:
        sheet.establish(
            left, right, reason, zeros=zeros, status="checked", evidence=f"exactly for {_SCOPE}"
        )

    sheet.solve(
        AIM,
        (AIM.name * sp.exp(2 * sp.pi * sp.I * x * sp.sin(theta0)), 1),
        "The phase that aims the element at x. The field towards theta0 is the sum of conj(v) w.",
        by=by_exponentials,
    )
    if "dipole_length" in values:
        ohms = sp.Function("R")(k, m) / FREE_SPACE_OHM
        sheet.define(
            B(k, m), ohms, "From the derivation `mutual-resistance`, which gives the gain G."
        )
    else:
        apart = COUPLING.expression.subs(gap, subscripted("x")(k) - subscripted("x")(m))
        sheet.define(
            B(k, m), apart, "From the derivation `directivity`; 1 where k = m. The gain G is 1."
        )
    sheet.define(power, sp.Sum(sp.conjugate(w(k)) * row, (k, 1, N)), "The radiated power.")
    sheet.define(fed, sp.Sum(abs(w(k)) ** 2, (k, 1, N)), "The power fed.")
    sheet.define(q, fed / power, "Q, as in Hansen's (39).")

    pull, field = sp.Symbol("lambda"), _form(aim, unit, weights)
    lagrangian = _form(weights, matrix, weights) - pull * (field + sp.conjugate(field))
    checked(
        row,
        pull * v(k),
        "Make P least for a fixed field: the gradient of P - 2 lambda Re(field) must vanish.",
        *(_gradient(lagrangian, weights) - matrix * weights + pull * aim),
    )
    change, best = sp.Matrix(aim), matrix * weights
    checked(
        sp.Symbol("D_max"),
        sp.Symbol("G") * sp.Sum(sp.conjugate(v(k)) * w(k), (k, 1, N)),
        "With lambda = 1 the field equals P. A change that keeps the field only adds power.",
        _form(best, unit, weights) - _form(weights, matrix, weights),
        _form(weights + change, matrix, weights + change)
        - _form(weights, matrix, weights)
        - 2 * sp.re(_form(best, unit, change))
        - _form(change, matrix, change),
    )
    _tolerance(sheet, weights, matrix)
    sheet.define(
        share,
        sp.re(row / w(k), evaluate=False),
        "The part of P that goes with element k, over |w_k|^2.",
    )
    terms = (sp.re(sp.expand(sp.conjugate(weights[i]) * best[i])) for i in range(_SIZE))
    checked(
        sp.Sum(share * abs(w(k)) ** 2, (k, 1, N)),
        power,
        "Those parts add up to the whole. One may be negative.",
        sp.Add(*terms) - _form(weights, matrix, weights),
    )
    sheet.adopt(RESISTANCE, "The radiation resistance of that element, in ohms.")
    limit = sp.Symbol("mu", real=True)
    limited = lagrangian + limit * (
        _form(weights, unit, weights) - q * _form(weights, matrix, weights)
    )
    loaded = sp.Matrix(
        _SIZE, _SIZE, lambda i, j: LOADED(matrix[i, j], unit[i, j], (1 - limit * q) / limit)
    )
    sheet.define(
        multiplier, (1 - limit * q) / limit, "To limit Q, add mu (S - Q P) to the Lagrangian."
    )
    checked(
        LOADED.name,
        LOADED.expression,
        "Then M w = v, with delta the unit matrix. Q rises with tau, infinite for no limit.",
        *(_gradient(limited, weights) - limit * loaded * weights + pull * aim),
    )
    sheet.mark(LOADED)


def _gradient(function: Expr, weights: sp.Matrix) -> sp.Matrix:
    """By the conjugate of each weight."""
    pairs = (weight.as_real_imag() for weight in weights)
    return sp.Matrix([(function.diff(re) + sp.I * function.diff(im)) / 2 for re, im in pairs])


def _tolerance(sheet: Worksheet, weights: sp.Matrix, matrix: sp.Matrix) -> None:
    sigma, power = sp.Symbol("sigma", positive=True), sp.Symbol("P", positive=True)
    matrix = matrix - sp.diag(*matrix.diagonal()) + own * sp.eye(_SIZE)
    signs = list(itertools.product((-1, 1), repeat=_SIZE))
    spoilt = (sp.diag(*(1 + sigma * sign for sign in case)) * weights for case in signs)
    mean = sp.Add(*(_form(case, matrix, case) for case in spoilt)) / len(signs)
    factor = 1 + sigma**2 * q * own
    exact_q = _form(weights, sp.eye(_SIZE), weights) / _form(weights, matrix, weights)
    sheet.establish(
        sp.Symbol("P_mean"),
        power * factor,
        "Independent relative errors of rms sigma add to the power; B_own is B(k, k).",
        zeros=[mean - _form(weights, matrix, weights) * factor.subs(q, exact_q)],
        status="checked",
        evidence=f"exactly for errors of either sign in {_SCOPE}",
    )
    sheet.establish(
        TOLERANCE.name,
        TOLERANCE.expression,
        "The error that doubles the power, and so about halves the directivity.",
        zeros=[factor.subs(sigma, TOLERANCE.expression) - 2],
    )
    sheet.mark(TOLERANCE)
