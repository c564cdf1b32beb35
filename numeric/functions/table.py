"""Every function of the vocabulary, on exact numbers and on balls of any width.

A result holds the function's value at every point of its arguments, or `Unsettled` is raised.
Branches are the principal ones, and a cut belongs to the side that mpmath gives it.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce

from flint import arb, fmpq

from ...core.arithmetic.balls import J, conjugate, largest, smallest
from ...inputs.expressions.vocabulary import INVERSES
from .elementary import (
    binomial,
    cos,
    cosh,
    double_factorial,
    floor,
    gamma,
    imaginary_part,
    inverse,
    log,
    logarithm,
    of_ball,
    over_gamma,
    pochhammer,
    power,
    root,
    signum,
    sin,
    sinh,
    tanh,
)
from .special import SPECIAL_FUNCTIONS
from .values import HALF, Value, as_real, is_real, narrowed

CONSTANTS: dict[str, Callable[[], Value]] = {
    "pi": arb.pi,
    "e": arb.const_e,
    "euler_gamma": arb.const_euler,
    "i": lambda: J,
}
FUNCTIONS: dict[str, Callable[..., Value]] = {
    "add": lambda *terms: reduce(operator.add, terms),
    "mul": lambda *factors: reduce(operator.mul, factors),
    "neg": operator.neg,
    "over": inverse,
    "pow": power,
    "sqrt": lambda x: power(x, HALF),
    "cbrt": lambda x: root(x, fmpq(3)),
    "root": root,
    **{
        name: partial(of_ball, name)
        for name in ("exp", "log", "sin", "cos", "sinc", "sinh", "cosh", "tanh", *INVERSES.values())
    },
    "ln": log,
    "log10": partial(logarithm, 10),
    "log2": partial(logarithm, 2),
    "tan": lambda x: sin(x) * inverse(cos(x)),
    "cot": lambda x: cos(x) * inverse(sin(x)),
    "sec": lambda x: inverse(cos(x)),
    "csc": lambda x: inverse(sin(x)),
    "coth": lambda x: inverse(tanh(x)),
    "sech": lambda x: inverse(cosh(x)),
    "csch": lambda x: inverse(sinh(x)),
    "atan2": lambda y, x: imaginary_part(log(narrowed(as_real(x) + J * as_real(y)))),
    "abs": abs,
    "sign": signum,
    "heaviside": lambda x: (signum(as_real(x)) + 1) / 2,
    "kronecker": lambda first, second: 1 - abs(signum(as_real(first - second))),
    "floor": floor,
    "ceil": lambda x: -floor(-x),
    "mod": lambda x, period: x - period * floor(x * inverse(period)),
    "min": lambda *values: smallest(map(as_real, values)),
    "max": lambda *values: largest(map(as_real, values)),
    "re": lambda z: z if is_real(z) else z.real,
    "im": imaginary_part,
    "conj": conjugate,
    "arg": lambda z: imaginary_part(log(z)),
    "gamma": gamma,
    "factorial": lambda x: gamma(x + 1),
    "factorial2": double_factorial,
    "binomial": binomial,
    "beta": lambda a, b: gamma(a) * gamma(b) * inverse(gamma(a + b)),
    "rgamma": over_gamma,
    "pochhammer": pochhammer,
    **SPECIAL_FUNCTIONS,
}
