"""J0 and J1 by their series in fixed point, which is many times as fast as mpmath's own."""

from ...core.aliases import Big, Context


def bessel_j(ctx: Context, order: int, x: Big) -> Big:
    """For an order of 0 or 1, and a real x."""
    x = ctx.convert(x)
    bits = ctx.prec + 20 + int(1.5 * abs(x))  # The terms grow to exp(|x|) before they fall.
    square, term, total, k = x.to_fixed(bits) ** 2 >> (bits + 2), 1 << bits, 0, 0
    while term:
        total += -term if k % 2 else term
        k += 1
        term = (term * square >> bits) // (k * (k + order))
    value = ctx.ldexp(total, -bits)
    return value * x / 2 if order else +value
