"""A typed formula as the reference: a taper in its index, or a function that gives one number."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ...core.aliases import Context
from ...core.catalogue import METHODS
from ...core.catalogue.entries import Topic
from ...core.catalogue.parameters import ELEMENTS, SCAN_DEG, SPACING, Number, Values
from ...core.errors import InputError, quoted, unknown_name
from ...core.progress import tracked
from ...inputs.parameters import Combination, Sweep, read_sweeps
from ...numeric.model import lattice
from ..verifying.typed import TypedFormula
from .references import Expected, with_peak_one
from .samples import sampled

_COUNT = ELEMENTS.but(high=20_000)
_GEOMETRY = (_COUNT, SPACING, SCAN_DEG)
_LARGEST = 10**300


class FormulaReference:
    """A taper has `elements`, which the formula calls N, and one more variable as its index."""

    def __init__(
        self,
        text: Any,
        where: str | Iterable[str] | None,
        sweeps: Mapping[str, Sweep],
        *,
        is_routine: bool,
    ) -> None:
        if not isinstance(text, str):
            allowed = f"the text of a formula, or one of {', '.join(METHODS)}"
            raise InputError("against", f"is a {type(text).__name__}; allowed: {allowed}")
        self._is_routine, is_taper = is_routine, "elements" in sweeps or not is_routine
        self._samples = sampled(where, most=8 if is_taper else 200) if where else {}
        for name in self._samples.keys() & sweeps.keys():
            raise InputError("where", f"{name} has a sweep too; allowed: one or the other")
        geometry = [parameter.name for parameter in _GEOMETRY] * is_taper
        given = [name for name in (*sweeps, *self._samples) if name not in geometry]
        self._formula = formula = _read(text, given)
        for name in given:
            if name not in formula.variables:
                raise unknown_name("variable of the formula", name, formula.variables)
        self._counts = [n for n in ("N", "elements") if is_taper and n not in given]
        free = [
            name for name in formula.variables if name not in (*given, *self._counts, *geometry)
        ]
        if len(free) > is_taper:
            also = "all but the index, and N is the count" if is_taper else "each"
            cause = f"{', '.join(free)} in {quoted(text)} {'have' if free[1:] else 'has'} no values"
            raise InputError("against", f"{cause}; give a sweep or a range for {also}")
        self._index = free[0] if free else None
        self.name, self.compared = " ".join(text.split()), "weight" if is_taper else "value"
        self.notes = [f"The formula was read as {formula.text}.", *formula.notes]
        if self._index:
            self.notes.append(f"{self._index} runs from 0 to N - 1.")
        numbers = [Number(name, name, -_LARGEST, _LARGEST) for name in given]
        self.topic = _topic((*_GEOMETRY[: 3 * is_taper], *numbers))

    def combinations(self, sweeps: Mapping[str, Sweep], digits: int) -> list[Combination]:
        """A variable whose values are all whole reaches the routine as an int."""
        every = {**sweeps, **self._samples}
        found = read_sweeps(self.topic, every)

        def is_whole(parameter: Any) -> bool:
            return parameter not in _GEOMETRY and all(
                case.values[parameter.name].denominator == 1
                and abs(case.values[parameter.name]) < 2**53
                and not isinstance(given := case.given[parameter.name], float)
                and "." not in str(given)
                for case in found
            )

        parameters: tuple[Any, ...] = self.topic.parameters
        self.topic = _topic(tuple(p.but(whole=True) if is_whole(p) else p for p in parameters))
        return [Combination(case.given, self.topic.read(case.given)) for case in found]

    def expected(self, ctx: Context, values: Values, digits: int) -> Expected:
        # A routine gets the nearest float, and is not to blame for how far off that is.
        at = {
            name: Fraction(float(value)) if self._is_routine and type(value) is not int else value
            for name, value in values.items()
        }
        at |= dict.fromkeys(self._counts, values.get("elements"))

        def value(index: int = 0) -> Any:
            known: dict[Any, Any] = {**at, self._index: index}
            chosen = {name: known[name] for name in self._formula.variables}
            return ctx.convert(self._formula.value(chosen, digits=digits))

        if self.compared == "value":
            return Expected([value()])
        count = values["elements"]
        weights = with_peak_one([value(index) for index in tracked(range(count), "weights")])
        return Expected(weights, [list(map(ctx.convert, lattice(count, values["spacing"])))])


def _read(text: str, given: list[str]) -> TypedFormula:
    """Twice if need be, since a swept name such as i or e would otherwise be a constant."""
    formula = TypedFormula("against", text)
    if set(given) <= set(formula.variables):
        return formula
    names = list(dict.fromkeys([*given, *formula.variables]))
    return TypedFormula("against", text, variables=names)


def _topic(parameters: tuple[Any, ...]) -> Topic:
    return Topic(name="the formula", summary="", source="", derivation="", parameters=parameters)
