"""Orchard and Elliott's shaped beam."""

from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ...core.precision import tie, working
from ...core.rationals import plain
from ...derivations.shaping import formulas
from ..arithmetic.bulk import from_gmpy, to_gmpy, unpack
from ..arithmetic.lambdified import evaluate
from ..model import Obstacle
from ..numerical import Numerical
from ..pattern.lobes import Lobes
from .choices import MOST_ENUMERATED, best_choices
from .layouts import deepest_db
from .levels import DB_PER_NEPER, nepers
from .lobes import WideLobes
from .planning import Plan, Request
from .polynomials import in_order, multiply_out, real_if_possible
from .rippling import Goal, Solution, refined
from .schelkunoff import FromZeros
from .series import Shaped

_Key: TypeAlias = tuple[tuple[str, Any], ...]
_PLANNING_DIGITS = 30


def _key(values: Values) -> _Key:
    """What fixes the power pattern."""
    return tuple(item for item in values.items() if item[0] not in ("choice", "rank_by"))


@lru_cache(maxsize=16)
def _planned(key: _Key) -> Plan | Obstacle:
    with working(_PLANNING_DIGITS) as ctx:
        request = Request(dict(key), ctx)
        request.require_level()
        plan = request.plan(request.values["elements"])
        return request.obstacle(plan) if isinstance(plan, str) else plan


def _plan(key: _Key) -> Plan:
    plan = _planned(key)
    assert isinstance(plan, Plan)
    return plan


@lru_cache(maxsize=16)
def _choices(key: _Key, rank_by: str) -> tuple[list[int], int]:
    with working(_PLANNING_DIGITS) as ctx:
        aim = float(Request(dict(key), ctx).sector.mean())
    return best_choices(_plan(key).solution.zeros, aim, rank_by == "phase-spread")


