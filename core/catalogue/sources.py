"""The parameters that name a source, which every method that imitates one shares."""

import math
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction

from ..aliases import Values
from ..errors import InputError, no_closed_form, unknown_name
from ..guards import within
from . import apertures, chebyshev, elementary
from .entries import Method, Topic
from .levels import LEVELS, UNIFORM_LINE_DB, at_least, level_db, most_nbar, require_nbar
from .parameters import APERTURE, RATIO, SIDELOBE_DB, Number, Text

ARRAYS = {
    entry.name: entry
    for entry in (*elementary.ENTRIES, *chebyshev.ENTRIES, *apertures.ENTRIES)
    if isinstance(entry, Method) and entry.as_source
}
LINES = {"uniform": False, "taylor-ideal": True, "taylor": True, "taylor-one-parameter": True}
"""Named line sources, and whether each takes a sidelobe level."""

EXACT_SECONDS = 45
_WITH_NBAR = ("taylor", "villeneuve")

SOURCE = Text(
    "source",
    "what the array imitates",
    f"{', '.join({**LINES, **ARRAYS})}, or an expression in t on -1..1 such as cos(pi*t/2)^2",
    required=True,
)
SOURCE_ELEMENTS = Number(
    "source_elements", "makes the source an array of this many elements", 2, 1000, whole=True
)
SOURCE_NBAR = Number(
    "nbar",
    "nbar of the source taylor or villeneuve; by default 2 A^2 + 1/2, rounded up",
    1,
    40,
    whole=True,
)
SOURCE_PARAMETERS = (
    SOURCE,
    SOURCE_ELEMENTS,
    SIDELOBE_DB.but(meaning="sidelobe level of the source"),
    RATIO.but(meaning="the source's level as a ratio of voltages"),
    SOURCE_NBAR,
)
SOURCE_APERTURE = APERTURE.but(
    meaning="length of the source; by default half a wavelength for each element, or for each gap "
    "of a source that is an array"
)


def _complete_nbar(values: Values) -> None:
    count = values.get("source_elements")
    if "nbar" not in values and values.keys() & LEVELS:
        # From here on sigma falls with nbar, and the sidelobes are under the level.
        usual = math.ceil(2 * (math.acosh(10 ** (level_db(values) / 20)) / math.pi) ** 2 + 0.5)
        usual = min(usual, most_nbar(count, difference=False)) if count else usual
        if usual > SOURCE_NBAR.high:
            raise InputError("nbar", f"missing at so deep a level; give {SOURCE_NBAR.allowed}")
        values["nbar"] = usual
    require_nbar(values, count, difference=False)


def require_whole_source(values: Values) -> None:
    name, levels = values.get("source"), [level for level in LEVELS if level in values]
    is_word = str(name).replace("-", "").isalpha() and len(str(name)) > 4
    if is_word and name not in LINES and name not in ARRAYS and name is not None:
        problem = unknown_name("source", name, {**LINES, **ARRAYS})
        raise InputError("source", f"{problem.cause}, or an expression in t")
    if len(levels) > 1:
        raise InputError("ratio", "clashes with sidelobe_db; give only one of them")
    if name in ARRAYS and name not in LINES and "source_elements" not in values:
        raise InputError("source_elements", f"missing for {name}; give {SOURCE_ELEMENTS.allowed}")
    if name in _WITH_NBAR:
        _complete_nbar(values)
    elif "nbar" in values:
        raise InputError("nbar", "means nothing to this source; leave it out")
    if name == "taylor-one-parameter":
        at_least(UNIFORM_LINE_DB)(values)
    if name == "taylor-ideal" and "source_elements" in values:
        cause = f"{name} has impulses and cannot be sampled; leave it out, or use dolph"
        raise InputError("source_elements", cause)
    takes_level = bool(ARRAYS[name].one_of) if name in ARRAYS else LINES.get(str(name), False)
    if takes_level and not levels:
        raise InputError(
            "sidelobe_db", f"missing for {name}; give {SIDELOBE_DB.allowed} (or ratio)"
        )
    if levels and not takes_level:
        raise InputError(levels[0], "means nothing to this source; leave it out")


def require_closed_source(values: Values) -> None:
    if values.get("source") == "taylor-one-parameter":
        raise no_closed_form("this source's B has no closed form")


def time_limit(values: Values, parameter: str, remedy: str) -> AbstractContextManager[None]:
    """Algebra on a source's moments can grow without end, when they are not rational."""
    if "source" not in values:
        return nullcontext()
    cause = f"SymPy does not finish with this source in {EXACT_SECONDS} seconds"
    return within(EXACT_SECONDS, InputError(parameter, f"{cause}; {remedy}"))


def default_aperture(values: Values) -> None:
    halves = values["source_elements"] - 1 if "source_elements" in values else values["elements"]
    values.setdefault("aperture", Fraction(halves, 2))


def array_values(values: Values) -> Values:
    """The parameters of the method that a source names."""
    level = {name: values[name] for name in (*LEVELS, "nbar") if name in values}
    return ARRAYS[values["source"]].read({"elements": values["source_elements"], **level})


SOURCE_VALUES = Topic(
    name="source",
    summary="Tabulate a source's moments, cumulative distribution or pattern",
    source="",
    parameters=(
        *SOURCE_PARAMETERS,
        Number("order", "order of the moment", 0, 1000, whole=True),
        Number("t", "end of the cumulative distribution", -1, 1),
        Number("z", "length in wavelengths times u, for the pattern", -1000, 1000),
    ),
    one_of=("order", "t", "z"),
    rule=require_whole_source,
)
