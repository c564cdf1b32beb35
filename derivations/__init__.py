"""Derivations, computed and checked in SymPy, and the errors that all of spacefactor raises."""

from ..core.errors import AccuracyWarning, InputError, NoSolutionError, UndecidedError
from .deriving import derive
from .listings import Listing, listing
from .steps import Derivation, Step

__all__ = [
    "AccuracyWarning",
    "Derivation",
    "InputError",
    "Listing",
    "NoSolutionError",
    "Step",
    "UndecidedError",
    "derive",
    "listing",
]
