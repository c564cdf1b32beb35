"""Operations on arrays of floats that carry a bound on their relative error.

The bounds are to first order in the errors, and take each of NumPy's and SciPy's functions to be
as good as docs/lambdify.md says. An error of NaN means that nothing is known. An error is one
number for as long as it can be, which makes it free. `unit` is that of the arrays' rounding.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from ...core.aliases import Big

UNIT = 2.0**-53
_REAL_UNITS, _COMPLEX_UNITS = 8, 16
"""Of error in one of NumPy's functions."""
_MOST_MULTIPLIED = 5
"""Up to this power, products are quicker and closer than `pow`."""
_LARGEST_ORDER, _LARGEST_BESSEL_ARGUMENT = 50, 1e8


class Tracked(NamedTuple):
    """For a complex value, the error is against its magnitude."""

    value: Big
    error: Big

    @property
    def is_exact(self) -> bool:
        return not np.ndim(self.error) and bool(self.error == 0)

    @property
    def is_complex(self) -> bool:
        return bool(self.value.dtype.kind == "c")

    @property
    def slack(self) -> Big:
        """The absolute error."""
        return np.abs(self.value) * self.error


UNKNOWN = Tracked(np.float64("nan"), np.nan)
Operation: TypeAlias = Callable[..., Tracked]
"""Of the unit, and then the operands."""


def doubting(error: Big, is_sure: Big) -> Big:
    return error if np.all(is_sure) else np.where(is_sure, error, np.nan)


def _own(unit: float, *operands: Tracked) -> float:
    return unit * (_COMPLEX_UNITS if any(each.is_complex for each in operands) else _REAL_UNITS)


def _is_plainly_positive(term: Tracked) -> bool:
    """Or 0, and with one error for all. Nothing cancels in a sum of such terms."""
    return not (np.ndim(term.error) or term.is_complex) and bool(term.value.min() >= 0)


def _add(unit: float, *terms: Tracked) -> Tracked:
    total, rounding = reduce(np.add, (term.value for term in terms)), (len(terms) - 2) * unit
    if not rounding and all(term.is_exact for term in terms):
        return Tracked(total, unit)
    if all(_is_plainly_positive(term) for term in terms):
        return Tracked(total, reduce(np.maximum, (term.error for term in terms)) + rounding + unit)
    slack = np.zeros(np.shape(total), total.real.dtype)
    for term in terms:
        if rounding or not term.is_exact:
            slack += np.abs(term.value) * (term.error + rounding)
    slack /= np.abs(total)
    slack += unit
    return Tracked(total, slack)


def _product(combine: Callable[[Big, Big], Big], unit: float, a: Tracked, b: Tracked) -> Tracked:
    def only_scales(factor: Tracked) -> bool:
        is_single = not (np.ndim(factor.value) or factor.is_complex)
        return is_single and abs(np.frexp(factor.value)[0]) == 0.5

    if only_scales(b) or (combine is np.multiply and only_scales(a)):
        unit = 0
    elif a.is_complex or b.is_complex:
        unit *= _REAL_UNITS
    first, second = (a.error, b.error) if np.ndim(a.error) else (b.error, a.error)
    return Tracked(combine(a.value, b.value), first + (second + unit))


def _off_the_cut(x: Tracked) -> Big:
    """Surely on one side of the negative numbers."""
    return (x.value.real > 0) | (np.abs(x.value.imag) > 2 * x.slack)


def _as_complex(x: Tracked) -> Tracked:
    """On the side of each cut that the principal values take: above, but below past 1."""
    value = x.value + 0j
    return Tracked(np.where(x.value > 1, np.conj(value), value), x.error)


def _power(unit: float, base: Tracked, exponent: Tracked) -> Tracked:
    p, error = exponent.value, base.error
    is_whole = exponent.is_exact and not exponent.is_complex and bool(np.all(p == np.rint(p)))
    if is_whole and not np.ndim(p) and 2 <= p <= _MOST_MULTIPLIED:
        return reduce(partial(_product, np.multiply, unit), [base] * int(p))
    if base.is_complex and not is_whole:
        error = doubting(error, _off_the_cut(base))
    elif not (is_whole or base.is_complex) and (exponent.is_complex or np.any(base.value < 0)):
        base = _as_complex(base)
    error = np.abs(p) * error + _own(unit, base)
    if base.is_complex or not exponent.is_exact:  # A complex power is an exponential.
        share = exponent.error + (4 * unit if base.is_complex else 0)
        error = error + np.abs(p) * share * (np.abs(np.log(np.abs(base.value))) + 4)
    return Tracked(base.value**p, error + 0 * exponent.error)


