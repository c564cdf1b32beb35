"""The classic table of a typed family of distributions, on a line or on a disc."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from ...core.assurance import weakest
from ...core.catalogue.entries import Topic
from ...core.catalogue.parameters import DIGITS, Number
from ...core.catalogue.transforms import COLUMNS, TABLES
from ...core.errors import InputError, quoted, unknown_name
from ...core.guards import EXCLUSIVE
from ...core.progress import tracked
from ...core.rationals import plain
from ...derivations.derivation import settings
from ...inputs.parameters import Sweep, names_in, read_sweeps
from ..tables import Table

_MOST_ROWS = 10_000
_USUAL = ["beamwidth", "first_null", "peak_sidelobe_db", "efficiency", "beam_efficiency", "decay"]
_SWEEP = re.compile(r"\s*(\w+)\s*=(\s*[-+.\d][-+\d\s.,:/eE]*)")
_LIST = re.compile(r"\s*(\w+)\s*=([^=<>()]*[,:][^=<>]*)")
"""Meant as a sweep, though it has more than numbers."""
_WHOLE = re.compile(r"\s*(\w+)\s*:\s*int(?:eger)?\s+(-?\d+)\s*\.\.\s*(-?\d+)\s*")


def family_table(
    name: str,
    show: str | Iterable[str] | None,
    digits: int | None,
    exact: bool,
    sweeps: Mapping[str, Sweep],
) -> Table:
    """`table`, for a transform."""
    where, listed = sweeps.get("where"), {}
    if isinstance(where, Mapping):
        listed = {label: _values(label, sweep) for label, sweep in where.items()}
        where = None
    cases = read_sweeps(TABLES[name], {**sweeps, "where": where or None})
    if exact and digits is not None:
        raise InputError("digits", "clashes with exact; give only one of them")
    wanted = None if digits is None else int(DIGITS.but(high=1000).read(digits))
    values = cases[0].values
    places = [case.values["z"] for case in cases] if "z" in values else []
    usual = ["pattern"] if places else ["efficiency", "decay"] if exact else _USUAL
    shown = list(dict.fromkeys(usual if show is None else names_in(show)))
    if unknown := [column for column in shown or [""] if column not in COLUMNS]:
        raise unknown_name("show", unknown[0], COLUMNS)
    if "pattern" in shown and not places:
        raise InputError("z", f"missing for pattern; give {TABLES[name].parameter('z').allowed}")
    swept, others = _sweeps(values.get("where", ""))
    swept |= listed
    if (count := math.prod(map(len, swept.values())) * len(cases)) > _MOST_ROWS:
        raise InputError("where", f"the sweeps make {count} rows; allowed: at most {_MOST_ROWS}")
    # These load SymPy, which the refusals above do without.
    from ...derivations.calculus.beam import FIGURES
    from .members import Member, read_member

    if exact and (found := [column for column in shown if column in FIGURES]):
        raise InputError("exact", f"{found[0]} is found numerically; give digits in place of exact")
    rows, remarks, words = [], dict[str, list[str]](), defaultdict(list)
    for chosen in tracked(list(itertools.product(*swept.values())), "rows"):
        own = dict(zip(swept, chosen, strict=True))
        labels = {label: plain(value) for label, value in own.items()}
        with EXCLUSIVE:
            member = Member(read_member(name, values["source"], own, others), wanted, exact=exact)
            for at in places or [None]:
                cells = {column: member.cell(column, at) for column in shown}
                rows.append({**labels, **({} if at is None else {"z": plain(at)}), **cells})
        for column, word in member.words:
            words[column].append(word)
        for remark in member.remarks | member.beam.remarks:
            remarks.setdefault(remark, []).append(settings(labels))
    return Table(
        f"{name} {values['source']}",
        (*swept, "z") if places else tuple(swept),
        tuple(shown),
        rows,
        wanted,
        exact,
        tuple(_scoped(remark, at, count // len(cases)) for remark, at in remarks.items()),
        assurance={column: weakest(found) for column, found in words.items()},
    )


def _scoped(remark: str, rows: list[str], count: int) -> str:
    if len(rows) == count:
        return remark
    more = f" and {len(rows) - 4} more" if len(rows) > 4 else ""
    return f"{remark[:-1]} (for {'; '.join(rows[:4])}{more})."


def _sweeps(where: str) -> tuple[dict[str, list[Fraction]], list[str]]:
    """The values of each swept parameter, and the other clauses."""
    swept, others = {}, []
    for clause in where.split(";"):
        whole = _WHOLE.fullmatch(clause)
        found = whole or _SWEEP.fullmatch(clause) or _LIST.fullmatch(clause)
        if found and found[1] not in swept:
            swept[found[1]] = _values(found[1], f"{found[2]}:{found[3]}" if whole else found[2])
        else:
            others.append(clause)
    return swept, others


def _values(label: str, sweep: Sweep) -> list[Fraction]:
    own = Topic(
        name="", summary="", source="", parameters=(Number("where", "", -(10**100), 10**100),)
    )
    try:
        return [case.values["where"] for case in read_sweeps(own, {"where": sweep})]
    except InputError as problem:
        raise InputError("where", f"for {quoted(label)}, {problem.cause}") from None
