"""Unz's equations for the pattern that a user asks for, and their solution in closed form."""

from collections.abc import Callable
from functools import cache

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.catalogue.levels import LEVELS
from ...core.catalogue.sources import default_aperture
from ...core.errors import InputError, UndecidedError, no_closed_form, quoted
from ...inputs.expressions.functions import parse
from ..algebra import by_exponentials
from ..calculus.chebyshev_balls import Expansion
from ..calculus.chebyshev_coefficients import in_t, k, y
from ..calculus.chebyshev_series import state_coefficients
from ..calculus.chebyshev_theorems import c, f, state_definition
from ..calculus.constants import DIGITS, decimals
from ..calculus.fourier import fourier_integral
from ..calculus.given import Given, plain
from ..calculus.panels import Unfit
from ..calculus.ranges import Ranges
from ..exact_systems import is_mirrored, solved, solved_in_halves
from ..formula import ExactArray
from ..sources.forms import source_form
from ..symbols import given, m, phi, subscripted, t, theta
from ..worksheet import Worksheet

place, coefficient, current = map(subscripted, "xcI")
_LONGEST_DENSITY = 12
_MOST_WRITTEN = 12
"""Elements whose equations are written out."""


def _is_harmonic(part: Expr) -> bool:
    return isinstance(part, sp.sin | sp.cos | sp.tan) and (part.args[0] / theta).is_Integer


def _in_sine(values: Values) -> Expr | None:
    """The wanted pattern as a function of y = sin(theta)."""
    if "pattern" in values:
        pattern = parse("pattern", values["pattern"], {"theta": theta, "u": y})
        return pattern.replace(_is_harmonic, sp.expand_trig).xreplace({theta: sp.asin(y)})
    form, sized = source_form(values), dict(values)
    if not values.keys() & {"aperture", "elements", "source_elements"}:
        return None
    if "aperture" not in sized:
        default_aperture(sized)
    rate = sp.pi * given(sized, "aperture", None) * y
    is_short = sp.count_ops(form.density) <= _LONGEST_DENSITY and len(form.places) <= _MOST_WRITTEN
    if not is_short or values.keys() & LEVELS or not form.is_even:
        return None
    smooth = fourier_integral(Given("source", form.density, t, Ranges()), -sp.S.One, sp.S.One, rate)
    waves = (mass * sp.cos(rate * at) for at, mass in form.impulses)
    return None if smooth is None else smooth + sp.Add(*waves)


def _state_coefficients(
    sheet: Worksheet, values: Values, count: int
) -> tuple[list[Expr], bool] | None:
    """The first c_m, and whether they are exact."""
    if (pattern := _in_sine(values)) is None or pattern.has(sp.I):
        return None
    sheet.define(f(y), pattern, "The wanted pattern F, with y = sin(phi).")
    state_definition(sheet)
    wave = sp.exp(sp.I * m * phi)
    sheet.establish(
        coefficient(m),
        (-sp.I) ** m * c(m, f(y)) / 2,
        "So F's Fourier coefficients are its Chebyshev ones, for T_m(y) is cos(m (pi/2 - phi)).",
        zeros=[
            sp.cos(sp.expand(m * (sp.pi / 2 - phi)))
            - (wave / sp.exp(sp.I * sp.pi * m / 2) + sp.exp(sp.I * sp.pi * m / 2) / wave) / 2
        ],
        by=by_exponentials,
    )
    try:
        if closed := state_coefficients(sheet, pattern, Ranges()):
            terms = [closed.plain(index) for index in range(count)]
            order = plain(m)
            general = (-sp.I) ** order * plain(closed.general().xreplace({k: abs(order)})) / 2
            sheet.results["coefficient"] = sp.Piecewise(
                (terms[0], sp.Eq(order, 0)), (general, True)
            )
        else:
            expansion = Expansion(in_t(pattern, {}))
            terms, remarks = decimals(lambda: expansion.coefficients(count), DIGITS)
            sheet.remarks += remarks
    except (Unfit, UndecidedError) as fault:
        if "pattern" not in values or isinstance(fault, UndecidedError):
            return None
        allowed = "real and bounded for theta from -pi/2 to pi/2"
        raise InputError(
            "pattern", f"{quoted(values['pattern'])} cannot be matched; allowed: {allowed}"
        ) from None
    return [term * (-sp.I) ** i / (2 if i else 1) for i, term in enumerate(terms)], bool(closed)


