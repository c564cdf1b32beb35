"""The shaping formulas that `numeric` lambdifies. The modules beside this one derive them."""

import sympy as sp

from ...core.aliases import Expr
from ..formula import Formula
from ..symbols import d, u

zeta, lower, same, newton, others = sp.symbols("zeta v_lower v_same r Sigma")
a, b, z, H, S, C, apart, change, rate = sp.symbols("a b z H S C g c e", real=True)
s, s1, s2, near, centre, level, level2, slope = sp.symbols(
    "s s_1 s_2 s_near s_c D_1 D_2 m", real=True
)
Q, omega, half, first, length = sp.symbols("Q omega h n_0 L", positive=True)
index, offset = sp.symbols("i o", real=True)

NULL_ANGLE = Formula(b, (u, d), 2 * sp.pi * d * u)
TIMES_FACTOR = Formula(sp.Symbol("v_new"), (lower, same, zeta), lower - zeta * same)
ROOT_STEP = Formula(sp.Symbol("Delta_zeta"), (newton, others), -newton / (1 - newton * others))


def _along_circle(expression: Expr) -> Expr:
    """By psi, where S and C are the sine and cosine of (psi - b)/2."""
    return (C * expression.diff(S) - S * expression.diff(C)) / 2 + S * C * expression.diff(Q)


DISTANCE = Formula(Q, (S, H), S**2 + H**2)
TERM = Formula(sp.Symbol("G"), (Q,), sp.log(Q) / 2)
TERM_SLOPE = Formula(sp.Symbol("G_psi"), (S, C, Q), _along_circle(TERM.expression))
TERM_CURVATURE = Formula(
    sp.Symbol("G_psipsi"), (S, C, Q), sp.factor(_along_circle(TERM_SLOPE.expression))
)
TERM_BY_DEPTH = Formula(
    sp.Symbol("G_H"), (H, Q), TERM(DISTANCE.expression).diff(H).subs(S**2 + H**2, Q)
)
ZERO = Formula(zeta, (H, b), (H + sp.sqrt(1 + H**2)) ** 2 * sp.exp(sp.I * b))
height, rise, bend = sp.symbols("P P_1 P_2", real=True)
TURNING_LEVEL = Formula(sp.Symbol("P_turn"), (height, rise, bend), height - rise**2 / (2 * bend))
EDGE_SHIFT = Formula(sp.Symbol("Delta_psi"), (change, rate), -change / rate)

LINE_SLOPE = Formula(sp.Symbol("G_z"), (apart,), TERM(apart**2).diff(apart))
LINE_CURVATURE = Formula(sp.Symbol("G_zz"), (apart,), LINE_SLOPE.expression.diff(apart))
_TAIL = 2 * sp.loggamma(first) - sp.loggamma(first - z) - sp.loggamma(first + z)
TAILS = tuple(
    Formula(sp.Symbol(name), (z, first), _TAIL.diff(z, order))
    for order, name in enumerate(("E", "E_z", "E_zz"))
)


def with_derivatives(shape: Expr) -> tuple[Formula, ...]:
    """A target and its first two derivatives by s = sin(theta), away from any corner."""
    return tuple(
        Formula(
            sp.Symbol(name),
            (s, near),
            shape.diff(s, order).replace(sp.DiracDelta, lambda *_: sp.S.Zero),
        )
        for order, name in enumerate(("D", "D_s", "D_ss"))
    )


COSECANT = with_derivatives(near / s)

FLAT_TRANSFORM = Formula(
    sp.Symbol("I_flat"),
    (omega, centre, half),
    2 * sp.sin(omega * half) * sp.exp(-sp.I * omega * centre) / omega,
)
RAMP_PRIMITIVE = Formula(
    sp.Symbol("P_ramp"),
    (s, omega, level, slope),
    (sp.I * level / omega + slope / omega**2) * sp.exp(-sp.I * omega * s),
)
RAMP_AREA = Formula(sp.Symbol("A_ramp"), (s1, s2, level, level2), (s2 - s1) * (level + level2) / 2)
RAMP_POWER = Formula(
    sp.Symbol("W_ramp"),
    (s1, s2, level, level2),
    (s2 - s1) * (level**2 + level * level2 + level2**2) / 3,
)
COSECANT_PRIMITIVE = Formula(
    sp.Symbol("P_csc"),
    (s, omega, near),
    near * (sp.Ci(omega * abs(s)) - sp.I * sp.Si(omega * s)),
)
COSECANT_AREA = Formula(sp.Symbol("A_csc"), (s1, s2, near), near * sp.log(s2 / s1))
COSECANT_POWER = Formula(sp.Symbol("W_csc"), (s1, s2, near), near**2 * (1 / s1 - 1 / s2))

SAMPLE = Formula(sp.Symbol("u_i"), (index, offset, length), (index + offset) / length)
LINE_BEAM = Formula(sp.Symbol("B_line"), (apart,), sp.sin(sp.pi * apart) / (sp.pi * apart))
PHASOR = Formula(sp.Symbol("p"), (omega, u), sp.exp(-sp.I * omega * u))
