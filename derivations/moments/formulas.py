"""The formulas on moments that `numeric` lambdifies, and the two algorithms made of them."""

from collections.abc import Sequence

import sympy as sp

from ...core.aliases import Big
from ..formula import Apply, Formula
from ..symbols import N, k, subscripted, t, x

mu, power_sum, coefficient, P, node = map(subscripted, ("mu", "p", "c", "P", "t"))
length, mean, inner, g = sp.symbols("L mean S g", real=True)
diagonal, coupling, norm, slope, lower = sp.symbols("a_k b_k h slope P_lower", real=True)
raised, level, earlier = sp.symbols("s_raised s_level s_earlier", real=True)

PLACE = Formula(x, (t, length), length * t / 2)
POWER_SUM = Formula(power_sum(k), (mean, N), N * mean)
NEWTON_IDENTITY = Formula(coefficient(k), (inner, k), -inner / k)
SUM_SLOPE = Formula(sp.Symbol("J"), (t, k), k * t ** (k - 1))

RECURRENCE = Formula(
    sp.Symbol("s_next"),
    (raised, level, earlier, diagonal, coupling),
    raised - diagonal * level - coupling * earlier,
)
GAUSS_WEIGHT = Formula(sp.Symbol("A_k"), (norm, slope, lower), norm / (slope * lower))

CHEBYSHEV_NODE = Formula(t, (k, N), sp.sin(sp.pi * (2 * k - N + 1) / (2 * N)))
CHEBYSHEV_WEIGHT = Formula(sp.Symbol("w_k"), (g, t, N), sp.pi * g * sp.sqrt(1 - t**2) / N)
LEGENDRE_COUPLING = Formula(coupling, (k,), k**2 / (4 * k**2 - 1))


def monic_coefficients(means: Sequence[Big], apply: Apply) -> list[Big]:
    """Highest first, of the polynomial whose N roots have these mean powers 0 to N."""
    count = len(means) - 1
    sums, found = [apply(POWER_SUM, value, count) for value in means], [means[0]]
    for order in range(1, count + 1):
        total = sum(found[order - step] * sums[step] for step in range(1, order + 1))
        found.append(apply(NEWTON_IDENTITY, total, order))
    return found


def recurrence_coefficients(moments: Sequence[Big], apply: Apply) -> tuple[list[Big], list[Big]]:
    """a_k and b_k from 2 N moments, with b_0 the total (Chebyshev's algorithm).

    Row k holds the integrals of P_k t^l, for l from k up. It obeys the recurrence that P_k does.
    """
    before, row = [0 * moments[0]] * (len(moments) + 2), list(moments)
    diagonals, couplings = [row[1] / row[0]], [row[0]]
    while len(row) > 2:
        triples = zip(row[2:], row[1:-1], before[2:], strict=False)
        before, row = (
            row,
            [apply(RECURRENCE, *three, diagonals[-1], couplings[-1]) for three in triples],
        )
        diagonals.append(row[1] / row[0] - before[1] / before[0])
        couplings.append(row[0] / before[0])
    return diagonals, couplings


def orthogonal_values(
    at: Big, diagonals: Sequence[Big], couplings: Sequence[Big], apply: Apply
) -> tuple[Big, Big, Big]:
    """P_N, its derivative, and P_(N-1)."""
    before, value, slope_before, steepness = 0 * at, 0 * at + 1, 0 * at, 0 * at
    for pair in zip(diagonals, couplings, strict=True):
        slope_before, steepness = (
            steepness,
            apply(RECURRENCE, at * steepness + value, steepness, slope_before, *pair),
        )
        before, value = value, apply(RECURRENCE, at * value, value, before, *pair)
    return value, steepness, before
