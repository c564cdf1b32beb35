"""Find the title, the header and the numbers among a file's rows."""

import re
from collections import Counter
from itertools import pairwise

from ...core.errors import quoted
from .cells import Entry, Grid, Known, Row, Unreadable, is_number, is_word
from .headings import UNITS, read_heading, stem

_MOST_ROWS_ACROSS = 6
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|mean|average|max|min):?")
_FORMULA = re.compile(r"(?=.*[*(])(?=.*\d)(?!.*[A-Za-z] [A-Za-z(])[\w .,+*/()-]+", re.ASCII)


def find_columns(grid: Grid, known: Known, wanted: int | None) -> list[tuple[str, list[Entry]]]:
    """Each column with its heading. Rows that are left out are named in the grid's notes.

    A short, wide table is taken to run across, unless it has the `wanted` number of columns.
    """
    rows = _with_pandas_header(_trimmed(grid.rows), grid)
    counted = [row for row in rows if any(map(_is_value, row.cells))]
    if not counted:
        raise Unreadable("holds no numbers; allowed: one row or column of them, or a table")
    # The commonest arrangement of words and numbers is that of the data; of equals, the longest.
    tally = Counter(_arrangement(row, grid) for row in reversed(counted))
    usual = max(tally, key=lambda kinds: tally[kinds] * (kinds.count(False) - sum(kinds) / 10))
    start = next(i for i, r in enumerate(rows) if _fits(r, usual, grid))
    room = max(len(row.cells) for row in grid.rows if row.number >= rows[start].number)
    header, above = _header(rows[:start], len(usual), room, known)
    body = rows[len(above) + len(header) :]
    if not header:
        header = _commented_header(grid, above[-1].number if above else 0, body[0], known)
    body, below = _without_footer(body)
    grid.prose += [Entry(f"row {row.number}", " ".join(row.cells)) for row in above + below]
    for left_out, where in ((above, "above"), (below, "below")):
        if left_out:
            first, last = left_out[0].number, left_out[-1].number
            span = f"row {first}" if first == last else f"rows {first} to {last}"
            grid.notes.append(f"Skipped {span}, {where} the table.")
    if len(usual) == 1:  # Here a missing value looks like a blank row, so point it out.
        numbers = [row.number for row in header[-1:] + body]
        commented = {row.number for row in grid.comments}
        gaps = [a + 1 for a, b in pairwise(numbers) if b > a + 1 and a + 1 not in commented]
        if gaps:
            grid.notes.append(f"Skipped blank rows in the column, from row {gaps[0]}.")
    return _columns(grid, header, body, known, wanted)


def _with_pandas_header(rows: list[Row], grid: Grid) -> list[Row]:
    """pandas numbers unnamed columns from 0, beside a blank over its index."""
    first = rows[0].cells if len(rows) > 1 else []
    if len(first) > 1 and first == ["", *map(str, range(len(first) - 1))]:
        grid.notes.append(f"Read row {rows[0].number} as the numbers of the columns.")
        if len(first) == 2:
            return [Row(rows[0].number, ["index", "weight"]), *rows[1:]]
        return [Row(number, cells[1:]) for number, cells in rows[1:]]
    later = [cell for row in rows[1:] for cell in row.cells]
    if first == ["0"] and all("." in cell for cell in later) and "1.0" in later:
        grid.notes.append(
            f"Row {rows[0].number} is read as a weight of 0. If pandas wrote it as a header, "
            "take it out."
        )
    return rows


def _is_value(text: str) -> bool:
    return is_number(text) or bool(_FORMULA.fullmatch(text))


def _arrangement(row: Row, grid: Grid) -> tuple[bool, ...]:
    """Which cells are words."""
    return tuple(
        is_word(cell) and not _is_value(cell) and cell.lstrip("-") not in grid.symbols
        for cell in row.cells
    )


def _fits(row: Row, usual: tuple[bool, ...], grid: Grid) -> bool:
    return _arrangement(row, grid) == usual and any(map(_is_value, row.cells))


def _trimmed(rows: list[Row]) -> list[Row]:
    """Without blank rows, blank columns, and blanks at the end of a row."""
    used = sorted({index for row in rows for index, cell in enumerate(row.cells) if cell})
    trimmed = []
    for number, cells in rows:
        kept = [cells[index] for index in used[: len(cells)] if index < len(cells)]
        while kept and not kept[-1]:
            kept.pop()
        if kept:
            trimmed.append(Row(number, kept))
    return trimmed


