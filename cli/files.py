"""Let a file that `analyze` reads stand where a command takes a method."""

from collections.abc import Callable, Sequence
from pathlib import Path

import click

from ..core.catalogue.files import is_a_file
from .options import NamedGroup, only_given
from .validation import VALIDATION


class _MethodOrFile(NamedGroup):
    for_a_file: click.Command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] == "FILE" or is_a_file(args[0]):
            return "", self.for_a_file, args
        return super().resolve_command(ctx, args)


def or_a_file(
    methods: click.Group, run: Callable[..., int], options: Sequence[click.Option], example: str
) -> click.Group:
    """A file takes the flags of `analyze`, with `options` in the place of any of the same name."""
    name, ours = methods.name, {each.name for each in options}
    text = f"{methods.help} A file that `analyze` reads may stand for METHOD: see `{name} FILE -h`."
    group = _MethodOrFile("method", name=name, help=text, commands=methods.commands)
    analyze = next(command for command in VALIDATION if command.name == "analyze")
    group.for_a_file = click.Command(
        "FILE",
        callback=lambda file, **flags: run(Path(file), **only_given(flags)),
        params=[*(each for each in analyze.params if each.name not in ours), *options],
        help=methods.help,
        epilog=f"\b\nExample:\n  spacefactor {name} taper.csv{example}",
    )
    return group
