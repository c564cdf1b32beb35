import pytest

from reference import mp, precise
from spacefactor import checks
from spacefactor.core.catalogue.entries import METHODS
from spacefactor.numeric.designs import Design


@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("schelkunoff", {"weights": "0,1,2,1,0"}),
        ("schelkunoff", {"zeros": "0,2,j,j,1@30"}),
        ("fourier", {"elements": 5, "from_deg": -90, "to_deg": 90}),
        ("woodward", {"elements": 6, "shape": [(-30, 1), (5, 2), (40, 1)], "scan_deg": 10}),
        ("elliott", {"elements": 3, "sidelobe_db": 200}),
        ("elliott", {"elements": 7, "sidelobe_db": 20, "left": "30,31,32", "spacing": 0.3}),
        ("elliott", {"elements": 12, "sidelobe_db": 20, "nbar": 3, "channel": "difference"}),
        ("elliott", {"elements": 8, "sidelobe_db": 35, "nbar": 3, "envelope": "source"}),
        ("orchard", {"elements": 3, "from_deg": -3, "to_deg": 3, "sidelobe_db": 20}),
        (
            "orchard",
            {"elements": 9, "shape": "1+u/2", "from_deg": -9, "to_deg": 30, "sidelobe_db": 30},
        ),
    ],
)
def test_designs_pass(method, parameters):
    report = checks.check(method, digits=15, **parameters)
    assert [finding for finding in report.findings if not finding.passed] == []


@pytest.mark.parametrize(
    ("method", "name"),
    [
        ("schelkunoff", "zeros"),
        ("fourier", "mean_square_error"),
        ("woodward", "sector_ripple_db"),
        ("woodward", "peak_sidelobe_db"),
        ("orchard", "covered_ripple_db"),
        ("orchard", "phase_spread_deg"),
    ],
)
def test_one_wrong_result_fails_the_check(method, name, monkeypatch):
    original = Design._compute

    def attribute(design, asked):
        value = original(design, asked)
        if asked == name and design.method == method:
            return precise(value) * (1 + mp.mpf(10) ** -9)
        return value

    monkeypatch.setattr(Design, "_compute", attribute)
    assert checks.check(method, digits=15, **METHODS[method].example).verdict == "fail"
