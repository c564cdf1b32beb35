"""Run a computation at rising working precisions, until its results have the digits asked for."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from types import MappingProxyType
from typing import Generic, NamedTuple, Self, TypeVar

import numpy as np

from ..core.aliases import Big, Context, Values
from ..core.errors import UndecidedError
from ..core.guards import EXCLUSIVE
from ..core.precision import FLOAT_DIGITS, GUARD_DIGITS, NeedsPrecision, settle, working
from ..core.rationals import digits_in
from ..core.results import rounded

Outcome = TypeVar("Outcome")


class Obstacle(NamedTuple):
    """Why there is no design, and the evidence.

    Each of the `alternatives` makes a design that does exist, from `normalize` and `digits`.
    """

    reason: str
    facts: Mapping[str, object]
    alternatives: Mapping[str, Callable[[str, int | None], object]] = MappingProxyType({})


class Computed:
    """Anything that `Evaluation` settles: an array or a continuous source, at one precision.

    Each of its own quantities is an attribute.
    """

    counts: tuple[str, ...] = ()
    """The own quantities that are whole numbers."""

    def __init__(self, values: Values, ctx: Context) -> None:
        self.values, self.ctx = values, ctx

    @classmethod
    def require_valid(cls, values: Values) -> None:
        """Refuse what the catalogue cannot judge without mathematics."""

    @classmethod
    def searched(cls, values: Values) -> Values:
        """The values that the models get: these, and what a search finds once for them all."""
        return values

    @classmethod
    def obstacle(cls, values: Values, evaluation: "Evaluation[Self]") -> Obstacle | None:
        """Why no design meets the request, if none does."""
        return None

    @classmethod
    def remarks(cls, values: Values, evaluation: "Evaluation[Self]") -> list[str]:
        """Sentences printed under the design: what its numbers rest on."""
        return []

    @classmethod
    def cautions(cls, values: Values, evaluation: "Evaluation[Self]") -> list[str]:
        """Warnings that the design is what was asked for, but will not do its job."""
        return []

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        """Extra working digits. Long inputs can sit that close to a special case."""
        return 2 * max(digits_in(v) for v in values.values() if type(v) in (int, Fraction))

    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        """About how many digits are lost in a sum over the weights."""
        return 0

    def residual(self) -> Big:
        """How far it is from meeting the equations that define it, relatively."""
        raise NotImplementedError


Kind = TypeVar("Kind", bound=Computed, covariant=True)


class Evaluation(Generic[Kind]):
    """Makes one `kind` for each working precision. `digits` None means float64."""

    def __init__(self, kind: type[Kind], values: Values, digits: int | None) -> None:
        # The hooks read cached properties, which in Python 3.11 have a lock of their own. It must
        # always be taken after ours, or two threads can wait for each other.
        with EXCLUSIVE:
            kind.require_valid(values)
            self.kind, self.values, self.digits = kind, kind.searched(values), digits
            self.lost_digits = kind.lost_digits(self.values)
            self.cancelled_digits = kind.cancelled_digits(self.values)
        self._models: dict[int, Kind] = {}

    def __getstate__(self) -> dict[str, object]:
        """Without the models, whose numbers belong to contexts that cannot be pickled."""
        return {**vars(self), "_models": {}}

    @property
    def highest_precision(self) -> int:
        return max(self._models)

    def obstacle(self) -> Obstacle | None:
        with EXCLUSIVE:
            return self.kind.obstacle(self.values, self)

    def remarks(self) -> list[str]:
        with EXCLUSIVE:
            return self.kind.remarks(self.values, self)

    def cautions(self) -> list[str]:
        with EXCLUSIVE:
            return self.kind.cautions(self.values, self)

    def model(self, ctx: Context) -> Kind:
        if ctx.dps not in self._models:
            self._models[ctx.dps] = self.kind(self.values, ctx)
        return self._models[ctx.dps]

    def roughly(self, compute: Callable[[Kind], Outcome], extra_digits: int = 0) -> Outcome:
        """One run, with the digits that float64 needs and a guard."""
        digits = FLOAT_DIGITS + GUARD_DIGITS + self.lost_digits + extra_digits
        for _ in range(4):
            with working(digits) as ctx:
                try:
                    return compute(self.model(ctx))
                except NeedsPrecision:
                    digits *= 2
        raise UndecidedError(f"cannot decide the design: {digits // 2} working digits are too few")

    def settled(
        self,
        compute: Callable[[Kind], Outcome],
        what: str,
        *,
        cancelled: int = 0,
        of_weights: bool = False,
        may_vanish: bool = False,
    ) -> Outcome:
        """As `settle` gives it. With `of_weights`, the model's residual must be small too."""
        return settle(
            lambda ctx: compute(self.model(ctx)),
            self.digits or FLOAT_DIGITS,
            what,
            lost_digits=self.lost_digits + cancelled,
            residual=(lambda ctx: self.model(ctx).residual()) if of_weights else None,
            may_vanish=may_vanish,
        )

    def shown(self, value: Big, what: str) -> Big:
        """A settled result as users get it. A list becomes an array."""
        shown = rounded(value, self.digits, what)
        return (
            np.array(shown, object if self.digits else None) if isinstance(shown, list) else shown
        )

    def quantity(self, name: str) -> Big:
        value = self.settled(lambda model: getattr(model, name), name, may_vanish=True)
        return value if name in self.kind.counts else self.shown(value, name)
