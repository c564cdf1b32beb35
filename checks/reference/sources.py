"""A source in mpmath: where its density breaks, its impulses and its moments."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import sympy as sp
from mpmath.calculus.quadrature import TanhSinh

from ...core.aliases import Big, Context, Expr
from ...core.catalogue import METHODS
from ...core.precision import working
from ...derivations.formula import Formula
from ...derivations.sources.forms import SourceForm, value_at
from ...derivations.symbols import t
from ...numeric.methods import build
from .formulas import evaluate, for_numpy
from .roots import bracketed_root

_NEAR_ENDS = 1 - np.logspace(-4, -12, 9)
# Shifted by an odd amount, so that no sample falls on a round number where g may be singular.
_GRID = np.r_[-_NEAR_ENDS[::-1], (np.arange(8000) + 1 / np.e) / 4000 - 1, _NEAR_ENDS]
_GRID.sort()


class Break(NamedTuple):
    """A root of `function` between two samples. There g may have a corner, a pole or a peak."""

    function: Formula
    low: float
    high: float


class Survey:
    """`decay` is the least power of the distance by which the integral near a break vanishes."""

    def __init__(self, form: SourceForm) -> None:
        self.density = Formula(sp.Symbol("g"), (t,), form.density)
        self._breaks = self._find_breaks()
        with working(120) as ctx:
            self.decay = min(self._decays(ctx))

    def _find_breaks(self) -> list[Break]:
        found: dict[float, Break] = {}
        for expression in _critical_parts(self.density.expression):
            function = Formula(sp.Symbol("f"), (t,), expression)
            with np.errstate(all="ignore"):
                signs = np.sign(np.real(for_numpy(function)(_GRID)) + 0 * _GRID)
            for index in np.flatnonzero(signs[:-1] * signs[1:] < 0):
                low, high = _GRID[index : index + 2].tolist()
                if not (low < 0 < high and expression.subs(t, 0) == 0):
                    found.setdefault(low, Break(function, low, high))
        return list(found.values())

    def edges(self, ctx: Context) -> list[Big]:
        """-1, 0, 1 and the breaks, in order."""
        roots = (
            bracketed_root(
                lambda at, f=function: evaluate(f, ctx, at).real,  # type: ignore[misc]
                ctx.mpf(low),
                ctx.mpf(high),
                ctx.prec,
            )
            for function, low, high in self._breaks
        )
        return sorted({-ctx.one, ctx.zero, ctx.one, *roots})

    def _decays(self, ctx: Context) -> Iterator[float]:
        yield 1.0
        for edge in self.edges(ctx):
            for side in (side for side in (-1, 1) if edge != side):
                far, near = (
                    abs(evaluate(self.density, ctx, edge + side * ctx.mpf(10) ** -digits))
                    for digits in (20, 40)
                )
                decay = 1 + float(ctx.log10(far / near)) / 20 if far and near else 1.0
                yield decay


def _critical_parts(density: Expr) -> list[Expr]:
    parts = [call.args[0] for call in density.atoms(sp.Abs, sp.sign, sp.log)]
    parts += [sp.cos(call.args[0]) for call in density.atoms(sp.tan)]
    parts += [p.base for p in density.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0)]
    # Where these turn, they may touch 0 without crossing it, or make a narrow peak.
    turning = [*parts, *(call.args[0] for call in density.atoms(sp.exp))]
    parts += [part.diff(t) for part in turning if not part.has(sp.Abs, sp.sign)]
    return sorted({part for part in parts if part.has(t)}, key=sp.default_sort_key)


@lru_cache(maxsize=32)
def survey(form: SourceForm) -> Survey:
    return Survey(form)


def impulses_of(form: SourceForm, ctx: Context) -> list[tuple[Fraction, Big]]:
    """An array that stands as a source has the weights of its own design."""
    if form.array is not None:
        masses = list(build(METHODS[form.name], form.array, "peak", ctx.dps, False).weights)
    else:
        masses = [ctx.mpf(str(mass.evalf(ctx.dps + 5))) for _, mass in form.impulses]
    pairs = zip(form.places, map(ctx.convert, masses), strict=True)
    return [(Fraction(int(place.p), int(place.q)), mass) for place, mass in pairs if mass]


def density_at(form: SourceForm, ctx: Context, at: Big) -> Big:
    if not at:
        return ctx.mpf(str(value_at(form.density, 0).evalf(ctx.dps + 5)))
    return evaluate(survey(form).density, ctx, at).real


def moments_of(form: SourceForm, ctx: Context, count: int) -> list[Big]:
    surveyed, impulses = survey(form), impulses_of(form, ctx)
    with working(math.ceil(ctx.dps / surveyed.decay)) as fine:
        edges, rule, pairs = surveyed.edges(fine), TanhSinh(fine), list(impulses)
        level = max(6, math.ceil(math.log2(fine.dps + count / 4)))
        for span in pairwise(edges) if form.density != 0 else ():
            for degree in range(1, level + 1):
                nodes = rule.get_nodes(*span, degree, fine.prec)
                inside = ((at, w) for at, w in nodes if span[0] < +at < span[1])
                pairs += [(at, w * density_at(form, fine, at) / 2**level) for at, w in inside]
    places, terms = ([ctx.convert(pair[part]) for pair in pairs] for part in (0, 1))
    moments = []
    for _ in range(count):
        moments.append(ctx.fsum(terms))
        terms = [term * place for term, place in zip(terms, places, strict=True)]
    return moments
