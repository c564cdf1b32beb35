"""A weight function on its interval, named or typed, in a standard variable t."""

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import sympy as sp

from ...core.aliases import Expr, FrozenValues, Values
from ...core.catalogue.rules import INTERVAL, LARGEST_EXPONENT
from ...core.errors import InputError, quoted
from ...core.guards import EXCLUSIVE
from ...inputs.expressions.functions import parse
from ..calculus.given import Given, read_function
from ..calculus.piecewise import Piece, split
from ..calculus.ranges import Ranges
from ..rewriting import without
from ..sources.integrals import is_even
from ..symbols import given, t, x
from .formulas import Equation, alpha, beta

_HALF = sp.S.Half
_JACOBI = {
    "legendre": (0, 0),
    "chebyshev": (-_HALF, -_HALF),
    "chebyshev2": (_HALF, _HALF),
    "chebyshev3": (-_HALF, _HALF),
    "chebyshev4": (_HALF, -_HALF),
    "gegenbauer": (alpha - _HALF, alpha - _HALF),
    "jacobi": (alpha, beta),
}
_INFINITE = re.compile(r"([+-]?)\s*(?:inf|infinity|oo|\\infty|\N{INFINITY})", re.IGNORECASE)


class Classical(NamedTuple):
    """(1 - t)^`right` (1 + t)^`left` on -1..1, t^`left` exp(-t) from 0, or exp(-t^2)."""

    family: Literal["jacobi", "laguerre", "hermite"]
    left: Expr = sp.S.Zero
    right: Expr = sp.S.Zero

    @property
    def density(self) -> Expr:
        if self.family == "jacobi":
            return (1 - t) ** self.right * (1 + t) ** self.left
        return t**self.left * sp.exp(-t) if self.family == "laguerre" else sp.exp(-(t**2))

    @property
    def equation(self) -> Equation:
        left, right = self.left, self.right
        coefficients = {
            "jacobi": (-1, 0, 1, -left - right - 2, left - right),
            "laguerre": (0, 1, 0, -1, left + 1),
            "hermite": (0, 0, 1, -2, 0),
        }
        return Equation(*map(sp.Add, coefficients[self.family]))

    @property
    def total(self) -> Expr:
        if self.family != "jacobi":
            return sp.gamma(self.left + 1) if self.family == "laguerre" else sp.sqrt(sp.pi)
        both = self.left + self.right
        gammas = sp.gamma(self.left + 1) * sp.gamma(self.right + 1) / sp.gamma(both + 2)
        return 2 ** (both + 1) * gammas

    @property
    def is_chebyshev(self) -> bool:
        return self.family == "jacobi" and {self.left, self.right} <= {_HALF, -_HALF}

    def vanishing_at(self, sides: tuple[int, ...]) -> "Classical":
        """Times the distance from the left end, side 0, and from the right, side 1."""
        return self._replace(left=self.left + int(0 in sides), right=self.right + int(1 in sides))


