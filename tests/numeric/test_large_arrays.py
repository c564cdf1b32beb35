"""The routes that large arrays and long lists of points take, against definitions."""

from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from flint import acb, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special
from scipy.signal import windows

from reference import mp, precise
from spacefactor import numeric
from spacefactor.core.arithmetic.balls import pack
from spacefactor.core.arithmetic.precision import at_bits, working
from spacefactor.derivations import InputError
from spacefactor.numeric.pattern import sums as sums_module
from spacefactor.numeric.pattern.slopes import is_under
from spacefactor.numeric.pattern.sums import ElementSums
from spacefactor.numeric.shaping.log_pattern import OnCircle, with_zeros_on_circle
from spacefactor.numeric.solvers.linear import bound_solution

unwarned = pytest.mark.filterwarnings("ignore::spacefactor.derivations.AccuracyWarning")


def random_line(seed, count, *, equal):
    random = np.random.default_rng(seed)
    steps = np.arange(count) * 7 if equal else np.sort(random.integers(0, 7 * count, count))
    places = [Fraction(int(step) - 3 * count, 10) for step in steps]
    return places, [complex(*pair) for pair in random.integers(-9, 10, (count, 2))]


def derivatives(places, weights, u, orders):
    """Taylor's coefficients, in Arb at four times the precision."""
    with at_bits(600):
        x = pack(places)
        terms = pack(weights) * [acb(2 * at * u).exp_pi_i() for at in x]
        rate = x * acb(0, 2 * arb.pi())
        return [(terms * rate**k).sum() / arb.fac_ui(k) if k else terms.sum() for k in orders]


@pytest.mark.parametrize("short_by", [0, 30])
def test_a_table_encloses_the_series_even_if_it_is_cut_short(short_by, monkeypatch):
    needed = sums_module._terms_needed
    monkeypatch.setattr(sums_module, "_terms_needed", lambda phase: needed(phase) - short_by)
    places, weights = random_line(1, 301, equal=True)
    with working(35):
        sums = ElementSums(places, weights, Fraction(7, 10))
        for u in pack(np.linspace(-2.1, 2.1, 150)):  # So many that a table is worth making.
            sums.value(u)
        assert vars(sums)["_table"]
        for u in pack(np.linspace(-2.03, 1.9, 25)):
            found = list(islice(sums.series(u, 1), 4))
            for order, true in enumerate(derivatives(places, weights, u, range(4))):
                assert found[order].contains(true)
                assert short_by or found[order].rad() < 1e-27 * 700**order


@pytest.mark.parametrize("equal", [False, True])
@pytest.mark.parametrize("short_by", [0, 30])
def test_crowded_points_are_enclosed(equal, short_by, monkeypatch):
    needed = sums_module._terms_needed
    monkeypatch.setattr(sums_module, "_terms_needed", lambda phase: needed(phase) - short_by)
    places, weights = random_line(2, 40, equal=equal)
    points = [*(fmpq(k, 997) for k in range(-300, 300)), fmpq(5, 3)]
    with working(40):
        found = ElementSums(places, weights, Fraction(7, 10) if equal else None).values(points)
    for u, value in zip(points[::20], found[::20], strict=True):
        assert value.contains(derivatives(places, weights, u, [0])[0])
    assert (max(value.rad() for value in found) > 1e-30) == bool(short_by)


@pytest.mark.parametrize("sign", [1, -1])
def test_symmetry_proves_one_part_zero_at_every_point(sign):
    half = np.random.default_rng(3).uniform(0.1, 1, 30).round(9)
    x, weights = (np.arange(60) - 29.5) / 2, np.r_[half, sign * half[::-1]]
    u = [Fraction(k, 601) for k in range(-600, 600)]
    values = numeric.array_factor(x, weights, u, digits=30)
    assert {str(value.imag if sign > 0 else value.real) for value in values} == {"0"}
    for at, value in zip(u[7::150], values[7::150], strict=True):
        turns = 2 * mp.mpf(at.numerator) / at.denominator
        true = mp.fsum(
            mp.mpf(str(w)) * mp.expjpi(turns * p) for p, w in zip(x, weights, strict=True)
        )
        assert abs(mp.convert(value) - true) < 1e-29 * abs(true)


def test_the_highest_of_many_equal_lobes_is_found():
    """One wave of 1e-13 lifts the lobe at its own direction above the other 299."""
    dolph = numeric.dolph(600, 50, normalize="sum", digits=40)
    x0, weights = mp.convert(dolph.x0), precise(dolph.weights)
    u = 2 / mp.pi * mp.acos(mp.cos(260 * mp.pi / 599) / x0)
    waves = [mp.cospi(2 * u * x) for x in precise(dolph.positions)]
    lifted = [w + mp.mpf(10) ** -13 * wave for w, wave in zip(weights, waves, strict=True)]
    true = 20 * mp.log10(mp.fdot(lifted, waves) / mp.fsum(lifted))
    found = numeric.measure(dolph.positions, [mp.nstr(w, 30) for w in lifted], digits=17)
    assert true > -50 + 1e-8
    assert abs(mp.convert(found.peak_sidelobe_db) - true) < 1e-14


def test_a_ceiling_is_claimed_only_where_it_holds():
    """The binomial array's level is (2 cos(pi u/2))^30."""
    with working(90):
        sums = ElementSums(
            [fmpq(k - 15, 2) for k in range(31)], special.comb(30, range(31)).round()
        )
        top = (2 * (arb.pi() * 49 / 100).cos()) ** 30
        assert is_under(sums, fmpq(99, 100), fmpq(1, 100), 2 * top)
        assert not is_under(sums, fmpq(99, 100), fmpq(1, 100), top * 0.999)


