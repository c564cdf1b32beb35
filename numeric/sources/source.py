"""A source at one working precision: its integrals, its cumulative distribution and the inverse.

Single integrals are by tanh-sinh quadrature, which stays quick at a singular end to hundreds of
digits. Whatever asks at many places works on the source's parts, which are Chebyshev series. A
level is a value of the cumulative distribution, from 0 to 1.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from ...core.aliases import Big, Context, Expr, Values
from ...core.errors import InputError, UndecidedError, quoted
from ...core.precision import tie, working
from ...core.progress import tracked
from ...derivations.sources import taylor_ideal
from ...derivations.sources.forms import SourceForm, source_form, value_at
from ...inputs.expressions.functions import FUNCTIONS
from ..arithmetic.bulk import BULK, BigArray, from_bulk, pack, to_bulk
from ..arithmetic.floats import Floats
from ..arithmetic.lambdified import evaluate
from ..model import Model
from ..solvers.quadrature import integrate
from .stretches import Impulse, Stretch, fast_inverse
from .survey import survey

_MOST_NODES = 1 << 17
Probe: TypeAlias = Callable[[BigArray, BigArray], BigArray]
"""The hardest integrand that a rule must serve, as a function of t and of the level there."""


def number(ctx: Context, constant: Expr) -> Big:
    return ctx.mpf(constant.evalf(ctx.dps + 5, maxn=4 * ctx.dps + 200, chop=False))


@lru_cache(maxsize=32)
def require_fit(form: SourceForm, *, as_density: bool) -> None:
    """Real, integrable and somewhere positive; `as_density`, also nowhere negative."""
    with working(40) as ctx:
        surveyed = survey(form)
        if not all(mass.is_real for _, mass in ([] if form.array else form.impulses)):
            raise surveyed.refusal("is not real at every element or impulse", "real")
        masses = [mass for _, mass in Source(form, ctx).impulses]
        if as_density:
            surveyed.require_not_negative()
            if min(masses, default=0) < 0:
                raise surveyed.refusal("has a negative element or impulse", "never negative")
        if not surveyed.is_positive_somewhere and max(masses, default=0) <= 0:
            raise surveyed.refusal("is negative or 0 throughout", "positive somewhere")


@lru_cache(maxsize=8)
def rational_means(form: SourceForm, count: int) -> list[Fraction] | None:
    """The moments over the total, exactly, if they are rational and a rule gives them."""
    for wanted in (min(count, 5), count):
        means = form.mean_powers(wanted, search=False)
        if means is None or not all(mean.is_Rational for mean in means):
            return None
    return [Fraction(mean.p, mean.q) for mean in means or []]


def _array_model(name: str) -> type[Model]:
    """The methods whose weights can stand as a source."""
    from ..apertures.villeneuve import Villeneuve
    from ..chebyshev.dolph import Dolph
    from ..elementary.binomial import Binomial
    from ..elementary.uniform import Uniform

    models: dict[str, type[Model]] = {
        "uniform": Uniform,
        "binomial": Binomial,
        "dolph": Dolph,
        "villeneuve": Villeneuve,
    }
    return models[name]


class Rule(NamedTuple):
    """The weights add up to the source's total."""

    nodes: BigArray
    weights: BigArray
    levels: BigArray


class _Part(NamedTuple):
    body: Impulse | Stretch
    sign: int
    before: Big = 0

    @property
    def ends(self) -> list[Big]:
        return [self.sign * self.body.low, self.sign * self.body.high][:: self.sign]

    def outward(self, masses: Big) -> Big:
        """From the mass on the left of a place to the mass inside it."""
        return masses - self.before if self.sign > 0 else self.body.mass + self.before - masses


