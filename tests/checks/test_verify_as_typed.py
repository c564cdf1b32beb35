"""Formulas as they are pasted from papers and programs, and their awkward points."""

import mpmath
import pytest
from scipy import special

from reference import mp
from spacefactor.checks import formulas, validate, verify
from spacefactor.checks.verification import survey
from spacefactor.checks.verification.sides import TypedFormula
from spacefactor.derivations import InputError


def sampled(formula, where=()):
    return verify(formula, where, proof_seconds=0, samples=10)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "sind(20) + cosd(20) + 2 tand(20)",
            special.sindg(20) + special.cosdg(20) + 2 * special.tandg(20),
        ),
        ("asind(1/2) + 2 acosd(1/2) + 4 atand(1)", 330),
        ("deg2rad(45) + rad2deg(pi)", mp.pi / 4 + 180),
        ("acot(-2) + asec(3) + 2 acsc(3)", mp.acot(-2) + mp.asec(3) + 2 * mp.acsc(3)),
        ("arccoth(2)", mp.acoth(2)),
        ("real(3+4j) + 2 imag(3+4j) + angle(j)", 11 + mp.pi / 2),
        ("pow(2, 3) + nchoosek(5, 2) + hypot(3, 4)", 23),
        ("expm1(0.5) + 2 log1p(0.5)", special.expm1(0.5) + 2 * special.log1p(0.5)),
        ("sinint(2) + 2 cosint(2)", special.sici(2)[0] + 2 * special.sici(2)[1]),
        ("jv(1, 2) + 2 kv(1, 2)", special.jv(1, 2) + 2 * special.kv(1, 2)),
        (
            r"H_0^{(2)}(3) + 2 H_{1}^{(1)}\left(3\right)",
            special.hankel2(0, 3) + 2 * special.hankel1(1, 3),
        ),
        (
            "spherical_jn(2, 3) + 2 spherical_yn(2, 3)",
            special.spherical_jn(2, 3) + 2 * special.spherical_yn(2, 3),
        ),
        ("np.sinc(0.3) + 2*math.cos(np.pi)", special.sinc(0.3) - 2),
        ("2.^3 .* 3./4", 6),
        (r"{1 + 2 \over 4} + {5 \choose 2} + 1\,000", 1010.75),
        ("sin(30 deg)", 0.5),
    ],
)
def test_other_spellings_have_the_values_that_their_libraries_give(text, expected):
    value = TypedFormula("formula", text, variables=[]).value({}, 20)
    assert complex(value) == pytest.approx(complex(expected), rel=1e-14)


def test_a_shorthand_without_a_bracket_is_a_variable():
    assert TypedFormula("formula", "power cos(angle)").variables == ("power", "angle")
    assert sampled("power(x + 1) = power*x + power", "x, power: real 0..1")


@pytest.mark.parametrize(
    ("formula", "where"),
    [
        (r"$\cos 2u = 2\cos^2 u - 1$  (6.50)", "u: real 0..3"),
        ("2u = u (2)", "u: real 0..3"),
        ("2 deg + 2*dB = 2*deg + 2 dB", "deg, dB: real 0..1"),
        (r"20 \log_{10} 2 \approx 6.02 \text{ dB}", ()),
        (
            r"\sum_{n=-(N-1)/2}^{(N-1)/2} e^{jnx} = \frac{\sin(Nx/2)}{\sin(x/2)}",
            "N: integer 1..4; x: real 1..3",
        ),
        ("ceil(log2(2^n)) + floor(log10(10^-n)) = 0", "n: integer -3..5"),
        ("sign(sin(pi n)) + floor(cos(pi n)) = (-1)^n", "n: integer -3..3"),
        ("arg(exp(j pi (2n + 1))) = pi", "n: integer -2..2"),
        ("atan2(0, -x) + arg(-x + 0j) = 2 pi", "x: real 1..3"),
        ("sqrt((j x)^2) = j x", "x: real 1..3"),
        ("ln(sqrt(-x)^2) = ln(x) + j pi", "x: real 1..3"),
    ],
)
def test_true_formulas_are_accepted(formula, where):
    assert sampled(formula, where)


