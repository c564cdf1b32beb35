"""The peaks of a planar pattern over the visible disc.

A float64 survey climbs every local maximum of a fine grid, and of the rim, that could matter.
Those that could be the highest are then refined at the working precision.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from ...core.aliases import Big
from ...core.errors import UnmeasuredError
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ...derivations.planes import formulas
from ..arithmetic.bulk import BULK, to_bulk
from ..arithmetic.floats import Floats
from ..arithmetic.lambdified import rationally
from ..pattern.transforms import PlanarSums
from ..solvers.newton import newton

WIDEST = 200
_SAMPLES_PER_LOBE = 8
_FEWEST_SAMPLES = 300
_CONTENDING = 0.5
"""A sample of a lobe is at least this fraction of its peak."""
_RESOLVED = 1e4
_MOST_STEPS = 60
_MOST_SAMPLES = 5000
_MOST_CLIMBS = 30_000
NEAR = 1e-7
Place = tuple[float, float]


class Peak(NamedTuple):
    """`angle` is the azimuth of a peak on the rim, and None for one inside."""

    height: float
    u: float
    v: float
    angle: float | None
    settled: bool


def slopes(derivatives: Big) -> tuple[Big, ...]:
    """The power's derivatives by u, v, uu, uv and vv, from those of the field."""
    field = derivatives[0]
    conjugate = [
        np.conjugate(term) if isinstance(term, np.ndarray) else term.conjugate()
        for term in derivatives
    ]
    firsts = (
        rationally(formulas.POWER_SLOPE, field, derivatives[a], conjugate[0], conjugate[a])
        for a in (1, 2)
    )
    pairs = (0, 1, 1, 3), (0, 1, 2, 4), (0, 2, 2, 5)
    curvatures = (
        rationally(
            formulas.POWER_CURVATURE, *(derivatives[i] for i in pair), *(conjugate[i] for i in pair)
        )
        for pair in pairs
    )
    return tuple(value.real for value in (*firsts, *curvatures))


def on_rim(derivatives: tuple[Big, ...], cosine: Big, sine: Big) -> tuple[Big, Big, Big]:
    """The power's slope outwards, and its slope and curvature along the rim."""
    by_u, by_v, uu, uv, vv = derivatives
    outwards = by_u * cosine + by_v * sine
    curvature = uu * sine**2 - 2 * uv * sine * cosine + vv * cosine**2 - outwards
    return outwards, by_v * cosine - by_u * sine, curvature


class Hints(NamedTuple):
    """What a design knows of its pattern.

    For u and for v, `traced` holds samples within every narrow lobe, if those are known.
    """

    beam: tuple[float, float] | None = None
    traced: tuple[Floats | None, Floats | None] = None, None


