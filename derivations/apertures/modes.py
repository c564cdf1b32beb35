"""What the nbar distributions share: moving a few zeros gives a short sum of modes."""

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.errors import InputError
from ..algebra import by_expanding, by_exponentials
from ..calculus.compact import as_bessel
from ..calculus.constants import as_decimal
from ..calculus.distribution import Distribution
from ..calculus.formulas import LOMMEL, clifford
from ..calculus.theorems import by_rules, state_rules
from ..elementary.uniform import exact_positions
from ..formula import ExactArray
from ..roots import Root
from ..symbols import F, N, k, n, phi, subscripted, t, x
from ..worksheet import Worksheet
from . import formulas as f
from .formulas import Basis, g, nu, z, zeta
from .sum_form import (
    m,
    nbar,
    node,
    pole,
    ratio,
    residue,
    sample,
    state_factorials,
    state_partial_fractions,
    zero,
)

MOST_LISTED_NBAR = 12
_MOST_NBAR = 12


def in_j0_and_j1(expression: Expr) -> Expr:
    """And likewise in I_0 and I_1."""

    def lowered(call: Expr) -> Expr:
        order, at = call.args
        if not (order.is_Integer and order > 1):
            return call
        last, before = (lowered(call.func(order - step, at)) for step in (1, 2))
        return (2 * (order - 1) / at * last - before) * (1 if call.func == sp.besselj else -1)

    return expression.doit().replace(lambda part: part.func in (sp.besselj, sp.besseli), lowered)


def by_recurrence(difference: Expr) -> Expr:
    return by_expanding(in_j0_and_j1(difference))


def measure(basis: Basis) -> Expr:
    """The share of the aperture per unit of t, from 0 to 1."""
    return 2 * t if basis.is_disc else sp.S.One


def kernel_slope(basis: Basis, at: Expr) -> Expr:
    return in_j0_and_j1(basis.kernel(x).diff(x)).subs(x, at)


def exact_node(basis: Basis, index: int) -> Expr:
    """Node 0 is the first."""
    if not basis.is_disc or not (index or basis.is_difference):
        return index + sp.Rational(int(basis.is_difference), 2)
    start = index + sp.Rational(1 + 2 * basis.is_difference, 4) - sp.Rational(1, 8 * index + 8)
    return Root(f"mu_{index}", kernel_slope(basis, sp.pi * x), start)


def state_transform(sheet: Worksheet, basis: Basis) -> None:
    sheet.define(
        z,
        sp.Symbol("D") * sp.Symbol("u"),
        "The pattern variable, for an aperture D across. Hansen writes u for z, and p for t.",
    )
    integrand = g * basis.kernel(sp.pi * z * t) * measure(basis)
    order = int(basis.is_difference)
    if basis.is_disc:
        _state_hankel(sheet, order, integrand)
        return
    wave = g * sp.exp(sp.I * sp.pi * z * t) / (2 * sp.I**order)
    parity = "odd, and a factor j left out" if order else "even"
    sheet.define(F, sp.Integral(wave, (t, -1, 1)), f"The pattern is this mean, with g {parity}.")
    sheet.establish(
        F,
        sp.Integral(integrand, (t, 0, 1)),
        "Take t and -t together.",
        zeros=[wave + (-1) ** order * wave.subs(t, -t) - integrand],
        by=by_exponentials,
    )


def _state_hankel(sheet: Worksheet, order: int, integrand: Expr) -> None:
    turn, azimuth = (phi, -sp.pi, sp.pi), sp.Symbol("phi0", real=True)
    wave = sp.exp(sp.I * x * sp.cos(phi))
    factor = sp.I**order * sp.cos(order * azimuth)
    element = g * sp.cos(order * (azimuth + phi)) * wave.subs(x, sp.pi * z * t) * t / sp.pi
    around = " The distribution is g times the cosine of the azimuth." if order else ""
    sheet.define(
        factor * F,
        sp.Integral(element, turn, (t, 0, 1)),
        f"The pattern at the azimuth phi0 is this mean over the disc.{around}",
    )
    ring, value = sp.cos(order * phi) * wave, 2 * sp.pi * sp.I**order * sp.besselj(order, x)
    sheet.establish(
        sp.Integral(ring, turn),
        value,
        "Bessel's integral: what a ring radiates.",
        zeros=[
            sp.integrate(ring.diff(x, power).subs(x, 0), turn) - value.diff(x, power).subs(x, 0)
            for power in range(3)
        ],
        status="cited",
        evidence="and checked exactly for the series to x^2",
    )
    share = g * sp.cos(order * azimuth) * t / sp.pi
    even = (element + element.subs(phi, -phi)) / 2
    sheet.establish(
        F,
        sp.Integral(integrand, (t, 0, 1)),
        "The part that is even in phi is that ring with x = pi z t, so F is a Hankel transform.",
        zeros=[
            sp.expand_trig(even - share * ring.subs(x, sp.pi * z * t)),
            share * value.subs(x, sp.pi * z * t) - factor * integrand,
        ],
    )


