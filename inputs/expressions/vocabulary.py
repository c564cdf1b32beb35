"""The functions and constants that a formula may name, with MATLAB's and SciPy's spellings.

A name from MATLAB, NumPy or SciPy is a function only before a bracket, so that `angle` or
`power` may still be a variable.
"""

from collections.abc import Callable
from functools import partial

from .tree import IMAGINARY, INFINITY, ONE, PI, TWO, E, Node, apply, minus, number, ratio

CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
HYPERBOLIC = ("sinh", "cosh", "tanh", "coth", "sech", "csch")
INVERSES = {f: "a" + f for f in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
BESSEL = ("besselj", "bessely", "besseli", "besselk")
POLYNOMIALS = ("chebyshevt", "chebyshevu", "legendre")
HYPERGEOMETRIC = {f"hyp{p}f{q}": p + q + 1 for p, q in ((0, 1), (1, 1), (1, 2), (2, 1), (2, 3))}
ARITY: dict[str, int | None] = {
    **dict.fromkeys([*CIRCULAR, *HYPERBOLIC, *INVERSES.values(), "sinc"], 1),
    **dict.fromkeys(["exp", "log", "ln", "log10", "log2", "sqrt", "cbrt"], 1),
    **dict.fromkeys(["abs", "sign", "floor", "ceil", "heaviside", "re", "im", "conj", "arg"], 1),
    **dict.fromkeys(["factorial", "factorial2", "gamma", "loggamma", "digamma", "zeta"], 1),
    **dict.fromkeys(["erf", "erfc", "Si", "Ci", "Shi", "Ei", "ellipk", "ellipe"], 1),
    **dict.fromkeys([*BESSEL, *POLYNOMIALS, "struveh", "struvel", "besseljzero"], 2),
    **dict.fromkeys(["binomial", "beta", "atan2", "root", "mod", "kronecker"], 2),
    **HYPERGEOMETRIC,
    **dict.fromkeys(["min", "max"]),
}
"""None is for two arguments or more."""
OPERATORS = ("sum", "product", "integral", "diff", "cases")
_ALIASES = {
    **{prefix + f: inverse for f, inverse in INVERSES.items() for prefix in ("arc", "ar")},
    "arctan2": "atan2",
    "cosec": "csc",
    "lg": "log10",
    "sgn": "sign",
    "ceiling": "ceil",
    "conjugate": "conj",
    "binom": "binomial",
    "chebyt": "chebyshevt",
    "chebyu": "chebyshevu",
    "kroneckerdelta": "kronecker",
    "prod": "product",
    "int": "integral",
    "integrate": "integral",
    "derivative": "diff",
    "piecewise": "cases",
}
_SPELLINGS = {head.lower(): head for head in (*ARITY, *OPERATORS)} | _ALIASES
LETTERED = {
    **dict(zip("JYIK", BESSEL, strict=True)),
    **dict(zip("TUP", POLYNOMIALS, strict=True)),
}
"""J_n(x), J0(x) and their kin."""
ALSO_LETTERS = frozenset({"beta", "gamma", "Gamma", "zeta"})
"""Functions only before a bracket."""
CONSTANTS = {
    "pi": PI,
    "Pi": PI,
    **dict.fromkeys(["e", "E"], E),
    **dict.fromkeys(["i", "j", "I"], IMAGINARY),
    **dict.fromkeys(["inf", "oo", "infinity"], INFINITY),
    **dict.fromkeys(["euler_gamma", "EulerGamma"], Node("constant", label="euler_gamma")),
}
Shorthand = tuple[int, Callable[..., Node]]
"""The number of arguments, and what they make."""
_CIRCULAR = ("sin", "cos", "tan")
_RECIPROCALS = {"cot": "atan", "sec": "acos", "csc": "asin", "coth": "atanh"}
_SAME = {
    1: {"real": "re", "imag": "im", "angle": "arg", "fabs": "abs", "sinint": "Si", "cosint": "Ci"},
    2: {
        **dict.fromkeys(["pow", "power"], "pow"),
        **dict.fromkeys(["nchoosek", "comb"], "binomial"),
        **{letter + "v": "bessel" + letter for letter in "jyik"},
    },
}


def function_named(word: str) -> str | None:
    """In any letter case."""
    return _SPELLINGS.get(word.lower())


def _radians(x: Node) -> Node:
    return ratio(apply("mul", x, PI), number(180))


def _degrees(x: Node) -> Node:
    return ratio(apply("mul", x, number(180)), PI)


def _of(head: str, inner: Callable[[Node], Node], x: Node) -> Node:
    return apply(head, inner(x))


def _in_degrees(head: str, x: Node) -> Node:
    return _degrees(apply(head, x))


def _hankel(join: Callable[[Node, Node], Node], order: Node, x: Node) -> Node:
    return join(apply("besselj", order, x), apply("mul", IMAGINARY, apply("bessely", order, x)))


def _spherical(head: str, order: Node, x: Node) -> Node:
    size = apply("sqrt", ratio(PI, apply("mul", TWO, x)))
    return apply("mul", size, apply(head, apply("add", order, ratio(ONE, TWO)), x))


SHORTHANDS: dict[str, Shorthand] = {
    **{
        word: (count, partial(apply, head))
        for count, heads in _SAME.items()
        for word, head in heads.items()
    },
    **dict.fromkeys(["deg2rad", "radians"], (1, _radians)),
    **dict.fromkeys(["rad2deg", "degrees"], (1, _degrees)),
    **{f + "d": (1, partial(_of, f, _radians)) for f in _CIRCULAR},
    **{f"a{f}d": (1, partial(_in_degrees, "a" + f)) for f in _CIRCULAR},
    **{
        prefix + f: (1, partial(_of, inverse, partial(ratio, ONE)))
        for f, inverse in _RECIPROCALS.items()
        for prefix in ("a", "arc")
    },
    "sincpi": (1, partial(_of, "sinc", partial(apply, "mul", PI))),
    "expm1": (1, lambda x: minus(apply("exp", x), ONE)),
    "log1p": (1, partial(_of, "ln", partial(apply, "add", ONE))),
    "hypot": (2, lambda *xs: apply("sqrt", apply("add", *(apply("pow", x, TWO) for x in xs)))),
    "hankel1": (2, partial(_hankel, partial(apply, "add"))),
    "hankel2": (2, partial(_hankel, minus)),
    "spherical_jn": (2, partial(_spherical, "besselj")),
    "spherical_yn": (2, partial(_spherical, "bessely")),
}
