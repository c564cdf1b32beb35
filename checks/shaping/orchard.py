"""An independent check of Orchard and Elliott's shaped beam."""

from itertools import pairwise

from ...core.aliases import Big
from ...core.catalogue.entries import METHODS
from ...numeric.methods import build
from ..subject import Subject
from .elliott import decibels, listed_levels, lobes_round, measured, peak_sidelobe
from .schelkunoff import own_zeros
from .target import Wanted, check_sector, turning_errors


def check_orchard(subject: Subject) -> None:
    ctx, wanted = subject.ctx, Wanted(subject)
    shape, period = measured(subject)
    minima, peaks = lobes_round(shape, wanted.high - subject.sine, period)
    # A zero of rounded weights is only nearly a null; a filled one is within the shape's range.
    floor = max(peak.level for peak in peaks) * ctx.mpf(10) ** -15
    nulls = [index for index, point in enumerate(minima) if point.level < floor]
    lobes, top = peaks[nulls[0] : nulls[-1]], max(peak.level for peak in peaks)
    asked = listed_levels(subject, [-subject.parameter("sidelobe_db")] * len(lobes))
    filled = subject.result("zeros_off_circle")
    levels = (decibels(subject, lobe.level / top) for lobe in lobes)
    subject.compare(
        "height of each sidelobe, measured from the weights",
        [*zip(levels, asked, strict=False), (len(nulls) + filled, len(subject.weights) - 1)],
    )
    _equal_ripple(subject, wanted)
    check_sector(subject, wanted)
    ripple, allowed = subject.quantity("sector_ripple_db"), subject.parameter("ripple_db")
    subject.compare("that ripple is within what was asked", [(max(ripple, allowed), allowed)])
    peak_sidelobe(subject, shape, minima[nulls[-1]].u - period, minima[nulls[0]].u)
    own_zeros(subject)
    _feeding(subject, wanted)
    if filled > 1:
        _another_choice(subject)


def _equal_ripple(subject: Subject, wanted: Wanted) -> None:
    """Turning points in the sector, and an edge that is held at its end, lie on two levels."""
    errors = turning_errors(subject, wanted, wanted.low, wanted.high) or []
    turns, ripple = errors[1:-1], subject.quantity("covered_ripple_db")
    if len(turns) > 1:
        swings = ((abs(a - b), 2 * ripple) for a, b in pairwise(turns))
        subject.compare("the ripples are equal", swings)
    low, high = (subject.quantity(f"covered_{end}_deg") for end in ("from", "to"))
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
