"""What a routine or a file is held against."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from ...core.aliases import Big, Context
from ...core.catalogue.entries import Method, Topic
from ...core.catalogue.parameters import DIGITS, Values
from ...core.errors import AccuracyWarning, InputError, NoSolutionError
from ...inputs.parameters import Combination, Sweep, read_precision, read_sweeps
from ...numeric.designs import build


@dataclass(frozen=True)
class Expected:
    """The right numbers. `axes` holds x, or x and y, and is empty if there is no array."""

    values: list[Big]
    axes: list[list[Big]] = field(default_factory=list)
    weights: list[Big] = field(default_factory=list)
    remarks: tuple[str, ...] = ()


class Reference(Protocol):
    name: str
    compared: str
    """weight, position or value."""
    topic: Topic
    notes: list[str]

    def combinations(self, sweeps: Mapping[str, Sweep], digits: int) -> list[Combination]: ...

    def expected(self, ctx: Context, values: Values, digits: int) -> Expected: ...


class MethodReference:
    def __init__(self, entry: Method) -> None:
        self._entry, self.name = entry, entry.name
        self.topic: Topic = entry
        self.compared = entry.solves_for.removesuffix("s")
        self.notes: list[str] = []

    def combinations(self, sweeps: Mapping[str, Sweep], digits: int) -> list[Combination]:
        combinations = read_sweeps(self._entry, sweeps)
        for combination in combinations:
            read_precision(self._entry, combination.values, min(digits, int(DIGITS.high)), False)
        return combinations

    def expected(self, ctx: Context, values: Values, digits: int) -> Expected:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", AccuracyWarning)
            try:
                array = build(self._entry, values, "peak", digits, False)
            except NoSolutionError as problem:
                cause = f"{problem}; allowed: cases that have a solution"
                raise InputError("elements", cause) from None
            places, weights = array.positions, list(map(ctx.convert, array.weights))
            remarks = tuple(array.remarks)
        axes = [list(map(ctx.convert, axis)) for axis in places.reshape(len(weights), -1).T]
        values_ = weights if self.compared == "weight" else with_peak_one(axes[0])
        return Expected(values_, axes, weights, remarks)


def with_peak_one(values: list[Big]) -> list[Big]:
    peak = max(map(abs, values)) or 1
    return [value / peak for value in values]
