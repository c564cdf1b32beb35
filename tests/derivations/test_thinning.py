import pytest

from spacefactor.derivations import derive


def test_the_dissertations_case_has_29_billion_layouts():
    steps = derive("thinned", elements=25, aperture=50, grid=0.5, u_step=0.0025).steps
    assert 29_135_916_264 in [step.relation.rhs for step in steps]


@pytest.mark.parametrize(("elements", "centre"), [(8, 0), (9, 1)])
def test_the_pattern_at_broadside_counts_the_elements(elements, centre):
    pattern = derive("thinned", elements=elements).steps[1].relation.rhs.doit()
    (u,) = pattern.free_symbols
    assert (pattern.subs(u, 0), pattern.as_coeff_Add()[0]) == (elements, centre)


@pytest.mark.parametrize("name", ["thinned", "minimax", "matrix-pencil"])
def test_every_claim_is_proved_for_any_size(name):
    assert {step.status for step in derive(name).steps} == {"definition", "proved"}
