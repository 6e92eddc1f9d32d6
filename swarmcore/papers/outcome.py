"""An experiment's runs, arranged so that a printed figure or a claim can find its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.algorithms import ALGORITHMS
from swarmcore.analysis.headline import SOLVED
from swarmcore.arrays import Floats
from swarmcore.convergence import ITERATIONS, Goal
from swarmcore.engine.history import best_at
from swarmcore.identify.findings import FitResults
from swarmcore.identify.fitting import Identification, Plant
from swarmcore.kernels.parameters import as_text
from swarmcore.papers.catalogue import Claim, Experiment, Printed
from swarmcore.stats.ranks import rank_sum
from swarmcore.studies import names
from swarmcore.studies.contest import Contest
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunRecord
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.study import Study

EARLY_SHARE = 0.1


class Cell(NamedTuple):
    """The runs of one configuration on one problem. Claims find it by its `config`, and texts call it `label`."""

    config: Config
    label: str
    problem: ProblemSpec
    goal: Goal
    target: float | None
    runs: list[RunRecord]

    @property
    def finals(self) -> Floats:
        return np.array([run.best_f for run in self.runs])

    @property
    def setting(self) -> str:
        """What the label says beyond the algorithm, such as "colony=10"."""
        return self.config.label.partition(" ")[2] if "=" in self.config.label else ""

    @property
    def settings(self) -> set[str]:
        target = [] if self.target is None else [f"target={as_text(self.target)}"]
        return {"", *target, *(f"{name}={as_text(value)}" for name, value in self.config.params)}

    @property
    def iterations(self) -> Floats:
        """Each run's iterations to the target, or infinity. Without a target, those to the last improvement."""
        if self.target is None:
            return np.array([run.last_improvement for run in self.runs], dtype=float)
        return np.array([run.iterations if run.best_f <= self.target else np.inf for run in self.runs])

    def errors_after(self, share: float) -> Floats:
        """The errors after this share of each run's evaluations."""
        return self.goal.costs([best_at(run.history, np.array([share * run.evaluations]))[0] for run in self.runs])

    def errors_at(self, iteration: int) -> Floats:
        return self.goal.costs([best_at(run.history, np.array([iteration]), ITERATIONS)[0] for run in self.runs])

    def measured(self, measure: str) -> Floats:
        """A number for each run, by one of the measures that a claim may name. Smaller is better."""
        if measure == "iterations":
            return self.iterations
        if measure == "evaluations":
            return np.where(np.isfinite(self.iterations), [run.evaluations for run in self.runs], np.inf)
        if measure == "early":
            return self.errors_after(EARLY_SHARE)
        if measure == "convergence":  # a run that gets stuck early is not a fast one
            return np.where(self.measured("final") <= SOLVED, self.iterations, np.inf)
        return self.goal.costs(self.finals)

    def against(self, rival: "Cell", measure: str = "final") -> tuple[float, float]:
        """The rank-sum p, and the chance that a run of this cell does better than one of its rival.

        Runs that reach a target rank by their evaluations, or by their iterations if that is the `measure`.
        """
        if measure in ("early", "convergence") or (measure == "iterations" and self.target is None):
            return rank_sum(self.measured(measure), rival.measured(measure))
        clock = "iterations" if measure == "iterations" else "evaluations"
        both = {"ours": self, "theirs": rival}.items()
        spent = {side: np.array([getattr(run, clock) for run in cell.runs], dtype=float) for side, cell in both}
        contest = Contest(self.goal, {side: cell.finals for side, cell in both}, spent, self.target)
        return rank_sum(*contest.standings().values())


