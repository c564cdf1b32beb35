from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special
from scipy.signal import windows

from reference import mp, precise
from spacefactor import checks, numeric
from spacefactor.derivations import AccuracyWarning, InputError, UndecidedError

unwarned = pytest.mark.filterwarnings("ignore::spacefactor.derivations.AccuracyWarning")


def row(method, show, **parameters):
    found = numeric.table(method, show=show, **parameters).rows[0]
    return [found[name] for name in show.split(",")]


@pytest.mark.parametrize(
    ("method", "parameters", "show", "printed"),
    [  # Hansen 1992, Tables 1 to 3 and 5 to 9.
        (
            "taylor-one-parameter",
            (13.26,),
            "B,u3,efficiency,beam_efficiency",
            (0, 0.4429, 1, 0.9028),
        ),
        (
            "taylor-one-parameter",
            (30,),
            "B,u3,efficiency,beam_efficiency",
            (1.2762, 0.6002, 0.8014, 0.9986),
        ),
        ("taylor", (25, 6), "A,u3,sigma", (1.1366, 0.4890, 1.0683)),
        ("taylor", (35, "efficient"), "nbar_used,efficiency", (44, 0.8326)),
        ("taylor", (40, "monotonic"), "nbar_used,efficiency", (11, 0.7729)),
        ("hansen-circular", (17.57,), "H,u3,efficiency,beam_efficiency", (0, 0.5145, 1, 0.8378)),
        (
            "hansen-circular",
            (35,),
            "H,u3,efficiency,beam_efficiency",
            (1.4708, 0.6701, 0.6683, 0.9981),
        ),
        ("taylor-circular", (30, 8), "sigma,efficiency", (1.0827, 0.8838)),
        (
            "bayliss",
            (25, 5),
            "A,z1,z2,z3,z4,u0",
            (1.43546, 1.88266, 2.49432, 3.33506, 4.25273, 0.75693),
        ),
        ("bayliss", (30, 6), "efficiency_at_u0,slope", (0.5393, 0.7912)),
    ],
)
def test_published_tables(method, parameters, show, printed):
    named = dict(zip(("sidelobe_db", "nbar"), parameters, strict=False))
    assert row(method, show, **named) == pytest.approx(printed, abs=1e-4)


def test_the_simple_differences_have_hansens_figures():
    level, efficiency, slope = row("uniform-difference", "peak_sidelobe_db,efficiency,slope")
    assert level == pytest.approx(-10.57, abs=0.005)
    assert ((2 * efficiency) ** 0.5, slope) == pytest.approx((1.0248, 0.7071 / 0.8165), abs=1e-4)
    assert row("max-slope", "peak_sidelobe_db,slope") == pytest.approx([-8.28, 1], abs=0.005)


def test_the_constants_to_fifty_digits():
    line = mp.findroot(lambda x: mp.tan(x) - x, 4.4934)
    disc = mp.besseljzero(2, 1)
    heights = {
        "taylor-one-parameter": mp.sinc(line),
        "hansen-circular": 2 * mp.j1(disc) / disc,
    }
    for method, height in heights.items():
        (found,) = row(method, "uniform_sidelobe_db", sidelobe_db=20, digits=50)
        assert abs(found - 20 * mp.log10(-height)) < 1e-48


@unwarned
@given(st.integers(1, 300), st.integers(1, 30), st.integers(14, 70))
def test_taylor_agrees_with_scipy(elements, nbar, level):
    nbar = min(nbar, (elements + 1) // 2)
    theirs = windows.taylor(elements, nbar, level, norm=False)
    ours = numeric.taylor(elements, level, nbar, normalize="sum").weights * elements
    assert ours == pytest.approx(theirs, abs=1e-12)


@pytest.mark.slow
def test_taylor_at_an_nbar_whose_factorials_overflow():
    count, nbar = 2500, 1000
    weights = numeric.taylor(count, 40, nbar, normalize="sum").weights
    a = mp.acosh(100) / mp.pi
    sigma = nbar / mp.hypot(a, nbar - 0.5)
    for m in (1, 500, 999):
        factorials = mp.factorial(nbar - 1) ** 2 / mp.factorial(nbar - 1 + m)
        product = mp.fprod(1 - (m / sigma) ** 2 / (a**2 + (n - 0.5) ** 2) for n in range(1, nbar))
        expected = factorials / mp.factorial(nbar - 1 - m) * product
        waves = np.cos(np.pi * (m * np.arange(1 - count, count, 2) % (2 * count)) / count)
        assert weights @ waves == pytest.approx(float(expected), abs=1e-14)


@unwarned
@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("taylor", {"elements": 301, "sidelobe_db": 150, "nbar": 60}),
        ("taylor", {"elements": 400, "sidelobe_db": 15, "nbar": 100}),
        ("villeneuve", {"elements": 500, "sidelobe_db": 90, "nbar": 30}),
        ("taylor-one-parameter", {"elements": 999, "sidelobe_db": 69}),
        ("taylor-one-parameter", {"elements": 200, "sidelobe_db": 400}),
    ],
)
def test_each_float64_weight_keeps_its_digits(method, parameters):
    precise = numeric.design(method, digits=20, **parameters).weights.astype(float)
    assert np.abs(numeric.design(method, **parameters).weights / precise - 1).max() < 1e-14


