"""What a search found, as plain records. A score is a mean log10 error, so less is better."""

import itertools
import pprint
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.analysis.fresh_seeds import Confirmation, Gain
from swarmcore.arrays import Floats
from swarmcore.errors import InputError, unknown
from swarmcore.kernels.parameters import Value, as_text
from swarmcore.studies.catalogue import GIVEN
from swarmcore.studies.runs import Config
from swarmcore.studies.spec import StudySpec
from swarmcore.summaries import Summary, summarised
from swarmcore.tuning.plan import RUNS, Plan
from swarmcore.tuning.space import Axis

if TYPE_CHECKING:
    import pandas as pd

    from swarmcore.tuning.surface import Surface

_SLICE_LEVELS, _MAP_LEVELS = 41, 25


class Trial(NamedTuple):
    """One setting tried, by its searched `params`. An illegal one has no `config` or `score`; `trouble` says why."""

    number: int
    params: dict[str, Value]
    config: Config | None
    score: float | None
    best_so_far: float | None
    trouble: str = ""


class Progress(NamedTuple):
    trials: tuple[Trial, ...] = ()
    default_score: float | None = None
    measure: str = "Mean log10 error"

    @property
    def sentence(self) -> str:
        """For a search that was stopped, so it claims no gain."""
        scored = [(each.score, each) for each in self.trials if each.score is not None]
        if not scored or self.default_score is None:
            return "No trial had been scored."
        score, best = min(scored, key=lambda pair: pair[0])
        setting = ", ".join(f"{name}={as_text(value)}" for name, value in best.params.items())
        return (
            f"The best of {wording.count(len(self.trials), 'trial')} was {setting}, with a {self.measure.lower()} of "
            f"{wording.number(score)} against the default's {wording.number(self.default_score)}. "
            "No fresh seeds have confirmed it."
        )


class AblationStep(NamedTuple):
    """One more change from the default, the score on fresh seeds after it, and its share of the gain in decades.

    `gain` is against the step before. The first step is the default itself.
    A step has several changes only if none of them is legal alone.
    """

    changes: dict[str, Value]
    config: Config
    score: float
    share: float
    gain: Gain


class Slice(NamedTuple):
    """The model's score along one parameter, with the others as in the best setting. `low` and `high` are 2 SD away."""

    axis: Axis
    levels: tuple[Value, ...]
    scores: Floats
    low: Floats
    high: Floats


class Map(NamedTuple):
    """The same over two parameters. `scores` and their standard deviations have a row for each of `y_levels`."""

    x: Axis
    y: Axis
    x_levels: tuple[Value, ...]
    y_levels: tuple[Value, ...]
    scores: Floats
    deviations: Floats


@summarised
@dataclass(frozen=True, eq=False)
class Found:
    """What `tune` returns. `params` is the setting to use.

    `best_trial` is the search's choice, whether or not it then beat the default.
    `notes` has the confirmation's first, and then caveats about the search.
    """

    plan: Plan
    tried: tuple[Trial, ...]
    default_score: float
    measure: str
    best_trial: Trial
    best: Config
    confirmation: Confirmation
    ablation: tuple[AblationStep, ...]
    importance: dict[str, float]
    surface: "Surface"
    notes: list[str] = field(default_factory=list)

    def _summary(self) -> Summary:
        yield f"Tuning of {self.plan.algorithm}, in {wording.count(len(self.tried), 'trial')}"
        yield self.sentence
        yield " ".join(self.confirmation.notes)
        import pandas as pd  # slow to import

        default, clear = self.plan.default.values, any(self.importance.values())
        shares = {name: f"{share:.0%}" if clear else "unclear" for name, share in self.importance.items()}
        values = {name: self.best.values[name] for name in (*shares, *default)}
        rows = [(name, as_text(new), as_text(default[name]), shares.get(name, "held")) for name, new in values.items()]
        chosen = "Tuned" if self.improved else "Best found"
        yield pd.DataFrame(rows, columns=["Parameter", chosen, "Default", "Importance"])
        yield f"Its .params has the {'tuned' if self.improved else 'default'} setting, for optimize."
        yield from self.notes[len(self.confirmation.notes) :]

    @property
    def improved(self) -> bool:
        return self.confirmation.improved

    @property
    def params(self) -> dict[str, Value]:
        """A value for every parameter: the default's, unless the best setting beat it on fresh seeds."""
        return (self.best if self.improved else self.plan.default).values

    @property
    def sentence(self) -> str:
        return self.confirmation.sentence

    @property
    def trials(self) -> "pd.DataFrame":
        """One row a trial. A parameter that shares a column's name gets the prefix "params."."""
        import pandas as pd  # slow to import

        rows = []
        for each in self.tried:
            own = {"trial": each.number, "score": np.nan if each.score is None else each.score, "trouble": each.trouble}
            rows.append(own | {f"params.{name}" if name in own else name: v for name, v in each.params.items()})
        table = pd.DataFrame(rows)
        return table[[*table.columns.drop("trouble"), "trouble"]]

    def _axis(self, name: str) -> Axis:
        axes = {axis.name: axis for axis in self.plan.axes}
        if name not in axes:
            raise unknown("searched parameter", name, axes)
        return axes[name]

    def _modelled(self, changes: list[dict[str, Value]]) -> tuple[Floats, Floats]:
        return self.surface.predict([self.best.values | each for each in changes])

    def along(self, name: str) -> Slice:
        axis = self._axis(name)
        levels = axis.levels(_SLICE_LEVELS)
        scores, deviations = self._modelled([{name: level} for level in levels])
        return Slice(axis, levels, scores, scores - 2 * deviations, scores + 2 * deviations)

    def map(self, x: str, y: str) -> Map:
        if x == y:
            raise InputError(f"A map needs two different parameters, but both are {x}.", "map")
        across, up = self._axis(x), self._axis(y)
        columns, rows = across.levels(_MAP_LEVELS), up.levels(_MAP_LEVELS)
        modelled = self._modelled([{x: column, y: row} for row, column in itertools.product(rows, columns)])
        return Map(across, up, columns, rows, *(each.reshape(len(rows), len(columns)) for each in modelled))

    @property
    def spec(self) -> StudySpec:
        """The best setting against the default: the very runs behind the reported gain."""
        return self.plan.against_default(self.best)

    @property
    def snippet(self) -> str:
        """Python that uses the result, and that repeats the search."""
        plan = self.plan
        problems = [each.as_dict() for each in plan.problems]
        options = {"max_evals": plan.max_evals, "trials": plan.trials, "seed": plan.seed}
        extras = ({"runs": plan.runs} if plan.runs != RUNS else {}) | ({"params": plan.params} if plan.params else {})
        arguments = ", ".join(f"{name}={value!r}" for name, value in (options | extras).items())
        params, listed = (pprint.pformat(each, width=100, sort_dicts=False) for each in (self.params, problems))
        given = any(each.is_given for each in plan.problems)
        own = f"# Put your own Problem in place of each {GIVEN!r} name\n" if given else ""
        return (
            f"import swarmcore as sc\n\n# For sc.optimize(problem, {plan.algorithm!r}, params)\nparams = {params}\n\n"
            f"# The search that gives them\n{own}problems = {listed}\n"
            f"found = sc.tune({plan.algorithm!r}, problems, {arguments})\nprint(found.sentence, *found.notes)\n"
        )
