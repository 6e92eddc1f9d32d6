"""The finished runs of a study, which need neither the engine nor any plugin to be read."""

import contextlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from swarmcore import wording
from swarmcore.convergence import Goal, measure_of
from swarmcore.engine.driver import ENGINE_VERSION
from swarmcore.errors import InputError, refuse
from swarmcore.problems.solution import Solution, solution_at
from swarmcore.studies.contest import Contest
from swarmcore.studies.points import Place, Points
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunRecord, run_seed
from swarmcore.studies.spec import StudySpec
from swarmcore.summaries import Summary, summarised

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ["algorithm", "function", "run", "seed", "best_f", "evaluations", "iterations"]
_OPTIONAL_COLUMNS = ["feasible", "violation", "instance", "error"]


def goal_of(spec: ProblemSpec, label: str) -> Goal:
    """For values from which the problem's `zero` has been taken."""
    goal = Goal.of(spec.build(), label)
    return goal._replace(optimum=0.0) if spec.in_suite else goal


@summarised
@dataclass(frozen=True, eq=False)
class Study:
    """The results of a study. `records` holds the finished runs by (configuration, problem, number).

    On a suite's function, `zeros` has the optimum that each run faced, by (problem, number). Its goal is then an
    optimum of 0, and `cell` gives errors, so that whatever is computed from a study need not know of instances.

    `_points` has the names and slacks of the problems in Python, whose code no file or copy holds.
    `_results` has the outside results that its file holds, as plain data for `results/saving.py`.
    """

    spec: StudySpec
    goals: tuple[Goal, ...]
    records: dict[tuple[int, int, int], RunRecord] = field(repr=False)
    engine: int = ENGINE_VERSION
    zeros: dict[tuple[int, int], float] = field(default_factory=dict, repr=False)
    _points: dict[int, Points] = field(default_factory=dict, repr=False)
    _results: Mapping[str, Any] | None = field(default=None, repr=False)

    @classmethod
    def collect(cls, spec: StudySpec, results: Mapping[str, Any]) -> "Study":
        """The study as far as `results`, by run key, has it."""
        records = {place: results[run.key] for place, run in spec.tasks.items() if run.key in results}
        zeros = {(p, n): spec.problem_of(p, n).zero for _, p, n in records if spec.problems[p].in_suite}
        goals = []
        for index, label in enumerate(spec.problem_labels):
            finals = [run.best_f - zeros.get((p, n), 0.0) for (_, p, n), run in records.items() if p == index]
            goals.append(goal_of(spec.problems[index], label).checked_against(finals))
        points = {p: Points.of(spec, p, records) for p, problem in enumerate(spec.problems) if problem.registered}
        return cls(spec, tuple(goals), records, zeros=zeros, _points=points)

    @property
    def complete(self) -> bool:
        return len(self.records) == self.spec.size

    def evened(self) -> "Study":
        """Only the run numbers that every cell has finished."""
        cells, done = self.spec.size // self.spec.runs, Counter(number for _, _, number in self.records)
        return replace(self, records={place: run for place, run in self.records.items() if done[place[2]] == cells})

    def finished(self, config: int, problem: int) -> list[int]:
        """The numbers of the runs in a cell."""
        return [number for number in range(self.spec.runs) if (config, problem, number) in self.records]

    def cell(self, config: int, problem: int) -> list[RunRecord]:
        numbers = self.finished(config, problem)
        return [self.records[config, problem, n].less(self.zeros.get((problem, n), 0.0)) for n in numbers]

    def cells(self, problem: int) -> dict[str, list[RunRecord]]:
        """The runs on a problem by label, for the configurations that have any."""
        cells = {config.label: self.cell(index, problem) for index, config in enumerate(self.spec.configs)}
        return {label: records for label, records in cells.items() if records}

    def contest(self, problem: int) -> Contest:
        cells = self.cells(problem).items()
        finals = {label: np.array([run.best_f for run in runs]) for label, runs in cells}
        spent = {label: np.array([run.evaluations for run in runs], dtype=float) for label, runs in cells}
        goal = self.goals[problem]
        violations = {label: np.array([run.violation for run in runs]) for label, runs in cells if goal.constrained}
        return Contest(goal, finals, spent, self.spec.budget.target, violations)

    @property
    def contests(self) -> list[Contest]:
        return [self.contest(problem) for problem in range(len(self.goals))]

    @property
    def bad_points(self) -> int:
        return sum(record.bad_points for record in self.records.values())

    @property
    def table(self) -> "pd.DataFrame":
        """One row a run. A suite adds its instance and error, and constraints add `feasible` and `violation`.

        Last come the coordinates of the run's best point, by name, and the slack of each typed or built-in constraint.
        """
        return outcomes_table(self).join(points_table(self))

    def _summary(self) -> Summary:
        spec = self.spec
        yield f"Study {spec.name}".strip()
        planned, measure = wording.count(spec.size, "run"), measure_of(self.goals)
        runs = planned if self.complete else f"{len(self.records):,} of {planned}"
        who = _few([config.label for config in spec.configs], "configurations")
        yield f"{runs}: {spec.runs:,} each of {who} on {_few([goal.label for goal in self.goals], 'functions')}."
        yield self._medians()
        yield f"The median final result: the error where the optimum is known, else {measure}. Every run is in .table."
        if failed := sum(bool(record.violation) for record in self.records.values()):
            yield f"{wording.count(failed, 'run')} found no feasible point. Such a run counts as the worst."
        limits = {name: value for name, value in vars(spec.budget).items() if value is not None}
        yield ", ".join(f"{name}={value}" for name, value in (limits | {"seed": spec.seed}).items())

    def _medians(self) -> "pd.DataFrame":
        import pandas as pd  # slow to import

        def median(contest: Contest, label: str) -> float | str:
            mostly_infeasible = label in contest.finals and contest.feasible(label).mean() <= 0.5
            return "infeasible" if mostly_infeasible else contest.median(label)

        labels = [config.label for config in self.spec.configs]
        rows = [[each.goal.label, each.goal.quantity, *(median(each, c) for c in labels)] for each in self.contests]
        return pd.DataFrame(rows, columns=["Function", "Median", *labels])


