"""Thinned and optimised arrays."""

from collections.abc import Iterable

from ...core.rationals import Scalar
from ..designs import Design, design


def thinned(
    elements: int,
    aperture: Scalar,
    *,
    grid: Scalar = 0.5,
    u_min: Scalar | None = None,
    u_max: Scalar | None = None,
    u_step: Scalar | None = None,
    search: str = "dp",
    time_limit: Scalar | None = None,
    seed: int = 0,
    starts: int = 20,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Equal weights in symmetric pairs on a grid, for the lowest peak on samples of u.

    Own quantities: ``sampled_sidelobe_db``, ``region_sidelobe_db``, ``sidelobe_bound_db`` and
    ``proved_optimal``; from the dynamic programme also the series ``candidate_places``,
    ``candidate_peaks`` and ``candidate_sidelobe_db``.

    Parameters
    ----------
    u_min, u_max, u_step
        The samples. By default from 1/aperture, in steps of an eighth of that, over all in sight.
    search : {"dp", "exact", "local"}
        The dynamic programme, the proved optimum (which needs numba), or a tabu search.
    time_limit
        In seconds. Then, or on Ctrl-C, an exact or local search warns and gives its best so far.
    seed, starts
        Of the local search, which also starts the exact one.

    References
    ----------
    Krishnamacharyulu 1967, sections 4.3 to 5.3.

    Examples
    --------
    >>> thinned(9, 19, u_min=0.1, u_step=0.01).positions[5:].tolist()
    [0.5, 2.5, 4.0, 9.5]
    """
    return design("thinned", **locals())


def minimax(
    elements: int | None = None,
    *,
    spacing: Scalar | None = None,
    aperture: Scalar | None = None,
    positions: Iterable[Scalar] | str | None = None,
    vary: str = "weights",
    min_spacing: Scalar | None = None,
    u_min: Scalar | None = None,
    u_max: Scalar | None = None,
    u_max_left: Scalar | None = None,
    weight_type: str = "real",
    max_q: Scalar | None = None,
    seed: int = 0,
    starts: int = 40,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """The lowest peak of ``|F(u)/F(0)|`` for ``u_min <= |u| <= u_max``.

    Give `spacing` (by default 1/2), `aperture` or `positions`. Own quantities:
    ``region_sidelobe_db``, ``dual_bound_db``, ``dual_q_multiplier``, ``smallest_gap``, and the
    series ``dual_u`` and ``dual_weights``.

    Parameters
    ----------
    vary : {"weights", "positions", "both"}
        Weights alone give a certified optimum. Positions, which stay symmetric and keep the
        aperture and `min_spacing`, give the best local optimum of `starts` seeded searches.
    u_max_left
        The reach of the region at negative u, if that differs from `u_max`.
    weight_type : {"real", "complex"}
        Complex weights gain only with `u_max_left`, or with both `max_q` and `scan_deg`.

    Examples
    --------
    >>> minimax(3, u_min=0.5, digits=20).weights.tolist()
    [1, 1, 1]
    """
    return design("minimax", **locals())


def matrix_pencil(
    elements: int | None = None,
    source: str | None = None,
    *,
    tolerance: Scalar | None = None,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    aperture: Scalar | None = None,
    source_positions: Iterable[Scalar] | str | None = None,
    source_weights: Iterable[Scalar] | str | None = None,
    u_max: Scalar | None = None,
    scan_deg: Scalar = 0,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
) -> Design:
    """Fewer elements for the pattern of a source, or of your own array, over ``|u| <= u_max``.

    Give `elements`, or a `tolerance` on the error as a share of the peak (by default 0.001) to get
    the fewest with which the pencil meets it. Own quantities: ``elements_used``,
    ``pattern_error``, ``smallest_gap``.

    Examples
    --------
    >>> matrix_pencil(source="dolph", source_elements=20, sidelobe_db=30).elements_used
    13
    """
    return design("matrix-pencil", **locals())
