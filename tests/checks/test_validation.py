import math
import sys
import warnings
from fractions import Fraction
from math import comb, factorial

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial.legendre import leggauss
from scipy.signal.windows import chebwin, taylor

from reference import mp
from spacefactor import numeric
from spacefactor.checks import assert_accurate, validate
from spacefactor.checks.validation.sidelobes import reached_db
from spacefactor.derivations import InputError
from spacefactor.formats import plot_errors


def pascal(count):
    return [comb(count - 1, index) for index in range(count)]


def test_scipy_is_good_when_short_and_has_no_correct_edge_digit_when_long_and_deep():
    result = validate(
        "scipy.signal.windows:chebwin", "dolph", elements="10,1000", sidelobe_db=[60, 300]
    )
    assert [case.digits > 12 for case in result.cases] == [True, True, False, False]
    assert result.verdict == "fail"
    assert result.worst.parameters == {"elements": 1000, "sidelobe_db": 300}
    assert result.worst.weight_digits[0] < 1 < 10 < result.worst.weight_digits[500]
    assert result.worst.peak_digits > 10


@pytest.mark.parametrize("index", [0, 3, 5])
def test_one_wrong_weight_is_found_and_counted(index):
    def routine(count):
        weights = np.array(pascal(count), float)
        weights[index] *= 1 + 3e-7
        return weights

    (case,) = validate(routine, "binomial", elements=11).cases
    assert (case.passed, case.worst_index, case.digits) == (False, index, 6.5)
    assert case.peak_digits == pytest.approx(-np.log10(3e-7 * comb(10, index) / 252), abs=0.1)
    assert validate(routine, "binomial", elements=11, min_digits=6).verdict == "pass"


@pytest.mark.parametrize("factor", [7, -1e-200, 2j, Fraction(1, 3), sp.sqrt(2)])
def test_another_scale_is_reported_and_is_no_failure(factor):
    (case,) = validate(lambda n: [factor * w for w in pascal(n)], "binomial", elements=5).cases
    assert case.passed
    assert complex(case.scale) == pytest.approx(6 * complex(factor), rel=1e-11, abs=0)


def test_more_digits_than_float64_holds():
    assert validate(pascal, "binomial", elements="68,200", min_digits=80).verdict == "pass"
    single = validate(
        lambda n: chebwin(n, 60).astype("f4"),
        "dolph",
        pass_="elements",
        elements=20,
        sidelobe_db=60,
    )
    assert 6.5 < single.worst.digits < 8


@pytest.mark.parametrize(
    ("routine", "error"),
    [
        (lambda n: 1 / 0, "raised ZeroDivisionError"),
        (lambda n: sys.exit(0), "raised SystemExit"),
        (lambda n: len(n), "raised TypeError"),
        (lambda n: (1 / i for i in range(n)), "raised ZeroDivisionError"),
        (lambda n: [1, np.nan, 1, 1], "nan as weight 1"),
        (lambda n: [1, 1, 1, np.inf], "inf as weight 3"),
        (lambda n: [1, 1], "2 weights for 4"),
        (lambda n: np.ones((2, 2)), "shape (2, 2)"),
        (lambda n: None, "not an array"),
        (lambda n: [[1], [1, 2]], "not an array"),
        (lambda n: ["1"] * n, "as weight 0"),
        (lambda n: [sp.Symbol("x")] * n, "as weight 0"),
        (lambda n: np.zeros(n), "only zeros"),
    ],
)
def test_a_broken_routine_is_a_failed_case(routine, error):
    result = validate(routine, "uniform", elements=4)
    assert (result.verdict, result.worst.digits) == ("fail", 0)
    assert error in result.worst.error


def test_arguments_arrive_in_the_order_asked_and_with_their_sign():
    calls = []

    def routine(spacing, count, *, at):
        calls.append((spacing, count, at))
        warnings.warn("careful", stacklevel=1)
        return chebwin(count, -at)

    result = validate(
        routine, "dolph", pass_="spacing,elements,at=sidelobe-db", elements=7, sidelobe_db=-50
    )
    assert calls == [(0.5, 7, -50.0)]
    assert (result.verdict, result.worst.warning) == ("pass", "UserWarning: careful")


