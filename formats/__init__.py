"""Results as text, CSV, JSON, Markdown, LaTeX, HTML, plots and source code.

`__init__.pyi` lists the public names. Each is imported when it is first used.
"""

import lazy_loader

from ..core.guards import EXCLUSIVE as _EXCLUSIVE

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    # A module may build SymPy expressions as it is imported.
    with _EXCLUSIVE:
        found = globals()[name] = _load(name)
    return found