class PeakSurvey:
    """`centre` is the u and v of broadside."""

    def __init__(self, float_sums: PlanarSums, centre: tuple[float, float], hints: Hints) -> None:
        self.float_sums, self._centre, self._hints = float_sums, centre, hints
        self._floor = _RESOLVED * float_sums.error
        extents = float(np.ptp(float_sums.x)), float(np.ptp(float_sums.y))
        if max(extents) > WIDEST:
            raise UnmeasuredError(f"planar lobes are measured up to {WIDEST} wavelengths across")
        self._look([max(_FEWEST_SAMPLES, math.ceil(2 * _SAMPLES_PER_LOBE * e)) for e in extents])

    def _look(self, counts: list[int]) -> None:
        float_sums, self._counts, self._step = self.float_sums, counts, 2 / max(counts)
        # Offset, so that mirror images do not tie on the grid.
        u, v = self._axes = [
            np.union1d(
                middle + (np.arange(-2, count + 2) + 0.382) * 2 / count - 1,
                [] if more is None else more,
            )
            for middle, count, more in zip(self._centre, counts, self._hints.traced, strict=True)
        ]
        heights = self._heights = float_sums.on_grid(u, v, heights=True)
        inner = heights[1:-1, 1:-1]
        is_top = inner > self._floor
        for i, j in np.ndindex(3, 3):
            is_top &= inner >= heights[i : i + len(u) - 2, j : j + len(v) - 2]
        rows, columns = np.nonzero(is_top)
        self._inside = inner[rows, columns], u[rows + 1], v[columns + 1]
        self.has_unresolved_ground = bool((heights < self._floor).mean() > 0.01)
        angles = (np.arange(8 * max(counts)) + 0.382) * np.pi / (4 * max(counts))
        rim = np.abs(float_sums.at(*self._rim(angles))[0])
        is_top = (rim > self._floor) & (rim >= np.roll(rim, 1)) & (rim >= np.roll(rim, -1))
        self._outside = rim[is_top], angles[is_top]
        self.peaks = self._climb_contenders()

    def _rim(self, angles: Floats) -> tuple[Floats, Floats]:
        return self._centre[0] + np.cos(angles), self._centre[1] + np.sin(angles)

    def _climb_contenders(self) -> list[Peak]:
        """The highest first: at least five that differ, and every rival of those."""
        sampled = np.sort(np.r_[self._inside[0], self._outside[0]])[::-1]
        peaks: list[Peak] = []
        above = math.inf
        while (sampled < above).any():
            fifth = peaks[4].height if len(peaks) > 4 else 0
            if above <= _CONTENDING * fifth:
                break
            least = _CONTENDING * (fifth or sampled[sampled < above][0])
            inside, outside = (
                (least <= h) & (h < above) for h in (self._inside[0], self._outside[0])
            )
            if inside.sum() > _MOST_CLIMBS:
                raise UnmeasuredError("the pattern is too flat for its lobes to be told apart")
            peaks += self._climb(self._inside[1][inside], self._inside[2][inside])
            peaks += self._climb_rim(self._outside[1][outside])
            peaks, above = _distinct(peaks), least
        return peaks

    def _climb(self, u: Floats, v: Floats) -> list[Peak]:
        moving = np.arange(u.size)
        for turn in range(_MOST_STEPS):
            by_u, by_v, uu, uv, vv = slopes(self.float_sums.at(u[moving], v[moving], 6))
            curvatures, axes = np.linalg.eigh(np.moveaxis(np.array([[uu, uv], [uv, vv]]), 2, 0))
            gradient = axes[:, 0] * by_u[:, None] + axes[:, 1] * by_v[:, None]
            steps = (gradient / (np.abs(curvatures) + 1e-300)).clip(-2 * self._step, 2 * self._step)
            resting = np.abs(steps).max(axis=1, initial=0) < NEAR / 100
            # On a curved ridge, every other step only returns to its crest.
            steps[:, 1] *= turn % 2
            u[moving] += (axes[:, 0] * steps).sum(axis=1)
            v[moving] += (axes[:, 1] * steps).sum(axis=1)
            moving = moving[~resting]
            if not moving.size:
                break
        heights, settled = np.abs(self.float_sums.at(u, v)[0]), ~np.isin(np.arange(u.size), moving)
        is_visible = np.hypot(u - self._centre[0], v - self._centre[1]) <= 1 + NEAR
        return [Peak(heights[i], u[i], v[i], None, settled[i]) for i in np.flatnonzero(is_visible)]

    def _climb_rim(self, angles: Floats) -> list[Peak]:
        for _ in range(_MOST_STEPS):
            derivatives = self.float_sums.at(*self._rim(angles), 6)
            outwards, along, curvature = on_rim(slopes(derivatives), np.cos(angles), np.sin(angles))
            steps = (along / (np.abs(curvature) + 1e-300)).clip(-self._step, self._step)
            angles = angles + steps
            if (settled := np.abs(steps) < NEAR / 100).all():
                break
        heights, (u, v) = np.abs(derivatives[0]), self._rim(angles)
        rising = np.flatnonzero(outwards > -NEAR * heights**2)
        return [Peak(heights[i], u[i], v[i], angles[i], settled[i]) for i in rising]

    def highest(self) -> list[Peak]:
        if not self.peaks:
            raise UnmeasuredError("the pattern in sight is too low for a survey in float64")
        return self.peaks

    def _beam_and_twins(self) -> tuple[Place, list[Place]]:
        """A twin is as high as the beam, across one null from it, as in a difference pattern."""
        if self._hints.beam:
            return self._hints.beam, []
        top = self.highest()[0].height * (1 - 1e-11)
        equals = [(peak.u, peak.v) for peak in self.peaks if peak.height >= top]
        u, v = beam = min(equals, key=lambda place: math.dist(place, (1e-5, 1e-6)))
        if math.hypot(u, v) < 100 * NEAR:
            return beam, []
        fraction = np.linspace(0, 1, 65)

        def is_twin(other: Place) -> bool:
            way = np.abs(
                self.float_sums.at(u + fraction * (other[0] - u), v + fraction * (other[1] - v))[0]
            )
            falls = (np.diff(way[:33]) < 0).all() and (np.diff(way[32:]) > 0).all()
            return bool(falls and way[32] < NEAR * way[0] and way[-1] > way[0] * (1 - 1e-9))

        if mirrors := list(filter(is_twin, [(-u, v), (u, -v), (-u, -v)])):
            return beam, mirrors
        # The weights may hold some steering. A grating lobe, unlike a twin, comes yet again.
        for other in sorted(equals, key=lambda place: math.dist(place, beam))[1:2]:
            again = self.float_sums.at(np.array([2 * other[0] - u]), np.array([2 * other[1] - v]))
            if is_twin(other) and abs(again.item()) < top * (1 - 1e-9):
                return beam, [other]
        return beam, []

    def _other_lobes(self) -> list[Peak]:
        beam, twins = self._beam_and_twins()

        def is_main(peak: Peak) -> bool:
            # A twin that the horizon cuts has its peak on the rim, away from its own centre.
            cut = peak.angle is not None
            reaches = [100 * NEAR, *(math.dist(beam, t) / 2 if cut else 100 * NEAR for t in twins)]
            places = zip([beam, *twins], reaches, strict=True)
            return any(math.dist(peak[1:3], place) < reach for place, reach in places)

        return [peak for peak in self.peaks if not is_main(peak)]

    def _may_hide_a_lobe(self, axis: int, height: float) -> bool:
        """A lobe under three samples wide is lower than the second difference of the field."""
        if self._hints.traced[axis] is not None:
            return False
        u, v = self._axes
        bends = (
            self.float_sums.curvature(axis).on_grid(u, v, heights=True)
            * (2 / self._counts[axis]) ** 2
        )
        rows, columns = np.nonzero((bends > height) & (bends > self._heights))
        radii = np.hypot(u[rows] - self._centre[0], v[columns] - self._centre[1])
        return bool((radii < 1 + self._step).any())

    def sidelobes(self) -> list[Peak]:
        """The highest first. The grid is made finer until it can hide none that is higher."""
        while True:
            found = self._other_lobes()
            if not found and self.has_unresolved_ground:
                raise UnmeasuredError("no sidelobe is over -210 dB, the floor of a float64 survey")
            height = found[0].height if found else self._floor
            coarse = [self._may_hide_a_lobe(axis, height) for axis in (0, 1)]
            if not any(coarse):
                return found
            counts = [count * (1 + more) for count, more in zip(self._counts, coarse, strict=True)]
            if max(counts) > _MOST_SAMPLES:
                raise UnmeasuredError("nulls lie so close that the survey could miss a lobe")
            self._look(counts)


