"""The power that a planar array of isotropic elements radiates."""

from typing import NamedTuple

import gmpy2
import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big
from ...core.errors import UnmeasuredError
from ...core.progress import tracked
from ...derivations.elementary.formulas import COUPLING
from ..arithmetic.bulk import FUNCTIONS, BigArray, autocorrelation, pack, to_gmpy
from ..arithmetic.lambdified import evaluate_in_bulk

_MOST_SCATTERED_ELEMENTS = 2000


class Lattice(NamedTuple):
    """Each element's column and row, and the distances between columns and between rows."""

    columns: NDArray[np.intp]
    rows: NDArray[np.intp]
    dx: Big
    dy: Big


def _couplings(dx: BigArray, dy: BigArray) -> BigArray:
    gaps = FUNCTIONS.sqrt(dx**2 + dy**2)
    couplings: BigArray = evaluate_in_bulk(COUPLING, gaps)
    couplings[gaps == 0] = 1
    return couplings


def radiated_power(x: BigArray, y: BigArray, steered: BigArray, lattice: Lattice | None) -> Big:
    if lattice:
        return _on_lattice(steered, lattice)
    if len(x) > _MOST_SCATTERED_ELEMENTS:
        raise UnmeasuredError(
            f"off a regular grid, power is summed for up to {_MOST_SCATTERED_ELEMENTS} elements"
        )
    total = (np.abs(steered) ** 2).sum()
    for index in tracked(range(1, len(x)), "summing the radiated power"):
        coupled = (steered[:index] * _couplings(x[:index] - x[index], y[:index] - y[index])).sum()
        total += 2 * (steered[index] * gmpy2.mpc(coupled).conjugate()).real
    return total


def _on_lattice(steered: BigArray, lattice: Lattice) -> Big:
    """Rows laid end to end, with gaps as long, have the plane's autocorrelation as a line's."""
    columns, rows = lattice.columns - lattice.columns.min(), lattice.rows - lattice.rows.min()
    reach = int(columns.max())
    width = 2 * reach + 1
    line = np.full(int(rows.max()) * width + reach + 1, gmpy2.mpfr(0), object)
    line[rows * width + columns] = steered
    lags = autocorrelation(line)
    held = np.flatnonzero(lags[1:] != 0) + 1
    up, across = np.divmod(held + reach, width)
    distinct, which = np.unique(np.c_[np.abs(across - reach), up], axis=0, return_inverse=True)
    steps = zip(distinct.T.tolist(), (lattice.dx, lattice.dy), strict=True)
    couplings = _couplings(*(pack(counts) * to_gmpy(step) for counts, step in steps))
    return (lags[0] + 2 * (lags[held] * couplings[which.ravel()]).sum()).real
