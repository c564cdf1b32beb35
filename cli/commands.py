"""The commands. Each imports its part of the library only when it runs."""

import click

from ..core.catalogue import METHODS, TOPICS
from ..core.catalogue.entries import LISTS, METRICS, POINTS, Method
from ..core.catalogue.parameters import CHECKED_DIGITS
from ..core.catalogue.sources import SOURCE_VALUES
from ..derivations.deriving import derive
from ..derivations.listings import listing
from . import auditing, presenting, shaping, unequal, validating, verifying
from .options import NamedGroup, group_over, option
from .output import OUTPUT, PLOT, PRECISION, SWEEPS, calling, plotting, printing


def _table_options(method: Method) -> list[click.Option]:
    names = ", ".join([*method.quantities, *METRICS, *LISTS, *method.lists, *method.series])
    text, points = f"The columns, out of: {names}.", []
    if source := method.continuous:
        names = ", ".join([*source.quantities, *source.series, *POINTS])
        text += f" Without a size, those of the continuous source: {names}."
        points = [option(variable, sweeps=True) for variable in POINTS.values()]
    return [*points, click.Option(["--show"], metavar="A,B", help=text)]


command = NamedGroup(
    "command",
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
            printing(calling("numeric", "design")),
            lambda _: [*PRECISION, *OUTPUT],
        ),
        group_over(
            "table",
            f"Tabulate a method over sweeps. {SWEEPS}",
            METHODS,
            printing(plotting(calling("numeric", "table"))),
            lambda method: [*_table_options(method), *PRECISION, *OUTPUT, *PLOT],
            sweeps=True,
        ),
        *presenting.COMMANDS,
        *verifying.COMMANDS,
        *validating.COMMANDS,
        *auditing.COMMANDS,
        *unequal.COMMANDS,
        *shaping.COMMANDS,
        click.Command(
            "source",
            callback=printing(plotting(calling("numeric", "source"))),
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
            printing(plotting(calling("checks", "conditioning"))),
            lambda _: [option(CHECKED_DIGITS), *OUTPUT, *PLOT],
            sweeps=True,
        ),
        group_over(
            "check",
            "Confirm one of our own designs by independent means.",
            METHODS,
            printing(calling("checks", "check")),
            lambda _: [option(CHECKED_DIGITS), *OUTPUT],
        ),
    ],
)
click.version_option(package_name="spacefactor")(command)
