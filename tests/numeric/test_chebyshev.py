from fractions import Fraction
from math import comb

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal.windows import chebwin

from reference import mp
from spacefactor import numeric
from spacefactor.derivations import AccuracyWarning, InputError, UndecidedError


def barbiere(elements, level_db, index):
    """The alternating sum, over the edge weight, at a precision that can afford it."""
    n = elements - 1
    with mp.workdps(elements + 150):
        x0 = mp.cosh(mp.acosh(10 ** (mp.mpf(level_db) / 20)) / n)
        return mp.fsum(
            (-1) ** j * (n * comb(n - j, j) * comb(n - 2 * j, index - j) // (n - j)) / x0 ** (2 * j)
            for j in range(index + 1)
        )


def direct(array, sines):
    return np.abs(np.exp(2j * np.pi * np.outer(sines, array.positions)) @ array.weights)


def test_ten_elements_to_25_digits():
    weights = [str(w) for w in numeric.dolph(10, 26, normalize="edge", digits=25).weights]
    assert weights[:5] == [mp.nstr(barbiere(10, 26, i), 25).removesuffix(".0") for i in range(5)]
    assert weights[4] == "2.769478410565845579204334"
    assert weights == weights[::-1]


@pytest.mark.parametrize("elements", [1, 2, 3, 4, 11, 64])
@pytest.mark.parametrize("level", [50, 100])
def test_agrees_with_scipy_where_scipy_is_good(elements, level):
    assert numeric.dolph(elements, level).weights == pytest.approx(
        chebwin(elements, level), abs=1e-12
    )


@pytest.mark.filterwarnings("ignore::spacefactor.derivations.AccuracyWarning")
@pytest.mark.parametrize("elements", [5, 38, 201, 1024])
@pytest.mark.parametrize("level", ["0.01", "13", "120", "300", "1000"])
def test_every_float64_weight_keeps_14_digits(elements, level):
    weights = numeric.dolph(elements, level, normalize="edge").weights
    for index in {1, 2, elements // 7, elements // 3, (elements - 1) // 2}:
        assert abs(weights[index] / barbiere(elements, level, index) - 1) < 1e-14


@given(st.integers(3, 60), st.integers(1, 400), st.integers(30, 100))
def test_digits_are_correct(elements, level, digits):
    index = (elements - 1) // 2
    weight = numeric.dolph(elements, level, normalize="edge", digits=digits).weights[index]
    assert abs(mp.mpf(str(weight)) / barbiere(elements, level, index) - 1) <= 5 * 10**-digits


def test_edge_weights_above_the_centre():
    expected = [float(barbiere(6, 10, index)) for index in (0, 1, 2, 2, 1, 0)]
    for normalize, divisor in {"peak": 1, "centre": expected[2], "sum": sum(expected)}.items():
        for precision in ({}, {"digits": 20}):
            weights = numeric.dolph(6, 10, normalize=normalize, **precision).weights
            assert weights.astype(float) * divisor == pytest.approx(expected, rel=1e-14)


def test_level_may_be_given_three_ways():
    by_ratio = numeric.dolph(9, ratio=100)
    null = by_ratio.nulls_deg[by_ratio.nulls_deg > 0][0]
    assert numeric.dolph(9, -40).weights.tolist() == by_ratio.weights.tolist()
    assert numeric.dolph(9, first_null_deg=null).peak_sidelobe_db == pytest.approx(-40, rel=1e-13)


@pytest.mark.parametrize("scan", [0, 35, -60])
def test_max_spacing_is_where_the_level_is_lost(scan):
    widest = numeric.dolph(12, 30, scan_deg=scan).max_spacing
    for factor, kept in ((0.9999, True), (1.0001, False)):
        array = numeric.dolph(12, 30, scan_deg=scan, spacing=widest * factor)
        horizon = direct(array, [1 + abs(np.sin(np.radians(scan)))])[0] / array.weights.sum()
        assert (horizon <= 10**-1.5) == kept == (array.peak_sidelobe_db == -30)


def test_riblet_is_dolph_at_half_a_wavelength():
    assert numeric.riblet(11, 60).weights == pytest.approx(chebwin(11, 60), abs=1e-14)


def test_riblet_holds_the_level_with_a_narrower_beam():
    array = numeric.riblet(9, 25, spacing=0.2)
    pattern = direct(array, np.linspace(0, 1, 20001))
    first_null = np.argmax(np.diff(pattern) > 0)
    assert pattern[first_null:].max() / pattern[0] == pytest.approx(10**-1.25, rel=1e-6)
    assert (
        array.half_power_beamwidth_deg < numeric.dolph(9, 25, spacing=0.2).half_power_beamwidth_deg
    )


def test_a_weight_that_is_truly_zero():
    # T_1(a cos(psi) + b) with a + b = 2 and b - a/2 = -1 has b = 0.
    parameters = {"ratio": 2, "spacing": Fraction(1, 3)}
    assert [str(w) for w in numeric.riblet(3, **parameters, digits=30).weights] == ["1", "0", "1"]
    assert numeric.riblet(3, **parameters).weights.tolist() == [1, 0, 1]
    for precision in ({}, {"exact": True}):
        with pytest.raises(InputError, match="normalize"):
            _ = numeric.riblet(3, **parameters, normalize="centre", **precision).weights


def test_duhamel_against_the_classical_constants():
    # As Orfanidis (Electromagnetic Waves and Antennas) gives them: T_M(A cos(psi - psi0) + B).
    pairs, ratio, kd = 3, 30, 2 * np.pi * 0.2
    y0 = np.cosh(np.arccosh(ratio) / pairs)
    a = -(y0 + 3 + 2 * np.cos(kd) * np.sqrt(2 * (y0 + 1))) / (2 * np.sin(kd) ** 2)
    psi0 = np.arcsin((y0 - 1) / (2 * a * np.sin(kd)))
    sines = np.linspace(-1, 1, 41)
    expected = np.polynomial.Chebyshev.basis(pairs)(a * np.cos(kd * sines - psi0) - 1 - a)
    pattern = direct(numeric.duhamel(7, ratio=ratio, spacing=0.2), sines)
    assert pattern / pattern[-1] * ratio == pytest.approx(np.abs(expected), abs=1e-9)


@pytest.mark.parametrize("scan", [90, -90])
def test_duhamel_steered_is_the_same_array(scan):
    whole, steered = numeric.duhamel(6, 20), numeric.duhamel(6, 20, scan_deg=scan)
    fed = steered.weights * np.exp(1j * np.radians(steered.steering_deg))
    assert fed[:: scan // 90] == pytest.approx(whole.weights, abs=1e-14)
    assert steered.directivity == pytest.approx(whole.directivity, rel=1e-14)


@pytest.mark.parametrize("normalize", ["peak", "edge", "centre", "sum"])
@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("dolph", {"elements": 6, "sidelobe_db": 10, "spacing": 0.7, "scan_deg": 20}),
        ("dolph", {"elements": 7, "first_null_deg": 30}),
        ("dolph", {"elements": 1, "ratio": 3}),
        ("riblet", {"elements": 5, "ratio": 1.5, "spacing": 0.1}),
        ("duhamel", {"elements": 4, "ratio": 10}),
        ("duhamel", {"elements": 3, "ratio": 4, "scan_deg": -90}),
    ],
)
def test_exact_forms_evaluate_to_the_digits(method, parameters, normalize):
    exact = numeric.design(method, **parameters, normalize=normalize, exact=True)
    precise = numeric.design(method, **parameters, normalize=normalize, digits=30)
    pairs = [*zip(exact.weights, precise.weights, strict=True)]
    pairs += [(value, precise.quantities[name]) for name, value in exact.quantities.items()]
    for form, number in pairs:
        if form is not None or number is not None:
            value = mp.mpc(*map(str, form.subs(exact.symbols).evalf(50).as_real_imag()))
            assert abs(value - number) <= 5e-30 * abs(value)


def test_exact_weights_are_compact_polynomials():
    array = numeric.dolph(6, ratio=20, normalize="edge", exact=True)
    ((alpha, definition),) = array.symbols.items()
    assert array.weights[:3].tolist() == [1, 5 * alpha, 5 * alpha**2 + 5 * alpha]
    assert definition == sp.tanh(sp.acosh(20) / 5) ** 2


def test_warns_when_rounding_loses_the_design_and_says_what_is_enough():
    with pytest.warns(AccuracyWarning, match=r"need \d+ digits") as caught:
        rounded = numeric.riblet(21, 30, spacing=0.05).weights
    positions, needed = (np.arange(21) - 10) / 20, int(str(caught[0].message).split()[-2])
    enough = numeric.riblet(21, 30, spacing=0.05, digits=needed).weights
    assert caught[0].filename == __file__
    assert abs(numeric.measure(positions, enough).peak_sidelobe_db + 30) < 1
    assert (numeric.measure(positions, rounded).peak_sidelobe_db or 0) > -29


@pytest.mark.parametrize("method", ["dolph", "riblet", "duhamel"])
def test_exact_forms_at_a_level_that_sympy_would_round_to_0_db(method):
    x0 = numeric.design(method, elements=5, ratio="1.000001", exact=True).x0
    assert abs(mp.mpf(x0.evalf(40)) - mp.cosh(mp.acosh(mp.mpf("1.000001")) / 4)) < 1e-35


def test_a_closed_form_that_the_numbers_contradict_is_not_given(monkeypatch):
    monkeypatch.setattr(
        "spacefactor.derivations.chebyshev.polynomials.safe_acosh", lambda _: sp.S.Zero
    )
    with pytest.raises(UndecidedError, match="contradict"):
        numeric.dolph(5, 20, exact=True)


@pytest.mark.parametrize("digits", [None, 5])
def test_sidelobes_as_narrow_as_they_are_low(digits):
    assert numeric.riblet(3, 1000, spacing=0.25, digits=digits).peak_sidelobe_db == -1000
    array = numeric.duhamel(2, 900, scan_deg=90, digits=digits)
    assert array.peak_sidelobe_db == -900
    assert float(array.phase_step_deg) == pytest.approx(-np.degrees(2e-45), rel=1e-4, abs=0)
    assert float(array.directivity) == pytest.approx(2)
