"""The product of two linear designs."""

from fractions import Fraction
from functools import cached_property
from itertools import islice

import gmpy2
import numpy as np

from ...core.aliases import Big
from ...core.catalogue.parameters import Values
from ...core.catalogue.planes import linear_design
from ...core.guards import load
from ...core.precision import tie
from ...inputs.parameters import read_lines, read_parameters
from ..model import Model, Obstacle
from ..numerical import Numerical
from ..pattern.transforms import Floats
from .model import GridSteps, Planar
from .power import Lattice
from .sums import ORDERS

_MOST_TRACED_ELEMENTS = 64


def _alone(values: Values) -> list[Numerical]:
    return list(values["lines"])


def _asked(values: Values) -> list[tuple[type[Model], Values]]:
    """The two lines before any search."""
    designs = read_lines(values)
    return [(load("numeric", entry.routine), own) for entry, own in designs]


def _factors(values: Values) -> list[tuple[type[Model], Values]]:
    return [line.request for line in _alone(values)]


class Product(Planar):
    @classmethod
    def searched(cls, values: Values) -> Values:
        made = {}
        for name in ("along_x", "along_y"):
            if values[name] not in made:
                entry, own = linear_design(values, name, read_parameters)
                made[values[name]] = Numerical(load("numeric", entry.routine), own, None, None)
        return {**values, "lines": [made[values["along_x"]], made[values["along_y"]]]}

    @classmethod
    def obstacle(cls, values: Values, numerical: Numerical) -> Obstacle | None:
        found = (line.obstacle() for line in _alone(values))
        return next((Obstacle(each.reason, each.facts, {}) for each in found if each), None)

    @classmethod
    def remarks(cls, values: Values, numerical: Numerical) -> list[str]:
        texts = [text for line in _alone(values) for text in line.remarks()]
        if any(own.get("scan_deg") for _, own in _factors(values)):
            texts.append("A line's own scan_deg is not in its weights; scan the planar array.")
        return list(dict.fromkeys(texts))

    @classmethod
    def cautions(cls, values: Values, numerical: Numerical) -> list[str]:
        return list(dict.fromkeys(text for line in _alone(values) for text in line.cautions()))

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        own = max(kind.lost_digits(own) for kind, own in _asked(values))
        return own + super().lost_digits(values)

    @classmethod
    def cancelled_digits(cls, values: Values) -> int:
        return sum(kind.cancelled_digits(own) for kind, own in _asked(values))

    @cached_property
    def lines(self) -> list[Model]:
        return [kind(own, self.ctx) for kind, own in _factors(self.values)]

    @cached_property
    def positions(self) -> list[Big]:
        return [[x, y] for y in self.lines[1].positions for x in self.lines[0].positions]

    @cached_property
    def weights(self) -> list[Big]:
        return [a * b for b in self.lines[1].weights for a in self.lines[0].weights]

    def residual(self) -> Big:
        return max(line.residual() for line in self.lines)

    @cached_property
    def ratio(self) -> Big | None:
        return max((line.ratio for line in self.lines if line.ratio), default=None)

    @cached_property
    def steps(self) -> GridSteps | None:
        dx, dy = (line.spacing for line in self.lines)
        return GridSteps(dx, dy, Fraction(0)) if dx and dy else None

    @cached_property
    def lattice(self) -> Lattice | None:
        rows, columns = np.divmod(np.arange(self.count), self.lines[0].count)
        return self.steps and Lattice(columns, rows, *self.steps[:2])

    def jets(self, u: Big, v: Big) -> list[Big]:
        across, up = (
            [
                term * times
                for term, times in zip(islice(line.sums.series(at, 1), 3), (1, 1, 2), strict=True)
            ]
            for line, at in zip(self.lines, (u, v), strict=True)
        )
        return [gmpy2.mpc(across[a] * up[b]) for a, b in ORDERS]

    @cached_property
    def aim(self) -> tuple[Big, Big] | None:
        u, v = (line.beam for line in self.lines)
        if u is None or v is None:
            return None
        in_sight = self.ctx.hypot(u - self.centre[0], v - self.centre[1]) <= 1 + tie(self.ctx)
        return (u, v) if in_sight else None

    @cached_property
    def peak_sidelobe_db(self) -> Big | None:
        # With no minimum short of the horizon in either line, the level only falls from the beam.
        edges = (
            (line.shape and line.shape.next_minimum(self.ctx.zero, end), end)
            for line, middle in zip(self.lines, self.centre, strict=True)
            for end in (middle - 1, middle + 1)
        )
        if self.aim == (0, 0) and all(
            not at or abs(at.u - end) < tie(self.ctx) for at, end in edges
        ):
            return None
        return super().peak_sidelobe_db

    def traced(self) -> tuple[Floats | None, Floats | None]:
        across, up = map(self._between_minima, self.lines, self.centre)
        return across, up

    def _between_minima(self, line: Model, centre: Big) -> Floats | None:
        if line.count > _MOST_TRACED_ELEMENTS or line.shape is None:
            return None
        minima = line.shape.minima(centre - 1, centre + 1)
        edges = np.array([centre - 1, *(point.u for point in minima), centre + 1], float)
        narrow = (np.diff(edges) > 1e-9) & (np.diff(edges) < 0.05)
        return np.linspace(edges[:-1][narrow], edges[1:][narrow], 8).ravel()
