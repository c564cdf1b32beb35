"""A statement as the user gave it, as claims that each relate two sides over a domain."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ...core.aliases import Expr, Untyped
from ...core.errors import InputError, quoted
from ...derivations.named_formulas import find_named
from ...inputs.expressions.operators import Approach
from ...inputs.expressions.parser import Reader
from ...inputs.expressions.readings import CYLINDER, DOUBTS, NO_FUNCTION, OTHER_SHEET
from ...inputs.expressions.tokens import LONGEST, key
from ...inputs.expressions.tree import (
    INFINITY,
    RELATIONS,
    ZERO,
    Node,
    apply,
    approach_text,
    contains,
    free_names,
    infinite_sign,
    name,
    number,
    rough_value,
    substitute,
    transformed,
    walk,
    written,
)
from ...inputs.settings import Setting, names_with_ranges
from ...inputs.statements import split_line
from ...inputs.where import Domain, clauses_of
from . import forms
from .elisions import Elisions
from .weights import with_weights

PRINTED = "~printed"
"""The name that stands for a printed decimal. Nobody can type it."""
MOST_CLAIMS = 40
_SIGNS = {**{sign: sign for sign in (*RELATIONS, "~=")}, "\\sim": "~", "\\to": "->"}
_STATEMENT = 'an equation or an inequality, such as "sin(2x) = 2 sin(x) cos(x)"'
_PRINTED_TERMS = "The dots give no rule, so only the printed terms are tested, as an expansion."
_ON_THE_AXIS = "The complex variable is taken to its limit along the axes alone."
_EITHER = "A plus-or-minus on one side alone means one sign or the other, so the sides are squared."
_NEARER = "A plus-or-minus on one side alone means the sign that brings the sides closer."


@dataclass(frozen=True)
class Claim:
    """`relation` is one of `RELATIONS`, or ~= for an approximation, or one that holds along the
    `approach`: ~ for a ratio that tends to 1, and O or o for left - right against the `gauge`.
    The variable of the approach is not in the `domain`.
    """

    left: Node
    right: Node
    domain: Domain
    text: str
    where: tuple[str, ...]
    notes: tuple[str, ...]
    printed: Node | None = None
    """The decimal that is held only to its last place. `PRINTED` stands for it in the sides."""
    relation: str = "="
    approach: Approach | None = None
    gauge: Node | None = None
    antiderivative: str | None = None
    """The variable of indefinite integrals. The sides are the derivatives of those typed."""
    doubt: str = ""
    """Why it may be true as it was meant, even if it fails as it was read."""
    partial: str = ""
    """That it tests only part of what was printed, and so cannot prove that."""

    @property
    def unit(self) -> Fraction:
        assert self.printed is not None
        return Fraction(10) ** int(Decimal(self.printed.label).as_tuple().exponent)


class Statement(NamedTuple):
    """A claim for each link of a chain, each equation on the line and each choice of sign."""

    text: str
    where: tuple[str, ...]
    notes: tuple[str, ...]
    claims: tuple[Claim, ...]


class _Chain(NamedTuple):
    sides: list[Node]
    relations: list[str]
    approach: Approach | None = None
    """That of a series with dots, whose printed terms are held as an expansion."""

    def text(self) -> str:
        links = zip(self.relations, self.sides[1:], strict=True)
        return written(self.sides[0]) + "".join(f" {sign} {written(side)}" for sign, side in links)

    @property
    def is_in_the_limit(self) -> bool:
        has_order = any(contains(side, *forms.ORDERS) for side in self.sides)
        return has_order or bool({"~", "->"} & {*self.relations})

    def links(self) -> Iterator["_Chain"]:
        """After a = b + O(x), the next link starts from a again."""
        left = self.sides[0]
        for relation, right in zip(self.relations, self.sides[1:], strict=True):
            yield _Chain([left, right], [relation], self.approach)
            left = left if contains(right, *forms.ORDERS) else right


def read_statement(
    formula: str | Expr, where: Untyped, last_place: bool | None, **readings: bool
) -> Statement:
    """With `last_place` None, no decimal is held to its last place, even after ~=.

    `readings` names the ambiguities to take the other way.
    """
    given, texts, beside = clauses_of(where), list[str](), list[str]()
    if isinstance(formula, str):
        is_short = len(formula) <= LONGEST
        texts, beside = (
            split_line(formula, names_with_ranges(given)) if is_short else ([formula], [])
        )
    others = frozenset(flag for flag, is_taken in readings.items() if is_taken)
    setting = Setting(given, beside, " ".join(texts)[:LONGEST], find_named, others)
    chains = [_typed_chain(text, setting) for text in texts] or [_sympy_chain(formula, setting)]
    _define_without_dots(setting)
    chains = [
        _without_dots(each, setting) for chain in chains for each in _by_signs(chain, setting)
    ]
    links = [link for chain in chains for link in chain.links()]
    if len(links) > MOST_CLAIMS:
        raise InputError("formula", f"makes {len(links)} claims; allowed: at most {MOST_CLAIMS}")
    has_limit = any(link.is_in_the_limit for link in links)
    claims = [
        claim
        for link in links
        for claim in _claims(link, setting, last_place, has_limit and not link.is_in_the_limit)
    ]
    if last_place and not any(claim.printed for claim in claims):
        cause = "the formula has no decimal to hold to its last place"
        raise InputError("last_place", f'{cause}; allowed: one such as "pi ~= 3.1416"')
    notes = tuple(setting.notes)
    text = claims[0].text if len(claims) == 1 else ",  ".join(chain.text() for chain in chains)
    return Statement(
        text, tuple(setting.lines), notes, tuple(replace(c, notes=notes) for c in claims)
    )


def read_claim(
    formula: str | Expr, where: Untyped, last_place: bool | None, part: int = 0, **readings: bool
) -> Claim:
    return read_statement(formula, where, last_place, **readings).claims[part]


def _typed_chain(text: str, setting: Setting) -> _Chain:
    reader = Reader("formula", text.replace(":=", "="), setting.dialect)
    chain = _Chain([reader.whole()], [])
    while reader.peek().kind in _SIGNS:
        chain.relations.append(_SIGNS[reader.take().kind])
        chain.sides.append(reader.whole())
    if reader.peek().kind == "end" and not chain.relations:
        raise reader.refusal("has no equals sign", _STATEMENT)
    reader.finish()
    setting.notes |= reader.notes
    return chain


def _define_without_dots(setting: Setting) -> None:
    for label, definition in setting.definitions.items():
        if contains(definition.body, "dots"):
            elisions = Elisions(setting)
            body = elisions.written_out(definition.body, is_asymptotic=False)
            _require(not elisions.approach, "uses a definition whose dots give no rule", r"\sum")
            setting.definitions[label] = definition._replace(body=body)


def _by_signs(chain: _Chain, setting: Setting) -> list[_Chain]:
    """The rule of a series with dots can be found only once its signs are chosen."""
    is_signed = all(contains(side, *forms.TWO_SIGNS) for side in chain.sides)
    is_tied = any("+/-" in line or "-/+" in line for line in setting.lines)
    if is_tied or not is_signed or not any(contains(side, "dots") for side in chain.sides):
        return [chain]
    return [
        chain._replace(sides=[forms.with_sign(side, upper) for side in chain.sides])
        for upper in (True, False)
    ]


def _without_dots(chain: _Chain, setting: Setting) -> _Chain:
    if not any(contains(side, "dots") for side in chain.sides):
        return chain
    elisions = Elisions(setting)
    sides = [elisions.written_out(side, "~" in chain.relations) for side in chain.sides]
    if elisions.approach and not setting.approach:
        setting.lines.append(approach_text(*elisions.approach[:3]))
    return _Chain(sides, chain.relations, elisions.approach)


def _claims(
    link: _Chain, setting: Setting, last_place: bool | None, is_beside_a_limit: bool
) -> Iterator[Claim]:
    sides, (relation,), towards = link
    is_rounded = (
        relation in ("=", "~=") and last_place is not None and (last_place or relation == "~=")
    )
    printed = _printed_decimal(sides) if is_rounded else None
    if printed and not last_place and Decimal(printed.label).as_tuple().digits == (1,):
        # The 1 of cos(x) ~= 1 is not rounded, and a unit of it would allow an error of 100%.
        printed = None if any(free_names(setting.expanded(side)) for side in sides) else printed
    if printed:
        setting.variables.append(PRINTED)
        link, relation = _Chain(sides, ["~="]), "="
        sides = [forms.replaced(side, printed, name(PRINTED)) for side in sides]
    variable, approach = None, setting.approach
    partial = CYLINDER if CYLINDER in setting.notes else ""
    if any(contains(side, "antiderivative") for side in sides):
        _require(relation == "=", "has an indefinite integral", "that in an equation")
        first, second = (forms.without_constant(s, setting.dialect.variables) for s in sides)
        *sides, variable = forms.differentiated(first, second, setting.expanded)
    if towards and any(contains(side, "o") for side in sides):
        approach, partial = towards, _PRINTED_TERMS
    left, right = (setting.meant(side, "formula") for side in sides)
    if contains(left, "antiderivative") or contains(right, "antiderivative"):
        raise forms.not_removed()
    if forms.leaves_the_sheet(left) or forms.leaves_the_sheet(right):
        setting.notes[OTHER_SHEET] = None
    slopes = (part for side in (left, right) for part in walk(side) if part.head == "diff")
    if any(part.args[0].head == "name" and part.args[0].label != part.label for part in slopes):
        setting.notes[NO_FUNCTION] = None
    lines, domain = tuple(setting.lines), setting.domain
    doubt = next((note for note in DOUBTS if note in setting.notes), "")
    claim = Claim(left, right, domain, link.text(), lines, (), printed, relation, approach)
    claim = replace(claim, antiderivative=variable, doubt=doubt, partial=partial)
    if approach and is_beside_a_limit:
        claim = _near_the_limit(claim, approach)
    circumstances = [*domain.conditions, *([approach.point] if approach else [])]
    # A sign that comes in through a definition, such as s = +/-1, stands for both cases.
    is_tied = bool(_signs_in(*circumstances)) or _signs_in(left, right) > _signs_in(*sides)
    is_equation = relation in ("=", "~=") and not contains(right, *forms.ORDERS)
    if is_equation and not is_tied and forms.is_either_sign(left, right):
        is_loose = last_place is None or relation == "~="
        setting.notes[_NEARER if is_loose else _EITHER] = None
        left, right = (forms.nearer_sign if is_loose else forms.squared_sides)(left, right)
        claim = replace(claim, left=left, right=right)
    has_signs = any(contains(node, *forms.TWO_SIGNS) for node in (left, right, *circumstances))
    for signed in [_with_sign(claim, upper) for upper in (True, False)] if has_signs else [claim]:
        yield from _along_the_axes(_reduced(signed, setting), setting)


def _signs_in(*nodes: Node) -> int:
    return sum(part.head in forms.TWO_SIGNS for node in nodes for part in walk(node))


def _near_the_limit(claim: Claim, approach: Approach) -> Claim:
    """The a = b of a = b ~ c. If the variable has no range, it is given one beside its limit."""
    point, way = approach.point, infinite_sign(approach.point)
    steps = [way * 10, way * 20] if way else [approach.side - 1, approach.side + 1]
    low, high = (
        number(step) if way else apply("add", point, number(Fraction(step, 4)))
        for step in sorted(steps)
    )
    endless = approach.label, apply("neg", INFINITY), INFINITY
    ranges = tuple(
        replace(span, low=low, high=high) if (span.label, span.low, span.high) == endless else span
        for span in claim.domain.ranges
    )
    if ranges == claim.domain.ranges:
        return replace(claim, approach=None)
    near = f"A part without a limit is tried for {approach.label} near its limit alone."
    domain, doubt = replace(claim.domain, ranges=ranges), claim.doubt or near
    return replace(claim, approach=None, domain=domain, partial=near, doubt=doubt)


def _along_the_axes(claim: Claim, setting: Setting) -> Iterator[Claim]:
    """A complex variable comes to its limit along the imaginary axis too, if its range allows."""
    sides, approach = (claim.left, claim.right), claim.approach
    labels = [part.label for side in sides for part in walk(side) if part.head == "limit"]
    labels += [approach.label] if approach else []
    lows = {span.label: rough_value(span.low) for span in setting.domain.ranges}
    lows = {label: lows[f"re({label})"] for label in labels if f"re({label})" in lows}
    if lows:
        claim = replace(claim, partial=f"{claim.partial} {_ON_THE_AXIS}".strip())
    yield claim
    around = [label for label, low in lows.items() if low is None or low < 0]
    left, right = (forms.turned(side, around) for side in sides)
    gauge = claim.gauge
    if approach and approach.label in around and not infinite_sign(approach.point):
        path = {approach.label: forms.across(approach.label, approach.point)}
        left, right = substitute(left, path), substitute(right, path)
        gauge = gauge and substitute(gauge, path)
    if (left, right) != sides:
        text = f"{claim.text}, along the imaginary axis"
        yield replace(claim, left=left, right=right, gauge=gauge, text=text)


def _with_sign(claim: Claim, upper: bool) -> Claim:
    conditions = tuple(forms.with_sign(node, upper) for node in claim.domain.conditions)
    approach = claim.approach
    return replace(
        claim,
        left=forms.with_sign(claim.left, upper),
        right=forms.with_sign(claim.right, upper),
        domain=replace(claim.domain, conditions=conditions),
        text=f"{claim.text}, with the {'upper' if upper else 'lower'} signs",
        approach=approach and approach._replace(point=forms.with_sign(approach.point, upper)),
    )


def _reduced(claim: Claim, setting: Setting) -> Claim:
    left, right, relation, domain = claim.left, claim.right, claim.relation, claim.domain
    gauge = None
    if contains(left, *forms.ORDERS) and not contains(right, *forms.ORDERS):
        left, right = right, left
    if contains(right, *forms.ORDERS):
        _require(relation in ("=", "~", "~="), "has an O() in an inequality", "an equation")
        left, right, relation, gauge = forms.without_orders(left, right)
    approach = claim.approach if relation in ("~", "->", "O", "o") else None
    if relation in ("~", "->", "O", "o"):
        cause = "does not say what tends to a limit"
        _require(
            approach is not None, cause, '"x -> inf" or "x -> 0+" after it or among the ranges'
        )
    if approach and f"re({approach.label})" in setting.variables:
        axis = {f"re({approach.label})": name(approach.label), f"im({approach.label})": ZERO}
        left, right = substitute(left, axis), substitute(right, axis)
        gauge = gauge and substitute(gauge, axis)
        kept = [node for node in domain.conditions if not axis.keys() & free_names(node)]
        domain = Domain(
            tuple(span for span in domain.ranges if span.label not in axis), tuple(kept)
        )
        way = approach.side or int(not infinite_sign(approach.point))
        approach = approach._replace(side=way)
    if approach:
        approach, domain = _along(approach, domain)
        if relation == "->":
            cause = f"tends to a value that has {approach.label} in it"
            _require(approach.label not in free_names(right), cause, "a ~ for that")
            left, relation, approach = approach.limit(left), "=", None
    elif claim.approach and claim.approach.label in {**free_names(left), **free_names(right)}:
        cause = f"has {claim.approach.label} tend to a limit, but is not a claim about that"
        raise InputError("formula", f"{cause}; allowed: ~, ->, O() or o() with it")
    for side, other in ((left, right), (right, left)):
        is_limit = contains(other, "limit", "sum", "product", "integral")
        _require(is_limit or not infinite_sign(side), "has an infinite side", "a limit beside it")
    nodes = [left, right, *filter(None, [gauge]), *domain.conditions]
    if any(contains(node, "weight") for node in nodes):
        nodes, domain = with_weights(nodes, domain, setting.weights)
        (left, right), gauge = nodes[:2], gauge and nodes[2]
        domain = replace(domain, conditions=tuple(nodes[2 + bool(gauge) :]))
    domain = domain.around(left, right, *filter(None, [gauge, approach and approach.point]))
    return replace(
        claim,
        left=left,
        right=right,
        domain=domain,
        relation=relation,
        approach=approach,
        gauge=gauge,
    )


def _along(approach: Approach, domain: Domain) -> tuple[Approach, Domain]:
    """The domain without the variable, whose range says only from which side it comes."""
    label, point = approach.label, rough_value(approach.point)
    own = [span for span in domain.ranges if span.label == label]
    for side, end in ((1, own[0].low), (-1, own[0].high)) if own else ():
        if not approach.side and point is not None and rough_value(end) == point:
            approach = approach._replace(side=side)
    others = [span for span in domain.ranges if span.label != label]
    needs = any(label in free_names(end) for span in others for end in (span.low, span.high))
    shared = [node for node in domain.conditions if label in free_names(node)]
    needs |= any(len(free_names(node)) > 1 for node in shared)
    _require(not needs, f"ties another variable to {label}, which tends to a limit", "fixed ranges")
    conditions = tuple(node for node in domain.conditions if node not in shared)
    return approach, Domain(tuple(others), conditions)


def _require(holds: bool, cause: str, allowed: str) -> None:
    if not holds:
        raise InputError("formula", f"{cause}; allowed: {allowed}")


def _sympy_chain(formula: str | Expr, setting: Setting) -> _Chain:
    import sympy as sp

    from ...inputs.expressions.symbolic import as_tree

    if formula is sp.true or formula is sp.false or isinstance(formula, bool):
        cause = f"is already {formula}, as == and Eq give when they compare by themselves"
        raise InputError("formula", f"{cause}; allowed: a pair (left, right)")
    given = formula.args if isinstance(formula, sp.Rel) else formula
    relation = formula.rel_op.replace("==", "=") if isinstance(formula, sp.Rel) else "="
    numbers = {int: sp.Integer, float: sp.Float, Fraction: sp.Rational}
    sides = [
        numbers[type(side)](side) if type(side) in numbers else side
        for side in (given if isinstance(given, tuple | list) else ())
    ]
    if len(sides) != 2 or not all(isinstance(side, sp.Expr) for side in sides):
        allowed = "text, a SymPy Eq or inequality, or a pair of SymPy expressions"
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
    return _Chain([as_tree("formula", side, labels) for side in sides], [relation])


def _printed_decimal(sides: Sequence[Node]) -> Node | None:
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
    return max(
        reversed(choices), key=lambda part: len(Decimal(part.label).as_tuple().digits), default=None
    )


def with_sides(claim: Claim, change: Callable[[Node], Node]) -> Claim:
    """With `change` applied to every part, from the leaves up."""
    left, right = (transformed(side, change) for side in (claim.left, claim.right))
    return replace(claim, left=left, right=right)
