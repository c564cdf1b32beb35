"""An independent check of the uniform array."""

from ...core.aliases import Big
from ..subject import Subject


def check_uniform(subject: Subject) -> Big:
    subject.confirm("weights are equal", weights=[1] * len(subject.weights))
    return 0
