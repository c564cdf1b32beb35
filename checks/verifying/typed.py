"""A typed expression as a function that gives correct digits or says why it cannot."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from ...core.aliases import Big
from ...core.errors import UndecidedError, unknown_name
from ...core.precision import GUARD_DIGITS, working
from ...derivations.named_formulas import find_named
from ...inputs.expressions.cursor import Dialect
from ...inputs.expressions.definitions import Meaning
from ...inputs.expressions.parser import read_expression
from ...inputs.expressions.tree import free_names, number, written
from ...numeric.arithmetic.bulk import from_gmpy
from .balls import Ball, Unsettled
from .comparing import Ladder, settled


class TypedFormula:
    """`variables` are its free names in order of use, `text` how it was read, and `notes` the
    conventions behind that. Without a list of variables, a run of letters is one name.

    >>> formula = TypedFormula("against", "sin(N x)/(N sin x)")
    >>> formula.variables, formula.text
    (('N', 'x'), 'sin(N*x)/(N*sin(x))')
    """

    def __init__(self, parameter: str, text: str, variables: Iterable[str] | None = None) -> None:
        known = tuple(variables or ())
        read, notes = read_expression(parameter, text, Dialect(known, any_name=variables is None))
        meaning = Meaning(parameter, known, {}, find_named)
        self._node = meaning.of(read)
        self.text, self.notes = written(read), (*notes, *meaning.notes)
        self.variables = tuple(free_names(self._node))
        for label in self.variables:
            if variables is not None and label not in known:
                raise unknown_name(parameter, label, known)

    def value(self, point: Mapping[str, Fraction | int], digits: int) -> Big:
        """An mpmath number, with an error under 10^-digits of its size."""
        place = {label: number(point[label]) for label in self.variables}
        try:
            value = settled(Ladder((self._node,), digits), self._node, place)
        except Unsettled as problem:
            at = ", ".join(f"{label} = {written(node)}" for label, node in place.items())
            where = f" at {at}" if at else ""
            raise UndecidedError(f"no value for {self.text}{where}: {problem}") from None
        return as_mpmath(value, digits)


def as_mpmath(value: Ball, digits: int) -> Big:
    """A part of a complex number that may be 0 is taken for it."""
    with working(digits + GUARD_DIGITS) as ctx:
        mid = value.rounded().mid
        real, imaginary = (
            ctx.zero if abs(part) <= value.radius else from_gmpy(ctx, part)
            for part in (mid.real, mid.imag)
        )
        return ctx.mpc(real, imaginary) if imaginary else real
