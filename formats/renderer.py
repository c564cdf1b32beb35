"""Any result in any format."""

import json
from collections.abc import Callable

from ..core.catalogue.parameters import FORMAT, Format
from ..core.guards import EXCLUSIVE
from ..derivations.derivation import (
    Derivation,
    derivation_latex,
    derivation_markdown,
    derivation_text,
)
from .documents import FORMAT_VERSION, document
from .text import latex, pages
from .text.cells import json_value
from .text.layouts import page

_PAGES: dict[str, Callable[[pages.Page], str]] = {
    "text": pages.as_text,
    "csv": pages.as_csv,
    "markdown": pages.as_markdown,
    "latex": latex.as_latex,
}
_DERIVATIONS = {
    "text": derivation_text,
    "markdown": derivation_markdown,
    "latex": derivation_latex,
}


def render(result: object, format: Format = "text", *, all_rows: bool = False) -> str:
    """Write any result as text.

    Parameters
    ----------
    result : object
        What a function of `derivations`, `numeric` or `checks` returns, or a `NoSolutionError`.
        The plain numbers of `array_factor` are not taken.
    format : {"text", "csv", "json", "markdown", "latex", "html"}
        LaTeX compiles alone, and can go into another document. HTML is a whole page.
    all_rows : bool
        In text, keep the middle of a list of more than 40 elements.

    Returns
    -------
    str
        It ends in a newline.

    Notes
    -----
    JSON and CSV are the formats to store results in: every later version reads them.

    References
    ----------
    docs/commands.md describes the formats.

    Examples
    --------
    >>> from spacefactor import numeric
    >>> print(render(numeric.binomial(3), "csv"), end="")
    index,position,weight
    0,-0.5,0.5
    1,0.0,1.0
    2,0.5,0.5
    """
    chosen = FORMAT.read(format)
    with EXCLUSIVE:
        if chosen == "json":
            content = {"format_version": FORMAT_VERSION, **json_value(document(result))}
            return json.dumps(content, indent=2, allow_nan=False) + "\n"
        if chosen == "html":
            from .html.results import as_html

            return as_html(result) + "\n"
        if isinstance(result, Derivation) and chosen in _DERIVATIONS:
            text = _DERIVATIONS[chosen](result)
        else:
            laid_out = page(result, chosen == "csv")
            is_whole = all_rows and chosen == "text"
            text = pages.as_text(laid_out, True) if is_whole else _PAGES[chosen](laid_out)
        return (latex.whole(text) if chosen == "latex" else text) + "\n"
