"""A paper rerun: the tasks it takes, and what they show."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.convergence import EVALUATIONS, ITERATIONS, Curves, band, quantiles
from swarmcore.identify.fitting import Identification
from swarmcore.identify.records import PLANT
from swarmcore.papers.catalogue import Figure, Flip, Paper, Printed
from swarmcore.papers.claims import JudgedClaim, judge
from swarmcore.papers.counts import FlipCounts, VerdictCounts
from swarmcore.papers.outcome import Outcome
from swarmcore.papers.verdicts import NOT_RUN, ORDER_ONLY, QUICK, CheckedFigure, check
from swarmcore.stats.ranks import holm, rank_sum, verdict
from swarmcore.studies.job import Task
from swarmcore.studies.spec import StudySpec

UNFLIPPED = "Without the flip"
_STATISTICS = {
    "sd": "SD",
    "mean_iterations": "mean iterations",
    "wilcoxon_p": "rank-sum p",
    "t_test_p": "t-test p",
    "anom": "ANOM",
    "anova_p": "ANOVA p",
    **{f"anova_{name}": f"ANOVA {name.upper()}" for name in ("ss", "df", "ms", "f")},
}


@dataclass(frozen=True)
class Rerun:
    """The plan to rerun a paper, at the full or the quick size, and perhaps with a flip."""

    paper: Paper
    quick: bool = False
    flip: Flip | None = None

    @cached_property
    def plans(self) -> dict[str, list[StudySpec] | list[Identification]]:
        return {experiment.key: experiment.plans(self.quick, self.flip) for experiment in self.paper.experiments}

    @cached_property
    def unflipped(self) -> "Rerun":
        return Rerun(self.paper, self.quick)

    @cached_property
    def tasks(self) -> list[Task]:
        """All the runs. With a flip, they include the runs without it, to compare."""
        tasks: list[Task] = list(self.unflipped.tasks) if self.flip else []
        for plans in self.plans.values():
            for plan in plans:
                tasks.extend(plan.tasks.values() if isinstance(plan, StudySpec) else plan.tasks)
        return tasks

    def collect(self, results: Mapping[str, Any]) -> "Replication":
        outcomes = {
            each.key: Outcome.collect(each, self.paper.printed, self.plans[each.key], results)
            for each in self.paper.experiments
        }
        return Replication(self, outcomes, self.unflipped.collect(results) if self.flip else None)


@dataclass(frozen=True, eq=False)
class Replication:
    """The results of a rerun. Verdicts come only from the full size."""

    rerun: Rerun
    outcomes: dict[str, Outcome] = field(repr=False)
    unflipped: "Replication | None" = field(repr=False)

    @cached_property
    def named(self) -> "Replication":
        """The same runs, for a page: its texts and tables say names in place of keys."""
        outcomes = {key: replace(outcome, named=True) for key, outcome in self.outcomes.items()}
        return Replication(self.rerun, outcomes, self.unflipped.named if self.unflipped else None)

    @cached_property
    def checked(self) -> dict[str, list[CheckedFigure]]:
        quick = self.rerun.quick
        return {key: [check(row, each, quick) for row in each.printed] for key, each in self.outcomes.items()}

    @cached_property
    def claims(self) -> list[JudgedClaim]:
        claims = [] if self.rerun.quick else self.rerun.paper.claims
        return [judge(claim, self.outcomes[claim.experiment]) for claim in claims]

    @property
    def figure_checks(self) -> list[CheckedFigure]:
        """Each printed figure once, by the first experiment that answers it."""
        by_row = {each.row: each for rows in reversed(self.checked.values()) for each in rows}
        return [by_row[row] for row in self.rerun.paper.printed]

    @property
    def counts(self) -> VerdictCounts:
        figures = Counter(each.verdict for each in self.figure_checks if each.verdict not in (NOT_RUN, ORDER_ONLY))
        return VerdictCounts(Counter(each.verdict for each in self.claims), figures, bool(self.rerun.flip))

    @property
    def sentence(self) -> str:
        if self.rerun.quick:
            return "Quick size: only a few of the paper's runs, so no verdicts yet."
        return self.counts.sentence

    @property
    def notes(self) -> list[str]:
        return [] if self.rerun.quick else self.counts.notes

    @property
    def claims_table(self) -> pd.DataFrame:
        rows = [[each.claim.text, each.verdict, each.evidence] for each in self.claims]
        waiting = [[claim.text, QUICK, ""] for claim in self.rerun.paper.claims]
        table = pd.DataFrame(rows or waiting, columns=["The paper claims", "Verdict", "Our runs"])
        if rows and self.unflipped:
            table.insert(1, UNFLIPPED, [each.verdict for each in self.unflipped.claims])
        return table

    @property
    def overturned(self) -> list[bool]:
        """For each claim, whether the flip changes its verdict."""
        assert self.unflipped
        return [now.verdict != before.verdict for now, before in zip(self.claims, self.unflipped.claims, strict=True)]

    @cached_property
    def _changes(self) -> dict[str, list["_Change"]]:
        before = self.unflipped.outcomes if self.unflipped else {}
        return {key: list(_changes(outcome, self.outcomes[key])) for key, outcome in before.items()}

    def changed(self, experiment: str) -> list[str]:
        """The labels of the algorithms whose runs in this experiment the flip changes."""
        return list(dict.fromkeys(each.algorithm for each in self._changes.get(experiment, ())))

    def flip_note(self, experiment: str) -> str:
        """Which of an experiment's runs are flipped, since a flip seldom applies to all."""
        if not self.rerun.flip:
            return ""
        outcome, changed = self.outcomes[experiment], self.changed(experiment)
        if not changed:
            return "The flip does not apply here: these runs are the same as without it."
        if len(changed) == len({config.label for config in outcome.configs}):
            return "The flip applies to all these runs."
        return f"The flip applies only to the runs of {wording.listing(changed)}."

    def table(self, experiment: str) -> pd.DataFrame:
        """An experiment's printed figures beside ours."""
        outcome, rows = self.outcomes[experiment], []
        for row, ours, mark, remark, _ in self.checked[experiment]:
            statistic = _STATISTICS.get(row.statistic, row.statistic)
            rows.append([outcome.case_of(row), outcome.algorithm_of(row), statistic, row.value, ours, mark, remark])
        columns = ["Case", "Algorithm", "Statistic", "Printed", "Ours", "Verdict", "Remark"]
        table = pd.DataFrame(rows, columns=columns, dtype=object)
        if self.unflipped and self.changed(experiment):
            table.insert(4, "Ours, without the flip", self.unflipped.table(experiment).Ours)
            table = table.rename(columns={"Ours": "Ours, with the flip"})
        return table if table.Remark.any() else table.drop(columns="Remark")

    @property
    def published_table(self) -> pd.DataFrame:
        """The columns of published.csv, then ours and the verdict."""
        rows = [[*each.row, each.ours, each.verdict] for each in self.figure_checks]
        return pd.DataFrame(rows, columns=[*Printed._fields, "ours", "verdict"], dtype=object)

    @cached_property
    def flip_table(self) -> pd.DataFrame:
        """Each cell that the flip changes, against the same cell without it."""
        rows, tests = [], []
        for key, changes in self._changes.items():
            title = self.outcomes[key].experiment.short_title
            for change in changes:
                medians = [quantiles(values, [0.5])[0] for values in change.results]
                rows.append([title, change.case, change.algorithm, change.measure, *medians])
                tests.append(change.test)
        table = pd.DataFrame(rows, columns=["Experiment", "Case", "Algorithm", "Our median", UNFLIPPED, "Flipped"])
        corrected = holm([p for p, _ in tests])
        marks = [QUICK if self.rerun.quick else verdict(p, a) for p, (_, a) in zip(corrected, tests, strict=True)]
        return table.assign(**{"Rank-sum p": corrected, "Flipped is": marks})

    @property
    def flip_counts(self) -> FlipCounts:
        return FlipCounts(Counter(self.flip_table["Flipped is"]), sum(self.overturned))

    @property
    def flip_sentence(self) -> str:
        return "At the quick size the flip gets no verdict." if self.rerun.quick else self.flip_counts.sentence

    @property
    def flip_notes(self) -> list[str]:
        return [] if self.rerun.quick else self.flip_counts.notes


