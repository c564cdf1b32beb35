"""Which zeros go inside the circle and which outside. The power pattern is the same for all."""

import heapq
import random
from collections.abc import Iterable

import numpy as np

from ...core.catalogue.shaping import MOST_CHOICES
from ...core.progress import tracked
from ...derivations.shaping import formulas
from .levels import DB_PER_NEPER, Array, apply
from .rippling import Zeros

MOST_ENUMERATED = 16
"""Zeros off the circle. Past this the choices are searched."""
_RANDOM_STARTS = 4096
_ROUNDS = 40
_FOLLOWED_EACH_ROUND = 16
_AT_ONCE = 2048


class _Judge:
    """A choice is a number whose bit n is set if zero n is inside. `scores` holds all so far."""

    def __init__(self, zeros: Zeros, aim: float, by_phase: bool) -> None:
        self._filled, self._by_phase = len(zeros.depths), by_phase
        count = len(zeros.angles) + 1
        phases = aim + 2 * np.pi * np.arange(count) / count
        depths = np.r_[zeros.depths, 0 * zeros.nulls]
        outside, inside = (
            np.angle(
                np.exp(1j * phases) - apply(formulas.ZERO, sign * depths, zeros.angles)[:, None]
            )
            for sign in (1, -1)
        )
        with np.errstate(divide="ignore"):
            levels = zeros.probe(phases).level
        self._field = np.exp(levels - levels.max() + 1j * outside.sum(axis=0))
        self._turns = (inside - outside)[: self._filled]
        self.scores: dict[int, tuple[float, float]] = {}

    def score(self, choices: Iterable[int]) -> None:
        """Turning every zero over only reverses the array, so the first zero stays outside."""
        whole = (1 << self._filled) - 1
        new = sorted({c ^ whole if c & 1 else c for c in choices} - self.scores.keys())
        for start in range(0, len(new), _AT_ONCE):
            some = new[start : start + _AT_ONCE]
            digits = "".join(f"{choice:0{self._filled}b}"[::-1] for choice in some)
            bits = (np.frombuffer(digits.encode(), np.uint8) & 1).reshape(len(some), -1)
            weights = np.fft.fft(self._field * np.exp(1j * (bits.astype(float) @ self._turns)))
            figures = np.round(_figures(weights), 6)[:: -1 if self._by_phase else 1]
            self.scores |= zip(some, zip(*figures.tolist(), strict=True), strict=True)

    def ranked(self) -> list[int]:
        return sorted(self.scores, key=lambda choice: (self.scores[choice], choice))


def _figures(weights: Array) -> Array:
    sizes, phases = np.abs(weights), np.sort(np.angle(weights))
    gaps = np.diff(phases, append=phases[:, :1] + 2 * np.pi)
    ranges = DB_PER_NEPER * np.log(sizes.max(axis=1) / np.maximum(sizes.min(axis=1), 1e-300))
    return np.array([ranges, np.degrees(2 * np.pi - gaps.max(axis=1))])


def best_choices(zeros: Zeros, aim: float, by_phase: bool) -> tuple[list[int], int]:
    """The best first, and how many were judged. `aim` is the phase psi of the sector's middle."""
    filled = len(zeros.depths)
    if not filled:
        return [0], 1
    judge = _Judge(zeros, aim, by_phase)
    if filled <= MOST_ENUMERATED:
        judge.score(range(0, 1 << filled, 2))
    else:
        _search(judge, filled)
    return judge.ranked()[:MOST_CHOICES], len(judge.scores)


def _search(judge: _Judge, filled: int) -> None:
    """Best first: turn over one zero, or two neighbours, in the best choices not yet followed."""
    draws = random.Random(0)
    # One run on each side makes a sweep of phase, and with it a nearly even amplitude.
    runs = ((1 << length) - 1 for length in range(filled))
    judge.score([*runs, *(draws.getrandbits(filled) for _ in range(_RANDOM_STARTS))])
    flips = [1 << bit for bit in range(filled)] + [3 << bit for bit in range(filled - 1)]
    followed: set[int] = set()
    for _ in tracked(range(_ROUNDS), "searching the choices of zeros"):
        waiting = judge.scores.keys() - followed
        best = heapq.nsmallest(_FOLLOWED_EACH_ROUND, waiting, key=lambda c: (judge.scores[c], c))
        followed.update(best)
        judge.score(choice ^ flip for choice in best for flip in flips)
