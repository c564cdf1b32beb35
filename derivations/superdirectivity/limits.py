"""What directivity and Q tend to as the spacing goes to 0."""

from collections.abc import Iterable

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_gamma_functions
from ..chebyshev import formulas as chebyshev
from ..elementary.formulas import Q_FACTOR
from ..sums import by_summing, telescoped
from ..symbols import N, T, d, k, m, n, p, subscripted, t, x0
from ..worksheet import Worksheet

phase, top = sp.Symbol("epsilon", positive=True), sp.Symbol("c", real=True)
pattern = sp.Function("p")
_VISIBLE = (t, -1, 1)
_LISTED_SIZES = (2, 3, 4)
_CHECKED_DEGREE = 3


def derive_close_spacing(sheet: Worksheet, values: Values) -> None:
    sheet.define(phase, 2 * sp.pi * d, "The spacing as a phase; n = N - 1, and t = sin(theta).")
    step = (sp.exp(sp.I * phase * t) - 1) / (sp.I * phase)
    sheet.establish(
        sp.Limit(step**k, phase, 0),
        t**k,
        "Differences of order 0 to n span the array's patterns. So those tend to the polynomials "
        "p of degree n, uniformly in sight.",
        zeros=[sp.limit(step, phase, 0) - t],
    )
    best = _best_pattern(sheet)
    constant = _constant_of_q(sheet)
    sizes = [values["elements"]] if "elements" in values else _LISTED_SIZES
    _list_constants(sheet, "best", best, constant, sizes)

    offset = chebyshev.DUHAMEL_OFFSET(x0, d).series(d, 0, 2).removeO()
    argument = chebyshev.DUHAMEL_SCALE(offset, d) * sp.sin(sp.pi * d * t + offset / 2)
    duhamel = ((x0 + 1) * t + x0 - 1) / 2
    sheet.establish(
        sp.Symbol("p_duhamel"),
        T(n, duhamel),
        "The limit of DuHamel's pattern.",
        zeros=[sp.limit(argument, d, 0) - duhamel],
    )
    _list_constants(sheet, "duhamel", T(n, duhamel), constant, sizes)

    slope = chebyshev.RIBLET_SLOPE(x0, phase)
    argument = chebyshev.RIBLET_ARGUMENT(phase * t, slope, chebyshev.RIBLET_OFFSET(x0, slope))
    riblet = 2 * x0**2 * (1 - t**2) - 1
    sheet.establish(
        sp.Symbol("p_riblet"),
        T(n / 2, riblet),
        "The limit of Riblet's pattern, for odd N.",
        zeros=[sp.limit(argument, phase, 0) - riblet],
    )
    _list_constants(sheet, "riblet", T(n / 2, riblet), constant, [i for i in sizes if i % 2])


