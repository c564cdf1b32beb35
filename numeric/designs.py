"""A designed or measured array, whose numbers are worked out when first asked for."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Generic, Literal, NamedTuple, Self, TypeAlias, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray
from typing_extensions import TypeVar

from ..core.aliases import Big, Expr, Values
from ..core.assurance import Assurance
from ..core.catalogue import METHODS
from ..core.catalogue.entries import TAPER_FIGURES, Method, metrics_for
from ..core.catalogue.options import Setting, has_added_nulls, has_element, is_retuned
from ..core.catalogue.parameters import NORMALIZE, SCAN_DEG, plain_values
from ..core.display import Displayed
from ..core.errors import InputError, NoSolutionError, UnmeasuredError, warn
from ..core.guards import EXCLUSIVE
from ..core.rationals import Scalar
from ..core.results import Real
from ..derivations.derivation import settings
from ..derivations.formula import ExactArray
from ..inputs.parameters import read_parameters, read_precision

if TYPE_CHECKING:
    from .array_evaluation import ArrayEvaluation
    from .evaluation import Computed
    from .exact_evaluation import ExactEvaluation
    from .model import Model


# A design's type records the `digits` and `exact` that it was asked with, and so tells a type
# checker whether its numbers are floats, `Real`s or SymPy expressions. Functions say
# `digits: Digits = None`, which mypy objects to: `Digits | None` would take `int | None` for `int`.
Digits = TypeVar("Digits", bound=int | None, default=None)
Exact = TypeVar("Exact", Literal[False], Literal[True], bool, default=Literal[False])
AnyDigits = TypeVar("AnyDigits", bound=int | None, default=int | None, covariant=True)
AnyExact = TypeVar("AnyExact", bound=bool, default=bool, covariant=True)
InFloat64 = TypeVar("InFloat64", covariant=True)
ToDigits = TypeVar("ToDigits", covariant=True)

_MAX_SCAN_DEG = SCAN_DEG.but(name="max_scan_deg", low=0, either_sign=True)


_NULLS = ("nulls_deg", "filled_nulls")


class Result(Generic[InFloat64, ToDigits]):
    """A cached property of a design, with its type in float64 and its type with `digits`."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, design: None, owner: type) -> Self: ...
    @overload
    def __get__(self, design: "Design[None, Literal[False]]", owner: type) -> InFloat64: ...
    @overload
    def __get__(self, design: "Design[int]", owner: type) -> ToDigits: ...
    @overload
    def __get__(self, design: "Design[None, Literal[True]]", owner: type) -> Expr: ...
    @overload
    def __get__(self, design: "Design", owner: type) -> InFloat64 | ToDigits: ...
    def __get__(self, design: "Design | None", owner: type) -> object:
        if design is None:
            return self
        value = vars(design)[self._name] = design._compute(self._name)
        return value


Number: TypeAlias = Result[float, Real]
NumberOrNone: TypeAlias = Result[float | None, Real | None]
Count: TypeAlias = Result[int, int]
Flag: TypeAlias = Result[bool, bool]
RealArray: TypeAlias = Result[NDArray[np.float64], NDArray[np.object_]]
ComplexArray: TypeAlias = Result[NDArray[np.complex128], NDArray[np.object_]]
EitherArray: TypeAlias = Result[NDArray[np.float64] | NDArray[np.complex128], NDArray[np.object_]]


class Recipe(NamedTuple):
    """How a method of the catalogue is computed: as an array, and as a continuous source."""

    entry: Method
    model: "type[Model]"
    exact: Callable[[Values], ExactArray] | None = None
    continuous: "type[Computed] | None" = None
    exact_continuous: Callable[[Values], dict[str, Expr]] | None = None
    shortcut: Callable[[Values, object], NDArray[np.float64] | None] | None = None


