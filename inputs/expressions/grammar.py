"""The signs, brackets and conditions of a formula, by recursive descent."""

from abc import ABC, abstractmethod
from fractions import Fraction

from ...core.rationals import as_fraction, digits_in
from .tokens import BRACKETS, DEEPEST, KEYWORDS, Cursor, key
from .tree import (
    ONE,
    PI,
    RELATIONS,
    TRUE,
    TWO,
    ZERO,
    E,
    Node,
    apply,
    exceeds,
    free_names,
    minus,
    name,
    number,
    ratio,
    too_large,
)

_FENCES = {
    "|": ("|", "abs"),
    "\\lvert": ("\\rvert", "abs"),
    "\\lfloor": ("\\rfloor", "floor"),
    "\\lceil": ("\\rceil", "ceil"),
}
LARGE = ("\\sum", "\\prod", "\\int", "\\iint", "\\oint", "\\deriv", "\\lim")
SIGNS = ("+", "-", "\\pm", "\\mp")
_STARTS = {
    *("number", "word", "formula", "\\frac", "\\binom", "\\sqrt", "\\begin", "\\pFq", "\\pFqbf"),
    *(*BRACKETS, *_FENCES, *LARGE),
}
_MOST_DIGITS = 2000


class Grammar(Cursor, ABC):
    _bar = ""
    """The bar that will close the innermost bracket, if a bar will."""

    @abstractmethod
    def named(self) -> Node:
        """What starts with a word: a variable or a call."""

    @abstractmethod
    def function_is_next(self) -> bool: ...

    @abstractmethod
    def operator(self) -> Node | None:
        """A sum, an integral, a derivative, a limit or cases, if one is next."""

    @abstractmethod
    def operator_is_next(self) -> bool: ...

    @abstractmethod
    def evaluated(self, body: Node) -> Node:
        """`body` at the place or between the limits that follow."""

    def variable(self, word: str) -> Node:
        return name(self.variables.get(key(word), word))

    def require_statement(self, what: str) -> None:
        if not self.dialect.statements:
            raise self.refusal(f"has {what}, which only a formula to verify may have")

    def whole(self) -> Node:
        """An expression, held to the limits on size."""
        return self.bounded(self._choice(self.expression()))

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
        if self.skip_word("True", "otherwise", "else", "elsewhere"):
            return TRUE
        parts: list[Node] = []
        while not parts or self.skip_word("and"):
            left = self.expression()
            if self.peek().text in ("even", "odd"):
                rest = ONE if self.take().text == "odd" else ZERO
                parts.append(apply("=", apply("mod", left, TWO), rest))
            elif self.skip("\\in"):
                parts += self._interval(left)
            elif self.peek().kind in ("\\gtrless", "\\lessgtr"):
                sign = "\\pm" if self.take().kind == "\\gtrless" else "\\mp"
                parts.append(apply(">", self.signed(sign, minus(left, self.expression())), ZERO))
            elif self.peek().kind not in RELATIONS:
                raise self.unexpected("one of < <= > >= = !=")
            while self.peek().kind in RELATIONS:
                parts.append(Node(self.take().kind, (left, self.expression())))
                left = parts[-1].args[1]
            if parts[-1].head == "=" and self.kinds(2) == [",", "number"] and left.head == "number":
                parts[-1] = self.listed_values(parts[-1].args[0], left.value, parts[-1])
        return apply("and", *parts)

    def listed_values(self, value: Node, first: Fraction, otherwise: Node) -> Node:
        """That `value` is one of `first` and the , 3, 5, ... that is next, if they end in dots."""
        start, values = self.place, [first]
        while self.skip(",") and self.peek().kind == "number":
            values.append(self.primary().value)
        if not self.skip("\\dots") and self.peek().kind != "}":
            self.place = start
            return otherwise
        step = values[1] - first
        if step <= 0 or values != [first + k * step for k in range(len(values))]:
            raise self.refusal("lists values with unequal steps", "1, 3, 5, ...")
        rest = apply("mod", minus(value, number(first)), number(step))
        return apply("and", apply(">=", value, number(first)), apply("=", rest, ZERO))

    def _interval(self, value: Node) -> list[Node]:
        above = "<=" if self.expect_any("[", "(", wanted="an interval") == "[" else "<"
        low, _, high = self.expression(), self.expect(","), self.expression()
        below = "<=" if self.expect_any("]", ")") == "]" else "<"
        return [apply(above, low, value), apply(below, value, high)]

    def _choice(self, value: Node) -> Node:
        """Python's `a if x < 0 else b`."""
        parts: list[Node] = []
        while self.peek().text == "if" and any(t.text == "else" for t in self.tokens[self.place :]):
            self.take()
            parts += [value, self.condition()]
            if not self.skip_word("else"):
                raise self.unexpected("else")
            value = self.expression()
        return apply("cases", *parts, value, TRUE) if parts else value

    def expression(self) -> Node:
        terms = [self.term()]
        while self.peek().kind in SIGNS:
            terms.append(self.signed(self.take().kind, self.term()))
        value = apply("add", *terms)
        return self._in_decibels(value) if self.skip("\\dB") else value

    def _in_decibels(self, value: Node) -> Node:
        for reading, decade in (("amplitude_decibels", 20), ("power_decibels", 10)):
            if self.otherwise(reading):
                return apply("pow", number(10), ratio(value, number(decade)))
        return value

    def signed(self, sign: str, value: Node) -> Node:
        if sign in ("+", "-"):
            return value if sign == "+" else apply("neg", value)
        self.require_statement("a plus-or-minus")
        return apply(sign[1:], value)

    def term(self, index: str | None = None) -> Node:
        """As the body of a sum over `index`, it ends before another that does not use the index."""
        factors = [self.factor()]
        while True:
            start, kind = self.place, self.peek().kind
            if not self._bar and self.kinds(2) in (["|", "_"], ["\\rvert", "_"]):
                self.take()
                factors = [self.evaluated(apply("mul", *factors))]
                continue
            if not self.skip("*", "/") and not self.starts_value():
                return apply("mul", *factors)
            if kind == "number" and _ends_in_number(factors[-1], self.tokens[start - 1].kind):
                raise self.refusal("has two numbers in a row")
            large = self.operator_is_next()
            before = list(self.tokens) if large and index else self.tokens
            factor = self._divisor() if kind == "/" else self.factor()
            if large and index and index not in free_names(factor):
                self.place, self.tokens = start, before
                return apply("mul", *factors)
            factors.append(factor)

    def _divisor(self) -> Node:
        factors = [self.factor()]
        while self.starts_value() and self.otherwise("wide_divisors"):
            factors.append(self.factor())
        return apply("over", apply("mul", *factors))

    def starts_value(self) -> bool:
        kind, text, _ = self.peek()
        if kind == "\\dots":
            return self.dialect.statements
        if kind == "|":
            return self._bar != "|" and self.peek(1).kind != "_"
        return text not in KEYWORDS and kind in _STARTS

    def continues_argument(self) -> bool:
        """In cos 2x sin y, the argument of cos goes on as far as the next function."""
        is_plain = self.starts_value() and self.peek().kind != "\\dots"
        return is_plain and not self.operator_is_next() and not self.function_is_next()

    def factor(self) -> Node:
        with self.deeper():
            if self.peek().kind in SIGNS:
                return self.signed(self.take().kind, self.factor())
            opening, value = self.peek().kind, self.primary()
            if self.skip("\\at") or (opening == "[" and self.peek().kind == "_"):
                value = self.evaluated(value)
            elif opening == "(" and self.skip("_"):
                value = self._factorial_power(value, self.script())
            while self.peek().kind in ("!", "^", "\N{DEGREE SIGN}", "'"):
                value = self._primed(value) if self.skip("'") else self._suffixed(value)
            return value

    def _primed(self, value: Node) -> Node:
        """(x J_1(x))' is the derivative by its one variable that is not whole."""
        labels = free_names(value).keys() & {*self.dialect.variables} - {*self.dialect.integers}
        if len(labels) != 1:
            raise self.refusal("has a prime, but not one variable that it can refer to", "d/dx")
        (label,) = labels
        return Node("diff", (value, ONE, name(label)), label)

    def _factorial_power(self, base: Node, count: Node) -> Node:
        if self.otherwise("falling_factorials"):
            base = apply("add", base, apply("neg", count), ONE)
        return apply("pochhammer", base, count)

    def _suffixed(self, value: Node) -> Node:
        kind = self.take().kind
        if kind == "!":
            return apply("factorial2" if self.skip("!") else "factorial", value)
        if kind != "^":
            return ratio(apply("mul", value, PI), number(180))
        if self.kinds(3) == ["{", "*", "}"]:
            self.place += 3
            return apply("conj", value)
        if self.skip("*"):
            return apply("conj", value)
        if self.peek().kind == "{":
            return apply("pow", value, self.primary())
        exponent = [self.factor()]
        is_e = value in (name("e"), E)
        while is_e and self.continues_argument() and self.otherwise("wide_exponents"):
            exponent.append(self.factor())
        return apply("pow", value, apply("mul", *exponent))

    def script(self) -> Node:
        """What follows _ or ^, or is one part of a fraction: a group or a single token."""
        with self.deeper():
            if self.skip("-"):
                return apply("neg", self.script())
            if self.peek().kind == "word" and self.peek().text not in KEYWORDS:
                return self.variable(self.take().text)
            return self.primary()

    def primary(self) -> Node:
        kind, text, _ = self.peek()
        if self.dialect.statements and self.skip("\\dots"):
            return Node("dots")
        if kind not in _STARTS or text in KEYWORDS:
            raise self.unexpected("a value")
        if found := self.operator():
            return found
        if kind in ("word", "formula") or kind.startswith("\\pFq"):
            return self.named()
        self.take()
        if kind == "number":
            is_mixed = self.kinds(7) == ["\\frac", *["{", "number", "}"] * 2]
            if is_mixed and self.otherwise("mixed_numbers"):
                return apply("add", self._number(text), self.primary())
            return self._number(text)
        if kind in BRACKETS:
            return self.enclosed(BRACKETS[kind])
        if kind in _FENCES:
            return apply(_FENCES[kind][1], self.enclosed(_FENCES[kind][0]))
        if kind == "\\frac":
            return ratio(self.script(), self.script())
        if kind == "\\binom":
            return apply("binomial", self.script(), self.script())
        degree = self.enclosed("]") if self.skip("[") else None
        value = self.script()
        return apply("root", value, degree) if degree else apply("sqrt", value)

    def enclosed(self, closing: str) -> Node:
        value = self.inside(closing if closing in ("|", "\\rvert") else "")
        self.expect(closing)
        return value

    def inside(self, bar: str = "") -> Node:
        """An expression in brackets of its own, where a bar opens afresh."""
        outer, self._bar = self._bar, bar
        value = self._choice(self.expression())
        if self.skip("\\over"):
            value = ratio(value, self.expression())
        elif self.skip("\\choose"):
            value = apply("binomial", value, self.expression())
        self._bar = outer
        return value

    def items(self) -> list[Node]:
        found = [self.inside()]
        while self.skip(","):
            found.append(self.inside())
        return found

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
