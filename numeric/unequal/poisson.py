"""Ishimaru's series, term by term, against the direct sum."""

from collections import defaultdict
from fractions import Fraction
from functools import partial
from typing import Any

from ...core.aliases import Big
from ...core.catalogue import METHODS
from ...core.catalogue.parameters import Values, plain_values
from ...core.errors import InputError
from ...core.progress import tracked
from ...core.rationals import digits_in
from ...core.results import as_float, with_digits
from ...derivations.unequal import formulas
from ...inputs.parameters import Combination
from ..arithmetic.bulk import FUNCTIONS, BigArray, from_gmpy, pack, to_gmpy
from ..arithmetic.lambdified import evaluate_in_bulk
from ..designs import build
from ..tables import Table
from .areas import Ishimaru
from .distribution import waves

_COLUMNS = ("partial_sum", "direct_sum", "error")
_MOST_TURNS = 5000
"""Terms times elements."""


def tabulate(cases: list[Combination], digits: int | None) -> Table:
    arrays: dict[tuple[Any, ...], list[Values]] = defaultdict(list)
    for _, values in cases:
        if values["terms"] * values["elements"] > _MOST_TURNS:
            allowed = (
                f"at most {_MOST_TURNS // values['elements']} for {values['elements']} elements"
            )
            raise InputError("terms", f"{values['terms']} is too many; allowed: {allowed}")
        arrays[tuple(item for item in values.items() if item[0] not in ("u", "terms"))].append(
            values
        )
    fixed = [n for n in cases[0].given if len({case.values[n] for case in cases}) == 1]
    columns = [name for name in cases[0].given if name not in fixed or name in ("u", "terms")]
    rows = []
    for array, asked in tracked(arrays.items(), "arrays"):
        numerical = build(METHODS["ishimaru"], dict(array), "peak", digits, False)._numerical
        points = [(values["u"], values["terms"]) for values in asked]
        settled = numerical.settled(
            partial(_sums, points),
            "Ishimaru's series",
            cancelled=2 * max(digits_in(u) for u, _ in points),
            may_vanish=True,
        )
        shown = with_digits(settled, digits) if digits else as_float(settled, "a sum")
        for values, numbers in zip(asked, shown, strict=True):
            swept = plain_values({name: values[name] for name in columns})
            rows.append({**swept, **dict(zip(_COLUMNS, numbers, strict=True))})
    title = f"Ishimaru's series for {cases[0].values['source']}"
    return Table(title, tuple(columns), _COLUMNS, rows, digits, False)


def _sums(points: list[tuple[Fraction, int]], model: Ishimaru) -> list[list[Big]]:
    source, most = model.distribution, max(terms for _, terms in points)

    def phase(levels: BigArray) -> Any:
        return evaluate_in_bulk(formulas.POISSON_PHASE, 2 * levels - 1, model.count)

    def wave(nodes: BigArray, u: Fraction) -> Any:
        z = to_gmpy(u) * model.length
        return FUNCTIONS.cos(nodes * (FUNCTIONS.pi * z)) if source.is_even else waves(nodes, z)

    reach = to_gmpy(max(abs(u) for u, _ in points)) * model.length
    rule = source.rule(lambda t, at: waves(t * reach + phase(at) * most / FUNCTIONS.pi, 1))
    twice_cosine, rows = 2 * FUNCTIONS.cos(phase(rule.levels)), {}
    for u in tracked({u for u, _ in points}, "summing the series"):
        # Terms m and -m make 2 cos(m chi), which obeys Chebyshev's recurrence.
        term = wave(rule.nodes, u) * rule.weights / source.total
        before, pair, sums = 2 * term, term * twice_cosine, [term.sum()]
        for _ in tracked(range(most), "terms"):
            sums.append(sums[-1] + pair.sum())
            before, pair = pair, pair * twice_cosine - before
        direct = wave(pack(model.nodes), u).sum() / model.count
        rows[u] = [(total, direct, abs(total - direct)) for total in sums]
    # At u = 0 both are 1 and every further term integrates whole periods.
    return [[from_gmpy(model.ctx, v) for v in rows[u][m]] if u else [1, 1, 0] for u, m in points]
