"""The metrics of an array in a user's file."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ..core.catalogue.parameters import DIGITS, SPACING
from ..core.errors import InputError
from ..core.guards import load
from ..core.precision import FLOAT_DIGITS
from ..core.rationals import Scalar, plain
from ..inputs.arrays import ExactComplex
from ..inputs.files.arrays import FileArray, read_array_file
from ..inputs.files.columns import File
from ..inputs.parameters import read_precision
from .designs import Design

_SPARE_DIGITS = 70
"""For what is irrational in a file: enough for sidelobes at -1000 dB."""


def analyze(
    file: File,
    *,
    spacing: Scalar | None = None,
    scan_deg: Scalar | None = None,
    frequency: Scalar | None = None,
    columns: str | Iterable[str] | None = None,
    sheet: str | None = None,
    digits: int | None = None,
) -> Design:
    """Read an array from a file, and measure it as `measure` does. `remarks` say how it was read.

    Parameters
    ----------
    file
        CSV, TSV, plain columns, JSON, ``.npy``, ``.npz``, ``.mat`` or ``.xlsx``.
    spacing
        In wavelengths, for a file of weights alone. By default 1/2.
    scan_deg
        Steer the array. By default 0, or the angle of the file's steering phases.
    frequency
        In Hz, or as ``"2.4GHz"``, for positions in metres, centimetres, millimetres or inches.
    columns
        A name for each column, in place of the header: ``"position_mm,amplitude_db,phase_deg"``.
    sheet
        The sheet of a workbook, or the variable of a ``.mat`` or ``.npz`` file.
    digits
        Give this many digits in every number. Those in the file are taken as exact.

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
    spare = 0
    while True:
        array = read_array_file(
            file, columns=columns, sheet=sheet, frequency=frequency, digits=held + spare
        )
        design = _measured(array, spacing, scan_deg, digits)
        # Superdirective weights cancel, and closed forms must then be worked out that much further.
        may_cancel = array.sheet.forms.used and any(w.imag or w.real < 0 for w in array.weights)
        if not may_cancel or (lost := _cancelled_digits(design)) <= spare + 15:
            return design
        spare = 2 * lost


def _cancelled_digits(design: Design) -> int:
    ratio = design._numerical.settled(lambda m: m.powers.figure("q", m.ctx, m.count), "q")
    return math.ceil(float(ratio.context.log10(ratio)) / 2)


def _measured(
    array: FileArray, spacing: Scalar | None, scan_deg: Scalar | None, digits: int | None
) -> Design:
    is_planar = len(array.axes) == 2
    module = "planes.given" if is_planar else "given"
    if (count := len(array.weights)) > (most := load("numeric", f"{module}:MOST_ELEMENTS")):
        raise array.sheet.refusal(f"has {count} elements; allowed: at most {most}")
    notes = [f"Read from {array.sheet.name}.", *array.sheet.notes]
    places = _places(array, spacing, notes)
    if array.scan_deg and scan_deg is not None:
        notes.append(f"The file's own steering, to {plain(array.scan_deg)} degrees, is replaced.")
    if held := array.weights_held.digits:
        notes.append(f"The weights are written to {held} digit{'s' * (held > 1)}, taken as exact.")
    weights = [ExactComplex(weight.real, weight.imag) for weight in array.weights]
    scan = (array.scan_deg or 0) if scan_deg is None else scan_deg
    values = load("numeric", f"{module}:exact_array")(places, weights, scan)
    if array.azimuth_deg and scan_deg is None:
        values["azimuth_deg"] = array.azimuth_deg
    digits = read_precision(None, values, digits, False)
    numerical = load("numeric", "numerical:Numerical")(
        load("numeric", f"{module}:Given"), {**values, "notes": notes}, None, digits
    )
    del values["array"]
    return Design("given", values, digits, None, numerical)


def _places(array: FileArray, spacing: Scalar | None, notes: list[str]) -> list[Any]:
    from .model import lattice

    name = array.sheet.name
    if array.axes:
        if spacing is not None:
            raise InputError("spacing", f"clashes with the positions in {name}; give none")
        rows = [tuple(cell.real for cell in place) for place in zip(*array.axes, strict=True)]
        return [row if len(row) > 1 else row[0] for row in rows]
    if spacing is None:
        if "index" in array.roles and not any(c.heading for c in array.sheet.columns):
            raise array.sheet.refusal(
                "the first column may be an index, or positions a wavelength apart; "
                "allowed: a header, a spacing, or columns index,weight or position,weight"
            )
        notes.append("With no positions given, the spacing is half a wavelength.")
    gap = SPACING.read(SPACING.default if spacing is None else spacing)
    return lattice(len(array.weights), Fraction(gap))
