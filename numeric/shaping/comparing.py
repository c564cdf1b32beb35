"""The three shaped beams side by side on one target."""

from dataclasses import dataclass
from typing import Any

from ...core.rationals import Scalar
from ..designs import Design, design
from ..tables import Table

_COLUMNS = (
    "sector_ripple_db",
    "peak_sidelobe_db",
    "half_power_beamwidth_deg",
    "directivity",
    "efficiency",
)


@dataclass(frozen=True)
class ShapedBeams(Table):
    """A table with a row for each of the `designs`."""

    designs: tuple[Design, ...] = ()


def shaped_beams(
    elements: int,
    shape: str = "flat",
    *,
    from_deg: Scalar | None = None,
    to_deg: Scalar | None = None,
    ripple_db: Scalar = 0.5,
    sidelobe_db: Scalar,
    spacing: Scalar = 0.5,
    scan_deg: Scalar = 0,
    digits: int | None = None,
) -> ShapedBeams:
    """Design one target by `fourier`, `woodward` and `orchard`, and measure all three alike.

    Only `orchard` can take `ripple_db` and `sidelobe_db` into account. The result is a table whose
    ``designs`` are the three arrays.

    Examples
    --------
    >>> beams = shaped_beams(16, from_deg=-25, to_deg=25, sidelobe_db=30, digits=3)
    >>> beams.rows[2]["method"], beams.rows[2]["sector_ripple_db"]
    ('orchard', 0.5)
    """
    target: dict[str, Any] = {"elements": elements, "shape": shape, "digits": digits}
    target |= {"from_deg": from_deg, "to_deg": to_deg, "spacing": spacing, "scan_deg": scan_deg}
    best = design("orchard", ripple_db=ripple_db, sidelobe_db=sidelobe_db, **target)
    designs = design("fourier", **target), design("woodward", **target), best
    rows = [{"method": d.method, **{name: getattr(d, name) for name in _COLUMNS}} for d in designs]
    remarks = tuple(f"orchard: {remark}" for remark in best.remarks)
    return ShapedBeams(
        "shaped beams", ("method",), _COLUMNS, rows, best.digits, False, remarks, designs
    )
