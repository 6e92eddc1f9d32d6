"""Runs on a standard suite, as COCO reads them: the targets reached, in all and by group, and their running times."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from swarmcore import wording
from swarmcore.analysis.headline import SOLVED, named
from swarmcore.analysis.progress import Ecdf
from swarmcore.arrays import Floats
from swarmcore.convergence import Goal
from swarmcore.engine.history import TARGETS
from swarmcore.errors import real_number
from swarmcore.problems.suites import COLLECTIONS, SUITE_FUNCTIONS
from swarmcore.stats import targets
from swarmcore.studies.contest import Contest
from swarmcore.studies.problem_spec import ProblemSpec, in_suite
from swarmcore.studies.study import Study

FEWEST_FUNCTIONS = 3
"""As in the hybrid group of CEC 2022."""
MOST_AT_ONCE, _PAGE = 8, 6
ALL = "All functions"
LADDER = (10.0, 0.1, 1e-3, 1e-5, SOLVED)
_MOST_NAMED = 3


def _places(names: Iterable[str]) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        places.setdefault(name, []).append(place)
    return places


def _group(function: str) -> str:
    """As short as its key, such as "Ill-conditioned", since it heads a column."""
    return SUITE_FUNCTIONS[function].group.key.partition("-")[2].capitalize()


def is_suite(functions: Iterable[str]) -> bool:
    """Whether these keys all belong to one suite, and are enough to be read as one."""
    found = [in_suite(key) for key in set(functions)]
    return len(found) >= FEWEST_FUNCTIONS and all(found) and len({each.suite for each in found if each}) == 1


def pages_of(problems: Sequence[ProblemSpec]) -> dict[str, list[int]]:
    """The places of too many problems to chart at once, in titled pages; none if they are few."""
    if len(problems) <= MOST_AT_ONCE:
        return {}
    if is_suite(keys := [problem.function for problem in problems]):
        groups = _places(f"{_group(key)} functions" for key in keys)
        if max(map(len, groups.values())) <= MOST_AT_ONCE:
            return groups
    pages = np.array_split(np.arange(len(problems)), math.ceil(len(problems) / _PAGE))
    return {f"Functions {each[0] + 1} to {each[-1] + 1}": each.tolist() for each in pages}


def percent(share: float) -> str:
    """Never rounded to none or to all."""
    return f"{min(max(round(100 * share), int(share > 0)), 100 - (share < 1))}%"


class Descents(NamedTuple):
    """The runs on one function, by algorithm. A run is rows of (evaluations, best error), and the last is its end.

    `stop` is the error at which runs were ended, if that was before they had solved the function.
    """

    label: str
    function: str
    dim: int
    runs: Mapping[str, Sequence[Floats]]
    stop: float = SOLVED

    def hits(self, label: str, errors: Floats = TARGETS) -> Floats:
        """The evaluation at which each run (row) first reached each error (column)."""
        return np.array([targets.first_hits(run[:, 0], run[:, 1], errors) for run in self.runs[label]])

    def running_time(self, label: str, error: float) -> str:
        """Such as "12,345 (7/15)"."""
        hits = self.hits(label, np.array([error]))[:, 0]
        expected = targets.expected_running_time(hits, [run[-1, 0] for run in self.runs[label]])
        return f"{f'{expected:,.0f}' if math.isfinite(expected) else '∞'} ({np.isfinite(hits).sum()}/{len(hits)})"

    @property
    def contest(self) -> Contest:
        """As if each run had stopped once it was solved, which is where the suites' own rules end one."""
        ends = {label: np.array([run[-1] for run in runs]) for label, runs in self.runs.items()}
        stop = np.array([self.stop])
        spent = {label: np.minimum(self.hits(label, stop)[:, 0], each[:, 0]) for label, each in ends.items()}
        return Contest(Goal(self.label, 0.0), {label: each[:, 1] for label, each in ends.items()}, spent, self.stop)


