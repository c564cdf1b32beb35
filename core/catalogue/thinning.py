"""Thinned and optimised arrays."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from ..aliases import Values
from ..errors import InputError
from ..rationals import plain
from .entries import Method
from .parameters import APERTURE, ELEMENTS, SCAN_DEG, SPACING, Choice, Number, Numbers
from .sources import SOURCE_APERTURE, SOURCE_PARAMETERS, default_aperture, require_whole_source
from .superdirectivity import MAX_Q, POSITIONS, complete_geometry, one_geometry

MOST_TABLE_ENTRIES = 20_000_000
MOST_FREE_PLACES = 2000
MOST_SAMPLES = 200_000
MOST_EXACT_PLACES = 256
MOST_UNTIMED_LAYOUTS = 10**14
MOST_MINIMAX_LOBES = 500
MOST_MOVED_ELEMENTS = 100
MOST_PENCIL_LOBES = 100

U_MIN = Number(
    "u_min", "where the sidelobe region starts (by default 1/aperture)", 0, 2, above_low=True
)
U_MAX = Number(
    "u_max",
    "where the sidelobe region ends (by default, the edge of the visible region)",
    0,
    2,
    above_low=True,
)
SEED = Number("seed", "seed of the random starts", 0, 2**32 - 1, whole=True, default=0)
STARTS = Number("starts", "how many starts a local search makes", 1, 100_000, whole=True)
_ELEMENTS = ELEMENTS.but(low=2, high=200, required=False)
_REGION = {"region_sidelobe_db": "true peak from u_min to u_max, against the level at u = 0"}
_GAP = {"smallest_gap": "least distance between neighbours, in wavelengths"}


def _visible_reach(values: Values) -> Fraction:
    """The largest |u| in the visible region, rounded up to a short decimal."""
    sine = abs(math.sin(math.radians(values["scan_deg"])))
    return 1 + Fraction(math.ceil(1000 * sine - 1e-9), 1000)


def _require_region(values: Values) -> None:
    for end in ("u_max", "u_max_left"):
        if "u_min" in values and end in values and values[end] <= values["u_min"]:
            cause = f"the range from u_min = {plain(values['u_min'])} to {plain(values[end])}"
            raise InputError(end, f"{cause} is empty; allowed: above u_min, and at most 2")


def _complete_region(values: Values, aperture: Fraction, u_max: Fraction) -> None:
    """A short aperture may have no visible sidelobe."""
    values.setdefault("u_max", u_max)
    nearest = min(values["u_max"], values.get("u_max_left", 2))
    if "u_min" not in values and 1 / aperture >= nearest:
        cause = (
            f"missing, and its default 1/aperture = {plain(1 / aperture)} leaves the range empty"
        )
        raise InputError("u_min", f"{cause}; give a number above 0 and below {plain(nearest)}")
    values.setdefault("u_min", 1 / aperture)
    _require_region(values)


def _on_the_grid(values: Values) -> None:
    _require_region(values)
    if not {"aperture", "grid"} <= values.keys():
        return
    grid, count = values["grid"], values.get("elements", 2)
    unit = grid * (1 + count % 2)
    if values["aperture"] % unit:
        below = values["aperture"] // unit * unit
        nearest = " or ".join(str(plain(length)) for length in (below, below + unit) if length)
        off_grid = values["aperture"] % grid
        cause = "is off the grid" if off_grid else "has no place for the centre of an odd count"
        allowed = f"a multiple of {plain(unit)}, such as {nearest}"
        raise InputError("aperture", f"{plain(values['aperture'])} {cause}; allowed: {allowed}")
    if count > (places := values["aperture"] // grid + 1):
        cause = f"{count} are more than the grid has places"
        raise InputError("elements", f"{cause}; allowed: at most {places}")
    if values.get("u_max", 0) >= 1 / grid:
        cause = f"{plain(values['u_max'])} takes in the grating lobe that every such array has"
        raise InputError("u_max", f"{cause}; allowed: below 1/grid = {plain(1 / grid)}")


def _complete_thinned(values: Values) -> None:
    aperture, grid = values["aperture"], values["grid"]
    _complete_region(values, aperture, min(_visible_reach(values), 1 / (2 * grid)))
    values.setdefault("u_step", 1 / (8 * aperture))
    free = (aperture // grid - 1) // 2
    if free > MOST_FREE_PLACES:
        cause = f"leaves {free} free places on each side"
        raise InputError("grid", f"{cause}; allowed: at most {MOST_FREE_PLACES}")
    samples = math.ceil((values["u_max"] - values["u_min"]) / values["u_step"]) + 1
    if samples > (most := min(MOST_SAMPLES, MOST_TABLE_ENTRIES // max(free, 1))):
        raise InputError("u_step", f"makes {samples} samples; allowed: at most {most} on this grid")
    if values["search"] != "exact":
        return
    if free > MOST_EXACT_PLACES:
        cause = f"exact takes at most {MOST_EXACT_PLACES} free places on each side, not {free}"
        raise InputError("search", f"{cause}; allowed: dp, local")
    layouts = math.comb(free, values["elements"] // 2 - 1)
    if layouts > MOST_UNTIMED_LAYOUTS and "time_limit" not in values:
        cause = f"missing, and {layouts:.1e} layouts are more than {MOST_UNTIMED_LAYOUTS:.0e}"
        raise InputError("time_limit", f"{cause}; give a limit in seconds, or search local")


def _one_problem(values: Values) -> None:
    one_geometry(values)
    _require_region(values)
    if len(values.get("positions", (0, 1))) < 2:
        raise InputError("positions", "one element has no sidelobes; allowed: 2 or more")
    if values.get("vary", "weights") == "weights":
        return
    fixed = [name for name in ("positions", "max_q", "u_max_left") if name in values]
    if fixed or values.get("weight_type") == "complex":
        name = fixed[0] if fixed else "weight_type"
        raise InputError(name, "does not go with moving positions; allowed: with vary = weights")
    if values.get("elements", 0) > MOST_MOVED_ELEMENTS:
        cause = f"{values['elements']} are too many to move"
        raise InputError("elements", f"{cause}; allowed: at most {MOST_MOVED_ELEMENTS}")


def _complete_minimax(values: Values) -> None:
    if "elements" not in values:
        raise InputError("elements", f"missing; give {_ELEMENTS.allowed} (or positions)")
    moves, gaps = values["vary"] != "weights", values["elements"] - 1
    if moves and not {"aperture", "spacing"} & values.keys():
        raise InputError("aperture", f"missing; give {APERTURE.allowed}")
    complete_geometry(values)
    places = values.get("positions") or (0, values["spacing"])
    aperture = places[-1] - places[0] if "positions" in values else gaps * values["spacing"]
    if "aperture" in values:
        del values["spacing"]
    if moves:
        values.setdefault("min_spacing", SPACING.default)
    if values.get("min_spacing", 0) > (room := min(b - a for a, b in pairwise(places))):
        cause = f"{plain(values['min_spacing'])} is more than the elements have room for"
        raise InputError("min_spacing", f"{cause}; allowed: at most {plain(room)}")
    _complete_region(values, aperture, _visible_reach(values))
    if aperture * max(values["u_max"], values.get("u_max_left", 0)) > MOST_MINIMAX_LOBES:
        allowed = f"aperture times u_max at most {MOST_MINIMAX_LOBES}"
        raise InputError("u_max", f"takes in too many lobes; allowed: {allowed}")


def _one_target(values: Values) -> None:
    own = [name for name in ("source_positions", "source_weights") if name in values]
    if not own:
        if "source" in values:
            require_whole_source(values)
        return
    for name in (*(parameter.name for parameter in SOURCE_PARAMETERS), "aperture"):
        if name in values:
            raise InputError(name, f"clashes with {own[0]}; give only one of them")
    places, weights = (values.get(name, ()) for name in ("source_positions", "source_weights"))
    if len(set(places)) < max(2, len(places)):
        raise InputError("source_positions", "are too few, or repeat; allowed: 2 or more, distinct")
    if len(weights) != len(places) or not any(weights):
        allowed = f"{len(places)} numbers, one for each position and not all 0"
        raise InputError("source_weights", f"do not make an array; allowed: {allowed}")


def _complete_pencil(values: Values) -> None:
    places = values.get("source_positions")
    if not places and "source" not in values:
        raise InputError("source", f"missing; give {SOURCE_PARAMETERS[0].allowed}")
    if not places and not {"aperture", "source_elements", "elements"} & values.keys():
        raise InputError("aperture", f"missing for a line source; give {APERTURE.allowed}")
    if "elements" not in values:
        values.setdefault("tolerance", Fraction(1, 1000))
        given = len(places) if places else values.get("source_elements", _ELEMENTS.high)
        values["elements"] = min(given, _ELEMENTS.high)
    if not places:
        default_aperture(values)
    values.setdefault("u_max", _visible_reach(values))
    aperture = max(places) - min(places) if places else values["aperture"]
    if aperture * values["u_max"] > MOST_PENCIL_LOBES:
        allowed = f"aperture times u_max at most {MOST_PENCIL_LOBES}"
        name = "source_positions" if places else "aperture"
        raise InputError(name, f"the source has too many lobes; allowed: {allowed}")


THINNED = Method(
    name="thinned",
    summary="Equal weights in symmetric pairs on a grid, placed for the lowest peak sidelobe",
    source="Krishnamacharyulu 1967, sections 4.3 to 5.3",
    parameters=(
        ELEMENTS.but(low=2, high=2000),
        APERTURE.but(required=True, meaning="distance from the first element to the last"),
        SPACING.but(name="grid", meaning="distance between the places allowed"),
        U_MIN,
        U_MAX.but(
            meaning="where the sidelobe region ends (by default, the edge of the visible region, "
            "up to 1/(2 grid))"
        ),
        Number("u_step", "step between samples (by default 1/(8 aperture))", 0, 2, above_low=True),
        Choice(
            "search",
            "dp: the 1967 dynamic programme; exact: the proved optimum; local: a tabu search",
            ("dp", "exact", "local"),
            default="dp",
        ),
        Number(
            "time_limit",
            "when an exact or local search gives the best so far",
            0,
            10**7,
            unit="seconds",
            above_low=True,
        ),
        SEED,
        STARTS.but(default=20),
        SCAN_DEG,
    ),
    rule=_on_the_grid,
    completion=_complete_thinned,
    most_derived_elements=2000,
    quantities={
        "sampled_sidelobe_db": "highest of the samples, which is what the search lowers",
        **_REGION,
        "sidelobe_bound_db": "the most that the true peak can be, from the samples alone",
        "proved_optimal": "whether no symmetric array on the grid has a lower sampled peak",
    },
    series={
        "candidate_places": "the dynamic programme's final layouts: pairs, in grid steps",
        "candidate_peaks": "the sampled peak of each, with weights of 1",
        "candidate_sidelobe_db": "each of those peaks in dB against the beam",
    },
    solves_for="positions",
    example={"elements": 7, "aperture": 6, "u_min": 0.2},
)
MINIMAX = Method(
    name="minimax",
    summary="The lowest peak sidelobe over a range of u, by weights, positions or both",
    source="derived here, for the problem that Martin 1967, section 5, leaves open",
    parameters=(
        _ELEMENTS,
        SPACING.but(default=None, meaning="distance between neighbours (by default 0.5)"),
        APERTURE.but(meaning="distance from the first element to the last, in place of spacing"),
        POSITIONS,
        Choice(
            "vary",
            "weights: the certified optimum; positions (equal weights) or both: a local one",
            ("weights", "positions", "both"),
            default="weights",
        ),
        SPACING.but(
            name="min_spacing",
            default=None,
            meaning="smallest gap allowed (by default 0.5 when positions vary)",
        ),
        U_MIN,
        U_MAX,
        U_MAX.but(
            name="u_max_left", meaning="where the region ends at negative u, if that differs"
        ),
        Choice(
            "weight_type", "whether the weights may be complex", ("real", "complex"), default="real"
        ),
        MAX_Q.but(high=10**9),
        SEED,
        STARTS.but(default=40),
        SCAN_DEG,
    ),
    rule=_one_problem,
    completion=_complete_minimax,
    most_derived_elements=200,
    quantities={
        **_REGION,
        "dual_bound_db": "no weights at these positions have a lower peak than this",
        "dual_q_multiplier": "the dual variable of the limit on Q in that bound",
        **_GAP,
    },
    series={
        "dual_u": "the points of the certificate for dual_bound_db",
        "dual_weights": "the dual variables at those points, which add up to 1",
    },
    example={"elements": 6, "u_min": 0.4},
)
MATRIX_PENCIL = Method(
    name="matrix-pencil",
    summary="Fewer, unequally spaced elements for the pattern of a given array or source",
    source="derived here",
    parameters=(
        _ELEMENTS.but(low=1, meaning="number of elements; with tolerance, the most allowed"),
        Number(
            "tolerance",
            "use the fewest elements whose pattern error is within this fraction of the peak "
            "(by default 0.001 if elements is not given)",
            Fraction(1, 10**8),
            1,
        ),
        replace(SOURCE_PARAMETERS[0], required=False),
        *SOURCE_PARAMETERS[1:],
        SOURCE_APERTURE,
        Numbers(
            POSITIONS.each.but(
                name="source_positions", meaning="positions of your own array, in place of a source"
            ),
            1000,
        ),
        Numbers(
            Number("source_weights", "real weights of your own array", -(10**15), 10**15), 1000
        ),
        U_MAX.but(
            meaning="match the pattern for |u| up to this (by default, the whole visible region)"
        ),
        SCAN_DEG,
    ),
    rule=_one_target,
    completion=_complete_pencil,
    most_derived_elements=200,
    quantities={
        "elements_used": "number of elements",
        "pattern_error": "largest difference from the source's pattern, over its peak",
        **_GAP,
    },
    example={"elements": 6, "source": "dolph", "source_elements": 8, "sidelobe_db": 25},
)

ENTRIES = (THINNED, MINIMAX, MATRIX_PENCIL)
