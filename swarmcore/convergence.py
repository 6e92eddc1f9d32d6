"""Convergence curves: the scale that a chart draws values on, and the spread of many runs."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.engine import history
from swarmcore.problems.problem import Problem

EVALUATIONS, ITERATIONS = 0, 1


class Goal(NamedTuple):
    """What is needed of a problem to judge results on it.

    The direction is `assumed` when results come from a file that does not say whether smaller or larger is better.
    `leeway` is how far a run may pass the optimum, because an equality holds only within a tolerance.
    `measure` names the one number of a run that never gets worse, such as "f" or a tour's "length". Sentences, tables
    and axes take that word from here.
    """

    label: str
    optimum: float | None = None
    maximize: bool = False
    constrained: bool = False
    assumed: bool = False
    leeway: float = 0.0
    measure: str = "f"

    @classmethod
    def of(cls, problem: Problem, label: str) -> "Goal":
        constrained, measure = bool(problem.constraints), problem.measure
        return cls(label, problem.optimum_f, problem.maximize, constrained, leeway=problem._leeway, measure=measure)

    def costs(self, values: Any) -> Floats:
        """Values as costs, of which less is better: the error where the optimum is known."""
        costs = (np.asarray(values, dtype=float) - (self.optimum or 0.0)) * (-1.0 if self.maximize else 1.0) + 0.0
        return np.asarray(costs if self.optimum is None else np.maximum(costs, 0.0))

    def checked_against(self, values: Any) -> "Goal":
        """This goal; or one without an optimum, if some value beats it by more than rounding and its `leeway`."""
        if self.optimum is None:
            return self
        unknown, rounding = self._replace(optimum=None), 1e-9 * max(1.0, abs(self.optimum)) + self.leeway
        return unknown if (unknown.costs(values) < unknown.costs(self.optimum) - rounding).any() else self

    def shown(self, values: Any) -> Floats:
        """Values as tables give them: errors where the optimum is known, else the measure itself."""
        return np.asarray(values, dtype=float) if self.optimum is None else self.costs(values)

    def outcome(self, value: float) -> str:
        """Such as "an error of 3e-9"."""
        shown = float(self.shown(value))
        if self.optimum is None:
            return f"{self.measure} = {wording.number(shown, 6)}"
        if shown:
            return f"an error of {wording.number(shown)}"
        return "the optimum (within tolerance)" if self.leeway else "the optimum exactly"

    @property
    def higher_is_better(self) -> bool:
        """Whether a higher shown value is better. An error is always better when it is lower."""
        return self.maximize and self.optimum is None

    @property
    def quantity(self) -> str:
        """The name of the shown values."""
        return self.measure if self.optimum is None else "error"


def measure_of(goals: Iterable[Goal]) -> str:
    """The measure that these goals share. Different measures side by side are all called f."""
    measures = {goal.measure for goal in goals}
    return measures.pop() if len(measures) == 1 else "f"


def shown_values(measure: str) -> str:
    """What the figures in a table of several problems are, to follow the word "errors"."""
    return f"{measure} − {measure}* where the optimum is known, else {measure}"


@dataclass(frozen=True)
class Scale:
    """Turns shown values into heights. `floor` is the height of an exact zero, if there is one."""

    label: str
    log: bool
    floor: float | None = None

    def __call__(self, shown: Any) -> Floats:
        values = np.asarray(shown, dtype=float)
        if not self.log:
            return values
        with np.errstate(divide="ignore", invalid="ignore"):  # a maximiser with no finite value yet is at −∞
            return np.asarray(np.maximum(np.log10(values), -math.inf if self.floor is None else self.floor))


def scale_for(goal: Goal, shown: Iterable[Any]) -> Scale:
    values = np.concatenate([np.ravel(each) for each in shown] or [np.empty(0)])
    values, name = values[np.isfinite(values)], goal.measure
    if goal.optimum is None:
        return Scale(f"log10 {name}", True) if (values > 0).all() else Scale(name, False)
    positive = values[values > 0]
    floor = math.floor(math.log10(positive.min())) - 1.0 if len(positive) else -17.0
    label = f"log10({name}* − {name})" if goal.maximize else f"log10({name} − {name}*)"
    return Scale(label, True, floor if len(positive) < len(values) else None)


class Band(NamedTuple):
    """The shown value of many runs at common moments."""

    moments: Floats
    lower: Floats
    median: Floats
    upper: Floats
    mean: Floats


class Curves(NamedTuple):
    """A band for each label, on one problem."""

    goal: Goal
    bands: dict[str, Band]
    axis: int = EVALUATIONS


def mean_of(values: Floats, axis: int = 0) -> Any:
    """A mean that cannot overflow, and does not lose values near the smallest float."""
    with np.errstate(all="ignore"):
        plain = values.mean(axis=axis)
        return np.where(np.isinf(plain), (values / values.shape[axis]).sum(axis=axis), plain)


def quantiles(values: Floats, shares: Sequence[float]) -> Floats:
    """Quantiles down the first axis, which stay right beside infinite values."""
    ordered, places = np.sort(values, axis=0), np.multiply(shares, len(values) - 1)
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    share = (places % 1).reshape(-1, *[1] * (values.ndim - 1))
    with np.errstate(invalid="ignore"):
        return np.asarray(np.where(below == above, below, below * (1 - share) + above * share))


def band(histories: Sequence[Floats], goal: Goal, axis: int = EVALUATIONS, rows: int = history.STUDY_ROWS) -> Band:
    """Quartiles and mean of the best so far. A run that has ended keeps its last value."""
    moments = history.marks(max((each[-1, axis] for each in histories if len(each)), default=1.0) or 1.0, rows)
    shown = goal.shown([history.best_at(each, moments, axis) for each in histories])
    shown = np.where(np.isnan(shown), -math.inf if goal.higher_is_better else math.inf, shown)
    lower, median, upper = quantiles(shown, (0.25, 0.5, 0.75))
    return Band(moments, lower, median, upper, mean_of(shown))
