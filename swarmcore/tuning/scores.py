"""One scale for runs on different problems: the log10 of the error. Less is better."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarmcore.arrays import Floats
from swarmcore.convergence import Goal
from swarmcore.kernels import feasibility
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.runs import RunRecord
from swarmcore.studies.study import goal_of

FLOOR = 1e-8
"""Errors below this count as equal, on a problem whose scale is 1."""
_BEST_SHARE, _ROUNDING = 0.05, 1e-12
_PENALTY_DECADES = 2.0
_LEAST_SCALE = 1e-290


def final_of(record: RunRecord, zero: float) -> float:
    """A run's result in one number. As at the gate, a violation is a value beyond every feasible one."""
    if not record.violation:
        return record.best_f - zero
    kernel: Any = feasibility.cost_of
    return math.copysign(kernel.py_func(record.violation), record.best_f)


def _split(goal: Goal, finals: Floats) -> tuple[Floats, Floats]:
    """Values, which are not finite where there is no solution, and violations."""
    if not goal.constrained:
        return finals, np.zeros(finals.shape)
    sign = -1.0 if goal.maximize else 1.0
    costs, violations = feasibility.split(sign * finals)
    return sign * costs, violations


def _scale(*sizes: float) -> float:
    """The least of these sizes that is not zero, rounded up to a power of ten, and at most 1."""
    least = min([1.0, *(abs(size) for size in sizes if size and math.isfinite(size))])
    return 10.0 ** math.ceil(math.log10(max(least, _LEAST_SCALE)))


def _checked(goal: Goal, values: Floats, scale: float) -> Goal:
    """Without its optimum, if some value beats that by more than rounding at this scale."""
    if goal.optimum is None:
        return goal
    with np.errstate(over="ignore"):
        scaled = goal._replace(optimum=goal.optimum / scale, leeway=goal.leeway / scale).checked_against(values / scale)
    return goal._replace(optimum=None) if scaled.optimum is None else goal


class ProblemScorer(NamedTuple):
    """Scores runs on one problem. An error is a cost less `zero`. A run with no finite result has the error `worst`.

    An infeasible run scores above that, by `slope` for each decade of its violation within the range of those `seen`.
    Until some run is feasible, that makes the score the log10 of the violation itself.
    """

    goal: Goal
    zero: float
    floor: float
    worst: float
    seen: tuple[float, float] | None = None
    slope: float = 1.0
    has_solution: bool = True

    @classmethod
    def of(cls, spec: ProblemSpec, finals: Floats, starts: Sequence[float] = ()) -> "ProblemScorer":
        """With no known optimum the best run stands in for it. The best few then tie, or it would win by decades.

        `starts` are the first values of some runs. How far they lie from the best value gives the problem's scale.
        """
        goal = goal_of(spec, spec.title)
        values, violations = _split(goal, finals)
        finite, violations = values[np.isfinite(values)], violations[(violations > 0) & (violations < math.inf)]
        best = float(finite.max() if goal.maximize else finite.min()) if finite.size else 0.0
        descent = float(np.median([abs(start - best) for start in starts])) if starts else 1.0
        goal = _checked(goal, finite, _scale(descent))
        # A tiny best value is a scale too, unless it may be on its way to zero. Over whole numbers it is not.
        scale = _scale(descent, best if spec.build().integrality.all() else goal.optimum or 0.0)
        costs = goal.costs(finite) if finite.size else np.zeros(1)
        zero, floor = 0.0, FLOOR * scale
        if goal.optimum is None:
            zero = float(costs.min())
            floor = max(floor, _ROUNDING * abs(zero), float(np.quantile(costs, _BEST_SHARE, method="lower")) - zero)
        worst = min(10 * max(float(costs.max()) - zero, floor, scale), np.finfo(float).max)
        if not violations.size:
            return cls(goal, zero, floor, worst)
        least = float(violations.min())
        low, high = math.log10(least), math.log10(violations.max()) + 1  # a decade more, for runs that failed
        if not finite.size:
            return cls(goal, zero, min(floor, least / 10), least, (low, high), has_solution=False)
        return cls(goal, zero, floor, worst, (low, high), min(1.0, _PENALTY_DECADES / (high - low)))

    def infeasible(self, finals: Floats) -> NDArray[np.bool_]:
        return np.asarray(~np.isfinite(_split(self.goal, finals)[0]) & self.goal.constrained)

    def __call__(self, finals: Floats) -> Floats:
        values, violations = _split(self.goal, finals)
        with np.errstate(over="ignore", invalid="ignore"):
            errors = np.where(np.isfinite(values), self.goal.costs(values) - self.zero, self.worst)
        scores = np.log10(np.clip(errors, self.floor, self.worst))
        if self.seen:
            decades = np.log10(np.where(violations > 0, violations, math.inf)).clip(*self.seen) - self.seen[0]
            scores = scores + np.where(np.isfinite(values), 0.0, self.slope * decades)
        return np.asarray(scores)


@dataclass(frozen=True)
class Scorer:
    """Scores the runs' `final_of`, which are indexed by setting, problem and seed."""

    parts: tuple[ProblemScorer, ...]

    @classmethod
    def of(
        cls,
        problems: Sequence[ProblemSpec],
        *finals: Floats,
        starts: Mapping[ProblemSpec, Sequence[float]] = MappingProxyType({}),
    ) -> "Scorer":
        seen = (np.concatenate([each[:, index].ravel() for each in finals]) for index in range(len(problems)))
        return cls(tuple(map(ProblemScorer.of, problems, seen, (starts.get(each, ()) for each in problems))))

    def __call__(self, finals: Floats) -> Floats:
        return np.stack([part(finals[:, index]) for index, part in enumerate(self.parts)], axis=1)

    def means(self, finals: Floats) -> Floats:
        """A score for each setting."""
        return np.asarray(self(finals).mean(axis=(1, 2)))

    def solved(self, scores: Floats) -> bool:
        """Whether every run of one setting has reached the floor."""
        return all((each <= np.log10(part.floor)).all() for each, part in zip(scores, self.parts, strict=True))

    def feasible(self, finals: Floats) -> dict[int, list[int]]:
        """For each constrained problem, by its place, how many of each setting's runs found a feasible point."""
        constrained = [(index, part) for index, part in enumerate(self.parts) if part.goal.constrained]
        return {index: (~part.infeasible(finals[:, index])).sum(axis=1).tolist() for index, part in constrained}

    def quantity(self, finals: Floats) -> str:
        """What the scores of these runs are the log10 of."""
        if not any(part.has_solution for part in self.parts):
            return "violation"
        known = all(part.goal.optimum is not None for part in self.parts)
        penalised = any(_split(part.goal, finals[:, index])[1].any() for index, part in enumerate(self.parts))
        quantity = "error" if known else "gap to the best value seen"
        return f"penalised {quantity}" if penalised else quantity
