"""Computations for Martin 1967."""

import math
from functools import lru_cache
from typing import Any

from ... import numeric
from ...core.errors import NoSolutionError
from .computing import Evidence, designed, of_element

_TOLERATED_DB = 20 * math.log10(1.02)


def chebyshev_rule(points: int, power: int) -> float:
    """The rule for the integral of x^power/sqrt(1 - x^2). Its weights are all pi/points."""
    nodes = numeric.gauss_chebyshev(points, "uniform", aperture=2).positions
    return float(math.pi * (nodes**power).mean())


def unz_place(pattern: str, scale: str) -> float:
    place = of_element("unz", "positions", 1, elements=3, pattern=pattern)
    return place * {"wavelengths": 1, "radians": 2 * math.pi}[scale]


def unz_centre(pattern: str, **_: Any) -> float:
    return 1 / of_element("unz", "weights", 1, elements=3, pattern=pattern)


def unz_is_within(error: float, **parameters: Any) -> Evidence:
    found = designed("unz", **parameters).pattern_error
    return Evidence(found <= error, f"the solved array misses by {100 * found:.2f}% of the peak")


def harrington_moves_far(**parameters: Any) -> Evidence:
    largest = abs(designed("harrington", **parameters).shifts).max()
    return Evidence(bool(largest > 1), f"the largest shift is {largest:.2f} of a spacing")


def willey_exists(**parameters: Any) -> Evidence:
    count = parameters["elements"]
    try:
        numeric.willey(**parameters)
    except NoSolutionError as problem:
        real = problem.facts["real_roots"]
        return Evidence(False, f"only {real} of the {count} positions that solve (2.26) are real")
    return Evidence(True, f"all {count} positions that solve (2.26) are real")


@lru_cache(maxsize=1)
def _compared(**parameters: Any) -> dict[str, dict[str, Any]]:
    methods = "ishimaru", "maffett", "gauss-chebyshev"
    return {row["method"]: row for row in numeric.compare(methods=methods, **parameters).rows}


def held_u(method: str, **parameters: Any) -> float:
    """Where the pattern first rises 2% over the design level."""
    return float(_compared(**parameters)[method]["held_u"])


def matched_deg(method: str, **parameters: Any) -> float:
    """Where the pattern first misses the source's by 2% of the peak."""
    return math.degrees(math.asin(_compared(**parameters)[method]["matched_u"]))


def widest_scan_deg(method: str, **parameters: Any) -> float:
    return math.degrees(math.asin(held_u(method, **parameters) - 1))


def endfire_aperture(method: str, **parameters: Any) -> float:
    """The aperture for which the level holds out to u = 2."""
    return float(parameters["aperture"] * held_u(method, **parameters) / 2)


def fewest_elements(method: str, elements: int, **parameters: Any) -> int:
    """Down from `elements`, the last odd count that holds the level in visible space."""
    ceiling = _TOLERATED_DB - parameters["sidelobe_db"]
    while designed(method, elements=elements - 2, **parameters).peak_sidelobe_db <= ceiling:
        elements -= 2
    return elements


def dolph_scans_to_endfire(elements: int, sidelobe_db: int) -> Evidence:
    array = numeric.dolph(elements, sidelobe_db)
    first_null = math.sin(math.radians(min(abs(array.nulls_deg))))
    scan = round(math.degrees(math.asin(1 - first_null)), 1)
    level = array.scanned_sidelobe_db(scan)
    return Evidence(
        level <= 1e-9 - sidelobe_db,
        f"at {scan} degrees the first null is at endfire, and the level is {level:.2f} dB",
    )
