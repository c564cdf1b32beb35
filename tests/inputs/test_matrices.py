"""Matrices of weights for a grid, in every kind of file."""

import json

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from spacefactor import numeric
from spacefactor.derivations import InputError

REAL = np.array([[0.5, 1, 0.75, 0.25], [0.625, 2, 1.5, 0.125], [0.375, 0.875, 1.25, 0.5]])
COMPLEX = REAL * np.array([1, 1j, -1, 1 + 1j])
TAPER = np.outer([0.5, 1, 0.5], [0.25, 1, 1, 0.25])


def lines(matrix, between=",", around="{}", joint="\n"):
    cells = ([str(value).strip("()") for value in row] for row in matrix.tolist())
    return joint.join(around.format(between.join(row)) for row in cells)


def assert_grid(design, matrix, dx=0.5, dy=0.5):
    height, width = matrix.shape
    x, y = np.meshgrid(np.arange(width) - (width - 1) / 2, np.arange(height) - (height - 1) / 2)
    assert design.positions == pytest.approx(np.c_[dx * x.ravel(), dy * y.ravel()])
    assert design.weights == pytest.approx(matrix.ravel())
    assert any(f"{height} rows and {width} columns" in remark for remark in design.remarks)


TEXTS = {
    "w.csv": lines,
    "w.txt": lambda w: "A taper\n" + lines(w, "  "),
    "commas.csv": lambda w: lines(w, ";").replace(".", ","),
    "named.csv": lambda w: ",c1,c2,c3,c4\n" + lines(w, around="row,{}"),
    "frame.csv": lambda w: (
        ",0,1,2,3\n" + "\n".join(f"{n},{line}" for n, line in enumerate(lines(w).split()))
    ),
    "numbered.csv": lambda w: "0,1,2,3\n" + lines(w),
    "printed.txt": lambda w: "[" + lines(w, " ", "[{}]", "\n ") + "]",
    "w.py": lambda w: f"taper = np.array([\n{lines(w, ', ', '[{}],')}\n], dtype=complex)",
    "tuples.py": lambda w: f"W = [{lines(w, ', ', '({}),')}]",
    "w.m": lambda w: f"w = [{lines(w, ' ', joint='; ')}];",
    "lines.m": lambda w: f"w = [\n{lines(w, ', ')}\n];",
    "turned.m": lambda w: f"w = [{lines(w.T, ' ', '{};')}].';",
    "w.h": lambda w: f"const double w[NY][4] = {{\n{lines(w, ', ', '{{{}}},')}\n}};",
    "flat.h": lambda w: f"double w[3][4] = {{{lines(w, joint=',')}}};",
    "w.f90": lambda w: f"real :: w(3,4) = reshape([{lines(w.T, around='{}, &')[:-3]}], [3, 4])",
    "data.f90": lambda w: f"real w(3,4)\ndata w /{lines(w.T, joint=',')}/",
}


@pytest.mark.parametrize("matrix", [REAL, COMPLEX], ids=["real", "complex"])
@pytest.mark.parametrize("name", TEXTS)
def test_text_and_source(saved, name, matrix):
    assert_grid(
        numeric.analyze(saved(TEXTS[name](matrix), name), spacing="0.5,0.7"), matrix, dy=0.7
    )


def test_binary_files(tmp_path, saved):
    np.save(tmp_path / "w.npy", COMPLEX)
    savemat(tmp_path / "w.mat", {"w": COMPLEX, "n": 12})
    np.savez(tmp_path / "parts.npz", re=COMPLEX.real, im=COMPLEX.imag)
    savemat(tmp_path / "polar.mat", {"amp": abs(COMPLEX), "phase_rad": np.angle(COMPLEX)})
    for name in ("w.npy", "w.mat", "parts.npz", "polar.mat"):
        assert_grid(numeric.analyze(tmp_path / name, spacing=(0.4, 0.6)), COMPLEX, 0.4, 0.6)
    book = openpyxl.Workbook()
    for row in REAL.tolist():
        book.active.append([None, *row])
    book.save(tmp_path / "w.xlsx")
    for path in (tmp_path / "w.xlsx", saved(json.dumps({"weights": REAL.tolist()}), "w.json")):
        assert_grid(numeric.analyze(path, spacing=0.6), REAL, 0.6, 0.6)


