"""The uniform and binomial arrays."""

from functools import cached_property

import numpy as np

from ..core.aliases import Big
from ..derivations.elementary import formulas
from .arithmetic.bulk import pack, unpack
from .arithmetic.lambdified import evaluate, evaluate_in_bulk
from .arithmetic.roots import bracketed_root
from .model import ClosedForm
from .pattern.periodic import PeriodicShape
from .pattern.shape import Shape
from .pattern.transforms import Floats


class Uniform(ClosedForm):
    @cached_property
    def weights(self) -> list[Big]:
        return [self.ctx.one] * self.count

    def fast_weights(self) -> Floats:
        return np.ones(self.count)

    @cached_property
    def shape(self) -> Shape | None:
        ctx, count = self.ctx, self.count

        def height(phi: Big) -> Big:
            return evaluate(formulas.UNIFORM_PATTERN, ctx, phi, count) if phi else ctx.mpf(count)

        def phase(index: int) -> Big:
            if index % 2:
                return evaluate(formulas.UNIFORM_NULL, ctx, (index + 1) // 2, count)
            return bracketed_root(
                lambda phi: evaluate(formulas.UNIFORM_SLOPE, ctx, phi, count),
                phase(index - 1),
                phase(index + 1),
                ctx.prec,
            )

        return PeriodicShape(ctx, self.spacing, height, phase, count - 1) if count > 1 else None


class Binomial(ClosedForm):
    @cached_property
    def weights(self) -> list[Big]:
        order = self.count - 1
        ratios = evaluate_in_bulk(formulas.BINOMIAL_RATIO, pack(range(order // 2)), order)
        half = [self.ctx.one, *unpack(self.ctx, np.multiply.accumulate(ratios))]
        return half + half[: self.count // 2][::-1]

    @cached_property
    def shape(self) -> Shape | None:
        ctx, order = self.ctx, self.count - 1

        def height(phi: Big) -> Big:
            return evaluate(formulas.BINOMIAL_PATTERN, ctx, phi, order)

        return PeriodicShape(ctx, self.spacing, height, lambda _: ctx.pi / 2, 1) if order else None
