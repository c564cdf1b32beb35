"""The exact values of waves at simple fractions of pi."""

from typing import NamedTuple

from flint import fmpq

from ...core.arithmetic.balls import J
from ...inputs.expressions.tree import IMAGINARY, PI, Node
from ...numeric.functions.values import Point, Value, is_exact

PERIODIC = ("sin", "cos", "exp", "sinc")
_COSINES = {fmpq(k, 6): fmpq(twice, 2) for k, twice in ((0, 2), (2, 1), (3, 0), (4, -1), (6, -2))}
"""The rational ones, by half turns."""


class _Monomial(NamedTuple):
    factor: Value
    power_of_pi: int = 0
    power_of_i: int = 0


def exact_if_known(node: Node, point: Point, value: Value) -> Value:
    """`value` is that of a call of one of `PERIODIC`. It comes back unless an exact one is known.

    No precision tells on which side of 0 a rounded sin(pi n) lies, or on which side of the cut
    exp(j pi) does. The form of the argument can.
    """
    if not (2 * value.real).contains_integer():  # As it does for each value that is known.
        return value
    found = _monomial(node.args[0], point)
    if found is None or found.power_of_pi != 1 or found.power_of_i % 2 != (node.head == "exp"):
        return value
    halves = found.factor * (-1) ** (found.power_of_i % 4 // 2)
    cosine, sine = _cosine(halves), _cosine(halves - fmpq(1, 2))
    if node.head == "exp" and cosine == 0:
        return J * sine
    known = {"cos": cosine, "sin": sine, "exp": cosine if sine == 0 else None}
    exact = known.get(node.head, sine if halves and sine == 0 else None)
    return value if exact is None else exact


def _cosine(halves: Value) -> Value:
    return _COSINES.get(abs(halves - 2 * ((halves + 1) / 2).floor()))


def _monomial(node: Node, point: Point) -> _Monomial | None:
    if node.head == "number":
        return _Monomial(fmpq(*node.value.as_integer_ratio()))
    if node.head == "name":
        return _Monomial(point[node.label]) if is_exact(point[node.label]) else None
    if node.head not in ("add", "mul", "neg", "over"):
        return (
            _Monomial(fmpq(1), node == PI, node == IMAGINARY) if node in (PI, IMAGINARY) else None
        )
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
