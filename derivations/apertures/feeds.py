"""Two ways to feed a sum and a difference from one array."""

import sympy as sp

from ...core.aliases import Values
from ..algebra import by_simplifying
from ..symbols import k, w
from ..worksheet import Worksheet
from . import formulas as f
from .formulas import here, onward, rest, rest_overlap, size, total


def derive_stair_step(sheet: Worksheet, values: Values) -> None:
    step, squares, error = f.STEP_WEIGHT.name, sp.Symbol("W_2"), sp.Symbol("E")
    sheet.define(
        total, sp.Sum(w(k), (k, 1, size)), "The smooth weights that one subarray replaces."
    )
    sheet.define(squares, sp.Sum(w(k) ** 2, (k, 1, size)), "Their squares.")
    misfit = squares - 2 * step * total + size * step**2
    sheet.define(
        error,
        misfit,
        "The sum of (w_k - v)^2. By Parseval it is what the subarray adds to the mean square "
        "error of the pattern over a period.",
    )
    sheet.solve(f.STEP_WEIGHT, (misfit.diff(step), 0), "That is least when the step is the mean.")


def derive_tandem_feed(sheet: Worksheet, values: Values) -> None:
    coupling, difference, overlap = f.COUPLER.name, sp.Symbol("d"), sp.Symbol("alpha")
    s, r = sp.symbols("s r")
    sheet.define(
        overlap,
        sp.Function("dot")(difference, s),
        "Over half the array, s and d are the sum and difference weights, each of unit power.",
    )
    sheet.define(
        r, difference - overlap * s, "The front line gives alpha s. This is left to the rear."
    )
    ones, others = sp.Matrix(sp.symbols("s1:4")), sp.Matrix(sp.symbols("d1:4"))
    inner = ones.dot(others)
    left = others - inner * ones
    excess = others.dot(others) - 1 + inner**2 * (ones.dot(ones) - 1)
    sheet.establish(
        sp.Symbol("beta") ** 2,
        1 - overlap**2,
        "The power of r. The difference coupler sends beta to the rear and alpha to the front.",
        zeros=[left.dot(left) - (1 - inner**2) - excess],
        status="checked",
        evidence="exactly for any weights on 3 pairs",
    )
    j, last = sp.symbols("j M", integer=True)
    i = sp.Symbol("i")
    sheet.define(
        onward, sp.Sum(sp.Function("s")(j) ** 2, (j, i + 1, last)), "The power past coupler i."
    )
    arriving = sp.sqrt(here**2 + onward)
    sheet.solve(
        f.COUPLER,
        (coupling * arriving, here),
        "A coupler gives its element s_i out of all that arrives. Rear couplers do so with b_i.",
    )
    sheet.define(
        rest_overlap,
        sp.Sum(sp.Function("r")(j) * sp.Function("s")(j), (j, i + 1, last)),
        "The overlap of r and s past coupler i.",
    )
    through = sp.sqrt(onward) / arriving
    sheet.establish(
        f.RUNG.name,
        f.RUNG.expression,
        "A coupler's fourth port gives sqrt(1 - k^2) to its element and -k to the line. "
        "These outputs are orthonormal and span what is orthogonal to s; b_i is r's share.",
        zeros=[
            through**2 + f.COUPLER.expression**2 - 1,
            f.RUNG(here, onward, here, onward),
            through * rest
            - f.COUPLER.expression * rest_overlap / sp.sqrt(onward)
            - f.RUNG.expression,
        ],
        by=by_simplifying,
    )
    sheet.mark(f.RUNG)
