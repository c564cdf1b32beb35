"""The ratio of a difference pattern to a sum pattern, against the angle from the beam."""

import math
import os
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import Balls, J, ball, is_zero, number, pack, product, sign, squared
from ...core.arithmetic.functions import cospi, expjpi, pi, sinpi, sqrt
from ...core.assurance import Assurance, weakest
from ...core.catalogue.entries import METHODS
from ...core.catalogue.geometry import MONOPULSE, PAIR_MEMBER
from ...core.catalogue.parameters import Text
from ...core.catalogue.planes import name_and_flags
from ...core.errors import InputError, unknown_name, warn
from ...core.progress import tracked
from ...core.rationals import Scalar, plain
from ...derivations.geometry.formulas import RATIO_SLOPE
from ...derivations.lambdified import evaluate
from ...inputs.parameters import Sweep, read_precision, read_sweeps
from ..designs import Design, workings_of
from ..evaluation import Computed, Evaluation
from ..measurement import analyze
from ..methods import design
from ..model import Model
from ..tables import Table
from .space import frame
from .subarrays import PlanarSubarrays

_COLUMNS = "ratio", "slope_per_deg"
_STEPS = 5
_MOST_AT_NULL = 0.1


class _Channel(NamedTuple):
    """Rows of x, y and z, and their weights with the steering, at unit power."""

    places: Balls
    currents: Balls

    def at(self, direction: Balls, tangent: Balls) -> tuple[Big, Big]:
        """The field, and its slope by the angle in radians."""
        terms = self.currents * expjpi(product(self.places, 2 * direction))
        return terms.sum(), 2 * pi() * J * product(terms, product(self.places, tangent))


