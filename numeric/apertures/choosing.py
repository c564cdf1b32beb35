"""Choose nbar by a rule, and say when it is too small. All of this is in float64."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Protocol

import numpy as np

from ...core.progress import tracked
from ..pattern.transforms import Floats
from .peaks import all_peaks
from .products import MovedZeros

SHORTFALL_DB = 1.0
"""A design whose sidelobes are higher than asked by more than this brings a warning."""
DEEPEST_RESOLVED_DB = 270
_MEETS_DB = 1e-6
_SAMPLES_PER_MODE = 64


class Trial(Protocol):
    @cached_property
    def level_db(self) -> float:
        """The beam over the highest sidelobe."""

    @cached_property
    def efficiency(self) -> float: ...

    @cached_property
    def is_monotonic(self) -> bool: ...


Trials = Callable[[int], Trial]


class SourceTrial:
    def __init__(self, rough: MovedZeros) -> None:
        self._rough = rough

    @cached_property
    def level_db(self) -> float:
        return all_peaks(self._rough).level_db

    @cached_property
    def efficiency(self) -> float:
        return 1 / float(self._rough.modes.power)

    @cached_property
    def is_monotonic(self) -> bool:
        modes = self._rough.modes
        places = np.linspace(0, 1, _SAMPLES_PER_MODE * len(modes.nodes))
        return bool((np.diff(modes.distribution(places)) <= 0).all())


class ArrayTrial:
    def __init__(self, weights: Floats) -> None:
        self._weights = weights

    @cached_property
    def level_db(self) -> float:
        """Over a period, to about 0.02 dB, and no deeper than float64 resolves."""
        size = 1 << max(13, (32 * len(self._weights)).bit_length())
        heights = np.abs(np.fft.rfft(self._weights, size))
        top = int(heights.argmax())
        rising = np.flatnonzero(np.diff(heights[top:]) > 0)
        if not len(rising):
            return math.inf
        return 20 * math.log10(heights[top] / heights[top + rising[0] :].max())

    @cached_property
    def efficiency(self) -> float:
        return float(self._weights.mean() ** 2 / (self._weights**2).mean())

    @cached_property
    def is_monotonic(self) -> bool:
        return bool((np.diff(self._weights[len(self._weights) // 2 :]) <= 0).all())


def least(trials: Trials, level_db: float, most: int) -> int | None:
    """The first nbar that meets the level, by doubling and then halving."""

    def meets(nbar: int) -> bool:
        return trials(nbar).level_db >= level_db - _MEETS_DB

    low, high = 0, 1
    while not meets(high):
        if high == most:
            return None
        low, high = high, min(most, high + 1 + high // 2)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if meets(middle) else (middle, high)
    return high


def choose(rule: int | str, trials: Trials, level_db: float, most: int) -> int:
    """At most `most`, even if that does not meet the level."""
    if isinstance(rule, int):
        return rule
    # The last monotonic nbar of a line source is near 4 A^2, and a disc's is less.
    beyond_monotonic = round(8 * ((level_db + 6) / 27.3) ** 2) + 8
    if rule == "monotonic":
        counts = tracked(range(min(most, beyond_monotonic), 1, -1), "trying nbar")
        return next((nbar for nbar in counts if trials(nbar).is_monotonic), 1)
    best = least(trials, level_db, most)
    if best is None or rule == "least":
        return best or most
    efficiencies = {best: (top := trials(best).efficiency)}
    for nbar in tracked(range(best + 1, most + 1), "trying nbar"):
        efficiencies[nbar] = trials(nbar).efficiency
        if efficiencies[nbar] < top and nbar > beyond_monotonic:
            break
        top = max(top, efficiencies[nbar])
    ranked = sorted(efficiencies, key=efficiencies.__getitem__, reverse=True)
    return next(nbar for nbar in ranked if trials(nbar).level_db >= level_db - _MEETS_DB)


def shortfall(
    reached_db: float, asked_db: float, what: str, remedy: Callable[[], str]
) -> list[str]:
    if reached_db >= asked_db - SHORTFALL_DB:
        return []
    reached = f"its sidelobes at about {-reached_db:.1f} dB, not the {-asked_db:.6g} asked"
    return [f"{what} has {reached}; {remedy()}"]
