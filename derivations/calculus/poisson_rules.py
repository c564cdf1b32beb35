"""The Fourier transform over a half line or the whole line, of exp(-j omega x) times a function.

A function is multiplied out into terms. Each is a polynomial, which differentiates the transform,
times a wave, which shifts it, times a kernel whose transform is known.
"""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from ...core.aliases import Expr
from ..rewriting import with_exponentials, without
from ..symbols import x
from .ranges import Ranges

omega = sp.Symbol("omega", real=True)
a, nu = sp.symbols("a nu", positive=True)
_MOST_TERMS = 200


class Pair(NamedTuple):
    """A classical transform, which is 0 outside its ends, and values at which to try it."""

    function: Expr
    transform: Expr
    reason: str
    low: Expr = -sp.oo


_ORDER = nu - sp.S.Half
PAIRS = {
    "gauss": Pair(
        sp.exp(-a * x**2), sp.sqrt(sp.pi / a) * sp.exp(-(omega**2) / (4 * a)), "Gauss's integral."
    ),
    "half gauss": Pair(
        sp.exp(-a * x**2),
        sp.sqrt(sp.pi / a)
        / 2
        * sp.exp(-(omega**2) / (4 * a))
        * sp.erfc(sp.I * omega / (2 * sp.sqrt(a))),
        "Complete the square.",
        sp.S.Zero,
    ),
    "gamma": Pair(
        x ** (nu - 1) * sp.exp(-a * x),
        sp.gamma(nu) / (a + sp.I * omega) ** nu,
        "Euler's integral.",
        sp.S.Zero,
    ),
    "residues": Pair(
        1 / (x**2 + a**2),
        sp.pi * sp.exp(-a * abs(omega)) / a,
        "By residues, as for any rational function. A real pole that cancels counts half.",
    ),
    "sech": Pair(1 / sp.cosh(x), sp.pi / sp.cosh(sp.pi * omega / 2), "By residues in a strip."),
    "sech^2": Pair(
        1 / sp.cosh(x) ** 2, sp.pi * omega / sp.sinh(sp.pi * omega / 2), "By residues in a strip."
    ),
    "csch": Pair(
        x / sp.sinh(x), sp.pi**2 / (2 * sp.cosh(sp.pi * omega / 2) ** 2), "By residues in a strip."
    ),
    "basset": Pair(
        (x**2 + a**2) ** -nu,
        sp.sqrt(sp.pi)
        / sp.gamma(nu)
        * sp.Piecewise(
            (sp.gamma(_ORDER) / a ** (2 * _ORDER), sp.Eq(omega, 0)),
            (2 * (abs(omega) / (2 * a)) ** _ORDER * sp.besselk(_ORDER, a * abs(omega)), True),
        ),
        "Basset's integral.",
    ),
    "bessel": Pair(
        sp.besselj(nu, x) / x**nu,
        2 ** (1 - nu)
        * sp.sqrt(sp.pi)
        * sp.Piecewise(
            ((1 - omega**2) ** _ORDER, abs(omega) < 1), (0, abs(omega) > 1), (0**_ORDER / 2, True)
        )
        / sp.gamma(nu + sp.S.Half),
        "Poisson's integral for the Bessel function, inverted.",
    ),
}


