"""The peaks on the horizon, where the field is a Fourier series in the azimuth."""

import math
from collections.abc import Iterator

from ...core.aliases import Big
from ...core.progress import tracked
from ..reference.errors import Unresolved
from ..reference.lobes import Pattern
from .field import Field, Peak

_MOST_ORDERS = 400


def _series(field: Field, digits: int) -> Pattern:
    """Against the azimuth in turns: a line with an element at each order."""
    ctx = field.ctx
    x0, y0 = ((axis[0] + axis[-1]) / 2 for axis in (field.columns, field.rows))
    radius = max(ctx.hypot(x - x0, y - y0) for x, y in zip(field.x, field.y, strict=True))
    half_phase = math.pi * float(radius)
    order = math.ceil(2 * half_phase) + 1
    # |J_m(2 z)| is at most z^m/m!.
    while order * math.log(half_phase) - math.lgamma(order + 1) > -digits * math.log(10):
        order += 1
    if order > _MOST_ORDERS:
        raise Unresolved("too many lobes on the horizon")
    roots = ctx.unitroots(count := 2 * order + 1)
    samples = [
        field.at(field.broadside + root) * ctx.expjpi(-2 * (x0 * root.real + y0 * root.imag))
        for root in tracked(roots, "summing round the horizon")
    ]
    orders = range(-order, order + 1)
    terms = [
        ctx.fdot(samples, (roots[-m * k % count] for k in range(count))) / count for m in orders
    ]
    return Pattern(ctx, list(map(ctx.mpf, orders)), terms, digits, field.size)


def rim_peaks(field: Field, bar: Big, digits: int) -> Iterator[Peak]:
    """A maximum along the rim is a peak if the level rises to it from inside, or is at a top."""
    ctx, series = field.ctx, _series(field, digits)
    if series.is_flat:
        raise Unresolved("the level is the same all round the horizon")
    start = 1 / ctx.e
    for point in series.maxima(start, start + 1):
        if point.level < bar:
            continue
        outward = ctx.expjpi(2 * point.u)
        place = field.broadside + outward
        value, *others = field.derivatives(place)
        u, v, uu, uv, vv = (derivative / value for derivative in others)
        # The gradient and the curvature of log |F|.
        rise = (u * outward.real + v * outward.imag).real
        uu, uv, vv = (uu - u * u).real, (uv - u * v).real, (vv - v * v).real
        bend = abs(uu) + abs(uv) + abs(vv)
        doubt = 100 * (point.doubt + series.floor / point.level)
        if abs(rise) > doubt * (1 + bend):
            is_peak, is_sure = rise > 0, True
        else:
            determinant = uu * vv - uv**2
            is_sure = abs(determinant) > ctx.sqrt(doubt) * (1 + bend) ** 2
            is_peak = not is_sure or (determinant > 0 > uu)
        if is_peak:
            yield Peak(abs(value), place, is_sure, True)