def _header(rows: list[Row], width: int, room: int, known: Known) -> tuple[list[Row], list[Row]]:
    """The rows of the header, and those above it. Any row between it and the data is data.

    `room` is the width of the data with the blank cells at its end.
    """
    for index in reversed(range(len(rows))):
        cells = rows[index].cells
        in_words = all(is_word(cell) or cell in ("", "#", "-") for cell in cells) and cells != ["-"]
        in_words |= index > 0 and len(cells) > 1 and set(cells) <= {"", "-"}  # No units.
        all_known = len(cells) > 1 and all(map(known, filter(None, cells[:width])))
        is_under_names = index > 0 and any(map(known, rows[index - 1].cells))
        is_short_of_units = is_under_names and all(
            not cell or cell.strip("()[]").lower() in UNITS for cell in cells
        )
        if in_words and (width <= len(cells) <= room or all_known or is_short_of_units):
            only_units = not any(
                read_heading(cell).words
                and not (is_under_names and cell.strip("()[]") in ("W", "A"))
                for cell in cells
            )
            first = index - (only_units and index > 0 and len(rows[index - 1].cells) >= width)
            return rows[first : index + 1], _title(rows[:first])
    end = next((i for i, row in enumerate(rows) if not _is_title(row, width)), len(rows))
    return [], rows[:end]


def _is_title(row: Row, width: int) -> bool:
    cells = [cell for cell in row.cells if cell]
    if not any(map(is_word, cells)):
        return False
    # A row as wide as the table with a number in it, or with as many numbers, may be a spoilt one.
    numbers = sum(map(is_number, cells))
    return not numbers or (len(row.cells) != width and numbers < max(3, width - 1))


def _title(rows: list[Row]) -> list[Row]:
    for row in rows:
        if all(map(is_number, row.cells)):
            raise Unreadable(
                f"row {row.number} has numbers above the header; allowed: one table, "
                "with # before any other row"
            )
    return rows


def _commented_header(grid: Grid, after: int, first: Row, known: Known) -> list[Row]:
    """A comment above the row `after` is about that row."""
    for row in reversed(grid.comments):
        fits = after < row.number < first.number and len(row.cells) == len(first.cells)
        # Beside the three coordinates there may be any other columns.
        lowered = set(map(str.lower, row.cells))
        is_layout = {"x", "y", "z"} <= lowered or {"east", "north"} <= lowered
        is_layout &= all(map(is_word, row.cells))
        if fits and (is_layout or all(map(known, row.cells))):
            return [row]
    return []


def _without_footer(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """A row of totals, and words that follow a gap once the numbers are over."""
    totals = (i for i, row in enumerate(rows) if i and _TOTAL.fullmatch(row.cells[0].lower()))
    if (end := next(totals, 0)) and all(is_word(row.cells[0]) for row in rows[end:]):
        return rows[:end], rows[end:]
    end = len(rows)
    while end and is_word(rows[end - 1].cells[0]) and not _is_value(rows[end - 1].cells[0]):
        end -= 1
    gaps = (i for i, (a, b) in enumerate(pairwise(rows), 1) if i == end and b.number > a.number + 1)
    end = next(gaps, len(rows))
    return rows[:end], rows[end:]


def _columns(
    grid: Grid, header: list[Row], body: list[Row], known: Known, wanted: int | None
) -> list[tuple[str, list[Entry]]]:
    if header:
        width = max(len(row.cells) for row in header)
    else:
        width = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    for row in body:
        if len(row.cells) > width or (len(row.cells) < width and not header):
            raise Unreadable(
                f"row {row.number} has {len(row.cells)} cells where the table has {width}, "
                f"from {quoted(row.cells[0])}; allowed: rows of one length"
            )

    def padded(row: Row) -> list[str]:
        return row.cells + [""] * (width - len(row.cells))

    headings = [" ".join(parts).strip() for parts in zip(*map(padded, header), strict=True)]
    labelled = all(is_word(row.cells[0]) and known(row.cells[0]) for row in body)
    labelled &= len(body) <= _MOST_ROWS_ACROSS or len({stem(r.cells[0]) for r in body}) == len(body)
    named = len(set(map(stem, headings))) > 1
    has_names = all(is_word(row.cells[-1]) for row in body)
    has_names |= all(is_word(row.cells[0]) and not known(row.cells[0]) for row in body)
    is_wide = len(body) <= min(_MOST_ROWS_ACROSS, width - 2) and not has_names
    across = len(body) == 1 or labelled or is_wide
    if across and width not in (1, wanted) and not named and (not header or len(body) == 1):
        grid.is_across = True
        columns = []
        for row in body:
            skip = int(is_word(row.cells[0]) and (labelled or known(row.cells[0])))
            numbered = enumerate(padded(row)[skip:], 1 + skip)
            entries = [Entry(f"row {row.number}, cell {index}", cell) for index, cell in numbered]
            columns.append((row.cells[0] if skip else "", entries))
        return columns
    cells = zip(*map(padded, body), strict=True)
    return [
        (heading, [Entry(f"row {row.number}", c) for row, c in zip(body, column, strict=True)])
        for heading, column in zip(headings or [""] * width, cells, strict=True)
    ]
