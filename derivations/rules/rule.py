"""Quadrature rules: the error term, the classical weights, and the nodes that are fixed."""

from collections.abc import Sequence

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.catalogue.rules import RULE
from ..algebra import by_fractions, by_gamma_functions
from ..calculus.given import plain
from ..moments.equations import exactly
from ..moments.formulas import (
    GAUSS_WEIGHT,
    P,
    coupling,
    diagonal,
    lower,
    norm,
    orthogonal_values,
    slope,
)
from ..moments.gauss import gauss_rule, h, state_polynomials, state_rule
from ..symbols import N, k, subscripted, t, theta, x
from ..worksheet import Worksheet
from . import formulas
from .formulas import (
    CHEBYSHEV_NODE,
    CHEBYSHEV_WEIGHT,
    COUPLING,
    EIGENVALUE,
    FIRST_COUPLING,
    LOBATTO_COUPLING,
    PEARSON,
    RADAU_DIAGONAL,
    RATIO,
    RELATIVE_WEIGHT,
    SECOND_COEFFICIENT,
    SIGMA,
    STIELTJES_RATIO,
    TAU,
    TAYLOR_DOWN,
    TAYLOR_UP,
    Equation,
    Pairs,
    after,
    alpha,
    beta,
    eigenvalue,
    high,
    high_ratio,
    last,
    low,
    low_ratio,
    ratio,
    s2,
    t1,
    term,
)
from .weights import Classical, Weight, weight_of

_MOST_WRITTEN_POINTS = 5
_HALF = sp.S.Half
_FAMILIES = (Classical("jacobi", beta, alpha), Classical("laguerre", alpha), Classical("hermite"))
_CHEBYSHEV = [Classical("jacobi", b, a) for a in (-_HALF, _HALF) for b in (-_HALF, _HALF)]
_SAMPLE = Classical("jacobi", _HALF / 2, _HALF / 3)
"""For the theorems that are cited: a weight with no symmetry."""


def derive_rule(sheet: Worksheet, given: Values) -> None:
    values = RULE.read(given, complete=False)
    weight = weight_of(values) if values.keys() & {"name", "weight"} else None
    kinds = {values.get("kind", "gauss")} if given else {"radau", "lobatto", "kronrod"}
    if weight:
        weight.fixed_sides(values)
        place = weight.shift + weight.stretch * t
        sheet.define(x, place, f"It goes from {weight.low} to {weight.high}.")
        sheet.define(sp.Function("g")(t), weight.density, "The weight, times dx/dt.")
    sheet.remarks.append("The integrals are written over -1..1, but no step rests on those ends.")
    state_polynomials(sheet, None)
    state_rule(sheet)
    _error_term(sheet)
    classical = weight.classical if weight else None
    if weight is None or classical:
        _differential_equation(sheet, [classical] if classical else _FAMILIES)
        _coefficients(sheet)
        _relative_weights(sheet)
    if weight is None or (classical and classical.is_chebyshev):
        _chebyshev(sheet)
    if weight is None or classical == Classical("jacobi"):
        _stieltjes(sheet)
    if kinds & {"radau", "lobatto"}:
        _fixed_ends(sheet, has_both="lobatto" in kinds)
    if "kronrod" in kinds:
        _kronrod(sheet)
    if weight and classical:
        _own_coefficients(sheet, weight, classical, values.get("points", 0))
    elif weight:
        sheet.remarks.append("This weight is not classical: `rule` encloses its a_k and b_k.")


def _sample(size: int) -> Pairs:
    return formulas.classical_pairs(_SAMPLE.equation, size, exactly)


def _mean(polynomial: Expr) -> Expr:
    """Against the sample weight, over its total: by the beta function, in powers of 1 + t."""
    first, both = _SAMPLE.left + 1, _SAMPLE.left + _SAMPLE.right + 2
    terms = sp.Poly(polynomial.subs(t, t - 1), t).terms()
    return sum(c * 2**i * sp.rf(first, i) / sp.rf(both, i) for (i,), c in terms)


