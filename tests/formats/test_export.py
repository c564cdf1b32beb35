import math
import runpy
import shutil
import subprocess
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal.windows import chebwin

from reference import mp, precise
from spacefactor import numeric
from spacefactor.cli import main
from spacefactor.derivations import AccuracyWarning, InputError
from spacefactor.derivations.named_formulas import all_formulas
from spacefactor.formats import export, export_formula
from spacefactor.numeric.designs import workings_of
from spacefactor.numeric.handoff.rounding import FLOAT32, FLOAT64

TOOLS = {"c": "gcc", "fortran": "gfortran", "matlab": "octave-cli"}
LANGUAGES = [
    "python",
    *(
        pytest.param(name, marks=pytest.mark.skipif(not shutil.which(tool), reason=f"needs {tool}"))
        for name, tool in TOOLS.items()
    ),
]
STRICT = ["-pedantic", "-Wall", "-Werror"]


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-1500:]
    return done.stdout


def printed_by(language, folder, sources, statements, modules=()):
    """The numbers that a program prints, given the exported sources and its own statements."""
    head, body = "\n".join(sources), "\n".join(statements)
    if language == "c":
        program = f"{head}\n#include <stdio.h>\nint main(void) {{\n{body}\nreturn 0; }}\n"
        (folder / "main.c").write_text(program)
        run(folder, "gcc", "-std=c99", *STRICT, "main.c", "-lm")
    elif language == "fortran":
        uses = "".join(f"use {module}\n" for module in modules)
        (folder / "main.f90").write_text(f"{head}\nprogram main\n{uses}{body}\nend program\n")
        run(folder, "gfortran", "-std=f2008", *STRICT, "-Wno-unused-dummy-argument", "main.f90")
    else:
        (folder / "main.m").write_text(f"1;\n{head}\n{body}\n")
    command = ["octave-cli", "-qfH", "main.m"] if language == "matlab" else ["./a.out"]
    return [float(word) for word in run(folder, *command).split()]


@pytest.fixture(scope="module")
def tables():
    """Designs with their options, and what they must read back as."""
    return {
        "plain": (numeric.dolph(7, 33, spacing=0.7, scan_deg=10), {}),
        "single": (numeric.duhamel(5, 20), {"dtype": "float32"}),
        "narrow": (numeric.bayliss(12, 20, nbar=3), {"bits": 8}),
        "wide": (numeric.binomial(9), {"bits": 53}),
        "plane": (numeric.planar(numeric.dolph(3, 20)), {"bits": 17}),
        "lone": (numeric.uniform(1), {}),
        "long": (numeric.uniform(1300, spacing="1/3"), {}),
        "tiny": (numeric.measure([0, 1, 2], [1, 1e-44, 1e-60]), {"dtype": "float32"}),
    }


@pytest.mark.parametrize("language", LANGUAGES)
def test_constants_read_back_to_the_same_bits(language, tables, tmp_path):
    made = {name: export(d, language, name=name, **given) for name, (d, given) in tables.items()}
    arrays = {f"{name}_{label}": v for name, e in made.items() for label, v in e.arrays.items()}
    sources = [table.code for table in made.values()]
    if language == "python":
        (tmp_path / "tables.py").write_text("\n".join(sources))
        found = runpy.run_path(tmp_path / "tables.py")
        numbers = [number for name in arrays for number in found[name.upper()]]
        assert (found["NARROW_SCALE"], found["LONG_COUNT"]) == (127, 1300)
    else:
        statement = {
            "c": 'for (int i = 0; i < {1}; i++) printf("%.17g\\n", (double) {0}[i]);',
            "fortran": "print '(es26.17e3)', dble({0})",
            "matlab": "fprintf('%.17g\\n', double({0}));",
        }[language]
        statements = [statement.format(name, len(values)) for name, values in arrays.items()]
        modules = [f"{name}_constants" for name in made]
        numbers = printed_by(language, tmp_path, sources, statements, modules)
    assert numbers == [number for values in arrays.values() for number in values]
    assert {"plain_steering_deg", "single_weights_im", "plane_y"} <= arrays.keys()
    assert max(len(line) for source in sources for line in source.splitlines()) <= 100


def dolph_by_transform(count, level_db):
    x0 = mp.cosh(mp.acosh(mp.mpf(10) ** (mp.mpf(level_db) / 20)) / (count - 1))
    angles = [mp.pi * m / count for m in range(count)]
    samples = [mp.chebyt(count - 1, x0 * mp.cos(angle)) for angle in angles]
    weights = [
        mp.fdot(samples, [mp.cos((2 * k - count + 1) * angle) for angle in angles])
        for k in range(count)
    ]
    return [weight / max(weights) for weight in weights]


