import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import special
from scipy.optimize import minimize

from reference import mp, precise
from spacefactor import numeric
from spacefactor.derivations import InputError, NoSolutionError

X = sp.Symbol("x", real=True)


def failure(*arguments, **options):
    with pytest.raises(NoSolutionError) as caught:
        numeric.willey(*arguments, **options)
    return caught.value


def test_the_thesis_case_has_no_real_array():
    problem = failure(7, "binomial", source_elements=11)
    expected = X**7 - 35 * X**5 / 16 + 245 * X**3 / 512 - 8365 * X / 8192
    assert problem.facts == {"polynomial": expected, "real_roots": 3}
    assert [a.matched_moments for a in problem.alternatives.values()] == [5, 13]
    # Only the last coefficient is free, and the nearest real case is where two roots meet.
    double = np.sqrt(np.roots([3, -35 / 8, 245 / 512]).min())
    assert problem.alternatives["best_fit"].positions[4:6] == pytest.approx([double] * 2, rel=1e-14)


def test_bernsteins_theorem():
    rows = numeric.table("willey", source="uniform", elements="1:24", show="matched_moments").rows
    assert [row["elements"] for row in rows if row["matched_moments"]] == [1, 2, 3, 4, 5, 6, 7, 9]


def test_chebyshevs_nine_point_rule():
    # Abramowitz and Stegun, Table 25.5.
    expected = [0, 0.1679061842, 0.5287617831, 0.6010186554, 0.9115893077]
    assert numeric.willey(9, "uniform", aperture=2).positions[4:] == pytest.approx(
        expected, abs=1e-10
    )


@pytest.mark.parametrize("count", [1, 2, 5, 16, 100])
def test_the_arcsine_source_gives_the_chebyshev_nodes(count):
    array = numeric.willey(count, "1/sqrt(1-t^2)", aperture=2, digits=30)
    expected = [-mp.cospi(mp.mpf(2 * k + 1) / (2 * count)) for k in range(count)]
    assert all(abs(a - b) <= 5e-30 * abs(b) for a, b in zip(array.positions, expected, strict=True))
    assert array.matched_moments == 2 * count - 1


def test_repeated_roots_are_found_exactly():
    # 1 4 6 4 1 is itself sixteen equal weights.
    array = numeric.willey(16, "binomial", source_elements=5, digits=40)
    assert array.positions.tolist() == [-1, *[-0.5] * 4, *[0] * 6, *[0.5] * 4, 1]
    assert array.smallest_gap == 0
    assert abs(array.directivity - mp.mpf(128) / 35) < 1e-38
    lopsided = numeric.willey(3, "2 delta(t - 1/3) + delta(t + 1)", aperture=6)
    assert lopsided.positions.tolist() == [-3, 1, 1]


def test_a_source_with_irrational_moments():
    nodes = numeric.willey(3, "exp(t)", aperture=2, digits=40).positions
    for order in (1, 2, 3):
        mean = mp.quad(lambda t, k=order: t**k * mp.exp(t), [-1, 1]) / (2 * mp.sinh(1))
        assert abs(sum(node**order for node in precise(nodes)) / 3 - mean) < 1e-39
    assert failure(8, "cos(pi t/2)^2").facts["real_roots"] == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "source", "step"), [(8, "1", 2), (11, "1-t^2", 2), (6, "1+t", 1)]
)
def test_no_multistart_search_beats_the_best_fit(count, source, step):
    array = numeric.willey(count, source, aperture=2, fit="best")
    t, following = sp.Symbol("t"), array.matched_moments + 1
    moments = [
        float(sp.integrate(t**k * sp.sympify(source), (t, -1, 1))) for k in range(following + 1)
    ]

    def errors(nodes):
        return np.array(
            [np.mean(nodes**k) - moments[k] / moments[0] for k in range(1, following + 1)]
        )

    assert np.abs(errors(array.positions)[:-1]).max() < 1e-15
    held, random = (
        {"type": "eq", "fun": lambda nodes: errors(nodes)[:-1]},
        np.random.default_rng(step),
    )
    runs = [
        minimize(
            lambda n: 1e6 * errors(n)[-1] ** 2,
            random.uniform(-1, 1, count),
            constraints=held,
            tol=1e-10,
            options={"maxiter": 1000},
        )
        for _ in range(6)
    ]
    ends = [errors(run.x) for run in runs]
    rival = min(abs(end[-1]) for end in ends if np.abs(end[:-1]).max() < 1e-9)
    assert abs(errors(array.positions)[-1]) == pytest.approx(rival, rel=1e-3)


