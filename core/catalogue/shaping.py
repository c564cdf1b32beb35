"""Synthesis by zeros, and shaped beams."""

from dataclasses import replace
from fractions import Fraction

from ..aliases import Values
from ..errors import InputError
from ..rationals import plain
from .apertures import OF_SOURCE, choose_zeros
from .entries import Continuous, Method
from .parameters import APERTURE, ELEMENTS, SCAN_DEG, SIDELOBE_DB, SPACING, Choice, Number, Numbers
from .shapes import Points, Samples, Shape, points_in

MOST_ZEROS = 2000
_MOST_ELEMENTS = 1000
MOST_ELLIOTT_ELEMENTS = 512
MOST_ORCHARD_ELEMENTS = 256
MOST_CHOICES = 64
MOST_NBAR = 100
NEAR_SPACING = SPACING.but(low=Fraction(1, 100), high=10)
LEVEL = SIDELOBE_DB.but(high=200, required=True)
COMPLEX = "numbers such as -1, 0.5+2j or 1@60, which is a magnitude and an angle in degrees"
SHAPE = Shape(
    "shape",
    "the field wanted in the sector",
    "flat, cosecant, an expression in u, theta or theta_deg such as 1 + u^2, or a file of samples",
)
SECTOR = (
    Number("from_deg", "where the sector starts, from broadside", -90, 90, unit="degrees"),
    Number("to_deg", "where the sector ends", -90, 90, unit="degrees"),
)
LENGTHS = (
    NEAR_SPACING.but(default=None, meaning="distance between neighbours (by default 0.5)"),
    APERTURE.but(
        low=Fraction(1, 50),
        high=1000,
        meaning="length of the line source; for an array, elements times spacing, in place of that",
    ),
    SCAN_DEG,
)
SIDES = tuple(
    Numbers(
        LEVEL.but(name=side, meaning=f"levels of the lobes on the {side}, from the beam outwards"),
        most=MOST_ELLIOTT_ELEMENTS,
    )
    for side in ("right", "left")
)
_ZEROS = {"zeros": "zeros of the polynomial in z = exp(2 pi j d u), in order of angle"}
_SECTOR_RIPPLE = {
    "sector_ripple_db": "half the spread of the pattern over the target, in the sector"
}
_FIT = {
    **_SECTOR_RIPPLE,
    "mean_square_error": "power of the error over one period, as a fraction of the target's power",
}
_POLAR = {
    "amplitude": "magnitude of the distribution at t",
    "phase_deg": "phase of the distribution at t",
}
_SAMPLES = {
    "samples_deg": "directions of the beams in the sector",
    "sample_levels": "the target in those directions, which is the weight of each beam",
}
_LINE_FIT = {
    "mean_square_error": "power of the error at all u, as a fraction of the target's power"
}
_ITERATIONS = {"iterations": "Newton steps until every lobe was within 0.001 dB"}


def count_zeros(values: Values) -> None:
    if "nulls_deg" in values:
        count = len(values["nulls_deg"]) + 1
    elif "zeros" in values:
        count = len(points_in(values["zeros"])) + 1
    elif "weights" in values:
        weights = points_in(values["weights"])
        count = len(weights)
        if not any(weight.real or weight.imag for weight in weights):
            raise InputError("weights", "are all 0; allowed: at least one that is not")
    else:
        return
    if values.setdefault("elements", count) != count:
        cause = "is not one more than the number of zeros"
        raise InputError("elements", f"{cause}; allowed: {count}, or leave it out")


def require_sector(values: Values) -> None:
    shape = values.get("shape")
    if isinstance(shape, Samples):
        first, last = shape.rows[0][0], shape.rows[-1][0]
        for name, end in (("from_deg", first), ("to_deg", last)):
            if not first <= values.setdefault(name, end) <= last:
                allowed = f"from {plain(first)} to {plain(last)} degrees, where they are not 0"
                raise InputError(name, f"is beyond the samples; allowed: {allowed}")
    elif shape not in (None, "flat", "cosecant"):
        values.setdefault("from_deg", Fraction(-90))
        values.setdefault("to_deg", Fraction(90))
    if "from_deg" not in values or "to_deg" not in values:
        return
    low, high = values["from_deg"], values["to_deg"]
    if high - low < Fraction(1, 1000):
        allowed = f"at least 0.001 degrees more than {plain(low)}"
        raise InputError("to_deg", f"{plain(high)} is not beyond from_deg; allowed: {allowed}")
    if shape == "cosecant" and low < Fraction(1, 100) and high > -Fraction(1, 100):
        allowed = "a sector that stays 0.01 degrees or more to one side of it"
        raise InputError("from_deg", f"the cosecant is infinite at 0 degrees; allowed: {allowed}")


