import itertools
import math
import pickle
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference import mp
from spacefactor import numeric
from spacefactor.core.progress import listening
from spacefactor.derivations import AccuracyWarning, InputError
from spacefactor.numeric.thinning import branch_and_bound, thinned
from spacefactor.numeric.thinning.grid import TIE, Grid

COARSE_SAMPLES = "ignore:the true peak is over"

# Krishnamacharyulu 1967, Tables 3 to 5: the best layout, and some rows' number, last free place and
# peak. The rows are among those that have no misprint.
TABLES = [
    (
        (0.02, 1),
        [3, 8, 10, 11, 15, 17, 19, 21, 22, 34, 44, 50],
        [(1, 44, 8.752245), (2, 35, 8.754927), (8, 28, 9), (20, 48, 9.423503), (39, 11, 19.053673)],
    ),
    (
        (0.04, 1),
        [5, 6, 7, 8, 9, 10, 13, 15, 17, 21, 26, 50],
        [(1, 26, 7.780362), (16, 25, 8.618034), (17, 40, 8.618034), (27, 29, 8.796426)],
    ),
    (
        (0.02, 0.5),
        [6, 9, 12, 15, 19, 22, 25, 28, 32, 40, 43, 50],
        [(1, 43, 5.258899), (11, 42, 6.171448), (23, 27, 9.863588), (34, 16, 16.014779)],
    ),
]


def sampled_db(positions, u):
    peak = np.abs(np.exp(2j * np.pi * np.outer(u, positions)).sum(axis=1)).max()
    return 20 * math.log10(peak / len(positions))


