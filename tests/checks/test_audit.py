"""The whole audit. Each value that differs is found again here, with NumPy and SciPy alone."""

import csv
import io
import json
import math
import pickle
import re
from decimal import Decimal
from functools import cache
from pathlib import Path

import gmpy2
import numpy as np
import pytest
from scipy import integrate, optimize, signal, special

from spacefactor import checks, formats

fcntl = pytest.importorskip("fcntl")
PAGE = Path(__file__).parents[2] / "docs" / "audit.md"
CASES = {"3": (8, 400), "4": (16, 400), "5": (8, 200)}

pytestmark = pytest.mark.slow


@pytest.fixture(scope="session")
def audit(tmp_path_factory, request):
    """One run, shared by all workers."""
    folder = tmp_path_factory.getbasetemp()
    kept = (folder.parent if hasattr(request.config, "workerinput") else folder) / "audit.pickle"
    with kept.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not kept.exists():
            kept.write_bytes(pickle.dumps(checks.audit()))
    return pickle.loads(kept.read_bytes())


@pytest.fixture(scope="session")
def claims(audit):
    return {claim.id: claim for claim in audit.claims}


def quad(f, a=0, b=1):
    return integrate.quad(f, a, b, epsabs=1e-12, limit=200)[0]


def taylor_a(db):
    return math.acosh(10 ** (db / 20)) / math.pi


def one_parameter_efficiency(db):
    lobe = optimize.minimize_scalar(np.sinc, (1.2, 1.4, 1.8)).fun
    b = optimize.brentq(lambda b: math.sinh(b) / b + lobe * 10 ** (db / 20), 0.1, 20)

    def g(p):
        return special.i0(b * math.sqrt(1 - p * p)) / special.i0(b)

    return quad(g) ** 2 / quad(lambda p: g(p) ** 2)


def circular_sigma(db, nbar):
    return special.jn_zeros(1, nbar)[-1] / math.pi / math.hypot(taylor_a(db), nbar - 0.5)


def circular_efficiency(db, nbar):
    """By Parseval's theorem, from the pattern alone; the tail falls as 1/u^2."""
    mu = special.jn_zeros(1, nbar)[:-1] / np.pi
    zeros = circular_sigma(db, nbar) * np.hypot(taylor_a(db), np.arange(1, nbar) - 0.5)
    u = (np.arange(40_000) + 0.5) / 20
    moved = np.prod((1 - (u[:, None] / zeros) ** 2) / (1 - (u[:, None] / mu) ** 2), axis=1)
    power = np.pi**2 / 2 * u * (2 * special.j1(np.pi * u) / (np.pi * u) * moved) ** 2
    midpoint_error = np.pi**2 / 2 / 24 / 20**2
    tail = 2 / np.pi**2 * np.prod(mu / zeros) ** 4 / 2000
    return 1 / (power.sum() / 20 - midpoint_error + tail)


def ideal_u3(db):
    a = taylor_a(db)
    half = 10 ** (db / 20) / math.sqrt(2)
    return optimize.brentq(lambda u: math.cosh(math.pi * math.sqrt(a * a - u * u)) - half, 0, a)


