"""Reads the papers in data/: their experiments, claims, flips and published figures."""

import csv
import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from swarmcore.algorithms import find_algorithm
from swarmcore.errors import check_version, unknown
from swarmcore.files.text import read_toml
from swarmcore.identify.fitting import Identification, Plant
from swarmcore.identify.records import PLANT_LENGTH, PLANT_NOISE
from swarmcore.problems.wiener import Structure
from swarmcore.studies.runs import Config
from swarmcore.studies.spec import StudySpec, configs_from

VERSION = 1
DATA = Path(__file__).with_name("data")


class Printed(NamedTuple):
    """A row of published.csv. An upper-case algorithm is one that the paper only quotes."""

    paper: str
    table: str
    algorithm: str
    function: str
    dim: str
    setting: str
    statistic: str
    value: str


@dataclass(frozen=True)
class Figure:
    """A figure of a paper.

    `kind` is curves, histogram, anom or estimates. The last three fields pick the runs it shows.
    """

    title: str
    kind: str
    axis: str = "evaluations"
    function: str = ""
    dim: int = 0
    setting: str = ""


@dataclass(frozen=True)
class Claim:
    """A claim of a paper, and how to test it.

    `test` names a function in claims.py, which the other fields feed. `negate` claims its opposite.

    `untestable` says why our runs cannot settle it. `remark` names a function in remarks.py; if that finds something to
    say, `because` follows it.
    """

    text: str
    experiment: str
    test: str
    a: str = ""
    b: str = ""
    functions: Sequence[str] = ()
    order: Sequence[str] = ()
    measure: str = "final"
    by: str = "rank-sum"
    error: float = 0.0
    share: float = 1.0
    iteration: int = 0
    negate: bool = False
    percents: Sequence[int] = ()
    untestable: str = ""
    remark: str = ""
    because: str = ""


@dataclass(frozen=True)
class Flip:
    """One change to a paper's settings, which shows what its results depend on.

    `noise` is the variance on an identification's record. A `reported` flip is part of the Markdown report.
    """

    key: str
    label: str
    changes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    noise: float = PLANT_NOISE
    reported: bool = False

    def apply(self, configs: Sequence[Config]) -> tuple[Config, ...]:
        """The configurations with the change. A parameter that the experiment itself varies is left alone."""
        flipped = []
        for config in configs:
            siblings = [each.values for each in configs if each.algorithm == config.algorithm]
            changes = self.changes.get(config.algorithm, {})
            free = {name: value for name, value in changes.items() if len({each[name] for each in siblings}) == 1}
            flipped.append(config.with_values(free, config.label))
        return tuple(flipped)


@dataclass(frozen=True)
class Experiment:
    """An experiment of a paper.

    A `study` spec, once for each of its `parts`; or an `identification`. `quick` overrides its size.
    """

    key: str
    title: str
    quick: Mapping[str, Any]
    table: str = ""
    study: Mapping[str, Any] = field(default_factory=dict)
    parts: Sequence[Mapping[str, Any]] = ({},)
    identification: Mapping[str, Any] = field(default_factory=dict)
    figures: Sequence[Figure] = ()
    order_only: bool = False

    @property
    def short_title(self) -> str:
        name = self.title.partition(":")[0]
        return f"{name}, fresh" if self.identification.get("fresh") else name

    def plans(self, quick: bool, flip: Flip | None = None) -> list[StudySpec] | list[Identification]:
        size = self.quick if quick else {}
        if self.identification:
            given = {**self.identification, **size}
            plant = Plant(PLANT_LENGTH, flip.noise if flip else PLANT_NOISE, 1, given["fresh"])
            configs = tuple(configs_from(given["algorithms"]))
            plan = Identification(plant, Structure(), configs, iterations=given["max_iters"], repeats=given["runs"])
            return [replace(plan, configs=flip.apply(plan.configs)) if flip else plan]
        specs = [StudySpec.from_dict({**self.study, **part, **size}) for part in self.parts]
        return [replace(spec, configs=flip.apply(spec.configs)) for spec in specs] if flip else specs


@dataclass(frozen=True, eq=False)
class Paper:
    """A paper, as its file describes it. `readings` are our interpretations where its text is unclear."""

    key: str
    title: str
    citation: str
    idea: str
    experiments: Sequence[Experiment]
    claims: Sequence[Claim]
    readings: Sequence[str] = ()
    flips: Sequence[Flip] = ()
    name: str = ""  # short, for a menu

    @functools.cached_property
    def printed(self) -> list[Printed]:
        with (DATA / "published.csv").open(encoding="utf-8", newline="") as file:
            return [Printed(**row) for row in csv.DictReader(file) if row["paper"] == self.key]

    @functools.cached_property
    def all_readings(self) -> list[str]:
        """The paper's own readings, and then its algorithms'. A shared one stands under the first that has it."""
        plans = [plan for experiment in self.experiments for plan in experiment.plans(quick=True)]
        keys = dict.fromkeys(config.algorithm for plan in plans for config in plan.configs)
        algorithms = map(find_algorithm, reversed(keys))
        owners = {text: algorithm.short_name for algorithm in algorithms for text in algorithm.readings}
        return [*self.readings, *(f"{name}: {text}" for text, name in owners.items())]

    def flip(self, key: str | None) -> Flip | None:
        flips = {flip.key: flip for flip in self.flips}
        if key and key not in flips:
            raise unknown("flip", key, flips)
        return flips[key] if key else None


def read_paper(data: bytes) -> Paper:
    given = read_toml(data, "paper")
    check_version("paper", given.pop("version"), VERSION)
    for experiment in given["experiments"]:
        experiment["figures"] = [Figure(**figure) for figure in experiment.get("figures", ())]
    parts = {"experiments": Experiment, "claims": Claim, "flips": Flip}
    given |= {name: [kind(**each) for each in given.get(name, ())] for name, kind in parts.items()}
    return Paper(**given)


@functools.cache
def papers() -> dict[str, Paper]:
    found = [read_paper(path.read_bytes()) for path in sorted(DATA.glob("*.toml"))]
    return {paper.key: paper for paper in found}


def find_paper(key: str) -> Paper:
    if key not in papers():
        raise unknown("paper", key, papers())
    return papers()[key]
