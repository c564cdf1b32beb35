"""An independent check of the one-parameter distributions."""

from ...core.aliases import Big
from ..subject import Subject
from .transform import Quadrature, Transformed


def check_taylor_one_parameter(subject: Subject) -> None:
    name = "H" if "diameter" in subject.values else "B"
    b = subject.quantity(name)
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
    (uniform,) = Transformed(rule, lambda _: ctx.one, [rule.node(1), rule.node(2)]).levels_db
    level = -20 * subject.ctx.log10(subject.asked_ratio()) if b else uniform
    pairs = [(source.levels_db[0], level)]
    subject.compare("the first sidelobe is at the level asked", pairs, covers=[name])
    subject.confirm("the uniform aperture's sidelobe", uniform_sidelobe_db=uniform)
