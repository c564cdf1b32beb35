"""The shape of a real function of y, and other ways to write it that a rule may take."""

from collections.abc import Iterator

import sympy as sp
from sympy.simplify.fu import TR8

from ...core.aliases import Expr
from ..rewriting import with_exponentials, without
from ..symbols import theta
from .chebyshev_coefficients import y
from .chebyshev_hypergeometric import v
from .masters import product_series

_LONGEST = 400


def rewritings(function: Expr) -> Iterator[Expr]:
    for change in (
        _by_known_functions,
        _with_logarithms_split,
        _with_roots_joined,
        _with_bessels_joined,
        _multiplied,
    ):
        other = change(function)
        if other != function and sp.count_ops(other) <= _LONGEST:
            yield other


def _by_known_functions(function: Expr) -> Expr:
    return with_exponentials(without(function, sp.sinc, sp.erfc, sp.acos, sp.atanh), y)


def _with_logarithms_split(function: Expr) -> Expr:
    """The argument is positive, so it is the product of its factors' magnitudes."""

    def split(argument: Expr) -> Expr:
        argument = argument.args[0] if isinstance(argument, sp.Abs) else argument
        constant, rest = sp.factor(argument).as_independent(y, as_Add=False)
        powers = [factor.as_base_exp() for factor in sp.Mul.make_args(rest)]
        return sp.log(abs(constant)) + sp.Add(*(n * sp.log(abs(base)) for base, n in powers))

    return function.replace(lambda p: isinstance(p, sp.log) and p.has(y), lambda p: split(*p.args))


def _with_roots_joined(function: Expr) -> Expr:
    """Powers of two lines that differ by a whole number, as a polynomial times one power."""
    roots = [f for f in sp.Mul.make_args(function) if f.is_Pow and not f.exp.is_Integer]
    if len(roots) != 2 or not (roots[0].exp - roots[1].exp).is_Integer:
        return function
    low, high = roots if roots[0].exp - roots[1].exp < 0 else roots[::-1]
    joined = sp.expand(low.base * high.base) ** low.exp * high.base ** (high.exp - low.exp)
    return function / low / high * joined


def _with_bessels_joined(function: Expr) -> Expr:
    """The product of two of one kind and argument is one series."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(function) if factor.has(y))
    calls = [
        base
        for base, count in powers
        if base.func in (sp.besselj, sp.besseli) and count in (1, 2)
        for _ in range(count)
    ]
    if len(calls) != 2 or len({(call.func, call.args[1]) for call in calls}) != 1:
        return function
    (mu, u), (nu, _) = (call.args for call in calls)
    square = u**2 if calls[0].func is sp.besseli else -(u**2)
    series = sp.hyper(*product_series(mu, nu, square / 4))
    first = (u / 2) ** (mu + nu) / (sp.gamma(mu + 1) * sp.gamma(nu + 1))
    return function / sp.Mul(*calls) * first * series


def _multiplied(function: Expr) -> Expr:
    """Sums multiplied out, and products of waves as sums."""
    if function.is_Mul or function.is_Pow:
        function = function.replace(
            lambda p: isinstance(p, sp.cosh | sp.sinh) and p.has(y), lambda p: p.rewrite(sp.exp)
        )
    terms = sp.Add.make_args(sp.expand_mul(TR8(sp.expand_multinomial(function))))
    return sp.Add(*(sp.powsimp(term, combine="exp") for term in terms))


def as_line(expression: Expr) -> tuple[Expr, Expr] | None:
    """Slope and offset."""
    if not (expression.has(y) and expression.is_polynomial(y)):
        return None
    terms = sp.Poly(expression, y).all_coeffs()
    return (terms[0], terms[1]) if len(terms) == 2 else None


def parity_of(function: Expr) -> int | None:
    mirrored = function.xreplace({y: -y})
    for parity, sign in enumerate((1, -1)):
        if mirrored == sign * function or (
            function.is_rational_function(y) and sp.cancel(mirrored - sign * function) == 0
        ):
            return parity
    return None


def roots_of(polynomial: Expr) -> dict[Expr, int]:
    """All of them, if they are short. With parameters, only linear factors are sure to be real."""
    if not polynomial.has(y):
        return {}
    factors = [sp.Poly(f, y) for f, _ in sp.factor_list(polynomial, y)[1]]
    if any(f.degree() > 1 and f.free_symbols != {y} for f in factors):
        return {}
    roots = sp.roots(polynomial, y, cubics=False, quartics=False)
    if sum(roots.values()) < sp.degree(polynomial, y):
        return {}
    return {sp.expand_complex(r) if r.is_number else r: count for r, count in roots.items()}


def upper_roots(roots: dict[Expr, int]) -> Iterator[tuple[Expr, int, int]]:
    """With its count, and 2 if it stands for its conjugate too."""
    for root, count in roots.items():
        if not root.has(sp.I) or sp.im(root) > 0:
            yield root, count, 2 if root.has(sp.I) else 1


def at_half_angle(function: Expr) -> Expr:
    """In v, with y = 2 v^2 - 1."""

    def is_polynomial(part: Expr) -> bool:
        return bool(part.is_Add and part.has(y) and part.is_polynomial(y))

    multiplied = function.replace(is_polynomial, lambda sum_: sp.expand(sum_.subs(y, 2 * v**2 - 1)))
    return multiplied.xreplace({y: 2 * v**2 - 1})


def in_angles(piece: Expr, sine: Expr) -> Expr:
    def is_root(part: Expr) -> bool:
        is_half = part.is_Pow and part.exp.is_Rational and part.exp.q == 2 and part.base.has(y)
        return bool(is_half and sp.cancel(part.base / (1 - y**2)).is_positive)

    piece = piece.xreplace({sp.acos(y): theta, sp.asin(y): sp.pi / 2 - theta})
    piece = piece.xreplace({sp.acos(-y): sp.pi - theta})
    return piece.replace(is_root, lambda p: (sp.cancel(p.base / (1 - y**2)) * sine**2) ** p.exp)


def with_signs_cancelled(function: Expr) -> Expr:
    """SymPy writes J_1(-u) as (-u)/u J_1(u), and for a sum u leaves that quotient."""

    def cancelled(product: Expr) -> Expr:
        powers = {
            b: n for b, n in product.as_powers_dict().items() if b.is_Add and sp.S(n).is_Integer
        }
        for base, power in powers.items():
            if power < 0 and -base in powers:
                product *= (-1) ** power * (-base) ** power / base**power
        return product

    return function.replace(lambda part: part.is_Mul, cancelled)
