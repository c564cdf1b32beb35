"""A source's cumulative distribution and pattern, worked out afresh in mpmath.

The pattern comes from the source's moments, and every integral from the reference's rules.
"""

import math
from bisect import bisect
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise
from typing import TypeAlias

from ...core.aliases import Big, Expr
from ...core.errors import UndecidedError
from ...core.precision import working
from ...derivations.sources.forms import source_form
from ..reference.density import density_of
from ..reference.lobes import Pattern
from ..reference.sources import as_array, impulses_of
from ..subject import Subject

_MOST_SERIES_LOBES = 120
Function: TypeAlias = Callable[[Big], Big]
Integral: TypeAlias = Callable[[Function], Big]
GUARD_DIGITS = 12


def partial_moments(subject: Subject) -> Callable[[Big], tuple[Big, Big]]:
    """The integrals of g and of t g from -1 to a place, without the impulses."""
    ctx, density = subject.ctx, density_of(source_form(subject.values).density)
    walls = density.walls(ctx) or [-ctx.one]

    def between(low: Big, high: Big) -> tuple[Big, Big]:
        places, masses = density.as_array(ctx, subject.digits + GUARD_DIGITS, 1, (low, high))
        return ctx.fsum(masses), ctx.fdot(places, masses)

    pieces = [between(*span) for span in pairwise(walls)]
    areas, moments = (list(accumulate((p[i] for p in pieces), initial=0)) for i in (0, 1))

    def up_to(place: Big) -> tuple[Big, Big]:
        index = max(bisect(walls, place) - 1, 0)
        area, moment = between(walls[index], place)
        return areas[index] + area, moments[index] + moment

    return up_to


def cumulative_of(subject: Subject) -> Callable[[Big], tuple[Big, Big]]:
    """Just left and just right of a place."""
    up_to, impulses = (
        partial_moments(subject),
        impulses_of(source_form(subject.values), subject.ctx),
    )
    near = subject.ctx.mpf(10) ** -(subject.digits + 10)
    total = up_to(subject.ctx.one)[0] + sum(size for _, size in impulses)

    def both(place: Big) -> tuple[Big, Big]:
        smooth = up_to(place)[0]
        left, right = (
            (smooth + sum(size for at, size in impulses if place - at > side * near)) / total
            for side in (1, -1)
        )
        return left, right

    return both


def at_levels(subject: Subject, levels: list[Fraction]) -> None:
    cumulative, residuals = cumulative_of(subject), []
    pairs = list(zip(subject.positions, levels, strict=True))
    for position, level in subject.sample(pairs, "positions"):
        left, right = cumulative(2 * position / subject.parameter("aperture"))
        residuals.append((max(0, left - level, -(right - level)), 0))
    name = "the source's area up to each element, by quadrature"
    subject.compare(name, residuals, covers=["positions"])


def equal_weights(subject: Subject, ends: Fraction = Fraction(1)) -> Big:
    last = subject.values["elements"] - 1
    expected = [ends if index in (0, last) and last > 1 else 1 for index in range(last + 1)]
    subject.confirm("weights", weights=expected)
    return 0


def largest_miss(subject: Subject, positions: list[Big], weights: list[Big], reach: Big) -> Big:
    """The peak up to |u| = `reach` of an array that is one pattern less another."""
    ctx, digits = subject.ctx, miss_digits(subject)
    pattern = Pattern(ctx, positions, weights, digits)
    if subject.result("pattern_error"):
        return pattern.peak(-reach, reach)
    # It should be nothing but rounding, which has no lobes to find.
    count = 9 + int(8 * reach * (max(positions) - min(positions)))
    return max(map(pattern.level, ctx.linspace(-reach, reach, count)))


def miss_digits(subject: Subject) -> int:
    """Those that a source needs if the design's `pattern_error` is to show."""
    depth = -subject.ctx.log10(subject.quantity("pattern_error") or 1)
    return min(subject.held, subject.digits + 2 * GUARD_DIGITS + max(0, int(depth)))


def check_pattern_error(subject: Subject) -> None:
    """Against the source, with both patterns 1 at u = 0."""
    ctx, half = subject.ctx, subject.parameter("aperture") / 2
    with subject.attempt("pattern_error"):
        form = source_form(subject.values)
        places, masses = as_array(form, ctx, miss_digits(subject), 2 * ctx.pi * half)
        area, total = ctx.fsum(masses), ctx.fsum(subject.weights)
        weights = [*(m / area for m in masses), *(-w / total for w in subject.weights)]
        miss = largest_miss(subject, [*(t * half for t in places), *subject.positions], weights, 1)
        size = subject.quantity("pattern_error") or 1
        subject.confirm("the largest miss of the source's pattern", pattern_error=miss, size=size)


def source_pattern(subject: Subject, reach: Big) -> Function:
    """Against u, by the series of the exponential, with digits to spare for its cancellation."""
    length = subject.values["aperture"]
    if length * reach > _MOST_SERIES_LOBES:
        raise UndecidedError(
            "cannot check the defining integrals: aperture times the largest u is "
            f"{float(length * reach):g}, and the check reaches {_MOST_SERIES_LOBES}"
        )
    phase = math.pi * float(length * reach)
    digits = subject.digits + 2 * GUARD_DIGITS + int(phase / 2.3)
    count = 4
    while math.lgamma(count) - count * math.log(phase + 1) < 2.31 * digits:
        count += 4
    with working(digits) as ctx:
        form, step = source_form(subject.values), 1j * ctx.pi * ctx.convert(length)
        (places, masses), terms = as_array(form, ctx, subject.digits + GUARD_DIGITS, phase), []
        for k in range(count):
            terms.append(ctx.fsum(masses) * step**k / ctx.factorial(k))
            masses = [mass * place for mass, place in zip(masses, places, strict=True)]
    return cache(lambda at: subject.ctx.convert(ctx.polyval(terms[::-1], ctx.convert(at))))


def rule_for(subject: Subject, density: Expr, low: Big, high: Big, rate: Big) -> Integral:
    """From `low` to `high`, against a density in t, which runs from -1 to 1 there.

    What is integrated is to have no singularity, and to grow no faster than exp(rate |x|).
    """
    ctx, middle, half = subject.ctx, (high + low) / 2, (high - low) / 2
    digits = subject.digits + GUARD_DIGITS
    places, masses = density_of(density).as_array(ctx, digits, rate * half)
    places = [middle + half * place for place in places]
    return lambda function: half * ctx.fdot(masses, map(function, places))
