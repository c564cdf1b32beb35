"""An independent check of Bayliss's distributions."""

from ...core.aliases import Values
from ...numeric.methods import table
from ..subject import Subject
from .differences import array_slope
from .transform import Quadrature, Transformed, checked_nbar, lobes_to_see


def check_bayliss(subject: Subject) -> None:
    nbar = checked_nbar(subject)
    last = lobes_to_see(subject, nbar) + 1
    rule = Quadrature(subject, odd=True, reach=last + nbar)
    ctx = rule.ctx
    zeros = [ctx.convert(zero) for zero in subject.result("moved_zeros")]
    source = Transformed(
        rule, rule.with_zeros(zeros), [*zeros, *map(rule.node, range(nbar, last + 1))]
    )
    source.compare({"peak": "actual_u0"}, nbar=nbar)
    array_slope(subject)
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
