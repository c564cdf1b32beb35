"""Arrays that match the moments of a source."""

from ..aliases import Untyped
from .entries import Method, Topic
from .parameters import ELEMENTS, RATIO, SCAN_DEG, SIDELOBE_DB, Choice, Parameter
from .rules import DERIVED_RULE
from .sources import SOURCE_APERTURE, SOURCE_PARAMETERS, default_aperture, require_whole_source

FIT = Choice(
    "fit",
    "exact: match N moments or fail; best: match as many as real positions can",
    ("exact", "best"),
    default="exact",
)
_GAP = {"smallest_gap": "least distance between neighbours, in wavelengths"}
_MATCHED = {"matched_moments": "the moments agree from order 1 to this one (counted up to 2 N - 1)"}


def _imitating(most_elements: int, *more: Parameter, **fields: Untyped) -> Method:
    count = ELEMENTS.but(high=most_elements)
    return Method(
        parameters=(count, *SOURCE_PARAMETERS, SOURCE_APERTURE, SCAN_DEG, *more),
        rule=require_whole_source,
        completion=default_aperture,
        most_derived_elements=12,
        **fields,
    )


TAYLOR_IDEAL = Topic(
    name="taylor-ideal",
    summary="Taylor's ideal line source: its pattern, moments, Bessel density and end impulses",
    source="Martin 1967, appendix I",
    parameters=(SIDELOBE_DB, RATIO),
    one_of=("sidelobe_db", "ratio"),
    example={"sidelobe_db": 20},
)
WILLEY = _imitating(
    200,
    FIT,
    name="willey",
    summary="Equal weights, placed so that the first N moments are those of a source",
    source="Willey, through Martin 1967, (2.24) to (2.26)",
    quantities={**_MATCHED, **_GAP},
    most_exact_elements=20,
    solves_for="positions",
    ill_conditioned=True,
    example={"elements": 7, "source": "uniform"},
)
GAUSS = _imitating(
    200,
    name="gauss",
    summary="The source's own Gauss rule: N places and weights that match 2 N - 1 moments",
    source="Martin 1967, (3.3), (3.4)",
    quantities={**_MATCHED, **_GAP},
    most_exact_elements=12,
    ill_conditioned=True,
    example={"elements": 5, "source": "1-t^2"},
)
GAUSS_CHEBYSHEV = _imitating(
    2000,
    name="gauss-chebyshev",
    summary="Elements at the zeros of T_N, weighted by any source",
    source="Martin 1967, (3.5) to (3.7)",
    quantities=_GAP,
    most_exact_elements=100,
    example={"elements": 4, "source": "uniform"},
)
GAUSS_LEGENDRE = _imitating(
    10_000,
    name="gauss-legendre",
    summary="Elements at the zeros of Legendre's P_N, weighted by any source",
    source="Martin 1967, (3.3), (3.4), with the weight function 1",
    quantities=_GAP,
    most_exact_elements=12,
    example={"elements": 5, "source": "1-t^2/2"},
)

ENTRIES = (TAYLOR_IDEAL, WILLEY, GAUSS, GAUSS_CHEBYSHEV, GAUSS_LEGENDRE, DERIVED_RULE)
