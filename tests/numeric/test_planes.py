import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from reference import mp, precise
from spacefactor import checks, numeric
from spacefactor.derivations import InputError, NoSolutionError

unwarned = pytest.mark.filterwarnings("ignore::spacefactor.derivations.AccuracyWarning")


@given(st.integers(0, 10**6), st.booleans(), st.booleans())
def test_the_array_factor_is_its_definition(seed, on_lattice, on_grid):
    random = np.random.default_rng(seed)
    places = random.integers(-4, 5, (40, 2)) * 0.6 if on_lattice else random.normal(size=(40, 2))
    weights = random.normal(size=(40, 2)) @ [1, 1j]
    u, v = random.uniform(-1, 1, (7, 1 if on_grid else 9)), random.uniform(-1, 1, 9)
    phases = u[..., None] * places[:, 0] + v[:, None] * places[:, 1]
    expected = np.exp(2j * np.pi * phases) @ weights
    assert numeric.array_factor(places, weights, u, v) == pytest.approx(expected, abs=1e-12)


def test_the_array_factor_to_digits_has_true_zeros():
    square = [[0, 0], [0.5, 0], [0, 0.5], [0.5, 0.5]]
    null, other = numeric.array_factor(square, [1] * 4, [1, "1/3"], 0.1, digits=30)
    assert null == 0
    assert abs(precise(other) - (1 + mp.expjpi(mp.mpf(1) / 3)) * (1 + mp.expjpi("0.1"))) < 1e-29


def test_a_product_of_dolph_arrays_has_their_level_to_any_digits():
    array = numeric.planar("dolph elements=7 sidelobe_db=35", numeric.dolph(10, 28), digits=40)
    assert (array.cut_sidelobe_db, array.peak_sidelobe_db) == (-35, -28)
    assert (
        array.half_power_beamwidth_deg == numeric.dolph(7, 35, digits=40).half_power_beamwidth_deg
    )


def test_lobes_far_narrower_than_the_array_suggests():
    assert numeric.planar("dolph --elements 4 --sidelobe-db 150").peak_sidelobe_db == pytest.approx(
        -150
    )


def test_no_sidelobe_and_one_too_low_to_see():
    assert numeric.planar("binomial --elements 9").peak_sidelobe_db is None
    deep = numeric.planar("dolph --elements 12 --sidelobe-db 260")
    assert deep.peak_sidelobe_db == -260
    listed = numeric.measure(deep.positions, deep.weights)
    assert "peak_sidelobe_db" not in listed.quantities
    assert any("left out" in remark for remark in listed.remarks)


def test_measure_finds_lobes_between_its_first_samples():
    array = numeric.planar(numeric.dolph(4, 125), numeric.dolph(8, 140))
    assert numeric.measure(array.positions, array.weights).peak_sidelobe_db == pytest.approx(-125)


def test_a_difference_that_is_steered_in_its_weights_keeps_its_twin():
    array = numeric.bayliss_circular(5, 20, 3, scan_deg=np.degrees(np.arcsin(0.2)))
    steered = array.weights * np.exp(1j * np.radians(array.steering_deg))
    level = numeric.measure(array.positions, steered).peak_sidelobe_db
    assert level == pytest.approx(array.peak_sidelobe_db)
    assert (
        numeric.planar("max-slope elements=9", "duhamel elements=5 ratio=10").peak_sidelobe_db < -5
    )


def test_a_lobe_that_a_scan_raises_over_the_beam_is_a_sidelobe():
    line = numeric.riblet(7, 30, spacing=0.2)
    array = numeric.planar(line, numeric.uniform(2), scan_deg=25)
    at_horizon, at_beam = np.abs(
        numeric.array_factor(line.positions, line.weights, [-1 - np.sin(np.radians(25)), 0])
    )
    expected = 20 * np.log10(at_horizon / at_beam)
    assert (array.peak_sidelobe_db, array.cut_sidelobe_db) == pytest.approx([expected] * 2)


def test_a_grating_lobe_across_one_null_is_no_twin():
    lines = "binomial elements=9 spacing=0.9", "max-slope elements=7"
    assert numeric.planar(*lines, scan_deg=17, azimuth_deg=45).peak_sidelobe_db == 0


def test_the_centre_is_the_element_nearest_the_origin():
    assert numeric.taylor_circular(8, 25, normalize="centre").weights.max() == 1
    array = numeric.planar("binomial elements=4", normalize="centre", exact=True)
    assert max(array.weights) == 1


def test_a_pattern_lost_in_cancellation_is_left_out():
    array = numeric.planar("superdirective elements=9 spacing=0.02", "uniform elements=2")
    assert "peak_sidelobe_db" not in array.quantities


def test_directivity_of_four_elements():
    expected = 16 / (4 + 4 * mp.sinc(mp.pi * mp.sqrt(2)))
    assert abs(numeric.planar("uniform --elements 2", digits=30).directivity - expected) < 1e-29


