"""The equal-ripple arrays."""

from ...core.rationals import Scalar
from ..designs import Design, design


def dolph(
    elements: int,
    sidelobe_db: Scalar | None = None,
    *,
    ratio: Scalar | None = None,
    first_null_deg: Scalar | None = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Dolph's array, with the pattern ``T_(N-1)(x0 cos(pi d u))`` and equal sidelobes.

    Give one of `sidelobe_db` (either sign), `ratio` (beam over sidelobe, in voltage) and
    `first_null_deg` (with the beam at broadside). Own quantities: ``x0``, ``max_spacing``.

    References
    ----------
    Hansen 1992, (1) to (3); Krishnamacharyulu 1967, section 2.1, (9) to (11).

    Examples
    --------
    >>> dolph(6, sidelobe_db=26, normalize="edge", digits=10).weights[:3].tolist()
    [1, 1.968378683, 2.743281611]
    """
    return design("dolph", **locals())


def riblet(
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
    """Riblet's array of ``2 M + 1`` elements, with the pattern ``T_M(a cos(2 pi d u) + b)``.

    Under half-wave spacing its beam is narrower than Dolph's, at the price of a higher Q.
    Own quantities: ``x0``, ``a``, ``b``.

    Examples
    --------
    >>> riblet(5, ratio=10, spacing=0.25).weights.round(3).tolist()
    [0.459, -0.549, 1.0, -0.549, 0.459]
    """
    return design("riblet", **locals())


def duhamel(
    elements: int,
    sidelobe_db: Scalar | None = None,
    *,
    ratio: Scalar | None = None,
    spacing: Scalar = 0.25,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """DuHamel's endfire array, with the pattern ``T_(N-1)(b sin(pi d sin(theta) + delta/2))``.

    The weights are complex. With `scan_deg` 0 they hold the whole phase and the beam is at +90
    degrees; with 90 or -90 the steering is left out of them. Own quantities: ``x0``,
    ``phase_step_deg``.

    Examples
    --------
    >>> round(duhamel(5, ratio=10).phase_step_deg, 2)
    -165.42
    """
    return design("duhamel", **locals())
