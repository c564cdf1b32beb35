"""A model is one array at one working precision. Each method of the catalogue subclasses it."""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..core.aliases import Big, Context, Values
from ..core.errors import InputError
from ..derivations.chebyshev.formulas import RATIO_FROM_DB
from ..derivations.elementary import formulas
from .arithmetic.bulk import BigArray, from_bulk, to_bulk
from .arithmetic.floats import Floats, Weights
from .arithmetic.lambdified import evaluate, for_numpy
from .evaluation import Computed
from .pattern.lobes import Lobes, Shape, WideLobes
from .pattern.measured_shape import MeasuredShape
from .pattern.power import Powers, fast_powers, fed_power, radiated_power
from .pattern.sums import ElementSums

LONGEST_MEASURED_APERTURE = 50_000


def lattice(count: int, spacing: Fraction) -> list[Fraction]:
    first = for_numpy(formulas.POSITION)(0, count, 1)  # A half-integer, so exact.
    return [(Fraction(first) + index) * spacing for index in range(count)]


def common_gap(positions: list[Fraction]) -> Fraction | None:
    gaps = {right - left for left, right in pairwise(positions)}
    return gaps.pop() if len(gaps) == 1 else None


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
        """The beam over the finest detail that the design must hold, as a bulk number."""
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

    def wide_lobes(self, span: tuple[Big, Big]) -> Lobes:
        """For a main lobe that holds all of this range of u."""
        assert self.shape is not None
        return WideLobes(self.ctx, self.shape, self.sine, self.beam, span)

    @cached_property
    def is_odd(self) -> bool:
        """Whether the weights change sign about the middle, as for a difference pattern."""
        if self.beam == 0 or not self.has_real_weights:
            return False
        places, ends = self.positions, self.positions[0] + self.positions[-1]
        pairs = zip(places, places[::-1], self.weights, self.weights[::-1], strict=True)
        return all(x + y == ends and v == -w for x, y, v, w in pairs)

    @property
    def found_beam(self) -> Big:
        """The u at which the lobes have the beam; 0 for a flat pattern."""
        return self.lobes.beam.u if self.lobes else 0

    @cached_property
    def beam_level(self) -> Big:
        """At the scale of `weights`."""
        beam = self.found_beam if self.beam is None else self.beam
        return from_bulk(self.ctx, abs(self.sums.value(to_bulk(beam))))

    @cached_property
    def aimed_level(self) -> Big:
        """In the direction that directivity and efficiency refer to."""
        return self.beam_level

    @cached_property
    def powers(self) -> Powers:
        fed, radiated = fed_power(self.sums), radiated_power(self.sums, self.sine, self.spacing)
        return Powers(self.aimed_level**2, from_bulk(self.ctx, fed), from_bulk(self.ctx, radiated))

    def system(self) -> BigArray | None:
        """The matrix whose condition `conditioning` reports, for an ill-conditioned method."""
        raise NotImplementedError

    def plain_float64(self) -> tuple[Weights, list[Big]]:
        """For such a method: what a plain NumPy solution gives, and what it should."""
        raise NotImplementedError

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

    def formula_residual(self, scale: Big = 1) -> Big:
        """How far the summed weights are from a formula's `shape`, at `scale` times their size."""
        if self.shape is None:
            return 0
        points = (self.ctx.convert(Fraction(step, 200) / self.spacing) for step in (0, 37, 100))
        total = from_bulk(self.ctx, self.sums.total)
        summed = ((u, from_bulk(self.ctx, abs(self.sums.value(to_bulk(u))))) for u in points)
        return max(abs(level - self.shape.level(u) / scale) for u, level in summed) / total


def asked_ratio(values: Values, ctx: Context) -> Big:
    if "ratio" in values:
        return ctx.convert(values["ratio"])
    return evaluate(RATIO_FROM_DB, ctx, values["sidelobe_db"])
