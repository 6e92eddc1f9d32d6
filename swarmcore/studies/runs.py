"""One run of a study: what defines it, and what is kept of it."""

import contextlib
import hashlib
import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from swarmcore.algorithms import REGISTRY, find_algorithm
from swarmcore.arrays import Floats
from swarmcore.engine.driver import DEFAULT_EVALS_PER_DIM, ENGINE_VERSION, Budget, Driver
from swarmcore.engine.history import STUDY_ROWS
from swarmcore.errors import NeverFiniteError
from swarmcore.kernels.declaration import Algorithm
from swarmcore.kernels.parameters import Value
from swarmcore.plugins import STEPS, as_algorithm
from swarmcore.problems.problem import Problem
from swarmcore.snapshots.snapshot import Snapshot
from swarmcore.studies.problem_spec import ProblemSpec

SECONDS_PER_RUN = 0.0006
_LIMITS_BY_POSITION = ("max_evals", "max_iters", "target", "max_seconds", "stall")
"""Stored keys were made from these fields of `Budget` in this order, so this never changes."""


def run_seed(study_seed: int, run: int) -> int:
    """48 bits, so that a browser holds it exactly."""
    return int(np.random.SeedSequence([study_seed, run]).generate_state(1, np.uint64)[0] >> np.uint64(16))


@dataclass(frozen=True)
class Config:
    """An algorithm with a value for each of its parameters."""

    algorithm: str
    params: tuple[tuple[str, Value], ...]
    label: str = ""

    @classmethod
    def of(cls, algorithm: str, params: Mapping[str, Any] | None = None, label: str = "") -> "Config":
        return cls(algorithm, tuple(find_algorithm(algorithm).resolve(params).items()), label)

    @property
    def values(self) -> dict[str, Value]:
        return dict(self.params)

    @property
    def declared(self) -> Algorithm | None:
        """None for a saved study's algorithm that is not loaded, even if another now has its key."""
        algorithm = REGISTRY.get(self.algorithm)
        return algorithm if algorithm and {each.name for each in algorithm.parameters} == self.values.keys() else None

    @property
    def changed(self) -> dict[str, Value]:
        """The values that are not the defaults."""
        defaults = self.declared.resolve() if self.declared else {}
        return {name: value for name, value in self.params if defaults.get(name) != value}

    @property
    def follows_diagonal(self) -> bool:
        return find_algorithm(self.algorithm).follows_diagonal(self.values)

    @property
    def evaluations_per_iteration(self) -> float:
        """A rough figure, for estimates."""
        return find_algorithm(self.algorithm).demand(self.values, 10).each

    def with_values(self, changes: Mapping[str, Any], label: str = "") -> "Config":
        return Config.of(self.algorithm, self.values | dict(changes), label)


@dataclass(frozen=True, eq=False)
class RunRecord:
    """What is kept of a finished run. `history` has rows of (evaluations, iteration, best value), thinned.

    A run that found no feasible point has a `violation`, the worst possible `best_f`, and no history.
    A new field needs a default, and is a float or an array of floats. The store and study files then keep it.
    """

    best_f: float
    evaluations: int
    iterations: int
    bad_points: int
    best_x: Floats = field(repr=False)
    history: Floats = field(repr=False)
    violation: float = 0.0

    @property
    def last_improvement(self) -> int:
        """The iteration in which the final best was found."""
        return int(self.history[np.argmax(self.history[:, 2] == self.best_f), 1]) if len(self.history) else 0

    def less(self, zero: float) -> "RunRecord":
        """With its values measured from `zero`."""
        return replace(self, best_f=self.best_f - zero, history=self.history - [0, 0, zero]) if zero else self


def budget_on(problem: ProblemSpec, budget: Budget) -> Budget:
    """A study's budget for one run. On a suite's function the study's target is an error, and the run's a value."""
    if budget.target is None or not problem.zero:
        return budget
    value = problem.zero + budget.target
    if value - problem.zero > budget.target:  # by rounding: the run would stop, and yet not count as a success
        value = math.nextafter(value, -math.inf)
    return replace(budget, target=value)


