"""What the commands share: the flags for output, and printing or drawing a result."""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, cast

import click

from ..core.aliases import Untyped
from ..core.catalogue.parameters import DIGITS, FORMAT, NORMALIZE, Y_MAX, Format
from ..core.errors import InputError, NoSolutionError
from .options import flag, only_given, option

if TYPE_CHECKING:
    from ..numeric.tables import Table


_FORMAT_OF_SUFFIX = {
    ".csv": "csv",
    ".json": "json",
    ".md": "markdown",
    ".tex": "latex",
    ".html": "html",
    ".htm": "html",
}
STATUS_OF_VERDICT = {"fail": 1, "no-solution": 1, "refuted": 1, "undecided": 3}
SWEEPS = "A sweep is a number, a list such as 4,6,8, or first:last:step such as 20:50:5."

OUTPUT = [
    option(FORMAT),
    click.Option(
        ["--output"],
        metavar="FILE",
        help="Write here, not to standard output. Without --format, the ending picks the format.",
    ),
    click.Option(["--all-rows"], is_flag=True, help="In text, do not shorten long lists."),
]
PLOT = [
    click.Option(["--plot"], metavar="FILE", help="Also draw the table, as .png, .svg or .pdf."),
    click.Option(["--x"], metavar="COLUMN", help="Across the plot. Default: the longest sweep."),
    click.Option(["--y"], metavar="COLUMN", help="Up the plot. Default: a panel for each column."),
    option(Y_MAX),
]
PRECISION = [
    option(NORMALIZE),
    option(DIGITS),
    click.Option(["--exact"], is_flag=True, help="Closed forms in place of decimals."),
]


def printing(compute: Callable[..., object]) -> Callable[..., int]:
    """Make a library call into a command that prints its result. A failed verdict exits 1."""

    def run(
        *names: str, format: str | None = None, output: str | None = None, **flags: Untyped
    ) -> int:
        from ..formats import files, render

        all_rows = flags.pop("all_rows", False) or output is not None
        by_suffix = _FORMAT_OF_SUFFIX.get(Path(output or "").suffix.lower(), "text")
        chosen = cast(Format, FORMAT.read(by_suffix if format is None else format))
        if output is not None:
            files.require_writable(output)
        # A user's routine may print, and that must not end up inside the JSON.
        with redirect_stdout(sys.stderr):
            try:
                result = compute(*names, **only_given(flags))
            except NoSolutionError as problem:
                result = problem
        text = render(result, chosen, all_rows=all_rows)
        if output is None:
            click.echo(text, nl=False)
        else:
            files.write_whole(output, text.encode())
        verdict = "fail" if isinstance(result, NoSolutionError) else getattr(result, "verdict", "")
        return STATUS_OF_VERDICT.get(verdict, 0)

    return run


def plotting(compute: Callable[..., "Table"]) -> Callable[..., object]:
    """Let a call that makes a table draw it too."""

    def run(*names: str, plot: str | None = None, **flags: Untyped) -> object:
        from ..formats.plots import figures

        axes = {name: flags.pop(name) for name in ("x", "y", "y_max") if name in flags}
        if axes and plot is None:
            raise InputError(
                "plot", f"missing, and {flag(next(iter(axes)))} is for it; give a file"
            )
        figures.require_picture(plot)
        table = compute(*names, **flags)
        if plot is not None:
            from ..formats import plot_table

            plot_table(table, output=plot, **axes)
        return table

    return run
