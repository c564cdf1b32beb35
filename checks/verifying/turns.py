"""Exact values at rational multiples of pi.

No precision tells on which side of 0 a rounded sin(pi n) lies, or on which side of the cut
exp(j pi) does. The form of the argument can.
"""

from collections.abc import Mapping
from typing import NamedTuple

from gmpy2 import mpq

from ...inputs.expressions.tree import IMAGINARY, PI, Node
from .balls import Ball, Number, times_i

HEADS = ("sin", "cos", "exp", "sinc")
_COSINES = {mpq(k, 6): mpq(twice, 2) for k, twice in ((0, 2), (2, 1), (3, 0), (4, -1), (6, -2))}
"""The rational ones, by half turns."""


class _Monomial(NamedTuple):
    factor: Number
    power_of_pi: int = 0
    power_of_i: int = 0


def exactly(node: Node, point: Mapping[str, Ball], value: Ball) -> Ball:
    """`value` is that of a call of one of `HEADS`. It comes back unless an exact one is known."""
    found = _monomial(node.args[0], point)
    if found is None or found.power_of_pi != 1 or found.power_of_i % 2 != (node.head == "exp"):
        return value
    halves = found.factor * (-1) ** (found.power_of_i % 4 // 2)
    cosine, sine = _cosine(halves), _cosine(halves - mpq(1, 2))
    if node.head == "exp" and cosine == 0:
        return times_i(Ball(sine))
    known = {"cos": cosine, "sin": sine, "exp": cosine if sine == 0 else None}
    exact = known.get(node.head, sine if halves and sine == 0 else None)
    return value if exact is None else Ball(exact)


def _cosine(halves: Number) -> Number:
    return _COSINES.get(abs((halves + 1) % 2 - 1))


def _monomial(node: Node, point: Mapping[str, Ball]) -> _Monomial | None:
    if node.head == "number":
        return _Monomial(mpq(*node.value.as_integer_ratio()))
    if node.head == "name":
        return _Monomial(point[node.label].mid) if point[node.label].is_exact else None
    if node.head not in ("add", "mul", "neg", "over"):
        return _Monomial(mpq(1), node == PI, node == IMAGINARY) if node in (PI, IMAGINARY) else None
    parts = []
    for argument in node.args:
        if (part := _monomial(argument, point)) is None:
            return None
        parts.append(part)
    factor, of_pi, of_i = parts[0]
    if node.head == "neg":
        return _Monomial(-factor, of_pi, of_i)
    if node.head == "over":
        return _Monomial(1 / factor, -of_pi, -of_i) if factor else None
    for part in parts[1:]:
        if node.head == "mul":
            factor, of_pi, of_i = factor * part[0], of_pi + part[1], of_i + part[2]
        elif part[1:] == (of_pi, of_i):
            factor += part.factor
        else:
            return None
    return _Monomial(factor, of_pi, of_i)