@dataclass(frozen=True)
class RunSpec:
    problem: ProblemSpec
    config: Config
    budget: Budget
    seed: int

    @cached_property
    def snapshots(self) -> dict[str, Snapshot]:
        """The user's own code in this run. It is fixed once asked for, and goes with the run to a worker."""
        parts = {"problem": self.problem.registered, "algorithm": STEPS.get(self.config.algorithm)}
        return {part: registered.snapshot for part, registered in parts.items() if registered}

    @cached_property
    def key(self) -> str:
        """Differs whenever the result could, provided that the snapshots are certain and the run is not timed."""
        own = " ".join(snapshot.fingerprint for snapshot in self.snapshots.values())
        code = [ENGINE_VERSION, own, *self.problem.kind.libraries()]
        limits = {name: value for name, value in vars(self.budget).items() if value is not None}
        first = [limits.pop(name, None) for name in _LIMITS_BY_POSITION]
        whole = [code, self.problem.as_dict(), self.config.algorithm, self.config.values, first, self.seed]
        if limits:  # Any other limit goes by name, and only if it is set, so that it changes no earlier key.
            whole.append(limits)
        return hashlib.sha256(json.dumps(whole, sort_keys=True).encode()).hexdigest()[:32]

    @property
    def is_timed(self) -> bool:
        """Whether the clock may end it, so that its seed does not settle its result."""
        return self.budget.max_seconds is not None

    @property
    def evaluations(self) -> float:
        """How many the run will take, roughly where iterations or seconds are the budget, and at most with a stall."""
        if self.budget.max_seconds is None:
            return self._counted
        many = 1e9
        return min(self._counted, max(1.0, many * self.budget.max_seconds / self._seconds_for(many)))

    @property
    def _counted(self) -> float:
        budget = self.budget
        if not budget.max_iters:
            return budget.max_evals or (math.inf if self.is_timed else DEFAULT_EVALS_PER_DIM * self.problem.dim)
        demand = find_algorithm(self.config.algorithm).demand(self.config.values, self.problem.dim)
        return min(budget.max_evals or np.inf, demand.start + demand.each * budget.max_iters)

    @property
    def _like(self) -> Problem:
        """For estimates, which need not make every instance."""
        return (replace(self.problem, instance=None) if self.problem.has_instances else self.problem).build()

    def _seconds_for(self, evaluations: float) -> float:
        algorithm = find_algorithm(self.config.algorithm)
        return algorithm.seconds(self.config.values, self.problem.dim, evaluations, self._like.nanoseconds)

    @cached_property
    def seconds(self) -> float:
        by_count = self._seconds_for(self._counted) if self._counted < math.inf else math.inf
        return SECONDS_PER_RUN + min(by_count, self.budget.max_seconds or math.inf)

    @property
    def python_parts(self) -> set[str]:
        """The keys of whatever in this run holds the GIL."""
        algorithm = set() if find_algorithm(self.config.algorithm).compiled else {self.config.algorithm}
        return algorithm if self._like.is_compiled else algorithm | {self.problem.function}

    def own_problem(self) -> Problem:
        """The problem, with no state that an earlier run has touched."""
        if "problem" in self.snapshots:
            return self.snapshots["problem"].open_problem()
        return self.problem.build_own()

    def driver(self) -> Driver:
        own = self.snapshots.get("algorithm")
        algorithm = as_algorithm(*own.open()) if own else find_algorithm(self.config.algorithm)
        return Driver(
            self.own_problem(), algorithm, self.config.values, self.budget, self.seed, self.problem.x0 or None
        )

    def execute(self, watch: Callable[[Driver], None] | None = None) -> RunRecord:
        driver = self.driver()
        if watch:
            watch(driver)
        with contextlib.suppress(NeverFiniteError):  # among many runs, that is one infinitely bad result
            driver.advance()
        counts = driver.evaluations, driver.iteration, driver.bad_points
        return RunRecord(driver.best_f, *counts, driver.best_x, driver.history(STUDY_ROWS), driver.violation)
