"""Taylor's nbar distributions, on a line and on a disc."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import safe_acosh
from ..chebyshev.polynomials import given_ratio, state_ratio
from ..formula import ExactArray
from ..symbols import R, given, n, t
from ..worksheet import Worksheet
from . import formulas as f
from . import modes
from .formulas import A, Basis, z, zeta
from .modes import exact_distribution, exact_samples_array, require_exact_nbar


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
    sheet.define(sp.Symbol("F_ideal"), ideal, "The ideal pattern: see taylor-ideal.")
    where = {
        sp.acosh(R): safe_acosh(given_ratio(values)),
        A: exact_a(values),
        R: given_ratio(values),
    }
    _state_ideal(sheet, ideal, where)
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
    if count:
        zeros = exact_zeros(basis, values)[1]
        modes.list_numbers(sheet, zeros, modes.exact_samples(basis, zeros), 1)
    modes.state_sampling(sheet, basis)
    modes.state_beam_power(sheet, basis)
    modes.state_efficiency(sheet, basis)
    sheet.adopt(basis.mode, "Each weight is the sum over m of c_m times this mode.")


def _state_ideal(sheet: Worksheet, ideal: Expr, where: dict[Expr, Expr]) -> None:
    angle, place = sp.symbols("y v", positive=True)
    signed = f.TAYLOR_A.expression.subs(sp.acosh(R), angle)
    sheet.deduce(
        f.TAYLOR_A,
        "The positive A that makes its beam R.",
        zeros=[ideal.subs(z, 0).subs(A, f.TAYLOR_A.expression) - R, abs(signed) - signed],
        where=where,
    )
    phase, beyond = sp.pi * (n - sp.S.Half), sp.sqrt(A**2 + (angle / sp.pi) ** 2)
    sheet.deduce(
        f.TAYLOR_ZERO,
        "Past z = A it is the cosine of pi sqrt(z^2 - A^2), so this is its zero number n.",
        zeros=[
            ideal.subs(z, beyond) - sp.cos(angle),
            *modes.nth_zero(phase, sp.cos),
            f.TAYLOR_ZERO.expression - beyond.subs(angle, phase),
        ],
    )
    # With this A, the pattern is cosh(angle) at z = place.
    reaching = sp.sqrt(place**2 + (angle / sp.pi) ** 2)
    half_power = f.TAYLOR_U3.expression.subs(sp.acosh(R / sp.sqrt(2)), angle)
    sheet.deduce(
        f.TAYLOR_U3,
        "Its point of half power, where it is R/sqrt(2).",
        zeros=[
            ideal.subs({z: place, A: reaching}) - sp.cosh(angle),
            half_power.subs(A, reaching) - place,
        ],
        where=where,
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
