"""The circular apertures are checked as their line sources are, by a transform over the disc."""

from fractions import Fraction

from ..apertures.bayliss import check_bayliss
from ..apertures.taylor import check_taylor
from ..apertures.taylor_one_parameter import check_taylor_one_parameter
from ..subject import Subject
from .metrics import check_grating_lobes


def _check_grid(subject: Subject) -> None:
    """In spacings, a row of a triangular grid is sqrt(3/4) above the last and shifted by half."""
    ctx, values, spacing = subject.ctx, subject.values, subject.parameter("spacing")
    radius, is_square = values["diameter"] / values["spacing"] / 2, values["grid"] == "square"
    offset = Fraction(1 - int(2 * radius) % 2, 2)
    lift, shear, height = (offset, 0, 1) if is_square else (0, Fraction(1, 2), Fraction(3, 4))
    rise, steps = spacing * ctx.sqrt(ctx.convert(height)), range(-int(2 * radius), int(2 * radius))
    sites = ((i + offset + shear * (j % 2), j + lift) for j in steps for i in steps)
    places = [
        [spacing * ctx.convert(x), rise * ctx.convert(y)]
        for x, y in sites
        if x**2 + height * y**2 <= radius**2
    ]
    subject.confirm("the elements are the grid's points in the disc", positions=places)
    check_grating_lobes(subject, (ctx.mpc(spacing), ctx.mpc(spacing * ctx.convert(shear), rise)))


def check_hansen_circular(subject: Subject) -> None:
    check_taylor_one_parameter(subject)
    _check_grid(subject)


def check_taylor_circular(subject: Subject) -> None:
    check_taylor(subject)
    _check_grid(subject)


def check_bayliss_circular(subject: Subject) -> None:
    check_bayliss(subject)
    _check_grid(subject)
