"""Kaiser's window."""

from typing import Literal, SupportsIndex, Unpack

import numpy as np
from flint import fmpq
from scipy.special import i0, i0e, i1e

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import squared
from ...core.arithmetic.floats import Floats, split
from ...core.arithmetic.functions import besseli
from ...core.catalogue.options import Options
from ...core.catalogue.parameters import Normalize
from ...core.catalogue.windows import BETA, KAISER, Sampling
from ...core.rationals import Scalar
from ...derivations.lambdified import evaluate, for_numpy
from ...derivations.windows import formulas
from ...derivations.windows.kaiser import exact_kaiser
from ...derivations.windows.sampling import extent
from ..designs import Digits, Exact, Number, RealDesign, Recipe, design_as
from ..shortcuts import Shortcut
from .adjustable import Adjustable
from .window import sampled

_LARGEST_PLAIN_BETA = 20
"""I0(v) magnifies the rounding of v by about v. Beyond this, that rounding is put right."""
_LARGEST_FAST_BETA = 700


class Kaiser(Adjustable):
    parameter, beam = "beta", 0
    beta = property(lambda self: self.setting)

    @classmethod
    def estimate(cls, values: Values, level_db: float) -> float:
        return min(max((level_db + 6) / 8, 0), float(BETA.high))

    def samples(self) -> list[Big]:
        return sampled(
            lambda x: evaluate(formulas.KAISER, x, self.length, self.beta), self.places()
        )

    def fast_samples(self) -> Floats | None:
        """With SciPy's i0, which is five times as fast as the general function in the formula."""
        if (beta := float(self.beta)) > _LARGEST_FAST_BETA:
            return None
        places = self.fast_places()
        if beta <= _LARGEST_PLAIN_BETA:
            return _plain_samples(places, self.length, beta)
        arguments = for_numpy(formulas.KAISER_ARGUMENT)(places, self.length, beta)
        samples = np.asarray(i0(arguments))
        slopes = i1e(arguments) / i0e(arguments)
        samples *= 1 + slopes * self._rounding(arguments, places * (self.length - places))
        return np.asarray(samples / float(besseli(0, self.beta)))

    def _rounding(self, arguments: Floats, products: Floats) -> Floats:
        """What they lack. Their squares are one constant times these exact products, x (L - x)."""
        middle = fmpq(self.length, 2)
        constant = squared(
            evaluate(formulas.KAISER_ARGUMENT, middle, self.length, self.beta) / middle
        )
        leading = split(float(constant))[0]
        (high, low), (upper, lower) = split(arguments), split(products)
        lack = (leading * upper - high * high) - (2 * high + low) * low
        lack += leading * lower + float(constant - leading) * products
        return np.asarray(lack / np.maximum(2 * arguments, 1))


def _plain_samples(places: Floats, length: int, beta: float) -> Floats:
    arguments = for_numpy(formulas.KAISER_ARGUMENT)(places, float(length), beta)
    return np.asarray(i0(arguments) / i0(beta))


def _plain_weights(values: Values) -> Floats | None:
    if values["beta"] > _LARGEST_PLAIN_BETA:
        return None
    (first, length), count = extent(values), values["elements"]
    whole = count + (values["sampling"] == "periodic")
    left = _plain_samples(np.arange(float(first), (whole + 1) // 2), length, float(values["beta"]))
    return np.concatenate((left, left[whole // 2 - 1 :: -1]))[:count]


class KaiserDesign(RealDesign[Digits, Exact]):
    """What `kaiser` returns."""

    _recipe = Recipe(
        KAISER, Kaiser, exact_kaiser, shortcut=Shortcut(KAISER, _plain_weights, "beta", "sampling")
    )

    beta = Number()
    """The shape, as given or solved for."""


def kaiser(
    elements: SupportsIndex,
    beta: Scalar | None = None,
    *,
    sidelobe_db: Scalar | None = None,
    sampling: Sampling = "symmetric",
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
    **options: Unpack[Options],
) -> KaiserDesign[Digits, Exact]:
    """Design Kaiser's window.

    Give one of `beta` and `sidelobe_db`.

    Parameters
    ----------
    elements : int
        Number of elements.
    beta : number, optional
        The shape: 0 is uniform, and larger is more tapered.
    sidelobe_db : number, optional
        Solve for this level of the sampled window's highest sidelobe, in dB.
    sampling : {"symmetric", "periodic", "centred"}
        From end to end; for one element more, without the last; or at the centres of N cells.
    spacing : number
        Distance between neighbours, in wavelengths.
    scan_deg : number
        Steering angle from broadside, in degrees.
    normalize : {"peak", "edge", "centre", "sum", "none"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
        With "none" the scale is that of the formula.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Give SymPy expressions.
    **options
        What every method takes, such as `frequency` and `element_q`: see `design`.

    Returns
    -------
    KaiserDesign
        A `Design` that also has ``beta``.

    Notes
    -----
    For t from -1 to 1 across the window::

        w(t) = I0(beta sqrt(1 - t^2)) / I0(beta)

    The level is that of the window's own spectrum, not that of a filter made with it.

    References
    ----------
    docs/windows.md.

    Examples
    --------
    >>> kaiser(64, sidelobe_db=60, digits=8).beta
    8.2415213
    """
    return design_as(KaiserDesign, **locals())
