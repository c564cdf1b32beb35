"""A ball that can also say exactly what it is.

No ball shows that pi/pi - 1 is 0, yet convergence and the order of a zero turn on such things. So
each number can produce its SymPy form, and is asked to only when its ball holds 0.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import sympy as sp
from flint import acb, fmpq

from ....core.aliases import Expr
from ....core.arithmetic.balls import J, ball, may_be_zero
from ....inputs.expressions.symbolic import BUILDERS, leaf
from ....inputs.expressions.tree import BINDERS, Node, free_names, written
from ....numeric.functions.table import FUNCTIONS
from ....numeric.functions.values import Point, Unsettled, Value, is_exact, is_real, narrowed, whole

_ARITHMETIC = {"add", "mul", "neg", "over", "re", "im", "conj"}
_ELEMENTARY = {"exp", "log", "ln", "sin", "cos", "sinh", "cosh", "atan", "asin", "acos", "abs"}
_ELEMENTARY |= {"tanh", "asinh", "atanh", "erf", "erfc"}
_FOR_SMALL_NUMBERS = {"pow", "gamma", "digamma", "zeta"}
_MOST_OPERATIONS = 2000


class NoForm(Exception):
    pass


def no_form(*_: object) -> Expr:
    raise NoForm


class Number:
    def __init__(self, value: Value, find: Callable[[], Expr] = no_form) -> None:
        self.value: Value = fmpq(value) if isinstance(value, int) else narrowed(value)
        self._find = find

    @cached_property
    def form(self) -> Expr:
        """Raises `NoForm`."""
        if is_exact(self.value):
            return sp.Rational(int(self.value.p), int(self.value.q))
        return self._find()

    def __add__(self, other: "Number | Value") -> "Number":
        term = as_number(other)
        return Number(self.value + term.value, lambda: self.form + term.form)

    def __mul__(self, other: "Number | Value") -> "Number":
        factor = as_number(other)
        return Number(self.value * factor.value, lambda: self.form * factor.form)

    def __neg__(self) -> "Number":
        return self * -1

    def __sub__(self, other: "Number | Value") -> "Number":
        return self + -as_number(other)

    def is_zero(self) -> bool:
        """False if that is not known."""
        if is_exact(self.value) or not may_be_zero(self.value):
            return bool(self.value == 0)
        try:
            return vanishes(self.form)
        except NoForm:
            return False

    def whole(self) -> int | None:
        if is_exact(self.value):
            return whole(self.value)
        near = self.value.unique_fmpz()
        return int(near) if near is not None and (self - fmpq(near)).is_zero() else None

    def simplified(self) -> "Number":
        """Exact, if it is a fraction with a small denominator."""
        count = None if is_exact(self.value) else (self * 5040).whole()
        return self if count is None else Number(fmpq(count, 5040))

    def rational(self) -> "Number":
        """Exact, if its form is any fraction. This is slower than `simplified`."""
        with suppress(NoForm):
            if not is_exact(self.value) and self.form.is_Rational:
                return Number(fmpq(int(self.form.p), int(self.form.q)))
        return self.simplified()

    def real_sign(self) -> int:
        """Of the real part."""
        real = of("re", self)
        if real.is_zero():
            return 0
        if may_be_zero(real.value):
            raise Unsettled("is too close to a boundary to tell the side")
        return 1 if real.value > 0 else -1

    def is_real(self) -> bool:
        return is_real(self.value) or of("im", self).is_zero()


I = Number(J, lambda: sp.I)  # noqa: E741


def pi() -> Number:
    return Number(acb.pi(), lambda: sp.pi)


def as_number(value: "Number | Value") -> Number:
    return value if isinstance(value, Number) else Number(value)


def of(head: str, *numbers: Number) -> Number:
    value = FUNCTIONS[head](*(number.value for number in numbers))
    return Number(value, lambda: built(head, *(number.form for number in numbers)))


def built(head: str, *forms: Expr) -> Expr:
    """A function that SymPy might take long over, or define otherwise, is left as a name."""
    if head == "sqrt":
        return built("pow", *forms, sp.S.Half)
    if head == "factorial":
        return built("gamma", forms[0] + 1)
    if head in ("tan", "sinc") and forms[0] != 0:
        return sp.sin(*forms) / (sp.cos(*forms) if head == "tan" else forms[0])
    is_known = head in _ARITHMETIC | _ELEMENTARY
    if head in _FOR_SMALL_NUMBERS or (head == "exp" and forms[0].has(sp.log)):
        is_known = all(abs(r.p) < 200 and r.q < 200 for r in forms[-1].atoms(sp.Rational))
    return BUILDERS[head](*forms) if is_known else sp.Function(f"{head}_")(*forms)


def form_of(node: Node, point: Point) -> Expr:
    """A variable that is only a ball stays a symbol: what holds for a symbol holds for it."""
    if node.head == "name":
        value = point[node.label]
        symbol = sp.Symbol(node.label, real=is_real(value) or None)
        return Number(value, lambda: symbol).form
    if node.head in ("number", "constant"):
        return leaf(node, {})
    if node.head in BINDERS or node.head not in FUNCTIONS:
        names = (form_of(Node("name", label=label), point) for label in free_names(node))
        return sp.Function(written(node))(*names)
    return built(node.head, *(form_of(argument, point) for argument in node.args))


def vanishes(form: Expr) -> bool:
    if form == 0:
        return True
    if sp.count_ops(form) > _MOST_OPERATIONS:
        return False
    top = sp.expand(sp.together(sp.expand(form)).as_numer_denom()[0])
    if top != 0 and top.has(sp.sin, sp.cos, sp.sinh, sp.cosh):
        top = sp.expand(top.rewrite([sp.sin, sp.cos, sp.sinh, sp.cosh], sp.exp))
    if top != 0 and top.is_number and top.has(sp.log) and top.has(sp.I):
        top = sp.expand(
            top.replace(sp.log, lambda z: sp.log(sp.factor_terms(z))).expand(complex=True)
        )
    return bool(top == 0)


def as_acb(number: Number) -> Value:
    return acb(ball(number.value))
