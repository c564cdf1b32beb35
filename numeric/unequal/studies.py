"""The functions that study designs: Ishimaru's series, and the comparison of methods."""

from collections.abc import Iterable

from ...core.catalogue.unequal import COMPARED, COMPARISON, ISHIMARU_SERIES, STUDY_DIGITS
from ...core.errors import InputError, quoted
from ...core.guards import load
from ...core.rationals import Scalar
from ...inputs.parameters import Sweep, read_sweeps
from ..tables import Table
from .comparison import Comparison


def ishimaru_series(
    elements: Sweep,
    source: str,
    *,
    u: Sweep,
    terms: Sweep = "0:8",
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    aperture: Sweep = None,
    digits: int | None = None,
) -> Table:
    """Sum Ishimaru's series for the array of `ishimaru` (Martin 1967, (2.14), (2.15)).

    The columns are the ``partial_sum`` over m from -`terms` to `terms`, the ``direct_sum`` over the
    elements, and the size of their difference, ``error``. With no terms the sum is E_0, the
    source's pattern. Any number may be a sweep.

    Examples
    --------
    >>> table = ishimaru_series(5, "1-t^2/2", u=0.7, terms=[0, 1, 10], digits=3)
    >>> [row["error"] for row in table.rows]
    [0.0609, 0.0106, 0.000238]
    """
    sweeps = {name: value for name, value in locals().items() if name != "digits"}
    cases = read_sweeps(ISHIMARU_SERIES, {**sweeps, "terms": "0:8" if terms is None else terms})
    table: Table = load("numeric", "unequal.poisson:tabulate")(cases, _read_digits(digits))
    return table


def compare(
    elements: int,
    source: str,
    *,
    methods: str | Iterable[str] | None = None,
    source_elements: int | None = None,
    sidelobe_db: Scalar | None = None,
    ratio: Scalar | None = None,
    nbar: int | None = None,
    aperture: Scalar | None = None,
    scan_deg: Scalar = 0,
    digits: int | None = None,
) -> Comparison:
    """Design and measure several arrays for one source, beside Dolph's (Martin 1967, 4.9, 4.10).

    Parameters
    ----------
    methods
        Any of the catalogue, as ``"maffett,gauss"`` or a list. Each gets those of the parameters
        that it takes. Add its own as in ``"harrington:fit=iterated"``.
    scan_deg
        The widest scan either way, which sets the scan region and Dolph's spacing.

    Examples
    --------
    >>> result = compare(9, "cos(pi*t/2)", methods="gauss")
    >>> [(row["method"], row["elements"]) for row in result.rows]
    [('gauss', 9), ('dolph-widest', 9), ('dolph-fewest', 7)]
    """
    given = {name: value for name, value in locals().items() if name not in ("methods", "digits")}
    names = COMPARED if methods is None else methods
    if not isinstance(names, Iterable):
        raise InputError("methods", f"{quoted(names)} is not a list; allowed: names of methods")
    listed = names.split(",") if isinstance(names, str) else list(map(str, names))
    run = load("numeric", "unequal.comparing:compare")
    result: Comparison = run(listed, COMPARISON.read(given), _read_digits(digits))
    return result


def _read_digits(digits: int | None) -> int | None:
    return None if digits is None else int(STUDY_DIGITS.read(digits))
