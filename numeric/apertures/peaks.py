"""The lobes of a pattern whose zeros are all real, so that one peak lies between each two."""

import math
from typing import NamedTuple

import gmpy2
import numpy as np

from ...core.aliases import Big
from ..arithmetic.roots import bracketed_root
from ..pattern.transforms import Floats
from .products import MovedZeros, rough_nodes

_GOLDEN = (math.sqrt(5) - 1) / 2
_SECTIONS = 24
RIVALS = 1e-6
"""Peaks that float64 finds this close in height may be in either order."""


class Peaks(NamedTuple):
    """Entry 0 is the main lobe."""

    places: Floats
    heights: Floats
    widths: Floats

    @property
    def level_db(self) -> float:
        """Of the beam over the highest sidelobe."""
        return 20 * math.log10(self.heights[0] / self.heights[1:].max())


def peaks_between(rough: MovedZeros, edges: Floats) -> Peaks:
    """By golden sections, to 1e-5 of each width, and so to about 1e-9 in height."""
    low, high = edges[:-1], edges[1:]
    best = low + _GOLDEN * (high - low)
    height = np.abs(rough.pattern(best))
    for _ in range(_SECTIONS):
        trial = low + high - best
        at_trial = np.abs(rough.pattern(trial))
        better = at_trial > height
        best, other = np.where(better, trial, best), np.where(better, best, trial)
        low, high = np.where(other < best, other, low), np.where(other < best, high, other)
        height = np.maximum(height, at_trial)
    return Peaks(best, height, np.diff(edges))


def all_peaks(rough: MovedZeros) -> Peaks:
    """As far out as a sidelobe could still be the highest."""
    known, beyond = len(rough.cancelled), len(rough.cancelled) // 2 + 8
    while True:
        edges = np.r_[0, rough.zeros, rough_nodes(rough.basis, known + beyond)[known:]]
        peaks = peaks_between(rough, edges)
        # Further out the carrier's lobes only fall, and each pair of factors moves towards 1.
        last, paired = edges[-2] ** 2, rough.cancelled[int(rough.basis.is_difference) :]
        growth = np.log((last - paired**2) / (last - rough.zeros**2)).clip(0).sum()
        if growth < math.log(peaks.heights[1:].max() / peaks.heights[-1]):
            return peaks
        beyond *= 3


def refined(pattern: MovedZeros, peaks: Peaks, index: int) -> Big:
    """The place of one of those peaks, at the working precision."""
    place, width = gmpy2.mpfr(peaks.places[index]), gmpy2.mpfr(peaks.widths[index])
    bits = gmpy2.get_context().precision
    return bracketed_root(pattern.log_slope, place - width / 1000, place + width / 997, bits - 12)
