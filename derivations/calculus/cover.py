"""Cut a density into pieces on each of which it is bounded, so that no feature is too narrow.

An interval is kept once the density is as good as constant on it, or analytic around it and not
huge there, or has a known form at its edge. Otherwise it is halved. The one that could hold the
most goes first, which finds a narrow peak before its far skirts are held to any tolerance.
"""

import heapq
from itertools import count, pairwise

import sympy as sp
from flint import acb, arb, fmpq

from ...core.aliases import Big, Expr
from ...core.arithmetic.balls import ball, mid, power_of_two, radius, upper, widened
from ...core.arithmetic.functions import power
from ...core.arithmetic.precision import at_bits, working_bits
from ...core.errors import UndecidedError
from ...core.progress import tracked
from ..rewriting import BESSEL_KINDS, as_bessel_series
from ..symbols import t
from .edges import Edge, value_of
from .intervals import Interval, spans
from .leading_order import Leading, Smoothness
from .pieces import RHO, Flat, Piece, Smooth, Tail

_MOST_INTERVALS = 20_000
_WEAKEST_DECAY = 0.04
_EDGE_BITS = 400
_DOUBLE_ZERO_DEPTH = 20
_DEEPEST_PER_BIT = 30
"""A pole of order 0.96 holds 2^-bits of its mass within 2^(-25 bits) of its edge."""


class NotReal(Exception):
    def __init__(self, place: float) -> None:
        self.place = place


class NotIntegrable(Exception):
    """Or too nearly so, unless it `diverges`."""

    def __init__(self, place: float, *, diverges: bool) -> None:
        self.place, self.diverges = place, diverges


def decay_at(edges: list[Edge], density: Expr) -> float:
    """The least power of the distance by which the integral beside an edge vanishes, up to 1."""
    least = 1.0
    with at_bits(_EDGE_BITS):
        for half in (half for span in spans(edges) for half in span.halves()):
            if form := half._replace(far=fmpq(1, 2**100)).beside().leading(density):
                least = min(least, float(form.order + 1))
                if form.order + 1 < arb(_WEAKEST_DECAY) and form.sign:
                    is_power = not density.has(sp.log) and not form.factor.contains(0)
                    diverges = is_power and form.order <= -1
                    raise NotIntegrable(float(half.edge.at()), diverges=diverges)
    return least


def cover(density: Expr, edges: list[Edge], name: str) -> list[Piece]:
    """From left to right, for the working precision."""
    return _Cover(density, name).pieces(edges)


def without_roots(density: Expr) -> Expr:
    """I0(sqrt(1 - t^2)) and its kin as series in 1 - t^2, since the root is no true singularity."""

    def has_root(part: Expr) -> bool:
        return any(p.has(t) and not p.exp.is_Integer for p in part.atoms(sp.Pow))

    def is_of_root(call: Expr) -> bool:
        is_whole = call.func in BESSEL_KINDS and all(n.is_Integer for n in call.args[:-1])
        return is_whole and has_root(call.args[-1]) and not has_root(call.args[-1] ** 2)

    density = density.replace(lambda part: part.is_Mul, _without_false_cuts)
    return density.replace(is_of_root, as_bessel_series)


def _without_false_cuts(product: Expr) -> Expr:
    """SymPy may write J_nu(u) as u^nu (-u)^-nu J_nu(-u). Together the last two are entire."""
    powers = product.as_powers_dict()
    for call, times in powers.items():
        if not isinstance(call, sp.besselj | sp.besseli) or not sp.S(times).is_Integer:
            continue
        order, at = call.args
        is_paired = at in powers and (powers[at] + times * order).is_Integer
        if is_paired and at.is_Add and at.has(t) and not order.is_Integer:
            series = sp.hyper([], [order + 1], at**2 / (4 if call.func is sp.besseli else -4))
            entire = series / (2**order * sp.gamma(order + 1))
            product *= at ** (times * order) * (entire / call) ** times
    return product