def descents(study: Study) -> list[Descents]:
    """One for each problem; none unless every optimum is known."""
    found, target = [], study.spec.budget.target
    for place, (problem, goal) in enumerate(zip(study.spec.problems, study.goals, strict=True)):
        if goal.optimum is None:
            return []
        runs: dict[str, list[Floats]] = {}
        for label, records in study.cells(place).items():
            rows = (np.vstack([run.history[:, ::2], [run.evaluations, run.best_f]]) for run in records)
            runs[label] = [np.column_stack([each[:, 0], goal.costs(each[:, 1])]) for each in rows]
        stop = SOLVED if target is None else max(SOLVED, float(goal.costs(target)))
        found.append(Descents(goal.label, problem.function, problem.dim, runs, stop))
    return found


class Reach(NamedTuple):
    """Each algorithm's share of a suite's targets, the largest first. In `mixed` dimensions the budget is for each."""

    title: str
    budget: float
    mixed: bool
    shares: Mapping[str, float]
    left_out: str

    @property
    def description(self) -> str:
        """It begins in lower case, to follow the title."""
        shares = self.shares
        first, *rest = list(shares)[: _MOST_NAMED if len(shares) <= _MOST_NAMED else _MOST_NAMED - 1]
        budget = f"{math.ceil(self.budget):,}·D" if self.mixed else f"{self.budget:,.0f}"
        parts = [f"{named(first)} reaches {percent(shares[first])} of the targets"]
        parts += [f"{named(label)} {percent(shares[label])}" for label in rest]
        if others := list(shares.values())[len(parts) :]:
            parts.append(f"{len(others)} others at most {percent(others[0])}")
        return f"within {budget} evaluations, {wording.listing(parts)}"