class Source:
    """Use it inside `working`. Arrays hold bulk numbers, and single numbers are the context's."""

    def __init__(self, form: SourceForm, ctx: Context) -> None:
        self.form, self.ctx = form, ctx
        self._known: list[Big] = []
        self._tie, self._noise = to_bulk(tie(ctx)), BULK.exp10(4 - ctx.dps)

    @property
    def is_even(self) -> bool:
        return self.form.is_even

    @cached_property
    def impulses(self) -> list[tuple[Fraction, Big]]:
        form, ctx = self.form, self.ctx
        if form.array is not None:
            masses = _array_model(form.name)(form.array, ctx).weights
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
                found = [a + from_bulk(ctx, b) for a, b in zip(found, sums, strict=True)]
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
            phase = 1j * BULK.pi * to_bulk(z)
            total += integrate(ctx, survey(form), (-1, 1), lambda t, g: [g * BULK.exp(t * phase)])[
                0
            ]
        return total.real if form.is_even else total

    def matched_moments(self, nodes: list[Big], weights: list[Big]) -> int:
        """The order through which an array's moments are these, counted up to 2 N - 1."""
        places, terms = pack(nodes), pack(weights) / to_bulk(self.ctx.fsum(weights))
        for order, mean in enumerate(self.means(2 * len(nodes))):
            if abs(terms.sum() - to_bulk(mean)) > to_bulk(tie(self.ctx)) * abs(terms).sum():
                return order - 1
            terms = terms * places
        return 2 * len(nodes) - 1

    @cached_property
    def _parts(self) -> list[_Part]:
        """From left to right."""
        return _parts_of(self.form, self.ctx.dps)

    @cached_property
    def total(self) -> Big:
        """The integral of it all, as a bulk number."""
        return sum((part.body.mass for part in self._parts), to_bulk(0))

    @property
    def has_beam(self) -> bool:
        """Whether the pattern at u = 0, which others are scaled by, is clear of 0."""
        return bool(abs(self.total) * 10**15 > np.abs(self.rule_to(1).weights).sum())

    def as_array(self, length: Big, reach: Big) -> tuple[BigArray, BigArray]:
        """Positions and weights that have the source's pattern for u up to `reach`."""
        nodes, weights, _ = self.rule_to(length * reach + 1)
        return nodes * (length / 2), weights

    def rule(self, probe: Probe) -> Rule:
        return Rule(
            *map(np.concatenate, zip(*(self._rule(p, probe) for p in self._parts), strict=True))
        )

    def _rule(self, part: _Part, probe: Probe) -> Rule:
        size, earlier = part.body.fewest_nodes, None
        while size <= _MOST_NODES:
            places, weights, masses = part.body.sample(size)
            left = part.before + (masses if part.sign > 0 else part.body.mass - masses)
            rule = Rule(places * part.sign, weights, left / (self.total or 1))
            total = (probe(rule.nodes, rule.levels) * weights).sum()
            if earlier and abs(total - earlier[1]) <= self._noise * np.abs(weights).sum():
                return earlier[0]
            size, earlier = 2 * size, (rule, total)
        raise UndecidedError(f"cannot integrate the source: {_MOST_NODES} nodes are too few")

    def rule_to(self, z: Big) -> Rule:
        """For waves exp(j pi z t), and all slower ones."""
        return self.rule(lambda t, _: waves(t, max(z, 1)))

    def patterns(self, z: BigArray) -> tuple[BigArray, BigArray]:
        """The real and imaginary parts at each z, for a total of 1."""
        nodes, weights, _ = self.rule_to(np.abs(z).max())
        if self.is_even:
            nodes, weights = nodes[nodes >= 0], (weights * (1 + (nodes > 0)))[nodes >= 0]
        phases, weights = nodes * BULK.pi, weights / self.total
        real = pack(BULK.cos(phases * at) @ weights for at in tracked(z, "source pattern"))
        odd = (0 if self.is_even else BULK.sin(phases * at) @ weights for at in z)
        return real, pack(odd)

    def levels(self, places: BigArray) -> BigArray:
        """An impulse counts from its own place on."""
        return np.asarray(self._up_to(places, moment=False) / self.total)

    def mean_distances(self, places: BigArray) -> BigArray:
        """From each place to the source's mass."""
        mean = self._up_to(pack([1]), moment=True)[0] / self.total
        inside = places * self.levels(places) - self._up_to(places, moment=True) / self.total
        return np.asarray(mean - places + 2 * inside)

    def _up_to(self, places: BigArray, *, moment: bool) -> BigArray:
        found = places * 0
        for part in self._parts:
            body, (left, right) = part.body, part.ends
            if isinstance(body, Impulse):
                found[places >= left] += body.mass * (left if moment else 1)
                continue
            # Counted outwards, a moment in r has the sign of t and a mass has not.
            inside = (left < places) & (places < right)
            partial = body.moment_to if moment else body.mass_to
            values = partial(np.append(places[inside] * part.sign, body.high))
            sign = part.sign if moment else 1
            found[inside] += sign * (values[:-1] if part.sign > 0 else values[-1] - values[:-1])
            found[places >= right] += sign * values[-1]
        return found

    def _runs(self, first_over: Callable[[Big], int]) -> Iterator[tuple[range, _Part | None, Big]]:
        """Runs of indices, each with the stretch that holds it or else its one place.

        A level that ties with the end of a part goes to that end, or to the middle of a gap.
        """
        done, edge = 0, self._parts[0].ends[0]
        for part in self._parts:
            low, high = part.before / self.total, (part.before + part.body.mass) / self.total
            left, right = part.ends
            start = max(done, first_over(low + self._tie))
            stop = max(start, first_over(high - self._tie))
            yield range(done, start), None, (edge + left) / 2
            yield range(start, stop), part if isinstance(part.body, Stretch) else None, left
            done, edge = stop, right
        yield range(done, first_over(2)), None, edge

    def _even_runs(
        self, first: Fraction, step: Fraction, count: int
    ) -> list[tuple[range, _Part | None, Big]]:
        start, pace = to_bulk(first), to_bulk(step)
        runs = self._runs(lambda at: min(count, int(BULK.floor((at - start) / pace)) + 1))
        return [run for run in runs if run[0]]

    def inverse(self, levels: BigArray) -> BigArray:
        """For levels in increasing order."""
        places = levels * 0
        for run, part, place in self._runs(lambda at: int(np.searchsorted(levels, at, "right"))):
            chosen = slice(run.start, run.stop)
            if part and run:
                place = part.body.inverse(part.outward(levels[chosen] * self.total)) * part.sign
            places[chosen] = place
        return places

    def fast_inverse(self, first: Fraction, step: Fraction, count: int) -> Floats:
        """For equally spaced levels, in float64."""
        places = np.empty(count)
        for run, part, place in self._even_runs(first, step, count):
            if part and isinstance(part.body, Stretch):
                inner = part.outward(to_bulk(first + run[:: part.sign][0] * step) * self.total)
                found = fast_inverse(part.body, inner, to_bulk(step) * self.total, len(run))
                places[run.start : run.stop] = part.sign * found[:: part.sign]
            else:
                places[run.start : run.stop] = float(place)
        return places

    def shared_place(self, first: Fraction, step: Fraction, count: int) -> tuple[Big, int] | None:
        """The first place that takes more than one of these levels, and how many."""
        place, sharing = to_bulk(2), 0
        for run, part, at in self._even_runs(first, step, count):
            if part or abs(at - place) > self._tie:
                if sharing > 1:
                    break
                place, sharing = at, 0
            sharing += 0 if part else len(run)
        return (place, sharing) if sharing > 1 else None


