"""Bring pasted Unicode and the decoration of LaTeX down to one small alphabet."""

import re
import unicodedata
from collections.abc import Collection

from .vocabulary import SHORTHANDS, function_named, special_named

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
    "\N{PLUS-MINUS SIGN}": r"\pm ",
    "\N{MINUS-OR-PLUS SIGN}": r"\mp ",
    "\N{RIGHTWARDS ARROW}": r"\to ",
    "\N{TILDE OPERATOR}": r"\sim ",
    "\N{ELEMENT OF}": r"\in ",
    **dict.fromkeys("\u2243\u2245", "~="),
    **dict(zip("\u2a7d\u2a7e\u2261", ("<=", ">=", "="), strict=True)),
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
_ROWS = r"(?:equation|align|aligned|alignat|alignedat|flalign|eqnarray|gather|gathered|multline"
_ROWS += r"|multlined|split|displaymath|dmath|IEEEeqnarray|math)\*?"
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_LISTED_SET = r"(?:\\\{|\\lbrace)([^,=]{1,200},[^=]*?)(?:\\\}|\\rbrace)"
_BAR = rf"\s*(?:\||\\[lr]?vert{_END})"
_SIZED = re.compile(rf"\\left{_END}(\s*\.)?|\\right{_END}({_BAR}(?=\s*[_^]))?")
_UNBRACED_FRACTION = re.compile(r"(\\[dt]?frac)(?:\s*(\\[A-Za-z]+)|\s+([A-Za-z]))\s*(\d)")
_SPACED_WORDS = re.compile(r"\\(?:text(?:rm|it)?|[mh]box)\s*\{(?=\s|[^{}]*\s\})([A-Za-z\s]+)\}")
_READ_WORDS = re.compile(
    r"\b(?:for|as|if|when|whenever|where|with|provided|and|or|otherwise|else|elsewhere|even|odd"
    r"|integer|real|deg|degrees?|dBi?|const|constant|d[a-z]?|[eij])\b|^\s*$"
)
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"\\\\\*?(?:\s*\[[-\d. ]+[a-z]{2}\])?", r"\\newline "),
        (r"^\s*\\[\[(]|\\[\])]\s*$|\$", " "),
        (r"\\begin\s*\{(?:alignat|alignedat|IEEEeqnarray)\*?\}\s*\{[^{}]*\}", " "),
        (rf"\\(?:begin|end)\s*\{{{_ROWS}\}}", " "),
        (r"~=~", " = "),
        # A wide gap parts two equations, however it is made.
        (rf"\\hspace\*?\s*\{{[^-{{}}]*\}}|\\hfill{_END}|(?:\\[; ]\s*|~(?!=)\s*){{2,}}", r"\\quad "),
        (r"\\(?:text(?:rm)?|mathrm|mbox)\s*\{\s*dBi?\s*\}", r"\\dB "),
        (r"\(\s*-\s*\)(?=\s*\^)", "(-1)"),
        (rf"\\(?:tag|label|[hv]space|[hv]?phantom|color|textcolor)\*?\s*{_GROUP}", " "),
        # An equation's number, which would otherwise multiply it.
        (r"\\q?quad\s*(?:\(\d[\d.]*[a-z]?\)|\d+\.\d+)\s*$", " "),
        (r"(?<=\d)\\[,;](?=\d{3,5}(?!\d))", ""),
        # NumPy's sinc is the normalised one.
        (r"\b(?:np|numpy|special)\.sinc\b", "sincpi"),
        (r"(?<![\w.])(?:np|numpy|math|cmath|mpmath|sympy|special)\.(?=[A-Za-z])", " "),
        (
            r"\\left\s*\\\{\s*\\begin\s*\{(?:array\}\s*\{[^{}]*|matrix)\}(.*?)"
            r"\\end\s*\{(?:array|matrix)\}\s*\\right\s*\.",
            r"\\begin{cases}\1\\end{cases}",
        ),
        (r"\{dcases\}", "{cases}"),
        (r"(\\[bB]igg?[lrm]?)\s*\{([()\[\]|/]|\\[{}])\}", r"\1\2"),
        (r"\{(\\mathbf\{F\})\}", r"\1"),
        (r"\\(?:left|right)\s*\.", " "),
        (r"(?<!\.)\.(?=[*/^])", ""),
        (rf"\\(?:left|[bB]igg?l){_BAR}", r"\\lvert "),
        (rf"\\(?:right|[bB]igg?r){_BAR}", r"\\rvert "),
        (r"\\(?:math)?(bf|sf|cal|scr)\s+([A-Za-z])(?![A-Za-z])", r"\\math\1{\2}"),
        (r"\\(?:boldsymbol|bm|textbf|vec)(?=\s*\{)", r"\\mathbf"),
        (r"\{\s*\\rm\s+([A-Za-z]+)\s*\}|\\mathrm\s+([A-Za-z])", r"\\mathrm{\1\2}"),
        (
            r"\\(?:left|right|middle|[bB]igg?[lrm]?|(?:no)?limits|(?:display|text|script)style|rm"
            rf"|nonumber|notag|allowbreak|boxed|math(?:op|rel|bin|open|close)|thinspace){_END}",
            " ",
        ),
        (r"\\[,;:!> ]|~(?!=)", " "),
        (rf"\\qquad{_END}", r"\\quad "),
        # With round brackets in place of its braces, a set of two would be an interval.
        (rf"\\in\s*{_LISTED_SET}", r" = \1 "),
        (rf"\\notin\s*{_LISTED_SET}", r"\\ne \1 "),
        (r"\\\{|\\lbrace|\\lbrack", "("),
        (r"\\\}|\\rbrace|\\rbrack", ")"),
        (rf"\\(?:cdot|times|ast|star){_END}|\\\*", "*"),
        (rf"\\div{_END}", "/"),
        (rf"\\(?:vert|mid){_END}", "|"),
        (rf"\\(?:approx|simeq|cong|approxeq|doteq){_END}", "~="),
        (rf"\\(?:triangleq|coloneqq){_END}", ":="),
        (r"\\(?:stackrel|overset)\s*\{[^=]{0,20}(?:def|Delta|triangle)[\s}]*\{?=\}?", ":="),
        # What is set over a sign says why, unless it is a condition or a demand.
        (
            rf"\\(?:stackrel|overset|underset)\s*(?!\{{[^}}]*(?:[=<>!?]|\\(?:to|in|[lgn]eq?)\b)){_GROUP}"
            r"\s*\{\s*(=|<|>|~=|\\[lg]eq?)\s*\}",
            r" \1 ",
        ),
        (rf"\\equiv{_END}|==", "="),
        (rf"\\le(?:q|qq|qslant)?{_END}", "<="),
        (rf"\\ge(?:q|qq|qslant)?{_END}", ">="),
        (rf"\\lt{_END}", "<"),
        (rf"\\gt{_END}", ">"),
        (rf"\\neq{_END}|(?<=\s)!=|\\not\s*=", r"\\ne "),
        (rf"->|\\(?:long)?rightarrow{_END}", r"\\to "),
        (r"\+/-", r"\\pm "),
        (r"-/\+", r"\\mp "),
        (rf"\\[lc]?dots[bcimo]?{_END}|\.\.\.", r"\\dots "),
        (r"(?<![<>~:])=(?=[^=]*\.\d+\s*\\dots)", "~="),
        (r"(\.\d+\s*\\dots\s*)=", r"\1~="),
        (r"(\.\d+)\s*\\dots", r"\1 "),
        (r"([-+])\s*((?:\}\s*)+)\\dots", r"\1\\dots \2"),
        (r"\*\*", "^"),
        (r"\^\s*(?:\\circ|\{\s*\\circ\s*\})", "\N{DEGREE SIGN}"),
        (r"\^\s*\{\s*\\prime\s*\\prime\s*\}", "''"),
        (r"\^\s*(?:\\prime|\{\s*\\prime\s*\})", "'"),
        (r"\\(?:[dtcis]|nice)(frac|binom)", r"\\\1"),
        (r"\\genfrac\s*\{?\(\}?\{?\)\}?\{0[^{}]*\}\{\d?\}", r"\\binom"),
        (rf"\\genfrac\s*\{{\}}\{{\}}\{{0[^{{}}]*\}}\{{\d?\}}({_GROUP})({_GROUP})", r"{\1\\atop\2}"),
        (r"\\var(epsilon|theta|phi|rho|Gamma)", r"\\\1"),
        (r"\\([ij])math", r" \1 "),
        (rf"\\ell{_END}", " l "),
        (r"\\_", "_"),
        (r"\\(?:operatorname\s*\{Ln\}|Ln)\s*\\Gamma", r"\\loggamma "),
        (r"\\mathbb\s*(?:\{\s*([A-Z])\s*\}|([A-Z]))", r"\\set\1\2 "),
        (r"\\operatorname\*?\s*\{\s*([A-Za-z]{2,})\s*\}", r"\\\1 "),
        (r"\\(?:operatorname|text|textrm)\s*\{\s*([A-Za-z])\s*\}", r"\\mathrm{\1}"),
        (r"\\mathrm\s*\{\s*d\s*([A-Za-z])\s*\}", r"\\mathrm{d}\1 "),
        (r"\\math(rm|bf|sf|cal|scr)\s*\{\s*([A-Za-z])\s*\}", r"\\\1Font\2 "),
        (rf"\\partial{_END}", r"\\rmFontd "),
        (r"\\(?:operatorname|math(?:rm|it|cal|sf)|text(?:rm|it)?|[mh]box)\s*\{([^{}]*)\}", r" \1 "),
        (
            r"(?:\{\s*\})?\s*_\s*\{?(\d)\}?\s*(?:F|\\(bf)FontF )\s*_\s*(?:\{(\d)\}|(\d))",
            r" \\pFq\2 \1 \3\4 ",
        ),
        (
            r"\\(?:wide)?(bar|hat|tilde)\s*(?:\{\s*\\?([A-Za-z]+)\s*\}|\s\s*([A-Za-z]))",
            r"\\\2\3\1 ",
        ),
        # (AF)_n is a name, and not a rising factorial.
        (r"\(\s*([A-Z]{2,})\s*\)\s*_", r" \1_"),
        (r"\\overline\s*\{\s*n\s*\}", r"\\nbar "),
        (rf"\\overline{_END}", r"\\conj "),
        (r"\\(frac|binom)\s*(\d)\s*(\d)", r"\\\1{\2}{\3}"),
        (r"\\(frac|binom)\s*(\d)", r"\\\1{\2}"),
        (r"(?:[.,;]|\\newline|\\quad)\s*(?:(?:[.,;]|\\newline|\\quad)\s*){0,9}$", " "),
    ]
]
_PRIMED = re.compile(r"(_\s*)?(\\[A-Za-z]+ ?|[A-Za-z])'(?!\s*[('_\[])")
_CHANGE = re.compile(r"\\Delta\s*\\?((?<=\\)[a-z]+|(?<= )[A-Za-z])")
"""Delta u is one name, if it has a range or a definition as one."""
_ASYMPTOTIC = re.compile(r"[^=<>~\\]*~(?!=)|[^=<>~]* ~(?= )")
"""In LaTeX a tilde is a space, unless it stands alone where the sign should be."""
_DEGREES = re.compile(r"\b(\d+)\s*deg(?:rees?)?\b")
_DECIBELS = re.compile(r"(?<=[\d.])\s+dBi?(?=\s*(?:$|[=<>~,]))")
_ORDER = r"(?:\^\s*(\{[^{}]*\}|\w))?"
_SLASHED_DERIVATIVE = re.compile(rf"(?<![\w\\])d{_ORDER}/d(\\?[A-Za-z]+) ?{_ORDER}")


