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
from collections.abc import Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from time import monotonic
from typing import NamedTuple

import numpy as np

from ...core.progress import tracked
from .grid import TIE, Grid, Layout
from .kernels import BLOCK, WORDS, Indices, Shorts, fill_sets, walk

_SAMPLES_IN_A_LOBE = 2.5
_MOST_SIEVED_SAMPLES = 512
_LEVEL_BITS = 7
_NODES_AT_A_TIME = 200_000
_HEADS_AT_A_TIME = 16
_PROGRESS_STEPS = 1000
_GOLDEN = (5**0.5 - 1) / 2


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