def _distinct(peaks: list[Peak]) -> list[Peak]:
    """Highest first. Of two at one place, one that is inside is kept."""
    kept: dict[tuple[int, int], Peak] = {}
    for peak in sorted(peaks, key=lambda peak: (peak.angle is not None, not peak.settled)):
        kept.setdefault((round(peak.u * 1e5 + 0.382), round(peak.v * 1e5 + 0.382)), peak)
    return sorted(kept.values(), key=lambda peak: -peak.height)


class PreciseArray(Protocol):
    """What it takes to refine a peak."""

    is_mirrored: bool

    @property
    def sine(self) -> Big: ...

    @property
    def centre(self) -> tuple[Big, Big]: ...

    def derivatives(self, u: Big, v: Big) -> list[Big]: ...


def refined_heights(array: PreciseArray, peaks: list[Peak], error: float) -> list[Big]:
    """The heights of those peaks that float64 cannot tell from the highest, within `error`."""
    if not peaks:
        return []
    least = peaks[0].height * (1 - 1e-12) - 4 * error
    rivals = [peak for peak in peaks if peak.height >= least]
    settled = [peak for peak in rivals if peak.settled]
    if not settled:
        raise UnmeasuredError(
            "the highest lobe is a ridge or a flat top, whose peak cannot be placed"
        )
    if array.is_mirrored and not array.sine:
        folded = {
            (round(abs(p.u) * 1e5 + 0.382), round(abs(p.v) * 1e5 + 0.382)): p for p in settled
        }
        settled = list(folded.values())
    return [_height(array, peak) for peak in tracked(settled, "refining peaks")]


def _height(array: PreciseArray, peak: Peak) -> Big:
    centre = to_bulk(array.centre[0]), to_bulk(array.centre[1])
    if peak.angle is not None:
        return _along_rim(array, centre, to_bulk(peak.angle))

    def step(state: tuple[Big, Big, Big]) -> tuple[tuple[Big, Big, Big], Big]:
        u, v, _ = state
        if abs(u - peak.u) + abs(v - peak.v) > 1000 * NEAR:
            raise NeedsPrecision
        derivatives = array.derivatives(u, v)
        by_u, by_v, uu, uv, vv = slopes(derivatives)
        determinant = uu * vv - uv**2
        du, dv = (uv * by_v - vv * by_u) / determinant, (uv * by_u - uu * by_v) / determinant
        # The height is stationary, so the one before the last step has all its digits.
        return (u + du, v + dv, abs(derivatives[0])), abs(du) + abs(dv)

    try:
        u, v, height = newton(step, (to_bulk(peak.u), to_bulk(peak.v), 0), spare_steps=4)
    except NeedsPrecision:
        raise UnmeasuredError("the highest lobe is too flat for its peak to be placed") from None
    # A peak that is only just outside the visible region counts at the rim.
    if BULK.hypot(u - centre[0], v - centre[1]) > 1:
        return _along_rim(array, centre, BULK.atan2(v - centre[1], u - centre[0]))
    return height


def _along_rim(array: PreciseArray, centre: tuple[Big, Big], angle: Big) -> Big:
    def step(state: tuple[Big, Big]) -> tuple[tuple[Big, Big], Big]:
        sine, cosine = BULK.sin_cos(state[0])
        derivatives = array.derivatives(centre[0] + cosine, centre[1] + sine)
        _, along, curvature = on_rim(slopes(derivatives), cosine, sine)
        change = along and along / curvature
        return (state[0] - change, abs(derivatives[0])), change

    try:
        return newton(step, (angle, 0), spare_steps=4)[1]
    except NeedsPrecision:
        cause = "the highest lobe on the horizon is too flat for its peak to be placed"
        raise UnmeasuredError(cause) from None