@dataclass(frozen=True)
class Weight:
    """`function` of x, from `low` to `high`, where x = `shift` + `stretch` t.

    For a `classical` weight, `function` dx is `size` times its density dt.
    """

    function: Expr
    low: Expr
    high: Expr
    shift: Expr
    stretch: Expr
    classical: Classical | None = None
    size: Expr = sp.S.One

    @cached_property
    def ends(self) -> tuple[Expr, Expr]:
        """In t: -1 and 1 if both are finite, and else 0 for one that is."""
        if self.low.is_finite and self.high.is_finite:
            return -sp.S.One, sp.S.One
        low, high = (sp.S.Zero if end.is_finite else end for end in (self.low, self.high))
        return low, high

    @cached_property
    def density(self) -> Expr:
        """In t."""
        return self.stretch * self.function.xreplace({x: self.shift + self.stretch * t})

    @cached_property
    def pieces(self) -> list[Piece]:
        """Of the density, with no cases or steps left in any."""
        if not self.density.has(sp.Piecewise, sp.Heaviside, sp.Min, sp.Max):
            return [Piece(*self.ends, self.density)]
        return split(Given("weight", self.density, t, Ranges()), *self.ends).pieces

    @cached_property
    def is_even(self) -> bool:
        """In t."""
        if self.ends[0] != -self.ends[1]:
            return False
        if self.classical:
            return bool(self.classical.left == self.classical.right)
        if len(self.pieces) == 1:
            return is_even(self.pieces[0].value)
        return all(
            one.low == -other.high and sp.expand(one.value - other.value.xreplace({t: -t})) == 0
            for one, other in zip(self.pieces, reversed(self.pieces), strict=True)
        )

    def fixed_sides(self, values: Values) -> tuple[int, ...]:
        """The ends that are to be nodes: 0 for the left, and 1 for the right."""
        kind, side = values.get("kind"), values.get("end")
        if kind not in ("radau", "lobatto"):
            return ()
        is_right = side == "right" or (side is None and not self.low.is_finite)
        sides = (0, 1) if kind == "lobatto" else (int(is_right),)
        if not all(self.ends[side].is_finite for side in sides):
            allowed = "gauss or kronrod, or radau at a finite end"
            raise InputError("kind", f"{kind} would put a node at infinity; allowed: {allowed}")
        return sides


def weight_of(values: Values) -> Weight:
    """An exponent that is not given stays a symbol."""
    names = ("name", "weight", "interval", "alpha", "beta")
    with EXCLUSIVE:
        return _read(tuple((name, values[name]) for name in names if name in values))


@lru_cache(maxsize=32)
def _read(items: FrozenValues) -> Weight:
    values = dict(items)
    ends = _interval(values["interval"]) if "interval" in values else None
    if "name" in values:
        return _recognised(_placed(*_named(values, ends)), "interval")
    low, high = ends or (-sp.S.One, sp.S.One)
    return _recognised(_placed(_typed(values["weight"]), low, high), "weight")


def _typed(text: str) -> Expr:
    """In x, though it may be typed in t, as a source is."""
    is_in_t = re.search(r"(?<![A-Za-z])t\b", text) and not re.search(r"(?<![A-Za-z])x", text)
    variable = t if is_in_t else x
    function = read_function("weight", text, variable, None).expression.xreplace({variable: x})
    if others := sorted(map(str, function.free_symbols - {x})):
        cause = f"{quoted(text)} has the letter {others[0]}"
        raise InputError("weight", f"{cause}; allowed: a function of x, with numbers for the rest")
    if function.has(sp.DiracDelta):
        raise InputError("weight", f"{quoted(text)} has an impulse; allowed: a function of x")
    return without(function, sp.sec, sp.csc, sp.sech, sp.csch)


def _named(values: Values, ends: tuple[Expr, Expr] | None) -> tuple[Expr, Expr, Expr]:
    name = values["name"]
    if name in _JACOBI:
        low, high = ends or (-sp.S.One, sp.S.One)
        exponents = {symbol: given(values, symbol.name, symbol) for symbol in (alpha, beta)}
        right, left = (sp.Add(exponent).xreplace(exponents) for exponent in _JACOBI[name])
        function, fits = (high - x) ** right * (x - low) ** left, (high - low).is_finite
    elif name == "laguerre":
        low, high = ends or (sp.S.Zero, sp.oo)
        function = (x - low) ** given(values, "alpha", 0) * sp.exp(low - x)
        fits = low.is_finite and not high.is_finite
    else:
        low, high = ends or (-sp.oo, sp.oo)
        function = sp.exp(-(x**2) / (1 if name == "hermite" else 2))
        fits = not (low.is_finite or high.is_finite)
    if not fits:
        own = "finite ends" if name in _JACOBI else "a,inf" if name == "laguerre" else "-inf,inf"
        raise InputError("interval", f"does not suit {name}; allowed: {own}, or a typed weight")
    return function, low, high


