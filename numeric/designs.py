"""A designed or measured array, whose numbers are worked out when first asked for."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ..core.catalogue import find_method
from ..core.catalogue.entries import METRICS, Method
from ..core.catalogue.parameters import NORMALIZE, SCAN_DEG, Values, plain_values
from ..core.display import Displayed
from ..core.errors import InputError, NoSolutionError, UnmeasuredError, warn
from ..core.guards import load
from ..core.rationals import Scalar
from ..derivations.layout import settings
from ..inputs.parameters import read_parameters, read_precision

if TYPE_CHECKING:
    from .exact import Exact
    from .numerical import Numerical


_MAX_SCAN_DEG = SCAN_DEG.but(name="max_scan_deg", low=0, either_sign=True)
_ARRAYS = ("positions", "weights", "steering_deg")
_LISTS = ("nulls_deg", "filled_nulls")


class Design(Displayed):
    """An array, from `design`, a method's function or `measure`.

    Numbers are float64; with `digits`, mpmath numbers that print those digits; with `exact`, SymPy
    expressions. A quantity that the array does not have is None. The method's own quantities, such
    as ``x0``, are attributes too. All describe the true design, not its rounded weights.

    Attributes
    ----------
    method, parameters, digits, exact
        What was asked for.
    positions, weights
        From left to right; a planar array has rows of x and y. The weights leave out the
        steering phase.
    steering_deg
        The phase to add to each weight for the scan angle.
    peak_sidelobe_db, half_power_beamwidth_deg, directivity, efficiency, q
        Defined in docs/conventions.md.
    nulls_deg
        The directions of the nulls in visible space.
    filled_nulls
        Rows of direction in degrees and level in dB, for the minima that are not nulls.
    """

    positions: NDArray[Any]
    weights: NDArray[Any]
    steering_deg: NDArray[Any]
    nulls_deg: NDArray[Any]
    filled_nulls: NDArray[Any]

    def __init__(
        self,
        method: str,
        values: Values,
        digits: int | None,
        entry: Method | None,
        numerical: "Numerical",
        exact: "Exact | None" = None,
    ) -> None:
        self.method, self._values, self.digits, self.exact = method, values, digits, bool(exact)
        self._numerical, self._exact = numerical, exact
        self._unmeasured: dict[str, str] = {}
        self._own, self._lists, self._series = (
            tuple(getattr(entry, kind, ())) for kind in ("quantities", "lists", "series")
        )

    @property
    def _names(self) -> tuple[str, ...]:
        return *_ARRAYS, *_LISTS, *METRICS, *self._own, *self._lists, *self._series

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._names:
            raise AttributeError(f"a design has no attribute {name!r}")
        source = self._exact or self._numerical
        value = getattr(source, name)() if name in _ARRAYS else source.quantity(name)
        if name == "filled_nulls":
            value = value.reshape(-1, 2)
        setattr(self, name, value)
        return value

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._names})

    @property
    def parameters(self) -> Values:
        return plain_values(self._values)

    @property
    def quantities(self) -> dict[str, Any]:
        """The method's own quantities and the metrics; when exact, the short closed forms."""
        names = self._exact.listed if self._exact else (*self._own, *METRICS)
        found = {}
        for name in names:
            try:
                found[name] = getattr(self, name)
            except UnmeasuredError as reason:
                self._unmeasured[name] = f"{name} is left out: {reason}."
        return found

    @property
    def remarks(self) -> list[str]:
        """What the numbers rest on, where that is a fit, a search or an approximation."""
        return [*self._numerical.remarks(), *self._unmeasured.values()]

    @property
    def symbols(self) -> dict[Any, Any]:
        """When exact, each symbol in the weights with its definition: ``w.subs(d.symbols)``."""
        exact = self._exact
        return {s: exact.closed(value) for s, value in exact.definitions().items()} if exact else {}

    def scanned_sidelobe_db(self, max_scan_deg: Scalar) -> Any:
        """The peak sidelobe over all that steering this far either way brings into sight."""
        if self._exact:
            raise InputError("exact", "a sidelobe level is found numerically; give digits instead")
        return self._numerical.scanned_sidelobe_db(Fraction(_MAX_SCAN_DEG.read(max_scan_deg)))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.weights, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        precision = "exact" if self.exact else f"{self.digits} digits" if self.digits else "float64"
        return f"<Design {self.method}: {settings(self.parameters)}; {precision}>"


def design(
    method: str,
    *,
    normalize: str = "peak",
    digits: int | None = None,
    exact: bool = False,
    **parameters: Scalar | Iterable[Scalar] | None,
) -> Design:
    """Design an array by any method of the catalogue.

    Parameters
    ----------
    method
        Its name, such as ``"dolph"``.
    normalize : {"peak", "edge", "centre", "sum"}
        What is made 1: the largest magnitude, the first weight, the middle one, or their sum.
    digits
        Give this many correct significant digits in every number, in place of float64.
    exact
        Give SymPy expressions.
    **parameters
        The method's parameters. Decimals are exact: ``0.05`` is 1/20.

    Examples
    --------
    >>> design("binomial", elements=5, normalize="edge").weights.tolist()
    [1.0, 4.0, 6.0, 4.0, 1.0]
    """
    entry = find_method(method)
    values = read_parameters(entry, parameters)
    return build(
        entry,
        values,
        NORMALIZE.read(normalize),
        read_precision(entry, values, digits, exact),
        exact,
    )


def build(entry: Method, values: Values, normalize: str, digits: int | None, exact: bool) -> Design:
    """`design`, for parameters that have been read already."""
    numerical = load("numeric", "numerical:Numerical")(
        load("numeric", entry.routine),
        {**values, "elements": entry.count(values)},
        normalize,
        digits,
    )
    if obstacle := numerical.obstacle():
        alternatives = {
            name: build(find_method(method), other, normalize, digits, False)
            for name, (method, other) in obstacle.alternatives.items()
        }
        shown = plain_values(values)
        raise NoSolutionError(obstacle.reason, entry.name, shown, obstacle.facts, alternatives)
    for caution in numerical.cautions():
        warn(caution)
    symbolic = (
        load("numeric", "exact:Exact")(entry, numerical.request[1], normalize, numerical)
        if exact
        else None
    )
    parameters = {**values, "normalize": normalize}
    return Design(entry.name, parameters, digits, entry, numerical, symbolic)


def measure(
    positions: ArrayLike, weights: ArrayLike, *, scan_deg: Scalar = 0, digits: int | None = None
) -> Design:
    """The metrics of any array, from its positions and real or complex weights alone.

    The numbers given are taken as exact; a float means its shortest decimal form. The elements are
    put in order of position. Positions that are rows of x and y make a planar array, which is
    scanned along x.

    Examples
    --------
    >>> measure([-0.5, 0, 0.5], [1, 1, 1], digits=20).peak_sidelobe_db
    -9.5424250943932487459
    """
    is_planar = len(load("numeric", "pattern.inputs:shape_of")("positions", positions)) == 2
    module = "planes.given" if is_planar else "given"
    values = load("numeric", f"{module}:read_array")(positions, weights, scan_deg)
    digits = read_precision(None, values, digits, False)
    numerical = load("numeric", "numerical:Numerical")(
        load("numeric", f"{module}:Given"), values, None, digits
    )
    parameters = {name: values[name] for name in ("elements", "scan_deg")}
    return Design("given", parameters, digits, None, numerical)
