"""The checks that apply to any rows of positions, from those and weights alone."""

import math
from itertools import combinations
from operator import sub

import numpy as np

from ...core.aliases import Big, Context
from ...core.catalogue.entries import Method
from ...core.catalogue.options import UNITS
from ..metrics import compare_other_routes
from ..radiation import check_power
from ..reference.errors import Unresolved
from ..subject import LEAST_ANGLE, Subject

_SAMPLES_PER_RADIAN = 6
"""Of phase at the outermost element."""
_MOST_WAVES = 3e7
_MOST_REFINED = 24


def unit_vector(ctx: Context, theta_deg: Big, azimuth_deg: Big) -> list[Big]:
    tilt, turn = (ctx.expjpi(ctx.convert(angle) / 180) for angle in (theta_deg, azimuth_deg))
    return [tilt.imag * turn.real, tilt.imag * turn.imag, tilt.real]


def mean_power(ctx: Context, rows: list[list[Big]], currents: list[Big]) -> Big:
    """Over the sphere, where the mean of a plane wave across a gap r is sin(k r)/(k r)."""
    crossed = ctx.fsum(
        (c * ctx.conj(d)).real * ctx.sincpi(2 * ctx.norm(list(map(sub, a, b))))
        for (a, c), (b, d) in combinations(zip(rows, currents, strict=True), 2)
    )
    return ctx.fsum(currents, absolute=True, squared=True) + 2 * crossed


class _Sphere:
    def __init__(
        self, subject: Subject, rows: list[list[Big]], currents: list[Big], *, is_flat: bool
    ) -> None:
        self.is_flat = is_flat
        self._ctx, self._rows, self._currents = subject.ctx, rows, currents
        self._tolerance = subject.ctx.mpf(10) ** -(subject.digits + 12)
        places = np.array(rows, float)
        self._places = places - places.mean(axis=0)
        reach = 2 * np.pi * np.linalg.norm(self._places, axis=1).max()
        self.step = 1 / (_SAMPLES_PER_RADIAN * (reach + len(rows) ** 0.5))

    def power(self, direction: list[Big]) -> Big:
        ctx, size = self._ctx, self._ctx.norm(direction)
        waves = (ctx.expjpi(2 * ctx.fdot(row, direction) / size) for row in self._rows)
        return abs(ctx.fdot(self._currents, waves)) ** 2

    def peaks(self) -> list[tuple[Big, list[Big]]]:
        """The power and direction of the highest two or more, from samples on a cube."""
        from scipy import ndimage  # Slow to load, and every command imports this module.

        side = np.arange(-1 - 3 * self.step, 1 + 3 * self.step, self.step)
        if 6 * side.size**2 * len(self._rows) > _MOST_WAVES:
            raise Unresolved("too many lobes and elements")
        currents, starts = np.array(self._currents, complex), list[Big]()
        for axis, way in np.ndindex(3, 2):
            face = np.roll(np.stack(np.meshgrid([1 - 2 * way], side, side), -1)[:, 0], axis, -1)
            face /= np.linalg.norm(face, axis=-1, keepdims=True)
            levels = np.array(
                [np.abs(np.exp(2j * np.pi * row @ self._places.T) @ currents) for row in face]
            )
            is_top = levels == ndimage.maximum_filter(levels, 3, mode="constant", cval=np.inf)
            starts += zip(levels[is_top], face[is_top], strict=True)
        found: list[tuple[Big, list[Big]]] = []
        for done, (level, start) in enumerate(sorted(starts, key=lambda pair: -pair[0])):
            if len(found) > 1 and level**2 < 0.8 * found[1][0]:
                break
            if done == _MOST_REFINED:
                raise Unresolved("too many lobes are near the highest")
            top = self._refined(start)
            top[2] = abs(top[2]) if self.is_flat else top[2]  # Behind a plane is its mirror image.
            if all(math.dist(top, other) > 1e-9 for _, other in found):
                found = sorted([*found, (self.power(top), top)], key=lambda pair: -pair[0])
        return found

    def _refined(self, start: Big) -> list[Big]:
        """By Newton's method on differences, in the plane that touches the sphere."""
        ctx, h = self._ctx, self._tolerance
        at, *sides = (ctx.matrix(row.tolist()) for row in (start, *np.linalg.svd([start])[2][1:]))
        for _ in range(40):
            p = {
                (i, j): self.power(list(at + h * (i * sides[0] + j * sides[1])))
                for i, j in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1))
            }
            u, v = (p[1, 0] - p[-1, 0]) / 2, (p[0, 1] - p[0, -1]) / 2
            uu, vv = p[1, 0] - 2 * p[0, 0] + p[-1, 0], p[0, 1] - 2 * p[0, 0] + p[0, -1]
            uv = p[1, 1] - p[1, 0] - p[0, 1] + p[0, 0]
            if not (uu < 0 < (bend := uu * vv - uv**2)):
                break
            change = h * ((uv * v - vv * u) * sides[0] + (uv * u - uu * v) * sides[1]) / bend
            at += change
            if ctx.norm(change) < h:
                return list(at / ctx.norm(at))
        raise Unresolved("a lobe is too flat to place")

    def width_deg(self, beam: list[Big], tangent: list[Big]) -> Big | None:
        ctx, half, width = self._ctx, self.power(beam) / 2, 0

        def excess(angle: Big) -> Big:
            cosine, sine = ctx.cos_sin(angle)
            return (
                self.power([a * cosine + b * sine for a, b in zip(beam, tangent, strict=True)])
                / half
                - 1
            )

        for step in (self.step, -self.step):
            angles = (n * step for n in range(1, int(2 * np.pi / self.step) + 2))
            if (end := next((angle for angle in angles if excess(angle) < 0), None)) is None:
                return None
            width += abs(ctx.findroot(excess, (end - step, end), solver="anderson", verify=False))
        return ctx.degrees(width)


