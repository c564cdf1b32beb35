import json
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp

from reference import mp, precise
from spacefactor import numeric
from spacefactor.derivations import InputError, UndecidedError


def value(source, **options):
    (row,) = numeric.source(source, **options).rows
    return list(row.values())[-1]


@pytest.mark.parametrize(
    ("source", "options", "expected"),
    [
        ("1/sqrt(1-t^2)", {"order": 8}, lambda: 35 * mp.pi / 128),
        ("exp(t)/sqrt(1-t^2)", {"order": 0}, lambda: mp.pi * mp.besseli(0, 1)),
        ("(1-t^2)^(-0.9)", {"order": 0}, lambda: mp.beta(0.5, mp.mpf("0.1"))),
        ("1/sqrt(abs(t^2 - 1/2))", {"order": 0}, lambda: mp.pi + 2 * mp.acosh(mp.sqrt(2))),
        ("-ln(abs(t))", {"order": 2}, lambda: mp.mpf(2) / 9),
        ("1 + exp(-1e9 (t - 0.3)^2)", {"order": 0}, lambda: 2 + mp.sqrt(mp.pi / 10**9)),
        ("1 + sign(t - 1/3)", {"t": 0.5}, lambda: mp.mpf(1) / 3),
        ("1 + 3 delta(t + 1) + delta(t - 1)", {"t": 0}, lambda: 4),
        ("binomial", {"source_elements": 11, "order": 2}, lambda: mp.mpf("102.4")),
        (
            "binomial",
            {"source_elements": 101, "z": 49.5},
            lambda: (2 * mp.cospi(mp.mpf("0.495"))) ** 100,
        ),
        ("sqrt(1-t^2)", {"z": 2.5}, lambda: mp.besselj(1, 2.5 * mp.pi) / 2.5),
        ("1+t", {"z": 1}, lambda: 2j / mp.pi),
        ("taylor-ideal", {"ratio": 10, "t": 1}, lambda: 10),
        ("1-abs(t)", {"source_elements": 4, "order": 0}, lambda: 2),
    ],
)
def test_values_to_digits(source, options, expected):
    assert abs(precise(value(source, digits=30, **options)) / expected() - 1) < 1e-29


def test_exact_values():
    assert value("cos(pi t/2)^2", order=2, exact=True) == sp.S.One / 3 - 2 / sp.pi**2
    assert value("1-abs(t)", order=4, exact=True) == sp.S.One / 15
    assert value("1/sqrt(1-t^2)", t=0.5, exact=True) == 2 * sp.pi / 3
    assert value("uniform", z=0.5, exact=True) == 4 / sp.pi
    assert value("uniform", z=3) == 0


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("t + 1/2", "negative at t = -0.75"),
        ("(t - 0.3)^2 - 1e-14", "negative at t = 0.3"),
        ("(1-t)^(-0.9)+t", "negative at t = -"),
        ("1 - delta(t)", "negative element or impulse"),
        ("0", "0 throughout"),
        ("1/(1-t)", "not integrable at t = 1"),
        ("1/t^2", "not integrable at t = 0"),
        ("1/(t - 0.3)^2", "not integrable at t = 0.3"),
        ("tan(2t)^2", "not integrable at t = -0.785"),
        ("sqrt(t)", "not real"),
        ("t delta(t)", "misuses delta"),
        ("binomal", "did you mean binomial"),
    ],
)
@pytest.mark.parametrize("method", ["willey", "gauss"])
def test_unfit_sources(method, source, message):
    with pytest.raises(InputError, match=f"^source: .*{message}"):
        numeric.design(method, elements=3, source=source)


def test_a_fixed_rule_takes_a_source_that_changes_sign_but_not_a_negative_one():
    assert numeric.gauss_chebyshev(3, "t").weights.tolist() == [-1, 0, 1]
    with pytest.raises(InputError, match="negative"):
        numeric.gauss_legendre(3, "t - 2")
    with pytest.raises(InputError, match="no finite value"):
        _ = numeric.gauss_legendre(3, "1/sqrt(abs(t))").weights


