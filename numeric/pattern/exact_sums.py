"""Whether a pattern of rational positions and weights is 0 at a rational u, by exact arithmetic."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

Terms: TypeAlias = Iterable[tuple[Fraction, Fraction]]
"""Pairs of turns and size, for the sum of size exp(2 pi j turns)."""
Pair: TypeAlias = tuple[Fraction, Fraction]
"""A weight's real and imaginary parts."""


def terms_at(positions: Sequence[Fraction], weights: Sequence[Pair], u: Fraction) -> list[Pair]:
    return [
        (place * u + Fraction(side, 4), size)
        for place, weight in zip(positions, weights, strict=True)
        for side, size in enumerate(weight)
        if size
    ]


def part_vanishes(terms: list[Pair], *, imaginary: bool) -> bool:
    """The real part of the sum, or the imaginary."""
    turned = [(turns - Fraction(imaginary, 4), size) for turns, size in terms]
    return vanishes([*turned, *((-turns, size) for turns, size in turned)])


def null_order(positions: Sequence[Fraction], weights: Sequence[Pair], u: Fraction) -> int:
    """How many derivatives are 0, counting the pattern itself. Not all weights may be 0."""
    order = 0
    while vanishes(terms_at(positions, weights, u)):
        weights = [(a * x, b * x) for (a, b), x in zip(weights, positions, strict=True)]
        order += 1
    return order


def vanishes(terms: Terms) -> bool:
    """Split the sum by one prime of the common denominator at a time.

    A p-th root of unity obeys just one relation over the rest: its p powers add up to 0. The parts
    that go with its powers must therefore be equal, and 0 if any is missing or p occurs twice.
    """
    merged: dict[Fraction, Fraction] = defaultdict(Fraction)
    for turns, size in terms:
        merged[turns % 1] += size
    left = [(turns, size) for turns, size in merged.items() if size]
    if len(left) < 2:
        return not left
    left = [(turns - left[0][0], size) for turns, size in left]
    order = math.lcm(*(turns.denominator for turns, _ in left))
    # With no small prime, the whole denominator acts as one prime that is too large to cancel.
    prime = next((p for p in range(2, len(left) + 1) if order % p == 0), order)
    rest = order // prime
    classes = defaultdict(list)
    for turns, size in left:
        power = int(turns * order) % prime
        if rest % prime:
            power = power * pow(rest, -1, prime) % prime
            turns -= Fraction(power, prime)
        classes[power].append((turns, size))
    if rest % prime == 0 or len(classes) < prime:
        return all(map(vanishes, classes.values()))
    smallest, *others = sorted(classes.values(), key=len)
    return all(vanishes([*part, *((turns, -size) for turns, size in smallest)]) for part in others)


def parity_of(weights: list[Pair]) -> int:
    """1 or -1 if in reverse order they are their conjugates times that, else 0."""
    images = [(real, -imaginary) for real, imaginary in reversed(weights)]
    return 1 if images == weights else -(images == [(-a, -b) for a, b in weights])
