"""The array factor of equally spaced elements: symmetry, steering and grating lobes."""

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ..algebra import by_exponentials, by_simplifying
from ..symbols import F, M, N, d, given, k, m, phi, subscripted, theta, theta0, u, w, x
from ..worksheet import Worksheet
from .formulas import POSITION, STEERING_PHASE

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
