"""What starts with a word: a variable, or a function with its scripts and arguments."""

import re
from functools import partial, reduce

from . import operators
from .grammar import Grammar
from .letters import Marks, lettered, regularized
from .readings import MANY_VALUED, NOT_A_CALL
from .spelling import GREEK
from .tokens import BRACKETS, Token, key, past_marks, past_script
from .tree import (
    IMAGINARY,
    ONE,
    PI,
    TWO,
    ZERO,
    E,
    Node,
    apply,
    free_names,
    minus,
    name,
    number,
    ratio,
)
from .vocabulary import (
    ALSO_LETTERS,
    ARITY,
    CIRCULAR,
    COMPOUNDS,
    CONSTANTS,
    HYPERBOLIC,
    INVERSES,
    LETTERED,
    LETTERS,
    OPERATORS,
    SHORTHANDS,
    SPECIAL,
    function_named,
    special_named,
)

_UPRIGHT = {"e": E, "i": IMAGINARY, "j": IMAGINARY}
_COUNTS = {
    **ARITY,
    **SPECIAL,
    **{head: len(parameters) for head, (parameters, _) in COMPOUNDS.items()},
    **{head: count for head, (count, _) in SHORTHANDS.items()},
    **{"O": 1, "o": 1},
}
_OVERLOADS = {
    ("zeta", 2): "hurwitz",
    ("digamma", 2): "polygamma",
    ("laguerre", 3): "assoc_laguerre",
    ("legendre", 3): "assoc_legendre",
}
_KELVIN = ("ber", "bei", "ker", "kei")
_ACCENTED = re.compile(r"(.+?)(?:bar|hat|tilde|prime)")
_PRIMED = "x'"
"""The variable of a derivative that is written with primes. Nobody can type it."""


def _subscript(reader: Grammar) -> tuple[str, int]:
    """The text of a subscript on the next word, and how many tokens it and the word take."""
    if reader.peek(1).kind != "_":
        return "", 1
    stop = past_script(reader.tokens, reader.place + 2)
    inner = reader.tokens[reader.place + 2 : stop]
    inner = inner[1:-1] if reader.peek(2).kind in BRACKETS else inner
    return "".join(token.text for token in inner), max(3, stop - reader.place)


def _next_function(reader: Grammar) -> str | None:
    """Its head, or how it is to be read. A variable of the same name comes first."""
    kind, word, font = reader.peek()
    if kind != "word":
        return {"formula": "call", "\\pFq": "pFq", "\\pFqbf": "pFq"}.get(kind)
    subscript, length = _subscript(reader)
    if key(word + subscript) in reader.variables and (subscript or not _lists_arguments(reader)):
        return None
    following = reader.peek(length).kind
    if word in reader.dialect.functions:
        return "call"
    if f"{word}_{subscript}" in reader.dialect.functions:
        return "subscripted call"
    spelt = word.lower() if font == "command" else word
    if spelt in SHORTHANDS and not subscript and (following == "(" or font == "command"):
        return spelt
    if word[0] in LETTERED and (word[1:].isdigit() or (subscript and len(word) == 1)):
        powered = following == "^" and not reader.dialect.any_name
        return "letter" if following in ("(", "[", "'") or powered else None
    if word in ALSO_LETTERS:
        is_marked = word != "gamma" and not subscript and _is_called(reader)
        return function_named(word) if following == "(" or is_marked else None
    if head := special_named(word):
        return head if font == "command" or _is_called(reader) else None
    return function_named(word) or _by_notation(reader, subscript)


def _by_notation(reader: Grammar, subscript: str) -> str | None:
    """Where the variables are not known beforehand, these letters are variables."""
    _, word, font = reader.peek()
    is_called = _is_called(reader)
    if reader.dialect.any_name:
        return "letter" if word in ("H", "h") and is_called and _has_upper(reader) else None
    if word in ("O", "o") and is_called and not subscript and reader.dialect.statements:
        return word
    if word == "W" and font in ("cal", "scr") and is_called:
        return "wronskian"
    if (word == "delta" and len(subscript) > 1) or (word == "j" and "," in subscript):
        return "indexed"
    if word in ("B", "E") and re.match(r"2[a-z]", subscript):
        return "indexed"
    if not is_called or (word == "k" and subscript == "0" and font != "sf"):
        return None
    is_lettered = word in LETTERS or (word in ("D", "Z") and font == "scr")
    if is_lettered and (subscript or _has_upper(reader) or _lists_arguments(reader)):
        return "letter"
    is_plain = word in ("psi", "W") or (word in ("f", "g") and font == "rm")
    return "letter" if is_plain and not subscript else None


