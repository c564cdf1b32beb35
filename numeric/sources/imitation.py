"""What the arrays that imitate a source have in common."""

from abc import abstractmethod
from functools import cached_property
from itertools import pairwise

from ...core.aliases import Big, Values
from ...core.errors import InputError
from ...core.precision import working
from ...derivations.moments import formulas
from ...derivations.sources.forms import SourceForm, source_form
from ..arithmetic.bulk import from_bulk, pack, to_bulk
from ..arithmetic.lambdified import evaluate
from ..model import Model
from .source import Source, require_fit


class Imitation(Model):
    """`nodes` are the positions on the source's own scale of -1..1."""

    counts = ("matched_moments",)
    needs_density = solves_positions = True

    @classmethod
    def require_valid(cls, values: Values) -> None:
        require_fit(source_form(values), as_density=cls.needs_density)

    @cached_property
    def source(self) -> Source:
        return Source(source_form(self.values), self.ctx)

    @cached_property
    @abstractmethod
    def nodes(self) -> list[Big]:
        """In increasing order. The middle one of a symmetric set is the int 0."""

    @cached_property
    def positions(self) -> list[Big]:
        length = self.values["aperture"]
        return [node and evaluate(formulas.PLACE, self.ctx, node, length) for node in self.nodes]

    @cached_property
    def smallest_gap(self) -> Big | None:
        gaps = (0 if left == right else right - left for left, right in pairwise(self.positions))
        return min(gaps, default=None)

    @cached_property
    def matched_moments(self) -> int:
        return self.source.matched_moments(self.nodes, self.weights)

    def moment_error(self, weights: list[Big], means: list[Big]) -> Big:
        """The worst of the moment equations, each against the size of its terms."""
        nodes, terms, worst = pack(self.nodes), pack(weights), to_bulk(0)
        terms = terms / terms.sum()
        for mean in means:
            worst = max(worst, abs(terms.sum() - to_bulk(mean)) / (abs(terms).sum() or 1))
            terms = terms * nodes
        return from_bulk(self.ctx, worst)


def require_support(form: SourceForm, elements: int, remedy: str = "") -> None:
    """A source of K impulses has no Gauss rule of more than K points."""
    with working(30) as ctx:
        support = Source(form, ctx).support
    if support is not None and elements > support:
        cause = f"{elements} are more than the source has"
        raise InputError("elements", f"{cause}; allowed: at most {support}{remedy}")
