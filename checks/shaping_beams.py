"""Independent checks of the shaped beams, against a target that is worked out afresh."""

from bisect import bisect
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ..core.aliases import Big
from ..core.catalogue import METHODS
from ..core.catalogue.shapes import Samples
from ..core.precision import NeedsPrecision
from ..core.progress import tracked
from ..derivations.formula import Formula
from ..derivations.shaping.targets import target_form
from ..derivations.symbols import theta
from ..numeric.arithmetic.lambdified import evaluate
from ..numeric.arithmetic.roots import bracketed_root
from ..numeric.designs import build
from ..numeric.shaping.targets import angular_breaks
from .shaping import decibels, listed_levels, lobes_round, measured, own_zeros, peak_sidelobe
from .subject import Subject, some_of

_POINTS_PER_LOBE = 24


class _Wanted:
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
            corners = angular_breaks(form, self._ctx)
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


def _integral(subject: Subject, wanted: _Wanted, function: Callable[[Big], Big], reach: Big) -> Big:
    """Over sin(theta) in the sector, for a function of the angle with waves up to this position."""
    ctx, coarse = subject.ctx, type(subject.ctx)()
    coarse.dps = subject.digits + 12

    def integrand(angle: Big) -> Big:
        return coarse.convert(function(ctx.convert(angle)) * ctx.cos(angle))

    spans = (ctx.linspace(a, b, 2 + int(reach * (b - a) / 2)) for a, b in pairwise(wanted.edges))
    return ctx.convert(coarse.fsum(coarse.quad(integrand, span) for span in spans))


def _coefficient(subject: Subject, wanted: _Wanted, position: Big) -> Big:
    ctx = subject.ctx

    def wave(angle: Big) -> Big:
        return wanted(angle) * ctx.expjpi(-2 * position * (ctx.sin(angle) - subject.sine))

    return subject.parameter("spacing") * _integral(subject, wanted, wave, abs(position))


def _mean_square_error(subject: Subject, wanted: _Wanted, scale: Big) -> None:
    """In the sector by quadrature. Outside it is what the whole period holds beyond that."""
    ctx, reach = subject.ctx, subject.positions[-1]

    def overlap(angle: Big) -> Big:
        return wanted(angle) * subject.pattern(ctx.sin(angle) - subject.sine).real

    power = _integral(subject, wanted, lambda angle: wanted(angle) ** 2, reach)
    own = ctx.fsum(subject.weights, absolute=True, squared=True) / subject.parameter("spacing")
    error = 1 + scale * (scale * own - 2 * _integral(subject, wanted, overlap, reach)) / power
    pairs = [(subject.quantity("mean_square_error"), error)]
    subject.compare("mean square error by quadrature", pairs, size=1)


def _turning_errors(subject: Subject, wanted: _Wanted, low: Big, high: Big) -> list[Big] | None:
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


def _sector(subject: Subject, wanted: _Wanted) -> None:
    errors = _turning_errors(subject, wanted, wanted.low, wanted.high)
    pairs = [(subject.quantity("sector_ripple_db"), errors and (max(errors) - min(errors)) / 2)]
    subject.compare("ripple in the sector, measured from the weights", pairs, size=1)


def _linear(subject: Subject, wanted: _Wanted, scale: Big) -> None:
    _mean_square_error(subject, wanted, scale)
    _sector(subject, wanted)
    span = wanted.low - subject.sine, wanted.high - subject.sine
    if sum(map(bool, subject.weights)) > 1:
        peak_sidelobe(subject, measured(subject)[0], *span)


def check_fourier(subject: Subject) -> None:
    wanted, pairs = _Wanted(subject), list(zip(subject.positions, subject.weights, strict=True))
    scale = abs(_coefficient(subject, wanted, max(pairs, key=lambda pair: abs(pair[1]))[0]))
    found = (
        (w, _coefficient(subject, wanted, x) / scale)
        for x, w in tracked(some_of(pairs), "integrating")
    )
    subject.compare("weights by quadrature of the target", found, size=1)
    _linear(subject, wanted, scale)


