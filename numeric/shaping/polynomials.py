"""From zeros to coefficients and back, at the working precision."""

import math
from fractions import Fraction

import gmpy2
import numpy as np

from ...core.aliases import Big, Context
from ...core.catalogue.shapes import Point, zero_rank
from ...core.errors import UndecidedError
from ...core.precision import tie
from ...core.progress import tracked
from ...derivations.shaping import formulas
from ...derivations.shaping.polynomials import square_free
from ..arithmetic.bulk import FUNCTIONS, BigArray, pack, unpack
from ..arithmetic.lambdified import evaluate_in_bulk

_MOST_ROUNDS = 2000


def as_number(ctx: Context, point: Point) -> Big:
    cartesian = ctx.mpc(ctx.convert(point.real), ctx.convert(point.imag))
    return cartesian * ctx.expjpi(ctx.convert(2 * (point.turns % 1))) if point.turns else cartesian


def in_order(ctx: Context, zeros: list[Big]) -> list[Big]:
    return sorted(zeros, key=lambda z: zero_rank(float(ctx.arg(z)), float(ctx.log(abs(z)))))


def real_if_possible(ctx: Context, numbers: list[Big]) -> list[Big]:
    noise = tie(ctx) * max(map(abs, numbers))
    return numbers if any(abs(n.imag) > noise for n in numbers) else [n.real for n in numbers]


def multiply_out(ctx: Context, zeros: list[Big]) -> list[Big]:
    """The coefficients from the constant upwards, for zeros in order of angle. The last is 1.

    Taken in that order, the partial products would grow like 2^N and then cancel. With the bits of
    the index reversed, each partial product has its zeros spread as the whole has.
    """
    order = sorted(range(len(zeros)), key=lambda index: f"{index:020b}"[::-1])
    coefficients, nothing = pack([ctx.mpc(1)]), pack([0])
    for zero in tracked(list(pack(zeros[index] for index in order)), "multiplying out"):
        coefficients = evaluate_in_bulk(
            formulas.TIMES_FACTOR, np.r_[nothing, coefficients], np.r_[coefficients, nothing], zero
        )
    return unpack(ctx, coefficients)


class ZeroFinder:
    """The zeros of exact coefficients. Each precision starts from those of the one before."""

    def __init__(self, coefficients: list[Point]) -> None:
        used = [index for index, c in enumerate(coefficients) if c.real or c.imag]
        self._at_origin, core = used[0], coefficients[used[0] : used[-1] + 1]
        self._factors = square_free(core) if len(core) > 1 else []
        self._found: dict[int, BigArray] = {}

    def zeros(self, ctx: Context) -> list[Big]:
        zeros = [ctx.mpc(0)] * self._at_origin
        for index, (factor, power) in enumerate(self._factors):
            coefficients = pack(as_number(ctx, point) for point in factor)
            start = self._found[index] if index in self._found else _first_guess(coefficients)
            self._found[index] = _aberth(coefficients, start + 0)
            zeros += unpack(ctx, self._found[index]) * power
        return in_order(ctx, zeros)


def exact_points(ctx: Context, weights: list[Big]) -> list[Point]:
    """Over the first that is not 0; as simple fractions where all digits say that they are."""
    noise = ctx.mpf(10) ** (10 - ctx.dps)
    least = noise * max(map(abs, weights))
    first = next(weight for weight in weights if abs(weight) > least)

    def fraction(part: Big, size: Big) -> Fraction:
        exact = Fraction(*map(int, pack([part])[0].as_integer_ratio()))
        simple = exact.limit_denominator(10**6)
        return simple if abs(part - ctx.convert(simple)) < noise * size else exact

    ratios = [ctx.mpc(weight) / first if abs(weight) > least else ctx.mpc(0) for weight in weights]
    return [Point(fraction(r.real, abs(r)), fraction(r.imag, abs(r))) for r in ratios]


def _first_guess(coefficients: BigArray) -> BigArray:
    degree = len(coefficients) - 1
    radius = abs(coefficients[0] / coefficients[-1]) ** (gmpy2.mpfr(1) / degree)
    balanced = coefficients * np.array([radius**power for power in range(degree + 1)])
    floats = (balanced / np.abs(balanced).max()).astype(complex)
    floats[np.abs(floats) < 1e-150] = 0
    found = np.roots((floats if floats.imag.any() else floats.real)[::-1])
    found = np.r_[found, np.ones(degree - len(found))]
    # Off the real axis, which the iteration could not leave, and apart from one another.
    nudges = np.exp(1j * (1 + np.arange(degree))) * 1e-13 * (np.abs(found) + 1e-100)
    return np.asarray(pack((found + nudges).tolist()) * radius)


def _repulsion(zeros: BigArray, moving: BigArray) -> BigArray:
    """The sum of 1/(own - other). float64 will do unless zeros are close: it only steers."""
    floats = zeros.astype(complex)
    with np.errstate(all="ignore"):
        pushes = 1 / (floats[moving, None] - floats)
        pushes[np.arange(len(moving)), moving] = 0
        clear = np.abs(pushes).max(axis=1) * np.abs(floats[moving]) < 1e6
    sums = pack(np.where(clear, pushes.sum(axis=1), 0).tolist())
    for row in np.flatnonzero(~clear):
        gaps = zeros[moving[row]] - zeros
        sums[row] = (1 / gaps[gaps != 0]).sum()
    return sums


def _aberth(coefficients: BigArray, zeros: BigArray) -> BigArray:
    """Newton's method on all zeros at once, each repelled by the rest so that no two meet."""
    bits, degree = gmpy2.get_context().precision, len(zeros)
    sizes = FUNCTIONS.log2(np.abs(coefficients)).astype(float)
    moving = np.arange(degree)
    for _ in tracked(range(_MOST_ROUNDS), "finding the zeros"):
        at = zeros[moving]
        value, derivative = 0 * at + coefficients[-1], 0 * at
        for coefficient in coefficients[-2::-1]:
            value, derivative = value * at + coefficient, derivative * at + value
        radii = FUNCTIONS.log2(np.abs(at)).astype(float)
        noise = (sizes + np.outer(radii, np.arange(degree + 1))).max(axis=1) - bits
        live = FUNCTIONS.log2(np.abs(value)).astype(float) > noise + math.log2(8 * degree)
        moving, ratio = moving[live], value[live] / derivative[live]
        if moving.size:
            others = _repulsion(zeros, moving)
            step = evaluate_in_bulk(formulas.ROOT_STEP, ratio, others)
            zeros[moving] += step
            closeness = np.abs(others) + degree / np.abs(zeros[moving])
            moving = moving[np.abs(step) * closeness > gmpy2.exp2(-bits // 2)]
        if not moving.size:
            return zeros
    raise UndecidedError(f"cannot find the zeros: {_MOST_ROUNDS} rounds do not settle them")
