"""Tables of numbers in C, Fortran, MATLAB and Python source. It is matched, and never run."""

import re
from bisect import bisect
from itertools import takewhile

from ...core.errors import quoted
from .cells import Entry, Grid, Known, Row, Unreadable, is_number, require_few, tidy
from .headings import names_places, read_heading
from .text import cut
from .variables import add_variables

Tables = dict[str, list[Row]]

_PYTHON = r'"""[\s\S]*?"""|#.*'
_C, _FORTRAN, _MATLAB = r"/\*[\s\S]*?\*/|//.*", r"!.*", r"(?m:^\s*%\{\s*$[\s\S]*?^\s*%\})|[%#].*"
_COMMENTS = {
    **dict.fromkeys((".c", ".h", ".cc", ".cpp", ".hpp", ".inc", ".ino"), _C),
    **dict.fromkeys((".f90", ".f95", ".f03", ".f08"), _FORTRAN),
    ".m": _MATLAB,
    ".py": _PYTHON,
}
_ANY_COMMENT = r"/\*[\s\S]*?\*/|(?<![^\s,;{\[])(?://|[%!]|#(?![A-Z/0]+[!?]|N/A)).*"
_TABLE = re.compile(
    r"""(?mx)
    (?:
        (?<![\w.]) (?P<name>[A-Za-z_][\w.]*) [ ]?
        (?P<size>(?:\[[^\[\]=]{0,40}\]){1,2}|\([^()=]{0,40}\))?
        (?:[ ]*:[ ]*[\w.\[\], ]{1,40}|[ ]+PROGMEM)? \s* = \s*
      | \A \s*
    )
    (?: (?:np\.|numpy\.)? (?:array|asarray|single|double|u?int\d+|(?i:reshape)) \( [\s&]* )?
    (?: \[(?P<square>(?:[^\[\]{}]|\[[^\[\]{}]*\])*+)\]
      | \{(?P<curly>(?:[^\[\]{}]|\{[^\[\]{}]*\})*+)\}
      | \(/(?P<slashed>[^()]*)/\) | \((?P<round>[^()]*,[^()]*)\) )
    (?: ,[\s&]*(?:shape\s*=\s*)?(?:\[|\(/) \s* (?P<shape>\d+\s*,\s*\d+) \s* (?:\]|/\)) (?=\s*\))
      | ,\s*(?:dtype=)?[\w.'"]+ (?=\s*\)) )?
    (?:,?\s*\))? (?P<turned>\.?')? [ \t]* (?P<after>;|.*$)
    """
)
_INNER = re.compile(r"[\[{]([^\[\]{}]*)[\]}]|\(([^(),]*,[^()]*)\)")
_PAIR = re.compile(r"\(([^(),]+),([^(),]+)\)")
_DATA = re.compile(r"(?im)^[ ]*data[ ]+(\w+)[ ]*(?:\((\d+):\d+\))?[ ]*/([^/]*)/")
_ROW_START = re.compile(r"(?m)^[ \t]*([-+.\d][^\s,;]*)")
_KIND = re.compile(r"(?<=[\d.])(?:[fFlLuU]{1,3}|_(?:[A-Za-z]\w*|4|8|10|16))\b")
_GROUPING = re.compile(r"(?<=\d)_(?=\d)")
"""Python's 1_000, where Fortran's 1.0_8 has a kind."""
_WHOLE_TYPE = re.compile(r"\bu?int\d*\b")
_METHODS = "append|extend|insert|pop|remove|reverse|sort"
_CHANGE = rf"(?:\[.*?\]|\(.*?\))? *[-+*/]?=(?!=)|\.(?:{_METHODS})\("
_NEAR = 8
_NOT_AS_WRITTEN = {_C: r"[+-]?(?:0\d+|\d+/\d+)", _FORTRAN: r"[+-]?\d+/\d+"}
"""Octal numbers, and quotients that are cut to whole numbers."""
_ALLOWED = "allowed: a list of plain numbers, given once"


