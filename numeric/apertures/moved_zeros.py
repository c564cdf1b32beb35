"""A pattern with a few zeros moved, and its lobes, in float64 or at the working precision."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import acb, fmpq

from ...core.aliases import Big
from ...core.arithmetic.balls import (
    Balls,
    Numbers,
    around_zero,
    holds_balls,
    imaginary_part,
    largest,
    mid,
    pack,
    product,
    real_part,
    upper,
)
from ...core.arithmetic.floats import EPSILON, Floats
from ...core.arithmetic.functions import exp, expjpi
from ...core.arithmetic.roots import bracketed_root
from ...core.precision import NeedsPrecision
from ...core.progress import tracked
from ...derivations.apertures import formulas
from ...derivations.apertures.formulas import Basis
from ...derivations.lambdified import apply, evaluate
from ..solvers.newton import final_correction, newton
from ..solvers.peaks import peaks_by_height
from .aperture import cell_centres

_BLOCK = 1 << 16
_SECTIONS = 24
_FEWEST_FOR_DFT = 40


def rough_nodes(basis: Basis, count: int) -> Floats:
    """The first positive nodes."""
    if not basis.is_disc:
        return np.arange(1.0, count + 1) - basis.is_difference / 2
    from scipy import special

    find = special.jnp_zeros if basis.is_difference else special.jn_zeros
    return np.asarray(find(1, count) / np.pi)


def precise_nodes(basis: Basis, count: int) -> Balls:
    nodes = pack(rough_nodes(basis, count))
    if not basis.is_disc:
        return nodes

    def step(at: Balls) -> tuple[Balls, Balls]:
        change = evaluate(basis.carrier, at) / evaluate(basis.slope, at)
        return mid(at - change), change

    nodes = newton(step, nodes)
    values, margin = evaluate(basis.carrier, nodes), around_zero(final_correction())
    steps = values / evaluate(basis.slope, nodes + margin)
    if not max(map(upper, steps)) < margin.rad():  # The interval Newton test.
        raise NeedsPrecision
    return np.asarray(nodes - steps)


def in_blocks(
    work: Callable[[Numbers], Numbers], places: Numbers, width: int, label: str
) -> Numbers:
    """`work` makes a matrix of `width` columns, so it gets a few of the places at a time."""
    blocks = np.array_split(places, 1 + len(places) * width // _BLOCK)
    return np.concatenate([work(b) for b in (tracked(blocks, label) if blocks[1:] else blocks)])


def moved_over_cancelled(squares: Numbers, moved: Numbers, cancelled: Numbers) -> Numbers:
    """The product of the zeros' factors, leaving out a cancelled zero's own at that very zero.

    All three hold values of S. In float64 the factors are paired, so that nothing overflows.
    """
    unpaired = len(cancelled) - len(moved)

    def in_balls(block: Numbers) -> Numbers:
        top, bottom = (s - block[:, None] for s in (moved, cancelled))
        rows, columns = _matches(block, cancelled)
        bottom[rows, columns] = cancelled[columns]
        return np.asarray(top.prod(axis=1) / bottom.prod(axis=1) * cancelled.prod() / moved.prod())

    def in_floats(block: Numbers) -> Numbers:
        top, bottom = (apply(formulas.ZERO_FACTOR, block[:, None], s) for s in (moved, cancelled))
        bottom[_matches(block, cancelled)] = 1
        return np.asarray(
            (top / bottom[:, unpaired:]).prod(axis=1) / bottom[:, :unpaired].prod(axis=1)
        )

    if not len(cancelled):
        return np.asarray(squares * 0 + 1)
    work = in_balls if holds_balls(squares) else in_floats
    return in_blocks(work, squares, len(cancelled), "multiplying factors")


def _matches(places: Numbers, nodes: Numbers) -> tuple[list[int], list[int]]:
    """The indices of the places that are nodes, and of those nodes: equal, or the same ball."""
    known = {node: index for index, node in enumerate(nodes.astype(float).tolist())}
    near = ((i, known[at]) for i, at in enumerate(places.astype(float).tolist()) if at in known)
    pairs = [(i, k) for i, k in near if places[i] is nodes[k] or places[i] == nodes[k]]
    return [place for place, _ in pairs], [node for _, node in pairs]


class Modes:
    """A distribution, from its pattern's `samples` at the nodes, the first of which may be 0."""

    def __init__(self, basis: Basis, nodes: Numbers, samples: Numbers) -> None:
        self.basis, self.nodes, self.samples = basis, nodes, samples
        norms = apply(basis.norm, nodes)
        norms[nodes == 0] = 1
        self.weights: Numbers = apply(formulas.MODE_WEIGHT, samples, norms)
        self.power = (self.weights * samples).sum()

    def distribution(self, places: Numbers) -> Numbers:
        def summed(block: Numbers) -> Numbers:
            modes = apply(self.basis.mode, self.nodes, block[:, None])
            return np.asarray(
                product(modes, self.weights)
                if holds_balls(modes)
                else (modes * self.weights).sum(axis=1)
            )

        return in_blocks(summed, places, len(self.nodes), "summing the distribution")

    def at_cells(self, count: int) -> Balls:
        """At the centres of `count` equal cells of a line, from the middle to the right."""
        if len(self.nodes) < _FEWEST_FOR_DFT:
            return self.distribution(cell_centres(count))
        # Mode m is a part of exp(j pi nu t), with nu = m + nodes[0] and t = first + 2 k/count.
        first, terms = fmpq(1 - count, count), pack([0] * count)
        bins = -np.arange(len(self.nodes)) % count
        np.add.at(terms, bins, self.weights * expjpi(self.nodes * first))
        sums = pack(acb.dft(terms.tolist())[count // 2 :])
        if not self.basis.is_difference:
            return np.asarray(real_part(sums))
        return np.asarray(imaginary_part(sums * expjpi(pack(range(count // 2, count)) / count)))


class MovedZeros:
    """The carrier of `basis`, with its first `nodes` cancelled and `zeros` put in their place."""

    def __init__(self, basis: Basis, zeros: Numbers, nodes: Numbers) -> None:
        self.basis, self.zeros = basis, zeros
        count = len(zeros) + basis.is_difference
        self.cancelled, self.anchor = nodes[:count], nodes[count]

    def pattern(self, z: Numbers) -> Numbers:
        """For z >= 0."""
        carrier, squares = apply(self.basis.carrier, z + (z == 0)), z * z
        carrier[z == 0] = 0 * self.anchor + int(not self.basis.is_difference)
        at_node, which = _matches(z, self.cancelled)
        carrier[at_node] = apply(self.basis.at_node, z[at_node])
        cancelled = self.cancelled * self.cancelled
        squares[at_node] = cancelled[which]
        return np.asarray(carrier * moved_over_cancelled(squares, self.zeros**2, cancelled))

    def log_slope(self, z: Numbers) -> Numbers:
        def of_factors(block: Numbers) -> Numbers:
            moved, cancelled = (
                apply(formulas.FACTOR_SLOPE, block[:, None], places).sum(axis=1)
                for places in (self.zeros, self.cancelled)
            )
            return np.asarray(moved - cancelled)

        of_carrier = apply(self.basis.slope, z) / apply(self.basis.carrier, z)
        return np.asarray(
            of_carrier + in_blocks(of_factors, z, len(self.cancelled), "finding lobes")
        )

    @cached_property
    def modes(self) -> Modes:
        nodes = (
            self.cancelled
            if self.basis.is_difference
            else np.append(0 * self.anchor, self.cancelled)
        )
        return Modes(self.basis, nodes, self.pattern(nodes))

    def rough(self) -> "MovedZeros":
        nodes = np.append(self.cancelled, self.anchor).astype(float)
        return MovedZeros(self.basis, self.zeros.astype(float), nodes)


def dilated(basis: Basis, undilated: Numbers, nodes: Numbers) -> tuple[Big, MovedZeros]:
    """sigma and the pattern, from the zeros 1 to nbar and the nodes up to nbar."""
    sigma = apply(formulas.DILATION, nodes[-1], undilated[-1])
    return sigma, MovedZeros(basis, undilated[:-1] * sigma, nodes)


class Peaks(NamedTuple):
    """Entry 0 is the main lobe."""

    places: Floats
    heights: Floats
    widths: Floats

    @property
    def level_db(self) -> float:
        """Of the beam over the highest sidelobe."""
        return 20 * math.log10(self.heights[0] / self.heights[1:].max())


def lobe_peaks(rough: MovedZeros, edges: Floats) -> Peaks:
    """To 1e-5 of each width, and so to about 1e-9 in height."""
    # Not by the slope: beside a cancelled node it is a difference of two poles, and so noise.
    found = peaks_by_height(lambda z: np.abs(rough.pattern(z)), edges[:-1], edges[1:], _SECTIONS)
    return Peaks(*found, np.diff(edges))


def all_peaks(rough: MovedZeros) -> Peaks:
    """As far out as a sidelobe could still be the highest."""
    known, beyond = len(rough.cancelled), len(rough.cancelled) // 2 + 8
    while True:
        edges = np.r_[0, rough.zeros, rough_nodes(rough.basis, known + beyond)[known:]]
        peaks = lobe_peaks(rough, edges)
        # Further out the carrier's lobes only fall, and each pair of factors moves towards 1.
        last, paired = edges[-2] ** 2, rough.cancelled[int(rough.basis.is_difference) :]
        growth = np.log((last - paired**2) / (last - rough.zeros**2)).clip(0).sum()
        if growth < math.log(peaks.heights[1:].max() / peaks.heights[-1]):
            return peaks
        beyond *= 3


def refined(pattern: MovedZeros, peaks: Peaks, index: int) -> Big:
    """The place of one of those peaks. Between two zeros the slope of the logarithm only falls."""
    place, width = peaks.places[index], peaks.widths[index]
    ends = place - width / 1000, place + width / 997
    return bracketed_root(lambda z: pattern.log_slope(pack([z]))[0], *ends)


def _ceilings(rough: MovedZeros, peaks: Peaks) -> list[float]:
    """The tangents' bounds in float64. They allow for the rounding of each zero and node."""
    z, poles = peaks.places, np.r_[rough.zeros, rough.cancelled]
    nearness = 8 / peaks.widths + in_blocks(
        lambda block: (1 / np.abs(block[:, None] - poles)).sum(axis=1), z, len(poles), "bounding"
    )
    doubts = 64 * EPSILON * (z + 1) * nearness
    rises = (np.abs(rough.log_slope(z)) + doubts * nearness) * 2 * peaks.widths + doubts
    return list(map(float, np.abs(rough.pattern(z)) * np.exp(rises) * (1 + 1e-9)))


def highest_sidelobe(pattern: MovedZeros, peaks: Peaks) -> Big:
    """The logarithm is concave between zeros, so its tangent near a peak bounds that lobe."""
    ceilings, heights = _ceilings(pattern.rough(), peaks), list[Big]()
    for index in (1 + np.argsort(-peaks.heights[1:])).tolist():
        if heights and ceilings[index] < heights[0]:
            continue
        place, reach = pack(peaks.places[index : index + 1]), 2 * float(peaks.widths[index])
        ceiling = abs(pattern.pattern(place)[0]) * exp(abs(pattern.log_slope(place)[0]) * reach)
        if not (heights and ceiling < heights[0]):
            heights.append(abs(pattern.pattern(pack([refined(pattern, peaks, index)]))[0]))
    return largest(heights)
