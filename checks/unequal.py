"""Independent checks of the arrays placed by area, by rule or by chance."""

import math
import random
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise

from ..core.aliases import Big
from ..core.precision import working
from ..derivations.sources.forms import source_form
from ..numeric.arithmetic.lambdified import evaluate
from ..numeric.sources.measures import Measure
from ..numeric.sources.survey import survey
from .subject import Subject, some_of

_MOST_INTEGRATED_SITES = 500


def _cumulative(subject: Subject) -> Callable[[Big], tuple[Big, Big]]:
    """Just left and just right of a place, by mpmath's quadrature of the density."""
    form = source_form(subject.values)
    looked_at, impulses = survey(form), Measure(form, subject.ctx).impulses
    digits, near = math.ceil((subject.digits + 15) / looked_at.decay), 10 ** -(subject.digits + 10)

    @cache
    def between(low: Big, high: Big) -> Big:
        with working(digits) as ctx:
            span = [ctx.convert(low), ctx.convert(high)]

            def density(t: Big) -> Big:
                return 0 if t in span else evaluate(looked_at.density, ctx, t).real

            return subject.ctx.convert(ctx.quad(density, span, maxdegree=10))

    with working(digits) as ctx:
        edges = looked_at.edges(ctx)

    def mass(end: Big, side: int) -> Big:
        spans = pairwise([*(edge for edge in edges if edge < end), end])
        smooth = sum(between(*span) for span in spans) if form.density != 0 else 0
        return smooth + sum(size for at, size in impulses if end - at > -side * near)

    total = mass(subject.ctx.one, 1)
    return lambda place: (mass(place, -1) / total, mass(place, 1) / total)


def _at_levels(subject: Subject, levels: list[Fraction]) -> None:
    cumulative, misses = _cumulative(subject), []
    for position, level in some_of(list(zip(subject.positions, levels, strict=True))):
        left, right = cumulative(2 * position / subject.parameter("aperture"))
        misses.append((max(0, left - level, -(right - level)), 0))
    subject.compare("the source's area up to each element, by quadrature", misses)


def _weighted(subject: Subject, ends: Fraction = Fraction(1)) -> Big:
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


def check_equal_area(subject: Subject) -> Big:
    parts = 2 * len(subject.weights)
    _at_levels(subject, [Fraction(part, parts) for part in range(1, parts, 2)])
    return _weighted(subject)


def check_maffett(subject: Subject) -> Big:
    parts = len(subject.weights) - 1
    _at_levels(subject, [Fraction(part, parts) for part in range(parts + 1)])
    return _weighted(subject, Fraction(1, 2))


def check_exponential(subject: Subject) -> Big:
    places, count = subject.positions, len(subject.positions)
    gaps = [right - left for left, right in pairwise(places)]
    outward, growth = gaps[(count - 1) // 2 :], subject.quantity("growth")
    pairs = [(outer / inner, growth) for inner, outer in pairwise(outward)]
    pairs += [(-left, right) for left, right in zip(places, reversed(places), strict=True)]
    if gaps:
        pairs.append((places[-1] - places[0], subject.parameter("aperture")))
    if growth:
        pairs.append((max(gaps) / min(gaps), subject.parameter("spread")))
    subject.compare("symmetry, length and the ratios of the gaps", pairs)
    return _weighted(subject)


def _draws(subject: Subject, count: int) -> list[Fraction]:
    generator = random.Random(subject.values["seed"])
    return [Fraction(generator.random()) for _ in range(count)]


def _estimate(subject: Subject, power: Big, reach: Big) -> None:
    """Put back into Lo's distribution, the estimate must have the probability asked for."""
    level = subject.quantity("estimated_sidelobe_db")
    if level:
        samples = max(1, 2 * reach * subject.parameter("aperture"))
        chance = (1 - subject.ctx.exp(-(10 ** (level / 10)) / power)) ** samples
        pairs = [
            (chance, subject.parameter("probability")),
            (10 ** (subject.quantity("mean_sidelobe_db") / 10), power),
        ]
        subject.compare("the probability of the estimate", pairs)


def check_random(subject: Subject) -> Big:
    count = len(subject.weights)
    _at_levels(subject, sorted(_draws(subject, count)))
    _estimate(subject, subject.ctx.one / count, 1 + abs(subject.sine))
    return _weighted(subject)


def check_density_tapered(subject: Subject) -> Big:
    values, count, grid = subject.values, len(subject.weights), subject.parameter("grid")
    sites = values["aperture"] // values["grid"]
    indices = [position / grid + (sites - 1) / 2 for position in subject.positions]
    subject.compare("elements lie on the grid", ((i, subject.ctx.nint(i)) for i in indices))
    if sites > _MOST_INTEGRATED_SITES:
        subject.skipped.append("the draw, from the source's area in each cell")
        return _weighted(subject)
    cumulative = _cumulative(subject)
    walls = ((2 * wall - sites) * grid / subject.parameter("aperture") for wall in range(1, sites))
    levels = [0, *(cumulative(wall)[1] for wall in walls), subject.ctx.one]
    chances = [count * (right - left) for left, right in pairwise(levels)]
    offset, *keys = _draws(subject, 1 + sites)
    order = sorted(range(sites), key=keys.__getitem__)
    passed = [0, *(math.ceil(end - offset) for end in accumulate(chances[i] for i in order))]
    filled = sorted(i for i, (a, b) in zip(order, pairwise(passed), strict=True) if b > a)
    subject.compare(
        "the draw, from the source's area in each cell", zip(indices, filled, strict=True)
    )
    power = sum(chance * (1 - chance) for chance in chances) / count**2
    _estimate(subject, power, min(1 + abs(subject.sine), 1 / (2 * grid)))
    return _weighted(subject)
