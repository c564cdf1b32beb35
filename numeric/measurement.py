"""The metrics of a user's own array, from numbers or from a file."""

import math
import os
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, Unpack

from ..core.aliases import Big, Values
from ..core.catalogue.options import BeyondUnits, Options, design_units
from ..core.catalogue.parameters import DIGITS, SPACING
from ..core.catalogue.planes import MOST_PLANAR_ELEMENTS, given_array
from ..core.catalogue.units import wavelength
from ..core.errors import InputError, quoted, warn
from ..core.precision import FLOAT_DIGITS
from ..core.rationals import Scalar, plain
from ..core.results import with_digits
from ..inputs.arrays import ExactComplex, NumberArray, rounding_of
from ..inputs.files.arrays import FileArray, read_array_file
from ..inputs.files.columns import File
from ..inputs.files.matrices import read_spacings
from ..inputs.long_lists import read_long_list
from ..inputs.parameters import read_parameters, read_precision
from .designs import Design, Digits, Workings, with_options, workings_of

if TYPE_CHECKING:
    from .model import Model


_FEWEST_ROUNDED_DIGITS = 7
"""A file with fewer may hold the very numbers that are meant."""
_SPARE_DIGITS = 70
"""For what is irrational in a file: enough for sidelobes at -1000 dB."""


def measure(
    positions: NumberArray,
    weights: NumberArray,
    *,
    scan_deg: Scalar = 0,
    azimuth_deg: Scalar | None = None,
    cut_deg: Scalar | None = None,
    digits: Digits = None,  # type: ignore[assignment]
    **options: Unpack[Options],
) -> Design[Digits, Literal[False]]:
    """Measure any array, from its positions and weights alone.

    Parameters
    ----------
    positions : array_like
        In wavelengths: places on a line, or rows of x and y, or of x, y and z. On a line or in a
        plane, the elements are put in order of position.
    weights : array_like
        Real or complex, one for each position.
    scan_deg : number
        Steering angle from broadside, in degrees. If it is 0, complex weights in space are
        taken to hold the whole phase.
    azimuth_deg : number, optional
        For a planar array, the direction of the scan from the x axis, in degrees. By default 0.
    cut_deg : number, optional
        Azimuth of the cut for beamwidth and nulls, in degrees. By default that of the scan.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.
    **options
        What every method takes, such as `element_q`, `nulls_deg` and `mask`: see `design`.

    Returns
    -------
    Design
        The array with its sidelobe level, beamwidth, nulls, directivity, efficiency and Q.

    Notes
    -----
    The metrics are measured on the array factor::

        F(u) = sum(w_k exp(2 pi j x_k u)),    u = sin(theta) - sin(scan_deg)

    Directivity is the power in the beam over the mean power in all directions.
    The numbers given are taken as exact; a float means its shortest decimal form.

    References
    ----------
    Hansen 1992, (39), for directivity and Q. docs/conventions.md defines each metric.

    Examples
    --------
    >>> measure([-0.5, 0, 0.5], [1, 1, 1], digits=20).peak_sidelobe_db
    -9.5424250943932487459
    """
    from .given import read_given

    kind, values = read_given(positions, weights, scan_deg)
    for name, numbers in (("position_rounding", positions), ("weight_rounding", weights)):
        values[name] = rounding_of(numbers)
    given = {"azimuth_deg": azimuth_deg, "cut_deg": cut_deg, **options}
    return _as_design(kind, values, given, digits)


def measure_window(
    weights: NumberArray,
    *,
    digits: Digits = None,  # type: ignore[assignment]
) -> Design[Digits, Literal[False]]:
    """Measure a window or a taper of up to two million points, from its weights alone.

    Parameters
    ----------
    weights : array_like
        Real numbers, from left to right.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.

    Returns
    -------
    Design
        The weights at half-wave spacing. Its ``quantities`` have the noise bandwidth, coherent
        gain, scalloping loss, widths in bins and decay, and up to 20,000 points all the metrics.

    Notes
    -----
    A bin is 1/N of the spectrum's period, and the noise bandwidth in bins is::

        N sum(w^2) / sum(w)^2

    References
    ----------
    docs/windows.md defines each figure.

    Examples
    --------
    >>> measure_window([1, 2, 1]).enbw_bins
    1.125
    """
    from .given import MOST_ELEMENTS
    from .model import lattice
    from .windows.long_line import LongLine, long_values, read_weights

    given = read_weights(weights)
    if len(given) <= MOST_ELEMENTS:
        return measure(lattice(len(given), Fraction(1, 2)), weights, digits=digits)
    return _as_design(LongLine, long_values(given, SPACING.default, 0), {}, digits)


