"""What the arrays of Dolph, Riblet and DuHamel share: the ratio R, x0 and the polynomial."""

import math
from functools import cached_property

from ...core.aliases import Big, Context, Values
from ...core.catalogue.parameters import SIDELOBE_DB
from ...core.errors import InputError
from ...derivations.chebyshev import formulas
from ..arithmetic.bulk import from_bulk, to_bulk
from ..arithmetic.lambdified import evaluate, evaluate_in_bulk
from ..model import EquallySpaced
from ..pattern.periodic_shape import PeriodicShape

_MOST_CANCELLED_DIGITS = 2000


def ripple_ratio(array: EquallySpaced) -> Big | None:
    """The beam over the sidelobes, as a bulk number. None for a single element."""
    values, order = array.values, array.count - 1
    if not order:
        return None
    if "first_null_deg" in values:
        return to_bulk(chebyshev(array.ctx, order, beam_argument(array)))
    if "ratio" in values:
        return to_bulk(values["ratio"])
    return evaluate_in_bulk(formulas.RATIO_FROM_DB, to_bulk(values["sidelobe_db"]))


def beam_argument(array: EquallySpaced) -> Big | None:
    """x0, the argument of the Chebyshev polynomial at the beam."""
    ctx, order = array.ctx, array.count - 1
    if "first_null_deg" in array.values:
        null = array.radians("first_null_deg")
        return evaluate(formulas.X0_FROM_NULL, ctx, null, array.spacing, order)
    if array.ratio is None:
        return None
    return from_bulk(ctx, evaluate_in_bulk(formulas.X0_FROM_RATIO, array.ratio, order))


def chebyshev(ctx: Context, degree: int, x: Big) -> Big:
    return evaluate(formulas.CHEBYSHEV, ctx, degree, x).real


def dolph_shape(array: EquallySpaced, x0: Big, offset: Big = 0) -> PeriodicShape:
    """T_(N-1)(x0 cos(phi)), with its beam at u = `offset`."""
    ctx, order = array.ctx, array.count - 1

    def height(phi: Big) -> Big:
        return chebyshev(ctx, order, evaluate(formulas.DOLPH_ARGUMENT, ctx, phi, x0))

    def phase(index: int) -> Big:
        x = evaluate(formulas.TURNING_POINT, ctx, index, order)
        return evaluate(formulas.DOLPH_PHASE, ctx, x, x0)

    return PeriodicShape(ctx, array.spacing, height, phase, order, offset)


def narrow_lobe_digits(values: Values) -> int:
    """In a short array a sidelobe can be as narrow as it is low."""
    level = SIDELOBE_DB.high if "first_null_deg" in values else values.get("sidelobe_db", 0)
    return int(level) // 10


class CloselySpaced(EquallySpaced):
    """Equal ripples under half-wave spacing, where the weights cancel."""

    weights_may_vanish = True
    ratio = cached_property(ripple_ratio)
    x0 = cached_property(beam_argument)

    @classmethod
    def require_valid(cls, values: Values) -> None:
        if cls.cancelled_digits(values) > _MOST_CANCELLED_DIGITS:
            cause = f"so many so close would cancel to {cls.cancelled_digits(values)} digits"
            raise InputError("elements", f"{cause}; allowed: {_MOST_CANCELLED_DIGITS}")

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return super().lost_digits(values) + narrow_lobe_digits(values)

    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        # Each element raises the lobe outside the visible region by at most this factor.
        digits_each = math.log10(2 / math.sin(math.pi * values["spacing"] / 2))
        return math.ceil(int(values["elements"]) * digits_each)