def test_exact_values_at_multiples_of_pi_are_those_of_mpmath():
    for name in ("sin", "cos", "sinc", "exp"):
        formula = TypedFormula("formula", f"{name}({'-j ' * (name == 'exp')}(k pi/12 - pi))")
        for k in range(-26, 27):
            angle = (k - 12) * mp.pi / 12 * (-1j if name == "exp" else 1)
            expected = complex(getattr(mpmath, name)(angle))
            assert complex(formula.value({"k": k}, 20)) == pytest.approx(expected, abs=1e-14)


def test_powers_of_an_imaginary_number_are_those_of_python():
    formula = TypedFormula("formula", "(j x - j/2)^n + 1/(x j) + sqrt(-x)^n")
    for n in range(-5, 6):
        expected = 2.5j**n + 1 / 3j + (3**0.5 * 1j) ** n
        assert complex(formula.value({"x": 3, "n": n}, 20)) == pytest.approx(expected, rel=1e-13)


def test_a_sum_over_half_integers_is_proved_and_one_that_misses_its_limit_is_undecided():
    centred = "sum(n^2, n, -(N-1)/2, (N-1)/2) x = x N (N^2 - 1)/12"
    assert verify(centred, "N: integer 1..6; x: real 0..1", samples=10).verdict == "proved"
    assert sampled("sum(1, n, 0, 3/2) = 2").verdict == "undecided"


@pytest.mark.parametrize(
    ("formula", "reading"),
    [
        ("e^jx = cos x + j sin x", "e^(j*x)"),
        ("sin x cos x/2 = sin(2x)/4", "cos(x)/2"),
        (r"\cos^22x = 1 - \sin(2x)^2", "cos(2*x)^2"),
        (r"\sum_{n=1}^32n = 12", "sum(2*n, n, 1, 3)"),
    ],
)
def test_what_is_true_under_another_reading_is_not_refuted(formula, reading):
    result = sampled(formula, "x: real 1..2")
    assert result.verdict == "undecided"
    assert reading in result.remarks[0]


@pytest.mark.parametrize(
    ("formula", "where", "values"),
    [
        ("integral(1, x, 0, 1) = sign(n - 23)^2", "n: integer 1..100000", {"n": "23"}),
        ("integral(x^n, x, 0, 1) (n + 1) = sign(mod(5n, 47))", "n: integer 1..60", {"n": "47"}),
        ("sign(mod(n^2 - 9, 1009)) = 1", "n: integer 4..2010", {"n": "1006"}),
        ("tanh(x) = 1", "x: real 100..200", {"x": "100"}),
        ("erf(x) = 1", "x: real 15..20", {"x": "15"}),
    ],
)
def test_a_failure_at_one_integer_or_far_down_is_found(formula, where, values):
    assert sampled(formula, where).counterexample.values == values


def test_integers_that_were_not_tried_are_owned_up_to(monkeypatch):
    told = "Not every choice of the integers was tried."
    assert told not in sampled("n + n = 2n", "n: integer 1..2100").remarks
    assert told in sampled("n + n = 2n", "n: integer 1..100000").remarks
    monkeypatch.setattr(survey, "_SCREENING_STEPS", 100)
    assert told in sampled("n + n = 2n", "n: integer 1..2100").remarks


def test_a_complex_number_too_small_to_compute_is_not_zero():
    assert not sampled("exp(-10^9 x + j) = 0", "x: real 1..1")


def test_a_range_written_as_a_definition_shows_the_forms():
    with pytest.raises(InputError, match="n: integer 1"):
        verify("n = n", "n = 1..4")


def test_results_show_in_a_notebook():
    for result in (sampled("1 = 1"), formulas("x0_from_ratio"), validate([1, 1], "uniform")):
        assert "<table" in result._repr_html_()
