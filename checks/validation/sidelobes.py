"""The peak sidelobe that the weights under test really reach."""

import math
from fractions import Fraction

import numpy as np

from ...core.aliases import Big, Values
from ...core.arithmetic.floats import Weights
from ...core.errors import UndecidedError
from ...numeric.measurement import measure
from ...numeric.pattern.transforms import routes
from .candidates import Numbers
from .references import Expected, with_peak_one

_SAMPLES_PER_LOBE = 64
_FEWEST_SAMPLES = 1 << 13
_MOST_SAMPLES = 1 << 22
_MOST_MEASURED = 32
_TRUSTED = 2000
"""How far above the rounding noise a level must be to be good to 0.005 dB."""
_UNEQUAL_NOISE = 1e-11


def sidelobes(
    found: Numbers, expected: Expected, values: Values
) -> tuple[float | None, float | None] | None:
    def level(weights: list[Big]) -> float | None:
        return reached_db(expected.axes[0], weights, Fraction(values.get("scan_deg", 0)), is_odd)

    right = with_peak_one(expected.values)
    mirrored = zip(right, reversed(right), strict=True)
    is_odd = all(abs(one + other) < 1e-15 for one, other in mirrored)

    try:
        return level(with_peak_one(found.values)), level(right)
    except UndecidedError:
        return None


def reached_db(
    positions: list[Big], weights: list[Big], scan_deg: Fraction, is_difference: bool = False
) -> float | None:
    """None if there is no sidelobe. The largest weight must be of order 1.

    A difference pattern has a main lobe on each side of the scan angle.

    `numeric.measure` encloses every lobe that could be the highest, which takes seconds for a long
    equal-ripple taper. Here the pattern is sampled so finely that no top is missed by 0.005 dB.
    """
    if sum(map(bool, weights)) < 2:
        return None
    try:
        level = _sampled_db(positions, weights, math.sin(math.radians(scan_deg)), is_difference)
    except UndecidedError:
        if len(weights) > _MOST_MEASURED:
            raise
        level = measure(positions, weights, scan_deg=scan_deg).peak_sidelobe_db
    return None if level is None else round(level, 2) + 0.0


def _sampled_db(
    positions: list[Big], weights: list[Big], sine: float, is_difference: bool
) -> float | None:
    places = np.array([float(place) for place in positions])
    wide = np.array([complex(w) for w in weights], np.clongdouble)
    wide += np.array([complex(w - complex(w)) for w in weights])
    gaps = np.diff(places)
    if np.ptp(gaps) < 1e-10 * gaps[0] and gaps[0] > 0.05:
        u, levels = _by_fft(wide, np.ptp(places) / len(gaps), -1 - sine, 1 - sine)
        noise = 4 * np.finfo(np.longdouble).eps * np.sqrt((np.abs(wide) ** 2).sum())
    else:
        u = np.linspace(-1 - sine, 1 - sine, _samples(2 * np.ptp(places)))
        # Not `array_factor`, which would sum a low pattern again in balls.
        fit = [route for route in routes(places, u) if route.error <= _UNEQUAL_NOISE]
        if not fit:
            raise UndecidedError("the array is too long to be sampled in float64")
        levels = np.abs(fit[0].run(wide.astype(complex)))
        noise = _UNEQUAL_NOISE * np.abs(wide).sum()
    left = right = beam = _beam(u, levels)
    if is_difference and u[0] < 0 < u[-1]:
        left, right = _beam(u, levels * (u < 0)), _beam(u, levels * (u > 0))
    outside = np.concatenate(
        [_past_lobe(side, noise) for side in (levels[right:], levels[left::-1])]
    )
    top = outside.max() if len(outside) else levels.min()
    if top < _TRUSTED * noise:
        raise UndecidedError("the sidelobes are too low to be sampled")
    return float(20 * np.log10(top / levels[beam])) if len(outside) else None


def _beam(u: Weights, levels: Weights) -> int:
    peaks = np.flatnonzero(levels >= levels.max() * (1 - 1e-12))
    return int(peaks[np.abs(u[peaks]).argmin()])


def _samples(lobes: float) -> int:
    count = max(_FEWEST_SAMPLES, 1 << math.ceil(math.log2(max(1, _SAMPLES_PER_LOBE * lobes))))
    if count > _MOST_SAMPLES:
        raise UndecidedError("there are too many lobes to sample")
    return count


def _by_fft(weights: Weights, spacing: float, low: float, high: float) -> tuple[Weights, Weights]:
    """In long double where there is one. Beyond a period and a half the pattern only repeats."""
    size = _samples(len(weights) / min(1, 2 * spacing))
    period = np.abs(np.fft.ifft(weights, size, norm="forward"))
    ends = [max(-1.5, min(1.5, end * spacing)) for end in (low, high)]
    steps = np.arange(math.floor(ends[0] * size + 1e-3) + 1, math.ceil(ends[1] * size - 1e-3))
    horizons = [_level_at(weights, end) for end in ends]
    turns = np.concatenate([ends[:1], steps / size, ends[1:]])
    return turns / spacing, np.concatenate([horizons[:1], period[steps % size], horizons[1:]])


def _level_at(weights: Weights, turn: float) -> Big:
    turns = np.arange(len(weights), dtype=np.longdouble) * turn
    return np.abs((weights * np.exp(8j * np.arctan(np.longdouble(1)) * (turns % 1))).sum())


def _past_lobe(levels: Weights, noise: float) -> Weights:
    """What follows the first minimum."""
    rising = np.flatnonzero(levels > np.minimum.accumulate(levels) + 10 * noise)
    return levels[rising[0] :] if len(rising) else levels[:0]
