"""The functions that print names by a letter and its scripts, as in P_n^{(a,b)}(x)."""

from dataclasses import dataclass, field

from .grammar import Grammar
from .readings import CYLINDER, LAMBERT, THIRD_KIND
from .tokens import Token
from .tree import IMAGINARY, ONE, PI, TWO, ZERO, Node, apply, minus, number, ratio
from .vocabulary import LETTERED

_BOLD = {"H": "struveh", "L": "struvel", "J": "angerj", "E": "webere"}
_OF_ORDER = {
    **LETTERED,
    **{letter: f"spherical_{letter}n" for letter in "jyik"},
    **{"V": "chebyshevv", "W": "chebyshevw", "Q": "legendreq", "B": "bernoulli"},
    **{"He": "hermite_prob", "Li": "polylog"},
}
_OF_KIND = {
    "H": ("hankel1", "hankel2"),
    "h": ("spherical_h1", "spherical_h2"),
    "i": ("spherical_in", "spherical_i2"),
}
_ASSOCIATED = {
    "P": "assoc_legendre",
    "Q": "assoc_legendreq",
    "L": "assoc_laguerre",
    "C": "gegenbauer",
    "Y": "Ynm",
}
_CUT = ("assoc_legendre", "legendreq", "assoc_legendreq")
_BY_SHAPE = {
    ("B", 0, 2): "beta",
    ("B", 1, 2): "betainc",
    ("M", 0, 3): "hyp1f1",
    ("U", 0, 3): "hyperu",
    ("F", 0, 4): "hyp2f1",
    ("M", 2, 1): "whitm",
    ("W", 2, 1): "whitw",
    ("Y", 2, 2): "Ynm",
    ("psi", 0, 1): "digamma",
    ("W", 0, 1): "lambertw",
    ("f", 0, 1): "auxiliary_f",
    ("g", 0, 1): "auxiliary_g",
}
"""By the numbers of subscripts and of arguments."""


@dataclass
class Marks:
    """What stands between a function's name and its arguments."""

    lower: list[Node] = field(default_factory=list)
    upper: list[Node] = field(default_factory=list)
    """A superscript in round brackets."""
    is_braced: bool = False
    """It was ^{(n)}, and not the ^(n) of plain text."""
    powers: list[Node] = field(default_factory=list)
    primes: int = 0
    starred: bool = False


def lettered(reader: Grammar, letter: Token, marks: Marks, given: list[Node]) -> Node | None:
    """The call. The marks that are part of the function's name are taken out of `marks`."""
    word, lower = letter.text, marks.lower
    if word == "psi" and not lower and (marks.upper or marks.primes) and len(given) == 1:
        if marks.upper:
            order = marks.upper.pop()
        else:
            order, marks.primes = number(marks.primes), 0
        return apply("polygamma", order, *given)
    if word == "W" and not lower:
        reader.notes[LAMBERT] = None
    if head := _BY_SHAPE.get((word, len(lower), len(given))):
        plain = apply(head, *lower, *given)
        return regularized(plain, 1) if letter.font == "bf" and word in ("F", "M") else plain
    if word == "I" and (len(lower), len(given)) == (1, 2):
        return ratio(apply("betainc", *lower, *given), apply("beta", *given))
    if len(lower) != 1 or len(given) != 1 + (word == "Y" and len(given) == 2):
        return None
    if letter.font == "scr" and word in ("C", "D", "Z"):
        reader.notes[CYLINDER] = None
        return apply("cylinder_" + word, *lower, *given)
    if letter.font == "bf":
        return apply(_BOLD[word], *lower, *given) if word in _BOLD else None
    if marks.starred and word in ("T", "U", "P"):
        marks.starred, given = False, [minus(apply("mul", TWO, *given), ONE)]
    call = _with_upper_index(reader, word, marks, given) or _of_order(reader, word, *lower, *given)
    if call and call.head in _CUT and letter.font != "sf" and reader.otherwise("beyond_one"):
        return _beyond_one(call)
    return call


def _beyond_one(call: Node) -> Node:
    """Legendre's function with its cut to the left of 1, from Ferrers's."""
    degree, *rest, x = call.args
    order = rest[0] if rest else ZERO
    turn = ratio(apply("sqrt", minus(ONE, x)), apply("sqrt", minus(x, ONE)))
    first = apply("assoc_legendre", degree, order, x)
    if call.head == "assoc_legendre":
        return apply("mul", apply("pow", turn, order), first)
    second = apply("add", call, apply("mul", ratio(PI, TWO), turn, first))
    phase = apply("exp", apply("mul", IMAGINARY, PI, order))
    return ratio(apply("mul", phase, second), apply("pow", turn, order))


def regularized(call: Node, count: int) -> Node:
    """A hypergeometric function over the gamma functions of its `count` lower parameters."""
    return apply("mul", call, *(apply("rgamma", b) for b in call.args[-1 - count : -1]))


def _with_upper_index(reader: Grammar, word: str, marks: Marks, given: list[Node]) -> Node | None:
    (order,), upper = marks.lower, marks.upper
    if word in _OF_KIND and [part.label for part in upper] in (["1"], ["2"]):
        return apply(_OF_KIND[word][int(upper.pop().value) - 1], order, *given)
    if word == "P" and len(upper) == 2:
        marks.upper = []
        return apply("jacobi", order, *upper, *given)
    if word in ("L", "C") and len(upper) == 1:
        return apply(_ASSOCIATED[word], order, upper.pop(), *given)
    if word not in _ASSOCIATED or not marks.powers or (word == "Y" and len(given) == 1):
        return None
    if word in ("P", "Q", "L"):
        if marks.powers[0].label == "2":
            is_power = not reader.otherwise("raised_two_is_order")
        else:
            is_power = reader.otherwise("raised_order_is_power")
        if is_power:
            return None
    degree = marks.powers.pop(0)
    call = apply(_ASSOCIATED[word], order, degree, *given)
    if word in ("P", "Q", "Y") and reader.otherwise("no_phase"):
        return apply("mul", apply("pow", apply("neg", ONE), degree), call)
    return call


def _of_order(reader: Grammar, word: str, order: Node, *given: Node) -> Node | None:
    if len(given) != 1:
        return None
    if word in ("H", "L") and reader.otherwise("struve_letters"):
        return apply(_BOLD[word], order, *given)
    if word in ("V", "W"):
        reader.notes[THIRD_KIND] = None
    match word:
        case "W" if order.label == "0":
            return apply("lambertw", *given)
        case "H":
            head = "hermite_prob" if reader.otherwise("probabilists") else "hermite"
        case "L":
            head = "laguerre"
        case "E":
            head = "euler" if reader.otherwise("euler_polynomials") else "expint"
        case "k" if reader.otherwise("plain_spherical_k"):
            return ratio(apply("mul", TWO, apply("spherical_kn", order, *given)), PI)
        case _:
            head = _OF_ORDER.get(word, "")
    return apply(head, order, *given) if head else None
