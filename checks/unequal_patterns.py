"""Independent checks of the arrays that match a pattern: Doyle's, Harrington's and Unz's.

The source's pattern comes from its moments, and every integral from mpmath's quadrature.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from typing import Any, TypeAlias

import sympy as sp

from ..core.aliases import Big, Context
from ..core.errors import UndecidedError
from ..core.precision import working
from ..core.progress import tracked
from ..derivations.formula import Formula
from ..derivations.sources.forms import source_form
from ..derivations.symbols import theta, u
from ..inputs.expressions.functions import parse
from ..numeric.arithmetic.lambdified import evaluate
from ..numeric.sources.measures import Measure
from ..numeric.sources.survey import survey
from ..numeric.unequal.typed import pattern_form, weight_form
from .subject import Subject, some_of
from .unequal import check_smallest_gap

Function: TypeAlias = Callable[[Big], Big]
_GUARD_DIGITS = 12
_MOST_SERIES_LOBES = 120


def _source_pattern(subject: Subject, reach: Big) -> Function:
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
        moments = Measure(source_form(subject.values), ctx).moments(count)
        step = 1j * ctx.pi * ctx.convert(length)
        terms = [moment * step**k / ctx.factorial(k) for k, moment in enumerate(moments)]
    return cache(lambda at: subject.ctx.convert(ctx.polyval(terms[::-1], ctx.convert(at))))


def _integral(subject: Subject, integrand: Function, edges: list[Big], turns: Big) -> Big:
    """Over the edges, each span cut to suit this many oscillations. Two edges mean it is smooth."""
    with working(subject.digits + _GUARD_DIGITS) as ctx:
        cuts = ctx.linspace(ctx.convert(edges[0]), ctx.convert(edges[-1]), 2 + int(turns / 3))
        points = sorted({*cuts, *map(ctx.convert, edges[1:-1])})
        method = "gauss-legendre" if len(edges) == 2 else "tanh-sinh"
        value = ctx.quad(
            lambda at: ctx.convert(integrand(subject.ctx.convert(at))), points, method=method
        )
    return subject.ctx.convert(value)


def _typed(ctx: Context, parameter: str, text: str) -> Function:
    """A weight against u, or a pattern against theta."""
    variable = u if parameter == "weight" else theta
    names = {"u": u} if parameter == "weight" else {"theta": theta, "u": sp.sin(theta)}
    formula = Formula(sp.Symbol("f"), (variable,), parse(parameter, text, names))
    return cache(lambda at: evaluate(formula, ctx, at).real)


def _stationary(subject: Subject, u_max: Fraction, weight: Function, edges: list[Big]) -> Big:
    """No small move of an element lowers the error, which is returned."""
    ctx, source, count = subject.ctx, _source_pattern(subject, u_max), len(subject.weights)
    turns = subject.parameter("aperture") * u_max
    miss = cache(lambda at: source(at) / source(0) - subject.pattern(at) / count)

    def weighted(integrand: Function) -> Big:
        return 2 * _integral(subject, lambda at: at and weight(at) * integrand(at), edges, turns)

    def slope(position: Big, at: Big) -> Big:
        return at * (miss(at) * ctx.expjpi(-2 * position * at)).imag

    if "steps" not in subject.values:
        places = tracked(some_of(subject.positions), "integrating the slopes")
        subject.compare(
            "the error is stationary in each position, by quadrature",
            [(weighted(partial(slope, position)), 0) for position in places],
            size=weighted(lambda at: at**2) / (count * u_max),
        )
    return weighted(lambda at: abs(miss(at)) ** 2)


def check_doyle(subject: Subject) -> Big:
    ctx, u_max, typed = subject.ctx, subject.values["u_max"], subject.values.get("weight")
    edges, weight = [0, u_max], _typed(ctx, "weight", typed or "1")
    if typed:
        breaks = survey(weight_form(typed, u_max)).edges(ctx)
        edges = [0, *(edge * u_max for edge in breaks if edge >= 0)]
    error = _stationary(subject, u_max, weight, edges)
    subject.compare("weighted error by quadrature", [(subject.quantity("weighted_error"), error)])
    check_smallest_gap(subject)
    return 0


def check_harrington(subject: Subject) -> Big:
    values, count = subject.values, len(subject.weights)
    base = values["aperture"] / max(1, count - ("source_elements" in values))
    sites = [subject.ctx.mpf(2 * index + 1 - count) / 2 for index in range(count)]
    moves = [
        x / subject.ctx.convert(base) - a for x, a in zip(subject.positions, sites, strict=True)
    ]
    if "lobes" in values:
        _lowered_lobes(subject, sites, moves)
    elif values["fit"] == "iterated":
        _stationary(subject, 1 / (2 * base), lambda at: 1 / at**2, [0, 1 / (2 * base)])
    else:
        _perturbation_integral(subject, base, sites, moves)
    outward = (move * subject.ctx.sign(site) for move, site in zip(moves, sites, strict=True))
    subject.compare("shifts", zip(subject.design.shifts, outward, strict=True), size=1)
    check_smallest_gap(subject)
    return 0


def _perturbation_integral(
    subject: Subject, base: Fraction, sites: list[Big], moves: list[Big]
) -> None:
    ctx, count, source = subject.ctx, len(sites), _source_pattern(subject, 1 / (2 * base))

    @cache
    def excess(psi: Big) -> Big:
        uniform = ctx.sin(count * psi / 2) / (count * ctx.sin(psi / 2))
        return (uniform - source(psi / (2 * ctx.pi * base)).real / source(0).real) / psi

    def shift(site: Big) -> Big:
        integral = _integral(
            subject, lambda psi: excess(psi) * ctx.sin(site * psi), [0, ctx.pi], count / 2
        )
        return count * integral / ctx.pi

    pairs = tracked(some_of(list(zip(moves, sites, strict=True))), "integrating the shifts")
    subject.compare("shifts by quadrature", [(move, shift(site)) for move, site in pairs], size=1)


def _lowered_lobes(subject: Subject, sites: list[Big], moves: list[Big]) -> None:
    ctx, count, values = subject.ctx, len(sites), subject.values
    ratio = subject.asked_ratio()
    is_linear = values["fit"] == "linear"
    places = sites if is_linear else [site + move for site, move in zip(sites, moves, strict=True)]

    def slope(psi: Big) -> Big:
        return ctx.fsum(place * ctx.sin(place * psi) for place in places)

    def peaks() -> Iterator[Big]:
        """Those that reach past 0, in order, which leaves out any ripple on a slope."""
        step, index, sign = ctx.pi / (8 * count), 1, -1
        while index < 16 * count:
            low, high = index * step, (index + 1) * step
            if sign * slope(low) < 0 <= sign * slope(high):
                peak = ctx.findroot(slope, (low, high), solver="anderson", verify=False)
                if sign * ctx.fsum(ctx.cos(place * peak) for place in places) > 0:
                    yield peak
                    sign = -sign
            index += 1

    def height(psi: Big) -> Big:
        turned = psi * ctx.fdot(moves, (ctx.sin(site * psi) for site in sites)) if is_linear else 0
        return abs(ctx.fsum(ctx.cos(place * psi) for place in places) - turned) / count

    found = dict(zip(range(1, values["lobes"][-1] + 1), peaks(), strict=False))
    heights = (height(found[lobe]) if lobe in found else None for lobe in values["lobes"])
    name = f"the chosen lobes are at the level{', to first order' * is_linear}"
    subject.compare(name, ((level, 1 / ratio) for level in heights))


def check_unz(subject: Subject) -> None:
    _matches(subject)
    check_smallest_gap(subject)


def _matches(subject: Subject) -> None:
    ctx, values, count = subject.ctx, subject.values, len(subject.weights)
    edges: list[Big] = [-ctx.pi / 2, ctx.pi / 2]
    if "pattern" in values:
        wanted = _typed(ctx, "pattern", values["pattern"])
        edges = [edge * ctx.pi / 2 for edge in survey(pattern_form(values["pattern"])).edges(ctx)]
    else:
        source = _source_pattern(subject, 1)
        wanted = cache(lambda angle: source(ctx.sin(angle)))
    tests: list[Any]
    if values["fit"] == "least-squares":
        name = "the error is orthogonal to each element's wave, by quadrature"
        tests = [
            lambda angle, x=x: ctx.expjpi(-2 * x * ctx.sin(angle)) * ctx.cos(angle)
            for x in some_of(subject.positions)
        ]
    else:
        name = "Fourier coefficients of the two patterns, by quadrature"
        orders = some_of(range(count if "positions" in values else 2 * count))
        tests = [lambda angle, m=m: (ctx.sin if m % 2 else ctx.cos)(m * angle) for m in orders]
    turns = count + 4 * max(map(abs, subject.positions)) + subject.parameter("aperture")
    found = cache(lambda angle: subject.pattern(ctx.sin(angle)))

    def project(pattern: Function, test: Function) -> Big:
        return _integral(subject, lambda angle: pattern(angle) * test(angle), edges, turns / 2)

    pairs = [(project(found, f), project(wanted, f)) for f in tracked(tests, "integrating")]
    ours, theirs = max(pairs, key=lambda pair: abs(pair[1]))
    subject.compare(name, ((a * theirs / ours, b) for a, b in pairs), size=abs(theirs))
