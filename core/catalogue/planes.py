"""Planar arrays: products of two linear designs, and circular distributions on a grid."""

import math
import shlex
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ..aliases import Untyped, Values
from ..errors import InputError, quoted
from .apertures import (
    BAYLISS_NBAR,
    BAYLISS_SOURCE,
    MOVED,
    OF_BAYLISS,
    OF_SOURCE,
    OF_TAYLOR,
    ONE_PARAMETER,
    ZEROS,
    choose_zeros,
    require_bayliss,
)
from .entries import Continuous, Method, find_method
from .levels import LEVELS, NBAR, UNIFORM_DISC_DB, at_least, require_nbar
from .options import UNITS, design_units
from .parameters import RATIO, SCAN_DEG, SIDELOBE_DB, SPACING, Choice, Number, Parameter, Text

MOST_PLANAR_ELEMENTS = 100_000
_ACROSS = 2, 320
AZIMUTH_DEG = Number(
    "azimuth_deg", "direction of the scan from the x axis", -360, 360, "degrees", Fraction(0)
)
CUT_DEG = AZIMUTH_DEG.but(
    name="cut_deg",
    meaning="azimuth of the cut for beamwidth and nulls (by default that of the scan)",
    default=None,
)
_STEERING = (SCAN_DEG, AZIMUTH_DEG, CUT_DEG)
_DIAMETER = Number(
    "diameter", "diameter of the aperture", 0, 2000, "wavelengths", required=True, above_low=True
)
_GRID = (
    SPACING.but(high=10),
    Choice("grid", "lattice on which the elements lie", ("square", "triangular"), default="square"),
    *_STEERING,
)
_CUT = {"cut_sidelobe_db": "peak sidelobe in the cut, against the highest point of the cut"}
_GRATING = {"grating_lobes_deg": "angle from broadside and azimuth of each visible grating lobe"}
_H = {"H": "the one parameter: the zeros are at z^2 = mu^2 + H^2", **ONE_PARAMETER}


@dataclass(frozen=True)
class LinearDesign(Text):
    """A method with its flags, as one text. A `Design` stands for the text that makes it."""

    def read(self, given: object) -> str:
        if hasattr(given, "method") and hasattr(given, "parameters"):
            if given.method == "given":
                raise InputError(self.name, f"is a measured array; allowed: {self.allowed}")
            flags = {name: v for name, v in given.parameters.items() if name != "normalize"}
            if given.method == "superdirective" and "aperture" in flags:
                del flags["spacing"]
            texts = (",".join(map(str, v)) if isinstance(v, list) else v for v in flags.values())
            given = shlex.join([given.method, *map("{}={}".format, flags, texts)])
        return super().read(given)


_LINEAR = 'a linear method with its flags, such as "dolph --elements 8 --sidelobe-db 30"'


def name_and_flags(name: str, text: str, allowed: str) -> tuple[str, Values]:
    """The first word of the parameter `name`, and its flags as keywords."""
    try:
        first, *words = shlex.split(text)
    except ValueError:
        raise InputError(name, f"has an unclosed quote; allowed: {allowed}") from None
    flags, rest = {}, iter(words)
    for word in rest:
        flag, equals, value = word.partition("=")
        if not equals and not (word.startswith("--") and (value := next(rest, ""))):
            raise InputError(name, f"{quoted(word)} is not a flag with a value; allowed: {allowed}")
        flags[flag.removeprefix("--").replace("-", "_")] = value
    return first, flags


def linear_design(
    values: Values, name: str, read: Callable[[Method, Mapping[str, object]], Values] = Method.read
) -> tuple[Method, Values]:
    """The catalogue opens no file, so whoever needs more than the count gives its own `read`."""
    method, flags = name_and_flags(name, values[name], _LINEAR)
    entry = find_method(method, name)
    try:
        own = read(entry, design_units(values) | flags)
    except InputError as problem:
        raise InputError(name, str(problem)) from None
    for option in entry.options:
        if option.name in own and option not in UNITS:
            raise InputError(
                name, f"has {option.name}; give that to the planar array, not the line"
            )
    if entry.axes(own) > 1 or entry.count(own) < 2:
        raise InputError(name, f"is not a line of 2 or more elements; allowed: {_LINEAR}")
    return entry, own | {"elements": entry.count(own)}


def _product_count(values: Values) -> int:
    return math.prod(linear_design(values, name)[1]["elements"] for name in ("along_x", "along_y"))


def _complete_product(values: Values) -> None:
    name = "along_y" if "along_y" in values else "along_x"
    values.setdefault("along_y", values["along_x"])
    if (count := _product_count(values)) > MOST_PLANAR_ELEMENTS:
        cause = f"makes {count} elements in the plane"
        raise InputError(name, f"{cause}; allowed: at most {MOST_PLANAR_ELEMENTS}")


