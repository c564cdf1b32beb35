"""The peaks of a survey, refined by Newton's method at the working precision."""

from typing import TYPE_CHECKING

import gmpy2

from ...core.aliases import Big
from ...core.errors import UnmeasuredError
from ...core.progress import tracked
from ..arithmetic.bulk import to_gmpy
from .survey import NEAR, Peak, on_rim, slopes

if TYPE_CHECKING:
    from .model import Planar


def tops(array: "Planar", peaks: list[Peak]) -> list[Big]:
    """The heights of those peaks that float64 cannot tell from the highest."""
    if not peaks:
        return []
    least = peaks[0].height * (1 - 1e-12) - 4 * array.sheet.error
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


def _height(array: "Planar", peak: Peak) -> Big:
    centre = to_gmpy(array.centre[0]), to_gmpy(array.centre[1])
    if peak.angle is not None:
        return _along_rim(array, centre, gmpy2.mpfr(peak.angle))
    u, v = gmpy2.mpfr(peak.u), gmpy2.mpfr(peak.v)
    for _ in _steps():
        jets = array.jets(u, v)
        by_u, by_v, uu, uv, vv = slopes(jets)
        determinant = uu * vv - uv**2
        du, dv = (uv * by_v - vv * by_u) / determinant, (uv * by_u - uu * by_v) / determinant
        if _is_small(abs(du) + abs(dv)):
            # A peak that is only just out of sight counts at the rim.
            if gmpy2.hypot(u - centre[0], v - centre[1]) > 1:
                return _along_rim(array, centre, gmpy2.atan2(v - centre[1], u - centre[0]))
            return abs(jets[0])
        u, v = u + du, v + dv
        if abs(u - peak.u) + abs(v - peak.v) > 1000 * NEAR:
            break
    raise UnmeasuredError("the highest lobe is too flat for its peak to be placed")


def _along_rim(array: "Planar", centre: tuple[Big, Big], angle: Big) -> Big:
    for _ in _steps():
        sine, cosine = gmpy2.sin_cos(angle)
        jets = array.jets(centre[0] + cosine, centre[1] + sine)
        _, along, curvature = on_rim(slopes(jets), cosine, sine)
        if not along or _is_small(abs(along / curvature)):
            return abs(jets[0])
        angle -= along / curvature
    raise UnmeasuredError("the highest lobe on the horizon is too flat for its peak to be placed")


def _steps() -> range:
    return range(4 + gmpy2.get_context().precision.bit_length())


def _is_small(step: Big) -> bool:
    """The height is stationary, so half the digits of the place give all of its own."""
    return bool(gmpy2.mul_2exp(step, gmpy2.get_context().precision // 2) < 1)
