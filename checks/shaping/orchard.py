"""An independent check of Orchard and Elliott's shaped beam."""

from itertools import pairwise

from ...core.aliases import Big
from ...core.catalogue.entries import METHODS
from ...numeric.methods import build
from ..subject import Subject
from .elliott import decibels, listed_levels, lobes_round
from .schelkunoff import own_zeros
from .target import Wanted, check_sector, turning_errors


class _Continued(Wanted):
    """Beyond the sector the target runs on straight in dB."""

    def at_sine(self, sine: Big) -> Big:
        end, step, own = min(max(sine, self.low), self.high), self._ctx.eps**0.33, super().at_sine
        if sine == end:
            return own(sine)
        return own(end) * (own(end + step) / own(end - step)) ** ((sine - end) / (2 * step))


def check_orchard(subject: Subject) -> None:
    wanted = _Continued(subject)
    shape, period = subject.lobes, 1 / subject.parameter("spacing")
    minima, peaks = lobes_round(shape, wanted.high - subject.sine, period)
    nulls = [index for index, point in enumerate(minima) if not point.level]
    lobes, top = (
        peaks[min(nulls, default=0) : max(nulls, default=0)],
        max(peak.level for peak in peaks),
    )
    asked = listed_levels(subject, [-subject.parameter("sidelobe_db")] * len(lobes))
    filled = subject.result("zeros_off_circle")
    levels = (decibels(subject, lobe.level / top) for lobe in lobes)
    subject.compare(
        "height of each sidelobe, measured from the weights",
        [*zip(levels, asked, strict=False), (len(nulls) + filled, len(subject.weights) - 1)],
        covers=["weights", "zeros_off_circle"],
    )
    _equal_ripple(subject, wanted)
    check_sector(subject, wanted)
    ripple, allowed = subject.quantity("sector_ripple_db"), subject.parameter("ripple_db")
    subject.compare("that ripple is within what was asked", [(max(ripple, allowed), allowed)])
    own_zeros(subject)
    _feeding(subject, wanted)
    if filled > 1:
        _another_choice(subject)


def _equal_ripple(subject: Subject, wanted: Wanted) -> None:
    """The turning points lie on two levels, and the ends of what is covered on the lower."""
    ctx, ripple = subject.ctx, subject.quantity("covered_ripple_db")
    low, high = (subject.quantity(f"covered_{end}_deg") for end in ("from", "to"))
    sines = ctx.sinpi(low / 180), ctx.sinpi(high / 180)
    subject.main_lobe = sines[0] - subject.sine, sines[1] - subject.sine
    errors = turning_errors(subject, wanted, *sines) or []
    # The horizon may cut the last swing short.
    errors = errors[low == -90 : len(errors) - (high == 90)]
    if len(errors) > 1 or not (low == -90 or high == 90):
        swings = ((abs(a - b), 2 * ripple) for a, b in pairwise(errors))
        covers = ["covered_ripple_db", "covered_from_deg", "covered_to_deg"]
        subject.compare("the ripples are equal, out to the ends", swings, covers=covers)
    start, stop = subject.parameter("from_deg"), subject.parameter("to_deg")
    pairs = [(max(low, start), start), (min(high, stop), stop)]
    subject.compare("what is covered holds the sector", pairs, size=1)


def _feeding(subject: Subject, wanted: Wanted) -> None:
    ctx, middle = subject.ctx, (wanted.low + wanted.high) / 2 - subject.sine
    pairs = zip(subject.positions, subject.weights, strict=True)
    aimed = [w * ctx.expjpi(2 * x * middle) for x, w in pairs if w]
    # Start the arc at each weight in turn, and take the shortest.
    phases = [ctx.degrees(ctx.arg(weight)) for weight in aimed]
    spread = min(max((other - own + ctx.eps**0.5) % 360 for other in phases) for own in phases)
    least = min(map(abs, subject.weights))
    span = decibels(subject, 1 / least) if least else None
    name = "dynamic range and phase spread"
    subject.confirm(name, phase_spread_deg=spread, dynamic_range_db=span, size=1)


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
