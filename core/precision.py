"""Private working precision, and the search for one at which a result stops changing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias, TypeVar

import gmpy2
import mpmath

from .aliases import Big, Context
from .errors import UndecidedError
from .guards import EXCLUSIVE

Outcome = TypeVar("Outcome")

GUARD_DIGITS = 12
FLOAT_DIGITS = 17
_AGREEING_EXTRA_DIGITS = 4


class NeedsPrecision(ArithmeticError):
    """Raised inside `settle` by a run that cannot finish at its precision."""


@lru_cache(maxsize=64)
def _context(digits: int) -> Context:
    context = mpmath.MPContext()
    context.dps = digits
    return context


@contextmanager
def working(digits: int) -> Iterator[Context]:
    """A context of this many digits, with gmpy2 set to match in this thread."""
    with EXCLUSIVE:
        context = _context(digits)
        with gmpy2.context(precision=context.prec):
            yield context


def tie(ctx: Context) -> Big:
    """Numbers of order 1 that are closer than this count as equal."""
    return ctx.ldexp(1, -3 * ctx.prec // 4)


def settle(
    compute: Callable[[Context], Outcome],
    digits: int,
    what: str,
    *,
    lost_digits: int = 0,
    residual: Callable[[Context], Big] | None = None,
    may_vanish: bool = False,
) -> Outcome:
    """Raise the precision until two runs of `compute` agree and the residual is small.

    `compute` returns a number, None or nested lists of them. With `may_vanish`, a number that keeps
    shrinking with the precision, through a run at over three times the digits, becomes exactly 0.
    """
    precision = digits + GUARD_DIGITS + lost_digits
    ceiling = 8 * precision + 2000
    step = max(GUARD_DIGITS, precision // 8)
    earlier: _Run | None = None
    # The run that confirms a zero may pass the ceiling.
    while (earlier[0] if earlier else precision) <= ceiling:
        with working(precision) as ctx:
            try:
                result = compute(ctx)
                if earlier is not None:
                    comparison = _Comparison(ctx, digits, earlier[0], may_vanish)
                    agreed: Outcome = comparison.merge(earlier[1], result)
                    if comparison.agrees and (not residual or residual(ctx) < comparison.tolerance):
                        return agreed
                    step = 2 * precision + 100 if comparison.suspects_zero else precision
            except (NeedsPrecision, ZeroDivisionError):
                earlier, precision = None, 2 * precision
                continue
        earlier = precision, result
        precision += step
    raise UndecidedError(
        f"cannot decide {what} to {digits} digits: runs with over {ceiling} digits do not agree"
    )


_Run: TypeAlias = tuple[int, Big]


class _Comparison:
    """Holds a run against the one before it."""

    def __init__(self, ctx: Context, digits: int, earlier_precision: int, may_vanish: bool) -> None:
        self.ctx = ctx
        self.tolerance = ctx.mpf(10) ** -(digits + _AGREEING_EXTRA_DIGITS)
        self.agrees = True
        self.suspects_zero = False
        self._may_vanish = may_vanish
        self._far_apart = ctx.dps >= 3 * earlier_precision + 100
        self._shrinkage = ctx.mpf(10) ** ((earlier_precision - ctx.dps) // 2)
        self._earlier_noise = ctx.mpf(10) ** -earlier_precision

    def merge(self, old: Big, new: Big) -> Big:
        if isinstance(new, float | complex):
            raise TypeError("a float64 would agree with itself at every precision")
        if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
            return [self.merge(*pair) for pair in zip(old, new, strict=True)]
        if any(value is None or isinstance(value, list) for value in (old, new)):
            self.agrees &= old is new
        elif isinstance(new, int | Fraction):
            self.agrees &= bool(old == new)
        elif hasattr(new, "_mpc_"):
            parts = self._real(old.real, new.real), self._real(old.imag, new.imag)
            return self.ctx.mpc(*parts)
        else:
            return self._real(old, new)
        return new

    def _real(self, old: Big, new: Big) -> Big:
        old = self.ctx.convert(old)
        if new and abs(new - old) <= self.tolerance * abs(new):
            return new
        vanishing = abs(new) <= self._shrinkage * (abs(old) or self._earlier_noise)
        if vanishing and self._may_vanish:
            if self._far_apart:
                return self.ctx.zero
            self.suspects_zero = True
        self.agrees = False
        return new
