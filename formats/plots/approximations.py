"""The error of an approximation that `verify` measured, as a picture."""

import os
from typing import TYPE_CHECKING

from ...checks.verification.results import Verification
from ...core.errors import InputError
from .figures import drawing, new_axes, require_picture, save, set_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MARKERS = 60


@drawing()
def plot_approximation(
    verification: Verification,
    *,
    ax: "Axes | None" = None,
    output: str | os.PathLike[str] | None = None,
) -> "Axes":
    """Draw the error of an approximation, the error allowed, and where it is that good.

    Parameters
    ----------
    verification : Verification
        From `checks.verify` with `within`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure.
    output : path, optional
        Also save the figure to this ``.png``, ``.svg`` or ``.pdf`` file. No display is needed.

    Returns
    -------
    matplotlib.axes.Axes

    Notes
    -----
    With several variables, the others are held where the error is worst.

    References
    ----------
    docs/verdicts.md.

    Examples
    --------
    >>> import os, tempfile
    >>> from spacefactor import checks
    >>> result = checks.verify("sin(x) ~= x", "x: real 0..0.5", within="1%")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     plot_approximation(result, output=os.path.join(folder, "error.png")).get_xlabel()
    'x'
    """
    require_picture(output)
    found = getattr(verification, "approximation", None)
    if found is None or len(found.curve) < 2:
        allowed = "a result of verify with within, for a formula with a variable and a finite error"
        raise InputError("plot", f"has no errors to draw; allowed: {allowed}")
    ax = ax or new_axes(1, on_screen=output is None)[0]
    unit = 100 if found.is_relative else 1
    places, errors = [x for x, _ in found.curve], [unit * error for _, error in found.curve]
    ax.plot(places, errors, marker="." if len(places) <= _MOST_MARKERS else "", label="error")
    if found.within:
        ax.axhline(unit * found.within, color="tab:red", linestyle="--", label="allowed")
    for index, (low, high) in enumerate(found.good_ranges or ()):
        ends = places[0] if low is None else low, places[-1] if high is None else high
        label = None if index else "proved within it"
        ax.axvspan(*ends, color="tab:green", alpha=0.15, label=label)
    worst = max(range(len(errors)), key=errors.__getitem__)
    percent = "%" if found.is_relative else ""
    label = f"worst: {errors[worst]:.4g}{percent} at {places[worst]:.5g}"
    ax.plot(places[worst], errors[worst], "o", color="tab:orange", clip_on=False, label=label)
    if places[0] > 0 and places[-1] > 100 * places[0]:
        ax.set_xscale("log")
    ax.set_xlim(places[0], places[-1])
    ax.set_ylim(bottom=0)
    if found.within and errors[worst] > 30 * unit * found.within:
        ax.set_yscale("symlog", linthresh=unit * found.within)
        ax.set_ylim(0, 2 * errors[worst])
    held = [f"{k} = {text}" for k, text in found.worst_at.items() if k != found.variable]
    across = f"{found.variable}, with {', '.join(held)}" if held else found.variable
    ax.set_xlabel(across, parse_math=False)
    ax.set_ylabel("error, % of the left side" if found.is_relative else "error")
    ax.grid(alpha=0.3)
    ax.legend()
    set_title(ax, verification.formula)
    save(ax, output)
    return ax
