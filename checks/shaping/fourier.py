"""An independent check of the Fourier series."""

from ...core.progress import tracked
from ..subject import Subject, some_of
from .target import Wanted, check_linear, fourier_coefficient


def check_fourier(subject: Subject) -> None:
    wanted, pairs = Wanted(subject), list(zip(subject.positions, subject.weights, strict=True))
    scale = abs(fourier_coefficient(subject, wanted, max(pairs, key=lambda pair: abs(pair[1]))[0]))
    found = (
        (w, fourier_coefficient(subject, wanted, x) / scale)
        for x, w in tracked(some_of(pairs), "integrating")
    )
    subject.compare("weights by quadrature of the target", found, size=1)
    check_linear(subject, wanted, scale)
