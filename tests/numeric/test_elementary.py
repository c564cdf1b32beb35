from fractions import Fraction
from math import comb

import numpy as np
import pytest

from reference import mp, precise
from spacefactor import numeric
from spacefactor.derivations import AccuracyWarning, InputError


@pytest.mark.parametrize("elements", [1, 2, 3, 10, 57, 1000])
def test_binomial_weights_are_correctly_rounded(elements):
    expected = [comb(elements - 1, index) for index in range(elements)]
    assert numeric.binomial(elements, normalize="edge", exact=True).weights.tolist() == expected
    peak = max(expected)
    assert numeric.binomial(elements).weights.tolist() == [weight / peak for weight in expected]


def test_binomial_beyond_the_range_of_float64():
    with pytest.warns(AccuracyWarning, match="too small for float64"):
        assert numeric.binomial(1200).weights[0] == 0
    with pytest.raises(InputError, match="beyond float64"):
        _ = numeric.binomial(1200, normalize="edge").weights
    assert abs(precise(numeric.binomial(1200, digits=20).weights[0]) * comb(1199, 599) - 1) < 1e-19


def test_binomial_metrics():
    array = numeric.binomial(10, digits=40)
    assert abs(array.directivity - mp.fac2(18) / mp.fac2(17)) < 1e-39
    half = mp.findroot(lambda theta: mp.cospi(mp.sin(theta) / 2) ** 18 - 0.5, 0.17)
    assert abs(array.half_power_beamwidth_deg - 2 * mp.degrees(half)) < 1e-38
    assert array.peak_sidelobe_db is None
    assert array.nulls_deg.tolist() == [-90, 90]


def test_a_long_uniform_array_has_the_sidelobe_of_a_sinc():
    peak = mp.findroot(lambda x: mp.tan(x) - x, 4.49)
    array = numeric.uniform(2_000_000)
    assert array.peak_sidelobe_db == pytest.approx(float(20 * mp.log10(-mp.sinc(peak))), abs=1e-10)
    assert array.directivity == 2_000_000


@pytest.mark.parametrize("spacing", ["0.1", "1/3", "0.12345678901234567891"])
def test_positions_are_correctly_rounded(spacing):
    expected = [float(Fraction(spacing) * Fraction(k, 2)) for k in range(-7, 8, 2)]
    assert numeric.uniform(8, spacing=spacing).positions.tolist() == expected


def test_steering_points_the_beam():
    array = numeric.uniform(5, scan_deg=30)
    assert array.steering_deg == pytest.approx([180, 90, 0, -90, -180])
    for precision in ({"digits": 9}, {"exact": True}):
        phases = numeric.uniform(5, scan_deg=30, **precision).steering_deg
        assert list(map(str, phases)) == ["180", "90", "0", "-90", "-180"]
    assert np.asarray(array).tolist() == [1] * 5