def _error(pairs: Pairs, order: int) -> Expr:
    """The mean of t^order, less a rule's sum. That is the corner of a power of Jacobi's matrix."""
    diagonals, couplings = pairs
    matrix = sp.diag(*diagonals)
    for i, b in enumerate(couplings[1:]):
        matrix[i, i + 1], matrix[i + 1, i] = 1, b
    return _mean(t**order) - (matrix**order)[0, 0]


def _exactness(pairs: Pairs, degree: int) -> list[Expr]:
    """Zeros that show a rule's degree, and that `first_error` gives the error just past it."""
    order, error = formulas.first_error(_sample(len(pairs[0]) + 1), pairs, sp.Ne)
    errors = [_error(pairs, i) for i in range(degree + 2)]
    return [*errors[:-1], errors[-1] - error, sp.Integer(order - degree - 1)]


def _error_term(sheet: Worksheet) -> None:
    f, xi = sp.Function("f"), sp.Symbol("xi")
    sheet.establish(
        sp.Symbol("E"),
        h(N) * sp.Derivative(f(xi), (xi, 2 * N)) / sp.factorial(2 * N),
        "The integral less the sum, for some xi in the interval: by Hermite's interpolation, f is "
        "a polynomial that the rule gets right, plus P_N^2 times such a derivative.",
        zeros=[zero for size in (1, 2, 3) for zero in _exactness(_sample(size), 2 * size - 1)],
        status="cited",
        evidence="and checked exactly for t^(2 N), a Jacobi weight and N = 1 to 3",
    )


def _operator(y: Expr) -> Expr:
    return SIGMA * y.diff(x, 2) + TAU * y.diff(x)


def _differential_equation(sheet: Worksheet, weights: Sequence[Classical]) -> None:
    g, sigma, tau = sp.Function("g")(x), sp.Symbol("sigma"), sp.Symbol("tau")
    sheet.define(sigma, SIGMA, "From here on x is the standard variable.")
    sheet.define(tau, TAU, "A weight is classical if (sigma g)' = tau g, as follows.")
    for weight in weights:
        own, density = dict(zip(PEARSON, weight.equation, strict=True)), weight.density.subs(t, x)
        product = sp.Mul(SIGMA.subs(own), density, evaluate=False)
        sheet.prove(
            sp.Derivative(product, x),
            sp.Mul(TAU.subs(own), density, evaluate=False),
            f"For {weight.family.title()}'s weight.",
            by=lambda difference, density=density: sp.simplify(  # type: ignore[misc]
                sp.expand_mul(difference.doit() / density)
            ),
        )
    u, v, own = sp.Function("u")(x), sp.Function("v")(x), P(N, x)
    flux = (SIGMA * g * (u * v.diff(x) - v * u.diff(x))).diff(x)
    pearson = {g.diff(x): (TAU - SIGMA.diff(x)) * g / SIGMA}
    sheet.establish(
        sigma * own.diff(x, 2) + tau * own.diff(x),
        -eigenvalue * own,
        "This operator L raises no degree, and g (u L v - v L u) is the derivative of a multiple "
        "of sigma g, which is 0 at the ends. So L P_N is orthogonal to every lower degree.",
        zeros=[g * (u * _operator(v) - v * _operator(u)) - flux.subs(pearson)],
        status="cited",
        evidence="with that derivative proved",
    )
    series = term * x**k + last * x ** (k + 1) + after * x ** (k + 2)
    whole = sp.powsimp(sp.expand((_operator(series) + eigenvalue * series) / x**k))
    equation = whole.coeff(x, 0), sp.S.Zero
    sheet.solve(
        TAYLOR_UP,
        equation,
        "From the terms in x^k, with y_k, y_next and y_after the coefficients of x^k to x^(k+2). "
        "About any centre, this carries P_N from one node to the next.",
    )
    sheet.solve(TAYLOR_DOWN, equation, "The same, downwards from the leading coefficient.")
    top = {k: N, last: 0, after: 0}
    sheet.solve(EIGENVALUE, equation, "For k = N, where the series ends.", using=top)


