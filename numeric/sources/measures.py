"""A source at one working precision."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, lru_cache

from ...core.aliases import Big, Context, Expr
from ...core.catalogue.sources import ARRAYS
from ...core.guards import load
from ...core.precision import tie, working
from ...derivations.sources import taylor_ideal
from ...derivations.sources.forms import SourceForm, value_at
from ..arithmetic.bulk import FUNCTIONS, BigArray, from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate
from .quadrature import integrate
from .survey import survey


def number(ctx: Context, constant: Expr) -> Big:
    return ctx.mpf(constant.evalf(ctx.dps + 5, maxn=4 * ctx.dps + 200, chop=False))


def require_fit(form: SourceForm, *, as_density: bool) -> None:
    """Real, integrable and somewhere positive; `as_density`, also nowhere negative."""
    with working(40) as ctx:
        looked_at = survey(form)
        if not all(mass.is_real for _, mass in ([] if form.array else form.impulses)):
            raise looked_at.refusal("is not real at every element or impulse", "real")
        masses = [mass for _, mass in Measure(form, ctx).impulses]
        if as_density:
            looked_at.require_not_negative()
            if min(masses, default=0) < 0:
                raise looked_at.refusal("has a negative element or impulse", "never negative")
        if not looked_at.is_positive_somewhere and max(masses, default=0) <= 0:
            raise looked_at.refusal("is negative or 0 throughout", "positive somewhere")


@lru_cache(maxsize=8)
def rational_means(form: SourceForm, count: int) -> list[Fraction] | None:
    """The moments over the total, exactly, if they are rational and a rule gives them."""
    for wanted in (min(count, 5), count):
        means = form.mean_powers(wanted, search=False)
        if means is None or not all(mean.is_Rational for mean in means):
            return None
    return [Fraction(mean.p, mean.q) for mean in means or []]


class Measure:
    def __init__(self, form: SourceForm, ctx: Context) -> None:
        self.form, self.ctx = form, ctx
        self._known: list[Big] = []

    @cached_property
    def impulses(self) -> list[tuple[Fraction, Big]]:
        form, ctx = self.form, self.ctx
        if form.array is not None:
            masses = load("numeric", ARRAYS[form.name].routine)(form.array, ctx).weights
        else:
            masses = [number(ctx, mass) for _, mass in form.impulses]
        pairs = zip(form.places, masses, strict=True)
        return [(Fraction(place.p, place.q), mass) for place, mass in pairs if mass]

    @property
    def support(self) -> int | None:
        """The number of points that it consists of, if it is only points."""
        return len(self.impulses) if self.form.density == 0 else None

    def density(self, at: Big) -> Big:
        if not at:
            return number(self.ctx, value_at(self.form.density, 0))
        return evaluate(survey(self.form).density, self.ctx, at).real

    def moments(self, count: int) -> list[Big]:
        """Those of an even source's odd orders are the int 0."""
        form, ctx, step = self.form, self.ctx, 2 if self.form.is_even else 1
        orders = range(0, count, step)

        def powers(nodes: BigArray, weights: BigArray) -> Iterator[BigArray]:
            factor = nodes**step
            for _ in orders:
                yield weights
                weights = weights * factor

        found: list[Big] = [0] * len(orders)
        if form.ideal is not None:
            constant = number(ctx, form.ideal)
            found = [evaluate(taylor_ideal.MOMENT, ctx, order // 2, constant) for order in orders]
        else:
            if form.density != 0:
                halves = integrate(ctx, survey(form), (step - 2, 1), powers)
                found = [step * half for half in halves]
            if self.impulses:
                sums = (
                    terms.sum() for terms in powers(*map(pack, zip(*self.impulses, strict=True)))
                )
                found = [a + from_gmpy(ctx, b) for a, b in zip(found, sums, strict=True)]
        return [0 if order % step else found[order // step] for order in range(count)]

    def means(self, count: int) -> list[Big]:
        """The moments over the total: Fractions where they are known exactly."""
        exact = rational_means(self.form, count)
        if exact is not None:
            return list(exact)
        if len(self._known) < count:
            self._known = self.moments(count)
        return [moment and moment / self._known[0] for moment in self._known[:count]]

    def cumulative(self, end: Fraction) -> Big:
        total = sum(mass for place, mass in self.impulses if place <= end)
        if end == -1 or self.form.density == 0:
            return total
        return total + integrate(self.ctx, survey(self.form), (-1, end), lambda _, g: [g])[0]

    def pattern(self, z: Fraction) -> Big:
        """Real for an even source."""
        form, ctx = self.form, self.ctx
        if form.ideal is not None:
            return evaluate(taylor_ideal.PATTERN, ctx, z, number(ctx, form.ideal)).real
        total = ctx.mpc(sum(mass * ctx.expjpi(ctx.convert(z * at)) for at, mass in self.impulses))
        if form.density != 0:
            phase = 1j * FUNCTIONS.pi * to_gmpy(z)
            total += integrate(
                ctx, survey(form), (-1, 1), lambda t, g: [g * FUNCTIONS.exp(t * phase)]
            )[0]
        return total.real if form.is_even else total

    def matched_moments(self, nodes: list[Big], weights: list[Big]) -> int:
        """The order through which an array's moments are these, counted up to 2 N - 1."""
        places, terms = pack(nodes), pack(weights) / to_gmpy(self.ctx.fsum(weights))
        for order, mean in enumerate(self.means(2 * len(nodes))):
            if abs(terms.sum() - to_gmpy(mean)) > to_gmpy(tie(self.ctx)) * abs(terms).sum():
                return order - 1
            terms = terms * places
        return 2 * len(nodes) - 1
