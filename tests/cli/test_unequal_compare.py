import json
import shlex
from functools import cache

import numpy as np
import pytest
from scipy.signal.windows import chebwin

from spacefactor import formats, numeric
from spacefactor.cli import main
from spacefactor.derivations import InputError

U = np.linspace(0, 2, 40_001)


def pattern(array):
    weights = array.weights / array.weights.sum()
    return np.exp(2j * np.pi * np.outer(U, array.positions)) @ weights


@cache
def martins():
    methods = "gauss-chebyshev,gauss,ishimaru,harrington,uniform"
    return numeric.compare(
        21, "taylor-ideal", sidelobe_db=15, aperture=10, scan_deg=30, methods=methods
    )


@pytest.mark.parametrize("name", ["gauss", "harrington", "uniform", "dolph-fewest"])
def test_each_figure_against_a_fine_grid(name):
    (row,) = (row for row in martins().rows if row["method"] == name)
    array, ratio = martins().designs[name], 10**0.75
    source = np.cos(np.sqrt((10 * np.pi * U + 0j) ** 2 - np.arccosh(ratio) ** 2)) / ratio
    levels, miss = abs(pattern(array)), abs(pattern(array) - source)
    outside = U[np.argmax(np.diff(levels) > 0)] < U
    assert row["pattern_error"] == pytest.approx(miss[U <= 1].max(), rel=1e-4)
    assert row["matched_u"] == pytest.approx(U[np.argmax(miss > 0.02)], abs=1e-4)
    assert row["held_u"] == pytest.approx(U[np.argmax(outside & (levels > 1.02 / ratio))], abs=1e-4)
    for column, reach in (("peak_sidelobe_db", 1), ("scanned_sidelobe_db", 1.5)):
        highest = levels[outside & (reach >= U)].max()
        assert row[column] == pytest.approx(20 * np.log10(highest), abs=1e-3)
    assert row["smallest_gap"] == pytest.approx(np.diff(array.positions).min())
    assert row["length"] == pytest.approx(np.ptp(array.positions))


@pytest.mark.filterwarnings("ignore:This window is not suitable")
def test_the_rivals_are_as_wide_and_as_few_as_the_scan_allows():
    def scanned_db(count, spacing):
        array = numeric.measure(np.arange(count) * spacing, chebwin(count, 15))
        return array.scanned_sidelobe_db(30)

    widest, fewest = (
        martins().designs[name].parameters for name in ("dolph-widest", "dolph-fewest")
    )
    assert scanned_db(21, widest["spacing"]) == pytest.approx(-15)
    assert scanned_db(21, widest["spacing"] + 1e-4) > -14.99
    assert fewest["elements"] == 17
    assert scanned_db(17, 10 / 16) == pytest.approx(-15)
    assert scanned_db(16, 10 / 15) > -14


@pytest.mark.slow
@pytest.mark.parametrize("nbar", [3, 8])
def test_gauss_chebyshev_holds_as_far_as_martin_says(nbar):
    source = {"source": "taylor", "sidelobe_db": 15, "nbar": nbar}
    result = numeric.compare(21, **source, aperture=10, methods="gauss-chebyshev")
    assert result.rows[0]["held_u"] == pytest.approx(1.2, abs=0.04)


def test_failures_and_warnings_are_notes():
    notes = {row["method"]: row["note"] for row in martins().rows}
    assert notes["ishimaru"].startswith("no solution: 2 elements coincide")
    assert "ishimaru" not in martins().designs
    assert "linearisation" in notes["harrington"]
    for format in ("text", "csv", "markdown", "latex", "json"):
        assert "2 elements coincide" in formats.render(martins(), format)


def test_a_source_without_sidelobes_has_no_rival():
    result = numeric.compare(5, "binomial", source_elements=5, methods=["binomial"], digits=20)
    (row,) = result.rows
    assert (row["pattern_error"], row["held_u"], row["matched_u"]) == (0, None, 2)


def test_the_command_writes_json_and_a_plot(tmp_path, capsys):
    line = "compare --elements 6 --source 2-t^2 --methods maffett,exponential:spread=1.5"
    assert main(shlex.split(f"{line} --format json --plot {tmp_path}/a.png")) == 0
    report = json.loads(capsys.readouterr().out)
    names = ["maffett", "exponential:spread=1.5", "dolph-widest", "dolph-fewest"]
    assert [row["method"] for row in report["rows"]] == list(report["designs"]) == names
    assert report["designs"][names[1]]["parameters"]["spread"] == 1.5
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ("mafett", "did you mean maffett"),
        ("doyle:steps", "no ="),
        ("doyle:step=1", "steps"),
        ("planar", "on a line"),
        ([], "empty"),
        (3, "not a list"),
    ],
)
def test_bad_methods(methods, message):
    with pytest.raises(InputError, match=message):
        numeric.compare(5, "uniform", methods=methods)


@pytest.mark.parametrize(
    "line", ["compare", "compare --elements 4", "ishimaru-series --elements 4 --source 1"]
)
def test_what_is_missing_is_one_line(line, capsys):
    assert main(line.split()) == 2
    assert "missing" in capsys.readouterr().err
