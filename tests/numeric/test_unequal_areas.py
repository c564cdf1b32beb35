import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from reference import mp, precise
from spacefactor import numeric
from spacefactor.derivations import InputError, NoSolutionError
from spacefactor.numeric.designs import workings_of

IDEAL = {"source": "taylor-ideal", "sidelobe_db": 20, "aperture": 2}
DOYLES_TABLE = {
    12: "069 214 367 537 742 948",
    14: "059 182 311 449 605 794 974",
    16: "051 159 270 387 514 659 836 990",
    18: "045 141 239 340 449 568 704 871 998",
    20: "040 126 214 304 399 501 613 742 900 1000",
    24: "035 105 177 251 327 407 492 584 686 802 948 1000",
}
INVERSES = {
    "uniform": lambda level: 2 * level - 1,
    "cos(pi t/2)": lambda level: 2 * mp.asin(2 * level - 1) / mp.pi,
    "1/sqrt(1-t^2)": lambda level: -mp.cospi(level),
    "exp(3t)": lambda level: mp.log(mp.exp(-3) + 2 * level * mp.sinh(3)) / 3,
    "t^2": lambda level: mp.sign(2 * level - 1) * mp.cbrt(abs(2 * level - 1)),
    "(1+t)^5": lambda level: 2 * mp.root(level, 6) - 1,
    "exp(-40000t^2/9)": lambda level: mp.erfinv(2 * level - 1) * 3 / 200,
}


def middles(count, every=1):
    return [mp.mpf(2 * k + 1) / (2 * count) for k in range(0, count, every)]


@pytest.mark.parametrize("source", INVERSES)
def test_each_float64_position_has_14_digits(source):
    found = numeric.equal_area(10_001, source, aperture=2).positions
    with mp.workdps(30):
        levels = middles(10_001)
        for index in [*range(0, 10_001, 125), 1, 4999, 5001, 9999]:
            expected = INVERSES[source](levels[index])
            assert abs(found[index] - expected) <= 3e-15 * abs(expected)


@pytest.mark.parametrize("source", ["cos(pi t/2)", "1/sqrt(1-t^2)", "exp(3t)"])
def test_digits(source):
    found = numeric.ishimaru(6, source, aperture=2, digits=40).positions
    for position, level in zip(found, middles(6), strict=True):
        assert abs(precise(position) / INVERSES[source](level) - 1) < 1e-39


@given(st.integers(1, 3), st.integers(1, 2), st.integers(1, 300))
def test_beta_sources_against_scipy(left, right, count):
    found = numeric.equal_area(count, f"(1+t)^{left} (1-t)^{right}", aperture=2).positions
    levels = (np.arange(count) + 0.5) / count
    assert found == pytest.approx(2 * stats.beta.ppf(levels, left + 1, right + 1) - 1, abs=1e-13)


def test_a_peak_too_narrow_for_the_first_nodes_is_not_missed():
    # The peak holds as much as the rest, so the outer elements halve each flat side.
    found = numeric.equal_area(4, "1 + 2e5 exp(-1e10 t^2)/sqrt(pi)", aperture=2).positions
    assert found[3] == pytest.approx(0.5, abs=1e-14)
    assert found[2] < 1e-5


