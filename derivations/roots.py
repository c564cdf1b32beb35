"""A number that is known only as the root of an equation, to use inside SymPy expressions."""

from functools import lru_cache

import sympy as sp

from ..core.aliases import Expr
from ..core.errors import UndecidedError
from .symbols import x

_MOST_STEPS = 4000


class Root(sp.AtomicExpr):  # type: ignore[misc]
    """The positive x that makes `function` 0, which Newton's method must reach from `start`."""

    is_number = is_positive = is_commutative = True

    def __new__(cls, name: str, function: Expr, start: Expr) -> "Root":
        root: Root = super().__new__(cls)
        root.name, root.function, root.start = name, function, start
        return root

    def __getnewargs__(self) -> tuple[object, ...]:
        return self.name, self.function, self.start

    _hashable_content = __getnewargs__

    def _sympystr(self, printer: Expr) -> Expr:
        return printer.doprint(sp.Symbol(self.name))

    def _latex(self, printer: Expr) -> Expr:
        return printer._print(sp.Symbol(self.name))

    def _eval_evalf(self, bits: int) -> Expr:
        # In steps of 50 digits, since evalf asks again and again for a few bits more.
        return sp.Float(_solved(self, 50 * (1 + bits // 160)), precision=bits)


@lru_cache(maxsize=256)
def _solved(root: Root, digits: int) -> Expr:
    held = 2 * digits + 20
    step = root.function / root.function.diff(x)
    step = step.xreplace({inner: inner.evalf(held) for inner in step.atoms(Root)})
    value = sp.Float(_solved(root, 50) if digits > 50 else root.start.evalf(held), held)
    for _ in range(_MOST_STEPS):
        change = step.xreplace({x: value}).evalf(held)
        value -= change
        if abs(change) * 10 ** (digits + 5) < value:
            return value
    raise UndecidedError(f"cannot decide {root.name}: Newton's method does not settle")
