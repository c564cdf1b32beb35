import numpy as np
import pytest
from matplotlib.figure import Figure

from spacefactor import numeric
from spacefactor.cli import main
from spacefactor.core.catalogue.parameters import KIND
from spacefactor.derivations import InputError
from spacefactor.formats import plot, plot_table


def drawn(design):
    ax = Figure().add_subplot()
    assert plot(design, ax=ax) is ax
    return ax.lines[0].get_data()


@pytest.mark.parametrize(
    ("design", "level", "lobes"),
    [
        (numeric.dolph(10, 26), -26, 8),
        (numeric.dolph(8, 400), -400, 6),
        (numeric.dolph(600, 150), -150, 598),
        (numeric.riblet(31, 30, spacing=0.03), -30, 28),
        (numeric.duhamel(9, 25, spacing=0.1, exact=True), -25, 7),
    ],
)
def test_every_sidelobe_is_drawn_at_its_height(design, level, lobes):
    _, levels = drawn(design)
    inner = levels[1:-1]
    peaks = inner[(inner > levels[:-2]) & (inner >= levels[2:]) & (inner < -1)]
    assert levels.max() == pytest.approx(0, abs=0.01)
    assert peaks == pytest.approx([level] * lobes, abs=0.1)


def test_the_curve_is_the_pattern():
    positions, weights = np.array([-1.3, 0, 0.4, 2]), np.array([1, 2j, 1, 0.5])
    angles, levels = drawn(numeric.measure(positions, weights, scan_deg=30))
    pattern = np.abs(
        np.exp(2j * np.pi * np.outer(np.sin(np.radians(angles)) - 0.5, positions)) @ weights
    )
    assert 10 ** (levels / 20) == pytest.approx(pattern / pattern.max(), abs=2e-3)


def draw(design, kind, **options):
    ax = Figure().add_subplot(projection="polar" if kind == "polar" else None)
    return plot(design, kind, ax=ax, **options)


def marked(ax):
    return {artist.get_label(): artist for artist in [*ax.lines, *ax.patches]}


def test_the_narrow_lobes_beside_the_beam_of_a_large_array():
    _, levels = drawn(numeric.dolph(2100, 120))
    inner = levels[1:-1]
    peaks = inner[(inner > levels[:-2]) & (inner >= levels[2:]) & (inner < -1)]
    assert peaks == pytest.approx([-120] * 2098, abs=0.1)
    valleys = inner[(inner < levels[:-2]) & (inner <= levels[2:])]
    assert valleys.max() < -150


def test_against_u_shows_what_scanning_brings_into_sight():
    array = numeric.dolph(8, 25, spacing=0.7, scan_deg=10)
    ax = draw(array, "u", max_scan_deg=30, floor_db=80)
    u, levels = ax.lines[0].get_data()
    pattern = np.abs(np.exp(2j * np.pi * np.outer(u, array.positions)) @ array.weights)
    assert 10 ** (levels / 20) == pytest.approx(pattern / array.weights.sum(), abs=1e-4)
    marks = marked(ax)
    region = marks["scan region"]
    assert (region.get_x(), region.get_width()) == pytest.approx((-1.5, 3))
    assert marks["out of sight"].get_bbox().x1 == pytest.approx(-1 - np.sin(np.radians(10)))
    assert set(marks["design level -25.00 dB"].get_ydata()) == {-25}
    assert "when scanned to 30\N{DEGREE SIGN}: 0.00 dB" in marks


def test_polar_is_the_same_curve():
    array = numeric.taylor(12, ratio=10, nbar=3, scan_deg=-20)
    ax = draw(array, "polar", floor_db=50)
    (angles, levels), (turns, radii) = drawn(array), ax.lines[0].get_data()
    assert np.degrees(turns) == pytest.approx(angles)
    assert radii == pytest.approx(levels.clip(-50))
    assert "design level -20.00 dB" in marked(ax)


def test_weights_phases_and_positions():
    with pytest.warns(UserWarning, match="already steer"):
        array = numeric.measure([0, 0.5, 1.5, 1.75], [2j, -4, 0, 1], scan_deg=30)
    magnitudes, phases = draw(array, "weights").figure.axes
    assert magnitudes.lines[0].get_ydata() == pytest.approx([0.5, 1, 0, 0.25])
    own, steered = (line.get_ydata() for line in phases.lines)
    assert own == pytest.approx([90, 180, np.nan, 0], nan_ok=True)
    assert steered == pytest.approx([90, 90, np.nan, 45], nan_ok=True)
    places, gaps = draw(array, "positions").lines
    assert places.get_xdata().tolist() == [0, 0.5, 1.5, 1.75]
    assert gaps.get_ydata()[::2].tolist() == [0.5, 1, 0.25]
    huge = draw(numeric.binomial(2001, normalize="edge"), "weights")
    assert huge.lines[0].get_ydata()[999] == pytest.approx(1000 / 1001)


