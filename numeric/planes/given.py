"""A user's own planar array as a model."""

import math
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import SCAN_DEG, Values
from ...core.catalogue.planes import MOST_ELEMENTS
from ...core.errors import InputError
from ...core.rationals import digits_in, plain
from ...inputs.arrays import ExactComplex, read_exactly, require_matching
from ..numerical import Numerical
from .model import Planar
from .power import Lattice

_MOST_SITES = 500_000


def read_array(positions: object, weights: object, scan_deg: object) -> Values:
    count = require_matching(positions, weights, planar_allowed=True)
    if count > MOST_ELEMENTS:
        raise InputError("positions", f"{count} are too many to measure; allowed: {MOST_ELEMENTS}")
    numbers = [number.real for number in read_exactly("positions", positions)]
    given = read_exactly("weights", weights, complex_allowed=True)
    return exact_array(list(zip(numbers[::2], numbers[1::2], strict=True)), given, scan_deg)


def exact_array(
    places: list[tuple[Fraction, Fraction]], weights: list[ExactComplex], scan_deg: object
) -> Values:
    rows = sorted((y, x, weight) for (x, y), weight in zip(places, weights, strict=True))
    for (y, x, _), following in pairwise(rows):
        if (y, x) == following[:2]:
            cause = f"[{plain(x)}, {plain(y)}] occurs twice"
            raise InputError("positions", f"{cause}; allowed: distinct places")
    fed = [(x, y) for y, x, weight in rows if any(weight)]
    if not fed:
        raise InputError("weights", "are all 0; allowed: at least one that is not")
    (x0, y0), (x1, y1) = fed[0], fed[-1]
    if all((x - x0) * (y1 - y0) == (y - y0) * (x1 - x0) for x, y in fed):
        raise InputError("positions", "lie on one line; give the distances along it in their place")
    return {"elements": len(rows), "scan_deg": SCAN_DEG.read(scan_deg), "array": rows}


def _steps(places: list[Fraction]) -> tuple[list[int], Fraction]:
    """Whole multiples of the longest step that serves."""
    offsets = [place - places[0] for place in places]
    scale = math.lcm(*{offset.denominator for offset in offsets})
    step = Fraction(math.gcd(*(int(offset * scale) for offset in offsets)), scale)
    return [int(offset / step) for offset in offsets], step


class Given(Planar):
    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        return list(values.get("notes", ()))

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        numbers = (part for y, x, weight in values["array"] for part in (x, y, *weight))
        return super().lost_digits(values) + max(map(digits_in, numbers))

    @cached_property
    def positions(self) -> list[Big]:
        return [[x, y] for y, x, _ in self.values["array"]]

    @cached_property
    def weights(self) -> list[Big]:
        ctx, exact = self.ctx, [weight for _, _, weight in self.values["array"]]
        is_complex = any(weight.imag for weight in exact)
        return [ctx.mpc(*map(ctx.convert, w)) if is_complex else ctx.convert(w.real) for w in exact]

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

    def residual(self) -> Big:
        """Given weights are their own definition."""
        return 0
