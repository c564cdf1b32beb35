"""The discrete prolate sequences, as eigenvectors of a tridiagonal matrix."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..elementary.array_factor import state_lattice
from ..sums import integrated
from ..symbols import N, given, k, m, n, subscripted, w
from ..worksheet import Worksheet
from .formulas import BAND_EDGE, BAND_KERNEL, DIAGONAL, OFF_DIAGONAL, W, lag
from .sampling import state_figures

_f = sp.Symbol("f", real=True)


def derive_dpss(sheet: Worksheet, values: Values) -> None:
    count = given(values, "elements", N)
    state_lattice(sheet, count)
    if values.get("sampling") == "periodic":
        reason = "Periodic sampling takes one element more, and drops the last."
        if count.is_Integer:
            sheet.define(N, count + 1, reason)
        else:
            sheet.remarks.append(f"{reason} So in p_k and q_k, read N + 1 for N.")
        count += 1
    band = given(values, "half_bandwidth", sp.Symbol("NW", positive=True))
    sheet.define(W, band / count, "The band is |f| < W, in cycles for each element.")
    in_band = sp.Integral(sp.cos(2 * sp.pi * _f * lag), (_f, -W, W))
    sheet.deduce(
        BAND_KERNEL,
        "The integral of exp(2 pi j f Delta) over the band. So the energy in the band is the sum "
        "of w_m w_n A(m - n), and that in a whole period is the sum of the squared weights.",
        zeros=integrated(
            in_band, BAND_KERNEL.expression, sp.sin(2 * sp.pi * _f * lag) / (2 * sp.pi * lag)
        ),
    )
    kernel, share = sp.Function("A"), sp.Symbol("lambda")
    sheet.define(
        share * w(m),
        sp.Sum(kernel(m - n) * w(n), (n, 0, count - 1)),
        "The prolate sequences are the eigenvectors of A, and lambda is the share of the energy "
        "in the band. Order 0 has the largest. The leakage is 1 - lambda.",
    )
    _commuting_matrix(sheet)
    state_figures(sheet, values)


def _commuting_matrix(sheet: Worksheet) -> None:
    sheet.adopt(BAND_EDGE, "The eigenvalues of A crowd at 0 and 1, so another matrix is used.")
    sheet.adopt(DIAGONAL, "C p_k is on the diagonal of that matrix, T.")
    sheet.adopt(OFF_DIAGONAL, "And q_k joins rows k - 1 and k. The rest of T is 0.")

    def kernel(at: Expr) -> Expr:
        return sp.limit(BAND_KERNEL.expression, lag, 0) if at == 0 else BAND_KERNEL(at, W)

    def product(row: Expr, column: Expr) -> Expr:
        return (
            OFF_DIAGONAL(row, N) * kernel(row - 1 - column)
            + BAND_EDGE.expression * DIAGONAL(row, N) * kernel(row - column)
            + OFF_DIAGONAL(row + 1, N) * kernel(row + 1 - column)
        )

    matrix, other = sp.Symbol("T", commutative=False), sp.Symbol("A", commutative=False)
    sheet.establish(
        matrix * other,
        other * matrix,
        "Entry by entry, since q is 0 just beyond both ends. On the diagonal it is by symmetry.",
        zeros=[
            OFF_DIAGONAL(0, N),
            OFF_DIAGONAL(N, N),
            *(product(k + gap, k) - product(k, k + gap) for gap in (lag, 1)),
        ],
        by=by_exponentials,
    )
    p, q = DIAGONAL.name.func, OFF_DIAGONAL.name.func
    sheet.define(
        subscripted("theta")(sp.Symbol("order")) * w(k),
        q(k) * w(k - 1) + BAND_EDGE.name * p(k) * w(k) + q(k + 1) * w(k + 1),
        "The eigenvalues of T, from the largest down.",
    )
    sheet.remarks.append(
        "Each row of T gives the next weight, so each eigenvalue has one eigenvector. Since T "
        "commutes with A, that is one of A's too. By Sturm's theorem its order counts its changes "
        "of sign, as Slepian's order does."
    )
