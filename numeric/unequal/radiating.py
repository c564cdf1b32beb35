"""The power that many unequally spaced elements radiate, in float64."""

import math

import numpy as np

from ...core.progress import tracked
from ..pattern.power import Powers
from ..pattern.transforms import EPSILON, Floats

_ERROR_ALLOWED = 2e-14


def scattered_powers(positions: Floats, weights: Floats, sine: float) -> Powers | None:
    """For positive weights in order of position; None if under 13 digits would be left."""
    fed, crossed, spread = float(weights @ weights), [], 0.0
    for lag in tracked(range(1, len(positions)), "summing the radiated power"):
        gaps = positions[lag:] - positions[:-lag]
        couplings = np.sinc(2 * gaps) * (np.cos(2 * np.pi * sine * gaps) if sine else 1)
        crossed.append(float((weights[lag:] * weights[:-lag] * couplings).sum()))
        # A coupling moves by the rounding of its positions over the gap, at random.
        spread += float((1 / (0.25 + gaps * gaps)).sum())
    radiated = fed + 2 * math.fsum(crossed)
    error = 2 * EPSILON * float(np.abs(positions).max()) * math.sqrt(spread) * weights.max() ** 2
    beam = float(weights.sum()) ** 2
    return Powers(beam, fed, radiated) if error < _ERROR_ALLOWED * radiated else None
