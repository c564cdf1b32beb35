import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest

from spacefactor import checks, formats, numeric
from spacefactor.core.guards import EXCLUSIVE
from spacefactor.core.results import with_digits
from spacefactor.derivations import InputError, derive
from spacefactor.numeric.evaluation import Computed, Evaluation


def everything(digits=30):
    array = numeric.duhamel(5, 23.5, spacing=0.2, digits=digits)
    measured = numeric.measure(array.positions, array.weights, digits=digits // 2)
    results = [array, measured, numeric.riblet(5, 9), derive("scanning", spacing=0.7, scan_deg=9)]
    results += [
        checks.check("dolph", elements=4, ratio=7),
        checks.validate(np.hanning, "binomial", elements=5),
    ]
    return [formats.render(result, "json") for result in results]


def test_global_precision_is_neither_used_nor_changed():
    expected = everything()
    with mpmath.workdps(3), gmpy2.context(precision=9), flint.ctx.workprec(7):
        assert everything() == expected
        assert (mpmath.mp.dps, gmpy2.get_context().precision, flint.ctx.prec) == (3, 9, 7)


def test_threads_do_not_interfere():
    def work(digits):
        return formats.render(numeric.dolph(15, 33, spacing=0.6, digits=digits), "json")

    sizes = [8, 300, 20, 150] * 3
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, sizes)) == list(map(work, sizes))


@pytest.mark.parametrize("hook", ["searched", "obstacle", "remarks", "cautions"])
def test_a_models_hooks_run_under_the_lock(hook):
    """Otherwise a cached property's own lock can be taken first, and two threads deadlock."""
    held = []

    def probe(values, *_):
        with ThreadPoolExecutor(1) as pool:
            held.append(pool.submit(is_locked).result())
        return values

    def is_locked():
        if is_free := EXCLUSIVE.acquire(blocking=False):
            EXCLUSIVE.release()
        return not is_free

    evaluation = Evaluation(type("Probed", (Computed,), {hook: probe}), {"elements": 2}, None)
    evaluation.obstacle(), evaluation.remarks(), evaluation.cautions()
    assert held == [True]


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (Fraction(2, 3), 4, "0.6667"),
        (Fraction(1, 4), 9, "0.25"),
        (Fraction(25000001, 10**8), 4, "0.2500"),
        (Fraction(99999, 10**5), 3, "1.00"),
        (Fraction(1234567, 10), 6, "123457"),
        (1234567, 3, "1.23e+6"),
        (100, 1, "100"),
        (Fraction(-1, 3 * 10**9), 2, "-3.3e-10"),
        (0, 5, "0"),
    ],
)
def test_numbers_print_their_digits(value, digits, text):
    assert str(with_digits(value, digits)) == text


def test_results_are_mpmath_numbers_and_survive_pickling():
    array = numeric.duhamel(3, 20, digits=30)
    assert isinstance(array.x0, mpmath.mpf)
    assert f"{array.x0:.3f}" == f"{5.5**0.5:.3f}"
    assert str(pickle.loads(pickle.dumps(array.weights))) == str(array.weights)
    assert pickle.loads(pickle.dumps(array)).directivity == array.directivity


def test_table_rows():
    table = numeric.table("dolph", sidelobe_db=[20, 40], elements="3:5:2", show="x0,weights")
    assert [(row["elements"], row["sidelobe_db"]) for row in table.rows] == [
        (3, 20),
        (3, 40),
        (5, 20),
        (5, 40),
    ]
    assert table.rows[1]["x0"] == pytest.approx(50.5**0.5)
    assert table.rows[0]["weights"] == pytest.approx([5.5 / 9, 1, 5.5 / 9])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"digits": 5, "exact": True}, "clashes"),
        ({"elements": 300, "exact": True}, "at most 256"),
        ({"elements": 10**6, "digits": 20}, "at most 100000"),
        ({"show": "directivty"}, "did you mean directivity"),
        ({"show": "peak_sidelobe_db", "exact": True}, "found numerically"),
        ({"normalize": "middle"}, "peak, edge, centre, sum"),
    ],
)
def test_refused_precision(options, message):
    with pytest.raises(InputError, match=message):
        numeric.table("dolph", **{"elements": 5, "ratio": 9, **options})
