"""An array in a plane, at one working precision."""

from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...core.aliases import Big, Context
from ...core.errors import UnmeasuredError
from ...core.precision import tie
from ...derivations.planes import formulas
from ..arithmetic.bulk import BULK, BigArray, from_bulk, pack, to_bulk
from ..arithmetic.floats import Floats
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..model import Model
from ..pattern.lobes import Lobes
from ..pattern.power import Lattice, Powers, planar_radiated_power
from ..pattern.transforms import ORDERS, PlanarSums
from .peaks import Hints, PeakSurvey, refined_heights


class GridSteps(NamedTuple):
    """The steps of a grid: along a row, to the next row, and that row's shift in steps."""

    along: Big
    between: Big
    shear: Fraction


class Cut(Model):
    """The line array that has a planar array's pattern in one vertical plane."""

    def __init__(self, ctx: Context, elements: list[tuple[Big, Big]], sine: Big) -> None:
        super().__init__({"elements": len(elements)}, ctx)
        self._elements, self.sine = elements, sine

    @cached_property
    def positions(self) -> list[Big]:
        return [place for place, _ in self._elements]

    @cached_property
    def weights(self) -> list[Big]:
        return [weight for _, weight in self._elements]

    @cached_property
    def is_odd(self) -> bool:
        noise = tie(self.ctx) * max(map(abs, self.weights))
        pairs = zip(self._elements, self._elements[::-1], strict=True)
        mirrored = all(
            abs(x + y) <= tie(self.ctx) and abs(v + w) <= noise for (x, v), (y, w) in pairs
        )
        return self.has_real_weights and mirrored

    def residual(self) -> Big:
        return 0