def test_a_quadrature_that_does_not_settle_gives_no_number():
    with pytest.raises(UndecidedError, match=r"near t = 1: .* oscillation"):
        value("2 + sin(1/(1-t))", order=0, digits=5)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("1+2^(-1e10*(t-0.3)^2)", lambda: 2 + mp.sqrt(mp.pi / mp.ln(2) / 10**10)),
        ("1+erf(1e6*(t-0.3))-erf(1e6*(t-0.3001))", lambda: mp.mpf("2.0002")),
        ("1+tanh(1e6*(t-0.3))-tanh(1e6*(t-0.3001))", lambda: mp.mpf("2.0002")),
        ("1+exp(-1e14*(sin(t)-1/3)^2)*cos(t)", lambda: 2 + mp.sqrt(mp.pi) / 10**7),
        ("1+1/(1+1e20*(t-0.7)^2)", lambda: 2 + (mp.atan(3e9) + mp.atan(17e9)) / 10**10),
        (
            "cos(t*acos(t))",
            lambda: mp.quad(lambda a: mp.cos(a * mp.cos(a)) * mp.sin(a), [0, mp.pi]),
        ),
        ("besselj(t+2,2)", lambda: mp.quad(lambda t: mp.besselj(t, 2), [1, 3], maxdegree=4)),
        ("1+J0(1)*delta(t)", lambda: 2 + mp.besselj(0, 1)),
    ],
)
def test_no_feature_is_too_narrow(source, expected):
    table = numeric.source(source, order=0, digits=20)
    assert abs(precise(table.rows[0]["moment"]) / expected() - 1) < 1e-19
    assert table.assurance == {"moment": "enclosed"}


@pytest.mark.parametrize("power", [1, 2])
def test_a_bessel_function_that_sympy_turns_round_is_still_real(power):
    rule = numeric.rule(weight=f"besseli(1/3,2-x)^{power}", points=1, digits=20)
    total = mp.quad(lambda x: mp.besseli(mp.mpf(1) / 3, 2 - x) ** power, [-1, 1], maxdegree=4)
    assert abs(precise(rule.weights[0]) / total - 1) < 1e-19


def test_the_cumulative_of_impulses_that_add_up_to_nothing():
    rows = numeric.source("delta(t-1/2)-delta(t+1/2)", t=[-1, 0, 1]).rows
    assert [row["cumulative"] for row in rows] == [0, -1, 0]


def test_a_narrow_feature_reaches_the_arrays():
    """Beside the uniform density there is a mass of 0.0002, at a mean of 0.30005."""
    source, mass = "1+erf(1e6*(t-0.3))-erf(1e6*(t-0.3001))", mp.mpf("0.0002")
    (node,) = numeric.gauss(1, source, aperture=2, digits=15).positions
    assert abs(precise(node) / (mass * mp.mpf("0.30005") / (2 + mass)) - 1) < 1e-14
    median = numeric.equal_area(3, source, aperture=2, digits=15).positions[1]
    assert abs(precise(median) / (mass / 2) - 1) < 1e-14


@pytest.mark.parametrize(
    "source", ["1-2*2^(-1e16*(t-0.3)^2)", "1-erf(1e9*(t-0.3))+erf(1e9*(t-0.30000001))"]
)
def test_no_negative_stretch_is_too_narrow(source):
    with pytest.raises(InputError, match=r"negative at t = 0\.3"):
        numeric.gauss(3, source)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
@pytest.mark.parametrize(
    ("source", "density"),
    [
        (
            "(1+t/999+t^2/998+t^3/997+t^4/996+t^5/995)^200",
            lambda t: (1 + sum(t**k / (1000 - k) for k in range(1, 6))) ** 200,
        ),
        ("((1+t/997)^200/2+t/991)^200", lambda t: ((1 + t / 997) ** 200 / 2 + t / 991) ** 200),
        (
            "(1+abs(t)/7+sqrt(1-t^2)/11+t/13)^200",
            lambda t: (1 + abs(t) / 7 + np.sqrt(1 - t * t) / 11 + t / 13) ** 200,
        ),
        ("(2+sin(t)/9+cos(3t)/7)^100", lambda t: (2 + np.sin(t) / 9 + np.cos(3 * t) / 7) ** 100),
    ],
)
def test_a_source_that_is_huge_when_expanded_fits_in_2_gb(source, density):
    command = [sys.executable, "-m", "spacefactor.cli", "design", "gauss", "--elements", "3"]
    capped = ["sh", "-c", 'ulimit -v 2000000; exec "$@"', "sh", *command, "--source", source]
    done = subprocess.run([*capped, "--format", "json"], capture_output=True, check=True)
    found = json.loads(done.stdout)
    nodes, weights = np.polynomial.legendre.leggauss(400)
    places = np.sin(np.pi / 4 * np.r_[nodes - 1, nodes + 1])
    masses = np.r_[weights, weights] * np.sqrt(1 - places**2) * density(places)
    mean = np.average(found["positions"], weights=found["weights"])
    assert mean == pytest.approx(0.75 * np.average(places, weights=masses), rel=1e-9, abs=1e-15)
