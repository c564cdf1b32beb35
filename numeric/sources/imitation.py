"""What the arrays that imitate a source have in common."""

from abc import abstractmethod
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import mid, number, pack, upper
from ...core.arithmetic.precision import working
from ...core.assurance import Assurance
from ...core.errors import InputError
from ...derivations.lambdified import exactly
from ...derivations.moments import formulas
from ...derivations.sources.forms import SourceForm, source_form
from ..evaluation import Evaluation
from ..model import Model, smallest_gap
from ..pattern.power import Powers, scattered_powers
from .source import Source, dip_remarks, require_fit
from .survey import survey


class Imitation(Model):
    """`nodes` are the positions on the source's own scale of -1..1."""

    counts = ("matched_moments",)
    needs_density = True

    @classmethod
    def require_valid(cls, values: Values) -> None:
        require_fit(source_form(values), as_density=cls.needs_density)

    @classmethod
    def lost_digits(cls, values: Values) -> int:
        typed = survey(source_form(values)).lost_digits if "source" in values else 0
        return super().lost_digits(values) + typed

    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return cls._dip_remarks(values)

    @classmethod
    def rests_on(cls, values: Values, name: str) -> Assurance:
        return "agreed" if cls._dip_remarks(values) else "exact"

    @classmethod
    def _dip_remarks(cls, values: Values) -> list[str]:
        return dip_remarks(source_form(values)) if cls.needs_density and "source" in values else []

    @cached_property
    def parity(self) -> int:
        is_equal_pair = self.count == 2 and self.weights[0] is self.weights[1]
        return int(is_equal_pair or "source" not in self.values or self.source.is_even)

    @cached_property
    def source(self) -> Source:
        return Source(source_form(self.values))

    @cached_property
    @abstractmethod
    def nodes(self) -> list[Big]:
        """In increasing order. The middle one of a symmetric set is the int 0."""

    @cached_property
    def positions(self) -> list[Big]:
        length = self.values["aperture"]
        return [exactly(formulas.PLACE, node, length) for node in self.nodes]

    @cached_property
    def smallest_gap(self) -> Big | None:
        if self.count == 1:
            return None
        if any(left is right for left, right in pairwise(self.nodes)):
            return 0
        return smallest_gap(self.positions)

    def fast_powers(self) -> Powers | None:
        if (weights := self.fast_weights()) is None:
            return None
        positions = self.fast_positions()
        places = np.array(self.positions, float) if positions is None else positions
        return scattered_powers(places, weights, float(self.sine))

    def moment_error(self, count: int) -> Big:
        """The worst of these moment equations at the midpoints, against the size of its terms."""
        nodes, terms, worst = mid(pack(self.nodes)), mid(pack(self.weights)), upper(0)
        terms = terms / terms.sum()
        for mean in self.source.means(count):
            size = np.abs(terms).sum()
            worst = max(
                worst, upper(mid((terms.sum() - number(mean)) / (1 if size == 0 else size)))
            )
            terms = terms * nodes
        return worst


def require_support(form: SourceForm, elements: int, remedy: str = "") -> None:
    """A source of K impulses has no Gauss rule of more than K points."""
    with working(30):
        support = Source(form).support
    if support is not None and elements > support:
        cause = f"{elements} are more than the source has"
        raise InputError("elements", f"{cause}; allowed: at most {support}{remedy}")