@dataclass(frozen=True, eq=False)
class Suite:
    """Shares and running times are of the `shared` functions alone: a gap would flatter whoever has it."""

    functions: Sequence[Descents]

    @classmethod
    def of(cls, functions: Sequence[Descents]) -> "Suite | None":
        found = cls(functions)
        keys = ([each.function for each in part] for part in (functions, found.shared))
        return found if all(map(is_suite, keys)) else None

    @classmethod
    def of_study(cls, study: Study) -> "Suite | None":
        return cls.of(descents(study)) if is_suite(each.function for each in study.spec.problems) else None

    def relabelled(self, new: Mapping[str, str]) -> "Suite":
        runs = ({new.get(old, old): runs for old, runs in each.runs.items()} for each in self.functions)
        return replace(self, functions=[f._replace(runs=each) for f, each in zip(self.functions, runs, strict=True)])

    @cached_property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(label for each in self.functions for label in each.runs))

    @cached_property
    def shared(self) -> list[Descents]:
        return [each for each in self.functions if each.runs and len(each.runs) == len(self.labels)]

    @property
    def contests(self) -> list[Contest]:
        return [each.contest for each in self.functions]

    @cached_property
    def _budget(self) -> float:
        """The longest run, in evaluations for each dimension."""
        return float(max(run[-1, 0] / each.dim for each in self.shared for runs in each.runs.values() for run in runs))

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        """Places among the shared functions."""
        return _places(_group(each.function) for each in self.shared)

    @cached_property
    def _parts(self) -> dict[str, list[int]]:
        parts = {ALL: list(range(len(self.shared)))}
        for split in (self.groups, _places(f"{each.dim}-D" for each in self.shared)):
            parts |= split if len(split) > 1 else {}
        return parts

    @property
    def title(self) -> str:
        """Such as "BBOB in 5-D". It never passes a part off as the whole."""
        keys = {each.function for each in self.shared}
        group = SUITE_FUNCTIONS[self.shared[0].function].group
        name, whole = group.suite.title, COLLECTIONS[group.suite.key]
        if keys == set(COLLECTIONS[group.key]):
            name = f"{name}'s {next(iter(self.groups)).lower()} functions"
        elif keys != set(whole):
            name = f"{len(keys)} of {name}'s {len(whole)} functions"
        return f"{name} in {wording.listing(f'{dim}-D' for dim in sorted({each.dim for each in self.shared}))}"

    @cached_property
    def ecdfs(self) -> dict[str, Ecdf]:
        """Of all functions, and then of each group and dimension if there are several. Functions weigh the same."""
        moments = np.geomspace(min(1.0, self._budget / 10), self._budget, 200)
        curves = {
            label: np.array([targets.ecdf(each.hits(label) / each.dim, moments) for each in self.shared])
            for label in self.labels
        }
        return {
            title: Ecdf(moments, {label: each[places].mean(axis=0) for label, each in curves.items()}, True)
            for title, places in self._parts.items()
        }

    @cached_property
    def reached(self) -> dict[str, dict[str, float]]:
        """Where each of the `ecdfs` ends, with the largest share first."""
        ends = {title: {k: float(v[-1]) for k, v in each.shares.items()} for title, each in self.ecdfs.items()}
        return {title: dict(sorted(each.items(), key=lambda pair: -pair[1])) for title, each in ends.items()}

    def table(self, ranks: Mapping[str, float] | None = None) -> pd.DataFrame:
        """The shares that are `reached`, in per cent, beside any mean ranks."""
        labels = list(self.reached[ALL])
        shares = {title: [round(100 * each[label], 1) for label in labels] for title, each in self.reached.items()}
        ranked = {"Mean rank": [round(ranks.get(label, math.nan), 2) for label in labels]} if ranks else {}
        return pd.DataFrame({"Algorithm": labels, **ranked, "Targets reached, %": shares.pop(ALL), **shares})

    def running_times(self, error: float = SOLVED) -> pd.DataFrame:
        """Functions by algorithms: the expected evaluations to an error, and the successes."""
        real_number("target", error, 0.0)
        rows = [[each.label, *(each.running_time(label, error) for label in self.labels)] for each in self.shared]
        return pd.DataFrame(rows, columns=["Function " if "Function" in self.labels else "Function", *self.labels])

    def ladder(self) -> pd.DataFrame:
        """The running times to five errors, as COCO prints them."""
        rows = [
            [each.label, label, *(each.running_time(label, error) for error in LADDER)]
            for each in self.shared
            for label in self.labels
        ]
        return pd.DataFrame(rows, columns=["Function", "Algorithm", *(f"To {wording.number(e)}" for e in LADDER)])

    @property
    def _stop(self) -> float:
        return max(each.stop for each in self.shared)

    @property
    def rule(self) -> str:
        return f"Runs that reach an error of {wording.number(self._stop)} rank by the evaluations to it."

    @property
    def left_out(self) -> str:
        gaps = len(self.functions) - len(self.shared)
        return f"That leaves out {wording.count(gaps, 'function')} on which some algorithm has no run." if gaps else ""

    @property
    def method(self) -> str:
        method = (
            "Each function has 51 targets, errors from 100 down to 1e-8. A share counts all runs, with no simulated "
            "restarts, and is not tested."
        )
        if self._stop > SOLVED:
            method += f" Runs stopped at {wording.number(self._stop)}, short of the last targets."
        return f"{method} {self.left_out}".strip()

    @property
    def reach(self) -> Reach:
        dim, *mixed = {each.dim for each in self.shared}
        budget = self._budget if mixed else self._budget * dim
        return Reach(self.title, budget, bool(mixed), self.reached[ALL], self.left_out)


def running_times_note(error: float | None = None) -> str:
    to = "each error" if error is None else f"an error of {wording.number(error)}"
    return (
        f"Expected evaluations to {to}: all those spent, failed runs included, for each success. "
        "Brackets count the successes. With none it is ∞, which says only that the budget was not enough."
    )
