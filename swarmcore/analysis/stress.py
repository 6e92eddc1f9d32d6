"""The stress test: does an algorithm still work once the optimum is moved?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.convergence import quantiles
from swarmcore.engine.driver import Budget
from swarmcore.problems.benchmarks import BENCHMARKS
from swarmcore.studies.options import PLACEMENTS
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.study import Study

FUNCTIONS = ("sphere", "rosenbrock", "ackley", "griewank", "rastrigin")
FLOOR, THRESHOLD, CONFIDENCE = 1e-8, 10.0, 0.95
_FULL, _QUICK = (30, 50_000, 20), (10, 4000, 3)  # dimensions, evaluations and runs
RATIOS = {"centre_bias": "Centre bias", "diagonal_bias": "Diagonal bias", "axis_dependence": "Axis dependence"}
_RELIES_ON = {
    "centre_bias": "an optimum at the origin",
    "diagonal_bias": "an optimum on the diagonal",
    "axis_dependence": "a function aligned with the axes",
}
_MOVES = {"centre_bias": "leaving the origin", "diagonal_bias": "leaving the diagonal", "axis_dependence": "rotation"}
_RACE_LABELS = {"published": "at the origin", "shifted": "along the diagonal", "off-diagonal": "off the diagonal"}
METHOD = (
    "A ratio says how much the errors grow from one placement to the next: a geometric mean over five functions and "
    f"all runs, with errors floored at {wording.number(FLOOR)}. It is flagged if its {CONFIDENCE:.0%} interval lies "
    f"above {THRESHOLD:g}, passes if that lies below, and is otherwise unsure. The quick size passes nothing. The "
    "threshold is Kůdela's (2023), for centre bias; the other two ratios and the interval are our extension."
)
_QUICK_NOTE = "The quick size can flag a large bias, but cannot rule one out: some show only in longer runs."

Verdict = Literal["flagged", "passes", "unsure"]


class Growth(NamedTuple):
    """How many times larger the errors are after a move of the optimum, with its interval."""

    ratio: float
    low: float
    high: float

    @classmethod
    def of(cls, decades: Floats, confidence: float) -> "Growth":
        """Student's interval, from the change in log10 error for each seed."""
        mean, count, half = decades.mean(), len(decades), math.inf
        if count > 1:
            half = stdtrit(count - 1, (1 + confidence) / 2) * decades.std(ddof=1) / math.sqrt(count)
        return cls(*(10.0 ** np.array([mean, mean - half, mean + half])).tolist())


@dataclass(frozen=True)
class OptimumMove:
    """What one move of the optimum does, over all functions and on each. `key` is one of `RATIOS`.

    The intervals of `each` are widened to hold all at once.
    """

    key: str
    growth: Growth
    each: dict[str, Growth]
    quick: bool

    @property
    def verdict(self) -> Verdict:
        if self.growth.low > THRESHOLD:
            return "flagged"
        return "passes" if self.growth.high < THRESHOLD and not self.quick else "unsure"

    @property
    def hurt(self) -> list[str]:
        """The functions whose errors grow by more than the threshold, the most first."""
        above = [name for name, growth in self.each.items() if growth.ratio > THRESHOLD]
        return sorted(above, key=lambda name: -self.each[name].ratio)

    @property
    def exceptions(self) -> list[str]:
        """The functions that are hurt beyond doubt, though the move as a whole is not flagged."""
        if self.verdict == "flagged" or self.quick:
            return []
        return [name for name in self.hurt if self.each[name].low > THRESHOLD]


def rounded(ratio: float) -> str:
    """A ratio with two digits, or with as many as tell it from the threshold."""
    digits = next((digits for digits in range(2, 6) if float(f"{ratio:.{digits}g}") != THRESHOLD), 2)
    return wording.number(float(f"{ratio:.{digits}g}"), digits)


def _folds(move: OptimumMove, functions: Sequence[str]) -> str:
    return wording.listing(f"{rounded(move.each[name].ratio)}-fold on {name}" for name in functions)


