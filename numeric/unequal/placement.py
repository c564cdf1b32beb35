"""What the unequally spaced arrays have in common."""

from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import Balls, ball, pack, tie
from ...core.arithmetic.floats import Floats
from ...core.arithmetic.functions import sqrt
from ...core.precision import FLOAT_DIGITS, NeedsPrecision
from ..evaluation import Evaluation, Obstacle
from ..sources.imitation import Imitation


class UnequallySpaced(Imitation):
    """Equal weights, unless overridden. A design with a `fault` is never returned."""

    @classmethod
    def require_valid(cls, values: Values) -> None:
        if "source" in values:
            super().require_valid(values)

    @classmethod
    def obstacle(cls, values: Values, evaluation: Evaluation[Self]) -> Obstacle | None:
        extra_digits = max(0, (evaluation.digits or 0) - FLOAT_DIGITS)
        fault: Obstacle | None = evaluation.roughly(lambda model: model.fault, extra_digits)
        return fault

    @cached_property
    def fault(self) -> Obstacle | None:
        return self.disorder(self.nodes)

    def disorder(self, nodes: list[Big]) -> Obstacle | None:
        """Where neighbours coincide or have changed places."""
        nearest = sqrt(tie())
        for index, (left, right) in enumerate(pairwise(pack(nodes))):
            if not right - left > nearest:
                verb = "cross" if left - right > nearest else "coincide"
                twice = float(left + right) if abs(left + right) > nearest else 0.0
                place = twice * float(self.values.get("aperture", 2))
                reason = f"elements {index} and {index + 1} {verb}, near x = {place / 4:.6g}"
                return Obstacle(reason, {"fault": verb, "element": index})
        return None

    @cached_property
    def weights(self) -> list[Big]:
        return [ball(1)] * self.count

    def fast_weights(self) -> Floats | None:
        return np.ones(self.count)

    @property
    def length(self) -> Big:
        return ball(self.values["aperture"])


def solved(result: Balls | None) -> Balls:
    """For an iteration that is known to converge at some precision."""
    if result is None:
        raise NeedsPrecision
    return result


def not_converging(what: str) -> Obstacle:
    return Obstacle(f"the iteration does not converge: {what}", {"fault": "diverge"})
