"""Woodward and Lawson's samples of a target, for an array or a line source."""

from fractions import Fraction
from functools import cached_property
from typing import Literal, Self, SupportsIndex

import numpy as np

from ...core.aliases import Big, Values
from ...core.catalogue.parameters import Normalize
from ...core.catalogue.shaping import WOODWARD
from ...core.precision import tie
from ...core.progress import tracked
from ...core.rationals import Scalar
from ...derivations.shaping import formulas
from ...derivations.shaping.woodward import exact_woodward, exact_woodward_line
from ...inputs.arrays import BeamShape
from ..arithmetic.bulk import from_bulk, pack, to_bulk
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..designs import Design, Digits, Exact, Number, NumberOrNone, RealArray, Recipe, design_as
from ..evaluation import Evaluation, Obstacle
from .line_source import LineOfBeams, ShapedLine
from .shaped_array import LinearShaped
from .target import Target


class Beams:
    """`places` are the u of those in the closed sector, and `sine` is that of the scan angle.

    An array has `most` different beams: one more would be the first again, a period on.
    """

    def __init__(
        self,
        target: Target,
        values: Values,
        length: Fraction,
        sine: Big = 0,
        most: int | None = None,
    ) -> None:
        self._target, self._sine, ctx = target, sine, target.ctx
        offset, size = ctx.convert(values["sample_offset"]), ctx.convert(length)
        low, high = ((end - sine) * size - offset for end in (target.low, target.high))
        self.indices = range(int(ctx.ceil(low - tie(ctx))), int(ctx.floor(high + tie(ctx))) + 1)[
            :most
        ]
        self.places = [evaluate(formulas.SAMPLE, ctx, i, offset, size) for i in self.indices]

    @cached_property
    def _sines(self) -> list[Big]:
        """Exactly at an end or at broadside, where a shape can be steep enough to magnify noise."""
        ctx, sines = self._target.ctx, (place + self._sine for place in self.places)
        marks = self._target.low, self._target.high, ctx.zero
        return [next((mark for mark in marks if abs(s - mark) < tie(ctx)), s) for s in sines]

    @cached_property
    def angles_deg(self) -> list[Big]:
        ctx = self._target.ctx
        return [ctx.degrees(ctx.asin(sine)) for sine in self._sines]

    @cached_property
    def levels(self) -> list[Big]:
        return list(map(self._target.at, self._sines))

    def emptiness(self) -> Obstacle | None:
        target = self._target
        typical = np.abs(target.floats(np.linspace(float(target.low), float(target.high), 101)))
        if max(map(abs, self.levels), default=0) > tie(target.ctx) * typical.max():
            return None
        reason = "the target is 0 at every sample; it needs a greater length or a sample offset"
        return Obstacle(reason, {})


class Woodward(LinearShaped):
    @cached_property
    def _beams(self) -> Beams:
        return self._beams_of(self.count)

    def _beams_of(self, count: int) -> Beams:
        return Beams(self.target, self.values, count * self.spacing, self.sine, count)

    @property
    def samples_deg(self) -> list[Big]:
        return self._beams.angles_deg

    @property
    def sample_levels(self) -> list[Big]:
        return self._beams.levels

    def emptiness(self) -> Obstacle | None:
        if self._beams.places:
            return self._beams.emptiness()
        # From this count on, the step is within the width and some sample must fall inside.
        width = self.target.high - self.target.low
        needed = int(self.ctx.ceil(1 / (width * self.ctx.convert(self.spacing))))
        counts = range(self.count + 1, min(needed, self.count + 2000))
        needed = next((count for count in counts if self._beams_of(count).places), needed)
        reason = f"no sample falls in the sector; it needs {needed} elements, or a sample offset"
        return Obstacle(reason, {"elements_needed": needed})

    @cached_property
    def weights(self) -> list[Big]:
        (first, step, count), beams = self._rates, pack(self._beams.places)
        terms = evaluate_in_bulk(formulas.PHASOR, to_bulk(first), beams) * pack(self.sample_levels)
        factors, right = evaluate_in_bulk(formulas.PHASOR, to_bulk(step), beams), []
        for _ in tracked(range(count), "adding the beams"):
            right.append(from_bulk(self.ctx, terms.sum()) / self.count)
            terms = terms * factors
        return self._mirrored(right)

    def residual(self) -> Big:
        """The pattern meets the target at the first and last samples."""
        pairs = ((self._beams.places[index], self.sample_levels[index]) for index in (0, -1))
        worst = max(abs(self.sums.value(to_bulk(u)) - to_bulk(level)) for u, level in pairs)
        return from_bulk(self.ctx, worst / self.sums.total)


