"""The power that an array radiates, and directivity, efficiency and Q from it."""

from fractions import Fraction
from typing import NamedTuple

import gmpy2
import numpy as np

from ...core.aliases import Big, Context
from ...core.progress import tracked
from ...derivations.elementary import formulas
from ..arithmetic.bulk import autocorrelation, pack, to_gmpy
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from .sums import ElementSums
from .transforms import EPSILON, Floats, split

_FLOAT_ERROR_ALLOWED = 5e-14


class Powers(NamedTuple):
    """In the beam, fed to the elements, and radiated; and the gain of one element."""

    beam: Big
    fed: Big
    radiated: Big
    gain: Big = 1

    def figure(self, name: str, ctx: Context, elements: int) -> Big:
        if name == "directivity":
            return evaluate(formulas.DIRECTIVITY, ctx, self.gain * self.beam, self.radiated)
        if name == "efficiency":
            return evaluate(formulas.EFFICIENCY, ctx, self.beam, self.fed, elements)
        return evaluate(formulas.Q_FACTOR, ctx, self.fed, self.radiated)


def fed_power(sums: ElementSums) -> Big:
    return (np.abs(sums.weights) ** 2).sum()


def radiated_power(sums: ElementSums, sine: Big, spacing: Fraction | None) -> Big:
    if len(sums.weights) == 1 or (spacing is not None and (2 * spacing).denominator == 1):
        return fed_power(sums)
    steered = sums.terms(-to_gmpy(sine))
    if spacing is not None:
        lags = autocorrelation(steered)
        gaps = pack(range(1, len(lags))) * to_gmpy(spacing)
        return (lags[0] + 2 * (lags[1:] * evaluate_in_bulk(formulas.COUPLING, gaps)).sum()).real
    crossed = gmpy2.mpfr(0)
    for index in tracked(range(1, len(steered)), "summing the radiated power"):
        gaps = sums.positions[index] - sums.positions[:index]
        couplings = evaluate_in_bulk(formulas.COUPLING, gaps)
        couplings[gaps == 0] = 1
        coupled = (steered[:index] * couplings).sum()
        crossed += (steered[index] * gmpy2.mpc(coupled).conjugate()).real
    return fed_power(sums) + 2 * crossed


def fast_powers(weights: Floats, spacing: Fraction, sine: Big) -> Powers | None:
    """For positive, equally spaced weights; None if float64 would keep under 13 digits."""
    weights = weights / weights.max()
    beam, fed = float(weights.sum()) ** 2, float((weights**2).sum())
    if (2 * spacing).denominator == 1:
        return Powers(beam, fed, fed)
    size = 1 << (2 * weights.size).bit_length()
    lags = np.fft.irfft(np.abs(np.fft.rfft(weights, size)) ** 2, size)[1 : weights.size]
    counts, step = np.arange(1.0, weights.size), to_gmpy(spacing)
    sines = np.sin(_angles(counts, step)) * np.cos(_angles(counts, step * to_gmpy(sine)))
    envelope = 1 / (2 * np.pi * float(spacing) * counts)
    radiated = fed + 2 * float((lags * sines * envelope).sum())
    error = 8 * EPSILON * fed * (1 + 2 * float(np.minimum(envelope, 1).sum()))
    return Powers(beam, fed, radiated) if error < _FLOAT_ERROR_ALLOWED * radiated else None


def _angles(counts: Floats, turns: Big) -> Floats:
    """2 pi times `counts` times `turns`, with the whole turns taken out before any rounding."""
    turns = turns - gmpy2.rint(turns)
    high = split(float(turns))[0]
    whole = counts * high
    return np.asarray(2 * np.pi * (whole - np.rint(whole) + counts * float(turns - high)))
