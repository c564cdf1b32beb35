from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from spacefactor import numeric
from spacefactor.core.catalogue.entries import METHODS
from spacefactor.core.rationals import as_fraction, plain
from spacefactor.derivations import InputError
from spacefactor.inputs.parameters import read_sweeps

DOLPH = METHODS["dolph"]


@pytest.mark.parametrize(
    "value",
    [
        0.05,
        "0.05",
        " 5e-2",
        "1/20",
        Decimal("0.05"),
        np.float64(0.05),
        np.float32(0.05),
        sp.S(1) / 20,
    ],
)
def test_decimals_are_exact(value):
    assert as_fraction(value) == Fraction(1, 20)


@pytest.mark.parametrize(
    "value",
    [True, None, "nan", float("inf"), mpmath.nan, "1/0", "1e999999999", "2**8", "", 1j, [1], sp.pi],
)
def test_what_is_not_a_finite_number(value):
    assert as_fraction(value) is None


@given(st.fractions() | st.decimals(allow_nan=False, allow_infinity=False, places=40).map(Fraction))
def test_plain_values_read_back_exactly(value):
    assert as_fraction(plain(value)) == value


@pytest.mark.parametrize(
    ("sweep", "expected"),
    [
        ("20:50:10", [20, 30, 40, 50]),
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("4, 6,8:10", [4, 6, 8, 9, 10]),
        ("-20:-40:-10", [20, 30, 40]),
        (range(3, 5), [3, 4]),
        (np.array([1.5, 2]), [1.5, 2]),
        (np.float64(7), [7]),
    ],
)
def test_sweeps(sweep, expected):
    cases = read_sweeps(DOLPH, {"sidelobe_db": sweep, "elements": 5})
    assert [case.swept["sidelobe_db"] for case in cases] == expected


@pytest.mark.parametrize(
    "sweep", ["5:1", "1:5:0", "1:2:3:4", "a:b", "", "1,,2", [], "1:1e9", [None]]
)
def test_bad_sweeps(sweep):
    with pytest.raises(InputError, match=r"^sidelobe_db: .*allowed"):
        read_sweeps(DOLPH, {"sidelobe_db": sweep, "elements": 5})


@pytest.mark.parametrize(
    ("method", "parameters", "message"),
    [
        ("dolph", {"elements": 5}, "sidelobe_db: missing"),
        ("dolph", {"ratio": 5}, "elements: missing"),
        ("dolph", {"elements": 5, "ratio": 5, "sidelobe_db": 3}, "ratio: clashes"),
        ("dolph", {"elements": 5, "ratio": 1}, "above 1"),
        ("dolph", {"elements": 10**5000, "ratio": 2}, "from 1 to 2000000"),
        ("dolph", {"elements": 5, "sidelobe": 3}, "did you mean sidelobe_db"),
        ("dolph", {"elements": 3, "first_null_deg": 30}, "between 30 and 90"),
        ("dolph", {"elements": 2, "first_null_deg": 80}, "fewer than 3"),
        ("riblet", {"elements": 4, "ratio": 5}, "odd"),
        ("riblet", {"elements": 5, "ratio": 5, "spacing": 0.6}, "to 0.5"),
        ("duhamel", {"elements": 2, "ratio": 2, "spacing": 0.34}, "up to 0.333333"),
        ("duhamel", {"elements": 5, "ratio": 5, "scan_deg": 45}, "0, 90 or -90"),
    ],
)
def test_refusals_name_the_parameter_and_the_range(method, parameters, message):
    with pytest.raises(InputError, match=message):
        METHODS[method].read(parameters)


@pytest.mark.parametrize("later", [{"shape": "absent.csv"}, {"bogus": 3}])
def test_of_two_bad_parameters_the_first_is_named(later):
    with pytest.raises(InputError, match=r"^elements: "):
        numeric.design("fourier", elements=0, **later)
