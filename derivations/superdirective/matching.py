"""The loss of a line that feeds a mismatched load."""

import sympy as sp

from ...core.catalogue.parameters import Values
from ..symbols import given
from ..worksheet import Worksheet
from .formulas import MATCHED_LOSS, NET_LOSS, level_db, matched, vswr


def derive_matching_loss(sheet: Worksheet, values: Values) -> None:
    level, ratio = given(values, "line_loss_db", level_db), given(values, "vswr", vswr)
    where = {matched: MATCHED_LOSS(level), vswr: ratio, level_db: level}
    reflection, size = sp.Symbol("Gamma"), (vswr - 1) / (vswr + 1)
    into, out = sp.symbols("P_in P_load")
    sheet.adopt(MATCHED_LOSS, "The line's loss when matched, as a ratio of powers.", where=where)
    sheet.define(
        reflection, size, "The size of the reflection at a load with a VSWR of V.", where=where
    )
    delivered, accepted = 1 - reflection**2, matched - reflection**2 / matched
    sheet.define(out, delivered, "The power taken by the load, when 1 arrives there.")
    sheet.define(
        into, accepted, "At the input the forward wave is L times as strong, the other 1/L."
    )
    sheet.conclude(
        NET_LOSS,
        "Their ratio is the net loss.",
        using={NET_LOSS.name: accepted / delivered, reflection: size},
        where=where,
    )
