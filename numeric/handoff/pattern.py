"""The pattern table: in balls, or if that would be slow, in float64 to the places that hold."""

import itertools
import math
from fractions import Fraction
from functools import cache, partial

import numpy as np
from flint import fmpq

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import (
    ball,
    compare,
    fraction,
    is_zero,
    may_be_zero,
    number,
    pack,
    sign,
    squared,
    upper,
)
from ...core.arithmetic.floats import EPSILON, Floats
from ...core.arithmetic.functions import cospi, decibels, expjpi, sinpi, sqrt
from ...core.assurance import Assurance, weakest
from ...core.catalogue.options import has_element
from ...core.catalogue.parameters import plain_values
from ...core.catalogue.tolerances import RANDOM_ERRORS
from ...core.errors import InputError, warn
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ...core.rationals import plain
from ...derivations.lambdified import apply
from ...derivations.tolerances import formulas
from ..array_evaluation import ArrayEvaluation
from ..designs import Design
from ..model import Model
from ..pattern.exact_sums import terms_at, vanishes
from ..pattern.transforms import PlanarSums
from ..planes.model import Planar
from ..tolerances.moments import fed_power, gain_moments
from .quantized import quantized
from .results import DesignTable
from .steered import (
    along,
    common_phase,
    evaluation_of,
    is_aimed,
    phase_of,
    rows_of,
    scan_cosines,
    wrapped,
)

_MOST_ROWS = 500_000
_MOST_TERMS = {"enclosed": 500_000, "digits": 20_000_000, "float64": 2_000_000_000}
_TERMS_FOR_A_ROW = 100
"""What a row costs in balls, besides its elements."""
_MOST_PLACES = 10

Direction = tuple[Fraction, Fraction]


def tabulate_pattern(
    design: Design, names: tuple[str, str], sweeps: Values, values: Values, digits: int | None
) -> DesignTable:
    """`names` are of the pair of variables, and `sweeps` has those of them that were given."""
    built = quantized(design, values, digits)
    source = evaluation_of(built or design, digits)
    directions = _directions(source, names, sweeps)
    errors = {each.name: values[each.name] for each in RANDOM_ERRORS if values.get(each.name)}
    quantities = ("level_db", "phase_deg", "mean_db")[: 2 + bool(errors)]
    terms = len(directions) * (source.values["elements"] + _TERMS_FOR_A_ROW)
    in_balls = digits or terms <= _MOST_TERMS["enclosed"] or source.kind.is_spatial
    if terms > _MOST_TERMS[kind := "digits" if in_balls else "float64"]:
        allowed = f"{_MOST_TERMS[kind] * len(directions) // terms} for this array"
        cause = f"the sweeps make {len(directions)} directions"
        raise InputError(names[0], f"{cause}; allowed: {allowed}{' with digits' if digits else ''}")
    source.require_divisor()
    tabulate = _in_balls if in_balls else _in_float64
    columns, words, remarks = tabulate(source, names[0], directions, errors, quantities)
    rests_on = [source.kind.rests_on(source.values, name) for name in ("positions", "weights")]
    shown, spelt = names[: 1 + source.kind.is_planar], cache(plain)
    rows = [
        dict(zip((*shown, *quantities), (*map(spelt, at[: len(shown)]), *row), strict=True))
        for at, *row in zip(directions, *columns, strict=True)
    ]
    return DesignTable(
        *(design.method, shown, quantities, rows, digits, False, (*source.remarks(), *remarks)),
        assurance={name: weakest([words[name], *rests_on]) for name in quantities},
        design=design,
        settings=plain_values(values),
    )


def _directions(source: ArrayEvaluation, names: tuple[str, str], sweeps: Values) -> list[Direction]:
    first, second = names
    if second in sweeps and not source.kind.is_planar:
        raise InputError(second, f"is for a planar array; give {first} alone")
    if source.kind.is_spatial and first != "theta_deg":
        raise InputError(first, "is for lines and planes; for elements with heights give theta_deg")
    if has_element(source.values) and max(map(abs, sweeps.get("theta_deg", [0]))) > 90:
        raise InputError("theta_deg", "is behind the array; allowed with an element: -90 to 90")
    cut = source.values.get("cut_deg", source.values.get("azimuth_deg", 0))
    usual = {"theta_deg": [Fraction(step, 2) for step in range(-180, 181)], "phi_deg": [cut]}
    inner, outer = (sweeps.get(name, usual.get(name, [0])) for name in names)
    if (count := len(inner) * len(outer)) > _MOST_ROWS:
        raise InputError(first, f"the sweeps make {count} directions; allowed: {_MOST_ROWS}")
    return [(a, b) for b, a in itertools.product(outer, inner)]


