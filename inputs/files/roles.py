"""What each column of an array's file stands for."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from ...core.catalogue.entries import METHODS
from ...core.errors import InputError, quoted
from .cells import is_number
from .columns import Column, Sheet
from .headings import ANGLES, LENGTHS, SCALED, Heading, read_heading

Roles = dict[str, Column]

# The first role with a word in the heading wins, so "weight phase" is a phase.
_WORDS = {
    "skip": "skip ignore diam diameter code",
    "steering": "steering",
    "im": "im imag imaginary q",
    "re": "re real",
    "phase": "phase phases angle arg phi ph phs",
    "attenuation": "attenuation atten att",
    "power": "power powers",
    "amplitude": "amplitude amplitudes amp amps ampl magnitude mag abs gain level voltage",
    "weight": "weight weights w wt wts coefficient coefficients coef coeff coeffs taper window "
    "current currents excitation excitations value values",
    "y": "y ypos north northing",
    "z": "z zpos up height",
    "x": "x xpos east easting position positions pos location locations place offset distance "
    "coordinate abscissa abscissae abscissas node nodes",
    "index": "index idx i n k no nr num number element elements elem el id channel ch unnamed "
    "port antenna tap",
}
_VOCABULARY = {
    *" ".join(_WORDS.values()).split(),
    *("normalised", "normalized", "norm", "relative", "rel", "complex", "part", "array", "shift"),
    *("list", "table", "vector", "matrix"),
}
_OWN_LISTS = {read_heading(name).words for method in METHODS.values() for name in method.lists}
"""The further columns that `design` writes."""
_MOST_WORDS = 4
AXES, SIZES = ("x", "y", "z"), ("weight", "amplitude", "power", "attenuation")
_ROLE_OF_UNIT = {
    "db": "amplitude",
    "watts": "power",
    **dict.fromkeys(ANGLES, "phase"),
    **dict.fromkeys(LENGTHS, "x"),
}
_ALL_UNITS = (*LENGTHS, *ANGLES, SCALED, "db", "watts", "linear")
_NAMING = "columns such as position,amplitude_db,phase_deg or index,re,im, with skip for the rest"


def role_of(heading: Heading) -> str | None:
    if len(heading.words) > _MOST_WORDS:  # A title, which may mention anything.
        return None
    words = {word.rstrip("0123456789") for word in heading.words}
    if heading.words in _OWN_LISTS:
        return "skip"
    role = next((role for role, text in _WORDS.items() if words & set(text.split())), None)
    return role or _ROLE_OF_UNIT.get(heading.unit)


def is_known(heading: str) -> bool:
    """Whether every word of it belongs in a heading. A title such as `X band` has others."""
    read = read_heading(heading)
    plain = all(word.rstrip("0123456789") in _VOCABULARY for word in read.words)
    return heading == "#" or role_of(read) == "skip" or (plain and role_of(read) is not None)


def assign(sheet: Sheet, names: list[str] | None) -> Roles:
    """`names` replace the headings. Columns that get no role are named in the sheet's notes."""
    if names is not None:
        _rename(sheet, names)
    elif not any(column.heading for column in sheet.columns):
        _name_by_contents(sheet)
    headings = {column: column.heading for column in sheet.columns}
    found: dict[str | None, list[Column]] = defaultdict(list)
    for column in sheet.columns:
        found[_role(column, sheet)].append(column)
    unused = found.pop("skip", []) + found.get("index", [])[1:]
    del found["index"][1:]
    unknown = found.pop(None, [])
    numeric = [column for column in unknown if column.is_numeric] or (
        [] if any(found.values()) else unknown
    )
    # Beside a layout with heights stand diameters and noise figures more often than weights.
    is_station = bool(found["z"] and found["x"]) or sheet.grid.frame is not None
    is_free = not is_station and not any(found[role] for role in (*SIZES, "re", "im"))
    is_index = len(sheet.columns) > 1 and any(role_of(read_heading(c.heading)) for c in numeric)
    if len(numeric) == 1 and is_free and not is_index:
        found["weight"] = [numeric.pop()]
        unknown.remove(found["weight"][0])
        if heading := headings[found["weight"][0]]:
            sheet.notes.append(f"Read {quoted(heading)} as the weights.")
    unused += unknown + _repeats(found)
    roles = {role: _only(sheet, columns) for role, columns in found.items() if role and columns}
    _settle_units(sheet, roles, are_named=names is not None)
    _require_clear(sheet, roles, numeric if names is None else [], are_named=names is not None)
    if unused:
        listed = ", ".join(
            quoted(column.heading.removeprefix("skip ") or "no heading") for column in unused
        )
        sheet.notes.append(f"Columns not used: {listed}.")
    return roles


