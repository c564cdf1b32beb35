"""The dynamic programme of Krishnamacharyulu 1967, section 5.2."""

import numpy as np

from ...core.progress import tracked
from .grid import TIE, Grid, Layout

_PAIR_AT_MOST = 2 + 4 * TIE


def dynamic_programme(grid: Grid) -> list[Layout]:
    """For each place of the outermost free pair, the layout that the programme keeps; best first.

    Pairs go in from the centre outwards. For each place of the newest, only the best of the layouts
    kept so far survives, judged without the pairs still to come. That is why it is not optimal.
    Of equals the last survives, as in the dissertation's program: its Table 4 depends on that.
    """
    if not grid.pairs:
        return [grid.layout(())]
    choices = len(grid.places) - grid.pairs + 1
    by_sample = np.ascontiguousarray(grid.table.T)
    patterns = grid.fixed + grid.table[:choices]
    kept: list[tuple[int, ...]] = [(row,) for row in range(choices)]
    for stage in tracked(range(1, grid.pairs), "placing pairs"):
        sizes = np.abs(patterns)
        lowest, parents = np.full(choices, np.inf), np.zeros(choices, int)
        for parent, peak in enumerate(sizes.max(axis=1)):
            if peak - _PAIR_AT_MOST > lowest[parent:].max() * TIE:
                continue
            # One more pair can make a peak only of a sample that is near the peak already.
            high = np.flatnonzero(sizes[parent] >= peak - 2 * _PAIR_AT_MOST)
            trials = by_sample[high, stage + parent : stage + choices]
            peaks = np.rint(np.abs(trials + patterns[parent, high, None]).max(axis=0) / TIE)
            parents[parent:][peaks <= lowest[parent:]] = parent
            lowest[parent:] = np.minimum(lowest[parent:], peaks)
        patterns = patterns[parents] + grid.table[stage : stage + choices]
        kept = [(*kept[parent], stage + place) for place, parent in enumerate(parents)]
    return sorted(map(grid.layout, kept), key=lambda layout: (layout.peak, layout.rows[-1]))
