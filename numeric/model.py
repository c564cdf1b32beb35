"""A model is one array at one working precision. Each method of the catalogue subclasses it."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
from flint import fmpq

from ..core.aliases import Big, Values
from ..core.arithmetic.balls import (
    Balls,
    ball,
    compare,
    fraction,
    is_zero,
    may_be_zero,
    number,
    pack,
    sign,
    smallest,
    squared,
    upper,
)
from ..core.arithmetic.floats import Floats, Weights
from ..core.arithmetic.functions import HalfTurns, decibels, degrees, sinpi
from ..core.catalogue.options import DIPOLES, Rows, limits_of
from ..core.errors import InputError
from ..derivations.chebyshev.formulas import RATIO_FROM_DB
from ..derivations.elementary import formulas
from ..derivations.lambdified import evaluate, for_numpy
from .evaluation import Computed
from .pattern.elements import Cosine, Dipole, Element
from .pattern.envelope import Envelope
from .pattern.exact_sums import Pair, null_order, parity_of
from .pattern.lobes import Lobes, Shape, Span, angle_deg
from .pattern.measured_shape import Facts, MeasuredShape
from .pattern.power import Powers, fast_powers, fed_power, radiated_power
from .pattern.radiation import Margin, Radiation
from .pattern.sums import ElementSums

LONGEST_MEASURED_APERTURE = 50_000
SHALLOW_DIPS = "The main lobe runs over shallow dips. Give main_lobe_deg to state it yourself."


def element_of(values: Values) -> Element | None:
    if "element_q" in values:
        return Cosine(values["element_q"])
    if (name := values.get("element")) is None:
        return None
    if name in DIPOLES:
        return Dipole(name == "short-dipole", "xyz".index(values["element_axis"]))
    from .pattern.own_elements import Tabulated, Typed

    return Tabulated(name) if isinstance(name, Rows) else Typed(name)


def lattice(count: int, spacing: Fraction) -> list[Fraction]:
    first = for_numpy(formulas.POSITION)(0, count, 1)  # A half-integer, so exact.
    return [(Fraction(first) + index) * spacing for index in range(count)]


class Model(Computed, ABC):
    """Give `positions` and `weights`, and an attribute for each own quantity.

    Everything else has a default that works from those, and may be overridden with a faster way.
    """

    spacing: Fraction | None = None
    """The distance between neighbours, if they are equally spaced."""
    is_planar = False
    is_spatial = False
    """Such an array has rows of three coordinates, and `is_planar` too."""
    upper_sidelobe_db: Big = None
    beam_azimuth_deg: Big = None
    elevation_beamwidth_deg: Big = None
    cross_beamwidth_deg: Big = None

    def __init__(self, values: Values) -> None:
        super().__init__(values)
        self.count: int = values["elements"]
        self.notes: dict[str, str] = {}
        """Remarks that came up as a result was worked out, by its name."""

    @classmethod
    def for_values(cls, values: Values) -> "type[Model]":
        """Another kind, if these values put the elements off a line."""
        return cls

    @cached_property
    @abstractmethod
    def positions(self) -> list[Big]:
        """In increasing order."""

    @cached_property
    @abstractmethod
    def weights(self) -> list[Big]:
        """At any scale."""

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
        return 0 if self.has_real_weights and all(w >= 0 for w in self.weights) else None

    @cached_property
    def has_real_weights(self) -> bool:
        return all(weight.imag == 0 for weight in self.weights)

    @cached_property
    def exact_weights(self) -> list[Pair] | None:
        """If they and the positions are rational. Exact arithmetic can then prove a null."""
        if not all(isinstance(place, int | Fraction | fmpq) for place in self.positions):
            return None
        if not all(weight.is_exact() for weight in self.weights):
            return None
        return [(fraction(weight.real), fraction(weight.imag)) for weight in self.weights]

    @cached_property
    def parity(self) -> int:
        """1 or -1 if the mirror image of each element has its conjugate weight times that, else 0.

        The pattern then has one phase. Balls cannot show it, so a method that knows says so.
        """
        places, weights = list(map(number, self.positions)), self.exact_weights
        if weights is None or len({x + y for x, y in zip(places, places[::-1], strict=True)}) > 1:
            return 0
        return parity_of(weights)

    @property
    def facts(self) -> Facts:
        """What the method itself knows of its nulls and equal lobes."""
        return Facts()

    @cached_property
    def ratio(self) -> Big | None:
        """The beam over the finest detail that the design must hold."""
        return None

    @cached_property
    def shape(self) -> Shape | None:
        """None for one lone element, whose pattern is flat."""
        return self.measured_shape

    @cached_property
    def measured_shape(self) -> MeasuredShape | None:
        """Whatever faster shape the method knows."""
        if not self._has_lobes:
            return None
        aperture = float(self.positions[-1]) - float(self.positions[0])
        if aperture > LONGEST_MEASURED_APERTURE:
            cause = f"span {aperture:g} wavelengths, too many lobes to measure"
            raise InputError("positions", f"{cause}; allowed: {LONGEST_MEASURED_APERTURE}")
        order = None
        if exact := self.exact_weights:
            order = cache(
                lambda u: null_order(list(map(fraction, self.positions)), exact, fraction(u))
            )
        reach = max(2, math.ceil(1 + abs(float(self.sine))))
        facts = self.facts._replace(one_phase=bool(self.parity), null_order=order)
        return MeasuredShape(self.positions, self.weights, self.spacing, reach, facts)

    @property
    def _has_lobes(self) -> bool:
        """Whether two elements at different places are fed."""
        pairs = list(zip(self.positions, self.weights, strict=True))
        fed = [place for place, weight in pairs if not may_be_zero(weight)]
        if not (fed and compare(fed[0], fed[-1])):
            scale = max(map(upper, self.weights))
            fed = [place for place, weight in pairs if not is_zero(weight, scale)]
        return bool(fed and compare(fed[0], fed[-1]))

    def angle(self, name: str) -> HalfTurns:
        return HalfTurns.of_degrees(self.values.get(name, 0))

    @cached_property
    def sine(self) -> Big:
        """Of the scan angle, times the `squint` of phase steering at another frequency."""
        sine = sinpi(self.angle("scan_deg").value)
        return sine * number(self.values["squint"]) if "squint" in self.values else sine

    @cached_property
    def sums(self) -> ElementSums:
        return ElementSums(self.positions, self.weights, self.spacing)

    @cached_property
    def lobes(self) -> Lobes | None:
        if self.shape is None:
            return None
        return Lobes(self.shape, self.sine, self.beam, self.has_real_weights, self._is_odd)

    @property
    def _is_odd(self) -> bool:
        """Whether the weights change sign about the middle of the fed elements."""
        if self.has_real_weights and (self.parity or self.beam == 0):
            return self.parity < 0
        exact = self.exact_weights
        parts = exact or [(weight.real, weight.imag) for weight in self.weights]
        fed = [(x, *w) for x, w in zip(self.positions, parts, strict=True) if not w[0] == w[1] == 0]
        span = number(fed[0][0]) + number(fed[-1][0])
        misses = [
            (number(a) + number(b) - whole, upper(a) + upper(whole))
            for own, image in zip(fed, reversed(fed), strict=True)
            for a, b, whole in zip(own, image, (span, 0, 0), strict=True)
        ]
        if not all(may_be_zero(miss) for miss, _ in misses):
            return False
        scale = max(size for _, size in misses)
        return all(is_zero(miss, scale) for miss, _ in misses)

    def wide_lobes(self, span: Span) -> Lobes:
        """For a main lobe that holds all of this range of u."""
        assert self.shape is not None
        return Lobes(self.shape, self.sine, self.beam, even=False, span=span)

    @property
    def found_beam(self) -> Big:
        """The u at which the lobes have the beam; 0 for a flat pattern."""
        return self.lobes.beam.u if self.lobes else 0

    @cached_property
    def beam_level(self) -> Big:
        """At the scale of `weights`."""
        return abs(self.sums.value(self.found_beam if self.beam is None else self.beam))

    @cached_property
    def aimed_level(self) -> Big:
        """In the direction that directivity and efficiency refer to."""
        return self.beam_level

    @cached_property
    def powers(self) -> Powers:
        fed, radiated = fed_power(self.sums), radiated_power(self.sums, self.sine, self.spacing)
        return Powers(squared(self.aimed_level), fed, radiated)

    @cached_property
    def element(self) -> Element | None:
        return element_of(self.values)

    azimuth: tuple[Big, Big] = 1, 0
    """The cosine and the sine of that of the plane in which a line's angles lie."""

    @cached_property
    def stated_main_lobe(self) -> Span | None:
        if (ends := self.values.get("main_lobe_deg")) is None or self.lobes is None:
            return None
        centre = self.lobes.degrees(self.lobes.beam.u)
        if len(ends) == 1:
            ends = [centre + way * number(ends[0]) for way in (-1, 1)]
        elif compare(ends[0], centre) > 0 or compare(centre, ends[1]) > 0:
            cause = f"leaves out the beam, at {float(centre):.4g} degrees"
            raise InputError("main_lobe_deg", f"{cause}; allowed: a range that holds it")
        low, high = (
            horizon if compare(way * end, 90) >= 0 else sinpi(number(end) / 180) - self.sine
            for end, horizon, way in zip(ends, self.lobes.visible, (-1, 1), strict=True)
        )
        return low, high

    @cached_property
    def radiation(self) -> Radiation:
        def envelope() -> Envelope:
            shape = self.shape if isinstance(self.shape, MeasuredShape) else self.measured_shape
            return Envelope(shape, self.sine, shape or squared(self.sums.value(0)))

        is_even = self.has_real_weights and self.sine == 0
        return Radiation(
            self.lobes, envelope, self.element, self.azimuth, self.stated_main_lobe, is_even=is_even
        )

    @cached_property
    def is_shaded(self) -> bool:
        """Whether the element's gain changes from one direction to another."""
        return bool(self.element and self.element.varies(*self.azimuth))

    @cached_property
    def peak_power(self) -> Big:
        """At the beam, with the element's gain."""
        if self.is_shaded:
            return self.radiation.beam.value
        return squared(self.beam_level) * (self.element.gain(0, 0) if self.element else 1)

    @cached_property
    def beam_deg(self) -> Big | None:
        if self.is_shaded:
            return degrees(self.radiation.beam.angle)
        if self.beam == 0 and "squint" not in self.values:
            return self.values.get("scan_deg") or angle_deg(self.sine)
        return self.lobes and self.lobes.degrees(self.lobes.beam.u)

    @cached_property
    def peak_sidelobe_db(self) -> Big | None:
        if self.is_shaded:
            level = self.radiation.peak_sidelobe_db()
        else:
            level = self.lobes and self.lobes.peak_sidelobe_db(stated=self.stated_main_lobe)
        if self.lobes and self.lobes.has_dips:
            self.notes["peak_sidelobe_db"] = SHALLOW_DIPS
        return level

    @cached_property
    def half_power_beamwidth_deg(self) -> Big | None:
        if self.is_shaded or (self.element and self.element.behind != "mirror"):
            return self.radiation.half_power_beamwidth_deg()
        return self.lobes and self.lobes.half_power_beamwidth_deg()

    @cached_property
    def nulls_deg(self) -> list[Big]:
        return self.lobes.nulls_deg() if self.lobes else []

    @cached_property
    def filled_nulls(self) -> list[list[Big]]:
        return self.lobes.filled_nulls() if self.lobes else []

    def radiated_with(self, element: Element) -> Big:
        return radiated_power(self.sums, self.sine, self.spacing, element)

    @cached_property
    def figures(self) -> Powers:
        """`powers`, with the element."""
        if self.element is None:
            return self.powers
        beam = squared(self.aimed_level)
        gain = self.peak_power / (beam * self.element.mean)
        return Powers(
            beam, squared(pack(self.weights)).sum(), self.radiated_with(self.element), gain
        )

    @cached_property
    def scan_loss_db(self) -> Big | None:
        if self.element is None or may_be_zero(broadside := self.element.gain(0, 0)):
            return None
        if not self.is_shaded or self.beam_deg == 0:
            return 0
        return decibels(squared(self.beam_level) * broadside / self.peak_power)

    @property
    def line(self) -> "Model":
        """Whose angles a mask and a plot are against."""
        return self

    @cached_property
    def margin(self) -> Margin | None:
        if "mask" not in self.values:
            return None
        # A limit that not even the beam passes says nothing of how near the pattern comes.
        may_pass_beam = self.element and not (self.peak_sidelobe_db or 0) <= 0
        limits = limits_of(self.values["mask"])
        limits = [one for one in limits if may_pass_beam or one.way < 0 or min(one.levels) < 0]
        line = self.line
        margin = line.radiation.margin(
            limits, line.shape, line.sine, self.peak_power, line.beam_level
        )
        if margin and margin.db is None:
            self.notes["mask_margin_db"] = "The pattern has a null under the mask's lower limit."
        return margin

    @cached_property
    def meets_mask(self) -> int:
        margin = self.margin
        return int(margin is None or (margin.db is not None and sign(number(margin.db)) >= 0))

    mask_margin_db = property(lambda self: self.margin and self.margin.db)
    mask_angle_deg = property(lambda self: self.margin and self.margin.angle)

    def system(self) -> Balls | None:
        """The matrix whose condition `conditioning` reports, for an ill-conditioned method."""
        raise NotImplementedError

    def plain_float64(self) -> tuple[Weights, list[Big]]:
        """For such a method: what a plain NumPy solution gives, and what it should."""
        raise NotImplementedError

    def residual(self) -> Big:
        """For such a method: how far the midpoints are from meeting its equations, relatively."""
        raise NotImplementedError

    def steering(self) -> list[Big]:
        return list(map(self.steering_deg, self.positions))

    def steering_deg(self, position: Big) -> Big:
        phase = degrees(evaluate(formulas.STEERING_PHASE, position, self.angle("scan_deg")))
        return phase * number(self.values["squint"]) if "squint" in self.values else phase


class EquallySpaced(Model):
    """Elements `spacing` apart, centred on 0."""

    spacing: Fraction

    def __init__(self, values: Values) -> None:
        super().__init__(values)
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


def asked_ratio(values: Values) -> Big:
    if "ratio" in values:
        return ball(values["ratio"])
    return evaluate(RATIO_FROM_DB, values["sidelobe_db"])


def smallest_gap(positions: list[Big]) -> Big | None:
    gaps = [number(right) - number(left) for left, right in pairwise(positions)]
    return smallest(gaps) if gaps else None
