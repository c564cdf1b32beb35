"""Checks of the feeds, against Taylor and Bayliss arrays designed on their own."""

from itertools import groupby

from ...core.aliases import Big
from ...core.catalogue.apertures import difference_values, sum_values
from ...numeric.methods import design
from ..reference.line import Line
from ..reference.lobes import Pattern
from ..subject import Subject


def _smooth(subject: Subject, *, difference: bool) -> list[Big]:
    values = (difference_values if difference else sum_values)(subject.values)
    array = design("bayliss" if difference else "taylor", digits=subject.held, **values)
    return [subject.ctx.convert(weight) for weight in array.weights]


def _sidelobe_db(subject: Subject, weights: list[Big]) -> Big | None:
    pattern = Pattern(subject.ctx, subject.positions, weights, subject.held)
    return Line(pattern, subject.sine).sidelobe_db()


def check_stair_step(subject: Subject) -> None:
    ctx, weights, half = subject.ctx, subject.weights, len(subject.weights) // 2
    smooth = _smooth(subject, difference=subject.values["channel"] == "difference")
    sizes = subject.values.get("sizes") or [
        len(range(start, half, subject.values["pairs"])) for start in range(subject.values["pairs"])
    ]
    owners = [owner for owner, size in enumerate(sizes) for _ in range(size)]
    owners = [-1 - owner for owner in reversed(owners)] + owners
    scale = ctx.fdot(weights, smooth) / ctx.fdot(weights, weights)
    # Least squares: the error is orthogonal to every subarray, in which all weights are one.
    pairs = []
    for _, members in groupby(range(len(owners)), owners.__getitem__):
        indices = list(members)
        pairs.append((ctx.fsum(scale * weights[i] - smooth[i] for i in indices), 0))
        pairs += [(weights[i], weights[indices[0]]) for i in indices]
    name = "the steps are the nearest to the smooth weights"
    subject.compare(name, pairs, size=1, covers=["weights"])
    steps = [weights[owners.index(owner)] for owner in range(len(sizes))]
    subject.confirm("the steps listed", steps=steps, size=1)
    with subject.attempt("the cost in sidelobes"):
        level, stepped = (_sidelobe_db(subject, each) for each in (smooth, weights))
        cost = None if level is None or stepped is None else stepped - level
        name = "the cost in sidelobes"
        subject.confirm(name, smooth_sidelobe_db=level, sidelobe_cost_db=cost, least=1)


def check_tandem_feed(subject: Subject) -> None:
    ctx, half = subject.ctx, len(subject.weights) // 2

    def line(couplers: list[Big], arriving: Big, rungs: list[Big]) -> list[Big]:
        """Pass a wave through the couplers one by one, with what enters their fourth ports."""
        taps = []
        for coupling, rung in zip(map(ctx.convert, couplers), [*rungs, 0], strict=False):
            through = ctx.sqrt(1 - coupling**2)
            taps.append(coupling * arriving + through * rung)
            arriving = through * arriving - coupling * rung
        return taps

    def compare(name: str, taps: list[Big], weights: list[Big], sign: int, *covers: str) -> None:
        fed = [sign * tap for tap in reversed(taps)] + taps
        scale = ctx.sqrt(2) / ctx.norm(weights)
        pairs = zip(fed, (w * scale for w in weights), strict=True)
        subject.compare(name, pairs, size=1, covers=covers)

    none, front = [0] * half, list(subject.result("front_couplers"))
    compare(
        "the network gives the sum, with no loss",
        line(front, 1, none),
        subject.weights,
        1,
        "front_couplers",
    )
    taylor, bayliss = (_smooth(subject, difference=odd) for odd in (False, True))
    rear = subject.quantity("difference_coupler")
    direct = ctx.sqrt(1 - rear**2) * ctx.sign(ctx.fdot(taylor[half:], bayliss[half:]))
    taps = line(front, direct, line(list(subject.result("rear_couplers")), rear, none))
    compare(
        "the network gives the difference, with no loss",
        taps,
        bayliss,
        -1,
        "rear_couplers",
        "difference_coupler",
    )
    name = "those are Taylor's and Bayliss's weights"
    subject.confirm(name, weights=taylor, difference_weights=bayliss, size=1)
    with subject.attempt("the difference's sidelobe"):
        level = _sidelobe_db(subject, bayliss)
        subject.confirm("the difference's sidelobe", difference_sidelobe_db=level)
