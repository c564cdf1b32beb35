"""Functions written in terms of others, where a rule or a bound knows only those."""

from collections.abc import Callable

import sympy as sp

from ..core.aliases import Expr

_SAME: dict[Expr, Callable[[Expr], Expr]] = {
    sp.sec: lambda u: 1 / sp.cos(u),
    sp.csc: lambda u: 1 / sp.sin(u),
    sp.cot: lambda u: sp.cos(u) / sp.sin(u),
    sp.sech: lambda u: 1 / sp.cosh(u),
    sp.csch: lambda u: 1 / sp.sinh(u),
    sp.coth: lambda u: sp.cosh(u) / sp.sinh(u),
    sp.sinc: lambda u: sp.sin(u) / u,
    sp.erfc: lambda u: 1 - sp.erf(u),
    sp.acos: lambda u: sp.pi / 2 - sp.asin(u),
    sp.atanh: lambda u: (sp.log(1 + u) - sp.log(1 - u)) / 2,
    sp.Ei: lambda u: sp.EulerGamma + sp.log(abs(u)) + u * sp.hyper([1, 1], [2, 2], u),
}
BESSEL_KINDS = (sp.cos, sp.sin, sp.besselj, sp.cosh, sp.sinh, sp.besseli)


def without(value: Expr, *kinds: Expr) -> Expr:
    """With these functions written in more common ones."""
    for kind in kinds:
        value = value.replace(kind, _SAME[kind])
    return value


def with_exponentials(value: Expr, variable: Expr) -> Expr:
    """In place of the powers of a constant."""
    return value.replace(
        lambda part: part.is_Pow and part.exp.has(variable) and not part.base.has(variable),
        lambda power: sp.exp(power.exp * sp.log(power.base)),
    )


def as_bessel_series(call: Expr) -> Expr:
    """One of `BESSEL_KINDS`, as a power of its argument times a series in the square of that."""
    argument = call.args[-1]
    square = argument**2 / (4 if isinstance(call, sp.cosh | sp.sinh | sp.besseli) else -4)
    if isinstance(call, sp.besselj | sp.besseli):
        order = call.args[0]
        return (argument / 2) ** order / sp.gamma(order + 1) * sp.hyper([], [order + 1], square)
    power = int(isinstance(call, sp.sin | sp.sinh))
    return argument**power * sp.hyper([], [power + sp.S.Half], square)


def cancelled_orders(above: list[Expr], below: list[Expr]) -> tuple[list[Expr], list[Expr]]:
    """The parameters of a hypergeometric series, without those that are in both lists."""
    above, below = (list(map(sp.expand, orders)) for orders in (above, below))
    for order in list(above):
        if order in below:
            above.remove(order)
            below.remove(order)
    return above, below
