"""Gauss rules as arrays: the source's own, Chebyshev's and Legendre's."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...core.aliases import Big, Context
from ...core.catalogue.parameters import Values
from ...core.errors import InputError
from ...core.precision import NeedsPrecision, tie, working
from ...core.progress import tracked
from ...derivations.moments import formulas
from ...derivations.sources.forms import source_form
from ..arithmetic.bulk import BigArray, from_gmpy, pack, to_gmpy, unpack
from ..arithmetic.lambdified import evaluate, rationally
from ..sources.measures import Measure
from .imitating import Imitation, mirrored


class Recurrence(NamedTuple):
    """a_k and b_k of the monic orthogonal polynomials, as gmpy2 numbers."""

    diagonals: list[Big]
    couplings: list[Big]

    @classmethod
    def of(cls, source: Measure, count: int) -> "Recurrence":
        found = cls(
            *formulas.recurrence_coefficients(list(pack(source.means(2 * count))), rationally)
        )
        if not all(coupling > 0 for coupling in found.couplings):
            raise NeedsPrecision
        return found

    def rule(self, ctx: Context) -> tuple[list[Big], list[Big]]:
        """Newton's method on P_N, from the float64 eigenvalues of Jacobi's matrix."""
        count, even = len(self.diagonals), not any(self.diagonals)
        band = np.sqrt(np.array(self.couplings[1:], float))
        start = np.linalg.eigvalsh(np.diag(np.array(self.diagonals, float)) + np.diag(band, -1))
        nodes = pack(start[count // 2 :].tolist() if even else start.tolist())
        if even and count % 2:
            nodes[0] *= 0
        for _ in tracked(range(10 + ctx.prec.bit_length()), "refining nodes"):
            value, slope, lower = formulas.orthogonal_values(nodes, *self, rationally)
            change = value / slope
            nodes = nodes - change
            if np.abs(change).max() < to_gmpy(tie(ctx)):
                break
        else:
            raise NeedsPrecision
        _, slope, lower = formulas.orthogonal_values(nodes, *self, rationally)
        weights = unpack(
            ctx, rationally(formulas.GAUSS_WEIGHT, math.prod(self.couplings), slope, lower)
        )
        if not even:
            return unpack(ctx, nodes), weights
        return mirrored(unpack(ctx, nodes[count % 2 :]), count), weights[::-1][
            : count // 2
        ] + weights


class Gauss(Imitation):
    @classmethod
    def require_valid(cls, values: Values) -> None:
        super().require_valid(values)
        with working(30) as ctx:
            support = Measure(source_form(values), ctx).support
        if support is not None and values["elements"] > support:
            cause = f"{values['elements']} are more than the source has"
            raise InputError("elements", f"{cause}; allowed: at most {support}")

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + int(values["elements"])

    @cached_property
    def _rule(self) -> tuple[list[Big], list[Big]]:
        return Recurrence.of(self.source, self.count).rule(self.ctx)

    @cached_property
    def nodes(self) -> list[Big]:
        return self._rule[0]

    @cached_property
    def weights(self) -> list[Big]:
        return self._rule[1]

    def residual(self) -> Big:
        return self.moment_error(self.weights, self.source.means(2 * self.count))

    def system(self) -> BigArray:
        means = pack(self.source.means(2 * self.count))
        return np.array([means[row : row + self.count] for row in range(self.count)])

    def plain_float64(self) -> tuple[Any, list[Big]]:
        """`numpy.linalg.solve` on Hankel's matrix of moments, then `numpy.roots`."""
        means = np.array([float(mean) for mean in self.source.means(2 * self.count)])
        lower = np.linalg.solve(self.system().astype(float), -means[self.count :])
        return np.sort_complex(np.roots([1, *lower[::-1]])), self.nodes


class _Sampled(Imitation):
    """A fixed rule applied to the source, which may change sign."""

    needs_density = False
    weights_may_vanish = True

    def smooth_weights(self) -> list[Big]:
        raise NotImplementedError

    @cached_property
    def weights(self) -> list[Big]:
        weights = pack(self.smooth_weights())
        if self.source.impulses:
            nodes = pack(self.nodes)
            slopes = np.array([np.delete(node - nodes, i).prod() for i, node in enumerate(nodes)])
            for place, mass in self.source.impulses:
                gaps = to_gmpy(place) - nodes
                shares = gaps.prod() / (gaps * slopes) if gaps.all() else (gaps == 0).astype(object)
                weights = weights + shares * to_gmpy(mass)
        if not weights.any():
            raise InputError("source", "is 0 at every element; allowed: another source or count")
        return unpack(self.ctx, weights)


class GaussChebyshev(_Sampled):
    @cached_property
    def nodes(self) -> list[Big]:
        upper = range(self.count - self.count // 2, self.count)
        return mirrored(
            [evaluate(formulas.CHEBYSHEV_NODE, self.ctx, k, self.count) for k in upper], self.count
        )

    def smooth_weights(self) -> list[Big]:
        formula, density = formulas.CHEBYSHEV_WEIGHT, self.source.density
        return [evaluate(formula, self.ctx, density(node), node, self.count) for node in self.nodes]

    def residual(self) -> Big:
        return max(abs(self.ctx.cos(self.count * self.ctx.acos(node))) for node in self.nodes)


class GaussLegendre(_Sampled):
    @cached_property
    def _rule(self) -> tuple[list[Big], list[Big]]:
        couplings = rationally(formulas.LEGENDRE_COUPLING, pack(range(1, self.count)))
        return Recurrence(list(pack([0] * self.count)), [to_gmpy(2), *couplings]).rule(self.ctx)

    @cached_property
    def nodes(self) -> list[Big]:
        return self._rule[0]

    def smooth_weights(self) -> list[Big]:
        return [
            weight * self.source.density(node) for node, weight in zip(*self._rule, strict=True)
        ]

    def residual(self) -> Big:
        """In the total, and in the highest even moment that the rule must match."""
        nodes, weights, top = pack(self.nodes), pack(self._rule[1]), 2 * self.count - 2
        errors = ((weights * nodes**order).sum() * (order + 1) / 2 - 1 for order in (0, top))
        return from_gmpy(self.ctx, max(map(abs, errors)))