def _interval(text: str) -> tuple[Expr, Expr]:
    bare = text[1:-1] if text[0] in "[(" and text[-1] in "])" and "," in text else text
    parts = re.split(r"\.\.|[,:]", bare)
    if len(parts) == 2:
        low, high = (_end(part.strip()) for part in parts)
        if low.is_extended_real and high.is_extended_real and (high - low).is_extended_positive:
            return low, high
    raise InputError("interval", f"{quoted(text)} is not one; allowed: {INTERVAL.allowed}")


def _end(text: str) -> Expr:
    if infinite := _INFINITE.fullmatch(text):
        return -sp.oo if infinite[1] == "-" else sp.oo
    return parse("interval", text, {})


def _placed(function: Expr, low: Expr, high: Expr) -> Weight:
    if low.is_finite and high.is_finite:
        return Weight(function, low, high, (low + high) / 2, (high - low) / 2)
    shift = next((end for end in (low, high) if end.is_finite), sp.S.Zero)
    return Weight(function, low, high, shift, sp.S.One)


def _recognised(weight: Weight, parameter: str) -> Weight:
    """With its classical form, if its factors show that it has one."""
    if (factors := _factors(weight)) is None:
        return weight
    constant, (left, right), exponent = factors
    curve, rate, level = (exponent.coeff_monomial(x**power) for power in (2, 1, 0))
    low, high, shift, stretch = weight.low, weight.high, weight.shift, weight.stretch
    if low.is_finite and high.is_finite and curve == rate == 0:
        classical = Classical("jacobi", left, right)
    elif low.is_finite and not high.is_finite and curve == 0 and rate.is_negative:
        classical, stretch = Classical("laguerre", left), -1 / rate
    elif not (low.is_finite or high.is_finite) and curve.is_negative:
        classical, shift, stretch = Classical("hermite"), -rate / (2 * curve), 1 / sp.sqrt(-curve)
    else:
        return weight
    for power, end in ((left, low), (right, high)):
        if (power + 1).is_nonpositive:
            cause = f"has no finite moments, as it is not integrable at x = {end}"
            raise InputError(parameter, f"{cause}; allowed: a power above -1 there")
    if not constant.is_positive or any((p - LARGEST_EXPONENT).is_positive for p in (left, right)):
        return weight
    height = constant * sp.exp(sp.expand(curve * shift**2 + rate * shift + level))
    size = height * stretch ** (left + right + 1)
    return replace(weight, shift=shift, stretch=stretch, classical=classical, size=size)


def _factors(weight: Weight) -> tuple[Expr, list[Expr], Expr] | None:
    """A constant, the powers of the distances from the ends, and a quadratic in the exponent."""
    constant, powers, exponent = sp.S.One, [sp.S.Zero, sp.S.Zero], sp.S.Zero
    distances = [x - weight.low, weight.high - x]
    pending = [(weight.function, sp.S.One)]
    while pending:
        part, power = pending.pop()
        base, inner = part.as_base_exp()
        if not part.has(x):
            constant *= part**power
        elif base.is_positive and not base.has(x) and _is_quadratic(inner):
            exponent += power * inner * sp.log(base)
        elif part.is_Mul and power.is_Integer:
            pending += [(factor, power) for factor in part.args]
        elif part.is_Pow and power.is_Integer and (inner.is_Rational or inner.has(alpha, beta)):
            pending.append((base, power * inner))
        elif _is_quadratic(part):
            rest = sp.Poly(part, x)
            for side, distance in enumerate(distances):
                while distance.is_finite and rest.rem(sp.Poly(distance, x)).is_zero:
                    rest, powers[side] = rest.quo(sp.Poly(distance, x)), powers[side] + power
            if rest.degree() > 0 or not (rest.LC().is_positive or power.is_Integer):
                return None
            constant *= rest.LC() ** power
        else:
            return None
    return constant, powers, sp.Poly(exponent, x)


def _is_quadratic(part: Expr) -> bool:
    """Or of lower degree. High powers are not multiplied out to see."""
    is_low = all(p.exp == 2 and not p.base.has(sp.Pow) for p in part.atoms(sp.Pow) if p.has(x))
    return bool(is_low and part.is_polynomial(x) and 0 < sp.degree(part, x) <= 2)
