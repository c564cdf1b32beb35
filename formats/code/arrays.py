"""A design's coefficients as source code."""

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ...core.catalogue.parameters import BITS, DTYPE, DType, Language
from ...core.errors import InputError, warn
from ...core.guards import EXCLUSIVE
from ...derivations.derivation import settings
from ...numeric.designs import Design
from ...numeric.rules.rule import Rule
from .languages import read_language, read_name, write_source

if TYPE_CHECKING:
    from ...numeric.handoff.rounded_levels import Level
    from ...numeric.handoff.rounding import Column, Fixed, Floating


_NOTICEABLE_DB = 1
_TITLES = {"peak_sidelobe_db": "Peak sidelobe", "region_sidelobe_db": "Peak from u_min to u_max"}


@dataclass(frozen=True)
class Export:
    """What `export` returns. It prints as its code.

    Attributes
    ----------
    code
    arrays
        The numbers in the code, by the endings of their names.
    scale
        What the weights are to be divided by: 1 unless they are in fixed point.
    sidelobes_db
        ``peak_sidelobe_db`` of the rounded array, to 0.01 dB, and ``region_sidelobe_db`` where the
        design has one. None if there is no sidelobe; left out if it could not be measured.
    """

    code: str = field(repr=False)
    arrays: dict[str, list[int] | list[float]] = field(repr=False)
    scale: int
    sidelobes_db: dict[str, float | None]

    def __str__(self) -> str:
        return self.code


def export(
    design: Design | Rule,
    language: Language | None = None,
    *,
    dtype: DType | None = None,
    bits: int | None = None,
    name: str | None = None,
    output: str | os.PathLike[str] | None = None,
) -> Export:
    """Write positions or nodes, and weights, as constants in source code.

    Parameters
    ----------
    design : Design or Rule
        The array, or a quadrature rule.
    language : {"c", "fortran", "matlab", "python"}, optional
        By default from the ending of `output`.
    dtype : {"float64", "float32", "fixed"}, optional
        What the weights are rounded to. By default float64, or fixed if `bits` is given.
    bits : int, optional
        The width of a fixed-point weight, with its sign.
    name : str, optional
        What the constants' names start with. By default the method's name.
    output : path, optional
        Also write the code to this file.

    Returns
    -------
    Export
        Its ``code``, and the sidelobe level that is left after the rounding.

    Notes
    -----
    Each constant is the number of its format that is nearest to the true value, and the even
    one at a tie. A fixed-point weight is::

        round(w (2^(bits - 1) - 1))

    References
    ----------
    docs/output.md.

    Examples
    --------
    >>> from spacefactor import numeric
    >>> table = export(numeric.dolph(6, 30), "c", bits=8)
    >>> table.arrays["weights"], table.scale
    ([38, 87, 127, 127, 87, 38], 127)
    """
    from ...numeric.handoff.rounded_levels import levels_after_rounding
    from ...numeric.handoff.rounding import Fixed, rounded_columns
    from .constants import WRITERS, held
    from .rules import rule_columns, rule_header

    if not isinstance(design, Design | Rule):
        raise InputError("design", f"is a {type(design).__name__}; allowed: a design or a rule")
    language, format = read_language(language, output), _read_format(dtype, bits)
    own_name = "rule" if isinstance(design, Rule) else design.method.replace("-", "_")
    name = read_name(own_name if name is None else name)
    with EXCLUSIVE:
        if isinstance(design, Rule):
            columns, levels = rule_columns(design, format), {}
            opening, closing = rule_header(design), []
        else:
            columns = rounded_columns(design, format)
            levels = levels_after_rounding(design, columns)
            opening = [f"{design.method}: {settings(design.parameters)}."]
            steering = " Add steering_deg to the phase of each weight."
            units = "Positions are in wavelengths."
            closing = [units + steering if "steering_deg" in columns else units, *design.remarks]
    count = len(next(iter(columns.values())).rounded)
    scale = format.scale if isinstance(format, Fixed) else 1
    header = [
        *opening,
        f"The weights are correctly rounded to {format.name}"
        + (f": divide them by {scale}.0, as reals." if isinstance(format, Fixed) else "."),
        *_zeroed(columns),
        *(_sentence(_TITLES[quantity], level) for quantity, level in levels.items()),
        *closing,
    ]
    for designed, rounded, _ in levels.values():
        if rounded is not None and designed is not None and rounded > designed + _NOTICEABLE_DB:
            change = f"from {designed:.2f} to {rounded:.2f} dB"
            warn(f"rounding to {format.name} raises the sidelobes {change}")
    code = write_source(language, header, WRITERS[language](name, columns, count), output)
    measured = {quantity: v.rounded for quantity, v in levels.items() if not v.unmeasured}
    return Export(code, {label: held(column) for label, column in columns.items()}, scale, measured)


def _read_format(dtype: object, bits: object) -> "Floating | Fixed":
    from ...numeric.handoff.rounding import FLOAT32, FLOAT64, Fixed

    word = DTYPE.read(dtype) if dtype is not None else "float64" if bits is None else "fixed"
    if word != "fixed" and bits is not None:
        raise InputError("bits", f"clashes with {word}; allowed: with dtype fixed, or alone")
    if word != "fixed":
        return FLOAT32 if word == "float32" else FLOAT64
    if bits is None:
        raise InputError("bits", f"missing for fixed; give {BITS.allowed}")
    return Fixed(int(BITS.read(bits)))


def _zeroed(columns: "dict[str, Column]") -> list[str]:
    parts = [column for name, column in columns.items() if name.startswith("weights")]
    before = map(any, zip(*(part.true for part in parts), strict=True))
    after = map(any, zip(*(part.rounded for part in parts), strict=True))
    lost = sum(before) - sum(after)
    return [f"Weights that rounding makes 0: {lost}."] if lost else []


def _sentence(title: str, level: "Level") -> str:
    if level.unmeasured:
        return f"{title} of these numbers: not measured ({level.unmeasured})."
    rounded, designed = (
        "none" if value is None else f"{value:.2f} dB" for value in (level.rounded, level.designed)
    )
    return f"{title} of these numbers: {rounded}. Before rounding: {designed}."