def test_a_file_with_a_neighbour_and_an_edit(tmp_path):
    (tmp_path / "neighbouring_value.py").write_text("ONE = 1\n")
    path = tmp_path / "my taper.py"
    for last, verdict in (("1", "pass"), ("2", "fail")):
        path.write_text(f"from neighbouring_value import ONE\ndef f(n): return [ONE, {last}]\n")
        assert validate(f"{path}:f", "uniform", elements=2).verdict == verdict


@pytest.mark.parametrize(
    "target",
    ["chebwin", "no_such_module:f", "math:nothing", "math:pi", "absent.py:f", "math:f()", ":f"],
)
def test_bad_targets(target):
    with pytest.raises(InputError, match=r"^target:"):
        validate(target, "uniform", elements=2)


def test_a_routine_for_willey_is_judged_on_its_positions():
    def nodes(count):
        return np.polynomial.chebyshev.chebgauss(count)[0][::-1]

    options = {"pass_": "elements", "elements": "1:6"}
    assert validate(nodes, "willey", source="1/sqrt(1-t^2)", **options).verdict == "pass"
    assert validate(nodes, "willey", source="uniform", **options).verdict == "fail"
    assert validate(nodes(6) - nodes(6)[0], "willey", source="1/sqrt(1-t^2)").verdict == "pass"


def barbiere(count, sidelobe_db):
    """The textbook sum of factorials, in float64."""
    half, odd = divmod(count, 2)
    top, x0 = count - 1, math.cosh(math.acosh(10 ** (sidelobe_db / 20)) / (count - 1))
    right = [
        sum(
            (-1) ** (half - q)
            * x0 ** (2 * q - 1 + odd)
            * top
            * factorial(q + half - 2 + odd)
            / (factorial(q - n) * factorial(q + n - 1 + odd) * factorial(half - q))
            for q in range(n, half + 1)
        )
        for n in range(1 - odd, half + 1)
    ]
    return right[odd:][::-1] + right


def slips(case):
    return [slip.name for slip in case.slips]


def test_the_factorial_sum_collapses():
    result = validate(barbiere, "dolph", elements="10:70:10", sidelobe_db=[30, 40])
    first, second = result.collapses
    assert (first.parameters, second.parameters) == ({"sidelobe_db": 30}, {"sidelobe_db": 40})
    assert (first.along, first.last_pass, first.fails_from) == ("elements", 20, 30)
    assert first.no_digit_from == 50
    assert not any(case.slips for case in result.cases if not case.passed)
    small, *_, large = (case.sidelobes_db for case in result.cases[::2])
    assert small == (-30, -30)
    assert large[0] > -15
    assert not validate(lambda n: [1] * n, "binomial", elements="5:9").collapses


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64])
def test_ulps_are_those_of_the_routines_own_type(kind):
    def routine(count):
        weights = np.array(pascal(count), kind)
        weights[1] += 3 * np.spacing(weights[1])
        return weights

    result = validate(routine, "binomial", elements=9, min_digits=2)
    assert (result.peak_ulps, result.rms_ulps, result.verdict) == (3, 1, "pass")
    assert validate(routine, "binomial", elements=9, min_digits=2, max_ulps=2.9).verdict == "fail"


def test_correctly_rounded_weights_are_within_half_an_ulp():
    def routine(count):
        return [weight / sum(pascal(count)) for weight in pascal(count)]

    result = validate(routine, "binomial", elements="60:90:10")
    assert 0.3 < result.peak_ulps <= 0.5
    assert "the sum is 1" in result.worst.slips[0].explanation


