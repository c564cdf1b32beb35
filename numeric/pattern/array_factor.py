"""The array factor, by the fastest route that is accurate enough."""

import math
from fractions import Fraction
from functools import cache
from typing import overload

import numpy as np
from numpy.typing import NDArray

from ...core.aliases import Big
from ...core.arithmetic.balls import Numbers, may_be_zero, number
from ...core.arithmetic.floats import Floats, Weights
from ...core.arithmetic.functions import expjpi
from ...core.arithmetic.precision import Run
from ...core.arithmetic.settling import Settled, settle
from ...core.catalogue.parameters import DIGITS, Number
from ...core.errors import InputError, warn
from ...core.precision import FLOAT_DIGITS, NeedsPrecision
from ...core.progress import tracked
from ...core.rationals import Scalar, digits_in
from ...core.results import Complex, as_float, with_digits
from ...inputs.arrays import (
    ExactComplex,
    NumberArray,
    read_exactly,
    read_floats,
    require_matching,
    shape_of,
)
from .exact_sums import parity_of, part_vanishes, terms_at
from .sums import ElementSums, common_gap
from .transforms import PlanarSums, direct, planar_direct, routes

_TOLERANCE = Number("tolerance", "error as a share of sum(abs(w))", Fraction(1, 10**16), 1)
_MOST_PRECISE_TERMS = 20_000_000
_MOST_UNASKED_PRECISE_TERMS = 100_000
_RESOLVED = 1e4
"""A value this many times a route's error bound is taken as resolved by it."""
_LOST = 30


@overload
def array_factor(
    positions: NumberArray,
    weights: NumberArray,
    u: float,
    v: float | None = None,
    *,
    digits: None = None,
    tolerance: Scalar | None = None,
) -> np.complex128: ...
@overload
def array_factor(
    positions: NumberArray,
    weights: NumberArray,
    u: float,
    v: float | None = None,
    *,
    digits: int,
    tolerance: Scalar | None = None,
) -> Complex: ...
@overload
def array_factor(
    positions: NumberArray,
    weights: NumberArray,
    u: NumberArray,
    v: NumberArray | None = None,
    *,
    digits: None = None,
    tolerance: Scalar | None = None,
) -> NDArray[np.complex128]: ...
@overload
def array_factor(
    positions: NumberArray,
    weights: NumberArray,
    u: NumberArray,
    v: NumberArray | None = None,
    *,
    digits: int,
    tolerance: Scalar | None = None,
) -> NDArray[np.object_]: ...
def array_factor(
    positions: NumberArray,
    weights: NumberArray,
    u: NumberArray,
    v: NumberArray | None = None,
    *,
    digits: int | None = None,
    tolerance: Scalar | None = None,
) -> Big:
    """Sum the array factor of any elements, in any directions.

    Parameters
    ----------
    positions : array_like
        In wavelengths: places on a line, or rows of x and y.
    weights : array_like
        Real or complex, one for each position.
    u : array_like
        ``sin(theta) - sin(theta0)``, of any shape.
    v : array_like, optional
        The second direction cosine, for a planar array. It is broadcast against `u`.
    digits : int, optional
        Correct digits in each real and imaginary part. Floats then mean their shortest
        decimals.
    tolerance : number, optional
        In float64, the largest error allowed, as a fraction of ``sum(abs(weights))``.

    Returns
    -------
    ndarray
        complex128 in the shape of `u`, or with `digits` an array of mpmath numbers. A scalar
        `u` gives a scalar.

    Notes
    -----
    The sum is::

        F(u, v) = sum(w_k exp(2 pi j (x_k u + y_k v)))

    An FFT, a non-uniform FFT or a direct sum is chosen by size. Values too low for it are
    summed again directly, and if much of the pattern is too low for that, at higher precision.

    References
    ----------
    Martin 1967, (1.1) and (1.2). docs/precision.md bounds the errors.

    Examples
    --------
    >>> abs(array_factor([-0.25, 0.25], [1, 1], [0, 0.5])).round(6).tolist()
    [2.0, 1.414214]
    """
    count, shape = require_matching(positions, weights, planar_allowed=True), shape_of("u", u)
    if (len(shape_of("positions", positions)) == 2) != (v is not None):
        cause = "missing" if v is None else "is given for a line"
        raise InputError("v", f"{cause}; allowed: with positions that are rows of x and y")
    if digits is not None and tolerance is not None:
        raise InputError("tolerance", "clashes with digits; give only one of them")
    wanted = None if digits is None else int(DIGITS.read(digits))
    limit = math.inf if tolerance is None else float(_TOLERANCE.read(tolerance))
    if v is not None:
        return _in_the_plane(positions, weights, u, v, wanted, limit)[()]
    if wanted:
        _require_few("digits", count * math.prod(shape))
        values = _to_digits(positions, weights, u, wanted)
    else:
        values = _in_float64(positions, weights, read_floats("u", u), limit)
    return values.reshape(shape)[()]


