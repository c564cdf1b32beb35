import itertools

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, signal, special

from spacefactor import numeric
from spacefactor.derivations import InputError, NoSolutionError
from spacefactor.numeric.designs import workings_of
from spacefactor.numeric.shaping import orchard

COSECANT = {"shape": "cosecant", "from_deg": 10, "to_deg": 50}
ROWS = [(-30, 0), (-20, 0.75), (5, 1), (35, 0.25)]


def sine(degrees):
    return np.sin(np.radians(degrees))


def field(array, sines):
    u = np.asarray(sines) - sine(array.parameters["scan_deg"])
    return np.exp(2j * np.pi * np.outer(u, array.positions)) @ array.weights


def integral(function, low, high, corners=()):
    options = {"complex_func": True, "points": corners, "epsabs": 1e-13, "limit": 200}
    return integrate.quad(function, low, high, **options)[0]


TARGETS = [
    ({"from_deg": -10, "to_deg": 35}, lambda s: 1 + 0 * s),
    (COSECANT, lambda s: sine(10) / s),
    ({"shape": "cosecant", "from_deg": -60, "to_deg": -5}, lambda s: sine(-5) / s),
    (
        {"shape": "1 + abs(theta_deg)/50", "from_deg": -20, "to_deg": 40},
        lambda s: 1 + abs(np.degrees(np.arcsin(s))) / 50,
    ),
    (
        {"shape": ROWS, "from_deg": -25, "to_deg": 35},
        lambda s: np.interp(s, sine([a for a, _ in ROWS]), [level for _, level in ROWS]),
    ),
]
CORNERS = sine([-20, 0, 5])


@pytest.mark.parametrize("elements", [10, 21])
def test_a_flat_sector_is_an_unwindowed_low_pass_filter(elements):
    taps = signal.firwin(elements, sine(40), window="boxcar")
    found = numeric.fourier(elements, from_deg=-40, to_deg=40).weights
    assert found.dtype == float
    assert found == pytest.approx(taps / taps.max(), abs=1e-14)


@pytest.mark.parametrize(("target", "level"), TARGETS)
@pytest.mark.parametrize("elements", [6, 7])
def test_fourier_weights_and_error_by_quadrature(target, level, elements):
    array = numeric.fourier(elements, **target, spacing=0.4, scan_deg=12)
    low, high = sine([target["from_deg"], target["to_deg"]])

    def coefficient(x):
        wave = lambda s: level(s) * np.exp(-2j * np.pi * x * (s - sine(12)))  # noqa: E731
        return 0.4 * integral(wave, low, high, CORNERS)

    expected = np.array([coefficient(x) for x in array.positions])
    scale = np.abs(expected).max()
    assert array.weights * scale == pytest.approx(expected, abs=1e-12)
    error = integral(
        lambda s: abs(scale * field(array, [s])[0] - (level(s) if s < high else 0)) ** 2,
        low,
        low + 2.5,
        [*CORNERS, high],
    )
    power = integral(lambda s: level(s) ** 2, low, high, CORNERS)
    assert array.mean_square_error == pytest.approx(error / power, rel=1e-9)


