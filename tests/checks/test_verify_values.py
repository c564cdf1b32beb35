"""The evaluator under `verify`, against mpmath and closed forms."""

from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference import mp
from spacefactor.checks.verification.evaluator import Evaluator
from spacefactor.checks.verification.sides import TypedFormula
from spacefactor.core.arithmetic.balls import may_be_zero
from spacefactor.core.arithmetic.precision import at_bits
from spacefactor.derivations import InputError, UndecidedError
from spacefactor.inputs.expressions.tree import PI, apply, number
from spacefactor.inputs.expressions.vocabulary import ARITY
from spacefactor.numeric.functions.table import FUNCTIONS
from spacefactor.numeric.functions.values import Unsettled

OTHERWISE = {
    "abs": abs,
    "log2": lambda x: mp.log(x, 2),
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "heaviside": lambda x: (1 + mp.sign(x)) / 2,
    "kronecker": lambda a, b: int(a == b),
    "mod": lambda a, b: a % b,
    "factorial2": mp.fac2,
    "min": min,
    "max": max,
    "chebyshevt": mp.chebyt,
    "chebyshevu": mp.chebyu,
}
WHOLE = {"factorial2": ["7"], "besseljzero": ["1.5", "3"], "root": ["1.7", "3"]}


def value(text, digits=50, **point):
    return mp.convert(TypedFormula("formula", text).value(point, digits))


@pytest.mark.parametrize("function", ARITY)
@pytest.mark.parametrize(("first", "last"), [("3", "0.35"), ("-2", "-2.6"), ("0.7", "31.4")])
def test_every_function_against_mpmath(function, first, last):
    orders = [first, "1.25", "2.5", "3.5", "4.5"][: (ARITY[function] or 2) - 1]
    arguments = WHOLE.get(function, [*orders, last])
    if function in ("beta", "binomial", "hyp0f1"):
        arguments[0] += "1" if "." in first else ".1"
    reference = OTHERWISE.get(function) or getattr(mp, function.lower())
    expected = reference(*(int(a) if a.isdigit() else mp.mpf(a) for a in arguments))
    assert abs(value(f"{function}({', '.join(arguments)})") - expected) <= 1e-50 * abs(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(pi + 1e-200) - pi", lambda: mp.mpf("1e-200")),
        ("1 - cos(10^-150)", lambda: mp.mpf("5e-301")),
        ("T_60(0.99) + 0", lambda: mp.cos(60 * mp.acos(mp.mpf("0.99")))),
        ("T_1000(cos(1))", lambda: mp.cos(1000)),
        (
            "J_100(0.1) + J_-3(299.9) 1e-290",
            lambda: mp.besselj(100, "0.1") + mp.besselj(-3, "299.9") / 10**290,
        ),
        ("acosh(1 + 1e-40)", lambda: mp.acosh(1 + mp.mpf("1e-40"))),
        ("integral(x^8/sqrt(1-x^2), x, -1, 1)", lambda: 35 * mp.pi / 128),
        (
            "integral(1 + exp(-1e12 (t^2 - 0.6t + 0.09)), t, 0, 1)",
            lambda: 1 + mp.sqrt(mp.pi) / 10**6,
        ),
        ("integral(abs(sin t), t, 3pi, 0)", lambda: -6),
        ("integral(sign((t-0.5001)(t-0.5002)), t, 0, 1)", lambda: mp.mpf("0.9998")),
        ("integral(ln(cos t), t, 0, pi/2)", lambda: -mp.pi * mp.log(2) / 2),
        ("integral(cos(200t), t, 0, 1)", lambda: mp.sin(200) / 200),
        ("integral(x/(e^x - 1), x, 0, inf)", lambda: mp.pi**2 / 6),
        ("integral(e^x, x, -inf, 1)", lambda: mp.e),
        ("integral(|1 - cos(pi x)|^2/x^2, x, 0, inf)", lambda: mp.pi**2 / 2),
        ("sum(1/k^1.5, k, 1, inf)", lambda: mp.zeta(1.5)),
        ("sum((-1)^k/(2k+1), k, 0, inf)", lambda: mp.pi / 4),
        ("sum(sin(k)/k, k, 1, inf)", lambda: (mp.pi - 1) / 2),
        ("sum((-80)^k/k!, k, 0, inf)", lambda: mp.exp(-80)),
        ("sum(2^-k + 1000^k/(k! e^1000), k, 0, inf)", lambda: 3),
        ("sum(2^-k + kronecker(k, 900), k, 0, inf)", lambda: 3),
        ("sum(J_k(7)^2, k, -inf, inf)", lambda: 1),
        ("product(1 - 1/(4k^2), k, 1, inf)", lambda: 2 / mp.pi),
        ("sum(k, k, 3, 1) + product(k, k, 3, 1)", lambda: 1),
        ("J_0''(2)", lambda: mp.besselj(0, 2, derivative=2)),
    ],
)
def test_hard_values(text, expected):
    assert abs(value(text) / expected() - 1) < 1e-50


@pytest.mark.parametrize("text", ["sin(pi)", "J_1(besseljzero(1, 2))", "integral(sin x, x, -1, 1)"])
def test_a_true_zero_is_zero(text):
    assert value(text) == 0


@pytest.mark.parametrize(
    "text",
    [
        "1/0",
        "tan(pi/2)",
        "0 (-1)!",
        "floor(besseljzero(1/2, 1)/pi)",
        "exp(-1e10 sin(1))",
        "abs'(0)",
        "abs'(sin(pi))",
        "sum(k, k, 1, 2.5)",
        "sum(1/k, k, 1, inf)",
        "sum(1/sqrt(k), k, 1, inf)",
        "sum((-1)^k (0.001 + 1/k), k, 1, inf)",
        "sum((-1.001)^k/k, k, 1, inf)",
        "integral(1/x, x, -1, 1)",
        "integral(1/(x - 0.3)^2, x, 0, 1)",
        "integral(x/(1 + x^2), x, -inf, inf)",
        "integral(sin(x), x, 0, inf)",
    ],
)
def test_what_has_no_value_is_given_none(text):
    with pytest.raises(UndecidedError):
        value(text)


def test_a_typed_formula():
    formula = TypedFormula("against", "sinc(Nx)/3", ["x", "N"])
    assert (formula.variables, formula.text) == (("N", "x"), "sinc(N*x)/3")
    with mpmath.workdps(5):
        found = formula.value({"N": 3, "x": Fraction(1, 3)}, 100)
    assert abs(mp.convert(found) - mp.sin(1) / 3) < 1e-100
    with pytest.raises(InputError, match="against: 'y' is unknown"):
        TypedFormula("against", "x y", ["x"])


UNARY = [head for head in FUNCTIONS if ARITY.get(head, head in ("neg", "over")) == 1]
TREES = st.recursive(
    st.just(PI) | st.fractions(-4, 4, max_denominator=7).map(number),
    lambda inner: (
        st.builds(apply, st.sampled_from(UNARY), inner)
        | st.builds(
            apply, st.sampled_from(["add", "mul", "pow", "besselj", "besseli"]), inner, inner
        )
        | st.builds(lambda x: apply("add", x, number(Fraction(1, 10**15)), apply("neg", x)), inner)
    ),
    max_leaves=6,
)


@settings(max_examples=250)
@given(TREES)
def test_a_coarse_ball_holds_the_fine_value(node):
    try:
        with at_bits(60):
            coarse = Evaluator(60)(node, {})
        with at_bits(300):
            fine = Evaluator(300)(node, {})
    except Unsettled:
        return
    with at_bits(600):
        assert may_be_zero(coarse - fine)
