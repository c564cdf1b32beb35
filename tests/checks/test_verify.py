import subprocess
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from reference import mp, precise
from spacefactor.checks import formulas, verify
from spacefactor.checks.verification import preparation, proof
from spacefactor.checks.verification.claims import read_claim
from spacefactor.checks.verification.sides import TypedFormula
from spacefactor.derivations import InputError, prover
from spacefactor.derivations.named_formulas import all_formulas

RECURRENCE = "besselj(n-1,x)+besselj(n+1,x) = 2*n/x*besselj(n,x)"
X, N = sp.symbols("x n")


def sampled(formula, where=(), **options):
    return verify(formula, where, **{"proof_seconds": 0, "samples": 10, **options})


@pytest.fixture
def provable(monkeypatch):
    """The proof alone, with no sampling to catch its mistakes, and in this process."""
    monkeypatch.setattr(
        proof, "_in_a_process", lambda waiting, _: all(prover.is_zero(*one) for one in waiting)
    )
    monkeypatch.setattr(proof, "_is_modest", lambda _: False)
    return lambda formula, where: proof.is_proved(read_claim(formula, where, False), 600)


@pytest.mark.parametrize(
    ("formula", "where"),
    [
        (RECURRENCE, "n: real 0.5..9; x: real 0.1..20"),
        ("I_{n-1}(x) - I_{n+1}(x) = 2n I_n(x)/x", "n: integer -2..3; x: real 1..2"),
        ("K_{n+1}(x) - K_{n-1}(x) = 2n K_n(x)/x", "n: integer 1..3; x: real 1..2"),
        ("sin(x)^2 + cos(x)^2 = 1", "x: complex"),
        ("sqrt(x^2) = -x", "x: real -inf..0"),
        ("T_n(x) = cos(n arccos x)", "n: integer 0..6; x: real -1..1"),
        ("T_n(x) = cosh(n acosh x)", "n: integer 0..4; x: real 1..3"),
        ("sum(cos(k x), k, -n, n) = sin((n+1/2)x)/sin(x/2)", "n: integer 0..4; x: real 0.1..6"),
        ("integral(cos(u x), x, -1, 1) = 2 sin(u)/u", "u: real 1..5"),
        ("diff(J0(x), x) = -J1(x)", "x: real 0..20"),
        ("gamma(x+1) = x gamma(x)", "x: real 0.5..9"),
        ("|1 + e^(j x)|^2 = 2 + 2 cos x", "x: real -9..9"),
        ("sin(n pi) = 0", "n: integer"),
        ("z/z = 1", "z: complex -1..1; z != 0"),
        ("(x^2 - y^2)/(x - y) = x + y", "x, y: real; x != y"),
        ("limit((1 + 1/n)^n, n, inf) = e", ""),
        ("cases((x, x >= 0), (-x, otherwise)) = x", "x: real 0..1"),
    ],
)
def test_proofs(provable, formula, where):
    assert provable(formula, where)


@pytest.mark.parametrize(
    ("formula", "where"),
    [
        ("x/x = 1", "x: real -1..1"),
        ("x/x = 1", "x: real -1..1; x != 1/2"),
        ("0/(x^2 - 2) = 0", "x: real 0..2"),
        (RECURRENCE, "n: integer 1..2; x: real 0..1"),
        ("tan(x) cos(x) = sin(x)", "x: real 0..2"),
        ("sqrt(x^2) = x", "x: real -1e-40..1"),
        ("ln(x y) = ln x + ln y", "x, y: real -2..-1"),
        ("acos(cos x) = x", "x: real 0..3.1416"),
        ("acosh(1.000001) = 0", ""),
        ("sin(n pi) = 0", "n: real 0..1"),
        ("integral(cos(n x), x, 0, pi) = 0", "n: integer"),
        ("integral(1/(2 + cos x), x, 0, 2pi) = 0", ""),
        ("integral(1/x^2, x, -1, 1) = -2", ""),
        ("diff(abs(x), x) = 1", "x: real 0..1"),
        ("diff(sqrt(x)^2, x) = 1", "x: real 0..1"),
        ("sign(x) = 1", "x: real 0..1"),
        ("cases((1, x > 0), (0, otherwise)) = 1", "x: real 0..1"),
        ("x gamma(x) = gamma(x+1)", "x: real -1..1"),
        ("sum(k, k, 1, n) = n(n+1)/2", "n: integer -2..3"),
        ("J_2(x) = 2 J_1(x)/x + J_0(x)", "x: real 1..2"),
        ("sin(x) = sin(x)(1 + 1e-300)", "x: real 1..2"),
    ],
)
def test_what_fails_anywhere_in_its_domain_is_not_proved(provable, formula, where):
    assert not provable(formula, where)


