import cmath
import json
import math
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from reference import mp
from spacefactor.derivations import InputError
from spacefactor.inputs.files.against_angle import read_gains, read_mask
from spacefactor.inputs.files.arrays import read_array_file
from spacefactor.inputs.files.columns import read_columns
from spacefactor.inputs.files.samples import read_samples
from spacefactor.numeric import analyze

PLACES, WEIGHTS = [-0.75, 0, 0.5, 1.25], [0.25, 1, -0.625, 0.5]
ROWS = "-0.75,0.25\n0,1\n0.5,-0.625\n1.25,0.5\n"
CLEAN = "position,weight\n" + ROWS
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def numbers(path, **options):
    array = read_array_file(path, **options)
    places = [float(cell.real) for axis in array.axes for cell in axis]
    return places, [complex(cell.real, cell.imag) for cell in array.weights]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        ROWS,
        EUROPEAN,
        CLEAN.encode("utf-8-sig"),
        *(CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("Größe der Gruppe\n" + EUROPEAN).encode("cp1252"),
        ("Таблица элементов решётки\n" + CLEAN).encode("cp1251"),
        ("アレーの重み\n" + CLEAN).encode("cp932"),
        CLEAN.replace("position", "x (λ)").encode("cp1253"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace("\n", ",,\n,,,\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        EUROPEAN.replace(";", " "),
        CLEAN.upper(),
        CLEAN.replace("-", "\N{MINUS SIGN}"),
        "sep=;\n" + EUROPEAN,
        "Dolph taper, 4 elements, 26 dB\nElements,4\n\n" + CLEAN,
        "Weights of the array for the test range\n" + ROWS.replace(",", " "),
        "# a comment, 1, 2\n% another\n" + CLEAN.replace("0,1\n", "0,1  # peak\n// gone,3\n"),
        "# weight position\n0.25 -0.75\n1 0\n-0.625 0.5\n0.5 1.25\n",
        "Position,Amplitude\n(wavelengths),(linear)\n" + ROWS,
        "Position,Amplitude\n-,-\n" + ROWS,
        CLEAN + "Total,1.125\n",
        CLEAN + "\nMeasured on Monday\n",
        ",x,w\n0,-0.75,0.25\n1,0,1\n2,0.5,-0.625\n3,1.25,0.5\n",
        'name,x,w,note\nA,-0.75,0.25,"a,\nb"\nB,0,1,\nC,0.5,-0.625,\nD,1.25,0.5,end\n',
        "x,y,z,w\n0,2,-0.75,0.25\n0,2,0,1\n0,2,0.5,-0.625\n0,2,1.25,0.5\n",
        "x,w\n1.25,0.5\n0,1\n-0.75,0.25\n0.5,-0.625\n",
        '"x","w"\n"-0,75","0,25"\n"0","1"\n"0,5","-0,625"\n"1,25","0,5"\n',
        "```\n| x | w |\n| --- | --- |\n|-3/4|2.5D-1|\n|0|1|\n|1/2|-5/8|\n|5/4|.5|\n```\n",
        "-0.75 0 0.5 1.25\n0.25 1 -0.625 0.5\n",
        "Weight,0.25,1,-0.625,0.5\nPosition,-0.75,0,0.5,1.25\n",
        json.dumps({"Positions": PLACES, "Weights": WEIGHTS, "name": "mine"}),
        json.dumps([{"x": x, "w": w} for x, w in zip(PLACES, WEIGHTS, strict=True)]),
        json.dumps(list(zip(PLACES, WEIGHTS, strict=True))),
    ],
)
def test_a_table_as_people_save_it(saved, content):
    assert numbers(saved(content)) == (PLACES, WEIGHTS)


@pytest.mark.parametrize(
    "content",
    [
        "0.25\n1\n-0.625\n0.5",
        "0,25\n1\n-0,625\n0,5\n",
        "Gewicht\n0,25\n1,0\n-0,625\n0,5\n",
        "Taper for 30 dB\n0.25\n1\n-0.625\n0.5",
        *(
            f"{title}\n0.25\n1\n-0.625\n0.5"
            for title in ("X band", "SLL (dB): 26", "# sidelobe_db = 26", "# half wavelength")
        ),
        "0.25, 1, -0.625, 0.5,",
        "0,25;1;-0,625;0,5",
        "w1,w2,w3,w4\n0.25,1,-0.625,0.5",
        "weights: 0.25 1 -0.625 0.5",
        "w = [0.25 1 ...\n -0.625 0.5];",
        "double w[4] = {0.25, 1,\n -0.625, 0.5};",
        "[0.25, 1, -0.625, 0.5]",
        "n,I\n2,1\n1,0.25\n3,-0.625\n4,0.5\n",
        "1,0.25\n2,1\n3,-0.625\n4,0.5\n",
    ],
)
def test_weights_alone(saved, content):
    assert numbers(saved(content)) == ([], WEIGHTS)


@pytest.mark.parametrize(
    "content",
    [
        "1+0i\n-0.1i\n-10\n",
        "(1+0j), -0.1j, (-10-0j)",
        "1.0 + 0.0i   0.0 - 0.1i   -10.0 + 0.0i",
        " (1.0e+00+0.0e+00j)\n (0.0e+00+-1.0e-01j)\n (-1.0e+01+0.0e+00j)\n",
        "1;-j0,1;-10+J0",
        "Real,Imag\n1,0\n0,-0.1\n-10,0\n",
        "I,Q\n1,0\n0,-0.1\n-10,0\n",
        "Mag,Phase\n1,0\n0.1,-90\n10,180\n",
        "AmplitudedB,PhaseDeg\n0,0\n-20,270\n20,-180\n",
        "Amplitude (d B);Phase [°]\n0;0\n-20;270\n20;-180\n".encode("cp1252"),
        "amp,phase\n0 dB,0°\n-20 dB,-90°\n20 dB,180°\n",
        "attenuation,phase_rad\n0,0\n20,-pi/2\n-20,pi\n",
        "power,phase_deg\n1,0\n0.01,-90\n100,180\n",
        '[1, {"re": 0, "im": -0.1}, -10]',
    ],
)
def test_complex_weights(saved, content):
    assert numbers(saved(content)) == ([], [1, -0.1j, -10])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "holds no numbers"),
        ("position,weight\n", "holds no numbers"),
        (b"\x1f\x8b\x08\x00\x01\x02\x03\x04\x05", "not text"),
        (b"PK\x03\x04 cut short", "did not open"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        *(
            (CLEAN.replace("0,1\n", f"0,{cell}\n"), "row 3 of 'weight'")
            for cell in ("", "NaN", "inf", "#N/A", "#DIV/0!", "1.2.3", "one", "2024-10-10", "(1)")
        ),
        *((f"{cell}\n1\n0.5\n", "row 1") for cell in ("O.5", "nan", "#REF!", "0.5x", "1e999999")),
        ("0.5\n1\nabc\n", "row 3"),
        ("x,w\nabc,1\n0,1\n1,1\n", "row 2"),
        ("abc,1\n0.1,1\n1,1\n", "row 1"),
        (CLEAN + "2,1,7\n", "row 6 has 3 cells"),
        (CLEAN + CLEAN, "row 6"),
        (CLEAN + "0.5,1\n", "row 6 of 'position': '0.5' repeats row 4"),
        ("index,w\n1,1\n2,1\n4,1\n", "row 4 of 'index': '4' follows 2"),
        ("index,x,w\n1,0,1\nall,2,2\n2,1,1\n", "row 3"),
        ("x;w\n0;0,5\n1;0.5\n", "one decimal mark"),
        ("w\n512\n32.767\n", "thousands"),
        ("1,45\n1,90\n1,45\n", "decimal comma"),
        ("0.5,10\n1,20\n0.5,30\n", "no header"),
        ("amp,phase\n1,0.5\n1,1.5\n", "degrees or radians"),
        ("amp\n-6\n0\n-6\n", "amplitude_db"),
        ("Ort,weight\n0.1,1\n0.6,1\n", "'Ort' may be positions"),
        ("x,y\n0,0.5\n0.5,1\n1,0.5\n", "second coordinate or the weights"),
        ("w,amplitude\n1,2\n1,2\n", "the same thing"),
        ("x (furlongs),w\n0,1\n1,1\n", "furlongs"),
        ("x (mm),w\n0,1\n15,1\n", "frequency: missing"),
        ("x,w\n1j,1\n2,1\n", "row 2 of 'x': '1j' is complex"),
        ("0\n0\n", "all 0"),
        ('{"positions": [0, 1, 2], "weights": [1, 1]}', "3 under 'positions' and 2"),
        ('{"weights": [1, null, 1]}', "entry 2"),
        ('{"weights": [1, 1], "weights": [1, 2]}', "twice"),
        ('{"weights":\n[1, 1', "row 2"),
        ("w\n1\n9**9**9**9\n", "row 3"),
        ("w\n1\nexp(exp(exp(99)))\n", "row 3"),
        ("w\n1\nsqrt(2)/0\n", "row 3"),
        ("w\n1\nprint(1)\n", "row 3"),
        ("# a = a + 1\nx,w\n0,1\n1,2*a\n", "row 4"),
    ],
)
def test_what_is_missing_or_ambiguous_is_named(saved, content, words):
    with pytest.raises(InputError) as caught:
        read_array_file(saved(content))
    assert words in str(caught.value)
    assert "\n" not in str(caught.value)


