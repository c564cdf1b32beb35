"""Elliott's arrays: each sidelobe at its own height."""

from functools import cached_property, lru_cache
from itertools import count
from typing import Any

import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.catalogue.shaping import MOST_NBAR, source_values
from ...core.precision import working
from ...derivations.shaping import formulas
from ..arithmetic.bulk import from_gmpy, to_gmpy, unpack
from ..arithmetic.lambdified import evaluate
from ..model import Obstacle
from ..numerical import Numerical
from ..pattern.lobes import Lobes
from .layouts import ArrayLayout, Layout, LineLayout, deepest_db
from .levels import CLOSE_ENOUGH, DB_PER_NEPER
from .lobes import CircleShape, WideLobes
from .placing import Placed
from .polynomials import in_order, multiply_out, real_if_possible
from .schelkunoff import FromZeros

_ROUGH_DIGITS = 30
_SLACK_DB = CLOSE_ENOUGH * DB_PER_NEPER


def _layout(values: Values, ctx: Any) -> Layout:
    return (ArrayLayout if "elements" in values else LineLayout)(values, ctx)


@lru_cache(maxsize=16)
def _rough(key: tuple[tuple[str, Any], ...]) -> Placed:
    with working(_ROUGH_DIGITS) as ctx:
        return _layout(dict(key), ctx).place()


def rough(values: Values) -> Placed:
    return _rough(tuple(values.items()))


def far_lobe_cautions(values: Values) -> list[str]:
    """The lobes beyond nbar follow as they may, and can stand above the level asked for."""

    def excess_db(nbar: int) -> float:
        changed = {**values, "nbar": nbar}
        with working(_ROUGH_DIGITS) as ctx:
            highest = _layout(changed, ctx).highest_far_lobe(rough(changed))
        return float(DB_PER_NEPER * highest + float(values["sidelobe_db"]))

    is_free = "nbar" in values and values["envelope"] == "level"
    if not is_free or (excess := excess_db(values["nbar"])) <= _SLACK_DB:
        return []
    short, enough = values["nbar"], MOST_NBAR + 1
    while short + 1 < enough:
        middle = min((short + enough) // 2, 2 * short)
        short, enough = (middle, enough) if excess_db(middle) > _SLACK_DB else (short, middle)
    reached = excess - float(values["sidelobe_db"])
    needed = f"nbar {enough}" if enough <= MOST_NBAR else f"an nbar above {MOST_NBAR}"
    return [f"the lobes beyond nbar reach {reached:.2f} dB; keeping them down takes {needed}"]


def source_remarks(values: Values) -> list[str]:
    fitted = (
        "The heights of the lobes that are not listed rest on Bayliss's fits, good to about 3 "
        "digits. Further digits describe the fitted source."
    )
    is_fitted = values["envelope"] == "source" and source_values(values).get("zeros") == "fitted"
    return [fitted] if is_fitted else []


def _fits(values: Values, elements: int) -> bool:
    lobes = elements - 2 - (values["channel"] == "difference")
    right, left = values.get("right", ()), values.get("left", ())
    freed = values["nbar"] - 1 if "nbar" in values and values["envelope"] == "level" else 0
    # With an odd number of lobes, the last on the right is also the last on the left.
    clash = len(right) + len(left) > lobes and right[-1:] != left[-1:] and bool(right and left)
    return max(len(right), len(left), freed) <= (lobes + 1) // 2 and not clash


class Elliott(FromZeros):
    counts = ("iterations",)

    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        return int(deepest_db(values) // 20)

    @classmethod
    def obstacle(cls, values: Values, numerical: Numerical) -> Obstacle | None:
        elements = values["elements"]
        needed = next(size for size in count(elements) if _fits(values, size))
        if needed == elements:
            rough(values)  # So that a source that cannot be had is refused at once.
            return None
        reason = (
            f"{elements} elements have too few sidelobes for those that are to be set; "
            f"it needs {needed} elements"
        )
        return Obstacle(reason, {"elements_needed": needed}, {})

    @classmethod
    def cautions(cls, values: Values, numerical: Numerical) -> list[str]:
        return far_lobe_cautions(values)

    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        return source_remarks(values)

    @property
    def iterations(self) -> int:
        return rough(self.values).iterations

    @cached_property
    def ratio(self) -> Big:
        return 10 ** to_gmpy(deepest_db(self.values) / 20)

    @cached_property
    def _layout(self) -> ArrayLayout:
        return ArrayLayout(self.values, self.ctx)

    @cached_property
    def _placed(self) -> Placed:
        return self._layout.refine(rough(self.values))

    @cached_property
    def _centre(self) -> Big:
        """All zeros are turned back by this, so that the beam or its null is at u = 0."""
        return self._layout.centre(self._placed)

    @cached_property
    def _angles(self) -> list[Big]:
        return unpack(self.ctx, self._layout.angles(self._placed.edges) - self._centre)

    @cached_property
    def _peaks(self) -> list[Big]:
        """The u of each lobe that is controlled, within half a period of 0 for the main ones."""
        rate = evaluate(formulas.NULL_ANGLE, self.ctx, 1, self.spacing)
        return [angle / rate for angle in unpack(self.ctx, self._placed.peaks - self._centre)]

    @cached_property
    def zeros(self) -> list[Big]:  # type: ignore[override]
        ctx = self.ctx
        return in_order(ctx, [ctx.mpc(evaluate(formulas.ZERO, ctx, 0, b)) for b in self._angles])

    @cached_property
    def weights(self) -> list[Big]:
        """With a positive sum, or in a difference pattern a positive first moment."""
        weights = multiply_out(self.ctx, self.zeros)
        factors = self.positions if self._layout.is_difference else [1] * self.count
        scale = self.ctx.fdot(weights, map(self.ctx.convert, factors))
        return real_if_possible(self.ctx, [weight / scale for weight in weights])

    def residual(self) -> Big:
        """Of the lobes, summed from the weights."""
        fields = (from_gmpy(self.ctx, abs(self.sums.value(to_gmpy(u)))) for u in self._peaks)
        misses = np.array(list(map(self.ctx.log, fields))) - unpack(self.ctx, self._layout.wanted)
        return misses.max() - misses.min()

    @cached_property
    def beam(self) -> Big | None:
        return None if self._layout.is_difference else 0

    @cached_property
    def shape(self) -> CircleShape:
        return CircleShape(self.ctx, self._angles, self.spacing)

    @cached_property
    def lobes(self) -> Lobes:
        main = self._peaks[self._layout.main_lobes]
        return WideLobes(self, (main[0], main[-1]))
