"""A pattern with a few zeros moved, in float64 or at the working precision."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from ...core.progress import tracked
from ...derivations.apertures import formulas
from ...derivations.apertures.formulas import Basis
from ...derivations.formula import Formula
from ..arithmetic.bulk import BigArray, pack
from ..arithmetic.lambdified import evaluate_in_bulk, for_numpy
from ..pattern.transforms import Floats

Numbers = NDArray[Any]
"""float64, or gmpy2 numbers."""
_BLOCK = 1 << 16


def apply(formula: Formula, *arguments: Any) -> Any:
    """In the arithmetic of the arguments."""
    precise = any(isinstance(a, gmpy2.mpfr) or getattr(a, "dtype", None) == "O" for a in arguments)
    return evaluate_in_bulk(formula, *arguments) if precise else for_numpy(formula)(*arguments)


def rough_nodes(basis: Basis, count: int) -> Floats:
    """The first positive nodes."""
    if not basis.is_disc:
        return np.arange(1.0, count + 1) - basis.is_difference / 2
    from scipy import special

    find = special.jnp_zeros if basis.is_difference else special.jn_zeros
    return np.asarray(find(1, count) / np.pi)


def precise_nodes(basis: Basis, count: int) -> BigArray:
    nodes = pack(rough_nodes(basis, count).tolist())
    for _ in range((gmpy2.get_context().precision // 20).bit_length() if basis.is_disc else 0):
        nodes = nodes - apply(basis.carrier, nodes) / apply(basis.slope, nodes)
    return nodes


def in_blocks(
    work: Callable[[Numbers], Numbers], places: Numbers, width: int, label: str
) -> Numbers:
    """`work` makes a matrix of `width` columns, so it gets a few of the places at a time."""
    blocks = np.array_split(places, 1 + len(places) * width // _BLOCK)
    return np.concatenate([work(b) for b in (tracked(blocks, label) if blocks[1:] else blocks)])


def moved_over_cancelled(squares: Numbers, moved: Numbers, cancelled: Numbers) -> Numbers:
    """The product of the zeros' factors, leaving out a cancelled zero's own where it is 0.

    All three hold values of S. Factors are paired, so that no partial product overflows.
    """
    unpaired = len(cancelled) - len(moved)

    def product(block: Numbers) -> Numbers:
        top, bottom = (apply(formulas.ZERO_FACTOR, block[:, None], s) for s in (moved, cancelled))
        bottom[bottom == 0] = 1
        return np.asarray(
            (top / bottom[:, unpaired:]).prod(axis=1) / bottom[:, :unpaired].prod(axis=1)
        )

    if not len(cancelled):
        return np.asarray(squares * 0 + 1)
    return in_blocks(product, squares, len(cancelled), "multiplying factors")


class Modes:
    """A distribution, from its pattern's `samples` at the nodes, the first of which may be 0."""

    def __init__(self, basis: Basis, nodes: Numbers, samples: Numbers) -> None:
        self.basis, self.nodes, self.samples = basis, nodes, samples
        norms = apply(basis.norm, nodes)
        norms[nodes == 0] = 1
        self.weights: Numbers = apply(formulas.MODE_WEIGHT, samples, norms)
        self.power = (self.weights * samples).sum()

    def distribution(self, places: Numbers) -> Numbers:
        def summed(block: Numbers) -> Numbers:
            modes = apply(self.basis.mode, self.nodes, block[:, None])
            return np.asarray((modes * self.weights).sum(axis=1))

        return in_blocks(summed, places, len(self.nodes), "summing the distribution")


class MovedZeros:
    """The carrier of `basis`, with its first `nodes` cancelled and `zeros` put in their place."""

    def __init__(self, basis: Basis, zeros: Numbers, nodes: Numbers) -> None:
        self.basis, self.zeros = basis, zeros
        count = len(zeros) + basis.is_difference
        self.cancelled, self.anchor = nodes[:count], nodes[count]

    def pattern(self, z: Numbers) -> Numbers:
        """For z >= 0."""
        carrier = apply(self.basis.carrier, z + (z == 0))
        carrier[z == 0] = int(not self.basis.is_difference)
        if (at_node := np.isin(z, self.cancelled)).any():
            carrier[at_node] = apply(self.basis.at_node, z[at_node])
        return np.asarray(carrier * moved_over_cancelled(z**2, self.zeros**2, self.cancelled**2))

    def log_slope(self, z: Any) -> Any:
        moved, cancelled = (
            apply(formulas.FACTOR_SLOPE, z, v).sum() for v in (self.zeros, self.cancelled)
        )
        return apply(self.basis.slope, z) / apply(self.basis.carrier, z) + moved - cancelled

    @cached_property
    def modes(self) -> Modes:
        nodes = (
            self.cancelled
            if self.basis.is_difference
            else np.append(0 * self.anchor, self.cancelled)
        )
        return Modes(self.basis, nodes, self.pattern(nodes))

    def rough(self) -> "MovedZeros":
        nodes = np.append(self.cancelled, self.anchor).astype(float)
        return MovedZeros(self.basis, self.zeros.astype(float), nodes)
