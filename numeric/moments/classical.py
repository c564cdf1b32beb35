"""The Gauss-Chebyshev and Gauss-Legendre rules as arrays, weighted by any source."""

import math
from functools import cached_property
from typing import Literal, SupportsIndex, Unpack

import numpy as np
from flint import arb

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import Balls, ball, is_zero, may_be_zero, mirrored, number, pack
from ...core.arithmetic.floats import EPSILON, Floats
from ...core.catalogue.moments import GAUSS_CHEBYSHEV, GAUSS_LEGENDRE
from ...core.catalogue.options import Options
from ...core.catalogue.parameters import Normalize
from ...core.errors import InputError
from ...core.progress import tracked
from ...core.rationals import Scalar
from ...derivations.calculus.legendre import legendre_rule
from ...derivations.lambdified import evaluate, for_numpy
from ...derivations.moments import formulas
from ...derivations.moments.classical import exact_gauss_chebyshev, exact_gauss_legendre
from ...derivations.sources.forms import source_form
from ..designs import Digits, Exact, Number, RealDesign, Recipe, design_as
from ..rules import asymptotic
from ..sources.imitation import Imitation

_MOST_WITH_IMPULSES = 1000


class _Sampled(Imitation):
    """A fixed rule applied to the source, which may change sign."""

    needs_density = False

    def smooth_weights(self) -> list[Big]:
        raise NotImplementedError

    @cached_property
    def weights(self) -> list[Big]:
        weights = pack(self.smooth_weights())
        if self.source.impulses:
            nodes = pack(self.nodes)
            slopes = np.array([np.delete(node - nodes, i).prod() for i, node in enumerate(nodes)])
            for place, mass in self.source.impulses:
                gaps = np.r_[ball(1), number(place) - nodes, ball(1)]
                before, after = np.cumprod(gaps[:-2]), np.cumprod(gaps[:1:-1])[::-1]
                weights = weights + before * after / slopes * mass
        if all(map(may_be_zero, weights)) and all(map(is_zero, weights)):
            raise InputError("source", "is 0 at every element; allowed: another source or count")
        return list(weights)


