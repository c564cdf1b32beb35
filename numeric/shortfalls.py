"""Whether an array has the sidelobe level that was asked for, as it is steered, spaced and used."""

import math

from ..core.aliases import Values
from ..core.catalogue.levels import LEVELS, SHORTFALL_DB, level_db
from ..core.catalogue.options import has_added_nulls, has_element, is_retuned
from ..core.errors import InputError, UndecidedError
from ..inputs.parameters import read_lines
from .array_evaluation import ArrayEvaluation
from .evaluation import MOST_MEASURED_UNASKED, Shortfall, may_miss, misses

_GRATING = "a grating lobe comes into sight, so give a smaller spacing or scan"
_SAME_DB = 0.15


def asked_db(values: Values) -> float | None:
    """The least that the beam is to be over the sidelobes. A source's level asks for nothing."""
    if "along_x" in values:
        levels = [asked_db(own) for _, own in read_lines(values)]
        return None if None in levels else min(filter(None, levels))
    if "source" in values or not values.keys() & LEVELS:
        return None
    return min([level_db(values), *map(float, (*values.get("right", ()), *values.get("left", ())))])


def may_fall_short(values: Values) -> bool:
    """Of a line with no options: whether its spacing or scan might raise the sidelobes."""
    if values["spacing"] == 0.5 and not values["scan_deg"]:
        return False
    return (asked := asked_db(values)) is not None and bool(_causes(values, asked))


def cautions_of(evaluation: ArrayEvaluation) -> list[str]:
    """The method's own, but where it cannot know the level, one from the level that is measured."""
    own, values = evaluation.cautions(), evaluation.values
    if (asked := asked_db(values)) is None or not (causes := _causes(values, asked)):
        return own
    cause = "; or ".join(causes)
    if values["elements"] > MOST_MEASURED_UNASKED:
        return [*own, may_miss(asked, cause)]
    try:
        level = evaluation.roughly(
            lambda model: model.peak_sidelobe_db, evaluation.cancelled_digits
        )
    except (InputError, UndecidedError):
        return own
    reached = math.inf if level is None else -float(level)
    kept = [
        c for c in own if not isinstance(c, Shortfall) or abs(c.reached_db - reached) < _SAME_DB
    ]
    if not reached < asked - SHORTFALL_DB or any(isinstance(c, Shortfall) for c in kept):
        return kept
    # The array factor along an axis, before any nulls, shows whether the spacing is to blame.
    is_in_cut = not values.get("azimuth_deg", 0) % 90 and "cut_deg" not in values
    is_told = is_in_cut and not (has_added_nulls(values) and is_retuned(values))
    if causes[0] is _GRATING and causes[1:] and is_told:
        before = evaluation.original if has_added_nulls(values) else evaluation
        plain = before.roughly(lambda m: m.lobes.peak_sidelobe_db() if m.lobes else None)
        causes = causes[:1] if plain is not None and plain > SHORTFALL_DB - asked else causes[1:]
    return [*kept, misses(reached, asked, "; or ".join(causes))]


def _causes(values: Values, asked: float) -> list[str]:
    """Whatever might raise the sidelobes over the method's own."""
    causes = []
    stretch = float(values["frequency"] / values["design_frequency"]) if is_retuned(values) else 1
    sine = abs(math.sin(math.radians(values.get("scan_deg", 0))))
    sine = sine if values.get("steering") == "delay" else sine / stretch
    lines = [own for _, own in read_lines(values)] if "along_x" in values else [values]
    for line in (line for line in lines if "spacing" in line):
        spacing = float(line["spacing"])
        count = line["diameter"] / spacing if "diameter" in line else line["elements"]
        reach = spacing * stretch * (1 + sine)
        # No main lobe is wider than this, in steps of 1/(N d).
        is_near = reach > 0.5 and count * (1 - reach) < 2 + asked / 10
        # A close spacing lets a design put high lobes just beyond the horizon.
        if is_near or (spacing < 0.5 and (sine or stretch > 1)):
            causes = [_GRATING]
    if has_added_nulls(values):
        causes.append("the added nulls raise them, so start from a deeper level")
    if has_element(values) and (sine or "element_q" not in values):
        causes.append(
            "the element is stronger there than at the beam, so start from a deeper level"
        )
    return causes
