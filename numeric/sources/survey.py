"""A first look at a density in float64: where it breaks, and whether it is fit to be a source."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from ...core.aliases import Big, Context, Expr
from ...core.errors import InputError, quoted
from ...core.precision import working
from ...derivations.formula import Formula
from ...derivations.sources.forms import SourceForm
from ...derivations.symbols import t
from ..arithmetic.floats import Floats
from ..arithmetic.lambdified import evaluate, for_numpy
from ..solvers.roots import bracketed_root

_NEAR_ENDS = 1 - np.logspace(-4, -12, 9)
# Shifted by an odd amount, so that no sample falls on a round number where g may be singular.
_GRID = np.r_[-_NEAR_ENDS[::-1], (np.arange(8000) + 1 / np.e) / 4000 - 1, _NEAR_ENDS]
_GRID.sort()
_MOST_BREAKS = 40
_WEAKEST_DECAY = 0.04


class Break(NamedTuple):
    """A root of `function` between two samples. There g may have a corner, a pole or a peak."""

    function: Formula
    low: float
    high: float


class Survey:
    """`decay` is the least power of the distance by which the integral near a break vanishes."""

    def __init__(self, form: SourceForm) -> None:
        self._name = quoted(form.name)
        self.density = Formula(sp.Symbol("g"), (t,), form.density)
        self._samples = self._sample()
        self._breaks = self._find_breaks()
        with working(120) as ctx:
            self.decay = min(self._decays(ctx))

    def refusal(self, cause: str, allowed: str) -> InputError:
        return InputError("source", f"{self._name} {cause}; allowed: a source that is {allowed}")

    def _sample(self) -> Floats:
        with np.errstate(all="ignore"):
            samples = np.asarray(for_numpy(self.density)(_GRID) + 0 * _GRID)
        broken = ~np.isfinite(samples) | (samples.imag != 0)
        if broken.any():
            cause = f"is not real, or is too large, near t = {_GRID[broken][0]:.3g}"
            raise self.refusal(cause, "real and integrable on -1..1")
        return samples.real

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
        if len(found) > _MOST_BREAKS:
            raise self.refusal(
                f"has {len(found)} corners or poles", f"smooth but for {_MOST_BREAKS}"
            )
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
                if decay < _WEAKEST_DECAY:
                    cause = f"is not integrable at t = {float(edge):.6g}, or too nearly so"
                    raise self.refusal(cause, "less singular than 1/distance^0.96")
                yield decay

    @property
    def is_positive_somewhere(self) -> bool:
        return bool((self._samples > 0).any())

    def require_not_negative(self) -> None:
        """The lowest dips are followed down between the samples, and confirmed precisely."""
        values = self._samples
        inner = values[1:-1]
        dips = 1 + np.flatnonzero((inner < values[:-2]) & (inner <= values[2:]))
        places = [_GRID[values.argmin()]]
        for index in dips[np.argsort(values[dips])[:50]]:
            span = _GRID[index - 1 : index + 2]
            for _ in range(6):
                span = np.linspace(span[0], span[-1], 101)
                with np.errstate(all="ignore"):
                    heights = np.real(for_numpy(self.density)(span))
                lowest = int(np.nan_to_num(heights, nan=np.inf)[1:-1].argmin())
                span = span[lowest : lowest + 3]
            places.append(span[1])
        with working(120) as ctx:
            beside = ctx.mpf(10) ** -40
            for place in [*(ctx.mpf(at) + beside for at in places), beside - 1, 1 - beside]:
                if evaluate(self.density, ctx, place).real < -1e-60 * np.abs(values).max():
                    raise self.refusal(f"is negative at t = {float(place):.6g}", "never negative")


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
