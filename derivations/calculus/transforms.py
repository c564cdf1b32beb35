"""The pattern of a user's own distribution, on a line or on a disc, worked out step by step."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import sympy as sp

from ...core.aliases import Expr, Values
from ...core.arithmetic.settling import settle
from ...core.errors import InputError, UndecidedError
from ...core.guards import within
from ...core.results import with_digits
from ..printing import as_text
from ..symbols import t
from ..worksheet import Worksheet
from . import closed_forms as forms
from .beam import Beam
from .closed_forms import CHECKED_DIGITS, PLACES, SECONDS, z
from .decay import causes
from .distribution import Distribution, read_distribution
from .given import plain
from .piecewise import Piece
from .ranges import Ranges
from .terms import NoRule, Work
from .theorems import ON_A_DISC, ON_A_LINE, state_rules

_G, _F = sp.Function("g"), sp.Function("F")
_POWER, _ETA, _DECAY = sp.symbols("P eta decay")
_DIGITS = 15
_MOST_SHOWN_PARTS, _MOST_LIMITS = 6, 41
_LISTED = (0, 0.5, 1, 1.5, 2, 3)
_BY_QUADRATURE = f"by quadrature to {CHECKED_DIGITS} digits"
_UNCONFIRMED = "quadrature does not confirm what the rules gave"
Cases = list[tuple[dict[Expr, Expr], Distribution]]


class _Missing(Exception):
    """Why a closed form is not shown."""


def derive_fourier_transform(sheet: Worksheet, values: Values) -> None:
    _derive(sheet, values, is_disc=False)


def derive_hankel_transform(sheet: Worksheet, values: Values) -> None:
    _derive(sheet, values, is_disc=True)


def _derive(sheet: Worksheet, values: Values, *, is_disc: bool) -> None:
    if "source" not in values:
        _define_pattern(sheet, Distribution("", is_disc, [], []))
        state_rules(sheet, ON_A_DISC if is_disc else ON_A_LINE)
        sheet.remarks.append("Give a source, and these rules work out its pattern.")
        return
    given, source = read_distribution(values["source"], values.get("where"), is_disc=is_disc)
    variable = "the radius" if is_disc else "the place"
    sheet.define(_G(t), given.expression, f"The distribution, against {variable} t.")
    _define_pattern(sheet, source)
    _Transform(sheet, source, given.ranges).write()
    if free := given.ranges.symbols:
        example = f'"{free[0]} = {float(given.ranges.samples(1)[0][free[0]]):.2g}"'
        sheet.remarks.append(f"For numbers, give each parameter a value in where, as {example}.")
    else:
        _add_numbers(sheet, source, values.get("digits", _DIGITS))
    sheet.remarks += [note for note in given.notes if not note.startswith("sinc")]
    if any(step.relation.has(sp.sinc) for step in sheet.steps):
        sheet.remarks.append("sinc(x) is sin(x)/x.")
    for name, found in sheet.results.items():
        sheet.results[name] = list(map(plain, found)) if isinstance(found, list) else plain(found)


def _define_pattern(sheet: Worksheet, source: Distribution) -> None:
    whole = sp.Integral(_G(t) * source.kernel(sp.pi * z), (t, 0 if source.is_disc else -1, 1))
    size = "diameter" if source.is_disc else "length"
    reason = f"The pattern. z is the {size} in wavelengths times u, and w is pi z."
    sheet.define(_F(z), whole, reason)


def _add_numbers(sheet: Worksheet, source: Distribution, digits: int) -> None:
    if "pattern" not in sheet.results:
        found = settle(lambda _: [source.pattern(at) for at in _LISTED], digits, "the pattern")
        values = zip(_LISTED, with_digits(found.value, digits), strict=True)
        listed = "; ".join(f"F({at}) = {value}" for at, value in values)
        sheet.remarks.append(f"By quadrature ({found.assurance}): {listed}.")
    beam, figures = Beam(source), {}
    try:
        if not isinstance(sheet.results.get("efficiency"), sp.Integer):
            figures["efficiency"] = beam.efficiency(digits)
        with within(2 * SECONDS, UndecidedError("that takes long, so it is left to a table")):
            figures |= beam.figures(digits)
    except UndecidedError as problem:
        sheet.remarks.append(f"The beam is not measured: {problem}.")
    figures.pop("beamwidth_deg", None)
    for name, figure in figures.items():
        text = str(with_digits(figure.value, digits))
        sheet.results.setdefault(name, sp.Float(text, digits))
        sheet.remarks.append(f"{name} = {text} ({figure.assurance})")
    sheet.remarks += beam.remarks


def _sampled(source: Distribution, ranges: Ranges) -> Cases:
    """At values from across the ranges, at each of which it must be real and integrable."""
    cases = [(case, source.at(case)) for case in ranges.samples(3)]
    for case, numbered in cases:
        try:
            numbered.require_integrable()
        except InputError as problem:
            if not case:
                raise
            values = ", ".join(f"{name} = {float(value):.3g}" for name, value in case.items())
            cause = f"at {values}, {problem.cause.partition('; allowed')[0]}"
            raise InputError("where", f"{cause}; allowed: ranges that keep from that") from None
    return cases


class _Transform:
    """Writes each closed form that the rules find and quadrature confirms."""

    def __init__(self, sheet: Worksheet, source: Distribution, ranges: Ranges) -> None:
        self._sheet, self._ranges, self._source = sheet, ranges, source
        self._values: dict[Expr, Expr] = {}
        self._lacks_limits = False

    @cached_property
    def _cases(self) -> Cases:
        """Not asked for before the rules have run, since they can name a range that is lacking."""
        cases = _sampled(self._source, self._ranges)
        if all(numbered.is_zero for _, numbered in cases):
            raise self._source.refusal("is 0 throughout", "not 0 everywhere")
        return cases

    def write(self) -> None:
        for what, write in (
            ("pattern", self._pattern),
            ("efficiency", self._efficiency),
            ("sidelobes' decay", self._decay),
        ):
            try:
                with within(SECONDS, _Missing(f"the rules did not finish in {SECONDS} seconds")):
                    write()
            except (NoRule, _Missing) as missing:
                why = str(missing) or "these rules find none, though one may exist"
                self._sheet.remarks.append(f"No closed form of the {what} is given: {why}.")
            _ = self._cases
        found = self._sheet.results
        given = [found[name] for name in ("pattern", "efficiency") if name in found]
        given += self._values.values()
        if self._lacks_limits or any(forms.needs_limits(each, self._ranges) for each in given):
            self._sheet.remarks.append("Wherever else a result reads 0/0, take its limit.")

    def _steps(self, rules: Iterable[str]) -> str:
        return state_rules(self._sheet, rules)

    def _checked(
        self, left: Expr, right: Expr, reason: str, cases: Cases, places: Sequence[Expr]
    ) -> None:
        if not all(forms.agrees(right, g, case, at) for case, g in cases for at in places):
            raise _Missing(_UNCONFIRMED)
        counts = {"z": len(places), "the parameters": len(cases) if cases[0][0] else 0}
        scope = " and ".join(f"{n} values of {name}" for name, n in counts.items() if n > 1)
        evidence = _BY_QUADRATURE + (f" for {scope}" if scope else "")
        self._sheet.record(left, right, reason, "checked", evidence)

    def _pattern(self) -> None:
        source, work = self._source, Work(self._ranges)
        parts = forms.worked_parts(source, z, work)
        pattern, cases = forms.summed(source, parts, z), self._cases
        reason = f"By {self._steps(work.rules)}"
        if 1 < len(parts) <= _MOST_SHOWN_PARTS:
            reason = "The sum of the parts"
            for part, value, rules in parts:
                piece = Piece(part.low, part.high, part.plain * part.shape)
                own = Distribution(source.name, source.is_disc, [piece], [])
                self._checked(
                    sp.Integral(piece.value * source.kernel(sp.pi * z), (t, part.low, part.high)),
                    forms.tidied(value),
                    f"One part of g, by {self._steps(rules)}.",
                    [(case, own.at(case)) for case, _ in cases[:1]],
                    PLACES[:1],
                )
        reason += ", with the kernel at each impulse." if source.impulses else "."
        self._checked(_F(z), pattern, reason, cases, PLACES)
        self._sheet.results["pattern"] = pattern
        places = forms.singular_places(pattern)
        for place in places[:_MOST_LIMITS]:
            with suppress(NoRule, _Missing):
                self._value_at(place)
        self._lacks_limits = len(self._values) < len(places)
        self._sheet.results["singularities"] = list(self._values)
        self._sheet.results["limits"] = list(self._values.values())

    def _value_at(self, place: Expr) -> Expr:
        is_mirrored = self._source.is_even and place != 0
        if is_mirrored and (mirror := sp.factor(-place)) in self._values:
            self._values[place] = self._values[mirror]
        if place not in self._values:
            work = Work(self._ranges)
            value = forms.transform(self._source, place, work)
            where = "At broadside" if place == 0 else "At a removable singularity"
            where += " and its mirror image" if is_mirrored else ""
            reason = f"{where}, by {self._steps(work.rules)} with that w."
            self._checked(_F(place), value, reason, self._cases, [place])
            self._values[place] = value
        return self._values[place]

    def _has_infinite_power(self) -> bool:
        """For all values of the parameters, which the samples show if no exponent has one."""
        values = sp.Tuple(*(piece.value for piece in self._source.pieces))
        orders = [call.args[0] for call in values.atoms(sp.besselj, sp.besseli)]
        exponents = sp.Tuple(*orders, *(power.exp for power in values.atoms(sp.Pow)))
        if self._source.impulses or exponents.free_symbols - {t}:
            return bool(self._source.impulses)
        return not any(numbered.has_finite_power for _, numbered in self._cases)

    def _efficiency(self) -> None:
        sheet, source, zero = self._sheet, self._source, sp.S.Zero
        assumed: list[Expr] = []
        try:
            if self._has_infinite_power():
                sheet.remarks.append("The power, the integral of abs(g)^2, is infinite.")
                sheet.results["efficiency"] = zero
                return
            peak, work = self._value_at(zero), Work(self._ranges, assumed=assumed)
            if peak == 0:
                sheet.remarks.append("The efficiency is that at z = 0, where there is a null.")
                sheet.results["efficiency"] = zero
                return
            power = forms.transform(source.squared, zero, work)
            # Quadrature is slow where the integral only just converges.
            margins = (*self._ranges.conditions, *(4 * value > 1 for value in assumed))
            cases = _sampled(source.squared, replace(self._ranges, conditions=margins))
        except (InputError, UndecidedError):
            raise _Missing("the integral of abs(g)^2 is not bounded throughout") from None
        reason = f"The power: that integral of abs(g)^2 at w = 0, by {self._steps(work.rules)}."
        self._checked(_POWER, power, reason, cases, [zero])
        reason = "The efficiency, against a uniform aperture that is fed with the same power."
        sheet.define(_ETA, sp.Abs(_F(0)) ** 2 / (source.area * _POWER), reason)
        value = forms.efficiency(source, peak, power)
        if not all(forms.is_efficiency(value, source.at(case), case) for case, _ in cases[:1]):
            raise _Missing(_UNCONFIRMED)
        self._sheet.record(_ETA, value, "With those values.", "checked", _BY_QUADRATURE)
        sheet.results["efficiency"] = value
        if needs := " and ".join(f"{as_text(value)} > 0" for value in dict.fromkeys(assumed)):
            sheet.remarks.append(f"The power is finite, and the efficiency holds, for {needs}.")

    def _decay(self) -> None:
        found = causes(self._source, self._ranges)
        decay, (place, order, size, _) = sp.Min(*(cause.decay for cause in found)), found[-1]
        rate = f", or {6.0206 * float(decay):.0f} dB an octave" if decay.is_number else ""
        what = "jumps" if order == 0 else f"changes as the distance to the power {as_text(order)}"
        what = "has an impulse" if (place, size) in self._source.impulses else what
        reason = f"The far sidelobes fall as z^-decay{rate}. By the method of end points they come "
        reason += f"from where g is least smooth: at t = {as_text(place)} it {what}."
        if size.free_symbols and self._ranges.sign(size) is None and not size.is_nonzero:
            reason += f" They may fall faster where {as_text(sp.factor(size))} is 0."
        self._sheet.record(_DECAY, decay, reason, "cited")
        self._sheet.results["decay"] = decay
