"""The checks that apply to every planar array, from the positions and weights alone."""

import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big, Untyped
from ...core.catalogue.entries import Method
from ...core.errors import InputError
from ...core.progress import tracked
from ...numeric.designs import workings_of
from ..metrics import compare_exact, compare_float64
from ..subject import Subject, some_of

_MOST_ACROSS = 20
_FLOAT_DIGITS = 8
_DEEPEST_DB = -100


def planar_field(subject: Subject, u: Big, v: Big) -> Big:
    ctx, places = subject.ctx, zip(subject.positions[::2], subject.positions[1::2], strict=True)
    return ctx.fdot(subject.weights, (ctx.expjpi(2 * (x * u + y * v)) for x, y in places))


def check_in_the_plane(subject: Subject, entry: Method) -> None:
    ctx, design = subject.ctx, subject.design
    compare_float64(subject, entry)
    if entry.has_closed_form:
        try:
            compare_exact(subject, entry)
        except InputError:
            subject.skipped.append("exact forms")
    azimuth = ctx.radians(subject.parameter("azimuth_deg"))
    cut = ctx.radians(subject.parameter("cut_deg")) if "cut_deg" in subject.values else azimuth
    scan = subject.sine * ctx.expj(azimuth)

    def towards(angle: Big, around: Big) -> Big:
        offset = ctx.sinpi(ctx.convert(angle) / 180) * ctx.expj(around) - scan
        return planar_field(subject, offset.real, offset.imag)

    pairs = [(towards(angle, cut), 0) for angle in some_of(design.nulls_deg.tolist())]
    if pairs:
        subject.compare("nulls of the cut by direct summation", pairs, size=1)
    beam = abs(planar_field(subject, 0, 0))
    lobes = (
        towards(angle, ctx.radians(ctx.convert(around)))
        for angle, around in subject.result("grating_lobes_deg")
    )
    if pairs := [(abs(lobe), beam) for lobe in lobes]:
        subject.compare("grating lobes by direct summation", pairs, size=1)
    if np.ptp(np.array(subject.positions, float)) > _MOST_ACROSS:
        subject.skipped.append("directivity and sidelobes over the whole disc")
    else:
        _over_the_disc(subject, complex(scan))


def _over_the_disc(subject: Subject, scan: complex) -> None:
    """In float64, by plain sums over a polar grid, Gauss's rule and the simplex method."""
    from scipy import ndimage, optimize

    minimize: Untyped = optimize.minimize
    places = np.array(subject.positions, float).reshape(-1, 2)
    weights = np.array(subject.weights, complex)
    count = 40 + 8 * int(np.ptp(places))

    def height(theta: Big, phi: Big) -> NDArray[np.float64]:
        offset = np.sin(theta) * np.exp(1j * np.asarray(phi)) - scan
        phases = np.multiply.outer(offset.real, places[:, 0]) + np.multiply.outer(
            offset.imag, places[:, 1]
        )
        return np.asarray(np.abs(np.exp(2j * np.pi * phases) @ weights))

    nodes, shares = np.polynomial.legendre.leggauss(count)
    thetas, phis = (nodes + 1) * np.pi / 4, (np.arange(4 * count) + 0.3) * np.pi / (2 * count)
    grid = np.array([height(theta, phis) for theta in tracked(thetas, "integrating the power")])
    mean = (grid**2).mean(axis=1) @ (shares * np.sin(thetas)) * np.pi / 4
    tops = grid == ndimage.maximum_filter(grid, 3, mode=("nearest", "wrap"))
    level = subject.quantity("peak_sidelobe_db")
    lowest = _DEEPEST_DB if level is None else max(float(level), _DEEPEST_DB)
    tops &= grid > grid.max() * 10 ** ((lowest - 1.5) / 20)
    peaks = []
    for row, column in tracked(np.argwhere(tops), "climbing lobes"):
        start = np.array([thetas[row], phis[column]])
        simplex = start + np.array([[0, 0], [0.2, 0], [0, 0.2]]) / count
        options = {"xatol": 1e-6, "fatol": 1e-12, "initial_simplex": simplex}
        found = minimize(
            lambda at: -float(np.log(height(*at))), start, method="Nelder-Mead", options=options
        )
        peaks.append((np.exp(-found.fun), np.sin(found.x[0]) * np.exp(1j * found.x[1]) - scan))
    top = max(size for size, _ in peaks)
    beam = min((place for size, place in peaks if size > top * (1 - 1e-9)), key=abs)
    if workings_of(subject.design).evaluation.roughly(_is_aimed_at_the_scan):
        top, beam = abs(weights.sum()), 0j
    figures = {"directivity": top**2 / mean, "q": (np.abs(weights) ** 2).sum() / mean}
    pairs = ((subject.quantity(name), value) for name, value in figures.items())
    required = min(_FLOAT_DIGITS, subject.digits)
    subject.compare("directivity and Q by quadrature over the sphere", pairs, required=required)
    if level is not None and level < _DEEPEST_DB:
        subject.skipped.append("sidelobes over the whole disc")
        return

    def is_null(place: complex) -> bool:
        phasors = np.exp(2j * np.pi * (places @ [place.real, place.imag]))
        return bool(abs(phasors @ weights) < 1e-4 * top)

    mirrors = -beam, beam.conjugate(), -beam.conjugate()
    twins = [mirror for mirror in mirrors if is_null((beam + mirror) / 2)]

    def is_main(place: complex) -> bool:
        on_rim = abs(place + scan) > 1 - 1e-7
        reaches = (abs(twin - beam) / 2 if on_rim else 1e-3 for twin in twins)
        near_twin = any(abs(place - twin) < r for twin, r in zip(twins, reaches, strict=True))
        return near_twin or abs(place - beam) < 1e-3

    others = [size for size, place in peaks if not is_main(place)]
    ratio = None if level is None else 10 ** (level / 20)
    measured = max(others) / top if others else None
    subject.compare("peak sidelobe over the whole disc", [(ratio, measured)], required=required)


def _is_aimed_at_the_scan(model: object) -> bool:
    return getattr(model, "aim", None) == (0, 0)
