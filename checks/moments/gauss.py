"""An independent check of a source's Gauss rule."""

from ...core.aliases import Big
from ..subject import Subject
from .willey import moments_match


def check_gauss(subject: Subject) -> Big:
    return moments_match(subject, 2 * len(subject.weights) - 1)