def enumerated(elements, gaps, grid, u):
    """The lowest peak over every symmetric layout."""
    *free, end = np.arange(gaps, 0, -2)[::-1] * grid / 2
    added = 2 * np.cos(2 * np.pi * np.outer(free, u))
    layouts = np.array(list(itertools.combinations(range(len(free)), elements // 2 - 1)), int)
    patterns = elements % 2 + 2 * np.cos(2 * np.pi * end * u) + np.zeros((len(layouts), 1))
    for rows in layouts.T:
        patterns += added[rows]
    return np.abs(patterns).max(axis=1).min()


@pytest.mark.parametrize(("span", "best", "rows"), TABLES)
def test_the_dissertations_tables(span, best, rows):
    array = numeric.thinned(25, 50, u_min=span[0], u_max=span[1], u_step=0.0025, search="dp")
    assert (2 * array.positions[13:]).tolist() == best == array.candidate_places[0].tolist()
    assert sorted(array.candidate_places[:, -2]) == list(range(11, 50))
    for number, place, peak in rows:
        assert array.candidate_places[number - 1, -2] == place
        assert array.candidate_peaks[number - 1] == pytest.approx(peak, abs=5e-6)
    assert array.sampled_sidelobe_db == pytest.approx(20 * math.log10(rows[0][2] / 25), abs=1e-5)
    assert array.proved_optimal is False


@pytest.mark.parametrize("search", ["dp", "local", "exact"])
def test_the_nine_element_case(search):
    array = numeric.thinned(9, 19, u_min=0.1, u_step=0.01, search=search)
    assert (2 * array.positions[4:]).tolist() == [0, 1, 5, 8, 19]
    assert array.sampled_sidelobe_db == pytest.approx(-5.64, abs=0.015)
    assert array.proved_optimal is (search == "exact")


def test_the_optimum_of_the_third_case_is_two_decibels_lower():
    array = numeric.thinned(25, 50, u_min=0.02, u_max=0.5, search="exact", starts=1)
    assert array.proved_optimal
    assert array.sampled_sidelobe_db == pytest.approx(-15.58, abs=0.005)


@given(st.data())
def test_the_exact_search_from_the_worst_start_equals_total_enumeration(data):
    gaps = data.draw(st.integers(4, 30))
    elements = data.draw(st.integers(4, gaps + 1).filter(lambda n: not n % 2 * gaps % 2))
    grid = data.draw(st.sampled_from([Fraction(1, 2), Fraction(1, 4), Fraction(7, 10)]))
    first, count = data.draw(st.integers(1, 30)), data.draw(st.integers(1, 80))
    step = Fraction(1, 100)
    problem = Grid(elements, gaps * grid, grid, first * step, (first + count) * step, step)
    search = branch_and_bound.ExactSearch(problem, problem.layout(tuple(range(problem.pairs))))
    search.run(threads=data.draw(st.integers(1, 3)))
    expected = enumerated(elements, gaps, float(grid), np.arange(first, first + count + 1) / 100)
    assert search.proved
    assert search.best.peak * TIE == pytest.approx(expected, abs=1e-8)
    assert search.best == problem.layout(search.best.rows)


def test_the_sieve_drops_no_layout_as_good_as_the_best(monkeypatch):
    """With the best held at a middling peak, the survivors must include all that are under it."""
    step = Fraction(1, 50)
    problem = Grid(17, Fraction(22), Fraction(1, 2), 3 * step, Fraction(1), step)
    layouts = [problem.layout(rows) for rows in itertools.combinations(range(21), 7) if rows[0] < 1]
    start, passed = sorted(layouts)[300], set()
    monkeypatch.setattr(branch_and_bound, "BLOCK", 100)
    monkeypatch.setattr(branch_and_bound, "_NODES_AT_A_TIME", 7)
    monkeypatch.setattr(
        branch_and_bound.ExactSearch,
        "_judge",
        lambda _, head, tails: passed.update(tuple(sorted([*head, *tail])) for tail in tails),
    )
    branch_and_bound.ExactSearch(problem, start).run(threads=1)
    assert {layout.rows for layout in layouts if layout.peak <= start.peak} <= passed
    assert len(passed) < problem.layouts / 20


def test_samples_high_on_the_beam_push_the_pairs_out_and_need_no_search():
    array = numeric.thinned(25, 50, u_min=0.001, search="exact", starts=1, time_limit=30)
    assert ((2 * array.positions[13:]).tolist(), array.proved_optimal) == ([*range(39, 51)], True)


def test_equal_peaks_are_decided_the_same_way_from_any_start():
    found = {
        tuple(numeric.thinned(11, 10, u_step=0.05, search="exact", seed=seed, starts=1).positions)
        for seed in range(4)
    }
    assert len(found) == 1


@pytest.mark.filterwarnings(COARSE_SAMPLES)
@given(st.integers(2, 14), st.integers(7, 20), st.integers(2, 12), st.sampled_from(["dp", "local"]))
def test_the_true_peak_lies_between_the_samples_and_the_bound(elements, aperture, step, search):
    array = numeric.thinned(
        elements, aperture, u_min=0.1, u_step=step / 300, search=search, starts=1
    )
    dense = sampled_db(array.positions, np.linspace(0.1, 1, 20001))
    samples = np.r_[np.arange(0.1, 1, step / 300), 1]
    assert array.sampled_sidelobe_db == pytest.approx(
        sampled_db(array.positions, samples), abs=1e-9
    )
    assert dense - 1e-9 <= array.region_sidelobe_db <= dense + 1e-3
    assert array.sampled_sidelobe_db <= array.region_sidelobe_db <= array.sidelobe_bound_db
    assert len(set(array.positions)) == elements
    assert array.positions.tolist() == (-array.positions[::-1]).tolist()


def test_digits():
    array = numeric.thinned(9, 19, u_min=0.1, u_step=0.01, digits=40)
    sums = (
        1 + 2 * sum(mp.cospi(mp.mpf(x * u) / 100) for x in (1, 5, 8, 19)) for u in range(10, 101)
    )
    assert abs(array.sampled_sidelobe_db - 20 * mp.log10(max(map(abs, sums)) / 9)) < 1e-39


def test_the_search_runs_once_and_its_result_stays_with_the_design(monkeypatch):
    calls, original = [], thinned._search
    monkeypatch.setattr(thinned, "_search", lambda *given: calls.append(1) or original(*given))
    array = numeric.thinned(11, 12, search="local", digits=30)
    copy = pickle.loads(pickle.dumps(array))
    assert copy.quantities == array.quantities
    assert (len(calls), "found" in array.parameters) == (1, False)


def test_the_local_search_is_seeded_and_beats_the_dynamic_programme_on_a_large_array():
    first, again, other = (
        numeric.thinned(80, 100, search="local", seed=seed, starts=1) for seed in (1, 1, 2)
    )
    assert first.positions.tolist() == again.positions.tolist() != other.positions.tolist()
    assert first.sampled_sidelobe_db < numeric.thinned(80, 100).sampled_sidelobe_db


def test_a_time_limit_gives_the_best_so_far_unproved():
    with pytest.warns(AccuracyWarning, match="time limit"):
        array = numeric.thinned(61, 100, search="exact", time_limit=0.3, starts=1)
    assert (array.proved_optimal, len(array.positions)) == (False, 61)
    assert array.remarks[0].startswith("Unproved")


@pytest.mark.parametrize("during", ["local searches", "searching every layout"])
def test_an_interrupt_gives_the_best_so_far_unproved(during):
    def interrupt(label, done, total):
        if label == during and done == 1:
            raise KeyboardInterrupt

    with listening(interrupt), pytest.warns(AccuracyWarning, match="interrupt"):
        array = numeric.thinned(25, 50, search="exact", starts=2)
    assert (array.proved_optimal, array.sampled_sidelobe_db < -8) == (False, True)


def test_without_numba_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.raises(InputError, match=r"spacefactor\[search\]"):
        numeric.thinned(9, 19, search="exact")
    assert len(numeric.thinned(9, 19, search="local", starts=1).positions) == 9


def test_coarse_samples_bring_a_warning():
    with pytest.warns(AccuracyWarning, match="smaller u_step"):
        numeric.thinned(9, 19, u_step=0.2)


@pytest.mark.parametrize("search", ["dp", "local", "exact"])
@pytest.mark.parametrize(
    ("elements", "aperture", "half"),
    [(2, 2, [1]), (3, 2, [1]), (5, 2, [0.5, 1]), (4, 1.5, [0.25, 0.75]), (4, 2, [0.5, 1])],
)
def test_sizes_that_leave_no_choice(elements, aperture, half, search):
    array = numeric.thinned(elements, aperture, search=search)
    assert (array.positions[array.positions > 0].tolist(), array.proved_optimal) == (half, True)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"elements": 22}, "elements: .* at most 21"),
        ({"aperture": 10.2}, "aperture: 10.2 is off the grid.* 10 or 11"),
        ({"aperture": 10.5}, "aperture: .* centre"),
        ({"u_min": 0.5, "u_max": 0.5}, "u_max: .* is empty"),
        ({"u_min": 1.5}, "u_max: .* is empty"),
        ({"elements": 3, "aperture": 1}, "u_min: missing, and its default .* below 1$"),
        ({"grid": 1, "u_max": 1}, "u_max: .* grating lobe"),
        ({"u_step": 1e-9}, "u_step: .* at most"),
        ({"aperture": 5000}, "grid: .* at most 2000"),
        ({"aperture": 400, "search": "exact"}, "search: .* 256"),
        ({"elements": 61, "aperture": 100, "search": "exact"}, "time_limit: missing"),
    ],
)
def test_refusals(parameters, message):
    with pytest.raises(InputError, match=message):
        numeric.thinned(**{"elements": 9, "aperture": 10, **parameters})


def test_all_three_methods_take_part_in_a_comparison():
    methods = ["thinned", "minimax:vary=positions:starts=4", "matrix-pencil"]
    rows = numeric.compare(7, "uniform", aperture=6, methods=methods).rows[:3]
    assert [(row["method"], row["elements"]) for row in rows] == [(name, 7) for name in methods]
    on_the_grid, free, imitating = rows
    assert free["peak_sidelobe_db"] < on_the_grid["peak_sidelobe_db"]
    assert imitating["pattern_error"] < free["pattern_error"]


def test_a_grating_lobe_in_sight_beyond_the_region_brings_a_warning():
    with pytest.warns(AccuracyWarning, match="grating lobe in sight"):
        array = numeric.thinned(5, 6, grid=0.75, scan_deg=30)
    assert array.peak_sidelobe_db == pytest.approx(0, abs=1e-12)
