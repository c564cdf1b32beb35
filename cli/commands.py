"""The commands that design, tabulate and compare. Each imports the library only when it runs."""

from pathlib import Path
from typing import TYPE_CHECKING, cast

import click

from ..core.aliases import Untyped
from ..core.catalogue.entries import (
    LISTS,
    METHODS,
    POINTS,
    TAPER_FIGURES,
    TOPICS,
    Method,
    Topic,
    metrics_for,
)
from ..core.catalogue.files import FILE_SWEEPS
from ..core.catalogue.options import UNITS
from ..core.catalogue.parameters import CHECKED_DIGITS, DIGITS
from ..core.catalogue.sources import SOURCE_VALUES
from ..core.catalogue.transforms import COLUMNS, TABLES
from ..core.catalogue.unequal import COMPARED, COMPARISON, ISHIMARU_SERIES, STUDY_DIGITS
from ..derivations.topics import derive, listing
from .audit import AUDIT
from .files import or_a_file
from .hardware import HARDWARE
from .monopulse import MONOPULSE_COMMAND
from .options import JobGroup, group_over, option
from .output import OUTPUT, PLOT, PRECISION, SWEEPS, plotting, printing
from .presentation import PRESENTATION
from .rules import CHECK_RULE, RULE_COMMAND
from .series import TRIANGLE_COMMANDS
from .validation import VALIDATION
from .verification import VERIFICATION

if TYPE_CHECKING:
    from ..numeric.tables import Table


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


def _compare(plot: str | None = None, **flags: Untyped) -> object:
    from ..formats import plot_comparison
    from ..formats.plots import figures
    from ..numeric import compare

    figures.require_picture(plot)
    comparison = compare(flags.pop("elements", None), flags.pop("source", None), **flags)
    if plot is not None:
        plot_comparison(comparison, output=plot)
    return comparison


def _ishimaru_series(**flags: Untyped) -> "Table":
    from ..numeric import ishimaru_series

    return ishimaru_series(**{**dict.fromkeys(("elements", "source", "u")), **flags})


STUDIES = [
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
            *map(option, (*COMPARISON.parameters, *UNITS)),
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
            *(
                option(parameter, sweeps=True)
                for parameter in (*ISHIMARU_SERIES.parameters, *UNITS)
            ),
            option(STUDY_DIGITS),
            *OUTPUT,
            *PLOT,
        ],
        help=f"{ISHIMARU_SERIES.summary}. --terms is 0:8 by default. {SWEEPS}",
        epilog="\b\nExample:\n  spacefactor ishimaru-series --elements 9 --source 2-t^2 --u 0.7",
    ),
]


def _shaped_beams(plot: str | None = None, **flags: Untyped) -> object:
    from ..formats.plots import figures
    from ..formats.plots.shaping import plot_shaped
    from ..numeric.comparison import shaped_beams

    figures.require_picture(plot)
    beams = shaped_beams(
        flags.pop("elements", None), sidelobe_db=flags.pop("sidelobe_db", None), **flags
    )
    if plot is not None:
        plot_shaped(beams.designs, output=plot)
    return beams


