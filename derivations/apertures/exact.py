"""Closed forms of the distributions and of the arrays that sample them."""

import sympy as sp

from ...core.aliases import Expr
from ...core.catalogue.parameters import Values
from ...core.errors import InputError, no_closed_form
from ..chebyshev.level import given_ratio, known
from ..elementary.uniform import exact_positions
from ..formula import ExactArray
from ..symbols import given, t, x0
from . import bayliss, modes, taylor, villeneuve
from . import formulas as f
from .formulas import Basis
from .one_parameter import exact_b

_MOST_NBAR = 12


def _require_number(values: Values) -> None:
    if not isinstance(values["nbar"], int) or values["nbar"] > _MOST_NBAR:
        allowed = f"a number from 1 to {_MOST_NBAR}, or give digits"
        raise InputError(
            "nbar", f"{values['nbar']} is not given in closed form; allowed: {allowed}"
        )


def _distribution(basis: Basis, samples: list[Expr], at: Expr) -> Expr:
    nodes = (modes.exact_node(basis, index) for index in range(len(samples)))
    return sp.Add(
        *(
            f.MODE_WEIGHT(sample, basis.norm(node) if node else 1) * basis.mode(node, at)
            for node, sample in zip(nodes, samples, strict=True)
        )
    )


def _sampled(
    basis: Basis,
    values: Values,
    zeros: list[Expr],
    samples: list[Expr],
    quantities: dict[str, Expr],
) -> ExactArray:
    count = values["elements"]
    names = [s if s == 1 else sp.Symbol(f"F{i}", real=True) for i, s in enumerate(samples)]
    weights = [_distribution(basis, names, f.CELL_CENTRE(k, count)) for k in range(count)]
    return ExactArray(
        exact_positions(values),
        weights,
        {name: sample for name, sample in zip(names, samples, strict=True) if name != 1},
        {"nbar_used": sp.Integer(values["nbar"]), **quantities},
        None if basis.is_difference else 0,
        {"moved_zeros": zeros} | ({} if basis.is_difference else {"coefficients": samples}),
    )


def taylor_density(values: Values) -> Expr:
    zeros = taylor.exact_zeros(f.LINE_SUM, values)[1]
    return _distribution(f.LINE_SUM, modes.exact_samples(f.LINE_SUM, zeros), t)


def one_parameter_density(values: Values) -> Expr:
    return f.ONE_PARAMETER_DISTRIBUTION(t, exact_b(f.LINE_SUM, values))


def exact_taylor_source(values: Values) -> dict[str, Expr]:
    _require_number(values)
    basis, a = f.LINE_SUM, taylor.exact_a(values)
    sigma, zeros = taylor.exact_zeros(basis, values)
    samples = modes.exact_samples(basis, zeros)
    forms = {
        "nbar_used": sp.Integer(values["nbar"]),
        "A": a,
        "sigma": sigma,
        "u3": f.TAYLOR_U3(given_ratio(values), a),
        "efficiency": f.APERTURE_EFFICIENCY(1, 2 * sp.Add(*(s**2 for s in samples)) - 1),
        "moved_zeros": zeros,
        "coefficients": samples,
    }
    if "t" in values:
        forms["distribution"] = _distribution(basis, samples, given(values, "t", t))
    if "z" in values:
        at = abs(given(values, "z", t))
        if at.is_Integer and at < len(samples):
            forms["pattern"] = samples[at]
        else:
            factors = (
                f.ZERO_FACTOR(at**2, v**2) / f.ZERO_FACTOR(at**2, n**2)
                for n, v in enumerate(zeros, 1)
            )
            forms["pattern"] = basis.carrier(at) * sp.Mul(*factors)
    return forms


def exact_taylor(values: Values) -> ExactArray:
    forms = exact_taylor_source(values)
    quantities = {name: forms[name] for name in ("A", "sigma", "u3")}
    return _sampled(f.LINE_SUM, values, forms["moved_zeros"], forms["coefficients"], quantities)


def exact_villeneuve(values: Values) -> ExactArray:
    _require_number(values)
    sigma, zeros, samples = villeneuve.exact_parts(values)
    return _sampled(f.LINE_SUM, values, zeros, samples, {"x0": known(values)[x0], "sigma": sigma})


def exact_bayliss(values: Values) -> ExactArray:
    if values["zeros"] == "solved":
        raise no_closed_form("solved zeros have no closed form")
    _require_number(values)
    basis = f.LINE_DIFFERENCE
    sigma, zeros = bayliss.exact_zeros(basis, values)
    quantities = {"A": f.BAYLISS_FITS["A"](bayliss.exact_level(values)), "sigma": sigma}
    return _sampled(basis, values, zeros, modes.exact_samples(basis, zeros), quantities)


def _simple(values: Values, weights: list[Expr]) -> ExactArray:
    places = exact_positions(values)
    moment = sp.Add(*(w * x for w, x in zip(weights, places, strict=True)))
    slope = f.ARRAY_NULL_SLOPE(moment, sum(w**2 for w in weights), sum(x**2 for x in places))
    return ExactArray(places, weights, {}, {"slope": slope}, None)


def exact_uniform_difference(values: Values) -> ExactArray:
    return _simple(values, [sp.sign(place) for place in exact_positions(values)])


def exact_max_slope(values: Values) -> ExactArray:
    return _simple(values, exact_positions(values))
