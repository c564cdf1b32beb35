from itertools import product

import numpy as np
import pytest

from spacefactor.derivations import derive


def test_doyles_proof_ends_on_the_middle_of_each_step():
    steps = derive("equal-area").steps
    assert (steps[-1].text, steps[-1].status) == ("I_k = (2*k - 1)/(2*N)", "proved")
    assert "e = 2*pi^2*L*S" in [step.text for step in steps]


@pytest.mark.parametrize(
    ("source", "expected"),
    [("cos(pi t/2)", "I(t) = sin(pi*t/2)/2 + 1/2"), ("1+t", "I(t) = t^2/4 + t/2 + 1/4")],
)
def test_a_short_cumulative_is_worked_out(source, expected):
    assert expected in [step.text for step in derive("maffett", source=source).steps]


@pytest.mark.parametrize("source", ["abs(t)", "1/sqrt(1-t^2)", "1/t^2", "t", "1+delta(t)"])
def test_any_source_is_derived(source):
    assert derive("doyle", source=source, elements=4).steps[-1].status == "proved"


@pytest.mark.parametrize(("name", "theorems"), [("ishimaru", 1), ("unz", 1), ("random", 0)])
def test_one_theorem_is_cited_and_the_rest_follows_for_any_size(name, theorems):
    statuses = [step.status for step in derive(name).steps]
    assert (statuses.count("cited"), statuses.count("checked")) == (theorems, 0)


def test_the_random_power_is_the_variance_over_every_draw():
    phasors = np.exp(1j * np.array([0.3, 1.1, 2.9]))
    patterns = [np.mean(draw) for draw in product(phasors, repeat=5)]
    variance = next(s.relation.rhs for s in derive("random").steps if "conjugate(p)" in s.text)
    values = {"N": 5, "p": phasors.mean()}
    found = variance.subs({symbol: values[symbol.name] for symbol in variance.free_symbols})
    assert complex(found) == pytest.approx(np.var(patterns))
