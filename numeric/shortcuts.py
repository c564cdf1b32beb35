"""Float64 weights for a plain call, with no model behind them until more is asked for.

People call the short tapers in loops, where reading the parameters exactly and setting up a model
take longer than the sums. A shortcut gives the model's own float64 weights. It declines whenever
the full route might refuse or warn, so that route alone words every error.
"""

from collections.abc import Callable

import numpy as np

from ..core.aliases import Untyped, Values
from ..core.arithmetic.floats import Floats
from ..core.catalogue.entries import Method
from ..core.catalogue.parameters import NORMALIZE, Choice, Number, Parameter
from ..core.errors import InputError
from .array_evaluation import divisor_of
from .shortfalls import may_fall_short

BITS = 100
"""The precision for the few numbers that a shortcut takes from Arb, and then rounds."""
_MOST_ELEMENTS = 50_000
"""Longer weights wait until they are asked for."""
_DEEPEST_DB = 280
"""Not far beyond this, float64 weights no longer realise a design, which brings a warning."""


class Shortcut:
    """For a line whose parameters are `names`, besides the count, the spacing and the scan.

    `weights` gets them as ints, floats and words, and may decline with None.
    """

    def __init__(self, entry: Method, weights: Callable[[Values], Floats | None], *names: str):
        self._entry, self._weights = entry, weights
        names = ("elements", "spacing", "scan_deg", *names)
        self._readers = {name: _reader(entry.parameter(name)) for name in names}
        self._scales = {*NORMALIZE.choices} - (set() if entry.has_own_scale else {"none"})

    def __call__(self, given: Values, normalize: object) -> Floats | None:
        values: Values = {}
        readers = self._readers
        for name, value in given.items():
            if value is not None:
                if name not in readers or (value := readers[name](value)) is None:
                    return None
                values[name] = value
        if len(values) < len(readers) or type(normalize) is not str:
            return None
        if normalize not in self._scales:
            return None
        if values["elements"] > _MOST_ELEMENTS or values.get("sidelobe_db", 0) > _DEEPEST_DB:
            return None
        try:
            if self._entry.rule:
                self._entry.rule(values)
        except InputError:
            return None
        if may_fall_short(values) or (weights := self._weights(values)) is None:
            return None
        weights /= divisor_of(weights, None if normalize == "none" else normalize)
        return weights


def _reader(parameter: Parameter) -> Callable[[Untyped], object]:
    """It gives None for anything but a word of the list, or a plain number inside the range."""
    if isinstance(parameter, Choice):
        return lambda value: value if type(value) is str and value in parameter.choices else None
    assert isinstance(parameter, Number)
    low, high, either_sign = float(parameter.low), float(parameter.high), parameter.either_sign
    kinds: dict[type, type] = {int: int, np.int64: int}
    kinds |= {} if parameter.whole else {float: float, np.float64: float}

    def read(value: Untyped) -> object:
        if (kind := kinds.get(type(value))) is None:
            return None
        value = kind(abs(value) if either_sign else value)
        return value if low < value < high else None

    return read