def code_grid(text: str, suffix: str, sheet: str | None, known: Known) -> Grid | None:
    """None if this is some other text."""
    grid, text = Grid(), re.sub(r"\r\n?", "\n", text)

    comments: list[tuple[int, str]] = []
    ends = [found.end() for found in re.finditer("\n", text)]

    def without(comment: re.Match[str]) -> str:
        lines = comment[0].removesuffix("*/").split("\n")
        comments.extend(enumerate(lines, bisect(ends, comment.start()) + 1))
        return "\n" * (len(lines) - 1)

    text = re.sub(_COMMENTS.get(suffix, _ANY_COMMENT), without, text)
    rest = _DATA.sub("", _TABLE.sub("", text))
    has_rows = any(is_number(first[1]) for first in _ROW_START.finditer(rest))
    if suffix not in _COMMENTS and has_rows:
        return None
    tables, faults = _tables(text, _COMMENTS.get(suffix))
    if not tables:
        if suffix in _COMMENTS and not has_rows:
            raise Unreadable(f"holds no table; {_ALLOWED}")
        return None
    names = _meant(tables, sheet, known)
    if others := [name for name in tables if name not in names and sheet is None]:
        grid.notes.append(f"Lists not used: {', '.join(map(quoted, others[:20]))}.")
    for name in names:
        change = rf"(?<![\w.]){re.escape(name)}(?:{_CHANGE})"
        if name in faults:
            raise Unreadable(faults[name])
        if name and re.search(change, rest):
            raise Unreadable(f"changes {quoted(name)} after its table; {_ALLOWED}")
    # In a long program, only the comments at its top and about the tables speak of these.
    top = text.count("\n", 0, len(text) - len(text.lstrip()))
    spans = [(tables[name][0].number - _NEAR, tables[name][-1].number + _NEAR) for name in names]
    for number, line in comments:
        is_near = number <= top or any(first <= number <= last for first, last in spans)
        (grid.prose if is_near else grid.asides).append(Entry(f"row {number}", line))
    _fill(grid, {name: tables[name] for name in names}, known)
    return grid


def _meant(tables: Tables, sheet: str | None, known: Known) -> list[str]:
    """A program has other lists too, which are told by their names and their lengths."""
    if sheet is not None and sheet not in tables:
        listed = ", ".join(map(quoted, tables))
        raise Unreadable(f"has no {quoted(sheet)}; allowed for sheet: {listed}")
    if sheet is not None:
        return [sheet]
    sizes = {name: (len(rows), len(rows[0].cells)) for name, rows in tables.items()}
    named = [name for name in tables if known(name) or names_places(name)]
    lengths = {length for name in named for length in sizes[name] if length > 1}
    if not named and len(set(sizes.values())) > 1:
        listed = ", ".join(map(quoted, list(tables)[:20]))
        raise Unreadable(f"has several lists that could be meant; allowed for sheet: {listed}")
    return [name for name in tables if not lengths or name in named or sizes[name][0] in lengths]


def _tables(text: str, language: str | None) -> tuple[Tables, dict[str, str]]:
    """And what is wrong with any of them, which matters only if that one is read."""
    tables: Tables = {}
    faults, line, seen = {}, 1, 0
    for found in _TABLE.finditer(text):
        part = next(n for n in ("square", "curly", "slashed", "round") if found[n] is not None)
        line, seen = line + text.count("\n", seen, found.start(part)), found.start(part)
        rows, name = _listed(found[part], line, language), found["name"] or ""
        cells = [cell for row in rows for cell in row.cells]
        is_dictionary = part == "curly" and ":" in found[part]
        if (is_dictionary or not any(map(is_number, cells))) and name not in tables:
            continue
        subject, size = f"row {line}: {quoted(name or 'the list')}", found["size"] or ""
        is_conjugated = found["turned"] == "'" and any(set(cell) & set("ij") for cell in cells)
        has_fractions = re.search(r"\.\d*[1-9]", found[part])
        is_rounded = has_fractions and _WHOLE_TYPE.search(found[0].partition("=")[2])
        if found["after"].strip(" ;,") or name in tables or is_conjugated or is_rounded:
            faults[name] = f"{subject} is worked on; {_ALLOWED}"
        elif odd := [c for c in cells if re.fullmatch(_NOT_AS_WRITTEN.get(language or "", "-"), c)]:
            faults[name] = f"{subject} has {quoted(odd[0])}, which is no plain decimal; {_ALLOWED}"
        elif size[1:-1].strip().isdecimal() and int(size[1:-1]) != len(cells):
            cause = f"has {len(cells)} numbers for {int(size[1:-1])} places"
            faults[name] = f"{subject} {cause}; allowed: one for each"
        elif found["shape"] or "][" in size:
            lengths = (found["shape"] or size[1:-1].replace("][", ",")).split(",")
            rows = _shaped(rows, lengths, is_by_column=bool(found["shape"]))
            if not rows:
                faults[name] = (
                    f"{subject} does not fill its shape; allowed: a number for each place"
                )
        tables.setdefault(name, _turned(rows) if found["turned"] else rows or [Row(line, [""])])
    continued = set()
    for found in _DATA.finditer(text):
        rows = tables.setdefault(found[1], [])
        line = 1 + text.count("\n", 0, found.start(3))
        if int(found[2] or 1) != len(rows) + 1:
            raise Unreadable(f"row {line}: {quoted(found[1])} is out of order; {_ALLOWED}")
        rows += _listed(found[3], line, _FORTRAN)
        continued.add(found[1])
    for name in continued:
        declared = rf"(?i)\b{name} *\((.*?,.*?)\)|dimension *\(([^()]*,[^()]*)\).*::.*\b{name}\b"
        if shape := re.search(declared, _DATA.sub("", text)):
            rows = _shaped(tables[name], (shape[1] or shape[2]).split(","), is_by_column=True)
            tables[name] = rows or tables[name]
            if not rows:
                faults[name] = f"{quoted(name)} does not fill its shape; {_ALLOWED}"
    require_few(sum(len(row.cells) for rows in tables.values() for row in rows))
    return {name: rows for name, rows in tables.items() if rows}, faults


