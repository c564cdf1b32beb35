"""Transform a distribution by quadrature, and measure the pattern that it really has."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

from mpmath.calculus.quadrature import GaussLegendre

from ...core.aliases import Big, Context
from ...core.errors import InputError
from ...core.progress import tracked
from ...numeric.sweeps import table
from ..reference.bessel import bessel_j
from ..subject import Subject

MOST_NBAR = 30
Function = Callable[[Big], Big]


class Quadrature:
    """Means over a line or a disc, good up to a pattern variable of `reach`."""

    def __init__(self, subject: Subject, *, odd: bool, reach: float) -> None:
        self.subject, self.odd, self.is_disc = subject, odd, "diameter" in subject.values
        self.ctx: Context = type(subject.ctx)()
        level = subject.parameter("sidelobe_db") / 20 or self.ctx.log10(
            subject.parameter("ratio") or 1
        )
        self.ctx.dps = subject.digits + 12 + 2 * int(level)
        degree = int((1.3 * reach + 0.5 * self.ctx.dps) // 3).bit_length() + 1
        rule = GaussLegendre(self.ctx).calc_nodes(degree, self.ctx.prec)
        self.rule = [((1 + place) / 2, weight / 2) for place, weight in rule]
        self.places = [place for place, _ in self.rule]
        self.shares = [weight * (2 * t if self.is_disc else 1) for t, weight in self.rule]

    def kernel(self, at: Big, order: int | None = None) -> Big:
        if not self.is_disc:
            return self.ctx.sinpi(at) if self.odd else self.ctx.cospi(at)
        return bessel_j(self.ctx, int(self.odd) if order is None else order, self.ctx.pi * at)

    def kernel_slope(self, at: Big) -> Big:
        ctx = self.ctx
        if not self.is_disc:
            return ctx.cospi(at) if self.odd else -ctx.sinpi(at)
        return (
            self.kernel(at, 0) - self.kernel(at) / (ctx.pi * at)
            if self.odd
            else -self.kernel(at, 1)
        )

    def node(self, index: int) -> Big:
        """Where the kernel is flat, from mpmath's own table of Bessel zeros."""
        if not self.is_disc or not (index or self.odd):
            return self.ctx.mpf(2 * index + self.odd) / 2
        return self.ctx.besseljzero(1, index + self.odd, derivative=int(self.odd)) / self.ctx.pi

    def waves(self, z: Big) -> list[Big]:
        return [
            share * self.kernel(z * t) for t, share in zip(self.places, self.shares, strict=True)
        ]

    def with_zeros(self, zeros: list[Big]) -> Function:
        """The sum of modes whose transform is 0 at these, by solving for its coefficients."""
        ctx, nodes = self.ctx, [self.node(index) for index in range(len(zeros) + 1)]
        modes = [[self.kernel(node * t) for t in self.places] for node in nodes]
        rows = [[ctx.fdot(mode, waves) for mode in modes] for waves in map(self.waves, zeros)]
        weights = ctx.lu_solve([[1] + [0] * len(zeros), *rows], [1] + [0] * len(zeros))
        return lambda t: ctx.fdot(list(weights), [self.kernel(node * t) for node in nodes])


