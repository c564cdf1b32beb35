"""The balls under `verify` hold the true values, and an estimate is never taken for one."""

import random
from itertools import product

import mpmath
import pytest
from flint import acb, arb, fmpq

from spacefactor.checks import verify
from spacefactor.checks.verification.claims import read_claim
from spacefactor.checks.verification.evaluator import Evaluator
from spacefactor.checks.verification.integrands import Integrand
from spacefactor.core.arithmetic.precision import at_bits
from spacefactor.inputs.expressions.vocabulary import ARITY
from spacefactor.numeric.functions.table import FUNCTIONS
from spacefactor.numeric.functions.values import Unsettled, is_exact, narrowed

BITS = 64
mp = mpmath.MPContext()
mp._mp = mp
mp.prec = 3 * BITS


def real_root(x, degree):
    is_odd = degree % 2 == 1
    return -((-x) ** (1 / degree)) if is_odd and not x.imag and x.real < 0 else x ** (1 / degree)


REFERENCES = {
    "abs": abs,
    "pow": lambda x, y: x**y,
    "log2": lambda x: mp.log(x, 2),
    "cbrt": lambda x: real_root(x, mp.mpf(3)),
    "root": real_root,
    "heaviside": lambda x: (1 + mp.sign(x)) / 2,
    "kronecker": lambda a, b: int(a == b),
    "mod": lambda a, b: a % b,
    "min": min,
    "max": max,
    "chebyshevt": mp.chebyt,
    "chebyshevu": mp.chebyu,
}
OF_REALS = {"heaviside", "kronecker", "floor", "ceil", "mod", "min", "max", "atan2"}
NAMES = sorted({*ARITY, "pow"} - {"factorial2", "besseljzero"})
ORDERS = [[fmpq(k) for k in (3, 1, 2, 5, 4)], [fmpq(k, 7) for k in (-9, 3, 10, 16, 25)]]
NEAR = fmpq(1, 2**40)


def to_mp(value):
    if isinstance(value, fmpq):
        return mp.mpf(int(value.p)) / int(value.q)
    if isinstance(value, acb):
        return mp.mpc(to_mp(value.real), to_mp(value.imag))
    return mp.mpf(tuple(map(int, value.mid().man_exp())))


def holds(found, expected):
    """But for the rounding of the reference."""
    slack = mp.ldexp(max(1, abs(expected)), 30 - mp.prec)
    if is_exact(found):
        return abs(to_mp(found) - expected) <= slack
    parts = zip((found.real, found.imag), (mp.re(expected), mp.im(expected)), strict=True)
    return all(abs(to_mp(part) - true) <= to_mp(part.rad()) + slack for part, true in parts)


def members(value):
    """The centre, the edges, and where it meets an axis."""
    if is_exact(value):
        return [to_mp(value)]
    if isinstance(value, acb):
        pairs = product(members(value.real), members(value.imag))
        return [mp.mpc(x, y) if y else x for x, y in pairs]
    found = {to_mp(value) + side * to_mp(value.rad()) for side in (-1, 0, 1)}
    return sorted(found | {mp.zero} if value.contains(0) else found)


def arguments_of(name, orders, x):
    others = orders[: (ARITY.get(name) or 2) - 1]
    return [x, *others] if name in ("root", "pow") else [*others, x]


def assert_encloses(name, arguments):
    """Gives the ball, or None if there is none."""
    try:
        found = narrowed(FUNCTIONS[name](*arguments))
    except Unsettled:
        return None
    reference = REFERENCES.get(name) or getattr(mp, name.lower())
    for point in product(*map(members, arguments)):
        assert holds(found, reference(*point)), (name, point, found)
    return found


def points(name):
    """Seeded ones, and on both sides of every cut. None is a pole."""
    chance = random.Random(name)
    reals = [fmpq(chance.randrange(-4000, 4000), 1009) for _ in range(2)]
    reals += [fmpq(k, 16) for k in (-37, -5, 7, 41, 1001)]
    if name in OF_REALS:
        return reals
    beside = [acb(x, side * NEAR) for x in reals[2:6] for side in (1, -1)]
    upright = [acb(side * NEAR, y) for y in (-2.25, 2.25) for side in (1, 0, -1)]
    return [*reals, *beside, *upright, acb(chance.uniform(-4, 4), chance.uniform(-4, 4))]


@pytest.mark.parametrize("name", NAMES)
def test_a_function_at_a_point_is_a_narrow_ball_about_the_value(name):
    with at_bits(BITS):
        for orders, x in product(ORDERS[: ARITY.get(name) or 2], points(name)):
            found = assert_encloses(name, arguments_of(name, orders, x))
            assert found is not None, (orders, x)
            assert is_exact(found) or found.rad() < 2**-40 * (1 + abs(found)), (orders, x)


