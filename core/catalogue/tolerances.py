"""Errors in the weights, and the steps of phase shifters and attenuators."""

from fractions import Fraction

from ..aliases import Values
from ..errors import InputError
from .entries import Topic
from .parameters import SEED, SIDELOBE_DB, Choice, Number, Text

AMPLITUDE_RMS = Number("amplitude_rms", "rms of a normal error in amplitude, as a fraction", 0, 1)
AMPLITUDE_RMS_DB = Number("amplitude_rms_db", "the same for one that is normal in dB", 0, 6, "dB")
PHASE_RMS_DEG = Number("phase_rms_deg", "rms of a normal error in phase", 0, 90, "degrees")
FAILURE_RATE = Number("failure_rate", "chance that an element is dead", 0, Fraction(9, 10))
RANDOM_ERRORS = (AMPLITUDE_RMS, AMPLITUDE_RMS_DB, PHASE_RMS_DEG, FAILURE_RATE)

BOUNDED_ERRORS = (
    Number("amplitude_max", "largest error in amplitude, as a fraction", 0, Fraction(1, 2)),
    Number("amplitude_max_db", "the same in dB", 0, 6, "dB"),
    Number("phase_max_deg", "largest error in phase", 0, 45, "degrees"),
)
STEPS = (
    Number("phase_bits", "round each total phase to this many bits", 1, 32, whole=True),
    Number(
        "attenuator_step_db",
        "round each attenuation to a multiple of this",
        Fraction(1, 10**6),
        20,
        "dB",
    ),
    Number("attenuator_range_db", "the most that an attenuator can take off", 0, 1000, "dB"),
)
TRIALS = Number(
    "trials",
    "Monte Carlo trials, or 0 for none (by default 1,000, or fewer for a very large array)",
    0,
    1_000_000,
    whole=True,
)
PROBABILITY = Number(
    "probability",
    "chance with which the sidelobe level is to be met",
    Fraction(1, 100),
    Fraction(9999, 10_000),
    default=Fraction(9, 10),
)
WANTED_SIDELOBE_DB = SIDELOBE_DB.but(
    name="wanted_sidelobe_db", meaning="find how large the errors may be for this level", high=200
)
FEWEST_TRIALS = 10
PROGRAM = Choice("program", "what loads the list", ("hfss", "hfss-terminal", "cst"))
PORT_NAMES = Text(
    "port_names",
    "for HFSS, the name of each source (by default Port{n}:1, or for terminals Port{n}_T1)",
    "a name with {n} for the element's number, and no comma or quotation mark",
)


def _consistent(values: Values) -> None:
    for name in ("amplitude_rms", "amplitude_max"):
        if name in values and f"{name}_db" in values:
            raise InputError(f"{name}_db", f"clashes with {name}; give only one of them")
    if "attenuator_range_db" in values and "attenuator_step_db" not in values:
        cause = f"missing, and attenuator_range_db is for it; give {STEPS[1].allowed}"
        raise InputError("attenuator_step_db", cause)
    if 0 < values.get("trials", 0) < FEWEST_TRIALS:
        allowed = f"0, or from {FEWEST_TRIALS} to {TRIALS.high}"
        raise InputError("trials", f"{values['trials']} is too few; allowed: {allowed}")


TOLERANCE = Topic(
    name="tolerance",
    summary="The mean pattern, error floor, gain loss and pointing error under random errors, and "
    "the worst case under bounded ones",
    source="derived here; Hansen 1992 names the limit that tolerances set on superdirectivity",
    parameters=RANDOM_ERRORS,
    rule=_consistent,
    example={"amplitude_rms": 0.05, "phase_rms_deg": 5, "failure_rate": 0.02},
)
ANALYSIS = Topic(
    name="tolerance",
    summary="What errors in the weights do to an array",
    source=TOLERANCE.source,
    parameters=(
        *RANDOM_ERRORS,
        *BOUNDED_ERRORS,
        *STEPS,
        WANTED_SIDELOBE_DB,
        PROBABILITY,
        TRIALS,
        SEED.but(meaning="seed of the trials"),
    ),
    rule=_consistent,
)
EXCITATION = Topic(
    name="excitation",
    summary="Each element's place in mm, level in dB and total phase",
    source="",
    parameters=STEPS,
    rule=_consistent,
)
PATTERN = Topic(
    name="pattern",
    summary="Level and phase against angle, against u and v, or against direction cosines",
    source="",
    parameters=(*RANDOM_ERRORS, *STEPS),
    rule=_consistent,
)
DIRECTIONS = Topic(
    name="pattern",
    summary=PATTERN.summary,
    source="",
    parameters=(
        Number("theta_deg", "angle from broadside (by default -90:90:0.5)", -180, 180, "degrees"),
        Number(
            "phi_deg", "azimuth, for a plane (by default that of its cut)", -360, 360, "degrees"
        ),
        Number("u", "the direction cosine along x, less that of the scan", -2, 2),
        Number("v", "the same along y, for a plane (by default 0)", -2, 2),
        Number("cos_x", "the direction cosine along x", -1, 1),
        Number("cos_y", "the same along y, for a plane (by default 0)", -1, 1),
    ),
)

ENTRIES = (TOLERANCE,)
