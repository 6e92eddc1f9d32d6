"""A study: configurations × problems × runs."""

import itertools
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from swarmcore import wording
from swarmcore.algorithms import BUILT_IN, check_fit, find_algorithm
from swarmcore.engine.driver import Budget
from swarmcore.errors import InputError, check_keys, check_version, refuse, whole_number
from swarmcore.kernels.parameters import Value, as_text, find
from swarmcore.messages import joined, message
from swarmcore.problems.problem import Problem
from swarmcore.problems.suites import MAX_INSTANCE
from swarmcore.studies.options import PLACEMENTS
from swarmcore.studies.problem_spec import ProblemSpec, dim_range, members
from swarmcore.studies.runs import Config, RunSpec, budget_on, run_seed

SPEC_VERSION = 2
MAX_RUNS, MAX_CONFIGS, MAX_PROBLEMS = 20_000, 100, 100
MAX_CORE_HOURS = 24
MAX_STUDY_SEED = 2**53
MAX_LABEL = 80
_BUDGET_KEYS = ("max_evals", "max_iters", "target", "max_seconds", "stall")
_SETTING_APART = {"constraints": "constrained", "integrality": "whole numbers", "x0": "from x0"}
_KEYS = ("version", "name", "runs", "seed", *_BUDGET_KEYS, "dim", "instances", "algorithms", "problems")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _numbered(labels: list[str]) -> list[str]:
    unique: list[str] = []
    for label in labels:
        candidates = itertools.chain([label], (f"{label} #{n}" for n in itertools.count(2)))
        unique.append(next(each for each in candidates if each not in unique))
    return unique


def named_apart(problems: Sequence[ProblemSpec]) -> tuple[ProblemSpec, ...]:
    """Problems given as objects may share a name, which is all that a file keeps of them."""
    names = iter(_numbered([each.function for each in problems if each.given]))
    return tuple(replace(each, function=next(names)) if each.given else each for each in problems)


def varied(configs: Sequence[Config]) -> dict[str, list[Value]]:
    """The parameters that differ among settings of one algorithm, each with its levels."""
    levels = {name: list(dict.fromkeys(each.values.get(name) for each in configs)) for name in configs[0].values}
    return {name: [v for v in values if v is not None] for name, values in levels.items() if len(values) > 1}


def labelled(configs: Sequence[Config]) -> tuple[Config, ...]:
    """The configurations, each with a label of its own that says what sets it apart."""
    labels = []
    for config in configs:
        siblings = [each for each in configs if each.algorithm == config.algorithm]
        names = list(varied(siblings) if len(siblings) > 1 else config.changed)
        name = config.declared.label if config.declared else config.algorithm
        setting = ", ".join(f"{key}={as_text(config.values[key])}" for key in names)
        labels.append(config.label or f"{name} {setting}".strip())
    return tuple(replace(config, label=label) for config, label in zip(configs, _numbered(labels), strict=True))


def sweep(base: Config, levels: Mapping[str, Sequence[Any]]) -> list[Config]:
    """One configuration for each combination of levels. A repeated level counts once."""
    parameters = find_algorithm(base.algorithm).parameters
    distinct: dict[str, list[Any]] = {
        name: list(dict.fromkeys(map(find(parameters, name).check, each))) for name, each in levels.items()
    }
    for name, values in distinct.items():
        if not values:
            raise refuse(name, [], "a value or a list of levels")
    combinations = list(itertools.islice(itertools.product(*distinct.values()), MAX_CONFIGS + 1))
    if len(combinations) > MAX_CONFIGS:
        raise InputError(f"These levels make more than the {MAX_CONFIGS} settings that a study allows.", "levels")
    settings = [dict(zip(distinct, values, strict=True)) for values in combinations]
    suffixes = [", ".join(f"{name}={as_text(value)}" for name, value in each.items()) for each in settings]
    labels = [f"{base.label} {suffix}".strip() if base.label else "" for suffix in suffixes]
    return [base.with_values(setting, label) for setting, label in zip(settings, labels, strict=True)]


def check_label(field: str, value: object) -> str:
    if not isinstance(value, str) or len(value) > MAX_LABEL:
        raise refuse(field, value, f"text of at most {MAX_LABEL} characters")
    return " ".join("".join(each if each.isprintable() else " " for each in value).split())


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1