class WoodwardLine(ShapedLine, LineOfBeams):
    @classmethod
    def obstacle(cls, values: Values, evaluation: Evaluation[Self]) -> Obstacle | None:
        return evaluation.roughly(lambda line: line.samples.emptiness())

    @cached_property
    def samples(self) -> Beams:
        return Beams(self.target, self.values, self.values["aperture"])

    @property
    def samples_deg(self) -> list[Big]:
        return self.samples.angles_deg

    @property
    def sample_levels(self) -> list[Big]:
        return self.samples.levels

    @property
    def beams(self) -> tuple[list[Fraction], list[Big]]:
        offset = self.values["sample_offset"]
        return [index + offset for index in self.samples.indices], self.samples.levels


class WoodwardDesign(Design[Digits, Exact]):
    """What `woodward` returns."""

    _recipe = Recipe(
        WOODWARD,
        Woodward,
        exact_woodward,
        continuous=WoodwardLine,
        exact_continuous=exact_woodward_line,
    )

    sector_ripple_db = NumberOrNone()
    """Half the spread of the pattern over the target, in the sector."""
    mean_square_error = Number()
    """Power of the error over one period, as a fraction of the target's power."""
    samples_deg = RealArray()
    """Directions of the beams in the sector."""
    sample_levels = RealArray()
    """The target in those directions, which is the weight of each beam."""


def woodward(
    elements: SupportsIndex,
    shape: BeamShape = "flat",
    *,
    from_deg: Scalar | None = None,
    to_deg: Scalar | None = None,
    sample_offset: Scalar = 0,
    spacing: Scalar | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
) -> WoodwardDesign[Digits, Exact]:
    """Design Woodward and Lawson's shaped beam, which meets its target at N samples.

    Give `spacing` or `aperture`, not both.

    Parameters
    ----------
    elements : int
        Number of elements.
    shape : str, path or rows of angle and level
        The field wanted in the sector: flat, cosecant, an expression in u, theta or theta_deg
        such as 1 + u^2, or a file of samples.
    from_deg : number, optional
        Where the sector starts, from broadside, in degrees.
    to_deg : number, optional
        Where the sector ends, in degrees.
    sample_offset : number
        Shift of the samples from u = 0, as a fraction of the step between them.
    spacing : number, optional
        Distance between neighbours, in wavelengths. By default 0.5.
    aperture : number, optional
        Length of the line source; for an array, elements times spacing, in place of that. In
        wavelengths.
    scan_deg : number
        Steering angle from broadside, in degrees.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Give SymPy expressions.

    Returns
    -------
    WoodwardDesign
        A `Design` that also has ``sector_ripple_db``, ``mean_square_error``, ``samples_deg``
        and ``sample_levels``.

    Raises
    ------
    NoSolutionError
        If the sector is wider than one period of the pattern, or holds no sample.

    Notes
    -----
    For a target field D(u) that is `shape` in the sector and 0 elsewhere, the weight at x is::

        w = sum(D(u_i) exp(-2 pi j x u_i))/N,    u_i = (i + sample_offset)/(N d)

    before it is normalised. d is the spacing.

    References
    ----------
    Hansen 1992, V-A and (35).

    Examples
    --------
    >>> woodward(8, "cosecant", from_deg=10, to_deg=50, exact=True).samples_deg[1]
    30
    """
    return design_as(WoodwardDesign, **locals())
