"""Tables of numbers in C, Fortran, MATLAB and Python source. It is matched, and never run."""

import re
from itertools import takewhile

from ...core.errors import quoted
from .cells import Entry, Grid, Row, Unreadable, is_number, require_few, tidy
from .headings import read_heading
from .text import cut

_C, _FORTRAN = r"/\*[\s\S]*?\*/|//.*", r"!.*"
_COMMENTS = {
    **dict.fromkeys((".c", ".h", ".cc", ".cpp", ".hpp", ".inc"), _C),
    **dict.fromkeys((".f90", ".f95", ".f03", ".f08"), _FORTRAN),
    ".m": r"[%#].*",
    ".py": r"#.*",
}
_ANY_COMMENT = r"/\*[\s\S]*?\*/|(?<![^\s,;{\[])(?://|[%!]|#(?![A-Z/0]+[!?]|N/A)).*"
_TABLE = re.compile(
    r"""(?mx)
    (?:
        (?<![\w.]) (?P<name>[A-Za-z_][\w.]*) [ ]? (?P<size>\[[^\[\]=]{0,40}\]|\([^()=]{0,40}\))?
        (?:[ ]*:[ ]*[\w.\[\], ]{1,40}|[ ]+PROGMEM)? \s* = \s*
      | \A \s*
    )
    (?: (?:np\.|numpy\.)? (?:array|asarray|single|double|u?int\d+) \( \s* )?
    (?: \[(?P<square>[^\[\]{}]*)\] | \{(?P<curly>[^\[\]{}]*)\}
      | \(/(?P<slashed>[^()]*)/\) | \((?P<round>[^()]*,[^()]*)\) )
    (?: ,\s*(?:dtype=)?[\w.'"]+ (?=\s*\)) )? (?:\s*\))? (?:\.?')? [ \t]* (?P<after>;|.*$)
    """
)
_DATA = re.compile(r"(?im)^[ ]*data[ ]+(\w+)[ ]*(?:\((\d+):\d+\))?[ ]*/([^/]*)/")
_ROW_START = re.compile(r"(?m)^[ \t]*([-+.\d][^\s,;]*)")
_KIND = re.compile(r"(?<=[\d.])(?:[fFlLuU]{1,3}|_\w+)\b")
_ALLOWED = "allowed: a list of plain numbers, given once"


def code_grid(text: str, suffix: str, sheet: str | None) -> Grid | None:
    """None if this is some other text."""
    grid, text = Grid(), re.sub(r"\r\n?", "\n", text)

    def without(comment: re.Match[str]) -> str:
        lines = comment[0].split("\n")
        grid.prose += [Entry("a comment", line.removesuffix("*/")) for line in lines]
        return "\n" * (len(lines) - 1)

    text = re.sub(_COMMENTS.get(suffix, _ANY_COMMENT), without, text)
    rest = _DATA.sub("", _TABLE.sub("", text))
    has_rows = any(is_number(first[1]) for first in _ROW_START.finditer(rest))
    if suffix not in _COMMENTS and has_rows:
        return None
    tables = _tables(text)
    if not tables:
        if suffix in _COMMENTS and not has_rows:
            raise Unreadable(f"holds no table; {_ALLOWED}")
        return None
    if sheet is not None:
        if sheet not in tables:
            listed = ", ".join(map(quoted, tables))
            raise Unreadable(f"has no {quoted(sheet)}; allowed for sheet: {listed}")
        tables = {sheet: tables[sheet]}
    for name in filter(None, tables):
        if re.search(rf"(?<![\w.]){re.escape(name)}(?:\[.*?\]|\(.*?\))? *[-+*/]?=(?!=)", rest):
            raise Unreadable(f"changes {quoted(name)} after its table; {_ALLOWED}")
    _fill(grid, tables)
    return grid


def _tables(text: str) -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = {}
    line, seen = 1, 0
    for found in _TABLE.finditer(text):
        part = next(n for n in ("square", "curly", "slashed", "round") if found[n] is not None)
        line, seen = line + text.count("\n", seen, found.start(part)), found.start(part)
        rows, name = _listed(found[part], line), found["name"] or ""
        cells = [cell for row in rows for cell in row.cells]
        if not any(map(is_number, cells)) and name not in tables:
            continue
        if found["after"].strip(" ;,") or name in tables:
            raise Unreadable(f"row {line}: {quoted(name or 'the list')} is worked on; {_ALLOWED}")
        size = (found["size"] or "")[1:-1].strip()
        if size.isdecimal() and int(size) != len(cells):
            cause = f"{quoted(name)} has {len(cells)} numbers for {size} places"
            raise Unreadable(f"row {line}: {cause}; allowed: one for each")
        tables[name] = rows
    for found in _DATA.finditer(text):
        rows = tables.setdefault(found[1], [])
        line = 1 + text.count("\n", 0, found.start(3))
        if int(found[2] or 1) != len(rows) + 1:
            raise Unreadable(f"row {line}: {quoted(found[1])} is out of order; {_ALLOWED}")
        rows += _listed(found[3], line)
    require_few(sum(len(row.cells) for rows in tables.values() for row in rows))
    return tables


def _listed(inside: str, first: int) -> list[Row]:
    """However it is wrapped. Semicolons between rows of several numbers make a matrix."""
    rows, inside = [], _KIND.sub("", inside).replace("&", " ").replace("...", " ")
    if ";" in inside and any(len(cut(part, " ")) > 1 for part in inside.split(";")):
        parts = inside.replace(",", " ").split(";")
        return [Row(first + index, cut(part, " ")) for index, part in enumerate(parts)]
    for number, line in enumerate(inside.split("\n"), first):
        line = line.strip().removesuffix(",").replace(";", " ")
        rows += [Row(number, [tidy(cell)]) for cell in cut(line, "," if "," in line else " ")]
    return rows


def _fill(grid: Grid, tables: dict[str, list[Row]]) -> None:
    """Several tables are columns under their names, less the words that all of those begin with."""
    if len(tables) == 1:
        ((name, rows),) = tables.items()
        # In hann_60db the decibels are those of the sidelobes, and the heading then has no unit.
        is_in_db = read_heading(name).unit == "db" and len(rows[0].cells) == 1
        grid.rows = [Row(rows[0].number - 1, ["amplitude dB"])] * is_in_db + rows
        return
    starts = zip(*(name.split("_")[:-1] for name in tables), strict=False)
    shared = [words[0] for words in takewhile(lambda words: len(set(words)) == 1, starts)]
    common = len(shared) - (shared[-1:] in (["phase"], ["weights"], ["w"]))
    for name, rows in tables.items():
        if any(len(row.cells) > 1 for row in rows):
            raise Unreadable(f"{quoted(name)} is a matrix; allowed: lists, or sheet to pick it")
        entries = [Entry(f"row {number}", cell) for number, (cell,) in rows]
        grid.columns.append(("_".join(name.split("_")[common:]), entries))