class _Change(NamedTuple):
    """Runs that a flip changes: their results without and with it, and the p and A between those."""

    case: str
    algorithm: str
    measure: str
    results: list[Floats]
    test: tuple[float, float]


def _changes(before: Outcome, now: Outcome) -> Iterator[_Change]:
    for old, new in zip(before.cells, now.cells, strict=True):
        if old.config != new.config:
            name, measure = ("error", "final") if new.target is None else ("evaluations", "evaluations")
            results = [old.measured(measure), new.measured(measure)]
            yield _Change(now.place(new), new.label, name, results, new.against(old))
    if before.findings and now.findings:
        both = before.findings, now.findings
        for config in now.findings.plan.configs:
            names = "Wiener plant", now.label(config.label)
            if before.findings.plan.source != now.findings.plan.source:  # costs on two records cannot be compared
                misses = [abs(each.thetas(config.label) - PLANT).max(axis=1) for each in both]
                yield _Change(*names, "worst coefficient's error", misses, rank_sum(misses[1], misses[0]))
            elif config not in before.findings.plan.configs:
                costs = [each.costs(config.label) for each in both]
                yield _Change(*names, "cost", costs, rank_sum(costs[1], costs[0]))


def figure_curves(figure: Figure, outcome: Outcome) -> list[Curves]:
    """The convergence curves of a paper's figure, with a panel for each problem."""
    axis = ITERATIONS if figure.axis == "iterations" else EVALUATIONS
    panels = []
    for problem in dict.fromkeys(cell.problem for cell in outcome.cells if figure.dim in (0, cell.problem.dim)):
        cells = [cell for cell in outcome.on(problem) if figure.setting in cell.settings]
        bands = {cell.label: band([run.history for run in cell.runs], cell.goal, axis) for cell in cells}
        panels.append(Curves(cells[0].goal._replace(label=problem.title), bands, axis))
    return panels
