"""An independent check of Woodward and Lawson's array."""

from itertools import zip_longest

from ...core.progress import tracked
from ..subject import Subject
from .target import Wanted, check_linear


def check_woodward(subject: Subject) -> None:
    ctx, wanted, count = subject.ctx, Wanted(subject), len(subject.weights)
    step, slack = 1 / (count * subject.parameter("spacing")), ctx.eps**0.6
    origin = subject.sine + subject.parameter("sample_offset") * step
    first = ctx.ceil((wanted.low - origin) / step - slack)
    sines = [origin + (first + index) * step for index in range(count)]
    inside = [sine for sine in sines if sine < wanted.high + slack]
    levels = [*map(wanted.at_sine, inside), *[0] * (count - len(inside))]
    fields = [subject.pattern(sine - subject.sine) for sine in tracked(sines, "summing")]
    size = max(map(abs, levels))
    scale = size / max(map(abs, fields))
    pairs = zip((field * scale for field in fields), levels, strict=True)
    subject.compare(
        "the pattern meets the target at all N samples", pairs, size=size, covers=["weights"]
    )
    listed = (ctx.sin(ctx.radians(ctx.convert(angle))) for angle in subject.result("samples_deg"))
    pairs_ = zip_longest(
        [*listed, *subject.result("sample_levels")], inside + levels[: len(inside)]
    )
    covers = ["samples_deg", "sample_levels"]
    subject.compare("the samples listed", pairs_, size=max(size, 1), covers=covers)
    check_linear(subject, wanted, scale)
