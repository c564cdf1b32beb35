"""A plain call gives what the full route gives, which text for a number always takes."""

import pickle
import warnings

import flint
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import windows

from spacefactor import numeric
from spacefactor.derivations import InputError, UndecidedError
from spacefactor.numeric import array_evaluation
from spacefactor.numeric.apertures.taylor import nbar_is_ample
from spacefactor.numeric.chebyshev import dolph

PLACED = st.fixed_dictionaries(
    {},
    optional={
        "spacing": st.floats(0.2, 1.1),
        "scan_deg": st.floats(-50, 50),
        "normalize": st.sampled_from(["edge", "centre", "sum", "none"]),
    },
)


def outcome(method, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            weights = method(*arguments, **keywords).weights.tolist()
        except InputError as refusal:
            return refusal.parameter
    return weights, [str(warning.message) for warning in caught]


def assert_same_by_both_routes(method, count, shape, **keywords):
    assert outcome(method, count, shape, **keywords) == outcome(
        method, count, repr(shape), **keywords
    )


@settings(max_examples=60)
@given(st.integers(1, 600), st.floats(-320, 320), PLACED)
def test_dolph(count, level, placed):
    assert_same_by_both_routes(numeric.dolph, count, level, **placed)


@settings(max_examples=60)
@given(st.integers(2, 300), st.floats(5, 80), st.integers(1, 14), PLACED)
def test_taylor(count, level, nbar, placed):
    assert_same_by_both_routes(numeric.taylor, count, level, nbar=nbar, **placed)


@pytest.mark.parametrize(
    ("count", "level", "nbar"),
    [(5002, 30.1, 4), (20_001, 70.5, 16), (128, 95.5, 25), (400, 130.1, 60)],
)
def test_a_long_or_deep_taylor(count, level, nbar):
    assert_same_by_both_routes(numeric.taylor, count, level, nbar=nbar)


@settings(max_examples=60)
@given(st.integers(1, 99), st.floats(-1, 25), st.sampled_from(["periodic", "centred"]), PLACED)
def test_kaiser(count, beta, sampling, placed):
    assert_same_by_both_routes(numeric.kaiser, count, beta, sampling=sampling, **placed)


@pytest.mark.parametrize(
    ("method", "arguments", "peer"),
    [
        (numeric.dolph, (np.int64(33), np.float64(61.7)), windows.chebwin(33, 61.7)),
        (numeric.taylor, (32, 30.3, 5), windows.taylor(32, 5, 30.3)),
        (numeric.kaiser, (64, 8.6), windows.kaiser(64, 8.6)),
    ],
)
def test_no_model_is_made_until_more_is_asked(method, arguments, peer, monkeypatch):
    before = flint.ctx.prec
    with monkeypatch.context() as patch:
        patch.delattr(array_evaluation, "ArrayEvaluation")
        design = pickle.loads(pickle.dumps(method(*arguments)))
        assert design.weights == pytest.approx(peer / peer.max(), rel=1e-11)
    assert flint.ctx.prec == before
    design.weights[:] = 0  # The user's own copy.
    assert design.assurance["weights"] == "enclosed"
    assert design.efficiency == pytest.approx(peer.mean() ** 2 / (peer**2).mean(), rel=1e-11)


def test_the_assurance_is_of_the_weights_that_were_given(monkeypatch):
    true = dolph.float_weights
    with monkeypatch.context() as patch:
        patch.setattr(dolph, "float_weights", lambda order, alpha: true(order, alpha + 1e-9))
        design = numeric.dolph(20, 40)
    with pytest.raises(UndecidedError, match="cannot vouch for weights"):
        design.assurance["weights"]


@pytest.mark.parametrize(
    "keywords",
    [
        {"elements": True},
        {"elements": None},
        {"elements": 7.5},
        {"sidelobe_db": None},
        {"sidelobe_db": float("nan")},
        {"sidelobe_db": 10**400},
        {"ratio": 20},
        {"scan_deg": False},
        {"spacing": np.array([0.5, 0.5])},
        {"normalize": ["peak"]},
        {"exact": 2},
    ],
)
def test_bad_input_is_refused_at_once(keywords):
    with pytest.raises(InputError):
        numeric.dolph(**{"elements": 8, "sidelobe_db": 30, **keywords})


@pytest.mark.parametrize("nbar", [2, 3, 4, 5, 8, 13, 30, 60])
def test_an_ample_nbar_comes_within_a_decibel(nbar):
    for count in (2 * nbar, (5 * nbar + 1) // 2, 3 * nbar, 4 * nbar + 1, 7 * nbar, 40 * nbar + 300):
        ample = [level for level in np.arange(1, 220, 0.1) if nbar_is_ample(count, level, nbar)]
        assert ample or count == 2 * nbar
        for level in ample[:: -max(1, len(ample) // 4)]:
            heights = np.abs(np.fft.rfft(windows.taylor(count, nbar, level), 64 * count))
            first_null = np.flatnonzero(np.diff(heights) > 0)[0]
            assert 20 * np.log10(heights[0] / heights[first_null:].max()) > level - 0.8
