"""An element's power pattern g, which is the same all round an axis.

Its variable is y, the square of the cosine from that axis. docs/practice.md defines each kind.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, count
from typing import TypeAlias

import numpy as np
from flint import arb, arb_poly, fmpq, fmpq_poly

from ...core.aliases import Big
from ...core.arithmetic.balls import (
    Balls,
    around_zero,
    ball,
    between,
    mid,
    number,
    pack,
    power_of_two,
    product,
    radius,
    squared,
    upper,
)
from ...core.arithmetic.floats import Floats
from ...core.arithmetic.functions import cos, pi, power, sin, sqrt
from ...core.arithmetic.precision import at_bits, working_bits
from ...core.errors import UnmeasuredError
from ...derivations.elementary import formulas
from ...derivations.lambdified import evaluate, exactly

Jet: TypeAlias = tuple[Big, Big, Big]
"""A value with its first two derivatives. Where one has no bound, it is not finite."""
Coupling: TypeAlias = Callable[[Balls, Balls], Balls]
"""The mutual terms of pairs of elements, from their gaps along x and along y."""
Direction: TypeAlias = tuple[Big, Big, Big]

_MOST_DEGREE = 1400
_MOST_TERMS = 4_000_000
_BITS_PER_DEGREE = 1.3
"""What the recurrences of Legendre and Bessel add to a ball's radius, at most."""
_UNIT = arb(0.5, 0.5)


