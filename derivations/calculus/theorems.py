"""Each rule of the transforms, proved or cited once."""

from collections.abc import Callable, Iterable
from weakref import WeakKeyDictionary

import sympy as sp

from ...core.aliases import Expr
from ..algebra import by_expanding, by_exponentials, by_gamma_functions
from ..formula import Formula
from ..rewriting import without
from ..symbols import k, n, t, x
from ..worksheet import Worksheet
from . import formulas as f
from .closed_forms import transform
from .distribution import Distribution
from .formulas import c, clifford, d, nu, p, q, s, w
from .masters import applied, product_series
from .terms import Work, as_clifford

_Y, _MU, _HALF = sp.Symbol("y"), sp.Symbol("mu", real=True), sp.S.Half
_WAVE = sp.exp(sp.I * w * t)


def _term(order: Expr, index: Expr) -> Expr:
    """The coefficient of y^index in clifford(order, y)."""
    return 1 / (sp.gamma(index + 1) * sp.gamma(index + order + 1))


def _parts(sheet: Worksheet) -> None:
    factor, exponent = sp.Function("Q")(t), s * t - p * t**2
    inside = (factor.diff(t) + exponent.diff(t) * factor) * sp.exp(exponent)
    sheet.establish(
        sp.Integral(inside, t),
        factor * sp.exp(exponent),
        "Integration by parts. For a polynomial in the bracket, Q follows from the highest power "
        "down. Sines and cosines are exponentials with a complex s.",
        zeros=[(factor * sp.exp(exponent)).diff(t) - inside],
    )


def _gaussian(sheet: Worksheet) -> None:
    formula = f.GAUSSIAN
    reason = "A Gaussian, by completing the square."
    sheet.deduce(formula, reason, zeros=[formula.expression.diff(t) - formula.name.function])


def _fresnel(sheet: Worksheet) -> None:
    zero = f.FRESNEL.expression.diff(t) - f.FRESNEL.name.function
    reason = "A quadratic phase, by completing the square. The same holds with -j for j."
    sheet.deduce(f.FRESNEL, reason, zeros=[zero], by=by_exponentials)


def _pole(sheet: Worksheet) -> None:
    primitive = sp.Ci(w * t) + sp.I * sp.Si(w * t)
    sheet.establish(
        sp.Integral(_WAVE / t, t),
        primitive,
        "A pole. Partial fractions and integration by parts lead to this.",
        zeros=[primitive.diff(t).rewrite(sp.sin) - _WAVE / t],
        by=by_exponentials,
    )


def _shift(sheet: Worksheet) -> None:
    moved = _WAVE.subs(w, w - sp.I * s)
    sheet.prove(sp.exp(s * t) * _WAVE, moved, "An exponential shifts w.", by=by_exponentials)


def _power(sheet: Worksheet) -> None:
    slope = sp.Mul(-sp.I, sp.Derivative(_WAVE, w))
    sheet.prove(t * _WAVE, slope, "A factor t differentiates the transform.")


def _laplacian(sheet: Worksheet) -> None:
    kernel = sp.besselj(0, w * t)
    sheet.prove(
        t**2 * kernel,
        -sp.Derivative(kernel, (w, 2)) - sp.Derivative(kernel, w) / w,
        "A factor t^2 differentiates the transform twice, by Bessel's equation.",
        by=lambda zero: by_expanding(sp.expand_func(zero.doit())),
    )


def _clifford(sheet: Worksheet) -> None:
    series = sp.Sum(_Y**k / (sp.factorial(k) * sp.gamma(k + nu + 1)), (k, 0, sp.oo))
    sheet.define(clifford(nu, _Y), series, "The Bessel-Clifford function, which is entire.")
    sheet.check(
        sp.besselj(nu, x),
        (x / 2) ** nu * clifford(nu, -(x**2) / 4),
        "Bessel's series. I_nu has +x^2/4, and the orders -1/2 and 1/2 give cos and sin.",
        cases=[{nu: order, x: sp.Rational(7, 3)} for order in (-_HALF, 0, sp.Rational(4, 3))],
        scope="three orders",
        status="cited",
    )


