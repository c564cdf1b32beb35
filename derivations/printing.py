"""SymPy expressions as readable text and as LaTeX that fits a page."""

import re

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ..core.aliases import Expr

_LINE = 56
"""Roughly how many printed characters of a formula fit beside its left side."""


def _is_subscripted(call: Expr) -> bool:
    return isinstance(call, AppliedUndef) and getattr(call, "subscripted", False)


class _TextPrinter(StrPrinter):  # type: ignore[misc]
    def _print_Function(self, call: Expr) -> str:
        if not _is_subscripted(call):
            return str(super()._print_Function(call))
        index, *arguments = call.args
        subscript = self._print(index) if index.is_Atom else f"[{self._print(index)}]"
        head = f"{call.func.__name__}_{subscript}"
        return f"{head}({self.stringify(arguments, ', ')})" if arguments else head

    def _print_Limit(self, limit: Expr) -> str:
        return f"Limit({self.stringify(limit.args[:3], ', ')})"


class _LatexPrinter(LatexPrinter):  # type: ignore[misc]
    def _print_Function(self, call: Expr, exp: str | None = None) -> str:
        if not _is_subscripted(call):
            return str(super()._print_Function(call, exp))
        index, *arguments = call.args
        head = f"{self._print(sp.Symbol(call.func.__name__))}_{{{self._print(index)}}}"
        head += f"^{{{exp}}}" if exp else ""
        inside = ", ".join(map(self._print, arguments))
        return rf"{head}\left({inside}\right)" if arguments else head


def as_text(expression: Expr) -> str:
    return str(_TextPrinter().doprint(expression)).replace("**", "^")


def as_latex(expression: Expr) -> str:
    style = {"imaginary_unit": "j", "inv_trig_style": "full", "ln_notation": True}
    return str(_LatexPrinter(style).doprint(expression))


def decimal_latex(decimal: str) -> str:
    """`1.5e-07` as LaTeX."""
    return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", decimal)


def equation_latex(left: Expr, right: Expr, value: str = "") -> str:
    first, second = _lines(left), _lines(right)
    tail = [rf"\approx {decimal_latex(value)}"] if value else []
    pieces = [*first, "= " + second[0], *second[1:], *tail]
    if len(first) == len(second) == 1 and _width(" ".join(pieces)) <= 1.4 * _LINE:
        return " ".join(pieces)
    if len(first) == 1 and _width(first[0]) < _LINE / 3:
        return _aligned(pieces[1:], before=first[0])
    return _aligned(pieces)


def broken_latex(expression: Expr) -> str:
    lines = _lines(expression)
    return lines[0] if len(lines) == 1 else _aligned(lines)


def _aligned(lines: list[str], before: str = "") -> str:
    return rf"\begin{{aligned}} {before} &" + r" \\ &".join(lines) + r" \end{aligned}"


def _lines(expression: Expr) -> list[str]:
    whole = as_latex(expression)
    if _width(whole) <= _LINE:
        return [whole]
    if expression.is_Add:
        terms = [as_latex(term) for term in expression.as_ordered_terms()]
        signed = [term if term.startswith("-") else "+ " + term for term in terms[1:]]
        return _filled([terms[0], *signed])
    sums = [factor for factor in sp.Mul.make_args(expression) if factor.is_Add]
    if len(sums) != 1:
        return [whole]
    outside, inside = expression / sums[0], _lines(sums[0])
    inside[0] = as_latex(outside) + r" \bigl(" + inside[0]
    inside[-1] += r"\bigr)"
    return inside


def _filled(terms: list[str]) -> list[str]:
    lines = [terms[0]]
    for term in terms[1:]:
        if _width(lines[-1]) + _width(term) > _LINE:
            lines.append("{}" + term)
        else:
            lines[-1] += " " + term
    return lines


def _width(latex: str) -> int:
    bare = re.sub(r"\\(left|right|frac|operatorname)|[{}^_ ]", "", latex)
    return len(re.sub(r"\\[a-zA-Z]+", "..", bare)) + len(re.findall("[-+=]", bare))
