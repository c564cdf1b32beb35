"""Riblet's array."""

from functools import cached_property
from typing import Literal, SupportsIndex

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.chebyshev import RIBLET
from ...core.catalogue.parameters import Normalize
from ...core.progress import tracked
from ...core.rationals import Scalar
from ...derivations.chebyshev import formulas
from ...derivations.chebyshev.riblet import exact_riblet
from ..arithmetic.bulk import pack, to_bulk, unpack
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..designs import Digits, Exact, Number, RealDesign, Recipe, design_as
from ..pattern.lobes import Shape
from ..pattern.periodic_shape import PeriodicShape
from .equal_ripple import CloselySpaced, chebyshev


class Riblet(CloselySpaced):
    has_real_weights, beam = True, 0

    @property
    def _order(self) -> int:
        return self.count - 1

    def residual(self) -> Big:
        return self.formula_residual()

    @cached_property
    def a(self) -> Big | None:
        edge = evaluate(formulas.RIBLET_EDGE, self.ctx, self.spacing, self.radians("scan_deg"))
        return self.x0 and evaluate(formulas.RIBLET_SLOPE, self.ctx, self.x0, edge)

    @cached_property
    def b(self) -> Big | None:
        return self.x0 and evaluate(formulas.RIBLET_OFFSET, self.ctx, self.x0, self.a)

    @cached_property
    def weights(self) -> list[Big]:
        pairs = self._order // 2
        if not pairs:
            return [self.ctx.one]
        a, b = to_bulk(self.a), to_bulk(self.b)
        # From the centre outwards, with room to grow. Degree -1 is degree 1 again.
        before, now = pack([b, a / 2, *[0] * pairs]), pack([1, *[0] * (pairs + 1)])
        for degree in tracked(range(1, pairs + 1), "building weights"):
            left, held = np.concatenate([now[1:2], now[:degree]]), slice(degree + 1)
            before[held] = evaluate_in_bulk(
                formulas.RIBLET_RECURRENCE, left, now[held], now[1 : degree + 2], before[held], a, b
            )
            before, now = now, before
        half = unpack(self.ctx, now[: pairs + 1])
        return half[:0:-1] + half

    @cached_property
    def shape(self) -> Shape | None:
        ctx, pairs = self.ctx, self._order // 2

        def height(phi: Big) -> Big:
            x = evaluate(formulas.RIBLET_ARGUMENT, ctx, 2 * phi, self.a, self.b)
            return chebyshev(ctx, pairs, x)

        def phase(index: int) -> Big:
            x = evaluate(formulas.TURNING_POINT, ctx, index, pairs)
            return evaluate(formulas.RIBLET_PHASE, ctx, x, self.a, self.b) / 2

        return PeriodicShape(ctx, self.spacing, height, phase, self._order) if pairs else None


class RibletDesign(RealDesign[Digits, Exact]):
    """What `riblet` returns."""

    _recipe = Recipe(RIBLET, Riblet, exact_riblet)

    x0 = Number()
    """Dolph's x0 for the same number of elements and level. None for a single element."""
    a = Number()
    """Slope of the mapping a cos(psi) + b. None for a single element."""
    b = Number()
    """Offset of the mapping a cos(psi) + b. None for a single element."""


def riblet(
    elements: SupportsIndex,
    sidelobe_db: Scalar | None = None,
    *,
    ratio: Scalar | None = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
) -> RibletDesign[Digits, Exact]:
    """Design Riblet's broadside array, with equal sidelobes under half-wave spacing.

    Give one of `sidelobe_db` and `ratio`.

    Parameters
    ----------
    elements : int
        Number of elements, odd.
    sidelobe_db : number, optional
        Level of the sidelobes below the beam, in dB. Either sign means the same.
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

    Returns
    -------
    RibletDesign
        A `Design` that also has ``x0``, ``a`` and ``b``.

    Notes
    -----
    For 2 M + 1 elements d wavelengths apart, the pattern is proportional to::

        F(u) = T_M(a cos(2 pi d u) + b)

    where a and b map the visible region onto the whole ripple of the Chebyshev polynomial.
    Where Dolph's array shows only part of that ripple, this beam is narrower and its Q higher.

    References
    ----------
    Riblet's mapping, derived here; Hansen 1992, section II-A, mentions it.

    Examples
    --------
    >>> riblet(5, ratio=10, spacing=0.25).weights.round(3).tolist()
    [0.459, -0.549, 1.0, -0.549, 0.459]
    """
    return design_as(RibletDesign, **locals())
