"""The planar array factor: products, steering, grating lobes and directivity."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..elementary.formulas import COUPLING, DIRECTIVITY, STEERING_PHASE, gap
from ..formula import ExactArray
from ..symbols import F, M, N, given, k, m, phi, subscripted, theta, theta0, u, x
from ..worksheet import Worksheet
from . import formulas as f
from .formulas import v, y

phi0 = sp.Symbol("phi0", real=True)


def derive_planar(sheet: Worksheet, values: Values) -> None:
    offsets = [sp.sin(theta) * turn(phi) - sp.sin(theta0) * turn(phi0) for turn in (sp.cos, sp.sin)]
    sheet.define(
        u, offsets[0], "theta is from broadside, phi from the x axis; the scan is to theta0, phi0."
    )
    sheet.define(v, offsets[1], "Likewise along y.")
    a, b, across, up = map(subscripted, "abxy")
    row, column = a(k) * _wave(across(k) * u), b(m) * _wave(up(m) * v)
    whole = sp.Sum(a(k) * b(m) * _wave(across(k) * u + up(m) * v), (k, 1, M), (m, 1, N))
    sheet.define(F, whole, "The array factor, when each weight is a product.")
    sheet.establish(
        F,
        sp.Sum(row, (k, 1, M)) * sp.Sum(column, (m, 1, N)),
        "Each term is a product, so F is the product of the two linear array factors.",
        zeros=[whole.function - row * column],
        by=sp.expand,
    )
    sheet.solve(
        f.ALONG,
        (f.ALONG.name * sp.sin(theta), (x * offsets[0] + y * offsets[1]).subs(theta0, 0)),
        "Unsteered, x u + y v is s sin(theta). So a cut at phi is a line array at these places.",
    )
    steering = STEERING_PHASE(f.ALONG(x, y, phi0), theta0)
    sheet.prove(
        sp.Symbol("beta"),
        steering,
        "The phase to feed the element at x, y, so that its whole phase is 2 pi (x u + y v).",
        using={
            sp.Symbol("beta"): 2
            * sp.pi
            * (x * offsets[0] + y * offsets[1] - sp.sin(theta) * f.ALONG.expression)
        },
    )
    _grating_lobes(sheet, values, offsets)
    _peaks(sheet)
    sheet.conclude(
        COUPLING,
        "The mean over the sphere for two elements Delta apart, with the polar axis through both.",
        using={COUPLING.name: sp.Integral(_wave(gap * x), (x, -1, 1)) / 2},
        by=by_exponentials,
    )
    sheet.adopt(DIRECTIVITY, "Directivity: the power at the beam over its mean over the sphere.")


def _wave(turns: Expr) -> Expr:
    return sp.exp(2 * sp.pi * sp.I * turns)


def _grating_lobes(sheet: Worksheet, values: Values, offsets: list[Expr]) -> None:
    sheet.solve(
        f.GRATING_U,
        (f.dx * u, f.p),
        "At a grating lobe, a step along a row adds a whole number p of turns.",
    )
    sheet.solve(
        f.GRATING_V,
        (f.shear * f.dx * u + f.dy * v, f.q),
        "A step to the next row adds q. Rows shift by e d_x: e is 0, or 1/2 on a triangular grid.",
        using={u: f.GRATING_U.expression},
    )
    scan, azimuth = given(values, "scan_deg", theta0), given(values, "azimuth_deg", phi0)
    sines = u + sp.sin(scan) * sp.cos(azimuth), v + sp.sin(scan) * sp.sin(azimuth)
    turned = sp.exp(sp.I * phi).rewrite(sp.cos)
    steered = {theta0: scan, phi0: azimuth}
    sheet.prove(
        sp.sin(theta) * sp.exp(sp.I * phi),
        sines[0] + sp.I * sines[1],
        "The direction of any u and v. It is in sight if this lies in the unit disc.",
        using={u: offsets[0].subs(steered), v: offsets[1].subs(steered)},
        by=lambda difference: sp.expand(difference.subs(sp.exp(sp.I * phi), turned)),
    )


def _peaks(sheet: Worksheet) -> None:
    field, conjugate = sp.Function("F")(u, v), sp.Function("G")(u, v)
    meanings: dict[Expr, Expr] = {}
    for names, function in (
        ((f.field, f.first, f.second, f.mixed), field),
        (f.conjugates, conjugate),
    ):
        jets = function, function.diff(u), function.diff(v), function.diff(u, v)
        meanings |= dict(zip(names, jets, strict=True))
    power = field * conjugate
    for formula, derivative, reason in (
        (
            f.POWER_SLOPE,
            power.diff(u),
            "At a peak this is 0 for a = u and v. G is the conjugate of F.",
        ),
        (f.POWER_CURVATURE, power.diff(u, v), "The Jacobian, for Newton's method."),
    ):
        sheet.deduce(
            formula,
            reason,
            zeros=[formula.expression.xreplace(meanings) - derivative],
        )


def exact_planar(along_x: ExactArray, along_y: ExactArray) -> ExactArray:
    lines = []
    symbols: dict[Expr, Expr] = {}
    for axis, line in (("x", along_x), ("y", along_y)):
        names = {s: sp.Symbol(f"{s}_{axis}", **s.assumptions0) for s in line.symbols}
        symbols |= {names[s]: meaning for s, meaning in line.symbols.items()}
        lines.append(
            [
                (p.xreplace(line.symbols), w.xreplace(names))
                for p, w in zip(line.positions, line.weights, strict=True)
            ]
        )
    sites = [([across, up], a * b) for up, b in lines[1] for across, a in lines[0]]
    return ExactArray([place for place, _ in sites], [w for _, w in sites], symbols, {}, None)