def villeneuve(count, db, nbar):
    x0 = math.cosh(math.pi * taylor_a(db) / (count - 1))
    n = np.arange(1, count // 2 + 2)
    dolph = 2 * np.arccos(np.cos((2 * n - 1) * np.pi / (2 * count - 2)) / x0)
    even = 2 * np.pi * n / count
    zeros = np.where(n < nbar, dolph * even[nbar - 1] / dolph[nbar - 1], even)[:-1]
    on_circle = np.exp(2j * np.pi * np.arange(count) / count)[:, None]
    samples = np.prod(on_circle - np.exp(1j * np.concatenate([zeros, -zeros])), axis=1)
    return np.fft.fft(samples).real


def chebwin(count, db):
    with pytest.warns(UserWarning, match="spectral analysis"):
        return signal.windows.chebwin(count, db)


def thinned_peak(places, first, last, step=0.0025):
    u = step * np.arange(first, last + 1)
    return abs(1 + 2 * np.cos(np.pi * np.outer(u, places)).sum(axis=1)).max()


@cache
def programme(first, last, end=50, pairs=11, step=0.0025):
    """Section 5.2 of the dissertation, step by step: the best layout for each last place."""

    def rank(places):
        return round(thinned_peak([*places, end], first, last, step), 9), -places[-2]

    kept = [(place,) for place in range(1, end - pairs + 1)]
    for stage in range(2, pairs + 1):
        kept = [
            min(((*inner, place) for inner in kept if inner[-1] < place), key=rank)
            for place in range(stage, end - pairs + stage)
        ]
    return [[*places, end] for places in sorted(kept, key=lambda p: (rank(p)[0], p[-1]))]


def table_cell(table, row, column):
    places = programme(*CASES[table])[int(row) - 1]
    peak = thinned_peak(places, *CASES[table])
    return {"places": " ".join(map(str, [0, *places])), "peak": peak, "level": peak / 25}[column]


def db(amplitude):
    return 20 * math.log10(amplitude)


def reflection_vswr(load):
    r = abs((load - 50) / (load + 50))
    return (1 + r) / (1 - r)


def efficiency(weights):
    return weights.mean() ** 2 / (weights**2).mean()


def taylor_efficiency(db, nbar):
    return efficiency(signal.windows.taylor(20_000, nbar, db))


def largest_monotonic(weights_for, nbars):
    return max(nbar for nbar in nbars if min(np.diff(weights_for(nbar))) > 0)


def table_4(claims):
    """With each cell's nbar as printed."""
    for name in claims:
        if cell := re.fullmatch(r"hansen/table-4/(\d+)/efficiency-(\d+)", name):
            nbar = int(claims[name.replace("efficiency", "nbar")].printed)
            yield name, villeneuve(*map(int, cell.groups()), nbar)


def sampling_loss(db):
    array = largest_monotonic(lambda nbar: villeneuve(15, db, nbar)[:8], range(2, 9))
    source = largest_monotonic(
        lambda nbar: signal.windows.taylor(999, nbar, db)[:500], range(2, 15)
    )
    return 100 * (1 - efficiency(villeneuve(15, db, array)) / taylor_efficiency(db, source))


def found_again(claims):
    half, nine = chebwin(10, db(20))[5:], programme(10, 100, 19, 3, 0.01)[0]
    third = programme(*CASES["5"])[0]
    fits = {
        "20/A": (20, [0.30387530, -0.05042922, -0.00027989, -0.00000343, -0.00000002]),
        "30/z4": (30, [4.00518423, -0.00501795, 0.00021735, 0.00000088]),
        "40/z2": (40, [2.00337487, -0.01141548, 0.00041590, 0.00000373, 0.00000001]),
    }
    b = math.acosh(10)
    end_impulse = (1 - quad(lambda t: b * special.i1(b * math.cos(t)), 0, math.pi / 2) / 10) / 2
    return {
        **{f"hansen/table-1/{s}/efficiency": one_parameter_efficiency(s) for s in (45, 50)},
        "hansen/table-4/15/nbar-30": largest_monotonic(
            lambda nbar: villeneuve(15, 30, nbar)[:8], range(2, 9)
        ),
        **{name: efficiency(weights) for name, weights in table_4(claims)},
        "hansen/sampling-loss": max(map(sampling_loss, (25, 30, 35, 40))),
        **{
            f"hansen/table-6/{s}/sigma-{nbar}": circular_sigma(s, nbar)
            for s, nbar in [(20, 8), (20, 9), (25, 10), (40, 9)]
        },
        "hansen/table-6/30/u3": ideal_u3(30),
        "hansen/table-7/row-2/label": min(
            range(20, 41), key=lambda s: abs(circular_efficiency(s, 8) - 0.9064)
        ),
        **{
            f"hansen/table-7/row-{row}/efficiency-{nbar}": circular_efficiency(15 + 5 * row, nbar)
            for row, nbar in [(1, 4), (1, 10), (2, 5), (2, 10), (4, 4)]
        },
        **{f"hansen/table-8/{c}": np.polyval(fit[::-1], -s) for c, (s, fit) in fits.items()},
        "hansen/matching/reactive-vswr": reflection_vswr(1 + 10_000j),
        "lecture/binomial/width-by-length": 4 / math.pi * math.sqrt(math.log(2) / 2),
        **{f"lecture/example-6-matched/a{k + 1}": 20 * half[k] / half.sum() for k in range(5)},
        **{f"lecture/example-6-normalised/a{k + 1}": half[k] / half[4] for k in range(3)},
        **{f"doyle/table-1/{n // 2}/n{n}": 1 for n in (12, 14, 16) if end_impulse > 0.5 / n},
        **{
            f"krishnamacharyulu/{name}": value
            for name, value in {
                "table-2/row-1/level-db": db(0.423),
                "counts/brute-force": math.comb(49, 11),
                "nine-elements/places": " ".join(map(str, [0, *nine])),
                "nine-elements/level-db": db(thinned_peak(nine, 10, 100, 0.01) / 9),
                "case-3/beyond-db": db(thinned_peak(third, 200, 400) / 25),
                "case-3/summary-db": db(thinned_peak(third, 8, 200) / 25),
                "table-6-db/formula-0.4": db(0.480),
                "table-6-db/skolnik-sector": db(0.240),
            }.items()
        },
    }


def thinning_cells(audit):
    pattern = re.compile(r"krishnamacharyulu/table-([345])/row-(\d+)/(\w+)")
    return [(c, found.groups()) for c in audit.claims if (found := pattern.fullmatch(c.id))]


def test_each_value_that_differs_does_so_by_another_road(audit, claims):
    expected, cells = found_again(claims), {claim.id for claim, _ in thinning_cells(audit)}
    differing = {c.id for c in audit.claims if (c.kind, c.verdict) == ("value", "differs")}
    assert differing - cells == set(expected)
    for name, value in expected.items():
        claim = claims[name]
        if claim.tolerance:
            assert claim.computed == pytest.approx(value, abs=claim.tolerance / 20), name
            assert abs(float(claim.printed) - value) > claim.tolerance, name
        else:
            assert claim.computed == value != claim.printed, name


def test_the_thinning_tables_by_another_road(audit):
    cells = thinning_cells(audit)
    assert len(cells) == 3 * 39 * 3
    for claim, where in cells:
        value = table_cell(*where)
        if isinstance(value, str):
            assert (claim.computed, claim.verdict == "confirmed") == (value, claim.printed == value)
        else:
            assert claim.computed == pytest.approx(value, abs=1e-11)
            is_near = abs(float(claim.printed) - value) <= claim.tolerance
            assert claim.verdict == ("confirmed" if is_near else "differs")


def test_the_allowance_for_the_ibm_7044_is_what_27_bits_lose(claims):
    def in_27_bits(places, first, last):
        with gmpy2.context(precision=27, round=gmpy2.RoundToZero):
            pi, step = gmpy2.mpfr("3.1415927"), gmpy2.mpfr("0.0025")
            sums = (
                sum((2 * gmpy2.cos(pi * x * (step * k)) for x in places), gmpy2.mpfr(1))
                for k in range(first, last + 1)
            )
            return float(max(map(abs, sums)))

    lost = [
        abs(in_27_bits(places, *case) - thinned_peak(places, *case))
        for case in CASES.values()
        for places in programme(*case)
    ]
    assert 2e-6 < max(lost) < claims["krishnamacharyulu/table-3/row-1/peak"].tolerance


def test_table_4_has_one_end_element_halved(claims):
    cells = [c for name, c in claims.items() if re.match("hansen/table-4/.*efficiency", name)]
    assert [claim.verdict for claim in cells] == ["differs"] * 31
    for name, weights in table_4(claims):
        weights[0] /= 2
        fits = abs(efficiency(weights) - float(claims[name].printed)) <= claims[name].tolerance
        assert fits == ("This is an inference" in claims[name].note)
    assert sum("This is an inference" in claim.note for claim in cells) == 30
    odd_one = claims["hansen/table-4/5/efficiency-25"]
    assert odd_one.computed == pytest.approx(0.8734, abs=5e-5)
    assert "0.8120" in odd_one.note
    assert claims["hansen/sampling-loss"].verdict == "differs"
    assert "This is an inference" in claims["hansen/sampling-loss"].note


def test_figures_that_follow_from_the_texts_own(claims):
    names = "hansen/matching/q", "krishnamacharyulu/table-1-unequal/equal-count"
    assert [claims[name].verdict for name in names] == ["confirmed"] * 2


def test_four_formulas_differ_only_by_convention(audit):
    named = [claim.id for claim in audit.claims if claim.convention]
    assert named == ["hansen/eq-2", "hansen/eq-36", "hansen/eq-38", "doyle/eq-3"]
    assert formats.render(audit, "text").count("differs by convention") == 4


def test_each_suspect_formula_fails_as_printed_and_holds_as_corrected(audit):
    formulas = [claim for claim in audit.claims if claim.kind == "formula"]
    suspects = [claim for claim in formulas if claim.as_corrected]
    assert len(suspects) == 24
    for claim in suspects:
        assert (claim.verdict, claim.as_printed) == ("differs", "refuted"), claim.id
        assert claim.as_corrected in ("holds", "proved"), claim.id
        assert claim.counterexample
        assert claim.computed not in (None, claim.printed)
    assert {claim.verdict for claim in formulas if claim not in suspects} == {"confirmed"}


def test_the_statements_that_fail(audit):
    assert [c.id for c in audit.claims if (c.kind, c.verdict) == ("statement", "differs")] == [
        "hansen/dolph-directivity",
        "hansen/bayliss-peak",
        "martin/willey-7",
        "krishnamacharyulu/case-3/nearly-optimal",
    ]


def test_dolphs_array_is_not_the_most_directive_by_another_road(claims):
    rival = villeneuve(41, 25, 12)
    pattern = abs(np.fft.rfft(rival, 2**16))
    assert db(pattern[np.argmax(np.diff(pattern) > 0) :].max() / pattern[0]) < -25
    dolph, higher = (w.sum() ** 2 / (w @ w) for w in (chebwin(41, 25), rival))
    assert dolph < higher
    assert re.search(f"{dolph:.2f}.*{higher:.2f}", claims["hansen/dolph-directivity"].computed)


def test_willeys_positions_are_complex_by_another_road(claims):
    places, shares = np.arange(-5, 6), special.comb(10, np.arange(11)) / 1024
    p2, p4, p6 = (3.5 * shares @ places**k for k in (2, 4, 6))
    squares = np.roots([1, -p2, (p2**2 - p4) / 2, -(p2**3 - 3 * p2 * p4 + 2 * p6) / 6])
    real = 1 + 2 * sum(abs(square.imag) < 1e-9 < square.real for square in squares)
    assert f"only {real} of the 7" in claims["martin/willey-7"].computed


def test_every_claim_is_complete(audit, claims):
    assert len(claims) == len(audit.claims) == sum(sum(n.values()) for n in audit.counts.values())
    for claim in audit.claims:
        assert claim.place, claim.id
        assert claim.printed, claim.id
        assert bool(claim.missing) == (claim.verdict == "not-reproducible"), claim.id
        assert claim.computed is not None or claim.missing, claim.id
        assert "our own value" not in (claim.missing or ""), claim.id


@pytest.mark.parametrize(
    ("table", "cells"),
    {
        "hansen/table-1": 32,
        "hansen/table-2": 36,
        "hansen/table-3": 16,
        "hansen/table-4": 62,
        "hansen/table-5": 28,
        "hansen/table-6": 48,
        "hansen/table-7": 25 + 1,
        "hansen/table-8": 36,
        "hansen/table-9": 12,
        "doyle/table-1": 52,
        "martin/fig-4.14": 10,
    }.items(),
)
def test_no_cell_is_left_out(claims, table, cells):
    assert sum(name.startswith(f"{table}/") for name in claims) == cells


def test_json_and_csv_hold_every_claim_with_its_printed_digits(audit):
    listed = json.loads(formats.render(audit, "json"))["claims"]
    rows = list(csv.DictReader(io.StringIO(formats.render(audit, "csv"))))
    for claim, item, row in zip(audit.claims, listed, rows, strict=True):
        assert item == vars(claim)
        assert (row["id"], row["verdict"]) == (claim.id, claim.verdict)
        if claim.tolerance:
            assert Decimal(row["printed"]).as_tuple() == Decimal(claim.printed).as_tuple()
            assert float(row["computed"]) == claim.computed


def test_the_page_is_current(audit):
    differing = [claim for claim in audit.claims if claim.verdict == "differs"]
    shown = checks.Audit(differing, ("differs",), audit.citations, audit.counts, audit.remarks)
    *_, listed = PAGE.read_text().partition("**Published values")
    expected = formats.render(shown, "markdown")
    assert f"**Published values{listed}" == expected, "docs/audit.md says how to renew it"
