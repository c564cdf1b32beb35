"""Whole commands at large sizes, against the time to start and design ten elements."""

import sys
from statistics import median

from timing import command

SMALL = "design dolph --elements 10 --sidelobe-db 26"
LARGE = {
    "planar, Dolph 316 by 316": (
        'planar --along-x "dolph --elements 316 --sidelobe-db 30"',
        3,
        200,
    ),
    "elliott, 512": ("elliott --elements 512 --sidelobe-db 30 --right 40,40,40", 7, 400),
    "doyle, 120": ("doyle --elements 120 --source 1-t^2 --aperture 120", 10, 200),
    "taylor, nbar 1000": ("taylor --elements 2000 --sidelobe-db 40 --nbar 1000", 2.5, 200),
    "taylor-circular, 4 elements": (
        "taylor-circular --diameter 20 --spacing 10 --sidelobe-db 30 --nbar 1 --grid triangular",
        2,
        200,
    ),
}


def large_designs():
    for name, (line, most_times, most_megabytes) in LARGE.items():
        rounds = [(command(SMALL), command(f"design {line}")) for _ in range(3)]
        times = median(large[0] / small[0] for small, large in rounds)
        yield f"{name}: time over a small design's", times, "<=", most_times
        yield "  peak MB", rounds[0][1][1], "<=", most_megabytes


BENCHMARKS = [large_designs] if sys.platform == "linux" else []
