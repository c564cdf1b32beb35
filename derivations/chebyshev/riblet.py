"""Riblet's mapping, which uses the whole ripple of T_M when the spacing is under half a wave."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials, if_arccosine, if_positive
from ..elementary.uniform import exact_positions
from ..formula import ExactArray
from ..symbols import F, M, N, R, T, d, given, k, m, psi, subscripted, t, theta0, u, w, x, x0
from ..worksheet import Worksheet
from .formulas import (
    RIBLET_ARGUMENT,
    RIBLET_EDGE,
    RIBLET_OFFSET,
    RIBLET_PHASE,
    RIBLET_RECURRENCE,
    RIBLET_SLOPE,
    a,
    b,
    earlier,
    left,
    middle,
    psi_max,
    right,
)
from .polynomials import by_angle, by_recurrence, known, state_level


def _mapping(values: Values) -> dict[Expr, Expr]:
    where = known({"scan_deg": 0, **values})
    edge = RIBLET_EDGE(where[d], where[theta0])
    slope = RIBLET_SLOPE(where[x0], edge)
    return {a: slope, b: RIBLET_OFFSET(where[x0], slope), psi_max: edge, **where}


def derive_riblet(sheet: Worksheet, values: Values) -> None:
    count = given(values, "elements", N)
    if count == 1:
        sheet.define(w(0), 1, "One element has no sidelobes to shape; any weight will do.")
        return
    where = _mapping(values)
    sheet.define(psi, 2 * sp.pi * d * u, "The phase between neighbours.")
    sheet.define(M, (count - 1) / 2, "The number of pairs: there are n = 2 M gaps.")
    _edge(sheet, where)
    sheet.adopt(
        RIBLET_ARGUMENT, "Riblet stretches and shifts, to fit all of the ripple into sight."
    )
    sheet.define(F, T(M, x), "The pattern asked for.")
    state_level(sheet, values)
    peak = 2 * x0**2 - 1
    doubled = sp.cosh(2 * t)
    sheet.establish(
        T(M, peak),
        R,
        "So the beam belongs at x = 2 x0^2 - 1, which is T_2(x0).",
        zeros=[
            peak.subs(x0, sp.cosh(t)) - doubled,
            by_angle(M, doubled) - by_angle(2 * M, sp.cosh(t)),
        ],
        by=by_exponentials,
    )
    ends = [RIBLET_ARGUMENT(0, a, b) - peak, RIBLET_ARGUMENT(psi_max, a, b) + 1]
    solution = sp.solve(ends, [a, b])
    sheet.conclude(
        RIBLET_SLOPE,
        "Solve for that at psi = 0, and for x = -1 at psi_max.",
        using=solution,
        by=by_exponentials,
        where=where,
    )
    sheet.conclude(RIBLET_OFFSET, "Likewise.", using=solution, where=where)
    sheet.prove(
        RIBLET_ARGUMENT.expression,
        T(2, x0 * sp.cos(psi / 2)),
        "This is for psi_max = pi: the pattern is then Dolph's.",
        using={**solution, psi_max: sp.pi, T: by_recurrence},
        by=by_exponentials,
    )
    (cosine,) = sp.solve(RIBLET_ARGUMENT.expression - x, sp.cos(psi))
    sheet.deduce(
        RIBLET_PHASE,
        "The phase in 0..pi at which the pattern is T_M(x): for its zeros, the nulls of the array.",
        zeros=if_arccosine(RIBLET_PHASE.expression, cosine),
    )
    if count.is_Integer:
        _list_weights(sheet, int(count) // 2, where)
    _recurrence(sheet)


def _edge(sheet: Worksheet, where: dict[Expr, Expr]) -> None:
    size, zeros = sp.Dummy(nonnegative=True), []
    for side in (-1, 1):
        # psi/pi at the two horizons, for a beam on this side of broadside.
        far, near = (2 * d * (horizon - side * size) for horizon in (-side, side))
        edge = RIBLET_EDGE.expression.subs(sp.sin(theta0), side * size)
        zeros += [
            if_positive(far**2 - near**2, or_zero=True),
            sp.expand(edge - sp.pi * sp.Min(1, -side * far)),
        ]
    sheet.deduce(
        RIBLET_EDGE,
        "The largest phase in sight, at the far horizon, or pi, past which the pattern repeats.",
        zeros=zeros,
        where=where,
    )


def _list_weights(sheet: Worksheet, pairs: int, where: dict[Expr, Expr]) -> None:
    z = sp.Dummy()
    argument = sp.Poly(a * (z**2 + 1) / 2 + b * z, z, a, b)
    powers = enumerate(reversed(sp.chebyshevt_poly(pairs, polys=True).all_coeffs()))
    multiplied_out: Expr = sum(
        c * argument**i * sp.Poly(z ** (pairs - i), z, a, b) for i, c in powers
    )
    expected = multiplied_out.eject(a, b).all_coeffs()
    for index, weight in enumerate(_weight_polynomials(pairs)[: pairs + 1]):
        reason = "The weights from the edge, by multiplying out T_M." if index == 0 else "Likewise."
        sheet.prove(w(index), weight, reason, using={w: expected.__getitem__}, where=where)


def _recurrence(sheet: Worksheet) -> None:
    c, z = subscripted("c"), sp.Dummy()
    sheet.define(
        T(m, x),
        sp.Sum(c(k, m) * sp.exp(sp.I * k * psi), (k, -m, m)),
        "Name the coefficients at each degree m. Those at m = M are the weights.",
    )
    doubled = 2 * RIBLET_ARGUMENT.expression.subs(sp.cos(psi), (z + 1 / z) / 2)
    following = sp.expand(doubled * (left / z + middle + right * z) - earlier).coeff(z, 0)
    sheet.conclude(
        RIBLET_RECURRENCE,
        "Chebyshev's recurrence gives c_k(m + 1) from c_(k-1), c_k, c_(k+1) at m and c_k(m - 1).",
        using={RIBLET_RECURRENCE.name: following},
    )


def _weight_polynomials(pairs: int) -> list[Expr]:
    ring, slope, offset = sp.ring([a, b], sp.QQ)
    step = sp.lambdify(RIBLET_RECURRENCE.arguments, RIBLET_RECURRENCE.expression, "sympy")
    # Degree -1 is degree 1 again, which starts the recurrence.
    before, now = {-1: slope / 2, 0: offset, 1: slope / 2}, {0: ring.one}
    for degree in range(1, pairs + 1):
        following = {}
        for i in range(degree + 1):
            near = (now.get(index, 0) for index in (i - 1, i, i + 1))
            following[i] = following[-i] = step(*near, before.get(i, 0), slope, offset)
        before, now = now, following
    return [now[index].as_expr() for index in range(-pairs, pairs + 1)]


def exact_riblet(values: Values) -> ExactArray:
    positions, pairs = exact_positions(values), values["elements"] // 2
    if pairs == 0:
        return ExactArray(positions, [sp.S.One], {}, dict.fromkeys(("x0", "a", "b")))
    where = _mapping(values)
    quantities = {"x0": where[x0], "a": where[a], "b": where[b]}
    return ExactArray(positions, _weight_polynomials(pairs), {a: where[a], b: where[b]}, quantities)
