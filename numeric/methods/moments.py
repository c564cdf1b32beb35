"""The arrays that match the moments of a source."""

from ...core.rationals import Scalar
from ..designs import Design, design


def willey(
    elements: int,
    source: str,
    *,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    fit: str = "exact",
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Equal weights whose first N moments are those of a source (Martin 1967, (2.26)).

    `source` is a name or an expression in t, as docs/sources.md describes. If no real positions
    exist this raises `NoSolutionError`, unless `fit` is ``"best"``. Own quantities:
    ``matched_moments``, ``smallest_gap``.

    Examples
    --------
    >>> willey(3, "uniform", aperture=2, exact=True).positions.tolist()
    [-sqrt(2)/2, 0, sqrt(2)/2]
    """
    return design("willey", **locals())


def gauss(
    elements: int,
    source: str,
    *,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """The Gauss rule of a source that is never negative. It matches 2 N - 1 moments.

    Own quantities: ``matched_moments``, ``smallest_gap``.

    Examples
    --------
    >>> gauss(3, "binomial", source_elements=11, normalize="sum", exact=True).weights.tolist()
    [5/28, 9/14, 5/28]
    """
    return design("gauss", **locals())


def gauss_chebyshev(
    elements: int,
    source: str,
    *,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Elements at the zeros of T_N with the weights ``g(t) sqrt(1 - t**2)`` (Martin 1967, (3.7)).

    Examples
    --------
    >>> gauss_chebyshev(3, "uniform", exact=True).weights.tolist()
    [1/2, 1, 1/2]
    """
    return design("gauss-chebyshev", **locals())


def gauss_legendre(
    elements: int,
    source: str,
    *,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Elements at the zeros of Legendre's P_N, with the rule's weights times ``g(t)``.

    Examples
    --------
    >>> gauss_legendre(3, "uniform", exact=True).weights.tolist()
    [5/8, 1, 5/8]
    """
    return design("gauss-legendre", **locals())