def test_nothing_is_dropped_silently(saved):
    remarks = analyze(saved("My array\nx,w,temperature\n1,1,20\n0,2,20\nSum,3,40\n")).remarks
    for words in ("row 1, above", "row 5, below", "'temperature'", "order of position"):
        assert words in " ".join(remarks)
    assert "row 3" in " ".join(analyze(saved("w\n1\n\n2\n")).remarks)


def test_columns_replace_the_header(saved):
    path = saved("7,15,-20,90\n7,0,0,0\n")
    found = numbers(path, columns="skip,position_mm,amplitude_db,phase_deg", frequency="10 GHz")
    assert found == ([0, pytest.approx(0.015 * 1e10 / 299792458, rel=1e-15)], [1, 0.1j])
    for columns in ("x,w,skip", "x,w,w,colour"):
        with pytest.raises(InputError, match=r"^columns:"):
            analyze(path, columns=columns)


def test_metres_need_a_frequency_and_wavelengths_refuse_one(saved):
    assert numbers(saved(CLEAN), frequency=2 * 299792458)[0] == [2 * x for x in PLACES]
    with pytest.raises(InputError, match=r"^frequency:"):
        analyze(saved("x (lambda),w\n0,1\n1,1\n"), frequency=1e9)
    assert analyze(saved("1\n1\n"), spacing="3m", frequency=299792458).positions[1] == 1.5


