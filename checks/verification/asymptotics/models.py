"""Taylor models in t, for t from 0 to a reach: a polynomial, and a ball times the next power."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import sympy as sp
from flint import acb, acb_poly, arb

from ....core.aliases import Big, Expr
from ....core.arithmetic.balls import ball
from ....core.arithmetic.functions import whole_power
from ....numeric.functions.values import Value
from .numbers import NoForm, Number, as_acb, no_form

Forms = Callable[[int], Expr]
_MOST_FORMS = 24


@dataclass(frozen=True)
class Frame:
    """`order` terms are kept. If `is_whole`, 1/t takes only whole values."""

    reach: Value
    order: int
    is_whole: bool = False

    @cached_property
    def span(self) -> Value:
        return acb(arb(0).union(ball(self.reach)))

    def power(self, count: int) -> Value:
        """Holds t^count."""
        return acb(arb(0).union(whole_power(ball(self.reach), count))) if count else acb(1)

    @cached_property
    def logarithm(self) -> Value:
        """The least value of ln(1/t)."""
        return -ball(self.reach).log()


class Model:
    """At each t, the function is `poly`(t) plus t^`order` times some number in `rest`."""

    def __init__(self, frame: Frame, poly: Big, order: int, rest: Value, forms: Forms) -> None:
        self.frame, self.poly, self.order, self.rest = frame, poly, order, acb(rest)
        self._find, self._forms = forms, dict[int, Expr]()

    @classmethod
    def of(cls, frame: Frame, *numbers: Number) -> "Model":
        poly = acb_poly([as_acb(number) for number in numbers])
        model = cls(frame, poly, len(numbers) + frame.order, 0, lambda k: numbers[k].form)
        return model.cut(frame.order)

    @classmethod
    def within(cls, frame: Frame, bound: Value) -> "Model":
        return cls(frame, acb_poly(), 0, ball(bound), no_form)

    def form(self, index: int) -> Expr:
        if index >= min(self.order, _MOST_FORMS):
            raise NoForm
        if self.poly[index].is_zero():
            return sp.S.Zero
        if index not in self._forms:
            self._forms[index] = self._find(index)
        return self._forms[index]

    def __getitem__(self, index: int) -> Number:
        return Number(self.poly[index], lambda: self.form(index))

    @property
    def is_polynomial(self) -> bool:
        return bool(self.rest.is_zero())

    def range(self) -> Value:
        return self.poly(self.frame.span) + self.rest * self.frame.power(self.order)

    def tight_range(self) -> Value:
        half = ball(self.frame.reach) / 2
        centred = self.poly(acb_poly([half, 1]))(acb(arb(0, half.abs_upper())))
        return centred + self.rest * self.frame.power(self.order)

    def cut(self, order: int) -> "Model":
        if order >= self.order:
            return self
        rest = self.poly.right_shift(order)(self.frame.span)
        rest += self.rest * self.frame.power(self.order - order)
        return Model(self.frame, self.poly.truncate(order), order, rest, self.form)

    def raised(self, count: int) -> "Model":
        """Times t^count."""
        if not count:
            return self
        if count > self.frame.order:
            rest = self.range() * self.frame.power(count - self.frame.order)
            return Model(self.frame, acb_poly(), self.frame.order, rest, no_form)
        poly = self.poly.left_shift(count)
        return Model(
            self.frame, poly, self.order + count, self.rest, lambda k: self.form(k - count)
        )

    def lowered(self, count: int) -> "Model":
        """Without its first terms, and over t^count."""
        order = self.order if self.is_polynomial else self.order - count
        poly = self.poly.right_shift(count)
        return Model(self.frame, poly, order, self.rest, lambda k: self.form(k + count))

    def __add__(self, other: "Model") -> "Model":
        order = min(self.order, other.order, self.frame.order)
        a, b = self.cut(order), other.cut(order)
        return Model(
            self.frame, a.poly + b.poly, order, a.rest + b.rest, lambda k: a.form(k) + b.form(k)
        )

    def __mul__(self, other: "Model") -> "Model":
        order, span = min(self.order, other.order), self.frame.span
        a, b = self.cut(order), other.cut(order)
        product = a.poly * b.poly
        rest = product.right_shift(order)(span)
        if not a.is_polynomial:
            rest += a.rest * b.range()
        if not b.is_polynomial:
            rest += b.rest * a.poly(span)

        def forms(k: int) -> Expr:
            return sp.expand(sp.Add(*(a.form(i) * b.form(k - i) for i in range(k + 1))))

        return Model(self.frame, product.truncate(order), order, rest, forms)

    def conjugate(self) -> "Model":
        poly = acb_poly([c.conjugate() for c in self.poly.coeffs()])
        rest = self.rest.conjugate()
        return Model(self.frame, poly, self.order, rest, lambda k: sp.conjugate(self.form(k)))

    def substituted(self, step: int, outer: Sequence[Number], rest: Value) -> "Model":
        """The sum of outer[j] g^j, and then `rest` times the next power, for g = t^step self."""
        total = Model.within(self.frame, rest)
        for number in reversed(outer):
            total = (total * self).raised(step).cut(self.frame.order)
            total.poly += as_acb(number)

        @cache
        def power(j: int, k: int) -> Expr:
            """The coefficient of t^k in g^j."""
            if not j:
                return sp.Integer(k == 0)
            terms = (self.form(i - step) * power(j - 1, k - i) for i in range(step, k + 1))
            return sp.expand(sp.Add(*terms))

        def forms(k: int) -> Expr:
            return sp.expand(sp.Add(*(outer[j].form * power(j, k) for j in range(k // step + 1))))

        return Model(self.frame, total.poly, total.order, total.rest, forms)
