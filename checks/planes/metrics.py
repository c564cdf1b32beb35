"""The checks that apply to every planar array, from the positions and weights alone."""

from itertools import product

from ...core.aliases import Big
from ...core.catalogue.entries import Method
from ...core.errors import UnmeasuredError
from ..metrics import LEAST_ANGLE, check_lobes, check_power, compare_other_routes
from ..reference.line import Line
from ..subject import Subject
from .disc import Disc
from .field import Field


def _direction(subject: Subject, name: str) -> Big:
    return subject.ctx.expjpi(subject.parameter(name) / 180)


def broadside_of(subject: Subject) -> Big:
    return -subject.sine * _direction(subject, "azimuth_deg")


def check_in_the_plane(subject: Subject, entry: Method, aim: Big | None) -> None:
    """`aim` is the u + j v of the beam, or None if that is the highest point."""
    ctx, broadside = subject.ctx, broadside_of(subject)
    field = Field(ctx, subject.positions, subject.weights, broadside, subject.held)
    compare_other_routes(subject, entry)
    places = zip(field.x, field.y, strict=True)
    steering = [360 * (x * broadside.real + y * broadside.imag) for x, y in places]
    subject.confirm("steering phases", steering_deg=steering, least=LEAST_ANGLE)
    if aim is None and all(not w.imag and w.real >= 0 for w in subject.weights):
        aim = ctx.mpc(0)
    try:
        level = subject.quantity("peak_sidelobe_db")
    except UnmeasuredError:
        level = 0
    ratio = 0 if level is None else 10 ** (level / 20)
    disc = Disc(field, aim, [line.lobes for line in subject.lines], ratio, subject.digits)
    with subject.attempt("peak_sidelobe_db"):
        found = disc.sidelobe_db()
        subject.confirm("peak sidelobe over the disc and its rim", peak_sidelobe_db=found)
    with subject.attempt("directivity, Q and efficiency"):
        check_power(subject, disc.beam.level, field.mean_power())

    along = _direction(subject, "cut_deg" if "cut_deg" in subject.values else "azimuth_deg")
    offset = broadside / along
    misses = abs(offset.imag) > ctx.mpf(10) ** -subject.held
    cut = field.along(1j * along * offset.imag if misses else ctx.mpc(0), along)
    beam = 0 if aim == 0 and not misses else None
    check_lobes(subject, Line(cut, -offset.real, beam), "cut_sidelobe_db")


def check_grating_lobes(subject: Subject, cell: tuple[Big, Big] | None) -> None:
    """`cell` has the two steps that make the grid, as x + j y. The phase repeats over both."""
    ctx, broadside, found = subject.ctx, broadside_of(subject), []
    tiny = ctx.mpf(10) ** (10 - subject.held)
    with subject.attempt("grating lobes"):
        rows = subject.result("grating_lobes_deg")
        listed = [list(map(ctx.convert, row)) for row in rows] if rows.ndim == 2 else []
        if cell:
            a, b = cell
            area = (ctx.conj(a) * b).imag
            for p, q in product(*(range(-int(2 * abs(s)) - 1, int(2 * abs(s)) + 2) for s in cell)):
                place = 1j * (q * a - p * b) / area - broadside
                if (p or q) and abs(place) <= 1 + tiny:
                    place = ctx.mpc(ctx.chop(place.real, tiny), ctx.chop(place.imag, tiny))
                    sine = 1 if abs(place) > 1 - tiny else abs(place)
                    found.append([ctx.degrees(ctx.asin(sine)), ctx.degrees(ctx.arg(place))])
        # The list has no set order.
        ordered = []
        for theta, phi in listed[: len(found)]:
            nearest = min(found, key=lambda row: abs(row[0] - theta) + abs(row[1] - phi))
            ordered.append(found.pop(found.index(nearest)))
        name = "every grating lobe, and no other"
        subject.confirm(name, grating_lobes_deg=ordered + found, least=LEAST_ANGLE)