def _as_design(
    kind: "type[Model]", values: Values, options: Values, digits: int | None
) -> Design[Digits, Literal[False]]:
    from .array_evaluation import ArrayEvaluation

    entry = given_array(values["elements"], is_planar=kind.is_planar)
    for name in ("azimuth_deg", "cut_deg"):
        if options.get(name) is not None and not kind.is_planar:
            raise InputError(name, "is for planar arrays, and this is a line; leave it out")
    read = read_parameters(entry, options)
    shown: Values = {
        name: values[name] for name in ("elements", "scan_deg", "azimuth_deg") if name in values
    }
    wanted = read_precision(None, values, digits, False)
    evaluation = with_options(ArrayEvaluation(kind, {**values, **read}, None, wanted))
    for caution in evaluation.cautions():
        warn(caution)
    return Design(Workings("given", {**shown, **read}, evaluation))


def analyze(
    file: File,
    *,
    spacing: Scalar | Iterable[Scalar] | None = None,
    scan_deg: Scalar | None = None,
    azimuth_deg: Scalar | None = None,
    cut_deg: Scalar | None = None,
    frequency: Scalar | None = None,
    wave_speed: Scalar | None = None,
    columns: str | Iterable[str] | None = None,
    sheet: str | None = None,
    digits: Digits = None,  # type: ignore[assignment]
    **options: Unpack[BeyondUnits],
) -> Design[Digits, Literal[False]]:
    """Read an array from a file, and measure it as `measure` does.

    Parameters
    ----------
    file : path
        CSV, TSV, plain columns, JSON, XML, source code, ``.npy``, ``.npz``, ``.mat`` or ``.xlsx``.
    spacing : number or pair, optional
        Distance between neighbours in wavelengths, for a file of weights alone. By default 1/2.
        With a frequency it may have a unit, as in ``"15mm"``. A matrix of weights takes one for
        both axes, or one for x, along its rows, and one for y.
    scan_deg : number, optional
        Steering angle from broadside, in degrees. By default 0, or the angle of the file's
        steering phases.
    azimuth_deg, cut_deg : number, optional
        For a planar array, the azimuths of the scan and of the cut, in degrees, as for `measure`.
    frequency : number or str, optional
        In Hz, or as ``"2.4GHz"``, for positions in metres, centimetres, millimetres or inches.
    wave_speed : number, optional
        In m/s, with `frequency`. By default that of light, or 343 for a file of microphones.
    columns : str or list of str, optional
        A name for each column of a file, in place of its header:
        ``"position_mm,amplitude_db,phase_deg"``.
    sheet : str, optional
        The sheet of a workbook, or the variable of a ``.mat``, ``.npz`` or source file.
    digits : int, optional
        Give this many digits in every number. The numbers in the file are taken as exact.
    **options
        What every method takes, such as `element_q`, `nulls_deg` and `mask`: see `design`.

    Returns
    -------
    Design
        The array with its metrics. Its ``remarks`` say how the file was read.

    Notes
    -----
    The metrics are measured on the array factor::

        F(u) = sum(w_k exp(2 pi j x_k u)),    u = sin(theta) - sin(scan_deg)

    Directivity is the power in the beam over the mean power in all directions.

    References
    ----------
    Hansen 1992, (39), for directivity and Q. docs/files.md describes the files.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "taper.csv")
    ...     _ = path.write_text("Index;Weight\\n1;0,5\\n2;1\\n3;0,5\\n")
    ...     analyze(path).weights.tolist()
    [0.5, 1.0, 0.5]
    """
    held = _SPARE_DIGITS + (FLOAT_DIGITS if digits is None else int(DIGITS.read(digits)))
    given = {"frequency": frequency, "wave_speed": wave_speed, **options}
    units, spare = design_units(given), 0
    gaps = read_spacings(spacing, wavelength(units))
    given |= {"azimuth_deg": azimuth_deg, "cut_deg": cut_deg}
    is_plain = columns is None and sheet is None and len(gaps) < 2
    if is_plain and (long := read_long_list(file)) is not None:
        from .windows.long_line import LongLine, long_values

        values = long_values(long, gaps[0] if gaps else SPACING.default, scan_deg or 0)
        note = f"Read {len(long)} weights from {quoted(os.path.basename(file))}, in float64."
        return _as_design(LongLine, {**values, "notes": [note]}, given, digits)
    while True:
        array = read_array_file(
            file,
            columns=columns,
            sheet=sheet,
            frequency=units.get("frequency"),
            wave_speed=wave_speed,
            digits=held + spare,
            spacings=len(gaps),
        )
        design: Design[Digits, Literal[False]] = _measured(array, gaps, scan_deg, given, digits)
        # Superdirective weights cancel, and closed forms must then be worked out that much further.
        may_cancel = array.sheet.forms.used and any(w.imag or w.real < 0 for w in array.weights)
        if not may_cancel or (lost := _cancelled_digits(design)) <= spare + 15:
            return design
        spare = 2 * lost


