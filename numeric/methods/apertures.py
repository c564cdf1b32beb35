"""Arrays with sum patterns made by moving zeros."""

from ...core.rationals import Scalar
from ..designs import Design, design


def taylor_one_parameter(
    elements: int,
    sidelobe_db: Scalar | None = None,
    *,
    ratio: Scalar | None = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Taylor's ``I0(pi B sqrt(1 - t^2))`` at the cell centres (Hansen 1992, (4) to (9)).

    Own quantities, of the continuous source: ``B``, ``u3``, ``beam_efficiency``,
    ``uniform_sidelobe_db``.

    Examples
    --------
    >>> taylor_one_parameter(32, sidelobe_db=30, digits=5).B
    1.2762
    """
    return design("taylor-one-parameter", **locals())


def taylor(
    elements: int,
    sidelobe_db: Scalar | None = None,
    nbar: int | str = "least",
    *,
    ratio: Scalar | None = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Taylor's nbar distribution at the cell centres (Hansen 1992, (10) to (15)).

    `nbar` is a number, ``"least"``, ``"monotonic"`` or ``"efficient"``. Own quantities, of the
    continuous source: ``nbar_used``, ``A``, ``sigma``, ``u3``, ``actual_u3``, ``beam_efficiency``,
    ``moved_zeros``, ``coefficients``.

    Examples
    --------
    >>> taylor(32, sidelobe_db=30, nbar=4, digits=5).sigma
    1.0693
    """
    return design("taylor", **locals())


def villeneuve(
    elements: int,
    sidelobe_db: Scalar | None = None,
    nbar: int | str = "least",
    *,
    ratio: Scalar | None = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Dolph's first nbar - 1 zeros, dilated to join those of the uniform array.

    `nbar` is as for `taylor`. Own quantities: ``nbar_used``, ``x0``, ``sigma``, ``moved_zeros``,
    ``coefficients``.

    Examples
    --------
    >>> villeneuve(5, sidelobe_db=25, nbar=3, digits=4).efficiency
    0.8734
    """
    return design("villeneuve", **locals())
