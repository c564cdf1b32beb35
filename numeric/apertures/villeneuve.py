"""Villeneuve's array."""

import math
from functools import cached_property, partial
from typing import Literal, Self, SupportsIndex, Unpack

import numpy as np

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import Numbers, pack
from ...core.arithmetic.floats import Floats
from ...core.assurance import Assurance
from ...core.catalogue.apertures import VILLENEUVE
from ...core.catalogue.levels import NBAR, level_db, most_nbar
from ...core.catalogue.options import Options
from ...core.catalogue.parameters import Normalize
from ...core.errors import InputError
from ...core.rationals import Scalar
from ...derivations.apertures import formulas
from ...derivations.apertures.villeneuve import exact_villeneuve
from ...derivations.chebyshev.formulas import X0_FROM_RATIO
from ...derivations.lambdified import apply, evaluate
from ..designs import Count, Digits, Exact, Number, RealArray, RealDesign, Recipe, design_as
from ..evaluation import Evaluation
from ..model import EquallySpaced, asked_ratio
from .aperture import Aperture, digits_of_level
from .cosine_series import accurate_sums, cosine_sums
from .moved_zeros import Modes, moved_over_cancelled
from .nbar import DEEPEST_RESOLVED_DB, ArrayTrial, choose, least, shortfall
from .sampled_array import whole


def _construct(count: int, orders: Numbers, x0: Big) -> tuple[Big, Numbers, Modes]:
    """sigma, the moved zeros and the distribution, for `orders` from 0 to nbar."""
    undilated = apply(formulas.DOLPH_ZERO, orders[1:], count + orders[0], x0)
    sigma = apply(formulas.DILATION, orders[-1], undilated[-1])
    zeros, nodes = undilated[:-1] * sigma, orders[1:-1]
    moved, cancelled = (apply(formulas.ARRAY_SQUARE, z, count) for z in (zeros, nodes))
    samples = apply(formulas.ARRAY_AT_NODE, nodes, count) * moved_over_cancelled(
        cancelled, moved, cancelled
    )
    return sigma, zeros, Modes(formulas.LINE_SUM, orders[:-1], np.append(orders[1], samples))


def _trial(count: int, level: float, nbar: int) -> ArrayTrial:
    x0 = apply(X0_FROM_RATIO, 10 ** (level / 20), count - 1.0)
    modes = _construct(count, np.arange(nbar + 1.0), x0)[2]
    return ArrayTrial(whole(cosine_sums(modes.weights, count), count))


def _limit(count: int) -> int:
    return min(int(NBAR.high), most_nbar(count, difference=False))


class Villeneuve(EquallySpaced):
    has_real_weights, parity = True, 1
    counts = ("nbar_used",)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + 2 * digits_of_level(values)

    @classmethod
    def searched(cls, values: Values) -> Values:
        count, level = values["elements"], level_db(values)
        if values["nbar"] == "least" and level > DEEPEST_RESOLVED_DB:
            allowed = f"up to {DEEPEST_RESOLVED_DB} dB, or give a number"
            raise InputError("nbar", f"least is not searched for at this level; allowed: {allowed}")
        trials = partial(_trial, count, level)
        nbar = choose(values["nbar"], trials, level, _limit(count))
        return {**values, "nbar": nbar, "nbar_rule": values["nbar"]}

    @classmethod
    def rests_on(cls, values: Values, name: str) -> Assurance:
        return Aperture.rests_on(values, name)

    @classmethod
    def cautions(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        count, asked, nbar = values["elements"], level_db(values), values["nbar"]

        def remedy() -> str:
            wanted = min(asked, DEEPEST_RESOLVED_DB)
            needed = least(lambda other: _trial(count, asked, other), wanted, _limit(count))
            at_least = "at least " if asked > wanted else ""
            return f"{at_least}nbar = {needed} is needed" if needed else "give more elements"

        reached = _trial(count, asked, nbar).level_db
        reached = reached if reached < DEEPEST_RESOLVED_DB else math.inf
        return shortfall(reached, asked, f"nbar = {nbar} on {count} elements", remedy)

    @cached_property
    def nbar_used(self) -> int:
        return int(self.values["nbar"])

    @cached_property
    def ratio(self) -> Big:
        return asked_ratio(self.values)

    @cached_property
    def x0(self) -> Big:
        return evaluate(X0_FROM_RATIO, asked_ratio(self.values), self.count - 1)

    @cached_property
    def _parts(self) -> tuple[Big, Numbers, Modes]:
        return _construct(self.count, pack(range(self.nbar_used + 1)), self.x0)

    sigma = property(lambda self: self._parts[0])
    moved_zeros = property(lambda self: list(self._parts[1]))
    coefficients = property(lambda self: list(self._parts[2].samples))

    @cached_property
    def weights(self) -> list[Big]:
        count = self.count
        return list(whole(self._parts[2].at_cells(count), count))

    def fast_weights(self) -> Floats:
        return whole(accurate_sums(self._parts[2], self.count), self.count)


class VilleneuveDesign(RealDesign[Digits, Exact]):
    """What `villeneuve` returns."""

    _recipe = Recipe(VILLENEUVE, Villeneuve, exact_villeneuve)

    nbar_used = Count()
    """The nbar that was used, as a number."""
    x0 = Number()
    """Dolph's x0 for the same number of elements and level."""
    sigma = Number()
    """Dilation of the near zeros."""
    moved_zeros = RealArray()
    """The z of the nbar - 1 zeros that are moved."""
    coefficients = RealArray()
    """The pattern at the nbar nodes, against its peak."""


def villeneuve(
    elements: SupportsIndex,
    sidelobe_db: Scalar | None = None,
    nbar: SupportsIndex | Literal["least", "monotonic", "efficient"] = "least",
    *,
    ratio: Scalar | None = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
    **options: Unpack[Options],
) -> VilleneuveDesign[Digits, Exact]:
    """Design Villeneuve's array: Taylor's construction, made exactly for N elements.

    Give one of `sidelobe_db` and `ratio`.

    Parameters
    ----------
    elements : int
        Number of elements.
    sidelobe_db : number, optional
        Level of the sidelobes below the beam, in dB. Either sign means the same.
    nbar : int or {"least", "monotonic", "efficient"}
        The first zero that is not moved. ``"least"`` picks the smallest that meets the level,
        ``"monotonic"`` the largest whose distribution only falls, and ``"efficient"`` the most
        efficient that meets the level.
    ratio : number, optional
        Beam over sidelobe, as a ratio of voltages.
    spacing : number
        Distance between neighbours, in wavelengths.
    scan_deg : number
        Steering angle from broadside, in degrees.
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
    VilleneuveDesign
        A `Design` that also has ``nbar_used``, ``x0``, ``sigma``, ``moved_zeros`` and
        ``coefficients``.

    Notes
    -----
    The first nbar - 1 zeros are Dolph's, dilated to join those of the uniform array::

        z_n = sigma (N/pi) acos(cos((n - 1/2) pi/(N - 1))/x0),    z_nbar = nbar

    where ``z = N d u`` and d is the spacing.

    References
    ----------
    Villeneuve, through Hansen 1992, section II-D; the formulas are derived here.

    Examples
    --------
    >>> villeneuve(5, sidelobe_db=25, nbar=3, digits=4).efficiency
    0.8734
    """
    return design_as(VilleneuveDesign, **locals())
