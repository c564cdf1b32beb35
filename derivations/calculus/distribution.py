"""A distribution on a line or a disc, and its quadrature once every parameter has a number."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import acb, arb

from ...core.aliases import Big, Expr
from ...core.arithmetic.balls import Balls, J, ball, pack, product, squared, upper, widened
from ...core.arithmetic.functions import besselj, expjpi, pi
from ...core.arithmetic.precision import working, working_bits
from ...core.errors import InputError, UndecidedError, quoted
from ..lambdified import enclosure
from ..rewriting import without
from ..sources.integrals import is_even
from ..symbols import t
from .compact import parts_in_j
from .cover import NotIntegrable, NotReal, cover, decay_at, without_roots
from .edges import Edge, find_edges
from .given import Given, read_function
from .pieces import Piece as Panel
from .piecewise import Piece, split
from .ranges import Ranges

TRIAL_DIGITS = 31
"""For every test, so that all share one cover, as the first run for 15 digits does too."""
_MOST_EDGES = 43
_ENCLOSED = (
    *(sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.exp, sp.log, sp.erf, sp.Si, sp.gamma),
    *(sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh, sp.Abs, sp.sign),
    *(sp.besselj, sp.besseli),
)
"""Those whose branch cuts the cover knows."""


class Rule(NamedTuple):
    """`error` bounds that of the weighted sum."""

    nodes: Balls
    weights: Balls
    error: Big

    @property
    def size(self) -> Big:
        """Not under the integral of the magnitude, but for the error."""
        return upper(sum(map(upper, self.weights), arb(0)))

    def moment(self, order: int) -> Big:
        """Of order 2 at most."""
        terms = self.weights * self.nodes if order else self.weights
        return widened(ball(sum(terms * self.nodes if order > 1 else terms)), self.error)


@dataclass(frozen=True, eq=False)
class Distribution:
    """g on -1..1, or against the radius on 0..1. `name` is the text that it was typed as."""

    name: str
    is_disc: bool
    pieces: list[Piece]
    impulses: list[tuple[Expr, Expr]]
    is_resolved: bool = True

    @classmethod
    def of(
        cls, density: Expr, *, is_disc: bool = False, impulses: Sequence[tuple[Expr, Expr]] = ()
    ) -> "Distribution":
        """From an expression in t whose parameters have their ranges as assumptions."""
        given = Given("source", density, t, Ranges())
        pieces, _, is_resolved = split(given, 0 if is_disc else -1, 1)
        return cls(str(density), is_disc, pieces, list(impulses), is_resolved)

    @property
    def measure(self) -> Expr:
        return 2 * t if self.is_disc else sp.S.One

    @property
    def area(self) -> int:
        return 1 if self.is_disc else 2

    def kernel(self, w: Expr, at: Expr = t) -> Expr:
        return 2 * at * sp.besselj(0, w * at) if self.is_disc else sp.exp(sp.I * w * at)

    @property
    def is_complex(self) -> bool:
        return any(part[-1].has(sp.I) for part in (*self.pieces, *self.impulses))

    @cached_property
    def is_even(self) -> bool:
        """False unless it is proved. On a disc the pattern always is."""
        if self.is_disc:
            return True
        return {(-place, mass) for place, mass in self.impulses} == set(self.impulses) and all(
            sp.expand(left.low + right.high) == 0 and is_even(right.value, left.value)
            for left, right in zip(self.pieces, reversed(self.pieces), strict=True)
        )

    def at(self, case: dict[Expr, Expr]) -> "Distribution":
        """With numbers for its parameters."""
        if not case:
            return self
        pieces = [Piece(*(part.xreplace(case) for part in piece)) for piece in self.pieces]
        impulses = [(place.xreplace(case), mass.xreplace(case)) for place, mass in self.impulses]
        return replace(self, pieces=pieces, impulses=impulses)

    @cached_property
    def squared(self) -> "Distribution":
        """The magnitude's square, without the impulses."""
        pieces = [p._replace(value=p.value * p.value.xreplace({sp.I: -sp.I})) for p in self.pieces]
        return replace(self, pieces=pieces, impulses=[])

    @cached_property
    def has_finite_power(self) -> bool:
        try:
            with working(TRIAL_DIGITS):
                return not self.impulses and self.squared._densities is not None
        except NotIntegrable as fault:
            if fault.diverges:
                return False
            raise UndecidedError(f"cannot bound the power of {quoted(self.name)}") from None

    @property
    def is_zero(self) -> bool:
        with working(TRIAL_DIGITS):
            return not any(weight != 0 for weight in self.rule().weights)

    def require_integrable(self) -> None:
        try:
            with working(TRIAL_DIGITS):
                self.rule()
        except NotIntegrable as fault:
            cause = f"is not integrable at t = {fault.place:.6g}, or too nearly so"
            raise self.refusal(cause, "less singular than 1/distance^0.96") from None

    def refusal(self, cause: str, allowed: str) -> InputError:
        return InputError(
            "source", f"{quoted(self.name)} {cause}; allowed: a source that is {allowed}"
        )

    @cached_property
    def _densities(self) -> list[tuple[Piece, Big, Expr, list[Edge]]]:
        """The real and imaginary part of each piece, stretched over -1..1, with its edges."""
        found = []
        for piece in (piece for piece in self.pieces if piece.low != piece.high):
            middle, half = (piece.high + piece.low) / 2, (piece.high - piece.low) / 2
            parts = _real_and_imaginary(_enclosable(piece.value * self.measure * half))
            for unit, part in zip((1, J), parts, strict=True):
                if (density := without_roots(part).xreplace({t: middle + half * t})) == 0:
                    continue
                if len(edges := find_edges(density, _MOST_EDGES)) > _MOST_EDGES:
                    raise self.refusal("has too many corners or poles", "smooth but for 40")
                try:
                    decay_at(edges, density)
                except NotIntegrable as fault:
                    fault.place = float(middle + half * fault.place)
                    raise
                found.append((piece, unit, density, edges))
        return found

    def rule(self, reach: float = 0) -> Rule:
        """For the kernel and its derivative in w, for z up to `reach`, and for 1, t and t^2."""
        return self._rules(4 * max(1, math.ceil(reach / 4)), working_bits())

    @cached_property
    def _rules(self) -> Callable[[int, int], Rule]:
        return cache(self._rule)

    def _rule(self, reach: int, _bits: int) -> Rule:
        nodes, weights, error = [pack([])], [pack([])], arb(0)
        for piece, unit, density, edges in self._densities:
            middle, half = (enclosure((piece.high + way * piece.low) / 2) for way in (1, -1))

            def bound(place: Big, _: Big, middle: Big = middle, half: Big = half) -> Big:
                at = middle + half * place
                return max(upper(at), arb(1)) ** 2 * (pi() * reach * upper(at.imag)).exp()

            try:
                panels = _panels(density, tuple(edges), quoted(self.name), working_bits())
            except NotReal as fault:
                cause = f"is not real near t = {float(middle + half * fault.place):.3g}"
                raise self.refusal(cause, "real, or has its j written out") from None
            except UndecidedError:  # Its own message has a place on the stretched piece.
                raise UndecidedError(
                    f"cannot bound {quoted(self.name)} from t = {piece.low} to {piece.high}: it "
                    "has a singularity or an oscillation there that subdivision does not resolve"
                ) from None
            for _, places, shares, doubt in (panel.rule(bound) for panel in panels):
                nodes.append(places * half + middle)
                weights.append(shares * unit)
                error += upper(doubt)
        nodes.append(pack(enclosure(place) for place, _ in self.impulses))
        weights.append(pack(enclosure(m * self.measure.subs(t, at)) for at, m in self.impulses))
        return Rule(np.concatenate(nodes), np.concatenate(weights), error)

    def pattern(self, z: Big) -> Big:
        nodes, weights, error = self.rule(float(upper(z)))
        waves = besselj(0, nodes * (pi() * ball(z))) if self.is_disc else expjpi(nodes * ball(z))
        value = ball(product(waves, weights))
        return widened(value.real if self.is_even and not self.is_complex else acb(value), error)

    def efficiency(self) -> Big:
        if not self.has_finite_power:
            return 0
        return squared(self.rule().moment(0)) / (self.area * self.squared.rule().moment(0).real)