def test_numpy_and_matlab_files(tmp_path):
    table, path = np.array([PLACES, WEIGHTS]), tmp_path / "a.npy"
    records = np.rec.fromarrays(table, names="x,w")
    for array in (table, table.T, table.astype("f4"), table.astype(complex), records):
        np.save(path, array)
        assert numbers(path) == (PLACES, WEIGHTS)
    np.save(path, np.array([1, "a"], object))
    with pytest.raises(InputError, match="did not open"):
        numbers(path)
    np.savez(tmp_path / "a.npz", weights=WEIGHTS, positions=PLACES)
    assert numbers(tmp_path / "a.npz") == (PLACES, WEIGHTS)
    path, variables = tmp_path / "a.mat", {"x": PLACES, "w": WEIGHTS, "N": 4, "title": "mine"}
    for content, options in (
        (variables, {"format": "4"}),
        ({"s": variables}, {}),
        ({"A": table}, {}),
    ):
        savemat(path, content, **options)
        assert numbers(path) == (PLACES, WEIGHTS)
    savemat(path, {"first": [1j, 2], "second": [3, 4, 5]})
    assert numbers(path, sheet="First") == ([], [1j, 2])
    with pytest.raises(InputError, match="'first', 'second'"):
        numbers(path)


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "a.xlsx"
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Data")
    rows = [["A title"], [], ["Position", "Weight"], *zip(PLACES, WEIGHTS, strict=True)]
    for row in rows:
        sheet.append([None, *row])
    book.save(path)
    assert numbers(path) == (PLACES, WEIGHTS)
    book.copy_worksheet(sheet)["C5"] = "=1+1"
    book.save(path)
    assert numbers(path, sheet="data") == (PLACES, WEIGHTS)
    for options, words in (({}, "several sheets"), ({"sheet": "Data Copy"}, "row 5: a formula")):
        with pytest.raises(InputError, match=words):
            numbers(path, **options)


