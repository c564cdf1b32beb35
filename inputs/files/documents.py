"""JSON, as `design` writes it or as lists of numbers, and XML with an element for each place."""

import json
import re
from xml.parsers import expat

from ...core.aliases import Record, Untyped
from ...core.errors import quoted
from .cells import Entry, Grid, Row, Unreadable, require_few, tidy
from .headings import names_places, read_heading
from .variables import add_variables

_ALLOWED = "allowed: a list of numbers or of rows, or an object with a list of weights"
_PARTS = (("re", "im"), ("real", "imag"))


def json_grid(text: str, suffix: str) -> Grid | None:
    """None if this is some other text. Numbers stay text, so that no digit is lost."""
    text = re.sub(r"(?m)^[ \t]*(?:```|//).*", "", text)
    if not text.lstrip().startswith(("{", "[")) and suffix != ".json":
        return None
    try:
        content = json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as problem:
        if suffix != ".json" and '":' not in text:
            return None
        raise Unreadable(f"row {problem.lineno}: {problem.msg}; allowed: valid JSON") from None
    except RecursionError:
        raise Unreadable(f"is nested too deeply; {_ALLOWED}") from None
    grid = Grid()
    if isinstance(content, dict):
        _read_object(grid, content)
    elif isinstance(content, list):
        _read_lists(grid, {"": content})
    if not grid.rows and not grid.columns:
        raise Unreadable(f"holds no list of numbers; {_ALLOWED}")
    return grid


def _object(pairs: list[tuple[str, Untyped]]) -> Record:
    found: Record = {}
    for key, value in pairs:
        if found.setdefault(key, value) != value:
            raise Unreadable(f"has the key {quoted(key)} twice; allowed: each key once")
    return found


def _read_object(grid: Grid, content: Record) -> None:
    lowered = {key.lower(): value for key, value in content.items()}
    if isinstance(symbols := lowered.get("symbols"), dict):
        grid.symbols = {name: str(meaning) for name, meaning in symbols.items()}
    if "format_version" in lowered and "rows" not in lowered:
        if lowered["format_version"] not in ("1", "1.0"):
            version = quoted(lowered["format_version"])
            raise Unreadable(f"has the format_version {version}; allowed: 1")
        parameters = lowered.get("parameters")
        if isinstance(parameters, dict):
            grid.design = {**parameters, "method": lowered.get("method")}
        kept = ("positions", "nodes", "weights", "steering_deg")
        content = {key: lowered.get(key) for key in kept}
    elif unused := [key for key, value in content.items() if not isinstance(value, list)]:
        own = lowered.get("parameters")
        settings = (own if isinstance(own, dict) else {}) | {key: content[key] for key in unused}
        grid.prose += [Entry(quoted(key), f"{key}: {_text(v)}") for key, v in settings.items()]
        grid.asides += [Entry(quoted(key), str(content[key])) for key in unused]
        grid.notes.append(f"Not read as columns: {', '.join(map(quoted, unused[:20]))}.")
    _read_lists(grid, {key: value for key, value in content.items() if isinstance(value, list)})


def _read_lists(grid: Grid, lists: dict[str, list[Untyped]]) -> None:
    matrices = {
        name: rows for name, items in lists.items() if (rows := _read_list(grid, name, items))
    }
    if len(matrices) > 1:
        add_variables(grid, matrices, "entry")
    elif matrices:
        ((grid.name, grid.rows),) = matrices.items()


def _read_list(grid: Grid, name: str, items: list[Untyped]) -> list[Row]:
    """Add its columns to the grid, or else return it as a matrix."""
    require_few(len(items))

    def add(heading: str, values: list[Untyped]) -> None:
        entries = [Entry(f"entry {n}", _text(value)) for n, value in enumerate(values, 1)]
        grid.columns.append((heading, entries))

    if items and all(isinstance(item, list) for item in items):
        if names_places(name) and {len(item) for item in items} in ({2}, {3}):
            for axis, values in zip("xyz", zip(*items, strict=True), strict=False):
                add(f"position {axis} {read_heading(name).unit}".strip(), list(values))
        elif {len(item) for item in items} == {1} or grid.columns:
            add(name, [item[0] if len(item) == 1 else item for item in items])
        else:
            return [Row(n, list(map(_text, item))) for n, item in enumerate(items, 1)]
    elif any(isinstance(item, dict) for item in items):
        records = [_record(item) for item in items]
        for key in dict.fromkeys(key for record in records for key in record):
            is_part = any(key in pair for pair in _PARTS)
            add(f"{name} {key}".strip() if is_part else key, [r.get(key, "") for r in records])
    elif items:
        add(name, items)
    return []


def _record(item: Untyped) -> Record:
    """A complex value inside a row becomes two columns, and a real among complex ones gains a 0."""
    if not isinstance(item, dict):
        return {"re": item, "im": "0"}
    flat: Record = {}
    for key, value in item.items():
        if value is None and key == "amplitude_db":  # JSON has no -inf, for an element that is off.
            value = "-inf"
        parts = value if isinstance(value, dict) else {"": value}
        flat |= {f"{key} {part}".strip().lower(): inner for part, inner in parts.items()}
    return flat


def _text(value: Untyped) -> str:
    if isinstance(value, list | dict):
        return "[...]"
    return tidy(value) if isinstance(value, str) else json.dumps(value)


def xml_grid(text: str) -> Grid | None:
    """None if this is some other text. Acoular's arrays of microphones are in metres."""
    if not text.lstrip().startswith("<"):
        return None
    grid, parser = Grid(), expat.ParserCreate()
    places: list[tuple[str, dict[str, str]]] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        place = f"row {parser.CurrentLineNumber}"
        lowered = {key.lower(): value for key, value in attributes.items()}
        units = [lowered.pop(key) for key in ("unit", "units") if key in lowered]
        grid.prose += [Entry(place, f"unit: {unit}") for unit in units]
        if tag == "MicArray":
            grid.is_sound, grid.usual_length = True, "m"
        if "x" in lowered:
            places.append((place, lowered))
            require_few(len(places) * len(lowered))

    def refuse(*_: object) -> None:
        raise Unreadable("has a DOCTYPE, which may define entities; allowed: XML without one")

    parser.CommentHandler = lambda text: grid.prose.extend(
        Entry("a comment", tidy(line)) for line in text.splitlines()
    )
    parser.CharacterDataHandler = lambda text: grid.asides.extend(
        [Entry(f"row {parser.CurrentLineNumber}", text)] if text.strip() else []
    )
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as problem:
        raise Unreadable(f"{problem}; allowed: valid XML") from None
    if not places:
        raise Unreadable("holds no places; allowed: XML elements with the attributes x, y and z")
    keys = list(dict.fromkeys(key for _, attributes in places for key in attributes))
    require_few(len(places) * len(keys))
    grid.columns = [
        (key, [Entry(place, tidy(attributes.get(key, ""))) for place, attributes in places])
        for key in keys
    ]
    return grid
