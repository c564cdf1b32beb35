"""Cut text into numbers, words and signs. `2nx` is three tokens if n and x are known.

Pasted Unicode and the decoration of LaTeX are first brought down to one small alphabet.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from ...core.errors import InputError, quoted
from .vocabulary import CONSTANTS, LETTERED, SHORTHANDS, function_named

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma sigma tau upsilon phi chi psi omega"
)
GREEK = {
    chr(first + index): spell(letter)
    for first, spell in ((0x3B1, str.lower), (0x391, str.title))
    for index, letter in enumerate(_GREEK_NAMES.split())
}
_SIGNS = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"),
    **dict.fromkeys("\xd7\xb7\u22c5\u2217\u2219", "*"),
    **dict.fromkeys("\xf7\u2215\u2044", "/"),
    **dict.fromkeys("\u200b\ufeff\u2061\u2062", " "),
    **{letter: f"\\{word} " for letter, word in GREEK.items()},
    "\N{ALMOST EQUAL TO}": "~=",
    "\N{LESS-THAN OR EQUAL TO}": "<=",
    "\N{GREATER-THAN OR EQUAL TO}": ">=",
    "\N{NOT EQUAL TO}": r"\ne ",
    "\N{INFINITY}": r"\infty ",
    "\N{SQUARE ROOT}": r"\sqrt ",
    "\N{N-ARY SUMMATION}": r"\sum ",
    "\N{N-ARY PRODUCT}": r"\prod ",
    "\N{INTEGRAL}": r"\int ",
    "\N{PARTIAL DIFFERENTIAL}": r"\partial ",
    "\N{PRIME}": "'",
}
_RAISED = re.compile("[\u2070\xb9\xb2\xb3\u2074-\u207b\u207f\u2071]+")
_LOWERED = re.compile("[\u2080-\u208b\u2090-\u209c]+")
_VULGAR = re.compile(r"(\d*)([\xbc-\xbe\u2150-\u215e])")
_NUMBERED_GREEK = re.compile(
    "(" + "|".join(f"{sign}|\\\\{word}" for sign, word in GREEK.items() if word != "pi") + r")(\d+)"
)
_EQUATION_NUMBER = re.compile(r"(?:\s\s|\t|[$,]\s)\(\d[\d.]*[a-z]?\)\s*$")
"""Told from a factor by the gap before it."""
_END = r"(?![A-Za-z])"
_LETTER = r"(\\[A-Za-z]+|[A-Za-z])"
_ORDER = r"(?:\^\s*(\{[^{}]*\}|\w))?"
_D = r"\s*(?:d|\\partial)\s*"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"^\s*\\[\[(]|\\[\])]\s*$|\$", " "),
        (r"\\(?:begin|end)\s*\{(?:equation|aligned|align|split|displaymath)\*?\}", " "),
        (r"\\(?:tag|label)\*?\s*\{[^{}]*\}", " "),
        # An equation's number, which would otherwise multiply it.
        (r"\\q?quad\s*(?:\(\d[\d.]*[a-z]?\)|\d+\.\d+)\s*$", " "),
        (r"\\\\", r"\\newline "),
        (r"(?<=\d)\\,(?=\d{3}(?!\d))", ""),
        # NumPy's sinc is the normalised one.
        (r"\b(?:np|numpy|special)\.sinc\b", "sincpi"),
        (r"(?<![\w.])(?:np|numpy|math|cmath|mpmath|sympy|special)\.(?=[A-Za-z])", " "),
        (r"(?<!\.)\.(?=[*/^])", ""),
        (rf"\\(?:left|[bB]igg?l)\s*(?:\||\\vert{_END})", r"\\lvert "),
        (rf"\\(?:right|[bB]igg?r)\s*(?:\||\\vert{_END})", r"\\rvert "),
        (rf"\\(?:left|right|[bB]igg?[lr]?|(?:no)?limits|(?:display|text)style|rm){_END}", " "),
        (rf"\\[,;:! ]|\\(?:q?quad|nonumber){_END}|~(?!=)", " "),
        (r"\\\{", "("),
        (r"\\\}", ")"),
        (rf"\\(?:cdot|times|ast){_END}", "*"),
        (rf"\\div{_END}", "/"),
        (rf"\\vert{_END}", "|"),
        (rf"\\(?:approx|simeq){_END}", "~="),
        (rf"\\equiv{_END}|==", "="),
        (rf"\\leq?(?:slant)?{_END}", "<="),
        (rf"\\geq?(?:slant)?{_END}", ">="),
        (rf"\\neq{_END}|(?<=\s)!=", r"\\ne "),
        (r"\*\*", "^"),
        (r"\^\s*(?:\\circ|\{\s*\\circ\s*\})", "\N{DEGREE SIGN}"),
        (r"\\[dtc](frac|binom)", r"\\\1"),
        (r"\\var(epsilon|theta|phi|rho)", r"\\\1"),
        (r"\\([ij])math", r" \1 "),
        (rf"\\ell{_END}", " l "),
        (r"\\_", "_"),
        (r"\\(?:operatorname|math(?:rm|it|cal|sf)|text|textrm|mbox)\s*\{([^{}]*)\}", r" \1 "),
        (r"\bH_(\{[^{}]*\}|\w)\s*\^\s*\{\(([12])\)\}\s*\(", r" hankel\2(\1, "),
        (r"\\(bar|hat|tilde)\s*(?:\{\s*\\?([A-Za-z]+)\s*\}|\s\s*([A-Za-z]))", r"\\\2\3\1 "),
        (r"\\overline\s*\{\s*n\s*\}", r"\\nbar "),
        (rf"\\overline{_END}", r"\\conj "),
        (r"\\(frac|binom)\s*(\d)\s*(\d)", r"\\\1{\2}{\3}"),
        (r"\\(frac|binom)\s*(\d)", r"\\\1{\2}"),
        (r"[.,;]\s*$", " "),
    ]
]
_DEGREES = re.compile(r"\b(\d+)\s*deg(?:rees?)?\b")
_FINAL_DECIBELS = re.compile(r"(?<=[\d.])\s+dB\s*$")
_DERIVATIVES = [
    re.compile(rf"\\frac\s*\{{{_D}{_ORDER}\s*\}}\s*\{{{_D}{_LETTER}\s*{_ORDER}\s*\}}"),
    re.compile(rf"(?<![\w\\])d{_ORDER}/d(\\?[A-Za-z]+) ?{_ORDER}"),
]
_DERIVATIVE_OF = re.compile(
    rf"\\frac\s*\{{{_D}{_ORDER}((?:[^{{}}]|\{{[^{{}}]*\}})+)\}}\s*\{{{_D}{_LETTER}\s*{_ORDER}\s*\}}"
)
_STRUCTURE = {
    *("frac", "binom", "sqrt", "sum", "prod", "int", "deriv", "substack", "newline"),
    *("lvert", "rvert", "lfloor", "rfloor", "lceil", "rceil", "begin", "end", "over", "choose"),
}
KEYWORDS = ("and", "or", "if", "for", "otherwise", "True")
_TOKEN = re.compile(
    r"(?P<number>(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?)"
    r"|(?P<formula>[a-z][a-z_]+\.[A-Za-z]\w*)"
    r"|\\(?P<command>[A-Za-z]+)"
    r"|(?P<word>[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*)"
    r"|\.\.|[<>~]=|\S",
    re.ASCII,
)
_LISTED_INDEX = re.compile(r",\s*\(?\s*([A-Za-z]\w*)\s*[,=]", re.ASCII)
_WRITTEN_INDEX = re.compile(r"[{(]\s*([A-Za-z])\s*=|\\deriv ([A-Za-z]+)")
_DIFFERENTIAL = re.compile(r"d\s*([A-Za-z])(?![A-Za-z])")
_BEFORE_NUMBER = re.compile(r"([ij]|(?:sin|cos|tan)h?)([2-9]\d*|1\d+)(\D\w*)?")
"""As in exp(j2pi x) and sin2x."""
_NUMBERED = re.compile(rf"[{''.join(LETTERED)}]\d+")
LONGEST = 5000
DEEPEST = 50
_MOST_STEPS = 100_000
SYNTAX = "numbers, names, + - * / ^ !, brackets and functions, typed plainly or in LaTeX"
LONG_SCRIPT = "A number after ^ or _ is taken whole, where TeX would take one digit."
_LONG_SCRIPT = re.compile(r"([\^_]\d)(?=\d)")


def respelt(text: str, variables: Collection[str] = ()) -> str:
    """Superscripts go first: Unicode's own normal form would make x squared into x2."""
    text = _EQUATION_NUMBER.sub(" ", text) if "=" in text else text
    text = _RAISED.sub(r"^{\g<0>}", _LOWERED.sub(r"_{\g<0>}", text))
    text = _VULGAR.sub(lambda found: f"({found[1]}+{found[2]})".replace("(+", "("), text)
    text = unicodedata.normalize("NFKC", text.replace("n\N{COMBINING MACRON}", r"\nbar "))
    text = _NUMBERED_GREEK.sub(r"\1_{\2}", text)
    text = " ".join(text.translate(str.maketrans(_SIGNS)).split())
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    if "deg" not in variables:
        text = _DEGREES.sub("\\1\N{DEGREE SIGN}", text)
    if "dB" not in variables and not {"d", "B"} <= {*variables} and "\\int" not in text:
        text = _FINAL_DECIBELS.sub("", text)
    for pattern in _DERIVATIVES:
        text = pattern.sub(_derivative, text)
    return text if "d" in variables else _DERIVATIVE_OF.sub(_derivative_of, text)


