"""Two ways to feed a sum and a difference from one array."""

import sympy as sp

from ...core.aliases import Values
from ..algebra import by_simplifying
from ..sums import by_whole_sums, induction, summed
from ..symbols import k, w
from ..worksheet import Worksheet
from . import formulas as f
from .formulas import here, onward, rest, rest_overlap, size, total


def derive_stair_step(sheet: Worksheet, values: Values) -> None:
    step, squares, error = f.STEP_WEIGHT.name, sp.Symbol("W_2"), sp.Symbol("E")
    every = (k, 1, size)
    sums = {total: sp.Sum(w(k), every), squares: sp.Sum(w(k) ** 2, every)}
    misfit = sp.Sum((w(k) - step) ** 2, every)
    sheet.define(total, sums[total], "The smooth weights that one subarray replaces.")
    sheet.define(squares, sums[squares], "Their squares.")
    sheet.define(error, misfit, "The error of one step v in their place, as in `derive fourier`.")
    expanded = squares - 2 * step * total + size * step**2
    sheet.establish(
        error,
        expanded,
        "By induction on the size n of the subarray.",
        zeros=induction(misfit - expanded.subs(sums), size, 1),
        by=by_whole_sums,
    )
    mean = f.STEP_WEIGHT.expression
    sheet.establish(
        step,
        mean,
        "Any other step adds n times its squared distance from this one, so the mean is best.",
        zeros=[expanded - expanded.subs(step, mean) - size * (step - mean) ** 2],
    )
    sheet.mark(f.STEP_WEIGHT)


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
    left, sums = difference - overlap * s, {s**2: 1, difference**2: 1, difference * s: overlap}
    sheet.establish(
        sp.Function("dot")(r, s),
        0,
        "So r is orthogonal to s, for any number of elements.",
        zeros=[summed(left * s, sums)],
    )
    sheet.establish(
        sp.Function("dot")(r, r),
        1 - overlap**2,
        "Its power beta^2. The difference coupler sends beta to the rear and alpha to the front.",
        zeros=[summed(left**2, sums) - (1 - overlap**2)],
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
    sheet.deduce(
        f.RUNG,
        "A coupler's fourth port gives sqrt(1 - k^2) to its element and -k to the line. "
        "This output has unit power. It is orthogonal to s, and so to those before it, which "
        "follow s from here on. Together they span what is orthogonal to s; b_i is r's share.",
        zeros=[
            through**2 + f.COUPLER.expression**2 - 1,
            f.RUNG(here, onward, here, onward),
            through * rest
            - f.COUPLER.expression * rest_overlap / sp.sqrt(onward)
            - f.RUNG.expression,
        ],
        by=by_simplifying,
    )
