"""Show a result in a notebook as its page."""

from collections.abc import Callable
from functools import cache


@cache
def _renderer() -> Callable[[object], str] | None:
    """`formats` offers it as an entry point, declared in pyproject.toml."""
    from importlib.metadata import entry_points

    return next((found.load() for found in entry_points(group="spacefactor.display")), None)


class Displayed:
    """For results that have a page in `formats`, which is loaded only when a notebook asks."""

    def _repr_html_(self) -> str | None:
        render = _renderer()
        return render(self) if render else None