def _best_pattern(sheet: Worksheet) -> Expr:
    def mean(polynomial: Expr) -> Expr:
        return sp.Integral(polynomial, _VISIBLE) / 2

    product, norm = sp.legendre(k, t) * sp.legendre(p, t), sp.KroneckerDelta(k, p) / (2 * k + 1)
    pairs = [{k: i, p: j} for i in range(_CHECKED_DEGREE + 1) for j in range(i + 1)]
    sheet.establish(
        mean(product),
        norm,
        "Legendre's polynomials are orthogonal, and each is 1 at t = 1.",
        zeros=[
            zero.subs(pair)
            for pair in pairs
            for zero in (mean(product) - norm, product.subs(t, 1) - 1)
        ],
        status="cited",
        evidence=f"and checked exactly up to degree {_CHECKED_DEGREE}",
    )
    a, degrees, beam = subscripted("a"), (k, 0, N - 1), sp.Symbol("p_1")
    series = sp.Sum((2 * k + 1) * a(k) * sp.legendre(k, t), degrees)
    sheet.define(pattern(t), series, "Name the coefficients of any such polynomial.")
    at_beam = sp.Sum((2 * k + 1) * a(k), (k, 0, N - 1)).xreplace({k: sp.Dummy(integer=True)})
    cross = (2 * k + 1) * a(k) * (2 * p + 1) * sp.conjugate(a(p))
    power = sp.Sum(cross * norm, degrees, (p, 0, N - 1))
    excess = sp.Sum((2 * k + 1) * sp.Abs(a(k) - beam / N**2, evaluate=False) ** 2, degrees)
    sheet.establish(
        mean(abs(pattern(t)) ** 2) - abs(pattern(1)) ** 2 / N**2,
        excess.xreplace({beam: pattern(1)}),
        "Complete the square. The right side is never negative.",
        zeros=[power - at_beam * sp.conjugate(at_beam) / N**2 - excess.xreplace({beam: at_beam})],
        by=by_summing,
    )
    best, equal = series.xreplace({a(k): 1}), sp.Lambda(m, 1)
    height, mean_square = (each.replace(a, equal) for each in (at_beam, power))
    sheet.establish(
        sp.Symbol("p_best"),
        best,
        "It is 0 when the a_k are equal. So this is the best endfire pattern.",
        zeros=[excess.xreplace({beam: height}).replace(a, equal).doit()],
    )
    sheet.establish(
        sp.Limit(sp.Function("D")(phase), phase, 0),
        N**2,
        "The highest endfire directivity: p(1)^2 over the mean of p^2.",
        zeros=[height**2 / mean_square - N**2],
        by=by_summing,
    )
    return best


def _constant_of_q(sheet: Worksheet) -> Expr:
    squares, central = sp.Sum(sp.binomial(n, k) ** 2, (k, 0, n)), sp.binomial(2 * n, n)
    # Wilf and Zeilberger's method: from n to n + 1, the terms over the total change by these steps.
    part = squares.function / central
    change = sp.Sum(part.subs(n, n + 1) - part, (k, 0, n + 1))
    certificate = (2 * k - 3 * n - 3) * sp.binomial(n, k - 1) ** 2 / (2 * (2 * n + 1) * central)
    each_term, ends = telescoped(change, 0, certificate)
    sheet.establish(
        squares,
        central,
        "A difference of order n has the weights binomial(n, k), up to sign. This is right for "
        "n = 0, and the change in its ratio to the right side telescopes to 0.",
        zeros=[(squares - central).subs(n, 0).doit(), each_term / part, ends],
        by=by_gamma_functions,
        evidence="by induction on n",
    )
    squared = sp.Integral(abs(pattern(t)) ** 2, _VISIBLE)
    constant = 2 * top**2 * central / squared
    limit = sp.Limit(phase ** (2 * n) * sp.Function("Q")(phase), phase, 0)
    sheet.define(sp.Symbol("C"), limit, "The constant in the growth of Q.")
    fed = abs(top / (sp.I * phase) ** n) ** 2 * central
    sheet.establish(
        sp.Symbol("C"),
        constant,
        "With c t^n the top term of p, for the weights of lower differences grow more slowly.",
        zeros=[phase ** (2 * n) * Q_FACTOR(fed, squared / 2) / constant - 1],
        by=lambda difference: sp.powsimp(sp.expand(difference)),
    )
    return constant


def _list_constants(
    sheet: Worksheet, name: str, polynomial: Expr, constant: Expr, sizes: Iterable[int]
) -> None:
    label, (squared,) = sp.Symbol(f"C_{name}"), constant.atoms(sp.Integral)
    for size in sizes:
        at_size = polynomial.subs({N: size, n: size - 1}).doit().replace(T, sp.chebyshevt)
        made = sp.Poly(at_size, t)
        primitive = (made**2).integrate()
        value = constant.subs({top: made.LC(), n: size - 1})
        sheet.prove(
            label,
            sp.factor(value.subs(squared, primitive(1) - primitive(-1))),
            f"For N = {size}.",
            using={label: value.subs(squared, sp.Integral(made.as_expr() ** 2, _VISIBLE))},
        )
