"""Why a formula fails: a factor, a sign, an added constant, or another way to read it."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, product
from typing import TypeAlias

from flint import acb, arb

from ...core.arithmetic.balls import conjugate, may_be_zero
from ...core.arithmetic.precision import at_bits
from ...core.errors import InputError
from ...core.results import with_digits
from ...inputs.expressions.definitions import LOG, SINC
from ...inputs.expressions.readings import AMBIGUITIES
from ...inputs.expressions.tree import PI, Node, apply
from ...numeric.functions.values import ONE, Value, as_fraction, centre, magnitude, radius
from .claims import Claim, with_sides
from .landmarks import nearby_fraction
from .sides import Ladder, Outcome, Place, as_mpmath, is_negligible
from .survey import judge

Reread: TypeAlias = Callable[..., Claim]
"""Reads the claim again, with another `last_place` or with other readings."""

_CLOSE = 1e-30
_POWERS_OF_PI = (0, 1, -1, 2, -2, 3, -3, 4, -4)


def relation(outcomes: Sequence[Outcome], varies: bool) -> tuple[str | None, list[str]]:
    """The factor, left over right, if it is constant, and what to say of the difference.

    With nothing that `varies`, any two numbers have a ratio, so only a simple one is of interest.
    """
    known = [o for o in outcomes if o.kind not in ("unknown", "false")]
    pairs = [(o.left, o.right) for o in known if not (may_be_zero(o.left) and may_be_zero(o.right))]
    with at_bits(400):
        varies = varies and not _is_constant([side for side, _ in pairs])
        if not any(is_negligible(side) for pair in pairs for side in pair):
            ratios = [left / right for left, right in pairs if radius(right) * 4 < magnitude(right)]
            factor = _named(ratios[0], varies) if _is_constant(ratios) else None
            if factor == "-1":
                return factor, ["The sides differ by a sign: the left is -1 times the right."]
            if factor:
                said = (
                    f"The sides differ by a constant factor: the left is {factor} times the right."
                )
                return factor, [said]
        if not varies or not pairs:
            return None, []
        if _is_constant(gaps := [o.difference for o in known]) and (gap := _named(gaps[0], True)):
            return None, [f"The sides differ by a constant: the left is the right plus {gap}."]
        likenesses: dict[str, Callable[[Value, Value], Value]] = {
            "The sides are complex conjugates.": lambda a, b: a - conjugate(b),
            "The sides have the same size, and differ in sign or phase.": lambda a, b: (
                abs(a) - abs(b)
            ),
        }
        mids = [(centre(left), centre(right)) for left, right in pairs]
        for sentence, mismatch in likenesses.items():
            explains = magnitude(mismatch(*mids[0])) <= _CLOSE * abs(mids[0][0] - mids[0][1])
            if explains and all(magnitude(mismatch(a, b)) <= _CLOSE * abs(a) for a, b in mids):
                return None, [sentence]
    return None, []


def _is_constant(values: Sequence[Value]) -> bool:
    return bool(values) and all(
        may_be_zero(value - values[0]) and radius(value) <= _CLOSE * magnitude(value)
        for value in values
    )


def _named(value: Value, any_value: bool) -> str | None:
    middle, largest = acb(centre(value)), 10**4 if any_value else 64
    turns = {1: "", -1: "-", 1j: "i*", -1j: "-i*"}
    for (turn, prefix), root, power in product(turns.items(), (1, 2), _POWERS_OF_PI):
        plain = centre(middle / turn / arb.pi() ** power)
        if plain.real <= 0 or abs(plain.imag) > _CLOSE * plain.real:
            continue
        fraction = nearby_fraction(plain.real**root, plain.real**root * _CLOSE, largest)
        is_one = (fraction, power, turn) == (1, 0, 1)
        if fraction and fraction.numerator <= largest and not is_one:
            return re.sub(r"i\*1(?!\d)", "i", prefix + _spelt(as_fraction(fraction), root, power))
    if not any_value:
        return None
    if abs(middle - 1) < 1e-9:
        excess = with_digits(as_mpmath(value - ONE, 3), 3)
        return f"1 + {excess}".replace("+ -", "- ")
    return str(with_digits(as_mpmath(value, 15), 15))


def _spelt(fraction: Fraction, root: int, power: int) -> str:
    top, bottom = (f"sqrt({fraction})", "1") if root == 2 else map(str, fraction.as_integer_ratio())
    pi = "pi" if abs(power) == 1 else f"pi^{abs(power)}"
    above = ([top] if top != "1" else []) + ([pi] if power > 0 else [])
    below = ([bottom] if bottom != "1" else []) + ([pi] if power < 0 else [])
    divisor = f"({'*'.join(below)})" if len(below) > 1 else "".join(below)
    return ("*".join(above) or "1") + ("/" if below else "") + divisor


def other_reading(
    claim: Claim, reread: Reread, ladder: Ladder, places: Sequence[Place]
) -> Claim | None:
    """Another way to read an ambiguous text, under which the claim passes."""
    flags = [flag for flag, note in AMBIGUITIES.items() if note in claim.notes]
    for count in range(1, len(flags) + 1 if len(flags) < 5 else 3):
        for chosen in combinations(flags, count):
            with suppress(InputError, IndexError):
                other = reread(**dict.fromkeys(chosen, True))
                is_alike = all(given.label in places[0] for given in other.domain.ranges)
                if is_alike and _passes(other, ladder, places):
                    return other
    return None


def other_conventions(
    claim: Claim, reread: Reread, ladder: Ladder, places: Sequence[Place]
) -> Iterator[str]:
    others = {}
    if SINC in claim.notes:
        others["sinc(x) is sin(pi*x)/(pi*x)"] = with_sides(claim, _normalised)
    if LOG in claim.notes:
        others["log is log10"] = with_sides(claim, _to_base_ten)
    with suppress(InputError):
        loose = reread(last_place=True)
        if not claim.printed and loose.printed and "." in loose.printed.label:
            others[f"{loose.printed.label} is taken as rounded; write ~= to test it so"] = loose
    for sentence, other in others.items():
        if _passes(other, ladder, places):
            yield f"The sides agree at the points tried again if {sentence}."


def _passes(claim: Claim, ladder: Ladder, places: Sequence[Place]) -> bool:
    """The first place, a counterexample, may be a special one at which it has no value."""
    outcomes = (judge(claim, ladder, place) for place in places)
    first = next(outcomes)
    excused = first.kind == "unknown" and len(places) > 1
    return (first.passed or excused) and all(outcome.passed for outcome in outcomes)


def _normalised(node: Node) -> Node:
    return apply("sinc", apply("mul", PI, *node.args)) if node.head == "sinc" else node


def _to_base_ten(node: Node) -> Node:
    return node._replace(head="log10") if node.head == "log" else node
