"""Confirm what is derived for random errors, in mpmath: by quadrature and by direct sums."""

import itertools
from collections.abc import Callable

from ...core.aliases import Big
from ...core.catalogue.options import ELEMENT_Q
from ...core.catalogue.tolerances import ANALYSIS
from ...core.errors import InputError, UndecidedError
from ...core.precision import working
from ...numeric.tolerances.results import Tolerance
from ..geometry.space import mean_power
from ..reports import CheckReport
from ..subject import Subject

_MOST_ELEMENTS, _MOST_PAIRED_ELEMENTS = 2000, 300
_FLOAT_DIGITS, _MOST_DIGITS = 13, 40


def check_tolerance(result: Tolerance) -> CheckReport:
    """Reach the closed forms of `numeric.tolerance` again, with none of its formulas.

    Parameters
    ----------
    result : Tolerance
        With random errors. It is confirmed to nearly all of its digits, up to about 40.

    Returns
    -------
    CheckReport
        Its ``verdict``, its ``findings``, and the quantities that are left ``unchecked``.

    Notes
    -----
    The mean and the variances of an element's factor are integrated over the normal density. The
    powers are summed directly, and the shift of the beam is found by differences on the sphere. The
    design's positions, weights and beam are taken as they are: `check` confirms those.

    References
    ----------
    docs/tolerance.md.

    Examples
    --------
    >>> from spacefactor import numeric
    >>> check_tolerance(numeric.tolerance("uniform", elements=5, phase_rms_deg=9)).verdict
    'pass'
    """
    if not isinstance(result, Tolerance) or result.error_floor_db is None:
        raise InputError(
            "check", "is for the results of random errors; give phase_rms_deg or another"
        )
    design = result.quantized or result.design
    if design.exact:
        raise InputError("check", "needs numbers; give a design with digits in place of exact")
    if (count := len(design.positions)) > _MOST_ELEMENTS:
        cause = f"{count} is too many to check; allowed: at most {_MOST_ELEMENTS}"
        raise InputError("elements", cause)
    held = min(*(each.digits or _FLOAT_DIGITS for each in (result, design)), _MOST_DIGITS)
    with working(4 * held + 20) as ctx:
        subject = Subject(ctx, design, ANALYSIS.read(result.parameters), held)
        done = _Errors(subject, result).confirm()
    unchecked = tuple(name for name in result.quantities if name not in done)
    parameters = result.design.parameters | result.parameters
    findings, skipped = tuple(subject.findings), tuple(subject.skipped)
    return CheckReport(result.design.method, parameters, findings, skipped, unchecked)