def complete_sector(values: Values) -> None:
    for end in SECTOR:
        if end.name not in values:
            raise InputError(end.name, f"missing for {values['shape']}; give {end.allowed}")


def complete_length(values: Values) -> None:
    complete_sector(values)
    if "elements" not in values:
        if "aperture" not in values:
            allowed = f"{LENGTHS[1].allowed} for a line source, or elements for an array"
            raise InputError("aperture", f"missing; give {allowed}")
    elif "aperture" not in values:
        values.setdefault("spacing", SPACING.default)
    elif "spacing" in values:
        raise InputError("aperture", "clashes with spacing; give only one of them")
    else:
        values["spacing"] = NEAR_SPACING.read(values["aperture"] / values["elements"])


def require_smooth_sector(values: Values) -> None:
    if isinstance(values.get("shape"), Samples):
        allowed = "flat, cosecant or an expression; fourier and woodward take samples"
        raise InputError(
            "shape", f"samples have corners, which no ripple follows; allowed: {allowed}"
        )
    require_sector(values)


def require_moving_lobes(values: Values) -> None:
    for side in ("right", "left"):
        listed = len(values.get(side, ()))
        if listed >= values.get("nbar", listed + 1):
            cause = f"{values['nbar']} frees too few lobes for the {listed} listed on the {side}"
            raise InputError("nbar", f"{cause}; allowed: {listed + 1} or more")


def complete_envelope(values: Values) -> None:
    if "nbar" not in values and (values["envelope"] == "source" or "elements" not in values):
        raise InputError("nbar", f"missing for a line source; give 2 to {MOST_NBAR}")


def source_values(values: Values) -> Values:
    """The parameters of the line source, Taylor's or Bayliss's, behind an envelope."""
    own = {name: values[name] for name in ("sidelobe_db", "nbar")}
    if values["channel"] == "difference":
        choose_zeros(own)
    return own


