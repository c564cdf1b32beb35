"""Sum and difference patterns from a line, and feeds that give both from one array."""

from ..aliases import Values
from ..errors import InputError
from .entries import Continuous, Method
from .levels import LEVELS, NBAR, UNIFORM_LINE_DB, at_least, level_db, require_nbar
from .parameters import ELEMENTS, RATIO, SCAN_DEG, SIDELOBE_DB, SPACING, Choice, Number, Numbers

OF_SOURCE = {
    "efficiency": "power at the peak against a uniform aperture fed with the same power",
    "peak_sidelobe_db": "highest sidelobe at any z, against the peak",
}
ONE_PARAMETER = {
    "u3": "the z of half power, for the continuous source",
    "beam_efficiency": "fraction of the continuous source's power between its first nulls",
    "uniform_sidelobe_db": "sidelobe level of the uniform aperture, where the family starts",
}
NBAR_USED = {"nbar_used": "the nbar that was used, as a number"}
OF_TAYLOR = {
    **NBAR_USED,
    "A": "acosh(R)/pi",
    "sigma": "dilation of the near zeros",
    "u3": "the z of half power of the ideal pattern, before dilation, as Hansen tabulates it",
    "actual_u3": "the z of half power of the continuous source",
    "beam_efficiency": ONE_PARAMETER["beam_efficiency"],
}
MOVED = {
    "moved_zeros": "the z of the nbar - 1 zeros that are moved",
    "coefficients": "the pattern at the nbar nodes, against its peak",
}
_B = {"B": "the one parameter: the zeros are at z^2 = n^2 + B^2", **ONE_PARAMETER}
FITTED_DB = 15, 40
BAYLISS_NBAR = NBAR.but(
    high=100,
    words=("least",),
    meaning="the first zero that is not moved (least: the smallest that meets the level)",
)
ZEROS = Choice(
    "zeros",
    "fitted: Bayliss's fits, the default from 15 to 40 dB; solved: so that nbar - 1 sidelobes are "
    "exactly at the level, the default elsewhere",
    ("fitted", "solved"),
)
SLOPE = {"slope": "slope at the null, against the steepest for the same power"}
OF_BAYLISS = {
    **NBAR_USED,
    "A": "with fitted zeros: zero n, from 5 on, is at sqrt(A^2 + n^2) before dilation",
    "sigma": "with fitted zeros: their dilation",
    **SLOPE,
}
BAYLISS_SOURCE = {
    **OF_BAYLISS,
    **{f"z{n}": f"with fitted zeros: zero {n} before dilation" for n in range(1, 5)},
    "u0": "with fitted zeros: the z of the peak before dilation, as Hansen tabulates it",
    "actual_u0": "the z of the peak",
    "efficiency_at_u0": "with fitted zeros: the efficiency at u0, as Hansen tabulates it",
    **OF_SOURCE,
}
_OF_ARRAY = {**SLOPE, "peak_deg": "direction of the peak, the right one of the two"}
_ELEMENTS = ELEMENTS.but(low=2, high=100_000)
_PAIRED = _ELEMENTS.but(low=4, high=2000, meaning="number of elements, even")
_PAIRS = Number("pairs", "pairs of subarrays, as equal in size as can be", 1, 1000, whole=True)
_SIZES = Numbers(
    Number("sizes", "elements in each subarray, from the centre outwards", 1, 1000, whole=True),
    1000,
)


def _nbar_fits(values: Values) -> None:
    require_nbar(values, values.get("elements"), difference=False)