@pytest.mark.parametrize("name", NAMES)
def test_a_function_of_a_wide_ball_holds_all_its_values(name):
    with at_bits(BITS):
        balls = [arb(x, size) for x, size in ((0, 0.25), (1, 0.25), (-2.5, 0.125), (0.5, 2**-8))]
        balls += [arb(2.5, 2), arb(40.5, 2**-50), arb(40.5, 0.25), arb(-1, 2**-30)]
        if name not in OF_REALS:
            balls += [acb(arb(x, 0.125), arb(0, 0.125)) for x in (-2.5, 0.5, 2.5)]
            balls += [acb(arb(0, 0.125), arb(2.25, 0.125))]
        found = [assert_encloses(name, arguments_of(name, ORDERS[0], x)) for x in balls]
        if ARITY.get(name) != 1:
            found += [assert_encloses(name, arguments_of(name, ORDERS[1], x)) for x in balls[:9]]
            wide = [arb(3, 2**-10), *ORDERS[1][1:]]
            for x in (fmpq(5, 16), fmpq(-5, 2)):
                found.append(assert_encloses(name, arguments_of(name, wide, x)))
    assert sum(ball is not None for ball in found) >= 4


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("besselk", lambda: (fmpq(0), arb(25) + arb(0, 2**-58))),
        ("besselk", lambda: (fmpq(1, 3), acb(arb(20, 2**-58), arb(1, 2**-58)))),
        ("bessely", lambda: (fmpq(2), arb(25) + arb(0, 2**-58))),
        ("struveh", lambda: (fmpq(0), fmpq(10**6, 7))),
        ("struveh", lambda: (fmpq(-22, 3), fmpq(250))),
        ("struveh", lambda: (fmpq(22, 3), arb(250, 2**-58))),
        ("struveh", lambda: (fmpq(1), fmpq(-100, 3))),
        ("struveh", lambda: (fmpq(1, 3), fmpq(-(10**6), 3))),
        ("besselj", lambda: (fmpq(1000), fmpq(900))),
        ("hyp1f2", lambda: (fmpq(1), fmpq(5, 2), fmpq(3), fmpq(-(10**5), 3))),
        ("hyp2f1", lambda: (fmpq(1, 3), fmpq(4, 3), fmpq(5, 3), fmpq(-30))),
        ("hyp2f1", lambda: (fmpq(1, 3), fmpq(4, 3), fmpq(5, 3), fmpq(99, 100))),
        ("legendre", lambda: (fmpq(300), arb(0.875, 2**-60))),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_where_series_cancel_the_ball_stays_narrow(name, arguments):
    with at_bits(BITS):
        assert assert_encloses(name, arguments()).rel_accuracy_bits() > 40


def test_double_factorials_are_those_of_mpmath():
    for n in range(-1, 30):
        assert FUNCTIONS["factorial2"](fmpq(n)) == int(mp.nint(mp.fac2(n)))


@pytest.mark.parametrize(("order", "index"), [(0, 1), (0, 60), (fmpq(1, 3), 2), (40, 1), (7, 9)])
def test_zeros_of_j_are_counted_and_enclosed(order, index):
    with at_bits(BITS):
        for given in (fmpq(order), order + arb(2**-8, 2**-9)):
            found = FUNCTIONS["besseljzero"](given, fmpq(index))
            assert found.rad() < (2**-50 if is_exact(given) else 2**-7)
            assert holds(found, mp.besseljzero(members(given)[-1], index))


def read(text):
    return read_claim(f"{text} = 0", "x: real", False).left


