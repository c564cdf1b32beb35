"""What `audit` returns."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from ...core.display import Displayed

Verdict: TypeAlias = Literal["confirmed", "differs", "not-reproducible"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True)
class Claim:
    """One published value, formula or statement, and what the computation says of it.

    Attributes
    ----------
    id, text, place, about
        A lasting name, the text and the place in it, and what is claimed where that is unclear.
    kind
        ``value`` is a number or a list of whole numbers.
    printed
        As text, so that a number keeps its last place.
    computed
        The right number or list, the formula that holds, or the evidence on a statement. None if
        nothing can be computed.
    tolerance
        How far a number may be from the computed one.
    as_printed, as_corrected, counterexample
        For a formula: the verdicts of `verify`, and where the printed one fails.
    missing
        If it is not reproducible, what that would take.
    note
        The assumptions made, or the likely cause of a difference.
    """

    id: str
    text: str
    place: str
    about: str | None
    kind: Literal["value", "formula", "statement"]
    printed: str
    computed: float | str | None
    verdict: Verdict
    tolerance: float | None = None
    as_printed: str | None = None
    as_corrected: str | None = None
    counterexample: str | None = None
    missing: str | None = None
    note: str | None = None


@dataclass(frozen=True)
class Audit(Displayed):
    """What `audit` found.

    Attributes
    ----------
    claims
        Those with the `verdicts` asked for, in the order of the texts.
    verdicts
        The verdicts asked for; empty for all.
    citations, counts
        For each text, its full title, and how many of all its claims got each verdict.
    remarks
        What to bear in mind.
    """

    claims: list[Claim]
    verdicts: tuple[str, ...]
    citations: dict[str, str]
    counts: dict[str, dict[str, int]]
    remarks: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Audit of {', '.join(self.citations)}: {len(self.claims)} claims>"
