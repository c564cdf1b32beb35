"""The aperture formulas that `numeric` lambdifies. The modules beside this one derive them.

z is the length or diameter times u. A pattern is the mean over the aperture of the distribution
times the phase factor.
"""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from ...core.aliases import Expr
from ..formula import Formula
from ..symbols import F, N, R, k, n, subscripted, t, x0

z, nu, A, B, sigma, zeta = sp.symbols("z nu A B sigma zeta", positive=True)
square, zero_square, power, peak = sp.symbols("S S_n P F_peak", positive=True)
g, sample, norm = sp.Symbol("g"), sp.Symbol("F_m", real=True), sp.Symbol("N_m", positive=True)
_C, _SLOPE, _AT_NODE, _MODE = sp.symbols("C C_z C_m K_m")
_Z, _NU, _HALF = sp.pi * z, sp.pi * nu, sp.S.Half


def _j0(at: Expr) -> Expr:
    return sp.besselj(0, at)


def _j1(at: Expr) -> Expr:
    return sp.besselj(1, at)


LINE_SUM_CARRIER = Formula(_C, (z,), sp.sin(_Z) / _Z)
LINE_SUM_SLOPE = Formula(_SLOPE, (z,), (sp.cos(_Z) - sp.sin(_Z) / _Z) / z)
LINE_SUM_AT_NODE = Formula(_AT_NODE, (nu,), -sp.cos(_NU) / 2)
LINE_SUM_NORM = Formula(norm, (nu,), sp.cos(_NU) ** 2 / 2)
LINE_SUM_MODE = Formula(_MODE, (nu, t), sp.cos(_NU * t))

DISC_SUM_CARRIER = Formula(_C, (z,), 2 * _j1(_Z) / _Z)
DISC_SUM_SLOPE = Formula(_SLOPE, (z,), 2 * (_j0(_Z) - 2 * _j1(_Z) / _Z) / z)
DISC_SUM_AT_NODE = Formula(_AT_NODE, (nu,), -_j0(_NU))
DISC_SUM_NORM = Formula(norm, (nu,), _j0(_NU) ** 2)
DISC_SUM_MODE = Formula(_MODE, (nu, t), _j0(_NU * t))

LINE_DIFFERENCE_CARRIER = Formula(_C, (z,), z * sp.cos(_Z))
LINE_DIFFERENCE_SLOPE = Formula(_SLOPE, (z,), sp.cos(_Z) - _Z * sp.sin(_Z))
LINE_DIFFERENCE_AT_NODE = Formula(_AT_NODE, (nu,), sp.pi * nu**2 * sp.sin(_NU) / 2)
LINE_DIFFERENCE_NORM = Formula(norm, (nu,), sp.sin(_NU) ** 2 / 2)
LINE_DIFFERENCE_MODE = Formula(_MODE, (nu, t), sp.sin(_NU * t))

DISC_DIFFERENCE_CARRIER = Formula(_C, (z,), 2 * (z * _j0(_Z) - _j1(_Z) / sp.pi))
DISC_DIFFERENCE_SLOPE = Formula(_SLOPE, (z,), 2 * (1 / _Z - _Z) * _j1(_Z))
DISC_DIFFERENCE_AT_NODE = Formula(_AT_NODE, (nu,), (_NU**2 - 1) * _j1(_NU) / sp.pi)
DISC_DIFFERENCE_NORM = Formula(norm, (nu,), (1 - 1 / _NU**2) * _j1(_NU) ** 2)
DISC_DIFFERENCE_MODE = Formula(_MODE, (nu, t), _j1(_NU * t))


@dataclass(frozen=True, eq=False)
class Basis:
    """The modes K(pi nu t) of one kind of aperture, whose nodes nu are where K' is 0.

    The carrier is the simplest pattern with a zero at every positive node.
    """

    kernel: Callable[[Expr], Expr]
    carrier: Formula
    slope: Formula
    at_node: Formula
    norm: Formula
    mode: Formula
    is_disc: bool
    is_difference: bool


LINE_SUM = Basis(
    sp.cos,
    LINE_SUM_CARRIER,
    LINE_SUM_SLOPE,
    LINE_SUM_AT_NODE,
    LINE_SUM_NORM,
    LINE_SUM_MODE,
    False,
    False,
)
DISC_SUM = Basis(
    _j0,
    DISC_SUM_CARRIER,
    DISC_SUM_SLOPE,
    DISC_SUM_AT_NODE,
    DISC_SUM_NORM,
    DISC_SUM_MODE,
    True,
    False,
)
LINE_DIFFERENCE = Basis(
    sp.sin,
    LINE_DIFFERENCE_CARRIER,
    LINE_DIFFERENCE_SLOPE,
    LINE_DIFFERENCE_AT_NODE,
    LINE_DIFFERENCE_NORM,
    LINE_DIFFERENCE_MODE,
    False,
    True,
)
DISC_DIFFERENCE = Basis(
    _j1,
    DISC_DIFFERENCE_CARRIER,
    DISC_DIFFERENCE_SLOPE,
    DISC_DIFFERENCE_AT_NODE,
    DISC_DIFFERENCE_NORM,
    DISC_DIFFERENCE_MODE,
    True,
    True,
)

