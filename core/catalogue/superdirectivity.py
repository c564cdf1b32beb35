"""Maximum directivity and its price."""

from fractions import Fraction
from itertools import pairwise

from ..aliases import Values
from ..errors import InputError
from ..rationals import plain
from .entries import Method, Topic
from .parameters import APERTURE, ELEMENTS, SCAN_DEG, SPACING, Number, Numbers

_ELEMENTS = ELEMENTS.but(high=500, required=False)
_SPACING = SPACING.but(
    default=None, high=20, meaning="distance between neighbours (by default 0.5)"
)
POSITIONS = Numbers(
    Number("positions", "places of the elements", -10_000, 10_000, unit="wavelengths"), most=200
)
MAX_Q = Number("max_q", "the highest Q allowed", 0, 10**300, above_low=True)
DIPOLE_LENGTH = Number(
    "dipole_length",
    "whole length of parallel dipoles, side by side, in place of isotropic elements",
    Fraction(1, 10**4),
    Fraction(99, 100),
    unit="wavelengths",
)
LINE_LOSS_DB = Number(
    "line_loss_db",
    "loss of the 50 ohm matching line when it is matched",
    0,
    100,
    unit="dB",
    default=Fraction(1, 10),
    above_low=True,
)


def one_geometry(values: Values) -> None:
    given = [name for name in ("positions", "aperture", "spacing") if name in values]
    if len(given) > 1:
        raise InputError(given[0], f"clashes with {given[1]}; give only one of them")
    if "positions" in values:
        places = values["positions"] = tuple(sorted(values["positions"]))
        for place, following in pairwise(places):
            if following - place < SPACING.low:
                cause = f"two elements coincide at {plain(place)}, or nearly"
                raise InputError(
                    "positions", f"{cause}; allowed: gaps of 1e-06 wavelengths or more"
                )
        if values.setdefault("elements", len(places)) != len(places):
            raise InputError("elements", f"is not the number of positions; allowed: {len(places)}")
    if "aperture" in values and values.get("elements") == 1:
        raise InputError("aperture", "needs two ends; allowed: with 2 or more elements")


def complete_geometry(values: Values) -> None:
    if "elements" not in values:
        raise InputError("elements", f"missing; give {_ELEMENTS.allowed} (or positions)")
    if "aperture" in values:
        values["spacing"] = values["aperture"] / (values["elements"] - 1)
    elif "positions" not in values:
        values.setdefault("spacing", SPACING.default)


SUPERDIRECTIVE = Method(
    name="superdirective",
    summary="The highest directivity for given positions, with or without a limit on Q",
    source="Hansen 1992, (38) to (40)",
    parameters=(
        _ELEMENTS,
        _SPACING,
        APERTURE.but(meaning="distance from the first element to the last, in place of spacing"),
        POSITIONS,
        SCAN_DEG.but(
            default=None,
            meaning="direction of the beam from broadside, with the steering left out of the "
            "weights; without it the beam is at +90 and the weights hold the whole phase",
        ),
        MAX_Q,
        DIPOLE_LENGTH,
        LINE_LOSS_DB,
    ),
    rule=one_geometry,
    completion=complete_geometry,
    most_derived_elements=500,
    quantities={
        "weight_tolerance": "rms relative error in the weights that doubles the radiated power",
        "centre_resistance_ohm": "radiation resistance of the middle element",
        "matching_loss_db": "loss in matching that resistance through the line",
    },
    lists={"resistances_ohm": "radiation resistance of each element"},
    ill_conditioned=True,
    example={"elements": 5, "spacing": 0.1},
)
CLOSE_SPACING = Topic(
    name="close-spacing",
    summary="As the spacing goes to 0: directivity N^2, and the Q of three close-spaced arrays",
    source="derived here, for the arrays of Hansen 1992, section VI",
    parameters=(ELEMENTS.but(low=2, high=5),),
    example={"elements": 3},
)
MUTUAL_RESISTANCE = Topic(
    name="mutual-resistance",
    summary="Mutual resistance of parallel dipoles, in sine and cosine integrals",
    source="derived here, for Hansen 1992, (38)",
    parameters=(DIPOLE_LENGTH, SPACING),
    example={"dipole_length": 0.5, "spacing": 0.25},
)
MATCHING_LOSS = Topic(
    name="matching-loss",
    summary="How a mismatch multiplies the loss of a matching line",
    source="Hansen 1992, (40)",
    parameters=(Number("vswr", "standing wave ratio at the load", 1, 10**300), LINE_LOSS_DB),
    example={"vswr": 50, "line_loss_db": 0.1},
)

ENTRIES = (SUPERDIRECTIVE, CLOSE_SPACING, MUTUAL_RESISTANCE, MATCHING_LOSS)
