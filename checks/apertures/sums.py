"""Checks of the sum patterns. Each returns the u of the beam, or None to leave it to the design."""

from ...core.aliases import Big
from ..subject import Subject, some_of
from .transforming import Quadrature, Transformed, checked_nbar, lobes_to_see


def check_one_parameter(subject: Subject) -> None:
    b = subject.quantity("H" if "diameter" in subject.values else "B")
    rule = Quadrature(subject, odd=False, reach=4 + float(b))
    ctx, b = rule.ctx, rule.ctx.convert(b)

    def distribution(t: Big) -> Big:
        """The series of I0."""
        total, term, order = 0, ctx.one, 0
        while term > ctx.eps * total:
            total, order = total + term, order + 1
            term *= (ctx.pi * b / 2 / order) ** 2 * (1 - t**2)
        return total

    zeros = [ctx.hypot(rule.node(index), b) for index in (1, 2, 3)]
    source = Transformed(rule, distribution, zeros)
    source.compare({"half_power": "u3"})
    level = (
        -20 * subject.ctx.log10(subject.asked_ratio())
        if b
        else subject.quantity("uniform_sidelobe_db")
    )
    subject.compare("the first sidelobe is at the level asked", [(source.levels_db[0], level)])


def check_taylor(subject: Subject) -> None:
    nbar = checked_nbar(subject)
    last = lobes_to_see(subject, nbar) + 1
    rule = Quadrature(subject, odd=False, reach=last + nbar)
    ctx = rule.ctx
    a = ctx.acosh(ctx.convert(subject.asked_ratio())) / ctx.pi
    sigma = rule.node(nbar) / ctx.hypot(a, nbar - 0.5)
    zeros = [sigma * ctx.hypot(a, index - 0.5) for index in range(1, nbar)]
    edges = [*zeros, *map(rule.node, range(nbar, last + 1))]
    Transformed(rule, rule.with_zeros(zeros), edges).compare({"half_power": "actual_u3"}, nbar=nbar)
    ideal = ctx.cos(ctx.pi * ctx.sqrt(ctx.convert(subject.quantity("u3")) ** 2 - a**2)).real
    pairs = [(subject.quantity("A"), a), (subject.quantity("sigma"), sigma)]
    pairs += [
        (ideal * ctx.sqrt(2), subject.asked_ratio()),
        *zip(subject.design.moved_zeros, zeros, strict=True),
    ]
    subject.compare("A, sigma, u3 and the zeros", pairs)


def check_villeneuve(subject: Subject) -> None:
    ctx, count, nbar = subject.ctx, len(subject.weights), subject.design.nbar_used
    x0 = ctx.cosh(ctx.acosh(subject.asked_ratio()) / (count - 1))
    phases = [
        ctx.acos(ctx.cospi(ctx.mpf(2 * n - 1) / (2 * count - 2)) / x0) for n in range(1, nbar + 1)
    ]
    zeros = [*(nbar * phase / phases[-1] for phase in phases[:-1]), *range(nbar, count // 2 + 1)]
    length, peak = count * subject.parameter("spacing"), abs(subject.pattern(0))
    pairs = ((subject.pattern(z / length), 0) for z in some_of(zeros))
    subject.compare("every zero, by direct summation", pairs, size=peak)
    subject.compare("sigma", [(subject.quantity("sigma"), ctx.pi * nbar / count / phases[-1])])
