"""Run the cases of a validation: of a routine, of its numbers, or of a file."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...core.aliases import Big, Context, Record, Untyped, Values
from ...core.errors import InputError, UndecidedError
from ...core.precision import working
from ...core.progress import tracked
from ...core.rationals import as_fraction, plain
from ...inputs.files.arrays import read_array_file
from ...inputs.files.cells import Holding
from ...inputs.files.columns import Sheet, read_columns
from ...inputs.files.roles import is_known
from ...inputs.parameters import Combination, Sweep, names_in
from . import files
from .candidates import Candidate, from_returned
from .conditioning import EXCUSE, as_complex, is_ill_conditioned
from .correct_digits import Demand
from .judge import Judge
from .positions import has_length
from .references import Expected, FormulaReference, Reference
from .results import RULE_PARTS, Case, Validation
from .routines import Call, Outcome, find_routine, names_a_routine
from .rules import RuleJudge, RuleReference
from .search import Probe, worst_inputs
from .slips import with_common_factor
from .variables import Axis

_GUARD = 5


class Task(NamedTuple):
    """`digits_given` is true if the user chose the digits that are demanded."""

    reference: Reference
    sweeps: dict[str, Sweep]
    demand: Demand
    digits_given: bool
    true_scale: bool

    @property
    def needs_count(self) -> bool:
        names, size = {p.name for p in self.reference.topic.parameters}, self.reference.size
        return size in names and not self.sweeps.keys() & {size, "positions"}

    def combinations(self, count: int | None, digits: int) -> list[Combination]:
        """`count` is that of the numbers under test, if they are known already."""
        own = {self.reference.size: count} if count is not None and self.needs_count else {}
        return self.reference.combinations({**self.sweeps, **own}, digits + _GUARD)

    def judge(
        self, ctx: Context, demands: tuple[Demand, Demand], verb: str, lengths: Iterable[str]
    ) -> Judge | RuleJudge:
        if isinstance(self.reference, RuleReference):
            return RuleJudge(ctx, self.reference, *demands, verb, self.needs_count)
        facts = self.needs_count, has_length(lengths), self.true_scale
        return Judge(ctx, self.reference, *demands, verb, *facts)


def _as_typed(case: Case, combination: Combination) -> Case:
    """A level may have either sign, and the routine got the one that was typed."""
    numbers = {name: as_fraction(given) for name, given in combination.given.items()}
    negative = {name: plain(number) for name, number in numbers.items() if number and number < 0}
    return replace(case, parameters=case.parameters | negative)


class _Trials:
    """Calls of a routine, or the numbers that one returned, held against the reference."""

    def __init__(self, task: Task, call: Call, run: Callable[[Combination], Outcome]) -> None:
        self._task, self._call, self._run = task, call, run
        self.notes = list(task.reference.notes)

    def _expected(self, ctx: Context, values: Values) -> Expected:
        return self._task.reference.expected(ctx, values, self._task.demand.most + _GUARD)

    def case(self, combination: Combination) -> Case:
        task, outcome = self._task, self._run(combination)
        with working(task.demand.most + 2 * _GUARD) as ctx:
            expected = self._expected(ctx, combination.values)
            found = outcome.error or from_returned(
                ctx, outcome.value, task.reference.compared, expected
            )
            if isinstance(found, str):
                case = Case(combination.swept, error=found)
            else:
                judge = task.judge(ctx, (task.demand, task.demand), "returned", self._call.names)
                case = judge.case(combination, expected, found)
                case = replace(case, passed=False, error=found.fault) if found.fault else case
        self.notes += (f"The reference: {remark}" for remark in expected.remarks)
        return _as_typed(replace(case, warning=outcome.warning), combination)

    def value(self, point: Values) -> complex:
        return as_complex(self._run(Combination(point, point)).value)

    def searched_case(self, axes: list[Axis], point: Values) -> Case | None:
        """None where the formula has no value, or one at the edge of what float64 holds."""
        task, read = self._task, self._task.reference.topic.read
        try:
            if (case := self.case(Combination(point, read(point)))).passed:
                return case
            with working(task.demand.most) as ctx:

                def formula(at: Values) -> Big:
                    return self._expected(ctx, read(at)).values[0]

                if (true := formula(point)) and not 1e-280 < abs(true) < 1e300:
                    return None
                returned = self._run(Combination(point, point)).value
                if task.demand.ulps is None and is_ill_conditioned(
                    formula, axes, point, returned, task.demand.digits
                ):
                    return replace(case, passed=True, slips=(EXCUSE,))
        except UndecidedError:
            return None
        return case


def of_values(target: Untyped, pass_: Untyped, task: Task, budget: int) -> Validation:
    """Of a routine, or of the numbers that one returned."""
    reference, demand, count = task.reference, task.demand, None
    is_routine, noun = names_a_routine(target), reference.compared
    if not is_routine:
        with working(demand.most) as ctx:
            given = from_returned(ctx, target, noun)
        is_listed = isinstance(target, list | tuple) or getattr(target, "ndim", 0) > 0
        if isinstance(given, str) and not is_listed:
            allowed = "a routine, a list of weights or the name of a file"
            raise InputError("target", f"is a {type(target).__name__}; allowed: {allowed}")
        count = len(target) if isinstance(given, str) else len(given.numbers.values)
    combinations = task.combinations(count, demand.most)
    call = Call(reference, pass_, combinations[0])
    name = "the rule given" if noun == RULE_PARTS else f"the {noun}s given"
    name, routine = find_routine(target) if is_routine else (name, None)
    if routine:
        call.fit_to(routine, name)
    trials = _Trials(
        task, call, partial(call.run, routine) if routine else lambda _: Outcome(target)
    )
    cases, undecided = [], []
    for combination in tracked(combinations, "cases"):
        try:
            cases.append(trials.case(combination))
        except UndecidedError as problem:
            undecided.append(problem)
            if noun != "value" or len(undecided) == len(combinations):
                raise
    notes = trials.notes
    if undecided:
        notes.append(f"Left out {len(undecided)} of {len(combinations)} cases: {undecided[0]}.")
    if noun == "value" and isinstance(reference, FormulaReference):
        cases, axes = with_common_factor(cases), reference.axes
        if budget and axes and any(case.passed for case in cases):
            probe = Probe(trials.value, partial(trials.searched_case, axes))
            found, judged = worst_inputs(probe, axes, cases, routine, budget)
            cases += found
            notes.append(
                f"A search judged {judged} more inputs, and any that are worse are among the "
                "cases. It proves nothing of the inputs that it did not try."
            )
    result = Validation(name, reference.name, demand.digits, tuple(cases), noun, demand.ulps)
    return replace(result, notes=_few(notes), _of_routine=is_routine)


def of_file(file: Untyped, reading: Record, task: Task) -> Validation:
    reference = task.reference
    array = read_array_file(file, "target", digits=task.demand.most + 40, **reading)
    if (longest := (array.weights_held.digits or 0) + 20) > array.sheet.digits:
        array = read_array_file(file, "target", digits=longest, **reading)
    held = array.weights_held, array.positions_held
    if stated := files.stated_parameters(array, reference, task.sweeps):
        array.sheet.notes.append(f"Taken from the file: {', '.join(stated)}.")
    return _of_sheet(
        array.sheet,
        task._replace(sweeps={**stated, **task.sweeps}),
        held[::-1] if files.judges_positions(array, reference) else held,
        len(array.weights),
        lambda ctx: files.candidate_of(ctx, array, reference),
        lambda case, combination: files.with_rest_of_file(case, array, reference, combination),
    )


def of_rule_file(file: Untyped, columns: Untyped, chosen: str | None, task: Task) -> Validation:
    sheet = read_columns(
        file,
        "target",
        known=lambda heading: bool(files.rule_part(heading)) or is_known(heading),
        sheet=chosen,
        digits=task.demand.most + 60,
        count=None if columns is None else len(names_in(columns)),
    )
    nodes, weights, is_named = files.rule_columns(sheet, columns)
    candidate = partial(files.rule_candidate, nodes=nodes, weights=weights, is_named=is_named)
    held = weights.holding, nodes.holding
    return _of_sheet(sheet, task, held, len(nodes), candidate, lambda case, _: case)


def _of_sheet(
    sheet: Sheet,
    task: Task,
    holdings: tuple[Holding, ...],
    count: int,
    candidate: Callable[[Context], Candidate],
    finish: Callable[[Case, Combination], Case],
) -> Validation:
    """`holdings` are of what is judged, and of what is beside it."""
    reference, held = task.reference, holdings[0]
    demand, beside = (files.demand_of(h, task.demand, task.digits_given) for h in holdings)
    most, notes = max(demand.most, beside.most), [*sheet.notes, *reference.notes]
    if held.digits:
        kind = f", from float{held.bits}" if held.bits else ""
        notes.insert(0, f"The file holds {held.digits} significant digits{kind}.")
    cases = []
    for combination in tracked(task.combinations(count, most), "cases"):
        with working(most + 2 * _GUARD) as ctx:
            expected = reference.expected(ctx, combination.values, most + _GUARD)
            judge = task.judge(ctx, (demand, beside), "holds", task.sweeps)
            case = judge.case(combination, expected, candidate(ctx))
        cases.append(_as_typed(finish(case, combination), combination))
        notes += (f"The reference: {remark}" for remark in expected.remarks)
    return Validation(
        sheet.name,
        reference.name,
        None if demand.digits == demand.most else demand.digits,
        tuple(cases),
        reference.compared,
        demand.ulps,
        held.digits,
        _few(notes),
        demand.last_place,
    )


def _few(notes: list[str]) -> tuple[str, ...]:
    """Each once, and of the reference's remarks, which can differ from case to case, the first."""
    distinct = list(dict.fromkeys(notes))
    remarks = [note for note in distinct if note.startswith("The reference: ")]
    later = set(remarks[2:])
    return tuple(note for note in distinct if note not in later)
