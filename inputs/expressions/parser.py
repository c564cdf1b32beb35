"""The one parser of typed formulas, by recursive descent.

`Reader` takes operators and brackets. The functions below it take what starts with a word, and
then sums, products, integrals, derivatives and cases.

SymPy's readers pass text to `eval` or need a parser generator, and none can be told which names
are variables, on which `beta(x + 1)`, `2nx` and `I_0(x)` all depend.
"""

import re

from ...core.rationals import as_fraction, digits_in
from .tokens import DEEPEST, KEYWORDS, Cursor, Dialect, Token, key
from .tree import (
    ONE,
    PI,
    RELATIONS,
    TRUE,
    ZERO,
    Node,
    apply,
    exceeds,
    free_names,
    name,
    number,
    ratio,
    too_large,
)
from .vocabulary import (
    ALSO_LETTERS,
    ARITY,
    INVERSES,
    LETTERED,
    OPERATORS,
    SHORTHANDS,
    function_named,
)

BRACKETS = {"(": ")", "[": "]", "{": "}"}
_FENCES = {
    "|": ("|", "abs"),
    "\\lvert": ("\\rvert", "abs"),
    "\\lfloor": ("\\rfloor", "floor"),
    "\\lceil": ("\\rceil", "ceil"),
}
_LARGE = ("\\sum", "\\prod", "\\int", "\\deriv")
_STARTS = {"number", "word", "formula", "\\frac", "\\binom", "\\sqrt", "\\begin"}
_MOST_DIGITS = 2000
NARROW_DIVISOR = "A slash divides by the next factor alone: a/b c is (a/b) c."
NARROW_EXPONENT = "An exponent without brackets is the next factor alone: e^j x is (e^j) x."
_OPENING = {"(": ")", "[": "]", "{": "}"}
BARE_ARGUMENT = "A function without brackets takes the factors after it, up to the next function."
BARE_DIVISOR = "A function without brackets ends at a slash: sin x/y is sin(x)/y."
BARE_FRACTION = "A function without brackets goes on over a number: cos x/2 is cos(x/2)."
NARROW_ARGUMENT = "A function takes its bracket alone: sin(a) b is b sin(a)."
_D = Token("word", "d")
_GROUP_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")


