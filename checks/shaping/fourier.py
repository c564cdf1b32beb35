"""An independent check of the Fourier series."""

from ...core.aliases import Big
from ...core.progress import tracked
from ..subject import Subject
from .target import Wanted, check_linear


def check_fourier(subject: Subject) -> None:
    wanted, pairs = Wanted(subject), list(zip(subject.positions, subject.weights, strict=True))
    ctx, integral = subject.ctx, wanted.integral()

    def coefficient(x: Big) -> Big:
        wave = integral(lambda sine: ctx.expjpi(-2 * x * (sine - subject.sine)))
        return subject.parameter("spacing") * wave

    scale = abs(coefficient(max(pairs, key=lambda pair: abs(pair[1]))[0]))
    some = tracked(subject.sample(pairs, "weights"), "integrating")
    found = ((w, coefficient(x) / scale) for x, w in some)
    subject.compare("weights by quadrature of the target", found, size=1, covers=["weights"])
    check_linear(subject, wanted, scale)
