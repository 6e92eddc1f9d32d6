"""How runs got there: convergence bands, success rates, running times and the ECDF."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from swarmcore.arrays import Floats
from swarmcore.convergence import EVALUATIONS, Curves, Goal, band
from swarmcore.engine.history import STUDY_ROWS, TARGETS, marks
from swarmcore.errors import real_number
from swarmcore.stats import targets
from swarmcore.studies.runs import RunRecord
from swarmcore.studies.study import Study, as_study

DECADES = tuple(TARGETS[::5].tolist())
"""The target errors on offer. Thinned curves keep the exact moment at which each is reached."""


class Ecdf(NamedTuple):
    moments: Floats
    shares: dict[str, Floats]
    per_dimension: bool = False


def curves(study: Study, problem: int, axis: int = EVALUATIONS) -> Curves:
    goal, cells = study.goals[problem], study.cells(problem)
    return Curves(goal, {label: band([run.history for run in runs], goal, axis) for label, runs in cells.items()}, axis)


def feasible_shares(study: Study, problem: int) -> Ecdf:
    """The share of runs that have a feasible point, by evaluations. A history begins with the first."""
    cells = study.cells(problem)
    moments = marks(max((run.evaluations for runs in cells.values() for run in runs), default=1), STUDY_ROWS)
    firsts = {
        label: np.array([run.history[0, 0] if len(run.history) else np.inf for run in runs])
        for label, runs in cells.items()
    }
    return Ecdf(moments, {label: targets.ecdf(each, moments) for label, each in firsts.items()})


def _hits(goal: Goal, runs: list[RunRecord], errors: Floats) -> Floats:
    return np.array([targets.first_hits(run.history[:, 0], goal.costs(run.history[:, 2]), errors) for run in runs])


def _judged(study: Study) -> list[tuple[Goal, str, list[RunRecord]]]:
    known = [(index, goal) for index, goal in enumerate(study.goals) if goal.optimum is not None]
    return [(goal, label, runs) for index, goal in known for label, runs in study.cells(index).items()]


def success_table(study: Study, error: float = 1e-8) -> pd.DataFrame:
    """Say how often runs reach a target error, and how many evaluations that takes.

    Args:
        study: What `run_study` or `load_study` returns. Functions whose optimum is not known are left out.
        error: The largest distance from the optimum's value that counts as a success.

    Returns:
        A DataFrame with a row for each function and algorithm. "Expected evaluations" are all those spent, divided by
        the number of successes, and are infinite if there is none.

    Examples:
        >>> import swarmcore as sc
        >>> spec = {"algorithms": ["abc", "random"], "problems": ["sphere"], "dim": 2, "runs": 8, "max_evals": 4000}
        >>> table = sc.success_table(sc.run_study(spec), 1e-8)
        >>> dict(zip(table["Algorithm"], table["Success, %"]))
        {'abc': 100.0, 'random': 0.0}
    """
    real_number("target", error, 0.0)
    rows, judged = [], _judged(as_study(study))
    for goal, label, runs in judged:
        hits = _hits(goal, runs, np.array([error]))[:, 0]
        running_time = targets.expected_running_time(hits, [run.evaluations for run in runs])
        rows.append([goal.label, label, len(runs), 100 * float(np.isfinite(hits).mean()), running_time])
    table = pd.DataFrame(rows, columns=["Function", "Algorithm", "Runs", "Success, %", "Expected evaluations"])
    if any(goal.constrained for goal, _, _ in judged):
        table.insert(3, "Feasible", [sum(not run.violation for run in runs) for _, _, runs in judged])
    return table


def ecdf(study: Study) -> Ecdf:
    """Over all runs, all 51 targets and all functions whose optimum is known."""
    hits: dict[str, list[Floats]] = {}
    for goal, label, runs in _judged(study):
        hits.setdefault(label, []).append(_hits(goal, runs, TARGETS))
    longest = max((run.evaluations for run in study.records.values()), default=1)
    moments = np.unique(np.geomspace(1, longest, 200).round())
    return Ecdf(moments, {label: targets.ecdf(np.concatenate(each), moments) for label, each in hits.items()})
