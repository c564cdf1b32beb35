"""An independent check of the uniform array."""

from ...core.aliases import Big
from ..subject import Subject


def check_uniform(subject: Subject) -> Big:
    subject.compare(
        "weights are equal", ((weight, subject.weights[0]) for weight in subject.weights)
    )
    return 0