def _in_the_plane(
    positions: NumberArray,
    weights: NumberArray,
    u: NumberArray,
    v: NumberArray,
    digits: int | None,
    tolerance: float,
) -> Numbers:
    shapes = shape_of("u", u), shape_of("v", v)
    try:
        shape = np.broadcast_shapes(*shapes)
    except ValueError:
        allowed = f"a shape that broadcasts with u's {shapes[0]}"
        raise InputError("v", f"has shape {shapes[1]}; allowed: {allowed}") from None

    def paired(first: object, second: object) -> list[Numbers]:
        sines = zip((first, second), shapes, strict=True)
        return [
            np.broadcast_to(np.asarray(sine).reshape(own), shape).ravel() for sine, own in sines
        ]

    if digits:
        _require_few("digits", shape_of("weights", weights)[0] * math.prod(shape))
        places = np.array([p.real for p in read_exactly("positions", positions)]).reshape(-1, 2)
        sines = paired(
            *([s.real for s in read_exactly(n, given)] for n, given in (("u", u), ("v", v)))
        )
        # At one u and v, the plane is a line with elements at x u + y v.
        lines = tracked(np.transpose(sines), "summing the array factor")
        exact = [_to_digits(places @ at, weights, [1], digits)[0] for at in lines]
        return np.array(exact, object).reshape(shape)
    w = read_floats("weights", weights, complex_allowed=True)
    places, total = read_floats("positions", positions).reshape(-1, 2), np.abs(w).sum()
    across, up = paired(read_floats("u", u), read_floats("v", v))
    float_sums, summed = PlanarSums(places, w), planar_direct(places, across, up)
    if tolerance < summed.error:
        allowed = f"{summed.error * 1.12:.2g} or more"
        raise InputError("tolerance", f"is beyond float64 in the plane; allowed: {allowed}")
    error = float_sums.error + total * summed.error
    values = np.zeros(across.size, complex)
    if not tolerance * total < error:
        values = float_sums.anywhere(across, up)
    if values.size and (np.abs(values) <= _LOST * error).mean() > 1 / 4:
        values = summed.run(w)  # The quick sums were not tried, or much of them is noise.
    if values.size and (np.abs(values) < _LOST * total * summed.error).mean() > 1 / 4:
        _warn_of_noise(total * summed.error)
    return values.reshape(shape)


def _warn_of_noise(error: float) -> None:
    warn(
        f"much of this pattern is near float64's error of {error:.0e}, so its low values "
        "have few correct digits or none; give digits"
    )


def _require_few(parameter: str, terms: int) -> None:
    if terms > _MOST_PRECISE_TERMS:
        cause = f"asks for {terms} terms (elements times points) beyond float64"
        raise InputError(parameter, f"{cause}; allowed: at most {_MOST_PRECISE_TERMS}")


