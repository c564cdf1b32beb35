"""Flags and subcommands made from the catalogue. Values stay text: the library reads them."""

import os
import shlex
from collections.abc import Callable, Iterable, Mapping
from functools import cache

import click

from ..core.aliases import Untyped
from ..core.catalogue.entries import ALIASES, Topic
from ..core.catalogue.options import UNITS
from ..core.catalogue.parameters import Choice, Numbers, Parameter, Text, plain_values
from ..core.catalogue.shapes import Points
from ..core.catalogue.where import Clauses
from ..core.errors import InputError, quoted, unknown_name


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


@cache
def option(parameter: Parameter, *, sweeps: bool = False, defaults: bool = True) -> click.Option:
    text = f"{parameter.meaning[0].upper()}{parameter.meaning[1:]}: {parameter.allowed}."
    if defaults and parameter.default is not None:
        text += f" Default: {plain_values({'': parameter.default})['']}."
    kinds = ((Choice, "WORD"), (Points | Numbers, "A,B,C"), (Text, "TEXT"))
    number = "SWEEP" if sweeps else "LENGTH" if parameter.unit == "wavelengths" else "NUMBER"
    kind = next((word for kind, word in kinds if isinstance(parameter, kind)), number)
    repeats = isinstance(parameter, Clauses)
    return click.Option([flag(parameter.name)], metavar=kind, help=text, multiple=repeats)


class NamedGroup(click.Group):
    """Lists its commands in the order given, and answers a misspelt one with the nearest."""

    def __init__(self, noun: str, **settings: Untyped) -> None:
        super().__init__(subcommand_metavar=f"{noun.upper()} [OPTIONS]", **settings)
        self._noun = noun

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in self.commands and os.path.isfile(cmd_name):
            allowed = "a name; a file goes to analyze, table, pattern, excitation or tolerance"
            raise InputError(self._noun, f"{quoted(cmd_name)} is a file; allowed: {allowed}")
        if cmd_name not in self.commands:
            raise unknown_name(self._noun, cmd_name, self.commands)
        return self.commands[cmd_name]


class JobGroup(NamedGroup):
    """Its help lists the commands under the heading of their job."""

    def __init__(self, jobs: Mapping[str, Iterable[str]], **settings: Untyped) -> None:
        super().__init__("command", **settings)
        self._jobs = jobs

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for job, names in self._jobs.items():
            with formatter.section(job):
                formatter.write_dl(
                    [(n.ljust(width), self.commands[n].get_short_help_str(100)) for n in names]
                )


def group_over(
    name: str,
    summary: str,
    topics: Mapping[str, Topic],
    run: Callable[..., int],
    extra: Callable[[Untyped], Iterable[click.Option]],
    *,
    sweeps: bool = False,
    example_end: str = "",
) -> NamedGroup:
    """A command with one subcommand for each topic. `run` gets the name and the flags given."""
    group = NamedGroup("name" if name == "derive" else "method", name=name, help=summary)
    aliases = {alias: topic for alias, topic in ALIASES.items() if topic.name in topics}
    for word, topic in {**topics, **aliases}.items():

        def callback(topic_name: str = word, **flags: Untyped) -> int:
            return run(topic_name, **only_given(flags))

        taken = (
            *topic.parameters,
            *(UNITS if name == "derive" and topic.options else topic.options),
        )
        own = [option(p, sweeps=sweeps, defaults=name != "derive") for p in taken]
        example = "".join(
            f" {flag(key)} {shlex.quote(str(value))}" for key, value in topic.example.items()
        )
        how_many = "at most one" if name == "derive" else "one"
        rivals = ", ".join(map(flag, topic.one_of))
        choice = f" Give {how_many} of {rivals}." if rivals else ""
        group.add_command(
            click.Command(
                word,
                hidden=word in aliases,
                callback=callback,
                params=[*own, *extra(topic)],
                short_help=topic.summary,
                help=f"{topic.summary}.{choice}\n\n{summary}\n\nSource: {topic.source}.",
                epilog=f"\b\nExample:\n  spacefactor {name} {word}{example}{example_end}",
            )
        )
    return group


def only_given(flags: Mapping[str, Untyped]) -> dict[str, Untyped]:
    return {name: value for name, value in flags.items() if value not in (None, ())}
