"""Resistance and gain of thin parallel dipoles, and the loss of a line that matches them."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_expanding, by_exponentials
from ..sums import integrated
from ..symbols import d, given, theta
from ..worksheet import Meanings, Worksheet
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
_EMF_OHM = FREE_SPACE_OHM // 4
_HALF, _FEED = length / 2, sp.sin(sp.pi * length)
_CURRENT = sp.sin(_TURN * (_HALF - z)) / _FEED
"""On the upper half."""
_FIELD = (sp.cos(sp.pi * length * sp.cos(theta)) - sp.cos(sp.pi * length)) / (_FEED * sp.sin(theta))
_DISTANCE = sp.sqrt(d**2 + z**2)
_KERNEL = sp.sin(_TURN * _DISTANCE) / _DISTANCE
_WAVES = ((_HALF, 1), (-_HALF, 1), (0, -2 * sp.cos(sp.pi * length)))
"""The centre and strength of each spherical wave."""
current, field, wave = map(sp.Function, "IEK")


def _antiderivative(phase: Expr, along: Expr) -> Expr:
    distance = sp.sqrt(d**2 + along**2)
    plus, minus = _TURN * (distance + along), _TURN * (distance - along)
    cosines, sines = sp.Ci(plus) + sp.Ci(minus), sp.Si(plus) - sp.Si(minus)
    return (sp.cos(phase) * cosines + sp.sin(phase) * sines) / 2


def derive_mutual_resistance(sheet: Worksheet, values: Values) -> None:
    where = {length: given(values, "dipole_length", length), d: given(values, "spacing", d)}
    _far_field(sheet, where)
    _induced_emf(sheet)
    rho = sp.Symbol("rho", positive=True)
    piece = sp.sin(c - _TURN * z) * _KERNEL
    sheet.prove(
        sp.Derivative(_antiderivative(c, z), z),
        piece,
        "Each of the three integrals is of this kind.",
        by=lambda difference: by_exponentials(difference.doit().subs(_DISTANCE, rho)),
    )
    total, of_that_kind = sp.S.Zero, []
    for centre, strength in _WAVES:
        phase = _TURN * (_HALF - centre)
        ends = _antiderivative(phase, _HALF - centre) - _antiderivative(phase, -centre)
        total += strength * ends / _FEED
        of_that_kind.append((piece / _KERNEL).subs({c: phase, z: z - centre}) - _CURRENT * _FEED)
    sheet.deduce(
        MUTUAL_RESISTANCE,
        "Twice the integral over the upper half, in ohms.",
        zeros=[*of_that_kind, MUTUAL_RESISTANCE.expression - 2 * _EMF_OHM * total / _FEED],
        by=_with_integrals_as_symbols,
        where=where,
    )
    small = sp.Symbol("y", positive=True)
    sheet.prove(
        sp.Limit(sp.Ci(small) - sp.log(small), small, 0),
        sp.EulerGamma,
        "The cosine integral near 0.",
    )
    sheet.deduce(
        SELF_RESISTANCE,
        "As d goes to 0, the logarithms of d in the cosine integrals cancel and leave this.",
        zeros=[_touching(MUTUAL_RESISTANCE.expression) - SELF_RESISTANCE.expression],
        by=lambda difference: _with_integrals_as_symbols(sp.expand_log(difference, factor=True)),
        where=where,
    )


def _far_field(sheet: Worksheet, where: Meanings) -> None:
    sheet.define(
        current(z),
        _CURRENT.subs(z, abs(z)),
        "The current along a dipole of length l, for 1 at the feed.",
    )
    phase = sp.cos(_TURN * z * sp.cos(theta))
    radiated = sp.pi * sp.sin(theta) * sp.Integral(current(z) * phase, (z, -_HALF, _HALF))
    sheet.define(field(theta), radiated, "Its far field, with theta from the dipole's axis.")
    # Both factors solve wave equations, so their Wronskian is a primitive of their product.
    wronskian = _CURRENT * phase.diff(z) - _CURRENT.diff(z) * phase
    upper = sp.Integral(_TURN * sp.sin(theta) * _CURRENT * phase, (z, 0, _HALF))
    sheet.establish(
        field(theta),
        _FIELD,
        "Twice the integral over the upper half.",
        zeros=integrated(upper, _FIELD, wronskian / (_TURN * sp.sin(theta))),
        by=_by_pythagoras,
    )
    sheet.conclude(
        DIPOLE_GAIN,
        "The square of the field across the dipole.",
        using={DIPOLE_GAIN.name: _FIELD.subs(theta, sp.pi / 2) ** 2},
        by=by_exponentials,
        where=where,
    )


def _by_pythagoras(difference: Expr) -> Expr:
    return sp.expand(by_expanding(difference).subs(sp.sin(theta) ** 2, 1 - sp.cos(theta) ** 2))


def _induced_emf(sheet: Worksheet) -> None:
    ring, sphere = sp.besselj(0, _TURN * d * sp.sin(theta)), (theta, 0, sp.pi)
    together = FREE_SPACE_OHM // 2 * field(theta) ** 2 * ring * sp.sin(theta)
    sheet.define(
        MUTUAL_RESISTANCE.name,
        sp.Integral(together, sphere),
        "The power that two dipoles d apart radiate together. J_0 is the mean over azimuth.",
    )
    sheet.define(wave(z), _KERNEL, "The in-phase part of a spherical wave, at the second dipole.")
    plane = sp.pi * ring * sp.cos(_TURN * z * sp.cos(theta)) * sp.sin(theta)
    # In c = cos(theta), and with J_0(y) = 1 - y^2/4 + ...
    along, turn = sp.Dummy(positive=True), sp.Dummy(positive=True)
    starts = (1, -((_TURN * turn) ** 2) * (1 - c**2) / 4)
    start = sum(
        sp.integrate(sp.expand(sp.pi * each * sp.cos(_TURN * along * c)), (c, -1, 1))
        for each in starts
    )
    kernel = _KERNEL.subs(z, along)
    sheet.establish(
        wave(z),
        sp.Integral(plane, sphere),
        "Gegenbauer's integral: that wave is the mean of plane waves from all directions.",
        zeros=[(kernel + kernel.diff(d, 2) * turn**2 / 2).subs(d, 0) - start],
        status="cited",
        evidence="and checked exactly through d^2",
    )
    waves = sum(strength * wave(z - centre) for centre, strength in _WAVES)
    emf = sp.Integral(_EMF_OHM * current(z) * waves / _FEED, (z, -_HALF, _HALF))
    # Under both integrals: one E is left as its integral over z, and the other is multiplied out.
    one_field = sp.pi * sp.sin(theta) * current(z) * sp.cos(_TURN * z * sp.cos(theta))
    by_power = together.subs(field(theta) ** 2, _FIELD * one_field)
    by_emf = emf.function.replace(wave, lambda at: plane.subs(z, at))
    sheet.establish(
        MUTUAL_RESISTANCE.name,
        emf,
        "Change the order of integration. This is the induced EMF, of three waves from the first "
        "dipole's ends and middle.",
        zeros=[(by_power - by_emf).subs({ring: 1, sp.cos(theta): c})],
        by=by_exponentials,
    )


def _touching(resistance: Expr) -> Expr:
    """At d = 0, with gamma + log(y) for each Ci(y) in which y vanishes there. log(d) is kept."""
    logarithm, near_zero = sp.Dummy(), {}
    for call in resistance.atoms(sp.Ci):
        (y,) = call.args
        order = next(i for i in range(3) if y.diff(d, i).subs(d, 0) != 0)
        if order:
            leading = y.diff(d, order).subs(d, 0) / sp.factorial(order)
            near_zero[call] = sp.EulerGamma + sp.log(leading) + order * logarithm
    return resistance.xreplace(near_zero).subs(d, 0)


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
    sheet.solve(
        MATCHED_LOSS,
        (level_db, 10 * sp.log(matched) / sp.log(10)),
        "The line's loss when matched, as a ratio of powers, for 10 log10(L) in dB.",
        by=sp.expand,
        where=where,
    )
    sheet.establish(
        reflection,
        size,
        "The size of the reflection at a load with a VSWR of V = (1 + Gamma)/(1 - Gamma).",
        zeros=[(1 + size) / (1 - size) - vswr],
        where=where,
    )
    delivered, accepted = 1 - reflection**2, matched - reflection**2 / matched
    sheet.define(out, delivered, "Forward less reflected power at the load, when 1 arrives there.")
    sheet.define(into, accepted, "The same at the input, one loss L before and after the load.")
    sheet.conclude(
        NET_LOSS,
        "Their ratio is the net loss.",
        using={NET_LOSS.name: accepted / delivered, reflection: size},
        where=where,
    )
