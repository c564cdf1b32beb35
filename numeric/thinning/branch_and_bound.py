"""Branch and bound over every symmetric layout on the grid.

The free places are cut into an inner and an outer half, and a layout is a choice from each. Choices
from one half, the tails, are taken in blocks. Those from the other, the heads, are walked depth
first, and a branch is dropped when at some sample neither its remaining pairs nor any tail of the
block can bring the pattern back within the best peak so far. A whole head meets all of the block at
once: for each sample and level of the head, a set of bits says which tails keep the sum within it.

That sieve works on some of the samples, in 16-bit integers with a margin for their rounding, so it
drops nothing that is as good as the best. What passes is judged on all the samples in float64.
"""

import itertools
import math
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from time import monotonic
from typing import NamedTuple, TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Untyped
from ...core.progress import tracked
from .grid import TIE, Grid, Layout

_SAMPLES_IN_A_LOBE = 2.5
_MOST_SIEVED_SAMPLES = 512
_LEVEL_BITS = 7
_NODES_AT_A_TIME = 200_000
_HEADS_AT_A_TIME = 16
_PROGRESS_STEPS = 1000
_GOLDEN = (5**0.5 - 1) / 2
Function = TypeVar("Function", bound=Callable[..., Untyped])
Shorts = NDArray[np.int16]
Words = NDArray[np.uint64]
Indices = NDArray[np.intp]
WORDS = 32
"""In one set of bits. Sets this long keep a block's table within the processor's second cache."""
BLOCK = 64 * WORDS


class _Block(NamedTuple):
    """Every choice of `pairs` from `places`, with each row of `tails`."""

    places: range
    pairs: int
    tails: Indices


