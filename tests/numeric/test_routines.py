"""`lambdify`, against mpmath at 120 digits and against limits that are known."""

import pickle
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from reference import mp
from spacefactor import derivations, numeric
from spacefactor.core.errors import InputError
from spacefactor.numeric.routines import routine as routines
from spacefactor.numeric.routines.precise import Precise

x, y = sp.symbols("x y")
pytestmark = pytest.mark.filterwarnings("error")


def assert_keeps_digits(text, true, points):
    found = numeric.lambdify(text, "x")(np.array(points))
    for point, value in zip(points, found.tolist(), strict=True):
        expected = true(mp.convert(point))
        assert abs(value - expected) <= abs(expected) * 1e-13 + 1e-320, (text, point)


def beside(place):
    return [place + way * gap for way in (-1, 1) for gap in (1e-15, 1e-11, 1e-7, 1e-4, 0.02)]


SPREAD = [*np.geomspace(1e-12, 90, 23), *np.random.default_rng(0).uniform(-12, 25, 24)]
FUNCTIONS = {
    **{
        f"{name}(x/3)": lambda at, name=name: getattr(mp, name.lower())(at / 3)
        for name in (
            *("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "sech", "exp", "log", "sqrt"),
            *("asin", "acos", "atan", "asinh", "acosh", "atanh", "sinc", "floor", "sign"),
            *("erf", "erfc", "gamma", "loggamma", "Si", "Ci"),
        )
    },
    **{
        f"bessel{letter}({order}, x)": lambda at, letter=letter, order=order: getattr(
            mp, "bessel" + letter
        )(mp.convert(Fraction(order)), at)
        for letter, orders in {"j": "0 1 1/3 21/2", "y": "3/10", "i": "0 5/2", "k": "3/10"}.items()
        for order in orders.split()
    },
    "x^(1/3) + 2^x": lambda at: mp.cbrt(at) + 2**at,
    "cos(pi*x/3) + i*sin(pi*x)": lambda at: mp.mpc(mp.cospi(at / 3), mp.sinpi(at)),
    "exp(i*pi*x)/(x - i)": lambda at: mp.expjpi(at) / (at - 1j),
    "besseli(1, sqrt(9 - x^2))": lambda at: mp.besseli(1, mp.sqrt(9 - at * at)),
    "besselj(1/3, -i*x)": lambda at: mp.besselj(1 / mp.mpf(3), -1j * at),
    "struveh(1, x)": lambda at: mp.struveh(1, at),
    "hyp1f2(1, 3/2, 5/2, -x^2)": lambda at: mp.hyp1f2(1, 1.5, 2.5, -at * at),
    "legendre(7, x/9)*hermite(4, x)": lambda at: mp.legendre(7, at / 9) * mp.hermite(4, at),
    "max(x, 1/x, 2) - min(1, x)": lambda at: max(at, 1 / at, 2) - min(1, at),
    "cases((x^2 - 2, x < 3), (sqrt(x - 3), True))": lambda at: (
        at * at - 2 if at < 3 else mp.sqrt(at - 3)
    ),
    "sum(cos(k*x)/k, k, 1, 9)": lambda at: mp.fsum(mp.cos(k * at) / k for k in range(1, 10)),
}


@pytest.mark.parametrize("text", FUNCTIONS)
def test_each_function_keeps_its_digits_on_and_off_its_real_domain(text):
    assert_keeps_digits(text, FUNCTIONS[text], SPREAD)


@pytest.mark.parametrize(
    "name", ["sin", "tan", "cosh", "tanh", "exp", "log", "sqrt", "acos", "erf"]
)
def test_complex_arguments_and_both_sides_of_a_cut(name):
    points = [1 + 2j, -3 + 0j, -3 - 1e-300j, -3 + 1e-20j, 4 - 1e-17j, 1e-9 - 2e-9j, 0.3 + 20j]
    assert_keeps_digits(f"{name}(x/3)", lambda at: getattr(mp, name)(at / 3), points)


@pytest.mark.parametrize(
    ("text", "true", "points"),
    [
        ("(1 - cos(x))/x^2", lambda at: (1 - mp.cos(at)) / at**2, beside(0) + beside(2 * np.pi)),
        (
            "cos(pi*x)/(1 - 4x^2)",
            lambda at: mp.cospi(at) / (1 - 4 * at * at),
            beside(0.5) + beside(7.5),
        ),
        ("J1(pi*x)/x", lambda at: mp.besselj(1, mp.pi * at) / at, beside(1.2196698912665045)),
        ("sqrt(x + 1) - sqrt(x)", lambda at: mp.sqrt(at + 1) - mp.sqrt(at), [1e3, 1e9, 1e17, 1e80]),
        ("sin(x/3)", lambda at: mp.sin(at / 3), [1e5, 1e12, 1e22, 1e70]),
        ("exp(x)/cosh(x + 1)", lambda at: mp.exp(at) / mp.cosh(at + 1), [700.0, 720.0, 2e4, 1e9]),
        ("exp(-x)*exp(x/2)^2", lambda at: 1, [710.0, 744.0, 800.0, 2e4]),
        ("I0(x)*exp(-x)", lambda at: mp.besseli(0, at) * mp.exp(-at), [1.0, 700.0, 720.0, 1e6]),
        ("x*x*x/x^2", lambda at: at, [1e-110, 1e-160, 1e200, 5e-324]),
        ("exp(-x^2)", lambda at: mp.exp(-at * at), [26.0, 27.1, 30.0, 1e9]),
        ("asin(x/3) - pi/2", lambda at: mp.asin(at / 3) - mp.pi / 2, beside(3)),
        ("chebyshevt(1000, x)", lambda at: mp.cos(1000 * mp.acos(at)), [*beside(1), 0.3, -0.77]),
        (sp.chebyshevt(150, x), lambda at: mp.cos(150 * mp.acos(at)), [*beside(1), 0.3, -0.77]),
        ("legendre(2000, x)", lambda at: mp.legendre(2000, at), [0.3, 0.9999]),
    ],
    ids=lambda value: str(value)[:30] if not callable(value) else "",
)
def test_where_plain_float64_fails(text, true, points):
    assert_keeps_digits(text, true, points)


@pytest.mark.parametrize(
    ("text", "point", "limit"),
    [
        ("(sin(x) - x + x^3/6 - x^5/120)/x^7", {"x": 0}, -1 / mp.mpf(5040)),
        ("(exp(x) - e)/(x - 1)", {"x": 1}, mp.e),
        ("cos(pi*z)/(1 - 4z^2)", {"z": -0.5}, mp.pi / 4),
        ("sinh(sqrt(9 - z^2))/sqrt(9 - z^2)", {"z": 3}, 1),
        ("besselj(nu, x)/x^nu", {"nu": 0.25, "x": 0}, 2 ** mp.mpf(-0.25) / mp.gamma(1.25)),
        ("struveh(1, x)/x^2", {"x": 0}, 2 / (3 * mp.pi)),
        ("gamma(x)*sin(pi*x)", {"x": -2}, mp.pi / 2),
        ("x^x + x*log(x)", {"x": 0}, 1),
        ("(1 - cos(x))/x", {"x": 0}, 0),
        ("1e-60 + (1 - cos(x))/x", {"x": 0}, mp.mpf("1e-60")),
        ("sin(N*pi*u)/sin(pi*u)", {"N": 6, "u": 1}, -6),
        ("(x^3 - y^3)/(x - y)", {"x": 2, "y": 2}, 12),
        ("sin(x)*tan(2y)/(x*y)", {"x": 0, "y": 0}, 2),
        ("J1(hypot(x, y))/hypot(x, y)", {"x": 0, "y": 0}, 0.5),
        ("(exp(z) - 1)/z", {"z": 0j}, 1),
    ],
)
def test_removable_singularities(text, point, limit):
    routine = numeric.lambdify(text, list(point))
    assert abs(routine(*point.values()) - limit) <= abs(limit) * 1e-15
    precise = routine(*point.values(), digits=40)
    assert abs(mp.convert(precise) - limit) <= abs(limit) * mp.mpf("1e-39")
    assert precise.assurance == "agreed"


@pytest.mark.parametrize(
    ("text", "point", "cause"),
    [
        ("1/x", [0], "grows without bound"),
        ("log(x)", [0], "grows without bound"),
        ("tan(pi*x)", [0.5], "grows without bound"),
        ("gamma(x)", [-3], "grows without bound"),
        ("sin(x)/x + exp(-y)/x", [0, 900], "grows without bound"),
        ("abs(x)/x", [0], "no single limit"),
        ("sign(cos(1/x))", [0], "no single limit"),
        ("atan(1/x)", [0], "no single limit"),
        ("x*y/(x^2 + y^2)", [0, 0], "no single limit"),
        ("x^2*y/(x^4 + y^2)", [0, 0], "no single limit"),
        ("cases((1, x > 0))", [-1], "meets none of its cases"),
    ],
)
@pytest.mark.parametrize("digits", [None, 20])
def test_a_point_with_no_value_is_named(text, point, cause, digits):
    routine = numeric.lambdify(text, "xy"[: len(point)].replace("xy", "x y"))
    with pytest.raises(InputError, match=f"none at x = {point[0]}.*{cause}"):
        routine(*([0.75, value] for value in point), digits=digits)


LEAVES = st.sampled_from([x, x, x / 7, sp.pi * x, sp.S.One, sp.Rational(1, 3), sp.pi, sp.I])
FORMULAS = st.recursive(
    LEAVES,
    lambda parts: st.one_of(
        st.builds(
            lambda f, a: f(a),
            st.sampled_from([sp.sin, sp.cos, sp.tanh, sp.sqrt, sp.atan, sp.Abs]),
            parts,
        ),
        st.builds(lambda a, b: a - b, parts, parts),
        st.builds(lambda a, b: a * b + 1, parts, parts),
        st.builds(lambda a, b: a / (b + 2), parts, parts),
    ),
    max_leaves=7,
)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(FORMULAS)
def test_floats_agree_with_balls_on_any_formula(formula):
    points = np.array([1e-9, -1e-4, 0.37, 1 + 1e-12, 3.0000001, np.pi, -6.5, 21.99114857512855])
    routine = numeric.lambdify(formula, x)
    for found, true in zip(routine(points), routine(points, digits=20), strict=True):
        assert abs(found - mp.convert(true)) <= abs(mp.convert(true)) * 1e-13


def test_harmless_points_never_reach_the_balls(monkeypatch):
    routine = numeric.lambdify("cos(pi*z)/(1 - 4z^2) * exp(-z/9) * besseli(0, z)", "z")
    routine(1.0)
    monkeypatch.setattr(Precise, "at", None)
    assert np.isfinite(routine(np.linspace(0.6, 9.4, 70_001) + 1e-7)).all()


def test_without_a_wider_float_the_digits_are_the_same(monkeypatch):
    monkeypatch.setattr(routines, "PRECISIONS", (np.float64,))
    assert_keeps_digits("(1 - cos(x))/x^2", lambda at: (1 - mp.cos(at)) / at**2, beside(0))


def test_a_float_is_binary_and_text_is_decimal():
    routine = numeric.lambdify("10*x - 1")
    assert routine(0.1) == float(routine(0.1, digits=17)) == float(10 * Fraction(0.1) - 1) != 0
    assert routine("0.1") == routine(Fraction(1, 10), digits=9) == 0
    assert numeric.lambdify("x - 2^60")([0.0, 2**60 + 1]).tolist() == [-(2.0**60), 1]


def test_a_condition_that_no_ball_decides_is_a_tie():
    value = numeric.lambdify("cases((5, sqrt(x)^2 = 2), (1, True))")(2, digits=5)
    assert (value, value.assurance) == (5, "agreed")


def test_shapes_and_types():
    routine = numeric.lambdify(sp.sqrt(x) + y, [y, x])
    assert routine([[0], [1]], np.array([1, 4, 9])).tolist() == [[1, 2, 3], [2, 3, 4]]
    assert routine(0, [4, -4]).tolist() == [2, 2j]
    assert (type(routine(1, 4)), routine(1, []).shape) == (np.float64, (0,))
    assert numeric.lambdify("cos(sqrt(x))")([-1, 1]).dtype == np.float64
    assert numeric.lambdify("3", "x")(np.zeros((2, 1))).tolist() == [[3], [3]]
    assert pickle.loads(pickle.dumps(routine))(1, 4) == 3
    assert str(numeric.lambdify("exp(x)")(800, digits=5)) == "2.7264e+347"
    assert str(numeric.lambdify("sin(x)^2 + cos(x)^2 - 1")(1, digits=5)).startswith("0e-")


def test_named_formulas_and_derivations():
    assert numeric.lambdify("chebyshev.x0_from_ratio")(26, 3) == pytest.approx(2, rel=1e-15)
    pattern = numeric.lambdify(derivations.fourier_transform("cos(pi*t/2)^2"))
    np.testing.assert_allclose(pattern([0, 1, 1.5, 2]), [1, 0.5, 8 / (15 * np.pi), 0], rtol=1e-14)
    disc = numeric.lambdify(derivations.hankel_transform("(1-t^2)^nu", where="nu > 0"), "z, nu")
    np.testing.assert_allclose(disc([0, 1e-30], 1.5), 0.4, rtol=1e-14)
    assert numeric.lambdify(sp.Derivative(sp.sinc(x), x, 2), x)(1e-9) == pytest.approx(-1 / 3)


@pytest.mark.parametrize(
    ("expression", "arguments", "values", "message"),
    [
        ("x + y", "x", [], "lack y"),
        ("x + y", None, [], "give the order of x, y"),
        ("x", "x, x", [], "different names"),
        ("integral(t, t, 0, x)", "x", [], "integral, which is not evaluated"),
        ("sum(x^k, k, 0, inf)", "x", [], "infinity"),
        (sp.Function("f")(x), x, [], "cannot evaluate f"),
        ([x], x, [], "is a list"),
        ("x", "x", [1, 2], "2 are given"),
        ("x", "x", [[1, np.nan]], "nan is not a finite number"),
        ("x", "x", ["one"], "not a finite number"),
        ("x", "x", [[[1], [1, 2]]], "unlike lengths"),
        ("x*y", "x y", [[1, 2], [1, 2, 3]], "shapes that broadcast"),
        ("exp(x)", "x", [[1, 800]], "at x = 800 is beyond float64; give digits"),
    ],
)
def test_refusals(expression, arguments, values, message):
    with pytest.raises(InputError, match=message):
        numeric.lambdify(expression, arguments)(*values)


def test_a_tie_between_constants_is_taken():
    assert numeric.lambdify("cases((x, sin(pi/3)^2 = 3/4), (0, otherwise))", "x")(2.0) == 2


@pytest.mark.skipif(len(routines.PRECISIONS) < 2, reason="long double is no wider")
def test_coefficients_below_float64_need_no_balls(monkeypatch):
    monkeypatch.delattr(routines.Routine, "_in_balls")
    assert_keeps_digits("sum(x^k/k!, k, 0, 400)", mp.exp, [0.5, 3.0, 120.0])


def test_a_long_sum_does_not_hold_every_term_at_every_point():
    routine, points = numeric.lambdify("sum(x + k, k, 1, 600)", "x"), np.arange(60_000.0)
    tracemalloc.start()
    try:
        assert (routine(points) == 600 * points + 300 * 601).all()
        assert tracemalloc.get_traced_memory()[1] < 600 * points.nbytes / 2
    finally:
        tracemalloc.stop()
