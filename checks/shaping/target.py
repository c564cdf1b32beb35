"""The target of a shaped beam, worked out afresh, and how far a pattern is from it."""

from bisect import bisect
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.shapes import Samples
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ...derivations.formula import Formula
from ...derivations.shaping.target import radians, target_form
from ...derivations.sources.forms import SourceForm
from ...derivations.symbols import t, theta
from ..reference.formulas import evaluate
from ..reference.roots import bracketed_root
from ..reference.sources import survey
from ..subject import Subject
from .elliott import decibels, measured, peak_sidelobe

_POINTS_PER_LOBE = 24


class Wanted:
    """The target against the angle in radians. `edges` are the sector's ends and its corners."""

    def __init__(self, subject: Subject) -> None:
        self._ctx, self._shape = subject.ctx, subject.values["shape"]
        low, high = (self._ctx.radians(subject.parameter(end)) for end in ("from_deg", "to_deg"))
        self._near, corners = min(low, high, key=abs), []
        if isinstance(self._shape, Samples):
            rows = [list(map(self._ctx.convert, row)) for row in self._shape.rows]
            corners = self._angles = [self._ctx.radians(angle) for angle, _ in rows]
            self._levels = [10 ** (v / 20) if self._shape.in_db else v for _, v in rows]
        elif self._shape not in ("flat", "cosecant"):
            form = target_form(subject.values)
            self._typed = Formula(theta, (theta,), form.at_angle(theta))
            across = radians(form.to_deg + form.from_deg) + radians(form.to_deg - form.from_deg) * t
            breaks = survey(SourceForm(form.name, form.at_angle(across / 2))).edges(self._ctx)
            corners = [(high + low + (high - low) * edge) / 2 for edge in breaks[1:-1]]
        self.edges = [low, *(c for c in corners if low < c < high), high]
        self.low, self.high = self._ctx.sin(low), self._ctx.sin(high)

    def __call__(self, angle: Big) -> Big:
        sin = self._ctx.sin
        if isinstance(self._shape, Samples):
            index = min(max(bisect(self._angles, angle), 1), len(self._angles) - 1)
            (a, b), (first, last) = (v[index - 1 : index + 1] for v in (self._angles, self._levels))
            return first + (last - first) * (sin(angle) - sin(a)) / (sin(b) - sin(a))
        if self._shape in ("flat", "cosecant"):
            return 1 if self._shape == "flat" else sin(self._near) / sin(angle)
        # A hair aside, for the 0/0 of a shape such as sin(u)/u.
        return evaluate(self._typed, self._ctx, angle + self._ctx.eps**0.45).real

    def at_sine(self, sine: Big) -> Big:
        return self(self._ctx.asin(min(max(sine, -1), 1)))


def _integral(subject: Subject, wanted: Wanted, function: Callable[[Big], Big], reach: Big) -> Big:
    """Over sin(theta) in the sector, for a function of the angle with waves up to this position."""
    ctx, coarse = subject.ctx, type(subject.ctx)()
    coarse.dps = subject.digits + 12

    def integrand(angle: Big) -> Big:
        return coarse.convert(function(ctx.convert(angle)) * ctx.cos(angle))

    spans = (ctx.linspace(a, b, 2 + int(reach * (b - a) / 2)) for a, b in pairwise(wanted.edges))
    return ctx.convert(coarse.fsum(coarse.quad(integrand, span) for span in spans))


def fourier_coefficient(subject: Subject, wanted: Wanted, position: Big) -> Big:
    ctx = subject.ctx

    def wave(angle: Big) -> Big:
        return wanted(angle) * ctx.expjpi(-2 * position * (ctx.sin(angle) - subject.sine))

    return subject.parameter("spacing") * _integral(subject, wanted, wave, abs(position))


def _mean_square_error(subject: Subject, wanted: Wanted, scale: Big) -> None:
    """In the sector by quadrature. Outside it is what the whole period holds beyond that."""
    ctx, reach = subject.ctx, subject.positions[-1]

    def overlap(angle: Big) -> Big:
        return wanted(angle) * subject.pattern(ctx.sin(angle) - subject.sine).real

    power = _integral(subject, wanted, lambda angle: wanted(angle) ** 2, reach)
    own = ctx.fsum(subject.weights, absolute=True, squared=True) / subject.parameter("spacing")
    error = 1 + scale * (scale * own - 2 * _integral(subject, wanted, overlap, reach)) / power
    pairs = [(subject.quantity("mean_square_error"), error)]
    subject.compare("mean square error by quadrature", pairs, size=1)


def turning_errors(subject: Subject, wanted: Wanted, low: Big, high: Big) -> list[Big] | None:
    """The level over the target in dB, at both ends and wherever it turns between them.

    None if the pattern or the target comes to 0.
    """
    ctx, step, inset = subject.ctx, subject.ctx.eps**0.4, subject.ctx.eps**0.17

    def ratio(sine: Big) -> Big:
        return abs(subject.pattern(sine - subject.sine)) / abs(wanted.at_sine(sine) or ctx.eps)

    def rise(sine: Big) -> Big:
        return ratio(sine + step) - ratio(sine - step)

    lobes = (high - low) * subject.parameter("spacing") * len(subject.weights)
    corners = [sine for sine in map(ctx.sin, wanted.edges[1:-1]) if low < sine < high]
    even = ctx.linspace(low, high, 99 + int(_POINTS_PER_LOBE * lobes))
    grid = sorted([*even, *corners, low + inset, high - inset])
    grid = [grid[0], *(b for a, b in pairwise(grid) if b - a > inset / 2)]
    levels = [wanted.at_sine(sine) for sine in grid]
    if min(levels) * max(levels) <= 0 or min(map(abs, levels)) < inset * max(map(abs, levels)):
        return None
    ratios = [ratio(sine) for sine in tracked(grid, "measuring the ripple")]
    is_even = max(ratios) - min(ratios) < step * max(ratios)
    rising, found = np.diff(ratios) > 0, [ratios[0]]
    for index in [] if is_even else 1 + np.flatnonzero(rising[1:] != rising[:-1]):
        nearby = [ratios[index]]
        for a, b in pairwise(grid[index - 1 : index + 2]):
            with suppress(NeedsPrecision):  # It turns on the other side, or at a corner.
                nearby.append(
                    ratio(bracketed_root(rise, a + 2 * step, b - 2 * step, ctx.prec // 2))
                )
        found.append(max(nearby) if rising[index - 1] else min(nearby))
    found.append(ratios[-1])
    return None if min(found) < inset * max(found) else [decibels(subject, r) for r in found]


def check_sector(subject: Subject, wanted: Wanted) -> None:
    errors = turning_errors(subject, wanted, wanted.low, wanted.high)
    pairs = [(subject.quantity("sector_ripple_db"), errors and (max(errors) - min(errors)) / 2)]
    subject.compare("ripple in the sector, measured from the weights", pairs, size=1)


def check_linear(subject: Subject, wanted: Wanted, scale: Big) -> None:
    _mean_square_error(subject, wanted, scale)
    check_sector(subject, wanted)
    span = wanted.low - subject.sine, wanted.high - subject.sine
    if sum(map(bool, subject.weights)) > 1:
        peak_sidelobe(subject, measured(subject)[0], *span)
