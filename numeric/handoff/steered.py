"""What the elements of a line or a plane are fed, in balls. Phases are in half turns."""

import copy

from flint import acb, fmpq

from ...core.aliases import Big
from ...core.arithmetic.balls import (
    ball,
    compare,
    floor,
    is_zero,
    largest,
    may_be_zero,
    number,
    pack,
    sign,
    upper,
)
from ...core.arithmetic.functions import arg, cospi, decibels, pi, sinpi
from ...core.errors import InputError
from ...inputs.parameters import MOST_PRECISE_ELEMENTS
from ..array_evaluation import ArrayEvaluation, divisor_of
from ..designs import Design, workings_of
from ..geometry.space import Spatial
from ..model import Model
from ..planes.model import Planar


def evaluation_of(design: Design, digits: int | None) -> ArrayEvaluation:
    """The design's own, with its searches done and its models kept, but to these digits."""
    source = workings_of(design).evaluation
    if (count := source.values["elements"]) > MOST_PRECISE_ELEMENTS:
        cause = f"{count} is too many; allowed: at most {MOST_PRECISE_ELEMENTS}"
        raise InputError("elements", cause)
    own = copy.copy(source)
    own.digits, own.records = digits, {}
    return own


def require_flat(source: ArrayEvaluation) -> None:
    if source.kind.is_spatial:
        cause = (
            "have heights; allowed for bounded errors, steps, searches and plots: a line or a plane"
        )
        raise InputError("positions", cause)


def rows_of(model: Model) -> list[list[Big]]:
    """Each element's x, and its y and z if it has them."""
    rows = model.positions if model.is_planar else ([place] for place in model.positions)
    return [list(map(number, row)) for row in rows]


def scan_cosines(model: Model) -> list[Big]:
    """Of the steering as it acts."""
    if isinstance(model, Spatial):
        return [
            number(model.steering_deg(unit)) / -360 for unit in ([1, 0, 0], [0, 1, 0], [0, 0, 1])
        ]
    return [-part for part in model.centre] if isinstance(model, Planar) else [number(model.sine)]


def is_aimed(model: Model) -> bool:
    """Whether the beam is known to be just where it is steered."""
    if isinstance(model, Spatial):
        return False
    is_on_aim = model.aim == (0, 0) if isinstance(model, Planar) else model.beam == 0
    return bool(is_on_aim) and not model.is_shaded


def beam_cosines(model: Model) -> list[Big]:
    if is_aimed(model) or model.beam_deg is None:
        return scan_cosines(model)
    sine = sinpi(number(model.beam_deg) / 180)
    if not model.is_planar:
        return [sine]
    return [sine * part(number(model.beam_azimuth_deg) / 180) for part in (cospi, sinpi)]


def phase_of(value: Big) -> Big:
    """Exact along the axes."""
    value = acb(value)
    if is_zero(value.imag, upper(value)):
        return fmpq(sign(value.real, upper(value)) < 0)
    return fmpq(sign(value.imag), 2) if value.real == 0 else arg(value) / pi()


def wrapped(phase: Big) -> Big:
    """Into the range above -1 and up to 1."""
    phase = number(phase)
    near = floor(phase + fmpq(1, 2))
    if may_be_zero(phase - near) and not sign(phase - near):
        return fmpq(near % 2)
    return phase - 2 * floor((phase + 1) / 2)


def common_phase(model: Model, normalize: str | None) -> Big:
    """What normalising takes off every weight."""
    if normalize in (None, "peak"):
        return fmpq(0)
    return phase_of(divisor_of(pack(model.weights), normalize, model.middle))


def levels_and_phases(model: Model, normalize: str | None) -> list[list[Big]]:
    """In dB against the largest weight, and with the steering. One that is off has None and 0."""
    sizes = {id(weight): abs(ball(weight)) for weight in model.weights}
    peak, common = largest(sizes.values()), common_phase(model, normalize)
    found = []
    for weight, steering in zip(model.weights, steering_phases(model), strict=True):
        size = sizes[id(weight)]
        if is_zero(size, peak):
            found.append([None, fmpq(0)])
        else:
            level = 2 * decibels(size / peak) if compare(size, peak, 0) else fmpq(0)
            found.append([level, wrapped(phase_of(weight) - common + steering)])
    return found


def steering_phases(model: Model) -> list[Big]:
    scan = scan_cosines(model)
    return [-2 * along(row, scan) for row in rows_of(model)]


def along(place: list[Big], cosines: list[Big]) -> Big:
    """Exact if it can be, since a term with an exact 0 in it is left out."""
    pairs = zip(place, cosines, strict=True)
    return sum((x * cosine for x, cosine in pairs if not (x == 0 or cosine == 0)), fmpq(0))
