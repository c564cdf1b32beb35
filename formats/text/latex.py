"""A page as LaTeX that compiles alone, goes into another document, and stays in its margins."""

import re
from collections.abc import Sequence

from ...core.aliases import Big
from ...derivations.derivation import escape_latex
from . import cells
from .headings import heading, typeset
from .pages import Grid, Page

_LONGEST_TABULAR = 40
_LINE = 84
"""About how many digits fit across the page, with `_GAP` of them between two columns."""
_GAP = 3
_WIDEST_COLUMN, _WRAPPED = 56, 36
"""A wider column wraps, to no less than the second."""
_LONGEST_CELL = 1000
"""A row cannot break across pages, so longer values are set as paragraphs."""

# The kernel makes \@nodocument \relax at \begin{document}.
_OPENING = r"""% Compile this file, or include it in a document that uses amsmath and longtable.
\expandafter\ifx\csname @nodocument\endcsname\relax\else
  \documentclass{article}\usepackage{amsmath,longtable}\usepackage[margin=2cm]{geometry}
  \def\spacefactorend{\end{document}}\begin{document}
\fi"""
_CLOSING = r"\csname spacefactorend\endcsname"
_AS_A_TABLE = r"\expandafter\def\csname @captype\endcsname{table}"


def whole(body: str) -> str:
    return f"{_OPENING}\n{body}\n\n{_CLOSING}"


def as_latex(page: Page) -> str:
    """The title is the caption of the first table, and any others go on under it."""
    title = _title(page.title)
    blocks = [] if page.grids else [title]
    for grid in page.grids:
        if max(_widths(grid)) > _LONGEST_CELL:
            blocks += _paragraphs(grid) if blocks else [title, *_paragraphs(grid)]
            continue
        for part in _narrow_parts(grid):
            blocks.append(_tabular(part, "" if blocks else rf"\caption[]{{{title}}}"))
    blocks += (r"\medskip " + _words(remark) for remark in page.remarks)
    return "\n\n".join(rf"{{\raggedright {block}\par}}" for block in blocks)


def _title(text: str) -> str:
    """With the names in its settings typeset. A setting may have a unit of its own."""
    pieces = re.split(r"(?<=[:,] )([a-z]\w*)(?= = )", text)
    spelt = (
        typeset(piece).removesuffix(r" ($\lambda$)") if index % 2 else _words(piece)
        for index, piece in enumerate(pieces)
    )
    return " ".join(spelt)


def _words(text: str) -> str:
    """A long word may break anywhere."""
    words = (re.findall(".{1,20}", word) for word in text.split())
    return " ".join(r"\allowbreak{}".join(map(escape_latex, pieces)) for pieces in words)


def _width(value: Big) -> int:
    text = cells.short_text(value)
    return len(text) + 3 * len(re.findall(r"\de[-+]\d", text))


def _widths(grid: Grid) -> list[int]:
    widths = []
    for index, name in enumerate(grid.columns):
        margin = 2 if "_" in name or "(" in typeset(name) else 0
        widths.append(max([len(name) + margin, *(_width(row[index]) for row in grid.rows)]))
    return widths


def _narrow_parts(grid: Grid) -> list[Grid]:
    """A table that is too wide goes on below, with its first column or else its row numbers."""
    widths = [(_WRAPPED if width > _WIDEST_COLUMN else width) + _GAP for width in _widths(grid)]
    if sum(widths) <= _LINE or len(widths) <= 2:
        return [grid]
    firsts = {cells.short_text(row[0]) for row in grid.rows}
    if len(firsts) < len(grid.rows) or widths[0] > _LINE - _WIDEST_COLUMN - _GAP:
        rows = [[number, *row] for number, row in enumerate(grid.rows, 1)]
        grid, widths = Grid(["row", *grid.columns], rows), [5 + _GAP, *widths]
    groups = [[0]]
    for index in range(1, len(widths)):
        if sum(widths[i] for i in (*groups[-1], index)) > _LINE:
            groups.append([0])
        groups[-1].append(index)
    return [
        Grid([grid.columns[i] for i in group], [[row[i] for i in group] for row in grid.rows])
        for group in groups
    ]


def _paragraphs(grid: Grid) -> list[str]:
    return [
        (r"\medskip " if index == 0 else "") + f"{heading(name)}: {_cell(value, wraps=True)}"
        for row in grid.rows
        for index, (name, value) in enumerate(zip(grid.columns, row, strict=True))
    ]


def _tabular(grid: Grid, caption: str) -> str:
    widths = _widths(grid)
    wraps = [width > _WIDEST_COLUMN for width in widths]
    fixed = sum(width for width, wrap in zip(widths, wraps, strict=True) if not wrap)
    share = max(_LINE - fixed - _GAP * len(widths), 20) / (sum(wraps) or 1) / _LINE
    height = len(grid.rows) * (max(widths) // _WIDEST_COLUMN + 1)
    is_long = height > _LONGEST_TABULAR and len(grid.rows) > 1
    # With natural widths, a long table lines up only on LaTeX's second run.
    columns = "".join(
        rf"p{{{share:.2f}\linewidth}}" if wrap else f"p{{{width / 2 + 1:g}em}}" if is_long else "l"
        for width, wrap in zip(widths, wraps, strict=True)
    )

    def row_of(values: Sequence[Big]) -> str:
        texts = list(map(_cell, values, wraps))
        if grid.columns[0] == "quantity":
            texts[0] = heading(values[0])
        return " & ".join(texts) + r" \tabularnewline"

    head = [r"\hline", " & ".join(map(heading, grid.columns)) + r" \tabularnewline", r"\hline"]
    body = [*map(row_of, grid.rows), r"\hline"]
    if is_long:
        first = [caption + r"\tabularnewline", *head, r"\endfirsthead"] if caption else []
        lines = [rf"\begin{{longtable}}{{{columns}}}", *first, *head, r"\endhead", *body]
        lines = [r"\setlength{\LTcapwidth}{\linewidth}", *lines, r"\end{longtable}"]
    else:
        # Not a float, which would drift away from the tables and remarks that go with it.
        opening = r"\begin{minipage}{\linewidth}\centering"
        captioned = [_AS_A_TABLE + caption + r"\smallskip"] if caption else []
        lines = [opening, *captioned, rf"\begin{{tabular}}{{{columns}}}", *head, *body]
        lines += [r"\end{tabular}", r"\end{minipage}"]
    return "\n".join([r"\renewcommand{\arraystretch}{1.25}\medskip", *lines])


def _cell(value: Big, wraps: bool) -> str:
    return r"\raggedright " + _breakable(value) if wraps else cells.latex(value)


def _breakable(value: Big) -> str:
    if isinstance(value, list):
        return cells.joined(value, _breakable)
    if cells.is_words(value):
        return _words(value)
    text = f"${_in_line(value)}$" if cells.is_exact(value) else cells.latex(value)
    return re.sub(r"\d{20}(?=\d)", r"\g<0>\\allowbreak ", text)


def _in_line(value: Big) -> str:
    """TeX breaks a formula at its signs, but not inside a fraction or a stretched bracket."""
    import sympy as sp

    from ...derivations.printing import as_latex

    def opened(part: Big) -> str:
        return as_latex(part).replace(r"\left(", r"\bigl(").replace(r"\right)", r"\bigr)")

    if _width(value) <= _WIDEST_COLUMN:
        return as_latex(value)
    top, bottom = sp.fraction(value)
    if bottom == 1:
        return opened(value)
    return r" \big/ \allowbreak ".join(
        opened(part) if part.is_Atom else rf"\bigl({opened(part)}\bigr)" for part in (top, bottom)
    )
