"""Equal steps of a source's cumulative distribution.

Doyle's proof that they are best for the weight 1/u^2, Ishimaru's series from Poisson's sum, and
Maffett's trapezoid rule.
"""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_exponentials
from ..calculus.poisson_sum import state_poisson
from ..moments.formulas import PLACE, length
from ..sources.forms import source_form
from ..sums import by_whole_sums, induction
from ..symbols import N, given, k, subscripted, t, u
from ..worksheet import Worksheet
from .cumulative import cumulative_of
from .formulas import (
    END_WEIGHT,
    MIDDLE_LEVEL,
    NUMBER_LEVEL,
    PARSEVAL,
    POISSON_PHASE,
    SOURCE_NUMBER,
    TRAPEZOID_LEVEL,
    area,
    number,
    y,
    z,
)
from .ishimaru_terms import state_anger_terms, state_own_terms

node, cumulative, density = subscripted("t"), sp.Function("I"), sp.Function("g")
wanted, found = sp.Function("p")(z), sp.Function("q")(z)
DOYLES_ERROR = PARSEVAL.name


def wave(at: Expr) -> Expr:
    return sp.exp(sp.I * sp.pi * z * at)


_SOURCE_PATTERN = sp.Integral(density(t) * wave(t), (t, -1, 1))


def state_patterns(sheet: Worksheet, values: Values, *, equal_weights: bool = True) -> None:
    count, s = given(values, "elements", N), sp.Symbol("s", real=True)
    sheet.define(z, given(values, "aperture", length) * u, "The pattern variable, Doyle's x.")
    sheet.solve(
        PLACE,
        (2 * sp.pi * PLACE.name * u, sp.pi * z * t),
        "The place at which the phase 2 pi x u is pi z t. A source of length L lies on t = -1..1.",
        using={z: length * u},
    )
    sheet.define(wanted, _SOURCE_PATTERN, "The pattern of a source g >= 0 whose total is 1.")
    sheet.define(
        cumulative(t),
        sp.Integral(density(s), (s, -1, t)),
        "Its cumulative distribution, impulses included.",
    )
    if "source" in values:
        _work_out(sheet, values)
    if equal_weights:
        pattern = sp.Sum(wave(node(k)), (k, 1, count)) / count
        sheet.define(found, pattern, "The pattern of equal weights at t_k.")


def _work_out(sheet: Worksheet, values: Values) -> None:
    """The user's own cumulative distribution, if it is elementary and short."""
    if (stretches := cumulative_of(source_form(values))) is None:
        return
    pieces = [(rising, t <= high) for _, high, rising in stretches[:-1]]
    ends = [rising.subs(t, end) for low, high, rising in stretches for end in (low, high)]
    sheet.establish(
        cumulative(t),
        sp.Piecewise(*pieces, (stretches[-1].rising, True)),
        "For this source.",
        zeros=[left - right for left, right in zip([0, *ends[1::2]], [*ends[::2], 1], strict=True)],
        by=sp.simplify,
    )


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
    a, b = sp.symbols("a b", real=True)
    factor, primitive = -sp.I * sp.pi * z, wave(t) / (sp.I * sp.pi * z)
    sheet.establish(
        wanted - found,
        factor * sp.Integral(difference * wave(t), (t, -1, 1)),
        "Moving a unit of mass from a to b adds 1 to I - J between them, and this to p - q. The "
        "array comes from the source by such moves, impulses or not.",
        zeros=[
            primitive.diff(t) - wave(t),
            wave(a) - wave(b) - factor * (primitive.subs(t, b) - primitive.subs(t, a)),
        ],
    )
    sheet.define(area, sp.Integral(difference**2, (t, -1, 1)), "The misfit of the two.")
    _state_parseval(sheet, difference, factor)
    height, j = cumulative(t), sp.Symbol("j", integer=True, nonnegative=True)
    excess = sp.Sum(2 * (height - MIDDLE_LEVEL.expression) / N, (k, 1, j))
    sheet.establish(
        (height - j / N) ** 2,
        height**2 - excess,
        "Where j elements lie left of t, J is j/N. By induction on j, each takes one term away.",
        zeros=induction((height - j / N) ** 2 - height**2 + excess, j, 0),
        by=by_whole_sums,
    )
    own = sp.Integral(excess.function, (t, node(k), 1))
    sheet.deduce(
        MIDDLE_LEVEL,
        "So S is a constant less one integral for each element, from t_k to 1, of 2 (I - I_k)/N. "
        "I(t) never falls, so each is greatest where it reaches I_k or jumps across it: the "
        "minimum is global.",
        zeros=[own.diff(node(k)) + 2 * (cumulative(node(k)) - MIDDLE_LEVEL.expression) / N],
        by=sp.expand,
    )