def across(values: Values) -> int | None:
    """The whole cells along a diameter. An odd number has an element at the centre."""
    if "diameter" not in values:
        return None
    count = int(values["diameter"] // values.get("spacing", SPACING.default))
    if not _ACROSS[0] <= count <= _ACROSS[1]:
        cause = f"holds {count} elements across at this spacing"
        raise InputError("diameter", f"{cause}; allowed: {_ACROSS[0]} to {_ACROSS[1]} spacings")
    return count


def rows_in_disc(values: Values) -> Iterator[tuple[int, range]]:
    """Rows j with their i, for x = i d/2, and y = j d/2 (square) or j d sqrt(3)/2 (triangular)."""
    is_square, shift = values["grid"] == "square", 1 - (across(values) or 0) % 2
    limit = math.floor((values["diameter"] / values["spacing"]) ** 2)
    stretch = 1 if is_square else 3
    last = math.isqrt(limit // stretch)
    for j in range(-last, last + 1):
        if not is_square or j % 2 == shift:
            reach = math.isqrt(limit - stretch * j * j)
            reach -= (reach - (shift if is_square else shift + j)) % 2
            yield j, range(-reach, reach + 1, 2)


def _disc_count(values: Values) -> int:
    return sum(len(row) for _, row in rows_in_disc(values))


def _hansen_rule(values: Values) -> None:
    at_least(UNIFORM_DISC_DB)(values)
    across(values)


def _circular(name: str, *own: Parameter, quantities: dict[str, str], **fields: Untyped) -> Method:
    return Method(
        name=name,
        parameters=(_DIAMETER, SIDELOBE_DB, RATIO, *own, *_GRID),
        one_of=LEVELS,
        quantities=quantities | _CUT,
        series={**(MOVED if own else {}), **_GRATING},
        count=_disc_count,
        is_planar=True,
        **fields,
    )


PLANAR = Method(
    name="planar",
    summary="A rectangular array whose weights are the product of two linear designs",
    source="lecture notes (6.58) to (6.72)",
    parameters=(
        LinearDesign("along_x", "the design along x", _LINEAR, required=True),
        LinearDesign("along_y", "the design along y (by default the same)", _LINEAR),
        *_STEERING,
    ),
    completion=_complete_product,
    quantities=_CUT,
    series=_GRATING,
    most_exact_elements=1024,
    count=_product_count,
    is_planar=True,
    example={
        "along_x": "dolph --elements 6 --sidelobe-db 25",
        "along_y": "uniform --elements 4",
    },
)
HANSEN_CIRCULAR = _circular(
    "hansen-circular",
    summary="Hansen's I0 distribution on a disc: the first sidelobe at a level",
    source="Hansen 1992, (16) to (20)",
    rule=_hansen_rule,
    quantities=_H,
    continuous=Continuous(
        quantities={**_H, **OF_SOURCE},
        series={"first_zeros": "the z of the first five zeros"},
    ),
    example={"diameter": 5, "sidelobe_db": 22},
)
TAYLOR_CIRCULAR = _circular(
    "taylor-circular",
    NBAR.but(high=200),
    summary="Taylor's nbar distribution on a disc",
    source="Taylor, through Hansen 1992, (21) to (24)",
    rule=lambda values: require_nbar(values, across(values), difference=False),
    quantities=OF_TAYLOR,
    continuous=Continuous(quantities={**OF_TAYLOR, **OF_SOURCE}, series=MOVED),
    example={"diameter": 6, "sidelobe_db": 22, "nbar": 3},
)
BAYLISS_CIRCULAR = _circular(
    "bayliss-circular",
    BAYLISS_NBAR,
    ZEROS,
    summary="Bayliss's difference pattern on a disc, with its null along the y axis",
    source="Bayliss, through Hansen 1992, section IV; the formulas are derived here",
    rule=lambda values: require_bayliss(values, across(values)),
    completion=choose_zeros,
    quantities=OF_BAYLISS,
    continuous=Continuous(quantities=BAYLISS_SOURCE, series=MOVED),
    example={"diameter": 6, "sidelobe_db": 16, "nbar": 3},
)


def given_array(count: int, *, is_planar: bool) -> Method:
    """What a user's own array takes, besides its scan angle."""
    return Method(
        name="your array",
        summary="",
        source="",
        parameters=(AZIMUTH_DEG.but(default=None), CUT_DEG),
        count=lambda _: count,
        is_planar=is_planar,
    )


ENTRIES = (PLANAR, HANSEN_CIRCULAR, TAYLOR_CIRCULAR, BAYLISS_CIRCULAR)