def test_one_parameter_is_kaisers_window_at_cell_centres():
    array = numeric.taylor_one_parameter(20, 35)
    theirs = windows.kaiser(41, np.pi * array.B)[1::2]
    assert array.weights == pytest.approx(theirs / theirs.max(), rel=1e-13)


@pytest.mark.parametrize("count", [4000, 4001])
def test_villeneuve_at_thousands_of_elements(count):
    array = numeric.villeneuve(count, 40, 8)
    x0 = mp.cosh(mp.acosh(100) / (count - 1))
    phases = [mp.acos(mp.cospi((n - mp.mpf(0.5)) / (count - 1)) / x0) for n in range(1, 9)]
    zeros = np.array([*(float(8 * phase / phases[-1]) for phase in phases), 9, 1999])
    heights = np.cos(2 * np.pi * np.outer(zeros / (count / 2), array.positions)) @ array.weights
    assert np.abs(heights).max() < 1e-12 * array.weights.sum()
    assert -40.3 < array.peak_sidelobe_db < -40


def test_villeneuve_tends_to_taylor():
    difference = numeric.villeneuve(2000, 30, 5).weights - numeric.taylor(2000, 30, 5).weights
    assert 0 < np.abs(difference).max() < 1e-5


@pytest.mark.parametrize("method", ["bayliss", "bayliss-circular"])
@pytest.mark.parametrize(("level", "nbar"), [(30, 6), (80, 24)])
def test_the_transform_of_bayliss_has_its_lobes_at_the_level(method, level, nbar):
    own = {"sidelobe_db": level, "nbar": nbar, "zeros": "solved"}
    (samples,) = row(method, "coefficients", **own)
    t, shares = special.roots_sh_legendre(200)
    kernel, nodes = np.sin, np.pi * (np.arange(nbar) + 0.5)
    if "circular" in method:
        kernel, nodes, shares = special.j1, special.jnp_zeros(1, nbar), 2 * t * shares
    modes = kernel(np.outer(nodes, t))
    g = samples / (modes**2 @ shares) @ modes
    heights = np.abs(kernel(np.pi * np.outer(np.arange(0, nbar + 6, 0.004), t)) @ (g * shares))
    peaks = heights[1:-1][(heights[1:-1] > heights[2:]) & (heights[1:-1] > heights[:-2])]
    assert 20 * np.log10(peaks[:nbar]) == pytest.approx([0, *[-level] * (nbar - 1)], abs=0.003)
    assert peaks[nbar:].max() < peaks[1]


def test_a_sampled_bayliss_measures_its_level_and_not_its_twin():
    array = numeric.bayliss(101, 30, 6, scan_deg=10)
    assert -30.5 < array.peak_sidelobe_db < -30
    assert array.weights[50] == 0 < array.weights[51]
    measured = numeric.measure(array.positions, array.weights, scan_deg=10)
    assert measured.peak_sidelobe_db == pytest.approx(array.peak_sidelobe_db, abs=1e-9)
    assert "fits" in array.remarks[0]


@pytest.mark.parametrize(
    ("method", "nbar", "node"),
    [
        ("taylor", 5, 2),
        ("bayliss", 5, 1.5),
        ("taylor-circular", 4, None),
        ("taylor-one-parameter", None, None),
    ],
)
def test_removable_singularities_and_their_neighbourhoods(method, nbar, node):
    own = {"sidelobe_db": 28, "digits": 40} | ({"nbar": nbar} if nbar else {})
    if node is None:
        node = mp.besseljzero(1, 2) / mp.pi if nbar else row(method, "B", **own)[0]
    place = Fraction(str(mp.nstr(mp.mpf(node), 40)))
    step = Fraction(1, 10**18)
    low, at, high = (row(method, "pattern", z=place + k * step, **own)[0] for k in (-1, 0, 1))
    assert 1e-22 < abs(high - low) < 1e-17
    assert abs(precise(low) + high - 2 * precise(at)) < 1e-34
    assert row(method, "pattern", z=0, **own) == [method != "bayliss"]