@pytest.mark.parametrize("precision", [{}, {"digits": 3}, {"exact": True}])
def test_the_true_weights_are_rounded_once(precision):
    true, array = dolph_by_transform(31, 47), numeric.dolph(31, 47, **precision)
    for dtype, bits in (("float64", 53), ("float32", 24)):
        with mp.workprec(bits):
            expected = [float(+weight) for weight in true]
        assert export(array, "c", dtype=dtype).arrays["weights"] == expected
    expected = [int(mp.nint(weight * (2**52 - 1))) for weight in true]
    assert export(array, "c", bits=53).arrays["weights"] == expected


@pytest.mark.filterwarnings("ignore::spacefactor.derivations.AccuracyWarning")
def test_ties_go_to_the_even_and_near_ties_do_not():
    # 255/6 is 42.5, and 1/6 has no finite decimal.
    assert export(numeric.binomial(5), "c", bits=9).arrays["weights"][0] == 42
    assert export(numeric.binomial(3), "c", bits=8).arrays["weights"][0] == 64
    # The edge weight is 1/2 + 1e-50 or so.
    assert export(numeric.dolph(3, 1000), "c", bits=2).arrays["weights"] == [1, 1, 1]
    assert export(numeric.binomial(3), "c", bits=2).arrays["weights"] == [0, 1, 0]
    # Through float64 this would land on the midpoint, and then go down.
    above = 1 + Fraction(1, 2**24) + Fraction(1, 2**150)
    table = export(numeric.measure([0, 1], [1, above]), "c", dtype="float32")
    assert table.arrays["weights"][1] == 1 + 2**-23


@given(st.floats(-1e38, 1e38), st.integers(-200, 0), st.integers(1, 10**20))
def test_rounding_agrees_with_the_hardware(value, shift, divisor):
    value = math.ldexp(value, shift)
    assert FLOAT32.nearest(Fraction(value)) == Fraction(float(np.float32(value)))
    assert FLOAT64.nearest(Fraction(value) / divisor) == float(Fraction(value) / divisor)


def sampled_sidelobe_db(table, inside):
    """On a fine grid, outside the minima that flank the range of u `inside`."""
    arrays, u = table.arrays, np.linspace(-1, 1, 40_001)
    weights = np.array(arrays.get("weights") or arrays["weights_re"]) + 1j * np.array(
        arrays.get("weights_im", 0)
    )
    turn = np.exp(2j * np.pi * (arrays["positions"][1] - arrays["positions"][0]) * u)
    levels = np.abs(np.polyval(weights[::-1], turn))
    minima = u[1:-1][(levels[1:-1] < levels[:-2]) & (levels[1:-1] < levels[2:])]
    outside = (u < max(minima[minima < inside[0]])) | (u > min(minima[minima > inside[1]]))
    return 20 * np.log10(levels[outside].max() / levels.max())


