"""Radiated power and the figures made from it, for isotropic elements on a line."""

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ..algebra import by_exponentials
from ..formula import ExactArray
from ..symbols import N, k, m, p, subscripted, t, w
from ..worksheet import Worksheet
from .formulas import (
    COUPLING,
    DIRECTIVITY,
    EFFICIENCY,
    Q_FACTOR,
    beam_power,
    fed_power,
    gap,
    radiated_power,
)


def derive_directivity(sheet: Worksheet, values: Values) -> None:
    place, beam = subscripted("x"), sp.Symbol("t_beam", real=True)

    def field(at: Expr, sign: int = 1) -> Expr:
        weight = w(k) if sign > 0 else sp.conjugate(w(k))
        return sp.Sum(weight * sp.exp(sign * 2 * sp.pi * sp.I * place(k) * at), (k, 0, N - 1))

    mean_power = sp.Integral(sp.Abs(field(t), evaluate=False) ** 2, (t, -1, 1)) / 2
    sheet.define(
        radiated_power,
        mean_power,
        "Mean power over the sphere, in t = sin(theta). Here w includes the steering phase.",
    )
    sheet.conclude(
        COUPLING,
        "Two elements a distance Delta apart add this mean of exp(2 pi j Delta t); it is 1 at 0.",
        using={COUPLING.name: sp.Integral(sp.exp(2 * sp.pi * sp.I * gap * t), (t, -1, 1)) / 2},
        by=by_exponentials,
    )
    coupling = sp.Function("B")
    pairs = w(k) * sp.conjugate(w(p)) * coupling(place(k) - place(p))

    def case(count: int) -> dict[Expr, Expr]:
        places = [sp.Rational(index**2, 7) for index in range(count)]
        power = (field(t) * field(t, -1)).subs(N, count).doit().replace(place, places.__getitem__)
        mean = (
            sum(sp.integrate(term, (t, -1, 1)) for term in sp.Add.make_args(sp.expand(power))) / 2
        )
        return {
            N: count,
            radiated_power: mean,
            place: places.__getitem__,
            coupling: lambda distance: COUPLING(distance) if distance else 1,
        }

    sheet.in_cases(
        radiated_power,
        sp.Sum(pairs, (k, 0, N - 1), (p, 0, N - 1)),
        "Multiply out the square and average term by term.",
        cases=map(case, (1, 2, 3)),
        scope="any weights on 1 to 3 unequally spaced elements",
        status="checked",
        by=by_exponentials,
    )
    sheet.prove(
        coupling(m / 2),
        0,
        "At multiples of half a wavelength the cross terms vanish, so that Q = 1 and D = N eta.",
        using={coupling: COUPLING},
    )
    sheet.define(fed_power, sp.Sum(abs(w(k)) ** 2, (k, 0, N - 1)), "The power fed to the elements.")
    sheet.define(beam_power, sp.Abs(field(beam), evaluate=False) ** 2, "The power at the beam.")
    sheet.adopt(EFFICIENCY, "Efficiency: 1 for equal weights that add in phase, else less.")
    sheet.adopt(Q_FACTOR, "Q: large when the elements' fields mostly cancel.")
    sheet.adopt(DIRECTIVITY, "Directivity.")


def _real_part(term: Expr, angle: Expr) -> Expr:
    """Of `term` exp(j angle), where the term is a real size times exponentials."""
    size, phase = term.as_independent(sp.I, as_Add=False)
    return size * sp.cos(angle + sp.expand_log(sp.log(phase), force=True) / sp.I)


def exact_power_figures(array: ExactArray, spacing: Expr, scan: Expr) -> dict[str, Expr]:
    """Directivity, efficiency and Q of an equally spaced exact design."""
    weights, count = array.weights, len(array.weights)

    def correlation(lag: int, sine: Expr) -> Expr:
        """Both ordered pairs at this lag, in the direction where u is `sine`."""
        products = (weights[i + lag] * sp.conjugate(weights[i]) for i in range(count - lag))
        terms = sp.Add.make_args(sp.expand(sp.Add(*products)))
        turn = 2 * sp.pi * lag * spacing * sine
        return (2 if lag else 1) * sp.Add(*(_real_part(term, turn) for term in terms))

    fed = correlation(0, 0)
    couplings = {lag: COUPLING(lag * spacing) for lag in range(1, count)}
    radiated = fed + sum(b * correlation(lag, -sp.sin(scan)) for lag, b in couplings.items() if b)
    if array.beam == 0 and all(weight.is_real for weight in weights):
        beam = sp.Add(*weights) ** 2
    else:
        beam = sp.Add(*(correlation(lag, array.beam) for lag in range(count)))
    return {
        "directivity": DIRECTIVITY(beam, radiated),
        "efficiency": EFFICIENCY(beam, fed, count),
        "q": Q_FACTOR(fed, radiated),
    }