class Transformed:
    """The pattern of a distribution. `edges` are its zeros, or near enough to bracket the peaks."""

    def __init__(self, quadrature: Quadrature, distribution: Function, edges: list[Big]) -> None:
        self._rule, self.ctx, self._distribution = quadrature, quadrature.ctx, distribution
        self._samples, self._edges = list(map(distribution, quadrature.places)), edges

    def pattern(self, z: Big) -> Big:
        return self.ctx.fdot(self._samples, self._rule.waves(z))

    def slope(self, z: Big) -> Big:
        rule = self._rule
        terms = (
            s * t * rule.kernel_slope(z * t) for t, s in zip(rule.places, rule.shares, strict=True)
        )
        return self.ctx.pi * self.ctx.fdot(self._samples, terms)

    def root(self, function: Function, low: Big, high: Big) -> Big:
        margin = (high - low) / 50
        return self.ctx.findroot(
            function, (low + margin, high - margin), solver="anderson", verify=False
        )

    @cached_property
    def beam(self) -> Big:
        return self.root(self.slope, 0, self._edges[0]) if self._rule.odd else 0

    @cached_property
    def levels_db(self) -> list[Big]:
        spans = tracked(list(pairwise(self._edges)), "measuring lobes")
        heights = (self.pattern(self.root(self.slope, *span)) for span in spans)
        return [20 * self.ctx.log10(abs(height / self.pattern(self.beam))) for height in heights]

    def figures(self) -> dict[str, Big]:
        ctx, rule, peak = self.ctx, self._rule, self.pattern(self.beam)
        power = ctx.fdot([sample**2 for sample in self._samples], rule.shares)
        found = {"efficiency": peak**2 / power * (2 if rule.odd and rule.is_disc else 1)}
        if rule.odd:
            moment = ctx.fdot(
                self._samples, [t * s for t, s in zip(rule.places, rule.shares, strict=True)]
            )
            spread = ctx.fdot([t**2 for t in rule.places], rule.shares)
            return found | {"slope": moment / ctx.sqrt(power * spread), "peak": self.beam}
        null = self._edges[0]
        inside = ctx.fsum(
            weight * self.pattern(null * t) ** 2 * (ctx.pi**2 * null * t / 2 if rule.is_disc else 2)
            for t, weight in rule.rule
        )
        half = self.root(lambda z: self.pattern(z) - peak / ctx.sqrt(2), 0, null)
        return found | {"beam_efficiency": inside * null / power, "half_power": half}

    def compare(self, names: dict[str, str], **fixed: Big) -> None:
        """The array's weights, then the source's figures. `names` gives ours for some of those."""
        subject, ctx = self._rule.subject, self.ctx
        expected = self._weights()
        scale = max(map(abs, expected)) * ctx.sign(ctx.fdot(expected, subject.weights))
        pairs = zip(subject.weights, (weight / scale for weight in expected), strict=True)
        subject.compare("each weight, from a distribution made afresh", pairs, covers=["weights"])
        figures = {names.get(name, name): value for name, value in self.figures().items()}
        figures["peak_sidelobe_db"] = max(self.levels_db)
        own = ("sidelobe_db", "ratio", "zeros")
        given = {name: subject.values[name] for name in own if name in subject.values}
        row = table(subject.design.method, show=figures, digits=ctx.dps, **given, **fixed).rows[0]
        for name, value in figures.items():
            subject.compare(f"the source's {name}, by quadrature", [(row[name], value)])
        kept = (names.get("half_power"), "beam_efficiency")
        if printed := {name: value for name, value in figures.items() if name in kept}:
            subject.confirm("the design gives the source's figures", **printed)
        if "nbar" in fixed:
            nodes, peak = map(self._rule.node, range(fixed["nbar"])), self.pattern(self.beam)
            samples = [self.pattern(node) / peak for node in nodes]
            asked = subject.values["nbar"]
            used = asked if isinstance(asked, int) else fixed["nbar"]
            name = "nbar, and the pattern at the nodes"
            subject.confirm(name, coefficients=samples, nbar_used=used, size=1)

    def _weights(self) -> list[Big]:
        subject, ctx, odd = self._rule.subject, self.ctx, self._rule.odd
        places = [ctx.convert(place) for place in subject.positions]
        if not self._rule.is_disc:
            half = len(places) * ctx.convert(subject.values["spacing"]) / 2
            return [self._distribution(abs(x) / half) * (ctx.sign(x) if odd else 1) for x in places]
        half, pairs = (
            ctx.convert(subject.values["diameter"]) / 2,
            zip(places[::2], places[1::2], strict=True),
        )
        radii = [(x, ctx.hypot(x, y)) for x, y in pairs]
        each = {r: self._distribution(r / half) for r in {r for _, r in radii}}
        return [each[r] * (x and x / r if odd else 1) for x, r in radii]


def checked_nbar(subject: Subject) -> int:
    nbar: int = subject.result("nbar_used")
    if nbar > MOST_NBAR:
        raise InputError("nbar", f"{nbar} is too large to check; allowed: at most {MOST_NBAR}")
    return nbar


def lobes_to_see(subject: Subject, nbar: int) -> int:
    """With too small an nbar the highest lobe is further out, up to about nbar^1.5."""
    enough = nbar >= (subject.ctx.log(subject.asked_ratio()) / 3) ** 2 + 1
    return nbar + 1 if enough else int(1.5 * nbar**1.5) + 3
