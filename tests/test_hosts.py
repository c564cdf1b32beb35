"""The program that hosts the library, and the shell that runs the command, change no result."""

import cProfile
import decimal
import multiprocessing
import os
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager

import gmpy2
import matplotlib as mpl
import mpmath
import numpy as np
import pytest
import sympy as sp

from reference import mp, precise
from spacefactor import checks, formats, numeric
from spacefactor.core.guards import EXCLUSIVE, within


def work():
    measured = numeric.measure(np.array([0, 0.1234567890123456, 1]), np.array([1, 2 / 3, 1j / 3]))
    array = numeric.dolph(4, np.float64(20.123456789012345), digits=7)
    results = measured, array, checks.check("dolph", elements=4, ratio=7)
    return [formats.render(result, form) for result in results for form in ("json", "text")]


def test_the_hosts_settings_have_no_effect(monkeypatch, tmp_path):
    expected = work()
    monkeypatch.setattr(sys, "executable", "")
    with ExitStack() as stack:
        stack.enter_context(np.printoptions(legacy="1.13"))
        stack.enter_context(decimal.localcontext(prec=3, rounding=decimal.ROUND_DOWN))
        stack.enter_context(gmpy2.context(trap_inexact=True, trap_underflow=True))
        stack.enter_context(mpl.rc_context({"text.usetex": True}))
        monkeypatch.setenv("PATH", "")  # So that any call of LaTeX fails.
        assert work() == expected
        formats.plot(numeric.dolph(8, 21), output=tmp_path / "pattern.png")
        assert mpl.rcParams["text.usetex"]
    assert (tmp_path / "pattern.png").read_bytes().startswith(b"\x89PNG")


def test_a_profiler_keeps_running():
    with cProfile.Profile() as profile:
        (row,) = numeric.source("cos(pi*t/2)^2", z="3/2", exact=True).rows
        work()
    assert row["pattern"] == 8 / (15 * sp.pi)
    assert any(getattr(entry.code, "co_name", "") == "work" for entry in profile.getstats())


def test_a_time_limit_counts_work_and_not_waiting():
    with within(0.2, TimeoutError()):
        threading.Event().wait(0.4)
    with pytest.raises(TimeoutError), within(0.05, TimeoutError()):
        sum(k for k in range(10**10))


@contextmanager
def meanwhile(action):
    stop = threading.Event()

    def repeat():
        while not stop.is_set():
            action()

    thread, interval = threading.Thread(target=repeat), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        sys.setswitchinterval(interval)


def test_another_thread_may_set_mpmaths_precision():
    with meanwhile(lambda: setattr(mpmath.mp, "dps", 15)):
        weights = numeric.gauss_legendre(3, "taylor-ideal", sidelobe_db=20, digits=30).weights
    b, node = mp.acosh(10), mp.sqrt(mp.mpf(3) / 5)
    # Each end's impulse of 1/2 is spread by Lagrange's polynomials: 5/6, -2/3 and 5/6 in all.
    outer, middle = (
        weight * b / 2 * mp.besseli(1, b * root) / root + impulses / mp.mpf(6)
        for weight, root, impulses in (
            (mp.mpf(5) / 9, mp.sqrt(1 - node**2), 5),
            (mp.mpf(8) / 9, 1, -4),
        )
    )
    assert abs(precise(weights[0]) / (outer / middle) - 1) < 1e-29


def small_design():
    sys.exit(numeric.uniform(4, digits=20).directivity != 4)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_worker_forked_while_another_thread_computes():
    has_lock = threading.Event()

    def compute():
        with EXCLUSIVE:
            has_lock.set()
            threading.Event().wait(0.3)

    thread = threading.Thread(target=compute)
    thread.start()
    has_lock.wait()
    worker = multiprocessing.get_context("fork").Process(target=small_design, daemon=True)
    worker.start()
    worker.join(60)
    thread.join()
    assert worker.exitcode == 0


def test_numbers_of_other_libraries_mix_with_ours():
    array = numeric.superdirective(4, spacing=0.2, digits=30)
    positions, weights = array.positions.astype(float), array.weights.astype(complex)
    assert (array.positions * array.weights).astype(complex) == pytest.approx(positions * weights)
    assert format(array.weights[0], ".3f") == format(weights[0], ".3f")
    assert numeric.dolph(4, 20, scan_deg=gmpy2.mpfr(0)).parameters["scan_deg"] == 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and a POSIX shell")
@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("{} >/dev/full", 2, "No space left"),
        ("{} 2>&-", 0, None),
        ("{} --output '~nosuchuser/x.csv'", 2, "output"),
        ("ln -s loop.csv loop.csv; {} --output loop.csv", 2, "output"),
        ("PYTHONIOENCODING=cp1252 {} --output Ω.csv", 0, None),
    ],
)
def test_awkward_streams_and_paths(line, status, said, tmp_path):
    command = f"'{sys.executable}' -m spacefactor.cli design uniform --elements 2"
    done = subprocess.run(
        ["sh", "-c", line.format(command)], cwd=tmp_path, capture_output=True, check=False
    )
    complaint = done.stderr.decode(errors="replace")
    assert done.returncode == status
    assert len(complaint.splitlines()) <= 1
    assert said is None or said in complaint
