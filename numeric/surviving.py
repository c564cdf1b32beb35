"""The sidelobe levels that are left once an array's numbers have been rounded."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..core.aliases import Big
from ..core.catalogue.parameters import Values
from ..core.errors import InputError, UndecidedError
from ..core.rationals import as_fraction
from ..inputs.arrays import ExactComplex
from .given import MOST_ELEMENTS, Given, exact_array
from .model import Model
from .numerical import Numerical
from .pattern.lobes import Lobes
from .planes import given as planes
from .rounding import Column
from .shaping.lobes import WideLobes

_MOST_ALWAYS_MEASURED = 100


class Level(NamedTuple):
    """To 0.01 dB; None for no sidelobe. If `unmeasured` gives a reason, neither is known."""

    designed: float | None
    rounded: float | None
    unmeasured: str = ""


class _Rounded(Given):
    """Its main lobe is as wide as that of the design, which may be a shaped beam."""

    @cached_property
    def lobes(self) -> Lobes | None:
        span = self.values["main_lobe"]
        if span is None or self.shape is None:
            return super().lobes
        return WideLobes(self, (self.ctx.convert(span[0]), self.ctx.convert(span[1])))

    @cached_property
    def region_sidelobe_db(self) -> Big | None:
        if self.shape is None or not (beam := self.shape.level(self.ctx.zero)):
            return None
        spans = (map(self.ctx.convert, span) for span in regions(self.values))
        top = max(point.level for span in spans for point in self.shape.highest(*span))
        return 20 * self.ctx.log10(top / beam) if top else None


def regions(values: Values) -> list[tuple[Fraction, Fraction]]:
    """The ranges of u over which a search lowered the sidelobes, if it was one."""
    if "u_min" not in values:
        return []
    near, right = values["u_min"], values["u_max"]
    left: Fraction = values.get("u_max_left") or right
    return [(-left, -near), (near, right)]


def surviving_levels(source: Numerical, columns: dict[str, Column]) -> dict[str, Level]:
    """``peak_sidelobe_db``, and ``region_sidelobe_db`` where the design has one."""
    kind, values = source.request
    names = ["peak_sidelobe_db", *["region_sidelobe_db"] * hasattr(kind, "region_sidelobe_db")]
    levels = {}
    for name in names:
        try:
            designed = source.quantity(name)
            is_large = values["elements"] > _MOST_ALWAYS_MEASURED
            if is_large and designed and _cannot_move(source, columns, float(designed)):
                levels[name] = Level(_hundredths(designed), _hundredths(designed))
            else:
                rounded = _as_array(source, columns).quantity(name)
                levels[name] = Level(_hundredths(designed), _hundredths(rounded))
        except (InputError, UndecidedError) as reason:
            levels[name] = Level(None, None, getattr(reason, "cause", str(reason)))
    return levels


def _hundredths(level: Any) -> float | None:
    return None if level is None else round(float(level), 2) + 0.0


def _weights(columns: dict[str, Column]) -> list[ExactComplex]:
    if "weights" in columns:
        return [ExactComplex(weight, Fraction(0)) for weight in columns["weights"].rounded]
    return list(map(ExactComplex, columns["weights_re"].rounded, columns["weights_im"].rounded))


def _cannot_move(source: Numerical, columns: dict[str, Column], level_db: float) -> bool:
    """Whether the errors, all added up in phase, leave the level the same to 0.01 dB."""
    weights = _weights(columns)
    largest = max(max(map(abs, weight)) for weight in weights)
    sizes = np.array([math.hypot(w.real / largest, w.imag / largest) for w in weights])
    error = 0.0
    for name, column in columns.items():
        slips = [abs(a - b) for a, b in zip(column.true, column.rounded, strict=True)]
        if name.startswith("weights"):
            error += sum(float(slip / largest) for slip in slips)
        elif name != "steering_deg":  # Moving by d turns a phase by up to 4 pi d.
            error += 4 * math.pi * float(sizes @ np.array(slips, float))
    gain = source.roughly(
        lambda m: m.beam_level / max(map(abs, m.weights)), source.cancelled_digits
    )
    level, beam = 10 ** (level_db / 20), float(gain) * sizes.max()
    if not 2 * error < min(level, 1) * beam:
        return False
    low, high = ((level * beam + way * error) / (beam - way * error) for way in (-1, 1))
    return _hundredths(20 * math.log10(low)) == _hundredths(20 * math.log10(high))


def _as_array(source: Numerical, columns: dict[str, Column]) -> Numerical:
    (kind, values), weights = source.request, _weights(columns)
    kept = ("scan_deg", "azimuth_deg", "u_min", "u_max", "u_max_left")
    shared = {"scan_deg": 0} | {name: values[name] for name in kept if name in values}
    if kind.is_planar:
        rows = sorted(zip(columns["y"].rounded, columns["x"].rounded, weights, strict=True))
        return Numerical(planes.Given, {**shared, "elements": len(rows), "array": rows}, None, 6)
    if len(weights) > MOST_ELEMENTS:
        raise InputError("elements", f"at most {MOST_ELEMENTS} elements are measured")
    array = exact_array(columns["positions"].rounded, weights, 0)
    return Numerical(_Rounded, {**array, **shared, "main_lobe": source.roughly(_span)}, None, 6)


def _span(model: Model) -> list[Fraction | None] | None:
    lobes = model.lobes
    if not isinstance(lobes, WideLobes):
        return None
    return [as_fraction(model.ctx.convert(end)) for end in lobes.span]
