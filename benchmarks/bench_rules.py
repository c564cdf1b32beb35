"""Gauss-Legendre against SciPy and Arb, and `lambdify` against SymPy's own."""

from functools import partial
from statistics import median

import flint
import numpy as np
import sympy as sp
from scipy import special
from timing import race, seconds

from spacefactor import numeric
from spacefactor.derivations.calculus import legendre

FORMULAS = (
    "x**3 - 2*x + 1/x",
    "log(1 + x)/x",
    "(1 - cos(x))/x**2",
    "cos(pi*x)/(1 - 4*x**2)",
    "exp(I*x - x**2/2)",
    "gamma(x)*erf(x)",
    "2*besselj(1, pi*x)/(pi*x)",
    "besselj(5/2, x)/x**(5/2)",
)


def _afresh(points, **options):
    legendre._legendre_rule.cache_clear()
    return numeric.rule("legendre", points, **options)


def _as_array(points, source):
    legendre._legendre_rule.cache_clear()
    array = numeric.gauss_legendre(points, source)
    return array.positions, array.weights


def _by_arb(points):
    with flint.ctx.workprec(170):
        return [flint.arb.legendre_p_root(points, k, weight=True) for k in range(points)]


def gauss_legendre():
    for points, target, rounds in ((1000, 1, 9), (10_000, 5, 1)):
        work = f"Gauss-Legendre, {points} points"
        ours, peer = race(partial(_afresh, points), partial(special.roots_legendre, points), rounds)
        yield f"{work}: speed over roots_legendre's", peer / ours, ">=", target
        for source in ("uniform", "1-t^2"):
            ours = median(seconds(partial(_as_array, points, source)) for _ in range(3))
            yield f"  as an array for {source}", peer / ours, ">=", target / 2
        rule, true = _afresh(points), np.array(_by_arb(points)[::-1], object).T
        ulps = max(
            np.max(abs(exact - found).astype(float) / np.spacing(abs(found)))
            for found, exact in zip((rule.nodes, rule.weights), true, strict=True)
        )
        yield f"{work}: worst error in ulps", ulps, "<=", 4
        ours, peer = race(partial(_afresh, points, digits=50), partial(_by_arb, points), rounds)
        yield f"{work}, 50 digits: speed over legendre_p_root's", peer / ours, ">=", 0.5


def lambdify():
    """The points include whatever zeros the formula has there."""
    x, points = sp.Symbol("x"), np.random.default_rng(0).uniform(0.5, 10, 10**6)
    for text in FORMULAS:
        formula = sp.sympify(text)
        routines = numeric.lambdify(formula, x), sp.lambdify(x, formula)
        ours, peer = race(
            *(partial(each, points) for each in routines), 1 if "bessel" in text else 7
        )
        yield f"{text}, 1e6 points: time over SymPy's", ours / peer, "<=", 5


BENCHMARKS = [gauss_legendre, lambdify]
