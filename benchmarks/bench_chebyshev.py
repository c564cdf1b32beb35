"""Dolph's weights, his sidelobes and his derivation."""

import tempfile
from functools import partial
from pathlib import Path

from scipy.signal.windows import chebwin
from sympy.core.cache import clear_cache
from timing import race, varied

from spacefactor import derivations, formats, numeric


def dolph_speed():
    for n, target in ((16, 1), (64, 1), (256, 1), (4096, 2.5), (1_000_000, 1.5)):
        calls, rounds = (20, 100) if n < 10_000 else (1, 9)
        ours, scipy = race(
            varied(lambda level, n=n: numeric.dolph(n, level).weights, 45, 80, calls),
            varied(lambda level, n=n: chebwin(n, level), 45, 80, calls),
            rounds,
        )
        yield f"Dolph, {n} elements: speed over chebwin's", scipy / ours, ">=", target


def dolph_accuracy():
    worst = 0.0
    for elements in (3, 10, 33, 100, 501, 1024, 2047, 4096):
        for level in (1, 13, 30, 60, 100, 150, 200, 250, 300):
            fast = numeric.dolph(elements, level).weights.tolist()
            precise = numeric.dolph(elements, level, digits=30).weights
            worst = max(worst, *(abs((a - b) / b) for a, b in zip(fast, precise, strict=True)))
    yield "Dolph, to 4096 elements and 300 dB: worst relative error", float(worst), "<=", 1e-14


def dolph_digits():
    short, long = race(
        lambda: numeric.dolph(1000, 60, digits=50).weights,
        lambda: numeric.dolph(10_000, 60, digits=50).weights,
        rounds=5,
    )
    yield "Dolph at 50 digits: time for 10000 elements over 1000", long / short, "<=", 15


def equal_lobes():
    """Each of them could be the highest, and is enclosed."""

    def sidelobe(n, level):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "dolph.csv")
            file.write_text(formats.render(numeric.dolph(n, level), "csv"))
            return numeric.analyze(file).peak_sidelobe_db

    for n in (50, 200):
        short, long = race(*(varied(partial(sidelobe, k), 30, 50, 1) for k in (n, 10 * n)), 3)
        yield f"Sidelobe of Dolph's file: time for {10 * n} over {n}", long / short, "<=", 15


def dolph_derivation():
    def derive(n, level):
        clear_cache()
        derivations.derive("dolph", elements=n, sidelobe_db=round(level, 2))

    sizes = iter((39, 40, 41))  # What is cached for one size must not serve the next round.
    short, long = race(
        varied(partial(derive, 4), 20, 50, 1),
        varied(lambda level: derive(next(sizes), level), 20, 50, 1),
        rounds=2,
    )
    yield "derive dolph: time for 40 elements over 4", long / short, "<=", 10


BENCHMARKS = [dolph_speed, dolph_accuracy, dolph_digits, equal_lobes, dolph_derivation]
