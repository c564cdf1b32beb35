"""What the nbar distributions share: moving a few zeros gives a short sum of modes."""

import math

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.errors import InputError
from ..algebra import by_expanding
from ..elementary.uniform import exact_positions
from ..formula import ExactArray
from ..roots import Root
from ..symbols import F, m, n, subscripted, t, x
from ..worksheet import Worksheet
from . import formulas as f
from .formulas import Basis, g, nu, square, z, zeta

nbar = sp.Symbol("nbar", integer=True, positive=True)
zero, node, sample = subscripted("z"), subscripted("nu"), subscripted("F")
MOST_LISTED_NBAR = 12
_MOST_NBAR = 12


def in_j0_and_j1(expression: Expr) -> Expr:
    def lowered(order: Expr, at: Expr) -> Expr:
        if order < 2:
            return sp.besselj(order, at)
        return 2 * (order - 1) / at * lowered(order - 1, at) - lowered(order - 2, at)

    return expression.doit().replace(sp.besselj, lowered)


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
        z, sp.Symbol("D") * sp.Symbol("u"), "The pattern variable, for an aperture D across."
    )
    integral = sp.Integral(g * basis.kernel(sp.pi * z * t) * measure(basis), (t, 0, 1))
    if not basis.is_disc:
        parity = "odd, a factor j left out" if basis.is_difference else "even"
        sheet.define(F, integral, f"The mean of g exp(j pi z t) over -1..1, with g {parity}.")
        return
    order, angle = int(basis.is_difference), sp.Symbol("phi", real=True)
    ring = sp.cos(order * angle - x * sp.sin(angle)) / sp.pi
    sheet.establish(
        sp.Integral(ring, (angle, 0, sp.pi)),
        sp.besselj(order, x),
        "Bessel's integral: what a ring of the disc radiates, with x = pi z t.",
        zeros=[
            sp.integrate(sp.expand(sp.expand_trig(ring.diff(x, k).subs(x, 0))), (angle, 0, sp.pi))
            - sp.besselj(order, x).diff(x, k).subs(x, 0)
            for k in range(3)
        ],
        status="cited",
        evidence="and checked exactly for the series to x^2",
    )
    around = " The distribution is g cos(phi), the pattern j F cos(phi)." if order else ""
    sheet.define(F, integral, f"So the mean over the disc is a Hankel transform.{around}")


def state_carrier(sheet: Worksheet, basis: Basis) -> None:
    edge = kernel_slope(basis, sp.pi * z) * measure(basis).subs(t, 1)
    sheet.conclude(
        basis.carrier,
        "A pattern with a zero at each positive node, and slope 1 at 0."
        if basis.is_difference
        else "The pattern of the uniform aperture. It is 1 at z = 0, and 0 at each positive node.",
        using={basis.carrier.name: z * edge if basis.is_difference else -edge / (sp.pi * z)},
    )
    sheet.conclude(
        basis.slope,
        "Its derivative, for finding peaks.",
        using={basis.slope.name: basis.carrier.expression.diff(z)},
        by=by_recurrence,
    )


def _at_nodes(basis: Basis, expression: Expr) -> Expr:
    """With K'(pi nu) = 0."""
    condition = kernel_slope(basis, sp.pi * nu)
    unknown = min(condition.atoms(sp.Function), key=sp.default_sort_key)
    factor = condition.coeff(unknown)
    return in_j0_and_j1(expression).subs(unknown, sp.expand(unknown - condition / factor))


