"""One distribution of a typed family, and its cells in the family's table."""

from fractions import Fraction

import sympy as sp

from ...core.aliases import Big, Expr
from ...core.arithmetic.balls import number
from ...core.arithmetic.settling import Settled, settle
from ...core.assurance import Assurance
from ...core.catalogue.transforms import HANKEL_TRANSFORM
from ...core.errors import InputError, UndecidedError, no_closed_form
from ...core.precision import FLOAT_DIGITS
from ...core.rationals import plain
from ...core.results import rounded
from ...derivations.calculus.beam import FIGURES, Beam
from ...derivations.calculus.closed_forms import checked_efficiency, checked_transform
from ...derivations.calculus.decay import causes
from ...derivations.calculus.distribution import Distribution, read_distribution
from ...derivations.calculus.ranges import Ranges
from ...derivations.calculus.terms import NoRule
from ...derivations.derivation import settings
from ...derivations.lambdified import for_balls
from ..evaluation import unproved_zero


def read_member(
    name: str, text: str, values: dict[str, Fraction], others: list[str]
) -> Distribution:
    where = "; ".join([*(f"{label} = {value}" for label, value in values.items()), *others])
    try:
        given, source = read_distribution(text, where, is_disc=name == HANKEL_TRANSFORM.name)
        if not given.ranges.symbols:
            given.ranges.samples(1)  # Any condition must hold.
            source.require_integrable()
            return source
    except InputError as problem:
        if not values:
            raise
        at = settings({label: plain(value) for label, value in values.items()})
        raise InputError(problem.parameter, f"at {at}, {problem.cause}") from None
    first = given.ranges.symbols[0]
    raise InputError(
        "where", f'{first} has no values; allowed: a sweep such as "{first} = 0:2:0.5"'
    )


class Member:
    """One distribution of the family."""

    def __init__(self, source: Distribution, digits: int | None, *, exact: bool) -> None:
        self._source, self._digits, self._exact, self.beam = source, digits, exact, Beam(source)
        self._figures: dict[str, Settled] | None = None
        self.words: list[tuple[str, Assurance]] = []
        self.remarks: dict[str, None] = {}

    def cell(self, column: str, at: Fraction | None) -> Big:
        if self._exact:
            self.words.append((column, "exact"))
            return self._closed_form(column, at)
        if (found := self._settled(column, at, self._digits or FLOAT_DIGITS)) is None:
            return None
        self.words.append((column, found.assurance))
        if found.bound is not None and column not in FIGURES:
            self.remarks[unproved_zero(f"the {column}", found.bound)] = None
        return rounded(found.value, self._digits, column, found.assurance)

    def _settled(self, column: str, at: Fraction | None, digits: int) -> Settled | None:
        if column == "pattern":
            return settle(lambda _: self._source.pattern(number(at)), digits, "the pattern")
        if column == "efficiency":
            return self.beam.efficiency(digits)
        if column == "decay":
            decay = self._closed_form(column, at)
            if decay is None:
                return None
            return settle(lambda _: for_balls(decay, ())(()), digits, column)
        if self._figures is None:
            self._figures = {}
            try:
                self._figures = self.beam.figures(digits)
            except UndecidedError as problem:
                self.remarks[f"The beam is not measured: {problem}."] = None
        return self._figures.get(column)

    def _closed_form(self, column: str, at: Fraction | None) -> Expr | None:
        try:
            if column == "decay":
                return causes(self._source, Ranges())[0].decay
            if at is None or column == "efficiency":
                return checked_efficiency(self._source)
            return checked_transform(self._source, sp.Rational(at.numerator, at.denominator))
        except NoRule:
            if column == "decay":
                self.remarks["The rules do not find how fast the far sidelobes fall."] = None
                return None
            raise no_closed_form(f"the rules find no closed form for the {column}") from None
