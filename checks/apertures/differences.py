"""Checks of the difference patterns."""

from ...core.catalogue.parameters import Values
from ...numeric.tables import table
from ..subject import Subject
from .transforming import Quadrature, Transformed, checked_nbar, lobes_to_see


def _array_slope(subject: Subject) -> None:
    ctx, weights = subject.ctx, subject.weights
    places = subject.positions[:: len(subject.positions) // len(weights)]
    slope = ctx.fdot(weights, places) / ctx.norm(weights) / ctx.norm(places)
    subject.compare("the array's slope", [(subject.quantity("slope"), slope)])


def check_uniform_difference(subject: Subject) -> None:
    rule = Quadrature(subject, odd=True, reach=6)
    Transformed(rule, lambda _: rule.ctx.one, [2, 4, 6]).compare({"peak": "u0"})
    _array_slope(subject)


def check_max_slope(subject: Subject) -> None:
    rule = Quadrature(subject, odd=True, reach=4)
    Transformed(rule, lambda t: t, [1.5, 2.5, 3.5]).compare({"peak": "u0"})
    _array_slope(subject)


def check_bayliss(subject: Subject) -> None:
    nbar = checked_nbar(subject)
    last = lobes_to_see(subject, nbar) + 1
    rule = Quadrature(subject, odd=True, reach=last + nbar)
    ctx = rule.ctx
    zeros = [ctx.convert(zero) for zero in subject.design.moved_zeros]
    source = Transformed(
        rule, rule.with_zeros(zeros), [*zeros, *map(rule.node, range(nbar, last + 1))]
    )
    source.compare({"peak": "actual_u0"}, nbar=nbar)
    _array_slope(subject)
    if subject.values["zeros"] == "solved":
        level = -20 * subject.ctx.log10(subject.asked_ratio())
        if zeros:
            levels = ((found, level) for found in source.levels_db[: len(zeros)])
            subject.compare("the near sidelobes are at the level asked", levels)
        return
    given: Values = {name: subject.values.get(name) for name in ("sidelobe_db", "ratio")}
    fit = table("bayliss", show="A,z1,z2,z3,z4", digits=ctx.dps, **given).rows[0]
    undilated = [
        ctx.convert(fit.get(f"z{n}") or ctx.hypot(ctx.convert(fit["A"]), n))
        for n in range(1, nbar + 1)
    ]
    sigma = rule.node(nbar) / undilated[-1]
    pairs = zip(
        [*zeros, subject.quantity("sigma")],
        [*(sigma * z for z in undilated[:-1]), sigma],
        strict=True,
    )
    subject.compare("the zeros are the fitted ones, dilated", pairs)
