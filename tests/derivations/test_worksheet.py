import pytest
import sympy as sp

from spacefactor.core.errors import DerivationError
from spacefactor.derivations import algebra, derive
from spacefactor.derivations.formula import Formula
from spacefactor.derivations.symbols import k, n, x
from spacefactor.derivations.worksheet import Worksheet


@pytest.mark.parametrize(
    ("left", "right", "by"),
    [
        ((x + 1) ** 2, x**2 + 2 * x + 1, algebra.by_expanding),
        (sp.cos(2 * x), 2 * sp.cos(x) ** 2 - 1, algebra.by_exponentials),
        (
            sp.binomial(n + 1, k) / sp.binomial(n, k),
            (n + 1) / (n + 1 - k),
            algebra.by_gamma_functions,
        ),
        (sp.tan(x) * sp.cos(x), sp.sin(x), algebra.by_simplifying),
    ],
)
def test_a_true_step_is_proved_and_a_nearly_true_one_is_an_error(left, right, by):
    sheet = Worksheet()
    sheet.prove(left, right, "true", by=by)
    with pytest.raises(DerivationError, match="false"):
        sheet.prove(left, right * (1 + sp.Rational(1, 10**40)), "false", by=by)
    assert [step.status for step in sheet.steps] == ["proved"]


def test_a_step_with_nothing_tested_is_an_error():
    with pytest.raises(DerivationError):
        Worksheet().in_cases(x, x, "empty", cases=[], scope="", status="checked")
    with pytest.raises(DerivationError):
        Worksheet().establish(x, x, "empty", zeros=[])


def test_one_false_case_among_true_ones_is_an_error():
    cases = [{n: 1}, {n: 0}, {n: 2}]
    with pytest.raises(DerivationError):
        Worksheet().in_cases(n**2, n, "squares", cases=cases, scope="", status="checked")


def test_a_formula_cannot_be_tied_to_another_step():
    sheet = Worksheet()
    sheet.define(x, n, "a step")
    with pytest.raises(DerivationError):
        sheet.mark(Formula(x, (n,), n + 1))


@pytest.mark.parametrize(
    "name",
    [
        *("array-factor", "directivity", "binomial", "cosine-powers", "dolph", "duhamel"),
        *("taylor-ideal", "willey", "gauss", "gauss-chebyshev", "gauss-legendre"),
        *("superdirective", "close-spacing", "mutual-resistance"),
    ],
)
def test_a_general_derivation_rests_on_no_sample(name):
    steps = derive(name).steps
    assert "checked" not in {step.status for step in steps}
    assert not [step.standing for step in steps if step.standing.startswith("proved for")]