def check_off_a_line(subject: Subject, entry: Method) -> None:
    """For rows of `positions`. Lobes are found from samples, and not by proof.

    The subject's `aim` is the unit vector to which the directivity refers.
    """
    ctx, values, axes = subject.ctx, subject.values, entry.axes(subject.values)
    compare_other_routes(subject, entry)
    if any(option.name in values for option in entry.options if option not in UNITS):
        subject.skipped.append("the pattern with these options, for rows of positions")
        return
    starts = range(0, len(subject.positions), axes)
    rows = [[*subject.positions[k : k + axes], 0][:3] for k in starts]
    scan = unit_vector(ctx, values.get("scan_deg", 0), values.get("azimuth_deg", 0))
    steering = [-360 * ctx.fdot(row, scan) if "scan_deg" in values else ctx.zero for row in rows]
    subject.confirm("steering phases", steering_deg=steering, least=LEAST_ANGLE)
    currents = [w * ctx.expjpi(s / 180) for w, s in zip(subject.weights, steering, strict=True)]
    mean = mean_power(ctx, rows, currents)
    sphere = _Sphere(subject, rows, currents, is_flat=axes == 2)
    assert subject.aim is not None
    check_power(subject, ctx.sqrt(sphere.power(subject.aim)), mean)
    with subject.attempt("the lobes over the sphere"):
        _check_lobes(subject, sphere)


def _check_lobes(subject: Subject, sphere: _Sphere) -> None:
    ctx, ((top, _), *others) = subject.ctx, sphere.peaks()
    level = 10 * ctx.log10(others[0][0] / top) if others else None
    subject.result("peak_sidelobe_db")
    if any("shallow dips" in remark for remark in subject.design.remarks):
        subject.skipped.append("peak_sidelobe_db (the main lobe has shallow dips)")
    else:
        subject.confirm("peak sidelobe over the sphere", peak_sidelobe_db=level, least=1)
    theta, azimuth = map(subject.quantity, ("beam_deg", "beam_azimuth_deg"))
    beam = unit_vector(ctx, theta, azimuth)
    # The level falls as the square of the distance from a peak.
    miss = ctx.sqrt(abs(1 - sphere.power(beam) / top))
    covers = "beam_deg", "beam_azimuth_deg"
    subject.compare("the beam is the highest point", [(miss, 0)], covers=covers)
    upright, across = (
        sphere.width_deg(beam, unit_vector(ctx, *angles))
        for angles in ((theta + 90, azimuth), (90, azimuth + 90))
    )
    widths = {"elevation_beamwidth_deg": upright, "cross_beamwidth_deg": across}
    if not sphere.is_flat:
        widths["half_power_beamwidth_deg"] = upright
    subject.confirm("widths in the two planes through the beam", **widths)
