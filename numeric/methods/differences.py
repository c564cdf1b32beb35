"""Difference patterns from a line, and feeds for a sum and a difference."""

from collections.abc import Iterable

from ...core.rationals import Scalar
from ..designs import Design, design


def uniform_difference(
    elements: int,
    *,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Equal weights with the left half reversed. Own quantities: ``slope``, ``peak_deg``.

    Examples
    --------
    >>> uniform_difference(3).weights.tolist()
    [-1.0, 0.0, 1.0]
    """
    return design("uniform-difference", **locals())


def max_slope(
    elements: int,
    *,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Weights in proportion to position. Own quantities: ``slope``, ``peak_deg``.

    Examples
    --------
    >>> max_slope(5).weights.tolist()
    [-1.0, -0.5, 0.0, 0.5, 1.0]
    """
    return design("max-slope", **locals())


def bayliss(
    elements: int,
    sidelobe_db: Scalar | None = None,
    nbar: int | str = "least",
    *,
    ratio: Scalar | None = None,
    zeros: str | None = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Bayliss's difference distribution at the cell centres (Hansen 1992, (28) to (34)).

    `zeros` is ``"fitted"``, the default from 15 to 40 dB, or ``"solved"``. Own quantities:
    ``nbar_used``, ``A``, ``sigma``, ``moved_zeros`` and ``coefficients`` of the continuous source;
    ``slope`` and ``peak_deg`` of the array.

    Examples
    --------
    >>> bayliss(64, sidelobe_db=30, nbar=6, digits=6).A
    1.64126
    """
    return design("bayliss", **locals())


def stair_step(
    elements: int,
    sidelobe_db: Scalar | None = None,
    nbar: int | str = "least",
    *,
    ratio: Scalar | None = None,
    channel: str = "sum",
    pairs: int | None = None,
    sizes: str | Iterable[int] | None = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Each subarray gets the mean of its Taylor weights, or for the difference its Bayliss weights.

    Give `pairs` of subarrays, or their `sizes` from the centre outwards. Own quantities: ``steps``,
    ``smooth_sidelobe_db``, ``sidelobe_cost_db``.

    Examples
    --------
    >>> len(set(stair_step(40, sidelobe_db=30, nbar=5, pairs=4).weights))
    4
    """
    return design("stair-step", **locals())


def tandem_feed(
    elements: int,
    sidelobe_db: Scalar | None = None,
    nbar: int | str = "least",
    *,
    ratio: Scalar | None = None,
    difference_db: Scalar | None = None,
    difference_nbar: int | str | None = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """The couplers of a lossless tandem feed. The weights are those of its Taylor sum pattern.

    Own quantities: ``front_couplers``, ``rear_couplers``, ``difference_coupler``,
    ``difference_weights``, ``difference_sidelobe_db``.

    Examples
    --------
    >>> len(tandem_feed(24, sidelobe_db=25, nbar=5).rear_couplers)
    11
    """
    return design("tandem-feed", **locals())
