"""Points of a domain. Each coordinate is an exact constant, such as 1/3 or pi/2."""

import math
import random
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from ...core.arithmetic.balls import may_be_zero, upper
from ...core.arithmetic.precision import at_bits
from ...core.errors import InputError
from ...core.rationals import plain
from ...inputs.expressions.tree import (
    PI,
    Node,
    apply,
    free_names,
    infinite_sign,
    number,
    ratio,
    substitute,
    walk,
    written,
)
from ...inputs.where import Domain, Range
from ...numeric.functions.values import Unsettled, Value, as_fraction, as_real, is_exact, magnitude
from .evaluator import Evaluator, OutOfTime
from .sides import Place, is_costly
from .structure import is_whole_number

_BITS, _SECONDS = 400, 30
_PRIME = 10**15 + 37
"""Random points have this denominator, so that no typed constant can make them all special."""
REAL_REACH, INTEGER_REACH = 1000, 100
"""How far random points go into a range with no end."""


@contextmanager
def _briefly() -> Iterator[Evaluator]:
    try:
        with at_bits(_BITS):
            yield Evaluator(_BITS // 2, time.monotonic() + _SECONDS)
    except OutOfTime:
        cause = f"a range or condition takes too long to work out; allowed: {_SECONDS} s"
        raise InputError("where", cause) from None


@lru_cache(maxsize=4096)
def _value(constant: Node) -> Value:
    with _briefly() as evaluate:
        return as_real(evaluate(constant, {}))


def approximately(constant: Node) -> Fraction:
    return as_fraction(_value(constant))


@dataclass(frozen=True)
class Span:
    """A range once the earlier variables have values. `ends` are those that are finite."""

    integer: bool
    ends: tuple[Node, ...]
    low: Fraction | float
    high: Fraction | float

    def admits(self, value: Node) -> bool:
        if value in self.ends:
            return True
        if self.integer and not is_whole_number(value):
            return False
        return self.low < approximately(value) < self.high

    @property
    def sampled(self) -> tuple[Fraction, Fraction]:
        reach = INTEGER_REACH if self.integer else REAL_REACH
        low = min(self.high, 0) - reach if self.low == -math.inf else self.low
        high = max(self.low, 0) + reach if self.high == math.inf else self.high
        return Fraction(low), Fraction(high)

    def at(self, share: Fraction) -> Node:
        low, high = self.sampled
        value = low + (high - low) * share
        return self.ends[0] if low == high else number(round(value) if self.integer else value)

    def anywhere(self, chance: random.Random, gentle: bool) -> Node:
        """Evenly, or (unless `gentle`) evenly in the logarithm of the distance from the point
        nearest 0, so that small values are met in a wide range."""
        low, high = self.sampled
        if self.integer and (gentle or chance.random() < 0.5):
            return number(chance.randint(int(low), int(high)))
        share = Fraction(chance.randrange(1, _PRIME), _PRIME)
        if gentle or low == high or chance.random() < 0.5:
            return self.at(share)
        nearest = min(max(Fraction(0), low), high)
        decades = max(0, math.log10(math.ceil(high - low))) + (0 if self.integer else 3)
        share /= 10 ** chance.randint(0, math.ceil(decades))
        value = nearest + (low + (high - low) * Fraction(chance.random()) - nearest) * share
        return number(round(value) if self.integer else value)


Pick: TypeAlias = Callable[[Span], Node | None]


def span_of(given: Range, place: Place) -> Span | None:
    """None if it is empty."""
    ends, values = [], []
    for end, inward in ((given.low, math.ceil), (given.high, math.floor)):
        if sign := infinite_sign(end):
            values.append(sign * math.inf)
            continue
        node = substitute(end, place)
        try:
            found = _value(node)
        except Unsettled as problem:
            cause = f"an end of the range of {given.label} {problem}"
            raise InputError("where", f"{cause}; allowed: real numbers, or inf") from None
        if magnitude(found) > 1e300 or 0 < upper(found) < 1e-300:
            cause = f"an end of the range of {given.label} is too large or too small"
            raise InputError("where", f"{cause}; allowed: 0, sizes from 1e-300 to 1e300, or inf")
        value = as_fraction(found)
        if given.integer:
            near = round(value)
            value = Fraction(near if may_be_zero(found - near) else inward(value))
        ends.append(number(value) if given.integer or is_exact(found) else node)
        values.append(value)  # type: ignore[arg-type]
    return Span(given.integer, tuple(ends), *values) if values[0] <= values[1] else None


def place_in(domain: Domain, picks: Mapping[str, Pick], otherwise: Pick) -> Place | None:
    place: dict[str, Node] = {}
    for given in domain.ranges:
        span = span_of(given, place)
        value = span and picks.get(given.label, otherwise)(span)
        if not span or not value or not span.admits(value):
            return None
        place[given.label] = value
    return place if meets_conditions(domain, place) else None


def distinct(places: Iterable[Place | None]) -> list[Place]:
    return list({tuple(p.items()): p for p in places if p is not None}.values())


def holding(domain: Domain, held: Place) -> Domain:
    """With these variables at these values."""
    ranges = (
        replace(r, low=held[r.label], high=held[r.label]) if r.label in held else r
        for r in domain.ranges
    )
    return replace(domain, ranges=tuple(ranges))


def spelt(place: Place) -> dict[str, str]:
    return {k: str(plain(v.value)) if v.head == "number" else written(v) for k, v in place.items()}


def short(text: str) -> str:
    """A number that `spelt` gave, to five digits."""
    try:
        return text if len(text) < 9 else f"{float(Fraction(text)):.5g}"
    except (ValueError, OverflowError):
        return text


def fixed(place: Place) -> dict[str, Pick]:
    return {label: always(value) for label, value in place.items()}


def always(value: Node) -> Pick:
    return lambda _: value


def meets_conditions(domain: Domain, place: Place) -> bool | None:
    """Those that can be tested there. None if that cannot be told."""
    testable = [c for c in domain.conditions if free_names(c).keys() <= place.keys()]
    with _briefly() as evaluate:
        try:
            return all(evaluate.is_true(substitute(c, place), {}) for c in testable)
        except Unsettled:
            return None


def rests_on_estimates(domain: Domain) -> bool:
    """If it may, then no list of its points can be part of a proof."""
    ends = [end for given in domain.ranges for end in (given.low, given.high)]
    limits = [node for node in (*ends, *domain.conditions) if not infinite_sign(node)]
    has_derivative = any(part.head in ("diff", "limit") for node in limits for part in walk(node))
    return has_derivative or is_costly(*limits)


def integer_places(domain: Domain, most: int) -> list[Place] | None:
    """Every choice of the integer variables that may be in the domain; None if over `most`."""

    def extend(place: Place, rest: list[Range]) -> Iterator[Place | None]:
        if not rest:
            yield place
        elif not {*free_names(rest[0].low), *free_names(rest[0].high)} <= place.keys():
            yield None
        elif span := span_of(rest[0], place):
            if span.high - span.low >= most:
                yield None
            for value in range(int(span.low), int(span.high) + 1):
                yield {}
                yield from extend({**place, rest[0].label: number(value)}, rest[1:])

    integers = [given for given in domain.ranges if given.integer]
    found: list[Place] = []
    for steps, place in enumerate(extend({}, integers)):
        if place is None or len(found) > most or steps > 20 * most:
            return None
        if len(place) == len(integers) and meets_conditions(domain, place) is not False:
            found.append(place)
    return found


def simple_values(span: Span) -> list[Node]:
    """Simplest first."""
    fractions = [
        number(Fraction(text)) for text in ["1", "2", "0", "3", "-1", "1/2", "-2", "-1/2", "10"]
    ]
    turns = [PI, *(ratio(PI, number(k)) for k in (2, 4)), apply("mul", number(2), PI)]
    wanted = [*fractions, *span.ends, *turns, *(apply("neg", turn) for turn in turns[:2])]
    return [
        value for value in dict.fromkeys([*wanted, span.at(Fraction(1, 2))]) if span.admits(value)
    ]


def roundings(value: Node) -> list[Node]:
    """To more and more significant digits."""
    near = approximately(value)
    if not near or value.head != "number":
        return []
    leading = math.floor(math.log10(abs(near.numerator)) - math.log10(near.denominator))
    return [number(round(near, count - leading)) for count in range(14)]