def _polynomial(unit: float, x: Tracked, *coefficients: Tracked) -> Tracked:
    """Horner's rule, with a running bound. It is left to a wider type where it underflows."""
    size, value, slack = np.abs(x.value), coefficients[-1].value, coefficients[-1].slack
    step = x.error + (_REAL_UNITS if x.is_complex else 1) * unit
    for term in coefficients[-2::-1]:
        slack = (slack + np.abs(value) * step) * size
        value = value * x.value
        if term.value != 0:
            value = value + term.value
            slack = slack + np.abs(value) * unit + term.slack
    return Tracked(value, slack / np.abs(value))


@dataclass(frozen=True)
class _Elementary:
    """`slope` bounds the derivative, from the argument and the value's magnitude."""

    function: Callable[[Big], Big]
    slope: Callable[[Big, Big], Big]
    is_real_on: Callable[[Big], Big] | None = None
    takes_complex: bool = True

    def __call__(self, unit: float, x: Tracked) -> Tracked:
        if x.is_complex and not self.takes_complex:
            return UNKNOWN
        if x.is_complex and self.is_real_on:
            x = Tracked(x.value, doubting(x.error, _off_the_cut(x)))
        elif self.is_real_on and not np.all(self.is_real_on(x.value)):
            x = _as_complex(x)
        value = self.function(x.value)
        if x.is_exact:
            return Tracked(value, _own(unit, x))
        size = np.abs(value)
        return Tracked(value, x.slack * self.slope(x.value, size) / size + _own(unit, x))


def _wave_slope(x: Big, size: Big) -> Big:
    """It holds all round x too, as the slope at x itself would not."""
    return 1 + size if np.iscomplexobj(x) else 1


def _inside(x: Big) -> Big:
    return ~(np.abs(x) > 1)


def _root_slope(x: Big, _: Big) -> Big:
    return 1 / np.sqrt(np.abs((1 - x) * (1 + x)))


def _of_half_turns(is_sine: bool, unit: float, x: Tracked) -> Tracked:
    """The whole turns are taken off exactly."""
    pi = 4 * np.arctan(x.value.real.dtype.type(1))
    if x.is_complex:
        wave = OPERATIONS["sin" if is_sine else "cos"]
        return wave(unit, Tracked(pi * x.value, x.error + 3 * unit))
    turns = np.rint(x.value)
    rest, half = x.value - turns, turns * 0.5
    value = np.sin(pi * (rest if is_sine else 0.5 - np.abs(rest))) * (
        1 - 4 * (half - np.floor(half))
    )
    own = (_REAL_UNITS + 4) * unit
    return Tracked(value, own if x.is_exact else x.slack * np.pi / np.abs(value) + own)


def _expjpi(unit: float, x: Tracked) -> Tracked:
    if x.is_complex:
        return UNKNOWN
    cosine, sine = (_of_half_turns(is_sine, unit, x._replace(error=0)) for is_sine in (False, True))
    return Tracked(
        cosine.value + 1j * sine.value, sine.error + (not x.is_exact and np.pi * x.slack)
    )


def _part(take: Callable[[Big], Big], _: float, z: Tracked) -> Tracked:
    value = take(z.value)
    return Tracked(value, z.slack / np.abs(value) if z.is_complex else z.error)


def _angle(unit: float, z: Tracked) -> Tracked:
    value = np.angle(z.value)
    error = z.error / np.abs(value) + _own(unit, z)
    return Tracked(value, doubting(error, _off_the_cut(z)))


def _step(function: Callable[[Big], Big], _: float, x: Tracked) -> Tracked:
    """A function that is constant between its jumps."""
    if x.is_complex:
        return UNKNOWN
    margin = 0 if x.is_exact else 4 * x.slack
    return Tracked(
        function(x.value), doubting(0, function(x.value - margin) == function(x.value + margin))
    )


def _compare(relation: Callable[[Big, Big], Big], _: float, a: Tracked, b: Tracked) -> Tracked:
    if a.is_complex or b.is_complex:
        return UNKNOWN
    margin = 2 * (a.slack + b.slack)
    is_sure = (np.abs(a.value - b.value) > margin) | (margin == 0)
    return Tracked(relation(a.value, b.value), doubting(0, is_sure))


def _logic(join: Callable[[Big, Big], Big], _: float, *parts: Tracked) -> Tracked:
    return Tracked(reduce(join, (part.value for part in parts)), sum(part.error for part in parts))


