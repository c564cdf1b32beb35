"""The array that a call is about: a design, a method with its parameters, or a file."""

import os
from collections.abc import Mapping
from typing import TypeAlias

from ...core.aliases import Untyped
from ...core.catalogue.entries import find_method
from ...core.catalogue.files import is_a_file
from ...core.errors import InputError
from ...inputs.parameters import read_precision
from ..designs import Design, workings_of
from ..measurement import analyze
from ..methods import design

Array: TypeAlias = Design | str | os.PathLike[str]


def array_from(
    array: Array,
    digits: int | None,
    parameters: Mapping[str, Untyped],
    shared: Mapping[str, Untyped] | None = None,
) -> Design:
    """A method that has a parameter of the same name as one in `shared` gets that too."""
    if isinstance(array, Design):
        if parameters:
            raise InputError(next(iter(parameters)), "is not for a finished design; leave it out")
        return array
    if not isinstance(array, str | os.PathLike):
        cause = f"is a {type(array).__name__}; allowed: a design, a method's name or a file"
        raise InputError("array", cause)
    if isinstance(array, str) and not is_a_file(array):
        names = {parameter.name for parameter in find_method(array).parameters}
        both = {name: value for name, value in (shared or {}).items() if name in names}
        return design(array, digits=digits, **both, **parameters)
    return analyze(array, digits=digits, **parameters)


def digits_for(design: Design, digits: int | None) -> int | None:
    wanted = design.digits if digits is None else digits
    return read_precision(None, workings_of(design).evaluation.values, wanted, False)
