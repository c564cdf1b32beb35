"""Integrals to infinity: by a change of variable, or as a series of whole periods."""

import math
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING

import gmpy2
from gmpy2 import mpfr, mpq

from ...inputs.expressions import tree
from ...inputs.expressions.tree import Node, apply, infinite_sign, minus, name, ratio, substitute
from .balls import ZERO, Ball, NoValue, Number, Unsettled, bits, exact, precision
from .extrapolation import falls_off, limit_of
from .landmarks import landmarks, nearby_fraction
from .quadrature import UNSETTLED, between, gauss_rule
from .series import FAR_GRID

if TYPE_CHECKING:
    from .evaluation import Evaluator, Point


_WAVES = ("sin", "cos", "sinc", "besselj", "bessely", "exp")
_MOST_HARMONICS = 24
_LEAD_PERIODS = 8


def integral(evaluate: "Evaluator", node: Node, point: "Point") -> tuple[Ball, Ball]:
    """The integral and its scale. Each infinite end must converge by itself."""
    body, low, high = node.args
    signs = infinite_sign(low), infinite_sign(high)
    if not any(signs):
        total, size = between(evaluate, body, node.label, point, (low, high))
        return total, Ball(size)
    start = tree.ZERO if all(signs) else high if signs[0] else low
    total, size = ZERO, mpfr(0)
    for direction, counted in zip(signs, (-1, 1), strict=True):
        if direction:
            # A name that nobody can type, so that it captures none in `start`.
            distance = name(node.label + "~")
            place = apply("add", start, distance) if direction > 0 else minus(start, distance)
            outward = substitute(body, {node.label: place})
            part, more = _from_zero(evaluate, outward, distance.label, point)
            total, size = total + exact(direction * counted) * part, size + more
    return total, Ball(size)


def _from_zero(
    evaluate: "Evaluator", body: Node, label: str, point: "Point"
) -> tuple[Ball, Number]:
    rates = _rates(evaluate, body, label, point)
    if rates and not _dies_out(evaluate, body, label, point):
        return _by_periods(evaluate, body, label, point, rates)
    rest = minus(tree.ONE, name(label))
    moved = substitute(body, {label: ratio(name(label), rest)})
    stretched = ratio(moved, apply("pow", rest, tree.TWO))
    return between(evaluate, stretched, label, point, (tree.ZERO, tree.ONE))


def _rates(evaluate: "Evaluator", body: Node, label: str, point: "Point") -> list[Number]:
    """The angular frequencies of the waves at two far places, which differ for a chirp."""
    phases = [part for part in tree.walk(body) if part.head in _WAVES]
    rates = []
    for part, far in product(phases, (2**40, 2**55)):
        if tree.free_names(part.args[-1]).keys() <= {label, *point}:
            with precision(3 * bits()), suppress(Unsettled):
                first, second = (
                    evaluate(part.args[-1], {**point, label: exact(k * far)}) for k in (1, 2)
                )
                change = (second - first).rounded().mid
                rates.append(abs(change.imag if part.head == "exp" else change.real) / far)
    return [rate for rate in rates if rate > 2**-30]


def _dies_out(evaluate: "Evaluator", body: Node, label: str, point: "Point") -> bool:
    try:
        near, far = (evaluate(body, {**point, label: exact(k, 7)}).size for k in (5, 10**6))
    except Unsettled:
        return True
    return bool(far <= near * gmpy2.exp2(-2 * evaluate.goal))


def _by_periods(
    evaluate: "Evaluator", body: Node, label: str, point: "Point", rates: list[Number]
) -> tuple[Ball, Number]:
    """The integrals over whole periods fall off as powers, so their sum can be extrapolated."""
    shares = [nearby_fraction(rate / max(rates), 2**-60, _MOST_HARMONICS) for rate in rates]
    harmonics = math.lcm(*(int(share.denominator) for share in shares if share))
    if not all(shares) or harmonics > _MOST_HARMONICS:
        raise NoValue("has an infinite integral of waves with no short common period")
    working, periods = 3 * evaluate.goal + 100, evaluate.goal // 3 + 20
    with precision(working):
        period = 2 * gmpy2.const_pi() * harmonics / max(rates)
        corner = max(landmarks(evaluate, body, label, point, FAR_GRID, 200), default=0)
        lead = int(2 * corner / period) + _LEAD_PERIODS
        if lead * harmonics > 400:
            raise NoValue(UNSETTLED)
        start = mpq(lead * period)
        rule = gauss_rule(2 * (working // 22), working)

        def panel(index: int, parts: int) -> tuple[Ball, Number]:
            width, total, size = period / parts, ZERO, mpfr(0)
            for part in range(index * parts, (index + 1) * parts):
                evaluate.tick()
                for place, weight in rule:
                    at = Ball(start + (part + place) * width)
                    term = evaluate(body, {**point, label: at}) * Ball(weight * width)
                    total, size = total + term, size + abs(term.mid)
            return total, size

        terms, sizes = zip(*(panel(index, harmonics) for index in range(periods)), strict=True)
        rule_error = (panel(0, 2 * harmonics)[0] - terms[0]).size
        far = [panel(index, harmonics) for index in (2**20, 2**21)]
        converges = falls_off([far[0][0]], [far[1][0]]) and far[1][1] < 0.97 * far[0][1]
        tail = limit_of(list(terms), evaluate.goal, lead) if converges else None
    if tail is None or rule_error > sizes[0] * gmpy2.exp2(-evaluate.goal):
        raise NoValue(UNSETTLED)
    end = tree.number(Fraction(int(start.numerator), int(start.denominator)))
    head, size = between(evaluate, body, label, point, (tree.ZERO, end))
    return head + tail.widened(periods * rule_error), size
