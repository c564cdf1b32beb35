"""The weights of lowest peak sidelobe at given positions, as a problem in real unknowns.

It is posed as the highest beam F(0) with |F| at most 1 over the sidelobe region.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.catalogue.parameters import Values
from ...core.errors import UndecidedError
from ...derivations.elementary.formulas import COUPLING
from ..arithmetic.lambdified import for_numpy
from ..pattern.transforms import Floats
from .peaks import Numbers, peaks, spread, terms

_WORST_CONDITION = 1e12
BEYOND_FLOAT = (
    "cannot decide the best weights: they are too superdirective, or their sidelobes too low, for "
    "the float64 search; give a max_q, a wider range of u or fewer elements"
)


@dataclass(frozen=True)
class Problem:
    """`places` are centred on 0. Real weights have an even pattern, so one span serves them."""

    places: tuple[Fraction, ...]
    spans: tuple[tuple[Fraction, Fraction], ...]
    is_complex: bool
    max_q: Fraction | None
    scan_deg: Fraction
    is_symmetric: bool
    """Whether the places are, and the weights are kept so."""

    @classmethod
    def of(cls, positions: list[Fraction], values: Values) -> "Problem":
        centre = (positions[0] + positions[-1]) / 2
        near, right, max_q = values["u_min"], values["u_max"], values.get("max_q")
        left = values.get("u_max_left") or right
        # Where the problem is its own mirror image, the mean of w and conj(w) is as good as w.
        lopsided = left != right or bool(max_q and values["scan_deg"])
        is_complex = values["weight_type"] == "complex" and lopsided
        spans = ((-left, -near), (near, right)) if is_complex else ((near, max(left, right)),)
        places = tuple(position - centre for position in positions)
        symmetric = places == tuple(-place for place in reversed(places))
        return cls(places, spans, is_complex, max_q, values["scan_deg"], symmetric)

    @cached_property
    def x(self) -> Floats:
        return np.array(self.places, float)

    @cached_property
    def basis(self) -> Numbers:
        """Orthonormal weights, one column for each unknown.

        Symmetric positions get weights with conjugate symmetry, whose pattern is real.
        """
        count = len(self.places)
        real = imaginary = np.eye(count)
        if self.is_symmetric:
            real, imaginary = (
                (real + real[::-1])[:, count // 2 :],
                (real - real[::-1])[:, : count // 2],
            )
        columns = np.c_[real, 1j * imaginary] if self.is_complex else real
        return np.asarray(columns / np.linalg.norm(columns, axis=0))

    @cached_property
    def beam(self) -> Floats:
        """F(0) for each unknown."""
        return np.asarray(self.basis.sum(axis=0).real)

    def rows(self, u: Floats) -> Numbers:
        """F(u) for each unknown."""
        rows = terms(self.x, u) @ self.basis
        return np.ascontiguousarray(rows.real) if self.is_symmetric else rows

    @cached_property
    def coupling(self) -> Numbers:
        """Between the weights. Their Hermitian form in it is the radiated power."""
        gaps = self.x[:, None] - self.x
        unsteered = np.eye(len(gaps))
        unsteered[gaps != 0] = for_numpy(COUPLING)(gaps[gaps != 0])
        steering = terms(self.x, np.sin(np.radians([float(self.scan_deg)])))[0]
        steered = steering[:, None] * unsteered * steering.conj()
        return np.asarray(steered if self.is_complex else steered.real)

    @cached_property
    def radiation(self) -> Floats:
        """The same between the unknowns."""
        return np.asarray((self.basis.conj().T @ self.coupling @ self.basis).real)

    @cached_property
    def limit(self) -> float | None:
        """On Q, unless no weights could exceed it."""
        if self.max_q is None or np.linalg.eigvalsh(self.radiation)[0] * self.max_q > 1 - 1e-12:
            return None
        return float(self.max_q)

    @cached_property
    def grid(self) -> Floats:
        return np.concatenate([spread(self.x, float(a), float(b), 4) for a, b in self.spans])

    @cached_property
    def axes(self) -> Floats:
        """Directions in the unknowns that each move the sidelobes by about 1."""
        _, sizes, directions = np.linalg.svd(stacked(self.rows(self.grid)), full_matrices=False)
        sizes = sizes / np.sqrt(len(self.grid))
        if self.limit:
            sizes = sizes.clip(1e-3 / np.sqrt(self.limit))
        if sizes[0] > _WORST_CONDITION * sizes[-1]:
            raise UndecidedError(BEYOND_FLOAT)
        return np.asarray(directions.T / sizes)

    def peaks(self, weights: Numbers) -> tuple[Floats, Floats]:
        found = (peaks(self.x, weights, *map(float, span)) for span in self.spans)
        places, levels = map(np.concatenate, zip(*found, strict=True))
        return places, levels


def stacked(rows: Numbers) -> Floats:
    """Real rows with the same sums of squares."""
    return np.r_[rows.real, rows.imag] if np.iscomplexobj(rows) else rows
