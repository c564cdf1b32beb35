"""An excitation as the list of sources that a field solver loads."""

import os
import re
from decimal import Context, Decimal
from typing import Literal

from ...core.aliases import Big, Record
from ...core.catalogue.tolerances import PORT_NAMES, PROGRAM
from ...core.errors import InputError, quoted
from ...numeric.designs import Design, workings_of
from ...numeric.handoff.results import DesignTable
from ...numeric.handoff.tables import excitation
from ..files import write_whole
from .layouts import speed_comments

_LISTED = Context(prec=15)


def source_list(
    array: Design | DesignTable,
    program: Literal["hfss", "hfss-terminal", "cst"],
    *,
    port_names: str | None = None,
    output: str | os.PathLike[str] | None = None,
) -> str:
    """Write an excitation as the list of sources that a field solver loads.

    Parameters
    ----------
    array : Design or Table
        A design, or what `numeric.excitation` returns.
    program : {"hfss", "hfss-terminal", "cst"}
        HFSS's Edit Sources, for a modal design in watts or a terminal design in volts; or CST's
        list of an array's elements, which needs a frequency.
    port_names : str, optional
        For HFSS, each source's name in the project, with ``{n}`` for its number from 1. By default
        ``"Port{n}:1"``, or for terminals ``"Port{n}_T1"``.
    output : path, optional
        Also write this file.

    Returns
    -------
    str
        The list, with 15 significant digits.

    Notes
    -----
    The largest source has 1 W or 1 V. The phases hold the steering, and a positive one leads.

    References
    ----------
    docs/output.md says what the layouts rest on.

    Examples
    --------
    >>> from spacefactor import numeric
    >>> print(source_list(numeric.binomial(3, scan_deg=30), "hfss"), end="")
    Source,Magnitude,Phase
    Port1:1,0.25W,90deg
    Port2:1,1W,0deg
    Port3:1,0.25W,-90deg
    """
    chosen = PROGRAM.read(program)
    if isinstance(array, DesignTable) and "element" in array.parameters:
        design, steps = array.design, array.settings
    elif isinstance(array, Design):
        design, steps = array, {}
    else:
        raise InputError(
            "array", f"is a {type(array).__name__}; allowed: a design or its excitation"
        )
    if chosen == "cst" and port_names is not None:
        raise InputError("port_names", "is for HFSS; leave it out")
    rows = excitation(design, digits=_LISTED.prec + 10, **steps).rows  # type: ignore[arg-type]
    lines = _for_cst(design, rows) if chosen == "cst" else _for_hfss(rows, chosen, port_names)
    text = "\n".join(lines) + "\n"
    if output is not None:
        write_whole(output, text.encode())
    return text


def _listed(value: Big, exponent: int = 0) -> str:
    number = Decimal(str(value)).scaleb(exponent, _LISTED).normalize(_LISTED)
    return format(number, "f" if abs(number.adjusted()) < _LISTED.prec else "e")


def _size(row: Record, per_decade: int) -> str:
    """From dB: 10 for a power, and 20 for an amplitude."""
    if row["amplitude_db"] is None:
        return "0"
    fine = Context(prec=2 * _LISTED.prec)
    return _listed(fine.power(10, fine.divide(Decimal(str(row["amplitude_db"])), per_decade)))


def _for_hfss(rows: list[Record], program: str, port_names: str | None) -> list[str]:
    usual, per_decade, unit = (
        ("Port{n}:1", 10, "W") if program == "hfss" else ("Port{n}_T1", 20, "V")
    )
    name = usual if port_names is None else PORT_NAMES.read(port_names)
    if "{n}" not in name or not re.fullmatch(
        r"\w[\w :.\[\]()-]*", name.replace("{n}", "1"), re.ASCII
    ):
        raise InputError("port_names", f"{quoted(name)} will not do; allowed: {PORT_NAMES.allowed}")
    return [
        "Source,Magnitude,Phase",
        *(
            f"{name.replace('{n}', str(row['element']))},{_size(row, per_decade)}{unit},"
            f"{_listed(row['phase_deg'])}deg"
            for row in rows
        ),
    ]


def _for_cst(design: Design, rows: list[Record]) -> list[str]:
    if (hertz := workings_of(design).values.get("frequency")) is None:
        raise InputError("frequency", "missing, and CST's list is in metres; give one, as in 10GHz")
    frequency = _listed(_LISTED.divide(hertz.numerator, hertz.denominator))
    cells = (
        [
            str(row["element"]),
            *(_listed(row.get(f"{axis}_mm", 0), -3) for axis in "xyz"),
            _size(row, 20),
            _listed(row["phase_deg"]),
            *["0"] * 3,
        ]
        for row in rows
    )
    return [
        "# Created by spacefactor",
        f"# From the method {design.method}",
        "# unit: meters",
        f"# design frequency: {frequency} Hz",
        *(f"# {line}" for line in speed_comments(workings_of(design).values)),
        "# Element\tX\tY\tZ\tMagnitude\tPhase\tPhi\tTheta\tGamma",
        *map("\t".join, cells),
    ]