class Orchard(Shaped, FromZeros):
    counts = ("zeros_off_circle", "iterations")

    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        return int(deepest_db(values) // 20)

    @classmethod
    def obstacle(cls, values: Values, numerical: Numerical) -> Obstacle | None:
        plan = _planned(_key(values))
        if isinstance(plan, Obstacle):
            return plan
        filled = len(plan.solution.zeros.depths)
        if values["choice"] > (most := 2 ** max(filled - 1, 0)):
            cause = f"{values['choice']} is too large for {filled} zeros off the circle"
            raise InputError("choice", f"{cause}; allowed: 1 to {most}")
        return None

    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        plan, remarks = _plan(_key(values)), []
        filled, judged = (
            len(plan.solution.zeros.depths),
            _choices(_key(values), values["rank_by"])[1],
        )
        if plan.ripple_db < values["ripple_db"]:
            remarks.append(
                f"The ripple is lowered to {plain(plan.ripple_db)} dB, which narrows the beam and "
                "keeps its skirt from coming back in at the other horizon."
            )
        rank = f"Rank {values['choice']} by {values['rank_by'].replace('-', ' ')}"
        if filled > MOST_ENUMERATED:
            remarks.append(
                f"{rank} among {judged} choices of zeros that a float64 search tried, out of "
                f"2^{filled - 1}; a better one may exist."
            )
        elif filled > 1:
            remarks.append(f"{rank} among all {judged} choices of zeros, compared in float64.")
        return remarks

    @classmethod
    def cautions(cls, values: Values, numerical: Numerical) -> list[str]:
        with working(_PLANNING_DIGITS) as ctx:
            excess = Request(values, ctx).top_out_of_sight(_plan(_key(values)).solution)
        caution = (
            f"the beam peaks beyond the horizon, so the sidelobes are "
            f"{excess * DB_PER_NEPER:.2g} dB higher against what is in sight"
        )
        return [caution] if excess else []

    @cached_property
    def _request(self) -> Request:
        return Request(self.values, self.ctx)

    @cached_property
    def _solution(self) -> Solution:
        return refined(self._goal, _plan(_key(self.values)).solution)

    @cached_property
    def _goal(self) -> Goal:
        rough, ripple_db, leftward = _plan(_key(self.values))
        return self._request.goal(len(rough.points.lobes), ripple_db, leftward, object)

    @property
    def zeros_off_circle(self) -> int:
        return len(_plan(_key(self.values)).solution.zeros.depths)

    @property
    def iterations(self) -> int:
        return _plan(_key(self.values)).solution.iterations

    @property
    def covered_ripple_db(self) -> Fraction:
        return _plan(_key(self.values)).ripple_db

    @cached_property
    def ratio(self) -> Big:
        return 10 ** to_gmpy(deepest_db(self.values) / 20)

    @cached_property
    def zeros(self) -> list[Big]:  # type: ignore[override]
        ctx, (angles, depths) = self.ctx, self._solution.zeros
        inside = _choices(_key(self.values), self.values["rank_by"])[0][self.values["choice"] - 1]
        signed = [-h if inside >> bit & 1 else h for bit, h in enumerate(unpack(ctx, depths))]
        pairs = zip([*signed, *[0] * (len(angles) - len(depths))], unpack(ctx, angles), strict=True)
        return in_order(ctx, [ctx.mpc(evaluate(formulas.ZERO, ctx, *pair)) for pair in pairs])

    @cached_property
    def _aiming(self) -> list[Big]:
        """The phase of each element towards the middle of the sector."""
        middle = (self.target.low + self.target.high) / 2 - self.sine
        return [self.ctx.expjpi(2 * middle * self.ctx.convert(x)) for x in self.positions]

    @cached_property
    def weights(self) -> list[Big]:
        """With the field at the middle of the sector real and positive."""
        weights = multiply_out(self.ctx, self.zeros)
        field = self.ctx.fdot(weights, self._aiming)
        return real_if_possible(self.ctx, [weight / field for weight in weights])

    def residual(self) -> Big:
        """Of the sidelobes, summed from the weights."""
        points, rate = (
            self._solution.points,
            to_gmpy(2 * self.ctx.pi * self.ctx.convert(self.spacing)),
        )
        top, *lobes = (abs(self.sums.value(at / rate)) for at in np.r_[points.top, points.lobes])
        ratios = zip(
            unpack(self.ctx, np.array(lobes) / top), unpack(self.ctx, self._goal.lobes), strict=True
        )
        return max(abs(self.ctx.log(ratio) - wanted) for ratio, wanted in ratios)

    @cached_property
    def _covered(self) -> tuple[Big, Big]:
        rate = evaluate(formulas.NULL_ANGLE, self.ctx, 1, self.spacing)
        low, high = (from_gmpy(self.ctx, edge) / rate for edge in self._solution.points.edges)
        return low, high

    @property
    def target_scale(self) -> Big:
        """At the edge of what is covered, the pattern is a ripple under that."""
        edge = self._solution.points.edges[:1]
        level = from_gmpy(self.ctx, self._request.shape(edge)[0][0]) - nepers(
            self.ctx, self.covered_ripple_db
        )
        return from_gmpy(self.ctx, abs(self.sums.value(to_gmpy(self._covered[0])))) / self.ctx.exp(
            level
        )

    def _degrees(self, u: Big) -> Big:
        sine = u + self.sine
        if abs(sine) > 1 - tie(self.ctx):
            return 90 if sine > 0 else -90
        return self.ctx.degrees(self.ctx.asin(sine))

    @property
    def covered_from_deg(self) -> Big:
        return self._degrees(self._covered[0])

    @property
    def covered_to_deg(self) -> Big:
        return self._degrees(self._covered[1])

    @cached_property
    def lobes(self) -> Lobes:
        return WideLobes(self, self._covered)

    @property
    def dynamic_range_db(self) -> Big | None:
        least, most = (extreme(map(abs, self.weights)) for extreme in (min, max))
        return 20 * self.ctx.log10(most / least) if least > tie(self.ctx) * most else None

    @property
    def phase_spread_deg(self) -> Big:
        ctx, least = self.ctx, tie(self.ctx) * max(map(abs, self.weights))
        aimed = (
            w * aim for w, aim in zip(self.weights, self._aiming, strict=True) if abs(w) > least
        )
        phases = sorted(ctx.degrees(ctx.arg(weight)) for weight in aimed)
        return 360 - max(b - a for a, b in pairwise([*phases, phases[0] + 360]))
