"""A closed form as a function in source code."""

import os
import re

from ...core.catalogue.parameters import LANGUAGE, Language
from ...core.errors import InputError, quoted
from ...core.guards import EXCLUSIVE
from .languages import WIDTH, read_language, read_name, write_source

_CAUTION = (
    "Real arguments, in double precision. The formula is evaluated as written, with no guard "
    "against cancellation, 0/0, or a root or logarithm outside its real domain."
)
_MOST_CHARACTERS = 15_000
"""Within the 255 continuation lines of Fortran."""


def export_formula(
    formula: str,
    language: Language | None = None,
    *,
    name: str | None = None,
    output: str | os.PathLike[str] | None = None,
) -> str:
    """Write a closed form as a function of real numbers, in double precision.

    Parameters
    ----------
    formula : str
        A name that `checks.formulas` lists, or an expression as `checks.verify` reads it.
    language : {"c", "fortran", "matlab", "python"}, optional
        By default from the ending of `output`.
    name : str, optional
        Of the function. By default that of the formula; in MATLAB, that of the file.
    output : path, optional
        Also write the code to this file.

    Returns
    -------
    str
        The code.

    Notes
    -----
    The formula's variables become the arguments, in the order of their first use.

    References
    ----------
    docs/output.md.

    Examples
    --------
    >>> print(export_formula("chebyshev.x0_from_ratio", "c", name="x0").split("\\n\\n")[-1], end="")
    double x0(double R, double n)
    {
        return cosh(acosh(R)/n);
    }
    """
    from .expressions import is_taken, name_of_file, read_function
    from .printers import lacks, printed

    language = read_language(language, output)
    name = name_of_file(language, output) if name is None else name
    if name is not None and is_taken(read_name(name), language):
        raise InputError("name", f"{quoted(name)} is a word of the language; allowed: any other")
    with EXCLUSIVE:
        function = read_function(formula, name)
        missing = {
            other: [word for part in function.parts for word in lacks(other, part)]
            for other in LANGUAGE.choices
        }
        if missing[language]:
            able = ", ".join(other for other, words in missing.items() if not words)
            cause = f"needs {missing[language][0]}, which is not exported to {language}"
            allowed = f"for this formula, {able}" if able else "the functions in docs/output.md"
            raise InputError("language" if able else "formula", f"{cause}; allowed: {allowed}")
        parts = [printed(language, part) for part in function.parts]
    if sum(map(len, parts)) > _MOST_CHARACTERS:
        raise InputError("formula", f"is too long; allowed: {_MOST_CHARACTERS} characters of code")
    writer = {"c": _c, "fortran": _fortran, "matlab": _matlab, "python": _python}[language]
    body = writer(function.name, [symbol.name for symbol in function.arguments], parts)
    return write_source(language, [*function.notes, _CAUTION], body, output)


def _wrapped(statement: str, indent: int, continuation: str = "") -> list[str]:
    """Broken at spaces, and where that is not enough, after a product's sign or a bracket."""
    pieces = re.sub(r"(?<!\*)\*(?!\*)|/|\((?=.)", "\\g<0>\0", statement)
    lines = [" " * indent]
    for piece in re.findall(r"[^ \0]+ ?", pieces):
        if len(lines[-1]) + len(piece) > WIDTH - 4:
            lines.append(" " * (indent + 4))
        lines[-1] += piece
    return [line.rstrip() + continuation for line in lines[:-1]] + lines[-1:]


def _c(name: str, arguments: list[str], parts: list[str]) -> list[str]:
    is_complex = len(parts) == 2
    value = "({}) + ({})*I".format(*parts) if is_complex else parts[0]
    listed = ", ".join(f"double {argument}" for argument in arguments) or "void"
    # Strict ISO C hides POSIX's Bessel functions.
    bessel = [
        f"double {word}(int, double);" for word in ("jn", "yn") if re.search(rf"\b{word}\(", value)
    ]
    return [
        *(["#include <complex.h>"] if is_complex else []),
        "#include <math.h>",
        *(["", *bessel] if bessel else []),
        "",
        *_wrapped(f"double {('complex ' if is_complex else '')}{name}({listed})", 0),
        "{",
        *_wrapped(f"return {value};", 4),
        "}",
    ]


def _fortran(name: str, arguments: list[str], parts: list[str]) -> list[str]:
    is_complex = len(parts) == 2
    value = "cmplx({}, {}, dp)".format(*parts) if is_complex else parts[0]
    listed = ", ".join(arguments)
    return [
        f"module {name}_formula",
        "  use, intrinsic :: iso_fortran_env, only: real64",
        "  implicit none",
        "  integer, parameter, private :: dp = real64",
        "contains",
        *_wrapped(f"elemental function {name}({listed}) result(value)", 2, " &"),
        *(_wrapped(f"real(dp), intent(in) :: {listed}", 4, " &") if arguments else []),
        f"    {'complex' if is_complex else 'real'}(dp) :: value",
        *_wrapped(f"value = {value}", 4, " &"),
        f"  end function {name}",
        f"end module {name}_formula",
    ]


def _matlab(name: str, arguments: list[str], parts: list[str]) -> list[str]:
    value = "({}) + 1i*({})".format(*parts) if len(parts) == 2 else parts[0]
    return [
        f"function value = {name}({', '.join(arguments)})",
        *(f"    {argument} = double({argument});" for argument in arguments),
        *_wrapped(f"value = {value};", 4, " ..."),
        "end",
    ]


def _python(name: str, arguments: list[str], parts: list[str]) -> list[str]:
    value = "({}) + 1j*({})".format(*parts) if len(parts) == 2 else parts[0]
    lines = _wrapped(f"return {value}", 4)
    if len(lines) > 1:
        lines = ["    return (", *_wrapped(value, 8), "    )"]
    return [
        "import numpy",
        *(["import scipy.special"] if "scipy.special" in value else []),
        "",
        "",
        f"def {name}({', '.join(arguments)}):",
        *(f"    {argument} = numpy.asarray({argument}, float)" for argument in arguments),
        *lines,
    ]
