"""Shaped line sources. The pattern at z = L u is the mean of g(t) exp(j pi z t)."""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property

from ...core.aliases import Big, Context
from ...core.catalogue.entries import POINTS
from ...core.errors import InputError
from ...core.precision import tie
from ...core.progress import tracked
from ...derivations.shaping import formulas
from ..arithmetic.bulk import pack, to_bulk, unpack
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..evaluation import Computed
from ..solvers.quadrature import legendre_pieces
from .target import Targeted


def _beam(ctx: Context, apart: Big) -> Big:
    return evaluate(formulas.LINE_BEAM, ctx, apart) if apart else ctx.one


class _Line(Computed, ABC):
    @abstractmethod
    def densities(self, places: list[Big]) -> list[Big]:
        """For rising t from 0 up. A real pattern makes those on the left their conjugates."""

    @cached_property
    def _at_t(self) -> Big:
        if "t" not in self.values:
            raise InputError("t", f"missing; give {POINTS['distribution'].allowed}")
        (value,) = self.densities([self.ctx.convert(abs(self.values["t"]))])
        return self.ctx.conj(value) if self.values["t"] < 0 else value

    @cached_property
    def distribution(self) -> Big:
        value = self._at_t
        return value if abs(value.imag) > tie(self.ctx) * (abs(value) + 1) else value.real

    @property
    def amplitude(self) -> Big:
        return abs(self.distribution)

    @property
    def phase_deg(self) -> Big | None:
        has_phase = self.amplitude > tie(self.ctx)
        return self.ctx.degrees(self.ctx.arg(self.distribution)) if has_phase else None


class LineOfBeams(_Line):
    """A sum of beams one apart in z."""

    @property
    @abstractmethod
    def beams(self) -> tuple[list[Fraction], list[Big]]:
        """The z of each, and the pattern there."""

    def densities(self, places: list[Big]) -> list[Big]:
        nodes, levels = map(pack, self.beams)
        rates = (to_bulk(self.ctx.pi * place) for place in tracked(places, "adding the beams"))
        sums = ((evaluate_in_bulk(formulas.PHASOR, rate, nodes) * levels).sum() for rate in rates)
        return unpack(self.ctx, sums)

    @cached_property
    def pattern(self) -> Big:
        pairs = zip(*self.beams, strict=True)
        return self.ctx.fsum(level * _beam(self.ctx, self.values["z"] - z) for z, level in pairs)


class ShapedLine(Targeted, _Line):
    """At the scale at which the pattern approximates the target itself."""

    is_best = False
    """Whether its densities are those of least mean square error."""

    @cached_property
    def _length(self) -> Big:
        return self.ctx.convert(self.values["aperture"])

    def best_densities(self, places: list[Big]) -> list[Big]:
        rates = [self.ctx.pi * self._length * place for place in places]
        return [self._length * value for value in self.target.transform(rates)]

    @cached_property
    def mean_square_error(self) -> Big:
        """By Parseval's theorem: what the aperture cuts off, and what is missed within it."""
        ctx, rate = self.ctx, self.ctx.pi * self._length * (self.target.high - self.target.low)
        places, weights = legendre_pieces(ctx, rate)
        best = self.best_densities(places)
        own = best if self.is_best else self.densities(places)
        kept = ctx.fdot(
            weights, (abs(b) ** 2 - abs(g - b) ** 2 for g, b in zip(own, best, strict=True))
        )
        return 1 - kept / (self._length * self.target.power)
