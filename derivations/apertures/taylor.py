"""Taylor's nbar distributions, on a line and on a disc."""

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ..algebra import by_simplifying, safe_acosh
from ..chebyshev.level import given_ratio, state_ratio
from ..symbols import R, m, n
from ..worksheet import Worksheet
from . import formulas as f
from . import modes
from .formulas import A, Basis, z, zeta
from .modes import nbar


def exact_a(values: Values) -> Expr:
    return f.TAYLOR_A.expression.subs(sp.acosh(R), safe_acosh(given_ratio(values)))


def exact_zeros(basis: Basis, values: Values) -> tuple[Expr, list[Expr]]:
    """sigma, and the moved zeros."""
    count, a = values["nbar"], exact_a(values)
    sigma = f.DILATION(modes.exact_node(basis, count), f.TAYLOR_ZERO(count, a))
    return sigma, [sigma * f.TAYLOR_ZERO(index, a) for index in range(1, count)]


def derive_line(sheet: Worksheet, values: Values) -> None:
    _derive(sheet, values, f.LINE_SUM)


def derive_disc(sheet: Worksheet, values: Values) -> None:
    _derive(sheet, values, f.DISC_SUM)


def _derive(sheet: Worksheet, values: Values, basis: Basis) -> None:
    modes.state_transform(sheet, basis)
    state_ratio(sheet, values)
    ideal = sp.cosh(sp.pi * sp.sqrt(A**2 - z**2))
    sheet.define(
        sp.Symbol("F_ideal"), ideal, "The ideal pattern: see taylor-ideal. Its lobes are all 1."
    )
    where = {
        sp.acosh(R): safe_acosh(given_ratio(values)),
        A: exact_a(values),
        R: given_ratio(values),
    }
    sheet.solve(f.TAYLOR_A, (ideal.subs(z, 0), R), "Its beam must be R.", where=where)
    sheet.solve(f.TAYLOR_ZERO, (ideal.subs(z, zeta), 0), "Its zeros.", by=_by_roots)
    angle = sp.Symbol("y", positive=True)
    sheet.solve(
        f.TAYLOR_U3,
        (ideal.subs(z, f.TAYLOR_U3.name), sp.cosh(angle)),
        "Its point of half power, where it is R/sqrt(2).",
        using={sp.acosh(R / sp.sqrt(2)): angle},
        by=by_simplifying,
        where=where,
    )
    count = modes.listed_nbar(values)
    numbers = (
        {f.nu: modes.exact_node(basis, count), zeta: f.TAYLOR_ZERO(count, where[A])}
        if count
        else {}
    )
    sheet.solve(
        f.DILATION,
        (f.sigma * zeta, f.nu),
        "Stretch the zeros so that number nbar falls on node nbar; z_n = sigma zeta_n below it.",
        where=numbers,
    )
    modes.state_modes(sheet, basis)
    if not basis.is_disc:
        _factorials(sheet)
    if count:
        zeros = exact_zeros(basis, values)[1]
        modes.list_numbers(sheet, zeros, modes.exact_samples(basis, zeros), 1)
    modes.state_sampling(sheet, basis)
    modes.state_beam_power(sheet, basis)
    sheet.adopt(f.APERTURE_EFFICIENCY, "The efficiency, with F_peak = 1.")
    sheet.adopt(basis.mode, "Each weight is the sum over m of c_m times this mode.")


def _by_roots(difference: Expr) -> Expr:
    """n - 1/2 is positive, which SymPy sees once n is one more than a count."""
    count = sp.Symbol("i", integer=True, nonnegative=True)
    rooted = difference.subs(n, count + 1).replace(
        lambda part: part.is_Pow and part.exp == sp.S.Half,
        lambda part: sp.sqrt(sp.factor(part.base)),
    )
    return sp.expand(rooted)


def _factorials(sheet: Worksheet) -> None:
    moved = sp.Product(1 - m**2 / modes.zero(n) ** 2, (n, 1, nbar - 1))
    factor = sp.factorial(nbar - 1) ** 2 / (sp.factorial(nbar - 1 + m) * sp.factorial(nbar - 1 - m))
    zeros = []
    for count in range(2, 7):
        nodes = [sp.Integer(index) for index in range(1, count)]
        found = modes.samples([v**2 for v in nodes], [], [f.LINE_SUM_AT_NODE(v) for v in nodes])
        zeros += [value - factor.subs({nbar: count, m: at}) for at, value in enumerate(found, 1)]
    sheet.establish(
        modes.sample(m),
        factor * moved,
        "The usual form. Its factorials overflow, so the routine pairs the factors instead.",
        zeros=zeros,
        status="checked",
        evidence="exactly for nbar = 2 to 6",
    )
