"""Independent checks of the arrays placed by area."""

from fractions import Fraction

from ...core.aliases import Big
from ...derivations.sources.forms import source_form
from ..reference.density import density_of
from ..reference.sources import impulses_of
from ..subject import Subject
from .source import GUARD_DIGITS, at_levels, equal_weights, partial_moments


def _weighted_error(subject: Subject) -> Big:
    """By Parseval's theorem it is 4 pi^2 times the integral over x of the squared cumulative error.

    With m the source less the array, that integral is -1/2 of the double one of |x - y| dm dm.
    """
    ctx, form, length = subject.ctx, source_form(subject.values), subject.parameter("aperture")
    up_to, impulses = partial_moments(subject), impulses_of(form, ctx)
    area, moment = up_to(ctx.one)
    total = area + sum(mass for _, mass in impulses)
    scale = total / ctx.fsum(subject.weights)
    elements = zip(subject.positions, subject.weights, strict=True)
    atoms = sorted([*impulses, *((2 * x / length, -w * scale) for x, w in elements)])
    double = density_of(form.density).mean_distance(ctx, subject.digits + GUARD_DIGITS)
    mass_before = moment_before = 0
    for place, mass in atoms:
        below, below_moment = up_to(place)
        to_density = place * (2 * below - area) - (2 * below_moment - moment)
        double += 2 * mass * (to_density + place * mass_before - moment_before)
        mass_before, moment_before = mass_before + mass, moment_before + mass * place
    return -(ctx.pi**2) * length * double / total**2


def _check(subject: Subject, levels: list[Fraction], ends: Fraction) -> Big:
    at_levels(subject, levels)
    with subject.attempt("weighted_error"):
        error, least = _weighted_error(subject), subject.parameter("aperture") / 10**7
        subject.confirm("weighted error by quadrature", weighted_error=error, least=least)
    return equal_weights(subject, ends)


def check_equal_area(subject: Subject) -> Big:
    parts = 2 * len(subject.weights)
    return _check(subject, [Fraction(part, parts) for part in range(1, parts, 2)], Fraction(1))


def check_maffett(subject: Subject) -> Big:
    parts = len(subject.weights) - 1
    return _check(subject, [Fraction(part, parts) for part in range(parts + 1)], Fraction(1, 2))


check_ishimaru = check_equal_area
"""Its places are those of equal areas."""
