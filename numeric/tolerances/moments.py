"""What random errors do on average, in balls. `errors` holds their sizes as they were read."""

from collections.abc import Callable

from flint import acb, arb_mat

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import (
    J,
    ball,
    compare,
    imaginary_part,
    pack,
    product,
    real_part,
    sign,
    squared,
)
from ...core.arithmetic.functions import HalfTurns, decibels, degrees, expjpi, pi, root_of
from ...core.errors import UnmeasuredError
from ...derivations.lambdified import evaluate, exactly
from ...derivations.tolerances import formulas
from ..handoff.steered import along, beam_cosines, rows_of, scan_cosines
from ..model import Model


def gain_moments(errors: Values) -> tuple[Big, Big]:
    """The mean of the factor on a weight, and of its squared magnitude."""
    if "amplitude_rms_db" in errors:
        first, second = (
            exactly(formulas.DECIBEL_MOMENT, order, errors["amplitude_rms_db"]) for order in (1, 2)
        )
    else:
        first, second = 1, exactly(formulas.AMPLITUDE_SQUARE, errors.get("amplitude_rms", 0))
    failure = errors.get("failure_rate", 0)
    return (
        exactly(formulas.MEAN_GAIN, failure, first, _jitter(errors)),
        exactly(formulas.MEAN_SQUARE_GAIN, failure, second),
    )


def _jitter(errors: Values) -> HalfTurns:
    return HalfTurns.of_degrees(errors.get("phase_rms_deg", 0))


def fed_power(model: Model) -> Big:
    return squared(pack(model.weights)).sum()


def _beam_power(model: Model) -> Big:
    """Of the array factor alone, where the beam is."""
    if model.element is None:
        return model.peak_power
    return model.peak_power / model.element.gain(*[*beam_cosines(model), 0][:2])


def error_floor_db(model: Model, errors: Values) -> Big:
    powers = _beam_power(model), fed_power(model)
    return decibels(evaluate(formulas.ERROR_FLOOR, *powers, *gain_moments(errors)))


def _kept(model: Model, errors: Values, power: Big) -> Big:
    """The mean of a power, over its error-free value."""
    return evaluate(formulas.MEAN_POWER, 1, fed_power(model) / power, *gain_moments(errors))


def gain_loss_db(model: Model, errors: Values) -> Big:
    return -decibels(_kept(model, errors, _beam_power(model)))


def directivity_loss_db(model: Model, errors: Values) -> Big:
    if "dipole_length" in model.values:
        raise UnmeasuredError("it is not worked out for dipole_length; give element in its place")
    # The radiated power counts one element's own as 1.
    return gain_loss_db(model, errors) + decibels(_kept(model, errors, model.figures.radiated))


def pointing_rms_deg(model: Model, errors: Values) -> Big:
    """To first order in the errors."""
    if model.is_spatial:
        raise UnmeasuredError("it is for lines and planes")
    beam, rows = beam_cosines(model), rows_of(model)
    if compare(height := 1 - sum(map(squared, beam)), 0) <= 0:
        raise UnmeasuredError("the beam is on the horizon, where its shift is of no first order")
    offsets = [at - scan for at, scan in zip(beam, scan_cosines(model), strict=True)]
    terms = pack(model.weights) * pack(acb(expjpi(2 * along(row, offsets))) for row in rows)
    rates = [pack(axis) * (2 * pi() * J) for axis in zip(*rows, strict=True)]
    field, slopes = terms.sum(), [product(terms, rate) for rate in rates]
    axes = range(len(beam))

    def matrix(entry: Callable[[int, int], Big]) -> Big:
        return arb_mat([[entry(i, j) for j in axes] for i in axes])

    def bend(i: int, j: int) -> Big:
        """Of the logarithm of the power."""
        second = product(terms, rates[i] * rates[j])
        own = 2 * (second / field - slopes[i] * slopes[j] / (field * field)).real
        return own + _element_bend(model, beam, i, j)

    mean, square = gain_moments(errors)
    variances = (
        exactly(formulas.IN_PHASE_VARIANCE, mean, square, _jitter(errors)),
        exactly(formulas.QUADRATURE_VARIANCE, square, _jitter(errors)),
    )
    tilts = [
        evaluate(formulas.TILT, terms, terms * rate, field, slope, mean)
        for rate, slope in zip(rates, slopes, strict=True)
    ]
    parts = [list(map(part, tilts)) for part in (real_part, imaginary_part)]
    covariance = matrix(
        lambda i, j: evaluate(
            formulas.TILT_COVARIANCE, *(product(part[i], part[j]) for part in parts), *variances
        )
    )
    curvature = matrix(bend)
    if not sign(curvature.det()):
        raise UnmeasuredError("the top of the beam is flat, so its shift is of no first order")
    # A step in the cosines is a larger angle towards the horizon.
    stretch = matrix(lambda i, j: ball(beam[i] * beam[j] / height + (i == j)))
    inverse = curvature.inv()
    return degrees(root_of((stretch * inverse * covariance * inverse).trace()))


def _element_bend(model: Model, beam: list[Big], i: int, j: int) -> Big:
    """Its pattern is a function of y, the squared cosine from its axis."""
    if (element := model.element) is None:
        return 0
    gain, first, second = element.jet(ball(element.y_of(*[*beam, 0][:2])))
    if not second.is_finite():
        raise UnmeasuredError("the element's pattern has a corner in the beam")
    shares = [element.y_of(*unit) - element.y_of(0, 0) for unit in ((1, 0), (0, 1))]
    rises = 4 * shares[i] * shares[j] * beam[i] * beam[j]
    return (second / gain - squared(first / gain)) * rises + first / gain * 2 * shares[i] * (i == j)