def _entries(field: str, value: object, key: str) -> list[Any]:
    if not isinstance(value, list | tuple) or not value:
        raise refuse(field, value, "a list with at least one entry")
    return [{key: entry} if isinstance(entry, str) else entry for entry in value]


def configs_from(entries: object) -> list[Config]:
    configs = []
    for entry in _entries("algorithms", entries, "algorithm"):
        check_keys("algorithm key", entry, ("algorithm", "params", "label"), required=["algorithm"])
        params = entry.get("params", {})
        check_keys("parameter", params, [each.name for each in find_algorithm(entry["algorithm"]).parameters])
        levels = {name: list(value) for name, value in params.items() if _is_list(value)}
        fixed = {name: value for name, value in params.items() if name not in levels}
        configs += sweep(Config.of(entry["algorithm"], fixed, check_label("label", entry.get("label", ""))), levels)
    return configs


def as_in_version_1(algorithm: object, params: Any) -> Any:
    """The parameters that a spec of version 1 implied.

    Particles kept their velocity at a wall, and each heard every other.
    """
    names = next((each.resolve() for each in BUILT_IN if each.key == algorithm), {})
    implied = {"wall": "keep", "topology": "global"}
    return {**params, **{name: params.get(name, value) for name, value in implied.items() if name in names}}


def _configs_of_version_1(entries: object) -> list[Config]:
    """The configurations of a spec of version 1, with the labels that they had then."""
    labels = [config.label for config in labelled(configs_from(entries))]
    upgraded = [
        {**entry, "params": as_in_version_1(entry["algorithm"], entry.get("params", {}))}
        for entry in _entries("algorithms", entries, "algorithm")
    ]
    return [replace(config, label=label) for config, label in zip(configs_from(upgraded), labels, strict=True)]


def problem_from(entry: Any, dim: object = None) -> ProblemSpec:
    """Read one problem of a spec. `dim` applies unless the entry has its own, or its function has only one."""
    entry = {"function": entry} if isinstance(entry, str) or callable(entry) else entry
    function = entry.get("function") if isinstance(entry, Mapping) else None
    has_a_choice = not isinstance(function, Problem) and len(set(dim_range(str(function)))) > 1
    if dim is not None and isinstance(entry, Mapping) and has_a_choice:
        entry = {"dim": dim, **entry}
    return ProblemSpec.from_dict(entry)


def problems_from(entry: Any, dim: object = None) -> list[ProblemSpec]:
    """As `problem_from`, but the function may be a whole suite or group. With no `dim`, they get one that suits all."""
    entry = {"function": entry} if isinstance(entry, str) else entry
    word = entry.get("function") if isinstance(entry, Mapping) else None
    if not isinstance(word, str) or members(word) == (word,):
        return [problem_from(entry, dim)]
    dim = max(dim_range(key)[0] for key in members(word)) if dim is None else dim
    return [problem_from({**entry, "function": key}, dim) for key in members(word)]


def _instances(given: Any) -> tuple[int, ...]:
    if not _is_list(given) or len(given) > MAX_RUNS:
        raise refuse("instances", given, "a list of instance numbers, such as [1, 2, 3]")
    return tuple(whole_number("instances", each, 1, MAX_INSTANCE) for each in given)