def _in_balls(
    source: ArrayEvaluation,
    variable: str,
    directions: list[Direction],
    errors: Values,
    quantities: tuple[str, ...],
) -> tuple[list[list[Big]], dict[str, Assurance], list[str]]:
    @cache
    def table(model: Model) -> list[list[Big]]:
        pattern = _Pattern(model, variable, errors, source.normalize)
        return [pattern.row(*at) for at in tracked(directions, "summing the pattern")]

    def column(index: int, model: Model) -> list[Big]:
        return [row[index] for row in table(model)]

    lost = source.cancelled_digits
    columns = [
        source.shown(source.settled(partial(column, index), name, cancelled=lost), name).tolist()
        for index, name in enumerate(quantities)
    ]
    words = {name: source.assurance(name) for name in quantities}
    return columns, words, source.unproved_zeros(list(quantities))


class _Pattern:
    def __init__(self, model: Model, variable: str, errors: Values, normalize: str | None) -> None:
        self._model, self._variable, self._rows = model, variable, rows_of(model)
        self._scan, self._common = scan_cosines(model), common_phase(model, normalize)
        self._total = upper(np.abs(pack(model.weights)).sum())
        self._moments = (fed_power(model), *gain_moments(errors)) if errors else None
        ends = (first + last for first, last in zip(self._rows[0], self._rows[-1], strict=True))
        # Positions that are not exact come from a method, which centres them.
        self._middle = [fmpq(0) if may_be_zero(end) else end / 2 for end in ends]

    def _place(self, first: Big, second: Big) -> tuple[list[Big], list[Big]]:
        """The direction cosines, and the same less those of the scan."""
        given = [number(first), number(second)][: len(self._scan)]
        if self._variable == "u":
            return [at + scan for at, scan in zip(given, self._scan, strict=True)], given
        if self._variable == "theta_deg":
            sine, azimuth = sinpi(given[0] / 180), number(second) / 180
            level = [along([sine], [part(azimuth)]) for part in (cospi, sinpi)]
            given = [*level, cospi(given[0] / 180)][: len(self._scan)]
            values = self._model.values
            aim = values.get("scan_deg"), values.get("azimuth_deg", 0)
            if (first, second) == aim and "squint" not in values:
                return given, [fmpq(0)] * len(given)
        return given, [at - scan for at, scan in zip(given, self._scan, strict=True)]

    def row(self, first: Fraction, second: Fraction) -> list[Big]:
        model, (cosines, offsets) = self._model, self._place(first, second)
        gain = self._gain(cosines, first)
        value = self._field(offsets)
        is_null = self._is_null(value, offsets)
        level, phase, mean = None, 0, None
        if gain is not None and not is_null:
            is_beam = all(at == 0 for at in offsets) and is_aimed(model)
            level = 0 if is_beam else decibels(gain * squared(value) / model.peak_power)
            phase = 180 * wrapped(self._phase(value, offsets) - self._common)
        if gain is not None and self._moments:
            power = apply(formulas.MEAN_POWER, squared(value), *self._moments)
            mean = decibels(gain * power / model.peak_power)
        return [level, phase, mean]

    def _field(self, offsets: list[Big]) -> Big:
        model = self._model
        if isinstance(model, Planar):
            return model.terms(*offsets).sum()
        if not model.is_planar:
            return model.sums.value(*offsets)
        turns = pack(2 * along(row, offsets) for row in self._rows)
        return (pack(model.weights) * expjpi(turns)).sum()

    def _gain(self, cosines: list[Big], first: Fraction) -> Big | None:
        """Of the element. None for 0."""
        if (element := self._model.element) is None:
            return 1
        if self._variable == "theta_deg":
            is_on_horizon = abs(first) == 90
        elif (side := compare(sum(map(squared, cosines)), 1)) > 0:
            return None
        else:
            is_on_horizon = not side
        a, b = [*cosines, 0][:2]
        gain = element.span(ball(0)) if is_on_horizon and element.axis == 2 else element.gain(a, b)
        return None if is_zero(gain) else gain

    def _is_null(self, value: Big, offsets: list[Big]) -> bool:
        if not may_be_zero(value):
            return False
        model, turns = self._model, [along(row, offsets) for row in self._rows]
        if all(isinstance(turn, fmpq) for turn in turns):
            if exact := model.exact_weights:
                if vanishes(terms_at(list(map(fraction, turns)), exact, Fraction(1))):
                    return True
                raise NeedsPrecision
            part, centre = cospi if model.parity > 0 else sinpi, along(self._middle, offsets)
            if (
                model.parity
                and model.has_real_weights
                and all(part(2 * (t - centre)) == 0 for t in turns)
            ):
                return True
        return is_zero(value, self._total)

    def _phase(self, value: Big, offsets: list[Big]) -> Big:
        if not self._model.parity:
            return phase_of(value)
        # About its middle, such an array's field is real or imaginary.
        known = 2 * along(self._middle, offsets) + fmpq(self._model.parity < 0, 2)
        return known + (sign((value * expjpi(-known)).real, self._total) < 0)