def test_a_proof_in_a_process_of_its_own(monkeypatch):
    monkeypatch.setattr(proof, "_is_modest", lambda _: False)
    result = verify(RECURRENCE, ["n: integer 1..10", "x: real 0.1..20"], proof_seconds=600)
    assert (result.verdict, bool(result), result.counterexample) == ("proved", True, None)


def test_the_time_limit_kills_the_process(monkeypatch):
    started, original = [], subprocess.Popen

    def recording(*arguments, **options):
        started.append(original(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", recording)
    huge = "(x + y + 1)^9000 = (x^2 + y^2 + 1 + 2(x y + x + y))^4500"
    result = verify(huge, "x, y: real 0..1", proof_seconds=2, samples=10)
    assert result.verdict == "holds"
    assert "stopped after 2 s" in result.remarks[-1]
    assert [process.poll() is not None for process in started] == [True]


def test_exact_arithmetic_at_every_point_is_a_proof():
    result = sampled("binomial(n, k) = n!/(k!(n-k)!)", "k: integer 0..n; n: integer 0..20")
    assert (result.verdict, result.samples) == ("proved", 21 * 22 // 2)


@pytest.mark.parametrize(
    ("formula", "where"),
    [
        ("(1 - cos x)/x^2 = 2 sin(x/2)^2/x^2", "x: real 1e-90..1e-80"),
        ("sin(x)^2 + cos(x)^2 - 1 = 0", "x: real -5..5"),
        ("T_200(x) = cos(200 acos x)", "x: real -1..1"),
        ("1/x = x^-1", "x: real 0..1; x > 0"),
        ("z conj(z) = |z|^2", "z: complex -2..2"),
        (r"J_0(x) = \frac1\pi \int_0^\pi \cos(x \sin t) dt", "x: real 0..20"),
        ("integral(cos(n x) cos(m x), x, 0, pi) = 0", "n, m: integer 0..2; n!=m"),
        (r"P_n(x) = \frac{1}{2^n n!} \frac{d^n}{dx^n} (x^2-1)^n", "n: integer 0..6; x: real -1..1"),
        ("f(2) + z_3 + z = 4 + 9 + z", "f(x) = g; g = x^2; z_n = n^2; z: real 0..1"),
    ],
)
def test_true_formulas_are_not_refuted(formula, where):
    result = sampled(formula, where)
    assert result
    assert not any("Left out" in remark for remark in result.remarks)


@pytest.mark.parametrize(
    ("formula", "where", "values"),
    [
        ("sin(x) = sin(x)(1 + 1e-25)", "x: real 0..9", {"x": "1"}),
        ("sin(x) = sin(x) + exp(-200)", "x: real 0..9", {"x": "1"}),
        ("(pi + 1e-200 x) - pi = 0", "x: real 0..1", {"x": "1"}),
        ("exp(-1000 x) = 0", "x: real 1..2", {"x": "1"}),
        ("sqrt(x^2) = x", "x: real -1e-9..100", {"x": "-1e-09"}),
        ("acos(cos x) = x", "x: real 0..3.1416", {"x": "3.1416"}),
        ("1 + exp(-1e12 (x - 0.31234)^2) = 1", "x: real 0..1", {"x": "0.31234"}),
        ("sign((x - 0.5001)(x - 0.5003)) = 1", "x: real 0..1", {"x": "0.5001"}),
        ("abs(x - 5000) = 5000 - x", "x: real", {"x": "7000"}),
        ("sign(abs(n - 77777)) = 1", "n: integer 0..1000000", {"n": "77777"}),
        ("kronecker(x, y) = 0", "x: real 0.11..0.19; y: real 0.12..0.2", None),
        ("sin(1e15 pi x) = 0", "x: real 0..1", None),
        ("sign((u-0.3123)^2 + (v-0.4456)^2 - 1e-12) = 1", "u, v: real -1..1", None),
        ("max(sinc(40(u-0.31))^2 sinc(40(v-0.43))^2, 0.5) = 0.5", "u, v: real -1..1", None),
        ("heaviside(u + v - 0.3) heaviside(0.3001 - u - 1.0002v) = 0", "u, v: real 0.1..0.9", None),
        (
            "re(sqrt(((u-0.3)^2 + (v-0.4)^2 - 1e-9)))^2 = (u-0.3)^2 + (v-0.4)^2 - 1e-9",
            "u, v: real -1..1",
            None,
        ),
        ("exp(pi sqrt(163)) = 262537412640768744", "", {}),
    ],
)
def test_small_or_narrow_failures_are_found(formula, where, values):
    result = sampled(formula, where)
    assert (result.verdict, bool(result)) == ("refuted", False)
    assert values in (None, result.counterexample.values)


def test_a_counterexample_shows_the_digits_that_differ():
    example = sampled("exp(pi sqrt(163)) = 262537412640768744").counterexample
    assert str(example.lhs).startswith("262537412640768743.99999999999925")
    assert (
        abs(precise(example.difference) / (mp.exp(mp.pi * mp.sqrt(163)) - example.rhs) - 1) < 1e-5
    )


@given(st.integers(1, 45), st.integers(0, 99))
def test_any_small_factor_is_refuted_and_its_absence_is_not(power, seed):
    left, where = "J_1(x)/x + cos(2x)", "x: real 0.5..9"
    right = "(J_0(x) + J_2(x))/2 + 1 - 2 sin(x)^2"
    assert sampled(f"{left} = {right}", where, seed=seed).verdict == "holds"
    assert sampled(f"{left} = ({right})(1 + 10^-{power})", where, seed=seed).verdict == "refuted"


def test_a_corner_at_an_irrational_point_is_no_counterexample():
    result = sampled("diff(|sin x|, x) = cos x", "x: real 1..pi")
    assert result.verdict == "holds"
    assert "at x = pi the left side has no derivative" in result.remarks[-1]


def test_isolated_points_without_a_value_are_reported():
    result = sampled("(x^2 - 1)/(x - 1) = x + 1", "x: real 0..2", digits=80)
    assert (result.verdict, result.digits) == ("holds", 80)
    assert "at x = 1 the left side divides by 0" in result.remarks[0]


@pytest.mark.parametrize(
    ("formula", "where", "options", "reason"),
    [
        ("(n - 3)/(n - 3) x = x", "n: integer 1..5; x: real 0..1", {}, "n = 3"),
        ("cases((x, x < 0.9)) = x", "x: real 0..1", {}, "none of its cases"),
        ("cases((x, x < 0.9999999)) = x", "x: real 0..1", {}, "none of its cases"),
        ("diff(conj(z), z) = 1", "z: complex -1..1", {}, "no derivative"),
        ("sum(k, k, 1, inf) = -1/12", "", {}, "diverges"),
        ("integral(sin(exp(1/x))/x, x, 0, 1) = 0", "", {}, "not known to converge"),
        ("x = y", "x, y: real 0..1; x = y", {}, "few random points"),
        ("sum(sum(sin(j k), j, 1, 1e5), k, 1, 1e5) = 0", "", {"sample_seconds": 0.05}, "time"),
    ],
)
def test_undecided_says_why(formula, where, options, reason):
    result = sampled(formula, where, **options)
    assert (result.verdict, bool(result)) == ("undecided", False)
    assert reason in result.reason


@pytest.mark.parametrize(
    ("formula", "factor", "remark"),
    [
        ("diff(J0(x), x) = J1(x)", "-1", "a sign"),
        ("sin(2x) = sin(x) cos(x)", "2", "constant factor"),
        ("3x = 2 pi^2 x", "3/(2*pi^2)", "constant factor"),
        ("sqrt(2x) = sqrt(x)", "sqrt(2)", "constant factor"),
        ("e^(j x) - e^(-j x) = sin x", "i*2", "constant factor"),
        ("e x = x", "2.71828182845905", "constant factor"),
        ("x = x (1 + 1e-40)", "1 - 1e-40", "constant factor"),
        ("integral(cos(t)^8, t, -pi, pi) = 35pi/128", "2", "constant factor"),
        ("asin(x/3) = -acos(x/3)", None, "plus pi/2"),
        ("e^(j x) = cos x - j sin x", None, "conjugates"),
        ("abs(x - 1) = x - 1", None, "same size"),
        ("sinc(x) = sin(pi x)/(pi x)", None, "if sinc(x) is sin(pi*x)/(pi*x)"),
        ("20 log(10x) = 20 + 20 log(x)", None, "if log is log10"),
        ("pi = 3.1416", None, "3.1416 is taken as rounded"),
    ],
)
def test_the_cause_of_a_failure(formula, factor, remark):
    result = sampled(formula, "x: real 0.5..2")
    assert result.factor == factor
    assert remark in " ".join(result.remarks)


@pytest.mark.parametrize(
    ("formula", "reading"),
    [
        ("1/2x = 0.5/x", "1/(2*x)"),
        ("sin(1 + 1)x = 2 sin(x) cos(x)", "sin((1 + 1)*x)"),
        (r"\cos^2 \pi/x = 1 - \sin(\pi/x)^2", "cos(pi/x)^2"),
    ],
)
def test_an_ambiguous_text_that_is_true_one_way_is_not_refuted(formula, reading):
    result = sampled(formula, "x: real 0.5..2")
    assert (result.verdict, result.counterexample) == ("undecided", None)
    assert f"read as {reading}" in result.remarks[0]
    assert sampled(formula + " + 1", "x: real 0.5..2").verdict == "refuted"


@pytest.mark.parametrize("formula", ["x^2 = x + 1", "sin(x) = sin(x) + 1e-40 x^2"])
def test_no_cause_is_made_up(formula):
    result = sampled(formula, "x: real 0.5..2")
    assert result.factor is None
    assert [remark for remark in result.remarks if "agree to about" not in remark] == []


@pytest.mark.parametrize(
    ("formula", "verdict", "misrounded"),
    [
        ("pi = 3.1416", "holds", False),
        ("3.1415 = pi", "holds", True),
        ("pi = 3.1417", "refuted", False),
        ("pi = 3.14160", "holds", True),
        ("pi = 3.141600", "refuted", False),
        ("1000 pi = 3.14e3", "holds", False),
        ("J0(2.405) = 0", "holds", False),
        ("1.06/sqrt(2L) = 0.75/sqrt(L)", "holds", False),
        ("1.06/sqrt(2L) = 1.75/sqrt(L)", "refuted", False),
        ("cos(3.15) + 1 = 0", "undecided", False),
    ],
)
def test_a_decimal_to_its_last_place(formula, verdict, misrounded):
    result = sampled(formula, "L: real 1..9", last_place=True)
    assert result.verdict == verdict == sampled(formula.replace("=", "~="), "L: real 1..9").verdict
    assert any("not correctly rounded" in remark for remark in result.remarks) == misrounded


TAYLOR = [
    r"\bar{n}: integer 2..3; A: real 0.5..2; u: real 0.1..0.9",
    r"z_n = \sigma \sqrt{A^2 + (n - 1/2)^2}",
    r"\sigma = \bar{n} / \sqrt{A^2 + (\bar{n} - 1/2)^2}",
    r"F(n) = \frac{[(\bar{n}-1)!]^2}{(\bar{n}-1+n)! (\bar{n}-1-n)!} "
    r"\prod_{m=1}^{\bar{n}-1} (1 - n^2/z_m^2)",
]


@pytest.mark.parametrize(
    ("formula", "where", "printed", "corrected"),
    [
        (
            r"\text{sinc } \pi u ?_{n=1}^{\bar{n}-1} \frac{1 - u^2/z_n^2}{1 - u^2/n^2} = "
            r"\sum_{n=-\bar{n}+1}^{\bar{n}-1} F(n) \text{sinc } \pi(u + n) \quad (10)",
            TAYLOR,
            r"\sum",
            r"\prod",
        ),
        (r"T_m(z) = \cosh(m \cdot ?^{-1}(z))", "m: integer 0..5; z: real 1..3", r"\cos", r"\cosh"),
        (
            r"2/\int_0^\pi \cos(\frac{\pi}{2} \cos\theta)^{2(N-1)} ? d\theta = (2N-2)!!/(2N-3)!!",
            "N: integer 2..3",
            "",
            r"\sin\theta",
        ),
    ],
    ids=["Taylor's pattern", "Chebyshev's polynomial", "binomial directivity"],
)
def test_misprints_and_their_corrections(formula, where, printed, corrected):
    assert sampled(formula.replace("?", printed), where).verdict == "refuted"
    assert sampled(formula.replace("?", corrected), where).verdict == "holds"


def test_sympy_expressions():
    k, t = sp.symbols("k t")
    where = {X: "real 0.5..2", N: "integer 1..3"}
    geometric = sp.Sum(sp.exp(k * X), (k, 0, N - 1)), (sp.exp(N * X) - 1) / (sp.exp(X) - 1)
    assert sampled(sp.Eq(*geometric), where).verdict == "holds"
    area = sp.Integral(sp.Derivative(sp.besselj(0, t), t), (t, 0, 1))
    assert sampled((area, sp.besselj(0, 1) - 1)).verdict == "holds"
    assert sampled((sp.Piecewise((X, X > 1), (1, True)), sp.Max(X, 1)), where)
    assert sampled((0.1 * X, X / 10), where)
    assert sampled((sp.sin(X) / N, -sp.sin(X) / N), where).factor == "-1"
    assert sampled((sp.pi, 3.1416), last_place=True)


@pytest.mark.parametrize(
    ("formula", "where", "message"),
    [
        ("sin(x)", "x: real", "formula: .*no equals sign"),
        ("x + inf = 1", "x: real", "formula: .*infinity"),
        ("x = y", "x: real", "where: no range is given for y"),
        ("sinn(x) = x", "x: real", "did you mean sin"),
        ("x = 1", "x: 0..1", "where: .*real, integer or complex"),
        ("x = 1", "x: real 0", r"where: .*'\.\.'"),
        ("x = 1", "x: real 2..1", "where: no point"),
        ("x = 1", "x: integer 0.2..0.8", "where: no point"),
        ("x = 1", "x: real 0..1/0", "where: an end of the range of x divides by 0"),
        ("x = 1", "x: real 0..i", "where: an end .*complex"),
        ("x = 1", "x: real; x: integer", "where: gives x twice"),
        ("x = 1", "x: real 0..y; y: real 0..x", "where: .*depends on itself"),
        ("f(1) = 1", "f(x) = f(x) + f(x)", "uses itself"),
        ("f(f(f(f(f(f(f(f(f(x))))))))) = 1", "x: real; f(x) = x+x+x+x+x+x", "too large"),
        ("x = 1", 5, "where: 5 is not text"),
        ("chebyshev.x0_form_ratio(2, 3) = 1", "", "did you mean chebyshev.x0_from_ratio"),
        ("chebyshev.x0_from_ratio(2) = 1", "", r"allowed: chebyshev.x0_from_ratio\(R, n\)"),
        (sp.Eq(X, X), "x: real", "formula: is already True"),
        ((X, "x"), "x: real", "formula: .*not an equation"),
        ((X, sp.Symbol("x", real=True)), "x: real", "two different symbols"),
        ((sp.Function("f")(X), X), "x: real", "cannot evaluate f"),
        ((N, X), "x: real", "where: n has no range"),
    ],
)
def test_bad_input(formula, where, message):
    with pytest.raises(InputError, match=message):
        verify(formula, where)


def test_a_printed_formula_against_ours():
    where = "R: real 2..100; n: integer 2..4"
    printed = "chebyshev.x0_from_ratio(R, n) = ((R+sqrt(R^2-1))^(1/n) + (R-sqrt(R^2-1))^(1/n))"
    assert sampled(printed, where).factor == "1/2"
    result = sampled(printed + "/2", where)
    assert result.verdict == "holds"
    assert "chebyshev.x0_from_ratio(R, n) = cosh(acosh(R)/n)." in result.notes


def test_every_listed_formula_evaluates_as_sympy_does():
    known, listed = all_formulas(), formulas().formulas
    assert [row["name"] for row in listed] == list(known)
    for row in listed:
        formula = known[row["name"]]
        point = [
            Fraction(9 - 2 * index) if symbol.is_integer else Fraction(17 + 2 * index, 13)
            for index, symbol in enumerate(formula.arguments)
        ]
        if row["name"].startswith("windows.") and all(s.is_integer for s in formula.arguments[:2]):
            point[:2] = sorted(point[:2])  # An index comes before the largest one.
        expected = formula(*map(sp.Rational, point)).doit().evalf(30)
        found = TypedFormula("f", f"{row['name']}({', '.join(map(str, point))})").value({}, 25)
        assert abs(complex(found) - complex(expected)) <= 1e-14 * abs(expected), row["name"]


def test_published_names_keep_their_arguments():
    published = (Path(__file__).parent / "formula_names.txt").read_text().splitlines()
    listed = {f"{row['name']}({', '.join(row['arguments'])})" for row in formulas().formulas}
    assert len(published) > 40
    assert set(published) <= listed


def test_results_do_not_depend_on_mpmath_or_on_threads():
    def run(_):
        return sampled("I_0(x) = J_0(x) + Si(x)", "x: real 0.1..0.9", seed=3)

    with mpmath.workdps(5), ThreadPoolExecutor(3) as pool:
        together = list(pool.map(run, range(3)))
        assert mpmath.mp.dps == 5
    assert together == [run(0)] * 3


def test_a_guard_that_fails_at_a_point_is_given_up_at_once(monkeypatch):
    boxes, enclose = [], preparation.enclose
    monkeypatch.setattr(preparation, "enclose", lambda *all_: boxes.append(all_) or enclose(*all_))
    assert not proof.is_proved(read_claim("sqrt(x)^2 = x", "x: real -3..1", False), 600)
    assert len(boxes) < 5