def _beta(sheet: Worksheet) -> None:
    zeros = []
    for case in ({p: 1, q: 1}, {p: 2, q: 3}, {p: 4, q: 2}):
        primitive = sp.Poly(f.BETA.name.function.subs(case), t).integrate()
        zeros.append(primitive.eval(1) - f.BETA.expression.subs(case))
    how = "and checked exactly for three cases"
    reason = "Euler's beta integral."
    sheet.deduce(f.BETA, reason, zeros=zeros, status="cited", evidence=how)


def _sonine(sheet: Worksheet, formula: Formula, order: Expr, scale: Expr) -> None:
    """The kernel is `scale` times clifford(order, -(w t)^2/4)."""
    (call,) = formula.expression.atoms(clifford)
    own, at = call.args
    in_c, in_w = at.coeff(c), at.coeff(w, 2)
    # The coefficients of c^k (-w^2/4)^n, with t^2 for the variable of the beta integral.
    left = scale * _term(nu, k) * _term(order, n) * applied(f.BETA, n + order + 1, k + nu + 1)
    shares = sp.gamma(k + n + 1) / (sp.gamma(k + 1) * sp.gamma(n + 1))
    right = formula.expression / call * _term(own, k + n) * shares
    sheet.deduce(
        formula,
        "Sonine's integral, for nu > -1. By the beta integral and the binomial theorem, the terms "
        "in c^k w^(2 n) agree. With c = 0 it gives the transform of (1 - t^2)^nu.",
        zeros=[in_c - 1, 4 * in_w + 1, at - in_c * c - in_w * w**2, left / right - 1],
        by=by_gamma_functions,
    )


def _ends(sheet: Worksheet) -> None:
    sheet.establish(
        clifford(-f.order, _Y),
        _Y**f.order * clifford(f.order, _Y),
        "At a whole negative order the first m terms are 0. So Sonine's integral holds there too, "
        "once their share, which is that of impulses at the edge, is taken away.",
        zeros=[_term(-f.order, k + f.order) - _term(f.order, k)],
    )


def _lommel(sheet: Worksheet) -> None:
    def lowered(order: Expr, at: Expr) -> Expr:
        if sp.expand(order - f.order) != 2:
            return clifford(order, at)
        return (clifford(f.order, at) - (f.order + 1) * clifford(f.order + 1, at)) / at

    primitive = t ** (2 * f.order + 2) * applied(f.LOMMEL, f.order, c * t**2, d * t**2)
    recurrence = (_term(nu + 2, k) + (nu + 1) * _term(nu + 1, k + 1)) / _term(nu, k + 1) - 1
    sheet.deduce(
        f.LOMMEL,
        "Lommel's integral: put c t^2 and d t^2 on the right, multiply by t^(2 m + 2), and "
        "differentiate. The series gives the recurrence that this takes.",
        zeros=[
            by_gamma_functions(recurrence),
            primitive.diff(t).replace(clifford, lowered) - f.LOMMEL.name.function,
        ],
    )


def _cosine(sheet: Worksheet) -> None:
    formula = f.COSINE_POWER
    sheet.check(
        formula.name,
        formula.expression,
        "Cauchy's integral of a power of the cosine, for nu > -1.",
        cases=[{nu: 3, w: 1}, {nu: sp.Rational(7, 2), w: sp.Rational(-13, 2)}],
        scope="two cases",
        status="cited",
    )
    sheet.mark(formula)


def _euler(sheet: Worksheet) -> None:
    ratio = applied(f.BETA, p + k, q) / f.BETA.expression
    sheet.establish(
        sp.Integral(t**k * f.BETA.name.function, (t, 0, 1)),
        f.BETA.expression * sp.rf(p, k) / sp.rf(p + q, k),
        "So term by term, the beta integral of a hypergeometric series is another such series.",
        zeros=[ratio - sp.rf(p, k) / sp.rf(p + q, k)],
        by=by_gamma_functions,
    )


