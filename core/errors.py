"""The errors and the warning that spacefactor raises on purpose."""

import difflib
import reprlib
import sys
import warnings
from collections.abc import Iterable, Mapping
from types import FrameType

from .aliases import Record, Values

_OURS = ("spacefactor.", "functools", "contextlib")


class InputError(ValueError):
    """A parameter is missing, unreadable or out of range. The message is one line."""

    def __init__(self, parameter: str, cause: str) -> None:
        super().__init__(parameter, cause)
        self.parameter = parameter
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.parameter}: {self.cause}"


class UndecidedError(ArithmeticError):
    """The input is valid, but the answer cannot be vouched for. The message says why."""


class UnmeasuredError(UndecidedError):
    """One metric is out of reach. The design and its other quantities stand."""


class NoSolutionError(ArithmeticError):
    """No array meets the request.

    `facts` holds the evidence, and `alternatives` the nearest designs that do exist, by name.
    """

    def __init__(
        self,
        reason: str,
        method: str,
        parameters: Mapping[str, object],
        facts: Mapping[str, object],
        alternatives: Mapping[str, object],
    ) -> None:
        super().__init__(reason, method, parameters, facts, alternatives)
        self.reason, self.method = reason, method
        self.parameters: Values = dict(parameters)
        self.facts: Record = dict(facts)
        self.alternatives: Record = dict(alternatives)

    def __str__(self) -> str:
        return self.reason


class DerivationError(AssertionError):
    """A step of a derivation could not be established: a fault in spacefactor itself."""


class AccuracyWarning(UserWarning):
    """The numbers are right, but too few digits or too narrow a range to do their job."""


def warn(message: str) -> None:
    """Issue an `AccuracyWarning` that points at the first caller outside spacefactor."""
    frame: FrameType | None = sys._getframe()
    depth = 1
    while frame and frame.f_globals.get("__name__", "").startswith(_OURS):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, AccuracyWarning, stacklevel=depth)


def quoted(value: object) -> str:
    """A user's value, cut down to fit in a one-line message."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a whole number of more than 60 digits"
    try:
        text = reprlib.repr(value) if isinstance(value, str) else " ".join(str(value).split())
    except ValueError:  # Python refuses to print integers of thousands of digits.
        return "a number of thousands of digits"
    return text if len(text) <= 40 else text[:37] + "..."


def no_closed_form(cause: str) -> InputError:
    return InputError("exact", f"{cause}; give digits in its place")


def unknown_name(parameter: str, given: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not on a list, with the nearest one that is."""
    names = list(known)
    typed = str(given)[:80].lower()

    def likeness(name: str) -> tuple[float, bool]:
        """Of two that are as alike, the one that starts the same."""
        return difflib.SequenceMatcher(None, name, typed).ratio(), name.startswith(typed[:3])

    close = sorted(difflib.get_close_matches(typed, names), key=likeness, reverse=True)
    hint = f" (did you mean {close[0]}?)" if close else ""
    return InputError(parameter, f"{quoted(given)} is unknown{hint}; allowed: {', '.join(names)}")