def evaluated(text):
    """The value, and whether it is an estimate."""
    with at_bits(2 * BITS):
        evaluate = Evaluator(2 * BITS)
        return evaluate(read(text), {}), evaluate.estimates > 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # Arb gives wrong enclosures of these if the integrand does not own up to its cuts.
        ("sqrt(x), x, 1, 4", lambda: mp.mpf(14) / 3),
        ("ln(x), x, 1, 9", lambda: 9 * mp.log(9) - 8),
        ("x^0.3, x, 0.01, 1", lambda: (1 - mp.mpf("0.01") ** mp.mpf("1.3")) / mp.mpf("1.3")),
        ("cbrt(x) + root(x, 4), x, 1, 4096", lambda: mp.mpf(3) / 4 * 65535 + 32767 * mp.mpf("0.8")),
        ("atan(x), x, 0, 9", lambda: 9 * mp.atan(9) - mp.log(82) / 2),
        ("asinh(x), x, 0, 9", lambda: 9 * mp.asinh(9) - mp.sqrt(82) + 1),
        ("x K_0(x), x, 0.1, 9", lambda: mp.besselk(1, "0.1") / 10 - 9 * mp.besselk(1, 9)),
        ("2^x, x, 0, 1", lambda: 1 / mp.log(2)),
        # It gives NaN for these, which are singular at an end or inside.
        ("sin(x)/x, x, 0, 3", lambda: mp.si(3)),
        ("sin(x)/x, x, -2, 3", lambda: mp.si(3) + mp.si(2)),
        ("(1 - cos(x))/x, x, 0, 2", lambda: mp.euler + mp.log(2) - mp.ci(2)),
        ("(sin(3x)/sin(x))^2, x, 0, 2pi", lambda: 6 * mp.pi),
        ("J_1(x)^2/x, x, 0, 2", lambda: (1 - mp.j0(2) ** 2 - mp.j1(2) ** 2) / 2),
        ("1/sqrt(x), x, 4, 0", lambda: -4),
        ("cos(3x)/sqrt(1 - x^2), x, -1, 1", lambda: mp.pi * mp.j0(3)),
        ("x^(-2/3) (1 - x)^(1/4), x, 0, 1", lambda: mp.beta(mp.mpf(1) / 3, 1.25)),
        ("sqrt(cos(x)), x, 0, pi/2", lambda: mp.beta(0.5, 0.75) / 2),
        ("exp(sqrt(x))/sqrt(x), x, 0, 1", lambda: 2 * mp.e - 2),
        ("1/(sqrt(x) + x), x, 0, 1", lambda: 2 * mp.log(2)),
        ("1/sqrt(abs(x - 1/3)), x, 0, 1", lambda: 2 * (1 + mp.sqrt(2)) / mp.sqrt(3)),
        ("x^(1/pi), x, 0, 1", lambda: 1 / (1 + 1 / mp.pi)),
        ("acos(x), x, -1, 1", lambda: +mp.pi),
        ("1/(1 + x^4), x, -inf, inf", lambda: mp.pi / mp.sqrt(2)),
        # Corners, jumps, and what is not holomorphic.
        ("abs(x^2 - 2), x, 0, 2", lambda: (8 * mp.sqrt(2) - 4) / 3),
        ("sign(x^2 - 2) + heaviside(x - 1/3), x, 0, 2", lambda: 11 / mp.mpf(3) - 2 * mp.sqrt(2)),
        ("floor(x) + mod(x, 1)^2, x, 0, 3", lambda: 4),
        ("max(sin(x), cos(x)) + min(x, 1), x, 0, pi/2", lambda: mp.sqrt(2) + (mp.pi - 1) / 2),
        ("cases((x, x < 1), (3, x >= 1 and x < 2), (0, otherwise)), x, 0, 4", lambda: 3.5),
        ("abs(1 + exp(j x)), x, 0, 2pi", lambda: 8),
        ("abs(sum(exp(j k x), k, 0, 4))^2, x, -pi, pi", lambda: 10 * mp.pi),
        ("re(exp(j x)) + 2 im(exp(j x)) + conj(j x), x, 0, pi", lambda: 4 - 0.5j * mp.pi**2),
        ("abs(3 + 4j) sqrt(-4) x, x, 0, 1", lambda: 5j),
        ("ln(x) + sqrt(-x), x, 0, 1", lambda: -1 + 2j / mp.mpf(3)),
        # Too narrow for any grid.
        ("1 + exp(-1e12 (x - 0.3)^2), x, 0, 1", lambda: 1 + mp.sqrt(mp.pi) / 10**6),
        ("sinc(300 (x - 0.3)), x, 0, 1", lambda: (mp.si(210) + mp.si(90)) / 300),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_an_integral_is_enclosed(text, expected):
    found, is_estimate = evaluated(f"integral({text})")
    assert not is_estimate
    assert holds(found, expected())
    assert is_exact(found) or found.rel_accuracy_bits() > 100


CUTS = {
    **dict.fromkeys(["sqrt", "cbrt", "log", "ln", "log10", "log2", "Ci", "Ei"], (-2.5,)),
    **dict.fromkeys(["asin", "acos", "atanh"], (-2.5, 2.5)),
    **dict.fromkeys(["atan", "asinh"], (-2.5j, 2.5j)),
    **dict.fromkeys(["ellipk", "ellipe", "hyp2f1"], (2.5,)),
    **dict.fromkeys(["besselj", "bessely", "besseli", "besselk", "struveh", "struvel"], (-2.5,)),
    **dict.fromkeys(["legendre", "chebyshevt", "chebyshevu", "loggamma", "root", "pow"], (-2.5,)),
    "acosh": (-2.5, 0.5),
}


