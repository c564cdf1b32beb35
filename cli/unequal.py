"""The commands that study unequally spaced arrays."""

from typing import Any

import click

from ..core.catalogue.unequal import COMPARED, COMPARISON, ISHIMARU_SERIES, STUDY_DIGITS
from .options import option
from .output import OUTPUT, PLOT, SWEEPS, plotting, printing


def _compare(plot: str | None = None, **flags: Any) -> Any:
    from ..formats import figures, plot_comparison
    from ..numeric import compare

    figures.require_picture(plot)
    comparison = compare(flags.pop("elements", None), flags.pop("source", None), **flags)
    if plot is not None:
        plot_comparison(comparison, output=plot)
    return comparison


def _ishimaru_series(**flags: Any) -> Any:
    from ..numeric import ishimaru_series

    return ishimaru_series(**{**dict.fromkeys(("elements", "source", "u")), **flags})


COMMANDS = [
    click.Command(
        "compare",
        callback=printing(_compare),
        params=[
            click.Option(
                ["--methods"],
                metavar="A,B",
                help="Any methods of the catalogue; harrington:fit=iterated gives one a parameter "
                f"of its own. Default: {', '.join(COMPARED)}.",
            ),
            *map(option, COMPARISON.parameters),
            option(STUDY_DIGITS),
            *OUTPUT,
            click.Option(["--plot"], metavar="FILE", help="Draw the patterns: .png, .svg or .pdf."),
        ],
        help=f"{COMPARISON.summary}.",
        epilog="\b\nExample:\n  spacefactor compare --elements 12 --source taylor-ideal "
        "--sidelobe-db 20 --scan-deg 30",
    ),
    click.Command(
        "ishimaru-series",
        callback=printing(plotting(_ishimaru_series)),
        params=[
            *(option(parameter, sweeps=True) for parameter in ISHIMARU_SERIES.parameters),
            option(STUDY_DIGITS),
            *OUTPUT,
            *PLOT,
        ],
        help=f"{ISHIMARU_SERIES.summary}. --terms is 0:8 by default. {SWEEPS}",
        epilog="\b\nExample:\n  spacefactor ishimaru-series --elements 9 --source 2-t^2 --u 0.7",
    ),
]
