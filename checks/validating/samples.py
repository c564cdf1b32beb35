"""Points to try a routine at, within the ranges of a `where`."""

import math
import random
from collections.abc import Iterable

from ...core.errors import InputError, UndecidedError, quoted
from ...inputs.expressions.tree import written
from ..verifying.domain import Where
from ..verifying.typed import TypedFormula

_ALLOWED = 'allowed: ranges with finite ends, such as "x: real 0..pi" or "n: integer 1..12"'
_WIDEST_EVEN_RANGE = 1000


def sampled(where: str | Iterable[str], most: int) -> dict[str, list[float]]:
    """For each variable its ends and seeded random points, about `most` in all combinations."""
    read = Where(where)
    if read.definitions or read.domain.conditions:
        raise InputError("where", f"has a condition, a definition or a complex range; {_ALLOWED}")
    ranges = {
        span.label: (span.integer, _end(written(span.low)), _end(written(span.high)))
        for span in read.domain.ranges
    }
    count = max(3, round(most ** (1 / max(1, len(ranges)))))
    return {name: _points(name, *span, count) for name, span in ranges.items()}


def _end(text: str) -> float:
    try:
        end = float(TypedFormula("where", text, variables=[]).value({}, 20))
    except (InputError, UndecidedError, TypeError):
        end = math.nan
    if not abs(end) <= 1e300:
        raise InputError("where", f"{quoted(text)} is no end of a range; {_ALLOWED}")
    return end


def _points(name: str, whole: bool, low: float, high: float, count: int) -> list[float]:
    if whole:
        low, high = math.ceil(low), math.floor(high)
    if low > high:
        raise InputError("where", f"the range of {name} is empty; {_ALLOWED}")
    if whole and high - low < count:
        return list(range(int(low), int(high) + 1))
    generator = random.Random(name)
    # One in each of equal parts, which are equal in the logarithm if the range spans decades.
    shares = [(index + generator.random()) / (count - 2) for index in range(count - 2)]
    if low > 0 and high > _WIDEST_EVEN_RANGE * low:
        inner = [low ** (1 - share) * high**share for share in shares]
    else:
        inner = [low + share * (high - low) for share in shares]
    points = {low, high, *(map(round, inner) if whole else inner)}
    return sorted(points | ({0 * abs(low)} if low < 0 < high else set()))
