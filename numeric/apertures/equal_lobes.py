"""Newton's method for the zeros that put the near sidelobes of a difference pattern at a level."""

import math
from functools import lru_cache

import gmpy2
import numpy as np

from ...core.aliases import Big
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ...derivations.apertures import formulas
from ...derivations.apertures.formulas import Basis
from ..arithmetic.bulk import pack
from ..arithmetic.linear import solve
from ..pattern.transforms import Floats
from .peaks import Peaks, peaks_between, refined
from .products import MovedZeros, Numbers, apply, precise_nodes, rough_nodes

_CLOSEST_ZEROS = 1e-5
_MOST_STEPS = 200


def _jacobian(places: Numbers, zeros: Numbers) -> Numbers:
    shifts = apply(formulas.FACTOR_SHIFT, places[:, None], zeros)
    return np.asarray(shifts[1:] - shifts[0])


def _near_peaks(rough: MovedZeros) -> Peaks:
    return peaks_between(rough, np.r_[0, rough.zeros, rough.anchor])


@lru_cache(maxsize=64)
def rough_solution(basis: Basis, nbar: int, level_db: float) -> MovedZeros | None:
    """None if the zeros crowd together, as they do when nbar is far too small."""
    nodes, log_ratio = rough_nodes(basis, nbar + 1), level_db * math.log(10) / 20
    start = apply(formulas.BAYLISS_ZERO, np.arange(1.0, nbar + 1), 0.5 + log_ratio / math.pi)
    pattern = MovedZeros(basis, start[:-1] * nodes[-1] / start[-1], nodes)
    for _ in range(_MOST_STEPS):
        peaks = _near_peaks(pattern)
        misses = np.log(peaks.heights[1:] / peaks.heights[0]) + log_ratio
        if np.abs(misses).max(initial=0) < 1e-8:
            return pattern
        if peaks.widths.min() < _CLOSEST_ZEROS:
            break
        step: Floats = -np.linalg.solve(_jacobian(peaks.places, pattern.zeros), misses)
        # No lobe may lose more than half its width, so the zeros keep their order.
        narrowing = (-np.diff(np.r_[0, step, 0]) / peaks.widths).max()
        pattern = MovedZeros(basis, pattern.zeros + step / max(1, 2 * narrowing), nodes)
    return None


def misses(pattern: MovedZeros, ratio: Big) -> tuple[Numbers, Numbers]:
    """The places of the peaks, and ln of each sidelobe's height over what is asked."""
    peaks = _near_peaks(pattern.rough())
    places = pack(refined(pattern, peaks, index) for index in range(len(peaks.places)))
    main, *others = np.abs(pattern.pattern(places))
    return places, pack(gmpy2.log(ratio * height / main) for height in others)


def precise_solution(rough: MovedZeros, ratio: Big) -> MovedZeros:
    nodes = precise_nodes(rough.basis, len(rough.zeros) + 2)
    pattern = MovedZeros(rough.basis, pack(rough.zeros.tolist()), nodes)
    bits = gmpy2.get_context().precision
    if not len(rough.zeros):
        return pattern
    for _ in tracked(range(bits.bit_length()), "levelling the lobes"):
        places, errors = misses(pattern, ratio)
        step = solve(_jacobian(places, pattern.zeros), errors)
        pattern = MovedZeros(rough.basis, pattern.zeros - step, nodes)
        if gmpy2.mul_2exp(np.abs(errors).max(), bits // 2) < 1:
            return pattern
    raise NeedsPrecision
