"""The peaks of a pattern over the whole sphere, isolated in float64 with bounds on its errors.

In longitude and latitude the field is a double Fourier series, and so the pattern of a planar array
with an element at each pair of orders. A disc of one radian covers a face of a cube. So six
subdivisions of such discs, none near a pole of its own angles, cover the sphere.
"""

import math
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from flint import fmpq

from ...core.aliases import Big
from ...core.arithmetic.balls import ball, pack, widened
from ...core.arithmetic.floats import EPSILON, Floats, Weights
from ...core.arithmetic.precision import working
from ...core.errors import UnmeasuredError
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ..pattern.lobes import Point
from ..pattern.measured_shape import MeasuredShape
from ..pattern.transforms import PlanarSums
from ..planes.cells import Subdivision
from ..planes.peaks import slopes

WIDEST = 50
NEAR = 1e-6
_MOST_WAVES = 1.5e8
_MOST_DOUBT = 1e-8
_CLEAR_OF_ERROR = 1e3
_POLISHING_STEPS = 8
_HORIZON_DIGITS = 24
_HORIZON_START = fmpq(-63, 128)
_FACES = {2: (0, 0.5, 1, 1.5), 1: (0, 1)}
"""For each polar axis, the longitudes of the faces that it serves, in half turns."""


class Lobe(NamedTuple):
    """`place` is the longitude and latitude about the axis `pole`.

    A maximum along the horizon has the `turns` of azimuth between which it is the only turning
    point. They are empty for a stretch that is too flat to tell.
    """

    height: float
    pole: int
    place: tuple[float, float]
    turns: tuple[Big, ...] | None = None

    @property
    def direction(self) -> Floats:
        (east, up), level = self.place, math.cos(self.place[1])
        parts = [level * math.cos(east), level * math.sin(east), math.sin(up)]
        return np.roll(parts, self.pole + 1)


class _Chart(NamedTuple):
    """The series about one polar axis, at the scale at which its magnitudes add up to 1."""

    sums: PlanarSums
    scale: float
    doubt: float
    some_level: float