@unwarned
@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_a_product_measures_as_its_elements_do(seed):
    random = np.random.default_rng(seed)
    names = ["uniform", "dolph --sidelobe-db 27", "taylor --sidelobe-db 22", "kaiser --beta 3"]
    lines = [
        f"{name} --elements {random.integers(4, 10)} --spacing {random.choice([0.4, 0.5, 0.7])}"
        for name in random.choice(names, 2)
    ]
    scan = {"scan_deg": random.choice([0, 20, 55]), "azimuth_deg": random.choice([0, 30, 45, 90])}
    product = numeric.planar(*lines, **scan)
    listed = numeric.measure(product.positions, product.weights, **scan)
    for name in ("peak_sidelobe_db", "directivity", "half_power_beamwidth_deg"):
        assert getattr(product, name) == pytest.approx(getattr(listed, name), abs=1e-9)
    theta, phi = np.radians(list(scan.values()))
    along = product.positions @ [np.cos(phi), np.sin(phi)]
    assert product.steering_deg == pytest.approx(-360 * np.sin(theta) * along, abs=1e-10)


def test_a_product_has_its_sidelobe_at_any_width():
    wide = numeric.planar("dolph --elements 500 --sidelobe-db 31", "uniform --elements 3")
    assert wide.peak_sidelobe_db == pytest.approx(20 * np.log10(1 / 3))


def test_the_power_of_unequal_positions_over_several_tiles():
    random = np.random.default_rng(4)
    x, weights = np.sort(random.uniform(0, 60, 150)), random.uniform(0.2, 1, 150)
    steered = weights * np.exp(-2j * np.pi * x / 2)
    radiated = (steered.conj() @ np.sinc(2 * (x[:, None] - x)) @ steered).real
    found = numeric.measure(x, weights, scan_deg=30).directivity
    assert found == pytest.approx(weights.sum() ** 2 / radiated, rel=1e-12)


@pytest.mark.parametrize("count", [130, 131])
def test_many_modes_are_summed_by_a_dft(count):
    peer = windows.taylor(count, 50, 60)
    found = numeric.taylor(count, 60, 50, digits=20).weights.astype(float)
    assert found == pytest.approx(peer / peer.max(), abs=1e-13)
    places = [Fraction(2 * k + 1 - count, count) for k in (0, 40, 99)]
    source = numeric.table("bayliss", sidelobe_db=30, nbar=45, t=places, digits=20).rows
    weights = numeric.bayliss(count, 30, nbar=45, digits=20).weights[[0, 40, 99]]
    ratios = precise(weights) / precise([row["distribution"] for row in source])
    assert max(abs(ratios / ratios[0] - 1)) < 1e-18


@given(st.integers(0, 10**6))
def test_cotangents_give_the_same_logarithm(seed):
    random = np.random.default_rng(seed)
    with working(50):
        points, angles = (pack(random.uniform(-7, 7, size)) for size in (3, 8))
        quick, plain = with_zeros_on_circle(points, angles), OnCircle(points, angles)
        for name in ("level", "slope", "curvature", "zero_slopes"):
            gaps = (getattr(quick, name) - getattr(plain, name)).ravel()
            assert all(gap.contains(0) and gap.rad() < 1e-35 for gap in gaps)


@given(st.integers(0, 10**6), st.integers(0, 14))
def test_a_bound_from_float64_holds_every_solution(seed, lost):
    random = np.random.default_rng(seed)
    left, right = (np.linalg.qr(random.normal(size=(6, 6)))[0] for _ in range(2))
    middle, sides = left * np.logspace(0, -lost, 6) @ right, random.normal(size=6)
    corner = middle + 2.0**-30 * random.choice([-0.99, 0.99], (6, 6))
    with working(40):
        matrix = np.array([[arb(entry, 2.0**-30) for entry in row] for row in middle])
        bound = bound_solution(matrix, pack(sides))
    assert bound is not None or lost > 6
    if bound is not None:
        true = mp.lu_solve(mp.matrix(corner.tolist()), sides.tolist())
        assert all(abs(x) < float(ball.rad()) for x, ball in zip(true, bound, strict=True))


@pytest.mark.parametrize("source", ["uniform", "1-t^2", "2+t"])
def test_a_long_gauss_legendre_array_in_float64(source):
    fast, true = (numeric.gauss_legendre(201, source, aperture=7.3, digits=d) for d in (None, 25))
    nodes, weights = special.roots_legendre(201)
    weights = weights * {"uniform": 1, "1-t^2": 1 - nodes**2, "2+t": 2 + nodes}[source]
    assert fast.weights == pytest.approx(weights / weights.max(), rel=1e-9)
    for name in ("positions", "weights"):
        found = getattr(fast, name)
        assert (abs(found - precise(getattr(true, name))) <= 4 * np.spacing(abs(found))).all()


def test_the_longest_gauss_legendre_array():
    array = numeric.gauss_legendre(10_000, "uniform", aperture=2, normalize="sum")
    assert array.weights @ np.cos(900 * array.positions) == pytest.approx(np.sin(900) / 900, 1e-10)
    with pytest.raises(InputError, match="impulses; allowed: at most 1000"):
        numeric.gauss_legendre(1001, "taylor-ideal", sidelobe_db=20)