def _move_notes(move: OptimumMove, named: Sequence[str]) -> list[str]:
    """All that the chart shows of a move, but for the functions that the headline has `named`."""
    cause, growth, notes = _MOVES[move.key].capitalize(), move.growth, []
    if move.verdict == "flagged":
        spared = [name for name in move.each if name not in move.hurt]
        if spared:
            notes.append(f"{cause} costs under {THRESHOLD:g}-fold on {wording.listing(spared)}.")
        return notes
    if not math.isfinite(growth.high):
        return [f"{RATIOS[move.key]} is unsure: too few runs gave a result."]
    if move.verdict == "unsure" and not move.quick:
        interval = f"{rounded(growth.low)} to {rounded(growth.high)}"
        notes.append(f"{RATIOS[move.key]} is unsure: its ratio may be anything from {interval}.")
    if clear := [name for name in move.exceptions if name not in named]:
        notes.append(f"{cause} costs {_folds(move, clear)}.")
    if doubtful := [name for name in move.hurt if name not in move.exceptions]:
        notes.append(f"{cause} costs {_folds(move, doubtful)}, but that is uncertain.")
    return notes


@dataclass(frozen=True, eq=False)
class Stress:
    """The stress test of one configuration.

    `runs` holds floored final errors, by function, placement and seed. A `quick` test passes nothing.
    """

    label: str
    runs: Floats = field(repr=False)
    quick: bool = False

    @property
    def errors(self) -> Floats:
        """The median errors, by function and placement."""
        return np.asarray(quantiles(self.runs.reshape(-1, self.runs.shape[2]).T, [0.5]).reshape(self.runs.shape[:2]))

    @property
    def means(self) -> Floats:
        """Geometric means, on which the ratios rest. A median would jump when half the runs find another basin."""
        return np.asarray(10.0 ** np.log10(self.runs).mean(axis=2))

    @cached_property
    def moves(self) -> list[OptimumMove]:
        titles, widened = [BENCHMARKS[name].title for name in FUNCTIONS], 1 - (1 - CONFIDENCE) / len(FUNCTIONS)
        moves = []
        with np.errstate(invalid="ignore", over="ignore"):  # a run with no finite result leaves the verdict unsure
            for key, decades in zip(RATIOS, np.diff(np.log10(self.runs), axis=1).swapaxes(0, 1), strict=True):
                each = {title: Growth.of(row, widened) for title, row in zip(titles, decades, strict=True)}
                moves.append(OptimumMove(key, Growth.of(decades.mean(axis=0), CONFIDENCE), each, self.quick))
        return moves

    @property
    def ratios(self) -> dict[str, float]:
        return {move.key: move.growth.ratio for move in self.moves}

    @property
    def verdicts(self) -> dict[str, Verdict]:
        return {move.key: move.verdict for move in self.moves}

    @property
    def flagged(self) -> list[str]:
        return [move.key for move in self.moves if move.verdict == "flagged"]

    @property
    def _exception(self) -> tuple[OptimumMove, str] | None:
        """The largest exception, for the headline of an algorithm with no flag."""
        exceptions = [] if self.flagged else [(move, name) for move in self.moves for name in move.exceptions]
        return max(exceptions, key=lambda pair: pair[0].each[pair[1]].ratio, default=None)

    @property
    def sentence(self) -> str:
        unsure = [key for key, verdict in self.verdicts.items() if verdict == "unsure"]
        if len(self.flagged) == 1:
            (key,) = self.flagged
            growth = rounded(self.ratios[key])
            return f"{self.label} relies on {_RELIES_ON[key]}: {_MOVES[key]} makes its errors grow {growth}-fold."
        if self.flagged:
            return f"{self.label} relies on {wording.listing(_RELIES_ON[key] for key in self.flagged)}."
        if self.quick:
            return f"The quick size gives no verdict on {self.label}: that takes the full test."
        if self._exception:
            move, name = self._exception
            overall = f"The test is unsure of {self.label}" if unsure else f"{self.label} passes"
            return f"{overall} overall, but {_MOVES[move.key]} makes its errors grow {_folds(move, [name])}."
        if unsure:
            biases = wording.listing((RATIOS[key].lower() for key in unsure), "or")
            return f"The test is unsure whether {self.label} has {biases}."
        return f"{self.label} passes: on average over five functions, no move makes its errors grow {THRESHOLD:g}-fold."

    @property
    def notes(self) -> list[str]:
        notes = [_QUICK_NOTE] if self.quick else []
        for move in self.moves:
            named = [self._exception[1]] if self._exception and self._exception[0] is move else []
            notes += _move_notes(move, named)
        return notes

    @property
    def table(self) -> pd.DataFrame:
        table = pd.DataFrame(self.means, columns=[name.capitalize() for name in PLACEMENTS.values()])
        table.insert(0, "Function", [BENCHMARKS[name].title for name in FUNCTIONS])
        return table

    @property
    def ratio_table(self) -> pd.DataFrame:
        return stress_matrix([self]).drop(columns=["Algorithm", "Exceptions"], errors="ignore")


