"""What a search is asked to do. The plan and its seed decide every run."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from swarmcore import wording
from swarmcore.algorithms import check_fit, find_algorithm
from swarmcore.engine.driver import Budget
from swarmcore.errors import InputError, refuse, whole_number
from swarmcore.kernels.parameters import Value, find
from swarmcore.kernels.spaces import BOX
from swarmcore.messages import joined, message_of
from swarmcore.problems.problem import Problem
from swarmcore.problems.suites import SUITE_FUNCTIONS
from swarmcore.studies.catalogue import CLASSIC
from swarmcore.studies.problem_spec import ProblemSpec, dim_range, in_suite
from swarmcore.studies.runs import Config, RunSpec, run_seed
from swarmcore.studies.spec import MAX_CORE_HOURS, MAX_STUDY_SEED, StudySpec, cores, named_apart, problems_from
from swarmcore.tuning.moving import can_be_moved, moved
from swarmcore.tuning.space import Axis, Options, Span, axis_or_value, usual_range

TRIALS, RUNS, EVALS_PER_DIM = 200, 4, 500
MAX_TRIALS, MAX_SEARCH_RUNS = 2000, 60_000
FINALISTS, FINAL_RUNS, FRESH_RUNS = 5, 8, 30
OTHER_FUNCTIONS = ("levy", "ellipse", "schwefel", "rosenbrock", "rastrigin", "ackley", "griewank", "sphere")
MOST_OTHERS = 4
SECONDS_PER_PROPOSAL, SECONDS_TO_START = 0.01, 1.0
_ENTRY = str, Mapping, Problem, ProblemSpec


def _labelled(config: Config, label: str) -> Config:
    """A study takes a kept velocity that no label mentions for a leftover of version 1, and says so."""
    return replace(
        config, label=f"{label}, velocities kept at a wall" if config.values.get("wall") == "keep" else label
    )


def _rest_of_suite(problems: Sequence[ProblemSpec]) -> list[ProblemSpec]:
    """Functions of the first suite among the problems that are not among them, taken from each group in turn."""
    used = {each.function for each in problems}
    for problem in problems:
        if first := problem.in_suite:
            left = [
                each
                for key, each in SUITE_FUNCTIONS.items()
                if in_suite(key) and each.suite is first.suite and key not in used and problem.dim in each.dims
            ]
            groups = [list(members) for _, members in itertools.groupby(left, lambda each: each.group)]
            groups.sort(key=lambda members: members[0].group is first.group)
            turns = itertools.chain.from_iterable(itertools.zip_longest(*groups))
            return [ProblemSpec(each.key, problem.dim) for each in turns if each]
    return []


@dataclass(frozen=True)
class Plan:
    """`default` has the held values, and the algorithm's own for the `axes`. A trial is `runs` runs on each problem."""

    default: Config
    axes: tuple[Axis, ...]
    problems: tuple[ProblemSpec, ...]
    max_evals: int
    trials: int = TRIALS
    runs: int = RUNS
    seed: int = 1
    sampler: Literal["tpe", "random"] = "tpe"

    @classmethod
    def of(
        cls,
        algorithm: str,
        problems: Any,
        *,
        dim: int | None = None,
        max_evals: int | None = None,
        trials: int = TRIALS,
        runs: int = RUNS,
        seed: int = 1,
        params: Mapping[str, Any] | None = None,
    ) -> "Plan":
        """Checks everything. `problems` are as in a spec, or `ProblemSpec`s; `params` are as in `tune`."""
        parameters = find_algorithm(algorithm).parameters
        if params is not None and not isinstance(params, Mapping):
            raise refuse("params", params, "a mapping from parameter names to a value, a range or some options")
        given = {find(parameters, name).name: value for name, value in (params or {}).items()}
        parts = {each.name: axis_or_value(each, given.get(each.name, usual_range(each))) for each in parameters}
        axes = tuple(part for part in parts.values() if isinstance(part, Span | Options))
        held = {name: part for name, part in parts.items() if not isinstance(part, Span | Options)}
        if not axes:
            cause = "Every parameter is held" if parameters else f"{algorithm} has no parameters"
            raise InputError(f"{cause}, so there is nothing to search.", "params")
        entries = [problems] if isinstance(problems, _ENTRY) else problems
        allowed = "a list of names, of tables such as {'formula': 'sum(x^2)'}, or of Problem(function, bounds)"
        if not isinstance(entries, list | tuple) or not entries:
            raise refuse("problems", problems, allowed)
        if not all(isinstance(each, _ENTRY) for each in entries):
            raise refuse("problems", problems, allowed)
        listed = ([each] if isinstance(each, ProblemSpec) else problems_from(each, dim) for each in entries)
        specs = named_apart(list(dict.fromkeys(itertools.chain.from_iterable(listed))))
        for spec in specs:
            check_fit(find_algorithm(algorithm), spec.build())
        budget = Budget(EVALS_PER_DIM * max(each.dim for each in specs) if max_evals is None else max_evals)
        try:
            default = Config.of(algorithm, held)
        except InputError as error:
            text = joined("The held values must be legal beside the other defaults: ", message_of(error))
            raise InputError(text, error.field) from None
        plan = cls(
            default,
            axes,
            specs,
            budget.max_evals or 0,
            whole_number("trials", trials, 1, MAX_TRIALS),
            whole_number("runs", runs, 1, 100),
            whole_number("seed", seed, 0, MAX_STUDY_SEED),
        )
        plan.check_size()
        return plan

    @property
    def algorithm(self) -> str:
        return self.default.algorithm

    @property
    def held(self) -> dict[str, Value]:
        searched = {axis.name for axis in self.axes}
        return {name: value for name, value in self.default.params if name not in searched}

    @property
    def params(self) -> dict[str, Any]:
        """What `of` needs to make this plan again: whatever is held or narrowed."""
        parameters = find_algorithm(self.algorithm).parameters
        narrowed = (axis for axis in self.axes if tuple(axis.given) != usual_range(find(parameters, axis.name)))
        return self.held | {axis.name: axis.given for axis in narrowed}

    @cached_property
    def _other_classics(self) -> tuple[ProblemSpec, ...]:
        if self.problems[0].space != BOX:  # The classics do not fit this algorithm.
            return ()
        used = {each.given.thing.name if each.given else each.function for each in self.problems}
        dim = max(2, self.problems[0].dim)
        placement = next((each.placement for each in self.problems if each.kind is CLASSIC), "published")
        names = [name for name in OTHER_FUNCTIONS if name not in used and dim_range(name)[1] >= dim]
        return tuple(ProblemSpec(name, dim, placement=placement) for name in names[:MOST_OTHERS])

    @cached_property
    def others(self) -> tuple[ProblemSpec, ...]:
        """Benchmarks that play no part in the search: more of its suite, or else classics, placed as its own are."""
        return tuple(_rest_of_suite(self.problems)[:MOST_OTHERS]) or self._other_classics

    @cached_property
    def movable(self) -> tuple[ProblemSpec, ...]:
        return tuple(each for each in self.problems if can_be_moved(each))

    @cached_property
    def moved(self) -> tuple[ProblemSpec, ...]:
        """The problems with their optimum moved. If none can be, as with plugins, other classics stand in."""
        rng = np.random.default_rng(self.seed)
        return tuple(moved(each, rng) for each in self.movable or self._other_classics)

    @cached_property
    def search_seeds(self) -> tuple[int, ...]:
        """Every trial gets the same ones, so that luck differs less between trials."""
        return tuple(run_seed(self.seed, number) for number in range(self.runs))

    @cached_property
    def final_seeds(self) -> tuple[int, ...]:
        return tuple(run_seed(self.seed, self.runs + number) for number in range(FINAL_RUNS))

    @cached_property
    def fresh_seeds(self) -> tuple[int, ...]:
        """Those of `against_default`. No choice is made on them."""
        return tuple(run_seed(self._fresh_seed, number) for number in range(FRESH_RUNS))

    @property
    def _fresh_seed(self) -> int:
        return (self.seed + 1) % (MAX_STUDY_SEED + 1)

    @cached_property
    def instances(self) -> dict[int, int]:
        """The instance that goes with each seed, so that fresh seeds meet instances that the search never saw."""
        return {seed: n for n, seed in enumerate((*self.search_seeds, *self.final_seeds, *self.fresh_seeds), 1)}

    def run(self, config: Config, problem: int = 0, number: int = 0) -> RunSpec:
        """One of the runs that a trial with this setting is scored on."""
        seed = self.search_seeds[number]
        return RunSpec(self.problems[problem].on_instance(self.instances[seed]), config, Budget(self.max_evals), seed)

    def against_default(self, config: Config, problems: Sequence[ProblemSpec] = ()) -> StudySpec:
        """An ordinary study of a setting against the default, on the fresh seeds."""
        pair = _labelled(config, "tuned"), _labelled(self.default, "default")
        chosen, name = tuple(problems) or self.problems, f"Tuned {self.algorithm} against its default"
        varies = any(each.goes_over_instances for each in chosen)
        instances = tuple(self.instances[seed] for seed in self.fresh_seeds if varies)
        return StudySpec(pair, chosen, FRESH_RUNS, Budget(self.max_evals), self._fresh_seed, name[:80], instances)

    @property
    def stage_sizes(self) -> dict[str, int]:
        """The most runs that each stage can take."""
        count, changes = len(self.problems), len(self.axes)
        return {
            "search": (self.trials + 1) * self.runs * count,
            "final": min(FINALISTS, self.trials) * FINAL_RUNS * count,
            "check": 2 * FRESH_RUNS * (count + len(self.others) + len(self.moved)),
            "ablation": ((math.comb(changes + 1, 2) - 1) * self.runs + (changes - 1) * FRESH_RUNS) * count,
        }

    @property
    def size(self) -> int:
        return sum(self.stage_sizes.values())

    @cached_property
    def core_seconds(self) -> float:
        """As if every setting cost what the default does."""
        each = np.mean([self.run(self.default, index).seconds for index in range(len(self.problems))])
        return float(self.size * each) + self.serial_seconds

    @property
    def serial_seconds(self) -> float:
        return SECONDS_TO_START + SECONDS_PER_PROPOSAL * self.trials

    @property
    def seconds(self) -> float:
        """An estimate for this machine's cores."""
        return self.serial_seconds + (self.core_seconds - self.serial_seconds) / cores()

    def check_size(self) -> None:
        self.against_default(self.default)
        if self.core_seconds > MAX_CORE_HOURS * 3600 or self.size > MAX_SEARCH_RUNS:
            raise InputError(
                f"This search has up to {self.size:,} runs and would take about {wording.duration(self.core_seconds)} "
                f"on one core. The limit is {MAX_SEARCH_RUNS:,} runs and {MAX_CORE_HOURS} hours: lower the trials, the "
                "problems or the budget.",
                "trials",
            )
