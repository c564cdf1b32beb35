"""A model is one array at one working precision. Each method of the catalogue subclasses it."""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..core.aliases import Big, Context
from ..core.catalogue.parameters import Values
from ..core.errors import InputError
from ..core.rationals import digits_in
from ..derivations.elementary import formulas
from .arithmetic.bulk import from_gmpy, to_gmpy
from .arithmetic.lambdified import evaluate, for_numpy
from .pattern.lobes import Lobes
from .pattern.measured import MeasuredShape
from .pattern.power import Powers, fast_powers, fed_power, radiated_power
from .pattern.shape import Shape
from .pattern.sums import ElementSums
from .pattern.transforms import Floats

if TYPE_CHECKING:
    from .numerical import Numerical


LONGEST_MEASURED_APERTURE = 50_000


class Obstacle(NamedTuple):
    """Why there is no design, the evidence, and the method and parameters of each alternative."""

    reason: str
    facts: dict[str, Any]
    alternatives: dict[str, tuple[str, Values]]


def lattice(count: int, spacing: Fraction) -> list[Fraction]:
    first = for_numpy(formulas.POSITION)(0, count, 1)  # A half-integer, so exact.
    return [(Fraction(first) + index) * spacing for index in range(count)]


def common_gap(positions: list[Fraction]) -> Fraction | None:
    gaps = {right - left for left, right in pairwise(positions)}
    return gaps.pop() if len(gaps) == 1 else None


class Computed:
    """Anything that `Numerical` settles: an array, or a continuous source."""

    counts: tuple[str, ...] = ()
    """The own quantities that are whole numbers."""

    def __init__(self, values: Values, ctx: Context) -> None:
        self.values, self.ctx = values, ctx

    @classmethod
    def require_valid(cls, values: Values) -> None:
        """Refuse what the catalogue cannot judge without mathematics."""

    @classmethod
    def searched(cls, values: Values) -> Values:
        """The values that the models get: these, and what a search finds once for them all."""
        return values

    @classmethod
    def obstacle(cls, values: Values, numerical: "Numerical") -> Obstacle | None:
        return None

    @classmethod
    def remarks(cls, values: Values, numerical: "Numerical") -> list[str]:
        """Sentences printed under the design: what its numbers rest on."""
        return []

    @classmethod
    def cautions(cls, values: Values, numerical: "Numerical") -> list[str]:
        """Warnings that the design is what was asked for, but will not do its job."""
        return []

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        """Extra working digits. Long inputs can sit that close to a special case."""
        return 2 * max(digits_in(v) for v in values.values() if type(v) in (int, Fraction))

    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        """About how many digits are lost in a sum over the weights."""
        return 0


