"""Run a computation at rising working precisions, until its results have the digits asked for."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from types import MappingProxyType
from typing import Generic, NamedTuple, Self, TypeVar

import numpy as np

from ..core.aliases import Big, Values
from ..core.arithmetic.precision import Run, Unproved, running
from ..core.arithmetic.settling import GUARD_DIGITS, Settled, settle
from ..core.assurance import Assurance, weakest
from ..core.errors import UndecidedError
from ..core.guards import EXCLUSIVE
from ..core.precision import FLOAT_DIGITS, NeedsPrecision
from ..core.rationals import digits_in
from ..core.results import rounded

Outcome = TypeVar("Outcome")
_MOST_ROUGH_RUNS = 6
MOST_MEASURED_UNASKED = 5000
"""The most elements whose sidelobes are measured only to see whether a warning is due."""


class Obstacle(NamedTuple):
    """Why there is no design, and the evidence.

    Each of the `alternatives` makes a design that does exist, from `normalize` and `digits`.
    """

    reason: str
    facts: Mapping[str, object]
    alternatives: Mapping[str, Callable[[str, int | None], object]] = MappingProxyType({})


class Shortfall(str):
    """A caution that the beam is, by an estimate, only `reached_db` over the sidelobes."""

    reached_db: float


def may_miss(asked_db: float, cause: str) -> str:
    return f"the sidelobes may be over the {-asked_db:.6g} dB asked; {cause}"


def misses(reached_db: float, asked_db: float, cause: str) -> Shortfall:
    reach = f"the sidelobes reach {-reached_db + 0:.2f} dB, not the {-asked_db:.6g} asked"
    caution = Shortfall(f"{reach}; {cause}")
    caution.reached_db = reached_db
    return caution


class Computed:
    """Anything that `Evaluation` settles: an array or a continuous source, at one precision.

    Each of its own quantities is an attribute, which holds exact numbers or enclosures.
    """

    counts: tuple[str, ...] = ()
    """The own quantities that are whole numbers."""

    def __init__(self, values: Values) -> None:
        self.values = values

    @classmethod
    def require_valid(cls, values: Values) -> None:
        """Refuse what the catalogue cannot judge without mathematics."""

    @classmethod
    def searched(cls, values: Values) -> Values:
        """The values that the models get: these, and what a search finds once for them all."""
        return values

    @classmethod
    def rests_on(cls, values: Values, name: str) -> Assurance:
        """The weakest assurance among a result's inputs: ``search`` for a fit or a local search."""
        return "exact"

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


Kind = TypeVar("Kind", bound=Computed, covariant=True)


class Evaluation(Generic[Kind]):
    """Makes one `kind` for each run. `digits` None means float64."""

    def __init__(self, kind: type[Kind], values: Values, digits: int | None) -> None:
        # The hooks read cached properties, which in Python 3.11 have a lock of their own. It must
        # always be taken after ours, or two threads can wait for each other.
        with EXCLUSIVE:
            kind.require_valid(values)
            self.kind, self.values, self.digits = kind, kind.searched(values), digits
            self.lost_digits = kind.lost_digits(self.values)
            self.cancelled_digits = kind.cancelled_digits(self.values)
        twice = 2 * self.cancelled_digits
        self.least_cancelled = twice if twice <= GUARD_DIGITS else 0
        """Powers lose twice the digits. If that is few, all results take them and share a run."""
        self._models: dict[tuple[int, bool], tuple[Run, Kind]] = {}
        self.records: dict[str, Settled] = {}
        """How each result was settled, by its name and without its value."""

    def __getstate__(self) -> dict[str, object]:
        """Without the models, since a ball cannot be pickled."""
        return {**vars(self), "_models": {}}

    def obstacle(self) -> Obstacle | None:
        with EXCLUSIVE:
            return self.kind.obstacle(self.values, self)

    def remarks(self) -> list[str]:
        with EXCLUSIVE:
            return self.kind.remarks(self.values, self)

    def cautions(self) -> list[str]:
        with EXCLUSIVE:
            return self.kind.cautions(self.values, self)

    def _run(self, digits: int, is_lenient: bool) -> Run:
        with EXCLUSIVE:
            if (digits, is_lenient) not in self._models:
                self._models[digits, is_lenient] = Run(digits, is_lenient), self.kind(self.values)
            return self._models[digits, is_lenient][0]

    def _model(self, run: Run) -> Kind:
        return self._models[run.digits, run.is_lenient][1]

    def _lost(self, cancelled: int) -> int:
        return self.lost_digits + max(cancelled, self.least_cancelled)

    def roughly(self, compute: Callable[[Kind], Outcome], extra_digits: int = 0) -> Outcome:
        """One run, with the digits that float64 needs and a guard. Nothing looks at the radii."""
        digits, is_lenient = FLOAT_DIGITS + GUARD_DIGITS + self._lost(extra_digits), False
        for _ in range(_MOST_ROUGH_RUNS):
            with running(run := self._run(digits, is_lenient)):
                try:
                    return compute(self._model(run))
                except Unproved:
                    is_lenient = True
                except NeedsPrecision:
                    digits *= 2
        raise UndecidedError(f"cannot decide the design: {digits // 2} working digits are too few")

    def settled(self, compute: Callable[[Kind], Big], name: str, *, cancelled: int = 0) -> Big:
        """The value that `settle` gives. The rest goes into `records`."""
        found = settle(
            lambda run: compute(self._model(run)),
            self.digits or FLOAT_DIGITS,
            name,
            lost_digits=self._lost(cancelled),
            runs=self._run,
        )
        assurance = weakest([found.assurance, self.kind.rests_on(self.values, name)])
        self.records[name] = found._replace(value=None, assurance=assurance)
        return found.value

    def shown(self, value: Big, name: str) -> Big:
        """A settled result as users get it. A list becomes an array."""
        shown = rounded(value, self.digits, name, self.records[name].assurance)
        return (
            np.array(shown, object if self.digits else None) if isinstance(shown, list) else shown
        )

    def quantity(self, name: str) -> Big:
        value = self.settled(lambda model: getattr(model, name), name)
        return value if name in self.kind.counts else self.shown(value, name)

    def assurance(self, name: str) -> Assurance:
        """Of a result that has been worked out."""
        return self.records[name].assurance

    def unproved_zeros(self, names: list[str]) -> list[str]:
        """A remark for each of these results that has a 0 which is not proved."""
        bounds = ((name, self.records[name].bound) for name in names if name in self.records)
        return [unproved_zero(name, bound) for name, bound in bounds if bound is not None]


def unproved_zero(name: str, bound: int) -> str:
    return f"In {name}, a number is not proved to be 0, only to be smaller than 1e{bound:+d}."