def _is_called(reader: Grammar) -> bool:
    return reader.peek(past_marks(reader.tokens, reader.place + 1) - reader.place).kind == "("


def _has_upper(reader: Grammar) -> bool:
    marks = reader.tokens[reader.place + 1 : past_marks(reader.tokens, reader.place + 1)]
    kinds = "".join(token.kind for token in marks)
    return "_" in kinds and ("^{(" in kinds or "^(" in kinds)


def _lists_arguments(reader: Grammar) -> bool:
    """B(a, b) is no product, whatever B is."""
    if reader.peek().text not in LETTERS or reader.peek(1).kind != "(":
        return False
    place, stop = reader.place + 2, past_script(reader.tokens, reader.place + 1)
    while place < stop - 1 and reader.tokens[place].kind not in (",", ";"):
        place = max(place + 1, past_script(reader.tokens, place))
    return place < stop - 1 or reader.kinds(3)[2] == "{"


def is_next(reader: Grammar) -> bool:
    """An indexed definition, such as z_n, counts as a variable."""
    indexed = reader.peek().text in reader.dialect.functions and reader.peek(1).kind == "_"
    return not (indexed and not _is_called(reader)) and _next_function(reader) is not None


def named(reader: Grammar) -> Node:
    head = _next_function(reader)
    if head is None:
        return _subscripted_variable(reader)
    subscript, length = _subscript(reader)
    token = reader.take()
    if head in OPERATORS:
        return operators.listed(reader, head)
    if head == "indexed":
        return _indexed(reader, token.text)
    if head == "wronskian":
        return operators.wronskian(reader)
    if head == "pFq":
        return _hypergeometric(reader, token)
    if head == "subscripted call":
        reader.place += length - 1
        head, token = "call", Token("word", f"{token.text}_{subscript}")
    return _marked_call(reader, head, token)


def _marked_call(reader: Grammar, head: str, token: Token) -> Node:
    word = token.text
    count = reader.dialect.functions.get(word) if head == "call" else None
    marks = _marks(reader, count)
    if len(marks.lower) == count:
        return _differentiated(_call(reader, head, token, marks.lower), number(marks.primes))
    is_bare = not (marks.lower or marks.primes or reader.peek().kind in ("(", "["))
    if count and is_bare and reader.dialect.statements:
        bare = Node("call", (), word)
        bare = apply("conj", bare) if marks.starred else bare
        return reduce(partial(apply, "pow"), marks.powers + marks.upper, bare)
    if head == "letter" and word[1:].isdigit():
        marks.lower, token = [number(int(word[1:]))], token._replace(text=word[0])
    given = _arguments(reader, token)
    if marks.upper and not marks.is_braced and head not in ("letter", "call"):
        marks.powers, marks.upper = [*marks.upper, *marks.powers], []
    if marks.powers[:1] == [apply("neg", ONE._replace(label="1"))] and word not in ("P", "Q"):
        head = _inverse(reader, head, word)
        del marks.powers[0]
    inner = [*given[:-1], name(_PRIMED)]
    if head == "letter":
        call = lettered(reader, token, marks, inner)
        if call is None:
            shown = word + "_n" * bool(marks.lower) + f"({', '.join('xyzuv'[: len(given)])})"
            allowed = f'a known function, or a definition such as "{shown} = ..." among the ranges'
            raise reader.refusal(f"has the function {shown}, which is not known", allowed)
        call = _call(reader, call.head, token, [*call.args]) if call.head in SHORTHANDS else call
    else:
        # The subscript of a logarithm is its base, which comes last.
        listed = [*inner, *marks.lower] if head == "log" else [*marks.lower, *inner]
        call = _call(reader, head, token, listed)
    order = _derivative_order(reader, marks, word)
    call = (
        _at(call, given[-1]) if order == ZERO else Node("diff", (call, order, given[-1]), _PRIMED)
    )
    for power in marks.powers:
        call = apply("pow", call, power)
    return apply("conj", call) if marks.starred else call


