"""Points on each side of every abs, max, sign, case and branch of a formula.

Between such switches a formula is analytic, and a few points speak for all. But a side may be a
disc too small for any sample, so each side that no sample is on is sought by subdivision.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, islice, product

from flint import arb

from ...core.arithmetic.balls import ball, power_of_two
from ...core.arithmetic.precision import at_bits
from ...inputs.expressions import tree
from ...inputs.expressions.tree import Node, apply, free_names, minus, number, substitute
from ...inputs.where import Domain
from ...numeric.functions.values import Unsettled, as_real, is_real
from .evaluator import Evaluator
from .landmarks import critical
from .places import holding, span_of
from .sides import Place, is_costly
from .slopes import written_out
from .structure import is_phasor
from .subdivision.cells import Region, corners, regions
from .subdivision.search import Search, least
from .subdivision.touching import by_exact_ends

_BITS, _DEEPEST = 160, 50
_MOST_SWITCHES, _MOST_PAIRED, _MOST_SAMPLES = 60, 6, 24
_STEPS, _MORE_STEPS, _ALL_STEPS = 3000, 250_000, 600_000
_SHARP = {"abs", "sign", "heaviside", "floor", "ceil", "mod", "min", "max", *tree.RELATIONS}
_INVERTED = {"asin", "acos", "atan"}


def _switches(node: Node, labels: frozenset[str]) -> Iterator[tuple[Node, bool]]:
    """Parts whose sign matters, and whether the formula surely changes its form with it."""
    for part in tree.walk(node):
        found = []
        for inner, is_steep in [] if is_phasor(part) else critical(part):
            # A peak of exp(-1e12 r^2) is where the exponent is not far down.
            found += [apply("add", inner, number(k)) for k in (9, -9)] if is_steep else [inner]
        if part.head in _INVERTED and part.args[0].head in ("sin", "cos", "tan"):
            found += [apply(head, *part.args[0].args) for head in ("sin", "cos")]
        if part.head == "pow" and not free_names(part.args[1]).keys() <= labels:
            found.append(minus(apply("abs", part.args[0]), tree.ONE))  # A series may diverge.
        if part.head == "pow" and not free_names(part.args[0]).keys() <= labels:
            # So may a limit, or an integral at 0 or at infinity.
            found += [part.args[1], apply("add", part.args[1], tree.ONE)]
        for inner in found:
            names = free_names(inner).keys()
            if names and names <= labels and not is_costly(inner):
                yield inner, part.head in _SHARP


class Switches:
    """`unsettled` are those that may have a side that was not reached."""

    def __init__(self, node: Node, domain: Domain, deadline: float) -> None:
        self._node, self._domain = node, domain
        self._evaluate, self._steps = Evaluator(_BITS, deadline), 0
        self.unsettled: list[Node] = []

    def places(self, base: Place, samples: Sequence[Place]) -> list[Place]:
        """The integers and the weights stay as they are in `base`."""
        held = {r.label: base[r.label] for r in self._domain.ranges if r.integer or r.weight}
        labels = frozenset(r.label for r in self._domain.ranges) - held.keys()
        found: list[Place] = []
        with at_bits(_BITS), suppress(Unsettled):
            for region in regions(self._evaluate, holding(self._domain, held)):
                node = written_out(self._evaluate, substitute(self._node, held), {}, labels)
                moved = [{**place, **held} for place in samples[:_MOST_SAMPLES]]
                found += self._sought(region, dict(_switches(node, labels)), moved)
        return found

    def by_weights(self, base: Place) -> list[Place]:
        """Each sharp switch is driven towards each side, by moving one weight after another."""
        weights = [r for r in self._domain.ranges if r.weight]
        labels, found = frozenset(r.label for r in weights), list[Place]()
        held = {label: value for label, value in base.items() if label not in labels}
        with at_bits(_BITS), suppress(Unsettled):
            node = written_out(self._evaluate, substitute(self._node, held), {}, labels)
            sharp = (switch for switch, is_sharp in _switches(node, labels) if is_sharp)
            for switch, side in product(islice(dict.fromkeys(sharp), _MOST_SWITCHES), (1, -1)):
                height, place = partial(self._height, _turned(switch, side)), base
                for weight in (r for r in weights if r.label in free_names(switch)):
                    ends = span.ends if (span := span_of(weight, place)) else ()
                    moves = [place, *({**place, weight.label: end} for end in ends)]
                    place = min(moves, key=height) if height(place) >= 0 else place
                if height(place) < 0:
                    found.append(place)
        return found

    def _height(self, switch: Node, place: Place) -> float:
        """Infinite where it has no real value."""
        with suppress(Unsettled):
            return float(ball(as_real(self._evaluate(substitute(switch, place), {}))))
        return math.inf

    def _signs(self, switch: Node, points: list[dict[str, arb]]) -> list[int] | None:
        """None if it is complex."""
        signs = []
        for point in points:
            try:
                value = self._evaluate(switch, point)
            except Unsettled:
                value = 0
            if not is_real(value) and ball(value).imag != 0:
                return None
            signs.append((ball(value).real > 0) - (ball(value).real < 0))
        return signs

    def _sought(
        self, region: Region, switches: dict[Node, bool], samples: Sequence[Place]
    ) -> Iterator[Place]:
        seen: dict[Node, list[int]] = {}
        points = [{k: self._evaluate(value, {}) for k, value in p.items()} for p in samples]
        for switch, is_sharp in islice(switches.items(), _MOST_SWITCHES):
            if (signs := self._signs(switch, points)) is not None:
                seen[switch] = signs
            elif not is_sharp:
                parts = [apply(head, switch) for head in ("re", "im")]
                seen |= {part: self._signs(part, points) or [] for part in parts}
        # At these integers, the samples have not all been tried.
        sharp = [signs for switch, signs in seen.items() if switches.get(switch)]
        yield from dict(zip(zip(*sharp, strict=True), samples, strict=False)).values()
        for switch, signs in seen.items():
            for side in {1, -1} - set(signs):
                yield from self._below_zero(
                    region, _turned(switch, side), switches.get(switch, False)
                )
        mixed = [switch for switch, signs in seen.items() if {1, -1} <= set(signs)]
        mixed.sort(key=lambda switch: not switches.get(switch, False))
        for pair in combinations(mixed[:_MOST_PAIRED], 2):
            met = set(zip(seen[pair[0]], seen[pair[1]], strict=False))
            for sides in sorted(set(product((1, -1), repeat=2)) - met):
                both = apply("max", *map(_turned, pair, sides))
                yield from self._below_zero(region, both, False)

    def _below_zero(self, region: Region, node: Node, is_sharp: bool) -> Iterator[Place]:
        search = Search(self._evaluate, region, node, _DEEPEST)
        ends = by_exact_ends(search.root, region.cell)
        if ends and ends.low > 0:
            return
        is_touching = bool(ends and ends.low == 0)
        for most in (_STEPS, _MORE_STEPS):
            found = least(search, most, below=-power_of_two(-_BITS // 2))
            is_narrow = found.point and -found.floor < (search.highest + abs(found.value)) / 1000
            is_open = not (found.value < 0 or found.floor >= 0 or is_narrow or is_touching)
            if not (is_open and is_sharp) or self._steps > _ALL_STEPS:
                break
        self._steps += search.bounds.steps
        if found.point and not found.floor > 0:
            # A switch may only touch 0, and then it does so at a simple place if at any.
            touches = (
                corner for box in search.left()[:1] for corner in islice(corners(box.cell), 4)
            )
            for point in (found.point, *touches):
                yield region.place(self._evaluate, point)
        if is_open and is_sharp and all(side.is_finite for side in region.cell.values()):
            self.unsettled.append(node.args[0] if node.head == "neg" else node)


def _turned(switch: Node, side: int) -> Node:
    """It is negative where the switch has that sign."""
    return apply("neg", switch) if side > 0 else switch
