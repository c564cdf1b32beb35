"""What an editor and a type checker make of the public names."""

import doctest
import importlib
import inspect
import pkgutil
import re
import subprocess
import sys
import typing
from pathlib import Path

import numpy as np
import pytest
from numpy.typing import NDArray

from spacefactor import checks, derivations, formats, numeric
from spacefactor.core.catalogue.entries import ALL_METRICS, METHODS, TAPER_FIGURES
from spacefactor.core.catalogue.parameters import Choice
from spacefactor.numeric.designs import Result

ROOT = Path(__file__).parent.parent
FUNCTIONS = {
    f"{package.__name__.partition('.')[2]}.{name}": getattr(package, name)
    for package in (derivations, numeric, checks, formats)
    for name in package.__all__
    if inspect.isfunction(getattr(package, name))
}
LAYERS = ["core", "inputs", "derivations", "numeric", "checks", "formats", "cli"]


def sections(function):
    parts = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(function), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def described(function):
    """Each documented parameter with its text."""
    entries = re.findall(r"^(\S.*)\n((?: .*\n)+)", sections(function).get("Parameters", ""), re.M)
    return {
        name.strip(" *"): " ".join(text.split())
        for names, text in entries
        for name in names.partition(" : ")[0].split(",")
    }


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_public_function_is_documented(name):
    function = FUNCTIONS[name]
    assert {"Returns", "Notes", "References", "Examples"} <= sections(function).keys()
    assert described(function).keys() == inspect.signature(function).parameters.keys()
    is_method = name.partition(".")[2].replace("_", "-") in METHODS
    assert is_method or f"`{name}`" in (ROOT / "docs/api.md").read_text()


@pytest.mark.parametrize("name", METHODS)
def test_a_methods_function_gives_the_catalogues_units_and_choices(name):
    function = getattr(numeric, METHODS[name].identifier)
    texts, signature = described(function), inspect.signature(function).parameters
    for parameter in METHODS[name].parameters:
        assert parameter.unit in texts[parameter.name]
        if isinstance(parameter, Choice):
            offered = re.findall(r"'([\w-]+)'", str(signature[parameter.name].annotation))
            assert tuple(offered) == parameter.choices


def test_examples_in_docstrings():
    names = [
        found.name
        for layer in LAYERS
        for found in pkgutil.walk_packages([str(ROOT / layer)], f"spacefactor.{layer}.")
        if not found.name.endswith("__main__")
    ]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > len(FUNCTIONS)
    assert sum(result.failed for result in results) == 0


def is_of_type(value, declared):
    if typing.get_origin(declared) in (np.ndarray, NDArray):  # Newer NumPy keeps the alias.
        kind = typing.get_args(declared)[-1]
        (kind,) = typing.get_args(kind) or [kind]
        return isinstance(value, np.ndarray) and (value.dtype == kind or not value.size)
    if options := typing.get_args(declared):
        return any(is_of_type(value, option) for option in options)
    return type(value) is declared


@pytest.mark.parametrize("digits", [None, 12])
@pytest.mark.parametrize("name", METHODS)
def test_each_result_has_the_type_that_is_declared(name, digits):
    entry = METHODS[name]
    design = numeric.design(name, digits=digits, **entry.example)
    results = dict(inspect.getmembers(type(design), lambda member: isinstance(member, Result)))
    shared = {"positions", "weights", "steering_deg", "nulls_deg", "filled_nulls", *ALL_METRICS}
    assert results.keys() == {
        *shared,
        *TAPER_FIGURES,
        *entry.quantities,
        *entry.lists,
        *entry.series,
    }
    for own, result in results.items():
        declared = typing.get_args(result.__orig_class__)[1 if digits else 0]
        assert is_of_type(getattr(design, own), declared), own


USERS_SCRIPT = """
from fractions import Fraction
from typing import assert_type

import numpy as np
from numpy.typing import NDArray

from spacefactor import formats, numeric

d = numeric.dolph(10, sidelobe_db=26)
assert_type(d.x0, float)
assert_type(d.directivity, float)
assert_type(d.peak_sidelobe_db, float | None)
assert_type(d.scanned_sidelobe_db(30), float | None)
assert_type(d.weights, NDArray[np.float64])
assert_type(numeric.taylor(16, 30).nbar_used, int)
assert_type(numeric.design("uniform", elements=4).efficiency, float)
assert_type(numeric.measure([0, 0.5], [1, 1]).q, float)
assert_type(numeric.dolph(10, 26, digits=30).x0.digits, int)
assert_type(numeric.dolph(10, 26, digits=30).weights, NDArray[np.object_])
numeric.dolph(4, ratio=5, exact=True).x0.evalf(30)
designs: list[numeric.Design] = [d, numeric.uniform(4, digits=20), numeric.planar(d)]
formats.plot(d, "polar")
assert_type(numeric.dolph(np.int64(4), 30).x0, float)
assert_type(numeric.array_factor([Fraction(0), Fraction(1, 3)], [1, 1j], 0.1), np.complex128)
assert_type(numeric.array_factor(d.positions, d.weights, [0.1]), NDArray[np.complex128])


def either(digits: int | None) -> None:
    weights = numeric.dolph(4, 30, digits=digits).weights
    assert_type(weights, NDArray[np.float64] | NDArray[np.object_])


d.wieghts  # wrong
d.directivity + "x"  # wrong
numeric.dolph(10, sidelobe_db=26, normalize="peek")  # wrong
numeric.uniform(4).x0  # wrong
numeric.thinned(9, 19, search="best")  # wrong
numeric.dolf(10, 26)  # wrong
formats.render(d, "jsno")  # wrong
"""


@pytest.mark.slow
def test_mypy_finds_the_mistakes_in_a_users_script_and_no_others(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "spacefactor").symlink_to(ROOT)
    (tmp_path / "script.py").write_text(USERS_SCRIPT)
    options = ["--strict", "--follow-imports=silent", "--explicit-package-bases", "script.py"]
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *options], cwd=tmp_path, capture_output=True, text=True
    )
    found = {int(line) for line in re.findall(r"^script.py:(\d+): error", done.stdout, re.M)}
    lines = enumerate(USERS_SCRIPT.splitlines(), 1)
    assert found == {number for number, line in lines if line.endswith("# wrong")}, done.stdout
