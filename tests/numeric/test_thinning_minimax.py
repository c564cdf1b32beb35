import math
import pickle
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.signal.windows import chebwin

from reference import mp, precise
from spacefactor import numeric
from spacefactor.derivations import AccuracyWarning, InputError, UndecidedError

UNEQUAL = [0, 0.5, 1.2, 1.7, 2.5, 3.1, 3.5]


def dense_db(array, u):
    pattern = np.exp(2j * np.pi * np.outer(u, array.positions)) @ array.weights
    return 20 * math.log10(np.abs(pattern).max() / abs(array.weights.sum()))


def linear_program_db(positions, u, is_complex):
    """With a polygon of 48 sides for the circle, which is low by at most 0.02 dB."""
    terms = np.exp(2j * np.pi * np.outer(np.r_[0, u], positions))
    terms = np.c_[terms, 1j * terms] if is_complex else terms
    rows = np.concatenate([(terms[1:] * 1j ** (side / 12)).real for side in range(48)])
    result = linprog(
        np.r_[np.zeros(rows.shape[1]), 1],
        np.c_[rows, -np.ones(len(rows))],
        np.zeros(len(rows)),
        [np.r_[terms[0].real, 0]],
        [1],
        bounds=(None, None),
    )
    return 20 * math.log10(result.fun)


@pytest.mark.parametrize(
    ("elements", "spacing", "u_min"),
    [(2, 0.5, 0.5), (9, 0.5, 0.3), (16, 0.7, 0.15), (31, 0.5, 0.4)],
)
@pytest.mark.filterwarnings("ignore:This window is not suitable")
def test_equal_spacing_gives_dolphs_array(elements, spacing, u_min):
    array = numeric.minimax(elements, spacing=spacing, u_min=u_min, digits=40)
    x0 = 1 / mp.cospi(mp.mpf(str(spacing)) * mp.mpf(str(u_min)))
    ratio = mp.chebyt(elements - 1, x0)
    level = 20 * mp.log10(ratio)
    assert max(abs(array.region_sidelobe_db + level), abs(array.dual_bound_db + level)) < 1e-37
    assert array.weights.astype(float) == pytest.approx(chebwin(elements, float(level)), abs=1e-12)
    dolph = numeric.dolph(elements, ratio=mp.nstr(ratio, 60), digits=45)
    assert max(abs(precise(array.weights) / dolph.weights - 1)) < 1e-39


def test_close_spacing_gives_riblets_array():
    array = numeric.minimax(9, spacing=0.2, u_min=0.4)
    riblet = numeric.riblet(9, spacing=0.2, sidelobe_db=array.region_sidelobe_db)
    assert array.weights == pytest.approx(riblet.weights, rel=1e-11)


@pytest.mark.parametrize("weight_type", ["real", "complex"])
def test_unequal_positions_against_a_linear_program(weight_type):
    array = numeric.minimax(positions=UNEQUAL, u_min=0.3, u_max_left=0.6, weight_type=weight_type)
    u = np.r_[np.linspace(-0.6, -0.3, 40), np.linspace(0.3, 1, 90)]
    low = linear_program_db(UNEQUAL, u, weight_type == "complex")
    assert low <= array.region_sidelobe_db <= low + 0.04
    assert np.iscomplexobj(array.weights) == (weight_type == "complex")


@given(
    st.lists(st.integers(35, 120), min_size=2, max_size=9),
    st.integers(10, 50),
    st.sampled_from(["real", "complex"]),
)
@pytest.mark.filterwarnings("ignore:the range of u takes in")
def test_the_certificate_bounds_the_level_and_is_reached(gaps, u_min, weight_type):
    x, near = np.array([0, *accumulate(gaps)]) / 100, u_min / 100
    array = numeric.minimax(positions=x, u_min=near, u_max_left=0.8, weight_type=weight_type)
    u = np.r_[np.linspace(-0.8, -near, 4000), np.linspace(near, 1, 4000)]
    assert dense_db(array, u) == pytest.approx(array.region_sidelobe_db, abs=1e-3)
    assert array.dual_bound_db <= array.region_sidelobe_db <= array.dual_bound_db + 1e-4
    # No weights have a lower mean square over the certificate's points.
    rows = np.sqrt(array.dual_weights)[:, None] * np.exp(2j * np.pi * np.outer(array.dual_u, x))
    matrix = rows.conj().T @ rows
    matrix = (matrix if weight_type == "complex" else matrix.real) - 10 ** (
        array.dual_bound_db / 10
    )
    assert np.linalg.eigvalsh(matrix)[0] > -1e-12
    assert array.dual_weights.sum() == pytest.approx(1)


