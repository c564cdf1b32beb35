"""An independent check of Villeneuve's array."""

from ..subject import Subject, some_of


def check_villeneuve(subject: Subject) -> None:
    ctx, count, nbar = subject.ctx, len(subject.weights), subject.result("nbar_used")
    x0 = ctx.cosh(ctx.acosh(subject.asked_ratio()) / (count - 1))
    phases = [
        ctx.acos(ctx.cospi(ctx.mpf(2 * n - 1) / (2 * count - 2)) / x0) for n in range(1, nbar + 1)
    ]
    zeros = [*(nbar * phase / phases[-1] for phase in phases[:-1]), *range(nbar, count // 2 + 1)]
    length, peak = count * subject.parameter("spacing"), abs(subject.pattern(0))
    pairs = ((subject.pattern(z / length), 0) for z in some_of(zeros))
    subject.compare("every zero, by direct summation", pairs, size=peak, covers=["weights"])
    sigma, asked = ctx.pi * nbar / count / phases[-1], subject.values["nbar"]
    used = asked if isinstance(asked, int) else nbar
    name = "x0, sigma, nbar and the zeros"
    subject.confirm(name, x0=x0, sigma=sigma, nbar_used=used, moved_zeros=zeros[: nbar - 1])
    samples = [subject.pattern(node / length) / subject.pattern(0) for node in range(nbar)]
    subject.confirm("the pattern at the nodes", coefficients=samples, size=1)
