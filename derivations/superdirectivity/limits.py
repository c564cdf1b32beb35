"""What directivity and Q tend to as the spacing goes to 0."""

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from ...core.aliases import Expr, Values
from ..chebyshev import formulas as chebyshev
from ..elementary.formulas import COUPLING
from ..symbols import N, T, d, k, m, n, t, x0
from ..worksheet import Worksheet

phase = sp.Symbol("epsilon", positive=True)


def _limit_of_directivity(count: int) -> Expr:
    """v^H B^-1 v as a ratio of determinants of power series, kept as far as their first term."""
    order, y = count * (count - 1) + 1, sp.Dummy(positive=True)
    sinc, cosine, sine = (
        sp.series(function, y, 0, order).removeO()
        for function in (COUPLING(y / (2 * sp.pi)), sp.cos(y), sp.sin(y))
    )
    matrix = sp.Matrix(count, count, lambda i, j: sinc.subs(y, (i - j) * phase))

    def first_term(square: sp.Matrix) -> Expr:
        held = DomainMatrix.from_Matrix(square).convert_to(sp.QQ[phase])
        terms = sp.Poly(held.domain.to_sympy(held.det()), phase)
        return sum(terms.nth(power) * phase**power for power in range(order))

    total = sp.S.Zero
    for part in (cosine, sine):
        column = sp.Matrix([part.subs(y, index * phase) for index in range(count)])
        total -= first_term(matrix.row_join(column).col_join(column.T.row_join(sp.zeros(1))))
    return sp.cancel(total / first_term(matrix))


def derive_close_spacing(sheet: Worksheet, values: Values) -> None:
    sizes = [values["elements"]] if "elements" in values else [2, 3, 4]
    scope = f"N = {sizes[0]}" if len(sizes) == 1 else "N = 2 to 4"
    standing = {"scope": scope, "status": "proved" if len(sizes) == 1 else "checked"}
    directivity, pattern = sp.Function("D"), sp.Function("p")
    sheet.define(phase, 2 * sp.pi * d, "The spacing as a phase; n = N - 1, and t = sin(theta).")
    limit = sp.Limit(directivity(phase), phase, 0)
    sheet.in_cases(
        limit,
        N**2,
        "The highest endfire directivity, from the series of v^H B^-1 v.",
        cases=[{limit: _limit_of_directivity(size), N: size} for size in sizes],
        **standing,  # type: ignore[arg-type]
    )
    difference = ((sp.exp(sp.I * phase * t) - 1) / (sp.I * phase)) ** n
    sheet.in_cases(
        sp.Limit(difference, phase, 0),
        t**n,
        "Differences of elements make any polynomial p of degree n; the highest sets the weights.",
        cases=[{n: size - 1} for size in sizes],
        **standing,  # type: ignore[arg-type]
    )
    sheet.in_cases(
        sp.Sum(sp.binomial(n, k) ** 2, (k, 0, n)),
        sp.binomial(2 * n, n),
        "So with c t^n the top term of p, the power fed tends to c^2/epsilon^(2 n) times this.",
        cases=[{n: size - 1} for size in sizes],
        **standing,  # type: ignore[arg-type]
    )
    top = sp.Symbol("c")
    constant = 2 * top**2 * sp.binomial(2 * n, n) / sp.Integral(pattern(t) ** 2, (t, -1, 1))
    sheet.define(sp.Symbol("C"), constant, "Over the mean of p^2: Q tends to C/epsilon^(2 n).")
    for name, reason, polynomial, zeros in _patterns():
        sheet.establish(sp.Symbol(f"p_{name}"), polynomial, reason, zeros=zeros(sizes))
        for size in sizes:
            if name != "riblet" or size % 2:
                made = sp.Poly(polynomial.subs(n, size - 1).doit().replace(T, sp.chebyshevt), t)
                squared = (made**2).integrate()
                value = (
                    2
                    * made.LC() ** 2
                    * sp.binomial(2 * size - 2, size - 1)
                    / (squared(1) - squared(-1))
                )
                sheet.prove(
                    sp.Symbol(f"C_{name}"),
                    sp.factor(value),
                    f"For N = {size}.",
                    using={
                        sp.Symbol(f"C_{name}"): constant.subs(
                            {top: made.LC(), n: size - 1, pattern(t): made.as_expr()}
                        )
                    },
                )


def _patterns() -> list[tuple[str, str, Expr, Expr]]:
    best = sp.Sum((2 * m - 1) * sp.legendre(m - 1, t), (m, 1, n + 1))
    riblet, duhamel = 2 * x0**2 * (1 - t**2) - 1, ((x0 + 1) * t + x0 - 1) / 2

    def reproduces(sizes: list[int]) -> list[Expr]:
        kernels = ((size, best.subs(n, size - 1).doit()) for size in sizes)
        return [sp.integrate(p * t**i, (t, -1, 1)) - 2 for size, p in kernels for i in range(size)]

    def riblet_limit(_: list[int]) -> list[Expr]:
        slope = chebyshev.RIBLET_SLOPE(x0, phase)
        argument = chebyshev.RIBLET_ARGUMENT(phase * t, slope, chebyshev.RIBLET_OFFSET(x0, slope))
        return [sp.limit(argument, phase, 0) - riblet]

    def duhamel_limit(_: list[int]) -> list[Expr]:
        offset = chebyshev.DUHAMEL_OFFSET(x0, d).series(d, 0, 2).removeO()
        argument = chebyshev.DUHAMEL_SCALE(offset, d) * sp.sin(sp.pi * d * t + offset / 2)
        return [sp.limit(argument, d, 0) - duhamel]

    return [
        (
            "best",
            "The best endfire pattern: its mean product with any polynomial is the value at 1.",
            best,
            reproduces,
        ),
        ("duhamel", "The limit of DuHamel's pattern.", T(n, duhamel), duhamel_limit),
        ("riblet", "The limit of Riblet's pattern, for odd N.", T(n / 2, riblet), riblet_limit),
    ]