def _coefficients(sheet: Worksheet) -> None:
    def below(degree: Expr, index: Expr, *above: Expr) -> Expr:
        return TAYLOR_DOWN(index, *above, *PEARSON, EIGENVALUE(degree, s2, t1))

    def second(degree: Expr) -> Expr:
        return SECOND_COEFFICIENT(degree, *PEARSON)

    def third(degree: Expr) -> Expr:
        return sp.factor(below(degree, degree - 2, second(degree), 1))

    sheet.deduce(
        SECOND_COEFFICIENT,
        "The coefficient of x^(k-1) in P_k.",
        zeros=[below(k, k - 1, 1, 0) - SECOND_COEFFICIENT.expression],
    )
    c, d = subscripted("c"), subscripted("d")

    def head(degree: Expr) -> Expr:
        """The first three terms of a polynomial, over x^(k-3)."""
        return x ** (degree - k + 1) * (x**2 + c(degree) * x + d(degree))

    rest = sp.Poly((x - diagonal) * head(k) - coupling * head(k - 1) - head(k + 1), x)
    (pair,) = sp.solve([rest.nth(3), rest.nth(2)], [diagonal, coupling], dict=True)
    sheet.prove(diagonal, c(k) - c(k + 1), "From the terms in x^k of the recurrence.", using=pair)
    general = pair[coupling].replace(c, second).replace(d, third)
    sheet.deduce(
        COUPLING,
        "For k > 1, from the terms in x^(k-1).",
        zeros=[general - COUPLING.expression],
        by=by_fractions,
    )
    first = pair[coupling].subs(k, 1).subs(d(1), 0).replace(c, second).replace(d, third)
    sheet.deduce(
        FIRST_COUPLING,
        "The same for k = 1, where that can be 0/0.",
        zeros=[first - FIRST_COUPLING.expression],
        by=by_fractions,
    )


def _relative_weights(sheet: Worksheet) -> None:
    factor, gamma = -((2 * N - 1) * s2 + t1) * subscripted("b")(N), sp.Symbol("gamma")
    remainders = []
    for size in (1, 2, 3):
        diagonals, couplings = _sample(size + 1)
        top, steep, under = orthogonal_values(x, diagonals[:size], couplings[:size], exactly)
        known = {subscripted("b")(N): couplings[size], N: size}
        own = dict(zip(PEARSON, _SAMPLE.equation, strict=True))
        remainders.append(sp.rem((SIGMA * steep - factor.subs(known) * under).subs(own), top, x))
    sheet.define(gamma, factor, "It is the same for every node.")
    sheet.establish(
        sp.Symbol("sigma") * slope,
        gamma * lower,
        "At a node: sigma P_N' is orthogonal to each degree below N - 1, by parts.",
        zeros=remainders,
        status="cited",
        evidence="and checked exactly for a Jacobi weight and N = 1 to 3",
    )
    sheet.conclude(
        RELATIVE_WEIGHT,
        "This is A_k/(gamma h). The weights are these, scaled to add up to the integral of g.",
        using={
            RELATIVE_WEIGHT.name: GAUSS_WEIGHT.expression / (gamma * norm),
            lower: SIGMA * slope / gamma,
        },
    )


