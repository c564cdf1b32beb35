"""The figures of a window for any model: those with real weights at equal spacing have them."""

from contextlib import suppress
from fractions import Fraction

from ...core.aliases import Big
from ...core.arithmetic.balls import is_zero, pack, upper
from ...core.catalogue.entries import TAPER_FIGURES
from ...core.precision import NeedsPrecision
from ..model import LONGEST_MEASURED_APERTURE, Model, lattice
from ..pattern.lobes import Shape
from ..pattern.measured_shape import Facts, MeasuredShape
from .figures import LongTaper, Taper


def is_taper(model: Model) -> bool:
    """Weights that add up to 0 have no level to refer to."""
    if model.is_planar or (model.spacing is None and model.count > 1):
        return False
    if not model.has_real_weights or model.parity < 0:
        return False
    if exact := model.exact_weights:
        return bool(sum(real for real, _ in exact))
    return not is_zero(pack(model.weights).sum(), max(map(upper, model.weights)))


def taper_figure(name: str, model: Model) -> Big | None:
    if not is_taper(model):
        return None
    spacing, weights = model.spacing or Fraction(1, 2), pack(model.weights)
    # A model's own shape reaches to u = 2, and half a period is wanted.
    is_in_sight = spacing >= 0.25 and model.count * spacing <= LONGEST_MEASURED_APERTURE
    spacing = spacing if is_in_sight else Fraction(1, 2)

    def shape() -> Shape | None:
        if is_in_sight:
            return model.shape
        places = lattice(model.count, spacing)
        is_flat = sum(weight != 0 for weight in weights) < 2
        facts = Facts(one_phase=bool(model.parity))
        return None if is_flat else MeasuredShape(places, list(weights), spacing, 2, facts)

    return getattr(Taper(weights, shape, spacing), name)


def fast_figures(model: Model) -> dict[str, float | None]:
    """Those that float64 gives to 13 digits."""
    found: dict[str, float | None] = {}
    weights = None if model.is_planar or model.spacing is None else model.fast_weights()
    with suppress(NeedsPrecision):
        taper = None if weights is None or weights.dtype.kind == "c" else LongTaper(weights)
        for name in TAPER_FIGURES if taper else ():
            with suppress(NeedsPrecision):
                value = getattr(taper, name)
                found[name] = None if value is None else float(value)
    return found