def test_the_map_is_the_pattern_over_u_and_v():
    array = numeric.planar(numeric.dolph(5, 20), numeric.uniform(3), scan_deg=30, azimuth_deg=90)
    (image,) = draw(array, None).images
    left, right, bottom, top = image.get_extent()
    levels = image.get_array()
    u, v = (
        low + (high - low) * (np.arange(0, len(levels), 20) + 0.5) / len(levels)
        for low, high in ((left, right), (bottom, top))
    )
    x, y = array.positions.T
    pattern = np.exp(2j * np.pi * (u[None, :, None] * x + v[:, None, None] * y)) @ array.weights
    assert (bottom + top) / 2 == pytest.approx(-0.5)
    assert 10 ** (levels.data[::20, ::20] / 20) == pytest.approx(
        np.abs(pattern) / array.weights.sum(), abs=1e-9
    )


@pytest.mark.parametrize("kind", KIND.choices)
def test_each_kind_from_the_command(kind, tmp_path):
    method = "hansen-circular --diameter 3" if kind in ("map", "cosines") else "dolph --elements 5"
    line = f"plot {method} --sidelobe-db 25 --kind {kind} --output {tmp_path}/a.svg"
    assert main(line.split()) == 0
    assert (tmp_path / "a.svg").read_text().count("<path") > 20


@pytest.mark.parametrize(
    ("options", "parameter"),
    [
        ({"kind": "smith"}, "kind"),
        ({"kind": "map"}, "kind"),
        ({"kind": "zeros"}, "kind"),
        ({"kind": "polar", "ax": Figure().add_subplot()}, "ax"),
        ({"kind": "weights", "floor_db": 40}, "floor_db"),
        ({"max_scan_deg": 91}, "max_scan_deg"),
    ],
)
def test_bad_options(options, parameter):
    with pytest.raises(InputError, match=f"^{parameter}:"):
        plot(numeric.measure([0, 1, 3], [1, 1, 1]), **options)


def test_files(tmp_path):
    for suffix, start in {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}.items():
        plot(numeric.uniform(1), output=tmp_path / f"a.{suffix}")
        assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)
    with pytest.raises(InputError, match="no picture"):
        plot(numeric.uniform(2), output=tmp_path / "a.txt")


def test_a_table_as_curves():
    table = numeric.table("superdirective", aperture="1,2", elements="3:12", show="directivity,q")
    (ax,) = plot_table(table, x="directivity", y="q", y_max=1e8, ax=Figure().add_subplot())
    rows = [row for row in table.rows if row["aperture"] == 1 and row["q"] <= 1e8]
    assert [line.get_label() for line in ax.lines] == ["aperture = 1", "aperture = 2"]
    assert ax.get_ylabel() == "log10 q"
    assert ax.lines[0].get_xydata() == pytest.approx(
        np.array([[r["directivity"], np.log10(r["q"])] for r in rows])
    )
    with pytest.raises(InputError, match=r"^y:"):
        plot_table(table, y="weights")


def test_a_table_against_its_shorter_sweep_has_a_curve_for_each_of_the_longer():
    table = numeric.table("dolph", elements="3:5", ratio="10,100", show="x0")
    (ax,) = plot_table(table, x="ratio", ax=Figure().add_subplot())
    assert [line.get_label() for line in ax.lines] == [f"elements = {n}" for n in (3, 4, 5)]
    # T_2(x0) = 2 x0^2 - 1 is the ratio.
    assert ax.lines[0].get_xydata() == pytest.approx(np.array([[10, 5.5**0.5], [100, 50.5**0.5]]))


def test_many_curves_have_a_short_legend_and_a_colour_each():
    table = numeric.pattern_table("ring", elements=4, radius=1, theta_deg="1:25", phi_deg="1:26")
    (ax,) = plot_table(table, y="level_db", ax=Figure().add_subplot())
    assert len({line.get_color() for line in ax.lines}) == 25
    named = [text.get_text() for text in ax.get_legend().get_texts()]
    assert named == [f"theta_deg = {theta}" for theta in range(1, 26, 3)]
