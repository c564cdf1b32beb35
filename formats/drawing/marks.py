"""What is marked on a pattern: the levels asked for and reached, and the ranges of u."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.catalogue.levels import LEVELS, level_db
from ...core.catalogue.parameters import FLOOR_DB
from ...core.errors import UnmeasuredError
from ...numeric.designs import Design
from ...numeric.pattern.transforms import Floats
from ...numeric.shaping.drawing import target_to_draw
from ...numeric.surviving import regions

if TYPE_CHECKING:
    from matplotlib.axes import Axes


DESIGN_COLOUR, SCAN_COLOUR, REGION_COLOUR = "C3", "C2", "C1"
LEVEL_LABEL = "level against the beam (dB)"
_SIDES = ("right", "left")


@dataclass(frozen=True)
class Marks:
    design: Design
    floor_db: float | None
    max_scan_deg: Fraction | None

    @cached_property
    def design_db(self) -> float | None:
        values = self.design._values
        return -level_db(values) if values.keys() & LEVELS else None

    def measured_db(self, name: str) -> float | None:
        try:
            level = self.design._numerical.quantity(name)
        except UnmeasuredError:
            return None
        return None if level is None else float(level)

    @cached_property
    def sidelobe_db(self) -> float | None:
        """In the plane that is drawn."""
        return self.measured_db("cut_sidelobe_db" if self.is_planar else "peak_sidelobe_db")

    @cached_property
    def scanned_db(self) -> float | None:
        if self.max_scan_deg is None or self.is_planar:
            return None
        level = self.design._numerical.scanned_sidelobe_db(self.max_scan_deg)
        return None if level is None else float(level)

    @property
    def is_planar(self) -> bool:
        return self.design._numerical.request[0].is_planar

    @property
    def scan_reach(self) -> float:
        """The sine of the farthest scan."""
        return math.sin(math.radians(self.max_scan_deg or 0))

    @property
    def regions(self) -> list[tuple[float, float]]:
        return [(float(low), float(high)) for low, high in regions(self.design._values)]

    @cached_property
    def target(self) -> tuple[Floats, Floats] | None:
        """Angles in degrees and levels against the beam, for a shaped beam."""
        if "shape" not in self.design._values:
            return None
        angles, wanted, gain = target_to_draw(self.design._numerical)
        return angles, wanted - gain

    @property
    def top_db(self) -> float:
        """A short array's beam can fall well under the top of its target."""
        return 0 if self.target is None else max(0, float(self.target[1].max()))

    def floor(self, levels: Floats, sidelobe_db: float | None) -> float:
        if self.floor_db is not None:
            return self.floor_db
        listed = (-float(db) for side in _SIDES for db in self.design._values.get(side, ()))
        lowest = min(sidelobe_db or -30, self.design_db or 0, float(np.median(levels)) + 10)
        lowest = min([lowest, *(db + 10 for db in listed)])
        return 10 * math.floor(max(lowest, -FLOOR_DB.high) / 10 + 0.01) - 30

    def lines(self, colour: Any) -> list[tuple[float, str, Any, str]]:
        """Each level with its label, colour and dashes."""
        scanned = f"when scanned to {float(self.max_scan_deg or 0):g}\N{DEGREE SIGN}:"
        candidates = (
            (self.design_db, "design level", DESIGN_COLOUR, "-"),
            (self.sidelobe_db, "peak sidelobe", colour, "--"),
            (self.scanned_db, scanned, SCAN_COLOUR, ":"),
        )
        return [
            (level, f"{label} {level:.2f} dB", tone, dashes)
            for level, label, tone, dashes in candidates
            if level is not None
        ]


def add_legend(ax: "Axes", below: float = 0.16) -> None:
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, -below)}
    ax.legend(ncols=3, frameon=False, fontsize="small", columnspacing=1.2, **place)  # type: ignore[call-overload]
