"""The sidelobes of a design whose numbers are rounded to a machine format."""

import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import fraction, is_zero, largest, number, sign
from ...core.catalogue.options import MEASURING, has_element, is_retuned
from ...core.errors import InputError, UndecidedError
from ...inputs.arrays import ExactComplex
from ..array_evaluation import ArrayEvaluation
from ..designs import Design, workings_of
from ..given import MOST_ELEMENTS, GivenLine, GivenPlane, GivenSpace, line_values, space_values
from ..model import Model
from ..pattern.lobes import Lobes, level_db
from .rounding import Column

_MOST_ALWAYS_MEASURED = 100


class Level(NamedTuple):
    """To 0.01 dB; None for no sidelobe. If `unmeasured` gives a reason, neither is known."""

    designed: float | None
    rounded: float | None
    unmeasured: str = ""


class _Rounded(GivenLine):
    """Its main lobe is as wide as that of the design, which may be a shaped beam."""

    @cached_property
    def lobes(self) -> Lobes | None:
        span = self.values["main_lobe"]
        if span is None or self.shape is None:
            return super().lobes
        return self.wide_lobes((number(span[0]), number(span[1])))

    @cached_property
    def region_sidelobe_db(self) -> Big | None:
        if self.shape is None or is_zero(beam := self.shape.level(0)):
            return None
        spans = (map(number, span) for span in regions(self.values))
        top = largest(point.level for span in spans for point in self.shape.highest(*span))
        return level_db(top, beam) if sign(top, beam) else None


def regions(values: Values) -> list[tuple[Fraction, Fraction]]:
    """The ranges of u over which a search lowered the sidelobes, if it was one."""
    if "u_min" not in values:
        return []
    near, right = values["u_min"], values["u_max"]
    left: Fraction = values.get("u_max_left") or right
    return [(-left, -near), (near, right)]


def levels_after_rounding(design: Design, columns: dict[str, Column]) -> dict[str, Level]:
    """``peak_sidelobe_db``, and ``region_sidelobe_db`` where the design has one."""
    source = workings_of(design).evaluation
    values, names = source.values, ["peak_sidelobe_db"]
    if hasattr(source.kind, "region_sidelobe_db"):
        names.append("region_sidelobe_db")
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


def _hundredths(level: Big) -> float | None:
    return None if level is None else round(float(level), 2) + 0.0


def _rounded_weights(columns: dict[str, Column]) -> list[ExactComplex]:
    if "weights" in columns:
        return [ExactComplex(weight, Fraction(0)) for weight in columns["weights"].rounded]
    return list(map(ExactComplex, columns["weights_re"].rounded, columns["weights_im"].rounded))


def _cannot_move(source: ArrayEvaluation, columns: dict[str, Column], level_db: float) -> bool:
    """Whether the errors, all added up in phase, leave the level the same to 0.01 dB."""
    if has_element(source.values):
        return False
    weights = _rounded_weights(columns)
    top = max(max(map(abs, weight)) for weight in weights)
    sizes = np.array([math.hypot(w.real / top, w.imag / top) for w in weights])
    error = 0.0
    for name, column in columns.items():
        slips = [abs(a - b) for a, b in zip(column.true, column.rounded, strict=True)]
        if name.startswith("weights"):
            error += sum(float(slip / top) for slip in slips)
        elif name != "steering_deg":  # Moving by d turns a phase by up to 4 pi d.
            error += 4 * math.pi * float(sizes @ np.array(slips, float))
    gain = source.roughly(
        lambda m: float(m.beam_level / largest(map(abs, m.weights))), source.cancelled_digits
    )
    level, beam = 10 ** (level_db / 20), float(gain) * sizes.max()
    if not 2 * error < min(level, 1) * beam:
        return False
    low, high = ((level * beam + way * error) / (beam - way * error) for way in (-1, 1))
    return _hundredths(20 * math.log10(low)) == _hundredths(20 * math.log10(high))


def _as_array(source: ArrayEvaluation, columns: dict[str, Column]) -> ArrayEvaluation:
    kind, values, weights = source.kind, source.values, _rounded_weights(columns)
    kept = ("scan_deg", "azimuth_deg", "u_min", "u_max", "u_max_left", *MEASURING)
    shared = {"scan_deg": 0} | {name: values[name] for name in kept if name in values}
    if values.get("steering") != "delay" and is_retuned(values):
        shared["squint"] = values["design_frequency"] / values["frequency"]
    if kind.is_spatial:
        places = list(zip(*(columns[axis].rounded for axis in "xyz"), strict=True))
        own = space_values(places, weights, values.get("scan_deg"))
        return ArrayEvaluation(
            GivenSpace, own | {"azimuth_deg": values.get("azimuth_deg", 0)}, None, 6
        )
    if kind.is_planar:
        rows = sorted(zip(columns["y"].rounded, columns["x"].rounded, weights, strict=True))
        return ArrayEvaluation(
            GivenPlane, {**shared, "elements": len(rows), "array": rows}, None, 6
        )
    if len(weights) > MOST_ELEMENTS:
        raise InputError("elements", f"at most {MOST_ELEMENTS} elements are measured")
    array = line_values(columns["positions"].rounded, weights, 0)
    return ArrayEvaluation(
        _Rounded, {**array, **shared, "main_lobe": source.roughly(_span)}, None, 6
    )


def _span(model: Model) -> list[Fraction] | None:
    lobes = model.lobes
    if lobes is None or lobes.span is None:
        return None
    return list(map(fraction, lobes.span))