def respelt(text: str, variables: Collection[str] = ()) -> str:
    """Superscripts go first: Unicode's own normal form would make x squared into x2."""
    text = re.sub(r"%\r?\n", "", text)
    text = _EQUATION_NUMBER.sub(" ", text) if "=" in text else text
    if "\\" not in text and " ~ " in text:
        text = text.replace(" ~ ", r" \sim ")
    elif tilde := _ASYMPTOTIC.match(text):
        text = rf"{text[: tilde.end() - 1]}\sim {text[tilde.end() :]}"
    text = _RAISED.sub(r"^{\g<0>}", _LOWERED.sub(r"_{\g<0>}", text))
    text = _VULGAR.sub(lambda found: f"({found[1]}+{found[2]})".replace("(+", "("), text)
    text = unicodedata.normalize("NFKC", text.replace("n\N{COMBINING MACRON}", r"\nbar "))
    text = _SPACED_WORDS.sub(_as_prose, _UNBRACED_FRACTION.sub(r"\1{\2\3}{\4}", text))
    text = _NUMBERED_GREEK.sub(r"\1_{\2}", text)
    text = _evaluation_bars(" ".join(text.translate(str.maketrans(_SIGNS)).split()))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    text = _CHANGE.sub(lambda d: rf"\Delta{d[1]} " if "Delta" + d[1] in variables else d[0], text)
    if "deg" not in variables:
        text = _DEGREES.sub("\\1\N{DEGREE SIGN}", text)
    if "dB" not in variables and not {"d", "B"} <= {*variables} and "\\int" not in text:
        text = _DECIBELS.sub(r" \\dB ", text)
    return " ".join(_SLASHED_DERIVATIVE.sub(_as_derivative, _PRIMED.sub(_primed, text)).split())


