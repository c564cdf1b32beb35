"""The product of two linear designs."""

from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Literal, Self, Unpack

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import between, compare, largest, squared
from ...core.arithmetic.functions import root_of
from ...core.assurance import Assurance, weakest
from ...core.catalogue.entries import Method
from ...core.catalogue.options import Options
from ...core.catalogue.parameters import Normalize
from ...core.catalogue.planes import PLANAR, linear_design
from ...core.errors import no_closed_form
from ...core.guards import EXCLUSIVE
from ...core.rationals import Scalar
from ...derivations.formula import ExactArray
from ...derivations.planes.planar import exact_planar
from ...inputs.parameters import read_lines, read_parameters
from ..array_evaluation import ArrayEvaluation
from ..designs import Design, Digits, Exact, NumberOrNone, RealArray, Recipe, design_as, recipe_of
from ..evaluation import Evaluation, Obstacle
from ..index import linear_design_class
from ..model import Model
from ..pattern.elements import Element
from ..pattern.lobes import Lobes
from ..pattern.power import Lattice, product_radiated_power
from ..pattern.transforms import ORDERS
from .model import GridSteps, Planar


def _recipe(entry: Method) -> Recipe:
    with EXCLUSIVE:
        return recipe_of(linear_design_class(entry.name))


def _exact(values: Values) -> ExactArray:
    lines = []
    for axis, (entry, own) in zip("xy", read_lines(values), strict=True):
        closed_form = _recipe(entry).exact
        if not closed_form or own["elements"] > entry.most_exact_elements:
            raise no_closed_form(f"along_{axis} has no closed form")
        lines.append(closed_form(own))
    return exact_planar(*lines)


def _line_evaluations(values: Values) -> list[ArrayEvaluation]:
    return list(values["lines"])


def _lines_as_asked(values: Values) -> list[tuple[type[Model], Values]]:
    """The two lines before any search."""
    designs = read_lines(values)
    return [(_recipe(entry).model, own) for entry, own in designs]


def _lines_as_searched(values: Values) -> list[tuple[type[Model], Values]]:
    return [(line.kind, line.values) for line in _line_evaluations(values)]