@pytest.mark.parametrize(
    ("count", "level", "options"),
    [(16, 60, {"bits": 8}), (120, 50, {"bits": 7}), (120, 50, {}), (24, 160, {"dtype": "float32"})],
)
def test_the_level_that_survives(count, level, options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        table = export(numeric.dolph(count, level), "c", **options)
    found = table.sidelobes_db["peak_sidelobe_db"]
    assert found == pytest.approx(sampled_sidelobe_db(table, (0, 0)), abs=0.011)
    assert f"numbers: {found:.2f} dB. Before rounding: -{level}.00 dB" in table.code
    assert len(caught) == (found > 1 - level) == bool(options)


def test_a_shaped_beams_ripple_is_no_sidelobe():
    table = export(numeric.fourier(21, "flat", from_deg=-30, to_deg=30), "c", bits=8)
    expected = sampled_sidelobe_db(table, (-0.5, 0.5))
    assert table.sidelobes_db["peak_sidelobe_db"] == pytest.approx(expected, abs=0.011)


def test_the_level_over_a_searchs_region():
    table = export(numeric.minimax(8, u_min=0.4, u_max=0.8), "c", bits=10)
    u, arrays = np.linspace(0.4, 0.8, 4001), table.arrays
    levels = np.abs(np.exp(2j * np.pi * np.outer(u, arrays["positions"])) @ arrays["weights"])
    expected = 20 * np.log10(levels.max() / abs(sum(arrays["weights"])))
    assert table.sidelobes_db["region_sidelobe_db"] == pytest.approx(expected, abs=0.011)


TYPED = [
    "1/2*x + 3/4 - x^3/(7*y^2) + (-x)^3 + 2^x + 1/sqrt(y) + 1/y + 1/(x*y)^2",
    "N/n + 10^20*x^(1/3) + 12345678901234567890*x + e^(-x)/(1/3)",
    "max(1, x, 2*y)/min(x, 1/2) + abs(x - y) + sqrt(2)*atan2(x, 1) + log10(y)",
    "cot(x) + sec(x)*sinc(y) + x/csch(y) + factorial(x) + erf(x) + J0(x) - Y1(y) + euler_gamma",
    "(x + y)^(-2) - (x^y)^x + x^(y^x) + (x/y)^(3/2) - x^(-y) + pi^2/6",
    "T_60(x) + T_7(-y)/T_6(y) + T_5(-x)",
]
TYPED_IN_MPMATH = [
    lambda x, y: x / 2 + 0.75 - x**3 / (7 * y**2) - x**3 + 2**x + y**-0.5 + 1 / y + (x * y) ** -2,
    lambda big, n, x: big / n + 10**20 * mp.cbrt(x) + 12345678901234567890 * x + 3 * mp.exp(-x),
    lambda x, y: max(1, x, 2 * y) / min(x, 0.5) + abs(x - y) + 2**0.5 * mp.atan(x) + mp.log10(y),
    lambda x, y: (
        mp.cot(x)
        + mp.sec(x) * mp.sinc(y)
        + x * mp.sinh(y)
        + mp.factorial(x)
        + mp.erf(x)
        + mp.j0(x)
        - mp.bessely(1, y)
        + mp.euler
    ),
    lambda x, y: (x + y) ** -2 - (x**y) ** x + x ** (y**x) + (x / y) ** 1.5 - x**-y + mp.pi**2 / 6,
    lambda x, y: mp.chebyt(60, x) - mp.chebyt(7, y) / mp.chebyt(6, y) - mp.chebyt(5, x),
]


@pytest.fixture(scope="module")
def cases():
    """Each formula with a point at which it is real, unless it is meant to be complex."""
    random, found = np.random.default_rng(1), []
    for label, formula in all_formulas().items():
        inner = formula.expression.atoms(sp.Pow, sp.Function)
        function = sp.lambdify(formula.arguments, [formula.expression, *inner], "mpmath")
        for _ in range(200):
            draws = zip(formula.arguments, random.uniform(0.2, 3, 12).tolist(), strict=False)
            point = [math.ceil(1 + 3 * x) / 1 if s.is_integer else round(x, 3) for s, x in draws]
            try:
                with mpmath.workdps(30):
                    value, *steps = map(complex, function(*map(mpmath.mpf, point)))
            except ValueError:  # A pole of gamma.
                continue
            if formula.expression.has(sp.I) or not any(step.imag for step in steps):
                break
        found.append((label, point, value))
    for text, function in zip(TYPED, TYPED_IN_MPMATH, strict=True):
        point = [0.7, 1.9, 1.3][: function.__code__.co_argcount]
        found.append((text, point, complex(function(*precise(point)))))
    return found


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_formula_runs_or_is_refused(language, cases, tmp_path):
    sources, calls, refused = [], {}, []
    for index, (formula, point, value) in enumerate(cases):
        try:
            sources.append(export_formula(formula, language, name=f"f{index}_"))
        except InputError as problem:
            refused.append(problem.cause.split()[1].rstrip(","))
        else:
            calls[f"f{index}_"] = point, value
    compiled = {"besseli", "besselj", "Si", "Ci"}  # They have J of whole orders only.
    lacking = {"hyper"} | (set() if language in ("python", "matlab") else compiled)
    assert set(refused) <= lacking
    if language == "python":
        (tmp_path / "functions.py").write_text("\n".join(sources))
        functions = runpy.run_path(tmp_path / "functions.py")
        values = [complex(functions[name](*point)) for name, (point, _) in calls.items()]
    else:
        statement, suffix = {
            "c": ('printf("%.17g %.17g\\n", creal({0}), cimag({0}));', ""),
            "fortran": ("print '(2es26.17e3)', &\n(1d0, 0d0)*{0}", "d0"),
            "matlab": ("fprintf('%.17g %.17g\\n', real({0}), imag({0}));", ""),
        }[language]
        statements = [
            statement.format(f"{name}({', '.join(f'{x}{suffix}' for x in point)})")
            for name, (point, _) in calls.items()
        ]
        modules = [f"{name}_formula" for name in calls]
        parts = printed_by(language, tmp_path, sources, statements, modules)
        values = list(map(complex, parts[::2], parts[1::2]))
    assert values == pytest.approx([value for _, value in calls.values()], rel=1e-11, abs=1e-14)


def test_python_functions_take_arrays_of_integers(tmp_path):
    export_formula("n^30 + 1/n^2", name="f", output=tmp_path / "f.py")
    values = runpy.run_path(tmp_path / "f.py")["f"](np.array([1, 10]))
    assert values == pytest.approx([2, 1e30])


def test_users_text_stays_in_its_comment(tmp_path):
    array = numeric.measure([0, 1], [1, 1])
    workings_of(array).values["file"] = "coding: rot13 */ é\nimport os ??/ \\"
    for language, mark in {"c": "//", "fortran": "!", "matlab": "%", "python": "#"}.items():
        code = export(array, language).code
        header = code.split("\n\n")[0].splitlines()
        assert code.isascii()
        assert all(line.startswith(mark) for line in header)
        assert "import os" in " ".join(header[2:])
        assert not any(bad in code for bad in ("\\", "??"))


def test_the_command(tmp_path, capsys):
    line = ["export", "dolph", "--elements", "9", "--sidelobe-db", "50", "--bits", "16"]
    assert main([*line, "--output", str(tmp_path / "taper.py")]) == 0
    expected = np.round(chebwin(9, 50) * 32767).tolist()
    assert list(runpy.run_path(tmp_path / "taper.py")["DOLPH_WEIGHTS"]) == expected
    assert main(["export", "formula", "x^2", "--output", str(tmp_path / "squared.m")]) == 0
    assert "function value = squared(x)" in (tmp_path / "squared.m").read_text()
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("arguments", "parameter"),
    [
        ("uniform --elements 3", "language"),
        ("uniform --elements 3 --language rust", "language"),
        ("uniform --elements 3 --language c --bits 1", "bits"),
        ("uniform --elements 3 --language c --dtype fixed", "bits"),
        ("uniform --elements 3 --language c --dtype float32 --bits 8", "bits"),
        ("uniform --elements 3 --language c --name a;b", "name"),
        ("uniform --elements 200000 --language c", "elements"),
        ("uniform --elements 30 --language c --bits 3 --normalize sum", "normalize"),
        ("binomial --elements 5 --language c --bits 8 --normalize edge", "normalize"),
        ("binomial --elements 200 --language c --dtype float32 --normalize edge", "normalize"),
        ("formula chebyshev.x0 --language c", "formula"),
        ("formula apertures.disc_peak --language c", "language"),
        ("formula U_60(x) --language python", "formula"),
        ("formula x/0 --language c", "formula"),
        ("formula 2^(x+9^99) --language c", "formula"),
        ("formula x*exp(1000) --language c", "formula"),
        ("formula sum(k,k,1,n) --language c", "formula"),
        ("formula x --language c --name double", "name"),
    ],
)
def test_bad_input(arguments, parameter, capsys):
    assert main(["export", *arguments.split()]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert err.startswith(f"spacefactor: error: {parameter}:")


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("exp(j x)/(1 + j y)", np.exp(-0.7j) / (1 + 1.3j)),
        ("(x + j y)^200 2^(j x)", (-0.7 + 1.3j) ** 200 * 2**-0.7j),
        ("log(x + j y)", np.log(-0.7 + 1.3j)),
        ("sin(exp(j x) (2 - j y))^2", np.sin(np.exp(-0.7j) * (2 - 1.3j)) ** 2),
        ("sqrt(x + j y) abs(x + j y)", np.sqrt(-0.7 + 1.3j) * abs(-0.7 + 1.3j)),
    ],
)
def test_complex_quotients_and_logarithms_are_exported(formula, value):
    names = {}
    exec(export_formula(formula, "python"), names)  # noqa: S102
    assert names["formula"](-0.7, 1.3) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("formula", "name", "cause"),
    [("x acos(2)", "f", "not real"), ("x (-8)^(1/3)", "f", "not real"), ("x", "y0", "language")],
)
def test_what_would_not_compile_is_refused(formula, name, cause):
    with pytest.raises(InputError, match=cause):
        export_formula(formula, "c", name=name)
