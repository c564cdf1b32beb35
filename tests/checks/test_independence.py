"""`check` shares no algorithm with `numeric`, and so sees a fault in any number that it gives."""

import ast
import copy
import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from reference import mp, precise
from spacefactor import checks, formats
from spacefactor.checks import reports
from spacefactor.checks.reference.lobes import Pattern
from spacefactor.checks.subject import Subject
from spacefactor.core.catalogue.entries import METHODS
from spacefactor.core.errors import UndecidedError
from spacefactor.formats.documents import document
from spacefactor.inputs.parameters import read_parameters
from spacefactor.numeric import design
from spacefactor.numeric.geometry.rings import Rings
from spacefactor.numeric.pattern.lobes import Lobes
from spacefactor.numeric.pattern.power import Powers
from spacefactor.numeric.planes.model import Planar

ROOT = Path(checks.__file__).parent
OTHER_TOOLS = {"verification", "validation", "audits", "condition_numbers.py", "__init__.py"}
ALLOWED = {
    "numeric.designs.Design",
    "numeric.tolerances.results.Tolerance",
    *(f"numeric.rules.rule.{n}" for n in ("Rule", "rule")),
    *(f"numeric.methods.{n}" for n in ("build", "design")),
    "numeric.sweeps.table",
}
DIGITS = 12
UNCHECKED = {
    "doyle": ("errors",),
    "elliott": ("iterations",),
    "orchard": ("iterations",),
    "matrix-pencil": ("positions",),
}


def test_check_imports_only_the_public_results_of_numeric():
    paths = [p for p in ROOT.rglob("*.py") if p.relative_to(ROOT).parts[0] not in OTHER_TOOLS]
    assert len(paths) > 50
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    name = f"{getattr(node, 'module', None) or ''}.{alias.name}"
                    parts = set(name.split("."))
                    assert "numeric" not in parts or name in ALLOWED, (path, name)
                    assert not parts & {"flint", "arithmetic", "lambdified", *OTHER_TOOLS}, (
                        path,
                        name,
                    )
            elif isinstance(node, ast.Attribute):
                assert node.attr not in ("_workings", "_recipe", "_compute"), path


def failed(method, **parameters):
    report = checks.check(method, digits=DIGITS, **(parameters or METHODS[method].example))
    return " ".join(finding.name for finding in report.findings if not finding.passed)


def spoil(monkeypatch, kind, name, change):
    original = vars(kind)[name]
    function = getattr(original, "func", original)

    def spoilt(*arguments, **keywords):
        value = function(*arguments, **keywords)
        return None if value is None else change(value)

    monkeypatch.setattr(kind, name, spoilt if function is original else property(spoilt))


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_faults_in_numerics_metrics_fail_every_method(method, monkeypatch):
    spoil(monkeypatch, Lobes, "peak_sidelobe_db", lambda level: level + 1)
    spoil(monkeypatch, Lobes, "half_power_beamwidth_deg", lambda width: width * 11 / 10)
    spoil(monkeypatch, Lobes, "nulls_deg", lambda nulls: nulls[1:] if nulls else [0])
    for kind in (Planar, Rings):
        spoil(monkeypatch, kind, "peak_sidelobe_db", lambda level: level + 1)
    spoil(monkeypatch, Powers, "figure", lambda figure: figure * 101 / 100)
    names, array = failed(method), design(method, **METHODS[method].example)
    assert all(word in names for word in ("beamwidth", "every null", "directivity", "efficiency"))
    if METHODS[method].is_planar:
        assert "cut_sidelobe_db" in names
        assert "over the disc" in names
    elif array.peak_sidelobe_db is not None:
        assert "peak_sidelobe_db" in names


def test_the_first_null_is_not_just_any_null(monkeypatch):
    # With this first null, the second is at 25 degrees.
    x0 = mp.cospi(mp.mpf(3) / 30) / mp.cospi(mp.sinpi(mp.mpf(25) / 180) / 2)
    first = mp.degrees(mp.asin(2 * mp.acos(mp.cospi(mp.one / 30) / x0) / mp.pi))
    wrong = design("dolph", elements=16, first_null_deg=mp.nstr(first, 60), digits=90)
    assert min(abs(angle - 25) for angle in wrong.nulls_deg) < 1e-50
    monkeypatch.setattr(reports, "build", lambda *_: wrong)
    assert "the first null" in failed("dolph", elements=16, first_null_deg=25)