class PlanarProduct(Planar):
    @classmethod
    def searched(cls, values: Values) -> Values:
        made = {}
        for name in ("along_x", "along_y"):
            if values[name] not in made:
                entry, own = linear_design(values, name, read_parameters)
                made[values[name]] = ArrayEvaluation(_recipe(entry).model, own, None, None)
        return {**values, "lines": [made[values["along_x"]], made[values["along_y"]]]}

    @classmethod
    def obstacle(cls, values: Values, evaluation: Evaluation[Self]) -> Obstacle | None:
        found = (line.obstacle() for line in _line_evaluations(values))
        return next((Obstacle(each.reason, each.facts) for each in found if each), None)

    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        texts = [text for line in _line_evaluations(values) for text in line.remarks()]
        if any(own.get("scan_deg") for _, own in _lines_as_searched(values)):
            texts.append("A line's own scan_deg is not in its weights; scan the planar array.")
        return list(dict.fromkeys(texts))

    @classmethod
    def cautions(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return list(
            dict.fromkeys(text for line in _line_evaluations(values) for text in line.cautions())
        )

    @classmethod
    def rests_on(cls, values: Values, name: str) -> Assurance:
        names = ["positions"] if name in ("positions", "steering_deg") else ["positions", "weights"]
        lines = _lines_as_searched(values)
        return weakest(kind.rests_on(own, each) for kind, own in lines for each in names)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        own = max(kind.lost_digits(own) for kind, own in _lines_as_asked(values))
        return own + super().lost_digits(values)

    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        return sum(kind.cancelled_digits(own) for kind, own in _lines_as_asked(values))

    @cached_property
    def lines(self) -> list[Model]:
        return [kind(own) for kind, own in _lines_as_searched(self.values)]

    @cached_property
    def positions(self) -> list[Big]:
        return [[x, y] for y in self.lines[1].positions for x in self.lines[0].positions]

    @cached_property
    def axes(self) -> list[tuple[list[Big], NDArray[np.intp]]]:
        rows, columns = np.divmod(np.arange(self.count), self.lines[0].count)
        return [(self.lines[0].positions, columns), (self.lines[1].positions, rows)]

    @cached_property
    def has_real_weights(self) -> bool:
        return all(self.even_axes) or super().has_real_weights

    @cached_property
    def weights(self) -> list[Big]:
        return [a * b for b in self.lines[1].weights for a in self.lines[0].weights]

    @cached_property
    def ratio(self) -> Big | None:
        return max((line.ratio for line in self.lines if line.ratio), default=None)

    @cached_property
    def steps(self) -> GridSteps | None:
        dx, dy = (line.spacing for line in self.lines)
        return GridSteps(dx, dy, Fraction(0)) if dx and dy else None

    @cached_property
    def lattice(self) -> Lattice | None:
        return self.steps and Lattice(self.axes[0][1], self.axes[1][1], *self.steps[:2])

    def radiated_with(self, element: Element | None) -> Big:
        if self.steps is None:
            return super().radiated_with(element)
        steered = [line.sums.terms(at) for line, at in zip(self.lines, self.centre, strict=True)]
        return product_radiated_power(steered, self.steps[:2], element)

    def derivatives(self, u: Big, v: Big) -> list[Big]:
        across, up = (
            [
                term * times
                for term, times in zip(islice(line.sums.series(at, 1), 3), (1, 1, 2), strict=True)
            ]
            for line, at in zip(self.lines, (u, v), strict=True)
        )
        return [across[a] * up[b] for a, b in ORDERS]

    @cached_property
    def aim(self) -> tuple[Big, Big] | None:
        u, v = (line.beam for line in self.lines)
        if u is None or v is None:
            return None
        square = squared(u - self.centre[0]) + squared(v - self.centre[1])
        return (u, v) if (u == 0 and v == 0) or compare(square, 1) <= 0 else None

    @cached_property
    def even_axes(self) -> tuple[bool, bool]:
        return self.lines[0].has_real_weights, self.lines[1].has_real_weights

    @cached_property
    def parity(self) -> int:
        return self.lines[0].parity * self.lines[1].parity

    @cached_property
    def peak_sidelobe_db(self) -> Big | None:
        # With no minimum short of the horizon in either line, the level only falls from the beam.
        edges = (
            (line.shape and line.shape.next_minimum(fmpq(0), end), end)
            for line, middle in zip(self.lines, self.centre, strict=True)
            for end in (middle - 1, middle + 1)
        )
        if (
            self.aim == (0, 0)
            and not self.element
            and all(not at or not compare(at.u, end) for at, end in edges)
        ):
            return None
        is_plain = self.aim == (0, 0) and not (self.is_shaded or "main_lobe_deg" in self.values)
        level = self._sidelobe_on_an_axis_db() if is_plain else None
        return super().peak_sidelobe_db if level is None else level

    def _sidelobe_on_an_axis_db(self) -> Big | None:
        """If the highest is shown to be one of a line's own, on an axis through the beam.

        Outside the rectangle of the lines' first nulls, the product is under their highest sidelobe
        for any u or v in sight. On the chord through the beam, it reaches that line's own levels.
        """
        reached, bounds = [], []
        for line, middle, other in zip(self.lines, self.centre, self.centre[::-1], strict=True):
            if line.shape is None:
                return None
            lobes = Lobes(line.shape, 0, 0, line.has_real_weights)
            widest, half = (middle - 1, middle + 1), root_of(1 - other * other)
            if not all(edge is None or edge.is_null for edge in lobes.edges(ends=widest)):
                return None
            bounds.append(bound := lobes.peak_sidelobe_db(widest))
            if lobes.has_dips or not abs(middle) < half:
                return None
            chord = middle - half, middle + half
            reached.append(bound if other == 0 else lobes.peak_sidelobe_db(chord))
        low, high = ([v for v in levels if v is not None] for levels in (reached, bounds))
        if not low or not (top := largest(high)) < 0 or largest(low) < top:
            return None
        return between(largest(low), top)


class PlanarDesign(Design[Digits, Exact]):
    """What `planar` returns."""

    _recipe = Recipe(PLANAR, PlanarProduct, _exact)

    cut_sidelobe_db = NumberOrNone()
    """Peak sidelobe in the cut, against the highest point of the cut."""
    grating_lobes_deg = RealArray()
    """Angle from broadside and azimuth of each visible grating lobe."""


def planar(
    along_x: str | Design,
    along_y: str | Design | None = None,
    *,
    scan_deg: Scalar = 0,
    azimuth_deg: Scalar = 0,
    cut_deg: Scalar | None = None,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
    **options: Unpack[Options],
) -> PlanarDesign[Digits, Exact]:
    """Design a rectangular array as the product of two linear designs.

    Parameters
    ----------
    along_x : str or Design
        The design along x: a linear method with its flags, such as "dolph --elements 8
        --sidelobe-db 30".
    along_y : str or Design, optional
        The design along y: a linear method with its flags, such as "dolph --elements 8
        --sidelobe-db 30". By default the same.
    scan_deg : number
        Steering angle from broadside, in degrees.
    azimuth_deg : number
        Direction of the scan from the x axis, in degrees.
    cut_deg : number, optional
        Azimuth of the cut for beamwidth and nulls, in degrees. By default that of the scan.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Give SymPy expressions.
    **options
        What every method takes, such as `frequency` and `element_q`: see `design`.

    Returns
    -------
    PlanarDesign
        A `Design` that also has ``cut_sidelobe_db`` and ``grating_lobes_deg``.

    Notes
    -----
    The weights and the pattern are products::

        w_mn = a_m b_n,    F(u, v) = F_x(u) F_y(v)

    The positions are rows of x and y. The beamwidth and the nulls are those of the cut at
    `cut_deg`.

    References
    ----------
    Lecture notes (6.58) to (6.72).

    Examples
    --------
    >>> planar("binomial --elements 3", "uniform --elements 2").weights.tolist()
    [0.5, 1.0, 0.5, 0.5, 1.0, 0.5]
    """
    return design_as(PlanarDesign, **locals())