class Reader(Cursor):
    _in_bars = False

    def whole(self) -> Node:
        """An expression, held to the limits on size."""
        return self.bounded(self.expression())

    def bounded(self, node: Node) -> Node:
        if exceeds(node, 3 * DEEPEST, 50_000):
            raise self.refusal("is nested too deeply", f"at most {DEEPEST} levels")
        if too_large(node):
            raise self.refusal("has a constant that is too large", "up to a million digits")
        return node

    def condition(self) -> Node:
        choices = [self._conjunction()]
        while self.skip_word("or"):
            choices.append(self._conjunction())
        return apply("or", *choices)

    def _conjunction(self) -> Node:
        if self.skip_word("True", "otherwise"):
            return TRUE
        parts: list[Node] = []
        while not parts or self.skip_word("and"):
            left = self.expression()
            if self.peek().kind not in RELATIONS:
                raise self.unexpected("one of < <= > >= = !=")
            while self.peek().kind in RELATIONS:
                parts.append(Node(self.take().kind, (left, self.expression())))
                left = parts[-1].args[1]
        return apply("and", *parts)

    def expression(self) -> Node:
        terms = [self.term()]
        while self.peek().kind in ("+", "-"):
            terms.append(apply("neg", self.term()) if self.take().kind == "-" else self.term())
        return apply("add", *terms)

    def term(self, index: str | None = None) -> Node:
        """As the body of a sum over `index`, it ends before another that does not use the index."""
        factors = [self.factor()]
        while True:
            start, kind = self.place, self.peek().kind
            if not self.skip("*", "/") and not self.starts_value():
                return apply("mul", *factors)
            if kind == "number" and _ends_in_number(factors[-1], self.tokens[start - 1].kind):
                raise self.refusal("has two numbers in a row")
            large = self.peek().kind in _LARGE
            before = list(self.tokens) if large and index else self.tokens
            factor = self._divisor() if kind == "/" else self.factor()
            if large and index and index not in free_names(factor):
                self.place, self.tokens = start, before
                return apply("mul", *factors)
            factors.append(factor)

    def _divisor(self) -> Node:
        factors = [self.factor()]
        if self.starts_value():
            self.notes[NARROW_DIVISOR] = None
        while self.dialect.wide_divisors and self.starts_value():
            factors.append(self.factor())
        return apply("over", apply("mul", *factors))

    def starts_value(self) -> bool:
        kind, text = self.peek()
        if kind == "|":
            return not self._in_bars
        return text not in KEYWORDS and kind in {*_STARTS, *BRACKETS, *_FENCES, *_LARGE}

    def continues_argument(self) -> bool:
        """In cos 2x sin y, the argument of cos goes on as far as the next function."""
        return self.starts_value() and self.peek().kind not in _LARGE and not is_next(self)

    def factor(self) -> Node:
        with self.deeper():
            if self.peek().kind in ("+", "-"):
                return apply("neg", self.factor()) if self.take().kind == "-" else self.factor()
            value = self.primary()
            while self.peek().kind in ("!", "^", "\N{DEGREE SIGN}"):
                value = self._suffixed(value)
            return value

    def _suffixed(self, value: Node) -> Node:
        kind = self.take().kind
        if kind == "!":
            return apply("factorial2" if self.skip("!") else "factorial", value)
        if kind != "^":
            return ratio(apply("mul", value, PI), number(180))
        if [self.peek(ahead).kind for ahead in range(3)] == ["{", "*", "}"]:
            self.place += 3
            return apply("conj", value)
        if self.skip("*"):
            return apply("conj", value)
        if self.peek().kind == "{":
            return apply("pow", value, self.primary())
        exponent = [self.factor()]
        if value == name("e") and self.continues_argument():
            self.notes[NARROW_EXPONENT] = None
            while self.dialect.wide_exponents and self.continues_argument():
                exponent.append(self.factor())
        return apply("pow", value, apply("mul", *exponent))

    def script(self) -> Node:
        """What follows _ or ^, or is one part of a fraction: a group or a single token."""
        with self.deeper():
            if self.skip("-"):
                return apply("neg", self.script())
            if self.peek().kind == "word" and self.peek().text not in KEYWORDS:
                return variable(self, self.take().text)
            return self.primary()

    def primary(self) -> Node:
        kind = self.peek().kind
        if kind in ("word", "formula") and self.peek().text not in KEYWORDS:
            return named(self)
        if kind not in {*_STARTS, *BRACKETS, *_FENCES, *_LARGE} or kind == "word":
            raise self.unexpected("a value")
        text = self.take().text
        if kind == "number":
            return self._number(text)
        if kind in BRACKETS:
            return self.enclosed(BRACKETS[kind])
        if kind in _FENCES:
            return apply(_FENCES[kind][1], self.enclosed(_FENCES[kind][0]))
        if kind == "\\frac":
            return ratio(self.script(), self.script())
        if kind == "\\binom":
            return apply("binomial", self.script(), self.script())
        if kind == "\\sqrt":
            degree = self.enclosed("]") if self.skip("[") else None
            value = self.script()
            return apply("root", value, degree) if degree else apply("sqrt", value)
        return written(self, kind)

    def enclosed(self, closing: str) -> Node:
        value = self.inside(closing == "|")
        self.expect(closing)
        return value

    def inside(self, bars: bool = False) -> Node:
        """An expression in brackets of its own, where a bar opens afresh."""
        outer, self._in_bars = self._in_bars, bars
        value = self.expression()
        if self.skip("\\over"):
            value = ratio(value, self.expression())
        elif self.skip("\\choose"):
            value = apply("binomial", value, self.expression())
        self._in_bars = outer
        return value

    def _number(self, text: str) -> Node:
        value = as_fraction(text) if len(text) <= _MOST_DIGITS else None
        if value is None or digits_in(value) > _MOST_DIGITS:
            raise self.refusal("has a number that is too long", f"{_MOST_DIGITS} digits")
        return Node("number", label=text, value=value)