@pytest.mark.parametrize("method", ["taylor-one-parameter", "taylor", "max-slope"])
def test_the_pattern_is_the_transform_of_the_distribution(method):
    own = {} if method == "max-slope" else {"sidelobe_db": 33}
    t, shares = np.polynomial.legendre.leggauss(24)
    g = np.array([r["distribution"] for r in numeric.table(method, t=t, **own).rows])
    transform = (g * np.exp(-1.3j * np.pi * t)) @ shares / 2
    assert row(method, "pattern", z=-1.3, **own) == pytest.approx([transform.real + transform.imag])


@pytest.mark.parametrize(
    "source", [{"source": "taylor", "nbar": 4}, {"source": "taylor-one-parameter"}]
)
def test_named_sources(source):
    method, own = source["source"], {k: v for k, v in source.items() if k != "source"}
    first, second = (
        r["pattern"] for r in numeric.source(**source, ratio=20, z="0,0.7", digits=25).rows
    )
    assert (
        abs(precise(second) / first - row(method, "pattern", ratio=20, z=0.7, digits=25, **own)[0])
        < 1e-24
    )


@pytest.mark.slow
@pytest.mark.parametrize("level", [5, 15, 30, 55, 100])
def test_the_default_nbar_of_a_source_meets_its_level(level):
    nbar = numeric.gauss_legendre(2, "taylor", sidelobe_db=level).parameters["nbar"]
    assert row("taylor", "peak_sidelobe_db", sidelobe_db=level, nbar=nbar)[0] < -level


def test_villeneuve_as_a_source():
    rule = numeric.gauss(9, "villeneuve", source_elements=9, sidelobe_db=22, nbar=3)
    array = numeric.villeneuve(9, 22, 3)
    assert [*rule.positions, *rule.weights] == pytest.approx([*array.positions, *array.weights])


@pytest.mark.parametrize(
    ("level", "nbar"), [("36.70020813", 5), ("45.462021407690972", 5), ("37.185710195959539", 4)]
)
def test_a_lobe_whose_search_meets_a_cancelled_zero(level, nbar):
    """At these levels a simple fraction of the way between two zeros is a whole number."""
    a = np.arccosh(10 ** (float(level) / 20)) / np.pi
    n = np.arange(1, nbar)
    zeros = nbar * np.hypot(a, n - 0.5) / np.hypot(a, nbar - 0.5)
    z = np.linspace(zeros[0] + 1e-6, 4 * nbar + 0.1, 400_001)[:, None]
    pattern = np.sinc(z[:, 0]) * ((1 - (z / zeros) ** 2) / (1 - (z / n) ** 2)).prod(axis=1)
    (found,) = row("taylor", "peak_sidelobe_db", sidelobe_db=level, nbar=nbar)
    assert found == pytest.approx(20 * np.log10(abs(pattern).max()), abs=1e-6)


def test_beam_efficiency_by_scipy():
    (b, found) = row("hansen-circular", "H,beam_efficiency", sidelobe_db=22)

    def pattern(z):
        y = np.pi * np.sqrt(complex(z * z - b * b))
        return (2 * special.jv(1, y) / y).real

    null = np.hypot(special.jn_zeros(1, 1)[0] / np.pi, b)
    inside = integrate.quad(lambda z: pattern(z) ** 2 * z, 0, null)[0] * np.pi**2 / 2
    total = integrate.quad(lambda t: special.i0(np.pi * b * (1 - t * t) ** 0.5) ** 2 * 2 * t, 0, 1)[
        0
    ]
    assert found == pytest.approx(inside / total, rel=1e-11)


def test_too_small_an_nbar_or_array_warns_with_the_remedy():
    with pytest.warns(AccuracyWarning, match=r"-60\.1 dB.*more elements, and nbar = 23"):
        numeric.taylor(51, 100, 4)
    with pytest.warns(AccuracyWarning, match="nbar = 8 is needed"):
        numeric.taylor(200, 55, 3)
    assert numeric.taylor(200, 55, 8).peak_sidelobe_db < -54
    with pytest.warns(AccuracyWarning, match="give more elements"):
        numeric.hansen_circular(4, 60)
    with pytest.warns(AccuracyWarning, match="is needed"):
        numeric.villeneuve(60, 70, 3)


def test_the_least_nbar_is_one_that_the_array_can_use():
    (of_source,) = row("bayliss-circular", "nbar_used", sidelobe_db=25)
    array = numeric.bayliss_circular(10, 25)
    assert array.nbar_used > of_source
    assert array.peak_sidelobe_db < -24
    assert numeric.taylor(20, 35, exact=True).nbar_used == numeric.taylor(20, 35).nbar_used


def test_the_most_efficient_nbar_meets_the_level():
    arrays = [numeric.villeneuve(21, 30, nbar) for nbar in range(3, 12)]
    best = max((a for a in arrays if a.peak_sidelobe_db <= -30), key=lambda a: a.efficiency)
    assert numeric.villeneuve(21, 30, "efficient").nbar_used == best.nbar_used < 11