@pytest.mark.parametrize(
    ("content", "digits", "units"),
    [
        ("0.0012 0.3611 1.0000", 5, ["1e-4", "1e-4", "1e-4"]),
        ("0.001234 0.5 12.5", 4, ["1e-6", "1e-4", "1e-2"]),
        ("92 181 255", 3, ["1", "1", "1"]),
        ("1 4 6", None, ["0", "0", "0"]),
        ("1/3 1 2", None, ["0", "0", "0"]),
        (f"{0.1:.18e} {0.7:.18e} 1", 19, [2**-56, 2**-53, 2**-52]),
    ],
)
def test_the_last_place_that_a_column_holds(saved, content, digits, units):
    (column,) = read_columns(saved(content)).columns
    assert column.holding.digits == digits
    assert [cell.unit for cell in column.cells] == list(map(Fraction, units))


@given(
    st.lists(st.floats(-1e30, 1e30).filter(lambda x: abs(x) > 1e-30), min_size=1, max_size=9),
    st.sampled_from(["\n", ";", "\t", "  "]),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_any_floats_read_back(tmp_path_factory, weights, between, mark, encoding):
    path = tmp_path_factory.mktemp("floats") / "w.txt"
    text = between.join(f"{weight:.16e}".replace(".", mark) for weight in weights)
    path.write_text(f"Größen\n{text}\n", encoding)
    assert numbers(path) == ([], weights)


@given(st.text('0123456789.,;-+eij#"[]{}()\n\t wx', max_size=40))
def test_any_text_is_read_or_refused_in_one_line(tmp_path_factory, text):
    path = tmp_path_factory.mktemp("text") / "w.txt"
    path.write_text(text)
    try:
        outcome = str(len(read_array_file(path).weights))
    except InputError as problem:
        outcome = str(problem)
    assert outcome != "0"
    assert "\n" not in outcome


def test_analyze_gives_the_metrics_of_the_definition(saved):
    array = analyze(saved("1\n1\n1\n"), digits=30)
    assert abs(array.peak_sidelobe_db + 20 * mp.log10(3)) < 1e-28
    assert array.directivity == 3
    wide = analyze(saved("1\n1\n"), spacing=0.7, scan_deg=10)
    assert (wide.positions.tolist(), wide.parameters["scan_deg"]) == ([-0.35, 0.35], 10)
    with pytest.raises(InputError, match="index, or positions"):
        analyze(saved("0,0.5\n1,1.0\n2,0.5\n"))
    with pytest.raises(InputError, match=r"^spacing:"):
        analyze(saved(CLEAN), spacing=0.5)


def test_steering_phases_that_fit_no_angle_join_the_weights(saved):
    _, weights = numbers(saved("x,w,steering_deg\n0,1,0\n0.5,1,30\n1,1,10\n"))
    assert weights == pytest.approx([cmath.rect(1, math.radians(a)) for a in (0, 30, 10)])


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        ("n,weight\n1,50%\n2,100%\n3,50%\n", [50, 100, 50]),
        ("n,weight\n0,1+2j\n1,3-1j\n", [1 + 2j, 3 - 1j]),
        ("n,level\n1,20 dB\n2,0 dB\n", [10, 1]),
        (",0\n0,0.5\n1,1.0\n2,0.25\n", [0.5, 1, 0.25]),
        (",0,1,2\n0,0.5,1.0,0.25\n", [0.5, 1, 0.25]),
        (
            "w =\n\n 1.0e+03 *\n\n Columns 1 through 2\n\n 0.5 1.0\n\n Column 3\n\n 2.0\n",
            [500, 1000, 2000],
        ),
        ("const float w[3] = {0.5f, 1.0f, 2e-1F};\n", [0.5, 1, 0.2]),
        ("1∠90°\n0.5 ∠ -180°\n", [1j, -0.5]),
        ("n;w (dB)\n1;20∠90\n2;0∠0\n", [10j, 1]),
        ("w (dB)\n-Inf\n0\n-20\n", [0, 1, 0.1]),
        ("amplitude\n-inf dB\n-20 dB\n0 dB\n", [0, 0.1, 1]),
        (
            "Source,Magnitude,Phase,Terminated\nA,0dBm,0deg,1\nB,20dBm,0deg,0\nC,0dBm,0deg,0\n",
            [0, 10, 1],
        ),
        ("port,power_dBm\n1,20\n2,40\n", [10, 100]),
        ("w,phase_turns\n1,0.25\n1,10\n", [1j, 1]),
        ("w,phase_mrad\n1,500\n1,0\n", [cmath.exp(0.5j), 1]),
    ],
)
def test_weights_as_other_programs_write_them(saved, content, weights):
    assert numbers(saved(content))[1] == pytest.approx(weights)


