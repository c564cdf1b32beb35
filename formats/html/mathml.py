"""Formulas as MathML, cut at their signs so that a browser can wrap them to any width."""

import html
import re
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from ...core.aliases import Expr
from ...derivations.printing import as_latex, decimal_latex

_SIGNS = {"+", "\N{MINUS SIGN}", "=", "\N{ALMOST EQUAL TO}"}
_BRACKETS = set("()[]|")
_LONGEST_UNBROKEN = 28
"""In characters. A longer bracket is opened up, and loses its stretch."""
_TALL = ("mfrac", "mtable", "msqrt", "mroot")
_LARGE = ("\N{N-ARY SUMMATION}", "\N{N-ARY PRODUCT}", "\N{INTEGRAL}")
_SCRIPTS = ("msup", "msub", "msubsup", "munder", "munderover")


def expression(value: Expr) -> str:
    return typeset(as_latex(value))


def equation(left: Expr, right: Expr, value: str = "") -> str:
    about = rf" \approx {decimal_latex(value)}" if value else ""
    return typeset(f"{as_latex(left)} = {as_latex(right)}{about}")


def typeset(latex: str) -> str:
    from latex2mathml.converter import convert_to_element

    whole = convert_to_element(latex, display="block")
    for node in whole.iter():
        # The converter leaves its characters as entities.
        node.text = node.text and html.unescape(node.text)
        if node.text in _BRACKETS and node.tag == "mo" and not node.attrib:
            node.set("stretchy", "false")
        elif node.tag == "mi" and re.fullmatch("[\u0391-\u03a9]", node.text or ""):
            node.set("mathvariant", "normal")  # Greek capitals are upright, as in TeX.
    for row in whole.iter("mrow"):
        for before, node in pairwise(row):
            if node.text == "\N{MINUS SIGN}" and _is_operator(before):
                node.set("form", "prefix")
    _space_functions(whole)
    _tighten_brackets(whole)
    pieces = [Element("math", displaystyle="true")]
    for node in _opened(whole[0]):
        is_sign = node.tag == "mo" and node.text in _SIGNS
        if is_sign and len(pieces[-1]) and not _is_operator(pieces[-1][-1]):
            node.set("form", "infix")
            pieces.append(Element("math", displaystyle="true"))
        elif is_sign and node.text != "=":
            node.set("form", "prefix")
        elif _length(pieces[-1]) > _LONGEST_UNBROKEN and _ends_factor(pieces[-1][-1]):
            pieces.append(Element("math", displaystyle="true"))
        pieces[-1].append(node)
    return "<wbr>".join(tostring(piece, encoding="unicode") for piece in pieces)


def _is_operator(node: Element) -> bool:
    return node.tag == "mo" and (node.text in _SIGNS or node.get("form") == "prefix")


def _ends_factor(node: Element) -> bool:
    return node.tag in ("mrow", "mfrac", "msqrt")


def _length(node: Element) -> int:
    if node.tag == "mfrac":
        return max(map(_length, node))
    return len(node.text or "") + sum(map(_length, node))


def _opened(row: Element) -> list[Element]:
    """The parts of a row, with those of each long inner row in its place."""
    parts = []
    for node in row:
        has_table = node.find(".//mtable") is not None
        if node.tag != "mrow" or has_table or _length(node) <= _LONGEST_UNBROKEN:
            parts.append(node)
            continue
        for part in _opened(node):
            if part.get("fence"):
                part.set("stretchy", "false")
            parts.append(part)
    return parts


def _tighten_brackets(whole: Element) -> None:
    """A browser leaves room for the widest form of any bracket that may stretch."""
    for row in whole.iter("mrow"):
        if not any(node.tag in _TALL or node.text in _LARGE for node in row.iter()):
            for node in row.findall("mo[@fence]"):
                node.set("stretchy", "false")


def _space_functions(whole: Element) -> None:
    """TeX's spacing: a thin space before a function's name, and none before its bracket."""
    for row in whole.iter("mrow"):
        for index, node in reversed(list(enumerate(row))):
            head = node[0] if node.tag in _SCRIPTS else node
            word = head.text or ""
            if head.tag in ("mi", "mo") and len(word) > 1 and word.isalpha() and word != "lim":
                head.tag = "mi"
                if index and row[index - 1].tag not in ("mo", "mspace"):
                    row.insert(index, Element("mspace", width="0.167em"))
