"""The moments of a weight over parts of its interval, each enclosed as those of a source are.

A finite part is one panel. A half line is a panel for each stretch of twice the last, until its
tail is bounded; or, if it falls only as a power, one more in 1/t. An end that is too singular for
a panel is made a half line by t = end + exp(-u).
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
import sympy as sp
from flint import arb

from ...core.aliases import Expr
from ...core.arithmetic.balls import Balls, around_zero, log2_of, mid, pack, upper
from ...core.arithmetic.functions import whole_power
from ...core.arithmetic.precision import at_bits, working, working_bits
from ...core.errors import InputError, UndecidedError, quoted
from ...derivations.calculus.legendre import power_sums
from ...derivations.lambdified import enclosure, for_balls
from ...derivations.rules.weights import Weight
from ...derivations.sources.forms import SourceForm
from ...derivations.symbols import t
from ..sources.source import Source
from ..sources.survey import survey
from .decay import HYPERBOLIC, LOG, LOG_LOG, growth_beyond, tail_bound

_MOST_STRETCHES = 400
_FAR = (2**4, 2**16, 2**64, 2**1024)


class Panel:
    """`density` from `low` to `high`, in a variable whose function `place` is the standard one."""

    def __init__(
        self, weight: Weight, density: Expr, low: Expr, high: Expr, place: Expr = t
    ) -> None:
        half = (high - low) / 2
        inside = {t: (low + high) / 2 + half * t}
        self._weight, self._place = weight, place.xreplace(inside)
        self.form = SourceForm(str(weight.function), half * density.xreplace(inside))
        with self._in_users_terms(), working(120):
            self.is_surely_not_negative = survey(self.form).is_surely_not_negative

    @contextmanager
    def _in_users_terms(self) -> Iterator[None]:
        def in_x(match: re.Match[str]) -> str:
            at = self._place.subs(t, sp.Rational(match[1]))
            found = self._weight.shift + self._weight.stretch * at
            return f"x = {float(found):.4g}" if found.is_finite else "infinity"

        try:
            yield
        except (InputError, UndecidedError) as problem:
            cause = re.sub(r"\bt = (-?\d[\d.]*(?:e[+-]?\d+)?)", in_x, str(problem))
            cause = cause.replace("a source", "a weight").replace(" on -1..1", "")
            if isinstance(problem, UndecidedError):
                raise UndecidedError(cause) from None
            raise InputError("weight", cause.removeprefix("source: ")) from None

    def has_moment(self, order: int) -> bool:
        return True

    def moments(self, count: int, power: int = 1) -> Balls:
        """Of the place, or of a power of it."""
        source, place = Source(self.form), for_balls(self._place**power, (t,))
        step = 2 if source.is_even and self._place == t else 1
        reach = max(upper(place((arb(end),))) for end in (-1, 1))
        with self._in_users_terms():
            nodes, masses, error = (source.even_rule if step == 2 else source.rule)(
                lambda at: max(upper(place((at,)) / reach), arb(1)) ** (count - 1)
            )
        sums = power_sums(whole_power(place((nodes,)), step), masses, -(-count // step))
        return pack(
            0 if order % step else sums[order // step] + error * reach**order
            for order in range(count)
        )


def _factored(density: Expr, place: Expr) -> Expr:
    """With the largest exponential at `place` taken out of each sum that must keep clear of 0.

    A ball cannot tell that 1 + exp(t) does on a wide ellipse, but it can of exp(-t) + 1.
    """

    def needs_it(part: Expr) -> bool:
        is_delicate = part.is_Pow and not (part.exp.is_Integer and part.exp > 0)
        return bool(is_delicate and part.base.is_Add and part.base.has(sp.exp))

    def factored(power: Expr) -> Expr:
        exponents = (
            sp.Add(*(f.exp for f in sp.Mul.make_args(term) if isinstance(f, sp.exp) and f.has(t)))
            for term in power.base.args
        )
        top = max(exponents, key=lambda exponent: mid(enclosure(exponent.subs(t, place)).real))
        rest = sp.Add(*(sp.powsimp(term * sp.exp(-top)) for term in power.base.args))
        return sp.exp(top * power.exp) * rest**power.exp

    plain = density.replace(lambda part: isinstance(part, HYPERBOLIC), lambda f: f.rewrite(sp.exp))
    return plain.replace(needs_it, factored) if not density.has(sp.I) else density


class HalfLine:
    """`density` from `start` to infinity, where the standard variable is `place`: t or -t.

    For a singular end, `place` falls towards that end.
    """

    def __init__(self, weight: Weight, density: Expr, start: Expr, place: Expr) -> None:
        self._weight, self._density, self._place = weight, density, place
        self._name, self._is_end = quoted(str(weight.function)), place not in (t, -t)
        end = weight.shift + weight.stretch * place.subs(t, sp.oo)
        self._end = f"x = {end}".replace("oo", "inf")
        self._stretch, self._inverted = cache(self._make_stretch), cache(self._make_inverted)
        with working(60):
            forms = [form for far in _FAR if (form := growth_beyond(density, far))]
        if not forms:
            raise UndecidedError(f"cannot bound {self._name} towards {self._end}")
        self._growth = forms[-1]
        if self._growth.factor < 0:
            cause = f"{self._name} is negative towards {self._end}"
            raise InputError("weight", f"{cause}; allowed: a weight that is never negative")
        self._first = 2 ** max(int(start), 0).bit_length()
        self._panels: list[Panel | HalfLine] = []
        if self._is_end:
            self._panels.append(Panel(weight, density, start, sp.Integer(self._first), place))
        else:
            ends = sorted([place.subs(t, start), place.subs(t, self._first)])
            self._panels += finite_parts(weight, density.xreplace({t: place}), *ends)
        self._near = list(self._panels)

    @property
    def is_surely_not_negative(self) -> bool:
        """As far as it has been integrated, and beyond."""
        return self._growth.factor >= 0 and all(p.is_surely_not_negative for p in self._panels)

    def has_moment(self, order: int) -> bool:
        (factor, exponent), lead = self._growth, self._growth.lead
        rate = exponent.get(lead, 0) + (lead == LOG) * (1 if self._is_end else order + 1)
        if rate < 0 or factor == 0:
            return True
        if factor > 0 and (rate > 0 or (rate == 0 and exponent.get(LOG_LOG, 0) >= -1)):
            return False
        raise UndecidedError(
            f"cannot decide whether {self._name} falls fast enough towards {self._end} to have a "
            f"finite moment of order {order}"
        )

    def _make_stretch(self, start: int) -> Panel:
        low, high = sp.Integer(start), sp.Integer(2 * start)
        panel = Panel(self._weight, _factored(self._density, high), low, high, self._place)
        self._panels.append(panel)
        return panel

    def _make_inverted(self, order: int) -> Panel:
        """In 1/t, with the highest power taken into the density. The moments then run backwards."""
        place = self._place.xreplace({t: 1 / t})
        density = self._density.xreplace({t: 1 / t}) * t ** (-order - 2)
        panel = Panel(self._weight, density, sp.S.Zero, sp.Rational(1, self._first), place)
        self._panels.append(panel)
        return panel

    def moments(self, count: int) -> Balls:
        found = sum((panel.moments(count) for panel in self._near), pack([0] * count))
        if self._growth.lead == LOG and not (self._is_end or self._growth.factor == 0):
            sign = int(self._place / t) ** (count - 1)
            return np.asarray(found + self._inverted(count - 1).moments(count, -1)[::-1] * sign)
        for start in (self._first << index for index in range(_MOST_STRETCHES)):
            bits = working_bits()
            if start >= _FAR[0] and (tails := self._tails(start, count))[0].is_finite():
                # What is left is smaller than the sum so far, and needs so many bits fewer.
                shares = (tails / pack(map(upper, found)))[: 1 if self._is_end else count]
                needed = bits + max(map(log2_of, shares))
                if needed < 0 or tails[0] == 0:
                    return np.asarray(found + pack(map(around_zero, tails)))
                bits = int(min(bits, 128 * (1 + (min(needed, bits) + count) // 128)))
            with at_bits(bits):
                part = self._stretch(start).moments(count)
            found = found + part
        raise UndecidedError(f"{self._name} falls too slowly towards {self._end} to be integrated")

    def _tails(self, start: int, count: int) -> Balls:
        if self._is_end:
            reach = max(upper(enclosure(self._place.subs(t, at))) for at in (start, sp.oo))
            mass = tail_bound(self._density, start, 0)
            return pack(mass * whole_power(reach, order) for order in range(count))
        top = tail_bound(self._density, start, count - 1)
        return pack(top / arb(start) ** (count - 1 - order) for order in range(count))


def finite_parts(weight: Weight, density: Expr, low: Expr, high: Expr) -> list[Panel | HalfLine]:
    """If no other way succeeds, the fault is that of one panel for the whole."""
    try:
        return [Panel(weight, density, low, high)]
    except (InputError, UndecidedError) as fault:
        try:
            middle = (low + high) / 2
            parts = [_from_an_end(weight, density, end, middle) for end in (low, high)]
            with working(60):
                if all(part.has_moment(0) for part in parts):
                    return parts
        except (InputError, UndecidedError):
            pass
        raise fault from None


def _from_an_end(weight: Weight, density: Expr, end: Expr, middle: Expr) -> Panel | HalfLine:
    try:
        return Panel(weight, density, *sorted([end, middle]))
    except (InputError, UndecidedError):
        distance = (middle - end) * sp.exp(-t)
        inner = density.xreplace({t: end + distance}).replace(
            lambda part: part.is_Add, sp.expand_mul
        )
        return HalfLine(weight, sp.expand_log(inner) * abs(distance), sp.S.Zero, end + distance)