@pytest.mark.parametrize(
    ("heading", "metres"), [("x_ft", 0.3048), ("x_in", 0.0254), ("X mil", 2.54e-5), ("x_nm", 1e-9)]
)
def test_no_unit_of_length_passes_for_wavelengths(saved, heading, metres):
    path = saved(f"{heading},w\n0,1\n1,1\n")
    assert numbers(path, frequency=299_792_458)[0] == pytest.approx([0, metres], abs=0)
    with pytest.raises(InputError, match="frequency: missing"):
        numbers(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x (lambda/2),w\n0,1\n1,1\n", "multiple of a unit"),
        ("x in half wavelengths,w\n0,1\n1,1\n", "multiple of a unit"),
        ("x (0.1 mm),w\n0,1\n1,1\n", "multiple of a unit"),
        ("w,phase (pi rad)\n1,0.5\n1,1\n", "multiple of a unit"),
        ("attenuation (dB)\n-6\n0\n", "a loss or a gain"),
        ("0.2 0\n0.5 30\n1 60\n", "no header"),
    ],
)
def test_what_could_be_misread_is_refused(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        numbers(saved(content))


def test_a_mask_is_an_array_of_ones_and_zeros(tmp_path):
    np.save(tmp_path / "mask.npy", np.array([True, False, True]))
    assert numbers(tmp_path / "mask.npy")[1] == [1, 0, 1]


def test_a_zero_that_may_be_the_header_of_pandas_is_pointed_out(saved):
    assert "pandas" in analyze(saved("0\n0.5\n1.0\n0.5\n")).remarks[1]


def test_matlabs_common_factor_scales_positions_too(saved):
    shown = "   1.0e+03 *\n\n  -0.0005  0.2500\n   0  1.0000\n   0.0005  0.2500\n"
    assert numbers(saved(shown), columns="x,w") == ([-0.5, 0, 0.5], [250, 1000, 250])


def test_pythons_underscores_group_digits(saved):
    assert numbers(saved("w = [1_000, 0.123_4]\n", "w.py"))[1] == [1000, 0.1234]


@pytest.mark.parametrize(
    "code", ["w = [1, 2, 3]\nw.reverse()", "w = [1, 2]; w.pop()", "w = array([1.5, 2], dtype=int)"]
)
def test_a_list_that_python_changes_is_refused(saved, code):
    with pytest.raises(InputError, match="allowed: a list of plain numbers, given once"):
        read_array_file(saved(code, "w.py"))


def test_a_decimal_in_a_closed_form_keeps_every_digit(saved):
    first, _ = read_array_file(saved("weight\n0.12345678901234567890123*sqrt(4)\n1\n")).weights
    assert first.real == Fraction("0.24691357802469135780246")


@pytest.mark.parametrize("read", [read_gains, read_mask, lambda path: read_samples(path, "shape")])
def test_minus_infinity_is_never_a_level_of_0_db(saved, read):
    with pytest.raises(InputError, match=r"row 2 .* no finite level"):
        read(saved("angle,level_db\n-30,-Infinity\n0,0\n30,-10\n"))
