"""The array of highest directivity."""

from collections.abc import Iterable

from ...core.rationals import Scalar
from ..designs import Design, design


def superdirective(
    elements: int | None = None,
    *,
    spacing: Scalar | None = None,
    aperture: Scalar | None = None,
    positions: Iterable[Scalar] | str | None = None,
    scan_deg: Scalar | None = None,
    max_q: Scalar | None = None,
    dipole_length: Scalar | None = None,
    line_loss_db: Scalar = 0.1,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """The highest directivity: ``B w = v``, or ``(I + tau B) w = v`` under a limit on Q.

    Give `spacing` (by default 1/2), `aperture` or `positions`. Without `scan_deg` the beam is at
    +90 degrees and the weights hold the whole phase. Own quantities: ``weight_tolerance``,
    ``centre_resistance_ohm``, ``matching_loss_db``, and the list ``resistances_ohm``.

    References
    ----------
    Hansen 1992, (38) to (40).

    Examples
    --------
    >>> superdirective(20, spacing=0.05, digits=25).directivity
    396.7109312322944382217058
    """
    return design("superdirective", **locals())
