"""SymPy's code printers, held to double precision and to what each language has built in."""

from collections.abc import Callable

import sympy as sp
from sympy.printing.c import C99CodePrinter
from sympy.printing.fortran import FCodePrinter
from sympy.printing.numpy import SciPyPrinter
from sympy.printing.octave import OctaveCodePrinter

from ...core.aliases import Expr, Record

_EVERYWHERE = {
    *(sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan, sp.atan2),
    *(sp.sinh, sp.cosh, sp.tanh, sp.asinh, sp.acosh, sp.atanh),
    *(sp.exp, sp.log, sp.Abs, sp.Min, sp.Max, sp.erf, sp.erfc, sp.gamma),
}
_OF_WHOLE_ORDER = {sp.besselj, sp.bessely}
_SPECIAL = {*_OF_WHOLE_ORDER, sp.besseli, sp.besselk, sp.Si, sp.Ci}


def lacks(language: str, expression: Expr) -> list[str]:
    """The functions in the expression that the language does not have."""

    def has(part: Expr) -> bool:
        if part.is_Add or part.is_Mul or part.is_Pow or part.is_Atom or part.func in _EVERYWHERE:
            return True
        if language in ("matlab", "python"):
            return part.func in _SPECIAL
        return part.func in _OF_WHOLE_ORDER and part.args[0].is_Integer and part.args[0] >= 0

    parts = (part for part in sp.preorder_traversal(expression) if isinstance(part, sp.Expr))
    return sorted({type(part).__name__ for part in parts if not has(part)})


class _Doubles:
    """Every constant is a double, so that no integer division or overflow can happen."""

    suffix = ""

    def _double(self, value: Expr) -> str:
        return (
            repr(float(value.evalf(40)) if not value.is_Rational else value.p / value.q)
            + self.suffix
        )

    def _print_Integer(self, value: Expr) -> str:
        return self._double(value)

    _print_Zero = _print_One = _print_NegativeOne = _print_Integer
    _print_NumberSymbol = _print_Pi = _print_Exp1 = _print_EulerGamma = _print_Integer

    def _print_Rational(self, value: Expr) -> str:
        return f"{self._double(sp.Integer(value.p))}/{self._double(sp.Integer(value.q))}"

    _print_Half = _print_Rational


def _call(name: str) -> Callable[[Expr, Expr], str]:
    return lambda printer, call: f"{name}({printer.stringify(call.args, ', ')})"


def _bessel(name: str) -> Callable[[Expr, Expr], str]:
    return lambda printer, call: f"{name}({call.args[0]}, {printer._print(call.args[1])})"


class _C(_Doubles, C99CodePrinter):  # type: ignore[misc]
    _print_besselj, _print_bessely = _bessel("jn"), _bessel("yn")

    def _print_Pow(self, power: Expr) -> str:
        # SymPy writes cbrt for a third, which has another value at negative numbers.
        is_third = power.exp == sp.Rational(1, 3)
        return str(_call("pow")(self, power) if is_third else super()._print_Pow(power))


class _Fortran(_Doubles, FCodePrinter):  # type: ignore[misc]
    suffix = "_dp"
    _print_besselj, _print_bessely = _bessel("bessel_jn"), _bessel("bessel_yn")

    def _print_Function(self, call: Expr) -> str:
        """SymPy's own would turn the constants inside into 17-digit floats."""
        return str(_call(type(call).__name__.lower())(self, call))

    _print_Min = _print_Max = _print_Abs = _print_Function

    def _print_Pow(self, power: Expr) -> str:
        # A negative number may only be raised to a power of integer type.
        base, exponent = (self._print(part) for part in power.args)
        if power.exp is sp.S.Half:
            return f"sqrt({base})"
        is_small = power.exp.is_Integer and abs(power.exp) < 2**31
        exponent = str(power.exp) if is_small else exponent
        base = base if power.base.is_Symbol or power.base.is_Function else f"({base})"
        return f"{base}**{exponent}" if exponent.isdigit() else f"{base}**({exponent})"

    def _format_code(self, lines: list[str]) -> list[str]:
        return lines


class _Matlab(OctaveCodePrinter):  # type: ignore[misc]
    _print_EulerGamma = _print_Exp1 = lambda self, value: repr(float(value.evalf(40)))


class _Python(_Doubles, SciPyPrinter):  # type: ignore[misc]
    def _print_Pi(self, value: Expr) -> str:
        return "numpy.pi"

    def _print_Pow(self, power: Expr, rational: bool = False) -> str:
        if power.exp.is_Integer and power.exp > 0:
            return f"{self.parenthesize(power.base, 60)}**{power.exp}"
        return str(super()._print_Pow(power, rational))

    def _folded(self, name: str, call: Expr) -> str:
        text, *others = map(self._print, call.args)
        for other in others:
            text = f"numpy.{name}({text}, {other})"
        return str(text)

    def _print_Min(self, call: Expr) -> str:
        return self._folded("minimum", call)

    def _print_Max(self, call: Expr) -> str:
        return self._folded("maximum", call)


def printed(language: str, expression: Expr) -> str:
    """On one line."""
    printers: Record = {
        "c": lambda: _C({"math_macros": {}}),
        "fortran": lambda: _Fortran({"source_format": "free", "standard": 2008}),
        "matlab": _Matlab,
        "python": _Python,
    }
    return str(printers[language]().doprint(expression))