class Transformer:
    """`used` names the pairs that its answers rest on."""

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges
        self.used: dict[str, None] = {}

    def _pair(self, name: str, at: Expr = omega, **values: Expr) -> Expr:
        self.used[name] = None
        known = {symbol: values[symbol.name] for symbol in (a, nu) if symbol.name in values}
        return PAIRS[name].transform.xreplace({**known, omega: at})

    def _falls(self, rate: Expr) -> bool:
        if rate.free_symbols and self._ranges.sign(rate) is None:
            self._ranges.require_positive(rate, "for the integral to converge")
        return self._ranges.sign(rate) == 1

    def over_line(self, function: Expr) -> Expr | None:
        return self._termwise(function, self._of_whole)

    def from_end(self, function: Expr, end: Expr, way: int) -> Expr | None:
        """From `end` to infinity, or if `way` is -1 to minus infinity."""
        found = self._termwise(function.xreplace({x: end + way * x}), self._of_half)
        return found and sp.exp(-sp.I * omega * end) * found.xreplace({omega: way * omega})

    def _termwise(self, function: Expr, of: Callable[[Expr, Expr], Expr | None]) -> Expr | None:
        """`of` takes a term's exponent, which is real, and the rest of it."""
        kernels: dict[tuple[Expr, Expr], Expr] = {}
        for term in _terms(function):
            powers = [f for f in sp.Mul.make_args(term) if isinstance(f, sp.exp) and f.has(x)]
            exponent = sp.expand(sp.Add(*(power.exp for power in powers)))
            real, turning = exponent.as_independent(sp.I, as_Add=True)
            phase, wave = turning.as_independent(x, as_Add=True)
            if (rate := sp.expand(wave / (sp.I * x))).has(x):
                return None
            rest = term / sp.Mul(*powers) * sp.exp(phase)
            kernels[real, rate] = kernels.get((real, rate), 0) + rest
        total = sp.S.Zero
        for (real, rate), terms in kernels.items():
            for term in sp.Add.make_args(terms) if terms != 0 else ():
                factor, rest = term.as_independent(x, as_Add=False)
                if (found := of(real, rest)) is None:
                    return None
                total += factor * found.xreplace({omega: omega - rate})
        return total if len(kernels) <= _MOST_TERMS else None

    def _of_half(self, exponent: Expr, rest: Expr) -> Expr | None:
        factor, power = rest.as_coeff_exponent(x)
        if factor.has(x) or (terms := _coefficients(exponent, 2)) is None:
            return None
        constant, slope, square = terms
        if square == 0 and self._falls(-slope) and self._falls(power + 1):
            return factor * sp.exp(constant) * self._pair("gamma", a=-slope, nu=power + 1)
        if square == 0 or not (power.is_Integer and power >= 0 and self._falls(-square)):
            return None
        found = self._pair("half gauss", omega + sp.I * slope, a=-square)
        return factor * sp.exp(constant) * sp.I**power * found.diff(omega, power)

    def _of_whole(self, exponent: Expr, rest: Expr) -> Expr | None:
        if not exponent.has(x) and rest.is_rational_function(x):
            return (found := self._by_residues(rest)) and sp.exp(exponent) * found
        factors = sp.Mul.make_args(rest)
        polynomial = sp.Mul(*(factor for factor in factors if factor.is_polynomial(x)))
        found, kernel = None, rest / polynomial
        if (terms := _coefficients(exponent, 2)) is None:
            return None
        constant, slope, square = terms
        if square != 0 and kernel == 1 and self._falls(-square):
            found = self._pair("gauss", omega + sp.I * slope, a=-square)
        elif square == 0 and slope == 0:
            found = self._of_kernel(rest)
            if found is not None:
                return sp.exp(constant) * found
            found = self._of_kernel(kernel)
            if found is None and polynomial.subs(x, 0) == 0:
                found, polynomial = self._of_kernel(x * kernel), sp.cancel(polynomial / x)
            if found is not None and found.has(sp.Abs):
                return None
        elif square == 0 and kernel.is_Pow and isinstance(kernel.base, sp.cosh):
            line = _coefficients(kernel.base.args[0], 1)
            if line and self._falls((line[1] * kernel.exp) ** 2 - slope**2):
                found = (own := self._of_kernel(kernel)) and own.xreplace(
                    {omega: omega + sp.I * slope}
                )
        if found is None:
            return None
        powers = sp.Poly(polynomial, x).terms()
        return sp.exp(constant) * sp.Add(
            *(c * sp.I**n * found.diff(omega, n) for (n,), c in powers)
        )

    def _scaled(self, name: str, line: list[Expr], **values: Expr) -> Expr:
        offset, rate = line
        if self._ranges.sign(rate) is None:
            self._ranges.require_positive(rate, "for the integral to converge")
        shift = sp.exp(sp.I * omega * offset / rate)
        return shift * self._pair(name, omega / rate, **values) / abs(rate)

    def _of_kernel(self, kernel: Expr) -> Expr | None:
        base, power = kernel.as_base_exp()
        if isinstance(base, sp.cosh) and power in (-1, -2):
            line = _coefficients(base.args[0], 1)
            return line and self._scaled("sech" if power == -1 else "sech^2", line)
        if (terms := _coefficients(base, 2)) and terms[2] != 0 and not power.has(x):
            centre = -terms[1] / (2 * terms[2])
            square = sp.factor(terms[0] / terms[2] - centre**2)
            if not (self._falls(-2 * power - 1) and self._falls(terms[2]) and self._falls(square)):
                return None
            found = self._pair("basset", a=sp.sqrt(square), nu=-power)
            return terms[2] ** power * sp.exp(-sp.I * omega * centre) * found
        for call in kernel.atoms(sp.sinh, sp.besselj):
            if (line := _coefficients(call.args[-1], 1)) is None:
                continue
            inner, order = call.args[-1], call.args[0]
            is_bessel = isinstance(call, sp.besselj)
            own = call / inner**order if is_bessel else inner / call
            factor = sp.powsimp(sp.cancel(kernel / own))
            if not factor.has(x) and not is_bessel:
                return factor * self._scaled("csch", line)
            if not factor.has(x) and self._falls(order + sp.S.Half):
                return factor * self._scaled("bessel", line, nu=order)
        return None

    def _by_residues(self, function: Expr) -> Expr | None:
        """Closed below for omega > 0. The function is real, so -omega gives the conjugate."""
        top, bottom = (sp.Poly(part, x) for part in sp.fraction(sp.cancel(function)))
        roots = sp.roots(bottom, cubics=False, quartics=False)
        if top.degree() >= bottom.degree() or sum(roots.values()) < bottom.degree():
            return None
        self.used["residues"] = None
        roots = {self._placed(root): count for root, count in roots.items()}
        size, total = sp.Dummy(positive=True), sp.S.Zero
        for root, count in roots.items():
            height = sp.im(root)
            if (side := self._ranges.sign(height)) is None:
                if height.has(sp.im, sp.arg, sp.atan2) or not height.free_symbols:
                    return None
                self._ranges.require_positive(
                    abs(height).replace(sp.Abs, sp.Id), "to place the poles"
                )
            if side != 1:
                others = sp.Mul(*((x - other) ** n for other, n in roots.items() if other != root))
                rest = top.as_expr() / bottom.LC() * sp.exp(-sp.I * size * x) / others
                residue = rest.diff(x, count - 1).subs(x, root) / sp.factorial(count - 1)
                total -= sp.I * sp.pi * (2 if side else 1) * residue
        real, imaginary = (sp.factor(part) for part in sp.expand_complex(total).as_real_imag())
        found = real + sp.I * sp.sign(omega) * imaginary
        waves = {
            wave: wave.xreplace({size: omega}) * (sp.sign(omega) if wave.func is sp.sin else 1)
            for wave in found.atoms(sp.sin, sp.cos)
            if wave.args[0].subs(size, 0) == 0
        }
        # A squared sign comes with a sine, which is 0 where that is.
        found = sp.expand(found.xreplace(waves)).xreplace({sp.sign(omega) ** 2: 1})
        return found.subs(size * sp.sign(omega), omega).xreplace({size: abs(omega)})

    def _placed(self, root: Expr) -> Expr:
        """With the root of each negative number as a multiple of j."""

        def is_imaginary(part: Expr) -> bool:
            return bool(
                part.is_Pow and part.exp == sp.S.Half and self._ranges.sign(part.base) == -1
            )

        root = root.replace(is_imaginary, lambda part: sp.I * sp.sqrt(-part.base))
        return sp.expand_complex(root) if root.is_number else root


