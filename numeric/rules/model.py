"""A rule at one working precision: in the standard variable t, and then in x."""

import math
from functools import cached_property
from typing import Self

import numpy as np
from flint import arb, fmpq

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import Balls, ball, compare, number, pack, sign
from ...core.arithmetic.functions import exp, whole_power
from ...core.catalogue.parameters import plain_values
from ...core.catalogue.rules import MOST_CLASSICAL_POINTS, MOST_TYPED_POINTS
from ...core.errors import InputError, NoSolutionError
from ...core.rationals import digits_in
from ...derivations.lambdified import exactly, for_balls
from ...derivations.moments.formulas import orthogonal_values
from ...derivations.rules import formulas
from ...derivations.rules.formulas import Pairs
from ...derivations.rules.weights import Classical, weight_of
from ..evaluation import Computed, Evaluation
from ..solvers.quadrature import Recurrence
from .classical import as_fmpq, classical_pairs, gauss_rule, has_direct_formula
from .typed import typed_weight

_MOST_RATIONAL_KRONROD = 61


class RuleModel(Computed):
    counts = ("degree",)

    def __init__(self, values: Values) -> None:
        super().__init__(values)
        self.weight, self.size, self.kind = weight_of(values), values["points"], values["kind"]
        self.sides = self.weight.fixed_sides(values)

    @classmethod
    def require_valid(cls, values: Values) -> None:
        model = cls(values)
        classical = model.weight.classical
        if classical and has_direct_formula(classical.vanishing_at(model.sides)):
            return
        most = MOST_CLASSICAL_POINTS if classical else MOST_TYPED_POINTS + (model.kind == "kronrod")
        if model.size > most:
            cause = f"{model.size} is too many for this weight and kind; allowed: at most {most}"
            raise InputError("points", cause)
        if not classical:
            typed_weight(model.weight).require_moments(model.size)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        weight, per_point = weight_of(values), 2 * (values["kind"] == "kronrod")
        if not weight.classical:
            per_point += 3 if 0 in weight.ends else 2
        typed = max(digits_in(values.get(name, 0)) for name in ("alpha", "beta")) - 1
        return int(2 * typed + per_point * values["points"])

    @classmethod
    def remarks(cls, values: Values, evaluation: "Evaluation[Self]") -> list[str]:
        weight = weight_of(values)
        if weight.classical or typed_weight(weight).is_surely_not_negative:
            return []
        return ["The weight comes close to 0, and is not proved never to dip a hair below it."]

    @property
    def least_degree(self) -> int:
        """Of the moments that it is made from."""
        return int(2 * self.size - 1 - len(self.sides))

    @cached_property
    def _placing(self) -> list[Big]:
        return [for_balls(part, ())(()) for part in (self.weight.shift, self.weight.stretch)]

    @cached_property
    def _own(self) -> tuple[Pairs, Big]:
        """The weight's pairs for a total of 1, with one more if the moments allow; the total."""
        if not (classical := self.weight.classical):
            return typed_weight(self.weight).pairs(self.size)
        total = for_balls(self.weight.size * classical.total, ())(())
        return classical_pairs(classical, self.size + 1), total

    @cached_property
    def _pairs(self) -> Pairs:
        """The rule's."""
        diagonals, couplings = (part[: self.size] for part in self._own[0])
        if self.sides:
            ends = [as_fmpq(self.weight.ends[side]) for side in self.sides]
            return formulas.with_ends((diagonals, couplings), ends, exactly)
        if self.kind == "kronrod":
            return self._kronrod(diagonals, couplings)
        return diagonals, couplings

    def _kronrod(self, diagonals: list[Big], couplings: list[Big]) -> Pairs:
        # Rationals grow long, except for Chebyshev's weights, whose ties only they can prove.
        classical = self.weight.classical
        stays_exact = self.size <= _MOST_RATIONAL_KRONROD or (classical and classical.is_chebyshev)
        own = (diagonals, couplings)
        given = own if stays_exact else (list(pack(diagonals)), list(pack(couplings)))
        try:
            found = formulas.kronrod_pairs(given, exactly)
        except ZeroDivisionError:
            raise self._no_kronrod("no set of distinct nodes") from None
        if any(sign(b) <= 0 for b in found[1]):
            raise self._no_kronrod("complex nodes or a negative weight")
        first, second = (
            [true if new is old else new for true, old, new in zip(*three, strict=True)]
            for three in zip(own, given, found, strict=True)
        )
        return first, second

    def _no_kronrod(self, fault: str) -> NoSolutionError:
        points = self.size // 2
        reason = f"Kronrod's extension of this weight's {points}-point rule has {fault}"
        facts = {"gauss_points": points}
        return NoSolutionError(reason, "rule", plain_values(self.values), facts, {})

    @cached_property
    def _standard(self) -> tuple[Balls, Balls]:
        """Nodes in t, and true weights."""
        classical = self.weight.classical
        if classical and self.kind != "kronrod":
            return self._classical(classical)
        listed, shares = Recurrence(*(list(pack(part)) for part in self._pairs)).rule()
        nodes = pack(listed)
        for side, end in enumerate(self.weight.ends):
            if side in self.sides or (self.kind == "kronrod" and self._reaches(side, nodes[-side])):
                nodes[-side] = ball(as_fmpq(end))
        return nodes, pack(shares) * self._own[1]

    def _reaches(self, side: int, node: Big) -> bool:
        """Whether Kronrod's outermost node is this end. It may not lie beyond."""
        if not self.weight.ends[side].is_finite:
            return False
        end = as_fmpq(self.weight.ends[side])
        if not node != end and orthogonal_values(end, *self._pairs, exactly)[0] == 0:  # noqa: SIM202
            return True
        beyond = compare(node, end) * (1 if side else -1)
        if beyond > 0:
            raise self._no_kronrod("a node outside the interval")
        return not beyond

    def _classical(self, weight: Classical) -> tuple[Balls, Balls]:
        """The free nodes are Gauss's for the weight times the distances from the fixed ones."""
        nodes, weights = gauss_rule(weight.vanishing_at(self.sides), self.size - len(self.sides))
        ends = [as_fmpq(self.weight.ends[side]) for side in self.sides]
        for end in ends:
            weights = weights / abs(nodes - ball(end))
        if self.weight.size != 1:
            weights = weights * ball(for_balls(self.weight.size, ())(()))
        for side, end in zip(self.sides, ends, strict=True):
            diagonals, couplings = (list(pack(part)) for part in self._pairs)
            share = formulas.weight_at(end, (diagonals, couplings), exactly)
            place = side * len(nodes)
            nodes = np.insert(nodes, place, ball(end))
            weights = np.insert(weights, place, share * self._own[1])
        return nodes, weights

    @cached_property
    def nodes(self) -> list[Big]:
        (shift, stretch), standard = self._placing, self._standard[0]
        if shift == 0 and stretch == 1:
            return list(standard)
        nodes = [shift + stretch * (t.fmpq() if t.is_exact() else t) for t in standard]
        for side, end in enumerate((self.weight.low, self.weight.high)):
            if end.is_finite and standard[-side] == as_fmpq(self.weight.ends[side]):
                nodes[-side] = for_balls(end, ())(())
        return nodes

    @property
    def weights(self) -> list[Big]:
        return list(self._standard[1])

    @property
    def gauss_weights(self) -> list[Big]:
        """Gauss's nodes are every second one of Kronrod's."""
        inner = RuleModel({**self.values, "points": self.size // 2, "kind": "gauss"})
        if not self.weight.classical:
            inner._own = self._own
        return [*(each for weight in inner.weights for each in (0, weight)), 0]

    @property
    def scaled_weights(self) -> list[Big]:
        nodes, weights = self._standard
        return list(weights * exp(nodes if self.weight.low.is_finite else nodes * nodes))

    @property
    def recurrence_a(self) -> list[Big]:
        shift, stretch = self._placing
        return [shift + stretch * a for a in self._own[0][0][: self.size]]

    @property
    def recurrence_b(self) -> list[Big]:
        (_, couplings), total = self._own
        square = whole_power(self._placing[1], 2)
        return [total, *(square * b for b in couplings[1 : self.size])]

    @cached_property
    def _error(self) -> tuple[int, Big]:
        (diagonals, couplings), total = self._own

        def differ(true: Big, used: Big) -> bool:
            return compare(true, used) != 0

        # A ball first, so that no long product is worked out exactly.
        first = total if self.size <= _MOST_RATIONAL_KRONROD else ball(total)
        own = diagonals, [first, *couplings[1:]]
        return formulas.first_error(own, (self._pairs[0], [first, *self._pairs[1][1:]]), differ)

    @property
    def degree(self) -> int:
        return self._error[0] - 1 if self.kind == "kronrod" else self.least_degree

    @property
    def error_constant(self) -> Big | None:
        """None if the weight's next moment is infinite."""
        if not (self.weight.classical or typed_weight(self.weight).has_moment(self.degree + 1)):
            return None
        order, error = self._error
        whole = number(math.factorial(order)) if isinstance(error, fmpq) else arb.fac_ui(order)
        return error * whole_power(self._placing[1], order) / whole
