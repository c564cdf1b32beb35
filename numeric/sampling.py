"""A design's pattern and elements as float64 arrays, fine enough to draw."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.errors import InputError
from ..core.progress import tracked
from .arithmetic.bulk import from_gmpy
from .model import ClosedForm, Model
from .numerical import Numerical, divisor_of
from .pattern.transforms import Floats, routes
from .planes.model import Planar
from .planes.survey import WIDEST

_LONGEST_APERTURE = 20_000
_MOST_ELEMENTS = 100_000
_SAMPLES_PER_LOBE = 16
_MOST_TRACED_ELEMENTS = 2000
_LOBES_BESIDE_THE_BEAM = 20
NULL_DB = -1e5
"""Stands for an exact null, and for anything lower."""


def sample_pattern(source: Numerical) -> tuple[Floats, Floats]:
    """Angles in degrees, and levels against the beam that are good to 0.01 dB."""
    sines, levels = source.roughly(
        lambda model: _sample(_line(model), -1, 1), source.cancelled_digits + 60
    )
    return np.degrees(np.arcsin(sines)), levels


def sample_over_u(source: Numerical, reach: float) -> tuple[Floats, Floats]:
    """The same against u, in sight or not, from -`reach` to `reach`. That is at most 2."""

    def sample(model: Model) -> tuple[Floats, Floats]:
        sine, inside = float(_line(model).sine), reach - 1e-12
        sines, levels = _sample(_line(model), sine - inside, sine + inside)
        return sines - sine, levels

    return source.roughly(sample, source.cancelled_digits + 60)  # type: ignore[no-any-return]


def scan_sine(source: Numerical) -> float:
    """Of the scan angle; for a planar array, as its cut sees it."""
    return float(source.roughly(lambda model: _line(model).sine))


def sample_elements(source: Numerical) -> tuple[Floats, NDArray[Any]]:
    """Positions, and weights with the design's phases and a largest magnitude of 1."""

    def sample(model: Model) -> tuple[Floats, NDArray[Any]]:
        if model.count > _MOST_ELEMENTS:
            raise InputError("elements", f"too many to draw; allowed: at most {_MOST_ELEMENTS}")
        weights = model.fast_weights()
        held = np.array(model.weights, object) if weights is None else weights
        held = held / divisor_of(held, source._normalize, model.middle)
        return np.array(model.positions, float), (held / np.abs(held).max()).astype(complex)

    source.require_divisor()
    return source.roughly(sample, source.cancelled_digits)  # type: ignore[no-any-return]


def broadside(source: Numerical) -> tuple[float, float]:
    """Its u and v, for a planar array."""
    u, v = source.roughly(lambda model: model.centre)
    return float(u), float(v)


def sample_plane(source: Numerical) -> tuple[Floats, Floats]:
    """Direction cosines, the same for both axes, and levels in dB with a row for each y."""

    def sample(model: Planar) -> tuple[Floats, Floats]:
        sheet = model.sheet
        extent = max(np.ptp(sheet.x), np.ptp(sheet.y))
        if extent > WIDEST:
            raise InputError("elements", f"too many lobes to draw; allowed: {WIDEST} wavelengths")
        sines = np.linspace(-1, 1, max(601, 2 * round(6 * extent) + 1))
        heights = sheet.on_grid(*(sines + float(part) for part in model.centre), heights=True)
        beam = float(model.beam_level / max(map(abs, model.weights)))
        return sines, 20 * np.log10(heights.T.clip(sheet.error) / beam)

    return source.roughly(sample)  # type: ignore[no-any-return]


def _line(model: Model) -> Model:
    if not isinstance(model, Planar):
        return model
    if not any(model.cut.weights):
        raise InputError("cut_deg", "lies in a null; allowed: any other azimuth")
    return model.cut


def _minima(model: Model, low: float, high: float) -> list[float]:
    """Their sines: all of a small array's, and of a larger one's those beside the beam."""
    assert model.shape is not None
    assert model.lobes is not None
    ends = [model.ctx.mpf(end) - model.sine for end in (low, high)]
    has_formula = isinstance(model, ClosedForm)
    if model.count <= _MOST_TRACED_ELEMENTS // (1 if has_formula else 20):
        return [float(point.u + model.sine) for point in model.shape.minima(*ends)]
    found = []
    for end in ends if has_formula or model.count <= _MOST_TRACED_ELEMENTS else ():
        point = model.lobes.beam
        for _ in range(_LOBES_BESIDE_THE_BEAM):
            if (following := model.shape.next_minimum(point.u, end)) is None:
                break
            point = following
            found.append(float(point.u + model.sine))
    return sorted(found)


def _sample(model: Model, low: float, high: float) -> tuple[Floats, Floats]:
    """Between two values of sin(theta), which may be out of sight."""
    aperture = (
        float(model.positions[-1] - model.positions[0]) if model.count <= _MOST_ELEMENTS else np.inf
    )
    if aperture > _LONGEST_APERTURE:
        allowed = f"{_MOST_ELEMENTS} elements over {_LONGEST_APERTURE} wavelengths"
        raise InputError("elements", f"too many lobes to draw; allowed: at most {allowed}")
    steps = round((high - low) * aperture * _SAMPLES_PER_LOBE / 2)
    sines = np.linspace(low, high, 2 * max(steps, 360) + 3)
    sines = np.union1d(sines, np.sin(np.radians(np.linspace(-90, 90, 721))).clip(low, high))
    if model.shape is None or model.lobes is None:
        return sines, np.zeros(sines.size)
    # Low lobes can be far narrower than the aperture suggests, so sample between the minima.
    edges = np.array([low, *_minima(model, low, high), high])
    between = np.linspace(edges[:-1], edges[1:], _SAMPLES_PER_LOBE + 1)
    sines = np.union1d(sines, np.append(between, float(model.lobes.beam.u + model.sine)))
    sines = sines.clip(low, high)
    sines = sines[np.diff(sines, prepend=-np.inf) > 1e-15]
    u, sums = sines - float(model.sine), model.sums
    route = routes(sums.positions.astype(float), u)[0]
    fields = route.run((sums.weights / sums.total).astype(complex))
    heights = np.abs(fields)
    resolved = heights > 1e3 * (route.error + 1e-14 * (1 + float(sums.reach)))
    levels = np.full(u.size, NULL_DB)
    gain = model.ctx.log10(model.beam_level / from_gmpy(model.ctx, sums.total))
    levels[resolved] = 20 * (np.log10(heights[resolved]) - float(gain))
    for index in tracked(np.flatnonzero(~resolved), "sampling the pattern"):
        level = model.shape.level(model.ctx.mpf(sines[index]) - model.sine) / model.lobes.beam.level
        levels[index] = max(NULL_DB, float(20 * model.ctx.log10(level)))
    return _with_nulls(sines, levels, np.where(resolved, fields, 0))


def _with_nulls(sines: Floats, levels: Floats, fields: NDArray[Any]) -> tuple[Floats, Floats]:
    """A field of one phase, such as a symmetric array's, has a null where it changes sign."""
    turns = fields[:-1] * fields[1:].conjugate()
    if (np.abs(turns.imag) > 1e-2 * np.abs(turns.real)).any():
        return sines, levels
    before = np.flatnonzero(turns.real < 0)
    share = np.abs(fields[before] / (fields[before] - fields[before + 1]))
    nulls = sines[before] + share * (sines[before + 1] - sines[before])
    return np.insert(sines, before + 1, nulls), np.insert(levels, before + 1, NULL_DB)
