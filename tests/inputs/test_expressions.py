import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from spacefactor.derivations import InputError
from spacefactor.derivations.named_formulas import find_named
from spacefactor.inputs.expressions.definitions import Meaning
from spacefactor.inputs.expressions.functions import parse
from spacefactor.inputs.expressions.parser import read_expression
from spacefactor.inputs.expressions.tokens import Dialect
from spacefactor.inputs.expressions.tree import free_names, name, substitute, written

NAMES = ("x", "y", "n", "u", "r", "m", "N", "S", "Q", "beta", "lambda", "theta_0", "nbar")


def read(text, names=NAMES, **dialect):
    return read_expression("formula", text, Dialect(names, **dialect))[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2x**2 - 3nx", "2*x^2 - 3*n*x"),
        ("-x^2 + 2^-x y", "-x^2 + 2^(-x)*y"),
        ("x^y^n", "x^(y^n)"),
        ("1/2x", "1/2*x"),
        ("beta(x+1) lambda N S Q", "beta*(x + 1)*lambda*N*S*Q"),
        (
            "J0(x) I_1(x) T_n(x) J_{n+1}^2(x)",
            "besselj(0, x)*besseli(1, x)*chebyshevt(n, x)*besselj(n + 1, x)^2",
        ),
        ("arccos(x) + ln x + Abs(x)", "acos(x) + ln(x) + abs(x)"),
        ("2sinx cos2x", "2*sin(x)*cos(2*x)"),
        ("\N{MINUS SIGN}2\u03c0x\xb2 \xd7 \u221ax", "-2*pi*x^2*sqrt(x)"),
        ("\u03b8\u2080 + \u03b80 + theta0 + \\theta_{0}", "theta_0 + theta_0 + theta_0 + theta_0"),
        ("cos 60\xb0 + 1\xbd", "cos(60*pi/180) + (1 + 1/2)"),
        ("|x||y| + ||x| - y|", "abs(x)*abs(y) + abs(abs(x) - y)"),
        ("(2n)!!/n!", "factorial2(2*n)/factorial(n)"),
        (r"$\frac12 \left[ x \cdot y \right]^{2} \quad (6.52)$", "1/2*(x*y)^2"),
        (r"\sin^2\pi u/2 \cos^{-1} x", "sin(pi*u/2)^2*acos(x)"),
        (r"\sin x / x", "sin(x)/x"),
        (r"\text{sinc } \pi(u + n)", "sinc(pi*(u + n))"),
        (r"re^{im\beta} e^{j2\pi x}", "r*e^(i*m*beta)*e^(j*2*pi*x)"),
        (r"\sqrt[3]{x} \binom{n}{2} \lfloor x \rfloor", "root(x, 3)*binomial(n, 2)*floor(x)"),
        (r"\log_{2} x + log(x, 2)", "ln(x)/ln(2) + ln(x)/ln(2)"),
        (r"\sum_{k=1}^{\bar{n}-1} kx + 1", "sum(k*x, k, 1, nbar - 1) + 1"),
        (r"\prod_{k=1}^n k / \prod_{q=1}^n q", "product(k, k, 1, n)/product(q, q, 1, n)"),
        (r"\prod_{k=1}^n k \sum_{q=1}^k q", "product(k*sum(q, q, 1, k), k, 1, n)"),
        (
            r"\sum_{\substack{k=0 \\ k \neq m}}^n k",
            "sum(cases((k, k != m), (0, otherwise)), k, 0, n)",
        ),
        ("Sum(k, (k, 0, n)) - sum(k, k=0..n)", "sum(k, k, 0, n) - sum(k, k, 0, n)"),
        (r"\int_0^\infty \cos ut\,dt + 1", "integral(cos(u*t), t, 0, inf) + 1"),
        (r"\int_0^1 \frac{dt}{1+t}", "integral(1/(1 + t), t, 0, 1)"),
        (r"\int_0^1 \int_0^s st \mathrm{d}t ds", "integral(integral(s*t, t, 0, s), s, 0, 1)"),
        (r"\frac{d^2}{dx^2} x^n + d/dx y", "diff(x^n, x, 2) + diff(y, x)"),
        (r"\frac{\partial \sin x}{\partial x} - J_1'(x)", "diff(sin(x), x) - besselj'(1, x)"),
        (
            r"\begin{cases} x, & x < 0 \\ y & \text{otherwise} \end{cases}",
            "cases((x, x < 0), (y, otherwise))",
        ),
    ],
)
def test_how_formulas_are_read(text, expected):
    assert written(read(text)) == expected


