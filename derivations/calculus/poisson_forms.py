"""A function's transform in closed form: piece by piece, tidied, and filled in where it is 0/0."""

from dataclasses import replace

import sympy as sp

from ...core.aliases import Expr
from ..rewriting import without
from ..symbols import x
from .compact import compact, shortest
from .factoring import factored
from .fourier import fourier_integral
from .given import Given
from .piecewise import Piece, split
from .poisson_rules import Transformer, omega
from .ranges import Ranges

m = sp.Symbol("m", real=True)
_FAR = sp.Dummy("far", positive=True)
_SPLIT = (sp.exp, sp.cosh, sp.sinh)
"""Their real and imaginary parts are short."""
_HIGHEST_ZERO = 30
_LONGEST_TIDIED = 300


class _Unending(Ranges):
    """`_FAR` is beyond any value of the parameters."""

    def sign(self, value: Expr) -> int | None:
        if not value.has(_FAR):
            return super().sign(value)
        return super().sign(_leading(value))


def _leading(value: Expr) -> Expr:
    if value.is_rational_function(_FAR):
        return sp.LC(sp.Mul(*value.as_numer_denom()), _FAR)
    limit = sp.limit(value, _FAR, sp.oo)
    return sp.sign(limit) if limit != 0 else value.subs(_FAR, 10**6)


def whole_line(function: Given) -> list[Piece]:
    ranges = _Unending(function.ranges.spans, function.ranges.conditions)
    pieces: list[Piece] = []
    for low, high, value in split(replace(function, ranges=ranges), -_FAR, _FAR).pieces:
        # A rule for the whole line needs one piece.
        first = pieces.pop()[0] if pieces and pieces[-1][2] == value else low
        pieces.append(Piece(first.subs(_FAR, sp.oo), high.subs(_FAR, sp.oo), value))
    return pieces


def closed_form(transformer: Transformer, function: Given, pieces: list[Piece]) -> Expr | None:
    """Nothing here checks it."""
    found = _by_rules(transformer, function, pieces)
    found = _by_slope(transformer, function, pieces) if found is None else found
    if not found:
        return found
    found = found.xreplace({omega: 2 * sp.pi * m})
    is_finite = all(low.is_finite and high.is_finite for low, high, piece in pieces if piece != 0)
    return _filled_in(compact(found, m) if is_finite else _tidy(found))


def _by_rules(transformer: Transformer, function: Given, pieces: list[Piece]) -> Expr | None:
    parts = []
    for low, high, piece in (piece for piece in pieces if piece[2] != 0):
        if low.is_infinite and high.is_infinite:
            parts.append(transformer.over_line(piece))
        elif low.is_infinite or high.is_infinite:
            parts.append(
                transformer.from_end(piece, *((high, -1) if low.is_infinite else (low, 1)))
            )
        else:
            parts.append(fourier_integral(replace(function, expression=piece), low, high, -omega))
        if parts[-1] is None:
            return None
    return sp.Add(*parts)


def _by_slope(transformer: Transformer, function: Given, pieces: list[Piece]) -> Expr | None:
    """By parts, for a function that does not jump. One that does fails the check."""
    if not function.expression.has(sp.log, sp.atan, sp.erf, sp.erfc, sp.tanh):
        return None
    slopes = [Piece(low, high, sp.factor(piece.diff(x))) for low, high, piece in pieces]
    if len({slope for _, _, slope in slopes}) == 1:
        slopes = [slopes[0]._replace(high=slopes[-1].high)]
    found = _by_rules(transformer, function, slopes)
    return found and found / (sp.I * omega)


def _tidy(form: Expr) -> Expr:
    """The shortest of a few ways to write it."""
    form = form.replace(sp.Abs, lambda size: sp.Abs(sp.factor_terms(size)))
    form = sp.Add(*(sp.powsimp(term, combine="exp") for term in sp.Add.make_args(form)))
    form = form.replace(sp.exp, lambda u: sp.exp(sp.expand(u) if u.has(sp.I) else u))
    if sp.count_ops(form) > _LONGEST_TIDIED or form.has(sp.Piecewise):
        return form
    forms = [form, factored(form)]
    is_plain = all(p.exp.is_Integer or not p.base.has(sp.I) for p in form.atoms(sp.Pow))
    if is_plain and not any(c.has(sp.I) for c in form.atoms(sp.Function) if c.func not in _SPLIT):
        real, imaginary = map(factored, form.as_real_imag())
        forms.insert(0, real + sp.I * imaginary)
        if imaginary == 0:
            return min((each for each in forms if not each.has(sp.I)), key=sp.count_ops)
    return min(forms, key=sp.count_ops)


def _filled_in(form: Expr) -> Expr:
    """With its value at each real m where it is 0/0."""
    divisors = [power.base for power in form.atoms(sp.Pow) if power.exp.is_negative]
    divisors = [each.args[0] if isinstance(each, sp.sinh | sp.Abs) else each for each in divisors]
    roots = (sp.roots(each, m) for each in divisors if each.has(m) and each.is_polynomial(m))
    places = sorted({root for some in roots for root in some if root.is_real}, key=str)
    undefined = (place for place in places if form.xreplace({m: place}).has(sp.nan, sp.zoo))
    cases = [
        (_limit(form, place), sp.Eq(m, place)) for place in undefined if not form.has(sp.Piecewise)
    ]
    return sp.Piecewise(*((value, at) for value, at in cases if value is not None), (form, True))


def _limit(form: Expr, place: Expr) -> Expr | None:
    """By l'Hopital's rule, from the right."""
    form = form.xreplace({abs(m - place): m - place, sp.sign(m - place): sp.S.One})
    top, bottom = sp.fraction(sp.together(without(form, sp.sinc)))
    for _ in range(_HIGHEST_ZERO):
        above, below = (sp.expand(part.subs(m, place), trig=True) for part in (top, bottom))
        if below != 0:
            if above.has(sp.nan, sp.DiracDelta):
                return None
            sines = {call**2: 1 - sp.cos(*call.args) ** 2 for call in above.atoms(sp.sin)}
            return shortest(*(factored(each / below) for each in (above, above.xreplace(sines))))
        if above != 0:
            return None
        top, bottom = top.diff(m), bottom.diff(m)
    return None
