"""Synthesis by zeros, and shaped beams."""

import os
from collections.abc import Iterable
from typing import SupportsComplex, TypeAlias

from ...core.rationals import Scalar
from ..designs import Design, design

_Levels: TypeAlias = Iterable[Scalar] | str | None
_Points: TypeAlias = Iterable[Scalar | SupportsComplex] | str | None
_Shape: TypeAlias = str | os.PathLike[str] | Iterable[Iterable[Scalar]]


def schelkunoff(
    elements: int | None = None,
    *,
    nulls_deg: _Levels = None,
    zeros: _Points = None,
    weights: _Points = None,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """An array as the polynomial ``sum(w[k] z**k)`` in ``z = exp(2j pi d u)``.

    Give one of `nulls_deg`, `zeros` or `weights`; `elements` follows from it. List a zero again to
    repeat it. ``"1@60"`` is the number of magnitude 1 at exactly 60 degrees. Own result: ``zeros``.

    References
    ----------
    Martin 1967, 1.3.1.

    Examples
    --------
    >>> schelkunoff(nulls_deg=[-90, 0, 90], spacing=0.25, exact=True).weights.tolist()
    [-1, 1, -1, 1]
    >>> schelkunoff(weights=[1, 3, 3, 1]).zeros.tolist()
    [(-1+0j), (-1+0j), (-1+0j)]
    """
    return design("schelkunoff", **locals())


def fourier(
    elements: int,
    shape: _Shape = "flat",
    *,
    from_deg: Scalar | None = None,
    to_deg: Scalar | None = None,
    spacing: Scalar | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """The Fourier series of a target field that is `shape` in a sector and 0 elsewhere.

    `shape` is ``"flat"``, ``"cosecant"``, an expression in u, theta or theta_deg, a file, or rows
    of angle in degrees and level. Give `spacing` (by default 1/2) or `aperture`, which is N times
    that. Own quantities: ``sector_ripple_db``, ``mean_square_error``.

    References
    ----------
    Martin 1967, (1.3) to (1.5).

    Examples
    --------
    >>> fourier(5, from_deg=-30, to_deg=30, exact=True).weights.tolist()
    [0, 2/pi, 1, 2/pi, 0]
    """
    return design("fourier", **locals())


def woodward(
    elements: int,
    shape: _Shape = "flat",
    *,
    from_deg: Scalar | None = None,
    to_deg: Scalar | None = None,
    sample_offset: Scalar = 0,
    spacing: Scalar | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Orthogonal beams at ``u = (i + sample_offset)/(N d)``, each weighted by the target there.

    The target and the quantities are as for `fourier`. Own lists: ``samples_deg``,
    ``sample_levels``.

    References
    ----------
    Hansen 1992, V-A and (35).

    Examples
    --------
    >>> woodward(8, "cosecant", from_deg=10, to_deg=50, exact=True).samples_deg[1]
    30
    """
    return design("woodward", **locals())


def elliott(
    elements: int,
    sidelobe_db: Scalar,
    *,
    right: _Levels = None,
    left: _Levels = None,
    nbar: int | None = None,
    channel: str = "sum",
    envelope: str = "level",
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Move the zeros until each sidelobe has its own height.

    `right` and `left` list the levels in dB of the lobes nearest the beam. The rest are at
    `sidelobe_db`, as far as `nbar` frees them; with ``envelope="source"`` they are as high as in
    Taylor's or Bayliss's line source. Own results: ``iterations``, ``zeros``.

    References
    ----------
    Hansen 1992, II-E.

    Examples
    --------
    >>> elliott(16, 20, right=[30, 30, 30], digits=6).peak_sidelobe_db
    -20
    """
    return design("elliott", **locals())


def orchard(
    elements: int,
    shape: str = "flat",
    *,
    from_deg: Scalar | None = None,
    to_deg: Scalar | None = None,
    ripple_db: Scalar = 0.5,
    sidelobe_db: Scalar,
    right: _Levels = None,
    left: _Levels = None,
    rank_by: str = "dynamic-range",
    choice: int = 1,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """A beam within `ripple_db` either way of `shape` over a sector, with given sidelobes.

    It fills the fewest nulls that cover the sector, and raises `NoSolutionError`, with what would
    be needed, if none do. Each filled null may have its zero inside or outside the circle; `choice`
    is the rank, by `rank_by`, of the one returned. docs/shaping.md lists the own quantities.

    References
    ----------
    Hansen 1992, (36) and (37).

    Examples
    --------
    >>> beam = orchard(16, "cosecant", from_deg=10, to_deg=50, sidelobe_db=25, digits=6)
    >>> beam.sector_ripple_db, beam.peak_sidelobe_db
    (0.5, -25)
    """
    return design("orchard", **locals())
