"""The pattern in dB: against angle, against u, in polar form, and over the (u, v) plane.

`Marks` are what is drawn on it: the levels asked for and reached, and the ranges of u.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...core.aliases import Big, Record, Untyped
from ...core.arithmetic.floats import Floats
from ...core.catalogue.levels import LEVELS, level_db
from ...core.catalogue.options import limits_of
from ...core.catalogue.parameters import FLOOR_DB
from ...core.errors import UnmeasuredError
from ...numeric.curves import (
    broadside,
    sample_over_u,
    sample_pattern,
    sample_plane,
    scan_sine,
    target_to_draw,
)
from ...numeric.designs import Design, workings_of
from ...numeric.handoff.rounded_levels import regions
from .figures import LEVEL_LABEL, add_legend, colour_bar

if TYPE_CHECKING:
    from matplotlib.axes import Axes


DESIGN_COLOUR, SCAN_COLOUR, REGION_COLOUR = "C3", "C2", "C1"
_SIDES = ("right", "left")
_U_LABEL = (
    "u = sin \N{GREEK SMALL LETTER THETA} - sin \N{GREEK SMALL LETTER THETA}\N{SUBSCRIPT ZERO}"
)
_MARGIN_OF_U = 1.1


@dataclass(frozen=True)
class Marks:
    design: Design
    floor_db: float | None
    max_scan_deg: Fraction | None

    @cached_property
    def design_db(self) -> float | None:
        values = workings_of(self.design).values
        return -level_db(values) if values.keys() & LEVELS else None

    def measured_db(self, name: str) -> float | None:
        try:
            level = workings_of(self.design).evaluation.quantity(name)
        except UnmeasuredError:
            return None
        return None if level is None else float(level)

    @cached_property
    def sidelobe_db(self) -> float | None:
        """In the plane that is drawn, if that holds the beam."""
        if self.is_planar and self.measured_db("half_power_beamwidth_deg") is None:
            return None
        return self.measured_db("cut_sidelobe_db" if self.is_planar else "peak_sidelobe_db")

    @cached_property
    def scanned_db(self) -> float | None:
        if self.max_scan_deg is None or self.is_planar:
            return None
        level = workings_of(self.design).evaluation.scanned_sidelobe_db(self.max_scan_deg)
        return None if level is None else float(level)

    @property
    def is_planar(self) -> bool:
        return workings_of(self.design).evaluation.kind.is_planar

    @property
    def scan_reach(self) -> float:
        """The sine of the farthest scan."""
        return math.sin(math.radians(self.max_scan_deg or 0))

    @property
    def regions(self) -> list[tuple[float, float]]:
        return [(float(low), float(high)) for low, high in regions(workings_of(self.design).values)]

    @cached_property
    def target(self) -> tuple[Floats, Floats] | None:
        """Angles in degrees and levels against the beam, for a shaped beam."""
        if "shape" not in workings_of(self.design).values:
            return None
        angles, wanted, gain = target_to_draw(self.design)
        return angles, wanted - gain

    @property
    def top_db(self) -> float:
        """A short array's beam can fall under its target, and an element's under a sidelobe."""
        top = max(0, self.sidelobe_db or 0)
        return top if self.target is None else max(top, float(self.target[1].max()))

    def floor(self, levels: Floats, sidelobe_db: float | None) -> float:
        if self.floor_db is not None:
            return self.floor_db
        listed = (
            -float(db) for side in _SIDES for db in workings_of(self.design).values.get(side, ())
        )
        lowest = min(sidelobe_db or -30, self.design_db or 0, float(np.median(levels)) + 10)
        lowest = min([lowest, *(db + 10 for db in listed)])
        return 10 * math.floor(max(lowest, -FLOOR_DB.high) / 10 + 0.01) - 30

    def lines(self, colour: Untyped) -> list[tuple[float, str, Untyped, str]]:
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


def against_angle(ax: "Axes", marks: Marks) -> None:
    floor = _visible_pattern(ax, marks, np.degrees)
    ax.set(xlim=(-90, 90), ylim=(floor, marks.top_db - floor / 25), xticks=range(-90, 91, 30))
    ax.set(xlabel=f"angle from broadside (degrees){_cut(marks)}", ylabel=LEVEL_LABEL)
    add_legend(ax)


def polar(ax: Untyped, marks: Marks) -> None:
    ax.set(theta_zero_location="N", theta_direction=-1, thetamin=-90, thetamax=90)
    floor = _visible_pattern(ax, marks, np.asarray)
    ax.set(ylim=(floor, marks.top_db - floor / 50), xticks=np.radians(range(-90, 91, 30)))
    ax.set_yticks([tick for tick in ax.get_yticks() if floor < tick <= 0][::-2])
    # The half disc lies in the middle of a square, whose lower quarter is free.
    ax.text(0.5, 0.16, LEVEL_LABEL + _cut(marks), transform=ax.transAxes, ha="center")
    add_legend(ax, below=-0.14)


def _visible_pattern(ax: "Axes", marks: Marks, from_radians: Callable[[Big], Big]) -> float:
    """Draw over the visible angles, and return the floor."""

    def place(sines: Big) -> Big:
        return from_radians(np.arcsin(np.clip(sines, -1, 1)))

    source = marks.design
    angles, levels = sample_pattern(source)
    sine = scan_sine(source)
    floor = marks.floor(levels, marks.sidelobe_db)
    _trace(ax, marks, from_radians(np.radians(angles)), levels, floor)
    _mark_aims(ax, marks, lambda u: place(u + sine), sine, floor)
    if sine:
        ax.axvline(place(sine), color=SCAN_COLOUR, linewidth=0.8, label="scan angle")
    if marks.max_scan_deg:
        ends = place(-marks.scan_reach), place(marks.scan_reach)
        ax.axvspan(*ends, color=SCAN_COLOUR, alpha=0.1, linewidth=0, label="scan region")
    return floor


def against_u(ax: "Axes", marks: Marks) -> None:
    source = marks.design
    sine = scan_sine(source)
    needed = [1 + abs(sine), 1 + marks.scan_reach, *np.abs(marks.regions).flat]
    reach = min(2, _MARGIN_OF_U * max(needed))
    u, levels = sample_over_u(source, reach)
    floor = marks.floor(levels[np.abs(u + sine) <= 1], marks.sidelobe_db)
    _trace(ax, marks, u, levels, floor)
    _mark_aims(ax, marks, lambda place: place, sine, floor)
    _shade(ax, [(-reach, -1 - sine), (1 - sine, reach)], "0.5", 0.2, "out of sight")
    if marks.max_scan_deg:
        far = 1 + marks.scan_reach
        _shade(ax, [(-far, far)], SCAN_COLOUR, 0.1, "scan region")
    # A superdirective pattern rises far above its beam outside the visible region.
    top = min(float(levels.max()), -floor / 2)
    ax.set(xlim=(-reach, reach), ylim=(floor, max(top, marks.top_db) - floor / 25))
    ax.set(xlabel=_U_LABEL + _cut(marks), ylabel=LEVEL_LABEL)
    add_legend(ax)


def _cut(marks: Marks) -> str:
    values = workings_of(marks.design).values
    azimuth = float(values.get("cut_deg", values.get("azimuth_deg")) or 0)
    return f", at azimuth {azimuth:g}\N{DEGREE SIGN}" if marks.is_planar else ""


def _trace(ax: "Axes", marks: Marks, across: Floats, levels: Floats, floor: float) -> None:
    # Clipped a little under the frame, so that nulls run off it and do not draw a false floor.
    lowest = floor if ax.name == "polar" else 1.05 * floor
    (line,) = ax.plot(across, levels.clip(lowest), linewidth=1, label=marks.design.method)
    span = np.linspace(across[0], across[-1], 181)
    for level, label, colour, dashes in marks.lines(line.get_color()):
        if level > floor:
            flat = np.full(span.size, level)
            ax.plot(span, flat, color=colour, linestyle=dashes, linewidth=0.8, label=label)
    ax.grid(alpha=0.3)


def _mark_aims(
    ax: "Axes", marks: Marks, from_u: Callable[[Big], Big], sine: float, floor: float
) -> None:
    """The sidelobe region of a search, a mask, and the target of a shaped beam."""
    regions = [(from_u(low), from_u(high)) for low, high in marks.regions]
    _shade(ax, regions, REGION_COLOUR, 0.1, "sidelobe region")
    mask = workings_of(marks.design).values.get("mask")
    for index, limit in enumerate(limits_of(mask) if mask else ()):
        angles, levels = (np.linspace(float(a), float(b), 60) for a, b in limit[1:])
        across = from_u(np.sin(np.radians(angles)) - sine)
        beyond = 2 * floor if limit.way < 0 else 20
        ax.plot(across, levels, "k", linewidth=1, label=None if index else "mask")
        beyond = max(beyond, floor) if ax.name == "polar" else beyond
        ax.fill_between(across, levels, beyond, color="0.5", alpha=0.2, linewidth=0)
    if mask and (angle := marks.measured_db("mask_angle_deg")) is not None:
        margin = marks.measured_db("mask_margin_db")
        label = "null under the mask" if margin is None else f"margin {margin:.2f} dB"
        place = from_u(math.sin(math.radians(angle)) - sine)
        ax.axvline(
            place,
            color=DESIGN_COLOUR,
            linestyle=":",
            label=f"{label} at {angle:.1f}\N{DEGREE SIGN}",
        )
    if marks.target is not None:
        angles, wanted = marks.target
        across = from_u(np.sin(np.radians(angles)) - sine)
        ax.plot(across, wanted.clip(floor), "k--", linewidth=0.9, label="target")


def _shade(
    ax: "Axes", spans: list[tuple[float, float]], colour: str, alpha: float, label: str
) -> None:
    for index, span in enumerate(span for span in spans if span[0] < span[1]):
        ax.axvspan(*span, color=colour, alpha=alpha, linewidth=0, label=None if index else label)


def over_the_plane(ax: "Axes", marks: Marks) -> None:
    _map(ax, marks, broadside(marks.design), (0, 0))
    ax.set(xlabel="u", ylabel="v")


def over_direction_cosines(ax: "Axes", marks: Marks) -> None:
    u, v = broadside(marks.design)
    _map(ax, marks, (0, 0), (-u, -v))
    ax.set(xlabel=r"$\sin\theta\,\cos\varphi$", ylabel=r"$\sin\theta\,\sin\varphi$")


def _map(ax: "Axes", marks: Marks, centre: tuple[float, float], scan: tuple[float, float]) -> None:
    from matplotlib.patches import Circle

    sines, levels = sample_plane(marks.design)
    u, v = centre
    sidelobe = marks.measured_db("peak_sidelobe_db")
    floor = marks.floor_db or marks.floor(np.zeros(1), sidelobe)
    edge = 1 + (sines[1] - sines[0]) / 2
    image = ax.imshow(
        levels,
        origin="lower",
        extent=(u - edge, u + edge, v - edge, v + edge),
        vmin=floor,
        vmax=0,
        interpolation_stage="rgba",
    )
    horizon = Circle((u, v), 1, fill=False, linewidth=0.8, label="horizon")
    image.set_clip_path(ax.add_patch(horizon))
    if marks.max_scan_deg:
        style: Record = {"fill": False, "color": REGION_COLOUR, "linestyle": "--"}
        ax.add_patch(Circle((u, v), marks.scan_reach, label="scan region", **style))
    ax.plot(*scan, "k+", label="scan direction")
    bar = colour_bar(ax, image, LEVEL_LABEL)
    for level, label, colour, dashes in (
        (marks.design_db, "design level", DESIGN_COLOUR, "-"),
        (sidelobe, "peak sidelobe", "k", ":"),
    ):
        if level is not None:
            bar.ax.axhline(level, color=colour, linestyle=dashes)
            ax.plot([], [], color=colour, linestyle=dashes, label=f"{label} {level:.2f} dB")
    ax.set(xlim=(u - 1.03, u + 1.03), ylim=(v - 1.03, v + 1.03))
    add_legend(ax, below=0.13)
