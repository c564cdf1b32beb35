"""Checks of the feeds, against Taylor and Bayliss arrays designed on their own."""

from itertools import groupby

from ...core.aliases import Big
from ...core.catalogue.apertures import difference_values, sum_values
from ...numeric.designs import Design
from ...numeric.methods import design
from ..subject import Subject


def _smooth(subject: Subject, *, difference: bool) -> tuple[Design, list[Big]]:
    values = (difference_values if difference else sum_values)(subject.values)
    array = design("bayliss" if difference else "taylor", digits=subject.digits + 60, **values)
    return array, [subject.ctx.convert(weight) for weight in array.weights]


def check_stair_step(subject: Subject) -> None:
    ctx, weights, half = subject.ctx, subject.weights, len(subject.weights) // 2
    array, smooth = _smooth(subject, difference=subject.values["channel"] == "difference")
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
    subject.compare("the steps are the nearest to the smooth weights", pairs, size=1)
    level, stepped = array.peak_sidelobe_db, subject.quantity("peak_sidelobe_db")
    cost = None if level is None or stepped is None else stepped - ctx.convert(level)
    subject.compare("the cost in sidelobes", [(subject.quantity("sidelobe_cost_db"), cost)], size=1)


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

    def compare(name: str, taps: list[Big], weights: list[Big], sign: int) -> None:
        fed = [sign * tap for tap in reversed(taps)] + taps
        scale = ctx.sqrt(2) / ctx.norm(weights)
        subject.compare(name, zip(fed, (w * scale for w in weights), strict=True), size=1)

    none, front = [0] * half, list(subject.result("front_couplers"))
    compare("the network gives the sum, with no loss", line(front, 1, none), subject.weights, 1)
    (_, taylor), (_, bayliss) = (_smooth(subject, difference=odd) for odd in (False, True))
    rear = subject.quantity("difference_coupler")
    direct = ctx.sqrt(1 - rear**2) * ctx.sign(ctx.fdot(taylor[half:], bayliss[half:]))
    taps = line(front, direct, line(list(subject.result("rear_couplers")), rear, none))
    compare("the network gives the difference, with no loss", taps, bayliss, -1)
    pairs = zip(
        [*subject.weights, *subject.result("difference_weights")], taylor + bayliss, strict=True
    )
    subject.compare("those are Taylor's and Bayliss's weights", pairs, size=1)
