"""Exact values in SymPy's spelling, as `--exact` writes them. The tree is walked, never run."""

import ast
import operator
import re
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

from ...core.aliases import Big, Context, Expr
from ...core.precision import GUARD_DIGITS, working
from ...core.rationals import as_fraction
from ...core.results import with_digits
from ..expressions.vocabulary import CIRCULAR, HYPERBOLIC

_MOST_RUNS = 4
_FUNCTIONS = {
    **{a + name: a + name for name in (*CIRCULAR, *HYPERBOLIC) for a in ("", "a")},
    **{name: name for name in ("sqrt", "exp", "log", "atan2", "sign", "re", "im", "arg", "sinc")},
    **{name: name for name in ("besselj", "besseli", "gamma", "factorial", "binomial", "erf")},
    **{name: name.lower() for name in ("Si", "Ci", "Shi", "Chi", "erfi", "fresnels", "fresnelc")},
    **{"Abs": "fabs", "conjugate": "conj", "floor": "floor", "ceiling": "ceil"},
}
_CONSTANTS = {"pi": "pi", "E": "e", "I": "j", "EulerGamma": "euler"}
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_TERM = re.compile(r"([+-]?)(?=[\da-z])(\d*)\*?(?:([a-z]\w*)(?:\*\*(\d{1,2}))?)?")
_DECIMAL = re.compile(r"(?<![\w.])(\d*)\.(\d*)")
_FAILURES = (SyntaxError, ValueError, TypeError, ArithmeticError, MemoryError, RecursionError)
_LONGEST = 200_000
_LARGEST_ARGUMENT = 100_000
_MOST_BITS = 300_000


class NotAForm(ValueError):
    """The text is not an expression of known names with a finite value."""


class ClosedForms:
    """`symbols` maps names to their definitions, which may use each other."""

    def __init__(self, symbols: Mapping[str, str]) -> None:
        self._symbols, self.used = symbols, False
        self._known: dict[tuple[str, int], Big] = {}

    def value(self, text: str, digits: int) -> tuple[Fraction, Fraction]:
        """The real and imaginary parts, to these digits."""
        # Without a name it is more likely a date or a range than arithmetic.
        if not re.search(r"[A-Za-z]|\*\*", text):
            raise NotAForm
        try:
            tree = _tree(text)
            number = self._agreed(tree, digits)
        except _FAILURES:
            raise NotAForm from None
        real, imaginary = (as_fraction(with_digits(p, digits)) for p in (number.real, number.imag))
        if real is None or imaginary is None:
            raise NotAForm
        self.used = True
        return real, imaginary

    def _agreed(self, tree: ast.expr, digits: int) -> Big:
        """At two precisions, far apart. A part that shrinks with the precision is 0."""
        precision, earlier = digits + GUARD_DIGITS, None
        for _ in range(_MOST_RUNS):
            with working(precision) as ctx:
                value = ctx.mpc(self._walk(tree, ctx))
                parts = value.real, value.imag
                if earlier:
                    kept = [
                        _settled(ctx, *pair, digits) for pair in zip(earlier, parts, strict=True)
                    ]
                    if None not in kept:
                        return ctx.mpc(*kept)
            precision, earlier = 3 * precision + 100, parts
        raise NotAForm

    def _walk(self, node: ast.expr, ctx: Context) -> Big:
        value = self._node(node, ctx)
        if not ctx.isfinite(value) or (value and abs(ctx.mag(value)) > _MOST_BITS):
            raise NotAForm
        return value

    def _node(self, node: ast.expr, ctx: Context) -> Big:
        match node:
            case ast.Constant(value=int() as number) if not isinstance(number, bool):
                return ctx.convert(number)
            case ast.Name(id=name) if name in self._symbols:
                if (name, ctx.dps) not in self._known:
                    self._known[name, ctx.dps] = self._walk(_tree(self._symbols[name]), ctx)
                return self._known[name, ctx.dps]
            case ast.Name(id=name) if name in _CONSTANTS:
                return +getattr(ctx, _CONSTANTS[name])
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self._walk(operand, ctx)
            case ast.BinOp(left=left, op=operation, right=right) if type(operation) in _OPERATORS:
                first, second = self._walk(left, ctx), self._walk(right, ctx)
                if isinstance(operation, ast.Pow) and abs(second) > _LARGEST_ARGUMENT:
                    raise NotAForm
                return _OPERATORS[type(operation)](first, second)
            case ast.Call(
                func=ast.Name(id="CRootOf"), args=[polynomial, ast.Constant(value=int() as index)]
            ):
                return ctx.mpf(_real_root(ast.unparse(polynomial), index, ctx.dps))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return _apply(ctx, name, [self._walk(argument, ctx) for argument in arguments])
        raise NotAForm


def _apply(ctx: Context, name: str, values: list[Big]) -> Big:
    if name in ("Min", "Max"):
        return (min if name == "Min" else max)(values)
    bounded = name not in ("sqrt", "log", "Abs") and not name.startswith("a")
    if name not in _FUNCTIONS or (bounded and max(map(abs, values)) > _LARGEST_ARGUMENT):
        raise NotAForm
    return getattr(ctx, _FUNCTIONS[name])(*values)


@lru_cache(maxsize=64)
def _tree(text: str) -> ast.expr:
    if len(text) > _LONGEST or not re.fullmatch(r"[\w\s.,+*/()-]+", text, re.ASCII):
        raise NotAForm
    if re.search(r"(?<![\w.])[\d.]+[A-Za-z_]", text):  # Python would warn of 1if, and read 0x1f.
        raise NotAForm
    # Python would round a decimal to float64.
    text = _DECIMAL.sub(lambda found: f"({int(found[1] + found[2])}/10**{len(found[2])})", text)
    return ast.parse(text, mode="eval").body


@lru_cache(maxsize=256)
def _real_root(polynomial: str, index: int, digits: int) -> Expr:
    import sympy as sp

    text = polynomial.replace(" ", "")
    terms = list(_TERM.finditer(text))
    if "".join(term[0] for term in terms) != text or not all(term[1] for term in terms[1:]):
        raise NotAForm
    x = sp.Dummy()
    parts = (int(t[1] + (t[2] or "1")) * x ** int(t[4] or bool(t[3])) for t in terms)
    roots = sp.Poly(sp.Add(*parts), x).real_roots()
    if index >= len(roots):
        raise NotAForm
    return roots[index].evalf(digits + 5)


def _settled(ctx: Context, old: Big, new: Big, digits: int) -> Big | None:
    if abs(new - old) <= abs(new) / 10 ** (digits + 4):
        return new
    return (
        ctx.zero
        if abs(new) * 10 ** (ctx.dps // 3) < (abs(old) or ctx.mpf(10) ** (-ctx.dps // 3))
        else None
    )
