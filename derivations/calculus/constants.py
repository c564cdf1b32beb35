"""Constants as users type them, and enclosed numbers as a derivation's results hold them."""

from collections.abc import Callable
from contextlib import suppress
from decimal import ROUND_CEILING, Context, Decimal

import sympy as sp

from ...core.aliases import Big, Expr
from ...core.arithmetic.balls import fraction, upper
from ...core.arithmetic.precision import at_bits
from ...core.arithmetic.settling import settle
from ...core.errors import InputError, UndecidedError, quoted
from ...core.precision import NeedsPrecision
from ...core.results import Complex, with_digits
from ..derivation import settings
from ..lambdified import enclosure
from .given import read_function

DIGITS = 17
"""Enough to give back the nearest float64."""


def read_constants(parameter: str, listing: str) -> list[Expr]:
    """From the text that `Expressions` keeps."""
    variable, constants = sp.Symbol("x", real=True), []
    for text in listing.split("; "):
        # A `where` of its own keeps the reader from asking for a function of x.
        constants.append(read_function(parameter, text, variable, "0 < 1").expression)
        if not constants[-1].is_number:
            raise InputError(parameter, f"{quoted(text)} is not a constant; allowed: constants")
    return constants


def decimals(compute: Callable[[], list[Big]], digits: int) -> tuple[list[Expr], list[str]]:
    """Each right to its last digit, and a remark on any that are given as 0 without proof."""
    settled = settle(lambda _: compute(), digits, "the coefficients")
    remark = f"A 0 may stand for a number under 1e{settled.bound}, which is not proved to be 0."
    numbers = [_as_sympy(value, digits) for value in with_digits(settled.value, digits)]
    return numbers, [] if settled.bound is None else [remark]


def _as_sympy(value: Big, digits: int) -> Expr:
    if isinstance(value, Complex):
        return _as_sympy(value.real, digits) + sp.I * _as_sympy(value.imag, digits)
    return sp.Float(str(value), digits) if value else sp.S.Zero


def rounded_up(bound: Big) -> Expr:
    """To three digits, with room left for the binary form of those."""
    if not bound.is_finite() or bound == 0:
        return sp.S.Zero if bound == 0 else sp.oo
    top, bottom = map(Decimal, fraction(upper(bound * (1 + 2**-12))).as_integer_ratio())
    return sp.Float(str(Context(3, ROUND_CEILING, traps=[]).divide(top, bottom)), 3)


def at_cases(cases: list[dict[Expr, Expr]]) -> str:
    """The end of a step's evidence: the values that its parameters took, if it has any."""
    return f", at {' and '.join(map(settings, cases))}" if cases[0] else ""


def as_decimal(constant: Expr) -> Expr:
    """Itself unless balls give it to 40 digits. `evalf` takes twice as long for each nesting."""
    with suppress(UndecidedError, NeedsPrecision, ZeroDivisionError), at_bits(400):
        value = enclosure(constant)
        if value.imag == 0 and value.rel_accuracy_bits() > 150:
            return sp.Float(value.real.mid().str(40, radius=False), 40)
    return constant