SCHELKUNOFF = Method(
    name="schelkunoff",
    summary="From nulls or zeros to weights, and from weights to zeros",
    source="Martin 1967, 1.3.1",
    parameters=(
        ELEMENTS.but(
            high=MOST_ZEROS + 1,
            required=False,
            meaning="number of elements, which follows from the zeros",
        ),
        Numbers(
            Number("nulls_deg", "directions of the nulls", -90, 90, unit="degrees"), MOST_ZEROS
        ),
        Points(
            "zeros",
            "zeros in z = exp(2 pi j d u)",
            f"up to {MOST_ZEROS} {COMPLEX}",
            most=MOST_ZEROS,
        ),
        Points(
            "weights",
            "weights whose zeros are wanted",
            f"up to {MOST_ZEROS + 1} {COMPLEX}",
            most=MOST_ZEROS + 1,
        ),
        NEAR_SPACING,
        SCAN_DEG,
    ),
    one_of=("nulls_deg", "zeros", "weights"),
    rule=count_zeros,
    series=_ZEROS,
    most_exact_elements=128,
    example={"nulls_deg": "-90,-30,20,45"},
)
FOURIER = Method(
    name="fourier",
    summary="A shaped beam with the least mean square error",
    source="Martin 1967, (1.3) to (1.5)",
    parameters=(ELEMENTS.but(low=2, high=_MOST_ELEMENTS), SHAPE, *SECTOR, *LENGTHS),
    rule=require_sector,
    completion=complete_length,
    continuous=Continuous(
        quantities=_LINE_FIT,
        series=_POLAR,
        has_closed_form=True,
    ),
    quantities=_FIT,
    most_exact_elements=128,
    example={"elements": 8, "shape": "flat", "from_deg": -30, "to_deg": 30},
)
WOODWARD = Method(
    name="woodward",
    summary="A shaped beam that meets its target at the peaks of orthogonal beams",
    source="Hansen 1992, V-A and (35)",
    parameters=(
        ELEMENTS.but(low=2, high=_MOST_ELEMENTS),
        SHAPE,
        *SECTOR,
        Number(
            "sample_offset",
            "shift of the samples from u = 0, as a fraction of the step between them",
            -1,
            1,
            default=Fraction(0),
        ),
        *LENGTHS,
    ),
    rule=require_sector,
    completion=complete_length,
    continuous=Continuous(
        quantities=_LINE_FIT,
        series={**_SAMPLES, **_POLAR},
        has_closed_form=True,
    ),
    quantities=_FIT,
    series=_SAMPLES,
    most_exact_elements=64,
    example={"elements": 8, "shape": "cosecant", "from_deg": 10, "to_deg": 50},
)
ELLIOTT = Method(
    name="elliott",
    summary="Each sidelobe at its own height, in a sum or a difference pattern",
    source="Hansen 1992, II-E",
    parameters=(
        ELEMENTS.but(low=3, high=MOST_ELLIOTT_ELEMENTS),
        LEVEL.but(meaning="level of the lobes that are not listed"),
        *SIDES,
        Number(
            "nbar",
            "zeros from this one outwards stay put; without it every lobe is controlled",
            2,
            MOST_NBAR,
            whole=True,
        ),
        Choice("channel", "one main lobe or two", ("sum", "difference"), default="sum"),
        Choice(
            "envelope",
            "the lobes that are not listed: all at one level, or each as high as in the line "
            "source of Taylor or Bayliss with this level and nbar",
            ("level", "source"),
            default="level",
        ),
        NEAR_SPACING,
        SCAN_DEG,
    ),
    rule=require_moving_lobes,
    completion=complete_envelope,
    continuous=Continuous(
        quantities={
            **_ITERATIONS,
            "centre_z": "the z of the peak, or of the null between the two peaks",
            **OF_SOURCE,
        },
        series={
            "moved_zeros": "the z of the zeros that are moved, from left to right",
            "lobes_z": "the z of each peak that is controlled, the main ones included",
            **_POLAR,
        },
    ),
    quantities=_ITERATIONS,
    series=_ZEROS,
    example={"elements": 10, "sidelobe_db": 20, "right": "30,30"},
)
ORCHARD = Method(
    name="orchard",
    summary="A shaped beam with a given ripple and given sidelobes",
    source="Hansen 1992, (36) and (37)",
    parameters=(
        ELEMENTS.but(low=3, high=MOST_ORCHARD_ELEMENTS),
        replace(SHAPE, allowed="flat, cosecant, or an expression in u, theta or theta_deg"),
        *SECTOR,
        Number(
            "ripple_db",
            "how far the pattern may stray from the shape, either way",
            Fraction(1, 1000),
            6,
            unit="dB",
            default=Fraction(1, 2),
            either_sign=True,
        ),
        LEVEL.but(high=120, meaning="level of the sidelobes below the highest point"),
        *(replace(side, each=side.each.but(high=120)) for side in SIDES),
        Choice(
            "rank_by",
            "what makes one choice of zeros, inside or outside the circle, better than another",
            ("dynamic-range", "phase-spread"),
            default="dynamic-range",
        ),
        Number("choice", "rank of the choice returned", 1, MOST_CHOICES, whole=True, default=1),
        NEAR_SPACING,
        SCAN_DEG,
    ),
    rule=require_smooth_sector,
    completion=complete_sector,
    quantities={
        **_SECTOR_RIPPLE,
        "zeros_off_circle": "number of filled nulls",
        "covered_from_deg": "where the pattern comes within the ripple of the shape",
        "covered_to_deg": "where the pattern leaves the ripple of the shape",
        "covered_ripple_db": "the equal ripple over what is covered, at most what was asked",
        "dynamic_range_db": "largest magnitude of a weight over the smallest",
        "phase_spread_deg": "shortest arc that holds all phases, less the slope that aims at "
        "the middle of the sector",
        "iterations": "Newton steps until every ripple and lobe was within 0.001 dB",
    },
    series=_ZEROS,
    example={
        "elements": 10,
        "shape": "cosecant",
        "from_deg": 10,
        "to_deg": 35,
        "ripple_db": 0.5,
        "sidelobe_db": 25,
    },
)

ENTRIES = (SCHELKUNOFF, FOURIER, WOODWARD, ELLIOTT, ORCHARD)
