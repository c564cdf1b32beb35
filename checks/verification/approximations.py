"""How good an approximation is: its worst error, and where it is as good as was asked."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ...core.arithmetic.precision import at_bits
from ...core.errors import InputError, quoted
from ...core.rationals import Scalar, as_fraction, plain
from ...inputs.expressions.tree import Node, apply, free_names, minus, number, ratio, substitute
from ...inputs.where import Domain
from ...numeric.functions.values import Unsettled
from .claims import Claim
from .evaluator import Evaluator
from .places import approximately, holding, meets_conditions, short, span_of, spelt
from .results import Approximation
from .sides import Ladder, Place
from .subdivision.cells import Region, Side, regions
from .subdivision.search import Search, least

_BITS, _MOST_STEPS = 160, 1_000_000
_SHARE = 1e-5
_DRAWN = 240


class Tolerance(NamedTuple):
    """A relative one is a share of the left side."""

    amount: Fraction
    is_relative: bool

    def __str__(self) -> str:
        return f"{plain(100 * self.amount)}%" if self.is_relative else str(plain(self.amount))

    def shown(self, error: float) -> str:
        return f"{100 * error:.4g}%" if self.is_relative else f"{error:.4g}"

    def error(self, claim: Claim) -> Node:
        gap = minus(claim.right, claim.left)
        return apply("abs", ratio(gap, claim.left) if self.is_relative else gap)

    def as_inequality(self, claim: Claim) -> Claim:
        allowed = number(self.amount)
        if self.is_relative:
            allowed = apply("mul", allowed, apply("abs", claim.left))
        return replace(
            claim, left=apply("abs", minus(claim.right, claim.left)), right=allowed, relation="<="
        )


def read_tolerance(within: Scalar) -> Tolerance:
    text = within.strip() if isinstance(within, str) else within
    is_relative = isinstance(text, str) and text.endswith("%")
    allowed = "an amount above 0, such as 0.05, or a share of the left side, such as 1%"
    amount = as_fraction(
        text.removesuffix("%").strip() if isinstance(text, str) else text
    ) or Fraction(0)
    if not Fraction(1, 10**40) <= amount <= 10**40:
        raise InputError("within", f"{quoted(within)} is not allowed; allowed: {allowed}")
    return Tolerance(amount / 100 if is_relative else amount, is_relative)


def measured(
    claim: Claim, ladder: Ladder, tolerance: Tolerance, is_proved: bool
) -> tuple[Approximation, Place] | None:
    """Also the worst place. A tolerance of 0 asks for no good ranges. None if no error is found."""
    error, worst, floor, place, steps = tolerance.error(claim), arb(1), arb(0), None, 0
    with at_bits(_BITS), suppress(Unsettled):
        evaluate = Evaluator(_BITS // 2, ladder.deadline)
        for region in regions(evaluate, claim.domain):
            search = Search(evaluate, region, apply("neg", error), 50)
            found = least(search, max(_MOST_STEPS - steps, 500), share=_SHARE, known=worst)
            floor, steps = min(floor, found.floor), steps + search.bounds.steps
            if found.point is not None and found.value < worst:
                worst, place = found.value, region.place(evaluate, found.point)
        if place is None:
            return None
        label = _swept(claim.domain)
        held = {other: value for other, value in place.items() if other != label}
        line = next(regions(evaluate, holding(claim.domain, held), 0), None) if label else None
        spare = number(1) if is_proved else minus(number(tolerance.amount), error)
        is_asked = line and line.cell and tolerance.amount
        is_bounded = floor.is_finite() and not evaluate.estimates
        return Approximation(
            float(tolerance.amount) or None,
            tolerance.is_relative,
            abs(float(worst)),
            spelt(place),
            _rounded(-float(floor), ROUND_CEILING) if is_bounded else None,
            label if line and line.cell else None,
            _good(evaluate, line, spare) if line and is_asked else None,
            list(_curve(evaluate, claim, error, label, place, ladder.costly)) if line else [],
        ), place
    return None


def _swept(domain: Domain) -> str:
    """A variable that no range depends on, and a real one if there is any."""
    needed = {label for r in domain.ranges for end in (r.low, r.high) for label in free_names(end)}
    free = [r for r in domain.ranges if r.label not in needed]
    return min(free, key=lambda r: (r.low == r.high, r.integer)).label if free else ""


def _rounded(value: float | Fraction, way: str) -> float:
    top, bottom = Fraction(value).as_integer_ratio()
    return float(Context(6, rounding=way).divide(top, bottom))


def _good(
    evaluate: Evaluator, line: Region, spare: Node
) -> list[tuple[float | None, float | None]]:
    good, bad = (Search(evaluate, line, node, 26) for node in (spare, apply("neg", spare)))
    ((label, whole),) = line.cell.items()
    waiting, stretches = [whole], list[Side]()
    for side in waiting:
        box = good.bounded({label: side}, arb(0))
        if box and box.floor >= 0:
            stretches += [side] if box.is_inside else []
        if not box or (box.floor >= 0 and box.is_inside):
            continue
        is_spent = good.bounds.steps + bad.bounds.steps > _MOST_STEPS
        other = None if is_spent else bad.bounded({label: side}, arb(0))
        if other and not other.floor > 0 and side.can_split(26) and side.depth < 60:
            waiting += side.halves
    joined: list[list[Fraction | float]] = []
    for side in sorted(stretches, key=lambda side: side.low.at):
        if joined and joined[-1][1] + whole.integer == side.low.at:
            joined[-1][1] = side.high.at
        else:
            joined.append([side.low.at, side.high.at])

    def end(at: Fraction | float, way: str) -> float | None:
        return None if isinstance(at, float) else int(at) if whole.integer else _rounded(at, way)

    ends = [(end(low, ROUND_CEILING), end(high, ROUND_FLOOR)) for low, high in joined]
    return [(low, high) for low, high in ends if low is None or high is None or low <= high]


def _curve(
    evaluate: Evaluator, claim: Claim, error: Node, label: str, place: Place, is_costly: bool
) -> Iterator[tuple[float, float]]:
    (given,) = (r for r in claim.domain.ranges if r.label == label)
    span = span_of(given, place)
    assert span is not None
    (low, high), count = span.sampled, _DRAWN // (4 if is_costly else 1)
    is_long = low > 0 and high > 100 * low
    shares = (Fraction(k, count) for k in range(count + 1))
    spaced = (
        low * Fraction(float(high / low) ** float(s)) if is_long else low + (high - low) * s
        for s in shares
    )
    for at in sorted(
        {round(x) if span.integer else x for x in (*spaced, approximately(place[label]))}
    ):
        here = {**place, label: number(at)}
        with suppress(Unsettled):
            if meets_conditions(claim.domain, here):
                value = float(arb(evaluate(substitute(error, here), {})))
                if math.isfinite(value):
                    yield float(at), value


def described(found: Approximation, tolerance: Tolerance) -> Iterator[str]:
    at = ", ".join(f"{label} = {short(text)}" for label, text in found.worst_at.items())
    error, bound = tolerance.shown(found.worst_error), found.error_bound
    if bound is not None and bound <= found.worst_error * (1 + 10 * _SHARE):
        yield f"The worst error is {error}, at {at}." if at else f"The error is {error}."
    else:
        most = (
            "no bound was found"
            if bound is None
            else f"none is over {tolerance.shown(bound * 1.001)}"
        )
        yield f"The largest error met is {error}{f', at {at}' if at else ''}; {most}."
    if found.good_ranges is not None:
        others = (
            f"{k} = {short(text)}" for k, text in found.worst_at.items() if k != found.variable
        )
        held = ", ".join(others)
        start = f"With {held}, it" if held else "It"
        ranges = [
            f"{'-inf' if a is None else f'{a:.12g}'}..{'inf' if b is None else f'{b:.12g}'}"
            for a, b in found.good_ranges
        ]
        listed = ", ".join(ranges[:6])
        listed += f" and {len(ranges) - 6} more ranges" if len(ranges) > 6 else ""
        where = (
            f"for {found.variable} in {listed}" if ranges else f"in no range of {found.variable}"
        )
        yield f"{start} is shown to be within {tolerance} {where}."