def with_centre(weights, factor):
    return weights * np.where(np.arange(len(weights)) == len(weights) // 2, factor, 1)


@pytest.mark.parametrize(
    ("routine", "names"),
    [
        (lambda n, db: chebwin(n, db), []),
        (lambda n, db: chebwin(n, db) / chebwin(n, db)[0], ["normalisation"]),
        (lambda n, db: chebwin(n, db)[n // 2 :], ["half-array"]),
        (lambda n, db: 3 * chebwin(n, db)[: n // 2 + 1], ["half-array"]),
        (lambda n, db: with_centre(chebwin(n, db), 2), ["doubled-centre"]),
        (lambda n, db: with_centre(chebwin(n, db), 0.5)[n // 2 :], ["halved-centre", "half-array"]),
        (lambda n, db: chebwin(n, db, sym=False), ["periodic"]),
        (lambda n, db: chebwin(n, 2 * db), ["power-db"]),
        (lambda n, db: chebwin(n, db / 2).astype("f4"), ["power-db"]),
        (lambda n, db: chebwin(n, db) ** 2, ["squared"]),
        (lambda n, db: chebwin(n, db) ** 0.5, ["square-root"]),
        (lambda n, db: 20 * np.log10(chebwin(n, db)), ["decibels"]),
        (lambda n, db: np.fft.ifftshift(chebwin(n, db)), ["fft-order"]),
        (lambda n, db: chebwin(n, db + 1), []),
        (lambda n, db: with_centre(chebwin(n, db), 2.01), []),
    ],
)
def test_a_slip_is_named_only_where_it_explains_the_difference(routine, names):
    assert slips(validate(routine, "dolph", elements=13, sidelobe_db=50).worst) == names


def test_slips_of_phase():
    steered = np.exp(-1j * np.pi * np.arange(5) * np.sin(np.radians(20)))
    assert slips(validate(steered, "uniform", scan_deg=20).worst) == ["steered"]
    endfire = numeric.duhamel(5, 20).weights
    assert slips(validate(endfire.conj(), "duhamel", sidelobe_db=20).worst) == ["conjugate"]
    assert slips(validate(abs(endfire), "duhamel", sidelobe_db=20).worst) == ["magnitudes"]


@settings(max_examples=12)
@given(
    st.lists(st.integers(1, 99), min_size=2, max_size=12),
    st.sampled_from(["0.1", "0.3", "0.5", "0.8", "2"]),
    st.sampled_from([0, 25]),
    st.booleans(),
)
def test_the_sampled_level_is_the_measured_one(weights, spacing, scan_deg, unequal):
    places = [Fraction(spacing) * (i + Fraction(i * i, 50) * unequal) for i in range(len(weights))]
    level = numeric.measure(places, weights, scan_deg=scan_deg).peak_sidelobe_db
    found = reached_db(places, [w / 99 for w in weights], Fraction(scan_deg))
    assert found == pytest.approx(level, abs=0.011)


@pytest.mark.skipif(np.finfo(np.longdouble).nmant < 60, reason="needs a long double")
def test_scipy_misses_a_deep_level():
    weights = chebwin(100, 300)
    reached, meant = validate(weights, "dolph", sidelobe_db=300).worst.sidelobes_db
    level = numeric.measure(np.arange(100) / 2, list(map(mp.mpf, weights))).peak_sidelobe_db
    assert (reached, meant) == pytest.approx((level, -300), abs=0.011)
    assert reached > -299.9


def test_positions_returned_with_the_weights_are_judged_too():
    options = {"pass_": "elements", "elements": "2,7", "source": "uniform"}
    assert validate(leggauss, "gauss-legendre", aperture=2, **options).verdict == "pass"
    assert validate(leggauss, "gauss-legendre", **options).verdict == "pass"
    assert validate(leggauss, "gauss-legendre", aperture=3, **options).verdict == "fail"
    even = validate(lambda n: (np.arange(n), leggauss(n)[1]), "gauss-legendre", **options)
    assert [case.passed for case in even.cases] == [True, False]
    assert "positions" in even.worst.error


def test_the_assertion():
    assert assert_accurate(chebwin, "dolph", elements="8,9", sidelobe_db=60).verdict == "pass"
    with pytest.raises(AssertionError, match=r"(?s)elements = 50.*collapses.*really reach"):
        assert_accurate(barbiere, "dolph", elements="10,50", sidelobe_db=30)
    with pytest.raises(AssertionError, match="nan as weight 1"):
        assert_accurate([1, np.nan], "uniform")
    with pytest.raises(InputError):
        assert_accurate(chebwin, "dolph", elements=8)


@pytest.mark.parametrize(
    ("target", "options", "name"),
    [
        (None, {}, "target"),
        ({"a": 1}, {}, "target"),
        ("absent.csv", {}, "target"),
        ([1, 1], {"pass_": "elements"}, "pass"),
        (np.ones, {"frequency": 1e9}, "frequency"),
        (np.ones, {"where": "x: real 0..1"}, "where"),
        (np.ones, {"max_ulps": -1}, "max_ulps"),
    ],
)
def test_options_that_do_not_apply(target, options, name):
    with pytest.raises(InputError, match=f"^{name}:"):
        validate(target, "uniform", elements=2, **options)


def test_the_error_plot_shows_each_case_and_hides_no_failure(tmp_path):
    def routine(count):
        return pascal(count) if count != 5 else [np.nan] * 5

    result = validate(routine, "binomial", elements="3:7")
    across, along = plot_errors(result, output=tmp_path / "errors.png")
    drawn = {line.get_label(): line for line in across.lines}
    assert list(drawn["nothing to compare"].get_xdata()) == [5]
    assert np.array_equal(drawn["worst weight"].get_ydata(), [20, 20, np.nan, 20, 20], True)
    assert set(along.lines[0].get_ydata()) == {20}
    assert (tmp_path / "errors.png").stat().st_size > 5000


def test_scipys_taylor():
    sweeps = {"elements": "16,33", "nbar": "3,5", "sidelobe_db": 25}
    assert_accurate(taylor, "taylor", pass_="elements,nbar,sidelobe_db", min_digits=13, **sweeps)
    periodic = validate(taylor(16, 4, 30, sym=False), "taylor", nbar=4, sidelobe_db=30)
    assert slips(periodic.worst) == ["periodic"]


def test_both_lobes_of_a_difference_pattern_are_main_lobes():
    design = numeric.bayliss(20, 25, nbar=4)
    case = validate(design.weights, "bayliss", sidelobe_db=25, nbar=4).worst
    assert case.sidelobes_db == pytest.approx([design.peak_sidelobe_db] * 2, abs=0.011)


def test_a_planar_array_as_a_matrix_or_in_any_order_with_its_positions():
    sides = {"along_x": "binomial --elements 3", "along_y": "binomial --elements 4"}
    matrix = np.outer(pascal(3), pascal(4))
    for weights in (matrix, matrix.T):
        assert validate(weights, "planar", **sides).verdict == "pass"
    places = np.argwhere(matrix) / 2
    assert validate((places, matrix.ravel()), "planar", **sides).worst.position_digits == 20
    assert validate((places, matrix.T.ravel()), "planar", **sides).verdict == "fail"


def test_arguments_go_by_name_and_a_call_that_cannot_be_made_is_bad_input():
    def swapped(sidelobe_db, elements):
        return chebwin(elements, sidelobe_db)

    assert validate(swapped, "dolph", elements=8, sidelobe_db=50).verdict == "pass"
    with pytest.raises(InputError, match=r"^pass: .* with elements, sidelobe_db: .*\(count\)"):
        validate(pascal, "dolph", elements=8, sidelobe_db=50)


def test_positions_that_are_all_alike_fail():
    assert validate(lambda n: (np.zeros(n), np.ones(n)), "uniform", elements=4).verdict == "fail"


def test_a_window_that_is_truly_all_zeros_passes():
    hann = "0.5 - 0.5 cos(2 pi n/(N - 1))"
    assert validate(np.hanning, hann, elements="2,3").verdict == "pass"
    assert validate(np.ones, hann, elements=2).verdict == "fail"


def test_underflow_is_no_failure_but_a_false_zero_is():
    assert validate(math.exp, "exp(x)", x="-1000,-740,-1").verdict == "pass"
    assert validate(lambda x: 0.0, "exp(x)", x=-700).verdict == "fail"


def test_positions_must_have_the_length_that_the_routine_was_given():
    def nodes(elements, aperture=2):
        return np.polynomial.chebyshev.chebgauss(elements)[0][::-1] * aperture / 2

    options = {"source": "1/sqrt(1-t^2)", "elements": 5, "aperture": 6}
    right = validate(nodes, "willey", pass_="elements,aperture", **options)
    unscaled = validate(nodes, "willey", pass_="elements", **options)
    doubled = validate(lambda n, a: nodes(n, 2 * a), "willey", pass_="elements,aperture", **options)
    assert [(r.verdict, slips(r.worst)) for r in (right, unscaled, doubled)] == [
        ("pass", []),
        ("pass", ["position-scale"]),
        ("fail", ["position-scale"]),
    ]


def test_weights_beside_positions_are_judged_too():
    options = {"elements": 5, "source": "1-t^2"}
    ours = numeric.design("maffett", **options)
    assert validate(lambda: ours, "maffett", pass_=[], **options).verdict == "pass"
    equal = validate(lambda: (ours.positions, np.ones(5)), "maffett", pass_=[], **options)
    assert "the positions pass, but the weights" in equal.worst.error
