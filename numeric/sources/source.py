"""A source at one working precision: its integrals, its cumulative distribution and the inverse.

A level is a value of the cumulative distribution, from 0 to 1.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy as sp
from flint import acb, arb, fmpq

from ...core.aliases import Big, Expr, Values
from ...core.arithmetic.balls import (
    Balls,
    around_zero,
    compare,
    fraction,
    is_exactly_zero,
    is_zero,
    may_be_zero,
    number,
    pack,
    power_of_two,
    product,
    radius,
    rational,
    upper,
)
from ...core.arithmetic.floats import Floats
from ...core.arithmetic.functions import cos, cospi, pi, root_of, sinpi, whole_power
from ...core.arithmetic.precision import take_as_approximate, working, working_bits
from ...core.errors import InputError, quoted
from ...core.progress import tracked
from ...derivations.calculus import interpolation as series
from ...derivations.calculus.edges import Edge, in_order, value_of
from ...derivations.calculus.pieces import Flat, Impulse, Piece
from ...derivations.lambdified import enclosure, evaluate, for_balls
from ...derivations.sources import taylor_ideal
from ...derivations.sources.forms import SourceForm, source_form, value_at
from ...inputs.expressions.functions import FUNCTIONS
from ..model import Model
from ..pattern.exact_sums import part_vanishes, terms_at
from ..solvers.quadrature import Rule, wave_bound
from .fast_inverse import fast_inverse
from .stretches import Stretch
from .survey import DIP_BITS, survey

Bound: TypeAlias = Callable[[Big], Big]
"""From a complex ball of t to a number that no integrand's magnitude passes there."""
Levels: TypeAlias = Callable[[int], Big]
"""Rising with their index."""


@lru_cache(maxsize=32)
def require_fit(form: SourceForm, *, as_density: bool) -> None:
    """Real, integrable and somewhere positive; `as_density`, also nowhere negative."""
    with working(120):
        surveyed, masses = survey(form), [mass for _, mass in Source(form).impulses]
        if any(isinstance(mass, acb) for mass in masses):
            raise surveyed.refusal("is not real at every element or impulse", "real")
        if as_density:
            _ = surveyed.is_surely_not_negative
            if any(mass < 0 for mass in masses):
                raise surveyed.refusal("has a negative element or impulse", "never negative")
        if not any(mass > 0 for mass in masses) and not surveyed.is_positive_somewhere:
            raise surveyed.refusal("is negative or 0 throughout", "positive somewhere")


def dip_remarks(form: SourceForm) -> list[str]:
    """For a source that must never be negative."""
    with working(120):
        if survey(form).is_surely_not_negative:
            return []
    size = f"1e-{int(DIP_BITS * math.log10(2))}"
    return [f"The source touches 0, and is only proved not to dip {size} of its mean below it."]


@lru_cache(maxsize=8)
def rational_means(form: SourceForm, count: int) -> list[Fraction] | None:
    """The moments over the total, exactly, if they are rational and a rule gives them."""
    for wanted in (min(count, 5), count):
        means = form.mean_powers(wanted, search=False)
        if means is None or not all(mean.is_Rational for mean in means):
            return None
    return [Fraction(int(mean.p), int(mean.q)) for mean in means or []]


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


@lru_cache(maxsize=32)
def _pieces(form: SourceForm, side: int, _bits: int) -> list[Piece]:
    """Of the density on one side of t = 0. An even source's integrals need only the right."""
    if form.density == 0:
        return []
    places = (Edge(fmpq(int(place.p), int(place.q))) for place in form.places)
    edges = in_order([*survey(form).edges, *places])
    return survey(form).cover([edge for edge in edges if not side * edge.at() < 0])


class _Part(NamedTuple):
    """An impulse or a stretch, with its ends in t and its levels there."""

    body: Impulse | Stretch
    ends: tuple[Big, Big]
    levels: tuple[Big, Big]


