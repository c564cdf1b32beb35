"""Any result in any format."""

import json

from ..core.catalogue.parameters import FORMAT
from ..core.guards import EXCLUSIVE
from ..derivations import layout
from ..derivations.steps import Derivation
from . import latex, pages
from .cells import json_value
from .documents import FORMAT_VERSION, document
from .layouts import page

_PAGES = {
    "text": pages.as_text,
    "csv": pages.as_csv,
    "markdown": pages.as_markdown,
    "latex": latex.as_latex,
}
_DERIVATIONS = {
    "text": layout.derivation_text,
    "markdown": layout.derivation_markdown,
    "latex": layout.derivation_latex,
}


def render(result: object, format: str = "text") -> str:
    """A result as ``text``, ``csv``, ``json``, ``markdown``, ``latex`` or ``html``.

    The text ends in a newline. LaTeX compiles alone and can be ``\\input``; HTML is a whole page.

    Examples
    --------
    >>> from spacefactor import numeric
    >>> print(render(numeric.binomial(3), "csv"), end="")
    index,position,weight
    0,-0.5,0.5
    1,0.0,1.0
    2,0.5,0.5
    """
    format = FORMAT.read(format)
    with EXCLUSIVE:
        if format == "json" and type(result) in document.registry:
            content = {"format_version": FORMAT_VERSION, **json_value(document(result))}
            return json.dumps(content, indent=2, allow_nan=False) + "\n"
        if format == "html":
            from .web.results import as_html

            return as_html(result) + "\n"
        if isinstance(result, Derivation) and format in _DERIVATIONS:
            text = _DERIVATIONS[format](result)
        else:
            laid_out = page(result, format == "csv")
            text = _PAGES[format](laid_out)
        return (latex.whole(text) if format == "latex" else text) + "\n"
