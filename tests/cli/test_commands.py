import json
import os
import re
import select
import shlex
import signal
import subprocess
import sys

import pytest

from spacefactor.cli import commands, main
from spacefactor.core.catalogue.entries import METHODS

COMMAND = [sys.executable, "-m", "spacefactor.cli"]


@pytest.fixture
def run(capsys):
    def run(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ("list", {"methods", "derivations"}),
        ("derive scanning", {"steps"}),
        ("design dolph --elements 4 --sidelobe-db -30", {"positions", "weights", "quantities"}),
        ("design dolph --elements 4 --ratio 9 --exact", {"weights", "symbols"}),
        ("table uniform --elements 2:4", {"rows"}),
        ("check binomial --elements 3", {"verdict", "findings"}),
        ("validate numpy:ones --against uniform --elements 3", {"verdict", "worst"}),
    ],
)
def test_json_keys(run, line, keys):
    status, out, err = run(f"{line} --format json")
    assert (status, err) == (0, "")
    assert keys | {"format_version"} <= json.loads(out).keys()


def test_a_failed_validation_exits_1_and_keeps_the_routines_chatter_out_of_the_report(
    run, tmp_path
):
    (tmp_path / "noisy.py").write_text("def f(n):\n    print('hello')\n    return range(n)\n")
    status, out, err = run(
        f"validate {tmp_path}/noisy.py:f --against uniform --elements 3 --format json"
    )
    assert (status, err) == (1, "hello\n")
    assert json.loads(out)["worst"]["parameters"] == {"elements": 3}


@pytest.mark.parametrize(
    ("line", "word"),
    [
        ("design dolph --elements 0 --sidelobe-db 26", "elements"),
        ("design dolph --elements 2.5 --sidelobe-db 26", "whole"),
        ("design dolph --elements 1000000000 --sidelobe-db 26", "2000000"),
        ("design dolph --elements 9 --sidelobe-db nan", "--sidelobe-db"),
        ("design dolph --elements 9 --sidelobe-db 0", "above 0"),
        ("design dolf --elements 9", "did you mean dolph"),
        ("desing dolph", "did you mean design"),
        ("design uniform --elements 9 --ratio 3", "--ratio"),
        ("design uniform --elements", "--elements"),
        ("design uniform --elements 3 --format xml", "format"),
        ("design uniform --elements 3 --output /no/such/folder/a", "output"),
        ("table uniform --elements 1:1e9", "sweep"),
        ("plot uniform --elements 3", "output"),
        ("validate numpy:ones --elements 3", "--against"),
        ("validate numpy:ones --against uniform --elements 3 --ratio 2", "ratio"),
        ("validate numpy:ones --against uniform --elements 3 --pass n", "pass"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, line, word):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert word in err


def test_a_warning_is_one_line(run):
    status, _, err = run("design dolph --elements 9 --sidelobe-db 90 --digits 3")
    assert (status, err.count("\n")) == (0, 1)
    assert err.startswith("spacefactor: warning: rounded to 3 digits")


def test_the_ending_of_the_output_picks_the_format(run, tmp_path):
    assert run(f"design uniform --elements 1 --output {tmp_path}/a.csv") == (0, "", "")
    assert (tmp_path / "a.csv").read_text() == "index,position,weight\n0,0.0,1.0\n"


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("command", ["design", "table", "plot"])
def test_the_example_in_the_help_runs(run, command, method, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = run(f"{command} {method} --help")[1].splitlines()[-1]
    assert run(example.strip().removeprefix("spacefactor"))[::2] == (0, "")


@pytest.mark.parametrize(
    "line", ["--help", "design dolph --help", "design dolph --elements 0", "list"]
)
def test_sympy_is_not_imported_before_it_is_needed(line):
    program = (
        f"import sys, spacefactor.cli as c; c.main({line.split()}); print('sympy' in sys.modules)"
    )
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
    assert output.endswith("False\n")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_long_work_shows_progress_and_stops_cleanly(tmp_path):
    ours, theirs = os.openpty()
    line = f"table dolph --elements 3:900 --sidelobe-db 20:90 --output {tmp_path}/a.csv"
    with subprocess.Popen(
        [*COMMAND, *line.split()],
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        seen = b""
        while b"rows" not in seen and select.select([ours], [], [], 60)[0]:
            seen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in seen and select.select([ours], [], [], 60)[0]:
            seen += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"rows" in seen
    assert b"Traceback" not in seen
    assert (process.returncode, list(tmp_path.iterdir())) == (130, [])


@pytest.mark.parametrize("format", ["text", "csv", "markdown", "latex", "json"])
def test_no_solution_prints_its_report_and_exits_1(run, format):
    status, out, err = run(
        f"design willey --elements 7 --source binomial --source-elements 11 --format {format}"
    )
    assert (status, err) == (1, "")
    assert "8365" in out
    if format == "json":
        report = json.loads(out)
        assert (report["real_roots"], report["best_fit"]["matched_moments"]) == (3, 5)
        assert len(report["gauss_rule"]["weights"]) == 7


def test_conditioning_as_a_table_and_a_plot(run, tmp_path):
    status, out, _ = run(
        f"conditioning willey --source uniform --elements 6:9 --plot {tmp_path}/a.png"
    )
    assert (status, out.count("none")) == (0, 4)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_the_help_lists_every_command_once_under_a_job(run):
    jobs = run("--help")[1].partition("Verify a formula:")[2]
    listed = re.findall(r"^  ([a-z-]+)  ", jobs, re.MULTILINE)
    assert sorted(listed) == sorted(commands.command.commands)


def test_a_file_in_the_place_of_a_method_is_sent_on(run):
    status, _, said = run(f"plot {shlex.quote(__file__)}")
    assert status == 2
    assert "is a file; allowed: a name; a file goes to analyze" in said


def test_too_large_a_plane_blames_a_flag_that_was_given(run):
    assert "(--along-x): makes 160000" in run('design planar --along-x "uniform --elements 400"')[2]


@pytest.mark.parametrize("format", ["text", "json"])
def test_a_design_loads_no_check(format):
    line = ["design", "uniform", "--elements", "3", "--format", format]
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *line], capture_output=True, text=True
    )
    assert "spacefactor.numeric.model" in done.stderr
    assert "spacefactor.checks" not in done.stderr