def _chebyshev(sheet: Worksheet) -> None:
    phase = (N + (alpha + beta + 1) / 2) * theta - (alpha + _HALF) * sp.pi / 2
    envelope = sp.sin(theta / 2) ** (alpha + _HALF) * sp.cos(theta / 2) ** (beta + _HALF)
    shape, residuals = sp.cos(phase) / envelope, []
    for weight in _CHEBYSHEV:
        own = {alpha: weight.right, beta: weight.left, x: sp.cos(theta)}
        own |= dict(zip(PEARSON, weight.equation, strict=True))
        y = shape.subs(own)
        first = -y.diff(theta) / sp.sin(theta)
        second = -first.diff(theta) / sp.sin(theta)
        residuals.append((SIGMA * second + TAU * first + EIGENVALUE.expression * y).subs(own))
    sheet.establish(
        P(N, sp.cos(theta)),
        sp.Symbol("C") * shape,
        "Chebyshev's four weights have alpha and beta of -1/2 or 1/2. For each, this is a "
        "polynomial in cos(theta) that obeys the equation.",
        zeros=residuals,
        by=_in_half_angles,
        status="cited",
        evidence="and shown to obey the equation for every N",
    )
    angle = sp.solve(phase - (N - k - _HALF) * sp.pi, theta)[0]
    wanted = sp.factor(sp.pi / 2 - angle)
    sheet.deduce(
        CHEBYSHEV_NODE,
        "Its zeros from the left, for k = 0 to N - 1, where the phase is (N - k - 1/2) pi.",
        zeros=[
            CHEBYSHEV_NODE.expression.replace(sp.sin, lambda a: sp.sin(sp.factor(a)))
            - sp.sin(wanted)
        ],
        by=lambda difference: difference,
    )
    zeros = []
    for weight in _CHEBYSHEV:
        for size in (1, 2):
            pairs = formulas.classical_pairs(weight.equation, size, exactly)
            zeros += [
                CHEBYSHEV_WEIGHT(at, size, weight.right, weight.left) - share * weight.total
                for at, share in zip(*gauss_rule(*pairs), strict=True)
            ]
    sheet.deduce(
        CHEBYSHEV_WEIGHT,
        "At a zero, sigma P_N'^2 is a constant over the square of that denominator.",
        zeros=zeros,
        status="checked",
        evidence="exactly for each weight with N = 1 and 2",
    )


def _in_half_angles(difference: Expr) -> Expr:
    """As a rational function of exp(j theta/2), exp(j N theta) and N."""
    half, wave = sp.Dummy(), sp.Dummy()

    def power(exponent: Expr) -> Expr:
        rate = sp.expand(exponent / (sp.I * theta))
        return wave ** rate.coeff(N) * half ** (2 * rate.subs(N, 0))

    return sp.cancel(sp.together(difference.rewrite(sp.exp).replace(sp.exp, power)))


def _stieltjes(sheet: Worksheet) -> None:
    series = sp.hyper([_HALF, _HALF], [N + 3 * _HALF], (1 - sp.I * sp.cot(theta)) / 2)
    size = sp.sqrt(2 / (sp.pi * sp.sin(theta))) * sp.gamma(N + 1) / sp.gamma(N + 3 * _HALF)
    wave = sp.exp(sp.I * ((N + _HALF) * theta - sp.pi / 4))
    sheet.check(
        sp.legendre(N, sp.cos(theta)),
        size * sp.re(wave * series, evaluate=False),
        "Stieltjes's series, which gives the phase of Legendre's polynomial for a large N.",
        cases=[{N: 6, theta: 1}, {N: 11, theta: 2}],
        scope="N = 6 at theta = 1, and N = 11 at theta = 2",
        status="cited",
    )
    term = sp.prod(sp.rf(a, k) for a in series.ap) / (sp.rf(*series.bq, k) * sp.factorial(k))
    sheet.conclude(
        STIELTJES_RATIO,
        "The ratio of its coefficients k + 1 and k.",
        using={STIELTJES_RATIO.name: term.subs(k, k + 1) / term},
        by=by_gamma_functions,
    )


