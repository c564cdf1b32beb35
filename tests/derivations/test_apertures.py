"""The relations that the aperture derivations show, evaluated against outside values."""

from functools import cache

import numpy as np
import pytest
import sympy as sp
from scipy import integrate, signal, special

from spacefactor.core.errors import DerivationError
from spacefactor.derivations import derive, sums
from spacefactor.derivations.apertures import formulas

steps_of = cache(lambda name: derive(name).steps)


def shown(name, start):
    """The right side of the last step that starts so."""
    return [step for step in steps_of(name) if step.text.startswith(start)][-1].relation.rhs


def at(expression, **values):
    """Symbols take numbers, and subscripted names take functions of the index."""
    numbers = {s: values[s.name] for s in expression.free_symbols if s.name in values}
    expression = expression.subs(numbers).doit()
    calls = expression.atoms(sp.core.function.AppliedUndef)
    return float(expression.xreplace({c: values[c.name](int(c.args[0])) for c in calls}))


@pytest.mark.parametrize(
    "name", ["taylor", "taylor-circular", "villeneuve", "taylor-one-parameter", "tandem-feed"]
)
def test_nothing_rests_on_a_sample_of_sizes(name):
    assert "checked" not in {step.status for step in steps_of(name)}


def test_of_bayliss_only_the_fits_are_checked():
    (step,) = (step for step in steps_of("bayliss") if step.status == "checked")
    assert step.text == "L_n = L"


def test_taylors_samples_give_scipys_window():
    nbar, count, a = 7, 20, np.arccosh(10 ** (35 / 20)) / np.pi

    def zero(index):
        return nbar * np.hypot(a, index - 0.5) / np.hypot(a, nbar - 0.5)

    places = (2 * np.arange(count) + 1 - count) / count
    samples = {m: at(shown("taylor", "F_m ="), m=m, nbar=nbar, z=zero) for m in range(1, nbar)}
    window = 1 + 2 * sum(size * np.cos(np.pi * m * places) for m, size in samples.items())
    assert window == pytest.approx(signal.windows.taylor(count, nbar, 35, norm=False), rel=1e-12)


@pytest.mark.parametrize("m", range(6))
def test_baylisss_samples_are_the_product_form_at_the_nodes(m):
    nbar, zeros = 6, [1.9, 2.4, 3.3, 4.4, 5.45]

    def pattern(z):
        moved = np.prod(1 - z**2 / np.square(zeros))
        return z * np.cos(np.pi * z) * moved / np.prod(1 - z**2 / (np.arange(nbar) + 0.5) ** 2)

    nearby = (pattern(m + 0.5 + 1e-5) + pattern(m + 0.5 - 1e-5)) / 2
    sample = at(shown("bayliss", "F_m ="), m=m, nbar=nbar, z=lambda index: zeros[index - 1])
    assert sample == pytest.approx(nearby, rel=1e-7)


@pytest.mark.parametrize(("name", "first"), [("taylor", 1), ("bayliss", 0)])
def test_the_partial_fractions_add_up_to_the_product(name, first):
    nbar, square = 9, 7.3
    known = {"nbar": nbar, "z": lambda n: n + 0.37, "nu": lambda n: 1.1 * n + 0.2}
    product = np.prod([1 - square / known["z"](n) ** 2 for n in range(1, nbar)])
    product /= np.prod([1 - square / known["nu"](n) ** 2 for n in range(first, nbar)])
    residues = [at(shown(name, "r_m ="), m=m, **known) for m in range(first, nbar)]
    total = at(shown(name, "Q(S) ="), S=square, r=lambda m: residues[m - first], **known)
    assert total == pytest.approx(product, rel=1e-10)


def test_the_one_parameter_power_is_the_mean_square():
    mean, _ = integrate.quad(lambda t: special.i0(1.3 * np.pi * np.sqrt(1 - t**2)) ** 2, 0, 1)
    assert at(shown("taylor-one-parameter", "P ="), B=1.3) == pytest.approx(mean, rel=1e-10)


@pytest.mark.parametrize(
    ("formula", "wrong"),
    [
        (formulas.TAYLOR_ZERO, lambda n, a: sp.sqrt(a**2 + (n + sp.S.Half) ** 2)),
        (formulas.MODE_WEIGHT, lambda sample, norm: sample * norm),
    ],
)
def test_a_zero_of_the_wrong_number_or_a_wrong_weight_stops_taylor(formula, wrong):
    right = formula.expression
    object.__setattr__(formula, "expression", wrong(*formula.arguments))
    try:
        with pytest.raises(DerivationError):
            derive("taylor")
    finally:
        object.__setattr__(formula, "expression", right)


@pytest.mark.parametrize(
    ("error", "holds"), [(0, [True, True]), (1, [False, True]), ("late", [True, False])]
)
def test_an_induction_needs_both_its_start_and_its_step(error, holds):
    k, n = sp.symbols("k n", integer=True, positive=True)
    error = (n - 1) * (n - 2) * (n - 3) if error == "late" else error
    claim = sp.Sum(k, (k, 1, n)) - n * (n + 1) / 2 + error
    assert [sums.by_whole_sums(zero) == 0 for zero in sums.induction(claim, n, 1)] == holds


def test_a_sum_that_was_not_given_is_not_taken_for_0():
    x, y = sp.symbols("x y")
    assert sums.summed((x + y) ** 2, {x**2: 1, y**2: 4, x * y: 2}) == 9
    assert not sums.summed((x + y) ** 2, {x**2: 1, y**2: 4}).is_number
