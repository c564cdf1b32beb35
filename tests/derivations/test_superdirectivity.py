import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad

from spacefactor import numeric
from spacefactor.derivations import derive


def test_the_limits_of_q_are_those_that_the_designs_approach():
    relations = {
        str(s.relation.lhs): s.relation.rhs for s in derive("close-spacing", elements=5).steps
    }
    designs = {
        "C_best": numeric.superdirective(5, spacing=1e-6),
        "C_riblet": numeric.riblet(5, ratio=12, spacing=1e-6),
        "C_duhamel": numeric.duhamel(5, ratio=12, spacing=1e-6),
    }
    for name, design in designs.items():
        constant = relations[name].subs(
            dict.fromkeys(relations[name].free_symbols, designs["C_riblet"].x0)
        )
        assert design.q * (2e-6 * np.pi) ** 8 == pytest.approx(float(constant), rel=1e-9)
    assert designs["C_best"].directivity == pytest.approx(25, rel=1e-10)


def test_half_wave_dipoles():
    values = [
        step.value for step in derive("mutual-resistance", dipole_length=0.5, spacing=0.5).steps
    ]
    assert [round(float(value), 4) for value in values if value] == [1, -12.5321, 73.1296]


def test_the_three_forms_of_the_mutual_resistance_agree_by_quadrature():
    relations = [step.relation for step in derive("mutual-resistance").steps]
    far, emf, closed = (each.rhs for each in relations if str(each.lhs) == "R_12")

    def meaning(name, place):
        relation = [each for each in relations if str(each.lhs).startswith(f"{name}(")][place]
        return relation.lhs.func, sp.Lambda(relation.lhs.args, relation.rhs)

    def value(side):
        for name, place in (("E", 1), ("K", 0), ("I", 0)):
            side = side.replace(*meaning(name, place))
        side = side.subs({each: {"l": 0.7, "d": 0.3}[each.name] for each in side.free_symbols})
        if not isinstance(side, sp.Integral):
            return float(side)
        ((variable, first, last),) = side.limits
        return quad(sp.lambdify(variable, side.function, "scipy"), first, last)[0]

    assert value(far) == pytest.approx(value(closed), rel=1e-9)
    assert value(emf) == pytest.approx(value(closed), rel=1e-9)


def test_matching_loss():
    # One ohm on a 50 ohm line of 3.0103 dB: (51^2 4 - 49^2)/400.
    last = derive("matching-loss", vswr=50, line_loss_db=10 * np.log10(2)).steps[-1]
    assert float(last.value) == pytest.approx(20.0075)
