"""Taylor's nbar distributions, on a line and on a disc."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_simplifying, safe_acosh
from ..chebyshev.polynomials import given_ratio, state_ratio
from ..formula import ExactArray
from ..symbols import R, given, m, n, t
from ..worksheet import Worksheet
from . import formulas as f
from . import modes
from .formulas import A, Basis, z, zeta
from .modes import exact_distribution, exact_samples_array, nbar, require_exact_nbar


def exact_a(values: Values) -> Expr:
    return f.TAYLOR_A.expression.subs(sp.acosh(R), safe_acosh(given_ratio(values)))


def exact_zeros(basis: Basis, values: Values) -> tuple[Expr, list[Expr]]:
    """sigma, and the moved zeros."""
    count, a = values["nbar"], exact_a(values)
    sigma = f.DILATION(modes.exact_node(basis, count), f.TAYLOR_ZERO(count, a))
    return sigma, [sigma * f.TAYLOR_ZERO(index, a) for index in range(1, count)]


def derive_taylor(sheet: Worksheet, values: Values) -> None:
    derive_taylor_aperture(sheet, values, f.LINE_SUM)


def derive_taylor_aperture(sheet: Worksheet, values: Values, basis: Basis) -> None:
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


def taylor_density(values: Values) -> Expr:
    zeros = exact_zeros(f.LINE_SUM, values)[1]
    return exact_distribution(f.LINE_SUM, modes.exact_samples(f.LINE_SUM, zeros), t)


def exact_taylor_source(values: Values) -> dict[str, Expr]:
    require_exact_nbar(values)
    basis, a = f.LINE_SUM, exact_a(values)
    sigma, zeros = exact_zeros(basis, values)
    samples = modes.exact_samples(basis, zeros)
    forms = {
        "nbar_used": sp.Integer(values["nbar"]),
        "A": a,
        "sigma": sigma,
        "u3": f.TAYLOR_U3(given_ratio(values), a),
        "efficiency": f.APERTURE_EFFICIENCY(1, 2 * sp.Add(*(s**2 for s in samples)) - 1),
        "moved_zeros": zeros,
        "coefficients": samples,
    }
    if "t" in values:
        forms["distribution"] = exact_distribution(basis, samples, given(values, "t", t))
    if "z" in values:
        at = abs(given(values, "z", t))
        if at.is_Integer and at < len(samples):
            forms["pattern"] = samples[at]
        else:
            factors = (
                f.ZERO_FACTOR(at**2, v**2) / f.ZERO_FACTOR(at**2, n**2)
                for n, v in enumerate(zeros, 1)
            )
            forms["pattern"] = basis.carrier(at) * sp.Mul(*factors)
    return forms


def exact_taylor(values: Values) -> ExactArray:
    forms = exact_taylor_source(values)
    quantities = {name: forms[name] for name in ("A", "sigma", "u3")}
    return exact_samples_array(
        f.LINE_SUM, values, forms["moved_zeros"], forms["coefficients"], quantities
    )
