"""Bayliss's difference patterns, on a line and on a disc."""

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.catalogue.apertures import is_fitted
from ...core.catalogue.levels import LEVELS
from ...core.errors import no_closed_form
from ..chebyshev.polynomials import state_ratio
from ..formula import ExactArray
from ..symbols import R, given, n, subscripted
from ..worksheet import Worksheet
from . import formulas as f
from . import modes
from .differences import state_figures
from .formulas import Basis, level, z, zeta
from .modes import exact_samples_array, require_exact_nbar


def exact_level(values: Values) -> Expr:
    if "ratio" in values:
        return 20 * sp.log(given(values, "ratio", R), 10)
    return given(values, "sidelobe_db", level)


def exact_zeros(basis: Basis, values: Values) -> tuple[Expr, list[Expr]]:
    """sigma, and the moved zeros, from the fits."""
    count = values["nbar"]
    fits = {name: fit(exact_level(values)) for name, fit in f.BAYLISS_FITS.items()}
    undilated = [fits.get(f"z{i}", f.BAYLISS_ZERO(i, fits["A"])) for i in range(1, count + 1)]
    sigma = f.DILATION(modes.exact_node(basis, count), undilated[-1])
    return sigma, [sigma * place for place in undilated[:-1]]


def derive_bayliss(sheet: Worksheet, values: Values) -> None:
    derive_bayliss_aperture(sheet, values, f.LINE_DIFFERENCE)


def derive_bayliss_aperture(sheet: Worksheet, values: Values, basis: Basis) -> None:
    modes.state_transform(sheet, basis)
    modes.state_modes(sheet, basis)
    has_level = bool(values.keys() & LEVELS)
    chosen = values.get("zeros") or (has_level and ("fitted" if is_fitted(values) else "solved"))
    if chosen != "solved":
        _fitted(sheet, values, basis)
    if chosen != "fitted":
        _solved(sheet, values)
    state_figures(sheet, basis)
    modes.state_sampling(sheet, basis)
    sheet.adopt(basis.mode, "Each weight is the sum over m of c_m times this mode.")


def _fitted(sheet: Worksheet, values: Values, basis: Basis) -> None:
    meanings = {"A": "the constant of the far zeros", "u0": "the place of the peak"}
    for name, fit in f.BAYLISS_FITS.items():
        what = meanings.get(name, f"zeta_{name[1:]}")
        reason = f"Bayliss's fit for {what} at L dB, good from 15 to 40 dB. It is not derived."
        sheet.adopt(fit, reason, where={level: exact_level(values)})
    sheet.adopt(f.BAYLISS_ZERO, "From n = 5 on, the zeros are those of the ideal pattern's slope.")
    sheet.solve(
        f.DILATION,
        (f.sigma * zeta, f.nu),
        "Stretch the zeros so that number nbar falls on node nbar; z_n = sigma zeta_n below it.",
    )
    if modes.listed_nbar(values):
        zeros = exact_zeros(basis, values)[1]
        modes.list_numbers(sheet, zeros, modes.exact_samples(basis, zeros), 0)


def _solved(sheet: Worksheet, values: Values) -> None:
    state_ratio(sheet, values)
    peak, pattern = subscripted("p"), sp.Function("F")
    sheet.define(
        subscripted("r")(n),
        sp.log(R * abs(pattern(peak(n))) / pattern(peak(0))),
        "Solved zeros make this 0 for n = 1 to nbar - 1, where p_n is the peak after zero n.",
    )
    sheet.conclude(
        f.FACTOR_SHIFT,
        "How ln F at z follows a zero at zeta. F is flat at a peak, so this is the Jacobian.",
        using={f.FACTOR_SHIFT.name: sp.log(f.ZERO_FACTOR(z**2, zeta**2)).diff(zeta)},
    )


def exact_bayliss(values: Values) -> ExactArray:
    if values["zeros"] == "solved":
        raise no_closed_form("solved zeros have no closed form")
    require_exact_nbar(values)
    basis = f.LINE_DIFFERENCE
    sigma, zeros = exact_zeros(basis, values)
    quantities = {"A": f.BAYLISS_FITS["A"](exact_level(values)), "sigma": sigma}
    return exact_samples_array(basis, values, zeros, modes.exact_samples(basis, zeros), quantities)