class _Errors:
    def __init__(self, subject: Subject, result: Tolerance) -> None:
        self._subject, self._result = subject, result
        ctx, design = subject.ctx, subject.design
        self._ctx = ctx
        rows = design.positions.reshape(len(design.positions), -1)
        self._places = [[*map(ctx.convert, row), 0, 0][:3] for row in rows]
        self._weights = [
            weight * ctx.expjpi(ctx.convert(phase) / 180)
            for weight, phase in zip(subject.weights, design.steering_deg, strict=True)
        ]
        self._is_planar = rows.shape[1] > 1
        self._theta = ctx.radians(subject.quantity("beam_deg") or 0)
        self._phi = ctx.radians((self._is_planar and subject.quantity("beam_azimuth_deg")) or 0)

    def _terms(self, down: Big = 0, across: Big = 0) -> tuple[list[Big], Big]:
        """Each element's field and the cosine from broadside, at two small angles from the beam."""
        ctx, theta, phi = self._ctx, self._theta + down, self._phi
        along = ctx.matrix(
            [ctx.sin(theta) * ctx.cos(phi), ctx.sin(theta) * ctx.sin(phi), ctx.cos(theta)]
        )
        way = ctx.cos(across) * along + ctx.sin(across) * ctx.matrix(
            [-ctx.sin(phi), ctx.cos(phi), 0]
        )
        phasors = (ctx.expjpi(2 * ctx.fdot(place, way)) for place in self._places)
        return [w * phasor for w, phasor in zip(self._weights, phasors, strict=True)], way[2]

    def _moments(self) -> tuple[Big, Big, Big]:
        """The mean of the factor on a weight, and the variances of its two parts."""
        ctx, given = self._ctx, self._subject.parameter

        def mean(function: Callable[[Big], Big]) -> Big:
            """The trapezoidal rule, whose error on such a function falls faster than any power."""
            nodes = (ctx.mpf(step) / 8 for step in range(-240, 241))
            return ctx.fsum(function(z) * ctx.npdf(z) for z in nodes) / 8

        def size(z: Big) -> Big:
            return (1 + given("amplitude_rms") * z) * 10 ** (given("amplitude_rms_db") * z / 20)

        alive, turn = 1 - given("failure_rate"), ctx.radians(given("phase_rms_deg"))
        first = alive * mean(size) * mean(lambda z: ctx.cos(turn * z))
        second = alive * mean(lambda z: size(z) ** 2)
        real = mean(lambda z: ctx.cos(turn * z) ** 2)
        imaginary = mean(lambda z: ctx.sin(turn * z) ** 2)
        return first, second * real - first**2, second * imaginary

    def confirm(self) -> list[str]:
        """The names of the quantities that it has compared."""
        ctx, subject, (terms, _) = self._ctx, self._subject, self._terms()
        mean, *variances = self._moments()
        beam, fed = abs(ctx.fsum(terms)) ** 2, ctx.fsum(abs(term) ** 2 for term in terms)
        reach = max(ctx.norm(place) for place in self._places)
        lost = ctx.log10(ctx.fsum(map(abs, terms)) ** 2 / beam * (1 + reach))
        if (required := subject.digits - 2 - int(lost)) < 2:
            raise UndecidedError("the design has too few digits for a check; give more digits")
        scattered = sum(variances) * fed
        kept = mean**2 + scattered / beam
        expected = {
            "error_floor_db": 10 * ctx.log10(scattered / beam),
            "gain_loss_db": -10 * ctx.log10(kept),
        }
        parameters = self._result.design.parameters
        if "element" in parameters or "dipole_length" in parameters:
            subject.skipped.append("directivity and pointing (with this element)")
        else:
            if "element_q" in parameters or len(terms) > _MOST_PAIRED_ELEMENTS:
                subject.skipped.append("directivity (with an element, or so many)")
            else:
                with ctx.workdps(subject.digits + 10):
                    radiated = mean_power(ctx, self._places, self._weights)
                spread = mean**2 + scattered / radiated
                expected["directivity_loss_db"] = 10 * ctx.log10(spread / kept)
            if self._result.pointing_rms_deg is not None:
                power = ctx.convert(ELEMENT_Q.read(parameters.get("element_q", 0)))
                expected["pointing_rms_deg"] = self._pointing(mean, variances, power)
        names = [name for name in expected if name in self._result.quantities]
        for name in names:
            pair = getattr(self._result, name), expected[name]
            # A loss near 0 dB comes from a ratio near 1, whose digits are what the weights hold.
            subject.compare(
                name, [pair], least=1 if name.endswith("_db") else 1e-3, required=required
            )
        return names

    def _pointing(self, mean: Big, variances: list[Big], power: Big) -> Big:
        """Nudge each weight in turn, and see how far Newton's step moves the peak."""
        ctx, axes = self._ctx, range(1 + self._is_planar)
        step = ctx.mpf(10) ** -self._subject.digits
        grid = {
            at: self._terms(*(step * part for part in at))
            for at in itertools.product((-1, 0, 1), repeat=len(axes))
        }
        fields = {at: mean * ctx.fsum(terms) for at, (terms, _) in grid.items()}

        def height(at: tuple[int, ...], index: int = 0, nudge: Big = 0) -> Big:
            terms, cosine = grid[at]
            return ctx.log(abs(fields[at] + nudge * terms[index]) ** 2 * cosine**power)

        def moved(*moves: tuple[int, int]) -> tuple[int, ...]:
            return tuple(sum(way for own, way in moves if own == axis) for axis in axes)

        def bend(i: int, j: int) -> Big:
            if i == j:
                return (
                    height(moved((i, 1))) + height(moved((i, -1))) - 2 * height(moved())
                ) / step**2
            corners = itertools.product((-1, 1), repeat=2)
            return sum(a * b * height(moved((i, a), (j, b))) for a, b in corners) / (4 * step**2)

        def slopes(index: int, nudge: Big) -> Big:
            rises = (
                height(moved((i, 1)), index, nudge) - height(moved((i, -1)), index, nudge)
                for i in axes
            )
            return ctx.matrix([rise / (2 * step) for rise in rises])

        inverse, level = ctx.matrix([[bend(i, j) for j in axes] for i in axes]) ** -1, slopes(0, 0)
        square = ctx.fsum(
            variance * ctx.norm(inverse * (slopes(index, way * step) - level) / step) ** 2
            for index in range(len(self._weights))
            for way, variance in zip((1, ctx.j), variances, strict=True)
        )
        return ctx.degrees(ctx.sqrt(abs(square)))
