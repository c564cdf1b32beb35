"""Equal steps of a source's cumulative distribution.

Doyle's proof that they are best for the weight 1/u^2, Ishimaru's series from Poisson's sum, and
Maffett's trapezoid rule.
"""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..moments.formulas import PLACE, length
from ..sources.forms import source_form
from ..sources.integrals import briefly
from ..symbols import N, given, k, subscripted, t, u
from ..worksheet import Worksheet
from .formulas import (
    END_WEIGHT,
    MIDDLE_LEVEL,
    NUMBER_LEVEL,
    PARSEVAL,
    POISSON_PHASE,
    SOURCE_NUMBER,
    TRAPEZOID_LEVEL,
    area,
    level,
    number,
    y,
    z,
)

node, cumulative, density = subscripted("t"), sp.Function("I"), sp.Function("g")
wanted, found = sp.Function("p")(z), sp.Function("q")(z)
_LONGEST_WORKED_DENSITY = 12
DOYLES_ERROR = PARSEVAL.name


def wave(at: Expr) -> Expr:
    return sp.exp(sp.I * sp.pi * z * at)


def state_patterns(sheet: Worksheet, values: Values, *, equal_weights: bool = True) -> None:
    count, s = given(values, "elements", N), sp.Symbol("s", real=True)
    sheet.adopt(PLACE, "A source of length L lies on t = -1..1, scaled to a total of 1.")
    sheet.define(z, given(values, "aperture", length) * u, "The pattern variable.")
    sheet.define(wanted, sp.Integral(density(t) * wave(t), (t, -1, 1)), "The source's pattern.")
    sheet.define(
        cumulative(t),
        sp.Integral(density(s), (s, -1, t)),
        "Its cumulative distribution, which jumps at an impulse and never falls.",
    )
    if "source" in values:
        _work_out(sheet, values)
    if equal_weights:
        pattern = sp.Sum(wave(node(k)), (k, 1, count)) / count
        sheet.define(found, pattern, "The pattern of equal weights at t_k.")


def _work_out(sheet: Worksheet, values: Values) -> None:
    """The user's own cumulative distribution, if it is elementary and short."""
    form = source_form(values)
    functions = {call.func for call in form.density.atoms(sp.Function)}
    is_short = sp.count_ops(form.density) <= _LONGEST_WORKED_DENSITY
    if form.places or not is_short or functions - {sp.cos, sp.sin, sp.exp, sp.cosh, sp.sinh}:
        return
    integral = briefly(sp.integrate, form.density, t)
    if integral is None or integral.has(sp.Integral, sp.Piecewise, sp.I, sp.log, sp.tan):
        return
    total, slope = integral.subs(t, 1) - integral.subs(t, -1), integral.diff(t) - form.density
    if total.is_finite and total.is_positive and by_exponentials(slope) == 0:
        rising = sp.expand((integral - integral.subs(t, -1)) / total)
        zeros = [slope, rising.subs(t, -1), rising.subs(t, 1) - 1]
        sheet.establish(cumulative(t), rising, "For this source.", zeros=zeros, by=by_exponentials)


def derive_equal_area(sheet: Worksheet, values: Values) -> None:
    state_patterns(sheet, values)
    steps, everywhere = sp.Function("J")(t), (-sp.oo, sp.oo)
    count, difference = given(values, "elements", N), cumulative(t) - steps
    sheet.define(
        steps, sp.Sum(sp.Heaviside(t - node(k)), (k, 1, count)) / count, "The array's cumulative."
    )
    sheet.define(
        DOYLES_ERROR,
        sp.Integral(abs(wanted - found) ** 2 / u**2, (u, *everywhere)),
        "The error, with a weight that wanes away from the beam.",
    )
    sheet.establish(
        wanted - found,
        -sp.I * sp.pi * z * sp.Integral(difference * wave(t), (t, -1, 1)),
        "By parts. Moving a unit of mass from a to b adds 1 to I - J between them, impulse or not.",
        zeros=[wave(t).diff(t) - sp.I * sp.pi * z * wave(t)],
    )
    sheet.define(area, sp.Integral(difference**2, (t, -1, 1)), "The misfit of the two.")
    # For a unit mass moved by c, S = c and |p - q| = 2 |sin(pi L u c/2)|.
    c = sp.Symbol("c", positive=True)
    half = sp.pi * c * length / 2
    primitive = 4 * (half * sp.Si(2 * half * u) - sp.sin(half * u) ** 2 / u)
    sheet.establish(
        DOYLES_ERROR,
        PARSEVAL.expression,
        "Parseval's theorem. In z the constant is 2 pi^2, where Doyle's (7) has pi^2.",
        zeros=[
            primitive.diff(u) - (2 * sp.sin(half * u) / u) ** 2,
            4 * half * (sp.Si(sp.oo) - sp.Si(-sp.oo)) - PARSEVAL(c, length),
        ],
        by=by_exponentials,
        status="cited",
        evidence="and checked exactly for one impulse that is moved",
    )
    sheet.mark(PARSEVAL)
    h, height = sp.Symbol("h", real=True), cumulative(t)
    gain = (height - (k - 1) / N) ** 2 - (height - k / N) ** 2
    slope = 2 * (height - (k - sp.S.Half) / N) / N
    sheet.establish(
        sp.Function("S")(node(k) + h) - sp.Function("S")(node(k)),
        sp.Integral(slope, (t, node(k), node(k) + h)),
        "Moving element k alone turns J from k/N to (k - 1)/N on the way. No other t_k enters.",
        zeros=[gain - slope],
    )
    sheet.solve(
        MIDDLE_LEVEL,
        (gain.subs(height, level(k)), 0),
        "I never falls, so no move of either sign lowers S once t_k is where I reaches this level, "
        "or jumps across it. The minimum is therefore global, with impulses too.",
    )


