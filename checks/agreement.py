"""How many digits two numbers share."""

import math

from ..core.aliases import Big, Context


def agreeing_digits(ctx: Context, error: Big, size: Big, most: int) -> float:
    """-log10(error/size) within 0..`most`, rounded down to a tenth. NaN has no digits."""
    if not ctx.isfinite(error) or not ctx.isfinite(size):
        return 0.0
    if not error:
        return float(most)
    if abs(error) >= abs(size):
        return 0.0
    mantissa, exponent = ctx.frexp(abs(error) / abs(size))
    digits = -(math.log10(mantissa) + exponent * math.log10(2))
    return min(math.floor(10 * digits) / 10, float(most))