@given(st.integers(1, 25), st.integers(-3, 12), st.integers(-3, 12))
def test_gauss_rules_against_scipys_jacobi_rules(count, a, b):
    array = numeric.gauss(count, f"(1-t)^({a}/4) (1+t)^({b}/4)", aperture=2, normalize="sum")
    with np.errstate(all="ignore"):
        nodes, weights = special.roots_jacobi(count, a / 4, b / 4)
    assert array.positions == pytest.approx(nodes, abs=1e-14)
    assert array.weights == pytest.approx(weights / weights.sum(), rel=1e-10)
    assert array.matched_moments == 2 * count - 1


def test_a_gauss_rule_by_quadrature_of_a_narrow_source():
    array = numeric.gauss(12, "exp(-150 t^2)", aperture=2)
    nodes, weights = special.roots_hermite(12)
    assert array.positions * 150**0.5 == pytest.approx(nodes, rel=1e-14)
    assert array.weights == pytest.approx(weights / weights.max(), rel=1e-12)


def test_the_gauss_rule_of_an_array_of_the_same_size_is_that_array():
    array = numeric.gauss(6, "dolph", source_elements=6, sidelobe_db=40)
    assert array.positions.tolist() == [-1.25, -0.75, -0.25, 0.25, 0.75, 1.25]
    assert array.weights == pytest.approx(numeric.dolph(6, 40).weights, rel=1e-14)
    with pytest.raises(InputError, match="at most 6"):
        numeric.gauss(7, "dolph", source_elements=6, sidelobe_db=40)


@pytest.mark.parametrize("count", [1, 2, 7, 60])
def test_classical_rules_against_numpy(count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    array = numeric.gauss_legendre(count, "sin(t)/t", aperture=2, normalize="sum")
    weights *= np.sinc(nodes / np.pi)
    assert array.positions == pytest.approx(nodes, abs=1e-15)
    assert array.weights == pytest.approx(weights / weights.sum(), rel=1e-11)
    array = numeric.gauss_chebyshev(count, "1/sqrt(1-t^2)", aperture=2)
    assert array.positions == pytest.approx(
        np.polynomial.chebyshev.chebgauss(count)[0][::-1], abs=1e-15
    )
    assert array.weights.tolist() == [1] * count


@pytest.mark.parametrize("method", ["gauss", "gauss-chebyshev", "gauss-legendre"])
def test_an_array_with_a_share_of_the_impulses_has_taylors_pattern(method):
    array = numeric.design(
        method, elements=40, source="taylor-ideal", ratio=10, aperture=4, normalize="sum"
    )
    u = np.linspace(0, 1, 9)
    expected = np.cos(np.sqrt((4 * np.pi * u) ** 2 - np.arccosh(10) ** 2 + 0j)) / 10
    assert numeric.array_factor(array.positions, array.weights, u) == pytest.approx(
        expected, abs=2e-3
    )


def test_exact_nodes_and_weights():
    array = numeric.gauss_legendre(4, "uniform", aperture=2, normalize="sum", exact=True)
    assert sp.simplify(array.positions[3] ** 2 - (3 + 2 * sp.sqrt(sp.S(6) / 5)) / 7) == 0
    assert sp.simplify(array.weights[3] - (18 - sp.sqrt(30)) / 72) == 0
    second = numeric.willey(2, "cos(pi t/2)^2", aperture=2, exact=True).positions[1] ** 2
    assert sp.simplify(second - (sp.S.One / 3 - 2 / sp.pi**2)) == 0
    with pytest.raises(InputError, match="irrational"):
        numeric.willey(3, "exp(t)", exact=True)


def test_exact_algebra_that_runs_away_is_stopped(monkeypatch):
    monkeypatch.setattr("spacefactor.core.catalogue.sources.EXACT_SECONDS", 0.3)
    with pytest.raises(InputError, match="does not finish"):
        numeric.gauss(4, "dolph", source_elements=9, sidelobe_db=25, exact=True)
