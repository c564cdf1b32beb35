"""The data files: what each text prints, and how to compute it. docs/audit.md has their layout."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from importlib.resources import files

from ...core.aliases import Record, Untyped

TEXTS = ("hansen", "lecture", "martin", "doyle", "krishnamacharyulu")


@dataclass(frozen=True)
class Entry:
    """A claim that is not yet judged. The fields are the keys that a data file may use."""

    id: str
    place: str = ""
    about: str | None = None
    printed: str = ""
    note: str | None = None
    missing: str | None = None
    """What the text leaves out. It is reported only if the claim is not confirmed without it."""
    compute: str | None = None
    given: Mapping[str, Untyped] = field(default_factory=dict)
    within: str | None = None
    corrected: str | None = None
    test: str | None = None
    """An equation that must hold if the formula, taken as a definition, is right."""
    where: tuple[str, ...] = ()
    convention: str | None = None
    """Another reading, under which a formula that differs is right."""
    inferred: Mapping[str, str] | None = None
    """A `cause` of a difference that the text does not state, and how to `compute` its effect."""

    def child(self, id: str, given: Mapping[str, Untyped] = {}, **fields: Untyped) -> "Entry":
        return replace(self, id=f"{self.id}/{id}", given={**self.given, **given}, **fields)


@dataclass(frozen=True)
class Row:
    """Entries to judge together. A table's row has a `label`, which is their parameter `key`."""

    entries: list[Entry]
    label: Entry | None = None
    key: str = ""
    other_labels: tuple[int, ...] = ()


@dataclass(frozen=True)
class Text:
    name: str
    citation: str
    rows: list[Row]


def read_text(name: str) -> Text:
    return parse_text(name, (files(__package__) / "texts" / f"{name}.toml").read_text("utf-8"))


def parse_text(name: str, content: str) -> Text:
    data = tomllib.loads(content)
    rows = [row for group in data["group"] for row in _rows(Entry(name), **group)]
    return Text(name, data["citation"], rows)


def _rows(
    text: Entry, claims: Untyped = None, table: Untyped = None, **fields: Untyped
) -> Iterator[Row]:
    group = text.child(**fields)
    if table:
        yield from _table(group, **table)
    else:
        yield from (Row([entry]) for entry in [group.child(**c) for c in claims or ()] or [group])


def _table(
    group: Entry,
    key: str,
    columns: list[Record],
    rows: list[list[str]],
    labels: tuple[int, ...] = (),
) -> Iterator[Row]:
    is_ambiguous = len({row[0] for row in rows}) < len(rows)
    for number, (label, *cells) in enumerate(rows, 1):
        row = group.child(f"row-{number}" if is_ambiguous or key == "row" else label, {key: label})
        printed = dict(zip((column["id"] for column in columns), cells, strict=True))
        entries = [_cell(row, printed, **column) for column in columns if printed[column["id"]]]
        yield Row(
            [entry for entry in entries if entry.compute or entry.missing],
            row.child("label", printed=label, about="the row's label"),
            key,
            tuple(labels),
        )


def _cell(
    row: Entry, printed: Mapping[str, str], uses: Mapping[str, str] = {}, **column: Untyped
) -> Entry:
    """`uses` takes a parameter from another cell of the row."""
    cell = row.child(**column, printed=printed[column["id"]])
    return replace(cell, given={**cell.given, **{name: printed[c] for name, c in uses.items()}})
