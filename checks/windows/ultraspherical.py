"""An independent check of the ultraspherical window."""

from ...core.aliases import Big
from ..subject import Subject
from .figures import confirm_weights, setting


def check_ultraspherical(subject: Subject) -> Big:
    """Gegenbauer's recurrence, on the coefficients of a polynomial in exp(j phi)."""
    count, mu, x0 = len(subject.weights), subject.parameter("mu"), setting(subject, "x0")
    degree = count - 1 + (subject.values["sampling"] == "periodic" and count > 1)
    # Over mu from degree 1 on, so that mu = 0 gives Chebyshev's polynomials.
    before, weights = [subject.ctx.one], [x0, x0] if degree else [x0]
    for n in range(2, degree + 1):
        back = 2 if n == 2 else n + 2 * mu - 2
        rows = zip([0, *weights], [*weights, 0], [0, *before, 0], strict=True)
        following = [((n + mu - 1) * x0 * (a + b) - back * c) / n for a, b, c in rows]
        before, weights = weights, following
    signed = [weight / weights[0] for weight in weights[:count]]
    return confirm_weights(subject, "weights against Gegenbauer's recurrence", signed)
