"""Elliott's arrays and line sources: each sidelobe at its own height."""

from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count
from typing import Literal, Self, SupportsIndex

import numpy as np

from ...core.aliases import Big, Context, FrozenValues, Values
from ...core.catalogue.parameters import Normalize
from ...core.catalogue.shaping import ELLIOTT, MOST_NBAR, source_values
from ...core.precision import working
from ...core.rationals import Scalar
from ...derivations.shaping import formulas
from ...inputs.arrays import NumberList
from ..arithmetic.bulk import from_bulk, pack, to_bulk, unpack
from ..arithmetic.lambdified import evaluate
from ..designs import ComplexArray, Count, Design, Digits, Exact, Recipe, design_as
from ..evaluation import Evaluation, Obstacle
from ..pattern.lobes import Lobes
from ..solvers.peaks import refine_peaks
from .line_source import LineOfBeams
from .lobe_heights import ArrayLayout, Layout, LineLayout, Placement, deepest_db
from .log_pattern import CLOSE_ENOUGH, DB_PER_NEPER
from .polynomial import CircleShape, FromZeros, in_order, multiply_out, real_if_possible

_ROUGH_DIGITS = 30
_SLACK_DB = CLOSE_ENOUGH * DB_PER_NEPER


def _layout(values: Values, ctx: Context) -> Layout:
    return (ArrayLayout if "elements" in values else LineLayout)(values, ctx)


@lru_cache(maxsize=16)
def _rough(key: FrozenValues) -> Placement:
    with working(_ROUGH_DIGITS) as ctx:
        return _layout(dict(key), ctx).place()


def rough(values: Values) -> Placement:
    return _rough(tuple(values.items()))


