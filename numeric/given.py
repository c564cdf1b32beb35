"""A user's own positions and weights as a model."""

from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from ..core.aliases import Big, Context
from ..core.catalogue.parameters import SCAN_DEG, Values
from ..core.errors import InputError
from ..core.rationals import digits_in, plain
from ..inputs.arrays import ExactComplex, read_exactly, require_matching
from .model import Model, common_gap

MOST_ELEMENTS = 20_000


def read_array(positions: object, weights: object, scan_deg: object) -> Values:
    count = require_matching(positions, weights)
    if count > MOST_ELEMENTS:
        raise InputError("positions", f"{count} are too many to measure; allowed: {MOST_ELEMENTS}")
    places = [number.real for number in read_exactly("positions", positions)]
    return exact_array(places, read_exactly("weights", weights, complex_allowed=True), scan_deg)


def exact_array(places: list[Fraction], weights: list[ExactComplex], scan_deg: object) -> Values:
    pairs = sorted(zip(places, weights, strict=True))
    for (place, _), (following, _) in pairwise(pairs):
        if place == following:
            raise InputError("positions", f"{plain(place)} occurs twice; allowed: distinct places")
    if not any(any(weight) for _, weight in pairs):
        raise InputError("weights", "are all 0; allowed: at least one that is not")
    return {"elements": len(pairs), "scan_deg": SCAN_DEG.read(scan_deg), "array": pairs}


class Given(Model):
    weights_may_vanish = True

    def __init__(self, values: Values, ctx: Context) -> None:
        super().__init__(values, ctx)
        self.spacing = common_gap(self.positions)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        numbers = (part for place, weight in values["array"] for part in (place, *weight))
        return super().lost_digits(values) + max(map(digits_in, numbers))

    @classmethod
    def remarks(cls, values: Values, numerical: object) -> list[str]:
        """How the array's file was read, if it came from one."""
        return list(values.get("notes", ()))

    @cached_property
    def positions(self) -> list[Fraction]:
        return [place for place, _ in self.values["array"]]

    @cached_property
    def weights(self) -> list[Big]:
        ctx, exact = self.ctx, [weight for _, weight in self.values["array"]]
        if any(weight.imag for weight in exact):
            return [ctx.mpc(*map(ctx.convert, weight)) for weight in exact]
        return [ctx.convert(weight.real) for weight in exact]

    def residual(self) -> Big:
        """Given weights are their own definition."""
        return 0
