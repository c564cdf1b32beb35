"""Columns in dB, degrees or metres as complex weights and wavelengths."""

from fractions import Fraction

from ...core.aliases import Big
from ...core.catalogue.units import METRES
from ...core.errors import InputError, quoted
from ...core.precision import working
from ...core.rationals import as_fraction
from ...core.results import with_digits
from .cells import Cell
from .columns import Column, Sheet
from .headings import ANGLES, LENGTHS, SCALED
from .roles import SIZES, Roles

_LARGEST_DB = 10_000
_LARGEST_PHASE = 10**12
_ZERO = Fraction(0)


def in_wavelengths(
    sheet: Sheet, column: Column, unit: str, wavelength: Fraction | None
) -> list[Cell]:
    """With a wavelength, which is in metres, a length with no unit is in metres too."""
    unit = unit or ("m" if wavelength else "wavelengths")
    if unit not in LENGTHS:
        cause = f"{quoted(column.heading)} is in {unit if unit == SCALED else quoted(unit)}"
        raise sheet.refusal(f"{cause}; allowed: {', '.join(LENGTHS)}")
    if unit == "wavelengths" and wavelength:
        raise InputError("frequency", f"{sheet.name} is in wavelengths already; give no frequency")
    if unit != "wavelengths" and not wavelength:
        cause = f"missing, and the positions in {sheet.name} are in {unit}"
        raise InputError("frequency", f"{cause}; give one, such as 2.4GHz")
    column.reals()
    factor = METRES[unit] / wavelength if wavelength else 1
    return [Cell(cell.real * factor, _ZERO, cell.unit * factor) for cell in column.cells]


def read_weights(sheet: Sheet, roles: Roles, count: int) -> list[Cell]:
    """Each with how far a unit in the last place of its columns moves it."""
    role = next((role for role in (*SIZES, "re") if role in roles), None)
    weights = (
        _sizes(sheet, role, roles[role]) if role else [Cell(Fraction(1), _ZERO, _ZERO)] * count
    )
    if role is None:
        sheet.notes.append("With no amplitudes given, all are 1.")
    if "im" in roles:
        real, imaginary = roles["re"], roles["im"]
        parts = zip(real.reals(), imaginary.reals(), real.cells, imaginary.cells, strict=True)
        weights = [Cell(a, b, max(first.unit, second.unit)) for a, b, first, second in parts]
    return turned(sheet, weights, roles["phase"]) if "phase" in roles else weights


def _sizes(sheet: Sheet, role: str, column: Column) -> list[Cell]:
    losses = column.reals() if role == "attenuation" else [_ZERO]
    if min(losses) < max(losses) <= 0:
        raise sheet.refusal(
            f"{quoted(column.heading)} is negative, which may mean a loss or a gain; "
            "allowed: losses from 0 up, or a heading or columns that says amplitude_db"
        )
    if column.unit == "db" or role == "attenuation":
        return _from_db(sheet, column, -1 if role == "attenuation" else 1)
    is_power = role == "power" or column.unit == "watts"
    if (
        column.unit in (*ANGLES, *LENGTHS, SCALED)
        or "db" in column.unit
        or column.unit in ("np", "neper", "nepers", "va", "bel")
        or (is_power and role == "re")
    ):
        raise sheet.refusal(
            f"{quoted(column.heading)} has no unit of amplitude; allowed: linear, dB, W"
        )
    if not column.unit and not is_power and role != "re":
        sheet.require_no_unit("size", "linear", "amplitude_db or amplitude_linear")
    if column.unit and column.unit.split()[0] not in ("linear", "%", "watts"):
        sheet.notes.append(f"Read {quoted(column.heading)} as linear.")
    values = [cell.real for cell in column.cells]
    if (
        column.unit != "linear"
        and min(values) < max(values) == 0
        and not any(c.imag for c in column.cells)
    ):
        raise sheet.refusal(
            "the weights are negative up to 0, as levels in dB are; "
            "allowed: a heading or columns that says amplitude_db or amplitude_linear"
        )
    if column.unit != "linear" and role != "re" and max(values) < 0:
        sheet.notes.append("The weights are all negative. They are read as linear, not as dB.")
    if not is_power:
        return column.cells
    sheet.notes.append(
        f"Took the square root of {quoted(column.heading or 'the column')}, a power."
    )
    with working(sheet.digits + 5) as ctx:
        roots = []
        for index, (power, cell) in enumerate(zip(column.reals(), column.cells, strict=True)):
            if power < 0:
                raise column.refusal(index, "is negative; allowed: a power from 0 up")
            root = ctx.sqrt(ctx.convert(power))
            moved = ctx.sqrt(ctx.convert(power + cell.unit)) - root
            roots.append(Cell(_rounded(root, sheet.digits), _ZERO, _rounded(moved, 3)))
        return roots


