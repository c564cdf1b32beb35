import math
import time

import pytest
import sympy as sp
from numpy.polynomial.chebyshev import chebgauss

from spacefactor.derivations import InputError, derive
from spacefactor.derivations.sources import integrals
from spacefactor.inputs.expressions.functions import parse

T = sp.Symbol("t", real=True)


def texts(name, **parameters):
    return [step.text for step in derive(name, **parameters).steps]


def test_the_thesis_case():
    steps = texts("willey", elements=7, source="binomial", source_elements=11)
    assert "P = x^7 - 35*x^5/16 + 245*x^3/512 - 8365*x/8192" in steps
    assert "real_roots = 3" in steps


def test_the_thesis_quadrature_example():
    values = [text.split(" = ")[-1] for text in texts("gauss-chebyshev")]
    assert "pi/N" in values
    assert "17*pi/64 ~ 0.834485548610" in values
    assert values.count("35*pi/128 ~ 0.859029241216") == 2


def with_values(relation, **values):
    return relation.subs({each: values[each.name] for each in relation.free_symbols})


def test_the_shortfall_as_it_is_shown_is_that_of_numpys_rule():
    (step,) = (each for each in derive("gauss-chebyshev").steps if "No higher" in each.reason)
    (integral,) = step.relation.rhs.atoms(sp.Integral)
    for size in (1, 2, 5):
        nodes, weights = chebgauss(size)
        true = math.pi * math.comb(2 * size, size) / 4**size
        shown = with_values(step.relation.rhs.subs(integral, true), N=size)
        assert float(shown) == pytest.approx(weights @ nodes ** (2 * size))


def test_the_integrals_of_legendres_polynomials_as_they_are_shown():
    (step,) = (each for each in derive("gauss-legendre").steps if "By symmetry" in each.reason)
    for order, pairs in ((0, 2), (1, 0), (3, 2), (6, 1)):
        monic = sp.Poly(sp.legendre(order, T), T).monic().as_expr()
        expected = sp.integrate(monic * T ** (order + 2 * pairs), (T, -1, 1))
        assert with_values(step.relation.rhs, k=order, i=pairs) == expected


def test_the_gauss_polynomial_of_a_uniform_source_is_legendres():
    assert "P_3(t) = t^3 - 3*t/5" in texts("gauss", elements=3, source="uniform")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2t^2 - 0.1", 2 * T**2 - sp.Rational(1, 10)),
        ("cos(\N{GREEK SMALL LETTER PI}t/2)**2", sp.cos(sp.pi * T / 2) ** 2),
        ("(1+t)(1\N{MINUS SIGN}t)", (1 + T) * (1 - T)),
        ("-t^2^3", -(T**8)),
        ("1e-2 I0(3 sqrt(t))", sp.besseli(0, 3 * sp.sqrt(T)) / 100),
        ("e^-t arccos(t)", sp.exp(-T) * sp.acos(T)),
    ],
)
def test_expressions_as_people_type_them(text, expected):
    assert parse("source", text, {"t": T}) == expected


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').system('true')",
        "t.real",
        "lambda: 1",
        "[t for t in (1,)]",
        "t if t else 1",
        "9^9^9^9",
        "((9^99)^99)^99",
        "2^(t + 9^99)",
        "((t^99)^99)",
        "exp(exp(exp(9)))",
        "1e999999",
        "(" * 240 + "t" + ")" * 239,
        "-" * 400 + "t",
        "cos t",
        "cos(t, t)",
        "1 2",
        "1/0",
        "t +",
        "()",
        "t, t",
        "x",
    ],
)
def test_what_is_not_an_expression_is_refused_in_one_line(text):
    with pytest.raises(InputError, match=r"^source: [^\n]*allowed"):
        parse("source", text, {"t": T})


def test_the_time_limit_really_stops_sympy(monkeypatch):
    def endless():
        while True:
            try:
                time.monotonic()
                sp.expand((T + 1) ** 3)
            except Exception:
                continue

    monkeypatch.setattr(integrals, "_SECONDS", 0.01)
    assert integrals.briefly(endless) is None