@lru_cache(maxsize=64)
def _panels(density: Expr, edges: tuple[Edge, ...], name: str, _bits: int) -> list[Panel]:
    return cover(density, list(edges), name)


def _enclosable(value: Expr) -> Expr:
    value = without(value, sp.sec, sp.csc, sp.cot, sp.sech, sp.csch, sp.coth, sp.sinc, sp.erfc)
    # 1/(1 + exp(x)) is bounded where x is not, and as a tanh it shows that.
    for power in (power for power in value.atoms(sp.Pow) if power.exp.is_negative):
        if isinstance(growth := power.base - 1, sp.exp):
            value = value.xreplace({power: ((1 - sp.tanh(growth.exp / 2)) / 2) ** -power.exp})
    for call in value.atoms(sp.Function):
        is_entire = isinstance(call, sp.hyper) and len(call.ap) <= len(call.bq)
        has_fixed_orders = not any(order.has(t) for order in call.args[:-1])
        if call.has(t) and not ((is_entire or isinstance(call, _ENCLOSED)) and has_fixed_orders):
            raise UndecidedError(f"cannot enclose an integral of {call.func.__name__}")
    return value


def _real_and_imaginary(value: Expr) -> tuple[Expr, Expr]:
    def turned(exponent: Expr) -> Expr:
        real, angle = parts_in_j(exponent)
        return sp.exp(real) * (sp.cos(angle) + sp.I * sp.sin(angle))

    if not value.has(sp.I):
        return value, sp.S.Zero
    return parts_in_j(value.replace(sp.exp, turned))


def _as_real(symbol: Expr) -> Expr:
    facts = ("real", "positive", "nonnegative", "negative", "nonpositive")
    return sp.Symbol(symbol.name, **{fact: True for fact in facts if symbol.assumptions0.get(fact)})


def read_distribution(text: str, where: str | None, *, is_disc: bool) -> tuple[Given, Distribution]:
    given = read_function("source", "1" if text == "uniform" else text, t, where, reserved=("z",))
    # SymPy would take sin(pi n)/n for 0, and so give a wrong value at n = 0 with no 0/0 to show it.
    real = {symbol: _as_real(symbol) for symbol in given.ranges.symbols if symbol.is_integer}
    given = replace(
        given, expression=given.expression.xreplace(real), ranges=given.ranges.renamed(real)
    )
    return given, Distribution(text, is_disc, *split(given, 0 if is_disc else -1, 1))