def waves(t: BigArray, z: Big) -> BigArray:
    """exp(j pi z t)."""
    return np.asarray(BULK.exp(t * BULK.mpc(0, BULK.pi * z)))


@lru_cache(maxsize=32)
def _parts_of(form: SourceForm, digits: int) -> list[_Part]:
    with working(digits) as ctx:
        impulses = Source(form, ctx).impulses
        parts = [_Part(Impulse(to_bulk(at), to_bulk(mass)), 1) for at, mass in impulses]
        if form.density != 0:
            parts += _stretches(form, [at for at, _ in impulses], digits)
        parts.sort(key=lambda part: sum(part.ends))
        before = accumulate((part.body.mass for part in parts), initial=to_bulk(0))
        return [part._replace(before=mass) for part, mass in zip(parts, before, strict=False)]


def _stretches(form: SourceForm, impulses: list[Fraction], digits: int) -> list[_Part]:
    surveyed = survey(form)
    closest = math.ceil((digits + 4) / surveyed.decay) + 5
    with working(digits + closest + 20) as fine:
        edges = sorted({*pack(surveyed.edges(fine)), *pack(impulses)})
        spans = [
            (1, left, right) if left >= 0 else (-1, -right, -left)
            for left, right in pairwise(edges)
            if right - left > BULK.exp10(-digits) and (left >= 0 or not form.is_even)
        ]
    parts = []
    for sign, low, high in spans:
        body = Stretch(surveyed, sign, low, high, digits, closest)
        if not body.is_empty:
            parts += [_Part(body, side) for side in ((-1, 1) if form.is_even else (sign,))]
    return parts


def require_beam(values: Values) -> None:
    with working(30) as ctx:
        if not Source(source_form(values), ctx).has_beam:
            raise InputError("source", "adds up to 0; allowed: a source with a beam at u = 0")


def chebyshev_rule(source: Source, phase: float) -> tuple[BigArray, BigArray]:
    """A rule on Chebyshev's nodes that integrates exp(j p t) against the density, for p to `phase`.

    It is exact for polynomials, and the Chebyshev coefficients of the wave are under (p/2)^n/n!.
    """
    count = max(2, math.ceil(phase))
    while count * math.log(phase / 2) - math.lgamma(count + 1) > -source.ctx.prec * math.log(2):
        count += 1

    def polynomials(nodes: BigArray, weights: BigArray) -> Iterator[BigArray]:
        current, following, twice = weights, weights * nodes, 2 * nodes
        for _ in range(count):
            yield current
            current, following = following, twice * following - current

    moments = pack(integrate(source.ctx, survey(source.form), (-1, 1), polynomials))
    moments[0] /= 2
    nodes = BULK.cos(pack(range(1, 2 * count, 2)) * (BULK.pi / (2 * count)))
    values = polynomials(nodes, pack([Fraction(2, count)] * count))
    return nodes, np.asarray(sum(row * moment for row, moment in zip(values, moments, strict=True)))


def flat() -> SourceForm:
    return source_form({"source": "uniform"})


def density_form(parameter: str, text: str, density: Expr) -> SourceForm:
    if density.has(FUNCTIONS["delta"]):
        raise InputError(parameter, f"{quoted(text)} has an impulse; allowed: no delta")
    return SourceForm(text, density)
