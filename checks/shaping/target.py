"""The target of a shaped beam, worked out afresh, and how far a pattern is from it."""

from bisect import bisect
from contextlib import suppress
from functools import cache
from itertools import pairwise

import numpy as np
import sympy as sp

from ...core.aliases import Big
from ...core.catalogue.shapes import Samples
from ...core.progress import tracked
from ...derivations.formula import Formula
from ...derivations.shaping.target import radians, target_form
from ...derivations.symbols import t, theta
from ..reference.density import density_of
from ..reference.errors import Unresolved
from ..reference.formulas import evaluate
from ..reference.roots import bracketed_root
from ..subject import Subject
from ..unequal.source import Function, Integral, rule_for
from .elliott import decibels

_POINTS_PER_LOBE = 24
_POINTS_PER_PIECE = 8


class Wanted:
    """The target against the angle in radians. `edges` are the sector's ends and its corners.

    Between two of the `walls` it has no narrow feature.
    """

    def __init__(self, subject: Subject) -> None:
        self._subject, self._density, walls = subject, None, []
        self._ctx, self._shape = subject.ctx, subject.values["shape"]
        low, high = (self._ctx.radians(subject.parameter(end)) for end in ("from_deg", "to_deg"))
        self._near, corners = min(low, high, key=abs), []
        if isinstance(self._shape, Samples):
            rows = [list(map(self._ctx.convert, row)) for row in self._shape.rows]
            corners = self._angles = [self._ctx.radians(angle) for angle, _ in rows]
            self._levels = [10 ** (v / 20) if self._shape.in_db else v for _, v in rows]
        elif self._shape != "flat":
            form = target_form(subject.values)
            across = radians(form.to_deg + form.from_deg) + radians(form.to_deg - form.from_deg) * t
            if self._shape == "cosecant":
                self._density = sp.sin(radians(min(form.from_deg, form.to_deg, key=abs))) / sp.sin(
                    across / 2
                )
            else:
                self._typed = Formula(theta, (theta,), form.at_angle(theta))
                self._density = form.at_angle(across / 2)
            density = density_of(self._density)
            corners, walls = (
                [(high + low + (high - low) * at) / 2 for at in places(self._ctx) if abs(at) < 1]
                for places in (density.breaks, density.walls)
            )
        self.edges = [low, *(c for c in corners if low < c < high), high]
        self.walls = sorted({*self.edges, *walls})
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

    def integral(self, power: int = 1) -> Integral:
        """Over sin(theta) in the sector, of this power of the target times a function of that."""
        subject, ctx, density = self._subject, self._ctx, self._density
        # Off the real axis sin(theta) grows faster than theta, which the margin pays for.
        rate = 20 + 3 * ctx.pi * subject.positions[-1]
        if density is not None:
            rules = [rule_for(subject, density**power, self.edges[0], self.edges[-1], rate)]
        else:
            rules = [rule_for(subject, sp.S.One, a, b, rate) for a, b in pairwise(self.edges)]

        @cache
        def factors(angle: Big) -> tuple[Big, Big]:
            return ctx.sin(angle), ctx.cos(angle) * (self(angle) ** power if density is None else 1)

        def integrate(function: Function) -> Big:
            def integrand(angle: Big) -> Big:
                sine, factor = factors(angle)
                return factor * function(sine)

            return ctx.fsum(rule(integrand) for rule in rules)

        return integrate


def _mean_square_error(subject: Subject, wanted: Wanted, scale: Big) -> None:
    """In the sector by quadrature. Outside it is what the whole period holds beyond that."""
    overlap = wanted.integral()(lambda sine: subject.pattern(sine - subject.sine).real)
    power = wanted.integral(2)(lambda _: 1)
    fed = subject.ctx.fsum(subject.weights, absolute=True, squared=True)
    error = 1 + scale * (scale * fed / subject.parameter("spacing") - 2 * overlap) / power
    subject.confirm("mean square error by quadrature", mean_square_error=error, size=1)


def turning_errors(subject: Subject, wanted: Wanted, low: Big, high: Big) -> list[Big] | None:
    """The level over the target in dB, at both ends and wherever it turns between them.

    None if the pattern or the target comes to 0.
    """
    ctx, step, inset = subject.ctx, subject.ctx.eps**0.4, subject.ctx.eps**0.17

    def ratio(sine: Big) -> Big:
        return subject.lobes.level(sine - subject.sine) / abs(wanted.at_sine(sine) or ctx.eps)

    def rise(sine: Big) -> Big:
        return ratio(sine + step) - ratio(sine - step)

    lobes = (high - low) * subject.parameter("spacing") * len(subject.weights)
    corners = [sine for sine in map(ctx.sin, wanted.edges[1:-1]) if low < sine < high]
    even = ctx.linspace(low, high, 99 + int(_POINTS_PER_LOBE * lobes))
    pieces = (ctx.linspace(a, b, _POINTS_PER_PIECE) for a, b in pairwise(wanted.walls))
    fine = [sine for piece in pieces for sine in map(ctx.sin, piece) if low < sine < high]
    minima = subject.lobes.minima(low - subject.sine, high - subject.sine)
    if not all(point.level for point in minima):
        return None
    dips = [point.u + subject.sine for point in minima]
    grid = sorted([*even, *corners, *fine, *dips, low + inset, high - inset])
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
            with suppress(Unresolved):  # It turns on the other side, or at a corner.
                nearby.append(
                    ratio(bracketed_root(rise, a + 2 * step, b - 2 * step, ctx.prec // 2))
                )
        found.append(max(nearby) if rising[index - 1] else min(nearby))
    found.append(ratios[-1])
    return None if min(found) < inset * max(found) else [decibels(subject, r) for r in found]


def check_sector(subject: Subject, wanted: Wanted) -> None:
    errors = turning_errors(subject, wanted, wanted.low, wanted.high)
    ripple = errors and (max(errors) - min(errors)) / 2
    name = "ripple in the sector, measured from the weights"
    subject.confirm(name, sector_ripple_db=ripple, size=1)


def check_linear(subject: Subject, wanted: Wanted, scale: Big) -> None:
    with subject.attempt("mean_square_error"):
        _mean_square_error(subject, wanted, scale)
    with subject.attempt("sector_ripple_db"):
        check_sector(subject, wanted)
    subject.main_lobe = wanted.low - subject.sine, wanted.high - subject.sine