def _cases(_: float, *parts: Tracked) -> Tracked:
    value, error = UNKNOWN
    for case, condition in zip(parts[-2::-2], parts[::-2], strict=True):
        value = np.where(condition.value, case.value, value)
        error = np.where(condition.value, case.error, error) + condition.error
    return Tracked(value, error)


def _extreme(relation: Callable[[Big, Big], Big], unit: float, *parts: Tracked) -> Tracked:
    always = Tracked(np.True_, 0)
    return reduce(lambda a, b: _cases(unit, a, _compare(relation, unit, a, b), b, always), parts)


def _special(model: Callable[..., tuple[Big, Big]], unit: float, *operands: Tracked) -> Tracked:
    """SciPy's functions are for real float64, and raise no flag when they leave its range.

    `model` gives the value and its absolute error, from the module and the operands.
    """
    from scipy import special

    if any(operand.is_complex for operand in operands):
        return UNKNOWN
    doubles = [Tracked(np.float64(each.value), each.error) for each in operands]
    if unit < UNIT:
        doubles = [
            Tracked(
                new.value,
                new.error + np.abs((new.value - old.value) / (old.value + (old.value == 0))),
            )
            for new, old in zip(doubles, operands, strict=True)
        ]
    with np.errstate(all="ignore"):
        value, slack = model(special, *doubles)
        size = np.abs(value)
        error = doubting(np.float64(slack / size), (size > 1e-290) & (size < 1e290))
    return Tracked(value.astype(operands[-1].value.dtype), error)


def _erf(special: Big, x: Tracked) -> tuple[Big, Big]:
    value = special.erf(x.value)
    return value, np.abs(value) * (x.error + 16 * UNIT)


def _erfc(special: Big, x: Tracked) -> tuple[Big, Big]:
    value, square = special.erfc(x.value), np.maximum(x.value, 0) ** 2
    return value, value * ((2 + 2 * square) * x.error + (48 + 2 * square) * UNIT)


def _gamma(special: Big, x: Tracked) -> tuple[Big, Big]:
    value = special.gamma(x.value)
    steepness = 0 if x.is_exact else x.slack * (np.abs(special.psi(x.value)) + 1)
    return value, np.abs(value) * (steepness + 32 * UNIT)


def _loggamma(special: Big, x: Tracked) -> tuple[Big, Big]:
    value, slope = special.gammaln(x.value), np.abs(np.log(x.value)) + 1 / x.value
    return value, x.slack * slope + 16 * UNIT * (np.abs(value) + 1)


def _sine_integral(special: Big, x: Tracked) -> tuple[Big, Big]:
    value = special.sici(x.value)[0]
    return value, np.abs(value) * (x.error + 16 * UNIT)


def _cosine_integral(special: Big, x: Tracked) -> tuple[Big, Big]:
    value = special.sici(x.value)[1]
    own = 64 * UNIT * (np.abs(value) + 1 / (1 + x.value))
    return value, doubting(x.error + own, x.value > 0)


def _bessel(letter: str, special: Big, order: Tracked, x: Tracked) -> tuple[Big, Big]:
    """Where J and Y oscillate, their errors are against the size of the swing."""
    n, size, is_whole = order.value, np.abs(x.value), order.value == np.rint(order.value)
    units, rate = 16 + 10 * n + 24 * ~is_whole, n + size + 2
    if letter in "jy":
        # SciPy's jv loses 500 units for orders that are not whole, and its hankel1 does not.
        value, swing, units = _oscillating(special, letter, *np.broadcast_arrays(n, size, units))
    else:
        swing = value = (special.iv if letter == "i" else special.kv)(n, size)
        units = units + 32 + (1500 * (~is_whole & (size < 3)) if letter == "k" else 0)
    error = units * UNIT + rate * x.error
    if not order.is_exact:
        error = error + order.slack * (np.abs(np.log(size)) + np.log(1 + n) + 4)
    is_mirrored = is_whole & (letter in "ji") & (order.error == 0)
    is_known = (n >= 0) & (n <= _LARGEST_ORDER) & (size < _LARGEST_BESSEL_ARGUMENT)
    value = np.where((x.value < 0) & (n % 2 == 1), -value, value)
    return value, doubting(swing * error, is_known & ((x.value > 0) | is_mirrored))


