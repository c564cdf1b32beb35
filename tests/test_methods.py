import inspect
import shutil
import subprocess

import pytest
import sympy

from spacefactor import checks, derivations, formats, numeric
from spacefactor.core.catalogue.entries import METHODS, TOPICS
from spacefactor.derivations import lambdified
from spacefactor.derivations.formula import Formula


@pytest.mark.parametrize("name", METHODS)
def test_each_method_has_a_function_with_the_catalogues_parameters(name):
    entry, function = METHODS[name], getattr(numeric, name.replace("-", "_"))
    signature = inspect.signature(function).parameters
    assert function.__name__ in numeric.__all__
    shared = {"normalize", "digits", "exact", "options"}
    assert set(signature) == {p.name for p in entry.parameters} | shared
    for parameter in entry.parameters:
        default = signature[parameter.name].default
        if parameter.required:
            assert default is inspect.Parameter.empty
        else:
            assert (default is not None and parameter.read(default)) == (parameter.default or False)


@pytest.mark.parametrize("name", METHODS)
def test_each_method_passes_a_check_of_its_own(name):
    report = checks.check(name, **METHODS[name].example)
    assert report.verdict == "pass"
    assert not report.skipped


@pytest.mark.slow
def test_what_is_lambdified_is_what_is_derived(monkeypatch, tmp_path):
    compiled = []
    for name in ("for_numpy", "for_arb", "_routine", "_over_pi"):
        getattr(lambdified, name).cache_clear()
    by_sympy, for_balls = sympy.lambdify, lambdified._routine

    def in_float64(arguments, expression, *more, **options):
        compiled.append(expression)
        return by_sympy(arguments, expression, *more, **options)

    def in_balls(formula, *angles):
        compiled.append(formula.expression)
        return for_balls(formula, *angles)

    monkeypatch.setattr(sympy, "lambdify", in_float64)
    monkeypatch.setattr(lambdified, "_routine", in_balls)
    more = [("superdirective", {"elements": 3, "spacing": 0.2, "dipole_length": 0.5, "max_q": 3})]
    for name, parameters in [*((name, entry.example) for name, entry in METHODS.items()), *more]:
        array = numeric.design(name, **parameters)
        assert len(array.weights) == len(array.positions) == len(array.steering_deg)
        assert array.quantities["directivity"] > 1
        assert all(
            getattr(array, own).ndim for own in (*METHODS[name].lists, *METHODS[name].series)
        )
        assert len(array.nulls_deg) + len(array.filled_nulls)
    for with_shortcut in (numeric.dolph(8, 30), numeric.taylor(16, 30, 4), numeric.kaiser(8, 3)):
        assert len(with_shortcut.weights)

    derived = [derivations.derive(name) for name in TOPICS]
    stated = [step._formula for each in derived for step in each.steps if step._formula]
    stated += [part for formula in stated for part in linear_factors(formula)]
    known = {formula.expression for formula in stated}
    assert set(compiled) <= known | {sympy.expand_mul(angle / sympy.pi) for angle in known}
    for name, entry in METHODS.items():
        derived.append(derivations.derive(name, **entry.example))
        last = derived[-1].steps[-1]
        parts = [part.expression for part in linear_factors(last._formula)] if last._formula else []
        forms = [last.relation.rhs], [sympy.expand_mul(last.relation.rhs / sympy.pi)], parts
        assert any(form and set(form) <= set(compiled) for form in forms), name
    if shutil.which("pdflatex"):  # Here, because deriving them all again would be slow.
        assert_latex_compiles(derived, tmp_path)


def assert_latex_compiles(results, folder):
    body = "\n\n".join(formats.render(result, "latex") for result in results)
    preamble = r"\documentclass{article}\usepackage{amsmath,longtable}\begin{document}"
    (folder / "all.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-800:]


def linear_factors(formula: Formula):
    try:
        return formula.linear_factors()
    except ValueError:
        return ()
