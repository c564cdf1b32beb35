"""Cut -1..1 into panels on which a function of t = cos(theta) is analytic, or as good as constant.

The bounds hold inside a Bernstein ellipse in theta: the one with its foci at the panel's ends,
whose semi-axes add up to rho half-widths.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import NamedTuple

import sympy as sp
from flint import acb, arb, fmpq

from ...core.aliases import Big, Expr
from ...core.arithmetic.balls import around_zero, ball, between, log2_of, power_of_two, upper
from ...core.arithmetic.functions import power
from ...core.arithmetic.precision import at_bits, working_bits
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ..rewriting import without
from ..symbols import t
from .edges import Edge, value_of
from .intervals import Interval, spans
from .leading_order import Beside, Smoothness

_ELLIPSES = (2.5, 4.0, 8.0, 16.0, 64.0)
_MOST_PANELS = 5000
_MOST_EXTRA_BITS = 1 << 16
_POLE_DEPTH = 30
"""Halvings after which a factor that may be 0 is no longer put down to a wide panel."""
_FORMLESS_DEPTH = 200
_UNBOUNDED = arb.pos_inf()


class Unfit(Exception):
    """`fault` is "pole", "complex" or "unresolved", at or near t = `place`."""

    def __init__(self, fault: str, place: Big) -> None:
        self.fault, self.place = fault, float(place)


def angles_of(interval: Interval) -> tuple[Big, Big]:
    """The middle and the half-width in theta."""
    first, last = ball(interval.high).acos(), ball(interval.low).acos()
    return (first + last) / 2, (last - first) / 2


class Sliver(NamedTuple):
    """`value` holds all the function's values there, and `mass` its integral in theta against
    anything under 1 in magnitude, apart from the `level` times that thing's own."""

    interval: Interval
    value: Big
    level: Big
    mass: Big


class Panel:
    """If it touches an edge, the function is the one that continues past that analytically."""

    def __init__(self, interval: Interval, function: Expr) -> None:
        self.interval, self._function = interval, function
        self.largest = cache(self._largest)
        with interval.resolved():
            self.middle, self.half = angles_of(interval)

    def _largest(self, rho: float) -> Big:
        interval = self.interval
        with interval.resolved():
            along, across = (self.half * (arb(rho) + way / arb(rho)) / 2 for way in (1, -1))
            first, last = self.middle - along, self.middle + along
            # Arb's own cosine of the box is too wide to keep clear of t = 1.
            cosines = between(first.cos(), last.cos())
            cosines = cosines if first > 0 else between(cosines, 1)
            cosines = cosines if last < arb.pi() else between(cosines, -1)
            height = around_zero(between(first, last).sin() * across.sinh())
            box = acb(cosines * between(1, across.cosh()), height)
            size = upper(value_of(self._function, box, analytic=True))
            if size.is_finite() or not interval.touches:
                return size
            reach = upper(box - interval.edge.at())
            form = Beside(interval.edge, interval.side, reach, on_disc=True).leading(self._function)
            if form and form.smoothness is Smoothness.ANALYTIC and form.order >= 0:
                return upper(form.factor * power(reach, form.order))
            return _UNBOUNDED

    def degree(self, size: Callable[[Big, Big], Big], tolerance: Big) -> tuple[int, Big]:
        """Of a polynomial in theta that is this close to something analytic, and how close it is.

        `size` bounds that thing, given bounds on the function and on the imaginary part of theta.
        Its Chebyshev coefficients are then under 2 size/rho^k, by Bernstein's theorem.
        """
        best = math.inf, _UNBOUNDED
        for rho in _ELLIPSES:
            across = self.half * (arb(rho) - 1 / arb(rho)) / 2
            first = upper(2 * size(self.largest(rho), across) / (rho - 1))
            if not first.is_finite():
                break
            degree = math.ceil(max(1, (log2_of(first) - log2_of(tolerance)) / math.log2(rho)))
            if degree >= best[0]:
                break
            best = degree, first / arb(rho) ** degree
        return int(best[0]), best[1]

    def sampled(self, nodes: Callable[[], Iterable[Big]], tolerance: Big) -> list[tuple[Big, Big]]:
        """The angle and the value at each node in -1..1, with more bits where terms cancel."""
        extra = 0
        while extra <= _MOST_EXTRA_BITS:
            with self.interval.resolved(), at_bits(working_bits() + extra):
                middle, half = angles_of(self.interval)
                angles = [middle + half * node for node in nodes()]
                values = [value_of(self._function, angle.cos()).real for angle in angles]
            if all(value.rad() <= tolerance for value in values):
                return list(zip(angles, values, strict=True))
            extra = 4 * extra or 64
        raise NeedsPrecision


