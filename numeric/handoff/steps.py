"""Phases and attenuations rounded to the steps of the hardware."""

from collections.abc import Iterator
from fractions import Fraction

from flint import fmpq

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import floor, number, sign
from ...core.catalogue.tolerances import STEPS
from ..model import Model
from .steered import levels_and_phases, wrapped


class Steps:
    """A value halfway between two steps goes to the even one, which keeps a symmetry."""

    def __init__(self, values: Values) -> None:
        self._bits, self._step, self._range = (values.get(each.name) for each in STEPS)

    def __bool__(self) -> bool:
        return bool(self._bits or self._step)

    def feeds(self, model: Model, normalize: str | None) -> list[list[Big]]:
        """`levels_and_phases`, rounded."""
        return [
            [level if level is None else self._level(level), self._phase(phase)]
            for level, phase in levels_and_phases(model, normalize)
        ]

    def _level(self, level: Big) -> Big:
        if not self._step:
            return level
        code = _nearest(-level / number(self._step))
        code = code if self._range is None else min(code, self._range // self._step)
        return -code * number(self._step)

    def _phase(self, phase: Big) -> Big:
        if not self._bits:
            return phase
        count = 2 ** (self._bits - 1)
        return wrapped(fmpq(_nearest(phase * count), count))

    def codes(
        self, levels: list[Fraction | None], phases_deg: list[Fraction]
    ) -> Iterator[tuple[str, str, list[int | None]]]:
        """Each column of them, with its name and that of the column it counts."""
        if self._step:
            codes = [None if level is None else int(-level / self._step) for level in levels]
            yield "attenuator_code", "amplitude_db", codes
        if self._bits:
            yield "phase_code", "phase_deg", [at % 360 * 2**self._bits // 360 for at in phases_deg]


def _nearest(value: Big) -> int:
    below = floor(value)
    side = sign(value - below - fmpq(1, 2))
    return below + (side > 0 if side else below % 2)
