"""Any function's Chebyshev coefficients in balls, and a bound on its distance from a series."""

import math
from collections.abc import Sequence

import numpy as np
import sympy as sp
from flint import acb, arb, arb_poly, fmpq

from ...core.aliases import Big, Expr
from ...core.arithmetic.balls import Balls, around_zero, may_be_zero, pack, product, radius, upper
from ...core.arithmetic.functions import cospi
from ...core.arithmetic.precision import at_bits, working_bits
from ...core.progress import tracked
from ..sources.integrals import is_even
from ..symbols import t
from .cover import without_roots
from .edges import Edge, find_edges
from .interpolation import nodes as chebyshev_nodes
from .legendre import legendre_rule, rounded_count
from .panels import Cover, Panel, Unfit, angles_of, with_signs

_MOST_EDGES = 200
_OVERSAMPLING = 8
"""Nodes to a degree. A polynomial then rises at most 2% above its largest sample."""


class Expansion:
    """Of a real function of t on -1..1, at whatever the working precision is."""

    def __init__(self, function: Expr) -> None:
        self._function = with_signs(without_roots(function))
        self.parity = 0 if is_even(function) else 1 if is_even(t * function) else None
        edges: list[Edge] = find_edges(self._function, _MOST_EDGES)
        if len(edges) > _MOST_EDGES:
            raise Unfit("unresolved", edges[len(edges) // 2 + 1].at())
        # With a parity, the right half is the whole story.
        self._edges = [edge for edge in edges if self.parity is None or not edge.at() < 0]
        self._covers: dict[int, Cover] = {}

    def cover(self) -> Cover:
        if working_bits() not in self._covers:
            self._covers[working_bits()] = Cover(self._function, self._edges)
        return self._covers[working_bits()]

    def coefficients(self, count: int) -> list[Big]:
        """Of the plain sum. Those that the parity makes 0 are exactly 0."""
        nodes: list[tuple[Big, Big]] = []
        cover, error = self.cover(), arb(0)
        for panel in tracked(cover.panels, "integrating"):
            own, doubt = _gauss_rule(panel, count, cover.tolerance)
            nodes, error = nodes + own, error + doubt
        for sliver in cover.slivers:
            error += sliver.mass
        sums = _cosine_sums(nodes, count)
        for sliver in (sliver for sliver in cover.slivers if sliver.level != 0):
            with sliver.interval.resolved():
                middle, half = angles_of(sliver.interval)
            waves = ((middle * k).cos() * (half * k).sinc() for k in range(count))
            sums = sums + pack(waves) * (2 * half * sliver.level)
        factor = (2 if self.parity is None else 4) / arb.pi()
        return [
            (total + around_zero(error)) * factor / (1 if k else 2)
            if self.parity in (None, k % 2)
            else arb(0)
            for k, total in enumerate(sums)
        ]

    def sampled_error(self, coefficients: Sequence[Big]) -> Big:
        """A number that the largest error is not under, from a few points of each panel."""
        series, cover = _Series(coefficients), self.cover()
        widest = sorted(cover.panels, key=lambda panel: -panel.half.mid())[:16]
        samples = (
            sample
            for panel in widest
            for sample in panel.sampled(lambda: chebyshev_nodes(5), cover.tolerance)
        )
        return max(((value - series.at(at)).abs_lower() for at, value in samples), default=arb(0))

    def error_bound(self, coefficients: Sequence[Big], slack: Big, limit: Big = math.inf) -> Big:
        """On the function less the series, within about 2% and `slack` of the true largest error.

        The answer is infinite once it is known to pass `limit`.
        """
        series, cover, bound = _Series(coefficients), self._cover_to(upper(slack)), arb(0)
        for sliver in cover.slivers:
            if not sliver.value.is_finite():
                return arb.pos_inf()
            flat = _largest_error(Panel(sliver.interval, sp.S.Zero), series, slack, sliver.level)
            bound = max(bound, upper(flat + sliver.value.rad()))
        for panel in tracked(cover.panels[::-1], "bounding the error"):
            if not bound <= limit:
                return arb.pos_inf()
            bound = max(bound, _largest_error(panel, series, slack))
        return bound

    def _cover_to(self, height: Big) -> Cover:
        cover = self.cover()
        if all(s.value.rad() <= height or not s.value.is_finite() for s in cover.slivers):
            return cover
        return Cover(self._function, self._edges, height)


class _Series:
    """The sum of c_k cos(k theta), from the midpoints: Horner's rule would magnify the radii."""

    def __init__(self, coefficients: Sequence[Big]) -> None:
        # What is lost in its own radius would only raise the degree.
        balls = [arb(0) if may_be_zero(value) else value for value in coefficients]
        lost = sum(upper(value) for value in coefficients if may_be_zero(value))
        self._polynomial, self._sizes = (arb_poly(list(map(f, balls))) for f in (arb.mid, upper))
        self._doubt, self._slope = sum(map(radius, balls), arb(lost)), self._sizes.derivative()(1)
        self._bits = working_bits() + 16 + 2 * math.isqrt(len(balls))

    def at(self, angle: Big) -> Big:
        with at_bits(self._bits):
            value = self._polynomial(acb(0, angle.mid()).exp()).real
        return value + around_zero(self._doubt + self._slope * angle.rad())

    def largest(self, across: Big) -> Big:
        """Where the imaginary part of theta is under `across`."""
        return self._sizes(across.exp())


def _largest_error(panel: Panel, series: _Series, slack: Big, level: Big = 0) -> Big:
    """The error is close to a polynomial, which Ehlich and Zeller bound from its samples."""
    degree, close = panel.degree(lambda size, across: size + series.largest(across), slack)
    degree = rounded_count(degree, 4)
    samples = panel.sampled(lambda: chebyshev_nodes(_OVERSAMPLING * degree), slack)
    highest = max(upper(value + level - series.at(angle)) for angle, value in samples)
    return upper((highest + close) / cospi(fmpq(1, 2 * _OVERSAMPLING)) + close)


def _gauss_rule(panel: Panel, count: int, tolerance: Big) -> tuple[list[tuple[Big, Big]], Big]:
    """Angles, with weights times values, and the error for any cos(k theta) with k < `count`."""
    allowed = tolerance / panel.half
    degree, close = panel.degree(lambda size, across: size * (across * count).cosh(), allowed)
    size = rounded_count(degree // 2 + 1, 4)
    samples = panel.sampled(lambda: legendre_rule(size)[0], allowed)
    weights = legendre_rule(size)[1]
    # The rule is exact for that polynomial, and both it and the integral have a total weight of 2.
    nodes = [(at, value * w * panel.half) for (at, value), w in zip(samples, weights, strict=True)]
    return nodes, 4 * close * panel.half


def _cosine_sums(nodes: list[tuple[Big, Big]], count: int) -> Balls:
    """Each k is a long step plus a short one, so the sums are two products of matrices."""
    step = math.isqrt(count) + 1
    total = np.full((step, step), arb(0), object)
    for first in tracked(range(0, len(nodes), 512), "summing"):
        some = nodes[first : first + 512]
        short = np.array([[(at * k).sin_cos() for k in range(step)] for at, _ in some])
        long = np.array([[(at * (k * step)).sin_cos() for at, _ in some] for k in range(step)])
        long *= pack(weight for _, weight in some)[:, None]
        total += product(long[..., 1], short[..., 1]) - product(long[..., 0], short[..., 0])
    return total.ravel()[:count]