TAYLOR_ONE_PARAMETER = Method(
    name="taylor-one-parameter",
    summary="Taylor's I0 distribution: the first sidelobe at a level, the rest falling as 1/u",
    source="Taylor, through Hansen 1992, (4) to (9)",
    parameters=(ELEMENTS, SIDELOBE_DB, RATIO, SPACING, SCAN_DEG),
    one_of=LEVELS,
    rule=at_least(UNIFORM_LINE_DB),
    quantities=_B,
    continuous=Continuous(
        quantities={**_B, **OF_SOURCE},
        series={"first_zeros": "the z of the first five zeros"},
    ),
    most_derived_elements=int(ELEMENTS.high),
    example={"elements": 16, "sidelobe_db": 25},
)
TAYLOR = Method(
    name="taylor",
    summary="Taylor's nbar distribution: a few sidelobes near one level, then falling as 1/u",
    source="Taylor, through Hansen 1992, (10) to (15), and Martin 1967, appendix I",
    parameters=(ELEMENTS, SIDELOBE_DB, RATIO, NBAR, SPACING, SCAN_DEG),
    one_of=LEVELS,
    rule=_nbar_fits,
    quantities=OF_TAYLOR,
    series=MOVED,
    continuous=Continuous(
        quantities={**OF_TAYLOR, **OF_SOURCE},
        series=MOVED,
        has_closed_form=True,
    ),
    most_exact_elements=256,
    most_derived_elements=int(ELEMENTS.high),
    example={"elements": 16, "sidelobe_db": 30, "nbar": 4},
)
VILLENEUVE = Method(
    name="villeneuve",
    summary="Taylor's nbar pattern made exactly for an array, from Dolph's zeros",
    source="Villeneuve, through Hansen 1992, section II-D; the formulas are derived here",
    parameters=(ELEMENTS.but(low=2, high=100_000), SIDELOBE_DB, RATIO, NBAR, SPACING, SCAN_DEG),
    one_of=LEVELS,
    rule=_nbar_fits,
    quantities={
        **NBAR_USED,
        "x0": "Dolph's x0 for the same number of elements and level",
        "sigma": OF_TAYLOR["sigma"],
    },
    series=MOVED,
    most_exact_elements=101,
    as_source=True,
    most_derived_elements=100_000,
    example={"elements": 15, "sidelobe_db": 30, "nbar": 4},
)


def require_bayliss(values: Values, across: int | None) -> None:
    require_nbar(values, across, difference=True)
    if values.get("zeros") == "fitted" and values.keys() & LEVELS and not is_fitted(values):
        allowed = f"{FITTED_DB[0]} to {FITTED_DB[1]} dB, or zeros = solved"
        raise InputError("zeros", f"Bayliss's fits do not hold at this level; allowed: {allowed}")


def is_fitted(values: Values) -> bool:
    return FITTED_DB[0] <= level_db(values) <= FITTED_DB[1]


def choose_zeros(values: Values) -> None:
    values.setdefault("zeros", "fitted" if is_fitted(values) else "solved")


def sum_values(values: Values) -> Values:
    """The parameters of the Taylor array behind a feed."""
    names = ("elements", *LEVELS, "nbar", "spacing", "scan_deg")
    return {name: values[name] for name in names if name in values}


def difference_values(values: Values) -> Values:
    """Those of the Bayliss array."""
    own = sum_values(values) | {"nbar": values.get("difference_nbar", values["nbar"])}
    if "difference_db" in values:
        own.pop("ratio", None)
        own["sidelobe_db"] = values["difference_db"]
    choose_zeros(own)
    return own


def _even(values: Values) -> None:
    if values.get("elements", 0) % 2:
        cause = f"{values['elements']} is odd, and the feed joins elements in pairs"
        raise InputError("elements", f"{cause}; allowed: an even number from 4 to {_PAIRED.high}")
    require_nbar(values, values.get("elements"), difference=False)
    require_nbar(values, values.get("elements"), difference=True, name="difference_nbar")


def _divides(values: Values) -> None:
    _even(values)
    half = values.get("elements", 0) // 2
    if "pairs" in values and "sizes" in values:
        raise InputError("sizes", "clashes with pairs; give only one of them")
    if half and values.get("pairs", 0) > half:
        raise InputError("pairs", f"are more than the pairs of elements; allowed here: 1 to {half}")
    if half and sum(values.get("sizes", [half])) != half:
        cause = f"add up to {sum(values['sizes'])}"
        raise InputError("sizes", f"{cause}; allowed: sizes that add up to half the array, {half}")


def _has_division(values: Values) -> None:
    if "pairs" not in values and "sizes" not in values:
        raise InputError("pairs", f"missing; give {_PAIRS.allowed} (or sizes)")


