"""The sidelobe level that the user gives, as a ratio of voltages."""

from ..core.aliases import Big, Context
from ..core.catalogue.parameters import Values
from ..derivations.chebyshev.formulas import RATIO_FROM_DB
from .arithmetic.lambdified import evaluate


def asked_ratio(values: Values, ctx: Context) -> Big:
    if "ratio" in values:
        return ctx.convert(values["ratio"])
    return evaluate(RATIO_FROM_DB, ctx, values["sidelobe_db"])
