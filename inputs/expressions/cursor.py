"""A place in the tokens, with the limits that keep reading short."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from ...core.errors import InputError, quoted
from .tokens import Token, key, respelt, tokens

LONGEST = 5000
DEEPEST = 50
_MOST_STEPS = 100_000
SYNTAX = "numbers, names, + - * / ^ !, brackets and functions, typed plainly or in LaTeX"
LONG_SCRIPT = "A number after ^ or _ is taken whole, where TeX would take one digit."
_LONG_SCRIPT = re.compile(r"([\^_]\d)(?=\d)")


@dataclass(frozen=True)
class Dialect:
    """What the names mean, and how to read what is ambiguous."""

    variables: tuple[str, ...] = ()
    functions: Mapping[str, int] = field(default_factory=dict)
    """Those that the user defines, with their numbers of arguments."""
    any_name: bool = False
    """The variables are not known beforehand."""
    needs_brackets: bool = False
    """Refuse cos x."""
    wide_divisors: bool = False
    """Read a/b c as a/(b c)."""
    wide_exponents: bool = False
    """Read e^a b as e^(a b)."""
    wide_arguments: bool = False
    """Read sin(a) b as sin(a b)."""
    divided_arguments: bool = False
    """Read sin x/y as sin(x/y)."""
    undivided_arguments: bool = False
    """Read cos x/2 as cos(x)/2."""
    one_digit_scripts: bool = False
    """Read cos^22x as TeX does, as cos^2 2x."""
    allowed: str = SYNTAX


class Cursor:
    def __init__(self, parameter: str, text: str, dialect: Dialect) -> None:
        self.parameter, self.text, self.dialect = parameter, text, dialect
        if len(text) > LONGEST:
            raise self.refusal(f"is {len(text)} characters long", f"at most {LONGEST}")
        self.variables = {key(label): label for label in dialect.variables}
        is_latex = "\\" in text or "{" in text
        self.notes: dict[str, None] = {}
        if "\\" in text and _LONG_SCRIPT.search(text):
            self.notes[LONG_SCRIPT] = None
            text = _LONG_SCRIPT.sub(r"\1 ", text) if dialect.one_digit_scripts else text
        self.tokens = tokens(
            respelt(text, self.variables),
            [*dialect.variables, *(label + "_" for label in dialect.functions)],
            split_unknown=is_latex and dialect.any_name,
        )
        self.place = 0
        self._depth = self._steps = 0

    def refusal(self, cause: str, allowed: str = "") -> InputError:
        allowed = allowed or self.dialect.allowed
        return InputError(self.parameter, f"{quoted(self.text)} {cause}; allowed: {allowed}")

    def unexpected(self, wanted: str) -> InputError:
        token = self.peek()
        found = "ends" if token.kind == "end" else f"has {token.text[:20]!a}"
        return self.refusal(f"has a syntax error: it {found} where {wanted} should be")

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.place + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.peek()
        self.place += 1
        return token

    def skip(self, *kinds: str) -> bool:
        found = self.peek().kind in kinds
        self.place += found
        return found

    def skip_word(self, *words: str) -> bool:
        return self.peek().text in words and self.skip("word")

    def expect(self, kind: str, wanted: str = "") -> Token:
        if self.peek().kind != kind:
            raise self.unexpected(wanted or repr(kind))
        return self.take()

    def finish(self) -> None:
        self.expect("end", "an operator or the end")

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self._depth, self._steps = self._depth + 1, self._steps + 1
        if self._depth > DEEPEST or self._steps > _MOST_STEPS:
            raise self.refusal("is nested too deeply", f"at most {DEEPEST} levels")
        try:
            yield
        finally:
            self._depth -= 1
