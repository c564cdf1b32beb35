"""A named or typed formula as a real SymPy expression, in names that are safe in any language."""

import keyword
import os
import re
from collections.abc import Iterable, Mapping
from functools import reduce
from pathlib import Path
from typing import NamedTuple

import sympy as sp

from ...core.aliases import Expr
from ...core.errors import InputError, quoted
from ...derivations.chebyshev.formulas import CHEBYSHEV
from ...derivations.named_formulas import all_formulas, find_named
from ...derivations.printing import as_text
from ...inputs.expressions.definitions import Meaning
from ...inputs.expressions.parser import read_expression
from ...inputs.expressions.symbolic import BUILDERS, leaf
from ...inputs.expressions.tokens import Dialect
from ...inputs.expressions.tree import Node, free_names, written
from ...inputs.expressions.vocabulary import BESSEL, CIRCULAR, HYPERBOLIC, INVERSES
from .languages import is_name

_WORDS = """
    auto case char const default do double enum extern float goto inline int long main register
    restrict short signed sizeof static struct switch typedef union unsigned void volatile bool
    catch classdef elseif end function otherwise parfor persistent spmd until endif endfor
    sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh exp log sqrt pow fabs abs
    min max fmin fmax erf erfc gamma tgamma jn yn bessel_jn bessel_yn besselj bessely besseli
    besselk sinint cosint pi complex cmplx real dp real64 value numpy scipy nan infinity
"""
_RESERVED = {word.lower() for word in (*keyword.kwlist, *_WORDS.split())}
_RESERVED_IN_C_ALONE = {"I"}
_C_LIBRARY = re.compile(
    r"(c?(a?(sin|cos|tan)h?|exp|log|pow|sqrt)|c(abs|arg|imag|real|proj)|conj|atan2|[jy][01n]|erfc?"
    r"|exp(2|m1)|log(2|10|1p|b)|ilogb|cbrt|hypot|[lt]?gamma|ceil|floor|trunc|l{0,2}(round|rint)"
    r"|f(abs|dim|ma|max|min|mod)|(fr|ld)exp|modf|rem(ainder|quo)|scalb(l?n)?|copysign|nan"
    r"|nearbyint|next(after|toward))[fl]?|is(nan|inf|finite|normal)|signbit|fpclassify"
)
"""What math.h and complex.h declare. An argument may hide these, but a function may not."""
_LARGEST_CONSTANT, _LARGEST_POWER, _LONGEST_ARGUMENT = 10**300, 1000, 24
_HEADS = (
    *("add", "neg", "mul", "over", "pow", *CIRCULAR, *HYPERBOLIC, *INVERSES.values(), *BESSEL),
    *("atan2", "sinc", "exp", "log", "ln", "log10", "log2", "sqrt", "abs", "min", "max"),
    *("factorial", "gamma", "erf", "erfc", "Si", "Ci", "chebyshevt"),
)
_BY_DEFINITION = {
    sp.cot: lambda x: 1 / sp.tan(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.coth: lambda x: 1 / sp.tanh(x),
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.csch: lambda x: 1 / sp.sinh(x),
    sp.sinc: lambda x: sp.sin(x) / x,
    sp.factorial: lambda x: sp.gamma(x + 1),
}


class Function(NamedTuple):
    """`parts` holds the expression, or its real and imaginary parts."""

    name: str
    arguments: list[Expr]
    parts: tuple[Expr, ...]
    notes: list[str]


def _is_reserved(name: str) -> bool:
    return name.lower() in _RESERVED or name in _RESERVED_IN_C_ALONE


def is_taken(name: str, language: str) -> bool:
    """As the name of a function."""
    return _is_reserved(name) or (language == "c" and bool(_C_LIBRARY.fullmatch(name)))


def name_of_file(language: str, output: str | os.PathLike[str] | None) -> str | None:
    """MATLAB calls a function by the name of its file."""
    stem = Path(output or "").stem
    return stem if language == "matlab" and is_name(stem) and not _is_reserved(stem) else None


def read_function(formula: object, name: str | None) -> Function:
    if not isinstance(formula, str):
        allowed = "the name of a formula of the catalogue, or an expression as text"
        raise InputError("formula", f"is a {type(formula).__name__}; allowed: {allowed}")
    label = formula.strip().lower()
    if re.fullmatch(r"[a-z_]+\.[a-z_]\w*", label, re.ASCII):
        find_named("formula", label)  # Refuses an unknown name.
        found = all_formulas()[label]
        name = name or label.replace(".", "_")
        symbols, expression = found.arguments, found.expression
        notes = [f"{label}: {as_text(found.name)} = {as_text(expression)}"]
        if found is CHEBYSHEV:
            expression = _chebyshev(*symbols)
    else:
        name, (symbols, expression, notes) = name or "formula", _typed(formula)
    arguments = _renamed(symbols, name)
    if assumed := list(filter(None, map(_assumption, symbols, arguments))):
        notes.append(f"For {', '.join(assumed)}.")
    # Plain real symbols, so that nothing more is simplified on the strength of an assumption.
    expression = expression.xreplace(dict(zip(symbols, arguments, strict=True)))
    for kind, definition in _BY_DEFINITION.items():
        expression = expression.replace(kind, definition)
    parts = _real_and_imaginary(expression) if expression.has(sp.I) else (expression,)
    for part in parts:
        _in_doubles(part)
    return Function(name, arguments, parts, notes)


def _in_doubles(value: Expr) -> Expr | None:
    """A constant as the code works it out, or None for what varies.

    A compiler works out the constants too, and Fortran's stops where one leaves the type's range.
    """
    inner = [_in_doubles(part) for part in value.args]
    factors = [f for f in inner if f] if value.is_Mul else []
    result = None
    if all(part is not None for part in inner) and value.is_number:
        try:
            result = (value.func(*inner) if inner else value).evalf(30)
        except (ValueError, ZeroDivisionError):  # At a pole.
            result = sp.nan
        factors = factors or [result]
    if not all(factor.is_Float or factor.is_Integer for factor in factors):
        cause = f"has {quoted(as_text(value))}, which has no real value in float64"
        raise InputError("formula", f"{cause}; allowed: constants that do not cancel so far")
    # Factors may be multiplied in any order.
    large = sp.Mul(*(abs(factor) for factor in factors if abs(factor) > 1))
    small = sp.Mul(*(abs(factor) for factor in factors if 0 < abs(factor) < 1))
    if max(large, 1 / small) > 10 * _LARGEST_CONSTANT:
        cause = f"has {quoted(as_text(value))}, with constants beyond float64"
        raise InputError("formula", f"{cause}; allowed: sizes from 1e-300 to 1e300")
    return result if result is None else value if value.is_Integer else sp.Float(float(result), 30)


def _real_and_imaginary(expression: Expr) -> tuple[Expr, ...]:
    """Whatever has no imaginary unit in it is taken for real, as the code will take it."""
    stand_ins: dict[Expr, Expr] = {}

    def hidden(part: Expr) -> Expr:
        if part.is_Atom:
            return part
        if part.has(sp.I):
            return part.func(*map(hidden, part.args))
        return stand_ins.setdefault(part, sp.Dummy(real=True))

    parts = _split(hidden(expression))
    return tuple(part.xreplace({v: k for k, v in stand_ins.items()}) for part in parts)


def _split(value: Expr) -> tuple[Expr, Expr]:
    """From the inside out. SymPy alone leaves re, im and arg in quotients and logarithms."""
    if value.is_Atom:
        return (sp.S.Zero, sp.S.One) if value is sp.I else (value, sp.S.Zero)
    pairs = [_split(part) for part in value.args]
    if value.is_Mul:
        return reduce(lambda p, q: (p[0] * q[0] - p[1] * q[1], p[0] * q[1] + p[1] * q[0]), pairs)
    if value.is_Pow and value.exp not in (-1, 2):
        return _polar_power(*pairs[0], *pairs[1])
    # SymPy is given one function at a time, of numbers that it knows to be real.
    names = {part: sp.Dummy(real=True) for pair in pairs for part in pair if not part.is_Rational}
    arguments = (names.get(a, a) + sp.I * names.get(b, b) for a, b in pairs)
    real, imaginary = (
        part.replace(sp.arg, lambda z: sp.atan2(sp.im(z), sp.re(z))).xreplace(
            {name: meaning for meaning, name in names.items()}
        )
        for part in value.func(*arguments).as_real_imag()
    )
    return real, imaginary


def _polar_power(a: Expr, b: Expr, c: Expr, d: Expr) -> tuple[Expr, Expr]:
    """(a + jb)^(c + jd). Multiplied out, a high power would lose its digits."""
    is_real = b == 0 and not a.is_number
    size, angle = (a, 0) if is_real else (sp.sqrt(a**2 + b**2), sp.atan2(b, a))
    magnitude, phase = size**c * sp.exp(-d * angle), c * angle + d * sp.log(size)
    return magnitude * sp.cos(phase), magnitude * sp.sin(phase)


def _chebyshev(order: Expr, at: Expr) -> Expr:
    """T_n in real arithmetic for any real argument. Multiplied out, it would lose every digit."""
    if at.has(sp.I) or (order.is_number and not order.is_Integer):
        raise InputError("formula", "has T_n(x) of other numbers; allowed: whole n and real x")
    inside, outside = sp.Max(-1, sp.Min(1, at)), sp.Max(1, sp.Abs(at))
    return sp.cos(order * sp.acos(inside)) * sp.cosh(order * sp.acosh(outside))


def _assumption(symbol: Expr, argument: Expr) -> str:
    whole = "whole " if symbol.is_integer else ""
    bound = " > 0" if symbol.is_positive else " >= 0" if symbol.is_nonnegative else ""
    return f"{whole}{argument}{bound}" if whole or bound else ""


def _renamed(symbols: Iterable[Expr], function: str) -> list[Expr]:
    """Fortran does not tell n from N."""
    taken, arguments = {function.lower()}, []
    for symbol in symbols:
        label = re.sub(r"[^A-Za-z0-9_]", "", symbol.name)[:_LONGEST_ARGUMENT]
        label = label if label[:1].isalpha() else "x" + label
        while label.lower() in taken or _is_reserved(label):
            label += "_"
        taken.add(label.lower())
        arguments.append(sp.Symbol(label, real=True))
    return arguments


def _typed(text: str) -> tuple[tuple[Expr, ...], Expr, list[str]]:
    read, notes = read_expression("formula", text, Dialect((), any_name=True))
    meaning = Meaning("formula", (), {}, find_named)
    node = meaning.of(read)
    symbols = {label: sp.Symbol(label, real=True) for label in free_names(node)}
    return tuple(symbols.values()), _built(node, symbols), [written(read), *notes, *meaning.notes]


def _built(node: Node, symbols: Mapping[str, Expr]) -> Expr:
    """Each constant is bounded before it is used, so that SymPy never works out a huge one."""
    if not node.args:
        value = leaf(node, symbols)
    elif node.head not in _HEADS:
        allowed = f"+ - * / ^ and {', '.join(_HEADS[_HEADS.index('sin') :])}"
        cause = f"has {quoted(node.label if node.head == 'call' else node.head)}"
        raise InputError("formula", f"{cause}, which is not exported; allowed: {allowed}")
    else:
        built = [_built(argument, symbols) for argument in node.args]
        grows = node.head in ("pow", "factorial", "gamma")
        if grows and abs(built[-1].as_coeff_Add()[0]) > _LARGEST_POWER:
            cause = f"has a power or factorial beyond {_LARGEST_POWER}"
            raise InputError("formula", f"{cause}; allowed: smaller ones")
        value = (_chebyshev if node.head == "chebyshevt" else BUILDERS[node.head])(*built)
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise InputError("formula", "divides by 0; allowed: an expression that has a value")
    if value.is_number and not value.has(sp.I) and value.evalf(15).has(sp.I):
        cause = f"has {quoted(as_text(value))}, which is not real"
        raise InputError("formula", f"{cause}; allowed: real constants, or complex ones with j")
    sizes = [max(abs(number.p), number.q) for number in value.atoms(sp.Rational)]
    if value.is_number and (size := abs(value.evalf(5))).is_Float:
        sizes.append(size)
    if any(size > _LARGEST_CONSTANT for size in sizes):
        raise InputError("formula", "has a number beyond float64; allowed: up to 300 digits")
    return value