def with_signs(function: Expr) -> Expr:
    """Every switch becomes `abs` and `sign`, and every pole a divisor, for edges."""
    function = without(function, sp.cot, sp.sec, sp.csc, sp.coth, sp.csch, sp.Ei, sp.atanh)
    function = function.replace(sp.Heaviside, lambda value, *_: (1 + sp.sign(value)) / 2)
    function = function.replace(
        lambda p: isinstance(p, sp.Min | sp.Max), lambda p: p.rewrite(sp.Abs)
    )
    return function.xreplace(
        {
            relation: relation.func(sp.sign(relation.lhs - relation.rhs), 0, evaluate=False)
            for relation in function.atoms(sp.Rel)
        }
    )


def _settled_switches(function: Expr, interval: Interval) -> Expr:
    """With each sign that is known all over the interval put in."""
    for call in sorted(_switches(function), key=lambda call: len(_switches(call))):
        if call.args[0].has(sp.Piecewise):
            continue
        value = value_of(call.args[0], interval.whole)
        sign = (value > 0) - (value < 0) if isinstance(value, arb) else 0
        if not sign and interval.touches and (form := interval.beside().leading(call.args[0])):
            sign = (form.factor.real > 0) - (form.factor.real < 0)
        if sign:
            known = sign * (call.args[0] if isinstance(call, sp.Abs) else sp.S.One)
            return _settled_switches(function.xreplace({call: known}), interval)
    return function


@lru_cache(maxsize=256)
def _switches(function: Expr) -> tuple[Expr, ...]:
    return tuple(call for call in function.atoms(sp.Abs, sp.sign) if call.has(t))


def _sliver(interval: Interval, function: Expr) -> Sliver:
    width = 2 * angles_of(interval)[1]
    value = value_of(function, interval.whole)
    if not value.is_finite() and not interval.touches and interval.depth > _POLE_DEPTH:
        value = value_of(function, acb(interval.whole))  # A root of what may touch 0.
    found = [Sliver(interval, _UNBOUNDED, arb(0), _UNBOUNDED)]
    values = [value.real + around_zero(value.imag)]
    if interval.touches and (form := interval.beside().leading(function)):
        # In theta, a distance s from the edge has the weight 1/sqrt(1 - t^2).
        if abs(interval.edge.at()) == 1:
            order, weight = form.order + fmpq(1, 2), arb(1)
        else:
            order, weight = form.order + 1, (1 - interval.whole * interval.whole).rsqrt()
        if form.order >= 0:
            reach = between(0, power(upper(interval.width), form.order)) if form.order > 0 else 1
            values.append(form.factor.real * reach)
        elif order > 0:
            mass = upper(form.factor * weight * power(upper(interval.width), order) / order)
            found.append(Sliver(interval, _UNBOUNDED, arb(0), mass))
        elif form.factor != 0:
            raise Unfit("pole", interval.edge.at())
    found += [Sliver(interval, v, v.mid(), upper(v.rad() * width)) for v in values if v.is_finite()]
    return min(found, key=lambda sliver: sliver.mass)


class Cover:
    """`scale` is about the function's mean size, and not far above it."""

    def __init__(self, function: Expr, edges: list[Edge], height: Big | None = None) -> None:
        """Without `height`, a sliver holds a negligible integral. With it, the function moves by
        no more than that on a sliver, or else it has no known bound there."""
        self.panels: list[Panel] = []
        self.slivers: list[Sliver] = []
        self.scale, self._height, self._bits = arb(0), height, working_bits()
        waiting = deque((half, function) for span in spans(edges) for half in span.halves())
        for _ in tracked(range(_MOST_PANELS + 50 * self._bits), "covering the interval"):
            interval, form = waiting.popleft()
            with interval.resolved():
                form = _settled_switches(form, interval)
                is_kept = not form.has(sp.Piecewise) and self._keep(interval, form)
            if not is_kept:
                if interval.depth > 30 * self._bits:
                    break
                waiting.extend((half, form) for half in interval.halves())
            if not waiting:
                return
        raise Unfit("unresolved", interval.middle)

    @property
    def tolerance(self) -> Big:
        return upper((self.scale if self.scale > 0 else arb(1)) * power_of_two(-self._bits))

    def _keep(self, interval: Interval, function: Expr) -> bool:
        value = value_of(function, ball(interval.middle))
        if value.imag != 0:
            raise Unfit("complex", interval.middle)
        with at_bits(self._bits):
            panel = Panel(interval, function)
            if value.is_finite():
                self.scale = max(self.scale, (value * panel.half).abs_lower())
            # A large bound costs nodes, and halving is then cheaper.
            modest = self.scale * power_of_two(self._bits // 2 + 32)
            if panel.largest(_ELLIPSES[0]) * panel.half <= modest:
                self.panels.append(panel)
                return True
        sliver = _sliver(interval, function)
        if interval.depth > _FORMLESS_DEPTH and not sliver.mass.is_finite():
            raise Unfit("unresolved", interval.place(interval.near))
        is_negligible = sliver.mass <= self.scale * power_of_two(-self._bits)
        if self._height is not None and sliver.value.is_finite():
            is_negligible = sliver.value.rad() <= self._height
        if is_negligible:
            self.slivers.append(sliver)
        return bool(is_negligible)
