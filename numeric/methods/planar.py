"""Planar arrays. Their positions are rows of x and y."""

from ...core.rationals import Scalar
from ..designs import Design, design


def planar(
    along_x: str | Design,
    along_y: str | Design | None = None,
    *,
    scan_deg: Scalar = 0,
    azimuth_deg: Scalar = 0,
    cut_deg: Scalar | None = None,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """The product of two linear designs, each a `Design` or a method with its flags as text.

    Own quantities: ``cut_sidelobe_db``, ``grating_lobes_deg``. The beamwidth and nulls are those of
    the cut at `cut_deg`.

    Examples
    --------
    >>> planar("binomial --elements 3", "uniform --elements 2").weights.tolist()
    [0.5, 1.0, 0.5, 0.5, 1.0, 0.5]
    """
    return design("planar", **locals())


def hansen_circular(
    diameter: Scalar,
    sidelobe_db: Scalar | None = None,
    *,
    ratio: Scalar | None = None,
    spacing: Scalar = 0.5,
    grid: str = "square",
    scan_deg: Scalar = 0,
    azimuth_deg: Scalar = 0,
    cut_deg: Scalar | None = None,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Hansen's ``I0(pi H sqrt(1 - t^2))`` on a grid in a disc (Hansen 1992, (16) to (20)).

    Own quantities: those of `planar`, and of `taylor_one_parameter` with ``H`` for ``B``.

    Examples
    --------
    >>> hansen_circular(8, sidelobe_db=25, digits=4).H
    0.8899
    """
    return design("hansen-circular", **locals())


def taylor_circular(
    diameter: Scalar,
    sidelobe_db: Scalar | None = None,
    nbar: int | str = "least",
    *,
    ratio: Scalar | None = None,
    spacing: Scalar = 0.5,
    grid: str = "square",
    scan_deg: Scalar = 0,
    azimuth_deg: Scalar = 0,
    cut_deg: Scalar | None = None,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Taylor's circular nbar distribution on a grid in a disc (Hansen 1992, (21) to (24)).

    Own quantities: those of `planar` and of `taylor`.

    Examples
    --------
    >>> taylor_circular(16, sidelobe_db=30, nbar=5, digits=5).sigma
    1.1180
    """
    return design("taylor-circular", **locals())


def bayliss_circular(
    diameter: Scalar,
    sidelobe_db: Scalar | None = None,
    nbar: int | str = "least",
    *,
    ratio: Scalar | None = None,
    zeros: str | None = None,
    spacing: Scalar = 0.5,
    grid: str = "square",
    scan_deg: Scalar = 0,
    azimuth_deg: Scalar = 0,
    cut_deg: Scalar | None = None,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Bayliss's circular difference distribution on a grid in a disc, odd in x.

    Own quantities: those of `planar` and of `bayliss`, without ``peak_deg``.

    Examples
    --------
    >>> bayliss_circular(8, sidelobe_db=20, nbar=4).positions.shape
    (208, 2)
    """
    return design("bayliss-circular", **locals())