def _simple(name: str, summary: str, equation: int) -> Method:
    return Method(
        name=name,
        summary=summary,
        source=f"Hansen 1992, ({equation}), (27)",
        parameters=(_ELEMENTS, SPACING, SCAN_DEG),
        quantities=_OF_ARRAY,
        continuous=Continuous(
            quantities={"u0": "the z of the peak", **SLOPE, **OF_SOURCE},
        ),
        most_exact_elements=1000,
        most_derived_elements=100_000,
        example={"elements": 10},
    )


UNIFORM_DIFFERENCE = _simple("uniform-difference", "Equal weights, one half reversed", 25)
MAX_SLOPE = _simple("max-slope", "The steepest difference pattern for the power fed", 26)
BAYLISS = Method(
    name="bayliss",
    summary="Bayliss's difference pattern: a few sidelobes near one level, then falling",
    source="Bayliss, through Hansen 1992, (28) to (34)",
    parameters=(_ELEMENTS, SIDELOBE_DB, RATIO, BAYLISS_NBAR, ZEROS, SPACING, SCAN_DEG),
    one_of=LEVELS,
    rule=lambda values: require_bayliss(values, values.get("elements")),
    completion=choose_zeros,
    quantities={**OF_BAYLISS, **_OF_ARRAY},
    series=MOVED,
    continuous=Continuous(quantities=BAYLISS_SOURCE, series=MOVED),
    most_exact_elements=256,
    most_derived_elements=100_000,
    example={"elements": 24, "sidelobe_db": 25, "nbar": 5},
)
STAIR_STEP = Method(
    name="stair-step",
    summary="One weight for each subarray, nearest to a Taylor sum or a Bayliss difference",
    source="Hansen 1992, section IV, describes it; the weights are derived here",
    parameters=(
        _PAIRED,
        SIDELOBE_DB,
        RATIO,
        BAYLISS_NBAR,
        Choice("channel", "which pattern to give", ("sum", "difference"), default="sum"),
        _PAIRS,
        _SIZES,
        SPACING,
        SCAN_DEG,
    ),
    one_of=LEVELS,
    rule=_divides,
    completion=_has_division,
    quantities={
        "smooth_sidelobe_db": "peak sidelobe with a weight for each element",
        "sidelobe_cost_db": "how much the steps raise the peak sidelobe",
    },
    series={"steps": "weight of each subarray from the centre outwards, against the largest"},
    most_derived_elements=2000,
    example={"elements": 24, "sidelobe_db": 25, "nbar": 4, "pairs": 4},
)
TANDEM_FEED = Method(
    name="tandem-feed",
    summary="Couplers of a lossless feed that gives both a Taylor sum and a Bayliss difference",
    source="Kinsey's feed, through Hansen 1992, section IV; the couplers are derived here",
    parameters=(
        _PAIRED,
        SIDELOBE_DB,
        RATIO,
        BAYLISS_NBAR,
        SIDELOBE_DB.but(name="difference_db", meaning="level of the difference, if it differs"),
        BAYLISS_NBAR.but(
            name="difference_nbar", meaning="nbar of the difference, if it differs", default=None
        ),
        SPACING,
        SCAN_DEG,
    ),
    one_of=LEVELS,
    rule=_even,
    quantities={
        "difference_coupler": "fraction, in voltage, of the difference sent to the rear line",
        "difference_sidelobe_db": "peak sidelobe of the difference pattern",
    },
    lists={"difference_weights": "weights of the difference, against the largest"},
    series={
        "front_couplers": "voltage coupling from the front line to each element, outwards",
        "rear_couplers": "signed voltage coupling from the rear line to each front coupler",
    },
    most_derived_elements=2000,
    example={"elements": 20, "sidelobe_db": 25, "nbar": 4},
)

ENTRIES = (
    TAYLOR_ONE_PARAMETER,
    TAYLOR,
    VILLENEUVE,
    UNIFORM_DIFFERENCE,
    MAX_SLOPE,
    BAYLISS,
    STAIR_STEP,
    TANDEM_FEED,
)
