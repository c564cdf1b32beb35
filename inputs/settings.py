"""The `where` of a claim, which may be written as print writes it.

`n = 0, 1, 2, ...`, `x in [0, 1]` and `|x| < 1` give a range to a name that has none, `x -> 0` gives
an approach, and `w_n: real -1..1` a weight for every index.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ..core.errors import InputError
from .expressions import operators
from .expressions.definitions import Definition
from .expressions.parser import Reader
from .expressions.spelling import respelt
from .expressions.tokens import Dialect, key
from .expressions.tree import (
    Node,
    approach_text,
    free_names,
    name,
    substitute,
    transformed,
    written,
)
from .expressions.vocabulary import ARITY, COMPOUNDS, CONSTANTS, SPECIAL
from .side_conditions import KINDS, Printed, bounded_names, bounds, label_in, narrowed, real_part
from .statements import relations_in
from .where import Domain, FindNamed, Where, declared_in, defined_in, nearest

_ARROWS = ("\\to", "\\uparrow", "\\downarrow")
_SUBSCRIPT = r"\{[^{}]*\}|\([^()]*\)|\\[A-Za-z]+|\w"


class Setting(Where):
    """`beside` are the clauses that stood on the line of `formula`. They narrow the ranges.

    `weights` has the declared kind and ends of each family, whose members are `weight` nodes.
    """

    def __init__(
        self,
        given: Sequence[str],
        beside: Sequence[str],
        formula: str,
        find_named: FindNamed,
        readings: frozenset[str],
    ) -> None:
        declared = _declared((*given, *beside))
        spelling = Printed({label: kind for label, kind, _ in declared})
        self._texts = [respelt(text) for text in (formula, *given, *beside) if ":" not in text]
        own, printed = (list(spelling.plain(clauses)) for clauses in (given, beside))
        self._kinds = spelling.kinds
        arrows = [clause for clause in (*own, *printed) if is_an_approach(clause)]
        clauses = [clause for clause in (*own, *printed) if clause not in arrows]
        families = [found for found in declared if self._is_a_family(found[0], declared)]
        declared = [found for found in declared if found not in families]
        others = [clause for clause in clauses if ":" not in clause]
        set_beside = {
            head[0] for clause in printed if (head := defined_in(clause, [])) and not head[1]
        }
        declared = [found for found in declared if found[0] not in set_beside]
        implied = self._implied(declared, others, arrows)
        declared = [(label, self._kind(label, kind), ends) for label, kind, ends in declared]
        ranges = [f"{label}: {kind} {ends}" for label, kind, ends in (*declared, *implied)]
        stand_ins = [
            f"{stem}({', '.join(letters)}) = 0" for stem, letters in map(_family_name, families)
        ]
        integers = tuple(label for label, kind, _ in (*declared, *implied) if kind == "integer")
        super().__init__(
            [*ranges, *others, *stand_ins],
            find_named,
            statements=True,
            integers=integers,
            readings=readings,
        )
        self.weights = {_family_name(found)[0]: self._family(*found) for found in families}
        if len(arrows) > 1:
            raise InputError("where", "has two variables that tend to a limit; allowed: one")
        self.approach = self._approach(arrows[0]) if arrows else None
        self._narrow({label for label, _, _ in implied}, [c for c in others if c in printed])

    def meant(self, node: Node, parameter: str = "where") -> Node:
        meant = self.expanded(node, parameter)
        missing = [label for label in free_names(meant) if label not in self.variables]
        if "gamma" in missing:
            self.notes["gamma is Euler's constant, as it has no range."] = None
            meant = substitute(meant, {"gamma": CONSTANTS["euler_gamma"]})
            missing.remove("gamma")
        if missing:
            raise self.unknown(missing)
        return meant

    def unknown(self, missing: list[str]) -> InputError:
        for label in missing:
            spelt = re.escape(label).replace("_", r"\s*_\W*(?:[a-z]+Font)?")
            if any(re.search(rf"(?<![A-Za-z]){spelt}\}}?\s*\(", text) for text in self._texts):
                close = nearest(label, [*ARITY, *SPECIAL, *COMPOUNDS])
                return InputError(
                    "where",
                    f"no range is given for {label[:30]}, nor is it a known function{close}; "
                    f'allowed: a range, or a definition such as "{label[:30]}(x) = x^2"',
                )
        return super().unknown(missing)

    def _kind(self, label: str, declared: str) -> str:
        return min(declared, self._kinds.get(label, declared), key=KINDS.index)

    def _is_a_family(self, label: str, declared: list[tuple[str, str, str]]) -> bool:
        """w_n is one if a subscript of w is summed over or computed, or only others are used."""
        if not re.fullmatch(r"[A-Za-z]+_[A-Za-z]{1,2}", label):
            return False
        (stem, _, letters), names = label.partition("_"), {key(other) for other, _, _ in declared}
        text = " ".join(self._texts)
        used = re.findall(rf"{stem}\s*(?:\^\s*(?:\{{[^{{}}]*\}}|\S))?\s*_\s*({_SUBSCRIPT})", text)
        indices = {re.sub(r"[\s{}()\\]", "", index) for index in used}
        summed = {*re.findall(r"[{(,]\s*([A-Za-z])\s*(?=[=,])", text)}
        if len(letters) == 2:
            return any({*index} & summed for index in indices) and {*letters} <= summed | names
        others = {index for index in indices if stem + index not in names}
        is_computed = any(not index.isalnum() or index in names for index in others)
        return bool(indices & summed or is_computed or (others and letters not in indices))

    def _family(self, label: str, kind: str, ends: str) -> tuple[str, Node, Node]:
        stem, _, letters = label.partition("_")
        place = self.lines.index(self.definitions[stem + "()"].text(stem))
        self.definitions[stem + "()"] = Definition(
            tuple(letters), Node("weight", tuple(map(name, letters)), stem)
        )
        span = self._ranges(label, "real", ends or "-1..1")[0]
        self.lines[place] = self.lines.pop().replace(": real", f": {kind}")
        return kind, self.meant(span.low), self.meant(span.high)

    def _implied(
        self, declared: list[tuple[str, str, str]], others: list[str], arrows: list[str]
    ) -> list[tuple[str, str, str]]:
        """Ranges without ends for the names that only a condition speaks of."""
        labels = [label for label, _, _ in declared]
        heads = {clause: defined_in(clause, labels) for clause in others}
        known = [*labels, *(head[0] for head in heads.values() if head)]
        kinds = dict(self._kinds)
        for clause in arrows:
            label = label_in(respelt(clause)[: relations_in(respelt(clause))[0].start()])
            kinds.setdefault(label, "integer" if label in operators.COUNTERS else "real")
        for clause in (clause for clause, head in heads.items() if not head):
            with suppress(InputError):
                dialect = Dialect((*known, *kinds), any_name=True, statements=True)
                condition = Reader("where", clause.replace("!=", " != "), dialect).condition()
                kinds = {**dict(bounded_names(condition)), **kinds}
        taken = {*map(key, known), *CONSTANTS}
        return [(label, kind, "") for label, kind in kinds.items() if key(label) not in taken]

    def _approach(self, clause: str) -> operators.Approach:
        reader = Reader("where", clause, replace(self.dialect, allowed='"x -> 0+" or "n -> inf"'))
        found = operators.approach(reader)
        reader.finish()
        self.notes |= reader.notes
        endless = [f"{found.label}: {kind} -inf..inf" for kind in ("real", "integer")]
        self.lines = [line for line in self.lines if line not in endless]
        self.lines.append(approach_text(*found[:3]))
        return found._replace(point=self.meant(found.point))

    def _narrow(self, implied: set[str], printed: list[str]) -> None:
        """Sampling and subdivision do better with a bound in a range than in a condition."""
        loose = {*implied, *(f"{part}({label})" for label in implied for part in ("re", "im"))}
        ranges = {span.label: span for span in self.domain.ranges}
        conditions = [transformed(node, real_part) for node in self.domain.conditions]
        for condition in conditions:
            for label, relation, bound in bounds(condition):
                if label in ranges and (printed or label in loose):
                    ranges[label] = narrowed(ranges[label], relation, bound)
        for span in (span for span in ranges.values() if span.label in implied):
            label = span.label
            start = f"{label}: {'integer' if span.integer else 'real'} "
            shown = f"{start}{written(span.low)}..{written(span.high)}"
            self.lines = [shown if line.startswith(start) else line for line in self.lines]
        self.domain = Domain(tuple(ranges.values()), tuple(conditions))


def _family_name(declared: tuple[str, str, str]) -> tuple[str, str]:
    stem, _, letters = declared[0].partition("_")
    return stem, letters


def _declared(clauses: Sequence[str]) -> list[tuple[str, str, str]]:
    listed = (clause for clause in clauses if ":" in clause.replace(":=", "="))
    return [found for clause in listed for found in declared_in(clause)]


def names_with_ranges(clauses: Sequence[str]) -> list[str]:
    return [label for label, _, _ in _declared(clauses)]


def is_an_approach(clause: str) -> bool:
    return any(sign[0] in _ARROWS for sign in relations_in(respelt(clause)))
