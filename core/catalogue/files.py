"""A user's own file, where it stands in the place of a method."""

import os
import re

from .chebyshev import TRIANGLES
from .entries import ALIASES, METHODS, Topic
from .options import DESIGN_FREQUENCY, ELEMENT_Q, STEERING
from .parameters import SCAN_DEG
from .planes import AZIMUTH_DEG
from .transforms import TABLES
from .units import FREQUENCY

FILE_SWEEPS = Topic(
    name="a file",
    summary="Measure your own array over sweeps",
    source="",
    parameters=(
        SCAN_DEG.but(default=None),
        AZIMUTH_DEG.but(default=None),
        FREQUENCY,
        DESIGN_FREQUENCY,
        STEERING,
        ELEMENT_Q,
    ),
)


def is_a_file(array: object) -> bool:
    """Where a method's name or a file may stand. A plain word is a name, perhaps misspelt."""
    if not isinstance(array, str):
        return isinstance(array, os.PathLike)
    is_known = any(array in names for names in (METHODS, ALIASES, TABLES, TRIANGLES))
    return not is_known and (os.path.lexists(array) or not re.fullmatch(r"[\w-]+", array))
