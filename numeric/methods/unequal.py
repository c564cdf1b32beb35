"""The unequally spaced arrays. `source` is a name or an expression, as docs/sources.md describes.

Where elements would coincide or cross, or an iteration fails, each raises `NoSolutionError`.
"""

from collections.abc import Iterable

from ...core.rationals import Scalar
from ..designs import Design, design


def equal_area(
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
    """Equal weights where the source's cumulative reaches (2 k - 1)/(2 N) (Doyle 1963, III).

    Own quantities: ``weighted_error``, which no other equal weights make less, and
    ``smallest_gap``.

    Examples
    --------
    >>> equal_area(4, "abs(t)", aperture=2, digits=6).positions.tolist()
    [-0.866025, -0.5, 0.5, 0.866025]
    """
    return design("equal-area", **locals())


def ishimaru(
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
    """Equal weights at equal steps of the source number function (Martin 1967, (2.16)).

    These are the places of `equal_area`. `ishimaru_series` sums the series behind them.

    Examples
    --------
    >>> ishimaru(3, "uniform", aperture=3, digits=6).positions.tolist()
    [-1, 0, 1]
    """
    return design("ishimaru", **locals())


def maffett(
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
    """The trapezoid rule on the source's cumulative distribution (Martin 1967, (2.21)).

    Examples
    --------
    >>> maffett(4, "cos(pi*t/2)").weights.tolist()
    [0.5, 1.0, 1.0, 0.5]
    """
    return design("maffett", **locals())


def doyle(
    elements: int,
    source: str,
    *,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    aperture: Scalar | None = None,
    u_max: Scalar = 1,
    weight: str | None = None,
    steps: int | None = None,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Equal weights with the least weighted, squared pattern error (Doyle 1963, (5), (6)).

    Parameters
    ----------
    u_max, weight
        The error counts for ``abs(u) <= u_max``, times this expression in u (by default 1).
    steps
        Stop after this many steps. ``errors`` lists the error at the start and after each.

    Examples
    --------
    >>> errors = doyle(12, "taylor-ideal", sidelobe_db=20).errors
    >>> round(errors[0] / errors[-1])
    47
    """
    return design("doyle", **locals())


def harrington(
    elements: int,
    source: str | None = None,
    *,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    lobes: int | str | Iterable[int] | None = None,
    aperture: Scalar | None = None,
    fit: str = "linear",
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Equal weights, shifted from a uniform array (Martin 1967, (2.23) and section 4.6).

    Parameters
    ----------
    source, lobes
        Imitate a symmetric source, or bring these sidelobes (1 is nearest the beam) to
        `sidelobe_db` or `ratio`.
    fit : {"linear", "iterated"}
        The first warns when the shifts are too large for it.

    Examples
    --------
    >>> harrington(21, lobes=[1, 2, 3], sidelobe_db=18, fit="iterated", digits=9).peak_sidelobe_db
    -18
    """
    return design("harrington", **locals())


def unz(
    elements: int | None = None,
    source: str | None = None,
    *,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    pattern: str | None = None,
    aperture: Scalar | None = None,
    positions: str | Iterable[Scalar] | None = None,
    fit: str = "bessel",
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Match the Fourier coefficients of a pattern in the angle (Martin 1967, (2.6)).

    Parameters
    ----------
    source, pattern
        What to match: a source's pattern, or an expression in theta or u.
    positions
        Solve only for the weights at these places. Without them, solve for both.
    fit : {"bessel", "least-squares"}
        At given positions: match N coefficients, or minimise the squared error for u in -1..1.

    Examples
    --------
    >>> unz(3, pattern="32*cos(theta)^4", digits=6).positions.tolist()
    [-0.463954, 0, 0.463954]
    """
    return design("unz", **locals())


def exponential(
    elements: int,
    aperture: Scalar,
    *,
    spread: Scalar = 2,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Equal weights whose gaps grow outwards by one factor, to `spread` times the narrowest.

    Own quantities: ``growth``, ``plateau_db``, ``smallest_gap``.

    Examples
    --------
    >>> exponential(5, aperture=6).positions.tolist()
    [-3.0, -1.0, 0.0, 1.0, 3.0]
    """
    return design("exponential", **locals())


def random(
    elements: int,
    aperture: Scalar,
    *,
    source: str | None = None,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    seed: int = 0,
    probability: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Equal weights at places drawn independently from the source, by default uniform.

    ``estimated_sidelobe_db`` is the level that the peak stays under with this `probability`.

    Examples
    --------
    >>> round(random(100, aperture=1000, seed=7).estimated_sidelobe_db, 1)
    -11.0
    """
    return design("random", **locals())


def density_tapered(
    elements: int,
    aperture: Scalar,
    *,
    source: str | None = None,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    seed: int = 0,
    probability: Scalar = 0.5,
    grid: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Fill sites `grid` apart at random, each with a chance in proportion to the source.

    Own quantities are as for `random`.

    Examples
    --------
    >>> density_tapered(3, aperture=3, grid=1).positions.tolist()
    [-1.0, 0.0, 1.0]
    """
    return design("density-tapered", **locals())
