"""How far a number can be trusted. docs/precision.md explains the four words."""

from collections.abc import Iterable
from typing import Literal, TypeAlias, get_args

Assurance: TypeAlias = Literal["exact", "enclosed", "agreed", "search"]
ASSURANCES: tuple[Assurance, ...] = get_args(Assurance)
"""From the strongest to the weakest."""


def weakest(words: Iterable[Assurance]) -> Assurance:
    return max(words, key=ASSURANCES.index, default="exact")
