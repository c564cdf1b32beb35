"""Any result that has a page, as a whole HTML page or as a notebook shows it."""

from ...core.errors import InputError, UndecidedError
from ...core.guards import EXCLUSIVE
from ...derivations.derivation import Derivation
from ..text.layouts import page
from . import markup
from .markup import SHARED
from .pictures import figures

_LONGEST_HEADING = 60
_MOST_ROWS = 40


def _heading(title: str) -> list[str]:
    """A long title keeps its part before the colon as the heading."""
    head, colon, rest = title.partition(": ")
    if len(title) <= _LONGEST_HEADING or not colon:
        return [f"<h1>{markup.escape(title)}</h1>"]
    return [f"<h1>{markup.escape(head)}</h1>", markup.paragraph(rest)]


def as_html(result: object) -> str:
    if isinstance(result, Derivation):
        title = f"{result.name}: {result.title}"
        return markup.document(title, [*_heading(title), markup.steps(result)])
    laid_out = page(result, False)
    word = getattr(result, "verdict", None)
    remarks = (text for text in laid_out.remarks if text != f"Verdict: {word}.")
    blocks = [
        *_heading(laid_out.title),
        f"<p>Verdict: {markup.verdict(word)}</p>" if isinstance(word, str) else "",
        *map(markup.table, laid_out.grids),
        *map(markup.paragraph, remarks),
        figures(result),
    ]
    return markup.document(laid_out.title, blocks)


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
    return "\n".join([f'<div class="spacefactor"><style>{SHARED}</style>', *blocks, "</div>"])