class _Pair(Computed):
    """`arrays` are the evaluations of the sum, and of the difference if it is given."""

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        return int(max(array.lost_digits for array in values["arrays"]))

    @classmethod
    def rests_on(cls, values: Values, name: str) -> Assurance:
        names = ["positions", "weights"]
        if len(values["arrays"]) == 1:
            names.append("difference_weights")
        return weakest(a.kind.rests_on(a.values, each) for a in values["arrays"] for each in names)

    @cached_property
    def _models(self) -> list[Model]:
        """Without their element, which cancels in the ratio."""
        return [
            array.kind({k: v for k, v in array.values.items() if k not in ("element", "element_q")})
            for array in self.values["arrays"]
        ]

    def _channel(self, model: Model, weights: list[Big]) -> _Channel:
        rows = (place if model.is_planar else [place] for place in model.positions)
        places = np.array([pack([*row, 0, 0][:3]) for row in rows])
        steering = pack(map(self._models[0].steering_deg, model.positions))
        size = sqrt(squared(pack(weights)).sum())
        return _Channel(places, pack(weights) * expjpi(steering / 180) / size)

    @cached_property
    def _sum(self) -> _Channel:
        return self._channel(self._models[0], self._models[0].weights)

    @cached_property
    def _difference(self) -> _Channel:
        total, *given = self._models
        if given:
            return self._channel(given[0], given[0].weights)
        if isinstance(total, PlanarSubarrays):
            return self._channel(total, total.paired_difference(self.values.get("cut_deg", 0)))
        if own := getattr(total, "difference_weights", None):
            return self._channel(total, own)
        turn = number(self.values.get("cut_deg", 0)) / 180
        along = product(self._sum.places, pack([cospi(turn), sinpi(turn), 0]))
        offsets, scale = along - along.sum() / len(along), np.abs(along).sum()
        if not any(sides := [sign(offset, scale) for offset in offsets]):
            raise InputError("total", "has no width along the cut; allowed: two halves")
        return self._channel(
            total, [w * side for w, side in zip(total.weights, sides, strict=True)]
        )

    @cached_property
    def _beam(self) -> tuple[Big, Big]:
        total = self._models[0]
        if total.beam_deg is None:
            raise InputError("total", "has no beam; allowed: two or more elements")
        return total.beam_deg, total.beam_azimuth_deg or 0

    def _plane(self, cut_deg: Big) -> tuple[Balls, Balls]:
        """The beam, and the direction in which the offset leaves it."""
        beam, upright, across = frame(*self._beam)
        turn = (number(cut_deg) - number(self._beam[1])) / 180
        return beam, upright * cospi(turn) + across * sinpi(turn)

    @cached_property
    def cut_deg(self) -> Big:
        if "cut_deg" in self.values or not self._models[0].is_planar:
            return self.values.get("cut_deg", 0)
        along_x, along_y = (abs(self._difference.at(*self._plane(cut))[1]) for cut in (0, 90))
        return 90 if along_y > 1.001 * along_x else 0

    def _ratio(self, offset_deg: Big) -> tuple[Big, Big] | None:
        """With its slope for each degree. None at a null of the sum."""
        (beam, tangent), turn = self._plane(self.cut_deg), number(offset_deg) / 180
        cosine, sine = ball(cospi(turn)), ball(sinpi(turn))
        way = beam * cosine + tangent * sine, tangent * cosine - beam * sine
        (below, below_rate), (above, above_rate) = self._sum.at(*way), self._difference.at(*way)
        if is_zero(below):
            return None
        slope = evaluate(RATIO_SLOPE, below, above, below_rate, above_rate)
        return above / below, slope * pi() / 180

    @cached_property
    def _turn(self) -> Big:
        """What a receiver multiplies the ratio by, so that it rises through the beam."""
        found = self._ratio(0)
        if found is None or is_zero(found[1]):
            raise InputError("difference", "is level at the beam along this cut; allowed: a null")
        return abs(found[1]) / found[1]

    def cell(self, offset_deg: Big, column: int) -> Big | None:
        turn, found = self._turn, self._ratio(offset_deg)
        total, last = self._models[0], self._models[-1]
        is_odd = last.parity == (1 if last is total else -1) and last.has_real_weights
        is_aimed = total.has_real_weights and all(weight >= 0 for weight in total.weights)
        if offset_deg == column == 0 and is_odd and is_aimed and abs(total.sine) <= 1:
            return 0
        return found and (found[column] * turn).real

    def usual_offsets(self) -> list[Fraction]:
        """Round steps to about half power, from the spread of the sum's elements."""
        places, sizes = self._sum.places.astype(float), np.abs(self._sum.currents).astype(float)
        spread = np.cov(places @ self._plane(self.cut_deg)[1].astype(float), aweights=sizes, ddof=0)
        step = math.degrees(0.83 / max(2 * np.pi * math.sqrt(spread), 1)) / _STEPS
        decade = Fraction(10) ** math.floor(math.log10(step))
        step_taken = next(size * decade for size in (5, 2, 1) if size * decade <= step * 1.25)
        return [index * step_taken for index in range(-_STEPS, _STEPS + 1)]


def _as_design(name: str, given: object) -> Design:
    if isinstance(given, Design):
        return given
    if isinstance(given, os.PathLike):
        return analyze(given)
    first, flags = name_and_flags(name, Text(name, "", PAIR_MEMBER).read(given), PAIR_MEMBER)
    if word := next((word for word in ("method", "file") if word in flags), None):
        raise InputError(name, f"has --{word}, which is its first word; allowed: {PAIR_MEMBER}")
    if first not in METHODS and "." not in first:
        raise unknown_name(name, first, METHODS)
    try:
        return design(first, **flags) if first in METHODS else analyze(first, **flags)
    except InputError as problem:
        raise InputError(name, str(problem)) from None


