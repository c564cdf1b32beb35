"""Kaiser's and Slepian's windows."""

from functools import partial

import numpy as np
from scipy.signal import windows
from timing import race, varied

from spacefactor import numeric

SIZES = (64, 512, 4096)
PEERS = {
    "Kaiser": (numeric.kaiser, windows.kaiser, (3, 14), 0.5),
    "Prolate": (numeric.dpss, windows.dpss, (2, 6), 0.1),
}


def window_speed():
    for name, (ours, theirs, shapes, target) in PEERS.items():
        for n in SIZES:
            own, peer = race(
                varied(lambda shape, f=ours, n=n: f(n, shape).weights, *shapes, 10),
                varied(partial(theirs, n), *shapes, 10),
                rounds=30,
            )
            yield f"{name}, {n} points: speed over SciPy's", peer / own, ">=", target


def window_accuracy():
    cases = {
        "Kaiser, beta to 700": [("kaiser", {"beta": beta}) for beta in (0.5, 8.6, 19.9, 50, 700)],
        "Prolate, NW to 30": [
            ("dpss", {"half_bandwidth": band, "order": order})
            for band in (1, 4, 30)
            for order in (0, 7)
        ],
    }
    for name, designs in cases.items():
        worst = 0.0
        for method, parameters in designs:
            for n in SIZES:
                fast, true = (
                    numeric.design(method, elements=n, digits=digits, **parameters).weights
                    for digits in (None, 25)
                )
                worst = max(worst, *(abs((a - b) / b) for a, b in zip(fast, true, strict=True)))
        yield f"{name}, to 4096 points: worst relative error", float(worst), "<=", 1e-13


def window_figures():
    weights = windows.hamming(1_000_000)
    own, peer = race(
        lambda: numeric.measure_window(weights).quantities,
        lambda: np.fft.rfft(weights, 16 * len(weights)),
        rounds=3,
    )
    yield "Figures of a million points: time over one FFT padded 16 times", own / peer, "<=", 3


BENCHMARKS = [window_speed, window_accuracy, window_figures]
