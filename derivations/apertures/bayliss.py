"""Bayliss's difference patterns, on a line and on a disc."""

import cmath
import math
from collections.abc import Callable
from itertools import pairwise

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
from .formulas import A, Basis, level, z, zeta
from .modes import exact_samples_array, require_exact_nbar

_FITTED_ZEROS = 4
_LEVELS_DB = range(15, 41, 5)
_NEAR_ERROR_DB, _FAR_ERROR_DB, _PEAK_ERROR = 0.5, 0.2, 0.008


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
    _state_ideal_zero(sheet)
    meanings = {"A": "the constant of the far zeros", "u0": "the place of the peak"}
    for name, fit in f.BAYLISS_FITS.items():
        what = meanings.get(name, f"zeta_{name[1:]}, in place of that zero,")
        reason = f"Bayliss's fit for {what} at L dB. It is not derived."
        sheet.adopt(fit, reason, where={level: exact_level(values)})
    _check_fits(sheet)
    sheet.solve(
        f.DILATION,
        (f.sigma * zeta, f.nu),
        "Stretch the zeros so that number nbar falls on node nbar; z_n = sigma zeta_n below it.",
    )
    if modes.listed_nbar(values):
        zeros = exact_zeros(basis, values)[1]
        modes.list_numbers(sheet, zeros, modes.exact_samples(basis, zeros), 0)


def _state_ideal_zero(sheet: Worksheet) -> None:
    angle = sp.Symbol("y", positive=True)
    slope = sp.cos(sp.pi * sp.sqrt(z**2 - A**2)).diff(z)
    beyond = sp.sqrt(A**2 + (angle / sp.pi) ** 2)
    sheet.define(sp.Symbol("F_model"), slope, "The slope of Taylor's ideal pattern.")
    sheet.deduce(
        f.BAYLISS_ZERO,
        "Past z = A it is a multiple of sin(pi sqrt(z^2 - A^2)), so this is its zero number n.",
        zeros=[
            slope.subs(z, beyond) + sp.pi**2 * beyond * sp.sin(angle) / angle,
            *modes.nth_zero(sp.pi * n, sp.sin),
            f.BAYLISS_ZERO.expression - beyond.subs(angle, sp.pi * n),
        ],
    )


def _top(height: Callable[[float], float], low: float, high: float) -> float:
    """The place of the one peak between two zeros, by thirds."""
    while high - low > 1e-5:
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (left, high) if height(left) < height(right) else (low, right)
    return (low + high) / 2


def _fits_hold(level_db: int) -> bool:
    """Whether the model with the fitted zeros has its sidelobes and its peak where it should."""
    fits = {name: float(fit(level_db)) for name, fit in f.BAYLISS_FITS.items()}
    a, fitted = fits["A"], [fits[f"z{index}"] for index in range(1, _FITTED_ZEROS + 1)]
    ends = list(pairwise([0, *fitted, math.hypot(a, _FITTED_ZEROS + 1)]))
    if not (a > 0 and all(low < high for low, high in ends)):
        return False

    def height(at: float) -> float:
        """It tends to 1 in the far lobes."""
        y = cmath.sqrt(at**2 - a**2)
        factors = ((new**2 - at**2) / (a**2 + i**2 - at**2) for i, new in enumerate(fitted, 1))
        return abs(at * cmath.sin(math.pi * y) / y * math.prod(factors))

    peak, *lobes = (_top(height, *pair) for pair in ends)

    def error_db(lobe_height: float) -> float:
        return abs(20 * math.log10(height(peak) / lobe_height) - level_db)

    return (
        all(error_db(height(lobe)) < _NEAR_ERROR_DB for lobe in lobes)
        and error_db(1) < _FAR_ERROR_DB
        and abs(peak - fits["u0"]) < _PEAK_ERROR
    )


def _check_fits(sheet: Worksheet) -> None:
    sheet.establish(
        subscripted("L")(n),
        level,
        "With those zeros, the model's sidelobes are about L dB down, and its peak is about at u0.",
        zeros=[int(not _fits_hold(level_db)) for level_db in _LEVELS_DB],
        status="checked",
        evidence=f"for L = 15, 20, ..., 40: the first four to {_NEAR_ERROR_DB} dB, the farthest "
        f"to {_FAR_ERROR_DB} dB, and u0 to {_PEAK_ERROR}",
    )


def _solved(sheet: Worksheet, values: Values) -> None:
    state_ratio(sheet, values)
    peak, pattern = subscripted("p"), sp.Function("F")
    sheet.define(
        subscripted("r")(n),
        sp.log(R * abs(pattern(peak(n))) / pattern(peak(0))),
        "Solved zeros make this 0 for n = 1 to nbar - 1, where p_n is the peak after zero n.",
    )
    place = sp.Function("p")(zeta)
    logarithm = sp.Function("others")(z) + sp.log(f.ZERO_FACTOR(z**2, zeta**2))
    moving = logarithm.subs(z, place)
    sheet.deduce(
        f.FACTOR_SHIFT,
        "How ln F at z follows a zero at zeta. F is flat at a peak, so this is the Jacobian.",
        zeros=[
            moving.diff(zeta) - moving.diff(place) * place.diff(zeta) - f.FACTOR_SHIFT(place, zeta)
        ],
    )


def exact_bayliss(values: Values) -> ExactArray:
    if values["zeros"] == "solved":
        raise no_closed_form("solved zeros have no closed form")
    require_exact_nbar(values)
    basis = f.LINE_DIFFERENCE
    sigma, zeros = exact_zeros(basis, values)
    quantities = {"A": f.BAYLISS_FITS["A"](exact_level(values)), "sigma": sigma}
    return exact_samples_array(basis, values, zeros, modes.exact_samples(basis, zeros), quantities)