@pytest.mark.slow
@pytest.mark.parametrize("step", ["erf", "tanh"])
@pytest.mark.parametrize(
    ("method", "name", "more"),
    [
        ("gauss", "source", {}),
        ("equal-area", "source", {}),
        ("fourier", "shape", {"from_deg": -30, "to_deg": 30}),
    ],
)
def test_an_array_that_misses_a_narrow_feature_fails(method, name, more, step, monkeypatch):
    text = f"1+{step}(1e6*(t-0.3))-{step}(1e6*(t-0.3001))"
    text = text.replace("(t", "(u") if name == "shape" else text
    blind = design(method, elements=3, digits=90, **more, **{name: "1"})
    monkeypatch.setattr(reports, "build", lambda *_: blind)
    monkeypatch.setattr(Subject, "compare", stopping_at_a_failure)
    with pytest.raises(Caught, match="quadrature"):
        checks.check(method, digits=DIGITS, elements=3, **more, **{name: text})


class Caught(Exception):
    pass


COMPARE = Subject.compare


def stopping_at_a_failure(subject, *arguments, **options):
    COMPARE(subject, *arguments, **options)
    if not subject.findings[-1].passed:
        raise Caught(subject.findings[-1].name)


def wrong(value):
    if isinstance(value, np.ndarray):
        if not value.size:
            return np.array([[mp.one, mp.one]] if value.ndim > 1 else [mp.one])
        value = value.astype(object)
        value.flat[value.size // 2] = wrong(value.flat[value.size // 2])
        return value
    if isinstance(value, int):
        return not value if isinstance(value, bool) else value + 1
    return -mp.one if value is None else precise(value) * (1 + mp.mpf(10) ** -7) or mp.mpf(10) ** -7


def printed(array):
    record = document(array)
    others = {"method", "parameters", "digits", "exact", "quantities", "assurance", "remarks"}
    return [*(record.keys() - others), *record["quantities"]]


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_a_wrong_number_fails_unless_it_is_listed_as_unchecked(method, monkeypatch):
    entry, example, precise_design = (
        METHODS[method],
        METHODS[method].example,
        reports._precise_design,
    )
    # The other routes would catch a fault that is planted in only one, and hide a weak check.
    for module in ("metrics", "planes.metrics"):
        monkeypatch.setattr(f"spacefactor.checks.{module}.compare_other_routes", lambda *_: None)
    right = precise_design(entry, read_parameters(entry, example), DIGITS)
    names = reports.results_of(entry)
    assert set(printed(right)) <= set(names)
    monkeypatch.setattr(reports, "_precise_design", lambda *_: right)
    lobes = cache(Pattern)
    monkeypatch.setattr(
        Subject,
        "lobes",
        property(lambda s: lobes(s.ctx, tuple(s.positions), tuple(s.weights), s.held)),
    )
    report = checks.check(method, digits=DIGITS, **example)
    assert (report.verdict, report.unchecked) == ("pass", UNCHECKED.get(method, ()))
    monkeypatch.setattr(Subject, "compare", stopping_at_a_failure)
    survivors = []
    for name in (name for name in names if name not in report.unchecked):
        spoilt = copy.copy(right)
        vars(spoilt)[name] = wrong(getattr(right, name))
        monkeypatch.setattr(reports, "_precise_design", lambda *_, spoilt=spoilt: spoilt)
        try:
            checks.check(method, digits=DIGITS, **example)
        except Caught:
            continue
        survivors.append(name)
    assert survivors == []


def test_a_new_quantity_is_reported_as_unchecked(monkeypatch):
    monkeypatch.setitem(METHODS, "uniform", replace(METHODS["uniform"], quantities={"new": ""}))
    report = checks.check("uniform", elements=2)
    assert report.unchecked == ("new",)
    assert json.loads(formats.render(report, "json"))["unchecked"] == ["new"]
    assert "Unchecked: new." in formats.render(report, "text")


def test_what_the_reference_cannot_decide_is_skipped_and_unchecked(monkeypatch):
    monkeypatch.setattr("spacefactor.checks.reference.lobes._MOST_WORK", 0)
    report = checks.check("binomial", elements=4)
    assert "peak_sidelobe_db (too many lobes and elements)" in report.skipped
    assert {"peak_sidelobe_db", "nulls_deg", "directivity"} <= set(report.unchecked)


def test_a_check_does_not_pass_without_the_methods_own_equations(monkeypatch):
    monkeypatch.setattr("spacefactor.checks.reference.cover._MOST_DISCS", 2)
    with pytest.raises(UndecidedError, match="own equations is skipped"):
        checks.check("gauss", elements=2, source="1/(7+5t)", digits=5)