def _listed(inside: str, first: int, language: str | None) -> list[Row]:
    """A vector has a cell in each row, however it is wrapped."""
    if language == _PYTHON:
        inside = _GROUPING.sub("", inside)
    inside = _KIND.sub("", inside).replace("&", " ")
    if language == _FORTRAN:
        inside = _PAIR.sub(lambda z: f"{z[1].strip()}+{z[2].strip()}j", inside)
    if _INNER.search(inside) and not _INNER.sub("", inside).strip(" \t\n,;"):
        parts = [found[1] or found[2] or "" for found in _INNER.finditer(inside)]
        # In MATLAB, lists side by side are joined.
        parts = [" ".join(parts)] if language == _MATLAB and not {";", "\n"} & {*inside} else parts
    elif language == _MATLAB:
        parts = re.split(r"[;\n]", re.sub(r"\.\.\..*\n", " ", inside))
    else:
        parts = inside.replace("...", " ").split(";")
    lines = [_cells(part) for part in parts if part.strip()]
    if len(lines) > 1 and max(map(len, lines)) > 1:
        return [Row(first + index, cells) for index, cells in enumerate(lines)]
    if _INNER.search(inside) or language == _MATLAB:
        return [Row(first, [cell]) for cells in lines for cell in cells]
    return [
        Row(number, [cell])
        for number, line in enumerate(inside.replace("...", " ").split("\n"), first)
        for cell in _cells(line.replace(";", " "))
    ]


def _cells(line: str) -> list[str]:
    line = line.strip().removesuffix(",")
    return [tidy(cell) for cell in cut(line, "," if "," in line else " ")]


def _shaped(rows: list[Row], lengths: list[str], *, is_by_column: bool) -> list[Row]:
    """As a matrix of the rows and columns declared. Empty if the numbers do not fill one."""
    height, width = (int(n) if n.strip().isdecimal() else None for n in lengths[:2])
    if len(rows[0].cells) == 1:
        step = height if is_by_column else width
        if not step or len(rows) % step or len(lengths) > 2:
            return []
        lines = [rows[start : start + step] for start in range(0, len(rows), step)]
        rows = [Row(line[0].number, [row.cells[0] for row in line]) for line in lines]
        rows = _turned(rows) if is_by_column else rows
    return rows if height in (None, len(rows)) and width in (None, len(rows[0].cells)) else []


def _turned(rows: list[Row]) -> list[Row]:
    if len({len(row.cells) for row in rows}) != 1 or len(rows[0].cells) == 1:
        return rows
    columns = zip(*(row.cells for row in rows), strict=True)
    return [Row(rows[0].number + index, list(cells)) for index, cells in enumerate(columns)]


def _fill(grid: Grid, tables: Tables, known: Known) -> None:
    """Several tables are columns under their names, less the words that all of those begin with."""
    (name, rows), *others = tables.items()
    if not others and len(rows[0].cells) == 1:
        # In hann_60db the decibels are those of the sidelobes, and the heading then has no unit.
        words, unit = read_heading(name)
        is_symbol = len(words) == 1 and len(words[0]) == 1 and not unit
        heading = name if known(name) and not is_symbol else "amplitude dB" * (unit == "db")
        grid.rows = [Row(rows[0].number - 1, [heading])] * bool(heading) + rows
        return
    starts = zip(*(name.split("_")[:-1] for name in tables), strict=False)
    shared = [words[0] for words in takewhile(lambda words: len(set(words)) == 1, starts)]
    common = len(shared) - (shared[-1:] in (["phase"], ["weights"], ["w"])) if others else 0
    add_variables(grid, {"_".join(name.split("_")[common:]): r for name, r in tables.items()})
