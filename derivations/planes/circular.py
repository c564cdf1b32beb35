"""The circular apertures. Each follows the derivation of its line source, with a disc's modes."""

from ...core.aliases import Values
from ..apertures import formulas as f
from ..apertures.bayliss import derive_bayliss_aperture
from ..apertures.taylor import derive_taylor_aperture
from ..apertures.taylor_one_parameter import derive_one_parameter
from ..worksheet import Worksheet


def derive_hansen_circular(sheet: Worksheet, values: Values) -> None:
    derive_one_parameter(sheet, values, f.DISC_SUM)


def derive_taylor_circular(sheet: Worksheet, values: Values) -> None:
    derive_taylor_aperture(sheet, values, f.DISC_SUM)


def derive_bayliss_circular(sheet: Worksheet, values: Values) -> None:
    derive_bayliss_aperture(sheet, values, f.DISC_DIFFERENCE)
