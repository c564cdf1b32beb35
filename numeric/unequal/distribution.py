"""A source as a distribution at one precision: its cumulative, the inverse, and rules to integrate.

A level is a value of the cumulative distribution, from 0 to 1. Numbers are gmpy2's.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import gmpy2
import numpy as np

from ...core.aliases import Big
from ...core.errors import UndecidedError
from ...core.precision import tie, working
from ...core.progress import tracked
from ...derivations.sources.forms import SourceForm
from ..arithmetic.bulk import FUNCTIONS, BigArray, pack, to_gmpy
from ..pattern.transforms import Floats
from ..sources.measures import Measure
from ..sources.survey import survey
from .fast_inverse import fast_inverse
from .stretches import Impulse, Stretch

_MOST_NODES = 1 << 17
Probe: TypeAlias = Callable[[BigArray, BigArray], BigArray]
"""The hardest integrand that a rule must serve, as a function of t and of the level there."""


class Rule(NamedTuple):
    """The weights add up to the source's total."""

    nodes: BigArray
    weights: BigArray
    levels: BigArray


class _Part(NamedTuple):
    body: Impulse | Stretch
    sign: int
    before: Big = 0

    @property
    def ends(self) -> list[Big]:
        return [self.sign * self.body.low, self.sign * self.body.high][:: self.sign]

    def outward(self, masses: Big) -> Big:
        """From the mass on the left of a place to the mass inside it."""
        return masses - self.before if self.sign > 0 else self.body.mass + self.before - masses