def state_carrier(sheet: Worksheet, basis: Basis) -> None:
    carrier = basis.carrier
    zeros = [_at_nodes(basis, carrier(nu))]
    if basis.is_difference:
        reason = "A multiple of z K'(pi z). It is 0 at z = 0 with slope 1, and 0 at each node."
        edge = kernel_slope(basis, sp.pi * z) * measure(basis).subs(t, 1)
        zeros += [carrier.expression - z * edge, carrier(0)]
        zeros += [carrier.expression.diff(z).subs(z, 0) - 1]
    else:
        pattern, steps = by_rules(sheet, Distribution.of(sp.S.One, is_disc=basis.is_disc), z)
        reason = f"The pattern of g = 1, by {steps}. It is 1 at z = 0, and 0 wherever else K(pi z) "
        reason += "is flat."
        zeros += [pattern - carrier.expression, (z * pattern).diff(z).subs(z, 0) - 1]
    sheet.deduce(carrier, reason, zeros=zeros, by=by_recurrence)
    sheet.conclude(
        basis.slope,
        "Its derivative, for finding peaks.",
        using={basis.slope.name: carrier.expression.diff(z)},
        by=by_recurrence,
    )


def _at_nodes(basis: Basis, expression: Expr) -> Expr:
    """With K'(pi nu) = 0."""
    condition = kernel_slope(basis, sp.pi * nu)
    unknown = min(condition.atoms(sp.Function), key=sp.default_sort_key)
    factor = condition.coeff(unknown)
    return in_j0_and_j1(expression).subs(unknown, sp.expand(unknown - condition / factor))


def _limit_at_node(basis: Basis, top: Expr, bottom: Expr) -> Expr:
    """By l'Hopital's rule. The top and bottom must both be 0 at a node."""
    return _at_nodes(basis, (top.diff(z) / bottom.diff(z)).subs(z, nu))


def _mode_by_rules(sheet: Worksheet, basis: Basis) -> tuple[Expr, str]:
    """Its pattern for any nu, and the steps that give it."""
    order = int(basis.is_difference)
    if not basis.is_disc:
        pattern, steps = by_rules(sheet, Distribution.of(basis.mode.expression), z)
        return sp.expand(pattern / sp.I**order, trig=True), steps
    own, other = sp.pi * nu / 2, sp.pi * z / 2
    pattern = (own * other) ** order * LOMMEL(order, -(own**2), -(other**2))
    return pattern.replace(clifford, as_bessel), state_rules(sheet, ["lommel"])


def _state_mode_pattern(sheet: Worksheet, basis: Basis) -> Expr:
    nodes = {
        (False, False): "nu_m = m",
        (False, True): "nu_m = m + 1/2",
        (True, False): "nu_0 = 0, then Hansen's mu_m, the zeros of J_1(pi nu)",
        (True, True): "the zeros of J_1'(pi nu)",
    }[basis.is_disc, basis.is_difference]
    mode, wave = basis.mode.expression, basis.kernel(sp.pi * z * t)
    edge = mode.diff(t).subs(t, 1)
    sheet.establish(
        basis.mode.name,
        mode,
        f"A mode is the kernel K at z = nu. It is flat at the edge if nu is a node: {nodes}.",
        zeros=[
            mode - wave.subs(z, nu),
            _at_nodes(basis, edge)
            if basis.is_disc
            else edge.subs(nu, exact_node(basis, k)).expand(),
        ],
    )
    sheet.mark(basis.mode)
    general, steps = _mode_by_rules(sheet, basis)
    top = sp.factor(_at_nodes(basis, general) * (nu**2 - z**2))
    transform, other = top / (nu**2 - z**2), sp.Dummy(positive=True)
    sheet.establish(
        sp.Symbol("T_m"),
        transform,
        f"The pattern of one mode, by {steps}. It is 0 at other nodes: orthogonality.",
        zeros=[
            _at_nodes(basis, general - transform),
            _at_nodes(basis, transform.subs(nu, other).subs(z, nu)),
        ],
        by=by_recurrence,
    )
    zeros = [basis.norm.expression - _limit_at_node(basis, top, nu**2 - z**2)]
    reason = "At its own node that is the mode's mean square, by l'Hopital's rule."
    if not basis.is_difference:
        zeros.append(sp.integrate(basis.mode(0, t) ** 2 * measure(basis), (t, 0, 1)) - 1)
        reason += " For nu = 0 it is 1."
    sheet.deduce(basis.norm, reason, zeros=zeros)
    return transform


