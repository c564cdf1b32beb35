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
OPERATORS = ("sum", "product", "integral", "diff", "cases", "limit")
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
    "lim": "limit",
}
_SPELLINGS = {head.lower(): head for head in (*ARITY, *OPERATORS)} | _ALIASES
LETTERED = {
    **dict(zip("JYIK", BESSEL, strict=True)),
    **dict(zip("TUP", POLYNOMIALS, strict=True)),
}
"""J_n(x), J0(x) and their kin."""
LETTERS = frozenset({*LETTERED, *"BCEFHLMQVWhijky", "He", "Li", "psi"})
"""Those that name a function when they have the right scripts and a bracket."""
ALSO_LETTERS = frozenset({"beta", "gamma", "Gamma", "zeta", "limit", "lim"})
"""Functions only before a bracket."""
CONSTANTS = {
    "pi": PI,
    "Pi": PI,
    **dict.fromkeys(["e", "E"], E),
    **dict.fromkeys(["i", "j", "I"], IMAGINARY),
    **dict.fromkeys(["inf", "oo", "infinity"], INFINITY),
    **dict.fromkeys(["euler_gamma", "EulerGamma"], Node("constant", label="euler_gamma")),
}
ORTHOGONAL = {"gegenbauer": 3, "jacobi": 4, "assoc_laguerre": 3, "hermite": 2}
"""Polynomials in the last argument when the first is a whole number from 0 up."""
SPHERICAL = {f"spherical_{letter}n": "bessel" + letter for letter in "jyik"}
"""Each is sqrt(pi/2)/sqrt(x) times that function of the order n + 1/2, or the limit of it at 0."""
SPECIAL = {
    **ORTHOGONAL,
    **dict.fromkeys([*SPHERICAL, "angerj", "webere", "pochhammer", "polygamma", "expint"], 2),
    **dict.fromkeys(["lowergamma", "uppergamma", "hurwitz", "polylog", "bernoulli"], 2),
    **dict.fromkeys(["Chi", "erfi", "fresnels", "fresnelc", "airyai", "airybi", "lambertw"], 1),
    **dict.fromkeys(["assoc_legendre", "assoc_legendreq", "hyperu"], 3),
    **{
        head: p + q + 1
        for p in range(5)
        for q in range(4)
        if (head := f"hyp{p}f{q}") not in HYPERGEOMETRIC and p + q
    },
    "rgamma": 1,
}
"""More functions, with their numbers of arguments. A variable or a product of variables that is
spelt the same comes first."""
COMPOUNDS = {
    head: (tuple(parameters.rstrip(")").split(", ")), body)
    for line in (
        "E1(z) = expint(1, z)",
        "Ein(z) = z hyp2f2(1, 1, 2, 2, -z)",
        "Cin(z) = z^2/4 * hyp2f3(1, 1, 2, 2, 3/2, -z^2/4)",
        "li(x) = Ei(ln(x))",
        "auxiliary_f(z) = Ci(z) sin(z) - (Si(z) - pi/2) cos(z)",
        "auxiliary_g(z) = -Ci(z) cos(z) - (Si(z) - pi/2) sin(z)",
        "dawson(z) = sqrt(pi)/2 * exp(-z^2) * erfi(z)",
        "gd(x) = 2 atan(tanh(x/2))",
        "agd(x) = atanh(sin(x))",
        "laguerre(n, x) = assoc_laguerre(n, 0, x)",
        "hermite_prob(n, x) = 2^(-n/2) hermite(n, x/sqrt(2))",
        "chebyshevv(n, x) = chebyshevu(n, x) - chebyshevu(n - 1, x)",
        "chebyshevw(n, x) = chebyshevu(n, x) + chebyshevu(n - 1, x)",
        "legendreq(n, x) = assoc_legendreq(n, 0, x)",
        "Ynm(n, m, a, b) = sqrt((2n + 1) (n - m)!/(4 pi (n + m)!)) exp(i m b) "
        "* assoc_legendre(n, m, cos(a))",
        "spherical_h1(n, z) = spherical_jn(n, z) + i spherical_yn(n, z)",
        "spherical_h2(n, z) = spherical_jn(n, z) - i spherical_yn(n, z)",
        "spherical_i2(n, z) = spherical_in(-n - 1, z)",
        "cylinder_C(n, z) = besselj(n, z) + sqrt(2) bessely(n, z)",
        "cylinder_D(n, z) = sqrt(5) besselj(n, z) - sqrt(3) bessely(n, z)",
        "cylinder_Z(n, z) = besseli(n, z) + sqrt(2) exp(n pi i) besselk(n, z)",
        "ber(n, x) = re(besselj(n, x exp(3 pi i/4)))",
        "bei(n, x) = im(besselj(n, x exp(3 pi i/4)))",
        "ker(n, x) = re(exp(-n pi i/2) besselk(n, x exp(pi i/4)))",
        "kei(n, x) = im(exp(-n pi i/2) besselk(n, x exp(pi i/4)))",
        "betainc(x, a, b) = x^a/a * hyp2f1(a, 1 - b, a + 1, x)",
        "harmonic(n) = digamma(n + 1) + euler_gamma",
        "euler(n, x) = 2/(n + 1) * (bernoulli(n + 1, x) - 2^(n + 1) bernoulli(n + 1, x/2))",
        "whitm(k, m, z) = exp(-z/2) * z^(m + 1/2) hyp1f1(m - k + 1/2, 1 + 2m, z)",
        "whitw(k, m, z) = exp(-z/2) * z^(m + 1/2) hyperu(m - k + 1/2, 1 + 2m, z)",
    )
    for left, body in [line.split(" = ")]
    for head, parameters in [left.split("(")]
}
"""Functions that are written out in others once the formula has been echoed."""
_SPECIAL_ALIASES = {
    **dict.fromkeys(["poch", "rf"], "pochhammer"),
    **dict.fromkeys(["genlaguerre", "eval_genlaguerre"], "assoc_laguerre"),
    **{f"eval_{head}": head for head in ("gegenbauer", "jacobi", "laguerre", "hermite")},
    **{"Ai": "airyai", "Bi": "airybi", "anger": "angerj", "weber": "webere", "exp1": "E1"},
    **{"expn": "expint", "dawsn": "dawson", "LambertW": "lambertw", "ph": "arg"},
}
Shorthand = tuple[int, Callable[..., Node]]
"""The number of arguments, and what they make."""
_RECIPROCALS = {"cot": "atan", "sec": "acos", "csc": "asin", "coth": "atanh"}
_RECIPROCALS |= {"sech": "acosh", "csch": "asinh"}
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


def special_named(word: str) -> str | None:
    """In its own letter case only: Chi is not chi."""
    return word if word in SPECIAL or word in COMPOUNDS else _SPECIAL_ALIASES.get(word)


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


def _pulse(x: Node) -> Node:
    return apply("heaviside", minus(ratio(ONE, TWO), apply("abs", x)))


SHORTHANDS: dict[str, Shorthand] = {
    **{
        word: (count, partial(apply, head))
        for count, heads in _SAME.items()
        for word, head in heads.items()
    },
    **dict.fromkeys(["deg2rad", "radians"], (1, _radians)),
    **dict.fromkeys(["rad2deg", "degrees"], (1, _degrees)),
    **{f + "d": (1, partial(_of, f, _radians)) for f in CIRCULAR[:3]},
    **{f"a{f}d": (1, partial(_in_degrees, "a" + f)) for f in CIRCULAR[:3]},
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
    "rect": (1, _pulse),
    "tri": (1, lambda x: apply("max", minus(ONE, apply("abs", x)), number(0))),
}
