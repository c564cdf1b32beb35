"""An independent check that Unz's array has the coefficients asked for."""

from functools import cache

import sympy as sp

from ...core.aliases import Big
from ...core.progress import tracked
from ...derivations.symbols import t
from ...inputs.expressions.functions import parse
from ..subject import Subject, some_of
from .source import check_pattern_error, rule_for, source_pattern


def check_unz(subject: Subject) -> None:
    _matches(subject)
    if "pattern" not in subject.values:
        check_pattern_error(subject)


def _matches(subject: Subject) -> None:
    ctx, values, count = subject.ctx, subject.values, len(subject.weights)
    length = max(2 * max(map(abs, subject.positions)), subject.parameter("aperture"))
    # Off the real axis sin(theta) grows faster than theta, which the margin pays for.
    span = -ctx.pi / 2, ctx.pi / 2, 20 + 2 * count + 3 * ctx.pi * length
    plain = rule_for(subject, sp.S.One, *span)
    if "pattern" in values:
        names = {"theta": sp.pi * t / 2, "u": sp.sin(sp.pi * t / 2)}
        against = rule_for(subject, parse("pattern", values["pattern"], names), *span)
    else:
        source = source_pattern(subject, 1)

        def against(test: Big) -> Big:
            return plain(lambda angle: source(ctx.sin(angle)) * test(angle))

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
    found = cache(lambda angle: subject.pattern(ctx.sin(angle)))
    pairs = [
        (plain(lambda angle, f=test: found(angle) * f(angle)), against(test))  # type: ignore[misc]
        for test in map(cache, tracked(tests, "integrating"))
    ]
    ours, theirs = max(pairs, key=lambda pair: abs(pair[1]))
    scaled = ((a * theirs / ours, b) for a, b in pairs)
    subject.compare(name, scaled, size=abs(theirs), covers=["positions", "weights"])
