"""Where a formula has a corner, a jump, a pole or a narrow peak, found from its inner parts.

A spike such as exp(-1e12 (t - 0.3)^2) is invisible to any grid, but its exponent is a plain
parabola. Quadrature splits at these places, and sampling visits them.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise

from flint import arb, fmpq

from ...core.arithmetic.balls import ball, may_be_zero, mid, power_of_two
from ...core.arithmetic.precision import at_bits
from ...core.arithmetic.roots import approximate_root
from ...core.precision import NeedsPrecision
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
from ...numeric.functions.values import (
    ZERO,
    Evaluate,
    Point,
    Unsettled,
    Value,
    as_fraction,
    centre,
    is_real,
    magnitude,
)
from .structure import is_phasor, is_whole_number

Curve = Callable[[Value], Value]
"""Gives None where it has no real value."""

FAR_GRID = [arb(0), *(arb(1.25**k) for k in range(-8, 100))]
_SCAN_BITS = 160
_MOST_TERMS, _FIRST_TERMS = 200, 4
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


def spread(low: Value, high: Value) -> list[Value]:
    """A grid that is denser at the ends, and symmetric about no point."""
    return [centre(low + (high - low) * arb(share)) for share in (0, *_SHARES, 1)]


def landmarks(
    evaluate: Evaluate, node: Node, variable: str, point: Point, grid: list[Value], bits: int
) -> list[Value]:
    """Strictly inside the grid and in order, with crossings good to about `bits`."""
    found: list[Value] = []
    seen = set()
    for part, inner, steep in _watched(evaluate, node, variable, point):
        others = [mid(inner[label]) for label in free_names(part) if label != variable]
        if (mark := (part, steep, *others)) in seen:
            continue
        seen.add(mark)

        def curve(at: Value, part: Node = part, inner: Point = inner) -> Value:
            evaluate.tick()
            try:
                value = evaluate(part, {**inner, variable: at})
            except Unsettled:
                return None
            if may_be_zero(value):
                return arb(0)
            return centre(value).real if is_real(value) or value.real.mid() != 0 else None

        found += _along(curve, grid, steep, bits)
    with at_bits(bits):
        close = (grid[-1] - grid[0]) * power_of_two(-bits // 2)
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
    for part, steep in [] if is_phasor(node) else critical(node):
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
            is_series = node.head == "sum" and node.args[1].head == "number"
            indices = [int(node.args[1].value) + k for k in range(_FIRST_TERMS * is_series)]
            yield from _watched(evaluate, node.args[0], variable, outer) if indices else ()
        for inner in [{**outer, node.label: fmpq(k)} for k in indices[:_MOST_TERMS]] or [outer]:
            yield from _watched(evaluate, node.args[0], variable, inner)


def critical(node: Node) -> list[tuple[Node, bool]]:
    head, first = node.head, node.args[0] if node.args else node
    if head in _GROWING:
        return [(first, True)]
    if head == "pow":
        exponent = node.args[1]
        if is_whole_number(exponent) and exponent.value <= 32:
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


def _along(curve: Curve, grid: list[Value], steep: bool, bits: int) -> list[Value]:
    found = []
    with at_bits(_SCAN_BITS):
        samples = [(at, value) for at in grid if (value := curve(at)) is not None]
        for (left, a), (_, b), (right, c) in zip(
            samples[:], samples[1:], samples[2:], strict=False
        ):
            rise = max(magnitude(a - b), magnitude(c - b))
            is_dip = abs(b) < min(abs(a), abs(c), 2 * rise)
            if (a - b) * (c - b) > 0 and (rise > _STEEP if steep else is_dip):
                place = _turning_point(curve, left, right, 1 if a > b else -1)
                value = curve(place)
                if steep or value is None or abs(value) < rise / 8:
                    found.append(place)
                samples += [] if value is None else [(place, value)]
        samples.sort(key=lambda sample: sample[0])
    for (left, a), (right, b) in pairwise(samples):
        if steep and abs(a - b) < _STEEP:
            continue
        if a * b < 0:
            found.append(_crossing(curve, left, right, bits))
        elif (a == 0) != (b == 0):
            found.append(left if a == 0 else right)
    return found


def _turning_point(curve: Curve, left: Value, right: Value, sign: int) -> Value:
    """By golden section. It finds only half the digits, so a simple number nearby is preferred."""

    def height(at: Value) -> Value:
        value = curve(at)
        return arb.neg_inf() if value is None else sign * value

    share, width = (3 - arb(5).sqrt()) / 2, right - left
    inner = centre(left + share * width)
    lowest = height(inner)
    for _ in range(100):
        trial = centre(right - share * (right - left))
        if (value := height(trial)) < lowest:
            left, inner, lowest = inner, trial, value
        else:
            left, right = trial, left
        # The next trial is the far golden point, so the kept one must be the near one.
        if abs(inner - left) > abs(inner - right):
            left, right = right, left
    simple = nearby_fraction(inner, width * 2**-60)
    return inner if simple is None else simple


def nearby_fraction(value: Value, within: Value, largest: int = 10**7) -> Value:
    if abs(value) <= within:
        return ZERO
    if not fmpq(1, 2 * largest) < abs(value) < 10**30:
        return None
    near = fmpq(*as_fraction(value).limit_denominator(largest).as_integer_ratio())
    return near if abs(near - value) <= within else None


def _crossing(curve: Curve, left: Value, right: Value, bits: int) -> Value:
    def height(at: Value) -> Value:
        """0 where there is no value, which ends the search."""
        value = curve(at)
        return arb(0) if value is None else value

    with at_bits(_SCAN_BITS):
        left, right = ball(left), ball(right)
        finest = (abs(left) + abs(right)) * power_of_two(10 - _SCAN_BITS)
        tolerance = centre((right - left) * power_of_two(-52) + finest)
        try:
            root, _ = approximate_root(height, left, right, tolerance)
        except NeedsPrecision:
            return centre(left)
        left, right = centre(root - 2 * tolerance), centre(root + 2 * tolerance)
    with at_bits(bits):
        low, high = 2 * left - right, 2 * right - left
        before, place = (left, curve(left)), right
        for _ in range(20):
            value = curve(place)
            if value is None or value == 0 or before[1] is None or value == before[1]:
                break
            better = centre(place - value * centre(place - before[0]) / centre(value - before[1]))
            if not low <= better <= high:
                break
            before, place = (place, value), better
        return place