class _Cover:
    def __init__(self, density: Expr, name: str) -> None:
        self._density, self._name, self._bits = density, name, working_bits()
        self._scale, self._order = arb(0), count()
        self._waiting: list[tuple[Big, int, Interval, Flat | None, int]] = []

    @property
    def _tolerance(self) -> Big:
        return self._scale * power_of_two(-self._bits)

    def pieces(self, edges: list[Edge]) -> list[Piece]:
        for index, span in enumerate(spans(edges)):
            self._add(span, index)
        kept: list[tuple[tuple[int, Big], list[Piece]]] = []
        for _ in tracked(range(_MOST_INTERVALS + 20 * self._bits), "covering the source"):
            _, _, interval, flat, index = heapq.heappop(self._waiting)
            if found := self._kept(interval, flat):
                share = interval.near if interval.side > 0 else 1 - interval.far
                kept.append(((index, share), found))
            elif interval.depth > _DEEPEST_PER_BIT * self._bits:
                break
            else:
                for half in interval.halves():
                    self._add(half, index)
            if not self._waiting:
                pieces = [piece for _, some in sorted(kept, key=lambda k: k[0]) for piece in some]
                for piece in pieces:
                    piece.tolerance = self._tolerance
                return pieces
        raise UndecidedError(
            f"cannot bound {self._name} near t = {float(interval.middle):.6g}: it has a "
            "singularity or an oscillation there that subdivision does not resolve"
        )

    def _add(self, interval: Interval, index: int) -> None:
        with interval.resolved():
            value = value_of(self._density, ball(interval.middle))
            if isinstance(value, acb):
                raise NotReal(float(interval.middle))
            if value.is_finite():
                self._scale = max(self._scale, (value * interval.width).abs_lower())
            flat = self._as_flat(interval)
            most = upper(flat.largest(RHO) + flat.doubt) if flat else arb.pos_inf()
        heapq.heappush(self._waiting, (-most, next(self._order), interval, flat, index))

    def _as_flat(self, interval: Interval) -> Flat | None:
        value = value_of(self._density, interval.whole)
        if not value.is_finite() and interval.depth > _DOUBLE_ZERO_DEPTH:
            # A root of what may touch 0, where no edge was found.
            value = value_of(self._density, acb(interval.whole))
            value = widened(value.real, value.imag)
        if isinstance(value, arb) and value.is_finite():
            flat = Flat(interval, value.mid(), radius(value) * interval.width)
            if not interval.touches or flat.doubt <= self._tolerance:
                return flat
        else:
            flat = None
        form = interval.beside().leading(self._density) if interval.touches else None
        if form is None or not form.order > -1:
            return flat
        doubt = _mass_within(form, interval.width)
        return flat if flat and flat.doubt < doubt else Flat(interval, arb(0), doubt)

    def _kept(self, interval: Interval, flat: Flat | None) -> list[Piece]:
        if flat and flat.doubt <= self._tolerance:
            return [flat]
        # A large bound costs nodes, and halving is then cheaper.
        modest = self._scale * power_of_two(self._bits // 2 + 32)
        if (smooth := Smooth(interval, self._density)).largest(RHO) <= modest:
            return [smooth]
        if not interval.touches:
            return []
        with interval.resolved():
            form = interval.beside(2, on_disc=True).leading(self._density)
        if form is None or form.smoothness is Smoothness.ANALYTIC or not form.order > -1:
            return []
        return self._tails(interval, form) if _mass_within(form, interval.width) <= modest else []

    def _tails(self, interval: Interval, form: Leading) -> list[Piece]:
        def rest(depth: int) -> Big:
            return _mass_within(form, interval.width * arb(-depth).exp())

        depths = [0, 1]
        while not rest(depths[-1]) <= self._tolerance:
            depths.append(2 * depths[-1])
        pieces: list[Piece] = [Tail(interval, self._density, form, *p) for p in pairwise(depths)]
        sliver = interval._replace(far=mid(interval.far * arb(-depths[-1]).exp()).fmpq())
        pieces.append(Flat(sliver, arb(0), rest(depths[-1])))
        return pieces[:: -interval.side]


def _mass_within(form: Leading, distance: Big) -> Big:
    return upper(form.factor * power(upper(distance), form.order + 1) / (form.order + 1))