class Planar(Model):
    """`positions` are pairs of x and y, row by row. The line metrics are those of `cut`."""

    is_planar = weights_may_vanish = True
    is_mirrored = False
    """Whether the level stays the same when u or v changes sign."""

    @cached_property
    def lattice(self) -> Lattice | None:
        return None

    @cached_property
    def steps(self) -> GridSteps | None:
        return None

    def traced(self) -> tuple[Floats | None, Floats | None]:
        return None, None

    @cached_property
    def aim(self) -> tuple[Big, Big] | None:
        """The u and v of the beam, or None to search for it."""
        return (0, 0) if self.has_real_weights and min(self.weights) >= 0 else None

    @cached_property
    def middle(self) -> int:
        x, y, _ = self.arrays
        squares = (x**2 + y**2).astype(float)
        return int(np.argmax(squares <= squares.min() * (1 + 1e-9)))

    def _azimuth(self, name: str) -> Big:
        return self.values.get(name, self.values.get("azimuth_deg", 0))

    def _direction(self, degrees: Big) -> tuple[Big, Big]:
        """Exact along the axes."""
        turns = self.ctx.convert(Fraction(degrees, 180))
        return self.ctx.cospi(turns), self.ctx.sinpi(turns)

    @cached_property
    def centre(self) -> tuple[Big, Big]:
        """The u and v of broadside."""
        cosine, sine = self._direction(self._azimuth("azimuth_deg"))
        return -self.sine * cosine, -self.sine * sine

    def steering_deg(self, position: Big) -> Big:
        if not self.sine:
            return 0
        return super().steering_deg(
            evaluate(formulas.ALONG, self.ctx, *position, self.radians("azimuth_deg"))
        )

    @cached_property
    def arrays(self) -> tuple[BigArray, BigArray, BigArray]:
        """x, y and the weights, in bulk numbers."""
        x, y = (pack(axis) for axis in zip(*self.positions, strict=True))
        return x, y, pack(self.weights)

    @cached_property
    def _axes(self) -> list[tuple[BigArray, BigArray]]:
        return [np.unique(axis, return_inverse=True) for axis in self.arrays[:2]]

    def terms(self, u: Big, v: Big) -> BigArray:
        turn, terms = BULK.mpc(0, 2 * BULK.pi), self.arrays[2]
        for (places, indices), sine in zip(self._axes, (u, v), strict=True):
            terms = terms * BULK.exp(places * (turn * sine))[indices] if sine else terms
        return terms

    def derivatives(self, u: Big, v: Big) -> list[Big]:
        """The field and its derivatives in `ORDERS`, in bulk numbers."""
        (x, y, _), turn = self.arrays, BULK.mpc(0, 2 * BULK.pi)
        terms = self.terms(u, v)
        by_x, by_y = terms * x, terms * y
        sums = (part.sum() for part in (terms, by_x, by_y, by_x * x, by_x * y, by_y * y))
        return [
            BULK.mpc(total) * turn ** sum(order) for total, order in zip(sums, ORDERS, strict=True)
        ]

    @cached_property
    def float_sums(self) -> PlanarSums:
        x, y, weights = self.arrays
        scaled = (weights / np.abs(weights).max()).astype(
            float if self.has_real_weights else complex
        )
        return PlanarSums(np.c_[x.astype(float), y.astype(float)], scaled)

    @cached_property
    def survey(self) -> PeakSurvey:
        beam = self.aim and (float(self.aim[0]), float(self.aim[1]))
        centre = float(self.centre[0]), float(self.centre[1])
        return PeakSurvey(self.float_sums, centre, Hints(beam, self.traced()))

    @cached_property
    def beam_level(self) -> Big:
        if self.aim:
            return from_bulk(self.ctx, abs(self.terms(*map(to_bulk, self.aim)).sum()))
        return from_bulk(
            self.ctx, max(refined_heights(self, self.survey.highest(), self.float_sums.error))
        )

    @cached_property
    def peak_sidelobe_db(self) -> Big | None:
        heights = refined_heights(self, self.survey.sidelobes(), self.float_sums.error)
        if not heights:
            return None
        ratio = from_bulk(self.ctx, max(heights)) / self.beam_level
        return 0 if abs(ratio - 1) < tie(self.ctx) else 20 * self.ctx.log10(ratio)

    @cached_property
    def powers(self) -> Powers:
        x, y, weights = self.arrays
        radiated = planar_radiated_power(x, y, self.terms(*map(to_bulk, self.centre)), self.lattice)
        fed = (np.abs(weights) ** 2).sum()
        return Powers(self.beam_level**2, from_bulk(self.ctx, fed), from_bulk(self.ctx, radiated))

    directivity = property(lambda self: self.powers.figure("directivity", self.ctx, self.count))
    efficiency = property(lambda self: self.powers.figure("efficiency", self.ctx, self.count))
    q = property(lambda self: self.powers.figure("q", self.ctx, self.count))

    @cached_property
    def cut(self) -> Cut:
        ctx, (x, y, _), azimuth = self.ctx, self.arrays, self._azimuth("cut_deg")
        places = evaluate_in_bulk(formulas.ALONG, x, y, to_bulk(ctx.radians(ctx.convert(azimuth))))
        along, across = self._direction(self._azimuth("azimuth_deg") - azimuth)
        # The steering across the plane stays in the weights.
        cosine, sine = (to_bulk(part * across * self.sine) for part in self._direction(azimuth))
        terms, near = self.terms(sine, -cosine), to_bulk(tie(ctx))
        order = np.argsort(places)
        groups = np.cumsum(np.r_[False, np.diff(places[order]) > near])
        elements = []
        for _, members in groupby(zip(groups, order, strict=True), key=lambda pair: pair[0]):
            indices = [index for _, index in members]
            total = terms[indices].sum()
            cancels = abs(total) <= near * np.abs(terms[indices]).sum()
            elements.append(
                (from_bulk(ctx, places[indices[0]]), 0 if cancels else from_bulk(ctx, total))
            )
        cut = Cut(ctx, elements, along * self.sine)
        if self.aim == (0, 0) and not across * self.sine:
            cut.beam = 0
        return cut

    @cached_property
    def lobes(self) -> Lobes | None:
        return self.cut.lobes

    @cached_property
    def cut_sidelobe_db(self) -> Big | None:
        return self.lobes and self.lobes.peak_sidelobe_db()

    @cached_property
    def grating_lobes_deg(self) -> list[list[Big]]:
        """Those of the grid, which repeat the scan direction."""
        if self.steps is None:
            return []
        ctx, (along, between, shear), near = self.ctx, self.steps, tie(self.ctx)
        reach, lobes = int(3 * max(float(along), float(between))) + 1, []
        if reach > 100:
            raise UnmeasuredError("grating lobes are listed for spacings of up to 30 wavelengths")
        for p, q in np.ndindex(2 * reach + 1, 2 * reach + 1):
            p, q = p - reach, q - reach
            u = evaluate(formulas.GRATING_U, ctx, p, along) - self.centre[0]
            v = evaluate(formulas.GRATING_V, ctx, p, q, between, shear) - self.centre[1]
            u, v = (part if abs(part) > near else ctx.zero for part in (u, v))
            if (p or q) and (sine := ctx.hypot(u, v)) <= 1 + near:
                angle = 90 if sine >= 1 - near else ctx.degrees(ctx.asin(sine))
                lobes.append([angle, ctx.degrees(ctx.atan2(v, u))])
        return lobes