class GaussChebyshev(_Sampled):
    @cached_property
    def nodes(self) -> list[Big]:
        upper = range(self.count - self.count // 2, self.count)
        return mirrored(
            [evaluate(formulas.CHEBYSHEV_NODE, k, self.count) for k in upper], self.count
        )

    def smooth_weights(self) -> list[Big]:
        formula, density = formulas.CHEBYSHEV_WEIGHT, self.source.density
        return [evaluate(formula, density(node), node, self.count) for node in self.nodes]


class GaussLegendre(_Sampled):
    @classmethod
    def require_valid(cls, values: Values) -> None:
        super().require_valid(values)
        if values["elements"] > _MOST_WITH_IMPULSES and source_form(values).impulses:
            cause = f"{values['elements']} is too many for a source with impulses"
            raise InputError("elements", f"{cause}; allowed: at most {_MOST_WITH_IMPULSES}")

    @cached_property
    def _float_rule(self) -> tuple[Floats, Floats] | None:
        is_long = asymptotic.IS_AVAILABLE and self.count >= asymptotic.LEAST_POINTS
        return asymptotic.legendre_floats(self.count) if is_long else None

    def fast_positions(self) -> Floats | None:
        if self._float_rule is None:
            return None
        place = for_numpy(formulas.PLACE)
        return np.asarray(place(self._float_rule[0], float(self.values["aperture"])))

    def fast_weights(self) -> Floats | None:
        return self._fast_weights

    @cached_property
    def _fast_weights(self) -> Floats | None:
        """Where the source would magnify the rounding of a node, that node is enclosed."""
        if self._float_rule is None or self.source.impulses:
            return None
        nodes, weights = self._float_rule
        first, found = self.count // 2 if self.source.is_even else 0, []
        for k in tracked(range(first, self.count), "sampling the source"):
            density = ball(self.source.density(arb(nodes[k], 0.6 * math.ulp(nodes[k]))))
            if not density.rad() < density * EPSILON:
                node = arb.legendre_p_root(self.count, self.count - 1 - k)
                density = ball(self.source.density(node))
            if not (density.rad() < density * EPSILON and 1e-300 < density < 1e300):
                return None
            found.append(float(density * weights[k]))
        return np.array(found[::-1][:first] + found)

    @cached_property
    def _rule(self) -> tuple[Balls, Balls]:
        return legendre_rule(self.count)

    @cached_property
    def nodes(self) -> list[Big]:
        return list(self._rule[0])

    def smooth_weights(self) -> list[Big]:
        return [
            weight * self.source.density(node) for node, weight in zip(*self._rule, strict=True)
        ]


class GaussChebyshevDesign(RealDesign[Digits, Exact]):
    """What `gauss_chebyshev` returns."""

    _recipe = Recipe(GAUSS_CHEBYSHEV, GaussChebyshev, exact_gauss_chebyshev)

    smallest_gap = Number()
    """Least distance between neighbours, in wavelengths. None for a single element."""


def gauss_chebyshev(
    elements: SupportsIndex,
    source: str,
    *,
    source_elements: SupportsIndex | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: SupportsIndex | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
    **options: Unpack[Options],
) -> GaussChebyshevDesign[Digits, Exact]:
    """Design an array on the Gauss-Chebyshev nodes, weighted by any source.

    Parameters
    ----------
    elements : int
        Number of elements.
    source : str
        What the array imitates: a name such as ``"taylor"``, or an expression in t on -1..1
        such as ``"cos(pi*t/2)^2"``.
    source_elements : int, optional
        Makes the source an array of this many elements.
    sidelobe_db : number, optional
        Sidelobe level of the source, in dB. Either sign means the same.
    ratio : number, optional
        The source's level as a ratio of voltages.
    nbar : int, optional
        nbar of the source taylor or villeneuve; by default 2 A^2 + 1/2, rounded up.
    aperture : number, optional
        Length of the source; by default half a wavelength for each element, or for each gap of
        a source that is an array. In wavelengths.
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
    GaussChebyshevDesign
        A `Design` that also has ``smallest_gap``.

    Notes
    -----
    For a source g on -1..1, the places and weights are::

        t_k = -cos((k + 1/2) pi/N),    w_k = (pi/N) g(t_k) sqrt(1 - t_k^2),    k = 0..N-1

    before the weights are normalised. docs/sources.md describes the sources.

    References
    ----------
    Martin 1967, (3.5) to (3.7).

    Examples
    --------
    >>> gauss_chebyshev(3, "uniform", exact=True).weights.tolist()
    [1/2, 1, 1/2]
    """
    return design_as(GaussChebyshevDesign, **locals())


class GaussLegendreDesign(RealDesign[Digits, Exact]):
    """What `gauss_legendre` returns."""

    _recipe = Recipe(GAUSS_LEGENDRE, GaussLegendre, exact_gauss_legendre)

    smallest_gap = Number()
    """Least distance between neighbours, in wavelengths. None for a single element."""


def gauss_legendre(
    elements: SupportsIndex,
    source: str,
    *,
    source_elements: SupportsIndex | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: SupportsIndex | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
    **options: Unpack[Options],
) -> GaussLegendreDesign[Digits, Exact]:
    """Design an array on the Gauss-Legendre nodes, weighted by any source.

    Parameters
    ----------
    elements : int
        Number of elements.
    source : str
        What the array imitates: a name such as ``"taylor"``, or an expression in t on -1..1
        such as ``"cos(pi*t/2)^2"``.
    source_elements : int, optional
        Makes the source an array of this many elements.
    sidelobe_db : number, optional
        Sidelobe level of the source, in dB. Either sign means the same.
    ratio : number, optional
        The source's level as a ratio of voltages.
    nbar : int, optional
        nbar of the source taylor or villeneuve; by default 2 A^2 + 1/2, rounded up.
    aperture : number, optional
        Length of the source; by default half a wavelength for each element, or for each gap of
        a source that is an array. In wavelengths.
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
    GaussLegendreDesign
        A `Design` that also has ``smallest_gap``.

    Notes
    -----
    For a source g on -1..1 and Legendre's polynomial P_N, the places and weights are::

        P_N(t_k) = 0,    w_k = 2 g(t_k) / ((1 - t_k^2) P_N'(t_k)^2)

    before the weights are normalised. docs/sources.md describes the sources.

    References
    ----------
    Martin 1967, (3.3), (3.4), with the weight function 1.

    Examples
    --------
    >>> gauss_legendre(3, "uniform", exact=True).weights.tolist()
    [5/8, 1, 5/8]
    """
    return design_as(GaussLegendreDesign, **locals())
