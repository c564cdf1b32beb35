"""Independent checks of the arrays placed by area."""

from fractions import Fraction

from ...core.aliases import Big
from ..subject import Subject
from .source import at_levels, weighted_error


def check_equal_area(subject: Subject) -> Big:
    parts = 2 * len(subject.weights)
    at_levels(subject, [Fraction(part, parts) for part in range(1, parts, 2)])
    return weighted_error(subject)


def check_maffett(subject: Subject) -> Big:
    parts = len(subject.weights) - 1
    at_levels(subject, [Fraction(part, parts) for part in range(parts + 1)])
    return weighted_error(subject, Fraction(1, 2))


check_ishimaru = check_equal_area
"""Its places are those of equal areas."""
