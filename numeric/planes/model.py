"""An array in a plane, at one working precision."""

import itertools
import math
from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import (
    Balls,
    J,
    as_matrix,
    ball,
    compare,
    fraction,
    holds_balls,
    is_zero,
    largest,
    may_be_zero,
    mid,
    number,
    pack,
    radius,
    squared,
    upper,
)
from ...core.arithmetic.floats import EPSILON
from ...core.arithmetic.functions import (
    HalfTurns,
    atan,
    cospi,
    decibels,
    degrees,
    expjpi,
    pi,
    root_of,
    sinpi,
    sqrt,
    whole_power,
)
from ...core.catalogue.options import MEASURING
from ...core.errors import UnmeasuredError
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ...derivations.lambdified import exactly
from ...derivations.planes import formulas
from ..model import SHALLOW_DIPS, Model
from ..pattern.elements import Element
from ..pattern.lobes import DEEPEST_DIP, Lobes, angle_deg, level_db
from ..pattern.power import Lattice, Powers, planar_radiated_power
from ..pattern.sums import common_gap
from ..pattern.transforms import ORDERS, PlanarSums
from .gains import Gain
from .main_lobe import Beam, MainLobe, half_power_width_deg
from .peaks import NEAR, Peak, PeakSurvey, Shaded, Summit, enclosed


class GridSteps(NamedTuple):
    """The steps of a grid: along a row, to the next row, and that row's shift in steps."""

    along: Big
    between: Big
    shear: Fraction


class Cut(Model):
    """The line array that has a planar array's pattern in one vertical plane."""

    def __init__(self, elements: list[tuple[Big, Big]], sine: Big, values: Values) -> None:
        options = {name: values[name] for name in MEASURING if name in values}
        super().__init__({"elements": len(elements), **options})
        self._elements, self.sine = elements, sine
        if all(isinstance(place, fmpq) for place in self.positions):
            self.spacing = common_gap(list(map(fraction, self.positions)))

    @cached_property
    def positions(self) -> list[Big]:
        return [place for place, _ in self._elements]

    @cached_property
    def weights(self) -> list[Big]:
        return [weight for _, weight in self._elements]


