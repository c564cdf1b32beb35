import math
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference import mp, precise
from spacefactor import numeric
from spacefactor.derivations import AccuracyWarning, InputError
from spacefactor.numeric.pattern import transforms
from spacefactor.numeric.pattern.exact_sums import vanishes
from spacefactor.numeric.pattern.transforms import PlanarSums, phasors, routes


def by_definition(positions, weights, u):
    return mp.fsum(
        mp.convert(w) * mp.expjpi(2 * mp.mpf(x) * mp.mpf(u))
        for x, w in zip(positions, weights, strict=True)
    )


@given(st.integers(0, 10**6), st.integers(-3, 4), st.sampled_from([0, 30, -1000]), st.booleans())
def test_every_route_keeps_to_its_error_bound(seed, size, offset, equal):
    random = np.random.default_rng(seed)
    count, spacing = int(random.integers(2, 60)), 2.0**size / 5
    positions = offset + spacing * (np.arange(count) if equal else random.uniform(0, count, count))
    weights = random.normal(size=count) + 1j * random.normal(size=count)
    u = np.linspace(1, 1 - 99 / (spacing * random.integers(1, 300)), 100)[
        :: random.choice([1, -1])
    ].copy()
    for route in routes(positions, u):
        values = route.run(weights)
        errors = [abs(values[i] - by_definition(positions, weights, u[i])) for i in (0, 1, 37, 99)]
        assert max(errors) < route.error * np.abs(weights).sum(), route.name


def test_the_route_depends_on_size_and_geometry():
    equal, u = np.arange(1000) * 0.7, np.linspace(-1, 1, 14_001)
    assert routes(equal, u)[0].name == "fft"
    assert routes(equal + np.sin(equal), u)[0].name == "nufft"
    assert routes(equal[:5] ** 2, u[:50])[0].name == "direct"


@pytest.mark.parametrize("aperture", [1e-3, 5, 500, 1e5])
def test_finufft_is_never_asked_for_more_than_it_can_give(aperture, capfd):
    positions, u = (
        np.random.default_rng(0).uniform(-aperture, aperture, 300),
        np.linspace(-2, 2, 3000),
    )
    values = numeric.array_factor(positions, np.ones(300), u)
    assert abs(values[77] - by_definition(positions, [1] * 300, u[77])) < 300 * 1e-14 * max(
        20, aperture
    )
    assert capfd.readouterr() == ("", "")


def test_a_pattern_too_low_for_the_fast_routes_is_still_resolved():
    array, u = numeric.dolph(400, 250), np.linspace(0.3, 0.99, 5000) ** 2
    values = numeric.array_factor(array.positions, array.weights, u)
    assert 20 * np.log10(np.abs(values).max() / array.weights.sum()) == pytest.approx(
        -250, abs=1e-2
    )


def test_a_pattern_too_low_for_float64_is_summed_precisely_or_warned_of():
    array = numeric.riblet(15, 20, spacing=1 / 64, digits=40)
    beam, horizon = np.abs(numeric.array_factor(array.positions, array.weights, [0, 1]))
    assert beam / horizon == pytest.approx(10, rel=1e-12)
    deep = numeric.dolph(1000, 290)
    with pytest.warns(AccuracyWarning, match="give digits"):
        numeric.array_factor(deep.positions, deep.weights, np.linspace(0.5, 1, 3000))


@pytest.mark.parametrize("tolerance", [1e-14, 2e-16])
def test_tolerance(tolerance):
    positions, u = np.random.default_rng(1).uniform(-900, 900, 100), np.linspace(-1, 1, 1500)
    values = numeric.array_factor(positions, np.ones(100), u, tolerance=tolerance)
    assert (
        max(abs(values[i] - by_definition(positions, [1] * 100, u[i])) for i in (3, 999))
        < 100 * tolerance
    )


def test_digits_take_decimals_exactly_and_print_true_zeros():
    null, real = numeric.array_factor([-0.1, 0.1], [1, 1], [2.5, 0.3], digits=40)
    assert str(null) == "(0 + 0j)"
    assert str(real) == f"({mp.nstr(2 * mp.cospi(mp.mpf('0.06')), 40)} + 0j)"


def test_shapes_and_integer_input():
    assert numeric.array_factor([0, 2**40], [1, 1], 2**30) == pytest.approx(2, abs=1e-15)
    assert numeric.array_factor([0], [1j], np.zeros((2, 3), int)).tolist() == [[1j] * 3] * 2
    assert numeric.array_factor([0], [1], []).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "options", "parameter"),
    [
        (([0, 1], [1], 0), {}, "weights"),
        (([[0, 1, 2]], [[1, 1, 1]], 0), {}, "positions"),
        (([0], [1], [0, np.inf]), {}, "u"),
        (([0], ["one"], 0), {}, "weights"),
        (([0], [1], [[1], [1, 2]]), {}, "u"),
        (([0], [1], 0), {"digits": 0}, "digits"),
        (([0], [1], 0), {"tolerance": 0}, "tolerance"),
    ],
)
def test_bad_input(arguments, options, parameter):
    with pytest.raises(InputError, match=f"^{parameter}:"):
        numeric.array_factor(*arguments, **options)


