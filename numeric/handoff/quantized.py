"""The array that phase shifters and attenuators really make."""

import math
from functools import cached_property
from typing import Self

from flint import acb, fmpq

from ...core.aliases import Big, Values
from ...core.arithmetic.balls import may_be_zero, number, pack, squared
from ...core.arithmetic.functions import asin, cospi, decibels, degrees, expjpi, power, root_of
from ...core.catalogue.options import MEASURING
from ...core.catalogue.tolerances import STEPS
from ...core.errors import UnmeasuredError
from ..alterations import Altered
from ..array_evaluation import ArrayEvaluation
from ..designs import Design, Workings, workings_of
from ..evaluation import Evaluation
from ..pattern.lobes import Lobes
from ..planes.model import Planar
from ..planes.peaks import PeakSurvey
from .steered import (
    beam_cosines,
    common_phase,
    evaluation_of,
    phase_of,
    require_flat,
    rows_of,
    steering_phases,
)
from .steps import Steps

_KEPT = (
    *("scan_deg", "azimuth_deg", "cut_deg", "frequency", "wave_speed", "design_frequency"),
    *("steering", "mask", *MEASURING),
)


def quantized(design: Design, values: Values, digits: int | None) -> Design | None:
    """None if `values` asks for no rounding. It is measured as the design is."""
    base = evaluation_of(design, digits)
    if not Steps(values):
        return None
    require_flat(base)
    base.require_divisor()
    steps = {each.name: values[each.name] for each in STEPS if each.name in values}
    own = workings_of(design).values
    kind = QuantizedPlane if base.kind.is_planar else QuantizedLine
    evaluation = ArrayEvaluation(kind, {**base.values, **steps, "base": base}, None, digits)
    shown = {name: own[name] for name in _KEPT if name in own}
    return Design(
        Workings("given", {"elements": base.values["elements"], **shown, **steps}, evaluation)
    )


class _Quantized(Altered):
    @classmethod
    def remarks(cls, values: Values, evaluation: Evaluation[Self]) -> list[str]:
        return (
            [] if "dipole_length" not in values else ["The rounded array has isotropic elements."]
        )

    @cached_property
    def positions(self) -> list[Big]:
        return list(self.base.positions)

    @cached_property
    def weights(self) -> list[Big]:
        """Without the steering, as every design has them."""
        normalize = self.values["base"].normalize
        feeds = Steps(self.values).feeds(self.base, normalize)
        common = common_phase(self.base, normalize)
        found = []
        for (level, phase), own, steering in zip(
            feeds, self.base.weights, steering_phases(self.base), strict=True
        ):
            if level is None:
                found.append(acb(0))
                continue
            turn = phase - steering if "phase_bits" in self.values else phase_of(own) - common
            found.append(acb(power(fmpq(10), level / 20) * expjpi(turn)))
        is_real = all(weight.imag == 0 for weight in found)
        return [weight.real for weight in found] if is_real else found

    @cached_property
    def parity(self) -> int:
        """Rounding keeps it about the origin, unless one bit makes ties of a difference pattern."""
        rows, normalize = rows_of(self), self.values["base"].normalize
        is_centred = all(may_be_zero(a + b) for a, b in zip(rows[0], rows[-1], strict=True))
        is_kept = is_centred and common_phase(self.base, normalize) in (0, 1)
        has_ties = self.values.get("phase_bits") == 1 and self.base.parity < 0
        return int(self.base.parity) if is_kept and not has_ties else 0

    @cached_property
    def ratio(self) -> Big | None:
        return None

    @cached_property
    def quantized_loss_db(self) -> Big:
        """Of the power in the beam, for the same power fed."""
        before, after = (
            model.peak_power / squared(pack(model.weights)).sum() for model in (self.base, self)
        )
        return decibels(before / after)

    @cached_property
    def quantized_pointing_deg(self) -> Big:
        """The angle between the two beams."""
        if self._main_tops:
            raise UnmeasuredError("the beam has more than one top")
        angles = [(model.beam_deg or 0, model.beam_azimuth_deg or 0) for model in (self.base, self)]
        (theta, phi), (other_theta, other_phi) = (map(number, pair) for pair in angles)
        if phi == other_phi:
            return abs(theta - other_theta)
        ends = [[*beam_cosines(m), cospi(number(m.beam_deg) / 180)] for m in (self.base, self)]
        return degrees(
            2 * asin(root_of(sum(squared(a - b) for a, b in zip(*ends, strict=True))) / 2)
        )

    @property
    def _main_tops(self) -> Big:
        """Of a split or a shaped beam, which stay in the main lobe if rounding lowers one."""
        raise NotImplementedError


class QuantizedLine(_Quantized):
    def __init__(self, values: Values) -> None:
        super().__init__(values)
        self.spacing = self.base.spacing

    @property
    def _main_tops(self) -> Big:
        return self.base.lobes and self.base.lobes.core

    @cached_property
    def lobes(self) -> Lobes | None:
        return self.wide_lobes(self._main_tops) if self._main_tops and self.shape else super().lobes


class QuantizedPlane(_Quantized, Planar):
    lattice = property(lambda self: self.base.lattice)
    steps = property(lambda self: self.base.steps)

    @property
    def _main_tops(self) -> Big:
        beam, twins = self.base.survey.beam_and_twins
        return twins and [beam, *twins]

    @cached_property
    def survey(self) -> PeakSurvey:
        survey = super().survey
        if self._main_tops:
            nearest = (
                min(survey.highest, key=lambda peak: math.dist(peak[1:3], top))
                for top in self._main_tops
            )
            beam, *twins = (peak[1:3] for peak in sorted(nearest, reverse=True))
            survey.beam_and_twins = beam, twins
        return survey
