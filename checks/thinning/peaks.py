"""The highest level of a pattern, from a dense scan and mpmath's root finder."""

from collections.abc import Sequence

import numpy as np

from ...core.aliases import Big, Context
from ...core.progress import tracked

_SAMPLES_IN_A_LOBE = 24
_WORTH_REFINING = 0.9


def highest(
    ctx: Context, positions: Sequence[Big], weights: Sequence[Big], low: Big, high: Big
) -> Big:
    """Of the magnitude, for u from `low` to `high`."""
    centre = (max(positions) + min(positions)) / 2
    positions = [position - centre for position in positions]
    low, high = ctx.convert(low), ctx.convert(high)

    def terms(u: Big) -> list[Big]:
        return [w * ctx.expjpi(2 * x * u) for x, w in zip(positions, weights, strict=True)]

    def level(u: Big) -> Big:
        return abs(ctx.fsum(terms(u)))

    def slope(u: Big) -> Big:
        each = terms(u)
        return (ctx.conj(ctx.fsum(each)) * ctx.fdot(each, positions)).imag

    lobes = 2 * float(max(positions) * (high - low)) + len(positions)
    # Closer at the ends, where a low level crowds the lobes.
    angles = np.linspace(0, np.pi, int(_SAMPLES_IN_A_LOBE * lobes))
    grid = float(low) + float(high - low) * np.sin(angles / 2) ** 2
    x, w = np.array(positions, float), np.array(weights, complex)
    levels = np.array([abs(np.exp(2j * np.pi * x * u) @ w) for u in grid])
    if levels.max() < 1e-10 * np.abs(w).sum():
        levels = np.array([level(ctx.mpf(u)) for u in tracked(grid, "scanning the pattern")])
    padded = np.r_[0, levels, 0]
    tops = (levels >= padded[:-2]) & (levels >= padded[2:])
    found = [level(low), level(high)]
    for index in tracked(np.flatnonzero(tops & (levels > _WORTH_REFINING * levels.max())), "peaks"):
        left, right = (
            min(max(ctx.mpf(grid[near]), low), high)
            for near in np.clip([index - 2, index + 2], 0, len(grid) - 1)
        )
        if (first := slope(left)) * slope(right) < 0:
            top = ctx.findroot(
                lambda u, scale=first: slope(u) / scale, (left, right), "anderson", verify=False
            )
            found.append(level(top))
    return max(found)
