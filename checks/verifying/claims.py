"""An equation as the user gave it, in text or SymPy, with its domain and how it was read."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...core.errors import InputError, quoted
from ...inputs.expressions.parser import Reader
from ...inputs.expressions.tokens import key
from ...inputs.expressions.tree import Node, infinite_sign, name, walk, written
from .domain import Domain, Where

PRINTED = "~printed"
"""The name that stands for a printed decimal. Nobody can type it."""
_EQUATION = 'one equation, such as "sin(2x) = 2 sin(x) cos(x)"'


@dataclass(frozen=True)
class Claim:
    left: Node
    right: Node
    domain: Domain
    text: str
    where: tuple[str, ...]
    notes: tuple[str, ...]
    printed: Node | None = None
    """The decimal that is held only to its last place. `PRINTED` stands for it in the sides."""

    @property
    def unit(self) -> Fraction:
        assert self.printed is not None
        return Fraction(10) ** int(Decimal(self.printed.label).as_tuple().exponent)


def read_claim(formula: Any, where: Any, last_place: bool, **reading: Any) -> Claim:
    """`reading` changes the dialect."""
    setting = Where(where, **reading)
    if isinstance(formula, str):
        reader = Reader("formula", formula, setting.dialect)
        sides, approximate = _typed_sides(reader)
        setting.notes |= reader.notes
    else:
        sides, approximate = _sympy_sides(formula, setting), False
    printed = _printed_decimal(sides) if last_place or approximate else None
    text = f" {'~=' if printed else '='} ".join(map(written, sides))
    if printed:
        setting.variables.append(PRINTED)
        sides = [_replaced(side, printed) for side in sides]
    left, right = (setting.meant(side, "formula") for side in sides)
    if infinite_sign(left) or infinite_sign(right):
        raise InputError("formula", "has an infinite side; allowed: sides with finite values")
    domain = setting.domain.around(left, right)
    return Claim(left, right, domain, text, tuple(setting.lines), tuple(setting.notes), printed)


def _typed_sides(reader: Reader) -> tuple[list[Node], bool]:
    left = reader.whole()
    reader.skip("&")
    if reader.peek().kind == "end":
        raise reader.refusal("has no equals sign", _EQUATION)
    if reader.peek().kind in ("<", "<=", ">", ">=", "!="):
        raise reader.refusal("is an inequality", _EQUATION)
    approximate = reader.skip("~=")
    if not approximate:
        reader.expect("=", "an operator or '='")
    right = reader.whole()
    if reader.peek().kind in ("=", "~="):
        raise reader.refusal("has more than one equals sign", _EQUATION)
    reader.finish()
    return [left, right], approximate


def _sympy_sides(formula: Any, setting: Where) -> list[Node]:
    import sympy as sp

    from ...inputs.expressions.symbolic import as_tree

    if formula is sp.true or formula is sp.false or isinstance(formula, bool):
        cause = f"is already {formula}, as == and Eq give when they compare by themselves"
        raise InputError("formula", f"{cause}; allowed: a pair (left, right)")
    given = formula.args if isinstance(formula, sp.Eq) else formula
    numbers = {int: sp.Integer, float: sp.Float, Fraction: sp.Rational}
    sides = [
        numbers[type(side)](side) if type(side) in numbers else side
        for side in (given if isinstance(given, tuple | list) else ())
    ]
    if len(sides) != 2 or not all(isinstance(side, sp.Expr) for side in sides):
        allowed = "text, a SymPy Eq, or a pair of SymPy expressions"
        raise InputError("formula", f"{quoted(formula)} is not an equation; allowed: {allowed}")
    symbols = set().union(*(side.free_symbols for side in sides))
    declared = {key(label): label for label in setting.dialect.variables}
    for symbol in sorted(symbols, key=str):
        if sum(key(str(other)) == key(str(symbol)) for other in symbols) > 1:
            cause = f"has two different symbols called {symbol}"
            raise InputError("formula", f"{cause}; allowed: one symbol for each name")
        if key(str(symbol)) not in declared:
            cause = f'{symbol} has no range; allowed: one such as "{symbol}: real 0..1"'
            raise InputError("where", cause)
    labels = {symbol: declared[key(str(symbol))] for symbol in symbols}
    setting.notes["SymPy's own simplifications, made as the sides were built, are trusted."] = None
    return [as_tree("formula", side, labels) for side in sides]


def _printed_decimal(sides: list[Node]) -> Node:
    """A side that is only a number, or else the longest decimal on the right, or on the left."""
    bare = [side.args[0] if side.head == "neg" else side for side in sides]
    left, right = (
        [p for p in walk(side) if p.head == "number" and "." in p.label] for side in sides
    )
    choices = (
        [part for part in (*left, *right) if any(part is side for side in bare)]
        or [side for side in bare if side.head == "number" and side.label and side.value]
        or right
        or left
    )
    if not choices:
        cause = "the formula has no decimal to hold to its last place"
        raise InputError("last_place", f'{cause}; allowed: one such as "pi ~= 3.1416"')
    return max(reversed(choices), key=lambda part: len(Decimal(part.label).as_tuple().digits))


def _replaced(node: Node, printed: Node) -> Node:
    if node is printed:
        return name(PRINTED)
    return node._replace(args=tuple(_replaced(argument, printed) for argument in node.args))


def with_sides(claim: Claim, change: Any) -> Claim:
    """With `change` applied to every part, from the leaves up."""

    def changed(node: Node) -> Node:
        result: Node = change(node._replace(args=tuple(map(changed, node.args))))
        return result

    return replace(claim, left=changed(claim.left), right=changed(claim.right))