def state_modes(sheet: Worksheet, basis: Basis) -> None:
    """From the modes to the distribution and its power, for any nbar and any moved zeros z_n."""
    first = 0 if basis.is_difference else 1
    transform = _state_mode_pattern(sheet, basis)
    state_carrier(sheet, basis)
    state_partial_fractions(sheet, first, lambda place: place**2, node)
    carrier, at_node, norm = basis.carrier.expression, basis.at_node, subscripted("N")
    sheet.define(F, basis.carrier.name * ratio(z**2), "The product form of the pattern.")
    sheet.conclude(
        at_node,
        "At a cancelled node, C over its own factor has this limit.",
        using={at_node.name: _limit_at_node(basis, carrier, f.ZERO_FACTOR(z**2, nu**2))},
    )
    term, own = residue(m) * carrier * pole(z**2, nu**2, first), at_node.expression * residue(m)
    top, bottom = sp.fraction(sp.together(term))
    sheet.establish(
        sample(m),
        at_node.name * residue(m),
        "The sample F(nu_m). Every other partial fraction is finite there, and C is 0."
        + (" F_0 is 1." if first else ""),
        zeros=[_limit_at_node(basis, top, bottom) - own, _at_nodes(basis, basis.carrier(nu))],
    )
    if not basis.is_disc:
        state_factorials(sheet, basis)
    every = (m, 0, nbar - 1)
    sheet.establish(
        F,
        sp.Sum(sample(m) * subscripted("T")(m) / norm(m), every),
        "The sum form: C times each partial fraction is the pattern of a mode, weighted by F_m.",
        zeros=[
            term - own * transform / basis.norm.expression,
            first * (transform.subs(nu, 0) - carrier),
        ],
    )
    sheet.solve(
        f.MODE_WEIGHT,
        (f.MODE_WEIGHT.name * transform, term),
        "This much of a mode radiates its term of the sum.",
        using={f.sample: own, f.norm: basis.norm.expression},
    )
    weight = f.MODE_WEIGHT(own, basis.norm.expression)
    sheet.establish(
        g,
        sp.Sum(subscripted("c")(m) * basis.mode(node(m), t), every),
        "So this distribution has the pattern F, term by term.",
        zeros=[weight * transform - term, first * (f.MODE_WEIGHT(1, 1) * basis.mode(0, t) - 1)],
    )
    state_power(sheet, basis)
    share = sample(m) ** 2 / norm(m)
    sheet.establish(
        f.power,
        sp.Sum(share, every),
        "Expand one g in modes. A mode is the kernel at its node, so its mean with g is F_m.",
        zeros=[
            basis.mode.expression - basis.kernel(sp.pi * nu * t),
            f.MODE_WEIGHT(sample(m), norm(m)) * sample(m) - share,
        ],
    )
    sheet.conclude(
        f.FACTOR_SLOPE,
        "What a pair of zeros at zeta adds to the slope of ln F.",
        using={f.FACTOR_SLOPE.name: sp.log(f.ZERO_FACTOR(z**2, zeta**2)).diff(z)},
    )


def state_power(sheet: Worksheet, basis: Basis) -> None:
    sheet.define(f.power, sp.Integral(g**2 * measure(basis), (t, 0, 1)), "The mean of g^2.")


def state_efficiency(sheet: Worksheet, basis: Basis, where: dict[Expr, Expr] | None = None) -> None:
    formula, around, note = f.APERTURE_EFFICIENCY, sp.S.One, ""
    if basis.is_disc and basis.is_difference:
        formula, note = f.DISC_DIFFERENCE_EFFICIENCY, " The cosine of the azimuth halves the power."
        around = sp.integrate(sp.cos(phi) ** 2, (phi, 0, 2 * sp.pi)) / (2 * sp.pi)
    uniform = sp.Symbol("F_uniform")
    sheet.define(
        formula.name,
        f.peak**2 / uniform**2,
        "The efficiency: a peak's power over that of a uniform aperture fed with the same power.",
    )
    beam = sp.sqrt(around * f.power) * sp.integrate(measure(basis), (t, 0, 1))
    sheet.conclude(
        formula,
        f"The uniform aperture's peak is the root of the power fed.{note}",
        using={formula.name: f.peak**2 / beam**2},
        where=where,
    )


def nth_zero(angle: Expr, function: Expr) -> list[Expr]:
    """All are 0 if `angle` is positive zero number n of `function`, which is sin or cos."""
    lowest = sp.pi if function == sp.sin else sp.pi / 2
    return [
        function(sp.expand(angle)),
        angle.subs(n, 1) - lowest,
        angle.subs(n, n + 1) - angle - sp.pi,
    ]


