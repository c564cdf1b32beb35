import pytest

from spacefactor import checks
from spacefactor.numeric.thinning import minimax, thinned

LIMITED = {"elements": 7, "spacing": 0.25, "u_min": 0.5, "max_q": 2}


def failed(method, **parameters):
    return [f.name for f in checks.check(method, **parameters).findings if not f.passed]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("thinned", {"elements": 2, "aperture": 3}),
        ("thinned", {"elements": 8, "aperture": 7.5, "search": "exact", "scan_deg": 20}),
        ("thinned", {"elements": 6, "aperture": 4, "grid": "1/3", "search": "local"}),
        ("minimax", LIMITED),
        ("minimax", {**LIMITED, "scan_deg": 60, "weight_type": "complex", "u_max_left": 1.9}),
        ("minimax", {"positions": "0,0.6,1.1,2", "u_min": 0.4}),
        ("minimax", {"elements": 9, "spacing": 0.56, "u_min": 0.49, "max_q": 0.9}),
        ("minimax", {"elements": 6, "spacing": 1, "u_min": 0.2}),
        ("minimax", {"elements": 7, "aperture": 6, "vary": "both", "starts": 4}),
        ("minimax", {"elements": 6, "aperture": 4, "vary": "positions", "starts": 4}),
        ("matrix-pencil", {"source": "1 + t/3", "aperture": 2}),
        ("matrix-pencil", {"source_positions": "1,2,3.5", "source_weights": "1,-2,3"}),
    ],
)
def test_designs_pass(method, parameters):
    assert failed(method, digits=20, **parameters) == []


@pytest.mark.parametrize(
    ("search", "name"), [("dp", "the dynamic programme"), ("exact", "total enumeration")]
)
def test_a_search_that_misses_the_best_fails(search, name, monkeypatch):
    def first_layout(grid, values):
        return [grid.layout((3, 4))], search == "exact", ""

    monkeypatch.setattr(thinned, "_search", first_layout)
    assert failed("thinned", elements=7, aperture=6, search=search) == [
        f"{name} gives the same peak"
    ]


@pytest.mark.parametrize("parameters", [LIMITED, {"elements": 6, "u_min": 0.4}])
def test_a_false_certificate_fails(parameters, monkeypatch):
    def shifted(model):
        first, second, *others = model._certificate.duals
        return [first - first / 10**9, second + first / 10**9, *others]

    monkeypatch.setattr(minimax.Minimax, "dual_weights", property(shifted))
    assert failed("minimax", **parameters) == ["no weights get below the dual bound"]