def test_directivity_is_that_of_the_double_sum(saved):
    design = numeric.analyze(
        saved(lines(REAL)), spacing="15mm,21mm", frequency=10_000, wave_speed=300
    )
    assert_grid(design, REAL, 0.5, 0.7)
    apart = np.linalg.norm(design.positions[:, None] - design.positions, axis=2)
    power = REAL.ravel() @ np.sinc(2 * apart) @ REAL.ravel()
    assert design.directivity == pytest.approx(REAL.sum() ** 2 / power, rel=1e-12)


@pytest.mark.parametrize("matrix", [TAPER, TAPER.T, np.random.default_rng(1).random((7, 8))])
def test_a_plain_matrix_needs_no_spacing(saved, matrix):
    assert_grid(numeric.analyze(saved(lines(matrix))), matrix)


@pytest.mark.parametrize(
    ("text", "name", "options"),
    [
        ("# weights in dB\n{}", "w.csv", {}),
        ("Amplitude (dB)\n{}", "w.csv", {}),
        ("{}", "w.csv", {"columns": "amplitude_db"}),
        ("taper_db = [{}];", "w.m", {}),
    ],
)
def test_a_matrix_in_decibels(saved, text, name, options):
    path = saved(text.format(lines(20 * np.log10(TAPER))), name)
    assert_grid(numeric.analyze(path, **options), TAPER)


def test_both_readings_are_named(saved):
    path = saved("0,0.3,1\n0.5,0,0.8\n1.2,0.9,0.7\n0.1,2,0.6\n")
    with pytest.raises(InputError, match=r"columns such as .* 4 by 3 matrix"):
        numeric.analyze(path)
    assert numeric.analyze(path, columns="x,y,weight").positions.max() == 2
    assert len(numeric.analyze(path, spacing=0.5).weights) == 12
    path = saved("0,0.5\n0.5,1\n1,0.5\n")
    assert any("3 by 2 matrix" in remark for remark in numeric.analyze(path).remarks)
    assert_grid(numeric.analyze(path, spacing="0.5,0.5"), np.array([[0, 0.5], [0.5, 1], [1, 0.5]]))


@pytest.mark.parametrize(
    ("text", "name", "spacing", "cause"),
    [
        ("1,0.5,10\n2,1,20\n3,0.5,30\n", "w.csv", 0.5, "3 by 3 matrix"),
        ("0.5,10\n1,20\n0.5,30\n", "w.csv", 0.5, "3 by 2 matrix"),
        ("amplitude,phase\n0.5,10\n1,20\n", "w.csv", "0.5,0.5", "holds no matrix"),
        ("x,y,w\n0,0,1\n1,0,1\n0,1,1\n", "w.csv", "0.5,0.5", "clashes"),
        ("1,3,1\n3,,3\n1,3,1\n", "w.csv", 0.5, "row 2.*empty"),
        ("phase_deg = [5 20 30; 10 20 30; 4 5 6];", "w.m", 0.5, "alone"),
        ("w = [[1, 3, 1], [3, 9]]", "w.py", 0.5, "rows of one length"),
        ("double w[3][3] = {{1, 3, 1}, {3, 9, 3}};", "w.h", 0.5, "shape"),
        ("w = [1i 3; 3 1]';", "w.m", "0.5,0.5", "worked on"),
        ("1,3,1\n3,9,3\n\n0,5,0\n0,5,0\n", "w.csv", 0.5, "two matrices"),
        ("1,3\n3,1\n", "w.csv", "1,1,1", "those of x and y"),
        ("1,3\n3,1\n", "w.csv", "15,20mm", "one on each"),
    ],
)
def test_refusals(saved, text, name, spacing, cause):
    with pytest.raises(InputError, match=cause):
        numeric.analyze(saved(text, name), spacing=spacing)


@pytest.mark.parametrize("step", [1, -1])
def test_json_holds_amplitudes_and_phases_as_two_matrices(saved, step):
    pairs = [
        ("phase_deg", np.angle(COMPLEX, deg=True).tolist()),
        ("amplitude", abs(COMPLEX).tolist()),
    ]
    assert_grid(numeric.analyze(saved(json.dumps(dict(pairs[::step])), "w.json")), COMPLEX)
