"""A minimax array's level by direct summation, and its certificate by Cholesky's factorisation."""

from itertools import pairwise

from ...core.aliases import Big
from ...core.progress import tracked
from ...numeric.designs import workings_of
from ..subject import Subject
from .peaks import highest

_SEARCHED_DIGITS = 3


def check_minimax(subject: Subject) -> Big | None:
    ctx, values, positions = subject.ctx, subject.values, subject.positions
    near, right = subject.parameter("u_min"), subject.parameter("u_max")
    left = subject.parameter("u_max_left") or right
    spans = (-left, -near), (near, right)
    level = max(highest(ctx, positions, subject.weights, *span) for span in spans)
    level /= abs(subject.pattern(0))
    subject.compare(
        "the peak over the region, by direct summation",
        [(10 ** (subject.quantity("region_sidelobe_db") / 20), level)],
    )
    gap = min(b - a for a, b in pairwise(positions))
    kept = [
        (subject.quantity("smallest_gap"), gap),
        (max(gap, subject.parameter("min_spacing")), gap),
    ]
    if "positions" in values:
        kept += zip(positions, map(ctx.convert, values["positions"]), strict=True)
    else:
        length = subject.parameter("aperture") or subject.parameter("spacing") * (
            len(positions) - 1
        )
        kept.append((positions[-1] - positions[0], length))
    if values["vary"] == "positions":
        kept += [(weight, 1) for weight in subject.weights]
    if values["weight_type"] == "real":
        kept += [(weight.imag, 0) for weight in subject.weights]
    if limit := subject.parameter("max_q"):
        kept.append((max(subject.quantity("q"), limit), limit))
    subject.compare("the constraints hold", kept)
    if subject.result("dual_bound_db") is not None:
        _certificate(subject, level, left, right)
    return None


def _certificate(subject: Subject, level: Big, left: Big, right: Big) -> None:
    """The bound b holds if M - b^2 is positive semidefinite: then b^2 |F(0)|^2 <= w* M w."""
    ctx, design, positions = subject.ctx, subject.design, subject.positions
    bound = 10 ** (subject.quantity("dual_bound_db") / 20)
    points, duals = (
        [*map(ctx.convert, part)]
        for part in (subject.result("dual_u"), subject.result("dual_weights"))
    )
    q_dual, limit = subject.quantity("dual_q_multiplier") or 0, subject.parameter("max_q")
    # Where the problem is its own mirror image, a point stands for both signs of u.
    lopsided = left != right or bool(limit and subject.sine)
    is_real = subject.values["weight_type"] == "real" or not lopsided
    reach = ((max(left, right) if is_real else right if u > 0 else left) for u in points)
    near = subject.parameter("u_min")
    subject.compare(
        "the certificate's points are in the region, and its shares add up to 1",
        [
            *((min(max(abs(u), near), far), abs(u)) for u, far in zip(points, reach, strict=True)),
            (ctx.fsum(duals), 1),
            (min(*duals, q_dual, 0), 0),
            (min(bound, level), bound),
        ],
    )
    weighting = workings_of(design).evaluation.values["found"].weighting
    if weighting.is_global:
        required = None if weighting.optimum else min(_SEARCHED_DIGITS, subject.digits)
        subject.compare("the weights reach the bound", [(level, bound)], required=required)
    waves = [[ctx.expjpi(-2 * x * u) for u in points] for x in positions]
    shared = [[dual * wave for dual, wave in zip(duals, row, strict=True)] for row in waves]

    def entry(row: int, column: int) -> Big:
        gap = positions[row] - positions[column]
        total = ctx.fdot(shared[row], waves[column], conjugate=True)
        coupling = ctx.sincpi(2 * gap) * ctx.expjpi(2 * gap * subject.sine)
        total += q_dual * ((row == column) - limit * coupling) - bound**2
        return total.real if is_real or row == column else total

    matrix = ctx.matrix(len(positions))
    for row in tracked(range(len(positions)), "the certificate"):
        for column in range(row + 1):
            matrix[row, column] = entry(row, column)
            matrix[column, row] = ctx.conj(matrix[row, column])
    allowance = bound**2 / ctx.mpf(10) ** (subject.digits + 30)
    try:
        ctx.cholesky(matrix + allowance * ctx.eye(len(positions)))
    except ValueError:
        bound = 0
    subject.compare("no weights get below the dual bound", [(bool(bound), 1)])
