"""The field that a shaped beam is meant to have, as a function of s = sin(theta)."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.catalogue.shapes import Samples
from ...core.errors import InputError, quoted, unknown_name
from ...core.guards import EXCLUSIVE
from ...inputs.expressions.functions import FUNCTIONS, parse
from ..formula import Formula
from ..symbols import theta, u
from .formulas import COSECANT, near, s, with_derivatives


def radians(degrees: Fraction) -> Expr:
    return sp.pi * sp.Rational(degrees) / 180


@dataclass(frozen=True, eq=False)
class TargetForm:
    """It is 0 outside the sector. `typed` is an expression in theta and u.

    `rows` are angles and levels, joined by lines that are straight in s. A flat sector is two rows.
    """

    name: str
    from_deg: Fraction
    to_deg: Fraction
    scan_deg: Fraction
    typed: Expr | None = None
    rows: tuple[tuple[Fraction, Fraction], ...] = ()
    in_db: bool = False

    @property
    def near_deg(self) -> Fraction:
        """Where a cosecant is 1."""
        return min(self.from_deg, self.to_deg, key=abs)

    @property
    def ends(self) -> tuple[Expr, Expr]:
        return sp.sin(radians(self.from_deg)), sp.sin(radians(self.to_deg))

    @property
    def steering(self) -> Expr:
        return sp.sin(radians(self.scan_deg))

    @cached_property
    def formulas(self) -> tuple[Formula, ...]:
        """The level and two derivatives, unless there are `rows`."""
        if self.typed is None:
            return COSECANT
        return with_derivatives(self.typed.xreplace({theta: sp.asin(s), u: s - self.steering}))

    def at_angle(self, angle: Expr) -> Expr:
        """The typed expression, with no root to spoil it at the horizon."""
        assert self.typed is not None
        return self.typed.xreplace({theta: angle, u: sp.sin(angle) - self.steering})

    @cached_property
    def pieces(self) -> list[tuple[Expr, Expr, Expr]]:
        """Each stretch of the sector, as its first s, its last s and the level in between."""
        if not self.rows:
            level = self.formulas[0].expression.subs(near, sp.sin(radians(self.near_deg)))
            return [(*self.ends, level)]
        pieces = []
        for rows in pairwise(self.rows):
            angles, levels = zip(*rows, strict=True)
            low, high = max(angles[0], self.from_deg), min(angles[1], self.to_deg)
            if low < high:
                s1, s2, start, stop = (sp.sin(radians(angle)) for angle in (*angles, low, high))
                d1, d2 = (10 ** (v / 20) if self.in_db else v for v in map(sp.Rational, levels))
                pieces.append((start, stop, d1 + (d2 - d1) * (s - s1) / (s2 - s1)))
        return pieces


def target_form(values: Values) -> TargetForm:
    shape, low, high = values["shape"], values["from_deg"], values["to_deg"]
    sector = low, high, values.get("scan_deg", Fraction(0))
    if isinstance(shape, Samples):
        return TargetForm("samples", *sector, rows=shape.rows, in_db=shape.in_db)
    if shape == "flat":
        return TargetForm(shape, *sector, rows=((low, Fraction(1)), (high, Fraction(1))))
    with EXCLUSIVE:
        return _with_formula(shape, *sector)


@lru_cache(maxsize=32)
def _with_formula(shape: str, low: Fraction, high: Fraction, scan: Fraction) -> TargetForm:
    if shape == "cosecant":
        return TargetForm(shape, low, high, scan)
    if shape.replace("-", "").isalpha() and shape not in ("u", "theta", "pi", "e"):
        problem = unknown_name("shape", shape, ("flat", "cosecant"))
        raise InputError("shape", f"{problem.cause}, an expression in u or theta, or a file")
    typed = parse("shape", shape, {"u": u, "theta": theta, "theta_deg": 180 * theta / sp.pi})
    if typed.has(FUNCTIONS["delta"]):
        raise InputError("shape", f"{quoted(shape)} has an impulse; allowed: a finite shape")
    return TargetForm(shape, low, high, scan, typed)
