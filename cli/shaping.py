"""The command that sets the shaped beams side by side."""

from typing import Any

import click

from ..core.catalogue import METHODS
from ..core.catalogue.parameters import DIGITS
from .options import option
from .output import OUTPUT, printing

_TARGET = (
    "elements",
    "shape",
    "from_deg",
    "to_deg",
    "ripple_db",
    "sidelobe_db",
    "spacing",
    "scan_deg",
)


def _shaped_beams(plot: str | None = None, **flags: Any) -> Any:
    from ..formats import figures
    from ..formats.shaping import plot_shaped
    from ..numeric.shaping.comparing import shaped_beams

    figures.require_picture(plot)
    beams = shaped_beams(
        flags.pop("elements", None), sidelobe_db=flags.pop("sidelobe_db", None), **flags
    )
    if plot is not None:
        plot_shaped(beams.designs, output=plot)
    return beams


COMMANDS = [
    click.Command(
        "shaped-beams",
        callback=printing(_shaped_beams),
        params=[
            *(option(METHODS["orchard"].parameter(name)) for name in _TARGET),
            option(DIGITS),
            *OUTPUT,
            click.Option(["--plot"], metavar="FILE", help="Also draw them, as .png, .svg or .pdf."),
        ],
        short_help="Set the Fourier, Woodward-Lawson and Orchard-Elliott beams side by side.",
        help="Design one target by fourier, woodward and orchard, and measure all three alike. "
        "Only orchard can take the ripple and the sidelobe level into account.",
        epilog="\b\nExample:\n  spacefactor shaped-beams --elements 16 --shape cosecant "
        "--from-deg 10 --to-deg 50 --sidelobe-db 25",
    )
]