class Distribution:
    def __init__(self, form: SourceForm, digits: int) -> None:
        self.is_even = form.is_even
        with working(digits) as ctx:
            self._tie, self._noise = to_gmpy(tie(ctx)), gmpy2.exp10(4 - digits)
            impulses = Measure(form, ctx).impulses
            parts = [_Part(Impulse(to_gmpy(at), to_gmpy(mass)), 1) for at, mass in impulses]
            if form.density != 0:
                parts += _stretches(form, [at for at, _ in impulses], digits)
            self._parts, self.total = [], gmpy2.mpfr(0)
            for part in sorted(parts, key=lambda part: sum(part.ends)):
                self._parts.append(part._replace(before=self.total))
                self.total += part.body.mass
            self._scale = self.total or gmpy2.mpfr(1)

    def rule(self, probe: Probe) -> Rule:
        return Rule(
            *map(np.concatenate, zip(*(self._rule(p, probe) for p in self._parts), strict=True))
        )

    def _rule(self, part: _Part, probe: Probe) -> Rule:
        size, earlier = part.body.fewest_nodes, None
        while size <= _MOST_NODES:
            places, weights, masses = part.body.sample(size)
            left = part.before + (masses if part.sign > 0 else part.body.mass - masses)
            rule = Rule(places * part.sign, weights, left / self._scale)
            total = (probe(rule.nodes, rule.levels) * weights).sum()
            if earlier and abs(total - earlier[1]) <= self._noise * np.abs(weights).sum():
                return earlier[0]
            size, earlier = 2 * size, (rule, total)
        raise UndecidedError(f"cannot integrate the source: {_MOST_NODES} nodes are too few")

    def rule_to(self, z: Big) -> Rule:
        """For waves exp(j pi z t), and all slower ones."""
        return self.rule(lambda t, _: waves(t, max(z, 1)))

    def pattern(self, z: BigArray) -> tuple[BigArray, BigArray]:
        """The real and imaginary parts at each z, for a total of 1."""
        nodes, weights, _ = self.rule_to(np.abs(z).max())
        if self.is_even:
            nodes, weights = nodes[nodes >= 0], (weights * (1 + (nodes > 0)))[nodes >= 0]
        phases, weights = nodes * FUNCTIONS.pi, weights / self.total
        real = pack(FUNCTIONS.cos(phases * at) @ weights for at in tracked(z, "source pattern"))
        odd = (0 if self.is_even else FUNCTIONS.sin(phases * at) @ weights for at in z)
        return real, pack(odd)

    def levels(self, places: BigArray) -> BigArray:
        """An impulse counts from its own place on."""
        return np.asarray(self._up_to(places, moment=False) / self.total)

    def mean_distances(self, places: BigArray) -> BigArray:
        """From each place to the source's mass."""
        mean = self._up_to(pack([1]), moment=True)[0] / self.total
        inside = places * self.levels(places) - self._up_to(places, moment=True) / self.total
        return np.asarray(mean - places + 2 * inside)

    def _up_to(self, places: BigArray, *, moment: bool) -> BigArray:
        found = places * 0
        for part in self._parts:
            body, (left, right) = part.body, part.ends
            if isinstance(body, Impulse):
                found[places >= left] += body.mass * (left if moment else 1)
                continue
            # Counted outwards, a moment in r has the sign of t and a mass has not.
            inside = (left < places) & (places < right)
            partial = body.moment_to if moment else body.mass_to
            values = partial(np.append(places[inside] * part.sign, body.high))
            sign = part.sign if moment else 1
            found[inside] += sign * (values[:-1] if part.sign > 0 else values[-1] - values[:-1])
            found[places >= right] += sign * values[-1]
        return found

    def _runs(self, first_over: Callable[[Big], int]) -> Iterator[tuple[range, _Part | None, Big]]:
        """Runs of indices, each with the stretch that holds it or else its one place.

        A level that ties with the end of a part goes to that end, or to the middle of a gap.
        """
        done, edge = 0, self._parts[0].ends[0]
        for part in self._parts:
            low, high = part.before / self.total, (part.before + part.body.mass) / self.total
            left, right = part.ends
            start = max(done, first_over(low + self._tie))
            stop = max(start, first_over(high - self._tie))
            yield range(done, start), None, (edge + left) / 2
            yield range(start, stop), part if isinstance(part.body, Stretch) else None, left
            done, edge = stop, right
        yield range(done, first_over(2)), None, edge

    def _even_runs(
        self, first: Fraction, step: Fraction, count: int
    ) -> list[tuple[range, _Part | None, Big]]:
        start, pace = to_gmpy(first), to_gmpy(step)
        runs = self._runs(lambda at: min(count, int(gmpy2.floor((at - start) / pace)) + 1))
        return [run for run in runs if run[0]]

    def inverse(self, levels: BigArray) -> BigArray:
        """For levels in increasing order."""
        places = levels * 0
        for run, part, place in self._runs(lambda at: int(np.searchsorted(levels, at, "right"))):
            chosen = slice(run.start, run.stop)
            if part and run:
                place = part.body.inverse(part.outward(levels[chosen] * self.total)) * part.sign
            places[chosen] = place
        return places

    def fast_inverse(self, first: Fraction, step: Fraction, count: int) -> Floats:
        """For equally spaced levels, in float64."""
        places = np.empty(count)
        for run, part, place in self._even_runs(first, step, count):
            if part and isinstance(part.body, Stretch):
                inner = part.outward(to_gmpy(first + run[:: part.sign][0] * step) * self.total)
                found = fast_inverse(part.body, inner, to_gmpy(step) * self.total, len(run))
                places[run.start : run.stop] = part.sign * found[:: part.sign]
            else:
                places[run.start : run.stop] = float(place)
        return places

    def shared_place(self, first: Fraction, step: Fraction, count: int) -> tuple[Big, int] | None:
        """The first place that takes more than one of these levels, and how many."""
        place, sharing = gmpy2.mpfr(2), 0
        for run, part, at in self._even_runs(first, step, count):
            if part or abs(at - place) > self._tie:
                if sharing > 1:
                    break
                place, sharing = at, 0
            sharing += 0 if part else len(run)
        return (place, sharing) if sharing > 1 else None


def waves(t: BigArray, z: Big) -> BigArray:
    """exp(j pi z t)."""
    return np.asarray(FUNCTIONS.exp(t * gmpy2.mpc(0, FUNCTIONS.pi * z)))


def _stretches(form: SourceForm, impulses: list[Fraction], digits: int) -> list[_Part]:
    looked_at = survey(form)
    closest = math.ceil((digits + 4) / looked_at.decay) + 5
    with working(digits + closest + 20) as fine:
        edges = sorted({*pack(looked_at.edges(fine)), *pack(impulses)})
        spans = [
            (1, left, right) if left >= 0 else (-1, -right, -left)
            for left, right in pairwise(edges)
            if right - left > gmpy2.exp10(-digits) and (left >= 0 or not form.is_even)
        ]
    parts = []
    for sign, low, high in spans:
        body = Stretch(looked_at, sign, low, high, digits, closest)
        if not body.is_empty:
            parts += [_Part(body, side) for side in ((-1, 1) if form.is_even else (sign,))]
    return parts


@lru_cache(maxsize=32)
def distribution(form: SourceForm, digits: int) -> Distribution:
    """Use it inside `working(digits)`."""
    return Distribution(form, digits)
