"""The checks that apply to every method."""

import sys
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from ..core.aliases import Big
from ..core.catalogue.entries import Method
from ..core.errors import InputError
from ..core.progress import tracked
from ..core.results import with_digits
from ..numeric.arithmetic.balls import number
from ..numeric.designs import workings_of
from ..numeric.measurement import measure
from ..numeric.methods import build
from .subject import Subject, some_of

if TYPE_CHECKING:
    from ..numeric.model import Model


_FLOAT_DIGITS = 14
_MOST_MEASURED_ELEMENTS = 41
_MOST_MEASURED_APERTURE = 200
_MOST_FULLY_SEARCHED_APERTURE = 60
_MOST_QUADRATURE_WORK = 1000
"""Elements times lobes."""
_MOST_EXACT_ELEMENTS = 41


def check_in_general(subject: Subject, entry: Method, beam: Big | None) -> None:
    """`beam` None means wherever the design found it."""
    if beam is None:
        beam = subject.found_beam()
    compare_float64(subject, entry)
    count, aperture = len(subject.weights), subject.positions[-1] - subject.positions[0]
    affordable = {
        "exact forms": count <= min(_MOST_EXACT_ELEMENTS, entry.most_exact_elements),
        "lobes measured from the weights": count <= _MOST_MEASURED_ELEMENTS
        and aperture <= _MOST_MEASURED_APERTURE
        and len(set(subject.positions)) == count,
        "directivity by quadrature": count * (1 + aperture) <= _MOST_QUADRATURE_WORK,
        "nulls by direct summation": aperture <= 2000,
    }
    exact, lobes, quadrature, nulls = affordable.values()
    if not entry.has_closed_form:
        del affordable["exact forms"]
    elif exact:
        try:
            compare_exact(subject, entry)
        except InputError:  # There is no closed form for these parameters.
            affordable["exact forms"] = False
    subject.skipped += [name for name, can in affordable.items() if not can]
    if lobes and subject.has_plain_main_lobe:
        _lobes(subject)
    if quadrature and subject.is_isotropic:
        _directivity(subject, beam)
    if nulls and (angles := _some_nulls(subject, aperture)):
        ctx, peak = subject.ctx, abs(subject.pattern(beam))
        sines = (ctx.sinpi(ctx.convert(angle) / 180) for angle in angles)
        level = subject.quantity("peak_sidelobe_db") or 0
        pairs = ((subject.pattern(sine - subject.sine), 0) for sine in sines)
        subject.compare(
            "nulls by direct summation", pairs, size=peak * 10 ** (max(level, -1000) / 20)
        )


def _some_nulls(subject: Subject, aperture: Big) -> list[Big]:
    """In degrees. Of a long array, only those in a few short stretches are placed at all."""
    if aperture <= _MOST_FULLY_SEARCHED_APERTURE:
        return some_of(subject.design.nulls_deg.tolist())

    def find(model: "Model") -> list[Big]:
        if (lobes := model.lobes) is None or (shape := model.shape) is None:
            return []
        (first, last), width = lobes.visible, number(Fraction(2, int(aperture)))
        starts = (first + (last - first - width) * step / 11 for step in range(12))
        minima = (point for start in starts for point in shape.minima(start, start + width))
        return [lobes.degrees(point.u) for point in minima if point.is_null]

    found = workings_of(subject.design).evaluation.settled(find, "the nulls")
    return list(with_digits(found, subject.ctx.dps))


def compare_float64(subject: Subject, entry: Method) -> None:
    normalize = str(subject.design.parameters["normalize"])
    fast = build(entry, subject.values, normalize, None, False)
    numbers = [*fast.weights.tolist(), *fast.positions.ravel().tolist()]
    pairs = zip(numbers, [*subject.weights, *subject.positions], strict=True)
    in_range = (pair for pair in pairs if not 0 < abs(pair[1]) < sys.float_info.min)
    subject.compare(
        "each float64 weight and position", in_range, required=min(_FLOAT_DIGITS, subject.digits)
    )


def compare_exact(subject: Subject, entry: Method) -> None:
    ctx = subject.ctx
    exact = build(entry, subject.values, str(subject.design.parameters["normalize"]), None, True)
    digits = subject.digits + 70
    symbols = {
        symbol: value.evalf(digits, maxn=4 * digits) for symbol, value in exact.symbols.items()
    }
    parts = (
        weight.xreplace(symbols).evalf(digits).as_real_imag()
        for weight in [*exact.weights, *exact.positions.flat]
    )
    weights = (ctx.mpc(*(ctx.mpf(str(part)) for part in pair)) for pair in parts)
    subject.compare(
        "exact forms, evaluated by SymPy",
        zip(weights, [*subject.weights, *subject.positions], strict=True),
    )


def _lobes(subject: Subject) -> None:
    design, scan = subject.design, subject.values.get("scan_deg", 0)
    measured = measure(design.positions, design.weights, scan_deg=scan, digits=subject.digits + 5)
    level = measured.peak_sidelobe_db
    # Rounding the weights can open a true null into a lobe as low as their last digit.
    if level is not None and level < -20 * ((design.digits or 0) - 6):
        level = None
    subject.compare(
        "peak sidelobe measured from the weights",
        [(level, subject.quantity("peak_sidelobe_db"))],
    )
    subject.compare(
        "beamwidth measured from the weights",
        [(measured.half_power_beamwidth_deg, subject.quantity("half_power_beamwidth_deg"))],
    )


def _directivity(subject: Subject, beam: Big) -> None:
    ctx, peak = subject.ctx, abs(subject.pattern(beam))
    aperture = subject.positions[-1] - subject.positions[0]
    edges = ctx.linspace(-1, 1, 2 + int(aperture / 2))
    # The sums need all of the precision; the quadrature needs only the digits to be confirmed.
    coarse = type(ctx)()
    coarse.dps = subject.digits + 8

    def power(sine: Big) -> Big:
        return coarse.convert(abs(subject.pattern(ctx.convert(sine) - subject.sine) / peak) ** 2)

    spans = tracked(list(pairwise(edges)), "integrating the power")
    mean = sum(coarse.quad(power, span, method="gauss-legendre") for span in spans) / 2
    fed = ctx.fsum(subject.weights, absolute=True, squared=True) / peak**2
    expected = {
        "directivity": 1 / mean,
        "q": fed / mean,
        "efficiency": 1 / (fed * len(subject.weights)),
    }
    pairs = ((subject.quantity(name), value) for name, value in expected.items())
    subject.compare("directivity, Q and efficiency by quadrature", pairs)