class Workings(NamedTuple):
    """What is behind a design. `method` is ``"given"`` for a user's own array."""

    method: str
    values: Values
    evaluation: "ArrayEvaluation"
    exact: "ExactEvaluation | None" = None

    @property
    def entry(self) -> Method | None:
        return METHODS.get(self.method)

    @property
    def metrics(self) -> list[str]:
        kind = self.evaluation.kind
        return metrics_for(self.values, is_planar=kind.is_planar, is_spatial=kind.is_spatial)

    @property
    def is_steered(self) -> bool:
        """Heights take phases even for a scan angle of 0."""
        scan = self.values.get("scan_deg")
        return scan is not None and bool(scan or self.evaluation.kind.is_spatial)

    @property
    def lists(self) -> tuple[str, ...]:
        """The names of the method's own results with a value for each element."""
        return tuple(self.entry.lists) if self.entry and not self.exact else ()

    @property
    def series(self) -> tuple[str, ...]:
        """The names of its other lists; when exact, of those with a closed form."""
        if self.exact:
            return self.exact.series
        return tuple(self.entry.series) if self.entry else ()


PlainCall: TypeAlias = tuple[Values, str, NDArray[np.float64]]
"""The parameters as they were given, `normalize`, and the weights from a shortcut."""


class Design(Displayed, Generic[AnyDigits, AnyExact]):
    """An array, from `design`, a method's function, `measure` or `analyze`.

    Numbers are float64; with `digits`, mpmath numbers that print those digits; with `exact`, SymPy
    expressions. Each is worked out when it is first asked for, and describes the true design, not
    its rounded weights. A quantity that the array does not have is None. A method's function
    returns a subclass, which adds the method's own quantities, such as ``x0``.

    docs/conventions.md defines the metrics.
    """

    _recipe: ClassVar[Recipe]

    positions = RealArray()
    """In wavelengths, from left to right. A planar array has rows of x and y."""
    weights = EitherArray()
    """One for each position, without the steering phase."""
    steering_deg = RealArray()
    """The phase to add to each weight for the scan angle, in degrees."""
    peak_sidelobe_db = NumberOrNone()
    """The highest level outside the main lobe in the visible region, in dB against the beam."""
    half_power_beamwidth_deg = NumberOrNone()
    """The width of the beam at half power, in degrees."""
    directivity = Number()
    """As a ratio. Unless an element is given, elements are isotropic."""
    directivity_dbi = Number()
    """The same in dB."""
    beam_deg = NumberOrNone()
    """Where the beam points, in degrees from broadside."""
    beam_azimuth_deg = NumberOrNone()
    """Its azimuth, for a planar array."""
    elevation_beamwidth_deg = NumberOrNone()
    """A planar array's half-power width in the vertical plane through the beam."""
    upper_sidelobe_db = NumberOrNone()
    """For an array in space, the peak sidelobe at or above the horizon, in dB."""
    cross_beamwidth_deg = NumberOrNone()
    """Its half-power width across that plane."""
    scan_loss_db = NumberOrNone()
    """With an element: what the beam loses as its gain falls off from broadside."""
    weight_change = NumberOrNone()
    """With added nulls: the size of the change of the weights, against theirs."""
    nulls_efficiency_cost_db = NumberOrNone()
    """The efficiency that those nulls cost."""
    nulls_sidelobe_cost_db = NumberOrNone()
    """The rise of the peak sidelobe that they cost."""
    mask_margin_db = NumberOrNone()
    """With a mask: the smallest margin, which is negative if the pattern breaks it."""
    mask_angle_deg = NumberOrNone()
    """The direction of that margin."""
    efficiency = Number()
    """The power in the beam, against a uniform in-phase array that is fed the same power."""
    q = Number()
    """The sum of the squared magnitudes of the weights, over the radiated power."""
    enbw_bins = NumberOrNone()
    """The noise bandwidth as a window. This and the next six need real, equally spaced weights."""
    coherent_gain = NumberOrNone()
    """The mean of the weights over the largest."""
    scalloping_loss_db = NumberOrNone()
    """The loss half a bin from the middle of a bin."""
    half_power_width_bins = NumberOrNone()
    """The width of the main lobe at half power, in bins."""
    half_amplitude_width_bins = NumberOrNone()
    """Its width at half amplitude."""
    null_width_bins = NumberOrNone()
    """Its width between the first minima."""
    decay_db_per_octave = NumberOrNone()
    """The fall of the sidelobes in an octave, to a tenth of a dB."""
    nulls_deg = RealArray()
    """The directions of the nulls in the visible region, in degrees from broadside."""
    filled_nulls = RealArray()
    """Rows of direction in degrees and level in dB, for the minima that are not nulls."""

    def __init__(self, workings: Workings | PlainCall) -> None:
        if isinstance(workings, Workings):
            method, digits, exact = workings.method, workings.evaluation.digits, workings.exact
        else:
            method, digits, exact = self._recipe.entry.name, None, None
            vars(self)["weights"] = workings[2].copy()
        self.method: str = method
        """The method's name in the catalogue, or ``"given"`` for your own array."""
        self.digits: int | None = digits
        """The correct digits in every number, if they were asked for."""
        self.exact: bool = bool(exact)
        """Whether the numbers are SymPy expressions."""
        self._behind = workings
        self._unmeasured: dict[str, str] = {}

    @property
    def _workings(self) -> Workings:
        with EXCLUSIVE:
            if not isinstance(self._behind, Workings):
                given, normalize, weights = self._behind
                values = read_parameters(self._recipe.entry, given)
                self._behind = _worked_out(self._recipe, values, normalize, None, False)
                self._behind.evaluation.take_unconfirmed("weights", weights)
            return self._behind

    def _compute(self, name: str) -> Big:
        source = self._workings.exact or self._workings.evaluation
        if name in ("positions", "weights", "steering_deg"):
            return getattr(source, name)()
        value = source.quantity(name)
        return value.reshape(-1, 2) if name == "filled_nulls" else value

    @property
    def parameters(self) -> Values:
        """What was asked for, with the defaults filled in."""
        return plain_values(self._workings.values)

    @property
    def quantities(self) -> dict[str, Big]:
        """The method's own quantities and the metrics; when exact, the short closed forms."""
        entry, exact = self._workings.entry, self._workings.exact
        own = entry.quantities if entry else {}
        if not entry and self._workings.evaluation.is_taper:
            own = TAPER_FIGURES
        return measured(self, exact.listed if exact else (*own, *self._workings.metrics))

    @property
    def verdict(self) -> Literal["pass", "fail"] | None:
        """Whether the pattern keeps to the `mask`, if one was given."""
        if "mask" not in self._workings.values:
            return None
        return "pass" if self._workings.evaluation.quantity("meets_mask") else "fail"

    @property
    def remarks(self) -> list[str]:
        """What the numbers rest on, where that is a fit, a search or an approximation."""
        evaluation, read = (
            self._workings.evaluation,
            [name for name in vars(self) if name[0] != "_"],
        )
        zeros = [] if self.exact else evaluation.unproved_zeros(read)
        verdict = [f"Verdict on the mask: {self.verdict}."] if self.verdict else []
        return [*evaluation.remarks(), *self._unmeasured.values(), *zeros, *verdict]

    @property
    def assurance(self) -> dict[str, Assurance]:
        """How far each result can be trusted: ``exact``, ``enclosed``, ``agreed`` or ``search``.

        It has the positions, the weights, the `quantities` and the method's own lists. Any other
        result, such as ``nulls_deg``, is worked out when it is looked up.
        """
        workings = self._workings
        steering = ["steering_deg"] if workings.is_steered else []
        names = [
            "positions",
            "weights",
            *steering,
            *workings.lists,
            *measured(self, workings.series),
            *self.quantities,
        ]
        return _Assurances(self, names + [name for name in _NULLS if name in vars(self)])

    @property
    def symbols(self) -> dict[Expr, Expr]:
        """When exact, each symbol in the weights with its definition: ``w.subs(d.symbols)``."""
        exact = self._workings.exact
        return {s: exact.closed(value) for s, value in exact.definitions().items()} if exact else {}

    @overload
    def scanned_sidelobe_db(self: "Design[None]", max_scan_deg: Scalar) -> float | None: ...
    @overload
    def scanned_sidelobe_db(self, max_scan_deg: Scalar) -> Real | float | None: ...
    def scanned_sidelobe_db(self, max_scan_deg: Scalar) -> object:
        """The peak sidelobe over every direction that steering brings into the visible region.

        Parameters
        ----------
        max_scan_deg : number
            The widest scan from broadside, either way, in degrees.

        Returns
        -------
        number or None
            In dB against the beam, for ``|u| <= 1 + sin(max_scan_deg)``. None if there is no
            sidelobe.
        """
        if self.exact:
            raise InputError("exact", "a sidelobe level is found numerically; give digits instead")
        widest = Fraction(_MAX_SCAN_DEG.read(max_scan_deg))
        return self._workings.evaluation.scanned_sidelobe_db(widest)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Big]:
        return np.array(self.weights, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        precision = "exact" if self.exact else f"{self.digits} digits" if self.digits else "float64"
        return f"<Design {self.method}: {settings(self.parameters)}; {precision}>"


class _Assurances(dict[str, Assurance]):
    def __init__(self, design: Design, names: list[str]) -> None:
        super().__init__({name: assurance_of(design, name) for name in names})
        self._design = design

    def __missing__(self, name: str) -> Assurance:
        if not isinstance(getattr(type(self._design), str(name), None), Result):
            raise KeyError(name)
        return assurance_of(self._design, name)

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (dict(self),)


def measured(design: Design, names: Iterable[str]) -> dict[str, Big]:
    """These results, less any that is out of reach, which gets a remark in its place."""
    found = {}
    for name in names:
        if name not in design._unmeasured:
            try:
                found[name] = getattr(design, name)
            except UnmeasuredError as reason:
                design._unmeasured[name] = f"{name} is left out: {reason}."
    return found


def assurance_of(design: Design, name: str) -> Assurance:
    """Of one result, with no other worked out."""
    getattr(design, name)
    evaluation = design._workings.evaluation
    return (
        evaluation.kind.rests_on(evaluation.values, name)
        if design.exact
        else evaluation.assurance(name)
    )


class RealDesign(Design[Digits, Exact]):
    """A design whose weights are always real."""

    weights = RealArray()
    """One for each position, without the steering phase."""


Kind = TypeVar("Kind", bound=Design)


def workings_of(design: Design) -> Workings:
    """For `checks` and `formats`. It is no attribute, so that it stays out of the public names."""
    return design._workings


def recipe_of(kind: type[Design]) -> Recipe:
    return kind._recipe


def design_as(
    kind: type[Kind],
    *,
    normalize: str,
    digits: int | None,
    exact: bool,
    options: Setting,
    **parameters: object,
) -> Kind:
    """The body of every method's function."""
    entry, shortcut = kind._recipe.entry, kind._recipe.shortcut
    is_plain = digits is None and exact is False and not options
    if shortcut and is_plain and (weights := shortcut(parameters, normalize)) is not None:
        return kind((parameters, normalize, weights))
    values = read_parameters(entry, {**parameters, **options})
    normalize = NORMALIZE.read(normalize)
    return build_as(kind, values, normalize, read_precision(entry, values, digits, exact), exact)


def with_options(evaluation: "ArrayEvaluation") -> "ArrayEvaluation":
    values = evaluation.values
    if has_element(values):  # So that a bad one is refused at once.
        evaluation.roughly(lambda model: model.element)
    if not (has_added_nulls(values) or is_retuned(values)):
        return evaluation
    from .alterations import altered

    return altered(evaluation)


def build_as(
    kind: type[Kind], values: Values, normalize: str, digits: int | None, exact: bool = False
) -> Kind:
    """For parameters that have been read already."""
    return kind(_worked_out(kind._recipe, values, normalize, digits, exact))


def _worked_out(
    recipe: Recipe, values: Values, normalize: str, digits: int | None, exact: bool
) -> Workings:
    from .array_evaluation import ArrayEvaluation  # It loads SymPy, which `list` must not.
    from .shortfalls import cautions_of

    entry, model, closed_form, *_ = recipe
    sized = {**values, "elements": entry.count(values)}
    is_short = sized["elements"] <= entry.most_exact_elements
    if normalize == "none" and not entry.has_own_scale:
        cause = f"{entry.name} has no scale of its own; allowed: peak, edge, centre or sum"
        raise InputError("normalize", cause)
    scale = None if normalize == "none" else normalize
    evaluation = ArrayEvaluation(
        model.for_values(sized), sized, scale, digits, closed_form if is_short else None
    )
    if obstacle := evaluation.obstacle():
        others = {name: make(normalize, digits) for name, make in obstacle.alternatives.items()}
        shown = plain_values(values)
        raise NoSolutionError(obstacle.reason, entry.name, shown, obstacle.facts, others)
    evaluation = with_options(evaluation)
    for caution in cautions_of(evaluation):
        warn(caution)
    workings = Workings(entry.name, {**values, "normalize": normalize}, evaluation)
    if exact and closed_form:
        from .exact_evaluation import ExactEvaluation

        workings = workings._replace(exact=ExactEvaluation(closed_form, evaluation))
    return workings