@dataclass(frozen=True, eq=False)
class Outcome:
    """An experiment's runs and printed figures. If `named`, its texts say names in place of keys."""

    experiment: Experiment
    printed: list[Printed]
    studies: list[Study]
    findings: FitResults | None
    named: bool = False

    @classmethod
    def collect(
        cls,
        experiment: Experiment,
        printed: Sequence[Printed],
        plans: Sequence[StudySpec | Identification],
        results: Mapping[str, Any],
    ) -> "Outcome":
        studies = [Study.collect(plan, results) for plan in plans if isinstance(plan, StudySpec)]
        findings = next((FitResults.collect(plan, results) for plan in plans if isinstance(plan, Identification)), None)
        return cls(experiment, [row for row in printed if row.table in experiment.table.split()], studies, findings)

    @cached_property
    def configs(self) -> list[Config]:
        plans = [self.findings.plan] if self.findings else [study.spec for study in self.studies]
        return [config for plan in plans for config in plan.configs]

    def label(self, key: str) -> str:
        """What texts call the configuration that has this label in the paper's file."""
        config = next(each for each in self.configs if each.label == key)
        return names.labels([config])[0] if self.named else key

    @cached_property
    def cells(self) -> list[Cell]:
        return [
            Cell(config, self.label(config.label), problem, study.goals[p], study.spec.budget.target, study.cell(c, p))
            for study in self.studies
            for p, problem in enumerate(study.spec.problems)
            for c, config in enumerate(study.spec.configs)
        ]

    def on(self, problem: ProblemSpec) -> list[Cell]:
        return [cell for cell in self.cells if cell.problem == problem]

    def find(self, name: str) -> list[Cell]:
        """The cells with this label, or else those of this algorithm."""
        by_label = [cell for cell in self.cells if cell.config.label == name]
        return by_label or [cell for cell in self.cells if cell.config.algorithm == name]

    def covered(self, claim: Claim, name: str) -> list[Cell]:
        """The cells with this name on the functions that the claim covers."""
        return [cell for cell in self.find(name) if not claim.functions or cell.problem.function in claim.functions]

    def pairs(self, claim: Claim) -> list[tuple[Cell, Cell]]:
        """The runs of a and of b, in each case that the claim covers."""
        rivals = {(cell.problem, cell.setting): cell for cell in self.find(claim.b)}
        found = [(cell, rivals.get((cell.problem, cell.setting))) for cell in self.covered(claim, claim.a)]
        return [(cell, rival) for cell, rival in found if rival]

    def cell_for(self, row: Printed, algorithm: str = "") -> Cell | None:
        """The runs that answer a printed figure, or those of another algorithm in the same place."""
        for cell in self.find(algorithm or row.algorithm):
            same_problem = cell.problem.function == row.function and row.dim in ("", str(cell.problem.dim))
            if same_problem and row.setting in cell.settings:
                return cell
        return None

    def _setting_text(self, setting: str) -> str:
        """A setting such as "colony=10", as texts say it."""
        if not (self.named and setting):
            return setting
        name, value = setting.split("=")
        owner = next((config.algorithm for config in self.configs if name in config.values), "")
        return names.setting(owner, {name: value})

    def algorithm_of(self, row: Printed) -> str:
        """What texts call the algorithm of a printed figure."""
        if algorithm := ALGORITHMS.get(row.algorithm):
            return algorithm.short_name if self.named else algorithm.label
        return row.algorithm

    def case_of(self, row: Printed) -> str:
        """What texts call the problem and setting of a printed figure."""
        if row.function == "wiener":
            return row.setting.removeprefix("coefficient=")
        parts = row.function.title(), row.dim and f"{row.dim}-D", self._setting_text(row.setting)
        return " ".join(filter(None, parts))

    def place(self, cell: Cell) -> str:
        """What texts call a cell's problem and setting."""
        mixed = len({each.problem.dim for each in self.cells if each.problem.function == cell.problem.function}) > 1
        parts = cell.problem.title, f"{cell.problem.dim}-D" if mixed else "", self._setting_text(cell.setting)
        return " ".join(filter(None, parts))

    @property
    def setting(self) -> str:
        """The size of the experiment, in words."""
        if self.findings:
            plan = self.findings.plan
            clean = " without noise" if isinstance(plan.source, Plant) and not plan.source.noise else ""
            return f"{plan.repeats} repeats of {plan.iterations} iterations, on {plan.fitted} samples{clean}."
        sizes = []
        for study in self.studies:
            budget, dim = study.spec.budget, max(problem.dim for problem in study.spec.problems)
            spent = f"{budget.max_evals:,} evaluations" if budget.max_evals else f"{budget.max_iters:,} iterations"
            sizes.append(f"{study.spec.runs} runs of {spent} in {dim} dimensions")
        return wording.listing(dict.fromkeys(sizes)) + "."
