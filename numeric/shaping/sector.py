"""How closely a pattern follows its target in the sector."""

from contextlib import suppress
from itertools import islice

import gmpy2
import numpy as np

from ...core.aliases import Big
from ...core.precision import NeedsPrecision, tie
from ...core.progress import tracked
from ..arithmetic.bulk import from_gmpy, to_gmpy
from ..arithmetic.roots import bracketed_root
from ..model import EquallySpaced
from ..pattern.transforms import Floats
from .targets import Target

_POINTS_PER_LOBE = 32
_FEWEST_POINTS = 257


def ripple_db(model: EquallySpaced, target: Target) -> Big | None:
    """Half the spread of the level over the target. None if either of them comes to 0.

    A grid, with the target's corners in it, finds the turning points that could be the highest or
    the lowest, and each is then solved for.
    """
    ctx, small = model.ctx, model.ctx.sqrt(tie(model.ctx))
    lobes = float((target.high - target.low) * model.count * ctx.convert(model.spacing))
    even = ctx.linspace(target.low, target.high, _FEWEST_POINTS + int(_POINTS_PER_LOBE * lobes))
    grid = sorted([*even[1:-1], *target.corners])
    places = np.array(grid, float)
    wanted, largest = target.floats(places), from_gmpy(ctx, model.sums.total)
    turning = np.exp(2j * np.pi * float(model.spacing) * (places - float(model.sine)))
    fields = np.abs(
        np.polyval((model.sums.weights / model.sums.total).astype(complex)[::-1], turning)
    )
    if not ((wanted > 0).all() or (wanted < 0).all()):
        return None

    def error(place: Big) -> Big:
        field = from_gmpy(ctx, abs(model.sums.value(to_gmpy(place - model.sine))))
        level = abs(target.at(place))
        vanishes = field < small * largest or level < small * np.abs(wanted).max()
        return ctx.inf if vanishes else ctx.log(field / level)

    def slope(place: Big) -> Big:
        """With the sign of the error's slope, and no division."""
        field, rate = islice(model.sums.series(to_gmpy(place - model.sine), 1), 2)
        level, rise = (to_gmpy(target.at(place, order)) for order in (0, 1))
        return from_gmpy(
            ctx, level * (level * (field.conjugate() * rate).real - rise * gmpy2.norm(field))
        )

    errors = np.log(np.maximum(fields, 1e-300) / np.abs(wanted))
    if np.ptp(errors) * fields.min() < 1e-10:  # Too fine for float64.
        precise = [error(place) for place in tracked(grid, "measuring the ripple")]
        low, spread = min(precise), max(precise) - min(precise)
        if not spread > tie(ctx) or ctx.isinf(spread):
            return 0 if spread <= tie(ctx) else None
        errors = np.array([(value - low) / spread for value in precise], float)
    found = []
    for index in tracked([*_contenders(errors), *_contenders(-errors)], "measuring the ripple"):
        found.append(error(grid[index]))
        for other in grid[max(index - 1, 0) : index] + grid[index + 1 : index + 2]:
            inset = (other - grid[index]) * small
            with suppress(NeedsPrecision):  # It does not turn on this side.
                found.append(
                    error(bracketed_root(slope, grid[index] + inset, other - inset, ctx.prec))
                )
    return None if ctx.inf in found else 10 * (max(found) - min(found)) / ctx.ln10


def _contenders(errors: Floats) -> list[int]:
    """The peaks on the grid that could hide the highest point between their neighbours."""
    before, after = np.r_[errors[0], errors[:-1]], np.r_[errors[1:], errors[-1]]
    reach = errors + 2 * (2 * errors - before - after) + np.ptp(errors) / 50
    peaks = (errors >= before) & (errors >= after) & (reach >= errors.max())
    return [int(index) for index in np.flatnonzero(peaks)]
