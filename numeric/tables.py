"""A table of results."""

from dataclasses import dataclass

from ..core.aliases import Record
from ..core.display import Displayed


@dataclass(frozen=True)
class Table(Displayed):
    """`rows` are dicts keyed by `parameters`, then by `quantities`."""

    method: str
    parameters: tuple[str, ...]
    quantities: tuple[str, ...]
    rows: list[Record]
    digits: int | None
    exact: bool
    remarks: tuple[str, ...] = ()