def _derivative(found: re.Match[str]) -> str:
    above, variable, below = found.groups("1")
    if above.strip("{ }") != below.strip("{ }"):
        return found[0]
    return rf"\deriv {variable} {{{above}}}"


def _derivative_of(found: re.Match[str]) -> str:
    above, body, variable, below = found.groups("1")
    if above.strip("{ }") != below.strip("{ }"):
        return found[0]
    return rf"(\deriv {variable} {{{above}}} ({body}))"


class Token(NamedTuple):
    kind: str
    """number, word, formula (of the catalogue), or the sign or structural command itself."""
    text: str = ""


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
    if "\\int" in text:
        indices |= {"d", *_DIFFERENTIAL.findall(text)}
    known = {key(label) for label in (*names, *indices, *CONSTANTS)}
    heads = {label.partition("_")[0] for label in names}
    found: list[Token] = []
    for match in _TOKEN.finditer(text):
        if match["command"]:
            found.append(_COMMANDS.get(match["command"], Token("word", match["command"])))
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
    return [*found, END]


class _Cutter:
    def __init__(self, known: set[str], heads: set[str], any_letter: bool, after: str) -> None:
        self._known, self._heads, self._any_letter, self._after = known, heads, any_letter, after

    def cut(self, word: str) -> list[Token]:
        if (parts := _BEFORE_NUMBER.fullmatch(word)) and (parts[3] or self._after != "("):
            later = self.cut(parts[3]) if parts[3] else []
            return [Token("word", parts[1]), Token("number", parts[2]), *later]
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
        if last and subscripted and (piece in LETTERED or piece in self._heads):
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
