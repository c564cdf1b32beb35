"""An independent check of Harrington's shifts."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import sympy as sp

from ...core.aliases import Big
from ...core.progress import tracked
from ..subject import Subject
from .doyle import stationary
from .source import check_pattern_error, equal_weights, rule_for, source_pattern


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
        stationary(subject, 1 / (2 * base), "1/u^2")
    else:
        _perturbation_integral(subject, base, sites, moves)
    outward = [move * subject.ctx.sign(site) for move, site in zip(moves, sites, strict=True)]
    subject.confirm("shifts", shifts=outward, size=1)
    if "source" in values:
        check_pattern_error(subject)
    else:
        subject.confirm("no source, and so no miss", pattern_error=None)
    return equal_weights(subject)


def _perturbation_integral(
    subject: Subject, base: Fraction, sites: list[Big], moves: list[Big]
) -> None:
    ctx, count, source = subject.ctx, len(sites), source_pattern(subject, 1 / (2 * base))

    @cache
    def excess(psi: Big) -> Big:
        uniform = ctx.sin(count * psi / 2) / (count * ctx.sin(psi / 2))
        return (uniform - source(psi / (2 * ctx.pi * base)).real / source(0).real) / psi

    length = max(count, subject.parameter("aperture") / base)
    integral = rule_for(subject, sp.S.One, 0, ctx.pi, length)

    def shift(site: Big) -> Big:
        return count * integral(lambda psi: excess(psi) * ctx.sin(site * psi)) / ctx.pi

    some = subject.sample(list(zip(moves, sites, strict=True)), "positions")
    pairs = [(move, shift(site)) for move, site in tracked(some, "integrating the shifts")]
    subject.compare("shifts by quadrature", pairs, size=1, covers=["positions"])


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
    subject.compare(name, ((level, 1 / ratio) for level in heights), covers=["positions"])