def test_a_spacing_d_is_not_a_differential():
    node = read(r"\int_0^1 \cos k d u \, du", ("k", "d"))
    assert written(node) == "integral(cos(k*d*u), u, 0, 1)"


def test_without_known_names_a_word_is_one_name_except_in_latex():
    assert list(free_names(read("level sin(kd)", (), any_name=True))) == ["level", "kd"]
    assert list(free_names(read(r"\sin kd", (), any_name=True))) == ["k", "d"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').system('true')", "syntax error"),
        ("x.real", "syntax error"),
        ("x if x else 1", "syntax error"),
        ("[x for x in (1,)]", "syntax error"),
        ("(lambda: 1)()", "syntax error"),
        ("x; y", "syntax error"),
        ("9^9^9^9", "too large"),
        ("x + 9^9^9", "too large"),
        ("exp(exp(exp(9)))", "too large"),
        ("((99!)!)!", "too large"),
        ("1e999999", "too long"),
        ("(" * 10_000 + "x" + ")" * 10_000, "characters long"),
        ("(" * 2000 + "x" + ")" * 2000, "nested"),
        (r"\sqrt" * 900 + " x", "nested"),
        ("x" + "! " * 2000, "nested"),
        ("1 000", "two numbers"),
        ("sin(x, y)", "wrong number"),
        (r"\int x dx", "without limits"),
        (r"\int_0^1 x", "without its dx"),
        (r"\sum_{k=1}^n a_k", "how a_k depends on k"),
        (r"a_{n+1}", "computed subscript"),
        (r"\ln^{-1} x", "ambiguous"),
        ("", "syntax error"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=rf"^formula: [^\n]*{cause}[^\n]*allowed"):
        read(text)


@pytest.mark.parametrize(
    "text", ["gamma(t)", "sum(t, k, 1, 2)", "t!", "i t", "elementary.position(t, 1, 1)"]
)
def test_sources_refuse_what_their_numeric_code_cannot_evaluate(text):
    with pytest.raises(InputError, match="is unknown"):
        parse("source", text, {"t": sp.Symbol("t")})


def test_substitution_captures_no_name():
    node = substitute(read("sum(k x, k, 1, x)"), {"x": name("k")})
    assert written(node) == "sum(k'*k, k', 1, k)"


PIECES = (
    r"x n 2 0.5 + - * / ^ _ ( ) { } [ ] | , ! ' = & sin log J d pi inf sum( diff( cases( "
    r"\frac \sum \int \sqrt \begin{cases} \end{cases} \\ \left \text{"
)


@settings(max_examples=600)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=9), st.sampled_from(["", " "]))
def test_any_text_is_refused_in_one_line_or_echoed_as_what_it_means(pieces, gap):
    try:
        node = read(gap.join(pieces))
        Meaning("formula", NAMES, {}, find_named).of(node)
    except InputError as refusal:
        problem = str(refusal)
    else:
        names, problem = tuple(free_names(node)), ""
        assert written(read(written(node), names)) == written(node)
    assert "\n" not in problem


def test_a_derivative_of_computed_order_is_echoed():
    assert written(read(r"\sin^{(2n)}(x)")) == "diff(sin(x), x, 2*n)"