class ExactSearch:
    """`best` is the best layout so far at every moment, and the optimum once `proved` is set."""

    def __init__(self, grid: Grid, start: Layout) -> None:
        self.grid, self.best, self.proved = grid, start, False
        self._covered, self._lock, self._stop = 0, threading.Lock(), threading.Event()
        self._scale = 2**15 / (6 * grid.elements)
        columns = _sieved_samples(grid)
        self._rows, self._fixed = (
            np.ascontiguousarray(np.rint(part[..., columns] * self._scale), np.int16)
            for part in (grid.table, grid.fixed)
        )
        self._blocks = self._all_blocks(start)

    def run(self, deadline: float = math.inf, threads: int | None = None) -> None:
        if self.best.peak <= _least_possible(self.grid):
            self.proved = True
            return
        threads, layouts = threads or _cores(), self.grid.layouts
        with ThreadPoolExecutor(threads) as pool:
            try:
                workers = [pool.submit(self._work) for _ in range(threads)]
                for step in tracked(range(1, _PROGRESS_STEPS + 1), "searching every layout"):
                    while self._covered * _PROGRESS_STEPS < step * layouts:
                        if monotonic() > deadline:
                            return
                        for ended in wait(workers, 0.05, FIRST_EXCEPTION).done:
                            ended.result()
                self.proved = True
            finally:
                self._stop.set()

    def _all_blocks(self, start: Layout) -> Iterator[_Block]:
        """Those that share the pairs between the halves as `start` does come first."""
        count, pairs = len(self.grid.places), self.grid.pairs
        inner, outer = range(count // 2), range(count // 2, count)
        likely = sum(row in inner for row in start.rows)
        for inside in sorted(range(pairs + 1), key=lambda inside: abs(inside - likely)):
            halves = (inner, inside), (outer, pairs - inside)
            fewer, more = sorted(halves, key=lambda half: math.comb(len(half[0]), half[1]))
            tails = itertools.combinations(*fewer)
            while block := list(itertools.islice(tails, BLOCK)):
                yield _Block(*more, np.array(block, np.intp))

    def _work(self) -> None:
        while not self._stop.is_set():
            with self._lock:
                block = next(self._blocks, None)
            if block is None:
                return
            for head, tails in self._sieve(block):
                self._judge(head, tails)
            with self._lock:
                if not self._stop.is_set():
                    self._covered += len(block.tails) * math.comb(len(block.places), block.pairs)

    def _sieve(self, block: _Block) -> Iterator[tuple[Indices, Indices]]:
        """Each head with the tails that may make it as good as the best."""
        if not block.pairs:
            yield np.zeros(0, np.intp), block.tails
            return
        limit = math.ceil(self.best.peak * TIE * self._scale + (self.grid.pairs + 2) / 2)
        added = self._rows[block.tails].sum(axis=1, dtype=np.int16)
        # With this offset a head's sum p suits a tail when 0 <= p - drop <= 2 limit.
        offset = added.max(axis=0) + limit
        drops = np.ascontiguousarray((added.max(axis=0) - added).T)
        widths = drops.max(axis=1) + 2 * limit
        shift = max(0, int(widths.max()).bit_length() - _LEVEL_BITS)
        sets = np.zeros((len(drops), (int(widths.max()) >> shift) + 2, WORDS), np.uint64)
        fill_sets(drops, 2 * limit, shift, sets)

        rows = self._rows[block.places.start : block.places.stop]
        floors, ceilings = _least_sums(-rows, block.pairs), widths - _least_sums(rows, block.pairs)
        sums = np.tile(self._fixed + offset, (block.pairs + 1, 1))
        following, depth = np.zeros(block.pairs, np.intp), 0
        heads = np.zeros((_HEADS_AT_A_TIME, block.pairs), np.intp)
        tails = np.zeros((_HEADS_AT_A_TIME, WORDS), np.uint64)
        while depth >= 0 and not self._stop.is_set():
            tables = rows, floors, ceilings, sets, shift
            depth, found = walk(*tables, sums, following, depth, _NODES_AT_A_TIME, heads, tails)
            for head, words in zip(heads[:found], tails, strict=False):
                bits = np.unpackbits(words.astype("<u8").view(np.uint8), bitorder="little")
                yield head + block.places.start, block.tails[np.flatnonzero(bits)]

    def _judge(self, head: Indices, tails: Indices) -> None:
        grid = self.grid
        shared = grid.pattern(tuple(head))
        for tail in tails:
            peak = np.abs(shared + grid.table[tail].sum(axis=0)).max() / TIE
            if peak < self.best.peak + 1:
                layout = grid.layout(tuple(sorted([*head.tolist(), *tail.tolist()])))
                with self._lock:
                    self.best = min(self.best, layout)
            if self._stop.is_set():
                return


def _least_sums(rows: Shorts, pairs: int) -> Shorts:
    """At [d, j], the least that row d + j and any `pairs` - d - 1 later rows add up to."""
    choices = len(rows) - pairs + 1
    sums = np.array([rows[depth : depth + choices] for depth in range(pairs)])
    for depth in reversed(range(pairs - 1)):
        sums[depth] += np.minimum.accumulate(sums[depth + 1, ::-1])[::-1]
    return sums


def _least_possible(grid: Grid) -> int:
    """The peak that one sample alone forces. A layout that meets it needs no search."""
    ordered = np.sort(grid.table, axis=0)
    lowest = grid.fixed + ordered[: grid.pairs].sum(axis=0)
    highest = grid.fixed + ordered[::-1][: grid.pairs].sum(axis=0)
    return round(float(max(lowest.max(), -highest.min())) / TIE)


def _sieved_samples(grid: Grid) -> Indices:
    """A multiple of 64, for the vector loops, in an order that keeps neighbours apart."""
    lobes = float((grid.u_max - grid.u_min) * grid.aperture)
    count = min(64 * math.ceil((1 + _SAMPLES_IN_A_LOBE * lobes) / 64), _MOST_SIEVED_SAMPLES)
    spread = np.rint(np.linspace(0, len(grid.samples) - 1, count)).astype(np.intp)
    return spread[np.argsort(np.argsort(np.arange(count) * _GOLDEN % 1))]


def _cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def compiled(function: Function) -> Function:
    kept: Function
    try:
        kept = numba.njit(nogil=True, cache=True)(function)
    except RuntimeError:  # There is nowhere to keep the machine code.
        kept = numba.njit(nogil=True)(function)
    return kept


@compiled
def fill_sets(drops: Shorts, span: int, shift: int, sets: Words) -> None:
    """Set bit t of `sets[s, q]` if some p with p >> shift = q has 0 <= p - drops[s, t] <= span."""
    for sample in range(drops.shape[0]):
        for tail in range(drops.shape[1]):
            bit, drop = np.uint64(1) << np.uint64(tail & 63), drops[sample, tail]
            sets[sample, drop >> shift, tail >> 6] ^= bit
            sets[sample, ((drop + span) >> shift) + 1, tail >> 6] ^= bit
        for level in range(1, sets.shape[1]):
            for word in range(WORDS):
                sets[sample, level, word] ^= sets[sample, level - 1, word]


@compiled
def walk(
    rows: Shorts,
    floors: Shorts,
    ceilings: Shorts,
    sets: Words,
    shift: int,
    sums: Shorts,
    following: Indices,
    depth: int,
    budget: int,
    heads: Indices,
    tails: Words,
) -> tuple[int, int]:
    """Go on through the heads, depth first, until `budget` nodes are seen or `heads` is full.

    `sums`, `following` and `depth` are the stack, so a later call can resume. Each head that some
    tail survives with goes into `heads`, and those tails into `tails`. Returns the depth, which is
    -1 at the end, and the number of such heads.
    """
    pairs, choices, samples = floors.shape
    found = 0
    while depth >= 0 and budget > 0 and found < len(heads):
        choice = following[depth]
        if choice == choices:
            depth -= 1
            continue
        following[depth] = choice + 1
        budget -= 1
        # Every step is cast back to 16 bits, or the loop would not be vectorised at that width.
        signs = np.int16(0)
        for sample in range(samples):
            above = np.int16(sums[depth, sample] - floors[depth, choice, sample])
            below = np.int16(ceilings[depth, choice, sample] - sums[depth, sample])
            signs = np.int16(signs | above | below)
        if signs < 0:
            continue
        for sample in range(samples):
            sums[depth + 1, sample] = sums[depth, sample] + rows[depth + choice, sample]
        if depth + 1 < pairs:
            depth += 1
            following[depth] = choice
            continue
        for word in range(WORDS):
            tails[found, word] = ~np.uint64(0)
        alive = np.uint64(0)
        for s in range(0, samples, 4):
            a, b = np.uintp(sums[pairs, s] >> shift), np.uintp(sums[pairs, s + 1] >> shift)
            c, d = np.uintp(sums[pairs, s + 2] >> shift), np.uintp(sums[pairs, s + 3] >> shift)
            alive = np.uint64(0)
            for word in range(WORDS):
                bits = sets[s, a, word] & sets[s + 1, b, word] & sets[s + 2, c, word]
                bits &= sets[s + 3, d, word] & tails[found, word]
                tails[found, word] = bits
                alive |= bits
            if not alive:
                break
        if alive:
            for level in range(pairs):
                heads[found, level] = level + following[level] - 1
            found += 1
    return depth, found