def _coefficients(polynomial: Expr, degree: int) -> list[Expr] | None:
    """From the constant up, if it is a polynomial of at most this degree."""
    if not polynomial.is_polynomial(x) or sp.degree(polynomial, x) > degree:
        return None
    return [sp.Poly(polynomial, x).nth(power) for power in range(degree + 1)]


def _terms(function: Expr) -> tuple[Expr, ...]:
    """Multiplied out, with the waves above the bar as exponentials."""
    function = with_exponentials(without(function, sp.sinc, sp.sech, sp.csch), x)

    def parts(part: Expr) -> list[Expr]:
        base, power = part.as_base_exp()
        if not part.has(x):
            return [part]
        if part.is_Add:
            return [term for each in part.args for term in parts(each)]
        if part.func in (sp.sin, sp.cos, sp.sinh, sp.cosh):
            return list(sp.Add.make_args(sp.expand_mul(part.rewrite(sp.exp), deep=False)))
        is_whole_power = part.is_Pow and power.is_Integer and power > 1
        if not (part.is_Mul or is_whole_power):
            return [part]
        total = sp.S.One
        for factor in [base] * power if is_whole_power else part.args:
            total = sp.Add(*(p * q for p in sp.Add.make_args(total) for q in parts(factor)))
        return list(sp.Add.make_args(total))

    return tuple(parts(function))