def _as_prose(found: re.Match[str]) -> str:
    """The word `at` must not be taken for a times t."""
    word = found[1].strip()
    is_name = word.isupper() or word in SHORTHANDS or function_named(word) or special_named(word)
    return found[0] if is_name or _READ_WORDS.search(word) else r"\prose "


def _evaluation_bars(text: str) -> str:
    r"""\left. f \right|_a is [f]_a."""
    opened: list[re.Match[str]] = []
    changes = []
    for found in _SIZED.finditer(text):
        if found[0].startswith(r"\left"):
            opened.append(found)
        elif opened and (left := opened.pop())[1] and found[2]:
            changes += [(*left.span(), "{["), (*found.span(), r"]}\at ")]
    for start, stop, new in sorted(changes, reverse=True):
        text = text[:start] + new + text[stop:]
    return text


def _primed(found: re.Match[str]) -> str:
    """A source coordinate z' is a name of its own."""
    letter = found[2].strip("\\ ")
    is_letter = len(letter) == 1 or letter in GREEK.values()
    return rf"\{letter}prime " if is_letter and not found[1] else found[0]


def _as_derivative(found: re.Match[str]) -> str:
    above, variable, below = found.groups("1")
    if above.strip("{ }") != below.strip("{ }"):
        return found[0]
    return rf"\deriv {variable} {{{above}}}"