def stress_spec(configs: Sequence[Config], quick: bool = False, seed: int = 1) -> StudySpec:
    """The study that runs these configurations on every function, with the optimum in each place."""
    dim, evaluations, runs = _QUICK if quick else _FULL
    problems = tuple(ProblemSpec(name, dim, placement=placement) for name in FUNCTIONS for placement in PLACEMENTS)
    return StudySpec(tuple(configs), problems, runs, Budget(evaluations), seed, "Stress test")


def stress_results(study: Study) -> list[Stress]:
    """A result for each configuration of a `stress_spec` study that has finished all its runs."""
    found = []
    dim, evaluations, _ = _FULL
    quick = study.spec.problems[0].dim < dim or (study.spec.budget.max_evals or 0) < evaluations
    for index, config in enumerate(study.spec.configs):
        cells = [study.cell(index, problem) for problem in range(len(study.goals))]
        if all(len(cell) == study.spec.runs for cell in cells):
            errors = [goal.costs([run.best_f for run in cell]) for goal, cell in zip(study.goals, cells, strict=True)]
            runs = np.maximum(errors, FLOOR).reshape(len(FUNCTIONS), len(PLACEMENTS), -1)
            found.append(Stress(config.label, runs, quick))
    return found


def placement_race(config: Config, seed: int) -> list[RunSpec]:
    """Three runs that differ only in where the optimum lies."""
    configs = {placement: replace(config, label=f"optimum {where}") for placement, where in _RACE_LABELS.items()}
    return [RunSpec(ProblemSpec("sphere", placement=key), each, Budget(6000), seed) for key, each in configs.items()]


def _with_verdict(results: Sequence[Stress], key: str, verdict: Verdict) -> list[str]:
    return [each.label for each in results if each.verdicts[key] == verdict]


def matrix_sentence(results: Sequence[Stress]) -> str:
    tested = wording.count(len(results), "algorithm")
    if any(each.quick for each in results):
        flagged = sum(bool(each.flagged) for each in results)
        rest = ", and gives no verdict on the rest" if flagged < len(results) else ""
        if flagged:
            return f"The quick size flags {flagged} of {tested}{rest}."
        return f"The quick size gives no verdict on {tested}."
    counts = (
        f"{len(_with_verdict(results, key, 'flagged')) or 'none'} for {title.lower()}" for key, title in RATIOS.items()
    )
    return f"Of {tested}, the test flags {wording.listing(counts)}."


def matrix_notes(results: Sequence[Stress]) -> list[str]:
    quick = any(each.quick for each in results)
    notes = [_QUICK_NOTE] if quick else []
    for key, title in RATIOS.items():
        if flagged := _with_verdict(results, key, "flagged"):
            notes.append(f"{title} is flagged in {wording.listing(flagged)}.")
        if (unsure := _with_verdict(results, key, "unsure")) and not quick:
            notes.append(f"{title} is unsure in {wording.listing(unsure)}.")
    if excepted := [each.label for each in results if any(move.exceptions for move in each.moves)]:
        who = wording.listing(excepted)
        notes.append(f"A move that is not flagged hurts single functions in {who}: see the table.")
    return notes


def stress_matrix(results: Sequence[Stress]) -> pd.DataFrame:
    """A table with a row for each algorithm and move of the optimum."""
    rows = [
        [each.label, RATIOS[move.key], move.verdict, *move.growth, _folds(move, move.exceptions)]
        for each in results
        for move in each.moves
    ]
    table = pd.DataFrame(rows, columns=["Algorithm", "Test", "Verdict", "Ratio", "From", "To", "Exceptions"])
    return table if table.Exceptions.any() else table.drop(columns="Exceptions")
