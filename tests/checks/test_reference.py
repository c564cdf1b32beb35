"""The reference that `check` measures with, against closed forms."""

import math

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from reference import mp
from spacefactor.checks.planes.disc import Disc
from spacefactor.checks.planes.field import Field
from spacefactor.checks.reference.bessel import bessel_j
from spacefactor.checks.reference.density import Density
from spacefactor.checks.reference.discs import Discs, Unbounded
from spacefactor.checks.reference.errors import Unresolved
from spacefactor.checks.reference.line import Line
from spacefactor.checks.reference.lobes import Pattern
from spacefactor.derivations.symbols import t
from spacefactor.inputs.expressions.functions import parse

TENTH = mp.one / 10


def line(weights, spacing=0.5, sine=0, **more):
    places = [mp.mpf(spacing) * k for k in range(len(weights))]
    return Line(Pattern(mp, places, list(map(mp.convert, weights)), 100), mp.mpf(sine), **more)


def with_nulls(sines):
    """Weights at half-wave spacing."""
    weights = [mp.one]
    for zero in map(mp.expjpi, sines):
        weights = [a - zero * b for a, b in zip([0, *weights], [*weights, 0], strict=True)]
    return weights


def near(found, expected, digits=30):
    return abs(found - expected) <= mp.mpf(10) ** -digits * (abs(expected) or 1)


def test_a_lobe_at_minus_1000_db_and_as_narrow():
    # 2 cos(pi u) + c is 2 + c at the beam and c - 2 at the horizon, with a null just inside.
    ratio = mp.mpf(10) ** 50
    centre = 2 * (ratio - 1) / (ratio + 1)
    found = line([1, centre, 1])
    assert near(found.sidelobe_db(), -1000)
    assert [point.level for point in found.minima] == [0, 0]
    assert near(1 - found.minima[1].u, 1 - mp.acos(-centre / 2) / mp.pi)


@settings(max_examples=6, derandomize=True, deadline=None)
@given(st.lists(st.integers(-6, 6), min_size=1, max_size=6), st.integers(1, 12))
def test_every_null_is_found_once_whatever_its_order(sevenths, closeness):
    sines = [mp.mpf(k) / 7 for k in sevenths] + [mp.one / 3, mp.one / 3 + TENTH**closeness]
    nulls = [point.u for point in line(with_nulls(sines)).minima if not point.level]
    assert len(nulls) == len(set(sines))
    assert all(map(near, nulls, sorted(set(sines))))


def test_a_null_of_high_order_at_the_horizon_leaves_no_sidelobe():
    found = line([math.comb(30, k) for k in range(31)])
    assert found.sidelobe_db() is None
    assert [point.u for point in found.minima] == [-1, 1]
    half = 2 / mp.pi * mp.acos(2 ** (-mp.one / 60))
    assert near(found.beamwidth_deg(), 2 * mp.degrees(mp.asin(half)))


def test_a_lobe_under_the_rounding_is_unresolved():
    with pytest.raises(Unresolved):
        line([math.comb(30, k) for k in range(31)], spacing=0.50001).sidelobe_db()


def test_twins_and_wide_main_lobes():
    assert line([-1, 1]).sidelobe_db() is None
    assert line([-1, 1], spacing=0.75).beam.u > 0
    # Three equal weights have nulls at 2/3 and a third of the beam at the horizon.
    assert near(line([1, 1, 1]).sidelobe_db(), -20 * mp.log10(3))
    assert line([1, 1, 1], span=(-0.7, 0.7)).sidelobe_db() is None


def test_power_through_cancellation():
    gap = TENTH**10
    pattern = line([1, -2, 1], spacing=gap).pattern
    assert near(pattern.mean_power(-1, 1), 6 - 8 * mp.sincpi(2 * gap) + 2 * mp.sincpi(4 * gap))


@pytest.mark.parametrize("x", [0, 0.001, 2.5, -7, 150])
def test_bessel_functions(x):
    assert all(near(bessel_j(mp, n, x), mp.besselj(n, x), 110) for n in (0, 1))