def test_steering_phases_and_grating_lobes():
    array = numeric.planar("uniform --elements 5 --spacing 0.9", scan_deg=40, azimuth_deg=30)
    fed = array.weights * np.exp(1j * np.radians(array.steering_deg))
    directions = np.radians([[40, 30], *array.grating_lobes_deg])
    u, v = np.sin(directions[:, 0]) * [np.cos(directions[:, 1]), np.sin(directions[:, 1])]
    heights = np.abs(np.exp(2j * np.pi * np.c_[u, v] @ array.positions.T) @ fed)
    assert heights == pytest.approx([25] * 4)
    assert array.peak_sidelobe_db == 0


@unwarned
@given(st.integers(20, 70), st.sampled_from(["square", "triangular"]))
def test_a_disc_holds_a_symmetric_grid(tenths, grid):
    array = numeric.bayliss_circular(tenths / 10, 20, 1, grid=grid)
    weights = {tuple(place): w for place, w in zip(array.positions, array.weights, strict=True)}
    assert all(weights[x, -y] == w == -weights[-x, y] for (x, y), w in weights.items())
    assert ((0, 0) in weights) == (tenths // 5 % 2 == 1)
    radii = np.hypot(*array.positions.T)
    assert tenths / 20 - 0.5 < radii.max() <= tenths / 20 + 1e-14
    gaps = np.hypot(*(array.positions[1:] - array.positions[0]).T)
    assert gaps.min() == pytest.approx(0.5)


@pytest.mark.parametrize("grid", ["square", "triangular"])
def test_a_circular_taylor_array_meets_its_level(grid):
    array = numeric.taylor_circular(16, 30, 5, grid=grid)
    u = np.linspace(-1, 1, 1201)
    heights = np.abs(numeric.array_factor(array.positions, array.weights, u[:, None], u))
    radii = np.hypot(u[:, None], u)
    outside = heights[(radii > array.moved_zeros[0] / 16) & (radii <= 1)]
    assert array.peak_sidelobe_db == pytest.approx(
        20 * np.log10(outside.max() / heights.max()), abs=0.01
    )
    assert array.peak_sidelobe_db == pytest.approx(-30, abs=1)


def test_measure_agrees_with_the_design_on_and_off_a_grid():
    for lines in (
        ["bayliss elements=17 ratio=9 nbar=4", "uniform elements=5"],
        ["gauss elements=5 source=uniform"],
    ):
        array = numeric.planar(*lines, scan_deg=15)
        measured = numeric.measure(array.positions, array.weights, scan_deg=15)
        for name in ("peak_sidelobe_db", "directivity", "q", "half_power_beamwidth_deg"):
            assert getattr(measured, name) == pytest.approx(getattr(array, name), rel=1e-11)


@pytest.mark.parametrize(
    "parameters",
    [
        {"along_x": "max-slope elements=6", "scan_deg": 60, "azimuth_deg": 200, "cut_deg": 35},
        {
            "along_x": "duhamel elements=4 ratio=8",
            "along_y": "riblet elements=5 ratio=9 spacing=0.3",
        },
        {"along_x": "uniform elements=3 spacing=0.8", "scan_deg": 90},
    ],
)
def test_awkward_products_pass_their_checks(parameters):
    report = checks.check("planar", digits=20, **parameters)
    assert [finding for finding in report.findings if not finding.passed] == []


def test_exact_products():
    array = numeric.planar(
        "dolph elements=3 ratio=5", "binomial elements=3", normalize="edge", exact=True
    )
    # T_2(x0) = 5, so the centre of Dolph's three is 2 (x0^2 - 1)/x0^2 = 4/3.
    assert sp.N(array.weights[4].subs(array.symbols), 30) == pytest.approx(8 / 3)
    assert array.positions[1].tolist() == [0, -sp.S.Half]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("dolf --elements 4", "did you mean dolph"),
        ("dolph --elements 4", "sidelobe_db: missing"),
        ("uniform 4", "not a flag"),
        ("uniform --elements", "not a flag"),
        ("uniform --elements '4", "quote"),
        ("uniform --elements 1", "2 or more"),
        ("hansen-circular --diameter 4 --ratio 20", "not a line"),
        ("uniform --elements 400", "at most 100000"),
    ],
)
def test_refusals(line, message):
    with pytest.raises(InputError, match=f"^along_.*{message}"):
        numeric.planar(line)


def test_a_line_with_no_solution_and_arrays_that_are_not_planes():
    with pytest.raises(NoSolutionError):
        numeric.planar("willey elements=8 source=uniform")
    with pytest.raises(InputError, match="one line"):
        numeric.measure([[0, 0], [1, 1], [2, 2]], [1, 1, 1])
    with pytest.raises(InputError, match="v: missing"):
        numeric.array_factor([[0, 0], [1, 1]], [1, 1], 0.5)