def test_a_million_elements_leave_out_only_the_lobes():
    array = numeric.taylor(10**6, 30, 4)
    assert array.quantities["efficiency"] == pytest.approx(
        row("taylor", "efficiency", sidelobe_db=30, nbar=4)[0]
    )
    assert "peak_sidelobe_db is left out" in array.remarks[0]
    with pytest.raises(UndecidedError):
        _ = array.peak_sidelobe_db


def test_subarrays_of_one_element_cost_nothing_and_larger_ones_do():
    fine = numeric.stair_step(32, 30, 5, pairs=16)
    assert fine.weights == pytest.approx(
        windows.taylor(32, 5, 30) / windows.taylor(32, 5, 30).max()
    )
    assert fine.sidelobe_cost_db == 0
    assert numeric.stair_step(32, 30, 5, sizes=[8, 8], channel="difference").sidelobe_cost_db > 10


@pytest.mark.slow
@unwarned
@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("taylor", {"elements": 1, "ratio": 5, "nbar": 1}),
        ("taylor", {"elements": 9, "sidelobe_db": 70, "nbar": 3, "spacing": 0.7, "scan_deg": 20}),
        ("taylor-one-parameter", {"elements": 3, "sidelobe_db": 13.26}),
        ("villeneuve", {"elements": 2, "sidelobe_db": 20}),
        ("villeneuve", {"elements": 10, "ratio": 100, "nbar": 5}),
        ("bayliss", {"elements": 13, "sidelobe_db": 45, "nbar": 6}),
        ("bayliss", {"elements": 2, "ratio": 10, "nbar": 1}),
        ("max-slope", {"elements": 3, "scan_deg": -40}),
        ("stair-step", {"elements": 14, "ratio": 9, "sizes": "3,3,1", "channel": "difference"}),
        (
            "tandem-feed",
            {"elements": 4, "sidelobe_db": 20, "difference_db": 50, "difference_nbar": 2},
        ),
        (
            "bayliss-circular",
            {
                "diameter": 3.6,
                "sidelobe_db": 12,
                "grid": "triangular",
                "scan_deg": 20,
                "azimuth_deg": 50,
            },
        ),
        (
            "taylor-circular",
            {
                "diameter": 4,
                "ratio": 9,
                "spacing": 0.9,
                "grid": "triangular",
                "scan_deg": 45,
                "cut_deg": 10,
            },
        ),
    ],
)
def test_awkward_designs_pass_their_checks(method, parameters):
    report = checks.check(method, digits=20, **parameters)
    assert [finding for finding in report.findings if not finding.passed] == []


@pytest.mark.parametrize(
    ("method", "parameters", "message"),
    [
        ("taylor-one-parameter", {"elements": 9, "sidelobe_db": 13}, "13.26 to 1000"),
        ("hansen-circular", {"diameter": 9, "ratio": 7}, "17.57 to 1000"),
        ("taylor", {"elements": 10, "sidelobe_db": 30, "nbar": 6}, "1 to 5"),
        ("taylor", {"elements": 10, "sidelobe_db": 30, "nbar": "best"}, "least, monotonic"),
        ("taylor", {"elements": 99, "sidelobe_db": 70, "nbar": "efficient"}, "up to 60 dB"),
        ("taylor", {"sidelobe_db": 30, "spacing": 1}, "give elements too"),
        ("taylor", {"sidelobe_db": 30, "show": "pattern"}, "z: missing"),
        ("taylor-one-parameter", {"sidelobe_db": 30, "exact": True}, "no closed form"),
        ("bayliss", {"sidelobe_db": 50, "zeros": "fitted"}, "15 to 40 dB"),
        ("bayliss", {"sidelobe_db": 300, "nbar": 2}, "far too small"),
        ("taylor-circular", {"diameter": 0.5, "sidelobe_db": 30}, "2 to 320"),
        ("stair-step", {"elements": 12, "sidelobe_db": 20, "sizes": "2,3"}, "half the array, 6"),
        ("tandem-feed", {"elements": 11, "sidelobe_db": 20}, "even"),
    ],
)
def test_refusals(method, parameters, message):
    with pytest.raises(InputError, match=message):
        numeric.table(method, **parameters)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("level", [320, 400, 1000])
def test_rounding_noise_is_not_taken_for_sidelobes(level):
    array = numeric.taylor_one_parameter(1000, level, digits=70)
    with mp.workdps(80):
        weights = [mp.mpf(weight) for weight in array.weights]
        beam = mp.fsum(weights)
        for z in np.linspace(float(array.B) + 0.5, 499, 12):
            height = mp.fdot(
                weights, (mp.cospi(z * mp.mpf(k) / 1000) for k in range(-999, 1000, 2))
            )
            assert 20 * mp.log10(beam / abs(height)) > level - 1