def check_woodward(subject: Subject) -> None:
    ctx, wanted, count = subject.ctx, _Wanted(subject), len(subject.weights)
    step, slack = 1 / (count * subject.parameter("spacing")), ctx.eps**0.6
    origin = subject.sine + subject.parameter("sample_offset") * step
    first = ctx.ceil((wanted.low - origin) / step - slack)
    sines = [origin + (first + index) * step for index in range(count)]
    inside = [sine for sine in sines if sine < wanted.high + slack]
    levels = [*map(wanted.at_sine, inside), *[0] * (count - len(inside))]
    fields = [subject.pattern(sine - subject.sine) for sine in tracked(sines, "summing")]
    size = max(map(abs, levels))
    scale = size / max(map(abs, fields))
    pairs = zip((field * scale for field in fields), levels, strict=True)
    subject.compare("the pattern meets the target at all N samples", pairs, size=size)
    listed = (ctx.sin(ctx.radians(ctx.convert(angle))) for angle in subject.design.samples_deg)
    pairs = zip([*listed, *subject.design.sample_levels], [*inside, *levels], strict=False)
    subject.compare("the samples listed", pairs, size=max(size, 1))
    _linear(subject, wanted, scale)


def check_orchard(subject: Subject) -> None:
    ctx, wanted = subject.ctx, _Wanted(subject)
    shape, period = measured(subject)
    minima, peaks = lobes_round(shape, wanted.high - subject.sine, period)
    # A zero of rounded weights is only nearly a null; a filled one is within the shape's range.
    floor = max(peak.level for peak in peaks) * ctx.mpf(10) ** -15
    nulls = [index for index, point in enumerate(minima) if point.level < floor]
    lobes, top = peaks[nulls[0] : nulls[-1]], max(peak.level for peak in peaks)
    asked = listed_levels(subject, [-subject.parameter("sidelobe_db")] * len(lobes))
    filled = subject.design.zeros_off_circle
    levels = (decibels(subject, lobe.level / top) for lobe in lobes)
    subject.compare(
        "height of each sidelobe, measured from the weights",
        [*zip(levels, asked, strict=False), (len(nulls) + filled, len(subject.weights) - 1)],
    )
    _equal_ripple(subject, wanted)
    _sector(subject, wanted)
    ripple, allowed = subject.quantity("sector_ripple_db"), subject.parameter("ripple_db")
    subject.compare("that ripple is within what was asked", [(max(ripple, allowed), allowed)])
    peak_sidelobe(subject, shape, minima[nulls[-1]].u - period, minima[nulls[0]].u)
    own_zeros(subject)
    _feeding(subject, wanted)
    if filled > 1:
        _another_choice(subject)


def _equal_ripple(subject: Subject, wanted: _Wanted) -> None:
    """Turning points in the sector, and an edge that is held at its end, lie on two levels."""
    errors = _turning_errors(subject, wanted, wanted.low, wanted.high) or []
    turns, ripple = errors[1:-1], subject.quantity("covered_ripple_db")
    if len(turns) > 1:
        swings = ((abs(a - b), 2 * ripple) for a, b in pairwise(turns))
        subject.compare("the ripples are equal", swings)
    low, high = (subject.quantity(f"covered_{end}_deg") for end in ("from", "to"))
    start, stop = subject.parameter("from_deg"), subject.parameter("to_deg")
    pairs = [(max(low, start), start), (min(high, stop), stop)]
    subject.compare("what is covered holds the sector", pairs, size=1)


def _feeding(subject: Subject, wanted: _Wanted) -> None:
    ctx, middle = subject.ctx, (wanted.low + wanted.high) / 2 - subject.sine
    pairs = zip(subject.positions, subject.weights, strict=True)
    aimed = [w * ctx.expjpi(2 * x * middle) for x, w in pairs if w]
    # Start the arc at each weight in turn, and take the shortest.
    phases = [ctx.degrees(ctx.arg(weight)) for weight in aimed]
    spread = min(max((other - own + ctx.eps**0.5) % 360 for other in phases) for own in phases)
    least = min(map(abs, subject.weights))
    expected = {
        "phase_spread_deg": spread,
        "dynamic_range_db": decibels(subject, 1 / least) if least else None,
    }
    pairs_ = ((subject.quantity(name), value) for name, value in expected.items())
    subject.compare("dynamic range and phase spread", pairs_, size=1)


def _another_choice(subject: Subject) -> None:
    """Equal autocorrelations mean equal power patterns."""
    ctx, values = subject.ctx, {**subject.values, "choice": 1 + (subject.values["choice"] == 1)}
    other = build(METHODS["orchard"], values, "peak", subject.digits + 10, False).weights

    def correlation(weights: list[Big]) -> list[Big]:
        lags = [ctx.fdot(weights[lag:], weights, conjugate=True) for lag in range(len(weights))]
        return [lag / lags[0] for lag in lags]

    pairs = zip(
        correlation(subject.weights), correlation(list(map(ctx.convert, other))), strict=True
    )
    subject.compare("another choice of zeros has the same power pattern", pairs, size=1)
