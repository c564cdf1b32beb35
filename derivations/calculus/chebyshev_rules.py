"""Find a function's Chebyshev coefficients in closed form, by taking it apart into known cases."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import TypeAlias

import sympy as sp
from sympy.simplify.fu import TR8

from ...core.aliases import Expr
from ...core.errors import InputError
from ..symbols import theta
from . import chebyshev_theorems as theorems
from .chebyshev_coefficients import Coefficients, k, of_polynomial, y
from .chebyshev_hypergeometric import SERIES, PowerSeries, v
from .chebyshev_rewriting import (
    as_line,
    at_half_angle,
    in_angles,
    parity_of,
    rewritings,
    roots_of,
    upper_roots,
    with_signs_cancelled,
)
from .given import Given
from .piecewise import Piece, split
from .ranges import Ranges

_DEEPEST = 16
_WAVES = (sp.exp, sp.cos, sp.sin, sp.cosh, sp.sinh)
_SWITCHES = (sp.Abs, sp.sign, sp.Heaviside, sp.Piecewise, sp.Min, sp.Max)


@dataclass(frozen=True)
class Found:
    """The coefficients of `function`, by `theorems` from those of its `parts`."""

    function: Expr
    coefficients: Coefficients
    reason: str
    theorems: tuple[str, ...] = ()
    parts: tuple["Found", ...] = ()

    def in_order(self) -> Iterator["Found"]:
        for part in self.parts:
            yield from part.in_order()
        yield self


Rule: TypeAlias = Callable[[Expr], Found | None]


class Finder:
    """`lacking` is the first range that a rule needed and was not given."""

    def __init__(self, ranges: Ranges) -> None:
        self.lacking: InputError | None = None
        self._ranges, self._depth = ranges, 0
        self._known: dict[Expr, Found | None] = {}
        self._rules: list[Rule] = [
            *(self._polynomial, self._multiple, self._sum, self._wave, self._bessel),
            *(self._polynomial_factor, self._in_the_angle, self._linear_power, self._logarithm),
            *(self._arctangent, self._rewritten, self._even, self._fractions, self._integral),
            *(self._half_angle, self._power_series, self._odd, self._reflected),
        ]

    def find(self, function: Expr) -> Found | None:
        function = with_signs_cancelled(function)
        if function not in self._known and self._depth < _DEEPEST:
            self._known[function] = None  # Rules that undo each other stop here.
            self._depth += 1
            found = next(filter(None, (rule(function) for rule in self._rules)), None)
            self._known[function], self._depth = found, self._depth - 1
        return self._known.get(function)

    def _through(
        self,
        function: Expr,
        other: Expr,
        change: Callable[[Coefficients], Coefficients],
        reason: str,
        *used: str,
    ) -> Found | None:
        if (part := self.find(other)) is None:
            return None
        return Found(function, change(part.coefficients).tidied(), reason, used, (part,))

    def _sign(self, value: Expr, need: str) -> int | None:
        sign = self._ranges.sign(value)
        if sign is None and value.free_symbols and not self.lacking:
            self.lacking = self._ranges.lacking(value, need)
        return sign

    def _polynomial(self, function: Expr) -> Found | None:
        if not function.is_polynomial(y):
            return None
        reason = "Multiply out, with y = cos(theta)."
        return Found(function, of_polynomial(function), reason)

    def _multiple(self, function: Expr) -> Found | None:
        factor, rest = function.as_independent(y, as_Add=False)
        if factor == 1 or (part := self.find(rest)) is None:
            return None
        return Found(function, (part.coefficients * factor).tidied(), "By linearity.", (), (part,))

    def _sum(self, function: Expr) -> Found | None:
        if not function.is_Add:
            return None
        plain, others = sp.sift(
            function.args, lambda term: bool(term.is_polynomial(y)), binary=True
        )
        parts = []
        for term in [*others, *([sp.Add(*plain)] if plain else [])]:
            if (part := self.find(term)) is None:
                return None
            parts.append(part)
        total = reduce(add, (part.coefficients for part in parts))
        return Found(function, total.tidied(), "By linearity.", (), tuple(parts))

    def _polynomial_factor(self, function: Expr) -> Found | None:
        factors = sp.Mul.make_args(function)
        plain = sp.Mul(*(factor for factor in factors if factor.is_polynomial(y)))
        if not plain.has(y) or (function.is_rational_function(y) and parity_of(function) is None):
            return None
        if function.has(sp.hyper) and (found := self._power_series(function)):
            return found
        rest = sp.Mul(*(factor for factor in factors if not factor.is_polynomial(y)))
        reason = "By the rule for a polynomial factor."
        return self._through(function, rest, lambda own: own.times(plain), reason, "product")

    def _wave(self, function: Expr) -> Found | None:
        """An exponential, a sine or a cosine, or an exponential times one of those."""
        calls = sp.Mul.make_args(function)
        lines = {c.func: line for c in calls if c.func in _WAVES and (line := as_line(c.args[0]))}
        waves = lines.keys() & {sp.cos, sp.sin}
        if len(lines) != len(calls):
            return None
        if len(lines) == 1 and waves:
            form, used = theorems.of_wave(function.func, *lines[function.func]), "wave"
        elif function.func in (sp.cosh, sp.sinh):
            rate, offset = lines[function.func]
            other = (-1) ** k * sp.exp(-offset) * (1 if function.func is sp.cosh else -1)
            form = theorems.of_exponential(rate, 0) * (sp.exp(offset) + other) / 2
            used = "exponential"
        elif lines.keys() - waves == {sp.exp} and len(waves) < 2:
            rate, offset = lines[sp.exp]
            for kind in waves:
                rate += sp.I * lines[kind][0]
                offset += sp.I * (lines[kind][1] - (sp.pi / 2 if kind is sp.sin else 0))
            form, used = theorems.of_exponential(rate, offset), "exponential"
        else:
            return None
        found = Coefficients.of(_with_positive_rate(form))
        return Found(function, found, "Put in a and b.", (used,))

    def _bessel(self, function: Expr) -> Found | None:
        if function.func not in (sp.besselj, sp.besseli) or not function.args[0].is_integer:
            return None
        order, line = function.args[0], as_line(function.args[1])
        if line is None or line[1] != 0:
            return None
        cycle = [theorems.of_bessel(function.func, order, line[0]), sp.S.Zero]
        if order.is_Integer:
            found = Coefficients.of(*cycle[:: -1 if order % 2 else 1])
        else:
            halves = (function.func((order + way * k) / 2, line[0] / 2) for way in (1, -1))
            found = Coefficients.of((1 + (-1) ** (k + order)) * sp.Mul(*halves))
        return Found(function, found, "By Neumann's integral.", ("bessel",))

    def _root(self, p: Expr, q: Expr) -> Expr:
        """Of p^2 - q^2, on the side of p."""
        if sp.Tuple(p, q).has(sp.I):
            return p * sp.sqrt(sp.expand(1 - sp.expand_complex((q / p) ** 2)))
        outside, inside = sp.S.One, sp.S.One
        for factor in sp.Mul.make_args(sp.factor(p**2 - q**2)):
            base, power = factor.as_base_exp()
            sign = self._ranges.sign(base) if power.is_even else None
            outside *= (sign * base) ** (power / 2) if sign else 1
            inside *= 1 if sign else factor
        return outside * sp.sqrt(sp.expand(inside))

    def _ratio(self, p: Expr, q: Expr) -> tuple[Expr, Expr]:
        """r and the mean A, with p - q y = A (1 - r w) (1 - r/w)."""
        root = self._root(p, q)
        ratio = sp.expand((p - root) / q) if q.is_number else sp.cancel(q / (p + root))
        return ratio, sp.expand(p + root) / 2

    def _sides(self, p: Expr, q: Expr, what: str) -> set[int | None]:
        """The signs of p - q y at the two ends."""
        need = f"{p + q} and {p - q} must have one sign for the {what} to lie outside the interval"
        return {self._sign(p + way * q, need) for way in (1, -1)}

    def _converges(self, margin: Expr) -> bool:
        return self._sign(margin, f"{margin} > 0 is needed for the integrals to converge") == 1

    def _of_pole(self, p: Expr, q: Expr, order: int) -> Coefficients | None:
        if not sp.Tuple(p, q).has(sp.I):
            sides = self._sides(p, q, "pole")
            if sides not in ({1}, {-1}):
                return None
            if sides == {-1}:
                found = self._of_pole(-p, -q, order)
                return found and found * sp.Integer(-1) ** order
        # The root grows with p by p over itself, and r by -r over the root.
        root, at = sp.Dummy(), sp.Dummy()
        form = 1 / root
        for step in range(1, order):
            form = -(form.diff(at) + form.diff(root) * at / root - k * form / root) / step
        form = sp.factor(form * root).xreplace({at: p, root: self._root(p, q)})
        return Coefficients.of(form * theorems.of_pole(self._ratio(p, q)[0], self._root(p, q)))

    def _linear_power(self, function: Expr) -> Found | None:
        base, power = function.as_base_exp()
        if power.has(y) or (line := as_line(base)) is None:
            return None
        p, q = line[1], -line[0]
        if power.is_Integer:
            found = self._of_pole(p, q, -int(power))
            reason = "By the rule for a pole."
            return Found(function, found, reason, ("ratio", "pole")) if found else None
        sides = self._sides(p, q, "branch point")
        if sides == {1}:
            found = Coefficients.of(theorems.of_power(power, *self._ratio(p, q)))
            return Found(function, found, "By the rule for a power.", ("ratio", "power"))
        if sides != {0, 1} or not self._converges(2 * power + 1):
            return None
        found = theorems.of_known_end_power(power) * (p**power * sp.cancel(-q / p) ** k)
        return Found(function, found.tidied(), "By Cauchy's integral.", ("end power", "reflection"))

    def _of_logarithm(self, p: Expr, q: Expr) -> Coefficients | None:
        """Of log(abs(p - q y))."""
        sides = {1} if sp.Tuple(p, q).has(sp.I) else self._sides(p, q, "singularity")
        if None in sides:
            return None
        if sides == {1, -1}:
            form = theorems.of_logarithm(sp.S.One) * sp.cos(k * sp.acos(p / q))
            return Coefficients((2 * sp.log(abs(q) / 2),), (form,))
        ratio, mean = self._ratio(-p, -q) if -1 in sides else self._ratio(p, q)
        return Coefficients((2 * sp.log(mean),), (theorems.of_logarithm(ratio),))

    def _logarithm(self, function: Expr) -> Found | None:
        if not isinstance(function, sp.log):
            return None
        inner = function.args[0]
        inner = inner.args[0] if isinstance(inner, sp.Abs) else inner
        if line := as_line(inner):
            found = self._of_logarithm(line[1], -line[0])
        elif inner.is_polynomial(y) and parity_of(inner) != 0 and (roots := roots_of(inner)):
            found = Coefficients((2 * sp.log(abs(sp.Poly(inner, y).LC())),))
            for root, count, copies in upper_roots(roots):
                if (own := self._of_logarithm(root, sp.S.One)) is None:
                    return None
                found += own * (count * copies)
        else:
            return None
        reason = "By the rule for a logarithm."
        return Found(function, found.tidied(), reason, ("ratio", "logarithm")) if found else None

    def _arctangent(self, function: Expr) -> Found | None:
        if not isinstance(function, sp.atan) or (line := as_line(function.args[0])) is None:
            return None
        rate, offset = line
        if offset == 0:
            ratio = rate / (1 + sp.sqrt(1 + rate**2))
            ratio = sp.radsimp(ratio) if rate.is_Rational else ratio
            form = -theorems.of_logarithm(ratio) * (-1) ** ((k - 1) / 2)
            found = Coefficients.of(sp.S.Zero, form)
        elif logarithm := self._of_logarithm(1 + sp.I * offset, -sp.I * rate):
            found = logarithm * -sp.I
        else:
            return None
        reason = "atan(u) is the imaginary part of log(1 + j u)."
        return Found(function, found, reason, ("ratio", "logarithm"))

    def _fractions(self, function: Expr) -> Found | None:
        reason = "By partial fractions."
        if not function.is_rational_function(y):
            return None
        if function.free_symbols != {y}:
            return self._through(function, sp.apart(function, y), lambda own: own, reason)
        top, bottom = sp.fraction(sp.cancel(function))
        if not (roots := roots_of(bottom)) and bottom.has(y):
            return None
        found = of_polynomial(sp.quo(top, bottom, y))
        for root, count, copies in upper_roots(roots):
            others = ((y - other) ** times for other, times in roots.items() if other is not root)
            rest = top / sp.Poly(bottom, y).LC() / sp.Mul(*others)
            for order in range(count, 0, -1):
                if (own := self._of_pole(-root, -sp.S.One, order)) is None:
                    return None
                residue = copies * rest.subs(y, root)
                found += own * (sp.expand_complex(residue) if residue.is_number else residue)
                rest = rest.diff(y) / (count - order + 1)
        return Found(function, found.tidied(), reason, ("ratio", "pole"))

    def _in_the_angle(self, function: Expr) -> Found | None:
        """Pieces that are polynomials in y, acos(y) and sqrt(1 - y^2)."""
        pieces = [Piece(-sp.S.One, sp.S.One, function)]
        if any(call.has(y) for call in function.atoms(*_SWITCHES)):
            try:
                pieces = split(Given("function", function, y, self._ranges), *pieces[0][:2]).pieces
            except InputError as refusal:
                self.lacking = self.lacking or (refusal if refusal.parameter == "where" else None)
                return None
            if len(pieces) == 1 and pieces[0][2] != function:
                reason = "It has one piece."
                return self._through(function, pieces[0][2], lambda own: own, reason)
        found, sine = Coefficients((sp.S.Zero,)), sp.Dummy(positive=True)
        for low, high, piece in pieces:
            if not (piece := in_angles(piece, sine)).is_polynomial(y, theta, sine):
                return None
            for (power, odd), factor in sp.Poly(piece, theta, sine).terms():
                factor = factor * (1 - y**2) ** (odd // 2)
                found += theorems.of_arc(power, odd % 2, sp.acos(high), sp.acos(low)).times(factor)
        return Found(
            function, found.tidied(), "Piece by piece, in the angle.", ("product", "angle")
        )

    def _even(self, function: Expr) -> Found | None:
        if parity_of(function) != 0:
            return None
        square = sp.Dummy(positive=True)
        inner = function.xreplace({y: sp.sqrt(square)}).xreplace({square: (1 + y) / 2})
        reason = "It is a known function of 2 y^2 - 1."
        return self._through(function, inner, Coefficients.spread, reason, "doubling")

    def _half_angle(self, function: Expr) -> Found | None:
        if not isinstance(function, sp.cos | sp.cosh | sp.besselj | sp.besseli):
            return None
        outer = at_half_angle(function).xreplace({v: y})
        if parity_of(outer) != 0 or as_line(outer.args[-1]) is None:
            return None
        reason = "As a function of 2 y^2 - 1 it is known."
        return self._through(function, outer, Coefficients.gathered, reason, "doubling")

    def _odd(self, function: Expr) -> Found | None:
        if parity_of(function) != 1:
            return None
        reason = "It is y times an even function."
        rest = (function.xreplace({y: v}) / v).xreplace({v: abs(y)})
        return self._through(function, rest, lambda own: own.times(y), reason, "product")

    def _integral(self, function: Expr) -> Found | None:
        if function.func not in (sp.erf, sp.erfi, sp.asin, sp.asinh) or parity_of(function) != 1:
            return None
        slope, reason = function.diff(y), "By its derivative."
        return self._through(function, slope, Coefficients.integrated, reason, "integration")

    def _power_series(self, function: Expr) -> Found | None:
        """About y = 0, or about y = -1 in the half angle."""
        if not function.atoms(*SERIES):
            return None
        found = (
            None if function.has(*_SWITCHES) else self._termwise(function.xreplace({y: v}), None)
        )
        if found is None and (found := self._termwise(at_half_angle(function), 0)):
            found = found.gathered()
        reason = "Cauchy's integral, on each term of its power series."
        return Found(function, found, reason, ("doubling", "end power")) if found else None

    def _termwise(self, function: Expr, parity: int | None) -> Coefficients | None:
        """With no parity given, the powers are whole, and each term has its own."""

        def is_odd_growth(call: Expr) -> bool:
            return isinstance(call, sp.exp) and call.exp.as_coeff_exponent(v)[1].is_odd

        function = function.replace(is_odd_growth, lambda e: sp.cosh(e.exp) + sp.sinh(e.exp))
        found, poles = Coefficients((sp.S.Zero,)), sp.S.Zero
        for term in sp.Add.make_args(sp.expand_mul(TR8(sp.expand_multinomial(function)))):
            series = PowerSeries.of(term, self._ranges)
            if series is None or (parity is None and not series.power.is_Integer):
                return None
            own = series.power % 2 if parity is None else parity
            is_whole = series.power.is_Integer and series.power % 2 == own
            if not (is_whole or self._converges(series.power + 1)):
                return None
            found, poles = found + series.coefficients(own), poles + series.poles()
        return found if sp.expand(poles) == 0 else None

    def _rewritten(self, function: Expr) -> Found | None:
        if function.is_rational_function(y):
            return None
        if sp.denom(function).subs(y, 0) == 0 and (found := self._power_series(function)):
            return found  # Its terms may have poles that cancel.
        for other in rewritings(function):
            if found := self._through(
                function, other, lambda own: own, "It is the same function, written another way."
            ):
                return found
        return None

    def _reflected(self, function: Expr) -> Found | None:
        mirrored, reason = function.xreplace({y: -y}), "By its mirror image."
        return self._through(function, mirrored, lambda own: own * (-1) ** k, reason, "reflection")


def _with_positive_rate(form: Expr) -> Expr:
    """SymPy takes a minus sign out of a Bessel function as (-a)^k/a^k."""
    powers = sp.Mul(*(p for p in sp.Mul.make_args(form) if p.is_Pow and p.exp in (k, -k)))
    return form if powers == 1 else form / powers * sp.powsimp(powers, force=True)
