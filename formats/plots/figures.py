"""Make and save figures. Matplotlib is imported on first use."""

import io
import os
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

from ...core.aliases import Record, Untyped
from ...core.catalogue.parameters import FLOOR_DB
from ...core.errors import InputError, quoted
from ...core.guards import EXCLUSIVE
from ...core.rationals import Scalar
from ..files import require_writable, write_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes


LEVEL_LABEL = "level against the beam (dB)"
_PICTURES = (".png", ".svg", ".pdf")
_IS_FOR_PAGE = ContextVar("is_for_page", default=False)
_UNDATED: dict[str, Record] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def require_picture(output: str | os.PathLike[str] | None) -> None:
    if output is not None and require_writable(output).suffix.lower() not in _PICTURES:
        allowed = f"a name ending in {', '.join(_PICTURES)}"
        raise InputError("output", f"{quoted(str(output))} is no picture; allowed: {allowed}")


def read_floor(floor_db: Scalar | None) -> float | None:
    return None if floor_db is None else -float(FLOOR_DB.read(floor_db))


@contextmanager
def drawing() -> Iterator[None]:
    """Around all drawing. Labels hold underscores and users' text, which must not go to LaTeX."""
    import matplotlib

    with EXCLUSIVE, matplotlib.rc_context({"text.usetex": False}):
        yield


@contextmanager
def for_page() -> Iterator[None]:
    """New figures stay off the screen, and are small enough to be read on a telephone."""
    token = _IS_FOR_PAGE.set(True)
    try:
        yield
    finally:
        _IS_FOR_PAGE.reset(token)


def new_axes(
    panels: int, *, on_screen: bool, height: float | None = None, **subplots: Untyped
) -> "list[Axes]":
    """One above another. Off screen, pyplot is left out, so no display is needed."""
    shrink = 0.8 if _IS_FOR_PAGE.get() else 1
    size = 8 * shrink**1.5, (height or 2.6 + 2 * panels) * shrink
    if on_screen and not _IS_FOR_PAGE.get():
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=size, layout="constrained")
    else:
        from matplotlib.figure import Figure

        figure = Figure(size, layout="constrained")
    return list(figure.subplots(panels, squeeze=False, **subplots)[:, 0])


def set_title(ax: "Axes", text: str) -> None:
    lines = textwrap.fill(text.replace(" = ", "\xa0=\xa0"), 85, max_lines=3).replace("\xa0", " ")
    height = 0.81 if ax.name == "polar" else None
    # A dollar sign in a file's name would start Matplotlib's mathematics.
    ax.set_title(lines, fontsize="medium", y=height, parse_math=False)


def add_legend(ax: "Axes", below: float = 0.16) -> None:
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, -below)}
    ax.legend(ncols=3, frameon=False, fontsize="small", columnspacing=1.2, **place)  # type: ignore[call-overload]


def colour_bar(ax: "Axes", shaded: Untyped, label: str) -> Untyped:
    return ax.figure.colorbar(shaded, cax=ax.inset_axes((1.04, 0, 0.04, 1)), label=label)


def picture_bytes(ax: "Axes", format: str) -> bytes:
    """The whole figure. The same drawing gives the same bytes."""
    import matplotlib

    figure, picture = ax.get_figure(root=True), io.BytesIO()
    assert figure is not None
    with drawing(), matplotlib.rc_context({"svg.hashsalt": "0", "agg.path.chunksize": 20_000}):
        figure.savefig(picture, format=format, dpi=130, metadata=_UNDATED.get(format))
    return picture.getvalue()


def save(ax: "Axes", output: str | os.PathLike[str] | None) -> None:
    if output is not None:
        write_whole(output, picture_bytes(ax, Path(output).suffix[1:].lower()))