@dataclass(frozen=True)
class StudySpec:
    """Runs go round the `instances`, on each function that has some and names none. By default run k is on the kth."""

    configs: tuple[Config, ...]
    problems: tuple[ProblemSpec, ...]
    runs: int
    budget: Budget
    seed: int = 1
    name: str = ""
    instances: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        whole_number("The number of configurations", len(self.configs), 1, MAX_CONFIGS)
        whole_number("The number of problems", len(self.problems), 1, MAX_PROBLEMS)
        object.__setattr__(self, "configs", labelled(self.configs))
        object.__setattr__(self, "problems", named_apart(self.problems))
        object.__setattr__(self, "runs", whole_number("runs", self.runs, 1, 10**15))
        object.__setattr__(self, "seed", whole_number("seed", self.seed, 0, MAX_STUDY_SEED))
        object.__setattr__(self, "name", check_label("name", self.name))
        object.__setattr__(self, "instances", _instances(self.instances))

    @classmethod
    def from_dict(cls, given: Mapping[str, Any]) -> "StudySpec":
        check_keys("study key", given, _KEYS, required=("algorithms", "problems"))
        check_version("spec", given.get("version", SPEC_VERSION), SPEC_VERSION)
        listed = [given["problems"]] if isinstance(given["problems"], str | Problem) else given["problems"]
        entries = _entries("problems", listed, "function")
        problems = [problem for entry in entries for problem in problems_from(entry, given.get("dim"))]
        if "instances" in given and not any(problem.goes_over_instances for problem in problems):
            raise InputError("instances applies only to functions of BBOB that name no instance.", "instances")
        budget = Budget(*(given.get(key) for key in _BUDGET_KEYS))
        rest = {key: given[key] for key in ("seed", "name", "instances") if key in given}
        configs = (_configs_of_version_1 if given.get("version") == 1 else configs_from)(given["algorithms"])
        return cls(tuple(configs), tuple(problems), given.get("runs", 30), budget, **rest)

    def as_dict(self) -> dict[str, Any]:
        return {
            "version": SPEC_VERSION,
            **({"name": self.name} if self.name else {}),
            "runs": self.runs,
            "seed": self.seed,
            **{key: value for key, value in asdict(self.budget).items() if value is not None},
            **({"instances": list(self.instances)} if self.instances else {}),
            "algorithms": [
                {"algorithm": each.algorithm, "label": each.label[:MAX_LABEL], "params": each.values}
                for each in self.configs
            ],
            "problems": [problem.as_dict() for problem in self.problems],
        }

    @property
    def notes(self) -> list[str]:
        """What the labels leave unsaid."""
        silent = [each.label for each in self.configs if each.values.get("wall") == "keep" and "wall" not in each.label]
        kept, default = message("wall=keep", "velocities kept at a wall"), message("is reflect", "turns them back")
        rest = joined(" ran with ", kept, ", as in all files of version 1. The default ", default, ".")
        return [joined(wording.listing(silent), rest)] if silent else []

    @property
    def is_sweep(self) -> bool:
        """Whether it varies the parameters of one algorithm."""
        return len({config.algorithm for config in self.configs}) == 1 and bool(varied(self.configs))

    @property
    def size(self) -> int:
        return len(self.configs) * len(self.problems) * self.runs

    @property
    def core_seconds(self) -> float:
        cells = itertools.product(self.problems, self.configs)
        return self.runs * sum(RunSpec(problem, config, self.budget, 0).seconds for problem, config in cells)

    def check_size(self) -> None:
        seconds = self.core_seconds
        if self.size > MAX_RUNS or seconds > MAX_CORE_HOURS * 3600:
            raise InputError(
                f"This study has {self.size:,} runs and would take about {wording.duration(seconds)} on one core. "
                f"The limit is {MAX_RUNS:,} runs and {MAX_CORE_HOURS} hours: lower the runs or the budget.",
                "runs",
            )

    def problem_of(self, problem: int, number: int) -> ProblemSpec:
        """The instance that a run is on, which is the same for every configuration."""
        instance = self.instances[number % len(self.instances)] if self.instances else number + 1
        return self.problems[problem].on_instance(instance)

    def run(self, config: int, problem: int, number: int) -> RunSpec:
        faced = self.problem_of(problem, number)
        return RunSpec(faced, self.configs[config], budget_on(faced, self.budget), run_seed(self.seed, number))

    @cached_property
    def tasks(self) -> dict[tuple[int, int, int], RunSpec]:
        """Every run by (configuration, problem, number). All first runs come first, so curves fill evenly."""
        for problem, config in itertools.product(self.problems, self.configs):
            check_fit(find_algorithm(config.algorithm), problem.build())
        self.check_size()
        order = itertools.product(range(self.runs), range(len(self.problems)), range(len(self.configs)))
        return {(config, problem, number): self.run(config, problem, number) for number, problem, config in order}

    @property
    def problem_labels(self) -> list[str]:
        mixed_dims = len({problem.dim for problem in self.problems}) > 1
        labels = []
        for problem in self.problems:
            notes = [f"{problem.dim}-D"] if mixed_dims else []
            if problem.placement != "published":
                notes.append(PLACEMENTS.get(problem.placement, problem.placement))
            if problem.instance is not None:
                notes.append(f"instance {problem.instance}")
            namesakes = [each for each in self.problems if each.title == problem.title]
            notes += [
                note
                for name, note in _SETTING_APART.items()
                if getattr(problem, name) and not all(getattr(each, name) for each in namesakes)
            ]
            labels.append(", ".join([problem.title, *notes]))
        return _numbered(labels)
