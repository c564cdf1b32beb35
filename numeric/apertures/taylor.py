"""Taylor's nbar distributions."""

import math
from functools import cached_property
from typing import Literal, Self, SupportsIndex, Unpack

import numpy as np
from flint import arb

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import as_typed, ball, pack
from ...core.arithmetic.floats import Floats
from ...core.arithmetic.precision import at_bits, working
from ...core.catalogue.apertures import TAYLOR
from ...core.catalogue.levels import SHORTFALL_DB, level_db
from ...core.catalogue.options import Options
from ...core.catalogue.parameters import Normalize
from ...core.rationals import Scalar
from ...derivations.apertures import formulas
from ...derivations.apertures.taylor import exact_taylor, exact_taylor_source
from ...derivations.chebyshev.formulas import RATIO_FROM_DB
from ...derivations.lambdified import apply, evaluate, for_arb
from ..designs import Count, Digits, Exact, Number, RealArray, RealDesign, Recipe, design_as
from ..evaluation import Evaluation
from ..model import asked_ratio
from ..shortcuts import BITS, Shortcut
from .cosine_series import accurate_sums, sums_from_the_edge
from .moved_zeros import Modes, MovedZeros, dilated, precise_nodes, rough_nodes
from .nbar import ArrayTrial, MovedAperture
from .sampled_array import SampledLine, WithNbar, is_tried_as_array, of_source, whole

_MOST_PLAIN_NBAR = 60


class _TaylorAperture(MovedAperture):
    @classmethod
    def rough(cls, values: Values, nbar: int) -> MovedZeros:
        a = apply(formulas.TAYLOR_A, 10 ** (level_db(values) / 20))
        undilated = apply(formulas.TAYLOR_ZERO, np.arange(1.0, nbar + 1), a)
        return dilated(cls.basis, undilated, rough_nodes(cls.basis, nbar))[1]

    @cached_property
    def A(self) -> Big:
        return evaluate(formulas.TAYLOR_A, asked_ratio(self.values))

    @cached_property
    def _dilated(self) -> tuple[Big, MovedZeros]:
        undilated = apply(formulas.TAYLOR_ZERO, pack(range(1, self.nbar_used + 1)), self.A)
        return dilated(self.basis, undilated, precise_nodes(self.basis, self.nbar_used))

    @cached_property
    def moved(self) -> MovedZeros:
        return self._dilated[1]

    @cached_property
    def sigma(self) -> Big:
        return self._dilated[0]

    @cached_property
    def peak(self) -> Big:
        return ball(1)

    @cached_property
    def u3(self) -> Big:
        return evaluate(formulas.TAYLOR_U3, asked_ratio(self.values), self.A).real

    @cached_property
    def _first_zero(self) -> Big:
        return [*self.moved.zeros, self.moved.anchor][0]

    @cached_property
    def actual_u3(self) -> Big:
        return self.half_power(self._first_zero)

    @cached_property
    def beam_efficiency(self) -> Big:
        return self.share_within(self._first_zero)


class TaylorLine(_TaylorAperture):
    basis, most_nbar = formulas.LINE_SUM, 2000

    def fast_half(self, count: int) -> Floats:
        return accurate_sums(self.moved.modes, count)


class TaylorDisc(_TaylorAperture):
    basis, most_nbar = formulas.DISC_SUM, 200