SHAPED_BEAMS = [
    click.Command(
        "shaped-beams",
        callback=printing(_shaped_beams),
        params=[
            *(option(METHODS["orchard"].parameter(name)) for name in _TARGET),
            *map(option, UNITS),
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


def _design(method: str, **flags: Untyped) -> object:
    from ..numeric import design

    return design(method, **flags)


def _table(method: str | Path, **flags: Untyped) -> "Table":
    from ..numeric import table

    return table(method, **flags)


def _source(**flags: Untyped) -> "Table":
    from ..numeric import source

    return source(**flags)


def _conditioning(method: str, **flags: Untyped) -> "Table":
    from ..checks import conditioning

    return conditioning(method, **flags)


def _check(method: str, **flags: Untyped) -> object:
    from ..checks import check

    return check(method, **flags)


def _table_options(method: Topic) -> list[click.Option]:
    if not isinstance(method, Method):
        text = " ".join(f"{name}: {meaning}." for name, meaning in COLUMNS.items())
        return [
            click.Option(["--show"], metavar="A,B", help=f"The columns. {text}"),
            *PRECISION[1:],
        ]
    metrics = metrics_for({}, is_planar=method.is_planar)
    columns = [*method.quantities, *metrics, *LISTS, *method.lists, *method.series, *TAPER_FIGURES]
    names = ", ".join(dict.fromkeys(columns))
    text, points = f"The columns, out of: {names}.", []
    if source := method.continuous:
        names = ", ".join([*source.quantities, *source.series, *POINTS])
        text += f" Without a size, those of the continuous source: {names}."
        points = [option(variable, sweeps=True) for variable in POINTS.values()]
    return [*points, click.Option(["--show"], metavar="A,B", help=text), *PRECISION]


def _table_command() -> click.Group:
    run = printing(plotting(_table))
    methods = group_over(
        "table",
        f"Tabulate a method over sweeps. {SWEEPS}",
        {**METHODS, **TABLES},
        run,
        lambda method: [*_table_options(method), *OUTPUT, *PLOT],
        sweeps=True,
    )
    swept = [option(parameter, sweeps=True) for parameter in FILE_SWEEPS.parameters]
    show = click.Option(["--show"], metavar="A,B", help="The columns. By default the metrics.")
    example = " --design-frequency 10GHz --frequency 8:12:1GHz"
    return or_a_file(methods, run, [*swept, show, *PLOT], example)


_JOBS = {
    "Verify a formula": ("verify", "formulas", "derive", "audit"),
    "Make a design or a table": ("list", "design", "table", "rule", "source"),
    "Validate code or an array": ("validate", "analyze", "check", "conditioning"),
    "Build the array": ("tolerance", "pattern", "excitation", "monopulse"),
    "Write a page, a picture or code": ("report", "plot", "export"),
    "Compare methods": ("compare", "shaped-beams", "ishimaru-series"),
}

command = JobGroup(
    _JOBS,
    help="The mathematics of antenna arrays: derived, computed to any digits, and checked.",
    epilog="Exit status: 0 yes, 1 no, 2 bad input, 3 undecided.",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    commands=[
        click.Command(
            "list", callback=printing(listing), params=[*OUTPUT], help="Show the catalogue."
        ),
        group_over(
            "derive",
            "Derive a result step by step. Parameters that you leave out stay symbols.",
            TOPICS,
            printing(derive),
            lambda _: OUTPUT,
        ),
        group_over(
            "design",
            "Design one array, in float64, to any digits or exactly.",
            METHODS,
            printing(_design),
            lambda _: [*PRECISION, *OUTPUT],
        ),
        _table_command(),
        RULE_COMMAND,
        *PRESENTATION,
        *HARDWARE,
        *VERIFICATION,
        *VALIDATION,
        *AUDIT,
        *STUDIES,
        *SHAPED_BEAMS,
        MONOPULSE_COMMAND,
        click.Command(
            "source",
            callback=printing(plotting(_source)),
            params=[
                click.Argument(["source"]),
                *(option(parameter, sweeps=True) for parameter in SOURCE_VALUES.parameters[1:]),
                *PRECISION[1:],
                *OUTPUT,
                *PLOT,
            ],
            help=f"{SOURCE_VALUES.summary}. SOURCE is {SOURCE_VALUES.parameters[0].allowed}. Give "
            f"one of --order (by default 0:6), --t and --z. {SWEEPS}",
            epilog='\b\nExample:\n  spacefactor source "cos(pi*t/2)^2" --order 0:4:2 --exact',
        ),
        group_over(
            "conditioning",
            f"Show the precision that a method needs, and what float64 keeps. {SWEEPS}",
            {name: method for name, method in METHODS.items() if method.ill_conditioned},
            printing(plotting(_conditioning)),
            lambda _: [option(CHECKED_DIGITS), *OUTPUT, *PLOT],
            sweeps=True,
        ),
        group_over(
            "check",
            "Confirm one of our own designs by independent means.",
            METHODS,
            printing(_check),
            lambda _: [option(CHECKED_DIGITS), *OUTPUT],
        ),
    ],
)
cast(click.Group, command.commands["check"]).add_command(CHECK_RULE)
for triangle in TRIANGLE_COMMANDS:
    cast(click.Group, command.commands["table"]).add_command(triangle)
click.version_option(package_name="spacefactor")(command)
