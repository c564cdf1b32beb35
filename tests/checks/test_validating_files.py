import json
import warnings
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal.windows import chebwin

from spacefactor import numeric
from spacefactor.checks import validate
from spacefactor.cli import main
from spacefactor.core.catalogue.entries import METHODS
from spacefactor.derivations import AccuracyWarning
from spacefactor.formats import render

TAPER = chebwin(11, 50)


@pytest.fixture
def judged(tmp_path):
    def judge(lines, against="dolph", **options):
        path = tmp_path / "weights.csv"
        path.write_text(lines if isinstance(lines, str) else "\n".join(map(str, lines)))
        level = {"sidelobe_db": 50} if against == "dolph" else {}
        return validate(path, against, **level | options)

    return judge


@given(
    st.integers(3, 40),
    st.sampled_from([".3f", ".6f", ".2e", ".5g", ".9g", ".17g", ".18e"]),
    st.floats(0.5, 3000),
)
def test_any_rounding_at_any_scale_passes(tmp_path_factory, count, form, scale):
    path = tmp_path_factory.mktemp("rounded") / "w.txt"
    path.write_text("\n".join(format(scale * weight, form) for weight in chebwin(count, 50)))
    assert validate(path, "dolph", sidelobe_db=50).verdict == "pass"


@pytest.mark.parametrize("places", [2, 4, 8, 12])
@pytest.mark.parametrize("index", [0, 4])
def test_three_units_in_the_last_place_fail(judged, places, index):
    weights = TAPER.copy()
    weights[index] += 3 * 10.0**-places
    result = judged(f"{weight:.{places}f}" for weight in weights)
    assert (result.verdict, result.worst.worst_index) == ("fail", index)
    assert result.peak_ulps == pytest.approx(3, abs=0.6)
    assert result.held_digits == places + 1


def test_digits_that_are_asked_for_must_be_there(judged):
    assert judged(TAPER.round(4), min_digits=2).verdict == "pass"
    assert judged(TAPER.round(4), min_digits=10).verdict == "fail"


def test_a_long_table_is_judged_to_its_last_digit(judged):
    lines = list(map(str, numeric.dolph(11, 50, digits=120).weights))
    assert judged(lines).worst.digits >= 119
    lines[2] = lines[2][:110] + str((int(lines[2][110]) + 5) % 10) + lines[2][111:]
    result = judged(lines)
    assert (result.verdict, result.worst.worst_index) == ("fail", 2)
    assert 107 < result.worst.digits < 110


def test_whole_numbers(judged):
    assert judged(np.round(255 * TAPER).astype(int)).verdict == "pass"
    assert judged([comb(30, k) for k in range(31)], "binomial").verdict == "pass"
    for wrong in ([1, 2, 3, 2, 1], [1, 6, 15, 21, 15, 6, 1], [1] * 5):
        assert judged(wrong, "binomial").verdict == "fail"
    assert judged([comb(10, k) + (k == 5) for k in range(11)], "binomial").verdict == "fail"


def test_single_precision(judged, tmp_path):
    single = TAPER.astype("f4")
    assert judged(single).verdict == judged(f"{w:.18e}" for w in single).verdict == "pass"
    for error, verdict in ((2e-7, "pass"), (1e-5, "fail")):
        single[3] *= 1 + error
        np.save(tmp_path / "w.npy", single)
        assert validate(tmp_path / "w.npy", "dolph", sidelobe_db=50).verdict == verdict


def test_decibels_and_phases_each_keep_their_own_last_place(judged):
    weights = numeric.duhamel(5, 20).weights
    for level, turn, verdict in ((0, 0, "pass"), (0.03, 0, "fail"), (0, 3, "fail")):
        levels, phases = 20 * np.log10(abs(weights)), np.angle(weights, deg=True)
        levels[0] += level
        phases[0] += turn
        lines = (f"{a:.2f},{b:.0f}" for a, b in zip(levels, phases, strict=True))
        assert judged(["dB,deg", *lines], "duhamel", sidelobe_db=20).verdict == verdict


def test_half_an_array_is_named_with_or_without_the_count(judged):
    for options in ({}, {"elements": 11}):
        result = judged((TAPER[5:] / TAPER[0]).round(3), **options)
        assert (result.verdict, result.worst.slips[0].name) == ("fail", "half-array")
    assert judged(chebwin(11, 100).round(4)).worst.slips[0].name == "power-db"


def test_positions_are_judged_with_the_weights(judged):
    def table(places):
        return ["x,w", *(f"{x:.3f},{w:.5f}" for x, w in zip(places, TAPER, strict=True))]

    places = 0.7 * np.arange(11)
    assert judged(table(places)).verdict == judged(table(places), spacing=0.7).verdict == "pass"
    assert judged(table(places), spacing=0.5).verdict == "fail"
    places[4] += 0.004
    assert judged(table(places)).verdict == "fail"


def test_willeys_file_is_judged_on_its_positions(judged):
    nodes, options = np.polynomial.chebyshev.chebgauss(5)[0][::-1], {"source": "1/sqrt(1-t^2)"}
    assert judged(nodes.round(5), "willey", **options).verdict == "pass"
    assert judged(["position", *(nodes - nodes[0]).round(5)], "willey", **options).verdict == "pass"
    tapered = ["x,w", *(f"{x:.5f},{1 + i % 2}" for i, x in enumerate(nodes))]
    assert "unequal weights" in judged(tapered, "willey", **options).worst.error


@pytest.mark.parametrize("name", METHODS)
def test_each_method_passes_what_it_wrote(judged, name):
    example = METHODS[name].example
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AccuracyWarning)
        design = numeric.design(name, **example)
        as_csv, as_json = render(design, "csv"), render(design, "json")
    assert judged(as_csv, name, **{"sidelobe_db": None} | dict(example)).verdict == "pass"
    assert judged(as_json, name, sidelobe_db=None).verdict == "pass"


def test_our_json_brings_its_parameters_and_those_given_win(judged):
    text = render(numeric.dolph(7, 35, scan_deg=12, exact=True), "json")
    assert judged(text, sidelobe_db=None).worst.digits >= 30
    assert judged(text, sidelobe_db=None, ratio=56).verdict == "fail"
    assert "steered to 12" in judged(text, sidelobe_db=35, scan_deg=0).worst.error


def test_the_commands(tmp_path, capsys, monkeypatch):
    def run(line):
        return main(line.split()), *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    np.savetxt("w.txt", TAPER, "%.6f")
    status, out, _ = run("analyze w.txt --format json")
    assert status == 0
    assert json.loads(out)["quantities"]["peak_sidelobe_db"] == pytest.approx(-50, abs=0.01)
    status, out, _ = run(
        "validate w.txt --against dolph --sidelobe-db 40,50 --plot e.svg --format json"
    )
    report = json.loads(out)
    assert (status, report["worst"]["parameters"]) == (1, {"elements": 11, "sidelobe_db": 40})
    assert report["worst"]["sidelobes_db"] == {"reached": -50, "reference": -40}
    assert (tmp_path / "e.svg").exists()
    status, out, err = run("analyze w.txt --format csv")
    assert (status, out.count("\n"), "half a wavelength" in err) == (0, 12, True)
    for line in ("analyze .", "analyze none.csv", "validate w.txt --against dolph --sidelobe 3"):
        status, out, err = run(line)
        assert (status, out, err.count("\n")) == (2, "", 1)
