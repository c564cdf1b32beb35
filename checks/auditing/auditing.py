"""Recompute what five texts on arrays print."""

import warnings
from collections.abc import Iterable, Sequence

from ...core.errors import AccuracyWarning, InputError, unknown_name
from ...core.progress import tracked
from .judging import judge_row
from .reading import TEXTS, read_text
from .results import VERDICTS, Audit

_TRANSCRIBED = (
    "The printed values come from machine transcriptions of scans, so a difference may be the "
    "transcription's and not the author's or the printer's."
)
_LONG_NAMES = {
    "hansen-1992": "hansen",
    "lecture-notes": "lecture",
    "martin-1967": "martin",
    "doyle-1963": "doyle",
    "krishnamacharyulu-1967": "krishnamacharyulu",
}


def audit(
    text: str | Iterable[str] | None = None, verdict: str | Iterable[str] | None = None
) -> Audit:
    """Hold the tables, worked examples and formulas of five texts against computed values.

    A number is ``confirmed`` within one unit of its last place, or the accuracy stated for it.
    Otherwise it ``differs``, or is ``not-reproducible`` if the text leaves out something that it
    depends on. A suspect formula is tested as printed and as corrected.

    Parameters
    ----------
    text : {"hansen", "lecture", "martin", "doyle", "krishnamacharyulu"}
        One or more, as ``"hansen,doyle"`` or a list. By default all.
    verdict : {"confirmed", "differs", "not-reproducible"}
        Keep only the claims with these verdicts.

    Examples
    --------
    >>> claim = audit("doyle", verdict="differs").claims[-1]
    >>> claim.id, claim.printed, claim.computed
    ('doyle/table-1/8/n16', '0.990', 1.0)
    """
    texts = [read_text(name) for name in _chosen("text", text, TEXTS) or TEXTS]
    verdicts = _chosen("verdict", verdict, VERDICTS)
    rows = [row for each in texts for row in each.rows]
    with warnings.catch_warnings():
        # Published designs may miss their level; that is for the claims to say.
        warnings.simplefilter("ignore", AccuracyWarning)
        claims = [claim for row in tracked(rows, "claims") for claim in judge_row(row)]
    found = [(claim.text, claim.verdict) for claim in claims]
    return Audit(
        claims=[claim for claim in claims if not verdicts or claim.verdict in verdicts],
        verdicts=verdicts,
        citations={each.name: each.citation for each in texts},
        counts={each.name: {v: found.count((each.name, v)) for v in VERDICTS} for each in texts},
        remarks=(_TRANSCRIBED,),
    )


def _chosen(parameter: str, given: object, known: Sequence[str]) -> tuple[str, ...]:
    if given is None:
        return ()
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    parts = [part for item in items for part in str(item).split(",") if part.strip()]
    words = ["-".join(part.lower().replace("_", " ").split()) for part in parts]
    names = [_LONG_NAMES.get(word, word) for word in words]
    if not names:
        raise InputError(parameter, f"is empty; allowed: {', '.join(known)}")
    for part, name in zip(parts, names, strict=True):
        if name not in known:
            raise unknown_name(parameter, part, known)
    return tuple(name for name in known if name in names)