def _cancelled_digits(design: Design) -> int:
    evaluation = workings_of(design).evaluation
    ratio = evaluation.settled(lambda model: model.powers.figure("q", model.count), "q")
    return math.ceil((Decimal(str(with_digits(ratio, 3))).adjusted() + 1) / 2)


def _measured(
    array: FileArray,
    gaps: list[Fraction],
    scan_deg: Scalar | None,
    options: Values,
    digits: int | None,
) -> Design[Digits, Literal[False]]:
    from .given import MOST_ELEMENTS, as_given
    from .windows.long_line import LongLine, long_values

    is_planar = len(array.axes) > 1 or array.shape is not None
    most = MOST_PLANAR_ELEMENTS if is_planar else MOST_ELEMENTS
    notes = [f"Read from {array.sheet.name}.", *array.sheet.notes]
    if (count := len(array.weights)) > most:
        if array.axes or len(gaps) > 1 or any(weight.imag for weight in array.weights):
            allowed = f"at most {most}, or real weights without positions"
            raise array.sheet.refusal(f"has {count} elements; allowed: {allowed}")
        gap = gaps[0] if gaps else SPACING.default
        values = long_values([weight.real for weight in array.weights], gap, scan_deg or 0)
        return _as_design(LongLine, {**values, "notes": notes}, options, digits)
    places = _places(array, gaps, notes)
    if array.scan_deg and scan_deg is not None:
        notes.append(f"The file's own steering, to {plain(array.scan_deg)} degrees, is replaced.")
    if held := array.weights_held.digits:
        notes.append(
            f"The weights are written to {held} digit{('s' if held > 1 else '')}, taken as exact."
        )
    weights = [ExactComplex(weight.real, weight.imag) for weight in array.weights]
    kind, values = as_given(places, weights, array.scan_deg if scan_deg is None else scan_deg)
    if array.azimuth_deg and scan_deg is None:
        values["azimuth_deg"] = array.azimuth_deg
    values |= {"notes": notes, "has_own_scan": scan_deg is None}
    if held and held >= _FEWEST_ROUNDED_DIGITS:
        values["weight_rounding"] = 5 * 10.0**-held
    return _as_design(kind, values, array.with_speed(options), digits)


def _places(array: FileArray, gaps: list[Fraction], notes: list[str]) -> list[Big]:
    from .model import lattice

    name = array.sheet.name
    if array.axes:
        if gaps:
            raise InputError("spacing", f"clashes with the positions in {name}; give none")
        rows = [tuple(cell.real for cell in place) for place in zip(*array.axes, strict=True)]
        return [row if len(row) > 1 else row[0] for row in rows]
    if not gaps:
        if "index" in array.roles and not any(c.heading for c in array.sheet.columns):
            raise array.sheet.refusal(
                "the first column may be an index, or positions a wavelength apart; "
                "allowed: a header, a spacing, or columns index,weight or position,weight"
            )
        notes.append("With no positions given, the spacing is half a wavelength.")
    along = gaps or [Fraction(SPACING.read(SPACING.default))]
    if array.shape:
        height, width = array.shape
        notes.append(
            f"Read a matrix of {height} rows and {width} columns. Each row runs along x, and the "
            "first has the lowest y."
        )
        xs = lattice(width, along[0])
        return [(x, y) for y in lattice(height, along[-1]) for x in xs]
    if len(gaps) > 1:
        raise InputError("spacing", f"is a pair, and {name} holds no matrix; allowed: one number")
    return lattice(len(array.weights), along[0])
