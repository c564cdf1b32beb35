"""A user's own positions and weights as a model, on a line, in a plane or in space."""

import math
from collections import Counter
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from ..core.aliases import Big, Values
from ..core.arithmetic.balls import ball, pack, squared, upper
from ..core.catalogue.parameters import SCAN_DEG
from ..core.catalogue.planes import MOST_PLANAR_ELEMENTS
from ..core.catalogue.positions import Place, require_spread
from ..core.errors import InputError, UndecidedError
from ..core.rationals import digits_in, plain
from ..inputs.arrays import ExactComplex, read_exactly, require_matching, shape_of
from .evaluation import Evaluation
from .geometry.space import Spatial
from .model import Model
from .pattern.exact_sums import Pair, parity_of
from .pattern.lobes import level_db
from .pattern.power import Lattice
from .pattern.sums import common_gap
from .planes.model import Planar

MOST_ELEMENTS = 20_000
_MOST_SITES = 500_000
_SCAN_IN_SPACE = SCAN_DEG.but(low=-180, high=180)


def read_given(positions: object, weights: object, scan_deg: object) -> tuple[type[Model], Values]:
    """Elements at one height are a planar array."""
    shape = shape_of("positions", positions)
    is_in_space = shape[1:] == (3,)
    listed = range(shape[0]) if is_in_space else positions
    count = require_matching(listed, weights, planar_allowed=len(shape) == 2)
    if count > (most := MOST_PLANAR_ELEMENTS if shape[1:] else MOST_ELEMENTS):
        raise InputError("positions", f"{count} are too many to measure; allowed: {most}")
    places: list[Big] = [number.real for number in read_exactly("positions", positions)]
    if shape[1:]:
        axes = [places[axis :: shape[1]] for axis in range(shape[1])]
        is_level = is_in_space and len(set(axes[2])) == 1
        places = list(zip(*(axes[:2] if is_level else axes), strict=True))
    given = read_exactly("weights", weights, complex_allowed=True)
    return as_given(places, given, None if is_in_space and scan_deg == 0 else scan_deg)


def as_given(
    places: list[Big], weights: list[ExactComplex], scan_deg: object
) -> tuple[type[Model], Values]:
    """Each place is a number, or a tuple of two or three."""
    axes = len(places[0]) if isinstance(places[0], tuple) else 1
    if axes == 3:
        return GivenSpace, space_values(places, weights, scan_deg)
    kind, read = (GivenPlane, _plane_values) if axes == 2 else (GivenLine, line_values)
    return kind, read(places, weights, 0 if scan_deg is None else scan_deg)


def line_values(places: list[Fraction], weights: list[ExactComplex], scan_deg: object) -> Values:
    pairs = sorted(zip(places, weights, strict=True))
    for (place, _), (following, _) in pairwise(pairs):
        if place == following:
            raise InputError("positions", f"{plain(place)} occurs twice; allowed: distinct places")
    _fed(places, weights)
    return {"elements": len(pairs), "scan_deg": SCAN_DEG.read(scan_deg), "array": pairs}


def _plane_values(places: list[Place], weights: list[ExactComplex], scan_deg: object) -> Values:
    rows = sorted((y, x, weight) for (x, y), weight in zip(places, weights, strict=True))
    for (y, x, _), following in pairwise(rows):
        if (y, x) == following[:2]:
            cause = f"[{plain(x)}, {plain(y)}] occurs twice"
            raise InputError("positions", f"{cause}; allowed: distinct places")
    require_spread(_fed(places, weights))
    return {"elements": len(rows), "scan_deg": SCAN_DEG.read(scan_deg), "array": rows}


def space_values(places: list[Place], weights: list[ExactComplex], scan_deg: object) -> Values:
    """With no scan angle, real weights are steered to the zenith, and complex ones not at all."""
    ((place, times),) = Counter(places).most_common(1)
    if times > 1:
        cause = f"{list(map(plain, place))} occurs twice; allowed: distinct places"
        raise InputError("positions", cause)
    require_spread(_fed(places, weights))
    values = {"elements": len(places), "array": list(zip(places, weights, strict=True))}
    if scan_deg is None and any(weight.imag for weight in weights):
        return values
    scan = Fraction(0) if scan_deg is None else _SCAN_IN_SPACE.read(scan_deg)
    return {**values, "scan_deg": scan}


def _fed(places: list[Big], weights: list[ExactComplex]) -> list[Big]:
    """The places whose weights are not 0. It refuses an array that has none."""
    if fed := [place for place, weight in zip(places, weights, strict=True) if any(weight)]:
        return fed
    raise InputError("weights", "are all 0; allowed: at least one that is not")


