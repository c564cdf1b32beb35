"""Which points to try a claim at. That depends on the formula and the seed, never on the clock."""

import random
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations, islice, pairwise, product
from typing import NamedTuple

from flint import arb

from ...core.arithmetic.balls import ball
from ...core.arithmetic.precision import at_bits
from ...inputs.expressions.tree import PI, Node, apply, contains, minus, number, substitute, walk
from ...numeric.functions.values import as_fraction
from .claims import PRINTED, Claim
from .evaluator import Evaluator
from .landmarks import FAR_GRID, landmarks, spread
from .places import (
    Pick,
    Span,
    always,
    distinct,
    fixed,
    integer_places,
    meets_conditions,
    place_in,
    rests_on_estimates,
    simple_values,
    span_of,
)
from .sides import Ladder, Place
from .switches import Switches

_TRIES, _MOST_BASES = 30, 12
_MOST_SCREENED = 10_000


class _Effort(NamedTuple):
    random: int
    simple: int
    corners: int
    integers: int
    scans: int
    per_scan: int


_FULL, _FOR_COSTLY = _Effort(200, 16, 64, 2000, 4, 60), _Effort(12, 3, 4, 40, 1, 8)
_FOR_DOUBLE = _Effort(4, 2, 2, 12, 1, 2)


def _has_double_integral(claim: Claim) -> bool:
    parts = (part for side in (claim.left, claim.right) for part in walk(side))
    return any(part.head == "integral" and contains(part.args[0], "integral") for part in parts)


