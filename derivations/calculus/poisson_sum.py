"""Poisson's sum for a user's function, and the aliasing series of a sampled source."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.catalogue.series import SECONDS
from ...core.errors import InputError, UndecidedError, quoted
from ...core.guards import within
from ..algebra import by_exponentials
from ..symbols import N, given, subscripted, t, x
from ..worksheet import Worksheet
from .constants import at_cases
from .given import Given, plain, read_function
from .panels import Unfit
from .piecewise import Piece, split
from .poisson_forms import closed_form, m, whole_line
from .poisson_quadrature import Samples, sampled
from .poisson_rules import PAIRS, Transformer, omega

F, G = sp.symbols("F G", cls=sp.Function)
z = sp.Symbol("z", real=True)
n, whole = sp.symbols("n m", integer=True)
_ALL = -sp.oo, sp.oo
_RULE_SECONDS = 10
_FREQUENCIES = (0, 1, 2, *(sp.Rational(top, 1009) for top in (37, -131, 373, -787)))
_CHECKED_DIGITS = 7
_LISTED = 5
_FAULTS = {
    "pole": "has a pole near {} = {:.6g}",
    "complex": "is not real near {} = {:.6g}",
    "far": "does not fall to 0 as {} goes to {:+}",
}


def state_poisson(sheet: Worksheet) -> None:
    left, right = sp.Sum(F(n), (n, *_ALL)), sp.Sum(_transform_of(F(x), whole), (whole, *_ALL))
    gauss = PAIRS["gauss"]
    (width,) = gauss.function.free_symbols - {x}
    sides = gauss.function.subs(x, n), gauss.transform.subs(omega, 2 * sp.pi * n)
    sums = (sp.Add(*(side.subs({width: 3, n: i}) for i in range(-5, 6))) for side in sides)
    sheet.check(
        left,
        right,
        "Poisson's sum, for an integrable F of bounded variation. At a jump F counts as its mean, "
        "and each sum takes its terms in pairs about 0.",
        cases=[dict(zip((left, right), sums, strict=True))],
        scope="F = exp(-3 x^2)",
        status="cited",
    )


def _transform_of(function: Expr, frequency: Expr) -> Expr:
    return sp.Integral(function * sp.exp(-2 * sp.pi * sp.I * frequency * x), (x, *_ALL))


def derive_poisson_sum(sheet: Worksheet, values: Values) -> None:
    state_poisson(sheet)
    if not values.keys() & {"function", "source"}:
        _state_aliasing(sheet, N)
        return
    name, variable = ("source", t) if "source" in values else ("function", x)
    own = read_function(name, values[name], variable, values.get("where"), ("m", "z", "N", "omega"))
    faults = {sp.I: "is complex", sp.DiracDelta: "has an impulse"}
    faults[x if variable == t else t] = "has both x and t"
    if found := [fault for part, fault in faults.items() if own.expression.has(part)]:
        cause = f"{quoted(values[name])} {found[0]}"
        raise InputError(name, f"{cause}; allowed: a real function of {variable}")
    late = UndecidedError(f"the transform is not finished in {SECONDS} seconds")
    try:
        with within(SECONDS, late):
            if name == "source":
                _work_out_source(sheet, own, given(values, "elements", N))
            else:
                _work_out(sheet, own)
    except Unfit as unfit:
        if unfit.fault not in _FAULTS:
            cause = f"cannot integrate {quoted(values[name])} near {variable} = {unfit.place:.6g}"
            raise UndecidedError(f"{cause}: it is too wide, or oscillates too fast") from None
        cause = _FAULTS[unfit.fault].format(variable, round(unfit.place, 12) + 0.0)
        allowed = "a real function whose integral converges"
        raise InputError(name, f"{quoted(values[name])} {cause}; allowed: {allowed}") from None
    sheet.remarks += own.notes


def _work_out(sheet: Worksheet, function: Given) -> None:
    sheet.define(F(x), function.expression, "The function.")
    sheet.define(G(m), _transform_of(F(x), m), "Its transform.")
    pieces = whole_line(function)
    transform, is_bounded = _state_transform(sheet, function, pieces)
    if transform is not None:
        sheet.results["transform"] = plain(transform)
    if not is_bounded:
        sheet.remarks.append("The function is not bounded, so Poisson's sum is not stated for it.")
    elif transform is not None:
        terms = function.expression.xreplace({x: n}), transform.xreplace({m: whole})
        sums = sp.Sum(terms[0], (n, *_ALL)), sp.Sum(terms[1], (whole, *_ALL))
        reason = (
            "Poisson's sum for this function. Where a term is 0/0 or jumps, take its mean limit."
        )
        sheet.record(*sums, reason, "cited", "from step 1")


def _state_transform(
    sheet: Worksheet, function: Given, pieces: list[Piece]
) -> tuple[Expr | None, bool]:
    """G(m), if a closed form is found and confirmed, and whether the function is bounded."""
    cases = function.ranges.samples(2)

    @cache
    def samples_at(index: int, widening: int) -> Samples:
        return sampled(_in_t(pieces, cases[index]), widening)

    def agrees(form: Expr, index: int) -> bool:
        """A narrow transform shows only under wider windows."""
        verdicts = (_agrees(form.xreplace(cases[index]), samples_at(index, w)) for w in (1, 8, 64))
        return next((verdict for verdict in verdicts if verdict is not None), False)

    if not cases[0]:
        samples_at(0, 1)  # First, so that a pole is called one.
    transformer, found = Transformer(function.ranges), None
    with suppress(TimeoutError), within(_RULE_SECONDS, TimeoutError()):
        found = closed_form(transformer, function, pieces)
    is_bounded = samples_at(0, 1).is_bounded
    if found is None or not all(agrees(found, index) for index in range(len(cases))):
        cause = "The rules found none" if found is None else "Quadrature did not confirm theirs"
        sheet.remarks.append(f"No closed form is given for G(m). {cause}, but one may exist.")
        _state_numbers(sheet, function, pieces)
        return None, is_bounded
    for name in transformer.used:
        pair = PAIRS[name]
        integral = sp.Integral(pair.function * sp.exp(-sp.I * omega * x), (x, pair.low, sp.oo))
        sheet.record(integral, pair.transform, pair.reason, "cited")
    reason = (
        "Term by term, with omega = 2 pi m. A wave shifts the transform, a shift turns its phase, "
        "and a factor x is j times its derivative."
    )
    reason = reason if transformer.used else "Piece by piece, by the rules of fourier-transform."
    evidence = f"by quadrature to {_CHECKED_DIGITS} digits{at_cases(cases)}"
    sheet.record(G(m), found, reason, "checked", evidence)
    return found, is_bounded


def _in_t(pieces: list[Piece], case: dict[Expr, Expr]) -> list[Piece]:
    return [Piece(*(part.xreplace({**case, x: t}) for part in piece)) for piece in pieces]


def _agrees(form: Expr, samples: Samples) -> bool | None:
    """None unless the quadrature has settled at some value that is not negligible."""
    allowed, telling = samples.size / 10**_CHECKED_DIGITS, not samples.size
    unit, special = (
        sp.Rational(samples.unit),
        [case.rhs for case in form.atoms(sp.Eq) if case.lhs == m],
    )
    for at in (
        *(each / unit for each in _FREQUENCIES),
        *(at for at in special if abs(at) * unit < 4),
    ):
        number, error = samples.transform(float(at))
        if not (value := form.subs(m, at).evalf(20)).is_finite:
            if error < allowed:
                return False
            continue
        if abs(complex(value) - number) > allowed + 30 * error:
            return False
        telling |= bool(at and error < allowed < abs(number) / 1000)
    return telling or None


def _state_numbers(sheet: Worksheet, function: Given, pieces: list[Piece]) -> None:
    if free := sorted(map(str, function.expression.free_symbols - {x})):
        cause = "no closed form is found, though one may exist, and numbers need values"
        raise InputError("where", f'{cause}; give a value, such as "{free[0]} = 2"')
    numbers, samples = [], sampled(_in_t(pieces, {}), is_fine=True)
    for index in range(_LISTED):
        number, error = samples.transform(index)
        if not error < samples.size / 10**4:
            raise UndecidedError(
                f"no closed form is found, and the integral for m = {index} does not settle"
            )
        place = math.ceil(math.log10(max(error * 100, samples.size / 10**11)))
        real, imaginary = (_to_place(part, place) for part in (number.real, number.imag))
        numbers.append(real + sp.I * imaginary)
        evidence = f"by quadrature under widening windows, which agree to 1e{place}"
        sheet.record(G(index), numbers[-1], "G(-m) is the conjugate of G(m).", "checked", evidence)
    sheet.results["values"] = numbers


def _to_place(value: float, place: int) -> Expr:
    units = round(value / 10.0**place)
    return sp.Float(f"{units}e{place}", len(str(abs(units)))) if units else sp.S.Zero


def _state_aliasing(sheet: Worksheet, count: Expr) -> None:
    density, pattern, node = sp.Function("g"), sp.Function("p"), subscripted("t")
    wave, place = sp.exp(sp.I * sp.pi * z * t), (2 * x + 1) / count - 1
    sheet.define(pattern(z), sp.Integral(density(t) * wave, (t, -1, 1)), "The pattern of a source.")
    sheet.define(node(n), place.subs(x, n), "The middles of N equal cells, for n = 0 to N - 1.")
    term = 2 * density(node(n)) * wave.subs(t, node(n)) / count
    phases = wave.exp.subs(t, place) - 2 * sp.pi * sp.I * whole * x
    sheet.establish(
        sp.Sum(term, (n, 0, count - 1)),
        sp.Sum(_alias(pattern(z), count), (whole, *_ALL)),
        "Poisson's sum for the term on the left, and then t in place of x. So the array's pattern "
        "is the source's, repeated at steps of N in z.",
        zeros=[
            place.diff(x) - sp.Integer(2) / count,
            phases
            - wave.exp.subs({z: z - whole * count, t: place}, simultaneous=True)
            + sp.I * sp.pi * whole * (count - 1),
        ],
        by=by_exponentials,
    )


def _alias(pattern: Expr, count: Expr) -> Expr:
    return (-1) ** (whole * (count - 1)) * pattern.xreplace({z: z - whole * count})


def _work_out_source(sheet: Worksheet, source: Given, count: Expr) -> None:
    _state_aliasing(sheet, count)
    function = replace(source, expression=source.expression.xreplace({t: x}), variable=x)
    sheet.define(G(m), sp.Function("p")(-2 * m), "The transform of g, as Poisson's sum has it.")
    pieces = split(function, -sp.S.One, sp.S.One).pieces
    transform, is_bounded = _state_transform(sheet, function, pieces)
    if transform is None:
        return
    pattern = transform.xreplace({m: -z / 2})
    sheet.results["pattern"] = plain(pattern)
    if is_bounded:
        sheet.results["term"] = plain(alias := _alias(pattern, count))
        reason = "Term m of the array's pattern. Term 0 is the source's, and the rest is aliasing."
        sheet.define(subscripted("A")(whole), alias, reason)
    else:
        sheet.remarks.append("The source is not bounded, so its aliasing series is not stated.")