def _state_parseval(sheet: Worksheet, difference: Expr, factor: Expr) -> None:
    transform = sp.Integral(difference * wave(t), (t, -1, 1))
    # Where I - J is 1 over a width c, the transform has the size 2 sin(pi z c/2)/(pi z).
    c = sp.Symbol("c", positive=True)
    half, energy = sp.pi * c / 2, 2 * area
    primitive = 4 * (half * sp.Si(2 * half * z) - sp.sin(half * z) ** 2 / z) / sp.pi**2
    sheet.establish(
        sp.Integral(sp.Abs(transform, evaluate=False) ** 2, (z, -sp.oo, sp.oo)),
        energy,
        "Parseval's theorem.",
        zeros=[
            primitive.diff(z) - (2 * sp.sin(half * z) / (sp.pi * z)) ** 2,
            4 * half * (sp.Si(sp.oo) - sp.Si(-sp.oo)) / sp.pi**2 - energy.subs(area, c),
        ],
        by=by_exponentials,
        status="cited",
        evidence="and checked exactly for one impulse that is moved",
    )
    at = z / length
    sheet.conclude(
        PARSEVAL,
        "With u = z/L. In z the constant is 2 pi^2, where Doyle's (7) has pi^2.",
        using={DOYLES_ERROR: factor * sp.conjugate(factor) / at**2 * at.diff(z) * energy},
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
    sheet.deduce(
        POISSON_PHASE,
        "This phase is 2 pi (k - 1) at element k, so the elements form a comb in it.",
        zeros=[POISSON_PHASE(SOURCE_NUMBER.expression, N) - 2 * sp.pi * (k - 1)],
    )
    phase, place = POISSON_PHASE.name, sp.Function("t")
    period = (phase, -sp.pi, sp.pi * (2 * count - 1))
    comb = sp.Integral(wave(place(phase)) * sp.exp(sp.I * m * phase), period) / (2 * sp.pi * count)
    series = sp.Sum(comb, (m, -sp.oo, sp.oo))
    state_poisson(sheet)
    index = sp.Symbol("x", real=True)
    summand = wave(place(2 * sp.pi * index)) * sp.exp(2 * sp.pi * sp.I * m * index) / count
    sheet.establish(
        found,
        series,
        "Take for F the term of element x + 1, with the place t as a function of chi = 2 pi x, and "
        "0 more than half a step beyond the ends. The sign of m makes no difference to the sum.",
        zeros=[
            (comb * 2 * sp.pi).replace(sp.Integral, lambda f, _: f.subs(phase, 2 * sp.pi * index))
            - summand,
            period[1] + 2 * sp.pi / 2,
            period[2] - 2 * sp.pi * (count - sp.S.Half),
        ],
    )
    turn = sp.exp(sp.I * sp.pi * m * count * y)
    own = sp.Integral(density(t) * turn * wave(t), (t, -1, 1))
    sheet.define(
        term(m),
        own,
        "The pattern of the source under a phase. Within an impulse y moves and t does not.",
    )
    half_turns, whole = m * (count - 1), sp.Dummy(integer=True)
    sign = (-1) ** half_turns
    along = POISSON_PHASE(2 * cumulative(t) - 1, count)
    sheet.establish(
        found,
        sp.Sum(sign * term(m), (m, -sp.oo, sp.oo)),
        "Integrate over t instead: chi grows by 2 pi N g dt. The terms alternate in sign for even "
        "N, and do not for odd N.",
        zeros=[
            along.subs(cumulative(t), 0) - period[1],
            along.subs(cumulative(t), 1) - period[2],
            along.diff(t).subs(cumulative(t).diff(t), density(t)) - 2 * sp.pi * count * density(t),
            sp.exp(sp.I * sp.pi * whole).rewrite(sp.cos) - (-1) ** whole,
            sp.I * m * POISSON_PHASE(y, count) - turn.exp - sp.I * sp.pi * half_turns,
        ],
        by=sp.expand,
    )
    sheet.establish(
        term(0),
        wanted,
        "Ishimaru keeps only this term, the source's pattern. The others are the array's error.",
        zeros=[(sign * own).subs(m, 0) - _SOURCE_PATTERN],
        by=sp.expand,
    )
    state_anger_terms(sheet, count)
    if "source" in values and (stretches := cumulative_of(source_form(values))):
        state_own_terms(sheet, stretches, count)
    elif "source" in values:
        sheet.remarks.append(
            "No closed form is found for this source's cumulative, and so none for E_m. The "
            "command ishimaru-series gives the numbers."
        )
    sheet.deduce(
        NUMBER_LEVEL,
        "The cumulative at y. At y_k it is (2 k - 1)/(2 N), so this is the equal-area array.",
        zeros=[
            2 * NUMBER_LEVEL.expression - 1 - y,
            NUMBER_LEVEL(SOURCE_NUMBER.expression) - MIDDLE_LEVEL.expression,
        ],
    )


def derive_maffett(sheet: Worksheet, values: Values) -> None:
    state_patterns(sheet, values, equal_weights=False)
    place, h, s = sp.Function("t"), sp.Symbol("h", positive=True), sp.Symbol("s", real=True)
    so_far = sp.Integral(wave(place(y)), (y, 0, cumulative(t)))
    inverse = {cumulative(t).diff(t): density(t), place(cumulative(t)): t}
    sheet.establish(
        wanted,
        so_far.subs(cumulative(t), 1),
        "With y = I(t) as the variable, dy = g dt, and the source drops out of the integrand.",
        zeros=[so_far.diff(t).xreplace(inverse) - _SOURCE_PATTERN.function],
        by=sp.expand,
    )
    sheet.deduce(
        TRAPEZOID_LEVEL,
        "N equally spaced values of y, both ends included. Element k is where I reaches the k-th.",
        zeros=[
            TRAPEZOID_LEVEL(1, N),
            TRAPEZOID_LEVEL(N, N) - 1,
            TRAPEZOID_LEVEL.expression.diff(k, 2),
        ],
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
