"""Timing two pieces of work against each other."""

import random
import shlex
import subprocess
import sys
import time
from statistics import median


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def varied(work, low, high, calls):
    """A loop of calls, each with a number that no call has had, so that no result is cached."""
    draw = random.Random(0).uniform
    return lambda: [work(draw(low, high)) for _ in range(calls)]


def race(first, second, rounds):
    """Median times. The two take turns, so that a busy machine slows both alike."""
    times = [(seconds(first), seconds(second)) for _ in range(rounds + 1)][1:]
    return tuple(map(median, zip(*times, strict=True)))


def command(line):
    """The seconds and the peak megabytes of a whole process. Linux gives the latter."""
    code = (
        "import sys; from spacefactor.cli import main; assert main(sys.argv[1:]) == 0;"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", code, *shlex.split(line)], capture_output=True)
    done.check_returncode()
    return time.perf_counter() - start, int(done.stdout.split()[-1]) / 1000
