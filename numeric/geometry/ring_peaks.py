"""The highest sidelobe of rings, from their Bessel series in polar coordinates.

A lobe of a dense ring is a ridge, which ripples by far less than float64 can see. In the series the
ripple is a term of its own, so each derivative along the ridge keeps its relative accuracy.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import count
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb

from ...core.aliases import Big
from ...core.arithmetic.balls import (
    Balls,
    J,
    around_zero,
    ball,
    between,
    largest,
    log2_of,
    number,
    pack,
    sign,
    squared,
    upper,
    widened,
)
from ...core.arithmetic.functions import besselj, power, root_of
from ...core.arithmetic.precision import working_bits
from ...core.arithmetic.roots import bracketed_root
from ...core.errors import UnmeasuredError
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ..planes.peaks import slopes
from ..solvers.newton import enclose, refine

_SEARCH_BITS = 40
_MOST_CELLS = 40_000
_OVERSIZE = 1.0382
"""The first cells are this much too wide, which puts the edges of the region inside them."""
_OVERLAP = 1.25
"""A cell is judged with this much of its width, so that a peak on its side is inside."""


class Ring(NamedTuple):
    """`rate` is 2 pi times the radius, and `share` the ring's part of the beam."""

    rate: Big
    elements: int
    share: Big


def bessel_bound(order: int, z: Big) -> Big:
    """On J of this order, from 0 to z."""
    return upper((upper(z) / 2) ** order / arb.fac_ui(order))


def harmonics(elements: int, z: Big, small: Big) -> tuple[range, Big]:
    """The orders that count; and a bound on the sum of (n + 1)^2 J_(n-2) over all higher n."""
    for order in count(elements, elements):
        # From there on, each term is under 0.6 of the one before.
        if order > max(10, upper(z) + 1):
            tail = 2.5 * (order + 1) ** 2 * bessel_bound(order - 2, z)
            if not tail > small:
                return range(elements, order, elements), tail
    raise AssertionError


def _bessel(order: int, z: Big) -> Big:
    """Below its order J rises, so its ends enclose it to their relative accuracy."""
    if z.rad() > 2.0**-_SEARCH_BITS and 0 < z < order:
        return between(besselj(order, z.lower()), besselj(order, z.upper()))
    return besselj(order, z)


class _Radial(NamedTuple):
    """Rows of the coefficients of cos(n phi), and of their two derivatives by rho."""

    orders: list[int]
    rows: Big
    error: Big


class _Cell(NamedTuple):
    """One on the rim has no rho of its own, and is a stretch of phi alone."""

    rho: float | None
    phi: float
    rho_radius: float
    phi_radius: float