def _error(study: Study, place: Place) -> float:
    goal, value = study.goals[place[1]], study.records[place].best_f
    return np.nan if goal.optimum is None else float(goal.costs(value - study.zeros.get(place[1:], 0.0)))


def outcomes_table(study: Study) -> "pd.DataFrame":
    """`Study.table` without the points."""
    import pandas as pd  # slow to import

    spec, places = study.spec, sorted(study.records)
    seeds = [run_seed(spec.seed, number) for number in range(spec.runs)]
    rows = [
        (spec.configs[c].label, study.goals[p].label, n + 1, seeds[n], run.best_f, run.evaluations, run.iterations)
        for (c, p, n), run in sorted(study.records.items())
    ]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    if any(goal.constrained for goal in study.goals):
        violations = np.array([study.records[place].violation for place in places])
        table["feasible"], table["violation"] = violations == 0, violations
    if study.zeros:
        table["instance"] = pd.array([spec.problem_of(p, n).instance for _, p, n in places], dtype="Int64")
        table["error"] = [_error(study, place) for place in places]
    return table


def points_of(study: Study, problem: int) -> Points:
    return study._points.get(problem) or Points.of(study.spec, problem, study.records)


def points_table(study: Study) -> "pd.DataFrame":
    """The rest of `Study.table`. Problems share the column of a name, and leave the others' columns empty."""
    import pandas as pd  # slow to import

    points = [points_of(study, problem) for problem in range(len(study.goals))]
    headers = [each.columns(_COLUMNS + _OPTIONAL_COLUMNS) for each in points]
    variables = [name for each, names in zip(points, headers, strict=True) for name in names[: len(each.variables)]]
    columns = pd.Index(dict.fromkeys([*variables, *(name for names in headers for name in names)]))
    filled = [columns.get_indexer(pd.Index(names)) for names in headers]
    values = np.full((len(study.records), len(columns)), np.nan)
    for row, (place, record) in enumerate(sorted(study.records.items())):
        values[row, filled[place[1]]] = points[place[1]].row(place, record)
    return pd.DataFrame(values, columns=columns, copy=False)


def solution_of(study: Study, place: Place) -> Solution:
    """The best point of one finished run."""
    record, spec = study.records[place], study.spec.problem_of(*place[1:])
    if not spec.registered and place[1] not in study._points:
        with contextlib.suppress(InputError):  # A saved study opens without its plugins.
            return solution_at(spec.build(), record.best_x, record.best_f, record.violation)
    return points_of(study, place[1]).solution(place, record)


def _few(labels: list[str], plural: str) -> str:
    return wording.listing(labels) if len(labels) <= 4 else f"{len(labels)} {plural}"


def cautions(configs: Iterable[Config]) -> list[str]:
    """What the algorithms warn of in these settings, each warning once."""
    labels: dict[str, list[str]] = {}
    for config in configs:
        if config.declared and (warning := config.declared.caution(config.values)):
            labels.setdefault(warning, []).append(config.label or config.algorithm)
    return [f"{wording.listing(names)}: {warning}" for warning, names in labels.items()]


def as_study(study: object) -> Study:
    if not isinstance(study, Study):
        raise refuse("study", study, "what run_study or load_study returns")
    return study
