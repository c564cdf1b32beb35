"""What Taylor's and Bayliss's sources share: nbar - 1 moved zeros, and the choice of nbar.

The choice is made in float64.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Protocol, Self

import numpy as np

from ...core.aliases import Big, FrozenValues, Values
from ...core.arithmetic.balls import Balls, pack
from ...core.arithmetic.floats import Floats
from ...core.catalogue.levels import SHORTFALL_DB, level_db, most_nbar
from ...core.progress import tracked
from ..evaluation import Evaluation, Shortfall
from .aperture import Aperture
from .moved_zeros import MovedZeros, Peaks, all_peaks, highest_sidelobe

DEEPEST_RESOLVED_DB = 270
_MEETS_DB = 1e-6
_SAMPLES_PER_MODE = 64
MOST_SEARCHED_NBAR = 400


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
        self.rough = rough

    @cached_property
    def level_db(self) -> float:
        return all_peaks(self.rough).level_db

    @cached_property
    def efficiency(self) -> float:
        return 1 / float(self.rough.modes.power)

    @cached_property
    def is_monotonic(self) -> bool:
        modes = self.rough.modes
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
    caution = Shortfall(f"{what} has {reached}; {remedy()}")
    caution.reached_db = reached_db
    return [caution]


class MovedAperture(Aperture):
    """`values` may hold `across`, the size of an array that limits the choice of nbar."""

    most_nbar: int

    @classmethod
    @abstractmethod
    def rough(cls, values: Values, nbar: int) -> MovedZeros:
        """The pattern in float64."""

    @cached_property
    @abstractmethod
    def moved(self) -> MovedZeros:
        """The pattern at the working precision."""

    @classmethod
    def trial(cls, values: Values, nbar: int) -> Trial:
        return SourceTrial(cls.rough(values, nbar))

    @classmethod
    def limit(cls, values: Values) -> int:
        across = values.get("across", 2 * cls.most_nbar)
        return min(cls.most_nbar, most_nbar(across, difference=cls.basis.is_difference))

    @classmethod
    def chosen_nbar(cls, values: Values) -> int:
        deciding = ("nbar", "sidelobe_db", "ratio", "zeros", "across")
        return _chosen(cls, tuple((name, values[name]) for name in deciding if name in values))

    @classmethod
    def needed_nbar(cls, values: Values) -> int | None:
        """The least for the continuous source, whatever the array."""
        asked = level_db(values) - SHORTFALL_DB * (values.get("zeros") == "fitted")
        return least(
            lambda nbar: cls.trial(values, nbar), asked, min(cls.most_nbar, MOST_SEARCHED_NBAR)
        )

    @classmethod
    def beyond_reach(cls) -> str:
        return f"no nbar up to {min(cls.most_nbar, MOST_SEARCHED_NBAR)} will do"

    @classmethod
    def cautions(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        def remedy() -> str:
            needed = cls.needed_nbar(values)
            return f"nbar = {needed} is needed" if needed else cls.beyond_reach()

        nbar = cls.chosen_nbar(values)
        reached = cls.trial(values, nbar).level_db
        return shortfall(reached, level_db(values), f"nbar = {nbar}", remedy)

    @cached_property
    def nbar_used(self) -> int:
        return self.chosen_nbar(self.values)

    @cached_property
    def peaks(self) -> Peaks:
        return all_peaks(self.moved.rough())

    def transform(self, z: Big) -> Big:
        return self.moved.pattern(pack([z]))[0]

    def densities(self, places: Balls) -> Balls:
        return self.moved.modes.distribution(places)

    def half(self, count: int) -> Balls:
        return self.moved.modes.at_cells(count)

    @cached_property
    def power(self) -> Big:
        return self.moved.modes.power

    @cached_property
    def sidelobe(self) -> Big:
        return highest_sidelobe(self.moved, self.peaks)

    @cached_property
    def moved_zeros(self) -> list[Big]:
        return list(self.moved.zeros)

    @cached_property
    def coefficients(self) -> list[Big]:
        return list(self.moved.modes.samples / self.peak)


@lru_cache(maxsize=256)
def _chosen(kind: type[MovedAperture], items: FrozenValues) -> int:
    values = dict(items)
    asked = level_db(values) - SHORTFALL_DB * (values.get("zeros") == "fitted")
    return choose(values["nbar"], lambda nbar: kind.trial(values, nbar), asked, kind.limit(values))
