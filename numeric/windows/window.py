"""What the models of all windows share: their sampling and their symmetry."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import ball, is_exactly_zero, number
from ...core.arithmetic.floats import Floats
from ...core.errors import InputError, UnmeasuredError
from ...core.progress import tracked
from ...derivations.windows.sampling import extent
from ...inputs.parameters import MOST_PRECISE_ELEMENTS
from ..model import LONGEST_MEASURED_APERTURE, EquallySpaced
from ..pattern.lobes import Lobes, Shape
from ..pattern.measured_shape import Facts, MeasuredShape
from ..pattern.power import Powers

_BLOCK = 1024


class ZeroWindowError(InputError):
    """As for Hann's window of two points. It is no design, but a routine may return it."""


def sampled(window: Callable[[Big], Big], places: Sequence[Big]) -> list[Big]:
    starts = tracked(range(0, len(places), _BLOCK), "sampling the window")
    return [ball(window(at)) for start in starts for at in places[start : start + _BLOCK]]


class Window(EquallySpaced):
    """Give `samples`, and `fast_samples` if there is a way in float64.

    They are at `places`, which for a window that has a `mirror` stop at its middle.
    """

    has_real_weights = True
    mirror = 1
    """1 for an even window, -1 for an odd one, and 0 for any other."""

    def __init__(self, values: Values) -> None:
        super().__init__(values)
        self.first, self.length = extent(values)
        self.is_periodic = values["sampling"] == "periodic" and self.count > 1
        self.whole = self.count + self.is_periodic
        """The count before periodic sampling drops the last."""

    @property
    def sample_count(self) -> int:
        return (self.whole + 1) // 2 if self.mirror else self.count

    def places(self) -> list[Big]:
        """Their x, exactly."""
        return [number(self.first) + index for index in range(self.sample_count)]

    def fast_places(self) -> Floats:
        return np.arange(float(self.first), self.sample_count)

    def samples(self) -> list[Big]:
        raise NotImplementedError

    def fast_samples(self) -> Floats | None:
        return None

    @cached_property
    def weights(self) -> list[Big]:
        left = self.samples()
        if all(map(is_exactly_zero, left)):
            cause = f"the window is 0 at all {self.count} of them"
            raise ZeroWindowError("elements", f"{cause}; allowed: a window that is not 0 at some")
        right = left[: self.whole // 2][::-1]
        return (left + (right if self.mirror > 0 else [-weight for weight in right]))[: self.count]

    @cached_property
    def _fast_weights(self) -> Floats | None:
        left = self.fast_samples()
        if left is None or not left.any():
            return None
        return np.concatenate([left, self.mirror * left[: self.whole // 2][::-1]])[: self.count]

    def fast_weights(self) -> Floats | None:
        return self._fast_weights

    def fast_powers(self) -> Powers | None:
        """With a negative weight, the beam may be elsewhere."""
        return super().fast_powers() if self.beam == 0 else None

    @cached_property
    def parity(self) -> int:
        return 0 if self.is_periodic else self.mirror

    @cached_property
    def beam(self) -> Big | None:
        weights = self.fast_weights()
        if weights is None:
            return super().beam
        return 0 if weights.min() >= 0 else None

    @cached_property
    def shape(self) -> Shape | None:
        is_plain = self.is_periodic and self.mirror and "squint" not in self.values
        if is_plain and self.weights[0] == 0 and self._has_lobes:
            # Without that first element it is symmetric, which proves its nulls.
            rest = self.positions[1:], self.weights[1:]
            return MeasuredShape(*rest, self.spacing, 2, Facts(one_phase=True))
        return super().shape

    @cached_property
    def lobes(self) -> Lobes | None:
        most, longest = MOST_PRECISE_ELEMENTS, LONGEST_MEASURED_APERTURE
        if self.count > most or (self.count - 1) * self.spacing > longest:
            cause = f"lobes are measured on up to {most} elements over {longest} wavelengths"
            raise UnmeasuredError(cause)
        return super().lobes