def far_lobe_cautions(values: Values) -> list[str]:
    """The lobes beyond nbar follow as they may, and can stand above the level asked for."""

    def excess_db(nbar: int) -> float:
        changed = {**values, "nbar": nbar}
        with working(_ROUGH_DIGITS) as ctx:
            highest = _layout(changed, ctx).highest_far_lobe(rough(changed))
        return float(DB_PER_NEPER * highest + float(values["sidelobe_db"]))

    is_free = "nbar" in values and values["envelope"] == "level"
    if not is_free or (excess := excess_db(values["nbar"])) <= _SLACK_DB:
        return []
    short, enough = values["nbar"], MOST_NBAR + 1
    while short + 1 < enough:
        middle = min((short + enough) // 2, 2 * short)
        short, enough = (middle, enough) if excess_db(middle) > _SLACK_DB else (short, middle)
    reached = excess - float(values["sidelobe_db"])
    needed = f"nbar {enough}" if enough <= MOST_NBAR else f"an nbar above {MOST_NBAR}"
    return [f"the lobes beyond nbar reach {reached:.2f} dB; keeping them down takes {needed}"]


def source_remarks(values: Values) -> list[str]:
    fitted = (
        "The heights of the lobes that are not listed rest on Bayliss's fits, good to about 3 "
        "digits. Further digits describe the fitted source."
    )
    is_fitted = values["envelope"] == "source" and source_values(values).get("zeros") == "fitted"
    return [fitted] if is_fitted else []


def _fits(values: Values, elements: int) -> bool:
    lobes = elements - 2 - (values["channel"] == "difference")
    right, left = values.get("right", ()), values.get("left", ())
    freed = values["nbar"] - 1 if "nbar" in values and values["envelope"] == "level" else 0
    # With an odd number of lobes, the last on the right is also the last on the left.
    clash = len(right) + len(left) > lobes and right[-1:] != left[-1:] and bool(right and left)
    return max(len(right), len(left), freed) <= (lobes + 1) // 2 and not clash


class Elliott(FromZeros):
    counts = ("iterations",)

    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        return int(deepest_db(values) // 20)

    @classmethod
    def obstacle(cls, values: Values, evaluation: Evaluation[Self]) -> Obstacle | None:
        elements = values["elements"]
        needed = next(size for size in count(elements) if _fits(values, size))
        if needed == elements:
            rough(values)  # So that a source that cannot be had is refused at once.
            return None
        reason = (
            f"{elements} elements have too few sidelobes for those that are to be set; "
            f"it needs {needed} elements"
        )
        return Obstacle(reason, {"elements_needed": needed})

    @classmethod
    def cautions(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return far_lobe_cautions(values)

    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return source_remarks(values)

    @property
    def iterations(self) -> int:
        return rough(self.values).iterations

    @cached_property
    def ratio(self) -> Big:
        return 10 ** to_bulk(deepest_db(self.values) / 20)

    @cached_property
    def _layout(self) -> ArrayLayout:
        return ArrayLayout(self.values, self.ctx)

    @cached_property
    def _placed(self) -> Placement:
        return self._layout.refine(rough(self.values))

    @cached_property
    def _centre(self) -> Big:
        """All zeros are turned back by this, so that the beam or its null is at u = 0."""
        return self._layout.centre(self._placed)

    @cached_property
    def _angles(self) -> list[Big]:
        return unpack(self.ctx, self._layout.angles(self._placed.edges) - self._centre)

    @cached_property
    def _peaks(self) -> list[Big]:
        """The u of each lobe that is controlled, within half a period of 0 for the main ones."""
        rate = evaluate(formulas.NULL_ANGLE, self.ctx, 1, self.spacing)
        return [angle / rate for angle in unpack(self.ctx, self._placed.peaks - self._centre)]

    @cached_property
    def zeros(self) -> list[Big]:  # type: ignore[override]
        ctx = self.ctx
        return in_order(ctx, [ctx.mpc(evaluate(formulas.ZERO, ctx, 0, b)) for b in self._angles])

    @cached_property
    def weights(self) -> list[Big]:
        """With a positive sum, or in a difference pattern a positive first moment."""
        weights = multiply_out(self.ctx, self.zeros)
        factors = self.positions if self._layout.is_difference else [1] * self.count
        scale = self.ctx.fdot(weights, map(self.ctx.convert, factors))
        return real_if_possible(self.ctx, [weight / scale for weight in weights])

    def residual(self) -> Big:
        """Of the lobes, summed from the weights."""
        fields = (from_bulk(self.ctx, abs(self.sums.value(to_bulk(u)))) for u in self._peaks)
        wanted = unpack(self.ctx, self._layout.wanted)
        residuals = np.array(list(map(self.ctx.log, fields))) - wanted
        return residuals.max() - residuals.min()

    @cached_property
    def beam(self) -> Big | None:
        return None if self._layout.is_difference else 0

    @cached_property
    def shape(self) -> CircleShape:
        return CircleShape(self.ctx, self._angles, self.spacing)

    @cached_property
    def lobes(self) -> Lobes:
        main = self._peaks[self._layout.main_lobes]
        return self.wide_lobes((main[0], main[-1]))


class ElliottLine(LineOfBeams):
    """The pattern is 1 at its peak, the right one of two."""

    counts = ("iterations",)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + int(deepest_db(values) // 20)

    @classmethod
    def cautions(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return far_lobe_cautions(_design_of(values))

    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return source_remarks(values)

    @cached_property
    def _layout(self) -> LineLayout:
        return LineLayout(self.values, self.ctx)

    @cached_property
    def _rough(self) -> Placement:
        return rough(_design_of(self.values))

    @cached_property
    def _placed(self) -> Placement:
        return _refined(tuple(_design_of(self.values).items()), self.ctx)

    @property
    def iterations(self) -> int:
        return self._rough.iterations

    @property
    def centre_z(self) -> Big:
        return from_bulk(self.ctx, self._layout.centre(self._placed))

    @property
    def moved_zeros(self) -> list[Big]:
        return unpack(self.ctx, self._placed.edges[1:-1])

    @property
    def lobes_z(self) -> list[Big]:
        return unpack(self.ctx, self._placed.peaks)

    @cached_property
    def beams(self) -> tuple[list[Fraction], list[Big]]:
        """At the zeros that stay, the pattern is 0; so these few values are all that it takes."""
        edges, first = self._placed.edges, Fraction(self._layout.first_held)
        nodes = [index + 1 - first for index in range(int(2 * first) - 1)]
        places = np.r_[self._placed.peaks[self._layout.main_lobes][-1:], pack(nodes)]
        top, *levels = unpack(self.ctx, self._layout.pattern(places, edges).level)
        signs = (-1) ** (places[:, None] < edges).astype(int).sum(axis=1)
        pairs = zip((signs[1:] * signs[0]).tolist(), levels, strict=True)
        return nodes, [sign * self.ctx.exp(level - top) for sign, level in pairs]

    @cached_property
    def _at_t(self) -> Big:
        """Turned by a right angle for a difference, so that a symmetric one is real."""
        return super()._at_t * (1j if self._layout.is_difference else 1)

    @property
    def efficiency(self) -> Big:
        return 1 / self.ctx.fsum(self.beams[1], squared=True)

    @property
    def peak_sidelobe_db(self) -> Big:
        layout, (peaks, levels) = self._layout, self._layout.far_lobes(self._rough)
        highest = peaks[levels > levels.max() - 1e-5]
        probe = layout.out_to(
            self._placed.edges[1:-1], int(np.abs(highest).max() - layout.first_held) + 1
        )
        places = np.r_[self._placed.peaks, refine_peaks(probe, pack(highest.tolist()))]
        levels = probe(places).level
        above = np.delete(levels, layout.main_lobes).max() - levels[layout.main_lobes.start]
        return 20 * from_bulk(self.ctx, above) / self.ctx.ln10


def _design_of(values: Values) -> Values:
    """Without the place at which it is looked at."""
    return {name: value for name, value in values.items() if name not in ("z", "t")}


@lru_cache(maxsize=16)
def _refined(key: FrozenValues, ctx: Context) -> Placement:
    """Once for all the rows of a sweep over z or t."""
    layout = LineLayout(dict(key), ctx)
    placed = layout.refine(rough(layout.values))
    return placed._replace(
        peaks=refine_peaks(lambda at: layout.pattern(at, placed.edges), placed.peaks)
    )


class ElliottDesign(Design[Digits, Exact]):
    """What `elliott` returns."""

    _recipe = Recipe(ELLIOTT, Elliott, continuous=ElliottLine)

    iterations = Count()
    """Newton steps until every lobe was within 0.001 dB."""
    zeros = ComplexArray()
    """Zeros of the polynomial in z = exp(2 pi j d u), in order of angle."""


def elliott(
    elements: SupportsIndex,
    sidelobe_db: Scalar,
    *,
    right: NumberList = None,
    left: NumberList = None,
    nbar: SupportsIndex | None = None,
    channel: Literal["sum", "difference"] = "sum",
    envelope: Literal["level", "source"] = "level",
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
) -> ElliottDesign[Digits, Exact]:
    """Design Elliott's array, in which each sidelobe has its own height.

    Parameters
    ----------
    elements : int
        Number of elements.
    sidelobe_db : number
        Level of the lobes that are not listed, in dB. Either sign means the same.
    right : list of numbers, or str, optional
        Levels of the lobes on the right, from the beam outwards, in dB. Either sign means the
        same.
    left : list of numbers, or str, optional
        Levels of the lobes on the left, from the beam outwards, in dB. Either sign means the
        same.
    nbar : int, optional
        Zeros from this one outwards stay put; without it every lobe is controlled.
    channel : {"sum", "difference"}
        One main lobe or two.
    envelope : {"level", "source"}
        The lobes that are not listed: all at one level, or each as high as in the line source
        of Taylor or Bayliss with this level and nbar.
    spacing : number
        Distance between neighbours, in wavelengths.
    scan_deg : number
        Steering angle from broadside, in degrees.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Refused: this method has no closed form.

    Returns
    -------
    ElliottDesign
        A `Design` that also has ``iterations`` and ``zeros``.

    Raises
    ------
    NoSolutionError
        If the array has too few sidelobes for those that are to be set.

    Notes
    -----
    With ``psi = 2 pi d u``, Newton's method moves the angles b_n of the zeros of::

        |F(psi)| = prod(|2 sin((psi - b_n)/2)|)

    until the peak between each two has its level. `right` and `left` list the lobes nearest the
    beam. The rest are at `sidelobe_db`, as far as `nbar` frees them.

    References
    ----------
    Hansen 1992, II-E.

    Examples
    --------
    >>> elliott(16, 20, right=[30, 30, 30], digits=6).peak_sidelobe_db
    -20
    """
    return design_as(ElliottDesign, **locals())
