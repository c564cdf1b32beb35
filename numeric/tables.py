"""A table of results."""

from dataclasses import dataclass, field

from ..core.aliases import Record
from ..core.assurance import Assurance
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
    assurance: dict[str, Assurance] = field(default_factory=dict, kw_only=True)
    """For each of the `quantities`, the weakest word in its column."""
