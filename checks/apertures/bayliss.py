"""An independent check of Bayliss's distributions."""

from ...derivations.apertures.formulas import BAYLISS_FITS
from ..reference.formulas import evaluate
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
    level = 20 * subject.ctx.log10(subject.asked_ratio())
    if subject.values["zeros"] == "solved":
        pairs = [(found, -level) for found in source.levels_db[: len(zeros)]]
        pairs += [(len(zeros), nbar - 1), *((subject.result(n), None) for n in ("A", "sigma"))]
        covers = ["moved_zeros", "A", "sigma"]
        subject.compare("the near sidelobes are at the level asked", pairs, covers=covers)
        return
    fit = {name: evaluate(formula, ctx, level) for name, formula in BAYLISS_FITS.items()}
    undilated = [fit.get(f"z{n}") or ctx.hypot(fit["A"], n) for n in range(1, nbar + 1)]
    sigma = rule.node(nbar) / undilated[-1]
    moved = [sigma * z for z in undilated[:-1]]
    name = "the zeros are the fitted ones, dilated"
    subject.confirm(name, moved_zeros=moved, sigma=sigma, A=fit["A"])
