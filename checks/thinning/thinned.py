"""A thinned array's levels by direct summation, and its search by the plainest means."""

import itertools
import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big, Values
from ..subject import Subject

_MOST_OPERATIONS = 10**9
_FLOAT_DIGITS = 8


def _samples(values: Values) -> list[Fraction]:
    steps = (values["u_min"] + index * values["u_step"] for index in itertools.count())
    return [*itertools.takewhile(lambda u: u < values["u_max"], steps), values["u_max"]]


def _peak(subject: Subject, half: list[Big], samples: list[Fraction]) -> Big:
    """float64 picks the samples that may be highest."""
    ctx, centre = subject.ctx, len(subject.weights) % 2
    phases = 2 * np.pi * np.outer(np.array(samples, float), np.array(half, float))
    rough = np.abs(centre + 2 * np.cos(phases).sum(axis=1))
    near = (ctx.convert(samples[index]) for index in np.flatnonzero(rough > rough.max() - 1e-6))
    return max(abs(centre + 2 * ctx.fsum(ctx.cospi(2 * x * u) for x in half)) for u in near)


def check_thinned(subject: Subject) -> Big:
    ctx, values, positions = subject.ctx, subject.values, subject.positions
    count, grid, samples = len(positions), subject.parameter("grid"), _samples(values)
    steps = [(position + subject.parameter("aperture") / 2) / grid for position in positions]
    whole = sorted({int(ctx.nint(step)) for step in steps})
    last = int(values["aperture"] / values["grid"])
    subject.compare(
        "equal weights in pairs, on distinct places of the grid and at its ends",
        [
            *zip(steps, (last - step for step in reversed(whole)), strict=False),
            *zip(steps, whole, strict=False),
            *((weight, 1) for weight in subject.weights),
            (len(whole), values["elements"]),
            (steps[0], 0),
        ],
        size=1,
        covers=["weights"],
    )

    def amplitude(level_db: Big) -> Big:
        return 0 if level_db is None else count * 10 ** (ctx.convert(level_db) / 20)

    sampled = _peak(subject, positions[(count + 1) // 2 :], samples)
    true = subject.lobes.peak(subject.parameter("u_min"), subject.parameter("u_max"))
    bound = amplitude(subject.result("sidelobe_bound_db"))
    # Between samples the pattern rises by at most step^2/8 times its greatest curvature.
    step = ctx.convert(min(values["u_step"], values["u_max"] - values["u_min"]))
    curvature = ctx.fsum((2 * ctx.pi * x) ** 2 for x in positions)
    subject.compare(
        "sampled and true peak by direct summation, and the bound above them",
        [
            (amplitude(subject.result("sampled_sidelobe_db")), sampled),
            (amplitude(subject.result("region_sidelobe_db")), true),
            (max(true, bound), bound),
            (bound, min(sampled + curvature * step**2 / 8, count)),
        ],
        size=count,
        covers=["sampled_sidelobe_db", "region_sidelobe_db", "sidelobe_bound_db"],
    )
    names = "candidate_places", "candidate_peaks", "candidate_sidelobe_db"
    rows = list(zip(*map(subject.result, names), strict=True))
    pairs = [(bool(rows), values["search"] == "dp")]
    for places, peak, level in subject.sample(rows, *names):
        half = [ctx.convert(place) for place in places]
        found = _peak(subject, [grid * place for place in half], samples)
        pairs += [(peak, found), (amplitude(level), found), (min(found, sampled), sampled)]
        pairs += [(place, ctx.nint(2 * place) / 2) for place in half]
    subject.compare("the candidates' peaks", pairs, size=count, covers=names)
    _search_again(subject, samples, sampled)
    return 0


def _search_again(subject: Subject, samples: list[Fraction], sampled: Big) -> None:
    values, count = subject.values, len(subject.weights)
    outwards = np.arange(int(values["aperture"] / values["grid"]), 0, -2)[::-1] / 2
    phases = 2 * np.pi * float(values["grid"]) * np.outer(outwards, np.array(samples, float))
    added, pairs = 2 * np.cos(phases), count // 2 - 1
    fixed, added = count % 2 + added[-1], added[:-1]
    is_proved, layouts = subject.result("proved_optimal"), math.comb(len(added), pairs)
    if "time_limit" not in values or values["search"] != "exact":
        claim = [(is_proved, values["search"] == "exact" or layouts == 1)]
        subject.compare(
            "a proof is claimed if one was sought",
            claim,
            covers=[] if is_proved else ["proved_optimal"],
        )
    if is_proved:
        name, search, work = "total enumeration", _enumerated, layouts
    elif values["search"] != "dp":
        return
    else:
        name, search, work = "the dynamic programme", _programmed, pairs * len(added) ** 2
    if work * (len(samples) + 200) * max(pairs, 1) > _MOST_OPERATIONS:
        subject.skipped.append(name)
        return
    subject.compare(
        f"{name} gives the same peak",
        [(sampled, search(fixed, added, pairs))],
        size=count,
        required=min(_FLOAT_DIGITS, subject.digits),
        covers=["positions", "proved_optimal"],
    )


def _enumerated(fixed: NDArray[np.float64], added: NDArray[np.float64], pairs: int) -> float:
    layouts, lowest = itertools.combinations(range(len(added)), pairs), math.inf
    at_a_time = max(1, 10**6 // (len(fixed) * max(pairs, 1)))
    while some := list(itertools.islice(layouts, at_a_time)):
        patterns = fixed + added[np.array(some, int)].sum(axis=1)
        lowest = min(lowest, float(np.abs(patterns).max(axis=1).min()))
    return lowest


def _programmed(fixed: NDArray[np.float64], added: NDArray[np.float64], pairs: int) -> float:
    def peak(pattern: NDArray[np.float64]) -> float:
        return round(float(np.abs(pattern).max()), 9)

    kept = {-1: fixed}
    for stage in range(pairs):
        kept = {
            place: min(
                (kept[before] + added[place] for before in [*kept][::-1] if before < place),
                key=peak,
            )
            for place in range(stage, len(added) - pairs + stage + 1)
        }
    return min(map(peak, kept.values()))