class Planar(Model):
    """`positions` are pairs of x and y, row by row. The line metrics are those of `cut`."""

    is_planar = True
    is_mirrored = False
    """Whether the level stays the same when u or v changes sign."""

    @cached_property
    def parity(self) -> int:
        """Through the centre."""
        return 0

    @cached_property
    def lattice(self) -> Lattice | None:
        return None

    @cached_property
    def steps(self) -> GridSteps | None:
        return None

    @cached_property
    def aim(self) -> tuple[Big, Big] | None:
        """The u and v of the beam, or None to search for it."""
        return (0, 0) if self.has_real_weights and all(w >= 0 for w in self.weights) else None

    @cached_property
    def middle(self) -> int:
        x, y = (places.astype(float)[indices] for places, indices in self._axes)
        squares = x**2 + y**2
        return int(np.argmax(squares <= squares.min() * (1 + 1e-9)))

    def _azimuth(self, name: str) -> Big:
        return self.values.get(name, self.values.get("azimuth_deg", 0))

    def _direction(self, degrees: Big) -> tuple[Big, Big]:
        """Exact along the axes."""
        return cospi(Fraction(degrees, 180)), sinpi(Fraction(degrees, 180))

    @cached_property
    def centre(self) -> tuple[Big, Big]:
        """The u and v of broadside."""
        cosine, sine = self._direction(self._azimuth("azimuth_deg"))
        return -self.sine * cosine, -self.sine * sine

    def steering_deg(self, position: Big) -> Big:
        x, y = position
        return super().steering_deg(_along(x, y, self._azimuth("azimuth_deg")))

    def steering(self) -> list[Big]:
        """The sum of a phase for x and one for y; but on a diagonal those may cancel exactly."""
        if self.is_spatial or self._azimuth("azimuth_deg") % 90 == 45:
            return super().steering()
        (x, columns), (y, rows) = self.axes
        across = np.array([self.steering_deg((at, 0)) for at in x], object)
        return list(across[columns] + np.array([self.steering_deg((0, at)) for at in y])[rows])

    @cached_property
    def arrays(self) -> tuple[Balls, Balls, Balls]:
        """x, y and the weights."""
        (x, columns), (y, rows) = self._axes
        return x[columns], y[rows], pack(self.weights)

    @cached_property
    def axes(self) -> list[tuple[list[Big], NDArray[np.intp]]]:
        """The distinct x and y, and which of them each element has."""
        axes = []
        for places in zip(*self.positions, strict=True):
            distinct = {_key(place): place for place in places}
            indices = {key: index for index, key in enumerate(distinct)}
            axes.append((list(distinct.values()), np.array([indices[_key(at)] for at in places])))
        return axes

    @cached_property
    def _axes(self) -> list[tuple[Balls, NDArray[np.intp]]]:
        return [(pack(places), indices) for places, indices in self.axes]

    def terms(self, u: Big, v: Big) -> Balls:
        terms = self.arrays[2]
        for (places, indices), sine in zip(self._axes, (u, v), strict=True):
            terms = terms if sine == 0 else terms * expjpi(places * (2 * ball(sine)))[indices]
        return terms

    @cached_property
    def _moments(self) -> Big:
        x, y, _ = self.arrays
        return as_matrix(np.array([whole_power(x, a) * whole_power(y, b) for a, b in ORDERS]))

    def derivatives(self, u: Big, v: Big) -> list[Big]:
        """The field and its derivatives in `ORDERS`."""
        sums = (self._moments * as_matrix(self.terms(u, v))).entries()
        return [
            total * (2 * pi() * J) ** sum(order) for total, order in zip(sums, ORDERS, strict=True)
        ]

    def is_level_at(self, u: Big, v: Big) -> bool:
        """Whether symmetry shows that the level has no slope there: if all elements are in line."""
        if not (self.has_real_weights and isinstance(u, fmpq) and isinstance(v, fmpq)):
            return False
        turns = (
            2 * sum(number(at) * sine for at, sine in zip(place, (u, v), strict=True) if sine)
            for place in self.positions
        )
        first, *others = map(number, turns)
        return all(isinstance(gap := turn - first, fmpq) and gap.q == 1 for turn in others)

    @cached_property
    def _scaled(self) -> Balls:
        return np.asarray(self.arrays[2] / upper(np.abs(self.arrays[2]).sum()))

    @cached_property
    def float_sums(self) -> PlanarSums:
        """With weights whose magnitudes add up to 1."""
        x, y, _ = self.arrays
        weights = self._scaled.astype(complex)
        return PlanarSums(
            np.c_[x.astype(float), y.astype(float)],
            weights.real if self.has_real_weights else weights,
        )

    @cached_property
    def survey(self) -> PeakSurvey:
        """Of the array factor."""
        return self._survey_with(None)

    @cached_property
    def _shaded_survey(self) -> PeakSurvey:
        assert self.element is not None
        return self._survey_with(Gain(self.element, self._float_centre))

    @cached_property
    def _float_centre(self) -> tuple[float, float]:
        return float(self.centre[0]), float(self.centre[1])

    def _survey_with(self, gain: Gain | None) -> PeakSurvey:
        beam = self.aim and (float(self.aim[0]), float(self.aim[1]))
        moves = sum(max(map(radius, places)) for places, _ in self._axes)
        if not (doubt := float(sum(map(radius, self._scaled)) + 20 * moves)) < EPSILON:
            raise NeedsPrecision
        summit = partial(enclosed, Shaded(self, gain) if gain else self)
        return PeakSurvey(
            self.float_sums, self._float_centre, self.parity, beam, summit, doubt, gain
        )

    def _highest_of(self, peaks: list[Peak], survey: PeakSurvey) -> Big | None:
        """Those that float64 cannot tell from the highest are enclosed."""
        heights, least, done = [], 0.0, set()
        mirrors = self._mirrors(is_shaded=True)
        for peak in tracked(peaks, "enclosing peaks"):
            if peak.height < least:
                break
            sines = (
                abs(s) if is_even else s for s, is_even in zip(peak[1:3], mirrors, strict=True)
            )
            if (key := (*(round(sine * 1e5 + 0.382) for sine in sines), not peak.turns)) in done:
                continue
            done.add(key)
            if summit := survey.summit(peak):
                heights.append(summit.height)
                least = least or peak.height * (1 - 1e-9) - 4 * survey.error
        return largest(heights) if heights else None

    @cached_property
    def even_axes(self) -> tuple[bool, bool]:
        """Whether the array factor's level stays the same when u changes sign, and when v does."""
        return self.is_mirrored, self.is_mirrored

    def _mirrors(self, *, is_shaded: bool) -> list[bool]:
        """The same for what is even about broadside too, as an element and the horizon are."""
        pairs = zip(self.even_axes, self.centre, strict=True)
        return [is_even and (not is_shaded or middle == 0) for is_even, middle in pairs]

    @cached_property
    def beam_level(self) -> Big:
        if self.aim:
            return abs(self.terms(*self.aim).sum())
        return self._highest_of(self.survey.highest, self.survey)

    @cached_property
    def is_shaded(self) -> bool:
        return bool(self.element and self.element.varies(1, 1))

    @cached_property
    def _main_lobe(self) -> MainLobe:
        cone = float(self.values["main_lobe_deg"][0]) if "main_lobe_deg" in self.values else None
        return MainLobe(self.survey, self.arrays[:2], self.terms, self._float_centre, cone)

    @cached_property
    def _main_peaks(self) -> list[Peak]:
        """With the element, the highest first."""
        holds = self._main_lobe.holds
        peaks = self._shaded_survey.first(lambda found: list(filter(holds, found)), is_high=True)
        if not peaks:
            raise UnmeasuredError("with this element, the main lobe has no peak")
        return peaks

    @cached_property
    def peak_power(self) -> Big:
        if self.is_shaded:
            return squared(self._highest_of(self._main_peaks, self._shaded_survey))
        return squared(self.beam_level)

    @cached_property
    def _summit(self) -> Summit:
        """Of the beam. Symmetry makes exact a place that it leaves no doubt of."""
        if self.aim and not self.is_shaded:
            return Summit(*self.aim, self.beam_level)
        survey = self._shaded_survey if self.is_shaded else self.survey
        peaks, near = (
            self._main_peaks if self.is_shaded else survey.highest,
            self.survey.beam_and_twins[0],
        )
        rivals = (p for p in peaks if p.height >= peaks[0].height * (1 - 1e-9) - 4 * survey.error)
        if (summit := survey.summit(min(rivals, key=lambda p: math.dist(p[1:3], near)))) is None:
            raise UnmeasuredError("the beam cannot be told from the horizon")
        is_even = self.has_real_weights and (self.sine == 0 or not self.is_shaded)
        is_even = is_even and all(map(may_be_zero, summit[:2]))
        u, v = (
            fmpq(0) if (is_even or is_mirror) and may_be_zero(sine) else sine
            for sine, is_mirror in zip(
                summit[:2], self._mirrors(is_shaded=self.is_shaded), strict=True
            )
        )
        return summit._replace(u=u, v=v)

    @cached_property
    def _beam(self) -> Beam:
        """Its angle from broadside has the sign of the scan angle."""
        azimuth, scan = self._azimuth("azimuth_deg"), self.values.get("scan_deg", 0)
        u, v, _, is_on_rim = self._summit
        cosine, sine = self._direction(azimuth)
        if u == 0 and v == 0 and "squint" not in self.values:
            return Beam(scan, azimuth, self._direction(scan), (cosine, sine))
        way = -1 if scan < 0 else 1
        along, across = way * (self.sine + u * cosine + v * sine), way * (v * cosine - u * sine)
        if is_zero(along) and is_zero(across):
            return Beam(0, azimuth, (1, 0), (cosine, sine))
        if across == 0 or may_be_zero(across):
            turn = 180 * int(along < 0) + (0 if across == 0 else degrees(atan(across / along)))
        else:
            turn = degrees(arb.atan2(ball(across), ball(along)))
        out = (
            1
            if is_on_rim
            else abs(along)
            if across == 0
            else sqrt(squared(along) + squared(across))
        )
        phi = number(azimuth) + turn
        polar = root_of(1 - out * out), way * out
        return Beam(way * angle_deg(out), phi, polar, (cospi(phi / 180), sinpi(phi / 180)))

    beam_deg = property(lambda self: self._beam.theta)
    beam_azimuth_deg = property(lambda self: self._beam.phi)
    elevation_beamwidth_deg = property(lambda self: self._width_deg(across=False))
    cross_beamwidth_deg = property(lambda self: self._width_deg(across=True))

    def _width_deg(self, *, across: bool) -> Big | None:
        return half_power_width_deg(
            self, self.arrays, self.element, self._beam, self.peak_power, across=across
        )

    def _is_repeat_of_beam(self, peak: Peak) -> bool:
        """On a lattice, as a grating lobe or the mirror image of one."""
        beam, _ = self.survey.beam_and_twins
        x, y = (axis.astype(float) - float(axis[0]) for axis in self.arrays[:2])
        for way in (1, -1)[: 1 + self.has_real_weights] if self.lattice else ():
            turns = x * (peak.u - way * beam[0]) + y * (peak.v - way * beam[1])
            if np.abs(turns - np.rint(turns)).max() < NEAR:
                return True
        return False

    @cached_property
    def peak_sidelobe_db(self) -> Big | None:
        is_plain = not (self.is_shaded or "main_lobe_deg" in self.values)
        if (
            is_plain
            and all(w.imag == 0 and w.real >= 0 for w in self.weights)
            and self._grating_lobes(1)
        ):
            return 0
        level = self._shaded_sidelobe_db() if self.is_shaded else self._sidelobe_db()
        if "_main_lobe" in vars(self) and self._main_lobe.has_dips:
            self.notes["peak_sidelobe_db"] = SHALLOW_DIPS
        return level

    def _shaded_sidelobe_db(self) -> Big | None:
        survey = self._shaded_survey
        height = self._highest_of(survey.sidelobes(self._main_lobe.holds), survey)
        return None if height is None else decibels(squared(height) / self.peak_power)

    def _sidelobe_db(self) -> Big | None:
        is_stated = "main_lobe_deg" in self.values
        peaks, beam = self.survey.sidelobes(), self.beam_level
        top = float(beam / np.abs(self.arrays[2]).sum()) * (1 - NEAR)
        if is_stated or (peaks and DEEPEST_DIP * peaks[0].height ** 2 > top**2):
            peaks = self.survey.sidelobes(self._main_lobe.holds)
        repeats = [peak for peak in peaks if peak.height > top and self._is_repeat_of_beam(peak)]
        inside = (math.dist(p[1:3], map(float, self.centre)) < 1 - 100 * NEAR for p in repeats)
        if repeats and (any(inside) or (self.aim == (0, 0) and self._grating_lobes(2))):
            others = [peak for peak in peaks if peak.height > top and peak not in repeats]
            return level_db(largest([beam, self._highest_of(others, self.survey) or 0]), beam)
        height = self._highest_of(peaks, self.survey)
        return None if height is None else level_db(height, beam)

    @cached_property
    def powers(self) -> Powers:
        fed = squared(self.arrays[2]).sum()
        return Powers(squared(self.beam_level), fed, self.radiated_with(None))

    def radiated_with(self, element: Element | None) -> Big:
        x, y, _ = self.arrays
        return planar_radiated_power(x, y, self.terms(*self.centre), self.lattice, element)

    directivity = property(lambda self: self.figures.figure("directivity", self.count))
    directivity_dbi = property(lambda self: self.figures.figure("directivity_dbi", self.count))
    efficiency = property(lambda self: self.powers.figure("efficiency", self.count))
    q = property(lambda self: self.figures.figure("q", self.count))

    @cached_property
    def cut(self) -> Cut:
        azimuth = self._azimuth("cut_deg")
        along, across = self._direction(self._azimuth("azimuth_deg") - azimuth)
        # The steering across the plane stays in the weights.
        cosine, sine = (part * across * self.sine for part in self._direction(azimuth))
        merged = self._merged(self.terms(sine, -cosine), azimuth)
        scale = np.abs(self.arrays[2]).sum()
        totals = [total for _, total in merged]
        if all(map(may_be_zero, totals)) and all(is_zero(total, scale) for total in totals):
            merged = [(place, ball(0)) for place, _ in merged]  # A null plane.
        elements = sorted(merged, key=lambda pair: mid(pair[0]))
        cut = Cut(elements, along * self.sine, self.values)
        cut.parity, cut.azimuth = self.parity or cut.parity, self._direction(azimuth)
        if self.aim == (0, 0) and across * self.sine == 0:
            cut.beam = 0
        return cut

    def _merged(self, terms: Balls, azimuth: Big) -> list[tuple[Big, Big]]:
        """Each distance along a cut, with the sum of the terms of the elements that are there."""
        if not azimuth % 90:
            places, indices = self.axes[bool(azimuth % 180)]
            np.add.at(totals := pack([0] * len(places)), indices, terms)
            return [
                (_along(at, at, azimuth), sum_) for at, sum_ in zip(places, totals, strict=True)
            ]
        merged: dict[Hashable, tuple[Big, Big]] = {}
        for (x, y), term in zip(self.positions, terms, strict=True):
            key = _projection_key(x, y, azimuth)
            place, total = merged[key] if key in merged else (_along(x, y, azimuth), 0)
            merged[key] = place, total + term
        return list(merged.values())

    line = property(lambda self: self.cut)

    @cached_property
    def lobes(self) -> Lobes | None:
        return self.cut.lobes

    @cached_property
    def cut_sidelobe_db(self) -> Big | None:
        return self.lobes and self.cut.peak_sidelobe_db

    @cached_property
    def half_power_beamwidth_deg(self) -> Big | None:
        cut = self.cut
        is_through = cut.beam == 0 and self.aim == (0, 0)
        if not is_through and compare(2 * cut.peak_power, self.peak_power, 0) < 0:
            self.notes["half_power_beamwidth_deg"] = (
                "The cut misses the beam, and so has no beamwidth. elevation_beamwidth_deg and "
                "cross_beamwidth_deg are in the two planes through the beam."
            )
            return None
        return cut.half_power_beamwidth_deg

    @cached_property
    def grating_lobes_deg(self) -> list[list[Big]]:
        """Those of the grid, which repeat the scan direction."""
        if self.steps is None:
            return []
        reach = int(3 * max(map(float, self.steps[:2]))) + 1
        if reach > 100:
            raise UnmeasuredError("grating lobes are listed for spacings of up to 30 wavelengths")
        return self._grating_lobes(reach)

    def _grating_lobes(self, reach: int) -> list[list[Big]]:
        """Out to this order."""
        if self.steps is None:
            return []
        (along, between, shear), lobes = self.steps, []
        for p, q in itertools.product(range(-reach, reach + 1), repeat=2):
            u = exactly(formulas.GRATING_U, p, along) - self.centre[0]
            v = exactly(formulas.GRATING_V, p, q, between, shear) - self.centre[1]
            if (p or q) and compare(square := squared(u) + squared(v), 1) <= 0:
                turn = 180 * (u < 0) if v == 0 else degrees(arb.atan2(ball(v), ball(u)))
                lobes.append([angle_deg(1 if square == 1 else sqrt(square)), turn])
        return lobes


def _key(place: Big) -> Hashable:
    """Equal for places that are: exact ones by their value, and balls only if they are one ball."""
    return (id(place),) if holds_balls(place) else number(place)


def _along(x: Big, y: Big, azimuth: Big) -> Big:
    angle = HalfTurns.of_degrees(azimuth)
    if (
        azimuth % 90
        and not (holds_balls(x) or holds_balls(y))
        and _projection_key(x, y, azimuth) == 0
    ):
        return fmpq(0)
    return exactly(
        formulas.ALONG, x if (azimuth - 90) % 180 else 0, y if azimuth % 180 else 0, angle
    )


def _projection_key(x: Big, y: Big, azimuth: Big) -> Hashable:
    """Equal for two elements that are proved to be as far along a cut that is on no axis."""
    if azimuth % 45 or holds_balls(x) or holds_balls(y):
        return _key(x), _key(y)
    return number(x) + (1 if azimuth % 180 == 45 else -1) * number(y)  # type: ignore[no-any-return]
