"""Where a formula has a corner, a jump, a pole or a narrow peak, found from its inner parts.

A spike such as exp(-1e12 (t - 0.3)^2) is invisible to any grid, but its exponent is a plain
parabola. Quadrature splits at these places, and sampling visits them.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise

import gmpy2
from gmpy2 import mpfr, mpq

from ...inputs.expressions.tree import (
    BINDERS,
    ONE,
    PI,
    RELATIONS,
    Node,
    apply,
    free_names,
    infinite_sign,
    minus,
    ratio,
    walk,
)
from .balls import Ball, Evaluate, Number, Point, Unsettled, exact, precision

Curve = Callable[[Number], Number]
"""Gives None where it has no real value."""

_SCAN_BITS = 160
_MOST_TERMS = 200
_STEEP = 8
_AT_ZERO = {"over", "abs", "sign", "heaviside", "sqrt", "cbrt", "root", "arg", "atan2", "Ci", "Ei"}
_AT_ZERO |= {"log", "ln", "log10", "log2"}
_AT_ONE = {"asin", "acos", "acosh", "atanh", "ellipk", "ellipe"}
_GROWING = {"exp", "sinh", "cosh", "tanh", "coth", "sech", "csch", "erf", "erfc"}
_POLES = {"tan": "cos", "sec": "cos", "cot": "sin", "csc": "sin"}
_SHARES = sorted(
    [(k + 0.382) / 64 for k in range(64)]
    + [share for k in range(8, 44, 3) for share in (2.0**-k, 1 - 2.0**-k)]
)


def spread(low: Number, high: Number) -> list[Number]:
    """A grid that is denser at the ends, and symmetric about no point."""
    return [low, *(low + (high - low) * mpfr(share) for share in _SHARES), high]


def landmarks(
    evaluate: Evaluate, node: Node, variable: str, point: Point, grid: list[Number], bits: int
) -> list[Number]:
    """Strictly inside the grid and in order, with crossings good to about `bits`."""
    found: list[Number] = []
    seen = set()
    for part, inner, steep in _watched(evaluate, node, variable, point):
        others = [inner[label].mid for label in free_names(part) if label != variable]
        if (mark := (part, steep, *others)) in seen:
            continue
        seen.add(mark)

        def curve(at: Number, part: Node = part, inner: Point = inner) -> Number:
            evaluate.tick()
            try:
                value = evaluate(part, {**inner, variable: Ball(at)})
            except Unsettled:
                return None
            if value.may_be_zero:
                return mpfr(0)
            return mpfr(value.mid.real) if value.is_real or value.mid.real else None

        found += _along(curve, grid, steep, bits)
    with precision(bits):
        close = (grid[-1] - grid[0]) * gmpy2.exp2(-bits // 2)
        places = [grid[0], *sorted(place for place in found if place < grid[-1] - close)]
        return [after for before, after in pairwise(places) if after - before > close]


def _watched(
    evaluate: Evaluate, node: Node, variable: str, point: Point
) -> Iterator[tuple[Node, Point, bool]]:
    """The parts whose zeros matter, and (marked true) those whose steep places do."""
    if variable not in free_names(node):
        return
    if node.head == "pow" and node.args[0].head == "abs" and node.args[1].value == 2:
        node = node.args[0]._replace(head="neg")  # |f|^2 has no corners.
    for part, steep in _critical(node):
        names = free_names(part)
        costly = any(inner.head == "integral" or infinite_sign(inner) for inner in walk(part))
        if variable in names and names.keys() <= {variable, *point} and not costly:
            yield part, point, steep
    for argument in node.args[node.head in BINDERS :]:
        yield from _watched(evaluate, argument, variable, point)
    if node.head not in BINDERS:
        return
    if node.head == "diff" and node.args[2].label == node.label == variable:
        yield from _watched(evaluate, node.args[0], variable, point)
    elif node.label != variable:
        outer = {label: value for label, value in point.items() if label != node.label}
        try:
            indices = evaluate.indices(node, point) if node.head in ("sum", "product") else []
        except (Unsettled, KeyError):
            indices = []
        for inner in [{**outer, node.label: exact(k)} for k in indices[:_MOST_TERMS]] or [outer]:
            yield from _watched(evaluate, node.args[0], variable, inner)


def _critical(node: Node) -> list[tuple[Node, bool]]:
    head, first = node.head, node.args[0] if node.args else node
    if head in _GROWING:
        return [(first, True)]
    if head == "pow":
        exponent = node.args[1]
        if exponent.head == "number" and exponent.value.denominator == 1 and exponent.value <= 32:
            return []
        return [(first, False), (apply("mul", exponent, apply("ln", apply("abs", first))), True)]
    if head in _AT_ZERO:
        parts = [first]
    elif head in _AT_ONE:
        parts = [minus(first, ONE), apply("add", first, ONE)]
    elif head in _POLES:
        parts = [apply(_POLES[head], first)]
    elif head in ("floor", "ceil", "mod"):
        parts = [apply("sin", apply("mul", PI, ratio(*node.args) if head == "mod" else first))]
    elif head in (*RELATIONS, "min", "max", "kronecker"):
        parts = [minus(a, b) for index, a in enumerate(node.args) for b in node.args[:index]]
    else:
        parts = [node.args[1]] if head in ("bessely", "besselk") else []
    return [(part, False) for part in parts]


def _along(curve: Curve, grid: list[Number], steep: bool, bits: int) -> list[Number]:
    found = []
    with precision(_SCAN_BITS):
        samples = [(at, value) for at in grid if (value := curve(at)) is not None]
        for (left, a), (_, b), (right, c) in zip(
            samples[:], samples[1:], samples[2:], strict=False
        ):
            rise = max(abs(a - b), abs(c - b))
            is_dip = abs(b) < min(abs(a), abs(c), 2 * rise)
            if (a - b) * (c - b) > 0 and (rise > _STEEP if steep else is_dip):
                place = _turning_point(curve, left, right, 1 if a > b else -1)
                value = curve(place)
                if steep or value is None or abs(value) < rise / 8:
                    found.append(place)
                samples += [] if value is None else [(place, value)]
        samples.sort()
    for (left, a), (right, b) in pairwise(samples):
        if steep and abs(a - b) < _STEEP:
            continue
        if a * b < 0:
            found.append(_crossing(curve, left, right, a > 0, bits))
        elif bool(a) != bool(b):
            found.append(right if a else left)
    return found


def _turning_point(curve: Curve, left: Number, right: Number, sign: int) -> Number:
    """By golden section. It finds only half the digits, so a simple number nearby is preferred."""

    def height(at: Number) -> Number:
        value = curve(at)
        return gmpy2.inf(-1) if value is None else sign * value

    share, width = (3 - gmpy2.sqrt(5)) / 2, right - left
    inner = left + share * width
    lowest = height(inner)
    for _ in range(100):
        trial = right - share * (right - left)
        if (value := height(trial)) < lowest:
            left, inner, lowest = inner, trial, value
        else:
            left, right = trial, left
        # The next trial is the far golden point, so the kept one must be the near one.
        if abs(inner - left) > abs(inner - right):
            left, right = right, left
    simple = nearby_fraction(inner, width * 2**-60)
    return inner if simple is None else simple


def nearby_fraction(value: Number, within: Number, largest: int = 10**7) -> Number:

    if abs(value) > 1e30 or abs(value) <= within:
        return None if abs(value) > within else mpq(0)
    near = mpq(Fraction(*map(int, value.as_integer_ratio())).limit_denominator(largest))
    return near if abs(near - value) <= within else None


def _crossing(curve: Curve, left: Number, right: Number, falling: bool, bits: int) -> Number:
    with precision(_SCAN_BITS):
        for _ in range(50):
            middle = (left + right) / 2
            if (value := curve(middle)) is None:
                return middle
            left, right = (middle, right) if value and (value > 0) == falling else (left, middle)
    with precision(bits):
        low, high = 2 * left - right, 2 * right - left
        before, place = (left, curve(left)), right
        for _ in range(20):
            value = curve(place)
            if not value or before[1] is None or value == before[1]:
                break
            better = place - value * (place - before[0]) / (value - before[1])
            if not low <= better <= high:
                break
            before, place = (place, value), better
        return place
