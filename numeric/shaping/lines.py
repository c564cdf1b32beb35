"""The line sources. The pattern at z = L u is the mean of the distribution times exp(j pi z t)."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from mpmath.calculus.quadrature import GaussLegendre

from ...core.aliases import Big, Context
from ...core.catalogue.entries import POINTS
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ...core.precision import tie
from ...core.progress import tracked
from ...derivations.shaping import formulas
from ..arithmetic.bulk import from_gmpy, pack, to_gmpy, unpack
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..model import Computed, Obstacle
from ..numerical import Numerical
from .beams import Beams
from .elliott import far_lobe_cautions, rough, source_remarks
from .layouts import LineLayout, deepest_db
from .levels import polished
from .placing import Placed
from .targets import Targeted

_RADIANS_EACH_PIECE = 20
_FARTHEST_Z = 5000


def _beam(ctx: Context, apart: Big) -> Big:
    return evaluate(formulas.LINE_BEAM, ctx, apart) if apart else ctx.one


@lru_cache(maxsize=8)
def _legendre(ctx: Context) -> list[tuple[Big, Big]]:
    degree = 1 + math.ceil(math.log2((_RADIANS_EACH_PIECE + 1.1 * ctx.dps) / 3))
    return sorted(GaussLegendre(ctx).get_nodes(-1, 1, degree, ctx.prec))


def _gauss_rule(ctx: Context, rate: Big) -> tuple[list[Big], list[Big]]:
    """Nodes from 0 to 1, and weights, that are exact for waves of up to `rate` radians."""
    pieces, rule = 1 + int(rate / _RADIANS_EACH_PIECE), _legendre(ctx)
    nodes = [(piece + (1 + node) / 2) / pieces for piece in range(pieces) for node, _ in rule]
    return nodes, [weight / (2 * pieces) for _, weight in rule] * pieces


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


class _OfBeams(_Line):
    """A sum of beams one apart in z."""

    @property
    @abstractmethod
    def beams(self) -> tuple[list[Fraction], list[Big]]:
        """The z of each, and the pattern there."""

    def densities(self, places: list[Big]) -> list[Big]:
        nodes, levels = map(pack, self.beams)
        rates = (to_gmpy(self.ctx.pi * place) for place in tracked(places, "adding the beams"))
        sums = ((evaluate_in_bulk(formulas.PHASOR, rate, nodes) * levels).sum() for rate in rates)
        return unpack(self.ctx, sums)

    @cached_property
    def pattern(self) -> Big:
        pairs = zip(*self.beams, strict=True)
        return self.ctx.fsum(level * _beam(self.ctx, self.values["z"] - z) for z, level in pairs)


class _Shaped(Targeted, _Line):
    """At the scale at which the pattern approximates the target itself."""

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
        places, weights = _gauss_rule(ctx, rate)
        best = self.best_densities(places)
        own = best if isinstance(self, FourierLine) else self.densities(places)
        kept = ctx.fdot(
            weights, (abs(b) ** 2 - abs(g - b) ** 2 for g, b in zip(own, best, strict=True))
        )
        return 1 - kept / (self._length * self.target.power)


class FourierLine(_Shaped):
    def densities(self, places: list[Big]) -> list[Big]:
        return self.best_densities(places)

    @cached_property
    def pattern(self) -> Big:
        """The left half of the distribution gives the conjugate of what the right gives."""
        ctx, z = self.ctx, self.ctx.convert(self.values["z"])
        reach = max(abs(z - self._length * end) for end in (self.target.low, self.target.high))
        if reach > _FARTHEST_Z:
            allowed = f"up to {_FARTHEST_Z} from either end of the sector"
            raise InputError("z", f"is too far out to integrate for; allowed: {allowed}")
        places, weights = _gauss_rule(ctx, ctx.pi * reach)
        pairs = zip(self.densities(places), places, strict=True)
        return ctx.fdot(weights, (g * ctx.expjpi(z * t) for g, t in pairs)).real


class WoodwardLine(_Shaped, _OfBeams):
    @classmethod
    def obstacle(cls, values: Values, numerical: Numerical) -> Obstacle | None:
        return numerical.roughly(lambda line: line.samples.emptiness())  # type: ignore[no-any-return]

    @cached_property
    def samples(self) -> Beams:
        return Beams(self.target, self.values, self.values["aperture"])

    @property
    def samples_deg(self) -> list[Big]:
        return self.samples.angles_deg

    @property
    def sample_levels(self) -> list[Big]:
        return self.samples.levels

    @property
    def beams(self) -> tuple[list[Fraction], list[Big]]:
        offset = self.values["sample_offset"]
        return [index + offset for index in self.samples.indices], self.samples.levels


class ElliottLine(_OfBeams):
    """The pattern is 1 at its peak, the right one of two."""

    counts = ("iterations",)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + int(deepest_db(values) // 20)

    @classmethod
    def cautions(cls, values: Values, numerical: Numerical) -> list[str]:
        return far_lobe_cautions(_design_of(values))

    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        return source_remarks(values)

    @cached_property
    def _layout(self) -> LineLayout:
        return LineLayout(self.values, self.ctx)

    @cached_property
    def _rough(self) -> Placed:
        return rough(_design_of(self.values))

    @cached_property
    def _placed(self) -> Placed:
        return _refined(tuple(_design_of(self.values).items()), self.ctx)

    @property
    def iterations(self) -> int:
        return self._rough.iterations

    @property
    def centre_z(self) -> Big:
        return from_gmpy(self.ctx, self._layout.centre(self._placed))

    @property
    def moved_zeros(self) -> list[Big]:
        return unpack(self.ctx, self._placed.edges[1:-1])

    @property
    def lobes_z(self) -> list[Big]:
        return unpack(self.ctx, self._placed.peaks)

    @cached_property
    def beams(self) -> tuple[list[Fraction], list[Big]]:
        """At the zeros that stay, the pattern is 0; so these few values are all that it takes."""
        edges, first = self._placed.edges, Fraction(self._layout.first_held)
        nodes = [index + 1 - first for index in range(int(2 * first) - 1)]
        places = np.r_[self._placed.peaks[self._layout.main_lobes][-1:], pack(nodes)]
        top, *levels = unpack(self.ctx, self._layout.pattern(places, edges).level)
        signs = (-1) ** (places[:, None] < edges).astype(int).sum(axis=1)
        pairs = zip((signs[1:] * signs[0]).tolist(), levels, strict=True)
        return nodes, [sign * self.ctx.exp(level - top) for sign, level in pairs]

    @cached_property
    def _at_t(self) -> Big:
        """Turned by a right angle for a difference, so that a symmetric one is real."""
        return super()._at_t * (1j if self._layout.is_difference else 1)

    @property
    def efficiency(self) -> Big:
        return 1 / self.ctx.fsum(self.beams[1], squared=True)

    @property
    def peak_sidelobe_db(self) -> Big:
        layout, (peaks, levels) = self._layout, self._layout.far_lobes(self._rough)
        highest = peaks[levels > levels.max() - 1e-5]
        probe = layout.out_to(
            self._placed.edges[1:-1], int(np.abs(highest).max() - layout.first_held) + 1
        )
        places = np.r_[self._placed.peaks, polished(probe, pack(highest.tolist()))]
        levels = probe(places).level
        above = np.delete(levels, layout.main_lobes).max() - levels[layout.main_lobes.start]
        return 20 * from_gmpy(self.ctx, above) / self.ctx.ln10


def _design_of(values: Values) -> Values:
    """Without the place at which it is looked at."""
    return {name: value for name, value in values.items() if name not in ("z", "t")}


@lru_cache(maxsize=16)
def _refined(key: tuple[tuple[str, Any], ...], ctx: Context) -> Placed:
    """Once for all the rows of a sweep over z or t."""
    layout = LineLayout(dict(key), ctx)
    placed = layout.refine(rough(layout.values))
    return placed._replace(
        peaks=polished(lambda at: layout.pattern(at, placed.edges), placed.peaks)
    )