def _at(call: Node, place: Node) -> Node:
    """Only the primed variable's own places: the other arguments never hold it free."""
    if call == name(_PRIMED):
        return place
    if call.label == _PRIMED:
        return call
    return call._replace(args=tuple(_at(part, place) for part in call.args))


def _differentiated(call: Node, order: Node) -> Node:
    if order == ZERO:
        return call
    inner = call._replace(args=(*call.args[:-1], name(_PRIMED)))
    return Node("diff", (inner, order, call.args[-1]), _PRIMED)


def _derivative_order(reader: Grammar, marks: Marks, word: str) -> Node:
    if len(marks.upper) > 1:
        raise reader.refusal(f"has two upper indices on {word}", "them on Jacobi's P_n")
    if marks.upper:
        other = reader.otherwise("bracketed_powers" if marks.is_braced else "plain_derivatives")
        if marks.is_braced != other:
            return apply("add", *marks.upper, *[number(marks.primes)] * bool(marks.primes))
        marks.powers.insert(0, marks.upper[0])
    return number(marks.primes)


def _inverse(reader: Grammar, head: str, word: str) -> str:
    if head not in INVERSES and "a" + head not in (*SHORTHANDS, *COMPOUNDS):
        raise reader.refusal(f"has {word}^-1, which is ambiguous", f"1/{word}(x)")
    return "a" + head


def _marks(reader: Grammar, complete_at: int | None) -> Marks:
    """With `complete_at` subscripts there are no arguments, and a superscript is a plain power."""
    marks = Marks()
    while True:
        if reader.skip("'"):
            marks.primes += 1
        elif not marks.lower and reader.skip("_"):
            marks.lower = _script_items(reader, complete_at)
        elif len(marks.lower) == complete_at or not reader.skip("^"):
            return marks
        elif reader.kinds(3) == ["{", "*", "}"] or reader.peek().kind == "*":
            reader.place, marks.starred = past_script(reader.tokens, reader.place), True
        elif _is_bracketed(reader) and not marks.upper:
            marks.is_braced = reader.skip("{")
            marks.upper = _script_items(reader, None)
            reader.place += marks.is_braced
        else:
            marks.powers.append(reader.script())
        if len(marks.lower) == complete_at and (marks.powers or marks.starred or marks.upper):
            raise reader.refusal(
                "has a superscript before an index", "the index first, as in w_n^2"
            )


def _is_bracketed(reader: Grammar) -> bool:
    if reader.kinds(2) != ["{", "("]:
        return reader.peek().kind == "("
    return reader.peek(past_script(reader.tokens, reader.place + 1) - reader.place).kind == "}"


def _script_items(reader: Grammar, wanted: int | None) -> list[Node]:
    """With two `wanted`, mn is m and n."""
    opening = reader.peek().kind
    if not reader.skip("{", "("):
        return [reader.script()]
    if wanted == 2 and reader.kinds(3)[2] == "}" and {*reader.kinds(2)} <= {"word", "number"}:
        found = [reader.script(), reader.script()]
    else:
        found = reader.items()
    reader.expect(BRACKETS[opening])
    return found


def _indexed(reader: Grammar, word: str) -> Node:
    """Kronecker's delta, a zero of J, and the numbers of Bernoulli and Euler."""
    subscript = reader.tokens[reader.place + 1 : past_script(reader.tokens, reader.place + 1)]
    letters = "".join(token.text for token in subscript).strip("{}")
    if word == "delta" and re.fullmatch(r"[A-Za-z0-9]{2}", letters):
        reader.place += 1 + len(subscript)
        pair = (number(int(c)) if c.isdigit() else reader.variable(c) for c in letters)
        return apply("kronecker", *pair)
    reader.expect("_")
    indices = _script_items(reader, 2 if word == "delta" else None)
    if len(indices) != (2 if word in ("delta", "j") else 1):
        raise reader.refusal(
            f"has {word} with the wrong number of indices", "two, as in delta_{m,n}"
        )
    if word in ("delta", "j"):
        return apply("kronecker" if word == "delta" else "besseljzero", *indices)
    reader.notes[f"{word}_n is {'Bernoulli' if word == 'B' else 'Euler'}'s number."] = None
    if reader.peek().kind == "(" and reader.otherwise("bernoulli_polynomials"):
        return apply("bernoulli" if word == "B" else "euler", *indices, reader.primary())
    if word == "B":
        return apply("bernoulli", *indices, ZERO)
    return apply("mul", apply("pow", TWO, *indices), apply("euler", *indices, ratio(ONE, TWO)))


