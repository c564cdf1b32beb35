"""The array factor of elements on a line: symmetry, steering, grating lobes and radiated power."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials, by_simplifying
from ..formula import ExactArray
from ..sums import by_summing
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
            sheet.establish(F, form, reason, zeros=_folded(form, parity, a), by=by_exponentials)
        elif values["elements"] % 2 == parity:
            count = values["elements"]
            written_out = form.subs(M, count // 2).doit()
            sheet.prove(F, written_out, reason, using={F: symmetric(count)}, by=by_exponentials)


def _folded(form: Expr, parity: int, weight: Expr) -> list[Expr]:
    """Pair m is two terms of the array factor, and the pairs and the centre take each term once."""
    whole, (pairs,) = lattice_sum(2 * M + parity, 1), form.atoms(sp.Sum)
    ((_, first, last),), ((_, inner, outer),) = whole.limits, pairs.limits
    below, above = M - m, M - 1 + parity + m
    centre, factor = form.subs(pairs, 0), form.coeff(pairs)
    return [
        weight(m) * sum(whole.function.subs(k, index) for index in (below, above))
        - factor * pairs.function,
        parity * weight(0) * whole.function.subs(k, M) - centre,
        below.subs(m, outer) - first,
        above.subs(m, outer) - last,
        (above - below).subs(m, inner) - 1 - parity,
    ]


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
    place, beam = subscripted("x", real=True), sp.Symbol("t_beam", real=True)

    def term(at: Expr) -> Expr:
        return w(k) * sp.exp(2 * sp.pi * sp.I * place(k) * at)

    def size_squared(value: Expr) -> Expr:
        return sp.Abs(value, evaluate=False) ** 2

    elements, others = (k, 0, N - 1), (p, 0, N - 1)
    mean_power = sp.Integral(size_squared(sp.Sum(term(t), elements)), (t, -1, 1)) / 2
    sheet.define(
        radiated_power,
        mean_power,
        "Mean power over the sphere, in t = sin(theta). Here w includes the steering phase.",
    )
    mean_wave = sp.Integral(sp.exp(2 * sp.pi * sp.I * gap * t), (t, -1, 1)) / 2
    sheet.conclude(
        COUPLING,
        "Two elements a distance Delta apart add this mean of exp(2 pi j Delta t); it is 1 at 0.",
        using={COUPLING.name: mean_wave},
        by=by_exponentials,
    )
    coupling = sp.Function("B")
    apart = place(k) - place(p)
    pairs = sp.Sum(w(k) * sp.conjugate(w(p)) * coupling(apart), elements, others)
    sheet.establish(
        radiated_power,
        pairs,
        "Multiply out the square and average term by term.",
        zeros=[mean_power - pairs.xreplace({coupling(apart): mean_wave.subs(gap, apart)})],
        by=by_summing,
    )
    fed, at_beam = sp.Sum(abs(w(k)) ** 2, elements), size_squared(sp.Sum(term(beam), elements))
    sheet.define(fed_power, fed, "The power fed to the elements.")
    sheet.define(beam_power, at_beam, "The power at the beam.")
    sheet.adopt(EFFICIENCY, "Efficiency.")
    sheet.adopt(Q_FACTOR, "Q, as in Hansen's (39).")
    sheet.adopt(DIRECTIVITY, "Directivity.")
    spread = sp.Sum(size_squared(term(beam) - term(beam).subs(k, p)), elements, others)
    efficiency = EFFICIENCY.expression.xreplace({beam_power: at_beam, fed_power: fed})
    sheet.establish(
        1 - EFFICIENCY.name,
        spread / (2 * N * fed_power),
        "Lagrange's identity: the efficiency is 1 for equal weights that add in phase, else less.",
        zeros=[1 - efficiency - spread / (2 * N * fed)],
        by=by_summing,
    )
    sheet.prove(
        DIRECTIVITY.name,
        N * EFFICIENCY.name * Q_FACTOR.name,
        "The three figures are tied.",
        using={each.name: each.expression for each in (DIRECTIVITY, EFFICIENCY, Q_FACTOR)},
    )
    sheet.establish(
        Q_FACTOR.name,
        1,
        "This is for gaps that are multiples of half a wavelength: the cross terms vanish.",
        zeros=[
            COUPLING(m / 2),
            COUPLING(-m / 2),
            mean_wave.subs(gap, 0).doit() - 1,
            Q_FACTOR(fed, pairs.xreplace({coupling(apart): sp.KroneckerDelta(k, p)})) - 1,
        ],
        by=by_summing,
    )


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
