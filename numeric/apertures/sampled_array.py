"""Arrays that take a continuous distribution at their elements."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Self

import numpy as np

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import Numbers, ball, pack, squared
from ...core.arithmetic.floats import Floats
from ...core.assurance import Assurance
from ...core.catalogue.levels import LEVELS, SHORTFALL_DB, level_db
from ...core.errors import UnmeasuredError
from ...derivations.apertures import formulas
from ...derivations.lambdified import evaluate, for_numpy
from ..evaluation import Evaluation
from ..model import LONGEST_MEASURED_APERTURE, EquallySpaced, Model, asked_ratio
from ..pattern.lobes import Lobes
from .aperture import Aperture, digits_of_level
from .nbar import DEEPEST_RESOLVED_DB, ArrayTrial, MovedAperture, SourceTrial, shortfall

_MOST_TRIED_ELEMENTS = 40_000
_FURTHER_NBAR = 12


def of_source(name: str) -> property:
    return property(lambda model: getattr(model.source, name))


def whole(half: Numbers, count: int, *, odd: bool = False) -> Numbers:
    """An array from its elements at and right of the middle."""
    return np.concatenate([(-half if odd else half)[::-1][: count // 2], half])


class Sampled(Model):
    """The weights come from the continuous source `kind`, and so do the own quantities."""

    kind: type[Aperture]

    @classmethod
    def across(cls, values: Values) -> int:
        return int(values["elements"])

    @classmethod
    def source_values(cls, values: Values) -> Values:
        return {**values, "across": cls.across(values)}

    @cached_property
    def source(self) -> Aperture:
        return self.kind(self.source_values(self.values))

    @classmethod
    def require_valid(cls, values: Values) -> None:
        cls.kind.require_valid(cls.source_values(values))

    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return cls.kind.fit_remarks(values)

    @classmethod
    def rests_on(cls, values: Values, name: str) -> Assurance:
        on_the_grid = ("positions", "steering_deg", "grating_lobes_deg")
        return "exact" if name in on_the_grid else cls.kind.rests_on(values, name)

    @cached_property
    def parity(self) -> int:
        return -1 if self.kind.basis.is_difference else 1

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + digits_of_level(values)

    @cached_property
    def ratio(self) -> Big | None:
        has_level = self.values.keys() & LEVELS and self.count > 1
        return asked_ratio(self.values) if has_level else None

    @classmethod
    @abstractmethod
    def reached_db(cls, values: Values, nbar: int | None) -> float:
        """The beam over the sidelobes of the array with this nbar, in float64."""

    @classmethod
    def rough_weights(cls, values: Values) -> Floats:
        def compute(model: Model) -> Floats:
            fast = model.fast_weights()
            return np.array(model.weights, float) if fast is None else fast

        return np.asarray(Evaluation(cls, values, None).roughly(compute))

    @classmethod
    def remedy(cls, values: Values) -> str:
        """What would bring sidelobes that are too high down to the level."""
        return "give more elements"

    @classmethod
    def cautions(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        if not values.keys() & LEVELS:
            return []
        nbar = values.get("nbar")
        taper = f"nbar = {nbar}" if nbar else "this taper"
        elements = "elements across" if cls.is_planar else "elements"
        array = f"{taper} on {cls.across(values)} {elements}"
        reached = cls.reached_db(values, nbar)
        return shortfall(reached, level_db(values), array, lambda: cls.remedy(values))


class WithNbar(Sampled):
    """The source has moved zeros, and the array may need a larger nbar than the source."""

    kind: type[MovedAperture]
    counts: tuple[str, ...] = ("nbar_used",)
    nbar_used, A, sigma = map(of_source, ("nbar_used", "A", "sigma"))
    moved_zeros, coefficients = map(of_source, ("moved_zeros", "coefficients"))

    @classmethod
    def _enough_nbar(cls, values: Values, first: int) -> int | None:
        """The least from `first` on with which the array itself comes near the level."""
        last = min(first + _FURTHER_NBAR, cls.kind.limit(cls.source_values(values)))
        wanted = level_db(values) - SHORTFALL_DB
        tried = range(first, last + 1)
        return next((nbar for nbar in tried if cls.reached_db(values, nbar) >= wanted), None)

    @classmethod
    def searched(cls, values: Values) -> Values:
        nbar = cls.kind.chosen_nbar(cls.source_values(values))
        if values["nbar"] == "least":
            nbar = cls._enough_nbar(values, nbar) or nbar
        return {**values, "nbar": nbar, "nbar_rule": values["nbar"]}

    @classmethod
    def remedy(cls, values: Values) -> str:
        for_the_source = cls.kind.needed_nbar(values)
        if for_the_source is None:
            return cls.kind.beyond_reach()
        if for_the_array := cls._enough_nbar(values, for_the_source):
            return f"nbar = {for_the_array} is needed"
        if for_the_source > values["nbar"]:
            return f"give more elements, and nbar = {for_the_source}"
        return "give more elements"


class SampledLine(Sampled, EquallySpaced):
    has_real_weights = True

    @cached_property
    def weights(self) -> list[Big]:
        count, odd = self.count, self.kind.basis.is_difference
        half = self.source.half(count)
        if odd and count % 2:
            half[0] = ball(0)
        return list(whole(half, count, odd=odd))

    def fast_weights(self) -> Floats | None:
        half = self._fast_half
        return None if half is None else whole(half, self.count)

    @cached_property
    def _fast_half(self) -> Floats | None:
        return self.source.fast_half(self.count)

    @cached_property
    def lobes(self) -> Lobes | None:
        if self.count > 100_000 or (self.count - 1) * self.spacing > LONGEST_MEASURED_APERTURE:
            raise UnmeasuredError(
                f"lobes are measured on up to 100000 elements over {LONGEST_MEASURED_APERTURE} "
                "wavelengths; a table with no size gives those of the continuous source"
            )
        return super().lobes

    @classmethod
    def reached_db(cls, values: Values, nbar: int | None) -> float:
        count, kind = values["elements"], cls.kind
        if not (nbar and issubclass(kind, MovedAperture)):
            if count > _MOST_TRIED_ELEMENTS:
                return math.inf
            reached = ArrayTrial(cls.rough_weights(values)).level_db
            return reached if reached < DEEPEST_RESOLVED_DB else math.inf
        source = kind.trial(values, nbar)
        if not is_tried_as_array(count, nbar) or not isinstance(source, SourceTrial):
            return source.level_db
        places = for_numpy(formulas.CELL_CENTRE)(np.arange(float(count)), count)
        reached = ArrayTrial(source.rough.modes.distribution(places)).level_db
        return reached if reached < DEEPEST_RESOLVED_DB else max(reached, source.level_db)


def is_tried_as_array(count: int, nbar: int) -> bool:
    """With more elements to a mode, the array follows the source closely."""
    return count <= min(_MOST_TRIED_ELEMENTS, 400 * nbar)


def null_slope(model: Model, places: list[Big]) -> Big:
    """`places` are along the axis of the difference."""
    weights, x = pack(model.weights), pack(places)
    sums = (terms.sum() for terms in (weights * x, squared(weights), squared(x)))
    return evaluate(formulas.ARRAY_NULL_SLOPE, *sums)


class DifferenceLine(SampledLine):
    @cached_property
    def slope(self) -> Big:
        return null_slope(self, self.positions)

    @cached_property
    def peak_deg(self) -> Big | None:
        return self.lobes and self.lobes.degrees(self.lobes.beam.u)
