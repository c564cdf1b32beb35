"""A continuous source with nbar - 1 zeros moved: what Taylor's and Bayliss's share."""

from abc import abstractmethod
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.levels import level_db, most_nbar
from ...core.catalogue.parameters import Values
from ..arithmetic.bulk import BigArray, from_gmpy, pack, unpack
from ..numerical import Numerical
from .choosing import SHORTFALL_DB, SourceTrial, Trial, choose, least, shortfall
from .continuous import Aperture
from .peaks import RIVALS, Peaks, all_peaks, refined
from .products import MovedZeros

MOST_SEARCHED_NBAR = 400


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
    def cautions(cls, values: Values, numerical: Numerical) -> list[str]:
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
        return from_gmpy(self.ctx, self.moved.pattern(pack([z]))[0])

    def densities(self, places: BigArray) -> BigArray:
        return self.moved.modes.distribution(places)

    @cached_property
    def power(self) -> Big:
        return from_gmpy(self.ctx, self.moved.modes.power)

    @cached_property
    def sidelobe(self) -> Big:
        heights = self.peaks.heights[1:]
        rivals = 1 + np.flatnonzero(heights >= heights.max() * (1 - RIVALS))
        return max(abs(self.transform(refined(self.moved, self.peaks, i))) for i in rivals.tolist())

    @cached_property
    def moved_zeros(self) -> list[Big]:
        return unpack(self.ctx, self.moved.zeros)

    @cached_property
    def coefficients(self) -> list[Big]:
        return [sample / self.peak for sample in unpack(self.ctx, self.moved.modes.samples)]


@lru_cache(maxsize=256)
def _chosen(kind: type[MovedAperture], items: tuple[tuple[str, Any], ...]) -> int:
    values = dict(items)
    asked = level_db(values) - SHORTFALL_DB * (values.get("zeros") == "fitted")
    return choose(values["nbar"], lambda nbar: kind.trial(values, nbar), asked, kind.limit(values))
