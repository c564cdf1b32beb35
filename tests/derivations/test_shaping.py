import pytest
import sympy as sp

from spacefactor import numeric
from spacefactor.core.errors import DerivationError
from spacefactor.derivations import InputError, derive
from spacefactor.derivations.shaping import schelkunoff


def test_the_orthogonality_of_the_beams_is_proved_for_any_length():
    standing = {step.text: step.status for step in derive("woodward").steps}
    assert standing["B(m/(N*d)) = 0"] == "proved"
    assert standing["Integral(exp(I*pi*m*t), (t, -1, 1)) = 0"] == "proved"


def test_schelkunoff_works_out_the_weights_for_the_nulls_given():
    texts = [step.text for step in derive("schelkunoff", nulls_deg="-30,30").steps]
    assert {"w_0 = 1", "w_1 = 0", "w_2 = 1"} <= set(texts)
    with pytest.raises(InputError, match="at most 6"):
        derive("schelkunoff", nulls_deg="1,2,3,4,5,6,7")


@pytest.mark.parametrize("method", ["fourier", "woodward"])
def test_the_weights_derived_are_the_designs(method):
    asked = {"elements": 6, "from_deg": -25, "to_deg": 25}
    steps = [step for step in derive(method, **asked).steps if step.text.startswith("w_")]
    derived = [float(step.relation.rhs) for step in steps]
    weights = numeric.design(method, **asked).weights[3:]
    assert [weight / derived[0] for weight in derived] == pytest.approx(weights)


@pytest.mark.parametrize(
    ("zeros", "status"), [("1@60,1@-60,2", "proved"), ("1@20,1@140,1@260,1@37.123", "checked")]
)
def test_a_wrong_weight_for_given_zeros_is_an_error(zeros, status, monkeypatch):
    steps = [step for step in derive("schelkunoff", zeros=zeros).steps if step.text[:2] == "w_"]
    assert status in {step.status for step in steps} <= {"proved", status}
    right = schelkunoff.multiplied_out
    monkeypatch.setattr(
        schelkunoff,
        "multiplied_out",
        lambda given: [weight + sp.Rational(1, 10**15) for weight in right(given)],
    )
    with pytest.raises(DerivationError):
        derive("schelkunoff", zeros=zeros)


@pytest.mark.parametrize("name", ["schelkunoff", "orchard"])
def test_the_polynomial_is_derived_for_any_degree(name):
    assert "checked" not in {step.status for step in derive(name).steps}