def _oscillating(special: Big, letter: str, n: Big, x: Big, units: Big) -> tuple[Big, Big, Big]:
    rising = (x < n + 1) & (letter == "j")
    value, swing = np.empty(x.shape), np.empty(x.shape)
    wave = special.hankel1(n[~rising], x[~rising])
    value[~rising], swing[~rising] = wave.real if letter == "j" else wave.imag, np.abs(wave)
    value[rising] = swing[rising] = special.jv(n[rising], x[rising])
    is_recurred = rising & (x * x > 4 * (n + 1))
    is_steep = x < n + 1
    return value, swing, units + 6 * np.abs(np.log(swing)) * is_steep + 1500 * is_recurred


def _bessel_on_an_axis(letter: str, unit: float, order: Tracked, z: Tracked) -> Tracked:
    """J and I change places on the imaginary axis, where the root of a negative number lies."""
    along = _special(partial(_bessel, letter), unit, order, z._replace(value=z.value.real))
    if not z.is_complex:
        return along
    other, height = partial(_bessel, "i" if letter == "j" else "j"), z.value.imag
    phase = _expjpi(unit, order._replace(value=order.value * np.sign(height) / 2))
    across = _special(other, unit, order, z._replace(value=np.abs(height)))
    across = _product(np.multiply, unit, phase, across)
    return _cases(unit, along, Tracked(height == 0, 0), across, Tracked(z.value.real == 0, 0))


OPERATIONS: dict[str, Operation] = {
    "add": _add,
    "neg": lambda _, x: Tracked(-x.value, x.error),
    "times": partial(_product, np.multiply),
    "divided": partial(_product, np.divide),
    "pow": _power,
    "polynomial": _polynomial,
    "exp": _Elementary(np.exp, lambda _, size: size),
    "log": _Elementary(np.log, lambda x, _: 1 / np.abs(x), lambda x: ~(x < 0)),
    "sqrt": _Elementary(np.sqrt, lambda _, size: 0.5 / size, lambda x: ~(x < 0)),
    "sin": _Elementary(np.sin, _wave_slope),
    "cos": _Elementary(np.cos, _wave_slope),
    "tan": _Elementary(np.tan, lambda _, size: 1 + size * size),
    "sinh": _Elementary(np.sinh, lambda _, size: 1 + size),
    "cosh": _Elementary(np.cosh, lambda _, size: 1 + size),
    "tanh": _Elementary(
        np.tanh,
        lambda x, size: np.minimum(
            1 + size * size, 1 / np.sinh(np.minimum(np.abs(x.real), 100)) ** 2
        ),
    ),
    "asin": _Elementary(np.arcsin, _root_slope, _inside, False),
    "acos": _Elementary(np.arccos, _root_slope, _inside, False),
    "acosh": _Elementary(np.arccosh, _root_slope, lambda x: ~(x < 1), False),
    "atanh": _Elementary(np.arctanh, lambda x, _: _root_slope(x, _) ** 2, _inside, False),
    "atan": _Elementary(np.arctan, lambda x, _: 1 / (1 + x * x), None, False),
    "asinh": _Elementary(np.arcsinh, lambda x, _: 1 / np.hypot(1, x), None, False),
    "sinpi": partial(_of_half_turns, True),
    "cospi": partial(_of_half_turns, False),
    "expjpi": _expjpi,
    "abs": lambda unit, x: Tracked(np.abs(x.value), x.error + x.is_complex * _own(unit)),
    "conj": lambda _, z: Tracked(np.conj(z.value), z.error),
    "re": partial(_part, np.real),
    "im": partial(_part, np.imag),
    "arg": _angle,
    "sign": partial(_step, np.sign),
    "floor": partial(_step, np.floor),
    "<": partial(_compare, np.less),
    "<=": partial(_compare, np.less_equal),
    ">": partial(_compare, np.greater),
    ">=": partial(_compare, np.greater_equal),
    "=": partial(_compare, np.equal),
    "!=": partial(_compare, np.not_equal),
    "and": partial(_logic, np.logical_and),
    "or": partial(_logic, np.logical_or),
    "true": lambda _: Tracked(np.True_, 0),
    "cases": _cases,
    "min": partial(_extreme, np.less_equal),
    "max": partial(_extreme, np.greater_equal),
    "erf": partial(_special, _erf),
    "erfc": partial(_special, _erfc),
    "gamma": partial(_special, _gamma),
    "loggamma": partial(_special, _loggamma),
    "Si": partial(_special, _sine_integral),
    "Ci": partial(_special, _cosine_integral),
    **{"bessel" + letter: partial(_special, partial(_bessel, letter)) for letter in "yk"},
    **{"bessel" + letter: partial(_bessel_on_an_axis, letter) for letter in "ji"},
}
