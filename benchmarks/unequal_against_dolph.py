"""The study in docs/thinning.md: `python benchmarks/unequal_against_dolph.py`.

Both sides have the same number of elements and keep the same range of u below their level. Dolph's
array has the widest spacing that does so. Ours takes the best of several apertures, with gaps of at
least half a wavelength, or Dolph's spacing if that is less.
"""

import math
import warnings

from spacefactor import numeric

LENGTHS = (0.9, 1, 1.1, 1.25, 1.5, 2, 3)
"""Apertures, against Dolph's."""
CASES = [(9, 0), (17, 0), (17, 60), (25, 0)]
LEVELS_DB = (6, 10, 15, 20, 30)


def row(elements, scan_deg, level_db):
    u_max = round(1 + math.sin(math.radians(scan_deg)), 4)
    x0 = math.cosh(math.acosh(10 ** (level_db / 20)) / (elements - 1))
    spacing = round((1 - math.acos(1 / x0) / math.pi) / u_max, 6)
    u_min = round(math.acos(1 / x0) / (math.pi * spacing), 6)
    dolph = numeric.dolph(elements, sidelobe_db=level_db, spacing=spacing)
    cells = [elements, scan_deg, f"-{level_db}", f"{dolph.half_power_beamwidth_deg:.2f}"]
    apertures = [round(length * spacing * (elements - 1), 6) for length in LENGTHS]
    least = min(0.5, spacing)
    settings = {"u_min": u_min, "u_max": u_max, "min_spacing": least, "starts": 20}
    for vary in ("both", "positions"):
        arrays = (
            numeric.minimax(elements, aperture=aperture, vary=vary, **settings)
            for aperture in apertures
            if aperture >= round(least * (elements - 1), 6)
        )
        best = min(arrays, key=lambda array: array.region_sidelobe_db)
        cells.append(f"{best.region_sidelobe_db:.1f}")
        if vary == "both":
            length = 2 * best.positions[-1] / (spacing * (elements - 1))
            cells += [f"{best.half_power_beamwidth_deg:.2f}", f"{length:.3g}"]
    return cells


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for case in CASES:
        for level_db in LEVELS_DB:
            print("|", " | ".join(map(str, row(*case, level_db))), "|", flush=True)