class Taylor(WithNbar, SampledLine):
    kind = TaylorLine
    u3, actual_u3, beam_efficiency = map(of_source, ("u3", "actual_u3", "beam_efficiency"))

    @classmethod
    def cautions(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        is_ample = nbar_is_ample(values["elements"], level_db(values), values["nbar"])
        return [] if is_ample else super().cautions(values, evaluation)


def _mode_weights(level: float, nbar: int) -> list[Big]:
    """As `MovedZeros` gives them, with the cancelled zeros' factors in their closed form."""
    a = for_arb(formulas.TAYLOR_A)(for_arb(RATIO_FROM_DB)(arb(as_typed(level))))
    zero, moved = for_arb(formulas.TAYLOR_ZERO), nbar - 1
    sigma = for_arb(formulas.DILATION)(nbar, zero(nbar, a))
    squares = [(z := sigma * zero(n, a)) * z for n in range(1, nbar)]
    weights, scale = [arb(1)], arb(2) / math.prod(squares, start=math.comb(2 * moved, moved))
    for m in range(1, nbar):
        weight = scale * math.comb(2 * moved, moved + m)
        for square in squares:
            weight *= square - m * m
        weights.append(weight)
    return weights


def nbar_is_ample(count: int, level_db: float, nbar: int) -> bool:
    """Whether the array comes within `SHORTFALL_DB` of its level, with no need of a trial.

    Taylor's nbar >= 2 A^2 + 1/2 is for the source to meet the level. This factor in place of his 2
    is a fit with some to spare, which the tests hold against trials.
    """
    a = math.acosh(10 ** (level_db / 20)) / math.pi
    is_fitted = 1 < nbar <= _MOST_PLAIN_NBAR and 2 * count >= 5 * nbar
    return is_fitted and nbar >= (1.35 + 5 * (nbar / count) ** 2) * a * a + 0.5


def _plain_weights(values: Values) -> Floats | None:
    count, level, nbar = values["elements"], values["sidelobe_db"], values["nbar"]
    is_ample = nbar_is_ample(count, level, nbar)
    if nbar > _MOST_PLAIN_NBAR or not (is_ample or is_tried_as_array(count, nbar)):
        return None
    with at_bits(BITS):
        modes = _mode_weights(level, nbar)
        if modes[-1].rel_accuracy_bits() < 60:
            return None
        half = sums_from_the_edge(modes, count)
    if half is None:  # It is long, or so deep that its terms cancel further in.
        with working(35 + int(level / 15)):
            samples = pack([1, *(weight / 2 for weight in _mode_weights(level, nbar)[1:])])
            half = accurate_sums(Modes(formulas.LINE_SUM, pack(range(nbar)), samples), count)
    weights = whole(half, count)
    return weights if is_ample or ArrayTrial(weights).level_db >= level - SHORTFALL_DB else None


class TaylorDesign(RealDesign[Digits, Exact]):
    """What `taylor` returns."""

    _recipe = Recipe(
        TAYLOR,
        Taylor,
        exact_taylor,
        continuous=TaylorLine,
        exact_continuous=exact_taylor_source,
        shortcut=Shortcut(TAYLOR, _plain_weights, "sidelobe_db", "nbar"),
    )

    nbar_used = Count()
    """The nbar that was used, as a number."""
    A = Number()
    """acosh(R)/pi."""
    sigma = Number()
    """Dilation of the near zeros."""
    u3 = Number()
    """The z of half power of the ideal pattern, before dilation, as Hansen tabulates it."""
    actual_u3 = Number()
    """The z of half power of the continuous source."""
    beam_efficiency = Number()
    """Fraction of the continuous source's power between its first nulls."""
    moved_zeros = RealArray()
    """The z of the nbar - 1 zeros that are moved."""
    coefficients = RealArray()
    """The pattern at the nbar nodes, against its peak."""


def taylor(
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
) -> TaylorDesign[Digits, Exact]:
    """Design an array from Taylor's nbar line source.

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
        efficient that meets the level. All three judge the continuous source.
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
    TaylorDesign
        A `Design` that also has ``nbar_used``, ``A``, ``sigma``, ``u3``, ``actual_u3``,
        ``beam_efficiency``, ``moved_zeros`` and ``coefficients``.

    Notes
    -----
    With z the length in wavelengths times u, the continuous source has the pattern::

        F(z) = sin(pi z)/(pi z) prod((1 - z^2/z_n^2)/(1 - z^2/n^2), n = 1..nbar-1)
        z_n = sigma sqrt(A^2 + (n - 1/2)^2),    A = acosh(R)/pi

    for a beam R times the sidelobes, where sigma makes ``z_nbar = nbar``. The weights are its
    distribution at the centres of N equal cells.

    References
    ----------
    Taylor, through Hansen 1992, (10) to (15), and Martin 1967, appendix I.

    Examples
    --------
    >>> taylor(32, sidelobe_db=30, nbar=4, digits=5).sigma
    1.0693
    """
    return design_as(TaylorDesign, **locals())
