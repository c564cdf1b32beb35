"""Resistance and gain of thin parallel dipoles, and the loss of a line that matches them."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..symbols import d, given, theta
from ..worksheet import Worksheet
from .formulas import (
    DIPOLE_GAIN,
    FREE_SPACE_OHM,
    MATCHED_LOSS,
    MUTUAL_RESISTANCE,
    NET_LOSS,
    SELF_RESISTANCE,
    length,
    level_db,
    matched,
    vswr,
)

z, c = sp.symbols("z c", real=True)
_TURN = 2 * sp.pi
_SAMPLES = [(sp.Rational(1, 2), sp.Rational(1, 4)), (sp.Rational(1, 10), sp.Rational(7, 10))]


def _antiderivative(phase: Expr, along: Expr) -> Expr:
    distance = sp.sqrt(d**2 + along**2)
    plus, minus = _TURN * (distance + along), _TURN * (distance - along)
    cosines, sines = sp.Ci(plus) + sp.Ci(minus), sp.Si(plus) - sp.Si(minus)
    return (sp.cos(phase) * cosines + sp.sin(phase) * sines) / 2


def derive_mutual_resistance(sheet: Worksheet, values: Values) -> None:
    where = {length: given(values, "dipole_length", length), d: given(values, "spacing", d)}
    half, feed = length / 2, sp.sin(sp.pi * length)
    current = sp.sin(_TURN * (half - abs(z))) / feed
    sheet.define(
        sp.Symbol("I"), current, "The current along a dipole of length l, for 1 at the feed."
    )
    field = (sp.cos(sp.pi * length * sp.cos(theta)) - sp.cos(sp.pi * length)) / (
        feed * sp.sin(theta)
    )
    across = sp.integrate(sp.sin(_TURN * (half - z)) / feed, (z, 0, half)) * _TURN
    sheet.establish(
        DIPOLE_GAIN.name,
        DIPOLE_GAIN.expression,
        "The square of the field across the dipole: pi times the integral of the current.",
        zeros=[across**2 - DIPOLE_GAIN.expression, field.subs(theta, sp.pi / 2) - across],
        by=by_exponentials,
        where=where,
    )
    sheet.mark(DIPOLE_GAIN)

    distance, wave = sp.sqrt(d**2 + z**2), sp.Function("K")
    kernel = sp.sin(_TURN * distance) / distance
    sheet.define(wave(z), kernel, "The in-phase part of a spherical wave, at the second dipole.")
    waves = wave(z - half) + wave(z + half) - 2 * sp.cos(sp.pi * length) * wave(z)
    sheet.define(
        MUTUAL_RESISTANCE.name,
        sp.Integral(30 * sp.Symbol("I") * waves / feed, (z, -half, half)),
        "By the induced EMF: a dipole's field is three such waves, from its ends and middle.",
    )
    rho = sp.Symbol("rho", positive=True)
    sheet.prove(
        sp.Derivative(_antiderivative(c, z), z),
        sp.sin(c - _TURN * z) * kernel,
        "Each of the three integrals is of this kind.",
        by=lambda difference: by_exponentials(difference.doit().subs(distance, rho)),
    )
    total = sp.S.Zero
    for centre, strength in ((half, 1), (-half, 1), (0, -2 * sp.cos(sp.pi * length))):
        phase = _TURN * (half - centre)
        total += strength * (
            _antiderivative(phase, half - centre) - _antiderivative(phase, -centre)
        )
    sheet.conclude(
        MUTUAL_RESISTANCE,
        "Twice the integral over the upper half, in ohms.",
        using={MUTUAL_RESISTANCE.name: 60 * total / feed**2},
        by=_with_integrals_as_symbols,
        where=where,
    )

    ring = sp.besselj(0, _TURN * d * sp.sin(theta))
    far = FREE_SPACE_OHM // 2 * sp.Integral(field**2 * ring * sp.sin(theta), (theta, 0, sp.pi))
    cases = [{length: size, d: spacing} for size, spacing in _SAMPLES]
    sheet.check(
        MUTUAL_RESISTANCE.name,
        far,
        "The power that the two radiate together, by quadrature of the far field, agrees.",
        cases=[{MUTUAL_RESISTANCE.name: MUTUAL_RESISTANCE.expression, **case} for case in cases],
        scope="(l, d) = (0.5, 0.25) and (0.1, 0.7)",
    )
    sheet.check(
        SELF_RESISTANCE.name,
        SELF_RESISTANCE.expression,
        "As d goes to 0, the logarithms in the cosine integrals cancel and leave this.",
        cases=[{SELF_RESISTANCE.name: far.subs(d, 0), **case} for case in cases],
        scope="l = 0.5 and 0.1, by the same quadrature",
        where=where,
    )
    sheet.mark(SELF_RESISTANCE)


def _with_integrals_as_symbols(difference: Expr) -> Expr:
    symbols: dict[Expr, Expr] = {}
    named = {
        call: symbols.setdefault(call.func(sp.expand(call.args[0])), sp.Dummy())
        for call in difference.atoms(sp.Si, sp.Ci)
    }
    return by_exponentials(difference.xreplace(named))


def derive_matching_loss(sheet: Worksheet, values: Values) -> None:
    level, ratio = given(values, "line_loss_db", level_db), given(values, "vswr", vswr)
    where = {matched: MATCHED_LOSS(level), vswr: ratio, level_db: level}
    reflection, size = sp.Symbol("Gamma"), (vswr - 1) / (vswr + 1)
    into, out = sp.symbols("P_in P_load")
    sheet.adopt(MATCHED_LOSS, "The line's loss when matched, as a ratio of powers.", where=where)
    sheet.define(
        reflection, size, "The size of the reflection at a load with a VSWR of V.", where=where
    )
    delivered, accepted = 1 - reflection**2, matched - reflection**2 / matched
    sheet.define(out, delivered, "The power taken by the load, when 1 arrives there.")
    sheet.define(
        into, accepted, "At the input the forward wave is L times as strong, the other 1/L."
    )
    sheet.conclude(
        NET_LOSS,
        "Their ratio is the net loss.",
        using={NET_LOSS.name: accepted / delivered, reflection: size},
        where=where,
    )
