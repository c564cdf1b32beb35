"""The result of comparing methods."""

from dataclasses import dataclass, field
from typing import Any

from ...core.display import Displayed
from ..designs import Design

FARTHEST_U = 2
COLUMNS = (
    "method",
    "elements",
    "length",
    "smallest_gap",
    "pattern_error",
    "peak_sidelobe_db",
    "scanned_sidelobe_db",
    "half_power_beamwidth_deg",
    "held_u",
    "matched_u",
    "note",
)


@dataclass(frozen=True)
class Comparison(Displayed):
    """What `compare` returns.

    Attributes
    ----------
    parameters, digits
        What was asked for.
    level
        The design level as ``sidelobe_db`` or ``ratio``; empty if the source has no sidelobes.
    rows
        A dict for each method, as docs/unequal.md describes. One that gave no design has only its
        ``method`` and ``note``, and None elsewhere.
    designs
        The designs, by their ``method`` in the rows.
    """

    parameters: dict[str, Any]
    level: dict[str, Any]
    rows: list[dict[str, Any]]
    designs: dict[str, Design]
    digits: int | None
    _source_positions: list[float] = field(repr=False)
    _source_weights: list[float] = field(repr=False)