def test_a_limit_on_q_is_met_exactly_and_costs_sidelobe_level():
    free = numeric.minimax(11, spacing=0.25, u_min=0.3)
    arrays = [numeric.minimax(11, spacing=0.25, u_min=0.3, max_q=q) for q in (1, 30, 1000, 10**6)]
    for array, q in zip(arrays[:3], (1, 30, 1000), strict=True):
        coupling = np.sinc(2 * (array.positions[:, None] - array.positions))
        w = array.weights
        assert w @ w / (w @ coupling @ w) == pytest.approx(q, rel=1e-10)
        assert array.dual_bound_db == pytest.approx(array.region_sidelobe_db, abs=1e-12)
    assert all(a.region_sidelobe_db > b.region_sidelobe_db for a, b in pairwise(arrays))
    assert (arrays[-1].dual_q_multiplier, free.dual_q_multiplier) == (0, None)
    assert arrays[-1].weights == pytest.approx(free.weights, rel=1e-13)


def test_a_limit_on_q_without_a_certificate_says_so():
    array = numeric.minimax(9, spacing=0.56, u_min=0.49, max_q=0.9)
    assert array.q == pytest.approx(0.9)
    assert array.dual_bound_db < array.region_sidelobe_db - 1
    assert "local optimum" in array.remarks[-1]


@pytest.mark.filterwarnings("ignore:the range of u takes in")
def test_a_limit_that_only_unsymmetric_weights_meet():
    # For two elements Q = 1/(1 + 2 w1 w2 sinc/(w1^2 + w2^2)), and here the sinc is negative.
    array = numeric.minimax(2, spacing=0.7, u_min=0.4, max_q=1.1)
    first, second = array.weights
    share = 2 * first * second / (first**2 + second**2)
    assert 1 / (1 + share * np.sinc(1.4)) == pytest.approx(1.1)


def test_a_grating_lobe_cannot_be_lowered():
    with pytest.warns(AccuracyWarning, match="as high as the beam"):
        array = numeric.minimax(8, spacing=1, u_min=0.2)
    assert (array.region_sidelobe_db, array.dual_bound_db) == (0, pytest.approx(0, abs=1e-4))
    assert "float64 search" in array.remarks[0]


def test_what_float64_cannot_find_is_undecided():
    with pytest.raises(UndecidedError, match="max_q"):
        numeric.minimax(20, spacing=0.1, u_min=0.5)


def test_seventeen_equal_weights():
    array = numeric.minimax(17, aperture=9.744, u_min=0.14, vary="positions", digits=20)
    exact = [Fraction(str(position)) for position in array.positions]
    assert exact[-1] - exact[0] == Fraction("9.744")
    assert min(b - a for a, b in pairwise(exact)) >= Fraction(1, 2)
    floats = numeric.minimax(17, aperture=9.744, u_min=0.14, vary="positions")
    assert dense_db(floats, np.linspace(0.14, 1, 20000)) < -19.89
    assert floats.positions.tolist() == list(map(float, exact))
    assert (set(floats.weights), floats.dual_bound_db) == ({1}, None)
    assert floats.remarks[0].startswith("A local optimum")


def test_one_free_pair_against_a_scan():
    array = numeric.minimax(4, aperture=3, u_min=0.25, vary="positions", min_spacing="1/3")
    u, inner = np.linspace(0.25, 1, 1500), np.linspace(1 / 6, 7 / 6, 1500)[:, None]
    peaks = np.abs(np.cos(3 * np.pi * u) + np.cos(2 * np.pi * inner * u)).max(axis=1) / 2
    assert array.region_sidelobe_db == pytest.approx(20 * math.log10(peaks.min()), abs=0.01)


def test_both_beats_dolph_for_a_narrow_beam_and_keeps_equal_spacing_where_that_is_best():
    case = {"elements": 9, "aperture": 12, "u_min": 0.05, "u_max": 0.9, "starts": 8}
    both, moved = (numeric.minimax(**case, vary=vary) for vary in ("both", "positions"))
    widest_dolph = 20 * math.log10(math.cosh(8 * math.acosh(1 / math.cos(math.pi * 0.05 / 0.95))))
    assert both.region_sidelobe_db < moved.region_sidelobe_db < -widest_dolph
    assert both.region_sidelobe_db - 1e-4 < both.dual_bound_db < both.region_sidelobe_db
    assert pickle.loads(pickle.dumps(both)).quantities == both.quantities
    wide = numeric.minimax(7, aperture=4.5, u_min="1/3", vary="both", starts=8)
    assert set(np.diff(wide.positions)) == {0.75}


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"elements": None}, "elements: missing"),
        ({"u_min": 0.5, "u_max_left": 0.4}, "u_max_left: .* is empty"),
        ({"u_min": 1.2}, "u_max: .* is empty"),
        ({"vary": "both"}, "aperture: missing"),
        ({"vary": "positions", "aperture": 3}, "min_spacing: .* at most 0.375"),
        ({"vary": "both", "aperture": 6, "max_q": 2}, "max_q: does not go"),
        ({"vary": "both", "aperture": 90, "elements": 101}, "elements: .* at most 100"),
        ({"aperture": 900}, "too many lobes"),
        ({"max_q": 0.9}, "max_q: .* above 1$"),
        ({"positions": "1", "elements": None}, "positions: .* 2 or more"),
    ],
)
def test_refusals(parameters, message):
    with pytest.raises(InputError, match=message):
        numeric.minimax(**{"elements": 9, **parameters})