def _ends_in_number(factor: Node, last_kind: str) -> bool:
    """1 000 is a slip, but x^2 3 is ordinary LaTeX."""
    while factor.head in ("neg", "over"):
        factor = factor.args[0]
    return last_kind == factor.head == "number"


def read_expression(parameter: str, text: str, dialect: Dialect) -> tuple[Node, list[str]]:
    """The tree, and sentences on how anything ambiguous was read."""
    reader = Reader(parameter, text, dialect)
    node = reader.whole()
    reader.finish()
    return node, list(reader.notes)


def variable(reader: "Reader", word: str) -> Node:
    return name(reader.variables.get(key(word), word))


def _subscript(reader: "Reader") -> tuple[str, int]:
    """The text of a subscript on the next word, and how many tokens it and the word take."""
    if reader.peek(1).kind != "_":
        return "", 1
    if reader.peek(2).kind == "-":
        return "-" + reader.peek(3).text, 4
    if reader.peek(2).kind not in _OPENING:
        return reader.peek(2).text, 3
    depth, ahead = 1, 3
    while depth and reader.peek(ahead).kind != "end":
        kind = reader.peek(ahead).kind
        depth, ahead = depth + (kind in _OPENING) - (kind in _OPENING.values()), ahead + 1
    return "".join(reader.peek(inner).text for inner in range(3, ahead - 1)), ahead


def _next_function(reader: "Reader") -> str | None:
    """A variable of the same name comes first."""
    kind, word = reader.peek()
    if kind != "word":
        return "call" if kind == "formula" else None
    subscript, length = _subscript(reader)
    if key(word + subscript) in reader.variables:
        return None
    following = reader.peek(length).kind
    if word in reader.dialect.functions:
        return "call"
    if word in SHORTHANDS and following == "(" and not subscript:
        return "shorthand"
    if word[0] in LETTERED and (word[1:].isdigit() or (subscript and len(word) == 1)):
        powered = following == "^" and not reader.dialect.any_name
        return LETTERED[word[0]] if following in ("(", "[", "'") or powered else None
    return None if word in ALSO_LETTERS and following != "(" else function_named(word)


def is_next(reader: "Reader") -> bool:
    """An indexed definition, such as z_n, counts as a variable."""
    indexed = reader.peek().text in reader.dialect.functions and reader.peek(1).kind == "_"
    return not indexed and _next_function(reader) is not None


def named(reader: "Reader") -> Node:
    head = _next_function(reader)
    if head is None:
        return _subscripted_variable(reader)
    word = reader.take().text
    if head in OPERATORS:
        return listed(reader, head)
    primes, power, given = _primes(reader), None, []
    if head in LETTERED.values() and word[1:].isdigit():
        given.append(number(int(word[1:])))
    elif reader.skip("_"):
        given.append(reader.script())
    primes += _primes(reader)
    complete = head == "call" and len(given) == reader.dialect.functions.get(word)
    if not complete:
        if reader.skip("^"):
            power = reader.script()
        arguments = _arguments(reader, word)
        # The subscript of a logarithm is its base, which comes last.
        given = [*arguments, *given] if head == "log" else [*given, *arguments]
    if power == apply("neg", ONE._replace(label="1")):
        if head not in INVERSES:
            raise reader.refusal(f"has {word}^-1, which is ambiguous", f"1/{word}(x)")
        head, power = INVERSES[head], None
    call = _call(reader, head, word, given, primes)
    return call if power is None else apply("pow", call, power)


def _subscripted_variable(reader: "Reader") -> Node:
    word, (subscript, length) = reader.peek().text, _subscript(reader)
    if length > 1 and not re.fullmatch(r"\w+", subscript, re.ASCII):
        allowed = f"a definition such as {word}_n = 1/n among the ranges"
        raise reader.refusal(f"gives the variable {word} a computed subscript", allowed)
    reader.place += length
    return variable(reader, f"{word}_{subscript}" if subscript else word)


def _primes(reader: "Reader") -> int:
    count = 0
    while reader.skip("'"):
        count += 1
    return count