def _in_float64(
    source: ArrayEvaluation,
    variable: str,
    directions: list[Direction],
    errors: Values,
    quantities: tuple[str, ...],
) -> tuple[list[list[Big]], dict[str, Assurance], list[str]]:
    def sample(model: Model) -> tuple[Big, ...]:
        weights = pack(model.weights) * expjpi(-common_phase(model, source.normalize))
        weights = (weights / sqrt(model.peak_power)).astype(complex)
        places = np.array([[*map(float, row), 0][:2] for row in rows_of(model)])
        scan = np.array([*map(float, scan_cosines(model)), 0][:2])
        return places, weights, scan, model.element, list(map(float, gain_moments(errors)))

    places, weights, scan, element, moments = source.roughly(sample, source.cancelled_digits)
    cosines = np.array(directions, float)
    if variable == "theta_deg":
        theta, phi = np.radians(cosines.T)
        cosines = np.sin(theta)[:, None] * np.c_[np.cos(phi), np.sin(phi)]
    cosines += scan if variable == "u" else 0
    sums, total = PlanarSums(places, weights), float(np.abs(weights).sum())
    fields = sums.anywhere(*(cosines - scan).T)
    noise = sums.error + total * EPSILON * (8 + 128 * float(np.abs(places).max()))
    heights = np.abs(fields)
    gains, gain_doubts = np.ones(len(fields)), np.zeros(len(fields))
    with np.errstate(all="ignore"):
        if element:
            gains, nearby = (element.gains(*cosines.T * shrink) for shrink in (1, 1 - 16 * EPSILON))
            gain_doubts = np.abs(nearby / gains - 1) + 1e-13
        doubts = noise / heights + gain_doubts
        levels = _held(10 * np.log10(gains * heights**2), 9 * doubts)
        phases = _held(np.degrees(np.angle(fields)), 58 * noise / heights, otherwise=0.0)
        columns = [
            levels,
            [
                0.0 if at is None else 180.0 if phase == -180 else phase
                for at, phase in zip(levels, phases, strict=True)
            ],
        ]
        if errors:
            fed = float((np.abs(weights) ** 2).sum())
            mean = apply(formulas.MEAN_POWER, heights**2, fed, *moments)
            doubt = (2 * noise * (heights + noise) + 8 * EPSILON * fed) / mean + gain_doubts
            columns.append(_held(10 * np.log10(gains * mean), 9 * doubt))
    lowest = 20 * math.log10(18 * noise)
    if (heights < 1e4 * noise).mean() > 1 / 4:
        warn(f"much of this pattern is near float64's floor of {lowest:.0f} dB; give digits")
    remark = (
        "These are float64 sums, each rounded to the places that its error bound leaves. A level "
        f"under {lowest:.0f} dB counts as a null."
    )
    return columns, dict.fromkeys(quantities, "agreed"), [remark]


def _held(values: Floats, doubts: Floats, otherwise: float | None = None) -> list[Big]:
    """Each to the last decimal place whose half is over its doubt."""
    places = np.floor(-np.log10(2 * doubts)).clip(max=_MOST_PLACES)
    return [
        round(value, int(place)) + 0.0 if place >= 0 and math.isfinite(value) else otherwise
        for value, place in zip(values.tolist(), places.tolist(), strict=True)
    ]