def _logarithm(sheet: Worksheet) -> None:
    formula = f.LOGARITHM
    reason = "The derivative in p of the beta integral for q = 1. It too serves term by term."
    sheet.deduce(formula, reason, zeros=[sp.expand_func(f.BETA(p, 1)).diff(p) - formula.expression])


def _product(sheet: Worksheet) -> None:
    def coefficients(value: Expr) -> list[Expr]:
        """Of its first powers of y, at some orders."""
        value = value.xreplace({_MU: sp.Rational(1, 3), nu: sp.Integer(2)})
        return [sp.expand_func(value.diff(_Y, power).subs(_Y, 0)) for power in range(3)]

    scale = clifford(_MU, 0) * clifford(nu, 0)
    above, below = [nu + _HALF], [nu + 2, 2 * nu + 1]
    for left, right, reason in (
        (
            clifford(_MU, _Y) * clifford(nu, _Y),
            scale * sp.hyper(*product_series(_MU, nu, _Y)),
            "The series of a product of two Bessel functions.",
        ),
        (
            sp.hyper(above, below, _Y),
            as_clifford(above, below, _Y),
            "Lommel's integral of the square of a Bessel function.",
        ),
    ):
        evidence = "and checked exactly for the series to y^2 at one order"
        zeros = coefficients(left - right)
        sheet.establish(left, right, reason, zeros=zeros, status="cited", evidence=evidence)


_RULES: dict[str, tuple[Callable[[Worksheet], None], tuple[str, ...]]] = {
    "parts": (_parts, ()),
    "gaussian": (_gaussian, ()),
    "fresnel": (_fresnel, ()),
    "pole": (_pole, ()),
    "clifford": (_clifford, ()),
    "beta": (_beta, ()),
    "sonine": (
        lambda sheet: _sonine(sheet, f.SONINE_LINE, -_HALF, sp.sqrt(sp.pi)),
        ("clifford", "beta"),
    ),
    "sonine on a disc": (
        lambda sheet: _sonine(sheet, f.SONINE_DISC, sp.S.Zero, sp.S.One),
        ("clifford", "beta"),
    ),
    "ends": (_ends, ("clifford",)),
    "lommel": (_lommel, ("clifford",)),
    "cosine": (_cosine, ()),
    "euler": (_euler, ("beta",)),
    "logarithm": (_logarithm, ("beta",)),
    "product": (_product, ("clifford",)),
    "shift": (_shift, ()),
    "power": (_power, ()),
    "laplacian": (_laplacian, ()),
}
"""How each is stated, and those that it rests on."""
_ONLY_ON_A_DISC = ("sonine on a disc", "lommel", "logarithm", "laplacian")
ON_A_DISC = (*_ONLY_ON_A_DISC, "ends", "euler", "product")
ON_A_LINE = tuple(name for name in _RULES if name not in _ONLY_ON_A_DISC)
_STATED: WeakKeyDictionary[Worksheet, dict[str, int]] = WeakKeyDictionary()


def state_rules(sheet: Worksheet, names: Iterable[str]) -> str:
    """Write those that the sheet lacks. Returns words such as "steps 3 and 5" to cite them by."""
    stated, names = _STATED.setdefault(sheet, {}), sorted(names, key=list(_RULES).index)
    for name in names:
        write, needs = _RULES[name]
        if name not in stated:
            state_rules(sheet, needs)
            write(sheet)
            stated[name] = len(sheet.steps)
    numbers = [str(number) for number in sorted(stated[name] for name in names)]
    if len(numbers) < 2:
        return f"step {numbers[0]}" if numbers else "the definition"
    return f"steps {', '.join(numbers[:-1])} and {numbers[-1]}"


def by_rules(sheet: Worksheet, source: Distribution, at: Expr) -> tuple[Expr, str]:
    """The mean over the aperture of g times the kernel at z = `at`, and the steps that give it."""
    work = Work()
    value = without(transform(source, at, work), sp.sinc)
    return value / source.area, state_rules(sheet, work.rules)
