"""Kaiser's window, and the spectrum of its continuous form."""

import sympy as sp

from ...core.aliases import Expr, Values
from ..algebra import by_simplifying, if_positive
from ..calculus.distribution import Distribution
from ..calculus.theorems import by_rules
from ..formula import ExactArray
from ..symbols import given, k, t, w
from ..worksheet import Worksheet
from .formulas import KAISER, KAISER_ARGUMENT, PLACE, L, beta, x, z
from .sampling import exact_parameter, exact_samples, state_figures, state_sampling


def derive_kaiser(sheet: Worksheet, values: Values) -> None:
    state_sampling(sheet, values)
    curve = sp.besseli(0, beta * sp.sqrt(1 - t**2))
    sheet.define(w(k), curve / sp.besseli(0, beta), "Kaiser's window, which is 1 in the middle.")
    argument, rest = KAISER_ARGUMENT.expression, sp.Dummy(positive=True)
    sheet.deduce(
        KAISER_ARGUMENT,
        "beta sqrt(1 - t^2) in x, where nothing cancels near the ends.",
        zeros=[
            argument**2 - beta**2 * (1 - PLACE.expression**2),
            if_positive(argument.subs(L, x + rest)),
        ],
    )
    sheet.conclude(
        KAISER,
        "So these are the weights.",
        using={w(k): sp.besseli(0, argument) / sp.besseli(0, beta)},
    )
    _spectrum(sheet, values, curve)
    state_figures(sheet, values)


def _spectrum(sheet: Worksheet, values: Values, curve: Expr) -> None:
    root, y = sp.sqrt(beta**2 - sp.pi**2 * z**2), sp.Symbol("y", positive=True)
    spectrum, at = 2 * sp.sinh(root) / root, sp.sqrt(y**2 + beta**2) / sp.pi
    mean, steps = by_rules(sheet, Distribution.of(curve), at)
    sheet.establish(
        sp.Integral(curve * sp.cos(sp.pi * z * t), (t, -1, 1)),
        spectrum,
        f"The spectrum of the continuous window, z bins from its peak, by {steps}. Both sides are "
        "entire in z.",
        zeros=[2 * mean - spectrum.subs(z, at)],
    )
    null = sp.sqrt(1 + (beta / sp.pi) ** 2)
    sheet.establish(
        sp.Symbol("z_1"),
        null,
        "Its first null, where the root is j pi. The sampled window's differs a little.",
        zeros=[root.subs(z, null) - sp.I * sp.pi, spectrum.subs(z, null)],
        by=by_simplifying,
        where={beta: given(values, "beta", beta)},
    )


def exact_kaiser(values: Values) -> ExactArray:
    shape = exact_parameter(values, "beta")
    return exact_samples(values, lambda at, length: KAISER(at, length, shape), beta=shape)