class RingPeaks:
    """For positive weights. The visible disc is about -`sine` at `azimuth`, in radians.

    At broadside, the elements may have the power pattern cos(theta)^`q`.
    """

    def __init__(self, rings: Sequence[Ring], sine: Big, azimuth: Big, q: Big) -> None:
        self._q = number(q)
        self._rings = [ring for ring in rings if ring.elements > 1]
        self._centre = sum(ring.share for ring in rings if ring.elements == 1)
        self._sine, self._azimuth = ball(sine), azimuth
        self._rate = float(self._rings[-1].rate)
        # Out to there, the term of every pair of elements falls along every ray.
        self._start = 1.5 / self._rate
        self._over = cache(lambda rho, radius: self._radial(arb(rho, radius), _SEARCH_BITS))

    def _radial(self, rho: Big, bits: int) -> _Radial:
        ripple = max(bessel_bound(ring.elements, ring.rate * rho) for ring in self._rings).min(1)
        terms, error = {0: pack([self._centre, 0, 0])}, ball(0)
        for rate, elements, share in self._rings:
            z = rate * rho
            orders, tail = harmonics(elements, z, ripple * ripple * arb(2) ** -bits)
            error += 2 * share * tail * squared(1 + rate)
            for order in (0, *orders):
                own = _bessel(order, z)
                slope = _bessel(order - 1, z) - order * own / z if order else -_bessel(1, z)
                bend = (squared(order / z) - 1) * own - slope / z
                size = 2 * share * J ** (order % 4) if order else share
                row = pack([own, slope * rate, bend * rate * rate]) * size
                terms[order] = terms.get(order, 0) + row
        rows = acb_mat(3, len(terms), np.array(list(terms.values())).T.ravel().tolist())
        return _Radial(list(terms), rows, error)

    @staticmethod
    def _field(radial: _Radial, phi: Big) -> list[Big]:
        """With its derivatives by rho and phi, in `ORDERS`."""
        waves = []
        for order in radial.orders:
            sine, cosine = (order * phi).sin_cos()
            waves += [cosine, -order * sine, -order * order * cosine]
        jets = radial.rows * acb_mat(len(radial.orders), 3, waves)
        pairs = (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)
        return [widened(acb(jets[pair]), radial.error) for pair in pairs]

    def _shaded(self, field: list[Big], rho: Big) -> list[Big]:
        """Times the element's field, whose derivatives have no bound at the horizon."""
        if self._q == 0:
            return field
        f, r, p, rr, rp, pp = field
        if not (rest := 1 - squared(rho)) > 0:
            most = power(upper(rest), self._q / 4)
            return [f * between(0, most), *[acb(arb.nan())] * 5]
        gain, rate = power(rest, self._q / 4), -self._q * rho / (2 * rest)
        bend = squared(rate) - self._q * (2 - rest) / (2 * squared(rest))
        jets = f, r + f * rate, p, rr + 2 * r * rate + f * bend, rp + p * rate, pp
        return [gain * jet for jet in jets]

    def _precise(self, rho: Big, phi: Big) -> list[Big]:
        return self._shaded(self._field(self._radial(rho, working_bits()), phi), rho)

    def highest(self) -> Big | None:
        """The highest local maximum of the visible disc but the beam, against the beam."""
        wedge = np.pi / math.gcd(*(ring.elements for ring in self._rings))
        # Of a point's images by symmetry, the one in this wedge is the nearest to broadside.
        middle, end = float(self._azimuth) + np.pi * (self._sine > 0), 1 + float(abs(self._sine))
        rim = _Cell(None, middle, 0, (wedge if self._sine == 0 else np.pi) * _OVERSIZE)
        cells = [rim] if self._q == 0 else []
        if end * _OVERSIZE > self._start:
            half = (end * _OVERSIZE - self._start) / 2
            cells.append(_Cell(self._start + half, middle, half, wedge * _OVERSIZE))
        waiting = [(-1.0, index, cell) for index, cell in enumerate(cells)]
        heights, least = list[Big](), 0.0
        numbers = count(len(cells))
        for _ in tracked(range(_MOST_CELLS), "bounding the lobes"):
            if not waiting or -waiting[0][0] < least:
                return largest(heights) if heights else None
            ceiling, _, cell = heapq.heappop(waiting)
            judge = self._on_rim if cell.rho is None else self._inside
            own, parts, peak = judge(cell)
            own = min(-ceiling, float(own) * (1 + 1e-12))
            for part in parts:
                heapq.heappush(waiting, (-own, next(numbers), part))
            if peak and own >= least and (height := peak()) is not None:
                heights.append(height)
                least = max(least, float(height) * (1 - 1e-12))
        raise UnmeasuredError("these rings have too many lobes near the highest, or too flat a one")

    def _from_broadside(self, rho: Big, phi: Big) -> Big:
        """Squared."""
        turn = phi - self._azimuth
        return squared(rho + self._sine * turn.cos()) + squared(self._sine * turn.sin())

    def _inside(self, cell: _Cell) -> tuple[Big, list[_Cell], Callable[[], Big | None] | None]:
        """A ceiling; and the parts to judge next, or what encloses the cell's one maximum."""
        assert cell.rho is not None
        radii = cell.rho_radius * _OVERLAP, cell.phi_radius * _OVERLAP
        box, (a, b) = (arb(cell.rho, radii[0]), arb(cell.phi, radii[1])), map(around_zero, radii)
        if self._from_broadside(*box) > 1:
            return 0, [], None
        if cell.rho_radius > min(1 / self._rate, cell.rho / 4):
            return 1, list(_halves(cell, along_rho=True)), None
        radial = self._over(cell.rho, radii[0])
        if slopes(whole := self._field(radial, box[1]))[0] < 0:  # The element falls outwards too.
            return 0, [], None
        centre = self._field(self._over(cell.rho, 0), arb(cell.phi))
        whole, centre = self._shaded(whole, box[0]), self._shaded(centre, arb(cell.rho))
        ceiling = min(upper(whole[0]), upper(centre[0] + whole[1] * a + whole[2] * b))
        (by_r, by_p, rr, rp, pp), (r, p, *_) = slopes(whole), slopes(centre)
        gradient = by_r, by_p, r + rr * a + rp * b, p + rp * a + pp * b
        bend = rr * pp - rp * rp
        if any(slope != 0 for slope in gradient) or rr > 0 or pp > 0 or bend < 0:
            return 0, [], None
        steps = (rp * p - pp * r) / bend, (rp * r - rr * p) / bend
        if any(abs(step) > radius for step, radius in zip(steps, radii, strict=True)):
            return 0, [], None
        if rr < 0 and all(abs(step) < radius for step, radius in zip(steps, radii, strict=True)):
            start = pack([cell.rho + steps[0].mid(), cell.phi + steps[1].mid()])
            return ceiling, [], partial(self._peak, start, box)
        return ceiling, list(_halves(cell, along_rho=self._is_long(cell, radial))), None

    def _is_long(self, cell: _Cell, radial: _Radial) -> bool:
        """Whether more changes along rho than along phi. A slight ripple counts for less."""
        sizes = [upper(radial.rows[0, column]) for column in range(len(radial.orders))]
        first, second = (
            sum(n**k * s for n, s in zip(radial.orders, sizes, strict=True)) for k in (1, 2)
        )
        order = float(second / first) if first > 0 else 1
        slight = 2 ** min(3, log2_of(sum(sizes)) - log2_of(sum(sizes[1:])))
        rate = max(self._rate, order / (cell.rho or 1))
        return bool(slight * rate * cell.rho_radius > order * cell.phi_radius)

    def _peak(self, start: Balls, box: tuple[Big, Big]) -> Big | None:
        ripple = upper(slopes(self._precise(*start))[-1])

        def equations(at: Balls) -> tuple[Balls, Balls]:
            r, p, rr, rp, pp = slopes(self._precise(*at))
            return pack([r, p / ripple]), np.array([[rr, rp], [rp / ripple, pp / ripple]], object)

        if (rough := refine(equations, start)) is None:
            raise NeedsPrecision
        place = enclose(equations, rough)
        if not all(side.contains(at) for side, at in zip(box, place, strict=True)):
            raise NeedsPrecision
        # One that may be on the rim is among the rim's own.
        return abs(self._precise(*place)[0]) if self._from_broadside(*place) < 1 else None

    def _rim(self, phi: Big) -> tuple[Big, Big, Big]:
        """Its rho, and two derivatives of that by phi."""
        across, along = (self._sine * part for part in (phi - self._azimuth).sin_cos())
        root = root_of(1 - squared(across))
        rho = root - along
        slope = rho * across / root
        return rho, slope, (2 * slope * across + rho * along - squared(slope)) / root

    def _along_rim(self, phi: Big, bits: int) -> tuple[list[Big], Big, Big]:
        """The field; and the slope and the curvature of the power along the rim."""
        rho, slope, bend = self._rim(phi)
        field = self._field(
            self._over(1, 0) if rho == 1 and bits == _SEARCH_BITS else self._radial(rho, bits), phi
        )
        r, p, rr, rp, pp = slopes(field)
        return field, r * slope + p, rr * squared(slope) + 2 * rp * slope + pp + r * bend

    def _on_rim(self, cell: _Cell) -> tuple[Big, list[_Cell], Callable[[], Big | None] | None]:
        radius = cell.phi_radius * _OVERLAP
        phi, parts = arb(cell.phi, radius), list(_halves(cell, along_rho=False))
        rho = self._rim(phi)[0]
        if rho < self._start:
            return 0, [], None
        if not rho.rad() < min(1 / self._rate, rho.mid() / 4):
            return 1, parts, None
        whole, slope, bend = self._along_rim(phi, _SEARCH_BITS)
        if slopes(whole)[0] < 0 or slope != 0 or bend > 0:
            return 0, [], None
        middle = self._along_rim(arb(cell.phi), _SEARCH_BITS)[1]
        if middle + bend * around_zero(radius) != 0:
            return 0, [], None
        if bend < 0 and abs(middle / bend) < radius:
            return upper(whole[0]), [], partial(self._rim_peak, phi)
        return upper(whole[0]), parts, None

    def _rim_peak(self, stretch: Big) -> Big | None:
        """None if the level rises from there into the disc."""
        bits = working_bits()
        phi = bracketed_root(
            lambda at: self._along_rim(at, bits)[1], stretch.lower(), stretch.upper()
        )
        field, turn = self._along_rim(phi, bits)[0], self._rim(phi)[1]
        r, p, rr, rp, pp = slopes(field)
        # Where a ridge crosses the rim, only its ripple tells: there r turn + p is 0.
        outwards = sign(-p / turn) if turn != 0 and p != 0 else sign(r, rr)
        is_peak = outwards > 0 or not (outwards or rr * pp - rp * rp < 0)
        return abs(field[0]) if is_peak else None


def _halves(cell: _Cell, *, along_rho: bool) -> Iterator[_Cell]:
    for way in (-0.5, 0.5):
        if along_rho and cell.rho is not None:
            yield cell._replace(
                rho=cell.rho + way * cell.rho_radius, rho_radius=cell.rho_radius / 2
            )
        else:
            yield cell._replace(
                phi=cell.phi + way * cell.phi_radius, phi_radius=cell.phi_radius / 2
            )