def _steered_twice(values: Values, evaluation: Evaluation[Model]) -> list[str]:
    """If the weights' own phases turn the beam away from the scan angle."""
    if not values["scan_deg"] or values.get("has_own_scan"):
        return []

    def own_angle(model: Model) -> Big | None:
        if model.has_real_weights:
            return None
        is_in_beam = not 2 * squared(pack(model.weights).sum()) < squared(model.beam_level)
        return None if is_in_beam else model.beam_deg

    unsteered = {name: values[name] for name in ("elements", "array")} | {"scan_deg": 0}
    try:
        if not (angle := Evaluation(evaluation.kind, unsteered, None).roughly(own_angle)):
            return []
    except UndecidedError:
        return []
    return [
        f"the weights already steer the beam to {float(angle):.4g} degrees, and scan_deg steers it "
        "again; leave scan_deg out to measure them as they are"
    ]


class _Given(Model):
    """Each row of its `array` ends in the weight."""

    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        """How the array's file was read, if it came from one."""
        return list(values.get("notes", ()))

    @cached_property
    def exact_weights(self) -> list[Pair]:
        return [row[-1] for row in self.values["array"]]

    @cached_property
    def weights(self) -> list[Big]:
        is_complex = any(imaginary for _, imaginary in self.exact_weights)
        return [ball(weight if is_complex else weight[0]) for weight in self.exact_weights]


class GivenLine(_Given):
    def __init__(self, values: Values) -> None:
        super().__init__(values)
        self.spacing = common_gap(self.positions)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        numbers = (part for place, weight in values["array"] for part in (place, *weight))
        return super().lost_digits(values) + max(map(digits_in, numbers))

    @classmethod
    def cautions(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return _steered_twice(values, evaluation)

    @cached_property
    def _floor(self) -> Big:
        """What the rounding of the numbers given can leave of a null."""
        reach = max(map(upper, self.positions)) * 8 * self.values.get("position_rounding", 0)
        return upper(self.sums.total * (self.values.get("weight_rounding", 0) + reach))

    @cached_property
    def nulls_deg(self) -> list[Big]:
        if self.lobes is None:
            return []
        nulls = self.lobes.nulls_deg(self._floor)
        if rounded := len(nulls) - len(self.lobes.nulls_deg()):
            level = float(level_db(self._floor, self.beam_level))
            self.notes["nulls_deg"] = (
                f"{rounded} of nulls_deg are nulls only to the rounding of the weights and "
                f"positions: they are under {level:.0f} dB."
            )
        return nulls

    @cached_property
    def filled_nulls(self) -> list[list[Big]]:
        return self.lobes.filled_nulls(self._floor) if self.lobes else []

    @cached_property
    def positions(self) -> list[Fraction]:
        return [place for place, _ in self.values["array"]]


def _steps(places: list[Fraction]) -> tuple[list[int], Fraction]:
    """Whole multiples of the longest step that serves."""
    offsets = [place - places[0] for place in places]
    scale = math.lcm(*{offset.denominator for offset in offsets})
    step = Fraction(math.gcd(*(int(offset * scale) for offset in offsets)), scale)
    return [int(offset / step) for offset in offsets], step


class GivenPlane(_Given, Planar):
    @classmethod
    def cautions(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return _steered_twice(values, evaluation)

    @cached_property
    def even_axes(self) -> tuple[bool, bool]:
        rows = self.values["array"]
        y_sum, x_sum = (min(axis) + max(axis) for axis in list(zip(*rows, strict=True))[:2])
        in_x = sorted((y, x_sum - x, weight) for y, x, weight in rows) == rows
        in_y = sorted((y_sum - y, x, weight) for y, x, weight in rows) == rows
        return in_x, in_y

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        numbers = (part for y, x, weight in values["array"] for part in (x, y, *weight))
        return super().lost_digits(values) + max(map(digits_in, numbers))

    @cached_property
    def positions(self) -> list[Big]:
        return [[x, y] for y, x, _ in self.values["array"]]

    @cached_property
    def parity(self) -> int:
        pairs = zip(self.positions, self.positions[::-1], strict=True)
        centres = {(x + other_x, y + other_y) for (x, y), (other_x, other_y) in pairs}
        return parity_of(self.exact_weights) if len(centres) == 1 else 0

    @cached_property
    def lattice(self) -> Lattice | None:
        (columns, dx), (rows, dy) = (
            _steps(list(axis)) for axis in zip(*self.positions, strict=True)
        )
        if math.prod(max(axis) - min(axis) + 1 for axis in (columns, rows)) > min(
            _MOST_SITES, 20 * self.count
        ):
            return None
        return Lattice(np.array(columns), np.array(rows), dx, dy)


class GivenSpace(_Given, Spatial):
    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        notes = super().remarks(values, evaluation)
        if "scan_deg" not in values:
            notes.append("The weights are taken to hold the whole phase, with no steering.")
        elif not values["scan_deg"]:
            notes.append(
                "The beam is steered to the zenith: steering_deg makes up for the heights."
            )
        return notes

    @cached_property
    def positions(self) -> list[Big]:
        return [list(place) for place, _ in self.values["array"]]