class SphereSurvey:
    """`places` are rows of x, y and z about their middle. The `currents` add up to 1 in size."""

    def __init__(self, places: Floats, currents: Weights) -> None:
        self._places, self._currents = places, currents
        radius = float(np.linalg.norm(places, axis=1).max())
        if 2 * radius > WIDEST:
            raise UnmeasuredError(f"lobes in space are measured up to {WIDEST} wavelengths across")
        phase = 2 * np.pi * radius
        order = math.ceil(phase) + 1
        # Kapteyn's bound on J_m is one on every coefficient of which either order is m.
        while math.sqrt(order**2 - phase**2) - order * math.acosh(order / phase) > -48:
            order += 1
        self._order = order + order % 2
        if len(places) * self._order**2 > _MOST_WAVES:
            raise UnmeasuredError("a survey of the sphere would take too long for so many lobes")
        self._miss = EPSILON * (32 + 16 * phase + len(places))
        self._charts = {pole: self._chart(pole) for pole in _FACES}
        self._faces = [
            (pole, Subdivision(chart.sums, (np.pi * turn, 0), chart.doubt, 0))
            for pole, chart in self._charts.items()
            for turn in _FACES[pole]
        ]
        self.error = max(face.error * self._charts[pole].scale for pole, face in self._faces)
        self.floor = _CLEAR_OF_ERROR * self.error
        self.some_level = max(chart.some_level for chart in self._charts.values())
        self.above = cache(self._above)

    def _samples(self, pole: int) -> Weights:
        """A row for each longitude. Eight places share their waves, or the conjugates."""
        (x, y, z), order = np.roll(self._places, 2 - pole, axis=1).T * (2 * np.pi), self._order
        angles = np.arange(order) * (np.pi / order)
        level = np.outer(np.cos(angles), x) + np.outer(np.sin(angles), y)
        samples = np.empty((2 * order, 2 * order), complex)
        for step in tracked(range(order // 2 + 1), "sampling the sphere"):
            waves = np.exp(1j * math.cos(angles[step]) * level)
            for way in (1, -1):
                lifted = self._currents * np.exp(1j * way * math.sin(angles[step]) * z)
                circle = np.append(waves @ lifted, (waves @ lifted.conj()).conj())
                samples[:, way * step] = circle
                samples[:, order - way * step] = np.roll(circle, order)
        return samples

    def _chart(self, pole: int) -> _Chart:
        samples = self._samples(pole)
        terms = np.fft.fftshift(np.fft.fft2(samples, norm="forward"))[1:, 1:]
        scale = float(np.abs(terms).sum())
        # By Parseval's theorem, the errors of the coefficients add up to no more than this.
        doubt = 2 * self._order * self._miss
        if not doubt < _MOST_DOUBT * scale:
            raise UnmeasuredError("the pattern is too low for a survey in float64")
        orders = np.arange(1 - self._order, self._order) / (2 * np.pi)
        sites = np.stack(np.meshgrid(orders, orders, indexing="ij"), -1).reshape(-1, 2)
        sums = PlanarSums(sites, terms.ravel() / scale)
        return _Chart(sums, scale, doubt / scale, float(np.abs(samples).max()))

    def _above(self, bar: float) -> tuple[list[Lobe], float]:
        """Every local maximum over the bar, and the area that was too low to be looked into."""
        lobes, unseen = dict[tuple[int, ...], Lobe](), 0.0
        for pole, face in self._faces:
            sums, scale, *_ = self._charts[pole]
            places, low = face.maxima(bar / scale)
            (u, v), unseen = places.T, unseen + low
            for _ in range(_POLISHING_STEPS if len(u) else 0):
                by_u, by_v, uu, uv, vv = slopes(sums.at(u, v, 6))
                bend = uu * vv - uv**2
                du, dv = (uv * by_v - vv * by_u) / bend, (uv * by_u - uu * by_v) / bend
                u, v = u + du, v + dv
                if np.abs([du, dv]).max() < NEAR / 100:
                    break
            for height, *place in zip(np.abs(sums.at(u, v)[0]) * scale, u, v, strict=True):
                lobe = Lobe(height, pole, (place[0], place[1]))
                if height >= bar:  # Faces overlap. A lobe that is kept twice costs only time.
                    lobes.setdefault(tuple(np.rint(lobe.direction / NEAR + 0.382)), lobe)
        return list(lobes.values()), unseen

    @cached_property
    def _horizon(self) -> MeasuredShape:
        """The field against the azimuth in turns, as of a line with an element at each order."""
        sums, scale, doubt, _ = self._charts[2]
        terms = pack(sums.matrix.sum(axis=1) * scale)
        # By Bernstein's inequality, the highest order can stand for the error in every derivative.
        terms[-1] = widened(terms[-1], scale * (doubt + EPSILON * self._order))
        return MeasuredShape(range(1 - self._order, self._order), list(terms), 1, 1)

    def on_horizon(self, bar: float) -> Iterator[Lobe]:
        """The maxima along it that are over the bar."""
        try:
            with working(_HORIZON_DIGITS):
                maxima, smears = self._horizon.maxima(_HORIZON_START, _HORIZON_START + 1, ball(bar))
        except NeedsPrecision:  # It is level all round, as far as float64 can see.
            maxima, smears = [], [Point(0, self._horizon.sums.total)]
        sums, scale, *_ = self._charts[2]
        for place, ceiling in smears:
            yield Lobe(float(ceiling), 2, (2 * np.pi * float(place), 0), ())
        for place, turns in maxima:
            east = 2 * np.pi * float(place)
            height = abs(sums.at(np.array([east]), np.zeros(1)).item()) * scale
            yield Lobe(height, 2, (east, 0), turns)
