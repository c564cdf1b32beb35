"""Cut text into numbers, words and signs. `2nx` is three tokens if n and x are known."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from ...core.errors import InputError, quoted
from .readings import AMBIGUITIES
from .spelling import respelt
from .vocabulary import CONSTANTS, LETTERED, LETTERS, SHORTHANDS, function_named, special_named

_STRUCTURE = {
    *("frac", "binom", "sqrt", "sum", "prod", "int", "deriv", "substack", "newline"),
    *("lvert", "rvert", "lfloor", "rfloor", "lceil", "rceil", "begin", "end", "over", "choose"),
    *("lim", "to", "uparrow", "downarrow", "sim", "pm", "mp", "in", "dots", "quad", "atop", "at"),
    *("iint", "oint", "pFq", "pFqbf", "gtrless", "lessgtr", "dB", "prose"),
}
KEYWORDS = ("and", "or", "if", "for", "otherwise", "True", "else", "elsewhere", "even", "odd")
BRACKETS = {"(": ")", "[": "]", "{": "}"}
_ARGUMENTS = {"^": 1, "_": 1, "\\sqrt": 1, "\\frac": 2, "\\binom": 2, "\\begin": 1, "\\end": 1}
_TOKEN = re.compile(
    r"(?P<number>(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?)"
    r"|(?P<formula>[a-z][a-z_]+\.[A-Za-z]\w*)"
    r"|\\(?P<font>[a-z]+)Font(?P<letter>[A-Za-z])"
    r"|\\(?P<command>[A-Za-z]+)"
    r"|(?P<word>[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*)"
    r"|\.\.|[<>~]=|\S",
    re.ASCII,
)
_LISTED_INDEX = re.compile(r",\s*\(?\s*([A-Za-z]\w*)\s*(?:[,=]|\\to)", re.ASCII)
_WRITTEN_INDEX = re.compile(r"[{(]\s*([A-Za-z])\s*(?:[=<>]|\\to|\\in )|\\deriv ([A-Za-z]+)")
_DIFFERENTIAL = re.compile(r"d\s*([A-Za-z])(?![A-Za-z])")
_BEFORE_NUMBER = re.compile(r"([ij]|(?:sin|cos|tan)h?)([2-9]\d*|1\d+)(\D\w*)?")
"""As in exp(j2pi x) and sin2x."""
_NUMBERED = re.compile(rf"[{''.join(LETTERED)}]\d+")
LONGEST = 5000
DEEPEST = 50
_MOST_STEPS = 100_000
SYNTAX = "numbers, names, + - * / ^ !, brackets and functions, typed plainly or in LaTeX"
_LONG_SCRIPT = re.compile(r"((?:[\^_]|\\sqrt)\d)(?=\d)")
_MULTIPLE_OF_E = re.compile(r"(\de)(?=[+-]\d)")


class Token(NamedTuple):
    kind: str
    """number, word, formula (of the catalogue), or the sign or structural command itself."""
    text: str = ""
    font: str = ""
    """Of a letter: rm, bf, sf, cal or scr. Of a longer word: `command`, if it had a backslash."""


END = Token("end")
_COMMANDS = {
    "infty": Token("word", "inf"),
    "ne": Token("!=", "!="),
    **{command: Token("\\" + command, "\\" + command) for command in _STRUCTURE},
}


def key(label: str) -> str:
    """x_0 and x0 are one name."""
    return label.replace("_", "")


def tokens(text: str, names: Collection[str], split_unknown: bool) -> list[Token]:
    """With `split_unknown`, a word that cannot be made of known names is cut into letters."""
    indices = {*_LISTED_INDEX.findall(text), *map("".join, _WRITTEN_INDEX.findall(text))}
    if re.search(r"\\[io]?int|\\frac\s*\{\s*d", text):
        indices |= {"d", *_DIFFERENTIAL.findall(text)}
    known = {key(label) for label in (*names, *indices, *CONSTANTS)}
    heads = {label.partition("_")[0] for label in names}
    found: list[Token] = []
    for match in _TOKEN.finditer(text):
        if match["font"]:
            found.append(Token("word", match["letter"], match["font"]))
        elif word := match["command"]:
            found.append(_COMMANDS.get(word, Token("word", word, "command")))
        elif not match["word"]:
            found.append(Token(match.lastgroup or match[0], match[0]))
        elif key(match[0]) in known or match[0] in KEYWORDS or match[0] == "cases":
            found.append(Token("word", match[0]))
        else:
            after = text[match.end() :].lstrip()[:1]
            if match[0] in SHORTHANDS and after == "(":
                found.append(Token("word", match[0]))
            else:
                found += _Cutter(known, heads, split_unknown, after).cut(match[0])
    return [*_subscripts_first(_unwrapped(_without_layout(found))), END]


def _without_layout(found: list[Token]) -> list[Token]:
    """Rows and columns mean something only in cases and under a sum."""
    kept, in_cases, stacked_until = [], 0, 0
    for place, token in enumerate(found):
        in_cases += (token.kind == "\\begin") - (token.kind == "\\end")
        if token.kind == "\\substack":
            stacked_until = past_script(found, place + 1)
        is_laid_out = in_cases > 0 or place < stacked_until
        if token.kind != "\\quad" and (is_laid_out or token.kind not in ("&", "\\newline")):
            kept.append(token)
    return kept


def past_script(found: Sequence[Token], place: int) -> int:
    """Where the group or the single token at `place` ends."""
    depth = 0
    while place < len(found) and found[place].kind != "end":
        kind, place = found[place].kind, place + 1
        depth += (kind in BRACKETS) - (kind in BRACKETS.values())
        if depth <= 0 and kind != "-":
            break
    return place


def past_marks(found: Sequence[Token], place: int) -> int:
    """Where the subscripts, superscripts and primes from `place` on end."""
    while place < len(found) and found[place].kind in ("_", "^", "'"):
        place = place + 1 if found[place].kind == "'" else past_script(found, place + 1)
    return place


def _unwrapped(found: list[Token]) -> list[Token]:
    r"""Without the braces of {\sinh}^3 x, {H_n^{(1)}}(x) and {dx}^2, which only typeset."""
    arguments, dropped = set(), set[int]()
    for place, token in enumerate(found):
        start = place + 1
        for _ in range(_ARGUMENTS.get(token.kind, 0)):
            arguments.add(start)
            start = past_script(found, start)
    for place in reversed(range(len(found) - 2)):
        if found[place].kind != "{" or place in arguments:
            continue
        stop = past_script(found, place)
        inner = [found[k] for k in range(place + 1, stop - 1) if k not in dropped]
        if found[stop - 1].kind == "}" and inner and _is_a_head(inner, found, stop):
            dropped |= {place, stop - 1}
    return [token for place, token in enumerate(found) if place not in dropped]


def _subscripts_first(found: list[Token]) -> list[Token]:
    """U'_n is U_n', and w^*_n is w_n^*. But the plain e^x_1 is e^(x_1)."""
    for place, token in enumerate(found[:-2]):
        start = stop = place + 1
        while token.kind == "word" and stop + 1 < len(found) and found[stop].kind in ("'", "^"):
            if found[stop].kind == "^" and found[stop + 1].kind in ("word", "-", "("):
                break
            stop = stop + 1 if found[stop].kind == "'" else past_script(found, stop + 1)
        kinds = [later.kind for later in found[start : start + 3]]
        if (
            stop == start
            and kinds == ["^", "word", "_"]
            and token.text in ("P", "Q", "L", "C", "Y")
        ):
            stop += 2
        if start < stop < len(found) and found[stop].kind == "_":
            end = past_script(found, stop + 1)
            found[start:end] = [*found[stop:end], *found[start:stop]]
    return found


def _is_a_head(inner: list[Token], found: list[Token], stop: int) -> bool:
    word = inner[0].text
    if inner[0].kind.startswith("\\pFq"):
        return len(inner) == 3
    if word == "d" and len(inner) == 2:
        return inner[0].font == "rm" and inner[1].kind == "word"
    if inner[0].kind != "word" or past_marks(inner, 1) < len(inner):
        return False
    is_called = [token.kind for token in found[past_marks(found, stop) :][:1]] == ["("]
    is_letter = (word in LETTERS and is_called) or len(inner) == 1
    return is_letter or bool(function_named(word) or special_named(word))


class _Cutter:
    def __init__(self, known: set[str], heads: set[str], any_letter: bool, after: str) -> None:
        self._known, self._heads, self._any_letter, self._after = known, heads, any_letter, after

    def cut(self, word: str) -> list[Token]:
        if (parts := _BEFORE_NUMBER.fullmatch(word)) and (parts[3] or self._after != "("):
            later = self.cut(parts[3]) if parts[3] else []
            return [Token("word", parts[1]), Token("number", parts[2]), *later]
        if special_named(word) and ("_" in word or not self._is_product(word)):
            return [Token("word", word)]
        stem, _, subscript = word.partition("_")
        pieces = self._pieces(stem, bool(subscript) or self._after == "_") or [stem]
        found = [Token("number" if piece.isdigit() else "word", piece) for piece in pieces]
        if subscript:
            digits = re.match(r"\d+", subscript)
            first = digits[0] if digits else subscript
            if not digits and self._any_letter and key(first) not in self._known:
                first = first[0]
            found += [Token("_", "_"), Token("number" if digits else "word", first)]
            rest = subscript[len(first) :]
            found += [Token("_", "_")] if rest.startswith("_") else []
            found += self.cut(rest.lstrip("_")) if rest else []
        return found

    def _is_product(self, word: str) -> bool:
        return all(letter in self._known for letter in word)

    def _pieces(self, word: str, subscripted: bool) -> list[str] | None:
        """Longest first. Worked from the right, so that no word takes exponential time."""
        tails: dict[int, list[str]] = {len(word): []}
        for start in reversed(range(len(word))):
            for stop in range(min(len(word), start + 30), start, -1):
                last = stop == len(word)
                if stop in tails and self._is_piece(word[start:stop], last, subscripted):
                    tails[start] = [word[start:stop], *tails[stop]]
                    break
        return tails.get(0)

    def _is_piece(self, piece: str, last: bool, subscripted: bool) -> bool:
        if piece in self._known:
            return True
        if piece in ("re", "im") and self._after != "(":
            return False
        if function_named(piece) and piece.islower() and len(piece) > 2 and not last:
            # sinn(x) is a misspelling, and not sin(n) times x.
            return self._after != "("
        if last and (function_named(piece) or _NUMBERED.fullmatch(piece)):
            return True
        if last and subscripted and (piece in LETTERS or piece in self._heads):
            return True
        if last and piece.isupper() and piece in (*LETTERS, "O") and self._after in ("^", "'", "("):
            return True
        if last and self._after == "(" and special_named(piece) and not self._is_product(piece):
            return True
        return self._any_letter and len(piece) == 1 and piece.isalpha()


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
    statements: bool = False
    """Accept what has a meaning only in a claim: limits, O(), plus-or-minus and the like."""
    integers: tuple[str, ...] = ()
    """The variables that are whole numbers."""
    readings: frozenset[str] = frozenset()
    """Those of `AMBIGUITIES` to take the other way."""
    allowed: str = SYNTAX


class Cursor:
    def __init__(self, parameter: str, text: str, dialect: Dialect) -> None:
        self.parameter, self.text, self.dialect = parameter, text, dialect
        if len(text) > LONGEST:
            raise self.refusal(f"is {len(text)} characters long", f"at most {LONGEST}")
        self.variables = {key(label): label for label in dialect.variables}
        is_latex = "\\" in text or "{" in text
        self.notes: dict[str, None] = {}
        if "\\" in text and _LONG_SCRIPT.search(text) and self.otherwise("one_digit_scripts"):
            text = _LONG_SCRIPT.sub(r"\1 ", text)
        if is_latex and _MULTIPLE_OF_E.search(text) and self.otherwise("multiples_of_e"):
            text = _MULTIPLE_OF_E.sub(r"\1 ", text)
        self.tokens = tokens(
            respelt(text, self.variables),
            [*dialect.variables, *(label + "_" for label in dialect.functions)],
            split_unknown=is_latex and dialect.any_name,
        )
        self.place = 0
        self._depth = self._steps = 0

    def otherwise(self, reading: str) -> bool:
        """Whether to take this ambiguity the other way."""
        self.notes[AMBIGUITIES[reading]] = None
        return reading in self.dialect.readings

    def refusal(self, cause: str, allowed: str = "") -> InputError:
        allowed = allowed or self.dialect.allowed
        return InputError(self.parameter, f"{quoted(self.text)} {cause}; allowed: {allowed}")

    def unexpected(self, wanted: str) -> InputError:
        token = self.peek()
        if token.kind == "\\dots":
            return self.refusal("has dots, which leave terms unstated", r"\sum or \prod")
        if token.kind == "\\prose":
            return self.refusal("has words or a unit among its symbols", "them after for or where")
        shown = token.text[:20]
        found = f"has '{shown}'" if shown.isascii() and shown.isprintable() else f"has {shown!a}"
        found = "ends" if token.kind == "end" else found
        return self.refusal(f"has a syntax error: it {found} where {wanted} should be")

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.place + ahead, len(self.tokens) - 1)]

    def kinds(self, count: int) -> list[str]:
        return [self.peek(ahead).kind for ahead in range(count)]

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

    def expect_any(self, *kinds: str, wanted: str = "") -> str:
        """The one that is next. A refusal names the last."""
        found = self.peek().kind
        return self.expect(found if found in kinds else kinds[-1], wanted).kind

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
