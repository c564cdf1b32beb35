import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from spacefactor.core.errors import DerivationError
from spacefactor.derivations.algebra import if_positive
from spacefactor.derivations.sums import by_summing, integrated, telescoped
from spacefactor.derivations.symbols import N, k, m, p, spare, t, w

a, B = sp.Function("a"), sp.Function("B")
K, M = (k, 1, N), (m, 1, N)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sp.Sum(w(k), K) * sp.Sum(a(k), K), sp.Sum(w(m) * a(k), K, M)),
        (sp.Sum(B(k, m) * w(k), K, M), sp.Sum(B(m, k) * w(m), K, M)),
        (sp.Sum(w(k) + 2 * k, K), sp.Sum(w(m), M) + N * (N + 1)),
        (sp.Sum(sp.KroneckerDelta(k, m) * B(k, m), K, M), sp.Sum(B(k, k), K)),
        (sp.Sum(sp.KroneckerDelta(k, p) * w(k), (k, 0, p + spare)), w(p)),
        (
            sp.Integral(sp.Sum(w(k) * a(k * t), K), (t, 0, 1)),
            sp.Sum(w(k) * sp.Integral(a(k * t), (t, 0, 1)), K),
        ),
    ],
)
def test_sums_that_are_equal_for_every_size(left, right):
    assert by_summing(left - right) == 0


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sp.Sum(w(k), K) * sp.Sum(a(k), K), sp.Sum(w(k) * a(k), K)),
        (sp.Sum(B(k, m) * w(k), K, M), sp.Sum(B(m, k) * w(k), K, M)),
        (sp.Sum(w(k), K), sp.Sum(w(k), (k, 0, N))),
        (sp.Sum(w(k), K), sp.Integral(w(t), (t, 1, N))),
        (sp.Sum(abs(w(k)) ** 2, K), sp.Sum(w(k) ** 2, K)),
        (sp.Sum(sp.KroneckerDelta(k, p) * w(k), K), w(p)),
        (sp.Sum(sp.KroneckerDelta(k, m) * w(k), K, (m, 1, N + 1)), sp.Sum(w(k), (k, 1, N + 1))),
        (sp.Sum(w(k) * sp.Sum(B(k, m), M) ** 2, K), sp.Sum(w(k) * B(k, m) ** 2, K, M)),
    ],
)
def test_sums_that_only_look_alike(left, right):
    assert by_summing(left - right) != 0


@pytest.mark.parametrize(
    "total",
    [sp.Sum(w(k), (k, 1, sp.oo)), sp.Sum(w(k), (k, 1, m), M), sp.Sum(1 / sp.Sum(B(k, m), M), K)],
)
def test_what_cannot_be_reordered_is_refused(total):
    with pytest.raises(DerivationError):
        by_summing(total)


FACTORS = st.lists(st.sampled_from([w(k), w(m), B(k, m), B(m, k), sp.KroneckerDelta(k, m), k]))


@given(FACTORS.map(lambda factors: factors[:3]), st.booleans(), FACTORS.map(lambda f: f[:1]))
def test_two_sums_are_called_equal_just_when_they_are_so_written_out(factors, swap, more):
    product = sp.Mul(*factors)
    other = (product.subs({k: m, m: k}, simultaneous=True) if swap else product) * sp.Mul(*more)
    written_out = sum((product - other).subs({k: i, m: j}) for i in (1, 2, 3) for j in (1, 2, 3))
    difference = sp.Sum(product, K, M) - sp.Sum(other, M, K)
    assert (by_summing(difference) == 0) == (sp.expand(written_out) == 0)


def test_a_primitive_must_fit_both_the_terms_and_the_ends():
    def vanish(zeros):
        return [sp.expand(zero) == 0 for zero in zeros]

    odd, line = sp.Sum(2 * k - 1, K), sp.Integral(2 * t, (t, 1, N))
    assert vanish(telescoped(odd, N**2, (k - 1) ** 2)) == [True, True]
    assert vanish(telescoped(odd, N**2 - 1, (k - 1) ** 2)) == [True, False]
    assert vanish(telescoped(odd, N**2, N * k)) == [False, True]
    assert vanish(integrated(line, N**2 - 1, t**2)) == [True, True]
    assert vanish(integrated(line, N**2, t**2)) == [True, False]


def test_only_what_is_surely_positive_is_so():
    assert if_positive(1 - 1 / (N + 1)) == if_positive(k, or_zero=True) == 0
    assert if_positive(k) == if_positive(N - k) == if_positive(t, or_zero=True) == 1
