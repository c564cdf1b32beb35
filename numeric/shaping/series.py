"""Shaped beams that are linear in their target: the Fourier series, and Woodward and Lawson's."""

import math
from functools import cached_property

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.precision import tie
from ...core.progress import tracked
from ...derivations.shaping import formulas
from ..arithmetic.bulk import from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..model import EquallySpaced, Obstacle
from ..numerical import Numerical
from ..pattern.lobes import Lobes
from .beams import Beams
from .lobes import WideLobes
from .polynomials import real_if_possible
from .sector import ripple_db
from .targets import Targeted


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
        return WideLobes(self, span) if self.shape else None

    @cached_property
    def sector_ripple_db(self) -> Big | None:
        return ripple_db(self, self.target)


class _Linear(Shaped):
    """The weights are at the scale at which the pattern approximates the target itself."""

    @classmethod
    def obstacle(cls, values: Values, numerical: Numerical) -> Obstacle | None:
        return numerical.roughly(lambda model: model.overlap() or model.emptiness())  # type: ignore[no-any-return]

    def overlap(self) -> Obstacle | None:
        width = self.target.high - self.target.low
        if width * self.ctx.convert(self.spacing) <= 1 + tie(self.ctx):
            return None
        needed = math.floor(1000 / width + tie(self.ctx)) / 1000
        reason = (
            "the sector is wider than one period of the pattern, whatever the number of elements; "
            f"it needs a spacing of {needed:g} or less"
        )
        return Obstacle(reason, {"spacing_needed": needed}, {})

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


class Fourier(_Linear):
    @cached_property
    def weights(self) -> list[Big]:
        return self.coefficients

    def emptiness(self) -> Obstacle | None:
        if self.values["shape"] in ("flat", "cosecant") or 1 - self.mean_square_error > tie(
            self.ctx
        ):
            return None
        return Obstacle("every coefficient is 0; the shape needs more elements", {}, {})

    def residual(self) -> Big:
        """Bessel's inequality: the terms cannot hold more power than the target."""
        return max(-self.mean_square_error, 0)


class Woodward(_Linear):
    @cached_property
    def _beams(self) -> Beams:
        return self._beams_of(self.count)

    def _beams_of(self, count: int) -> Beams:
        return Beams(self.target, self.values, count * self.spacing, self.sine, count)

    @property
    def samples_deg(self) -> list[Big]:
        return self._beams.angles_deg

    @property
    def sample_levels(self) -> list[Big]:
        return self._beams.levels

    def emptiness(self) -> Obstacle | None:
        if self._beams.places:
            return self._beams.emptiness()
        # From this count on, the step is within the width and some sample must fall inside.
        width = self.target.high - self.target.low
        needed = int(self.ctx.ceil(1 / (width * self.ctx.convert(self.spacing))))
        counts = range(self.count + 1, min(needed, self.count + 2000))
        needed = next((count for count in counts if self._beams_of(count).places), needed)
        reason = f"no sample falls in the sector; it needs {needed} elements, or a sample offset"
        return Obstacle(reason, {"elements_needed": needed}, {})

    @cached_property
    def weights(self) -> list[Big]:
        (first, step, count), beams = self._rates, pack(self._beams.places)
        terms = evaluate_in_bulk(formulas.PHASOR, to_gmpy(first), beams) * pack(self.sample_levels)
        factors, right = evaluate_in_bulk(formulas.PHASOR, to_gmpy(step), beams), []
        for _ in tracked(range(count), "adding the beams"):
            right.append(from_gmpy(self.ctx, terms.sum()) / self.count)
            terms = terms * factors
        return self._mirrored(right)

    def residual(self) -> Big:
        """The pattern meets the target at the first and last samples."""
        pairs = ((self._beams.places[index], self.sample_levels[index]) for index in (0, -1))
        worst = max(abs(self.sums.value(to_gmpy(u)) - to_gmpy(level)) for u, level in pairs)
        return from_gmpy(self.ctx, worst / self.sums.total)