CELL_CENTRE = Formula(sp.Symbol("t_k"), (k, N), (2 * k + 1 - N) / N)
ZERO_FACTOR = Formula(sp.Symbol("f"), (square, zero_square), 1 - square / zero_square)
FACTOR_SLOPE = Formula(sp.Symbol("l_z"), (z, zeta), 2 * z / (z**2 - zeta**2))
FACTOR_SHIFT = Formula(sp.Symbol("l_zeta"), (z, zeta), 2 * z**2 / (zeta * (zeta**2 - z**2)))
MODE_WEIGHT = Formula(sp.Symbol("c_m"), (sample, norm), sample / norm)
APERTURE_EFFICIENCY = Formula(sp.Symbol("eta"), (peak, power), peak**2 / power)
DISC_DIFFERENCE_EFFICIENCY = Formula(sp.Symbol("eta"), (peak, power), 2 * peak**2 / power)
LINE_BEAM_POWER = Formula(sp.Symbol("p"), (z, peak), 2 * peak**2)
DISC_BEAM_POWER = Formula(sp.Symbol("p"), (z, peak), sp.pi**2 * z * peak**2 / 2)
null_slope = sp.Symbol("F_z", positive=True)
LINE_NULL_SLOPE = Formula(
    sp.Symbol("S_0"), (null_slope, power), null_slope * sp.sqrt(3 / power) / sp.pi
)
DISC_NULL_SLOPE = Formula(
    sp.Symbol("S_0"), (null_slope, power), null_slope * sp.sqrt(8 / power) / sp.pi
)

TAYLOR_A = Formula(A, (R,), sp.acosh(R) / sp.pi)
TAYLOR_ZERO = Formula(zeta, (n, A), sp.sqrt(A**2 + (n - _HALF) ** 2))
TAYLOR_U3 = Formula(
    sp.Symbol("u3"), (R, A), sp.sqrt(A**2 - sp.acosh(R / sp.sqrt(2)) ** 2 / sp.pi**2)
)
DILATION = Formula(sigma, (nu, zeta), nu / zeta)

SHIFTED = Formula(sp.Symbol("y"), (z, B), sp.sqrt(z**2 - B**2))
SHIFTED_ZERO = Formula(zeta, (nu, B), sp.sqrt(nu**2 + B**2))
ONE_PARAMETER_DISTRIBUTION = Formula(g, (t, B), sp.besseli(0, sp.pi * B * sp.sqrt(1 - t**2)))
LINE_PEAK = Formula(peak, (B,), sp.sinh(sp.pi * B) / (sp.pi * B))
DISC_PEAK = Formula(peak, (B,), 2 * sp.besseli(1, sp.pi * B) / (sp.pi * B))
LINE_POWER = Formula(power, (B,), sp.hyper([_HALF], [1, 3 * _HALF], (sp.pi * B) ** 2))
DISC_POWER = Formula(power, (B,), sp.besseli(0, sp.pi * B) ** 2 - sp.besseli(1, sp.pi * B) ** 2)

DOLPH_ZERO = Formula(
    zeta, (n, N, x0), N / sp.pi * sp.acos(sp.cos(sp.pi * (n - _HALF) / (N - 1)) / x0)
)
ARRAY_SQUARE = Formula(square, (z, N), sp.sin(_Z / N) ** 2)
ARRAY_AT_NODE = Formula(_AT_NODE, (nu, N), -sp.cos(_NU) / (2 * sp.cos(_NU / N)))

level = sp.Symbol("L", positive=True)
_FITS = {
    # Bayliss, Bell Syst. Tech. J. 47, 1968: coefficients in the negative level, times 1e8.
    "A": (30387530, -5042922, -27989, -343, -2),
    "z1": (98583020, -3338850, 14064, 190, 1),
    "z2": (200337487, -1141548, 41590, 373, 1),
    "z3": (300636321, -683394, 29281, 161),
    "z4": (400518423, -501795, 21735, 88),
    "u0": (47972120, -1456692, -18739, -218, -1),
}
BAYLISS_FITS = {
    name: Formula(
        sp.Symbol(name),
        (level,),
        sp.Add(*(sp.Rational(c, 10**8) * (-level) ** order for order, c in enumerate(fit))),
    )
    for name, fit in _FITS.items()
}
BAYLISS_ZERO = Formula(zeta, (n, A), sp.sqrt(A**2 + n**2))

UNIFORM_DIFFERENCE_PATTERN = Formula(F, (z,), (1 - sp.cos(_Z)) / _Z)
UNIFORM_DIFFERENCE_SLOPE = Formula(null_slope, (z,), (sp.sin(_Z) - (1 - sp.cos(_Z)) / _Z) / z)
MAX_SLOPE_PATTERN = Formula(F, (z,), (sp.sin(_Z) / _Z - sp.cos(_Z)) / _Z)
MAX_SLOPE_SLOPE = Formula(null_slope, (z,), (sp.sin(_Z) - 2 * MAX_SLOPE_PATTERN.expression) / z)
moment, spread = sp.Symbol("M_wx", real=True), sp.Symbol("M_xx", positive=True)
ARRAY_NULL_SLOPE = Formula(
    sp.Symbol("S_array"), (moment, power, spread), moment / sp.sqrt(power * spread)
)

total, size = sp.Symbol("W", real=True), sp.Symbol("n", positive=True)
STEP_WEIGHT = Formula(sp.Symbol("v", real=True), (total, size), total / size)
here, onward = sp.Symbol("s_i", real=True), sp.Symbol("T", positive=True)
rest, rest_overlap = sp.symbols("r_i O", real=True)
COUPLER = Formula(
    subscripted("k")(sp.Symbol("i")), (here, onward), here / sp.sqrt(here**2 + onward)
)
RUNG = Formula(
    subscripted("b")(sp.Symbol("i")),
    (here, onward, rest, rest_overlap),
    (rest * onward - here * rest_overlap) / sp.sqrt(onward * (here**2 + onward)),
)