def state_modes(sheet: Worksheet, basis: Basis) -> None:
    """From the modes to the distribution and its power, for any moved zeros z_n."""
    first = 0 if basis.is_difference else 1
    nodes = {
        (False, False): "nu_m = m",
        (False, True): "nu_m = m + 1/2",
        (True, False): "nu_0 = 0, then the zeros of J_1(pi nu)",
        (True, True): "the zeros of J_1'(pi nu)",
    }[basis.is_disc, basis.is_difference]
    sheet.adopt(basis.mode, f"The modes of the aperture, which are flat at its edge: {nodes}.")
    mode, wave = basis.mode.expression, basis.kernel(sp.pi * z * t)
    green = measure(basis) * (mode * wave.diff(t) - wave * mode.diff(t))
    green /= sp.pi**2 * (nu**2 - z**2)
    transform = measure(basis).subs(t, 1) * basis.mode(nu, 1) * kernel_slope(basis, sp.pi * z)
    transform *= z / (sp.pi * (nu**2 - z**2))
    sheet.establish(
        sp.Symbol("T_m"),
        transform,
        "The pattern of one mode, by Green's identity. It is 0 at other nodes: orthogonality.",
        zeros=[
            green.diff(t) - measure(basis) * mode * wave,
            _at_nodes(basis, green.subs(t, 1) - transform),
            green.subs(t, 0),
        ],
        by=by_recurrence,
    )

    def limit(top: Expr, bottom: Expr) -> Expr:
        return _at_nodes(basis, (top.diff(z) / bottom.diff(z)).subs(z, nu))

    sheet.conclude(
        basis.norm,
        "At its own node that is the mode's mean square, by l'Hopital's rule."
        + (" For nu = 0 it is 1." if first else ""),
        using={basis.norm.name: limit(transform * (nu**2 - z**2), nu**2 - z**2)},
    )
    state_carrier(sheet, basis)
    sheet.adopt(f.ZERO_FACTOR, "The factor that has a pair of zeros at z_n, with S = z^2.")
    moved = sp.Product(1 - z**2 / zero(n) ** 2, (n, 1, nbar - 1))
    cancelled = sp.Product(1 - z**2 / node(n) ** 2, (n, first, nbar - 1))
    sheet.define(
        F, basis.carrier.name * moved / cancelled, "The product form: nodes make way for z_n."
    )
    sheet.conclude(
        basis.at_node,
        "At a cancelled node, C over its own factor has this limit. It gives F_m = F(nu_m).",
        using={basis.at_node.name: limit(basis.carrier.expression, f.ZERO_FACTOR(z**2, nu**2))},
    )
    own = basis.at_node.expression / basis.norm.expression * transform / basis.carrier.expression
    sheet.establish(
        F,
        sp.Sum(sample(m) * subscripted("T")(m) / subscripted("N")(m), (m, 0, nbar - 1)),
        "The sum form, by partial fractions in z^2: nbar beams, each weighted by F at its node.",
        zeros=[
            own - (z**2 / nu**2) ** first / (1 - z**2 / nu**2),
            *(partial_fractions(count, first) for count in (2, 3)),
        ],
        by=sp.cancel,
        status="checked",
        evidence="exactly for any zeros, with nbar = 2 and 3",
    )
    sheet.adopt(f.MODE_WEIGHT, "So the distribution holds this much of each mode.")
    weight, norm = subscripted("c"), subscripted("N")
    sheet.define(
        g, sp.Sum(weight(m) * basis.mode(node(m), t), (m, 0, nbar - 1)), "The distribution."
    )
    sheet.define(
        f.power,
        sp.Sum(sample(m) ** 2 / norm(m), (m, 0, nbar - 1)),
        "The mean of g^2, which is this sum since the modes are orthogonal.",
    )
    sheet.conclude(
        f.FACTOR_SLOPE,
        "What a pair of zeros at zeta adds to the slope of ln F. At a peak the slopes cancel.",
        using={f.FACTOR_SLOPE.name: sp.log(f.ZERO_FACTOR(z**2, zeta**2)).diff(z)},
    )


def partial_fractions(count: int, first: int) -> Expr:
    """0 if the product over the carrier is the sum of its poles."""
    zeros, nodes = sp.symbols(f"a1:{count}"), sp.symbols(f"b{first}:{count}")

    def ratio(at: Expr, omitted: Expr | None) -> Expr:
        top = math.prod(f.ZERO_FACTOR(at, a) for a in zeros)
        return top / sp.Mul(*(f.ZERO_FACTOR(at, b) for b in nodes if b != omitted))

    poles = (ratio(b, b) * (square / b) ** first / (1 - square / b) for b in nodes)
    field = sp.QQ.frac_field(square, *zeros, *nodes)
    return field.to_sympy(field.from_sympy(first + sp.Add(*poles) - ratio(square, None)))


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
        undilated = subscripted("zeta")(index)
        sheet.define(
            zero(index), f.sigma * undilated, "A moved zero.", where={f.sigma: 1, undilated: value}
        )
    for index, value in list(enumerate(at_nodes))[first:]:
        at = sp.Function("F")(node(index))
        sheet.define(sample(index), at, "From the product form.", where={at: value})


def state_beam_power(sheet: Worksheet, basis: Basis) -> None:
    formula = f.DISC_BEAM_POWER if basis.is_disc else f.LINE_BEAM_POWER
    tail = sp.besselj(0, sp.pi * z) ** 2 + sp.besselj(1, sp.pi * z) ** 2
    if not basis.is_disc:
        tail = 1 - 2 * (sp.Si(2 * sp.pi * z) - sp.sin(sp.pi * z) ** 2 / (sp.pi * z)) / sp.pi
    sheet.establish(
        formula.name,
        formula.expression,
        "Parseval: for a pattern of height F_peak at z, this integrates over z > 0 to P. The beam "
        "efficiency is its integral up to the first zero, over P.",
        zeros=[sp.expand_trig(formula(z, basis.carrier.expression) + tail.diff(z))],
        by=by_recurrence,
        status="cited",
        evidence="and checked exactly for the uniform aperture",
    )
    sheet.mark(formula)


def state_sampling(sheet: Worksheet, basis: Basis) -> None:
    if not basis.is_disc:
        sheet.adopt(
            f.CELL_CENTRE, "An array of N elements takes g at the centres of N equal cells."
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
