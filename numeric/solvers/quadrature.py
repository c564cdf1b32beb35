"""Quadrature: Gauss rules for smooth integrands, and tanh-sinh for those with singular ends."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import count, pairwise
from typing import NamedTuple, Protocol

import numpy as np

from ...core.aliases import Big, Context
from ...core.errors import UndecidedError
from ...core.precision import NeedsPrecision, working
from ...core.progress import tracked
from ...derivations.formula import Formula
from ...derivations.moments import formulas
from ..arithmetic.bulk import BULK, BigArray, from_bulk, mirrored, pack, to_bulk, unpack
from ..arithmetic.lambdified import evaluate, rationally
from .newton import newton

_RADIANS_EACH_PIECE = 20
_FIRST_TRUSTED_LEVEL = 5


class Recurrence(NamedTuple):
    """a_k and b_k of the monic orthogonal polynomials, as bulk numbers."""

    diagonals: list[Big]
    couplings: list[Big]

    @classmethod
    def of(cls, moments: list[Big]) -> "Recurrence":
        """For N nodes, from the moments 0 to 2 N - 1."""
        found = cls(*formulas.recurrence_coefficients(list(pack(moments)), rationally))
        if not all(coupling > 0 for coupling in found.couplings):
            raise NeedsPrecision
        return found

    @classmethod
    def legendre(cls, count: int) -> "Recurrence":
        couplings = rationally(formulas.LEGENDRE_COUPLING, pack(range(1, count)))
        return cls(list(pack([0] * count)), [to_bulk(2), *couplings])

    def rule(self, ctx: Context) -> tuple[list[Big], list[Big]]:
        """Newton's method on P_N, from the float64 eigenvalues of Jacobi's matrix."""
        count, even = len(self.diagonals), not any(self.diagonals)
        band = np.sqrt(np.array(self.couplings[1:], float))
        start = np.linalg.eigvalsh(np.diag(np.array(self.diagonals, float)) + np.diag(band, -1))
        nodes = pack(start[count // 2 :].tolist() if even else start.tolist())
        if even and count % 2:
            nodes[0] *= 0

        def step(at: BigArray) -> tuple[BigArray, BigArray]:
            value, slope, _ = formulas.orthogonal_values(at, *self, rationally)
            change = value / slope
            return at - change, change * count**2  # Neighbours are about 1/count^2 apart.

        nodes = newton(step, nodes, label="refining nodes", spare_steps=10)
        _, slope, lower = formulas.orthogonal_values(nodes, *self, rationally)
        weights = unpack(
            ctx, rationally(formulas.GAUSS_WEIGHT, math.prod(self.couplings), slope, lower)
        )
        if not even:
            return unpack(ctx, nodes), weights
        right = unpack(ctx, nodes[count % 2 :])
        return mirrored(right, count), weights[::-1][: count // 2] + weights


@lru_cache(maxsize=8)
def _legendre(ctx: Context) -> list[tuple[Big, Big]]:
    count = math.ceil(_RADIANS_EACH_PIECE + 1.1 * ctx.dps)
    return list(zip(*Recurrence.legendre(count).rule(ctx), strict=True))


def legendre_pieces(ctx: Context, rate: Big) -> tuple[list[Big], list[Big]]:
    """Nodes from 0 to 1, and weights, that are exact for waves of up to `rate` radians."""
    pieces, rule = 1 + int(rate / _RADIANS_EACH_PIECE), _legendre(ctx)
    nodes = [(piece + (ctx.one + node) / 2) / pieces for piece in range(pieces) for node, _ in rule]
    return nodes, [weight / (2 * pieces) for _, weight in rule] * pieces


class Integrand(Protocol):
    """A density that is smooth between its `edges`.

    `decay` is the least power of the distance by which the integral near an edge vanishes.
    """

    density: Formula
    decay: float

    def edges(self, ctx: Context) -> list[Big]: ...


def integrate(
    ctx: Context,
    survey: Integrand,
    span: tuple[Big, Big],
    terms: Callable[[BigArray, BigArray], Iterable[BigArray]],
) -> list[Big]:
    """Sum each array that `terms(nodes, weighted density)` gives, halving the step until done.

    mpmath's `quad` would evaluate the density again for every moment, and could not come close
    enough to a singular end: that takes more digits than the result has.
    """
    closest = math.ceil(ctx.dps / survey.decay) + 5
    totals: BigArray | int = 0
    size = to_bulk(0)
    for level in range(max(10, ctx.dps.bit_length() + 4)):
        with working(ctx.dps + closest) as fine:
            low, high = map(fine.convert, span)
            edges = [low, *(edge for edge in survey.edges(fine) if low < edge < high), high]
            nodes, weights = [], []
            for distance, weight in tracked(_rule(fine, level, closest), "integrating the source"):
                for left, right in pairwise(edges):
                    half = (right - left) / 2
                    for node in (left + half * distance, right - half * distance):
                        nodes.append(node)
                        weights.append(half * weight * evaluate(survey.density, fine, node).real)
        weighted = pack(weights)
        before, size = totals, size / 2 + np.abs(weighted).sum()
        totals = totals / 2 + np.array([array.sum() for array in terms(pack(nodes), weighted)])
        # Each level about doubles the digits, so agreement to three quarters is ample.
        change = BULK.mul_2exp(np.abs(totals - before).max(), 3 * ctx.prec // 4)
        if level >= _FIRST_TRUSTED_LEVEL and change <= size:
            return [from_bulk(ctx, total) for total in np.asarray(totals)]
    raise UndecidedError(
        "cannot integrate the source: the quadrature does not settle, so the source has a "
        "singularity or an oscillation that was not recognised"
    )


def _rule(ctx: Context, level: int, closest: int) -> list[tuple[Big, Big]]:
    """The new nodes of a level on one side, as distances from the end of -1..1, with weights."""
    step, pi, rule = to_bulk(2) ** -level, BULK.pi, []
    nearest = to_bulk(10) ** -closest
    for index in count(1, 2) if level else count():
        sinh, cosh = BULK.sinh_cosh(index * step)
        distance = 2 / (BULK.exp(pi * sinh) + 1)
        if distance < nearest:
            break
        # The middle node is reached from both sides.
        weight = step * pi * cosh * distance * (2 - distance) / (2 if index else 4)
        rule.append((from_bulk(ctx, distance), from_bulk(ctx, weight)))
    return rule
