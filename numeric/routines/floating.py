"""A formula as a list of steps on arrays of floats, which says where it can be trusted."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big
from ...core.arithmetic.balls import ball, may_be_zero, power_of_two
from ...core.arithmetic.precision import at_bits
from ...core.errors import InputError, UndecidedError
from ...inputs.expressions.tree import ONE, Node, free_names
from ..functions.values import SIGNS, exponent, has_radius, is_real
from .precise import Precise
from .tracking import OPERATIONS, UNKNOWN, Operation, Tracked, doubting

TOLERANCE = 9e-14
_FIRST_ORDER = 1e-6
"""An error beyond this is too large for its square to be left out."""
_CHUNK = 1 << 16
"""Points at a time, so that every step stays in the processor's cache."""
_MOST_HELD = 1 << 23
"""Points times steps. A long sum holds all its terms at once, and so takes fewer points."""
_CONSTANT_BITS = 128
_LOGIC = frozenset({*SIGNS, "and", "or", "true"})
_EXACT_ZEROS = _LOGIC | {"cases", "min", "max", "neg", "sign", "floor"}
"""These round nothing, so that a 0 from them is no underflow."""
_has_x87_or_quad = np.finfo(np.longdouble).nmant in (63, 112)
PRECISIONS: tuple[type, ...] = (np.float64, np.longdouble) if _has_x87_or_quad else (np.float64,)


class _Step(NamedTuple):
    head: str
    operation: Operation
    operands: tuple[int, ...]


class Floating:
    """Each place holds an argument, a constant or a step's result. Equal parts share a place."""

    def __init__(self, node: Node, arguments: Sequence[str], kind: type) -> None:
        self._kind, self._limits = kind, np.finfo(kind)
        self._unit = float(self._limits.eps) / 2
        self._places: dict[object, int] = {label: i for i, label in enumerate(arguments)}
        self._start = [UNKNOWN] * len(arguments)
        self._steps: dict[int, _Step] = {}
        self._result = self._place(node)
        last_use = {i: place for place, step in self._steps.items() for i in step.operands}
        self._spent = {
            place: [i for i in s.operands if last_use[i] == place]
            for place, s in self._steps.items()
        }

    def _place(self, node: Node) -> int:
        if node.head == "name":
            return self._places[node.label]
        if node.head not in _LOGIC and not free_names(node):
            if node not in self._places:
                self._places[node] = len(self._start)
                self._start.append(self._constant(node))
            return self._places[node]
        if node.head in ("mul", "over"):
            return self._product(node.args if node.head == "mul" else (node,))
        if node.head not in OPERATIONS:
            return self._step("unknown")
        return self._step(node.head, *map(self._place, node.args))

    def _product(self, factors: Sequence[Node]) -> int:
        """The constants are taken together, and then two factors at a time."""
        varying = [factor for factor in factors if free_names(factor)]
        constants = [factor for factor in factors if not free_names(factor)]
        above = [factor for factor in varying if factor.head != "over"]
        if constants or not above:
            above.insert(0, Node("mul", (ONE, *constants)))
        top = reduce(lambda a, b: self._step("times", a, b), map(self._place, above))
        below = (self._place(factor.args[0]) for factor in varying if factor.head == "over")
        return reduce(lambda a, b: self._step("divided", a, b), below, top)

    def _step(self, head: str, *operands: int) -> int:
        if (head, operands) not in self._places:
            self._places[head, operands] = place = len(self._start)
            self._steps[place] = _Step(head, OPERATIONS.get(head, lambda _: UNKNOWN), operands)
            self._start.append(UNKNOWN)
        return self._places[head, operands]

    def _constant(self, node: Node) -> Tracked:
        try:
            value, _ = Precise(node).at({}, _CONSTANT_BITS)
        except (InputError, UndecidedError):
            return UNKNOWN
        with at_bits(_CONSTANT_BITS), np.errstate(all="ignore"):
            value = ball(value)
            shift = 0 if value == 0 else exponent(value)
            is_in_range = self._limits.minexp + 64 < shift < self._limits.maxexp - 64
            if not is_in_range or (may_be_zero(value) and has_radius(value)):
                return UNKNOWN
            # Scaled, so that it can pass through float64 into a type of a wider range.
            parts = [part * power_of_two(-shift) for part in (value.real, value.imag)]
            real, imaginary = (np.ldexp(self._rounded(part), shift) for part in parts)
            is_exact = value.real == float(real) and value.imag == float(imaginary)
        return Tracked(
            real if is_real(value) else real + 1j * imaginary, 0 if is_exact else self._unit * 1.01
        )

    def _rounded(self, value: Big) -> Big:
        return self._kind(float(value)) + self._kind(float(value - float(value)))

    def __call__(
        self, arguments: Sequence[Tracked], count: int
    ) -> tuple[NDArray[Big], NDArray[np.intp]]:
        """The values in float64 or complex128, and the indices of those that are doubtful.

        An argument is one number, or has `count` of them.
        """
        values, doubtful = np.empty(count), [np.empty(0, np.intp)]
        length = min(_CHUNK, 1 + _MOST_HELD // (1 + len(self._steps)))
        for first in range(0, count, length):
            span = slice(first, first + length)
            chunk = [
                Tracked(self._widened(taken(each.value, span)), taken(each.error, span))
                for each in arguments
            ]
            value, error = self._chunk(chunk)
            if np.iscomplexobj(value) and not np.iscomplexobj(values):
                values = values.astype(complex)
            with np.errstate(all="ignore"):
                values[span] = value
            if self._kind is not np.float64:
                error = doubting(error, np.isfinite(values[span]))
            if not _worst(error) <= TOLERANCE:
                is_sure = np.broadcast_to(error <= TOLERANCE, values[span].shape)
                doubtful.append(first + np.flatnonzero(~is_sure))
        return values, np.concatenate(doubtful)

    def _widened(self, value: Big) -> Big:
        return value.astype(np.result_type(value, self._kind), copy=False)

    def _chunk(self, arguments: list[Tracked]) -> Tracked:
        """The processor's flags tell for nothing whether any step has left the range of floats."""
        try:
            with np.errstate(all="raise"):
                return self._run(arguments, is_watched=False)
        except FloatingPointError:
            with np.errstate(all="ignore"):
                return self._run(arguments, is_watched=True)

    def _run(self, arguments: list[Tracked], *, is_watched: bool) -> Tracked:
        places = [*arguments, *self._start[len(arguments) :]]
        least, most = self._limits.tiny * 2**64, self._limits.max / 2**64
        for place, (head, operation, operands) in self._steps.items():
            value, error = operation(self._unit, *(places[index] for index in operands))
            if is_watched and head not in _EXACT_ZEROS:
                size = np.abs(value)
                error = doubting(error, (size > least) & (size < most))
            if place != self._result and not _worst(error) <= _FIRST_ORDER:
                error = doubting(error, error <= _FIRST_ORDER)
            for index in self._spent[place]:
                places[index] = UNKNOWN
            places[place] = Tracked(value, error)
        return places[self._result]


def _worst(error: Big) -> Big:
    """NumPy's `max` of one number takes as long as thousands of additions."""
    return error.max() if isinstance(error, np.ndarray) else error


def taken(values: Big, where: Big) -> Big:
    """One number stands for all."""
    return values[where] if np.ndim(values) else values
