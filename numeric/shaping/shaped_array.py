"""Arrays that follow a target in a sector, and how closely they do."""

import math
from functools import cached_property
from itertools import islice
from typing import Self

import numpy as np

from ...core.aliases import Big, Values
from ...core.precision import tie
from ...core.progress import tracked
from ...derivations.shaping import formulas
from ..arithmetic.bulk import BULK, from_bulk, to_bulk
from ..arithmetic.floats import Floats
from ..arithmetic.lambdified import evaluate
from ..evaluation import Evaluation, Obstacle
from ..model import EquallySpaced
from ..pattern.lobes import Lobes
from ..solvers.peaks import turning_points_beside
from .polynomial import real_if_possible
from .target import Target, Targeted

_POINTS_PER_LOBE = 32
_FEWEST_POINTS = 257


class Shaped(Targeted, EquallySpaced):
    """An array with a target."""

    weights_may_vanish = True

    @property
    def target_scale(self) -> Big:
        """The pattern of `weights` is meant to be this many times the target."""
        return 1

    @cached_property
    def lobes(self) -> Lobes | None:
        span = self.target.low - self.sine, self.target.high - self.sine
        return self.wide_lobes(span) if self.shape else None

    @cached_property
    def sector_ripple_db(self) -> Big | None:
        return ripple_db(self, self.target)


class LinearShaped(Shaped):
    """The weights are at the scale at which the pattern approximates the target itself."""

    @classmethod
    def obstacle(cls, values: Values, evaluation: Evaluation[Self]) -> Obstacle | None:
        return evaluation.roughly(lambda model: model.overlap() or model.emptiness())

    def overlap(self) -> Obstacle | None:
        width = self.target.high - self.target.low
        if width * self.ctx.convert(self.spacing) <= 1 + tie(self.ctx):
            return None
        needed = math.floor(1000 / width + tie(self.ctx)) / 1000
        reason = (
            "the sector is wider than one period of the pattern, whatever the number of elements; "
            f"it needs a spacing of {needed:g} or less"
        )
        return Obstacle(reason, {"spacing_needed": needed})

    def emptiness(self) -> Obstacle | None:
        return None

    @cached_property
    def _rates(self) -> tuple[Big, Big, int]:
        """The first omega = 2 pi x of the right half, the step and the count."""
        right, turn = self.positions[self.count // 2 :], 2 * self.ctx.pi
        return turn * self.ctx.convert(right[0]), turn * self.ctx.convert(self.spacing), len(right)

    def _mirrored(self, right: list[Big]) -> list[Big]:
        # Noise in place of a 0 would give a lone element lobes of its own.
        noise = tie(self.ctx) * max(map(abs, right))
        right = [self.ctx.mpc(weight if abs(weight) > noise else 0) for weight in right]
        left = [weight.conjugate() for weight in right[self.count % 2 :]]
        return real_if_possible(self.ctx, [*left[::-1], *right])

    @cached_property
    def coefficients(self) -> list[Big]:
        """Of the target's Fourier series."""
        ctx, (first, step, count) = self.ctx, self._rates
        rates = [first + k * step for k in range(count)]
        unsteering = (evaluate(formulas.PHASOR, ctx, rate, -self.sine) for rate in rates)
        pairs = zip(self.target.transform(rates, evenly=True), unsteering, strict=True)
        return self._mirrored(
            [ctx.convert(self.spacing) * value * phasor for value, phasor in pairs]
        )

    @cached_property
    def mean_square_error(self) -> Big:
        """By Parseval's theorem: what the series leaves out, and what the weights miss of it."""
        ctx, best = self.ctx, self.coefficients
        missed = (weight - own for weight, own in zip(self.weights, best, strict=True))
        kept, lost = (ctx.fsum(terms, absolute=True, squared=True) for terms in (best, missed))
        return 1 - (kept - lost) / (ctx.convert(self.spacing) * self.target.power)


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
    wanted, largest = target.floats(places), from_bulk(ctx, model.sums.total)
    turning = np.exp(2j * np.pi * float(model.spacing) * (places - float(model.sine)))
    fields = np.abs(
        np.polyval((model.sums.weights / model.sums.total).astype(complex)[::-1], turning)
    )
    if not ((wanted > 0).all() or (wanted < 0).all()):
        return None

    def error(place: Big) -> Big:
        field = from_bulk(ctx, abs(model.sums.value(to_bulk(place - model.sine))))
        level = abs(target.at(place))
        vanishes = field < small * largest or level < small * np.abs(wanted).max()
        return ctx.inf if vanishes else ctx.log(field / level)

    def slope(place: Big) -> Big:
        """With the sign of the error's slope, and no division."""
        field, rate = islice(model.sums.series(to_bulk(place - model.sine), 1), 2)
        level, rise = (to_bulk(target.at(place, order)) for order in (0, 1))
        return from_bulk(
            ctx, level * (level * (field.conjugate() * rate).real - rise * BULK.norm(field))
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
        found += map(error, turning_points_beside(slope, grid, index, small, ctx.prec))
    return None if ctx.inf in found else 10 * (max(found) - min(found)) / ctx.ln10


def _contenders(errors: Floats) -> list[int]:
    """The peaks on the grid that could hide the highest point between their neighbours."""
    before, after = np.r_[errors[0], errors[:-1]], np.r_[errors[1:], errors[-1]]
    reach = errors + 2 * (2 * errors - before - after) + np.ptp(errors) / 50
    peaks = (errors >= before) & (errors >= after) & (reach >= errors.max())
    return [int(index) for index in np.flatnonzero(peaks)]
