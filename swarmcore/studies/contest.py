"""The runs of several configurations on one problem, and the one rule for which run did better."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.convergence import Goal, quantiles

UNEQUAL_SPENDING = 1.1
"""The ratio of evaluations from which a comparison is called unequal."""


class Contest(NamedTuple):
    """Each configuration's final values, and the evaluations that they took, where those are known.

    `target` is the value at which a run was stopped. Under constraints, `violations` has those of the runs' best
    points. A run with a violation found no solution, and its final value is the worst possible.
    """

    goal: Goal
    finals: dict[str, Floats]
    spent: Mapping[str, Floats] = MappingProxyType({})
    target: float | None = None
    violations: Mapping[str, Floats] = MappingProxyType({})

    def violation(self, label: str) -> Floats:
        """Another tool's runs give none, so those without a value count as the farthest from feasible."""
        if label in self.violations:
            return self.violations[label]
        return np.where(self.failed(label) & bool(self.violations), np.inf, 0.0)

    def failed(self, label: str) -> NDArray[np.bool_]:
        """The runs that have the worst possible value, and no violation to explain it."""
        return np.asarray(np.isposinf(self.goal.costs(self.finals[label])) & (self.violations.get(label, 0.0) == 0))

    def median(self, label: str) -> float:
        """The median run's shown value, or NaN if the label has no runs here."""
        return float(quantiles(self.goal.shown(self.finals[label]), [0.5])[0]) if label in self.finals else np.nan

    def feasible(self, label: str) -> NDArray[np.bool_]:
        return np.asarray(self.violation(label) == 0)

    @property
    def all_feasible(self) -> bool:
        return all(self.feasible(label).all() for label in self.finals)

    @property
    def none_feasible(self) -> bool:
        return not any(self.feasible(label).any() for label in self.finals)

    def reached(self, label: str) -> NDArray[np.bool_]:
        finals = self.finals[label]
        if self.target is None:
            return np.zeros(len(finals), dtype=bool)
        return finals >= self.target if self.goal.maximize else finals <= self.target

    @property
    def cut_off(self) -> bool:
        """Whether the target ended some run, whose final value then says nothing of how well it did."""
        return any(self.reached(label).any() for label in self.finals)

    def relabelled(self, new: Mapping[str, str]) -> "Contest":
        parts = self.finals, self.spent, self.violations
        finals, spent, violations = ({new.get(old, old): each for old, each in part.items()} for part in parts)
        return self._replace(finals=finals, spent=spent, violations=violations)

    def _costs(self, labels: Iterable[str]) -> dict[str, Floats]:
        """Where some run is infeasible, places in the order of violation and then of cost."""
        costs = {label: self.goal.costs(self.finals[label]) for label in labels}
        if self.all_feasible:
            return costs
        violations = [np.where(self.failed(label), np.inf, self.violation(label)) for label in costs]
        rows = np.column_stack([np.concatenate(violations), np.concatenate(list(costs.values()))])
        places = np.unique(rows, axis=0, return_inverse=True)[1].ravel().astype(float)
        return dict(zip(costs, np.split(places, np.cumsum(list(map(len, costs.values())))[:-1]), strict=True))

    def standings(self, labels: Iterable[str] | None = None) -> dict[str, Floats]:
        """A score for each run of these configurations, or of all. Less is better, and only the order counts.

        Runs that reach the target rank by evaluations, then the other feasible ones by their final value, and last
        the infeasible ones by their violation. Runs that failed come after all of those.
        If the evaluations of any of these configurations are unknown, all runs that reach the target tie.
        """
        costs = self._costs(self.finals if labels is None else labels)
        if not self.cut_off:
            return costs
        timed, values = all(label in self.spent for label in costs), np.unique(np.concatenate(list(costs.values())))
        slowest = max(self.spent[label].max() for label in costs) if timed else 0.0
        return {
            label: np.where(
                self.reached(label), self.spent[label] if timed else 0.0, slowest + 1.0 + np.searchsorted(values, each)
            )
            for label, each in costs.items()
        }

    def spending(self) -> "Spending | None":
        """The widest gap in median evaluations, if it is unfair. To stop early at the target is no handicap."""
        used = {label: float(np.median(each)) for label, each in self.spent.items()}
        missed = {label: each[~self.reached(label)] for label, each in self.spent.items()}
        allowed = {label: float(np.median(each)) for label, each in missed.items() if len(each)}
        gaps = [Spending(rich, used[rich], poor, allowed[poor]) for rich in used for poor in allowed if rich != poor]
        return max((gap for gap in gaps if gap.ratio >= UNEQUAL_SPENDING), key=lambda gap: gap.ratio, default=None)


class Spending(NamedTuple):
    richest: str
    most: float
    poorest: str
    least: float

    @property
    def ratio(self) -> float:
        return self.most / max(self.least, 1.0)

    @property
    def sentence(self) -> str:
        return (
            f"Unequal spending: {self.richest} took {wording.number(self.ratio, 2)} times the evaluations of "
            f"{self.poorest} ({self.most:,.0f} against {self.least:,.0f})."
        )
