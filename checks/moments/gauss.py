"""An independent check of a source's Gauss rule."""

from ...core.aliases import Big
from ..subject import Subject
from .willey import moments_match


def check_gauss(subject: Subject) -> Big:
    highest = 2 * subject.values["elements"] - 1
    moments_match(subject, highest, ["positions", "weights"])
    subject.confirm("the count of moments", matched_moments=highest)
    return 0
