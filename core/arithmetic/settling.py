"""Raise the precision until every ball of a result is narrower than its last digit."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import acb, arb, fmpq

from ..aliases import Big
from ..assurance import Assurance
from ..errors import UndecidedError
from ..precision import NeedsPrecision
from ..results import EXACTNESS_DIGITS, ComplexParts, Negligible
from .balls import fraction, log2_of, widened
from .precision import BITS_PER_DIGIT, Run, Unproved, running

GUARD_DIGITS = 16
_ZERO = arb(0)
_RUNS_TO_AGREE = 12
"""Digits between two runs that are to agree."""


class Settled(NamedTuple):
    """`bound` is the power of 10 that the numbers not proved to be 0 are under, if it has any."""

    value: Big
    assurance: Assurance
    bound: int | None
    working_digits: int


class Estimated(NamedTuple):
    """A whole result whose balls are no enclosures. Unlike a lenient run, it taints no other."""

    value: Big


def settle(
    compute: Callable[[Run], Big],
    digits: int,
    what: str,
    *,
    lost_digits: int = 0,
    runs: Callable[[int, bool], Run] = Run,
) -> Settled:
    """`compute` returns a number, None, or nested lists or arrays of them.

    No ball can show that a number is 0, or that two are equal. So either is looked at again with
    over three times the digits, and then stands as `Negligible`, or as a tie. A run with an
    estimated error must agree with one before it.
    """
    precision, is_lenient, earlier = digits + GUARD_DIGITS + lost_digits, False, None
    far, ceiling = 3 * precision + 100, 8 * precision + 2000
    while precision <= ceiling:
        run = runs(precision, is_lenient)
        with running(run):
            try:
                result = compute(run)
                is_estimated = isinstance(result, Estimated) or run.is_approximate
                result = result.value if isinstance(result, Estimated) else result
                leaves = list(_leaves(result))
                missing = _missing_digits(leaves, digits, precision, far)
            except Unproved as step:
                precision, is_lenient = max(precision, far) if step.is_tie else precision, True
                continue
            except (NeedsPrecision, ZeroDivisionError):
                missing = precision
            if missing:
                # In steps, so that the next result of the same design finds this run's work.
                step_size = max(GUARD_DIGITS, precision // 4)
                precision += step_size * math.ceil(missing / step_size)
            elif is_estimated and not _agree(earlier, leaves, digits):
                earlier, precision = leaves, precision + max(_RUNS_TO_AGREE, precision // 8)
            else:
                bounds = [_bound(leaf) for leaf in leaves if _is_unproved_zero(leaf)]
                assurance = "agreed" if is_estimated or run.has_tie else _assurance(leaves)
                return Settled(_plain(result), assurance, max(bounds, default=None), precision)
    raise UndecidedError(
        f"cannot decide {what} to {digits} digits: {ceiling} working digits are too few"
    )


def _leaves(value: Big) -> Iterator[Big]:
    if isinstance(value, list | tuple | np.ndarray):
        for item in value:
            if type(item) is arb:
                yield item
            else:
                yield from _leaves(item)
    elif isinstance(value, acb):
        yield from (value.real, value.imag)
    elif isinstance(value, arb | fmpq | int | Fraction) or value is None:
        yield value
    else:
        raise TypeError(f"a {type(value).__name__} carries no bound on its error")


def _is_unproved_zero(leaf: Big) -> bool:
    return isinstance(leaf, arb) and leaf.contains(_ZERO) and not leaf.is_exact()


def _bound(leaf: Big) -> int:
    return math.floor(log2_of(leaf) / BITS_PER_DIGIT) + 1


def _missing_digits(leaves: list[Big], digits: int, precision: int, far: int) -> int:
    balls = [leaf for leaf in leaves if isinstance(leaf, arb)]
    if not all(leaf.is_finite() for leaf in balls):
        return precision
    wanted = (digits + EXACTNESS_DIGITS + 1) * BITS_PER_DIGIT
    loose = [leaf for leaf in balls if leaf.rel_accuracy_bits() < wanted]
    if not loose:
        return 0
    zeros = list(filter(_is_unproved_zero, loose))
    others = (leaf.rel_accuracy_bits() for leaf in loose if not _is_unproved_zero(leaf))
    missing = math.ceil((wanted - min(others, default=wanted)) / BITS_PER_DIGIT)
    if not zeros:
        return missing + 3
    scale = max([0, *(_bound(leaf) for leaf in balls if leaf != 0)])
    if max(map(_bound, zeros)) > scale - min(precision // 3, 2 * digits + 60):
        return max(missing, precision)  # More likely lost in cancellation than 0.
    return max(missing and missing + 3, far - precision, 0)


def _agree(earlier: list[Big] | None, leaves: list[Big], digits: int) -> bool:
    if earlier is None or len(earlier) != len(leaves):
        return False
    return all(
        old.overlaps(widened(new, new / 10 ** (digits + 4)))
        if isinstance(old, arb) and isinstance(new, arb)
        else old == new
        for old, new in zip(earlier, leaves, strict=True)
    )


def _assurance(leaves: list[Big]) -> Assurance:
    return "enclosed" if any(isinstance(v, arb) and not v.is_exact() for v in leaves) else "exact"


def _plain(value: Big) -> Big:
    """As `core.results` takes it."""
    if type(value) is arb:
        return Negligible(_bound(value)) if _is_unproved_zero(value) else value
    if isinstance(value, list | tuple | np.ndarray):
        items = [_plain(item) for item in value]
        return ComplexParts(*items) if isinstance(value, tuple) else items
    if isinstance(value, acb):
        return ComplexParts(_plain(value.real), _plain(value.imag))
    return fraction(value) if isinstance(value, fmpq) else value