class Plan:
    def __init__(self, claim: Claim, ladder: Ladder, samples: int | None, seed: int) -> None:
        self._claim, self._domain, self._ladder = claim, claim.domain, ladder
        self._effort = _FOR_COSTLY if ladder.costly else _FULL
        if _has_double_integral(claim):
            self._effort = _FOR_DOUBLE
        printed = {PRINTED: claim.printed} if claim.printed else {}
        self._gap = substitute(minus(claim.left, claim.right), printed)
        self.switches = Switches(self._gap, claim.domain, ladder.deadline)
        self._chance = random.Random(seed)
        self._labels = [given.label for given in claim.domain.ranges if not given.weight]
        self._integers = integer_places(claim.domain, self._effort.integers)
        self.is_exhaustive = (
            self._integers is not None
            and not rests_on_estimates(claim.domain)
            and all(given.integer for given in claim.domain.ranges)
            and all(meets_conditions(claim.domain, place) for place in self._integers)
        )
        self._wanted = samples or self._effort.random
        drawn = (self._with({}) for _ in range(self._wanted if claim.domain.ranges else 1))
        self.random = [place for place in drawn if place is not None]

    @property
    def is_thin(self) -> bool:
        """Conditions such as x + y = 1 leave no room for random points."""
        return not self.is_exhaustive and 2 * len(self.random) < self._wanted

    def first_places(self) -> list[Place]:
        return distinct([*islice(self._simple(), 8), *self.random[:6]])

    def places(self) -> list[Place]:
        """Simple ones first, as they make the best counterexamples."""
        if self.is_exhaustive:
            every = [
                place_in(self._domain, fixed(p), always(number(0))) for p in self._integers or []
            ]
            found = [*self._simple(), *every]
        else:
            found = [
                *self._simple(),
                *self.random[:3],
                *self._special(),
                *self._whole_numbers(),
                *self._landmarks(),
                *self.random,
            ]
        return distinct(found)

    def beyond_switches(self) -> list[Place]:
        if self.is_exhaustive:
            return []
        held = [r.label for r in self._domain.ranges if r.integer]
        bases = {tuple(place[label] for label in held): place for place in self.random}
        # A side that only some choice of the integers opens is likeliest at their extremes.
        ranked = [bases[key] for key in sorted(bases, key=lambda key: [n.value for n in key])]
        chosen = (
            ranked if len(ranked) <= _MOST_BASES else [*ranked[:2], *ranked[-2:], *self.random[:4]]
        )
        found = [place for base in chosen for place in self.switches.places(base, self.random)]
        if any(given.weight for given in self._domain.ranges):
            found += [place for base in chosen for place in self.switches.by_weights(base)]
        return distinct([self._admitted(place) for place in found])

    def _admitted(self, place: Place) -> Place | None:
        return place_in(self._domain, fixed(place), self._anywhere)

    def other_integers(self, tried: list[Place]) -> list[Place]:
        """The choices of the integers that `places` has left out, if they can be listed."""
        labels = [given.label for given in self._domain.ranges if given.integer]
        seen = {tuple(place[label] for label in labels) for place in tried}
        return [c for c in self._all_integers or [] if tuple(c.values()) not in seen]

    def completed(self, integers: Place) -> Place | None:
        return self._with(fixed(integers))

    @cached_property
    def _all_integers(self) -> list[Place] | None:
        listed = self._integers is not None
        return [] if listed else integer_places(self._domain, _MOST_SCREENED)

    @property
    def lists_integers(self) -> bool:
        return self._all_integers is not None

    def _anywhere(self, span: Span) -> Node:
        return span.anywhere(self._chance, gentle=self._ladder.costly)

    def _with(self, picks: dict[str, Pick]) -> Place | None:
        tries = (place_in(self._domain, picks, self._anywhere) for _ in range(_TRIES))
        return next((place for place in tries if place is not None), None)

    def _simple(self) -> Iterator[Place | None]:
        for rank in range(self._effort.simple):
            yield place_in(self._domain, {}, partial(_ranked, rank))
        ranks = product(range(4), repeat=len(self._labels))
        for chosen in () if self._ladder.costly else islice(ranks, 64):
            picks = zip(self._labels, (partial(_ranked, rank) for rank in chosen), strict=True)
            yield place_in(self._domain, dict(picks), self._anywhere)

    def _special(self) -> Iterator[Place | None]:
        ends: list[Pick] = [partial(_end, 0), partial(_end, -1)]
        for corner in islice(product(ends, repeat=len(self._labels)), self._effort.corners):
            yield self._with(dict(zip(self._labels, corner, strict=True)))
        picks = [*ends, always(number(0))]
        if self._ladder.costly and contains(self._gap, "sum"):
            picks += [always(PI), always(apply("mul", number(2), PI))]  # Where waves add up.
        if not self._ladder.costly:
            picks += [partial(_ranked, rank) for rank in range(self._effort.simple)]
            near = [Fraction(1, 10**power) for power in (3, 6, 12)]
            picks += [partial(Span.at, share=s) for share in near for s in (share, 1 - share)]
        for label, pick in product(self._labels, picks):
            yield self._with({label: pick})
        for (first, second), base in product(combinations(self._labels, 2), self.random[:2]):
            yield self._with(fixed({first: base[first], second: base[first]}))

    def _whole_numbers(self) -> Iterator[Place | None]:
        if self._integers is not None:
            yield from map(self.completed, self._integers)
            return
        for given in (given for given in self._domain.ranges if given.integer):
            for step in range(self._effort.integers // 10):
                yield self._with({given.label: partial(_counted, step)})
            # An exception is likeliest at a number that the formula itself names.
            for value in self._typed_integers()[: self._effort.per_scan]:
                yield self._with({given.label: always(number(value))})

    def _typed_integers(self) -> list[int]:
        parts = (part for side in (self._claim.left, self._claim.right) for part in walk(side))
        typed = {int(part.value) for part in parts if part.value.denominator == 1}
        return [side * value for value in sorted(typed, reverse=True) for side in (1, -1)]

    def _landmarks(self) -> Iterator[Place | None]:
        """At each sign change or peak of an inner part, and in each stretch between them."""
        for base, given in product(self.random[: self._effort.scans], self._domain.ranges):
            span = span_of(given, base)
            if span is None or span.low == span.high or given.weight:
                continue
            marks = self._scan(base, given.label, span)
            low, high = span.sampled
            edges = [min(low, 2 * marks[0]), *marks, max(high, 2 * marks[-1])] if marks else []
            edges = [Fraction(min(max(edge, span.low), span.high)) for edge in edges]
            between = [a + (b - a) * Fraction(382, 997) for a, b in pairwise(edges)]
            values = [*between, *marks]
            if len(values) > self._effort.per_scan:
                values = self._chance.sample(values, self._effort.per_scan)
            for value in values:
                at = number(round(value)) if span.integer else _named(value)
                yield place_in(self._domain, fixed({**base, given.label: at}), self._anywhere)

    def _scan(self, base: Place, label: str, span: Span) -> list[Fraction]:
        with at_bits(256):
            evaluate = Evaluator(200, self._ladder.deadline)
            point = {key: evaluate(value, {}) for key, value in base.items()}
            far = (s * x for x in FAR_GRID[1::2] for s in (1, -1))
            inside = [x for x in far if span.low < float(x) < span.high]
            grid = sorted({*spread(*map(ball, span.sampled)), *inside})
            found = map(as_fraction, landmarks(evaluate, self._gap, label, point, grid, 256))
        return [_simplest_near(mark) for mark in found]


def _named(value: Fraction) -> Node:
    """As the fraction of pi or the square root that it seems to be."""
    with at_bits(200):
        turns, square = value / as_fraction(arb.pi()), value * value
    for share, is_turn in ((turns, True), (square, False)) if value.denominator > 10**12 else ():
        if abs((near := share.limit_denominator(10**6)) - share) < abs(share) / 10**35:
            factors = (number(near), PI) if is_turn else (apply("sqrt", number(near)),)
            return apply("mul", *factors) if is_turn or value > 0 else apply("neg", *factors)
    return number(value)


def _simplest_near(value: Fraction) -> Fraction:
    simple = value.limit_denominator(10**12)
    return simple if abs(simple - value) <= abs(value) / 10**45 else value.limit_denominator(10**40)


def _ranked(rank: int, span: Span) -> Node | None:
    values = simple_values(span)
    return values[min(rank, len(values) - 1)] if values else None


def _end(side: int, span: Span) -> Node | None:
    return span.ends[side] if span.ends else None


def _counted(step: int, span: Span) -> Node:
    """Upwards from the lower end, or from below 0 if that end is far away."""
    start = max(span.low, min(span.high - 100, -100) if span.low < -1000 else span.low)
    return number(int(start) + step)
