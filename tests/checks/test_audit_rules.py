"""How a verdict is reached, on small texts made up for the purpose."""

from decimal import Decimal
from importlib.resources import files

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacefactor import checks
from spacefactor.checks.audits.entries import TEXTS, Entry, parse_text
from spacefactor.checks.audits.verdicts import judge, judge_row
from spacefactor.derivations import InputError


def value(printed, true, **fields):
    return judge(
        Entry("t/a", printed=printed, compute="expression", given={"value": true}, **fields)
    )


def formula(printed, corrected=None, **fields):
    fields = {"where": ["x: real 0..1"], **fields}
    return judge(Entry("t/a", compute="verify", printed=printed, corrected=corrected, **fields))


@given(st.integers(-(10**6), 10**6), st.integers(1, 6), st.integers(-30, 30))
def test_a_decimal_is_confirmed_within_one_unit_of_its_last_place(digits, places, tenths):
    printed = Decimal(digits).scaleb(-places)
    true = printed + Decimal(tenths).scaleb(-places - 1)
    claim = value(f"{printed:f}", f"{true:f}")
    assert claim.verdict == ("confirmed" if abs(tenths) <= 10 else "differs")
    assert claim.computed == float(true)


@pytest.mark.parametrize(
    ("printed", "true", "fields", "verdict"),
    [
        ("0.3", "0.4", {}, "confirmed"),
        ("0.30", "0.4", {}, "differs"),
        ("7", "8", {}, "differs"),
        ("7", "7.9", {}, "confirmed"),
        ("1e10", "2*10^10", {}, "differs"),
        ("0.500", "0.503", {"within": "0.003"}, "confirmed"),
        ("0.500", "0.5031", {"within": "0.003"}, "differs"),
        ("0.5", "0.5", {"missing": "nbar"}, "confirmed"),
        ("0.5", "0.7", {"missing": "nbar"}, "not-reproducible"),
        ("0.5", "1/0", {}, "not-reproducible"),
    ],
)
def test_the_verdict_on_a_number(printed, true, fields, verdict):
    claim = value(printed, true, **fields)
    assert claim.verdict == verdict
    assert (claim.missing is None) == (verdict != "not-reproducible")


def test_a_formula_is_judged_as_printed_whatever_the_correction():
    right, wrong = "sin(2x) = 2 sin(x) cos(x)", "sin(2x) = sin(x) cos(x)"
    outcomes = [formula(*pair) for pair in [(right, wrong), (wrong, right), (wrong, wrong)]]
    assert [(c.verdict, c.as_printed, c.as_corrected, c.computed) for c in outcomes] == [
        ("confirmed", "holds", "refuted", right),
        ("differs", "refuted", "holds", right),
        ("differs", "refuted", "refuted", None),
    ]
    assert outcomes[1].counterexample == "0.909297 against 0.454649 at x = 1"


def test_a_formula_that_verify_cannot_decide_does_not_differ():
    claim = formula("1/(x - x) = 1")
    assert (claim.verdict, claim.as_printed) == ("not-reproducible", "undecided")


def table_2(old, new):
    content = (files("spacefactor.checks.audits") / "texts" / "hansen.toml").read_text()
    rows = parse_text("hansen", content.replace(old, new)).rows
    claims = [c for row in rows if "/table-2/" in row.entries[0].id for c in judge_row(row)]
    return [(c.id, c.computed) for c in claims if c.verdict != "confirmed"]


def test_a_planted_misprint_is_found():
    assert table_2("1.0608", "1.0606") == [
        ("hansen/table-2/30/sigma-6", pytest.approx(1.0608, abs=5e-5))
    ]


def test_a_planted_label_is_found_and_its_row_is_not_blamed():
    planted = table_2('["45", "1.8697"', '["46", "1.8697"')
    assert planted == [("hansen/table-2/46/label", 45)]


@pytest.mark.parametrize("name", TEXTS)
def test_no_verdict_is_stored(name):
    content = (files("spacefactor.checks.audits") / "texts" / f"{name}.toml").read_text()
    assert not [word for word in ("verdict", "confirmed", "differs", "reproduc") if word in content]


def test_filters_take_any_usual_spelling():
    result = checks.audit(["Doyle 1963", "doyle"], "not_reproducible, Differs")
    assert list(result.counts) == ["doyle"]
    assert {claim.verdict for claim in result.claims} == {"differs"}
    assert result.counts["doyle"]["confirmed"] > len(result.claims)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"text": "hanson"}, r"text: 'hanson' is unknown \(did you mean hansen\?\)"),
        ({"text": "../hansen"}, "text: .* is unknown"),
        ({"text": []}, "text: is empty; allowed: hansen"),
        ({"text": 3}, "text: '3' is unknown"),
        ({"verdict": "wrong"}, "verdict: .* allowed: confirmed, differs, not-reproducible"),
    ],
)
def test_bad_filters(asked, message):
    with pytest.raises(InputError, match=message):
        checks.audit(**asked)