def state_equations(sheet: Worksheet, values: Values) -> None:
    """With free places and an even pattern, they are Martin's for a symmetric array."""
    count, is_placed = values.get("elements", 4), "positions" in values
    orders = count if is_placed else 2 * count
    if (found := _state_coefficients(sheet, values, orders)) is None:
        sheet.remarks.append("The coefficients of this pattern are not worked out here.")
        return
    wanted, is_exact = found
    sheet.results["coefficients"] = wanted
    if not is_exact:
        sums = sp.Add(*(value * sp.exp(sp.I * i * phi) for i, value in enumerate(wanted)))
        reason = "The terms from m = 0 on. Each integral is enclosed."
        sheet.record(sp.Symbol("F_plus"), sums, reason, "proved", f"in balls, to {DIGITS} digits")
    if "elements" not in values or count > _MOST_WRITTEN or values.get("fit") == "least-squares":
        return
    places = _given_places(values) or [place(index) for index in range(1, count + 1)]
    currents = [current(index) for index in range(1, count + 1)]
    is_folded = not is_placed and not any(wanted[1::2])
    if is_folded:
        pairs = range(1, count // 2 + 1)
        places = [*[sp.S.Zero] * (count % 2), *(way * place(i) for i in pairs for way in (1, -1))]
        currents = [*[current(0)] * (count % 2), *(current(i) for i in pairs for _ in (1, -1))]
    equations = []
    for order in range(0, orders, 2 if is_folded else 1):
        terms = (
            w * sp.besselj(order, 2 * sp.pi * x) for x, w in zip(places, currents, strict=True)
        )
        left, right = (side / (2 if is_folded else 1) for side in (sp.Add(*terms), wanted[order]))
        reason = f"Order {order} of E - F, which Unz's equations make 0."
        if is_folded and not order:
            reason += (
                " F is even, so take pairs I_k at x_k and -x_k"
                f"{', and I_0 at the centre' if count % 2 else ''}. Odd orders then cancel. Each "
                "equation is halved, as Martin's are."
            )
        sheet.record(subscripted("e")(order), left - right, reason, "checked", "as c_m is")
        equations.append(_with_names(left - right))
    sheet.results["equations"] = equations


def _with_names(expression: Expr) -> Expr:
    """I_1 and x_1 as symbols, which other programs can read back."""
    calls = expression.atoms(place, current)
    return expression.xreplace({call: sp.Symbol(f"{call.func}_{call.args[0]}") for call in calls})


def _given_places(values: Values) -> list[Expr]:
    return [sp.Rational(*at.as_integer_ratio()) for at in values.get("positions", ())]


def exact_unz(values: Values) -> ExactArray:
    if "positions" not in values or values["fit"] != "bessel":
        raise no_closed_form("there is one only for the fit bessel, at given positions")
    places = _given_places(values)
    found = _state_coefficients(Worksheet(), values, len(places))
    if found is None or not found[1]:
        raise no_closed_form("none is found for this pattern's coefficients, though one may exist")
    wanted, symbols = found[0], {}
    distances = sorted({abs(at) for at in places} - {0})

    @cache
    def bessel(order: int, at: Expr) -> Expr:
        """J2_1 is of order 2, at the smallest distance from the centre."""
        if at == 0:
            return sp.Integer(order == 0)
        name = sp.Symbol(f"J{order}_{distances.index(abs(at)) + 1}", real=True)
        symbols[name] = sp.besselj(order, 2 * sp.pi * abs(at))
        return name * sp.sign(at) ** order

    def solution(solve: Callable[..., list[Expr]], orders: range, *more: int) -> list[Expr]:
        matrix = [[bessel(order, at) for at in places] for order in orders]
        return solve(matrix, [wanted[order] for order in orders], *more)

    if is_mirrored(places) and len(places) > 1:
        even, odd = (
            solution(solved_in_halves, range(first, len(places), 2), sign)
            for first, sign in ((0, 1), (1, -1))
        )
        weights = [one + other for one, other in zip(even, odd, strict=True)]
    else:
        weights = solution(solved, range(len(places)))
    return ExactArray(places, weights, symbols, {}, None if any(wanted[1::2]) else 0)
