import ast
import doctest
import importlib
import inspect
import pkgutil
import shutil
import subprocess
from pathlib import Path

import pytest

from spacefactor import checks, derivations, formats, numeric
from spacefactor.core.catalogue import METHODS, TOPICS
from spacefactor.derivations.formula import Formula
from spacefactor.derivations.sources.forms import source_form
from spacefactor.numeric.arithmetic import lambdified
from spacefactor.numeric.sources.survey import survey

ROOT = Path(__file__).parent.parent
LAYERS = ["core", "inputs", "derivations", "numeric", "checks", "formats", "cli"]
MODULES = [
    found.name
    for layer in LAYERS
    for found in pkgutil.walk_packages([str(ROOT / layer)], f"spacefactor.{layer}.")
    if not found.name.endswith("__main__")
]


def imports_of(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            yield [*base, *(node.module or node.names[0].name).split(".")][0]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_above_it(layer):
    used = {name for path in (ROOT / layer).rglob("*.py") for name in imports_of(path)}
    forbidden = {"spacefactor", *LAYERS[LAYERS.index(layer) + 1 :]}
    if layer in ("derivations", "cli"):
        forbidden |= {"numpy", "scipy", "mpmath", "gmpy2"}
    assert layer in used
    assert not used & forbidden


@pytest.mark.parametrize("layer", LAYERS)
def test_no_module_can_take_the_place_of_a_public_name(layer):
    package = importlib.import_module(f"spacefactor.{layer}")
    assert all(hasattr(package, name) for name in package.__all__)
    assert not {f"{package.__name__}.{name}" for name in package.__all__} & set(MODULES)


def test_no_text_reaches_eval_or_sympify():
    called = {
        getattr(node.func, "attr", getattr(node.func, "id", None))
        for layer in LAYERS
        for path in (ROOT / layer).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call) and getattr(node.func, "attr", None) != "eval"
    }
    assert "lambdify" in called
    assert not called & {"eval", "sympify", "parse_expr"}


def test_examples_in_docstrings():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("name", METHODS)
def test_each_method_has_a_function_with_the_catalogues_parameters(name):
    entry, function = METHODS[name], getattr(numeric, name.replace("-", "_"))
    signature = inspect.signature(function).parameters
    assert function.__name__ in numeric.__all__
    assert set(signature) == {p.name for p in entry.parameters} | {"normalize", "digits", "exact"}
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


def test_what_is_lambdified_is_what_is_derived(monkeypatch, tmp_path):
    compiled = []
    for compiler in (lambdified.for_numpy, lambdified.for_context):
        compiler.cache_clear()
    original = lambdified._lambdify

    def recording(arguments, expression, **options):
        compiled.append(expression)
        return original(arguments, expression, **options)

    monkeypatch.setattr(lambdified, "_lambdify", recording)
    more = [("superdirective", {"elements": 3, "spacing": 0.2, "dipole_length": 0.5, "max_q": 3})]
    for name, parameters in [*((name, entry.example) for name, entry in METHODS.items()), *more]:
        array = numeric.design(name, **parameters)
        assert len(array.weights) == len(array.positions) == len(array.steering_deg)
        assert array.quantities["directivity"] > 1
        assert all(getattr(array, own).ndim for own in (*array._lists, *array._series))
        assert len(array.nulls_deg) + len(array.filled_nulls)

    derived = [derivations.derive(name) for name in TOPICS]
    stated = [step._formula for each in derived for step in each.steps if step._formula]
    stated += [
        survey(source_form(m.read(m.example))).density
        for m in METHODS.values()
        if "source" in m.example
    ]
    stated += [part for formula in stated for part in linear_factors(formula)]
    assert set(compiled) <= {formula.expression for formula in stated}
    for name, entry in METHODS.items():
        derived.append(derivations.derive(name, **entry.example))
        assert derived[-1].steps[-1].relation.rhs in compiled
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
