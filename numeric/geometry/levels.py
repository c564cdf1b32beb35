"""A warning for a planar array that only comes near the taper that was asked for."""

from ...core.catalogue.levels import SHORTFALL_DB
from ...core.errors import UndecidedError
from ..evaluation import MOST_MEASURED_UNASKED, Evaluation, may_miss, misses
from ..planes.model import Planar


def missed_level(evaluation: Evaluation[Planar], asked_db: float | None, cause: str) -> list[str]:
    if asked_db is None:
        return []
    if evaluation.values["elements"] > MOST_MEASURED_UNASKED:
        return [may_miss(asked_db, cause)]
    try:
        level = evaluation.roughly(lambda model: model.peak_sidelobe_db)
    except UndecidedError:
        return []
    if level is None or (reached := -float(level)) >= asked_db - SHORTFALL_DB:
        return []
    return [misses(reached, asked_db, cause)]
