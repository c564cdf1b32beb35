"""The series of a user's own function or array: Chebyshev's, Jacobi and Anger's, and Poisson's."""

from dataclasses import dataclass
from fractions import Fraction

from ..aliases import Values
from ..errors import InputError
from .entries import Topic
from .parameters import DIGITS, ELEMENTS, Number, Numbers, Text, listed
from .where import WHERE

SECONDS = 120
"""Of processor time, for one derivation."""
_MOST_ELEMENTS = 200


@dataclass(frozen=True)
class Expressions(Text):
    """A list of constants, such as 1, 1/2, 0.5j. It is kept as text, with semicolons."""

    most: int = 2

    def read(self, given: object) -> str:
        text = given.replace(";", ",").replace("..", ",") if isinstance(given, str) else given
        text = text.strip().removeprefix("[").removesuffix("]") if isinstance(text, str) else text
        items = (str(item) for item in listed(self, text, self.most))
        return "; ".join(Text.read(self, item) for item in items)


def _refuse_without(values: Values, needed: tuple[str, ...], others: tuple[str, ...]) -> None:
    if not values.keys() & needed and (given := [name for name in others if name in values]):
        cause = f"missing, and {given[0]} is given; give it, or neither for the general derivation"
        raise InputError(needed[0], cause)


def _chebyshev_rule(values: Values) -> None:
    _refuse_without(values, ("function",), tuple(values))
    if values.get("interval", ";").count(";") != 1:
        raise InputError("interval", f"is not two ends; allowed: {INTERVAL.allowed}")


def _jacobi_anger_rule(values: Values) -> None:
    _refuse_without(values, ("positions", "radius"), tuple(values))
    if "positions" in values:
        for name in values.keys() & {"radius", "angles_deg"}:
            raise InputError(name, "is for a ring, and positions makes a line; give only one")
    lists = values.keys() & {"positions", "angles_deg"}
    counts = {name: len(values[name]) for name in lists}
    counts |= {"weights": values["weights"].count(";") + 1} if "weights" in values else {}
    counts |= {"elements": values["elements"]} if "elements" in values else {}
    if "radius" in values and not counts:
        raise InputError("elements", "missing for a ring; give it, or weights or angles_deg")
    for name, count in counts.items():
        if count != (first := next(iter(counts.values()))):
            cause = f"makes {count} elements, and {next(iter(counts))} {first}"
            raise InputError(name, f"{cause}; allowed: the same number")


def _poisson_rule(values: Values) -> None:
    _refuse_without(values, ("function", "source"), tuple(values))
    if "elements" in values and "function" in values:
        raise InputError("elements", "is for a source, and function is given; leave it out")


TOLERANCE = Number(
    "tolerance",
    "the largest error allowed, which chooses the order",
    Fraction(1, 10**300),
    10**100,
)
INTERVAL = Expressions(
    "interval", "where the series holds (by default -1,1)", "two constants, such as 0,pi/2"
)
CHEBYSHEV_SERIES = Topic(
    name="chebyshev-series",
    summary="The Chebyshev series of your own function, with a bound on its error",
    source="derived here; Hansen 1992, section VI, uses such series for Si and Ci",
    parameters=(
        Text("function", "what is expanded", "a real expression in x, such as exp(a*x)"),
        INTERVAL,
        Number("order", "degree of the last term (by default 8)", 0, 1000, whole=True),
        TOLERANCE,
        DIGITS.but(high=1000, meaning="give the coefficients as decimals of so many digits"),
        WHERE,
    ),
    one_of=("order", "tolerance"),
    rule=_chebyshev_rule,
    example={"function": "exp(x)", "order": 6},
)
JACOBI_ANGER = Topic(
    name="jacobi-anger",
    summary="The pattern of your own line or ring as a Fourier series in the angle",
    source="Martin 1967, (2.5)",
    parameters=(
        Numbers(
            Number("positions", "places on a line", -100, 100, unit="wavelengths"), _MOST_ELEMENTS
        ),
        Number("radius", "radius of a ring", 0, 100, unit="wavelengths", above_low=True),
        ELEMENTS.but(high=_MOST_ELEMENTS, required=False, meaning="number of elements of a ring"),
        Numbers(
            Number("angles_deg", "places on a ring (by default equal steps from 0)", -360, 360),
            _MOST_ELEMENTS,
        ),
        Expressions(
            "weights",
            "one for each element (by default 1)",
            f"up to {_MOST_ELEMENTS} constants, such as 1,0.5j,exp(j*pi/3)",
            most=_MOST_ELEMENTS,
        ),
        Number("order", "the series runs from -order to order", 0, 1000, whole=True),
        TOLERANCE.but(meaning=f"{TOLERANCE.meaning} (by default 1e-6)"),
        DIGITS.but(high=1000, meaning="digits of the coefficients (by default 17)"),
    ),
    one_of=("order", "tolerance"),
    rule=_jacobi_anger_rule,
    most_derived_elements=_MOST_ELEMENTS,
    example={"positions": "-0.5,0,0.5", "weights": "1,2,1"},
)
POISSON_SUM = Topic(
    name="poisson-sum",
    summary="Poisson's sum for your own function, or the aliasing series of a sampled source",
    source="derived here, for Martin 1967, (2.8) to (2.16)",
    parameters=(
        Text("function", "what is summed over whole x", "an expression in x, such as exp(-a*x^2)"),
        Text("source", "a distribution to sample", "an expression in t on -1..1, such as 1-t^2"),
        ELEMENTS.but(high=1000, required=False, meaning="number of samples of the source"),
        WHERE,
    ),
    one_of=("function", "source"),
    rule=_poisson_rule,
    most_derived_elements=1000,
    example={"function": "exp(-pi*x^2/4)"},
)

ENTRIES = (CHEBYSHEV_SERIES, JACOBI_ANGER, POISSON_SUM)