@pytest.mark.parametrize("count", DOYLES_TABLE)
def test_doyles_table_is_right_but_for_the_end_impulses(count):
    printed = np.array(DOYLES_TABLE[count].split(), float) / 1000
    found = numeric.equal_area(count, **IDEAL).positions[count // 2 :]
    assert found[:-1] == pytest.approx(printed[:-1], abs=0.003)
    # Each impulse holds 1/20, more than the 1/(2 N) beyond the last element.
    assert found[-1] == 1


def misfit(positions, weights, cumulative):
    def square(t):
        return (cumulative(t) - weights[positions <= t].sum() / weights.sum()) ** 2

    return integrate.quad(square, -1, 1, points=[*positions, 0.25], limit=200)[0]


@pytest.mark.parametrize("method", [numeric.equal_area, numeric.maffett])
def test_weighted_error_by_its_two_definitions(method):
    array = method(5, "(1+t)/2 + delta(t-1/4)/5", aperture=2)
    x, w = array.positions, array.weights
    area = misfit(x, w, lambda t: ((1 + t) ** 2 / 4 + (t >= 0.25) / 5) / 1.2)
    assert array.weighted_error == pytest.approx(2 * np.pi**2 * 2 * area, rel=1e-9)
    u = np.arange(0.005, 2000, 0.01)
    source = special.spherical_jn(0, 2 * np.pi * u) + 1j * special.spherical_jn(1, 2 * np.pi * u)
    source = (source + np.exp(0.5j * np.pi * u) / 5) / 1.2
    miss = source - np.exp(2j * np.pi * np.outer(u, x)) @ w / w.sum()
    assert array.weighted_error == pytest.approx(0.02 * (abs(miss / u) ** 2).sum(), rel=2e-3)


@given(st.lists(st.floats(-0.2, 0.2), min_size=4, max_size=4))
def test_no_move_beats_equal_areas_even_with_an_impulse(moves):
    array = numeric.equal_area(4, "1/2 + delta(t-1/4)/3", aperture=2)
    assert array.positions[2] == 0.25
    area = misfit(
        array.positions + moves, array.weights, lambda t: (3 + 3 * t + 2 * (t >= 0.25)) / 8
    )
    assert 4 * np.pi**2 * area >= array.weighted_error * (1 - 1e-7)


def test_the_directivity_of_many_elements_has_13_digits():
    fast, precise = (numeric.maffett(201, "2-t^2", scan_deg=20, digits=d) for d in (None, 16))
    powers = workings_of(fast).evaluation.roughly(lambda model: model.fast_powers())
    assert powers.beam / powers.radiated == pytest.approx(float(precise.directivity), rel=1e-13)


def test_a_level_in_a_gap_goes_to_its_middle_and_maffett_ends_with_the_source():
    assert numeric.equal_area(1, "delta(t+1) + delta(t-1/2)", aperture=2).positions == [-0.25]
    array = numeric.maffett(5, "1 + sign(1/2 - abs(t))", aperture=2)
    assert array.positions.tolist() == [-0.5, -0.25, 0, 0.25, 0.5]
    assert array.weights.tolist() == [0.5, 1, 1, 1, 0.5]


@pytest.mark.parametrize(
    ("method", "count", "source", "there"),
    [
        (numeric.equal_area, 30, IDEAL, 2),
        (numeric.ishimaru, 100, IDEAL, 5),
        (numeric.maffett, 21, IDEAL, 2),
        (numeric.equal_area, 4, {"source": "binomial", "source_elements": 3}, 2),
    ],
)
def test_elements_that_coincide_are_no_design(method, count, source, there):
    with pytest.raises(NoSolutionError, match="coincide") as caught:
        method(count, **source)
    assert caught.value.facts["elements_there"] == there


def test_one_fewer_does_not_coincide():
    assert numeric.equal_area(29, **IDEAL).smallest_gap > 0
    assert numeric.maffett(20, **IDEAL).smallest_gap > 0


@pytest.mark.parametrize("method", ["equal-area", "ishimaru", "maffett", "doyle", "random"])
def test_a_source_that_changes_sign_is_refused(method):
    with pytest.raises(InputError, match=r"source: .* is negative at t"):
        numeric.design(method, elements=5, source="cos(pi t)+1/2", aperture=3)


@pytest.mark.parametrize("count", [4, 5])
def test_the_series_of_a_uniform_source_is_one_of_sincs(count):
    rows = numeric.ishimaru_series(
        count, "uniform", aperture=3, u=0.45, terms="0:6", digits=25
    ).rows
    z = 3 * mp.mpf("0.45")
    for row in rows:
        orders = range(-row["terms"], row["terms"] + 1)
        expected = sum((-1) ** (m * (count - 1)) * mp.sincpi(z + m * count) for m in orders)
        direct = mp.sinpi(z) / (count * mp.sinpi(z / count))
        assert abs(row["partial_sum"] - expected) < 1e-24
        assert abs(row["direct_sum"] - direct) < 1e-24
        assert abs(row["error"] - abs(direct - expected)) < 1e-24


@pytest.mark.parametrize("count", [6, 7])
@pytest.mark.parametrize("source", ["2-t^2", "exp(t) + delta(t-1)/5"])
def test_the_series_converges_to_the_direct_sum(count, source):
    rows = numeric.ishimaru_series(count, source, u=0.7, terms=[0, 6, 40]).rows
    first, middle, last = (row["error"] for row in rows)
    assert first > 10 * middle > 100 * last
    wanted = numeric.source(source, z=[0, 0.35 * count]).rows
    assert rows[0]["partial_sum"] == pytest.approx(wanted[1]["pattern"] / wanted[0]["pattern"])


def test_too_many_terms_are_refused():
    with pytest.raises(InputError, match=r"terms: .* at most 50 for 100 elements"):
        numeric.ishimaru_series(100, "uniform", u=1, terms=51)