def _arguments(reader: "Reader", word: str) -> list[Node]:
    opening = reader.peek().kind
    if reader.skip(*_OPENING):
        found = [reader.inside()]
        while reader.skip(","):
            found.append(reader.inside())
        reader.expect(_OPENING[opening])
        if len(found) > 1 or reader.peek().kind != "word" or not reader.continues_argument():
            return found
        reader.notes[NARROW_ARGUMENT] = None
        return [_run(reader, found)] if reader.dialect.wide_arguments else found
    if reader.dialect.needs_brackets:
        raise reader.refusal(f"needs a bracket after {word}, as in cos(t)^2")
    argument = _run(reader, [reader.factor()])
    if argument.head == "mul":
        reader.notes[BARE_ARGUMENT] = None
    return [argument]


def _run(reader: "Reader", factors: list[Node]) -> Node:
    """cos pi u/2 is cos(pi u/2), but sin x/x is sin(x)/x."""
    while reader.continues_argument():
        factors.append(reader.factor())
    divided = reader.peek().kind == "/"
    if divided and reader.peek(1).kind != "number":
        reader.notes[BARE_DIVISOR] = None
        divided = reader.dialect.divided_arguments
    elif divided:
        reader.notes[BARE_FRACTION] = None
        divided = not reader.dialect.undivided_arguments
    if divided:
        reader.take()
        divisors = [reader.factor()]
        while reader.continues_argument():
            divisors.append(reader.factor())
        factors.append(apply("over", apply("mul", *divisors)))
    return apply("mul", *factors)


def _call(reader: "Reader", head: str, word: str, given: list[Node], primes: int) -> Node:
    if primes:
        inner = _call(reader, head, word, [*given[:-1], name("x'")], 0)
        return Node("diff", (inner, number(primes), given[-1]), "x'")
    if head == "log" and len(given) == 2:
        return ratio(apply("ln", given[0]), apply("ln", given[1]))
    if head == "shorthand":
        wanted: int | None = SHORTHANDS[word][0]
    else:
        wanted = reader.dialect.functions.get(word, len(given)) if head == "call" else ARITY[head]
    if len(given) != (wanted or max(2, len(given))):
        cause = f"gives {word} the wrong number of arguments"
        raise reader.refusal(cause, str(wanted or "2 or more"))
    if head == "shorthand":
        return SHORTHANDS[word][1](*given)
    return Node(head, tuple(given), word if head == "call" else "")


def listed(reader: "Reader", head: str) -> Node:
    """sum(f, k, a, b), sum(f, (k, a, b)) or sum(f, k = a..b), and likewise the others."""
    reader.expect("(")
    if head == "cases":
        return _listed_cases(reader)
    node = reader.inside()
    reader.expect(",", "a comma and a variable")
    while True:
        bracketed = reader.skip("(")
        index = _index(reader)
        if head == "diff":
            order = reader.inside() if reader.skip(",") else ONE
            if not bracketed and order == name(index):
                raise reader.refusal("repeats the variable of diff", "diff(f, x, 2)")
            limits = order, name(index)
        else:
            if not reader.skip(",", "="):
                raise reader.refusal(f"has no limits for {index}", f"{head}(f, {index}, a, b)")
            first = reader.inside()
            reader.expect(".." if reader.peek().kind == ".." else ",", "the upper limit")
            limits = first, reader.inside()
        node = _bound(reader, head, node, index, *limits)
        if bracketed:
            reader.expect(")")
        if not (bracketed and reader.skip(",")):
            reader.expect(")")
            return node


def _index(reader: "Reader") -> str:
    word = reader.expect("word", "a variable").text
    if reader.peek().kind == "_" and reader.peek(1).kind == "number":
        reader.take()
        word += "_" + reader.take().text
    return reader.variables.get(key(word), word)


def _bound(reader: "Reader", head: str, body: Node, index: str, *limits: Node) -> Node:
    for label in free_names(body):
        if head in ("sum", "product") and label.endswith("_" + index):
            allowed = f"a definition such as {label} = 1/{index} among the ranges"
            raise reader.refusal(f"does not say how {label} depends on {index}", allowed)
    return Node(head, (body, *limits), index)


