import math

import pytest
import sympy as sp
from scipy.signal.windows import chebwin

from spacefactor import numeric
from spacefactor.core.catalogue.entries import METHODS
from spacefactor.derivations import InputError, derive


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


def test_a_sample_of_sizes_is_never_called_a_proof():
    def standing(**parameters):
        steps = derive("dolph", **parameters).steps
        return [step.standing for step in steps if "Stegen" in step.reason]

    assert standing() == ["checked exactly for N = 2 to 9"]
    assert standing(elements=6) == ["proved for N = 6"]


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
    (step,) = (s for s in derive("duhamel", **parameters).steps if s.text.startswith("chi ="))
    assert math.degrees(float(step.value)) == pytest.approx(
        numeric.duhamel(**parameters).phase_step_deg
    )


def test_riblets_range_of_phase_stops_at_pi():
    steps = texts("riblet", elements=5, sidelobe_db=20, spacing=0.4, scan_deg=60)
    assert any(text.startswith("psi_max") and text.endswith("3.14159265359") for text in steps)
