"""A source in mpmath: its impulses, and its density as a rule of quadrature."""

from fractions import Fraction

from ...core.aliases import Big, Context
from ...core.catalogue import METHODS
from ...derivations.formula import Formula
from ...derivations.sources.forms import SourceForm, value_at
from ...derivations.symbols import t
from ...numeric.methods import build
from .density import density_of
from .formulas import evaluate


def impulses_of(form: SourceForm, ctx: Context) -> list[tuple[Big, Big]]:
    """An array that stands as a source has the weights of its own design."""
    if form.array is not None:
        masses = list(build(METHODS[form.name], form.array, "peak", ctx.dps, False).weights)
    else:
        masses = [ctx.mpf(str(mass.evalf(ctx.dps + 5))) for _, mass in form.impulses]
    pairs = zip(form.places, map(ctx.convert, masses), strict=True)
    return [(ctx.convert(Fraction(int(at.p), int(at.q))), mass) for at, mass in pairs if mass]


def density_at(form: SourceForm, ctx: Context, at: Big) -> Big:
    if not at:
        return ctx.mpf(str(value_at(form.density, 0).evalf(ctx.dps + 5)))
    return evaluate(Formula(t, (t,), form.density), ctx, at).real


def as_array(form: SourceForm, ctx: Context, digits: int, rate: Big) -> tuple[list[Big], list[Big]]:
    """Places in t and masses, good for powers of t up to `rate` and waves up to exp(j rate t)."""
    places, masses = density_of(form.density).as_array(ctx, digits, rate)
    impulses = impulses_of(form, ctx)
    return places + [at for at, _ in impulses], masses + [mass for _, mass in impulses]
