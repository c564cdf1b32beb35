"""The power that elements off any grid radiate, summed over every pair of them."""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np
from flint import arb, arb_mat

from ...core.aliases import Big
from ...core.arithmetic.balls import (
    Balls,
    as_matrix,
    imaginary_part,
    pack,
    product,
    real_part,
    squared,
)
from ...core.arithmetic.functions import pi, sincospi
from ...core.errors import UnmeasuredError
from ...core.progress import tracked

MOST_SCATTERED_ELEMENTS = 10_000
_TILE = 64


def scattered_power(axes: Sequence[Balls], steered: Balls) -> Big:
    """The mean over the sphere, for two or three coordinates and weights with their whole phase.

    Each pair adds `COUPLING`, sinc(k r). All but that and a square root is done in Arb's products
    of matrices, a tile of pairs at a time: (k r)^2 is |a|^2 + |b|^2 - 2 a.b for the phases a and b.
    """
    if len(steered) > MOST_SCATTERED_ELEMENTS:
        raise UnmeasuredError(
            f"off a regular grid, power is summed for up to {MOST_SCATTERED_ELEMENTS} elements"
        )
    phases = np.array([(axis - axis[0].mid()) * (2 * pi()) for axis in axes]).T
    norms, ones = squared(phases).sum(axis=1), pack([1] * len(steered))
    parts = np.c_[real_part(steered), imaginary_part(steered)]
    left, right, currents = (
        [as_matrix(rows[start : start + _TILE]) for start in range(0, len(rows), _TILE)]
        for rows in (np.c_[phases, norms, ones], np.c_[-2 * phases, ones, norms], parts)
    )
    right, total = [tile.transpose() for tile in right], arb(0)
    pairs = list(combinations_with_replacement(range(len(left)), 2))
    for i, j in tracked(pairs, "summing the radiated power"):
        squares = (left[i] * right[j]).entries()
        rows, columns = left[i].nrows(), right[j].ncols()
        if i == j:
            squares[:: rows + 1] = [arb(0)] * rows
        couplings = arb_mat(rows, columns, list(map(arb.sinc, map(arb.sqrt, squares))))
        power = (currents[i].transpose() * (couplings * currents[j])).trace()
        total += power if i == j else 2 * power
    return total


def line_power(x: Balls, steered: Balls) -> Big:
    """The same on a line, for positions that are well apart.

    The sine of a gap's phase is s_i c_j - c_i s_j, so a pair needs only the reciprocal of its gap.
    """
    sines, cosines = sincospi(2 * x)
    parts = np.c_[real_part(steered), imaginary_part(steered)]
    left = np.c_[parts * sines[:, None], -parts * cosines[:, None]]
    right, total = np.c_[parts * cosines[:, None], parts * sines[:, None]], arb(0)
    for start in tracked(range(0, len(x), _TILE), "summing the radiated power"):
        stop = min(start + _TILE, len(x))
        inverses = arb(1) / (x[start:stop, None] - x[:stop])
        inverses[~np.tri(stop - start, stop, start - 1, bool)] = arb(0)
        total += (left[start:stop] * product(inverses, right[:stop])).sum()
    return squared(steered).sum() + total / pi()
