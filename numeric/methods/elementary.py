"""The uniform and binomial arrays."""

from ...core.rationals import Scalar
from ..designs import Design, design


def uniform(
    elements: int,
    *,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Equal weights, with the pattern ``sin(N phi)/sin(phi)`` in ``phi = pi d u``.

    Examples
    --------
    >>> round(uniform(8).peak_sidelobe_db, 2)
    -12.8
    """
    return design("uniform", **locals())


def binomial(
    elements: int,
    *,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Binomial coefficients as weights, with the pattern ``cos(pi d u)**(N - 1)``.

    Examples
    --------
    >>> binomial(5, exact=True).directivity
    128/35
    """
    return design("binomial", **locals())
