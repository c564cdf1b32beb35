"""A result as a notebook shows it: its tables, cut short."""

from ...core.errors import InputError, UndecidedError
from ...core.guards import EXCLUSIVE
from ..layouts import page
from . import markup, style

_MOST_ROWS = 40


def for_notebook(result: object) -> str:
    with EXCLUSIVE:
        try:
            laid_out = page(result, False)
        except (InputError, UndecidedError) as problem:
            blocks = [markup.paragraph(repr(result)), markup.paragraph(f"Not shown: {problem}.")]
        else:
            blocks = [
                f"<p><strong>{markup.escape(laid_out.title)}</strong></p>",
                *(markup.table(grid, _MOST_ROWS) for grid in laid_out.grids),
                *map(markup.paragraph, laid_out.remarks),
            ]
    return "\n".join([f'<div class="spacefactor"><style>{style.SHARED}</style>', *blocks, "</div>"])