def samples(nodes: list[Expr], zeros: list[Expr], limits: list[Expr]) -> list[Expr]:
    """F at the cancelled nodes, from the values of S at those and at the zeros."""
    return [
        limit
        * sp.Mul(*(f.ZERO_FACTOR(here, other) for other in zeros))
        / sp.Mul(*(f.ZERO_FACTOR(here, other) for other in nodes if other != here))
        for here, limit in zip(nodes, limits, strict=True)
    ]


def exact_samples(basis: Basis, zeros: list[Expr]) -> list[Expr]:
    """F at all nbar nodes."""
    first = 0 if basis.is_difference else 1
    nodes = [exact_node(basis, index) for index in range(first, len(zeros) + 1)]
    limits = [basis.at_node(place) for place in nodes]
    return [sp.S.One] * first + samples([v**2 for v in nodes], [v**2 for v in zeros], limits)


def listed_nbar(values: Values) -> int | None:
    """nbar, if the parameters fix the numbers and they are few enough to write out."""
    count = values.get("nbar")
    has_level = "sidelobe_db" in values or "ratio" in values
    return count if has_level and isinstance(count, int) and count <= MOST_LISTED_NBAR else None


def list_numbers(sheet: Worksheet, zeros: list[Expr], at_nodes: list[Expr], first: int) -> None:
    for index, value in enumerate(zeros, 1):
        moved = f.sigma * subscripted("zeta")(index)
        sheet.define(zero(index), moved, "A moved zero.", where={moved: as_decimal(value)})
    for index, value in enumerate(at_nodes[first:], first):
        at = sp.Function("F")(node(index))
        reason = "A sample of the product form."
        sheet.define(sample(index), at, reason, where={at: as_decimal(value)})


def state_beam_power(sheet: Worksheet, basis: Basis) -> None:
    formula = f.DISC_BEAM_POWER if basis.is_disc else f.LINE_BEAM_POWER
    tail = sp.besselj(0, sp.pi * z) ** 2 + sp.besselj(1, sp.pi * z) ** 2
    if not basis.is_disc:
        tail = 1 - 2 * (sp.Si(2 * sp.pi * z) - sp.sin(sp.pi * z) ** 2 / (sp.pi * z)) / sp.pi
    sheet.deduce(
        formula,
        "Parseval: for a pattern of height F_peak at z, this integrates over z > 0 to P. The beam "
        "efficiency is its integral up to the first zero, over P.",
        zeros=[
            sp.expand_trig(formula(z, basis.carrier.expression) + tail.diff(z)),
            tail.subs(z, 0) - 1 if basis.is_disc else sp.limit(tail, z, 0) - 1,
            tail.subs(z, sp.oo),
        ],
        by=by_recurrence,
        status="cited",
        evidence="and checked exactly for the uniform aperture",
    )


def state_sampling(sheet: Worksheet, basis: Basis) -> None:
    if not basis.is_disc:
        state_cell_centre(sheet)


def state_cell_centre(sheet: Worksheet) -> None:
    start, width = -1 + 2 * k / N, 2 / N
    sheet.conclude(
        f.CELL_CENTRE,
        "The centre of cell k, from 0, of N equal cells on -1..1. Element k takes g there.",
        using={f.CELL_CENTRE.name: start + width / 2},
    )


def require_exact_nbar(values: Values) -> None:
    if not isinstance(values["nbar"], int) or values["nbar"] > _MOST_NBAR:
        allowed = f"a number from 1 to {_MOST_NBAR}, or give digits"
        raise InputError(
            "nbar", f"{values['nbar']} is not given in closed form; allowed: {allowed}"
        )


def exact_distribution(basis: Basis, samples: list[Expr], at: Expr) -> Expr:
    nodes = (exact_node(basis, index) for index in range(len(samples)))
    return sp.Add(
        *(
            f.MODE_WEIGHT(sample, basis.norm(node) if node else 1) * basis.mode(node, at)
            for node, sample in zip(nodes, samples, strict=True)
        )
    )


def exact_samples_array(
    basis: Basis,
    values: Values,
    zeros: list[Expr],
    samples: list[Expr],
    quantities: dict[str, Expr],
) -> ExactArray:
    count = values["elements"]
    names = [s if s == 1 else sp.Symbol(f"F{i}", real=True) for i, s in enumerate(samples)]
    weights = [exact_distribution(basis, names, f.CELL_CENTRE(k, count)) for k in range(count)]
    return ExactArray(
        exact_positions(values),
        weights,
        {name: sample for name, sample in zip(names, samples, strict=True) if name != 1},
        {"nbar_used": sp.Integer(values["nbar"]), **quantities},
        None if basis.is_difference else 0,
        {"moved_zeros": zeros} | ({} if basis.is_difference else {"coefficients": samples}),
    )
