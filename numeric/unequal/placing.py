"""What the unequally spaced arrays have in common."""

from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ...core.precision import FLOAT_DIGITS, NeedsPrecision, tie, working
from ...derivations.sources.forms import SourceForm, source_form
from ..arithmetic.bulk import BigArray, from_gmpy, pack, to_gmpy
from ..model import Obstacle
from ..moments.imitating import Imitation
from ..numerical import Numerical
from ..pattern.power import Powers
from ..pattern.transforms import Floats
from ..sources.measures import require_fit
from .distribution import Distribution, distribution
from .radiating import scattered_powers

_MOST_TESTED = 50


class Placed(Imitation):
    """Equal weights, unless overridden. A design with a `fault` is never returned."""

    @classmethod
    def require_valid(cls, values: Values) -> None:
        if "source" in values:
            _require_fit(source_form(values), cls.needs_density)

    @classmethod
    def obstacle(cls, values: Values, numerical: Numerical) -> Obstacle | None:
        extra_digits = max(0, (numerical.digits or 0) - FLOAT_DIGITS)
        fault: Obstacle | None = numerical.roughly(lambda model: model.fault, extra_digits)
        return fault

    @cached_property
    def fault(self) -> Obstacle | None:
        return self.disorder(self.nodes)

    def disorder(self, nodes: list[Big]) -> Obstacle | None:
        """Where neighbours coincide or have changed places."""
        nearest = self.ctx.sqrt(tie(self.ctx))
        for index, (left, right) in enumerate(pairwise(nodes)):
            if right - left < nearest:
                verb = "cross" if left - right > nearest else "coincide"
                place = float(self.ctx.chop(left + right, nearest) * self.values.get("aperture", 2))
                reason = f"elements {index} and {index + 1} {verb}, near x = {place / 4:.6g}"
                return Obstacle(reason, {"fault": verb, "element": index}, {})
        return None

    @cached_property
    def distribution(self) -> Distribution:
        return distribution(source_form(self.values), self.ctx.dps)

    def level_error(self, nodes: list[Big], levels: BigArray) -> Big:
        """Each level must lie between the cumulative just left of its element and just right."""
        tested = slice(None, None, 1 + self.count // _MOST_TESTED)
        places, levels, beside = pack(nodes[tested]), levels[tested], to_gmpy(tie(self.ctx))
        left, right = (self.distribution.levels(places + side * beside) for side in (-1, 1))
        return from_gmpy(self.ctx, max(0, (left - levels).max(), (levels - right).max()))

    def unpacked(self, values: BigArray) -> list[Big]:
        """An exact 0 becomes the int, which needs no confirming."""
        return [from_gmpy(self.ctx, value) if value else 0 for value in values]

    @cached_property
    def weights(self) -> list[Big]:
        return [self.ctx.one] * self.count

    def fast_weights(self) -> Floats | None:
        return np.ones(self.count)

    def fast_powers(self) -> Powers | None:
        if (weights := self.fast_weights()) is None:
            return None
        positions = self.fast_positions()
        places = np.array(self.positions, float) if positions is None else positions
        return scattered_powers(places, weights, float(self.sine))

    @property
    def length(self) -> Big:
        return to_gmpy(self.values["aperture"])


def solved(result: BigArray | None) -> BigArray:
    """For an iteration that is known to converge at some precision."""
    if result is None:
        raise NeedsPrecision
    return result


def not_converging(what: str) -> Obstacle:
    return Obstacle(f"the iteration does not converge: {what}", {"fault": "diverge"}, {})


def has_beam(source: Distribution) -> bool:
    """Whether the pattern at u = 0, which others are scaled by, is clear of 0."""
    return bool(abs(source.total) * 10**15 > np.abs(source.rule_to(1).weights).sum())


def require_beam(values: Values) -> None:
    with working(30):
        if not has_beam(distribution(source_form(values), 30)):
            raise InputError("source", "adds up to 0; allowed: a source with a beam at u = 0")


@lru_cache(maxsize=32)
def _require_fit(form: SourceForm, as_density: bool) -> None:
    require_fit(form, as_density=as_density)
