"""The pattern that the matrix pencil imitates, as an array at the working precision."""

import math
from collections.abc import Iterator
from fractions import Fraction

import gmpy2
import numpy as np

from ...core.aliases import Big, Context
from ...core.catalogue.parameters import Values
from ...derivations.sources.forms import source_form
from ..arithmetic.bulk import FUNCTIONS, BigArray, pack, to_gmpy
from ..sources.measures import Measure
from ..sources.quadrature import integrate
from ..sources.survey import survey


def extent(values: Values) -> tuple[Fraction, Fraction]:
    """The centre and the length."""
    if "source_positions" not in values:
        return Fraction(0), values["aperture"]
    first, last = min(values["source_positions"]), max(values["source_positions"])
    return (first + last) / 2, last - first


def is_even(values: Values) -> bool:
    if "source_positions" not in values:
        return source_form(values).is_even
    centre = extent(values)[0]
    given = dict(zip(values["source_positions"], values["source_weights"], strict=True))
    return all(given.get(2 * centre - place, 0) == weight for place, weight in given.items())


def target_array(values: Values, ctx: Context) -> list[tuple[Big, Big]]:
    """Places about the centre, exact where the source has elements, and gmpy2 weights."""
    centre, length = extent(values)
    if "source_positions" in values:
        pairs = zip(values["source_positions"], values["source_weights"], strict=True)
        return [(place - centre, to_gmpy(weight)) for place, weight in pairs]
    source = Measure(source_form(values), ctx)
    array: list[tuple[Big, Big]] = [(t * length / 2, to_gmpy(mass)) for t, mass in source.impulses]
    if source.form.density != 0:
        nodes, weights = _as_points(source, math.pi * length * values["u_max"])
        array += zip(nodes * to_gmpy(length / 2), weights, strict=True)
    return array


def _as_points(source: Measure, phase: float) -> tuple[BigArray, BigArray]:
    """A rule on Chebyshev's nodes that integrates exp(j p t) against the density, for p to `phase`.

    It is exact for polynomials, and the Chebyshev coefficients of the wave are under (p/2)^n/n!.
    """
    count = max(2, math.ceil(phase))
    while count * math.log(phase / 2) - math.lgamma(count + 1) > -source.ctx.prec * math.log(2):
        count += 1

    def polynomials(nodes: BigArray, weights: BigArray) -> Iterator[BigArray]:
        current, following, twice = weights, weights * nodes, 2 * nodes
        for _ in range(count):
            yield current
            current, following = following, twice * following - current

    moments = pack(integrate(source.ctx, survey(source.form), (-1, 1), polynomials))
    moments[0] /= 2
    nodes = FUNCTIONS.cos(pack(range(1, 2 * count, 2)) * (gmpy2.const_pi() / (2 * count)))
    values = polynomials(nodes, pack([Fraction(2, count)] * count))
    return nodes, np.asarray(sum(row * moment for row, moment in zip(values, moments, strict=True)))