def typed(text):
    return parse("source", text, {"t": t})


@pytest.mark.parametrize(
    "text",
    [
        "erf(3t) tanh(2t+1)",
        "2^(t^2) log(2+t)",
        "asin(t/2) + acos(t/3)^3",
        "atan(2t)/cosh(t)",
        "J0(5t) - I1(2t)",
        "besselj(1/3, 2+t)",
        "tan(t) sqrt(2-t)",
    ],
)
def test_a_disc_holds_the_values_on_its_edge(text):
    expression, bounded = typed(text), 0
    function = sp.lambdify(t, expression, "mpmath")
    for centre, radius in (-0.8, 0.05), (0.1, 0.2), (0.4, 0.001), (0.5, 0.3):
        try:
            value, reach = Discs(mp, expression).over(mp.mpf(centre), mp.mpf(radius))
        except Unbounded:
            continue
        edge = (complex(centre + radius * root) for root in mp.unitroots(12))
        assert max(abs(complex(function(z)) - value) for z in edge) <= reach * (1 + 1e-9)
        bounded += 1
    assert bounded >= 2


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("1+erf(1e6*(t-0.3))-erf(1e6*(t-0.3001))", 2 + 2 * TENTH**4),
        ("1+tanh(1e6*(t-0.3))-tanh(1e6*(t-0.3001))", 2 + 2 * TENTH**4),
        ("1+2^(-1e10*(t-0.3)^2)", 2 + mp.sqrt(mp.pi / mp.ln2) * TENTH**5),
        ("abs(t^2-1/2)", (2 * mp.sqrt(2) - 1) / 3),
        ("(1-t)^(-3/4)", 4 * mp.root(2, 4)),
        ("sin(t)/t", 2 * mp.si(1)),
        ("sqrt(1-t)+exp(-1e20*(t-0.9999999)^2)", mp.sqrt(32) / 3 + mp.sqrt(mp.pi) * TENTH**10),
    ],
)
def test_no_feature_of_a_density_is_missed(text, area):
    assert near(mp.fsum(Density(typed(text)).as_array(mp, 22)[1]), area, 20)


def test_a_feature_too_narrow_to_cover_is_unresolved():
    with pytest.raises(Unresolved):
        Density(typed("1+1/(1e-90+(t-0.3)^2)"))


@pytest.mark.parametrize(("text", "mean"), [("1/2", mp.mpf(2) / 3), ("abs(t)", mp.mpf(4) / 5)])
def test_mean_distance(text, mean):
    assert near(Density(typed(text)).mean_distance(mp, 22), mean, 20)


def square(weights, spacing):
    count = len(weights)
    steps = [spacing * (2 * k + 1 - count) / 2 for k in range(count)]
    places = [at for y in steps for x in steps for at in (x, y)]
    return places, [mp.mpf(a * b) for a in weights for b in weights]


def test_planar_power_against_a_quadrature():
    places, weights = square([1, 2], mp.mpf(0.3))
    field = Field(mp, places, weights, mp.mpc(0.2, -0.4), 100)
    rough = mp.clone()
    rough.dps = 8

    def ring(theta):
        sines = (field.broadside + mp.sin(theta) * root for root in mp.unitroots(16))
        return rough.sin(theta) * float(sum(abs(field.at(place)) ** 2 for place in sines)) / 16

    assert near(field.mean_power(), rough.quad(ring, [0, rough.pi / 2], method="gauss-legendre"), 7)


@pytest.mark.parametrize(
    ("weights", "spacing", "level"),
    [
        ([1, 1, 1], 0.6, mp.one / 3),
        ([1, 1], 0.6, -mp.cospi(mp.mpf(0.6))),
        ([1, 2, 1], 0.4, None),
    ],
    ids=["inside", "on the rim", "none"],
)
def test_planar_sidelobes(weights, spacing, level):
    field = Field(mp, *square(weights, mp.mpf(spacing)), mp.mpc(0), 100)
    found = Disc(field, None, [], level or 0, 30).sidelobe_db()
    assert found is None if level is None else near(found, 20 * mp.log10(level))