def _subscripted_variable(reader: Grammar) -> Node:
    (_, word, font), (subscript, length) = reader.peek(), _subscript(reader)
    label = f"{word}_{subscript}" if subscript else word
    if length > 1 and not re.fullmatch(r"\w+", subscript, re.ASCII):
        allowed = f"a definition such as {word}_n = 1/n, or a range such as {word}_n: real 0..1"
        raise reader.refusal(f"gives the variable {word} a computed subscript", allowed)
    if key(label) not in reader.variables:
        if font == "bf":
            raise reader.refusal(f"has a bold {word}, a vector or a matrix", "numbers only")
        if font in ("cal", "scr") and label in CONSTANTS:
            reader.take()
            return name(rf"\math{font}{{{word}}}")  # It is no constant, and so lacks a range.
        if label == "i0":
            raise reader.refusal("has i0, for one side of a cut", "a value off the cut")
        if font == "command" and reader.dialect.statements and not _is_a_symbol(word):
            raise reader.refusal(f"has \\{word[:30]}, which is not known")
        if font == "rm" and label in _UPRIGHT:
            reader.take()
            return _UPRIGHT[label]
    reader.place += length
    if reader.peek().kind == "'":
        allowed = f'a definition such as "{label}(x) = x^2" among the ranges'
        raise reader.refusal(f"has a derivative of {label}, which is not a known function", allowed)
    if reader.kinds(3) in (["(", "word", ")"], ["[", "word", "]"]) and reader.peek(3).kind != "^":
        reader.notes[NOT_A_CALL] = None
    return reader.variable(label)


def _is_a_symbol(word: str) -> bool:
    return word in GREEK.values() or word in CONSTANTS or bool(_ACCENTED.fullmatch(word))


def _arguments(reader: Grammar, function: Token) -> list[Node]:
    word, opening, start = function.text, reader.peek().kind, reader.place
    if word in ("F", "M") and opening == "(":
        return [part for row in _rows(reader) for part in row]
    is_wave = function_named(word) in (*CIRCULAR, *HYPERBOLIC)
    after = reader.peek(past_script(reader.tokens, start) - start).kind
    is_raised = (
        opening in BRACKETS
        and after in ("^", "!")
        and function.font == "command"
        and word.islower()
        and reader.otherwise("raised_arguments") != (after == "!" and word in ("ln", "log"))
    )
    if not is_raised and reader.skip(*BRACKETS):
        found = reader.items()
        reader.expect(BRACKETS[opening])
        may_go_on = len(found) == 1 and (is_wave or reader.peek().kind == "word")
        if may_go_on and reader.continues_argument() and reader.otherwise("wide_arguments"):
            return [_run(reader, [*found, reader.factor()], is_wave)]
        return found
    if reader.dialect.needs_brackets:
        raise reader.refusal(f"needs a bracket after {word}, as in cos(t)^2")
    return [_run(reader, [reader.factor()], is_wave)]


def _goes_on(reader: Grammar, factors: list[Node], is_wave: bool) -> bool:
    """Whether the next factor belongs to an argument that has no brackets."""
    is_constant = all(free_names(factor).keys() <= {"pi"} for factor in factors)
    if is_constant and reader.peek().kind == "*":
        reader.take()
        if reader.continues_argument() and reader.otherwise("dotted_arguments"):
            return True
        reader.place -= 1
    if is_constant or not reader.continues_argument():
        return reader.continues_argument()
    if is_wave and reader.peek().text == "e" and reader.peek(1).kind == "^":
        return reader.otherwise("exponential_arguments")
    if reader.peek().kind not in ("word", "number") and reader.otherwise("short_arguments"):
        return False
    return not reader.otherwise("single_arguments")


