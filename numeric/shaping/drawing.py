"""The numbers behind the pictures of zeros and of shaped beams."""

from fractions import Fraction

import numpy as np

from ...core.catalogue.shaping import MOST_ZEROS
from ...core.errors import InputError
from ..model import Model
from ..numerical import Numerical
from ..pattern.transforms import Floats
from .polynomials import ZeroFinder, exact_points
from .schelkunoff import FromZeros
from .series import Shaped

_TARGET_POINTS = 400


def zeros_to_draw(source: Numerical) -> tuple[list[complex], Fraction, float]:
    """The zeros of any equally spaced design, its spacing, and the sine of its scan angle."""

    def spread(model: Model) -> int:
        """The digits between the largest weight and the smallest."""
        if getattr(model, "spacing", None) is None or model.count > MOST_ZEROS + 1:
            allowed = f"up to {MOST_ZEROS + 1} equally spaced elements on a line"
            raise InputError("design", f"has no polynomial that can be drawn; allowed: {allowed}")
        if isinstance(model, FromZeros) and "weights" not in model.values:
            return 0
        sizes = [abs(model.ctx.convert(weight)) for weight in model.weights if weight]
        return int(model.ctx.log10(max(sizes) / min(sizes)))

    def find(model: Model) -> tuple[list[complex], Fraction, float]:
        assert model.spacing is not None
        if isinstance(model, FromZeros):
            zeros = model.zeros
        else:
            zeros = ZeroFinder(exact_points(model.ctx, model.weights)).zeros(model.ctx)
        return list(map(complex, zeros)), model.spacing, float(model.sine)

    extra = 20 + 2 * source.cancelled_digits + source.roughly(spread)
    return source.roughly(find, extra)  # type: ignore[no-any-return]


def target_to_draw(source: Numerical) -> tuple[Floats, Floats, float]:
    """Angles in degrees, the target there in dB, and the dB that set the pattern's top upon it.

    The target's own top is 0 dB. A pattern is scaled so as to stray equally either way if it has a
    ripple to keep, and else as its method scales it.
    """

    def sample(model: Model) -> tuple[Floats, Floats, float]:
        if not isinstance(model, Shaped):
            raise InputError("designs", "hold no target; allowed: fourier, woodward or orchard")
        target = model.target
        places = np.linspace(float(target.low), float(target.high), _TARGET_POINTS)
        places = np.union1d(places, np.array(target.corners, float))
        levels = np.abs(target.floats(places))
        gain = float(model.beam_level / model.target_scale) / levels.max()
        decibels = 20 * np.log10(np.maximum(levels / levels.max(), 1e-50))
        return np.degrees(np.arcsin(places)), decibels, 20 * float(np.log10(gain))

    return source.roughly(sample, source.cancelled_digits)  # type: ignore[no-any-return]