@pytest.mark.parametrize(("target", "level"), TARGETS)
@pytest.mark.parametrize(("elements", "offset"), [(16, 0), (16, 0.5), (15, 0)])
def test_woodward_meets_the_target_at_every_sample(target, level, elements, offset):
    array = numeric.woodward(elements, **target, sample_offset=offset)
    low, high = sine([target["from_deg"], target["to_deg"]])
    sines = (np.arange(elements) - elements // 2 + offset) / (elements / 2)
    wanted = np.array([level(s) if low <= s <= high else 0 for s in sines])
    found = field(array, sines)
    assert found / np.abs(found).max() == pytest.approx(wanted / wanted.max(), abs=1e-13)
    assert array.sample_levels == pytest.approx(wanted[wanted > 0])
    dense = np.union1d(np.linspace(low, high, 20001), CORNERS.clip(low, high))
    spread = np.ptp(20 * np.log10(np.abs(field(array, dense)) / level(dense)))
    has_null = field(array, dense).real.min() < 0
    assert array.sector_ripple_db == (None if has_null else pytest.approx(spread / 2, abs=1e-5))


@given(st.integers(4, 20), st.integers(-60, 10), st.integers(40, 80))
def test_no_weights_beat_fouriers_mean_square_error(elements, start, width):
    sector = {"from_deg": start, "to_deg": start + width}
    best, other = numeric.fourier(elements, **sector), numeric.woodward(elements, **sector)
    assert 0 < best.mean_square_error <= other.mean_square_error


def test_a_sample_exactly_on_the_edge_is_in_the_sector():
    on, beside = (numeric.woodward(8, from_deg=-30, to_deg=end) for end in (30, "29." + "9" * 60))
    assert (len(on.samples_deg), len(beside.samples_deg)) == (5, 4)


def test_a_target_that_an_array_can_make_is_met_exactly():
    array = numeric.woodward(5, "2 + cos(pi u)")
    assert array.weights.tolist() == [0, 0.25, 1, 0.25, 0]
    assert array.sector_ripple_db == 0


def test_a_removable_singularity_on_a_sample():
    levels = numeric.woodward(8, "sin(3u)/u", from_deg=-20, to_deg=20).sample_levels
    assert levels == pytest.approx([4 * np.sin(0.75), 3, 4 * np.sin(0.75)], rel=1e-15)


def test_exact_coefficients():
    found = numeric.fourier(3, "1 - u^2", exact=True).weights.tolist()
    assert found == [3 / sp.pi**2, 1, 3 / sp.pi**2]
    with pytest.raises(InputError, match="give digits"):
        numeric.fourier(3, [(k, k) for k in range(50)], exact=True)


@pytest.mark.parametrize("method", ["fourier", "woodward"])
@pytest.mark.parametrize("target", [COSECANT, {"shape": [(-30, 1), (0, 2), (90, 0.5)]}])
def test_exact_weights_are_the_numbers(method, target):
    exact, rough = (numeric.design(method, elements=5, exact=e, **target) for e in (True, False))
    assert [complex(w) for w in exact.weights] == pytest.approx(rough.weights, abs=1e-14)


@pytest.mark.parametrize("method", ["fourier", "woodward"])
def test_an_array_samples_its_line_source(method):
    array = numeric.design(method, elements=10, aperture=4, **COSECANT)
    rows = numeric.table(method, aperture=4, t="-0.9:0.9:0.2", **COSECANT).rows
    line = np.array([row["distribution"] for row in rows])
    assert line / np.abs(line).max() == pytest.approx(array.weights, abs=1e-14)
    (exact,) = numeric.table(method, aperture=4, t=-0.9, exact=True, **COSECANT).rows
    assert complex(exact["distribution"]) == pytest.approx(line[0])


def test_the_fourier_line_source_has_gibbs_sine_integrals():
    z = np.array([0, 2.5, 40.25])
    sector = {"aperture": 5, "from_deg": -30, "to_deg": 30}
    found = [row["pattern"] for row in numeric.table("fourier", z=z, **sector).rows]
    sines = special.sici(np.pi * (z + 2.5))[0] - special.sici(np.pi * (z - 2.5))[0]
    assert found == pytest.approx(sines / np.pi, abs=1e-14)


def test_the_woodward_line_source_is_a_sum_of_sincs():
    def pattern(z):
        return np.sinc(z - np.arange(-2, 3)).sum()

    show = "pattern,mean_square_error"
    (row,) = numeric.table("woodward", aperture=5, from_deg=-30, to_deg=30, z=0.7, show=show).rows
    assert row["pattern"] == pytest.approx(pattern(0.7))
    assert row["mean_square_error"] == pytest.approx(2 - 2 * integral(pattern, -2.5, 2.5) / 5)


@pytest.mark.parametrize(
    "text",
    [
        "-20,1\n0,10\n35,0.1\n",
        "Level (dB);Angle (deg)\n0;-20\n20;0\n-20;35\n",
        "n,theta,phase,amplitude\n1,35,0,0.1\n2,0,0,10\n3,-20,0,1\n",
    ],
)
def test_a_file_of_samples(text, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    array = numeric.fourier(6, tmp_path / "a.csv")
    (tmp_path / "a.csv").unlink()
    assert array.weights == pytest.approx(
        numeric.fourier(6, [(-20, 1), (0, 10), (35, 0.1)]).weights
    )
    assert "straight lines" in array.remarks[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,0\n10,-3.5\n", "as if in dB"),
        ("angle_rad,level\n0,1\n1,1\n", "not in degrees"),
        ("angle,power\n0,1\n9,1\n", "a power"),
        ("1,2,3\n4,5,6\n7,8,9\n1,1,1\n", "cannot tell"),
        ("0,1.5\n0,2\n5,1\n", "occurs twice"),
        ("0,1.5\n120,2\n5,1\n", "out of sight"),
    ],
)
def test_a_file_that_could_be_misread_is_refused(text, message, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=f"^shape: .*{message}"):
        numeric.woodward(6, str(tmp_path / "a.csv"))


@pytest.mark.parametrize(
    ("method", "parameters", "message"),
    [
        ("fourier", {}, "from_deg: missing"),
        ("fourier", {"from_deg": 5, "to_deg": 5}, "to_deg"),
        ("fourier", {**COSECANT, "from_deg": 0}, "infinite at 0"),
        ("fourier", {"shape": "cosecnt"}, "did you mean cosecant"),
        ("fourier", {"shape": "1/u"}, "^shape: .* at 0 degrees"),
        ("woodward", {"shape": "sqrt(u)"}, "^shape: .*not real"),
        ("woodward", {"shape": "0"}, "0 throughout"),
        ("woodward", {"shape": "nowhere.csv"}, "cannot be read"),
        ("woodward", {**COSECANT, "spacing": 1, "aperture": 3}, "clashes"),
        ("orchard", {"shape": "cos(theta)", "sidelobe_db": 20}, "comes down to 0"),
        ("orchard", {"shape": "1 + abs(u)", "sidelobe_db": 20}, "has a corner"),
        ("orchard", {"shape": ROWS, "sidelobe_db": 20}, "corners"),
        ("orchard", {**COSECANT, "sidelobe_db": 20, "choice": 60}, "choice: 60 is too large"),
    ],
)
def test_refusals(method, parameters, message):
    with pytest.raises(InputError, match=message):
        numeric.design(method, elements=8, **parameters)


def measured(array):
    """Half the spread about the shape in the sector, and the sidelobes in sight from the left."""
    asked = array.parameters
    low, high = sine([asked["from_deg"], asked["to_deg"]])
    inside, sines = np.linspace(low, high, 4001), np.linspace(-1, 1, 20001)
    shape = np.abs(inside) if asked["shape"] == "cosecant" else 1
    levels = 20 * np.log10(np.abs(field(array, sines)) + 1e-300)
    dips = sines[signal.argrelmin(levels)[0]]
    before, after = dips[dips < low], dips[dips > high]
    # A dip just beyond the sector may still be a filled null.
    covered = sine([array.covered_from_deg, array.covered_to_deg])
    outside = (sines < before[before < covered[0]].max(initial=-2)) | (
        sines > after[after > covered[1]].min(initial=2)
    )
    peaks = signal.argrelmax(np.r_[-999, levels, -999])[0] - 1
    ripple = np.ptp(20 * np.log10(np.abs(field(array, inside)) * shape)) / 2
    return ripple, levels[peaks[outside[peaks]]] - levels.max()


@pytest.mark.slow
@pytest.mark.parametrize("elements", [8, 11, 16, 24, 37, 64, 128])
@pytest.mark.parametrize("shape", ["flat", "cosecant"])
def test_random_specifications_converge(elements, shape):
    draw = np.random.default_rng(elements).uniform
    start = draw(5, 12) if shape == "cosecant" else draw(-25, -5)
    sector = {"from_deg": round(start, 1), "to_deg": round(start + draw(15, 25), 1)}
    ripple, level = round(10 ** draw(-1.3, 0.2), 2), round(draw(18, 45))
    array = numeric.orchard(elements, shape, ripple_db=ripple, sidelobe_db=level, **sector)
    found, lobes = measured(array)
    assert found <= ripple + 1e-9
    assert lobes.max() == pytest.approx(-level, abs=1e-2)
    assert np.median(lobes) == pytest.approx(-level, abs=1e-2)
    assert array.iterations <= 12


def test_each_side_takes_its_own_levels():
    array = numeric.orchard(16, **COSECANT, sidelobe_db=20, left=[30] * 4)
    ripple, lobes = measured(array)
    assert ripple == pytest.approx(0.5, abs=1e-5)
    assert lobes[lobes < -25] == pytest.approx([-30] * 4, abs=1e-3)
    assert (array.covered_from_deg, array.peak_sidelobe_db) == (10, -20)


def test_the_fewest_nulls_are_filled():
    narrow = numeric.orchard(20, from_deg=-20, to_deg=20, sidelobe_db=30)
    end = narrow.covered_to_deg
    within, beyond = (
        numeric.orchard(20, from_deg=-edge, to_deg=edge, sidelobe_db=30).zeros_off_circle
        for edge in (end - 1e-4, end + 1e-4)
    )
    assert (within, beyond) == (narrow.zeros_off_circle, narrow.zeros_off_circle + 1)


def every_choice(array):
    """By NumPy's polynomials, which will do at this size."""
    zeros = array.zeros
    off = np.abs(np.abs(zeros) - 1) > 1e-9
    for turned in itertools.product([False, True], repeat=off.sum()):
        chosen = zeros.copy()
        chosen[off] = np.where(turned, 1 / zeros[off].conj(), zeros[off])
        yield np.poly(chosen)[::-1]


def test_the_choices_share_one_power_pattern_and_come_in_order():
    specification = {"elements": 16, **COSECANT, "sidelobe_db": 25}
    best = numeric.orchard(**specification)
    power, ranges = np.abs(np.fft.fft(best.weights, 64)) ** 2, []
    for weights in every_choice(best):
        other = np.abs(np.fft.fft(weights, 64)) ** 2
        assert other / other.max() == pytest.approx(power / power.max(), abs=1e-11)
        ranges.append(np.ptp(20 * np.log10(np.abs(weights))))
    show = "dynamic_range_db,phase_spread_deg"
    rows = numeric.table("orchard", **specification, choice="1:8", show=show).rows
    assert [row["dynamic_range_db"] for row in rows] == pytest.approx(sorted(ranges)[::2])
    by_phase = numeric.orchard(**specification, rank_by="phase-spread")
    assert by_phase.phase_spread_deg == min(row["phase_spread_deg"] for row in rows)


def test_the_search_finds_what_enumeration_does(monkeypatch):
    from spacefactor.numeric.shaping.orchard import _key, _plan

    array = numeric.orchard(40, "cosecant", from_deg=6, to_deg=58, sidelobe_db=28)
    values = {
        name: value for name, value in workings_of(array).values.items() if name != "normalize"
    }
    zeros = _plan(_key(values)).solution.zeros
    every, count = orchard.best_choices(zeros, 0, False)
    monkeypatch.setattr(orchard, "MOST_ENUMERATED", 5)
    monkeypatch.setattr(orchard, "_RANDOM_STARTS", 50)
    monkeypatch.setattr(orchard, "_ROUNDS", 8)
    searched, tried = orchard.best_choices(zeros, 0, False)
    assert searched[0] == every[0]
    assert tried < count / 2


def test_a_search_says_so():
    array = numeric.orchard(40, from_deg=-35, to_deg=35, sidelobe_db=30)
    assert array.zeros_off_circle > 16
    assert "a better one may exist" in array.remarks[-1]


@pytest.mark.parametrize(
    ("elements", "parameters", "cause"),
    [
        (4, {"from_deg": -40, "to_deg": 40, "ripple_db": 0.05}, "too few zeros"),
        (8, {"from_deg": 18, "to_deg": 45, "ripple_db": 0.25}, "other horizon"),
        (8, {"from_deg": -45, "to_deg": -18, "ripple_db": 0.25}, "other horizon"),
        (12, {"from_deg": -30, "to_deg": 30, "spacing": 0.7}, "grating lobe"),
    ],
)
def test_what_cannot_be_met_says_what_would_be_needed(elements, parameters, cause):
    asked = {"elements": elements, "sidelobe_db": 45, **parameters}
    with pytest.raises(NoSolutionError, match=cause) as caught:
        numeric.orchard(**asked)
    ways = {name.removesuffix("_needed"): v for name, v in caught.value.facts.items() if v}
    assert ways
    for name, value in ways.items():
        ripple, lobes = measured(numeric.orchard(**{**asked, name: value}))
        assert ripple <= asked.get("ripple_db", 0.5) + 1e-9
        assert lobes.max(initial=-99) < -44.99


def test_a_beam_is_narrowed_to_keep_it_off_the_horizons():
    array = numeric.orchard(12, from_deg=-23, to_deg=23, sidelobe_db=40, spacing=0.63)
    assert array.sector_ripple_db <= array.covered_ripple_db < 0.5
    assert array.peak_sidelobe_db == -40
    assert "lowered" in array.remarks[0]


def test_the_linear_methods_say_what_they_need():
    with pytest.raises(NoSolutionError, match="spacing of 1 or less"):
        numeric.fourier(8, from_deg=-30, to_deg=30, spacing=1.1)
    with pytest.raises(NoSolutionError, match="needs 10 elements"):
        numeric.woodward(4, from_deg=10, to_deg=12)
    assert len(numeric.woodward(10, from_deg=10, to_deg=12).samples_deg) == 1


def test_orchard_beside_woodward_on_16_elements():
    beams = numeric.shaped_beams(16, **COSECANT, sidelobe_db=25)
    rows = {row["method"]: row for row in beams.rows}
    assert rows["woodward"]["sector_ripple_db"] > 10 * rows["orchard"]["sector_ripple_db"]
    assert rows["woodward"]["peak_sidelobe_db"] > -16 > -25 == rows["orchard"]["peak_sidelobe_db"]