@pytest.mark.parametrize("name", sorted(set(NAMES) - OF_REALS - {"abs", "re", "im", "conj"}))
def test_no_function_is_called_holomorphic_across_a_cut(name):
    """The cuts are found from mpmath's jumps, and the list above only shows that they were."""
    reference, cuts = REFERENCES.get(name) or getattr(mp, name.lower()), set()
    text = f"{name}({', '.join(map(str, arguments_of(name, ORDERS[1], 'x')))})"
    with at_bits(BITS):
        integrand = Integrand(Evaluator(BITS), read(text), "x", {})
        for place in (-2.5, -0.5, 0.5, 2.5, -2.5j, -0.5j, 0.5j, 2.5j):
            orders, step = list(map(to_mp, ORDERS[1])), mp.mpc(1, 1) / 2**50
            sides = [reference(*arguments_of(name, orders, place + s)) for s in (step, -step)]
            if abs(sides[0] - sides[1]) > 1e-6:
                cuts.add(place)
                try:
                    found = integrand.around(acb(place) + acb(arb(0, 2**-20), arb(0, 2**-20)))
                except Unsettled:
                    continue
                # On the real axis it may be continued from its own side, and so have no jump.
                assert name in ("sqrt", "pow", "log", "ln", "arg")
                assert holds(found, reference(*arguments_of(name, orders, mp.mpf(place))))
                assert found.rad() < 1e-4
    assert cuts >= set(CUTS.get(name, ()))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("integral(sum(x^k/2^k, k, 0, inf), x, 0, 1)", 2 * mp.log(2)),
        ("sign(sin'(1))", 1),
        ("0 sin'(1)", 0),
        ("cos'(pi/2)", -1),
        ("floor(1/2 + j (sin(1)^2 + cos(1)^2 - 1))", 0),
    ],
)
def test_an_estimate_is_marked_and_is_never_exact(text, expected):
    found, is_estimate = evaluated(text)
    assert is_estimate
    assert not is_exact(found)
    assert abs(to_mp(found) - expected) < 1e-25


ESTIMATE = "(2 sin'(0))"


@pytest.mark.parametrize(
    ("formula", "where"),
    [
        (f"sign({ESTIMATE}) = 1", ""),
        (f"floor({ESTIMATE} + 1/2) = 2", ""),
        (f"max({ESTIMATE}, 3) = 3", ""),
        (f"{ESTIMATE}^0 = 1", ""),
        (f"cases((1, {ESTIMATE} > 1), (0, otherwise)) = 1", ""),
        (f"sum(n, n, 1, floor({ESTIMATE} + 1/2)) = 3", ""),
        ("n^2 = n", "n: integer 0..5; n < 3 sin'(1)"),
        ("n^2 = n", f"n: integer 0..{ESTIMATE} - 1/2"),
        ("sign((-1)^n) = (-1)^n", f"n: integer 0..floor({ESTIMATE} + 1/2)"),
    ],
)
def test_an_estimate_never_supports_a_proof(formula, where):
    assert verify(formula, where, samples=10, proof_seconds=0).verdict in ("holds", "undecided")


@pytest.mark.parametrize(
    ("formula", "shown"),
    [("sin(pi) = 1", "0"), ("sin(1)^2 + cos(1)^2 - 1 = 1", "0e-"), ("exp(-1e9 x) = 1", "0e-")],
)
def test_a_side_is_shown_as_0_only_if_it_is(formula, shown):
    lhs = verify(formula, "x: real 1..2").counterexample.lhs
    assert (lhs, str(lhs).rstrip("0123456789") or str(lhs)) == (0, shown)


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("exp(-1e9 sin(1)) = 1", "refuted"),
        ("exp(-1e9 sin(1)) x = x", "refuted"),
        ("exp(-1e9 x) exp(1e9 x) = 1", "holds"),
        ("exp(1e9 x) = 1", "undecided"),
        ("besseljzero(exp(-1e9 x), 1) = 1", "undecided"),
        ("integral(abs(t - exp(1e9 x)), t, 0, 3 exp(1e9 x)) = 1", "undecided"),
    ],
)
def test_numbers_too_long_for_any_fraction(formula, verdict):
    result = verify(formula, "x: real 1..2", proof_seconds=0, samples=10)
    assert (result.verdict, result.factor) == (verdict, None)


def test_an_enclosure_may_support_a_proof():
    assert verify("floor(integral(exp(x^2), x, 0, 1)) = 1", proof_seconds=0).verdict == "proved"


@pytest.mark.parametrize(
    ("formula", "is_told"),
    [
        (f"{ESTIMATE} = 2", True),
        (f"{ESTIMATE} = 3", True),
        ("integral(sqrt(x), x, 1, 4) = 14/3", False),
        ("integral(sqrt(x), x, 1, 4) = 5", False),
    ],
)
def test_a_verdict_says_if_it_rests_on_an_estimate(formula, is_told):
    remarks = verify(formula, proof_seconds=0).remarks
    assert any("estimated, not bounded" in remark for remark in remarks) == is_told
