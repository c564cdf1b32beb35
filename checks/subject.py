"""A design under check, with its pattern summed directly in mpmath and nothing else.

A method's check takes the `Subject` and records its findings there. It returns the u of the
beam, or None to leave that to the design.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ..core.aliases import Big, Context, Values
from ..core.results import with_digits
from ..numeric.designs import Design, workings_of

Item = TypeVar("Item")
_MOST_SAMPLES = 24


def agreeing_digits(ctx: Context, error: Big, size: Big, most: int) -> float:
    """-log10(error/size) within 0..`most`, rounded down to a tenth. NaN has no digits."""
    if not ctx.isfinite(error) or not ctx.isfinite(size):
        return 0.0
    if not error:
        return float(most)
    if abs(error) >= abs(size):
        return 0.0
    mantissa, exponent = ctx.frexp(abs(error) / abs(size))
    digits = -(math.log10(mantissa) + exponent * math.log10(2))
    return min(math.floor(10 * digits) / 10, float(most))


@dataclass(frozen=True)
class Finding:
    """One comparison: the digits that agree, and the digits that must."""

    name: str
    digits: float
    required: int

    @property
    def passed(self) -> bool:
        return self.digits >= self.required


class Subject:
    """`design` holds more digits than the `digits` to be confirmed, to pay for cancellation."""

    def __init__(self, ctx: Context, design: Design, values: Values, digits: int) -> None:
        self.ctx, self.design, self.values, self.digits = ctx, design, values, digits
        self.positions = [ctx.convert(position) for position in design.positions.flat]
        """For a planar array, each x and then its y."""
        self.weights = [ctx.convert(weight) for weight in design.weights]
        self.sine = ctx.sin(ctx.radians(self.parameter("scan_deg")))
        self.is_isotropic = True
        self.has_plain_main_lobe = True
        """Whether it ends at the first minima, as `measure` takes it to."""
        self.findings: list[Finding] = []
        self.skipped: list[str] = []

    def parameter(self, name: str) -> Big:
        return self.ctx.convert(self.values.get(name, 0))

    def asked_ratio(self) -> Big:
        return self.parameter("ratio") or 10 ** (self.parameter("sidelobe_db") / 20)

    def result(self, name: str) -> Big:
        """As the design gives it."""
        return getattr(self.design, name)

    def quantity(self, name: str) -> Big:
        value = self.result(name)
        return None if value is None else self.ctx.convert(value)

    def found_beam(self) -> Big:
        """The u at which the design itself puts the beam."""
        evaluation = workings_of(self.design).evaluation
        found = evaluation.settled(lambda model: model.found_beam, "the beam")
        return self.ctx.convert(with_digits(found, self.ctx.dps))

    def pattern(self, u: Big) -> Big:
        phasors = (self.ctx.expjpi(2 * position * u) for position in self.positions)
        return self.ctx.fdot(self.weights, phasors)

    def slope(self, u: Big) -> Big:
        """Of the magnitude, over the phase of the outermost element."""
        moments = (x * self.ctx.expjpi(2 * x * u) for x in self.positions)
        derivative = 1j * self.ctx.fdot(self.weights, moments) / max(map(abs, self.positions))
        value = self.pattern(u)
        return (value.conjugate() * derivative).real / abs(value)

    def compare(
        self,
        name: str,
        pairs: Iterable[tuple[Big, Big]],
        *,
        size: Big | None = None,
        required: int | None = None,
    ) -> None:
        """Record the worst of the (found, expected) pairs, against `size` or else each expected.

        No pairs at all count as no digits.
        """
        ctx, most = self.ctx, self.digits + 5
        digits = []
        for found, expected in pairs:
            if found is None or expected is None:
                digits.append(float(most) if found is expected else 0.0)
            else:
                error = ctx.convert(found) - expected
                digits.append(agreeing_digits(ctx, error, size or abs(expected) or 1, most))
        self.findings.append(Finding(name, min(digits, default=0.0), required or self.digits))


def some_of(items: Sequence[Item]) -> list[Item]:
    """All if they are few, else a spread that includes both ends."""
    if len(items) <= _MOST_SAMPLES:
        return list(items)
    return [items[step * (len(items) - 1) // (_MOST_SAMPLES - 1)] for step in range(_MOST_SAMPLES)]
