import math

import pytest
import sympy as sp
from scipy.signal.windows import chebwin
from scipy.special import eval_chebyt

from spacefactor import numeric
from spacefactor.core.catalogue.entries import METHODS
from spacefactor.core.errors import DerivationError
from spacefactor.derivations import InputError, derive, symbols
from spacefactor.derivations.chebyshev import formulas
from spacefactor.derivations.symbols import T, s


def texts(name, **parameters):
    return [step.text for step in derive(name, **parameters).steps]


def test_cosine_powers_are_those_of_the_lecture_notes():
    steps = texts("cosine-powers")
    assert "cos(7*u) = 64*cos(u)^7 - 112*cos(u)^5 + 56*cos(u)^3 - 7*cos(u)" in steps
    assert steps[-1].endswith(
        "256*cos(u)^9 - 576*cos(u)^7 + 432*cos(u)^5 - 120*cos(u)^3 + 9*cos(u)"
    )


@pytest.mark.parametrize("order", [1, 2, 13, 60])
def test_the_explicit_coefficients_are_sympys(order):
    polynomial = derive("chebyshev", order=order).steps[-1].relation.rhs
    assert polynomial == sp.chebyshevt(order, *polynomial.free_symbols)


@pytest.mark.parametrize("elements", [4, 7, 10])
def test_matching_gives_scipys_weights(elements):
    relations = [step.relation for step in derive("dolph", elements=elements).steps]
    weights = [r.rhs for r in relations if str(r.lhs) in {f"w({i})" for i in range(elements)}]
    x0 = sp.cosh(sp.acosh(1000) / (elements - 1))
    values = [float(weight.subs(*weight.free_symbols, x0)) for weight in weights]
    assert len(values) == (elements + 1) // 2
    assert [v / max(values) for v in values] == pytest.approx(chebwin(elements, 60)[: len(values)])


def test_x0_of_the_lecture_notes_example():
    assert any(
        "cosh(acosh(R)/n) ~ 1.08515" in text for text in texts("dolph", elements=10, ratio=20)
    )


def test_x0_from_the_first_null():
    # Three elements: x0 cos(pi/2 sin(theta1)) = cos(pi/4), and the sine is 2/3 at 41.81 degrees.
    steps = texts("dolph", elements=3, spacing="2/3", first_null_deg=30)
    assert any(text.startswith("x0 =") and text.endswith("1.41421356237") for text in steps)


@pytest.fixture(scope="module")
def dolph():
    return derive("dolph").steps


def shown(steps, words, **values):
    """The right side of the step with these words in its reason, for some values."""
    (right,) = (step.relation.rhs for step in steps if words in step.reason)
    return right.subs(
        {each: values[each.name] for each in right.free_symbols if each.name in values}
    )


@pytest.mark.parametrize("elements", [2, 3, 8, 13])
def test_the_closed_forms_as_they_are_shown_give_scipys_weights(dolph, elements):
    n, expected = elements - 1, chebwin(elements, 50)
    x0 = math.cosh(math.acosh(10**2.5) / n)
    edge = x0**n / 2
    for k in range(elements):
        weight = pytest.approx(edge * expected[k] / expected[0])
        stegen = shown(dolph, "Stegen's", n=n, k=k, x0=x0).doit().replace(T, sp.chebyshevt)
        assert float(stegen) == weight
        if 2 * k <= n:
            assert float(shown(dolph, "Barbiere's sum for", n=n, k=k, x0=x0).doit()) == weight
        if 0 < k < n:
            term = shown(dolph, "Maas's term", n=n, k=k, alpha=1 - 1 / x0**2)
            total = shown(dolph, "Maas's sum", k=k).replace(formulas.term, sp.Lambda(s, term))
            assert edge * float(total.doit()) == weight
    product = shown(dolph, "leading coefficient", n=n, x0=x0, phi=0.3).doit()
    assert float(product) == pytest.approx(eval_chebyt(n, x0 * math.cos(0.3)))


def test_a_null_on_another_zero_is_not_the_first(monkeypatch):
    third = formulas.X0_FROM_NULL.expression.subs(
        sp.pi / (2 * symbols.n), 3 * sp.pi / (2 * symbols.n)
    )
    monkeypatch.setitem(vars(formulas.X0_FROM_NULL), "expression", third)
    with pytest.raises(DerivationError, match="largest zero"):
        derive("dolph")


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in METHODS if "elements" in METHODS[name].example])
@pytest.mark.parametrize("elements", [1, 2, 3])
def test_the_smallest_arrays_that_are_allowed_are_derived(name, elements):
    parameters = {**METHODS[name].example, "elements": elements}
    if "nbar" in parameters:
        parameters["nbar"] = 1
    try:
        METHODS[name].read(parameters)
    except InputError:
        assert name not in ("uniform", "binomial", "dolph", "taylor")
    else:
        assert "nan" not in repr(derive(name, **parameters)).split()


def test_a_huge_derivation_is_refused():
    with pytest.raises(InputError, match="at most 41"):
        derive("dolph", elements=500)


@pytest.mark.parametrize("scan", [0, 90, -90])
def test_duhamels_derived_phase_step_is_the_designs(scan):
    parameters = {"elements": 4, "sidelobe_db": 25, "spacing": 0.2, "scan_deg": scan}
    (step,) = (
        each for each in derive("duhamel", **parameters).steps if each.text.startswith("chi =")
    )
    assert math.degrees(float(step.value)) == pytest.approx(
        numeric.duhamel(**parameters).phase_step_deg
    )


def test_riblets_range_of_phase_stops_at_pi():
    steps = texts("riblet", elements=5, sidelobe_db=20, spacing=0.4, scan_deg=60)
    assert any(text.startswith("psi_max") and text.endswith("3.14159265359") for text in steps)