@pytest.mark.parametrize("digits", [None, 10, 100])
def test_a_tiny_value_is_not_taken_for_zero(digits):
    positions, weights = (np.arange(101) - 50) / 2, [math.comb(100, k) for k in range(101)]
    tiny, null = numeric.array_factor(positions, weights, [127 / 128, 1], digits=digits)
    assert abs(precise(tiny) / (2 * mp.cospi(mp.mpf(127) / 256)) ** 100 - 1) < 5 * 10.0 ** -(
        digits or 16
    )
    assert (null, tiny.imag) == (0, 0)


@given(
    st.lists(
        st.tuples(
            st.sampled_from([2, 3, 4, 5, 9, 12, 35]),
            st.fractions(0, 1, max_denominator=60),
            st.integers(-2, 2),
        ),
        max_size=4,
    ),
    st.booleans(),
)
def test_vanishing_sums_of_roots_of_unity(polygons, spoilt):
    terms = [
        (turn + Fraction(k, sides), Fraction(size))
        for sides, turn, size in polygons
        for k in range(sides)
    ]
    terms = terms[spoilt:]
    total = mp.fsum(size * mp.expjpi(mp.convert(2 * turn)) for turn, size in terms)
    assert vanishes(terms) == (abs(total) < 1e-100)


@pytest.mark.parametrize("aperture", [3, 300, 4000])
@pytest.mark.parametrize("equal", [False, True])
def test_the_bounds_hold_for_a_lone_weight(aperture, equal):
    """No other term's error averages its own out."""
    random, u = np.random.default_rng(aperture), np.linspace(-1, 1, 2001)
    positions = np.sort(random.uniform(0, aperture, 500))
    positions = np.arange(2 * aperture) / 2 if equal else positions
    for route in routes(positions, u):
        for index in (0, len(positions) // 3, -1) if route.name != "direct" else (-1,):
            weights = np.zeros(len(positions))
            weights[index] = 1
            found = route.run(weights)
            worst = np.abs(found - phasors(u, positions[[index]])[:, 0]).argmax()
            for i in (0, worst, -1):
                expected = by_definition([positions[index]], [1], u[i])
                assert abs(found[i] - expected) < route.error, route.name


def test_a_tolerance_holds_for_a_lone_weight():
    positions, u = np.random.default_rng(0).uniform(0, 300, 500), np.linspace(-1, 1, 4001)
    found = numeric.array_factor(positions, np.eye(500)[-1], u, tolerance=2.2e-12)
    expected = [by_definition(positions[-1:], [1], at) for at in u]
    assert max(abs(found - expected)) < 2.2e-12


def test_the_bounds_hold_where_every_rounding_has_one_sign():
    """Adding 0.1 over and over is the case, at the beam of a tiny array."""
    count = 100_000
    weights, u = np.full(count, 0.1), np.arange(9) * 2.0**17
    for route in routes(np.arange(count) * 2.0**-20, u):
        assert abs(route.run(weights)[0] / math.fsum(weights) - 1) < route.error, route.name
    for shape in ((316, 316), (20_000, 2)):
        positions = np.indices(shape).reshape(2, -1).T / 2
        some, at = weights[: len(positions)], np.zeros(3)
        sums = PlanarSums(positions, some)
        for found in (sums.on_grid(at, at)[0, 0], sums.at(at, at)[0, 0]):
            assert abs(found - math.fsum(some)) < sums.error
        found = numeric.array_factor(positions, some, 0, 0, tolerance=4e-15)
        assert abs(found / math.fsum(some) - 1) < 4e-15


@pytest.mark.parametrize("is_installed", [False, True])
def test_direct_sums_stand_in_for_finufft(is_installed, monkeypatch):
    monkeypatch.setitem(sys.modules, "finufft", None)
    monkeypatch.setattr(transforms, "_has_finufft", lambda: is_installed)
    positions, u = np.random.default_rng(0).uniform(0, 90, 300), np.linspace(-1, 1, 3000)
    assert routes(positions, u)[0].name == ("nufft" if is_installed else "direct")
    found = numeric.array_factor(positions, np.ones(300), u)
    assert abs(found[7] - by_definition(positions, [1] * 300, u[7])) < 1e-12