def _listed_cases(reader: "Reader") -> Node:
    parts: list[Node] = []
    while not parts or reader.skip(","):
        reader.expect("(", "a pair (value, condition)")
        parts.append(reader.inside())
        reader.expect(",")
        parts.append(reader.condition())
        reader.expect(")")
    reader.expect(")")
    return Node("cases", tuple(parts))


def written(reader: "Reader", command: str) -> Node:
    if command == "\\begin":
        return _written_cases(reader)
    if command == "\\int":
        return _integral(reader)
    if command == "\\deriv":
        index, order = _index(reader), reader.script()
        return Node("diff", (reader.term(), order, name(index)), index)
    return _series(reader, "sum" if command == "\\sum" else "product")


def _series(reader: "Reader", head: str) -> Node:
    last = reader.script() if reader.skip("^") else None
    reader.expect("_", "limits such as _{k=1}^{n}")
    closing = ")" if reader.skip("(") else "}"
    if closing == "}":
        reader.expect("{", "limits such as _{k=1}^{n}")
    stacked = reader.skip("\\substack") and reader.expect("{")
    index = _index(reader)
    reader.expect("=", "the index and its first value, as in k=1,")
    first = reader.inside()
    condition = reader.condition() if reader.skip(",", "\\newline") else None
    if stacked:
        reader.expect("}")
    reader.expect(closing)
    if last is None:
        reader.expect("^", "the upper limit")
        last = reader.script()
    body = reader.term(index)
    if condition:
        body = apply("cases", body, condition, ZERO if head == "sum" else ONE, TRUE)
    return _bound(reader, head, body, index, first, last)


def _integral(reader: "Reader") -> Node:
    limits = {}
    while reader.peek().kind in ("_", "^") and reader.peek().kind not in limits:
        kind = reader.take().kind
        limits[kind] = reader.script()
    if len(limits) < 2:
        raise reader.refusal("has an integral without limits", r"\int_a^b f dx")
    place, in_fraction = _differential(reader)
    index = reader.tokens[place + 1].text
    index = reader.variables.get(key(index), index)
    if in_fraction:
        alone = reader.tokens[place - 1].kind == "{"
        reader.tokens[place : place + 2] = [Token("number", "1")] if alone else []
        body = reader.term()
    else:
        reader.tokens[place : place + 2] = [Token("differential", "d" + index)]
        body = ONE if reader.peek().kind == "differential" else reader.inside()
        reader.expect("differential", f"d{index}")
    return Node("integral", (body, limits["_"], limits["^"]), index)


def _differential(reader: "Reader") -> tuple[int, bool]:
    """Where this integral's dx is, and whether it ends the top of a fraction."""
    tokens, depth, inner = reader.tokens, 0, 0
    numerator = False
    for place in range(reader.place, len(tokens) - 2):
        token, following, after = tokens[place : place + 3]
        if depth == 0:
            numerator = tokens[place - 1].kind == "\\frac"
            inner += token.kind == "\\int"
        depth += (token.kind in _GROUP_OPENING) - (token.kind in _CLOSING)
        if depth < 0 or (depth == 0 and token.kind == "="):
            break
        if token != _D or following.kind != "word" or following == _D:
            continue
        # With a spacing d, the first d u of `cos k d u du` is a product.
        goes_on = after.kind == "word" and (after != _D or not inner)
        if "d" in reader.variables and goes_on:
            continue
        if depth == 0 or (depth == 1 and numerator and after.kind == "}"):
            if not inner:
                return place, depth == 1
            inner -= 1
    raise reader.refusal("has an integral without its dx", r"\int_a^b f dx")


def _written_cases(reader: "Reader") -> Node:
    _environment(reader)
    parts: list[Node] = []
    while not reader.skip("\\end"):
        parts.append(reader.inside())
        reader.skip(",")
        reader.expect("&")
        reader.skip_word("if", "for")
        parts.append(reader.condition())
        reader.skip(",", ".", ";")
        reader.skip("\\newline")
    _environment(reader)
    return Node("cases", tuple(parts))


def _environment(reader: "Reader") -> None:
    reader.expect("{")
    if not reader.skip_word("cases"):
        raise reader.unexpected("cases")
    reader.expect("}")