class Source:
    def __init__(self, form: SourceForm) -> None:
        self.form, self.is_even = form, form.is_even
        self._known: list[Big] = []

    @cached_property
    def impulses(self) -> list[tuple[Fraction, Big]]:
        """A mass is exact where it is known to be."""
        form = self.form
        if form.array is not None:
            weights = _array_model(form.name)(form.array).weights
            masses = [rational(weight) or weight for weight in weights]
        else:
            masses = [for_balls(mass, ())(()) for _, mass in form.impulses]
        pairs = zip(form.places, masses, strict=True)
        return [
            (Fraction(int(at.p), int(at.q)), mass)
            for at, mass in pairs
            if not is_exactly_zero(mass)
        ]

    @property
    def support(self) -> int | None:
        """The number of points that it consists of, if it is only points."""
        return len(self.impulses) if self.form.density == 0 else None

    def density(self, at: Big) -> Big:
        exact = rational(at)
        value = value_of(survey(self.form).density, at if exact is None else exact).real
        if exact is None or value == 0 or not may_be_zero(value):
            return value
        return enclosure(value_at(self.form.density, sp.Rational(int(exact.p), int(exact.q)))).real

    def _density_rule(self, bound: Bound, sides: tuple[int, ...]) -> Rule:
        pieces = [piece for side in sides for piece in _pieces(self.form, side, working_bits())]
        rules = [piece.rule(lambda t, _: bound(t))[1:] for piece in pieces]
        nodes, weights, errors = zip((pack([]), pack([]), arb(0)), *rules, strict=True)
        return Rule(np.concatenate(nodes), np.concatenate(weights), sum(errors))

    def _with_impulses(self, rule: Rule) -> Rule:
        places, masses = ([pair[part] for pair in self.impulses] for part in (0, 1))
        return Rule(np.r_[rule.nodes, pack(places)], np.r_[rule.weights, pack(masses)], rule.error)

    def even_rule(self, bound: Bound) -> Rule:
        """If the source is even, this serves only integrands that are, with half of the nodes."""
        if not self.is_even:
            return self.rule(bound)
        nodes, weights, error = self._density_rule(bound, (1,))
        return self._with_impulses(Rule(nodes, 2 * weights, 2 * error))

    def rule(self, bound: Bound) -> Rule:
        """The weights add up to the source's total."""
        if not self.is_even:
            return self._with_impulses(self._density_rule(bound, (-1, 1)))
        nodes, weights, error = self._density_rule(lambda t: bound(t) + bound(-t), (1,))
        mirrored = Rule(np.r_[-nodes[::-1], nodes], np.r_[weights[::-1], weights], error)
        return self._with_impulses(mirrored)

    def rule_with_levels(self, bound: Callable[[Big, Big], Big]) -> tuple[Rule, Balls]:
        """For an integrand of t and of the level there, which rises across an impulse too."""
        rows = [(pack([]), pack([]), pack([]), arb(0))]
        for body, _, (start, _) in self._parts:
            pieces = body.pieces if isinstance(body, Stretch) else [body]
            masses = body.masses_before() if isinstance(body, Stretch) else [0]
            for piece, mass in zip(pieces, masses, strict=True):
                first = start + mass / self.total
                s, t, weights, error = piece.rule(
                    lambda at, rise, first=first: bound(at, first + rise / self.total)  # type: ignore[misc]
                )
                rows.append(
                    (t, weights, pack(map(piece.primitive(0).at, s)) / self.total + first, error)
                )
        *columns, errors = zip(*rows, strict=True)
        nodes, weights, levels = map(np.concatenate, columns)
        return Rule(nodes, weights, sum(errors)), levels

    def moments(self, count: int) -> list[Big]:
        """Those of an even source's odd orders are the int 0."""
        step, found = 2 if self.is_even else 1, []
        if self.form.ideal is not None:
            constant = enclosure(self.form.ideal)
            found = [evaluate(taylor_ideal.MOMENT, k, constant) for k in range((count + 1) // 2)]
        else:
            nodes, terms, error = self.even_rule(lambda t: max(upper(t), arb(1)) ** (count - 1))
            factors = nodes * nodes if self.is_even else nodes
            for _ in tracked(range(0, count, step), "integrating the source"):
                found.append(terms.sum() + error)
                terms = terms * factors
        return [0 if order % step else found[order // step] for order in range(count)]

    def means(self, count: int) -> list[Big]:
        """The moments over the total: Fractions where they are known exactly."""
        exact = rational_means(self.form, count)
        if exact is not None:
            return list(exact)
        if len(self._known) < count:
            self._known = self.moments(count)
        return [1, *(m if m == 0 else m / self._known[0] for m in self._known[1:count])]

    def cumulative(self, end: Fraction) -> Big:
        return self._mass_up_to(number(end))

    def pattern(self, z: Fraction) -> Big:
        """Real for an even source."""
        if self.form.ideal is not None:
            return evaluate(taylor_ideal.PATTERN, z, enclosure(self.form.ideal)).real
        parts = [part[0] for part in self.transforms(pack([z]))]
        if self.support and all(isinstance(mass, fmpq) for _, mass in self.impulses):
            places, masses = zip(*self.impulses, strict=True)
            terms = terms_at(places, [(fraction(mass), Fraction(0)) for mass in masses], z / 2)
            for index, part in enumerate(parts):
                if may_be_zero(part) and part_vanishes(terms, imaginary=bool(index)):
                    parts[index] = arb(0)
        return parts[0] if self.is_even else acb(*parts)

    def transforms(self, z: Balls) -> tuple[Balls, Balls]:
        """The integrals of cos(pi z t) and sin(pi z t)."""
        nodes, weights, error = self.even_rule(wave_bound(pi() * max(map(upper, z))))
        real = (product(cospi(nodes * at), weights) + error for at in tracked(z, "source pattern"))
        odd = (
            0 if self.is_even or at == 0 else product(sinpi(nodes * at), weights) + error
            for at in z
        )
        return pack(real), pack(odd)

    def patterns(self, z: Balls) -> tuple[Balls, Balls]:
        """The same for a total of 1."""
        real, imaginary = self.transforms(z)
        return real / self.total, imaginary / self.total

    def matched_moments(self, nodes: list[Big], weights: list[Big], known: int) -> int:
        """The order through which an array's moments are these, counted up to 2 N - 1.

        They are by construction through the order `known`, and if odd, by symmetry.
        """
        places, shares = pack(nodes), pack(weights) / sum(weights)
        for order in range(known + 1, 2 * len(nodes)):
            if not (self.is_even and order % 2):
                terms = shares * whole_power(places, order)
                if not is_zero(
                    terms.sum() - number(self.means(order + 1)[order]), np.abs(terms).sum()
                ):
                    return order - 1
        return 2 * len(nodes) - 1

    @cached_property
    def total(self) -> Big:
        """The integral of it all."""
        _, weights, error = self.even_rule(lambda _: 1)
        return weights.sum() + error

    @cached_property
    def size(self) -> Big:
        """About the integral of its magnitude."""
        return upper(np.abs(self.even_rule(lambda _: 1).weights).sum())

    @property
    def has_beam(self) -> bool:
        """Whether the pattern at u = 0, which others are scaled by, is clear of 0."""
        return bool(abs(self.total) * 10**15 > self.size)

    def as_array(self, length: Big, reach: Big) -> tuple[Balls, Balls]:
        """Positions and weights that have the source's pattern for u up to `reach`.

        The error of that is bounded for the pattern, but not for its slope.
        """
        if self.support is None:
            take_as_approximate()
        nodes, weights, error = self.rule(wave_bound(pi() * (length * reach + 1)))
        weights[0] += error
        return nodes * (length / 2), weights

    @cached_property
    def _bodies(self) -> list[Impulse | Stretch]:
        """From left to right."""
        impulses = [Impulse(number(place), mass) for place, mass in self.impulses]
        pieces = [piece for side in (-1, 1) for piece in _pieces(self.form, side, working_bits())]
        places, bodies = [impulse.at for impulse in impulses], list[Impulse | Stretch](impulses)

        def run_of(piece: Piece) -> int | None:
            """The number of impulses before it, or None in a gap."""
            if isinstance(piece, Flat) and piece.is_empty:
                return None
            return bisect_left(places, True, key=lambda at: not at <= piece.interval.middle)  # type: ignore[attr-defined]

        stretches = [
            (index, list(run)) for index, run in groupby(pieces, run_of) if index is not None
        ]
        for index, run in reversed(stretches):
            bodies.insert(index, Stretch(run, run[0].interval.low, run[-1].interval.high))  # type: ignore[attr-defined]
        return bodies

    @cached_property
    def _parts(self) -> list[_Part]:
        """For a total that is not 0."""
        bodies = self._bodies
        masses = list(accumulate(body.mass for body in bodies))
        levels = [fmpq(0), *(mass / masses[-1] for mass in masses[:-1]), fmpq(1)]
        ends = ((b.low, b.high) if isinstance(b, Stretch) else (b.at, b.at) for b in bodies)
        return list(map(_Part, bodies, ends, pairwise(levels)))

    def levels(self, places: list[Big]) -> Balls:
        """An impulse counts from its own place on."""
        return pack(self._mass_up_to(place) / self.total for place in places)

    def mean_distances(self, places: Balls) -> Balls:
        """From each place to the source's mass."""
        stretches = [body for body in self._bodies if isinstance(body, Stretch)]

        def up_to(place: Big, order: int) -> Big:
            return sum((stretch.up_to(place, order) for stretch in stretches), fmpq(0))

        whole = up_to(fmpq(1), 1) - places * up_to(fmpq(1), 0)
        inside = (at * up_to(at, 0) - up_to(at, 1) for at in places)
        points = (np.abs(places - number(at)) * mass for at, mass in self.impulses)
        return np.asarray(sum(points, whole + 2 * pack(inside)) / self.total)

    def _mass_up_to(self, place: Big) -> Big:
        found = fmpq(0)
        for body in self._bodies:
            if isinstance(body, Stretch):
                found += body.up_to(place)
            elif compare(body.at, place) <= 0:
                found += body.mass
        return found

    def _runs(self, levels: Levels, count: int) -> Iterator[tuple[range, _Part | None, Big]]:
        """Runs of indices, each with the stretch that holds it or else its one place.

        A level that equals that at the end of a part goes to that end, or to the middle of a gap.
        """

        def first(level: Big, side: int) -> int:
            if not count or levels(0) > level:
                return 0
            if levels(count - 1) < level:
                return count
            return bisect_left(range(count), side, key=lambda i: compare(levels(i), level))

        done, edge = 0, self._parts[0].ends[0]
        for part in self._parts:
            left, right = part.ends
            start, stop = first(part.levels[0], 1), first(part.levels[1], 0)
            if done < start:
                yield range(done, start), None, edge if edge is left else (edge + left) / 2
            if start < stop:
                yield range(start, stop), part if isinstance(part.body, Stretch) else None, left
            done, edge = max(start, stop), right
        if done < count:
            yield range(done, count), None, edge

    def inverse(self, levels: list[Big]) -> list[Big]:
        """For levels in increasing order. A place at an edge or an impulse is exact."""
        places = []
        for run, part, place in self._runs(levels.__getitem__, len(levels)):
            if part and isinstance(part.body, Stretch):
                masses = (pack(levels[run.start : run.stop]) - part.levels[0]) * self.total
                places += list(part.body.inverse(masses))
            else:
                places += [place] * len(run)
        return places

    def fast_inverse(self, first: Big, step: Big, count: int) -> Floats:
        """For equally spaced levels, in float64."""
        places, total = np.empty(count), sum(part.body.mass for part in self._parts)
        for run, part, place in self._runs(lambda index: first + index * step, count):
            if part and isinstance(part.body, Stretch):
                inner = (first + run.start * step - part.levels[0]) * total
                place = fast_inverse(part.body, inner, step * total, len(run))
            places[run.start : run.stop] = place if part else float(place)
        return places

    def shared_place(self, first: Big, step: Big, count: int) -> tuple[Big, int] | None:
        """The first place that takes more than one of these levels, and how many."""
        if not self.impulses:
            return None
        runs = self._runs(lambda index: first + index * step, count)
        for place, alike in groupby(runs, lambda run: None if run[1] else rational(run[2])):
            if place is not None and (sharing := sum(len(run[0]) for run in alike)) > 1:
                return place, sharing
        return None


def require_beam(values: Values) -> None:
    with working(30):
        if not Source(source_form(values)).has_beam:
            raise InputError("source", "adds up to 0; allowed: a source with a beam at u = 0")


def chebyshev_rule(source: Source, phase: float) -> tuple[Balls, Balls]:
    """A rule on Chebyshev's nodes that integrates exp(j p t) against the density, for p to `phase`.

    It is exact for polynomials, and the Chebyshev coefficients of the wave are under (p/2)^n/n!.
    """
    count = max(2, math.ceil(phase))
    while count * math.log(phase / 2) - math.lgamma(count + 1) > -working_bits() * math.log(2):
        count += 1
    density = (
        Source(SourceForm(source.form.name, source.form.density)) if source.impulses else source
    )

    def growth(t: Big) -> Big:
        """A Chebyshev polynomial is under (a + b)^n inside the ellipse of semi-axes a and b."""
        corner = acb(upper(t.real), upper(t.imag))
        major = (abs(corner - 1) + abs(corner + 1)) / 2
        return upper(major + root_of(major * major - 1)) ** count

    places, weights, error = density.rule(growth)
    turns = pack(range(count))
    angles = pack(place.mid().max(-1).min(1).acos() for place in places)
    error += around_zero(count**2 * density.size * max(map(radius, places)))  # Markov's inequality.
    moments = pack(product(cos(angles * k), weights) + error for k in turns)
    moments[0] /= 2
    halves = (fmpq(2 * index + 1, 2 * count) for index in range(count))
    found = pack(product(cospi(turns * half), moments) * 2 / count for half in halves)
    found[0] += around_zero(8 * density.size * power_of_two(-working_bits()))
    return series.nodes(count), found


def flat() -> SourceForm:
    return source_form({"source": "uniform"})


def density_form(parameter: str, text: str, density: Expr) -> SourceForm:
    if density.has(FUNCTIONS["delta"]):
        raise InputError(parameter, f"{quoted(text)} has an impulse; allowed: no delta")
    return SourceForm(text, density)