def _fixed_ends(sheet: Worksheet, *, has_both: bool) -> None:
    def following(at: Expr, before: Expr, a: Expr, b: Expr) -> Expr:
        """The recurrence, where P_(k-1) is 1 and P_k is `before`."""
        return (at - a) * before - b

    sheet.conclude(
        RATIO,
        "This is P_(k+1)/P_k, from r = P_k/P_(k-1).",
        using={RATIO.name: following(x, ratio, diagonal, coupling) / ratio},
    )
    sheet.solve(
        RADAU_DIAGONAL,
        (following(low, ratio, RADAU_DIAGONAL.name, coupling), sp.S.Zero),
        "Radau's rule: with this for a_(N-1), the end A is a node. r is P_(N-1)/P_(N-2) there.",
    )
    if has_both:
        changed = LOBATTO_COUPLING.name
        pair = RADAU_DIAGONAL(low, low_ratio, changed), changed
        sheet.solve(
            LOBATTO_COUPLING,
            (following(high, high_ratio, *pair), sp.S.Zero),
            "Lobatto's rule: with this for b_(N-1) in that, the end B is a node too.",
        )
    zeros = []
    for ends in ([-sp.S.One], [sp.S.One], [-sp.S.One, sp.S.One]):
        pairs = formulas.with_ends(_sample(3), ends, exactly)
        _, steep, under = orthogonal_values(ends[0], *pairs, exactly)
        weight = GAUSS_WEIGHT(sp.prod(pairs[1]), steep, under)
        zeros += [
            *_exactness(pairs, 5 - len(ends)),
            formulas.weight_at(ends[0], pairs, exactly) - weight,
        ]
    sheet.establish(
        1 / GAUSS_WEIGHT.name,
        sp.Sum(P(k, low) ** 2 / h(k), (k, 0, N - 1)),
        "An end's weight, by Christoffel and Darboux's sum. Each fixed end costs one degree, and "
        "the error keeps its form, with the derivative of the next order.",
        zeros=zeros,
        status="cited",
        evidence="and checked exactly for a Jacobi weight and N = 3",
    )


def _kronrod(sheet: Worksheet) -> None:
    n, zeros = sp.Symbol("n", integer=True, positive=True), []
    for size in (1, 2, 3):
        pairs = formulas.kronrod_pairs(_sample(2 * size + 1), exactly)
        whole, inner = (orthogonal_values(t, *p, exactly)[0] for p in (pairs, _sample(size)))
        zeros += [sp.rem(whole, inner, t), *_exactness(pairs, 3 * size + 1)]
    sheet.establish(
        P(2 * n + 1, t),
        P(n, t) * subscripted("E")(n + 1, t),
        "Kronrod's rule has degree 3 n + 1, so it keeps that many of a_0, b_1, a_1, .... The rest "
        "are such that the last n pairs alone give P_n, which is then a factor.",
        zeros=zeros,
        status="cited",
        evidence="and checked exactly for a Jacobi weight and n = 1 to 3",
    )


def _own_coefficients(sheet: Worksheet, weight: Weight, classical: Classical, size: int) -> None:
    equation: Equation = classical.equation
    second = SECOND_COEFFICIENT(k, *equation)
    general = {
        diagonal: second - second.subs(k, k + 1),
        coupling: COUPLING(k, *equation),
    }
    for name, value in general.items():
        reason = "For this weight, in the standard variable."
        sheet.prove(name, sp.factor(value), reason, using={name: value})
    a, b = (sp.factor(value) for value in general.values())
    sheet.results["recurrence_a"] = plain(weight.shift + weight.stretch * a)
    sheet.results["recurrence_b"] = plain(weight.stretch**2 * b)
    sheet.remarks.append(
        "The general a_k holds for k > 0, and b_k for k > 1; often for lower k too."
    )
    if 0 < size <= _MOST_WRITTEN_POINTS:
        pairs = formulas.classical_pairs(equation, size, exactly)
        top = sp.collect(sp.expand(orthogonal_values(x, *pairs, exactly)[0]), x, sp.factor)
        own = dict(zip(PEARSON, equation, strict=True))
        sheet.establish(
            P(size, x),
            top,
            "It is monic, and obeys the differential equation.",
            zeros=[(_operator(top) + EIGENVALUE(size, s2, t1) * top).subs(own)],
            by=by_fractions,
        )
