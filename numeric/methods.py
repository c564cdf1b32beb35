"""Any method of the catalogue, by its name."""

from typing import Literal, cast

from ..core.aliases import Values
from ..core.catalogue.entries import Method, find_method
from ..core.catalogue.parameters import NORMALIZE, Normalize
from ..core.guards import EXCLUSIVE
from ..inputs.arrays import Argument
from ..inputs.parameters import read_parameters, read_precision
from .designs import Design, Digits, Exact, build_as
from .index import linear_design_class
from .planes.index import planar_design_class


def design(
    method: str,
    *,
    normalize: Normalize = "peak",
    digits: Digits = None,  # type: ignore[assignment]
    exact: Exact | Literal[False] = False,
    **parameters: Argument,
) -> Design[Digits, Exact]:
    """Design an array by any method's name.

    Parameters
    ----------
    method : str
        A name from `derivations.listing`, such as ``"dolph"``.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    exact : bool
        Give SymPy expressions.
    **parameters
        The method's parameters, with the units that its own function gives. Decimals are exact:
        ``0.05`` is 1/20. Every method also takes these, which docs/practice.md describes.

        - `frequency`, in Hz or as ``"10GHz"``, lets lengths have units, as in ``"15mm"``.
          `wave_speed` is in m/s. With `design_frequency`, the array is designed for that and used
          at `frequency`, with `steering` by ``"phase"`` or ``"delay"``.
        - `element_q` is the power pattern cos(theta)^q. `element` is ``"short-dipole"`` or
          ``"half-wave-dipole"`` along `element_axis`, a power in ``theta``, a file, or rows of
          degrees and dB.
        - `nulls_deg` adds nulls of `null_order`, in a plane at `null_azimuths_deg`.
        - `main_lobe_deg` states the main lobe, as a half-width or as its two ends.
        - `mask` is a file, or rows of degrees and an upper and a lower limit in dB.

    Returns
    -------
    Design
        The same as the method's own function gives. A type checker knows the method's own
        quantities only from that function.

    Notes
    -----
    Every design has the array factor::

        F(u) = sum(w_k exp(2 pi j x_k u)),    u = sin(theta) - sin(scan_deg)

    The method's own function gives the equation for its positions x_k and weights w_k.

    References
    ----------
    docs/reference.md gives the source of each method.

    Examples
    --------
    >>> design("binomial", elements=5, normalize="edge").weights.tolist()
    [1.0, 4.0, 6.0, 4.0, 1.0]
    """
    # Not `design_as`: a bad parameter is refused before the method's module loads SymPy.
    entry = find_method(method)
    values = read_parameters(entry, parameters)
    chosen, wanted = NORMALIZE.read(normalize), read_precision(entry, values, digits, exact)
    return cast(Design[Digits, Exact], build(entry, values, chosen, wanted, exact))


def build(entry: Method, values: Values, normalize: str, digits: int | None, exact: bool) -> Design:
    """`design`, for parameters that have been read already."""
    return build_as(design_class(entry), values, normalize, digits, exact)


def design_class(entry: Method) -> type[Design]:
    with EXCLUSIVE:
        return (planar_design_class if entry.is_planar else linear_design_class)(entry.name)