def _run(reader: Grammar, factors: list[Node], is_wave: bool) -> Node:
    """cos pi u/2 is cos(pi u/2), but sin x/x is sin(x)/x."""
    while _goes_on(reader, factors, is_wave):
        factors.append(reader.factor())
    divided = reader.peek().kind == "/"
    if divided and reader.peek(1).kind != "number":
        divided = reader.otherwise("divided_arguments")
    elif divided:
        divided = not reader.otherwise("undivided_arguments")
    if divided:
        reader.take()
        divisors = [reader.factor()]
        while _goes_on(reader, [*factors, *divisors], is_wave):
            divisors.append(reader.factor())
        factors.append(apply("over", apply("mul", *divisors)))
    return apply("mul", *factors)


def _rows(reader: Grammar) -> list[list[Node]]:
    r"""(a, b; c; z) or ({a, b \atop c}; z). An empty row may be a dash."""
    opening = reader.take().kind
    if opening not in BRACKETS:
        raise reader.refusal("has a hypergeometric function without its bracket", "F(a, b; c; z)")
    stop = past_script(reader.tokens, reader.place)
    is_stacked = any(token.kind == "\\atop" for token in reader.tokens[reader.place : stop])
    is_stacked = is_stacked and reader.skip("{")
    rows: list[list[Node]] = []
    ends = (";", "\\atop", "}", ")", "]")
    while not rows or reader.skip(";", "\\atop", *[","] * is_stacked):
        if reader.peek().kind == "-" and reader.peek(1).kind in ends:
            reader.take()
        rows.append([] if reader.peek().kind in ends else reader.items())
        if is_stacked and len(rows) == 2:
            reader.expect("}")
    reader.expect(BRACKETS[opening])
    return rows


def _hypergeometric(reader: Grammar, token: Token) -> Node:
    upper, lower = (reader.expect("number").text for _ in range(2))
    given = [part for row in _rows(reader) for part in row]
    if (head := f"hyp{upper}f{lower}") not in _COUNTS:
        raise reader.refusal(f"has {upper[:9]}F{lower[:9]}", "up to 4F3")
    call = _call(reader, head, Token("word", f"{upper}F{lower}"), given)
    return regularized(call, int(lower)) if token.kind.endswith("bf") else call


def _call(reader: Grammar, head: str, token: Token, given: list[Node]) -> Node:
    word = token.text
    if found := _by_spelling(reader, head, token, given):
        return found
    head = _OVERLOADS.get((head, len(given)), head)
    wanted = reader.dialect.functions.get(word, len(given)) if head == "call" else _COUNTS[head]
    if len(given) != (wanted or max(2, len(given))):
        cause = f"gives {word} the wrong number of arguments"
        raise reader.refusal(cause, str(wanted or "2 or more"))
    if head in SHORTHANDS:
        return SHORTHANDS[head][1](*given)
    return Node(head, tuple(given), word if head == "call" else "")


def _by_spelling(reader: Grammar, head: str, token: Token, given: list[Node]) -> Node | None:
    """A name whose meaning depends on its letter case or on how many arguments it has."""
    is_command, quarter_turn = token.font == "command", ratio(PI, TWO)
    if is_command and re.fullmatch(r"Ln|Log|Arc[a-z]+", token.text):
        reader.notes[MANY_VALUED] = None
    match head, given:
        case (("ln" | "log"), [Node("gamma", (value,))]) if reader.otherwise("continuous_loggamma"):
            return apply("loggamma", value)
        case "log", [value, base]:
            return ratio(apply("ln", value), apply("ln", base))
        case "gamma", [_, _]:
            return apply("lowergamma" if token.text == "gamma" else "uppergamma", *given)
        case "gamma", [value] if token.text == "gamma" and is_command:
            if reader.otherwise("euler_factor"):
                return apply("mul", CONSTANTS["euler_gamma"], value)
        case "Si", [value] if token.text == "si":
            if is_command != reader.otherwise("unshifted_si" if is_command else "shifted_si"):
                return minus(apply("Si", value), quarter_turn)
        case (("acot" | "arccot"), [value]) if reader.otherwise("positive_acot"):
            return minus(quarter_turn, apply("atan", value))
        case "bernoulli", [order]:
            return apply(head, order, ZERO)
        case _, [value] if head in _KELVIN:
            return apply(head, ZERO, value)
    return None
