"""A minimax array's level by direct summation, and its certificate by Cholesky's factorisation."""

from itertools import pairwise

from ...core.aliases import Big
from ...core.progress import tracked
from ..subject import Subject

_SEARCHED_DIGITS = 3


def check_minimax(subject: Subject) -> None:
    ctx, values, positions = subject.ctx, subject.values, subject.positions
    near, right = subject.parameter("u_min"), subject.parameter("u_max")
    left = subject.parameter("u_max_left") or right
    spans = (-left, -near), (near, right)
    level = max(subject.lobes.peak(*span) for span in spans)
    level /= abs(subject.pattern(0))
    subject.compare(
        "the peak over the region, measured from the weights",
        [(10 ** (subject.quantity("region_sidelobe_db") / 20), level)],
        covers=["region_sidelobe_db"],
    )
    gap = min(b - a for a, b in pairwise(positions))
    kept = [(max(gap, subject.parameter("min_spacing")), gap)]
    if "positions" in values:
        kept += zip(positions, map(ctx.convert, values["positions"]), strict=True)
    else:
        length = subject.parameter("aperture") or subject.parameter("spacing") * (
            len(positions) - 1
        )
        kept.append((positions[-1] - positions[0], length))
    if is_equal := values["vary"] == "positions":
        kept += [(weight, 1) for weight in subject.weights]
    if values["weight_type"] == "real":
        kept += [(weight.imag, 0) for weight in subject.weights]
    if limit := subject.parameter("max_q"):
        kept.append((max(subject.quantity("q"), limit), limit))
    subject.compare("the constraints hold", kept, covers=["weights"] if is_equal else [])
    if not limit:
        subject.confirm("no limit on Q, and so no multiplier", dual_q_multiplier=None)
    if is_equal:
        name, lists = "equal weights have no certificate", {"dual_u": (), "dual_weights": ()}
        subject.confirm(name, dual_bound_db=None, dual_q_multiplier=None, **lists)
    else:
        _certificate(subject, level, left, right)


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
    if any(remark.startswith("Certified") for remark in design.remarks):
        is_searched = any("weights come from a float64 search" in text for text in design.remarks)
        required = min(_SEARCHED_DIGITS, subject.digits) if is_searched else None
        name, covers = "the weights reach the bound", [] if is_searched else ["weights"]
        subject.compare(name, [(level, bound)], required=required, covers=covers)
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
    subject.compare(
        "no weights get below the dual bound",
        [(bool(bound), 1)],
        covers=["dual_bound_db", "dual_q_multiplier", "dual_u", "dual_weights"],
    )