def _require_one_array(total: Design, difference: Design) -> None:
    ours, theirs = (
        np.array(d.positions, float).reshape(len(d.positions), -1) for d in (total, difference)
    )
    if ours.shape != theirs.shape or not np.allclose(
        np.sort(ours, 0), np.sort(theirs, 0), 1e-9, 1e-9
    ):
        raise InputError("difference", "has other positions than the sum; allowed: the same array")
    own = np.array(difference.steering_deg, float)
    if own.any() and not np.allclose(np.sort(own), np.sort(np.array(total.steering_deg, float))):
        raise InputError("difference", "is steered elsewhere than the sum; allowed: no steering")


def monopulse(
    total: Design | str | os.PathLike[str],
    difference: Design | str | os.PathLike[str] | None = None,
    *,
    offset_deg: Sweep = None,
    cut_deg: Scalar | None = None,
    digits: int | None = None,
) -> Table:
    """Tabulate the monopulse ratio of a sum and a difference, and its slope.

    Parameters
    ----------
    total : Design, str or path
        The sum: a design, or a method or a file with its flags, such as ``"taylor --elements 24
        --sidelobe-db 30"``. Its steering serves both channels.
    difference : Design, str or path, optional
        The difference, on the same positions. By default the one that the sum's method designs
        with it, or else the sum with one half reversed.
    offset_deg : number, iterable or str, optional
        Angles from the beam, in degrees, as in ``"-2:2:0.5"``. By default out to about half power.
    cut_deg : number, optional
        Off a line, the azimuth of the offset, in degrees. It tilts with the beam. By default 0 or
        90, whichever is steeper.
    digits : int, optional
        Give this many correct significant digits in every number, in place of float64.

    Returns
    -------
    Table
        With ``ratio`` and ``slope_per_deg`` for each offset; None at a null of the sum.

    Notes
    -----
    Both channels are fed the same power. With c the constant phase that makes the slope at the
    beam positive::

        ratio = Re(c Delta/Sigma)

    References
    ----------
    Derived here; see docs/geometry.md.

    Examples
    --------
    >>> round(monopulse("uniform --elements 2", offset_deg=30).rows[0]["ratio"], 12)
    1.0
    """
    given = {"total": total, **({} if difference is None else {"difference": difference})}
    designs = [_as_design(name, each) for name, each in given.items()]
    if len(designs) > 1:
        _require_one_array(*designs)
    values = MONOPULSE.read({"cut_deg": cut_deg})
    arrays = [workings_of(each).evaluation for each in designs]
    if values and not arrays[0].kind.is_planar:
        raise InputError("cut_deg", "is for an array off a line; leave it out")
    pair = Evaluation(
        _Pair, {**values, "arrays": arrays}, read_precision(None, arrays[0].values, digits, False)
    )
    if offset_deg is None:
        offset_deg = pair.roughly(_Pair.usual_offsets)
    rows, words, unproved = [], {name: list[Assurance]() for name in _COLUMNS}, []
    for case in tracked(read_sweeps(MONOPULSE, {"offset_deg": offset_deg}), "rows"):
        rows.append(case.swept)
        for column, name in enumerate(_COLUMNS):
            cell = partial(_Pair.cell, offset_deg=case.values["offset_deg"], column=column)
            rows[-1][name] = pair.shown(pair.settled(cell, name), name)
            words[name].append(pair.assurance(name))
            unproved += pair.unproved_zeros([name])
    remarks = ["The sum and the difference are fed the same power."]
    if arrays[0].kind.is_planar:
        cut = plain(pair.roughly(lambda model: model.cut_deg))
        remarks.append(f"The offset is from the beam, along the azimuth {cut} degrees.")
    if pair.roughly(lambda model: abs(model.cell(0, 0) or 0) > _MOST_AT_NULL):
        warn("the difference has no null at the beam of the sum; give the sum first")
    assurance = {name: weakest(column) for name, column in words.items()}
    notes = (*remarks, *dict.fromkeys(unproved))
    return Table(
        "monopulse", ("offset_deg",), _COLUMNS, rows, pair.digits, False, notes, assurance=assurance
    )
