"""The array factor of elements on a line: symmetry, steering, grating lobes and radiated power."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials, by_simplifying
from ..formula import ExactArray
from ..symbols import F, M, N, d, given, k, m, p, phi, subscripted, t, theta, theta0, u, w, x
from ..worksheet import Worksheet
from .formulas import (
    COUPLING,
    DIRECTIVITY,
    EFFICIENCY,
    POSITION,
    Q_FACTOR,
    STEERING_PHASE,
    beam_power,
    fed_power,
    gap,
    radiated_power,
)

_SAMPLE_PAIRS = range(1, 7)


def lattice_sum(count: Expr, weight: Expr) -> Expr:
    """The array factor of `count` equally spaced elements in phi = pi d u; `weight` is in k."""
    return sp.Sum(weight * sp.exp(sp.I * (2 * k - count + 1) * phi), (k, 0, count - 1))


def state_lattice(sheet: Worksheet, count: Expr) -> None:
    """The opening steps of every derivation on equal spacing."""
    sheet.define(
        phi, sp.pi * d * u, "Half the phase between neighbours; u = sin(theta) - sin(theta0)."
    )
    place = POSITION(k, count, d)
    definition = sp.Sum(w(k) * sp.exp(2 * sp.pi * sp.I * place * u), (k, 0, count - 1))
    sheet.prove(
        F,
        lattice_sum(count, w(k)),
        "The array factor, the sum of w exp(2 pi j x u), with the elements centred on 0.",
        using={F: definition, u: phi / (sp.pi * d)},
        by=lambda difference: difference.replace(sp.exp, lambda z: sp.exp(sp.expand(z))),
    )


def derive_array_factor(sheet: Worksheet, values: Values) -> None:
    sheet.adopt(POSITION, "Place of element k = 0, ..., N - 1, in wavelengths.")
    state_lattice(sheet, given(values, "elements", N))
    sheet.prove(
        sp.exp(sp.I * m * phi) + sp.exp(-sp.I * m * phi),
        2 * sp.cos(m * phi),
        "Two equal elements either side of the centre add up to a cosine.",
        by=by_exponentials,
    )
    a = subscripted("a")
    forms = {
        0: (2 * sp.Sum(a(m) * sp.cos((2 * m - 1) * phi), (m, 1, M)), "Even N = 2 M"),
        1: (a(0) + 2 * sp.Sum(a(m) * sp.cos(2 * m * phi), (m, 1, M)), "Odd N = 2 M + 1"),
    }

    def symmetric(count: int) -> Expr:
        total = lattice_sum(count, w(k)).doit()
        return total.replace(w, lambda index: a((abs(2 * index - count + 1) + 1) // 2))

    for parity, (form, which) in forms.items():
        reason = f"{which}, with a_m the weight of the m-th pair from the centre."
        if "elements" not in values:
            cases = [{M: pairs, F: symmetric(2 * pairs + parity)} for pairs in _SAMPLE_PAIRS]
            scope = f"M = 1 to {_SAMPLE_PAIRS[-1]}"
            sheet.in_cases(
                F, form, reason, cases=cases, scope=scope, status="checked", by=by_exponentials
            )
        elif values["elements"] % 2 == parity:
            count = values["elements"]
            written_out = form.subs(M, count // 2).doit()
            sheet.prove(F, written_out, reason, using={F: symmetric(count)}, by=by_exponentials)


def derive_scanning(sheet: Worksheet, values: Values) -> None:
    where = {d: given(values, "spacing", d), theta0: given(values, "scan_deg", theta0)}
    offset = sp.sin(theta) - sp.sin(theta0)
    sheet.define(u, offset, "The pattern variable; theta is from broadside, the beam at theta0.")

    def term(at: Expr) -> Expr:
        return sp.exp(2 * sp.pi * sp.I * k * d * at)

    sheet.prove(
        term(u + m / d),
        term(u),
        "With equal spacing, each element's term against the first repeats with period 1/d in u.",
        by=lambda difference: sp.expand(difference),
    )
    for side, words in ((-1, "below"), (1, "above")):
        lobe = sp.Symbol(f"theta_{words}")
        sheet.prove(
            sp.sin(lobe),
            sp.sin(theta0) + side / d,
            f"So the beam recurs one period {words}: a grating lobe, in sight within -1..1.",
            using={sp.sin(lobe): sp.solve(offset - side / d, sp.sin(theta))[0]},
            where=where,
        )
    widest, sine = sp.Symbol("d_grating"), sp.Symbol("sine", positive=True)
    at_horizon = sp.solve(sine - 1 / d + 1, d)[0]
    sheet.prove(
        widest,
        1 / (1 + abs(sp.sin(theta0))),
        "At this spacing the peak of the nearer grating lobe reaches the horizon.",
        using={widest: at_horizon, sine: abs(sp.sin(theta0))},
        where=where,
    )
    steered = STEERING_PHASE.name + 2 * sp.pi * x * sp.sin(theta)
    sheet.solve(
        STEERING_PHASE,
        (steered, 2 * sp.pi * x * offset),
        "The phase to feed the element at x, so that its whole phase is 2 pi x u.",
        by=by_simplifying,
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
