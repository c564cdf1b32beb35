"""An independent check that Unz's array has the coefficients asked for."""

from functools import cache

from ...core.aliases import Big
from ...core.progress import tracked
from ...numeric.unequal.bessel_coefficients import pattern_form
from ..reference.sources import survey
from ..subject import Subject, some_of
from .source import Function, check_smallest_gap, integrate, source_pattern, typed_function


def check_unz(subject: Subject) -> None:
    _matches(subject)
    check_smallest_gap(subject)


def _matches(subject: Subject) -> None:
    ctx, values, count = subject.ctx, subject.values, len(subject.weights)
    edges: list[Big] = [-ctx.pi / 2, ctx.pi / 2]
    if "pattern" in values:
        wanted = typed_function(ctx, "pattern", values["pattern"])
        edges = [edge * ctx.pi / 2 for edge in survey(pattern_form(values["pattern"])).edges(ctx)]
    else:
        source = source_pattern(subject, 1)
        wanted = cache(lambda angle: source(ctx.sin(angle)))
    tests: list[Big]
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
        return integrate(subject, lambda angle: pattern(angle) * test(angle), edges, turns / 2)

    pairs = [(project(found, f), project(wanted, f)) for f in tracked(tests, "integrating")]
    ours, theirs = max(pairs, key=lambda pair: abs(pair[1]))
    subject.compare(name, ((a * theirs / ours, b) for a, b in pairs), size=abs(theirs))
