"""An independent check of Taylor's nbar distributions."""

from ..subject import Subject
from .transform import Quadrature, Transformed, checked_nbar, lobes_to_see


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
        *zip(subject.result("moved_zeros"), zeros, strict=True),
    ]
    subject.compare("A, sigma, u3 and the zeros", pairs, covers=["A", "sigma", "u3", "moved_zeros"])