class Element(ABC):
    """At the working precision at which it is made."""

    axis = 2
    """0, 1 or 2, for x, y or z."""
    behind = "nothing"
    """What it radiates behind the array: the ``mirror`` image, ``nothing``, or as ``given``."""
    remarks: tuple[str, ...] = ()

    @abstractmethod
    def jet(self, y: Big) -> Jet: ...

    @abstractmethod
    def in_floats(self, y: Floats) -> Floats: ...

    @abstractmethod
    def moments(self, count: int) -> list[Big]:
        """The means over the sphere of g y^k, at the working precision of the moment."""

    def span(self, y: Big) -> Big:
        """All of g on the part of a ball that is in 0..1."""
        return self.jet(y)[0]

    def steepness(self, y: Big) -> Big:
        """All of the slope against the cosine, from the horizon up to this y, if y hides it."""
        return arb(0)

    @cached_property
    def mean(self) -> Big:
        return self.moments(1)[0]

    def varies(self, cosine: Big, sine: Big) -> bool:
        """In the vertical plane at this azimuth."""
        return not (cosine, sine, 1)[self.axis] == 0  # noqa: SIM201 - for balls, != is not that.

    def y_of(self, a: Big, b: Big) -> Big:
        """For the direction cosines along x and y."""
        return (a * a, b * b, 1 - a * a - b * b)[self.axis]

    def gain(self, a: Big, b: Big) -> Big:
        return self.span(ball(self.y_of(number(a), number(b))))

    def gains(self, a: Floats, b: Floats) -> Floats:
        """0 out of sight."""
        a, b = np.broadcast_arrays(a, b)
        gains = self.in_floats(self.y_of(a, b).clip(0, 1)).clip(0)
        return np.where(a * a + b * b <= 1 + 1e-12, gains, 0)

    def along(self, start: Direction, heading: Direction, angle: Big) -> Jet:
        """By the angle, on the great circle that leaves `start` this way."""
        sine, cosine = ball(angle).sin_cos()
        c = cosine * start[self.axis] + sine * heading[self.axis]
        rate = cosine * heading[self.axis] - sine * start[self.axis]
        y, rise, bend = _square(c), 2 * c * rate, 2 * (rate * rate - c * c)
        value, first, second = self.jet(y)
        span = value if value.is_finite() else self.span(y)
        return span, first * rise, second * rise * rise + first * bend

    def bounds(self, y: Floats, reach: Floats) -> tuple[Floats, ...]:
        """The jet at each y of a parabola near g; within `reach`, how far g'' strays, and g's top.

        Balls are slow, so cells that are near in y share one parabola.
        """
        near, reach = y.clip(0, 1), reach.clip(1e-30, 1)
        widths = 2 ** np.floor(np.log2(reach))
        centres = np.rint(near / widths) * widths
        with at_bits(min(working_bits(), 128)):
            rows = list(map(self._parabolas, centres.tolist(), widths.tolist()))
        value, first, second, strays, top = np.reshape(rows, (-1, 5)).T
        offset = near - centres
        strays = strays * (1 + np.abs(offset) / reach) ** 2
        return (
            value + offset * (first + second * offset / 2),
            first + second * offset,
            second,
            strays,
            top,
        )

    @cached_property
    def _parabolas(self) -> Callable[[float, float], list[float]]:
        def parabola(centre: float, width: float) -> list[float]:
            whole, jet = arb(centre, 2.5 * width).intersection(_UNIT), self.jet(arb(centre))
            value, _, bend = self.jet(whole)
            top = value if value.is_finite() else self.span(whole)
            return list(map(float, (*jet, upper(bend - jet[2]) * (1 + 1e-9), upper(top))))

        return cache(parabola)

    def coupling(self, width: Big, gaps: int) -> Coupling:
        """For `gaps` of up to `width`, by Funk and Hecke: a term for each Legendre part of g."""
        degree, left_out = self._degree(upper(2 * pi() * width))
        if degree * gaps > _MOST_TERMS:
            raise UnmeasuredError("with this element, the array is too large to sum its power")
        bits = 2 * working_bits() + int(_BITS_PER_DEGREE * degree)
        with at_bits(bits):
            moments = pack(self.moments(degree // 2 + 1))
            parts = [
                (2 * n + 1) * product(_legendre(n), moments[: n // 2 + 1]) / moments[0]
                for n in range(0, degree + 1, 2)
            ]

        def terms(dx: Balls, dy: Balls) -> Balls:
            with at_bits(bits):
                length = sqrt(squared(mid(dx)) + squared(mid(dy)))
                cosine = mid((dx, dy)[self.axis]) / length if self.axis < 2 else arb(0)
                found = _funk_hecke(parts, 2 * pi() * length, cosine)
            return np.asarray(_with_slip(found, dx, dy) + around_zero(left_out))

        return terms

    def _degree(self, phase: Big) -> tuple[int, Big]:
        """An even one, and a bound on the rest: part l is under phase^l/(2 l - 1)!!."""
        term = arb(1)
        for degree in range(_MOST_DEGREE):
            term = upper(term * phase / (2 * degree + 1))
            if degree % 2 == 0 and degree > phase and term < power_of_two(-working_bits()):
                return degree, 2 * term
        raise UnmeasuredError(
            "with a typed or tabulated element, power is summed over 140 wavelengths"
        )


def _square(value: Big) -> Big:
    """Not negative, as the product of a ball with itself can be."""
    return between(value.abs_lower() ** 2, value.abs_upper() ** 2)


@cache
def _legendre_coefficients(degree: int) -> list[Big]:
    return list(fmpq_poly.legendre_p(degree).coeffs()[::2])


def _legendre(degree: int) -> Balls:
    return pack(_legendre_coefficients(degree))


def _funk_hecke(parts: list[Big], phase: Balls, cosine: Big) -> Balls:
    last = 2 * len(parts) - 2
    polynomials = [cosine * 0 + 1, cosine]
    for n in range(1, last):
        raised = cosine * polynomials[n]
        polynomials.append(raised + (raised - polynomials[n - 1]) * (arb(n) / (n + 1)))
    waves = _spherical_bessels(phase, last)
    return np.asarray(
        sum(
            waves[n] * (polynomials[n] * (parts[n // 2] * (-1) ** (n // 2)))
            for n in range(0, last + 1, 2)
        )
    )


def _spherical_bessels(x: Balls, last: int) -> list[Balls]:
    """j_0 to j_last. Upwards they start from a sine, but lose bits; downwards they lose none."""
    nearest = max(min(map(float, x)), 1e-300)
    lost = sum(math.log2(1 + (2 * n + 1) / nearest) for n in range(last))
    inverse, is_upwards = 1 / x, lost < working_bits() / 2
    if is_upwards:
        waves = [cos(x) * inverse, sin(x) * inverse]
    else:
        waves = [
            pack(at.bessel_j(n + fmpq(1, 2)) * (pi() / (2 * at)).sqrt() for at in x)
            for n in (last + 1, last)
        ]
    for n in range(last) if is_upwards else range(last, 0, -1):
        waves.append(waves[-1] * inverse * arb(2 * n + 1) - waves[-2])
    return waves[1:] if is_upwards else waves[:0:-1]


def _with_slip(found: Balls, dx: Balls, dy: Balls) -> Balls:
    """Found at the gaps' midpoints, since series cancel. A mean of waves has a slope under 2 pi."""
    return np.asarray(found + around_zero(7 * (max(map(radius, dx)) + max(map(radius, dy)))))


class Cosine(Element):
    """cos(theta)^q in front."""

    def __init__(self, q: Fraction) -> None:
        self._q, self._half = q, number(q) / 2

    def jet(self, y: Big) -> Jet:
        half = self._half
        value, first, second = (
            ball(factor and factor * power(y, half - k)) if half.q == 1 or y > 0 else arb.nan()
            for k, factor in enumerate((1, half, half * (half - 1)))
        )
        return value, first, second

    def varies(self, cosine: Big, sine: Big) -> bool:
        return self._q != 0

    def span(self, y: Big) -> Big:
        if self._half.q == 1 or y > 0:
            return self.jet(y)[0]
        return between(0, power(y.upper(), self._half)) if y.upper() > 0 else arb(0)

    def in_floats(self, y: Floats) -> Floats:
        return y ** float(self._half)

    def bounds(self, y: Floats, reach: Floats) -> tuple[Floats, ...]:
        half = float(self._half)
        near, low, high = (at.clip(0, 1) for at in (y, y - reach, y + reach))

        def derivative(k: int, at: Floats) -> Floats:
            factor = (1, half, half * (half - 1))[k]
            return factor * at ** (half - k) if factor else np.zeros_like(at)

        second = derivative(2, near)
        strays = np.maximum(*(np.abs(derivative(2, at) - second) for at in (low, high)))
        return derivative(0, near), derivative(1, near), second, strays, derivative(0, high)

    def moments(self, count: int) -> list[Big]:
        return [exactly(formulas.COSINE_MEAN, self._q + 2 * k) for k in range(count)]

    def coupling(self, width: Big, gaps: int) -> Coupling:
        def terms(dx: Balls, dy: Balls) -> Balls:
            bits = working_bits()
            with at_bits(bits + 16 + min(int(10 * float(width)), 3 * bits + 4 * int(self._q))):
                lengths = sqrt(squared(mid(dx)) + squared(mid(dy)))
                found = pack(evaluate(formulas.COSINE_COUPLING, r, self._q) for r in lengths)
            return _with_slip(found, dx, dy)

        return terms


class Dipole(Element):
    """Its pattern is a polynomial in y, or as good as one."""

    behind = "mirror"

    def __init__(self, is_short: bool, axis: int) -> None:
        self.axis = axis
        self._error: Big
        terms, self._error = ([fmpq(1), fmpq(-1)], arb(0)) if is_short else _half_wave_series()
        self._terms, polynomial = terms, arb_poly(terms)
        self._jet = polynomial, polynomial.derivative(), polynomial.derivative().derivative()

    def jet(self, y: Big) -> Jet:
        if y == 1:  # The null along the axis is exact.
            return arb(0), *self.jet(y + around_zero(power_of_two(-working_bits())))[1:]
        error = arb(0) if y == 0 else around_zero(self._error)
        value, first, second = (polynomial(y) for polynomial in self._jet)
        return value + error, first + around_zero(self._error), second + around_zero(self._error)

    def in_floats(self, y: Floats) -> Floats:
        return (1 - y) * self.taper(y)

    def taper(self, y: Floats) -> Floats:
        """The pattern over that of a short dipole."""
        totals = [float(total) for total in accumulate(self._terms)]
        return np.asarray(np.polyval(totals[-2::-1], y), float)

    def moments(self, count: int) -> list[Big]:
        error = around_zero(self._error)
        return [
            sum(term / (2 * (j + k) + 1) for j, term in enumerate(self._terms)) + error
            for k in range(count)
        ]

    def _degree(self, phase: Big) -> tuple[int, Big]:
        return 2 * len(self._terms) - 2, 8 * self._error


def _half_wave_series() -> tuple[list[Big], Big]:
    """The numerator is 0 at y = 1, so dividing by 1 - y leaves what remains of its terms, negated.

    The bound holds for the second derivative too, and a little beyond y = 1.
    """
    terms = []
    for order in count(1):
        terms.append(evaluate(formulas.HALF_WAVE_TERM, order))
        if order > 4 and (error := upper(terms[-1] * order**3 * 2**order)) < power_of_two(
            -working_bits()
        ):
            break
    remainders = list(accumulate(terms[::-1]))[::-1]
    return [fmpq(1), *(-remainder for remainder in remainders[1:])], error
