"""A page of tables and remarks, and its spellings as text, CSV and Markdown."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass

from ...core.aliases import Big
from ...core.errors import InputError
from ...derivations.derivation import escape_markdown
from . import cells

_MOST_ROWS, _ROWS_AT_EACH_END = 40, 8


@dataclass(frozen=True)
class Grid:
    columns: Sequence[str]
    rows: Sequence[Sequence[Big]]
    is_list: bool = False
    """Whether it has a row for each element or zero, so that text may leave out the middle."""


@dataclass(frozen=True)
class Page:
    """CSV holds the first grid alone, after the `comments` that it cannot be read without."""

    title: str
    grids: Sequence[Grid]
    remarks: Sequence[str] = ()
    comments: Sequence[str] = ()


def not_a_result(given: object) -> InputError:
    allowed = "what a function of spacefactor returns, such as a design or a table"
    return InputError("result", f"is a {type(given).__name__}; allowed: {allowed}")


def as_text(page: Page, all_rows: bool = False) -> str:
    blocks = [page.title, *(_aligned(grid, all_rows) for grid in page.grids)]
    return "\n\n".join([*blocks, *(["\n".join(page.remarks)] if page.remarks else [])])


def _aligned(grid: Grid, all_rows: bool) -> str:
    is_cut = grid.is_list and len(grid.rows) > _MOST_ROWS and not all_rows
    end = _ROWS_AT_EACH_END
    shown = [*grid.rows[:end], *grid.rows[-end:]] if is_cut else grid.rows
    rows = [list(grid.columns), *([cells.short_text(value) for value in row] for row in shown)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    if is_cut:
        count = len(grid.rows) - len(shown)
        lines.insert(1 + end, f"({count} rows are left out; --all-rows, CSV and JSON give all)")
    return "\n".join(lines)


def as_csv(page: Page) -> str:
    grid, text = page.grids[0], io.StringIO()
    text.writelines(f"# {comment}\n" for comment in page.comments)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(grid.columns)
    writer.writerows(map(_csv_cell, row) for row in grid.rows)
    return text.getvalue().removesuffix("\n")


def _csv_cell(value: Big) -> str:
    """A spreadsheet would run text that starts like a formula."""
    if cells.is_words(value) and value.startswith(tuple("=+-@\t\r")):
        return f"'{value}"
    return cells.full_text(value)


def as_markdown(page: Page) -> str:
    blocks = [f"**{escape_markdown(page.title)}**"]
    for grid in page.grids:
        header = [list(map(escape_markdown, grid.columns)), ["---"] * len(grid.columns)]
        rows = [*header, *(list(map(cells.markdown, row)) for row in grid.rows)]
        blocks.append("\n".join(f"| {' | '.join(row)} |" for row in rows))
    return "\n\n".join([*blocks, *map(escape_markdown, page.remarks)])