def _settle_units(sheet: Sheet, roles: Roles, *, are_named: bool) -> None:
    """The cells, the heading and the comments must agree, unless `columns` names the unit."""
    for role, column in roles.items():
        kind = "length" if role in AXES else "angle" if role == "phase" else "size"
        if role in ("index", "steering") or (are_named and read_heading(column.heading).unit):
            continue
        heading = column.named_unit if column.named_unit in _ALL_UNITS else ""
        is_bare = not (heading or column.cell_unit)
        stated = sheet.stated(kind, in_passing=is_bare) if kind == "length" or is_bare else ""
        said = list(dict.fromkeys(filter(None, (column.cell_unit, heading, stated))))
        if len(set(said) - {"%"}) > 1:
            raise sheet.refusal(
                f"{quoted(column.heading)} is said to be in {' and in '.join(said)}; "
                "allowed: one unit, or columns that name it"
            )
        if stated and not column.unit:
            column.unit = stated
            if (note := f"Took the unit {stated} from the file's text.") not in sheet.notes:
                sheet.notes.append(note)


def _role(column: Column, sheet: Sheet) -> str | None:
    role = "index" if column.heading == "#" else role_of(Heading(column.words, column.unit))
    if column.words == ("i",) and any(other.words == ("q",) for other in sheet.columns):
        return "re"
    if len(sheet.columns) == 1 and (role == "index" or not is_known(column.heading)):
        if len(column.words) > _MOST_WORDS or any(word.isdecimal() for word in column.words):
            column.rename("")  # A title, whose dB is that of the sidelobes.
        return None
    if role == "index" and not _is_whole(column):
        for index, entry in enumerate(column.entries if column.is_numeric else []):
            if entry.text and not is_number(entry.text):
                raise column.refusal(index, "is no index; allowed: one element in each row")
        return "weight" if column.words == ("i",) else None
    if role is None and not column.words and _is_count(column):
        return "index"
    return role


def _is_whole(column: Column) -> bool:
    texts = (entry.text.replace(",", ".").partition(".") for entry in column.entries if entry.text)
    return all(whole.lstrip("+-").isdecimal() and not rest.strip("0") for whole, _, rest in texts)


def _is_count(column: Column) -> bool:
    if not _is_whole(column) or not all(entry.text for entry in column.entries):
        return False
    numbers = column.reals()
    return numbers[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(numbers))


def _is_ordered(column: Column) -> bool:
    steps = [b.real - a.real for a, b in pairwise(column.cells)]
    real = not any(cell.imag for cell in column.cells)
    return real and (all(step > 0 for step in steps) or all(step < 0 for step in steps))


def _may_be_polar(first: Column, second: Column) -> bool:
    """Half a taper is in order too, and may stand beside its phases in degrees."""
    sizes, largest = [cell.real for cell in first.cells], max(abs(c.real) for c in second.cells)
    return 0 < min(sizes) <= max(sizes) <= 1 and 7 < largest <= 360


def _may_be_layout(first: Column, second: Column) -> bool:
    """Unless the places are evenly spaced, or the second column looks like weights."""
    if any(cell.imag for cell in second.cells) or second.unit in ("db", "watts", "linear", "%"):
        return False
    values, steps = second.reals(), [b - a for a, b in pairwise(first.reals())]
    rounding = min(2 * max(cell.unit for cell in first.cells), abs(steps[0]) / 10) if steps else 0
    is_even = not steps or max(steps) - min(steps) <= rounding
    total = float(sum(values))
    is_normalised = 1 in (max(*values, -min(values)), values[0]) or round(total, 2) in (1, 2)
    return not (is_even or is_normalised or values == values[::-1])


def read_names(columns: str | Iterable[str]) -> list[str]:
    listed = columns.split(",") if isinstance(columns, str) else columns
    names = [str(name).strip() for name in (listed if isinstance(listed, Iterable) else [listed])]
    for name in names:
        if not is_known(name):
            raise InputError("columns", f"{quoted(name)} is unknown; allowed: {_NAMING}")
    return names


def _rename(sheet: Sheet, names: list[str]) -> None:
    for column, name in sheet.named(names):
        if role_of(read_heading(name)) == "skip":
            column.words = ("skip",)
        else:
            own = column.unit if is_known(column.heading) else column.cell_unit
            named = read_heading(name).unit
            column.rename(name)
            column.unit = named or (own if own in _ALL_UNITS else "")
            if named and own in _ALL_UNITS and own != named:
                sheet.notes.append(f"Read {quoted(name)} as named, though the file says {own}.")


