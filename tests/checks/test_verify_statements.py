"""Statements as print writes them: how they are cut into claims, and what their notation means."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from spacefactor.checks import verify
from spacefactor.checks.verification.claims import read_statement
from spacefactor.checks.verification.sides import TypedFormula
from spacefactor.derivations import InputError
from spacefactor.inputs.expressions.tree import written

X = "x: real 0.2..0.9"


def sampled(formula, where=()):
    return verify(formula, where, proof_seconds=0, samples=10)


def links(formula, where=X):
    claims = read_statement(formula, where, False).claims
    return [f"{written(claim.left)} {claim.relation} {written(claim.right)}" for claim in claims]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"\sin x\, e^x = \ln x e^x", ["sin(x)*exp(x) = ln(x*exp(x))"]),
        (r"\ln(x + 1)! ~=~ \frac x2", ["ln(factorial(x + 1)) = x/2"]),
        (r"x^2 = 1 \hspace{2cm} x^3 = 2 \ \ \ x^4 = 3", ["x^2 = 1", "x^3 = 2", "x^4 = 3"]),
        (r"2x \stackrel{(a)}{=} (-)^3", ["2*x = (-1)^3"]),
        ("x^2 > 0 and x > 1", ["x^2 > 0", "x > 1"]),
        (r"x = 2 \quad x^2 = 4", ["2^2 = 4"]),
        (r"\sum_{k=0}^{[5/2]} k^2 + k + 1 = x", ["sum(k^2 + k, k, 0, floor(5/2)) + 1 = x"]),
        ("(x^3)' = 10 dB", ["diff(x^3, x) = 10"]),
        ("0 < x <= 1 = 1", ["0 < x", "x <= 1", "1 = 1"]),
        (
            r"x = 2x, \qquad \sin x \geq 1 \text{ and } x^2 = 3",
            ["x = 2*x", "sin(x) >= 1", "x^2 = 3"],
        ),
        (r"x &= 1 \\ &\quad + 2x \\ &= 3", ["x = 1 + 2*x", "1 + 2*x = 3"]),
        (r"2x &= 1 & 3x &= 2", ["2*x = 1", "3*x = 2"]),
        (r"(1 \pm x)^2 = 1 \mp x", ["(1 + x)^2 = 1 - x", "(1 - x)^2 = 1 + x"]),
        ("(1 ± x)^2 = 1", ["(1 + x)^2 = 1", "(1 - x)^2 = 1"]),
        (r"\int 2x\,\mathrm{d}x = x^2 + C", ["2*x = diff(x^2, x)"]),
        ("sin(x)/x -> 1 as x -> 0+", ["limit(sin(x)/x, x -> 0+) = 1"]),
        (r"\lim_{t \to 1^-} t + t^2 + 3 = x", ["limit(t + t^2, t -> 1-) + 3 = x"]),
        ("limit(t, t, 0, '+') = x", ["limit(t, t -> 0+) = x"]),
        (
            "(1 if x < 0 else 2) = cases(1 if x < 0, 2 otherwise)",
            [" = ".join(["cases((1, x < 0), (2, otherwise))"] * 2)],
        ),
    ],
)
def test_the_claims_of_a_line(formula, expected):
    assert links(formula) == expected


def test_an_order_term_comes_out_of_its_bracket():
    (claim,) = read_statement(r"x = 2x(1 + O(x^2)) \quad (x \to \infty)", (), False).claims
    assert (claim.relation, written(claim.gauge), written(claim.right)) == ("O", "2*x*x^2", "2*x*1")
    assert (claim.approach.label, written(claim.approach.point), claim.domain.ranges) == (
        "x",
        "inf",
        (),
    )


@pytest.mark.parametrize(
    ("beside", "ranges"),
    [
        (r", \quad 0 < y < \pi", [("y", False, "0", "pi")]),
        (r" \text{ for } |y| \le 1", [("y", False, "-1", "1")]),
        (r", y \in [0, 1)", [("y", False, "0", "1")]),
        (r" \qquad (y = 1, 2, 3, \ldots)", [("y", True, "1", "inf")]),
        (r", y = 0, 1, \dots, 5", [("y", True, "0", "5")]),
        (r", y \in \mathbb{Z}", [("y", True, "-inf", "inf")]),
        (", y: real 1..2", [("y", False, "1", "2")]),
        (r", \Re y > 0", [("re(y)", False, "0", "inf"), ("im(y)", False, "-inf", "inf")]),
    ],
)
def test_a_side_condition_gives_a_range(beside, ranges):
    (claim,) = read_statement("2y = y + y" + beside, (), False).claims
    spans = claim.domain.ranges
    assert [(s.label, s.integer, written(s.low), written(s.high)) for s in spans] == ranges


@pytest.mark.parametrize(
    ("true", "false", "where"),
    [
        ("x + x = 2x = x*2", "x + x = 2x = x^2", X),
        (r"|y| = y, \quad y > 0", r"|y| = y, \quad y > -1", "y: real -5..5"),
        (r"(-1)^n = 1, n = 0, 2, 4, \dots", r"(-1)^n = 1, n = 0, 1, 2, \dots", "n: integer 0..9"),
        (r"n/n = 1, n \ne 0, -1, \dots", r"|n| = n, n \ne 0, -2, \dots", "n: integer -3..3"),
        (r"\sin(x \pm \pi) = -\sin x", r"\sin(x \pm \pi/2) = \cos x", X),
        (r"\sin y = \pm\sqrt{1 - \cos^2 y}", r"\sin y = \pm\sqrt{1 - \cos y}", "y: real 1..6"),
        (r"\int z e^z dz = (z - 1)e^z", r"\int z e^z dz = z e^z", "z: complex 0..1"),
        ("1 + 3 + ... + (2n - 1) = n^2", "1 + 3 + ... + (2n + 1) = n^2", "n: integer 1..6"),
        (r"(x)_n = x(x+1)\cdots(x+n-1)", r"(x)_n = x(x+1)\cdots(x+n)", X + "; n: integer 0..4"),
        (r"e^x = 1 + x + x^2/2! + x^3/3! + \cdots", r"e^x = 1 + x + x^2/2 + x^3/3 + \cdots", X),
        (r"n! = n(n-1)\cdots 1", r"n! = n(n-1)\cdots 3", "n: integer 1..5"),
        (r"\gamma = 0.57721\;56649\dots", r"\gamma = 0.57721\;56659\dots", ()),
        (r"\int_0^1 dt\, t x = x/2", r"\int_0^1 dt\, t x = x", X),
        (r"\int_0^1 ds \int_0^s dt\, st = 1/8", r"\int_0^1 ds \int_0^s dt\, st = 1/4", ()),
        (r"\left. t^2 x \right|_{t=3} = [t x]_1^{10}", r"t^2 x \big|_{t=3} = x", X),
        (
            r"\left(\frac{1}{x}\frac{d}{dx}\right)^2 x^6 = 24x^2",
            r"\left(x\frac{d}{dx}\right)^2 x^3 = 6x^3",
            X,
        ),
        (
            r"\mathscr{W}\{J_0(x), Y_0(x)\} = 2/(\pi x)",
            r"\mathscr{W}\{Y_0(x), J_0(x)\} = 2/(\pi x)",
            X,
        ),
        (r"\sum_{m,n=1}^3 \delta_{mn} = 3", r"\sum_{0 \le n < 3} \delta_{n,0} = 3", ()),
        ("spherical_jn(0,y) = sin(y)/y", "spherical_yn(0,y) = cos(y)/y", "y: real -3..3"),
        ("T_n^{(2)}(1) = n^2(n^2-1)/3", "T_n^{(2)}(1) = n^2(n^2+1)/3", "n: integer 2..6"),
        (r"F = F(x) = x^2", r"F^2 = F(x)", X + "; F(x) = x^2"),
    ],
)
def test_a_true_statement_passes_and_its_misprint_is_refuted(true, false, where):
    assert sampled(true, where)
    assert sampled(false, where).verdict == "refuted"


@pytest.mark.parametrize(
    ("true", "false", "where"),
    [
        (r"e^{\pm x} = I_0(x) \pm 2I_1(x) + 2I_2(x) \pm 2I_3(x) + \dotsi", ("I_0", "I_1"), X),
        ("a_3 = 15", ("15", "16"), r"a_k = 1 \cdot 3 \cdots (2k - 1)"),
        (r"\mathscr{C}_0'(x) = -\mathscr{C}_1(x)", None, X),
        (r"\lim_{z \to 0} \sin(z)/z = 1", (r"\sin(z)", r"\Re(z)"), "z: complex"),
        ("z^3 -> 0 as z -> 0", ("z^3", "exp(-1/z^2)"), "z: complex"),
        ("sqrt(x^2) + 1 = x + 1 ~ x", ("~ x", "~ 2x"), "x -> inf"),
        ("abs(x) = x ~ sin(x)", ("abs(x)", "-x"), "x -> 0; x: real 0..1"),
        (r"j_3(x) \sim x^3/105", ("105", "15"), "x -> 0"),
        ("sum(J_{1/3-k}(2) J_k(1), k, -inf, inf) = J_{1/3}(3)", ("(3)", "(1)"), ()),
        (r"\max(\sum_{n=0}^7 (-1)^n w_n, 8.1) = 8.1", ("8.1", "7.9"), "w_n: real -1..1"),
        ("limit(t^((x - 0.37)^2 + 1e-6), t -> 0+) = 0", ("+ 1e", "- 1e"), X),
    ],
)
def test_what_only_a_closer_look_tells_apart(true, false, where):
    assert sampled(true, where)
    if false:
        assert sampled(true.replace(*false), where).verdict == "refuted"
    else:
        assert verify(true, where).verdict == "holds"  # One mixture is no proof of all.


def test_a_tolerance_beside_a_plus_or_minus_is_of_the_sides_and_not_of_their_squares():
    verdicts = [verify(f"{c} x = +/- 0.2 x", X, within=0.05).verdict for c in (-0.17, 0.1)]
    assert verdicts == ["proved", "refuted"]


def test_a_lone_one_is_not_a_rounded_number():
    assert sampled("cos(x) ~= 1", "x: real 0..1.5").verdict == "undecided"
    assert sampled("sin(3) ~= 0.1").verdict == "holds"


def test_a_script_e_is_no_constant():
    with pytest.raises(InputError, match=r"no range is given for .mathcal\{E\}"):
        verify(r"\ln \mathcal{E} = 1")
    assert sampled(r"\ln \mathcal{E} = 1", r"\mathcal{E}: real 1..2").verdict == "refuted"


def test_a_modulus_under_one_is_not_whole():
    assert sampled("sin(pi k) = 0, |k| < 1").verdict == "refuted"


def test_words_are_no_product_and_a_call_may_be_none():
    with pytest.raises(InputError, match="has words"):
        verify(r"e^t = 1 \text{ at } t = 0", "a, t: real 0..1")
    assert sampled("u(t) t = t", "u, t: real 1..2").verdict == "undecided"


def test_dots_without_a_rule_are_never_proved():
    result = verify("tan(x) = x + x^3/3 + 2x^5/15 + ...", X)
    assert (result.verdict, "only the printed terms" in result.remarks[0]) == ("holds", True)
    assert verify("tan(x) = x + x^3/3 + 2x^5/17 + ...", X).verdict == "refuted"
    assert verify("1/(1 - x - x^2) = 1 + x + 2x^2 + 3x^3 + ...", "x: real 0..0.1")


def test_weights_are_arbitrary():
    power = r"\left|\sum_{n=0}^{N-1} w_n\right|^2 = \sum_{m=0}^{N-1}\sum_{n=0}^{N-1} w_m w_n"
    assert sampled(power, "w_n: real -1..1; N: integer 1..3")
    assert sampled(power + "^*", "w_n: complex; N: integer 1..3")
    assert sampled(power, "w_n: complex; N: integer 1..3").verdict == "refuted"
    mirrored = "sum(n w_n, n, 0, 3) = sum(n w_{3-n}, n, 0, 3)"
    assert {*sampled(mirrored, "w_n: real 0..1").counterexample.values} == {
        f"w_{n}" for n in range(4)
    }
    assert (
        verify(
            "sum(w_{n+1} - w_n, n, 0, N) = w_{N+1} - w_0", "w_n: real 0..1; N: integer 0..3"
        ).verdict
        == "proved"
    )
    planar = r"\sum_{m=0}^1 \sum_{n=0}^1 w_{mn} = w_{0,0} + w_{1,1} + w_{0,1} + w_"
    assert sampled(planar + "{1,0}", "w_{mn}: real 0..1")
    assert sampled(planar + "{0,1}", "w_{mn}: real 0..1").verdict == "refuted"
    assert sampled("d_x + d_y = d_y + d_x", "d_x, d_y: real 0..1")


@pytest.mark.parametrize(
    ("formula", "reading"),
    [
        ("P_2^2(x) = 3(1-x^2)", "assoc_legendre(2, 2, x)"),
        (r"P_1^1(x) = \sqrt{1-x^2}", "(-1)^1*assoc_legendre"),
        ("P_1^3(x) = x^3", "legendre(1, x)^3"),
        ("T_1^{(2)}(x) = x^2", "chebyshevt(1, x)^2"),
        ("T_3^(2)(x) = 24x", "diff("),
        ("H_2(x) = x^2 - 1", "hermite_prob"),
        (r"H_{1/2}(x) = \sqrt{2/(\pi x)}(1 - \cos x)", "struveh"),
        (r"Q_0(1 + x) = \frac12 \ln(1 + 2/x)", "sqrt(1 - (1 + x))"),
        ("(x)_2 = x(x - 1)", "pochhammer(x - 2 + 1, 2)"),
        ("si(x) = Si(x) - pi/2", "Si(x) - pi/2 ="),
        ("acot(-x) = pi - acot(x)", "pi/2 - atan"),
        (r"\ln(1+x)^2 = 2\ln(1+x)", "ln((1 + x)^2)"),
        (r"\sin(1+3)\frac{x}{2} = \sin 2x", "sin((1 + 3)*(x/2))"),
        (r"\sin 2x(1 + x) = \sin 2x + x\sin 2x", "sin(2*x)*(1 + x)"),
        (r"\ln x\, x^2 = x^2\ln x", "ln(x)*x^2"),
        (r"\sin x e^x = \sin(x e^x)", "sin(x*e^x) ="),
        (r"\sin 2 \cdot x = 2\sin x\cos x", "sin(2*x)"),
        (r"\frac{d}{dx}(x^2) x = 2x^2", "diff(x^2, x)*x"),
        (r"\sum_{x=1}^2 x^2 + x = 8", "sum(x^2 + x, x"),
        (r"2\frac{1}{2} = 2.5", "2 + 1/2"),
        (r"\int_0^1 (t+2) e^t dt = 2e-1", "2*e - 1"),
        (r"\sqrt23 = \sqrt{18}", "sqrt(2)*3"),
        (r"\frac{2}{3\pi} \approx -13.5\,\mathrm{dB}", "/20)"),
        ("x/9 <= -10 dB", "10^("),
    ],
)
def test_notation_with_two_meanings_is_tried_both_ways(formula, reading):
    result = sampled(formula, X)
    assert result.verdict == "undecided"
    assert reading in result.remarks[0]


@pytest.mark.parametrize(
    "formula",
    [r"\operatorname{Ln}(-x) = \ln x - \pi i", r"K_0(xe^{2\pi i}) = K_0(x) - 2\pi i I_0(x)"],
)
def test_another_branch_is_not_refuted(formula):
    assert sampled(formula, X).verdict == "undecided"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            r"{H^{(1)}_{1}}\left(2\right) + {H^{(2)}_{1}}'(2)",
            special.hankel1(1, 2) + special.h2vp(1, 2),
        ),
        ("U'_3(2) + {T_2}^{2}(2)", 92 + 49),
        (r"{\sinh}^{3} 1 \* 2", 2 * math.sinh(1) ** 3),
        (r"\psi(2) + 2\psi'(2) + 4\psi^{(2)}(2)", special.polygamma([0, 1, 2], 2) @ [1, 2, 4]),
        (
            r"\mathrm{B}(2, 3) + \Gamma(2, 1) + 2\gamma(2, 1)",
            1 / 12 + special.gammaincc(2, 1) + 2 * special.gammainc(2, 1),
        ),
        (
            r"j_1(2) + 2\mathsf{y}_{1}(2)",
            special.spherical_jn(1, 2) + 2 * special.spherical_yn(1, 2),
        ),
        (
            r"{\mathsf{i}^{(1)}_{1}}(2) + 2\mathsf{k}_{1}(2)",
            special.spherical_in(1, 2) + 2 * special.spherical_kn(1, 2),
        ),
        (r"\operatorname{ph}(1 + \mathrm{i})", math.pi / 4),
        (
            r"C^{(2)}_{3}(2) + P^{(1,2)}_{3}(2)",
            special.eval_gegenbauer(3, 2, 2) + special.eval_jacobi(3, 1, 2, 2),
        ),
        (
            r"L^{(1)}_{3}(2) + H_3(2) + L_2(5)",
            special.eval_genlaguerre(3, 1, 2) + 40 + special.eval_laguerre(2, 5),
        ),
        (r"P_3^1(1/2) + {\left(1/2\right)_{3}}", special.lpmv(1, 3, 0.5) + special.poch(0.5, 3)),
        (
            r"E_{1}(2) + \mathbf{H}_1(2) + j_{0,1}",
            special.exp1(2) + special.struve(1, 2) + special.jn_zeros(0, 1)[0],
        ),
        (
            r"{{}_{2}F_{1}}\left({1,2\atop 3};1/2\right) + M(1, 2, 3)",
            special.hyp2f1(1, 2, 3, 0.5) + special.hyp1f1(1, 2, 3),
        ),
        (r"\operatorname{ber} 2 + 2\operatorname{kei}' 2", special.ber(2) + 2 * special.keip(2)),
    ],
)
def test_printed_notation_has_scipys_values(text, expected):
    found = TypedFormula("formula", text, variables=[]).value({}, 20)
    assert complex(found) == pytest.approx(complex(expected), rel=1e-12)


def test_the_new_names_give_way_to_variables():
    assert sampled("gd(x + 1) = g d x + g d", "g, d, x: real 0..1")
    assert sampled(r"\psi(1 + \gamma) = \psi + \psi\gamma", "psi, gamma: real 0..1")
    assert TypedFormula("formula", "k_1 (x + 1) + li").variables == ("k_1", "x", "li")


@pytest.mark.parametrize(
    ("formula", "where", "cause"),
    [
        (r"\foo x = 1", X, r"has \\foo, which is not known"),
        ("G(x) = 1", X, "for G, nor is it a known function"),
        ("C_1(x) = 1", X, r"the function C_n\(x\), which is not known"),
        (r"\mathbf{r} = x", X, "bold r"),
        (r"\begin{pmatrix} x \end{pmatrix} = 1", X, "environment pmatrix"),
        ("E_1(-x + i0) = 1", X, "one side of a cut"),
        (r"\oint x dx = 0", X, "region or a contour"),
        (r"x = 1 + \cdots", X, "dots"),
        ("x ~ 2x", X, "does not say what tends"),
        ("x = exp(O(x))", "x -> 0", "cannot be taken out"),
        (r"x \int x dx = 1", X, "does not remove"),
        ("sum(w_n, n, 0, N) = 1", "w_n: real 0..1; N: integer 1..inf", "too many weights"),
        ("x" + " = x" * 50, X, "50 claims"),
        ("beta = 1", (), "no range is given for beta; allowed"),
    ],
)
def test_a_refusal_names_what_could_not_be_read(formula, where, cause):
    with pytest.raises(InputError, match=cause):
        verify(formula, where)


PIECES = (
    r"x n 2 + - ^ _ ( ) { } [ ] | , ; ' = = < & \\ \quad \to \sim \pm \dots \in \infty O( w_n "
    r"J P F "
    r"\lim_{x\to0} \sum_{n=0}^2 \int dx \frac{d}{dx} \left. \right| \mathbb{Z} for if else odd :"
)


@settings(max_examples=200, deadline=None)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=10), st.booleans())
def test_any_line_is_read_or_refused_in_one_line(pieces, as_clause):
    text, where = " ".join(pieces), ["x: real 0..1", "w_n: real 0..1"]
    try:
        found = read_statement(
            *(("x = x", [*where, text]) if as_clause else ("x = " + text, where)), False
        )
        said = found.text
    except InputError as refusal:
        said = str(refusal)
    assert said
    assert "\n" not in said


@pytest.mark.parametrize(
    ("formula", "where"),
    [
        (r"\cos k = 1", [r"k = 0, \pi"]),
        (r"\sin(\pi x) = 0", ["N: integer 1..5", "x = 0, N/2"]),
        (r"\sin(\pi k) = 0", [r"k \in [0, \pi]"]),
        ("|z| = z", ["z = 0, i"]),
        ("n > -3", [r"n = \pm 2, -3"]),
        ("n = 2", [r"n \in \{1, 3\}"]),
        ("n^2 > n^3 - 27", ["n: integer 1..4", r"n \notin \{2, 3\}"]),
        ("n > 0", ["n: integer -3..3", r"n \notin \mathbb{N}"]),
    ],
)
def test_every_value_of_a_list_or_a_set_counts(formula, where):
    assert verify(formula, where).verdict == "refuted"


@pytest.mark.parametrize(
    ("formula", "where"),
    [
        (r"\sin(\pi x) = 0", ["N: integer 1..5", "x = 0, N + 1"]),
        ("(n - 1)(n^2 - 4) = 0", [r"n = 1, \pm 2"]),
        ("n^2 = n", [r"n \in \{0, 1\}"]),
        ("|n| = -n", ["n: integer -3..3", r"n \notin \mathbb{N}"]),
        ("x^2 = |x|^2", ["x: complex -1..1", r"x \in \mathbb{R}"]),
    ],
)
def test_no_value_outside_a_list_or_a_set_counts(formula, where):
    assert verify(formula, where).verdict == "proved"


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [("x s = x", "refuted"), ("x s^2 = x", "proved"), (r"x s = \pm x", "proved")],
)
def test_a_name_for_both_signs_must_hold_for_each(formula, verdict):
    assert verify(formula, where=["x: real 0..1", r"s = \pm 1"]).verdict == verdict