def _from_db(sheet: Sheet, column: Column, sign: int) -> list[Cell]:
    sizes, whole, levels = [], _whole_step(column), column.reals(silent_allowed=True)
    with working(sheet.digits + 5) as ctx:
        for index, (level, cell) in enumerate(zip(levels, column.cells, strict=True)):
            if column.is_silent(index):
                sizes.append(Cell(_ZERO, _ZERO, _ZERO))
                continue
            if abs(level) > _LARGEST_DB:
                raise column.refusal(index, f"is out of range; allowed: up to {_LARGEST_DB} dB")
            size = ctx.power(10, ctx.convert(sign * level / 20))
            moved = size * ctx.ln10 * ctx.convert(cell.unit or whole) / 20
            sizes.append(Cell(_rounded(size, sheet.digits), _ZERO, _rounded(moved, 3)))
    return sizes


def turned(sheet: Sheet, weights: list[Cell], column: Column) -> list[Cell]:
    """The weights times exp(j phase)."""
    unit, whole, result = _phase_unit(sheet, column), _whole_step(column), []
    with working(sheet.digits + 20) as ctx:
        half_turn = {"deg": 180, "rad": ctx.pi, "mrad": 1000 * ctx.pi, "turns": 0.5}[unit]
        # A closed form such as pi/2 has been rounded, and its cosine must still be 0.
        noise = 0 if column.holding.digits else ctx.mpf(10) ** (3 - sheet.digits)
        for index, (weight, phase) in enumerate(zip(weights, column.cells, strict=True)):
            if abs(phase.real) > _LARGEST_PHASE:
                raise column.refusal(index, f"is too large; allowed: up to {_LARGEST_PHASE:g}")
            rotation = ctx.expjpi(ctx.convert(phase.real) / half_turn)
            cosine, sine = (
                _rounded(part * (abs(part) > noise), sheet.digits)
                for part in (rotation.real, rotation.imag)
            )
            turn = _rounded(ctx.convert(phase.unit or whole) * ctx.pi / half_turn, 3)
            result.append(
                Cell(
                    weight.real * cosine - weight.imag * sine,
                    weight.real * sine + weight.imag * cosine,
                    weight.unit,
                    turn + (weight.turn or 0),
                )
            )
    return result


def _phase_unit(sheet: Sheet, column: Column) -> str:
    largest = max(map(abs, column.reals()))
    if column.unit in ANGLES or not largest:
        return column.unit if column.unit in ANGLES else "deg"
    if column.unit == SCALED:
        raise sheet.refusal(
            f"{quoted(column.heading)} is in {SCALED}; allowed: {', '.join(ANGLES)}"
        )
    if largest <= 7 or (column.unit.isascii() and column.unit):
        raise sheet.refusal(
            f"{quoted(column.heading)} may be in degrees or radians; "
            "allowed: a heading or columns that says phase_deg or phase_rad"
        )
    sheet.notes.append(f"Read {quoted(column.heading)} in degrees, since it goes past 2 pi.")
    return "deg"


def _whole_step(column: Column) -> int:
    """Small whole weights are exact, but whole decibels and degrees are rounded."""
    return int(column.holding.whole and any(cell.real for cell in column.cells))


def _rounded(value: Big, digits: int) -> Fraction:
    return as_fraction(with_digits(value, digits)) or _ZERO
