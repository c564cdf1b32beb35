"""A source's cumulative distribution and pattern, worked out afresh in mpmath.

The pattern comes from the source's moments, and every integral from mpmath's quadrature.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import TypeAlias

import sympy as sp

from ...core.aliases import Big, Context
from ...core.errors import UndecidedError
from ...core.precision import working
from ...derivations.formula import Formula
from ...derivations.sources.forms import source_form
from ...derivations.symbols import theta, u
from ...inputs.expressions.functions import parse
from ..reference.formulas import evaluate
from ..reference.sources import impulses_of, moments_of, survey
from ..subject import Subject, some_of

_MOST_SERIES_LOBES = 120
Function: TypeAlias = Callable[[Big], Big]
_GUARD_DIGITS = 12


def cumulative_of(subject: Subject) -> Callable[[Big], tuple[Big, Big]]:
    """Just left and just right of a place, by mpmath's quadrature of the density."""
    form = source_form(subject.values)
    surveyed, impulses = survey(form), impulses_of(form, subject.ctx)
    digits, near = math.ceil((subject.digits + 15) / surveyed.decay), 10 ** -(subject.digits + 10)

    @cache
    def between(low: Big, high: Big) -> Big:
        with working(digits) as ctx:
            span = [ctx.convert(low), ctx.convert(high)]

            def density(t: Big) -> Big:
                return 0 if t in span else evaluate(surveyed.density, ctx, t).real

            return subject.ctx.convert(ctx.quad(density, span, maxdegree=10))

    with working(digits) as ctx:
        edges = surveyed.edges(ctx)

    def mass(end: Big, side: int) -> Big:
        spans = pairwise([*(edge for edge in edges if edge < end), end])
        smooth = sum(between(*span) for span in spans) if form.density != 0 else 0
        return smooth + sum(size for at, size in impulses if end - at > -side * near)

    total = mass(subject.ctx.one, 1)
    return lambda place: (mass(place, -1) / total, mass(place, 1) / total)


def at_levels(subject: Subject, levels: list[Fraction]) -> None:
    cumulative, residuals = cumulative_of(subject), []
    for position, level in some_of(list(zip(subject.positions, levels, strict=True))):
        left, right = cumulative(2 * position / subject.parameter("aperture"))
        residuals.append((max(0, left - level, -(right - level)), 0))
    subject.compare("the source's area up to each element, by quadrature", residuals)


def weighted_error(subject: Subject, ends: Fraction = Fraction(1)) -> Big:
    last = len(subject.weights) - 1
    expected = (ends if index in (0, last) and last > 1 else 1 for index in range(last + 1))
    subject.compare(
        "weights", zip(subject.weights, map(subject.ctx.convert, expected), strict=True)
    )
    check_smallest_gap(subject)
    return 0


def check_smallest_gap(subject: Subject) -> None:
    gap = min((right - left for left, right in pairwise(subject.positions)), default=None)
    subject.compare("smallest gap", [(subject.quantity("smallest_gap"), gap)])


def source_pattern(subject: Subject, reach: Big) -> Function:
    """Against u, by the series of the exponential, with digits to spare for its cancellation."""
    length = subject.values["aperture"]
    if length * reach > _MOST_SERIES_LOBES:
        raise UndecidedError(
            "cannot check the defining integrals: aperture times the largest u is "
            f"{float(length * reach):g}, and the check reaches {_MOST_SERIES_LOBES}"
        )
    phase = math.pi * float(length * reach)
    digits = subject.digits + 2 * _GUARD_DIGITS + int(phase / 2.3)
    count = 4
    while math.lgamma(count) - count * math.log(phase + 1) < 2.31 * digits:
        count += 4
    with working(digits) as ctx:
        moments = moments_of(source_form(subject.values), ctx, count)
        step = 1j * ctx.pi * ctx.convert(length)
        terms = [moment * step**k / ctx.factorial(k) for k, moment in enumerate(moments)]
    return cache(lambda at: subject.ctx.convert(ctx.polyval(terms[::-1], ctx.convert(at))))


def integrate(subject: Subject, integrand: Function, edges: list[Big], turns: Big) -> Big:
    """Over the edges, each span cut to suit this many oscillations. Two edges mean it is smooth."""
    with working(subject.digits + _GUARD_DIGITS) as ctx:
        cuts = ctx.linspace(ctx.convert(edges[0]), ctx.convert(edges[-1]), 2 + int(turns / 3))
        points = sorted({*cuts, *map(ctx.convert, edges[1:-1])})
        method = "gauss-legendre" if len(edges) == 2 else "tanh-sinh"
        value = ctx.quad(
            lambda at: ctx.convert(integrand(subject.ctx.convert(at))), points, method=method
        )
    return subject.ctx.convert(value)


def typed_function(ctx: Context, parameter: str, text: str) -> Function:
    """A weight against u, or a pattern against theta."""
    variable = u if parameter == "weight" else theta
    names = {"u": u} if parameter == "weight" else {"theta": theta, "u": sp.sin(theta)}
    formula = Formula(sp.Symbol("f"), (variable,), parse(parameter, text, names))
    return cache(lambda at: evaluate(formula, ctx, at).real)
