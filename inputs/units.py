"""Frequencies, speeds and lengths."""

import re
from fractions import Fraction

from ..core.catalogue.parameters import Number
from ..core.rationals import as_fraction

FREQUENCY = Number("frequency", "the frequency", 1, 10**16, unit="Hz, or with kHz, MHz or GHz")
SPEED_OF_LIGHT = 299_792_458
SPEED_OF_SOUND = 343
"""In air at 20 degrees Celsius."""
WAVE_SPEED = Number("wave_speed", "the speed of the wave", 1, 3 * 10**8, unit="m/s")
METRES = {
    "km": Fraction(1000),
    "m": Fraction(1),
    "cm": Fraction(1, 100),
    "mm": Fraction(1, 1000),
    "um": Fraction(1, 10**6),
    "nm": Fraction(1, 10**9),
    "ft": Fraction(3048, 10_000),
    "inch": Fraction(254, 10_000),
    "mil": Fraction(254, 10**7),
}
_PREFIXES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}


def read_frequency(given: object) -> Fraction:
    match = re.fullmatch(r"(.*?)\s*([kmgt]?)hz", str(given).strip().lower())
    number = as_fraction(match[1]) if match else None
    return Fraction(FREQUENCY.read(number * _PREFIXES[match[2]] if match and number else given))