class Model(Computed, ABC):
    """Give `positions`, `weights` and `residual`, and an attribute for each own quantity.

    Everything else has a default that works from those, and may be overridden with a faster way.
    """

    spacing: Fraction | None = None
    """The distance between neighbours, if they are equally spaced."""
    solves_positions = False
    """Whether `residual` tests the positions too."""
    weights_may_vanish = False
    """Whether a weight, or its real or imaginary part, can be exactly 0."""
    is_planar = False

    def __init__(self, values: Values, ctx: Context) -> None:
        super().__init__(values, ctx)
        self.count: int = values["elements"]

    @cached_property
    @abstractmethod
    def positions(self) -> list[Big]:
        """In increasing order."""

    @cached_property
    @abstractmethod
    def weights(self) -> list[Big]:
        """At any scale."""

    @abstractmethod
    def residual(self) -> Big:
        """How far the weights are from meeting the equations that define them, relatively."""

    @cached_property
    def middle(self) -> int:
        """The index of the central element; of two, the first."""
        return (self.count - 1) // 2

    def fast_positions(self) -> Floats | None:
        return None

    def fast_weights(self) -> Floats | None:
        """Weights that add up at u = 0, each good to its last digit or two, if there is a way."""
        return None

    def fast_powers(self) -> Powers | None:
        """Good to 13 digits, if there is a way in float64."""
        weights = self.fast_weights()
        if weights is None or self.spacing is None:
            return None
        return fast_powers(weights, self.spacing, self.sine)

    @cached_property
    def beam(self) -> Big | None:
        """The u of the beam, or None to search for it."""
        return 0 if self.has_real_weights and min(self.weights) >= 0 else None

    @cached_property
    def has_real_weights(self) -> bool:
        return not any(weight.imag for weight in self.weights)

    @cached_property
    def ratio(self) -> Big | None:
        """The beam over the finest detail that the design must hold, as a gmpy2 number."""
        return None

    @cached_property
    def shape(self) -> Shape | None:
        """None for one lone element, whose pattern is flat."""
        if len({x for x, w in zip(self.positions, self.weights, strict=True) if w}) < 2:
            return None
        aperture = self.positions[-1] - self.positions[0]
        if aperture > LONGEST_MEASURED_APERTURE:
            cause = f"span {float(aperture):g} wavelengths, too many lobes to measure"
            raise InputError("positions", f"{cause}; allowed: {LONGEST_MEASURED_APERTURE}")
        return MeasuredShape(self.ctx, self.positions, self.weights, self.spacing, -2, 2)

    def radians(self, name: str) -> Big:
        return self.ctx.radians(self.ctx.convert(self.values.get(name, 0)))

    @cached_property
    def sine(self) -> Big:
        """Of the scan angle."""
        return self.ctx.sinpi(self.ctx.convert(Fraction(self.values.get("scan_deg", 0), 180)))

    @cached_property
    def sums(self) -> ElementSums:
        return ElementSums(self.positions, self.weights, self.spacing)

    @cached_property
    def lobes(self) -> Lobes | None:
        if self.shape is None:
            return None
        return Lobes(self.ctx, self.shape, self.sine, self.beam, self.has_real_weights, self.is_odd)

    @cached_property
    def is_odd(self) -> bool:
        """Whether the weights change sign about the middle, as for a difference pattern."""
        if self.beam == 0 or not self.has_real_weights:
            return False
        places, ends = self.positions, self.positions[0] + self.positions[-1]
        pairs = zip(places, places[::-1], self.weights, self.weights[::-1], strict=True)
        return all(x + y == ends and v == -w for x, y, v, w in pairs)

    @cached_property
    def beam_level(self) -> Big:
        """At the scale of `weights`."""
        beam = self.lobes.beam.u if self.beam is None and self.lobes else self.beam or 0
        return from_gmpy(self.ctx, abs(self.sums.value(to_gmpy(beam))))

    @cached_property
    def aimed_level(self) -> Big:
        """In the direction that directivity and efficiency refer to."""
        return self.beam_level

    @cached_property
    def powers(self) -> Powers:
        fed, radiated = fed_power(self.sums), radiated_power(self.sums, self.sine, self.spacing)
        return Powers(self.aimed_level**2, from_gmpy(self.ctx, fed), from_gmpy(self.ctx, radiated))

    def steering_deg(self, position: Big) -> Big:
        if not position or not self.sine:
            return 0
        phase = evaluate(formulas.STEERING_PHASE, self.ctx, position, self.radians("scan_deg"))
        return self.ctx.degrees(phase)


class EquallySpaced(Model):
    """Elements `spacing` apart, centred on 0."""

    spacing: Fraction

    def __init__(self, values: Values, ctx: Context) -> None:
        super().__init__(values, ctx)
        self.spacing = values["spacing"]

    @cached_property
    def positions(self) -> list[Big]:
        return lattice(self.count, self.spacing)

    def fast_positions(self) -> Floats | None:
        # With a whole numerator the product is exact, and the division rounds once.
        top, bottom = self.spacing.as_integer_ratio()
        if top * self.count >= 2**52 or bottom >= 2**52:
            return np.array([float(position) for position in self.positions])
        places = for_numpy(formulas.POSITION)(np.arange(float(self.count)), self.count, top)
        return np.asarray(places / bottom)


class ClosedForm(EquallySpaced):
    """A design whose pattern has a formula. `shape` is at `scale` times the weights' scale."""

    has_real_weights = True

    @cached_property
    def beam(self) -> Big:
        return 0

    @cached_property
    def scale(self) -> Big:
        return 1

    def residual(self) -> Big:
        if self.shape is None:
            return 0
        points = (self.ctx.convert(Fraction(share, 200) / self.spacing) for share in (0, 37, 100))
        total = from_gmpy(self.ctx, self.sums.total)
        summed = ((u, from_gmpy(self.ctx, abs(self.sums.value(to_gmpy(u))))) for u in points)
        return max(abs(level - self.shape.level(u) / self.scale) for u, level in summed) / total
