"""The Chebyshev series of a user's function: closed forms, numbers in balls, and a bound."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache, lru_cache

import sympy as sp

from ...core.aliases import Big, Expr, Values
from ...core.arithmetic.balls import upper
from ...core.arithmetic.precision import at_bits
from ...core.catalogue.parameters import Number
from ...core.catalogue.series import CHEBYSHEV_SERIES, INTERVAL, SECONDS
from ...core.errors import InputError, UndecidedError, quoted
from ...core.guards import within
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ..lambdified import enclosure
from ..symbols import T, subscripted, x
from ..worksheet import Worksheet
from .chebyshev_balls import Expansion
from .chebyshev_coefficients import Coefficients, in_t, k, y
from .chebyshev_errors import error_bound, order_for, tail
from .chebyshev_rewriting import with_signs_cancelled
from .chebyshev_rules import Finder, Found
from .chebyshev_theorems import THEOREMS, c, f, state_definition
from .constants import DIGITS, at_cases, decimals, read_constants, rounded_up
from .given import Given, plain, read_function
from .logarithmic import with_logarithms_apart
from .panels import Unfit
from .ranges import Ranges

_USUAL_ORDER = 8
_RULE_SECONDS = 10
_MOST_PARTS_SHOWN = 16
_MOST_USUAL_DIGITS = 60
_CHECKED_DIGITS = {"part": 8, "whole": 15}
_FAULTS = {
    "pole": ("has a pole, or grows too fast, at", "an interval that is clear of it"),
    "complex": ("is not real near", "a function that is real all over the interval"),
}


def derive_chebyshev_series(sheet: Worksheet, values: Values) -> None:
    if "function" not in values:
        state_definition(sheet)
        for state in THEOREMS.values():
            state(sheet)
        return
    given = read_function("function", values["function"], x, values.get("where"), ("k", "y"))
    low, high = read_interval(values)
    late = UndecidedError(f"the series is not finished in {SECONDS} seconds; ask for less")
    with within(SECONDS, late), _refusing_faults(values["function"], low, high):
        _work_out(sheet, given, low, high, values)
    if (low, high) == (-1, 1):
        sheet.steps[:] = [
            replace(s, relation=_in_x(s.relation), reason=re.sub(r"\by\b", "x", s.reason))
            for s in sheet.steps
        ]
    sheet.remarks += given.notes


def _in_x(relation: Expr) -> Expr:
    with sp.evaluate(False):
        return relation.xreplace({y: x})


def read_interval(values: Values) -> tuple[Expr, Expr]:
    low, high = read_constants("interval", values.get("interval", "-1; 1"))
    if not (low.is_real and high.is_real and (high - low).is_positive):
        text = values["interval"].replace("; ", ",")
        cause = f"{quoted(text)} does not rise from its first end to its second"
        raise InputError("interval", f"{cause}; allowed: {INTERVAL.allowed}")
    return low, high


@contextmanager
def _refusing_faults(text: str, low: Expr, high: Expr) -> Iterator[None]:
    try:
        yield
    except Unfit as unfit:
        place = f"x = {float(low + (high - low) * (1 + sp.Rational(unfit.place)) / 2):.6g}"
        if unfit.fault in _FAULTS:
            cause, allowed = _FAULTS[unfit.fault]
            raise InputError(
                "function", f"{quoted(text)} {cause} {place}; allowed: {allowed}"
            ) from None
        cause = "it has a singularity or an oscillation there that subdivision does not resolve"
        raise UndecidedError(f"cannot bound {quoted(text)} near {place}: {cause}") from None
    except NeedsPrecision:
        raise UndecidedError(f"cannot evaluate {quoted(text)}: its terms cancel too far") from None


def _work_out(sheet: Worksheet, given: Given, low: Expr, high: Expr, values: Values) -> None:
    function = given.expression
    if function.has(sp.I, sp.DiracDelta):
        cause = f"{quoted(values['function'])} is complex, or has an impulse"
        raise InputError("function", f"{cause}; allowed: a real function, such as its real part")
    typed = _on_unit_interval(function, low, high)
    if low <= 0 <= high:
        function = with_logarithms_apart(function, x, is_positive=low == 0)
    function = _on_unit_interval(function, low, high)
    if (low, high) != (-1, 1):
        sheet.define(y, (2 * x - low - high) / (high - low), "The variable that runs over -1..1.")
    sheet.define(f(y), typed, "The function.")
    state_definition(sheet)
    has_parameters = bool(function.free_symbols - {y})
    if not has_parameters:
        with at_bits(64):
            _expansion(in_t(function, {})).cover()
    closed = state_coefficients(sheet, function, given.ranges)
    if closed:
        sheet.results["coefficient"] = plain(closed.general())
    if has_parameters:
        _state_with_parameters(sheet, function, closed, given.ranges, values)
    else:
        _state_numbers(sheet, _expansion(in_t(function, {})), closed, values)


def _on_unit_interval(function: Expr, low: Expr, high: Expr) -> Expr:
    """Polynomial arguments are multiplied out, which shows any symmetry about the middle."""
    moved = function.xreplace({x: (low + high) / 2 + (high - low) / 2 * y})

    def is_short(part: Expr) -> bool:
        is_sum = part.is_Add or (part.is_Mul and low != -high)
        if not (is_sum and part.has(y) and part.is_polynomial(y) and sp.count_ops(part) < 20):
            return False
        return all(power.exp < 5 for power in part.atoms(sp.Pow) if power.has(y))

    def multiplied(part: Expr) -> Expr:
        whole = sp.expand(part)
        return whole if whole.xreplace({y: -y}) in (whole, -whole) else part

    return with_signs_cancelled(moved.replace(is_short, multiplied))


@lru_cache(maxsize=64)
def _expansion(function: Expr) -> Expansion:
    return Expansion(function)


def state_coefficients(sheet: Worksheet, function: Expr, ranges: Ranges) -> Coefficients | None:
    """The steps to c_k of a function of y. None, with a remark, if no closed form is found."""
    finder, found = Finder(ranges), None
    with suppress(TimeoutError), within(_RULE_SECONDS, TimeoutError()):
        found = finder.find(function)
    if found is None and finder.lacking:
        raise finder.lacking
    cases = ranges.samples(3)
    if found is None or not all(_agrees(found, case, "whole") for case in cases):
        cause = "The rules found none" if found is None else "Quadrature did not confirm theirs"
        sheet.remarks.append(f"No closed form is given for c_k. {cause}, but one may exist.")
        return None
    _state_steps(sheet, found, cases)
    return found.coefficients


def _state_steps(sheet: Worksheet, whole: Found, cases: list[dict[Expr, Expr]]) -> None:
    """Each theorem before its first use. A part is shown only if quadrature confirms it too."""
    numbers: dict[str | Found, int] = {}
    parts = dict.fromkeys(whole.in_order())
    for part in parts:
        for name in (name for name in part.theorems if name not in numbers):
            THEOREMS[name](sheet)
            numbers[name] = len(sheet.steps)
        kind, used = ("whole", cases) if part is whole else ("part", cases[:1])
        with suppress(Unfit):
            if part is whole or (len(parts) <= _MOST_PARTS_SHOWN and _agrees(part, used[0], kind)):
                earlier = sorted(
                    numbers[each] for each in (*part.theorems, *part.parts) if each in numbers
                )
                steps = f" See step{'s' if earlier[1:] else ''} {', '.join(map(str, earlier))}."
                evidence = f"by quadrature to {_CHECKED_DIGITS[kind]} digits"
                evidence += f" for k = 0 to {_last_checked(part)}{at_cases(used)}"
                sides = c(k, part.function), part.coefficients.general()
                sheet.record(*sides, part.reason + (steps if earlier else ""), "checked", evidence)
                numbers[part] = len(sheet.steps)


def _last_checked(found: Found) -> int:
    return len(found.coefficients.first) + max(7, 2 * len(found.coefficients.cycle))


def _agrees(found: Found, case: dict[Expr, Expr], kind: str) -> bool:
    """To so many digits of the largest coefficient."""
    digits = _CHECKED_DIGITS[kind]
    with at_bits(4 * digits + 16):
        numbers = _expansion(in_t(found.function, case)).coefficients(_last_checked(found) + 1)
        allowed = max(map(upper, numbers)) / 10**digits
    forms = [found.coefficients.plain(index).xreplace(case) for index in range(len(numbers))]
    for bits in (128, 1024):
        with at_bits(bits), suppress(UndecidedError, ZeroDivisionError):
            pairs = zip(forms, numbers, strict=True)
            if all(abs(enclosure(form) - number) <= allowed for form, number in pairs):
                return True
    return False


def _series(coefficients: list[Expr]) -> Expr:
    return sp.Add(*(value * T(index, y) for index, value in enumerate(coefficients)))


def _state_with_parameters(
    sheet: Worksheet, function: Expr, closed: Coefficients | None, ranges: Ranges, values: Values
) -> None:
    first = min(map(str, function.free_symbols - {y}))
    remedy = f'give a value, such as "{first} = 2"'
    if closed is None:
        cause = "no closed form is found, though one may exist, and numbers need values"
        raise InputError("where", f"{cause}; {remedy}")
    if needy := [name for name in ("tolerance", "digits") if name in values]:
        raise InputError("where", f"{needy[0]} needs numbers; {remedy}")
    order = values.get("order", _USUAL_ORDER)
    coefficients = [closed.plain(index) for index in tracked(range(order + 1), "coefficients")]
    sheet.define(subscripted("p")(order, y), _series(coefficients), "The series, cut short.")
    bound = tail(closed, order)
    reason = "No T_k passes 1, so the sizes of the later terms bound the error of that."
    sheet.record(sp.Symbol("E"), bound, reason, "cited")
    sheet.results |= {"coefficients": list(map(plain, coefficients)), "error_bound": bound}


def _state_numbers(
    sheet: Worksheet, expansion: Expansion, closed: Coefficients | None, values: Values
) -> None:
    order, bound = _order_and_bound(expansion, closed, values)
    form = cache(closed.plain) if closed else None

    def balls() -> list[Big]:
        if form is None:
            return expansion.coefficients(order + 1)
        return [enclosure(form(index)).real for index in tracked(range(order + 1), "coefficients")]

    series = subscripted("p")(order, y)
    if form:
        coefficients = [form(index) for index in tracked(range(order + 1), "coefficients")]
        sheet.define(series, _series(coefficients), "The series, cut short.")
    if form is None or "digits" in values or not all(value.is_Rational for value in coefficients):
        digits = values.get("digits") or _usual_digits(expansion, order, bound)
        numbers, remarks = decimals(balls, digits)
        reason = "In decimals." if form else "The series, cut short. Each integral is enclosed."
        sheet.record(series, _series(numbers), reason, "proved", f"in balls, to {digits} digits")
        if form is None or "digits" in values:
            coefficients = numbers
            sheet.remarks += remarks + _rounding(numbers, digits, bound)
    reason = "Nowhere in the interval is that series further than this from the function."
    if bound is sp.oo:
        reason = "No finite bound is found, as happens where the function itself has none."
    sheet.record(sp.Symbol("E"), bound, reason, "proved", "in balls")
    sheet.results |= {"coefficients": coefficients, "error_bound": bound}


def _order_and_bound(
    expansion: Expansion, closed: Coefficients | None, values: Values
) -> tuple[int, Expr]:
    degree = len(closed.first) - 1 if closed and not any(closed.cycle) else math.inf
    order = values.get("order", _USUAL_ORDER)
    if "tolerance" in values:
        highest = CHEBYSHEV_SERIES.parameter("order")
        assert isinstance(highest, Number)
        order, bound = order_for(expansion, values["tolerance"], int(highest.high))
        return order, sp.S.Zero if order >= degree else bound
    return order, sp.S.Zero if order >= degree else error_bound(expansion, order)


def _usual_digits(expansion: Expansion, order: int, bound: Expr) -> int:
    """Enough that rounding the coefficients stays within the room that the bound leaves."""
    if bound in (0, sp.oo):
        return DIGITS
    with at_bits(64):
        size = sum(map(upper, expansion.coefficients(order + 1))) + enclosure(sp.Rational(bound))
        digits = math.ceil((size / enclosure(sp.Rational(bound))).log_base(10).mid()) + 4
    return min(max(DIGITS, digits), _MOST_USUAL_DIGITS)


def _rounding(numbers: list[Expr], digits: int, bound: Expr) -> list[str]:
    with at_bits(64):
        size = enclosure(sp.Rational(sp.Add(*map(abs, numbers)))) * 6 / 10**digits
    if bound is sp.oo or (added := rounded_up(size)) * 1001 <= bound:
        return []
    return [f"The bound is for the exact coefficients. Rounding them adds up to {added!s}."]
