"""Side conditions as print writes them: lists of values, sets, and bounds that narrow a range."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from ..core.errors import InputError, quoted
from .expressions import operators
from .expressions.parser import Reader
from .expressions.spelling import respelt
from .expressions.tokens import Dialect
from .expressions.tree import (
    INFINITY,
    RELATIONS,
    Node,
    apply,
    contains,
    free_names,
    name,
    rough_value,
    walk,
)
from .statements import relations_in
from .where import FORMS, Range, declared_in

_SETS = {"Z": "integer", "N": "integer", "R": "real", "C": "complex"}
KINDS = ("integer", "real", "complex")
"""From the narrowest to the widest."""
_NAMES = re.compile(r"((?:\s*\\?[A-Za-z]+(?:\s*_\s*(?:\w|\{\w+\}))?\s*,)+)(.*)", re.DOTALL)
_KIND = re.compile(r"(.+?)\s+(?:is\s+)?(?:an?\s+)?(integer|real)\s*")
_ROUGH_PI = {"pi": Fraction(math.pi)}
"""Before its names are looked up, a condition has pi as a name."""
_FLIPPED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


class Printed:
    """`kinds` has the names that a list or a set has shown to be integer, real or complex.

    `declared` has the kinds of those with a range.
    """

    def __init__(self, declared: Mapping[str, str]) -> None:
        self._declared = declared
        self.kinds: dict[str, str] = {}

    def plain(self, clauses: Iterable[str]) -> Iterator[str]:
        """In the forms that `Where` reads."""
        for clause in clauses:
            clause = clause.replace(":=", "=")
            text = respelt(re.sub(r"(?<=\s)in(?=\s*[(\[])", r"\\in ", clause.replace("!=", " != ")))
            if ":" in clause:
                yield clause
            elif (listed := _NAMES.fullmatch(text)) and (
                relations_in(text) or _KIND.fullmatch(text)
            ):
                signs = relations_in(listed[2])
                rest = listed[2][signs[0].start() :] if signs else " " + text.split()[-1]
                yield from self.plain([listed[2], *(n + rest for n in listed[1].split(",")[:-1])])
            else:
                yield from self._spelt_out(text) if _is_printed(text) else [clause]

    def _spelt_out(self, text: str) -> Iterator[str]:
        if found := _KIND.fullmatch(text):
            self.kinds[label_in(found[1])] = found[2]
            return
        sign = relations_in(text)[0]
        left, right = text[: sign.start()], text[sign.end() :].strip()
        if found := re.fullmatch(r"\\set([ZNRC])\s*(_\s*\{?0\}?|[_^]\s*\{?\+\}?)?", right):
            kind, has_zero = _SETS[found[1]], "0" in (found[2] or "")
            is_half = bool(found[2]) or found[1] == "N"
            if sign[0] == "\\notin":
                between = f" or mod(re({left}), 1) != 0" if kind == "integer" else ""
                below = f" or re({left}) {'<' if has_zero else '<='} 0" if is_half else ""
                yield f"im({left}) != 0{between}{below}"
                return
            self.kinds[label_in(left)] = kind
            if is_half:
                yield f"{left} {'>=' if has_zero else '>'} 0"
            return
        values = (right.strip("() ") if sign[0] == "\\in" else right).split(",")
        values, excluded = [value.strip() for value in values], sign[0] == "\\ne"
        if "\\dots" in values:
            yield from self._progression(text, left, values, excluded)
        else:
            yield from self._listed(left, values, excluded)

    def _listed(self, left: str, typed: list[str], excluded: bool) -> Iterator[str]:
        values = []
        for value in typed:
            size = value.removeprefix("\\pm").strip()
            values += [size] if size == value else [size, f"-({size})"]
        if excluded:
            yield " and ".join(f"({left}) != {value}" for value in values)
            return
        yield " or ".join(f"({left}) = {value}" for value in values)
        known = [number for number in map(_number, values) if number is not None]
        if len(known) == len(values):
            yield f"{min(known)} <= {left} <= {max(known)}"
        if _is_a_name(left):
            label, kind = label_in(left), _widest(map(self._kind_of, values))
            if kind == "integer" or label not in {*self._declared, *self.kinds}:
                self.kinds[label] = kind

    def _kind_of(self, value: str) -> str:
        """What a listed value is sure to be: 0 and N + 1 are integers, but pi and N/2 are not."""
        if (number := _number(value)) is not None:
            return "integer" if number.denominator == 1 else "real"
        named = {**dict.fromkeys("ijI", "complex"), **self._declared, **self.kinds}

        def kind(part: Node) -> str:
            if part.head == "name":
                return named.get(part.label, "real")
            is_whole = part.head in ("add", "neg", "mul", "number") and part.value.denominator == 1
            return "integer" if is_whole else "real"

        with suppress(InputError):
            dialect = Dialect((*self._declared, *self.kinds))
            return _widest(map(kind, walk(Reader("where", value, dialect).whole())))
        return "real"

    def _progression(
        self, text: str, left: str, values: list[str], excluded: bool
    ) -> Iterator[str]:
        stop = values.index("\\dots")
        both_ways = any(value.startswith("\\pm") for value in values)
        values = [value.removeprefix("\\pm") for value in values]
        shown, last = values[:stop], values[stop + 1 :]
        known = [number for number in map(_number, shown) if number is not None]
        if not excluded and _is_a_name(left) and all(value.denominator == 1 for value in known):
            self.kinds[label_in(left)] = "integer"
        size = f"abs({left})" if both_ways else f"({left})"
        steps = {after - before for before, after in pairwise(known)} or {Fraction(1)}
        if len(steps) > 1 or 0 in steps or len(last) > 1 or len(known) < max(len(shown), 1):
            raise InputError(
                "where", f"{quoted(text)} is not a list with equal steps; allowed: {FORMS}"
            )
        (step,), first = steps, known[0]
        onward, back = (">=", "<") if step > 0 else ("<=", ">")
        if excluded:
            rest = f"mod(re({size}) - ({first}), {abs(step)})"
            beyond = "".join(f" or re({size}) {_FLIPPED[back]} {end}" for end in last)
            yield f"im({left}) != 0 or {rest} != 0 or re({size}) {back} {first}{beyond}"
            return
        if not both_ways or first:
            yield f"{size} {onward} {first}"
        yield from (f"{size} {_FLIPPED[onward]} {end}" for end in last)
        if abs(step) != 1 or not _is_a_name(left) or first.denominator != 1:
            yield f"mod({size} - ({first}), {abs(step)}) = 0"


def _widest(kinds: Iterable[str]) -> str:
    return max(kinds, key=KINDS.index)


def _is_printed(text: str) -> bool:
    """A set or a list of values."""
    signs = relations_in(text)
    if not signs:
        return bool(_KIND.fullmatch(text))
    right = text[signs[0].end() :]
    is_listed = "," in re.sub(r"\(.*\)|\{.*\}", "", right) and signs[0][0] in ("=", "\\ne")
    return len(signs) == 1 and (
        is_listed or "\\set" in right or bool(re.search(r",\s*\\dots", right))
    )


def _is_a_name(text: str) -> bool:
    with suppress(InputError):
        return bool(label_in(text))
    return False


def label_in(text: str) -> str:
    return declared_in(f"{text}: real")[0][0]


def _number(text: str) -> Fraction | None:
    with suppress(InputError):
        return rough_value(Reader("where", text, Dialect()).whole())
    return None


def bounded_names(condition: Node) -> Iterator[tuple[str, str]]:
    """Those that stand alone on a side, or in abs, re, im or arg, each with its likely kind."""
    relations = [part for part in walk(condition) if part.head in RELATIONS]
    numbers = [rough_value(side, _ROUGH_PI) for part in relations for side in part.args]
    is_fine = any(value is not None and value.denominator != 1 for value in numbers)
    is_fine |= {0, 1} <= {*numbers}
    is_fine |= condition.head == "<" and condition.args[0].head == "abs" and 1 in numbers
    for side in (side for part in relations for side in part.args):
        is_complex = contains(side, "re", "im", "arg")
        while side.head in ("abs", "re", "im", "arg"):
            side = side.args[0]
        if side.head == "name":
            is_whole = side.label in operators.COUNTERS and not is_fine
            yield side.label, "complex" if is_complex else "integer" if is_whole else "real"


def real_part(node: Node) -> Node:
    """re(x) of a real variable, and of a complex one, whose parts are variables."""
    inner = node.args[0] if node.head == "re" else node
    if node.head == "re" and inner.head == "add" and inner.args[0].label.startswith("re("):
        return inner.args[0] if inner.args[0].head == "name" and _is_a_pair(inner) else node
    return inner if inner.head == "name" else node


def _is_a_pair(node: Node) -> bool:
    return len(node.args) == 2 and node.args[1].args[1:] == (name("im" + node.args[0].label[2:]),)


def bounds(condition: Node) -> Iterator[tuple[str, str, Node]]:
    """Each variable that it holds to a constant."""
    if condition.head == "and":
        for part in condition.args:
            yield from bounds(part)
    elif condition.head in RELATIONS:
        left, right = condition.args
        for side, relation, bound in (
            (left, condition.head, right),
            (right, _FLIPPED[condition.head], left),
        ):
            if rough_value(bound) is None:
                continue
            if side.head == "name":
                yield side.label, relation, bound
            elif side.head == "abs" and relation[0] == "<":
                inner = side.args[0]
                is_plain = inner.head == "name" or (inner.head == "add" and _is_a_pair(inner))
                for label in free_names(inner) if is_plain else ():
                    yield from ((label, "<", bound), (label, ">", apply("neg", bound)))


def narrowed(span: Range, relation: str, bound: Node) -> Range:
    value = rough_value(bound)
    low, high = rough_value(span.low), rough_value(span.high)
    assert value is not None
    if relation[0] in ">=" and (
        span.low == apply("neg", INFINITY) or (low is not None and low < value)
    ):
        span = replace(span, low=bound)
    if relation[0] in "<=" and (span.high == INFINITY or (high is not None and high > value)):
        span = replace(span, high=bound)
    return span
