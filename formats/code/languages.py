"""What constants and functions share: the choice of language, names and comments."""

import os
import re
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import cast

from ...core.catalogue.parameters import LANGUAGE, Language
from ...core.errors import InputError, quoted
from ..files import require_writable, write_whole

WIDTH = 96
_OF_SUFFIX = {
    **dict.fromkeys((".c", ".h"), "c"),
    **dict.fromkeys((".f90", ".f95", ".f03", ".f08"), "fortran"),
    ".m": "matlab",
    ".py": "python",
}
_COMMENT = {"c": "//", "fortran": "!", "matlab": "%", "python": "#"}
LONGEST_NAME = 44
"""With the longest ending, within the 63 characters of Fortran and MATLAB."""


def read_language(language: object, output: str | os.PathLike[str] | None) -> Language:
    if output is not None:
        require_writable(output)
    if language is not None:
        return cast(Language, LANGUAGE.read(language))
    if (found := _OF_SUFFIX.get(Path(output or "").suffix.lower())) is None:
        allowed = f"{LANGUAGE.allowed}, or an output ending in .c, .h, .f90, .m or .py"
        raise InputError("language", f"missing; give {allowed}")
    return cast(Language, found)


def is_name(text: object) -> bool:
    pattern = rf"[A-Za-z][A-Za-z0-9_]{{0,{LONGEST_NAME - 1}}}"
    return isinstance(text, str) and re.fullmatch(pattern, text) is not None


def read_name(name: object) -> str:
    if not is_name(name):
        allowed = f"a letter, then letters, digits and _, up to {LONGEST_NAME} in all"
        raise InputError("name", f"{quoted(name)} is not a name in code; allowed: {allowed}")
    return str(name)


def write_source(
    language: str, notes: Iterable[str], body: Iterable[str], output: str | os.PathLike[str] | None
) -> str:
    """The lines of code under their notes, as text and in any `output`."""
    code = "\n".join([*_comments(language, notes), "", *body, ""])
    if output is not None:
        write_whole(output, code.encode())
    return code


def _comments(language: str, sentences: Iterable[str]) -> list[str]:
    """Users' text cannot get out of these.

    In C a backslash or the trigraph ??/ would carry a comment into the next line, and Python reads
    an encoding from the first two lines.
    """
    lines = ["Written by spacefactor.", ""]
    for sentence in sentences:
        plain = re.sub(r"[^ -~]", "?", " ".join(sentence.split())).replace("\\", "/")
        lines += textwrap.wrap(re.sub(r"\?+", "?", plain), WIDTH - 3, break_on_hyphens=False)
    return [f"{_COMMENT[language]} {line}".rstrip() for line in lines]


def filled(items: Iterable[str], indent: int = 4) -> list[str]:
    """Separated by commas, in lines that fit."""
    margin = " " * indent
    return textwrap.wrap(
        ", ".join(items),
        WIDTH - 4,
        initial_indent=margin,
        subsequent_indent=margin,
        break_long_words=False,
        break_on_hyphens=False,
    )
