"""Harrington's perturbation of a uniform array."""

import sympy as sp

from ...core.aliases import Values
from ..algebra import by_exponentials
from ..symbols import F, N, d, given, k, m, n, psi, subscripted, u, x
from ..worksheet import Worksheet
from .formulas import PAIR, PAIR_SLOPE, SHIFT_KERNEL, moved, site


def derive_harrington(sheet: Worksheet, values: Values) -> None:
    count, uniform = given(values, "elements", N), sp.Symbol("E_u")
    sheet.define(psi, 2 * sp.pi * d * u, "The phase between neighbours of a uniform array.")
    sheet.define(site, n / 2, "Its elements on the right, in spacings: n = N - 1, N - 3, ... > 0.")
    sheet.define(x, (site + moved) * d, "Each is shifted, and its mirror image with it.")
    turn = sp.I * (site + moved) * psi
    sheet.conclude(
        PAIR,
        "One pair's share of the pattern, which is 1 at the beam.",
        using={PAIR.name: (sp.exp(turn) + sp.exp(-turn)) / N},
        by=by_exponentials,
    )
    sheet.conclude(
        PAIR_SLOPE,
        "Its derivative in the shift.",
        using={PAIR_SLOPE.name: PAIR.expression.diff(moved)},
    )
    # The pairs are counted by k, and n is N + 1 - 2 k.
    number = count + 1 - 2 * k
    own, pairs = subscripted("epsilon")(number), (k, 1, sp.floor(count / 2))
    change = own * PAIR_SLOPE(number / 2, 0, psi, count)
    sheet.define(
        F,
        uniform + sp.Sum(change, pairs),
        "Ask for the pattern F to first order: each shift times that derivative at no shift. "
        "Epsilon psi should be well under 1.",
    )
    product = sp.sin(n * psi / 2) * sp.sin((n / 2 + m) * psi)
    primitive = sp.sin(m * psi) / (2 * m) - sp.sin((n + m) * psi) / (2 * (n + m))
    sheet.establish(
        sp.Integral(product, (psi, 0, sp.pi)),
        0,
        "The sines of different pairs are orthogonal.",
        zeros=[primitive.diff(psi) - product, primitive.subs(psi, sp.pi), primitive.subs(psi, 0)],
        by=by_exponentials,
    )
    kernel = sp.Function("K_n")
    picked = -(SHIFT_KERNEL.expression * PAIR_SLOPE.expression).subs({moved: 0, site: n / 2})
    primitive = (psi - sp.sin(n * psi) / n) / sp.pi
    returns_one = [
        primitive.diff(psi) - picked,
        primitive.subs(psi, sp.pi) - primitive.subs(psi, 0) - 1,
    ]
    sheet.establish(
        moved,
        sp.Integral(kernel(psi) * (uniform - F), (psi, 0, sp.pi)),
        "So an integral with the kernel K_n below picks out one shift.",
        zeros=returns_one,
        by=by_exponentials,
    )
    impulse, peak = subscripted("A")(k), subscripted("psi")(k)
    lobes = (k, 1, sp.Symbol("K", integer=True, positive=True))
    spike, at = impulse * sp.DiracDelta(psi - peak), sp.Dummy(real=True)
    sheet.define(
        uniform - F,
        sp.Sum(spike, lobes),
        "To move chosen sidelobes, ask for impulses A_k at their peaks, between 0 and pi.",
    )
    sifted = sp.integrate(kernel(psi) * spike.subs(peak, at), (psi, -sp.oo, sp.oo))
    sheet.establish(
        moved,
        sp.Sum(impulse * kernel(peak), lobes),
        "Each impulse samples the kernel. The routine solves for the A_k that set the level.",
        zeros=[sifted - impulse * kernel(at)],
    )
    sheet.deduce(
        SHIFT_KERNEL,
        "The kernel that returns a pair's own shift. Martin's (2.23) has n psi for n psi/2.",
        zeros=returns_one,
        by=by_exponentials,
    )