def derive_ishimaru(sheet: Worksheet, values: Values) -> None:
    state_patterns(sheet, values)
    m, term, count = sp.Symbol("m", integer=True), subscripted("E"), given(values, "elements", N)
    sheet.define(y, 2 * cumulative(t) - 1, "The source number function, which runs from -1 to 1.")
    sheet.solve(
        SOURCE_NUMBER,
        (number(k), -1 + (k - sp.S.Half) * 2 / N),
        "Element k is at the middle of the k-th of N equal steps in y, for odd N or even.",
    )
    sheet.establish(
        POISSON_PHASE.name,
        POISSON_PHASE.expression,
        "This phase is 2 pi (k - 1) at element k, so the elements form a comb in it.",
        zeros=[POISSON_PHASE(SOURCE_NUMBER.expression, N) - 2 * sp.pi * (k - 1)],
    )
    sheet.mark(POISSON_PHASE)
    turn = sp.exp(sp.I * sp.pi * m * count * y)
    sheet.define(
        term(m),
        sp.Integral(density(t) * turn * wave(t), (t, -1, 1)),
        "The pattern of the source under a phase. Within an impulse y moves and t does not.",
    )
    sheet.establish(
        sp.exp(sp.I * m * POISSON_PHASE.name),
        (-1) ** (m * (count - 1)) * turn,
        "So the terms alternate in sign for even N, and do not for odd N.",
        zeros=[
            sp.expand(sp.exp(sp.I * order * POISSON_PHASE(y, size)))
            - (-1) ** (order * (size - 1)) * sp.exp(sp.I * sp.pi * order * size * y)
            for order in (1, 2)
            for size in (2, 3)
        ],
        status="checked",
        evidence="exactly for both parities of m and of N",
    )
    series = sp.Sum((-1) ** (m * (count - 1)) * term(m), (m, -sp.oo, sp.oo))
    sheet.check(
        found,
        series,
        "Poisson's sum turns the comb into the sum of exp(j m chi).",
        cases=[{found: direct, series: summed} for direct, summed in map(_uniform, (2, 3))],
        scope="a uniform source with N = 2 and 3",
        status="cited",
    )
    sheet.establish(
        term(0),
        wanted,
        "Keeping only this term, the array has the source's pattern; the rest is its error.",
        zeros=[turn.subs(m, 0) - 1],
    )
    sheet.solve(
        NUMBER_LEVEL,
        (y, 2 * NUMBER_LEVEL.name - 1),
        "Each element lies where the cumulative reaches this level: the equal-area array.",
        by=by_exponentials,
    )


def _uniform(count: int) -> tuple[sp.Expr, sp.Expr]:
    """Both sides at z = 1/3. Here y = t, and the signed E_m is (-1)^m sin(pi z)/(pi (z + m N))."""
    at, m = sp.Rational(1, 3), sp.Symbol("m", integer=True, positive=True)
    places = (SOURCE_NUMBER(index, count) for index in range(1, count + 1))
    direct = sp.Add(*(sp.cos(sp.pi * at * place) for place in places)) / count
    pairs = sp.Sum((-1) ** m * 2 * at / (at**2 - (m * count) ** 2), (m, 1, sp.oo))
    return direct, sp.sin(sp.pi * at) / sp.pi * (1 / at + pairs)


def derive_maffett(sheet: Worksheet, values: Values) -> None:
    state_patterns(sheet, values, equal_weights=False)
    share, place, h = sp.Symbol("v", real=True), sp.Function("t"), sp.Symbol("h", positive=True)
    s = sp.Symbol("s", real=True)
    sheet.establish(
        wanted,
        sp.Integral(wave(place(share)), (share, 0, 1)),
        "With v = I(t) as the variable, dv = g dt, and the source drops out of the integrand.",
        zeros=[sp.Integral(density(s), (s, -1, t)).diff(t) - density(t)],
    )
    sheet.solve(
        TRAPEZOID_LEVEL,
        (level(k) * (N - 1), k - 1),
        "N equally spaced values of v, both ends included. Element k is where I reaches the k-th.",
    )
    left, right = (wave(node(index)) for index in (k, k + 1))
    chord = sp.Poly(1 - s / h, s).integrate().eval(h), sp.Poly(s / h, s).integrate().eval(h)
    sheet.establish(
        sp.Integral(left + (right - left) * s / h, (s, 0, h)),
        h * (left + right) / 2,
        "The trapezoid rule takes the chord over each step h = 1/(N - 1).",
        zeros=[left * chord[0] + right * chord[1] - h * (left + right) / 2],
    )
    sheet.conclude(
        END_WEIGHT,
        "An inner element is in two steps and an end in one. Martin's sum after (2.20) loses this.",
        using={END_WEIGHT.name: chord[0], END_WEIGHT.arguments[0]: sum(chord)},
    )