def _name_by_contents(sheet: Sheet) -> None:
    """With no header, only what can be read one way: an index, ordered positions, weights."""
    columns = [column for column in sheet.columns if column.is_numeric] or sheet.columns
    if len(columns) == 1:
        return
    or_else = sheet.grid.other_reading and f"; or {sheet.grid.other_reading}"
    names = ["index"] if _is_count(columns[0]) else []
    is_pair = len(columns) == len(names) + 2
    if is_pair and _is_ordered(columns[-2]) and not _may_be_polar(*columns[-2:]):
        if _may_be_layout(*columns[-2:]):
            raise sheet.refusal(
                "has no header, and may hold positions and weights, or x and y; "
                f"allowed: a header, or columns position,weight or x,y{or_else}"
            )
        names.append("position")
    if len(columns) != len(names) + 1:
        raise sheet.refusal(
            f"has {len(columns)} columns and no header to tell them apart; "
            f"allowed: a header, or {_NAMING}{or_else}"
        )
    for column, name in zip(columns, [*names, "weight"], strict=True):
        column.words = (name,)
    sheet.notes.append(f"With no header, read the columns as {', '.join(names)} and weight.")
    if sheet.grid.other_reading:
        sheet.notes.append(f"Or give, {sheet.grid.other_reading}.")


def _repeats(found: dict[str | None, list[Column]]) -> list[Column]:
    """Take out what says the same again: dB beside linear, or a size beside both parts."""
    repeats = []
    for axis in AXES:
        if len(found[axis]) == 2 and sum(c.unit == "wavelengths" for c in found[axis]) == 1:
            found[axis].sort(key=lambda column: column.unit != "wavelengths")
            repeats.append(found[axis].pop())
    if found["re"] and found["im"]:
        return repeats + [column for role in (*SIZES, "phase") for column in found.pop(role, [])]
    sizes = [(role, column) for role in SIZES for column in found[role]]
    linear = [
        (role, column)
        for role, column in sizes
        if column.unit not in ("db", "watts") and role != "power"
    ]
    for role, column in sizes if len(linear) == 1 else []:
        if column is not linear[0][1]:
            found[role].remove(column)
            repeats.append(column)
    return repeats


def _only(sheet: Sheet, columns: list[Column]) -> Column:
    if len(columns) > 1:
        listed = " and ".join(quoted(column.heading) for column in columns[:3])
        or_else = sheet.grid.other_reading and f"; or {sheet.grid.other_reading}"
        cause = f"{listed} mean the same thing"
        raise sheet.refusal(f"{cause}; allowed: one of them, or {_NAMING}{or_else}")
    return columns[0]


def _require_clear(sheet: Sheet, roles: Roles, unknown: list[Column], *, are_named: bool) -> None:
    sizes = [roles[role] for role in (*SIZES, "re") if role in roles]
    if sizes:
        _only(sheet, sizes)
    has_places = bool(roles.keys() & AXES)
    if "im" in roles and "re" not in roles:
        raise sheet.refusal(f"has imaginary parts and no real ones; allowed: {_NAMING}")
    if not sizes and not has_places and "phase" not in roles:
        listed = ", ".join(quoted(column.heading) for column in sheet.columns[:8])
        raise sheet.refusal(f"none of {listed} is known as weights; allowed: {_NAMING}")
    for column in unknown:
        # N is an index if it is whole, and otherwise more likely north.
        may_be_places = len(column) > 1 and (_is_ordered(column) or column.words == ("n",))
        if not sizes or (not has_places and may_be_places):
            what = "positions" if sizes else "weights"
            raise sheet.refusal(f"{quoted(column.heading)} may be {what}; allowed: {_NAMING}")
    if (
        not (sizes or are_named or "z" in roles)
        and {"x", "y"} <= roles.keys()
        and roles["y"].unit not in LENGTHS
        and roles["y"].words == ("y",)
        and _is_ordered(roles["x"])
        and any(roles["y"].reals())
    ):
        raise sheet.refusal(
            "y may be a second coordinate or the weights; allowed: columns x,y or x,weight"
        )
    first, *others = roles.values()
    for other in others:
        if len(other) != len(first):
            counts = (f"{len(column)} under {quoted(column.heading)}" for column in (first, other))
            raise sheet.refusal(f"has {' and '.join(counts)}; allowed: one of each per element")