def _in_float64(positions: object, weights: object, u: Floats, tolerance: float) -> Weights:
    x, w = (
        read_floats("positions", positions),
        read_floats("weights", weights, complex_allowed=True),
    )
    total = float(np.abs(w).sum())
    if not u.size or not total:
        return np.zeros(u.size, complex)
    available = routes(x, u)
    turns = float(np.abs(x).max() * np.abs(u).max())
    accurate = [route for route in available if route.error <= tolerance]
    if not accurate:
        _require_few("tolerance", x.size * u.size)
        return _rounded(positions, weights, x, w, u)
    values = accurate[0].run(w)
    summed = direct(x, u, turns)
    low = np.abs(values) < _RESOLVED * total * accurate[0].error
    if accurate[0].name != summed.name and low.any():
        values[low] = direct(x, u[low], turns).run(w)
    error, heights = total * summed.error, np.abs(values)
    # A few low values are nulls. Many are a pattern that lives down there.
    lost = heights < _LOST * error
    lost &= lost.mean() > 1 / 4
    again = lost | (heights.max() < _RESOLVED**2 * error)
    if again.any() and x.size * again.sum() <= _MOST_UNASKED_PRECISE_TERMS:
        values[again] = _rounded(positions, weights, x, w, u[again])
    elif lost.any():
        _warn_of_noise(error)
    return values


def _held(name: str, given: object, floats: Weights) -> list[ExactComplex]:
    """The numbers with all that they hold: floats their bits, others their digits."""
    if np.asarray(given).dtype.kind in "fc":
        return [ExactComplex(Fraction(v.real), Fraction(v.imag)) for v in floats.tolist()]
    return read_exactly(name, given, complex_allowed=True)


def _rounded(positions: object, weights: object, x: Floats, w: Weights, u: Floats) -> Weights:
    exact = _held("positions", positions, x), _held("weights", weights, w), _held("u", u, u)
    values = _settled(*exact, FLOAT_DIGITS).value
    return np.array(as_float(values, "the array factor", may_underflow=True))


def _to_digits(positions: object, weights: object, u: object, digits: int) -> Numbers:
    w = read_exactly("weights", weights, complex_allowed=True)
    found = _settled(read_exactly("positions", positions), w, read_exactly("u", u), digits)
    return np.array(with_digits(found.value, digits, found.assurance), object)


def _settled(
    positions: list[ExactComplex], weights: list[ExactComplex], u: list[ExactComplex], digits: int
) -> Settled:
    """A part is 0 only if exact arithmetic shows it to be."""
    x, points = [place.real for place in positions], [at.real for at in u]
    middle = (min(x) + max(x)) / 2
    parity = parity_of(list(weights)) if x == [-place for place in reversed(x)] else 0

    @cache
    def is_zero(at: Fraction, imaginary: bool) -> bool:
        return part_vanishes(terms_at(x, weights, at), imaginary=imaginary)

    def part(value: Big, at: Fraction, imaginary: bool) -> Big:
        if not may_be_zero(value):
            return value
        if parity != (1 if imaginary else -1) and not is_zero(at, imaginary):
            raise NeedsPrecision
        return 0

    def compute(_run: Run) -> list[tuple[Big, Big]]:
        # About the middle, one series serves more points.
        sums = ElementSums([place - middle for place in x], weights, common_gap(x))
        values = sums.values(sines := list(map(number, points)))
        if turns := 2 * number(middle):
            values = [f * expjpi(turns * at) for f, at in zip(values, sines, strict=True)]
        return [
            (part(value.real, at, False), part(value.imag, at, True))
            for at, value in zip(points, values, strict=True)
        ]

    # Long inputs can sit that close to a null, but float64's own seldom do.
    typed = max(digits_in(part) for each in (*positions, *weights, *u) for part in each)
    return settle(compute, digits, "the array factor", lost_digits=typed if typed > 25 else 7)
