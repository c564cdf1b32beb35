"""The pictures that go on a result's HTML page. A kind of result registers its own."""

import base64
from collections.abc import Callable
from functools import partial, singledispatch
from typing import TYPE_CHECKING, NamedTuple

from ...checks.validation.results import Validation
from ...core.catalogue.parameters import Kind
from ...core.errors import InputError, NoSolutionError, UndecidedError
from ...numeric.comparison import Comparison, ShapedBeams
from ...numeric.designs import Design, workings_of
from ...numeric.tables import Table
from ...numeric.tolerances.results import Tolerance
from ..plots.comparison import plot_comparison
from ..plots.designs import plot
from ..plots.errors import plot_errors
from ..plots.figures import for_page, picture_bytes
from ..plots.shaping import plot_shaped
from ..plots.tables import plot_table
from ..plots.tolerances import plot_tolerance
from .markup import escape, paragraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ...numeric.model import Model


_MOST_PANELS = 12
_LARGEST_SVG = 400_000
_MOST_ZEROS_UNASKED = 128
_LONGEST_UNZOOMED, _LOBES_ZOOMED = 50, 15


class Picture(NamedTuple):
    """`draw` returns the axes of a new figure, or a list of them."""

    caption: str
    draw: Callable[[], "Axes | list[Axes]"]


@singledispatch
def pictures(result: object) -> list[Picture]:
    return []


@pictures.register
def _design(design: Design) -> list[Picture]:
    evaluation = workings_of(design).evaluation
    kind, values = evaluation.kind, evaluation.values
    captions: dict[Kind, str] = {
        "pattern": "The pattern against angle",
        "weights": "Weights and phases",
    }
    if kind.is_planar:
        captions = {"map": "The pattern over the (u, v) plane", **captions}
        captions["pattern"] = "A cut through the pattern"
        if kind.is_spatial:
            captions["map"] = "The pattern over the sphere"
    else:
        captions |= {"u": "The pattern against u", "polar": "The pattern in polar form"}
    if evaluation.roughly(lambda model: model.spacing) is None:
        captions["positions"] = "The positions"
    elif 1 < values["elements"] <= _MOST_ZEROS_UNASKED:
        captions["zeros"] = "The zeros of the array polynomial"
    drawn = {name: Picture(text, partial(plot, design, name)) for name, text in captions.items()}
    if not kind.is_planar and (length := _length(design)) > _LONGEST_UNZOOMED:
        drawn["polar"] = Picture("Near the beam", partial(_near_the_beam, design, length))
    return list(drawn.values())


def _length(design: Design) -> float:
    def of(model: "Model") -> float:
        if model.spacing:
            return float(model.spacing * (model.count - 1))
        return float(model.positions[-1]) - float(model.positions[0])

    return float(workings_of(design).evaluation.roughly(of))


def _near_the_beam(design: Design, length: float) -> "Axes":
    ax, reach = plot(design, "u"), _LOBES_ZOOMED / length
    beam = float(workings_of(design).evaluation.roughly(lambda model: model.found_beam))
    ax.set_xlim(beam - reach, beam + reach)
    return ax


@pictures.register
def _table(table: Table) -> list[Picture]:
    if table.exact or len(table.rows) < 2:
        return []
    drawn = []
    for name in table.quantities[:_MOST_PANELS]:
        try:
            axes = plot_table(table, y=name)
        except InputError:  # The column holds lists or words.
            continue
        drawn.append(Picture(name, partial(list, axes)))
    return drawn


@pictures.register
def _shaped_beams(beams: ShapedBeams) -> list[Picture]:
    return [Picture("The beams and their target", partial(plot_shaped, beams.designs))]


@pictures.register
def _tolerance(result: Tolerance) -> list[Picture]:
    return [Picture("The pattern with and without the errors", partial(plot_tolerance, result))]


@pictures.register
def _comparison(comparison: Comparison) -> list[Picture]:
    return [Picture("Each pattern over the source's", partial(plot_comparison, comparison))]


@pictures.register
def _no_solution(problem: NoSolutionError) -> list[Picture]:
    return [
        Picture(f"The pattern of {name}", partial(plot, design))
        for name, design in problem.alternatives.items()
    ]


@pictures.register
def _validation(validation: Validation) -> list[Picture]:
    return [Picture("The correct digits", partial(plot_errors, validation))]


def figures(result: object) -> str:
    """One that cannot be drawn gives its reason."""
    drawn, notes = [], []
    with for_page():
        for caption, draw in pictures(result):
            try:
                axes = draw()
            except (InputError, UndecidedError) as problem:
                notes.append(paragraph(f"{caption}: not drawn, because of {problem}.", "note"))
            else:
                drawn.append(_figure(caption, axes[0] if isinstance(axes, list) else axes))
    return "\n".join([*(['<div class="figures">', *drawn, "</div>"] if drawn else []), *notes])


def _figure(caption: str, ax: "Axes") -> str:
    ax.set_title("")  # The page says what it is of.
    if ax.figure.get_suptitle():
        ax.figure.suptitle("")
    kind, picture = "svg+xml", picture_bytes(ax, "svg")
    if len(picture) > _LARGEST_SVG:
        kind, picture = "png", picture_bytes(ax, "png")
    source = f"data:image/{kind};base64,{base64.b64encode(picture).decode()}"
    text = escape(caption)
    return f'<figure><figcaption>{text}</figcaption><img alt="{text}" src="{source}"></figure>'
