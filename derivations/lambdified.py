"""SymPy expressions as functions of float64 arrays, and of balls.

For balls an expression becomes a tree of closures. Rational arguments stay exact for as long as the
formula lets them, and each constant is enclosed once for a precision.
"""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy as sp
from flint import acb, arb, fmpq
from sympy.printing.pycode import PythonCodePrinter

from ..core.aliases import Big, Expr
from ..core.arithmetic import functions
from ..core.arithmetic.balls import (
    J,
    ball,
    elementwise,
    fraction,
    holds_balls,
    largest,
    number,
    smallest,
)
from ..core.arithmetic.functions import HalfTurns
from ..core.arithmetic.precision import working_bits
from ..core.arithmetic.roots import bracketed_root
from ..core.errors import UndecidedError
from ..core.guards import EXCLUSIVE
from .calculus.special_functions import CUTS, SPECIAL
from .formula import Formula
from .roots import Root
from .symbols import x

Routine: TypeAlias = Callable[[Sequence[Big]], Big]

_CONSTANTS: dict[Expr, Callable[[], Big]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.I: lambda: J,
}
_FUNCTIONS: dict[Expr, Callable[..., Big]] = {
    **{
        getattr(sp, name): getattr(functions, name.lower())
        for name in (
            *("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "Si", "Ci"),
            *("asin", "acos", "atan", "asinh", "acosh", "atanh", "besselj", "besseli"),
            *("gamma", "loggamma", "polygamma"),
        )
    },
    sp.cot: lambda value: 1 / functions.tan(value),
    sp.coth: lambda value: 1 / functions.tanh(value),
    sp.Pow: functions.power,
    sp.Abs: functions.magnitude,
    sp.sign: elementwise(lambda value: ball(value).sgn()),
    sp.re: elementwise(lambda value: ball(value).real),
    sp.im: elementwise(lambda value: ball(value).imag),
    sp.atan2: lambda y, x: np.frompyfunc(lambda a, b: arb.atan2(ball(a), ball(b)), 2, 1)(y, x),
    sp.Min: lambda *values: smallest(values),
    sp.Max: lambda *values: largest(values),
    sp.Tuple: lambda *values: list(map(ball, values)),
    sp.hyper: functions.hyper,
    **SPECIAL,
}
_OFF_THE_CUT: dict[Expr, Callable[[Big], bool]] = {
    sp.Pow: lambda z: z.real > 0,
    sp.log: lambda z: z.real > 0,
    sp.acosh: lambda z: z.real > 1,
    **dict.fromkeys((sp.asin, sp.acos, sp.atanh), lambda z: abs(z.real) < 1),
    **dict.fromkeys((sp.atan, sp.asinh), lambda z: z.real != 0 or abs(z.imag) < 1),
}
"""Where each function with a branch cut is analytic, and real for a real argument."""


@lru_cache(maxsize=1024)
def for_numpy(formula: Formula) -> Callable[..., Big]:
    """Arrays passed to this must be float64: integer arrays would overflow."""
    special = formula.expression.has(
        sp.besselj, sp.besseli, sp.erf, sp.gamma, sp.loggamma, sp.polygamma
    )
    with EXCLUSIVE:
        function: Callable[..., Big] = sp.lambdify(
            formula.arguments,
            formula.expression,
            modules=["scipy", "numpy"] if special else "numpy",
            docstring_limit=0,
        )
    return function


class _ArbPrinter(PythonCodePrinter):  # type: ignore[misc]
    """Each fraction is made once, and goes into `scope` under a name."""

    def __init__(self, scope: dict[str, Big]) -> None:
        super().__init__({"fully_qualified_modules": False})
        self._scope = scope

    def _print_Rational(self, value: Expr) -> str:
        name = f"_{len(self._scope)}"
        self._scope[name] = fmpq(int(value.p), int(value.q))
        return name

    _print_Half = _print_Rational

    def _print_Pi(self, _: Expr) -> str:
        return "pi()"


@lru_cache(maxsize=64)
def for_arb(formula: Formula) -> Callable[..., Big]:
    """Straight-line code, three times as fast as `evaluate` and without its care.

    It is for single positive balls and exact numbers, inside the formula's real domain.
    """
    names = {type(call).__name__ for call in formula.expression.atoms(sp.Function)} | {"sqrt", "pi"}
    scope = {name: getattr(arb, name) for name in names}
    with EXCLUSIVE:
        function: Callable[..., Big] = sp.lambdify(
            formula.arguments, formula.expression, [{}], _ArbPrinter(scope), docstring_limit=0
        )
    function.__globals__.update(scope)
    return function


def evaluate(formula: Formula, *arguments: Big) -> Big:
    """As a ball, or an array of them. An argument may be exact, an array or `HalfTurns`."""
    value = _value(formula, arguments)
    return value if isinstance(value, np.ndarray) else ball(value)


def exactly(formula: Formula, *arguments: Big) -> Big:
    """The same, but an `fmpq` where the arithmetic is rational."""
    return _value(formula, arguments)


def in_half_turns(formula: Formula, *arguments: Big) -> Big:
    """An angle over pi, which is exact if that is rational."""
    return _value(_over_pi(formula), arguments)


@lru_cache(maxsize=64)
def _over_pi(formula: Formula) -> Formula:
    with EXCLUSIVE:
        return Formula(formula.name, formula.arguments, sp.expand_mul(formula.expression / sp.pi))


def rationally(formula: Formula, *arguments: Big) -> Fraction:
    """For formulas of + - * / alone, and exact arguments."""
    return fraction(_value(formula, arguments))


def apply(formula: Formula, *arguments: Big) -> Big:
    """In balls if any argument holds one, and else in float64."""
    if any(map(holds_balls, arguments)):
        return _value(formula, arguments)
    return for_numpy(formula)(*arguments)


def enclosure(constant: Expr) -> Big:
    """Of an expression that has no variable."""
    return ball(for_balls(constant, ())(()))


def _value(formula: Formula, arguments: tuple[Big, ...]) -> Big:
    values, angles = [], []
    for index, value in enumerate(arguments):
        if isinstance(value, HalfTurns):
            value = value.value
            angles.append(index)
        values.append(ball(value) if isinstance(value, float) else number(value))
    return _routine(formula, *angles)(values)


@lru_cache(maxsize=1024)
def _routine(formula: Formula, *angles: int) -> Routine:
    """`angles` are the indices of the arguments that come over pi."""
    with EXCLUSIVE:
        turned = {formula.arguments[index]: sp.pi * formula.arguments[index] for index in angles}
        return for_balls(formula.expression.xreplace(turned), formula.arguments)


def for_balls(expression: Expr, arguments: tuple[Expr, ...], *, analytic: bool = False) -> Routine:
    """With `analytic`, a complex ball on which it may not be analytic gives NaN.

    `abs` and `sign` then continue their values on the real line.
    """
    with EXCLUSIVE:
        return _compiled(expression, arguments, analytic).routine


class _Node(NamedTuple):
    routine: Routine
    is_constant: bool


@lru_cache(maxsize=1 << 15)
def _compiled(part: Expr, arguments: tuple[Expr, ...], analytic: bool) -> _Node:
    if part in arguments:
        return _Node(operator.itemgetter(arguments.index(part)), False)
    if part.is_Rational:
        exact = fmpq(int(part.p), int(part.q))
        return _Node(lambda _: exact, True)
    function, operands = _operation(part, analytic=analytic)
    nodes = [_compiled(operand, arguments, analytic) for operand in operands]
    routines = [node.routine for node in nodes]
    if all(node.is_constant for node in nodes):
        constant = lru_cache(maxsize=4)(lambda _bits: function(*(each(()) for each in routines)))
        return _Node(lambda _: constant(working_bits()), True)
    if analytic:
        function = _continued(part, function)
    if analytic and part.is_Add and len(arguments) == 1 and not part.has(sp.Abs, sp.sign):
        return _Node(_centred(part, arguments, function, routines), False)
    if len(routines) == 1:
        (inner,) = routines
        return _Node(lambda values: function(inner(values)), False)
    if len(routines) == 2:
        left, right = routines
        return _Node(lambda values: function(left(values), right(values)), False)
    return _Node(lambda values: function(*[each(values) for each in routines]), False)


def _centred(
    part: Expr, arguments: tuple[Expr, ...], add: Callable[..., Big], terms: list[Routine]
) -> Routine:
    """A sum whose terms cancel is bounded far more tightly from its slope."""

    def routine(values: Sequence[Big]) -> Big:
        plain, (at,) = add(*[term(values) for term in terms]), values
        if not isinstance(at, acb) or at.is_exact() or not plain.is_finite() or plain.real != 0:
            return plain
        slope = _compiled(derivative(part, *arguments), arguments, False).routine(values)
        centred = add(*[term([at.mid()]) for term in terms]) + slope * (at - at.mid())
        return centred if centred.rad() < plain.rad() else plain

    return routine


@lru_cache(maxsize=1024)
def derivative(expression: Expr, variable: Expr) -> Expr:
    """Away from its jumps."""
    with EXCLUSIVE:
        return expression.diff(variable).replace(sp.DiracDelta, lambda *_: sp.S.Zero)


def _operation(part: Expr, *, analytic: bool) -> tuple[Callable[..., Big], Sequence[Expr]]:
    """A function and its operands. Factors of pi go into the function, which keeps its zeros."""
    if isinstance(part, sp.Tuple):
        return _FUNCTIONS[sp.Tuple], part.args
    if part in _CONSTANTS:
        return _CONSTANTS[part], ()
    if isinstance(part, Root):
        return lambda: _enclosed_root(part), ()
    if part.is_Add:
        return _folded(operator.add), part.args
    if part.is_Mul:
        return _product(part)
    if part.is_Pow and part.exp.is_Integer:
        exponent = int(part.exp)
        return lambda base: functions.whole_power(base, exponent), (part.base,)
    if isinstance(part, sp.sinc):
        turns = _over(part.args[0], sp.pi)
        return (functions.sinc, part.args) if turns is None else (functions.sincpi, (turns,))
    if not analytic and isinstance(part, sp.cos) and len(inverses := part.atoms(sp.acos)) == 1:
        # This has a value at the branch points of acos, though only a whole degree removes them.
        (inverse,) = inverses
        if (degree := part.args[0] / inverse).is_Symbol:
            return lambda n, value: ball(value).chebyshev_t(ball(n)), (degree, *inverse.args)
    for kind, function, unit in (
        (sp.sin, functions.sinpi, sp.pi),
        (sp.cos, functions.cospi, sp.pi),
        (sp.exp, functions.expjpi, sp.I * sp.pi),
    ):
        if isinstance(part, kind) and (turns := _over(part.args[0], unit)) is not None:
            return function, (turns,)
    if part.func not in _FUNCTIONS:
        raise UndecidedError(f"cannot enclose the function {part.func.__name__}")
    return _FUNCTIONS[part.func], part.args


def _over(angle: Expr, unit: Expr) -> Expr | None:
    """The quotient, if every term has the factors of `unit`."""
    terms, wanted = sp.Add.make_args(angle), set(sp.Mul.make_args(unit))
    if all(wanted <= set(sp.Mul.make_args(term)) for term in terms):
        return sp.Add(*(term / unit for term in terms))
    return None


def _product(part: Expr) -> tuple[Callable[..., Big], Sequence[Expr]]:
    above, below = [], []
    for factor in _with_sinc(part):
        if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            below.append(sp.Pow(factor.base, -factor.exp))
        else:
            above.append(factor)
    times, count = _folded(operator.mul), len(above)
    if not below:
        return times, above

    def quotient(*values: Big) -> Big:
        top, bottom = times(fmpq(1), *values[:count]), times(*values[count:])
        return top / (
            ball(bottom) if isinstance(top, np.ndarray) and bottom.__class__ is fmpq else bottom
        )

    return quotient, [*above, *below]


def _with_sinc(part: Expr) -> list[Expr]:
    """The factors, with sin(a x)/x as a sinc(a x), which has a value at 0."""
    factors = list(part.args)
    for sine in (factor for factor in part.args if isinstance(factor, sp.sin)):
        angle = sine.args[0]
        for divisor in sp.Mul.make_args(angle):
            if divisor.is_Symbol and 1 / divisor in factors:
                others = (factor for factor in factors if factor != sine)
                rest = sp.Mul.make_args(sp.Mul(*others, angle))
                return [*rest, sp.sinc(angle, evaluate=False)]
    return factors


def _folded(operation: Callable[[Big, Big], Big]) -> Callable[..., Big]:
    """Single numbers are combined first, so that an array is gone through as seldom as may be."""

    def function(*values: Big) -> Big:
        if np.ndarray not in map(type, values):
            return reduce(operation, values)
        arrays = [value for value in values if isinstance(value, np.ndarray)]
        if singles := [value for value in values if not isinstance(value, np.ndarray)]:
            single = reduce(operation, singles)
            if not (operation is operator.mul and single == 1):
                arrays.insert(0, np.array(ball(single), object))
        return reduce(operation, arrays)

    return function


def _continued(part: Expr, function: Callable[..., Big]) -> Callable[..., Big]:
    undefined = acb(math.nan, math.nan)
    if isinstance(part, sp.Abs | sp.sign):

        def one_sided(z: Big) -> Big:
            side = 1 if z.real > 0 else -1 if z.real < 0 else undefined
            return side * (z if isinstance(part, sp.Abs) else acb(1))

        return one_sided
    if isinstance(part, sp.besselj | sp.besseli) and not part.args[0].is_Integer:
        return lambda order, z: function(order, z) if ball(z).real > 0 else undefined
    if isinstance(part, sp.re | sp.im | sp.atan2 | sp.Min | sp.Max):
        return lambda *_: undefined
    if part.func in CUTS:
        is_off = CUTS[part.func]
        return lambda *all_: function(*all_) if is_off(ball(all_[-1])) else undefined
    if isinstance(part, sp.hyper) and len(part.ap) > len(part.bq):
        return lambda a, b, z: function(a, b, z) if ball(z).real < 1 else undefined
    if part.func not in _OFF_THE_CUT or (part.is_Pow and part.exp.is_Integer):
        return function
    is_clear = _OFF_THE_CUT[part.func]
    return lambda z, *others: function(z, *others) if is_clear(ball(z)) else undefined


def _enclosed_root(root: Root) -> Big:
    function, rough = for_balls(root.function, (x,)), arb(float(root.evalf(20)))
    return bracketed_root(lambda at: function((at,)), rough * (1 - 1e-9), rough * (1 + 1e-9))
