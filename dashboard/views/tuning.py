"""The views of a search for the best settings."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dashboard.charts import tuning as charts
from dashboard.links import explore_address
from dashboard.views.blocks import Blocks, Chart, Table, Text, finding, headline
from swarmcore import wording
from swarmcore.algorithms import REGISTRY
from swarmcore.analysis.fresh_seeds import Check
from swarmcore.kernels.parameters import Value, as_text
from swarmcore.messages import named
from swarmcore.studies import names
from swarmcore.tuning.found import Found, Progress, Trial
from swarmcore.tuning.plan import FRESH_RUNS, Plan
from swarmcore.tuning.space import Axis, Span

OVERVIEW_HEIGHT = 300
_PENALTY = (
    "A run that finds no feasible point is penalised: it counts as 10 to 1,000 times the worst error seen, by its "
    "violation. The size of a gain depends on that choice."
)
_ON_IMPORTANCE = re.compile("which parameters matter|their importance")
"""The notes that belong beside that chart."""


def _addresses(plan: Plan, trials: Iterable[Trial], problem: int) -> list[str]:
    return [explore_address(plan.run(each.config, problem)) if each.config else "" for each in trials]


def _invitation(plan: Plan, problem: int) -> str:
    return f"Click a trial to watch it on {plan.problems[problem].title} in Explore."


def _floors(checks: Iterable[Check]) -> str:
    floors = [floor for check in checks for floor in check.floors]
    least, most = wording.number(min(floors)), wording.number(max(floors))
    if least == most:
        return f"Errors below {least} count as equal."
    return f"Errors below a function's floor count as equal. The floors follow their scales, from {least} to {most}."


def under_way(plan: Plan, progress: Progress, problem: int) -> Blocks:
    """Claims no gain, since the best trial so far is partly the luckiest."""
    if progress.default_score is None:
        return
    default, best = wording.number(progress.default_score), progress.trials and progress.trials[-1].best_so_far
    if isinstance(best, float):
        tried = wording.count(len(progress.trials), "trial")
        yield finding(f"So far: the best of {tried} scores {wording.number(best)}, and the default {default}.")
        if progress.measure.endswith("violation"):
            yield Text("No run has found a feasible point yet, so the scores say only how near they came.", "body")
    else:
        yield finding(f"So far: the default scores {default}.")
    yield Chart("search", [charts.history(plan, progress)], _addresses(plan, progress.trials, problem))
    yield Text(f"Lower is better. Fresh seeds will tell how much of a lead is real. {_invitation(plan, problem)}")


@dataclass(frozen=True, eq=False)
class Tuned:
    """A finished search. A click opens a trial on the plan's `problem`."""

    found: Found
    problem: int = 0

    @property
    def _key(self) -> str:
        return self.found.plan.algorithm

    @property
    def _progress(self) -> Progress:
        return Progress(self.found.tried, self.found.default_score, self.found.measure)

    @cached_property
    def _links(self) -> list[str]:
        return _addresses(self.found.plan, self.found.tried, self.problem)

    @property
    def _click(self) -> str:
        return _invitation(self.found.plan, self.problem)

    @property
    def axes(self) -> list[Axis]:
        """The one that matters most comes first."""
        return sorted(self.found.plan.axes, key=lambda axis: -self.found.importance[axis.name])

    def _level(self, name: str, value: Value) -> str:
        return names.level(self._key, name, value)

    def _searched(self, name: str) -> str:
        axis = next((each for each in self.found.plan.axes if each.name == name), None)
        if isinstance(axis, Span):
            return f"{as_text(axis.low)} to {as_text(axis.high)}"
        return ", ".join(self._level(name, option) for option in axis.options) if axis else "held"

    def _settings(self) -> Table:
        import pandas as pd  # slow to import

        best, default = self.found.best.values, self.found.plan.default.values
        columns = ["Parameter", "Tuned" if self.found.improved else "Best found", "Default", "Searched"]
        rows = [
            (names.caption(self._key, name), self._level(name, value), self._level(name, default[name]))
            for name, value in best.items()
        ]
        frame = pd.DataFrame(rows, columns=columns[:3]).assign(Searched=list(map(self._searched, best)))
        keyed = [(name, as_text(value), as_text(default[name])) for name, value in best.items()]
        return Table("best-settings", frame, lambda: pd.DataFrame(keyed, columns=columns[:3]))

    def headline(self) -> Blocks:
        return headline(self.found.sentence, self.found.confirmation.notes)

    def advice(self) -> Blocks:
        found = self.found
        if found.improved:
            changes = {name: value for name, value in found.best.params if found.plan.default.values[name] != value}
            yield Text(f"Tuned {REGISTRY[self._key].short_name}: {names.setting(self._key, changes)}.", "answer")
        else:
            yield Text("No setting to recommend. The best one found is below, to look at.", "answer")

    def overview(self) -> Blocks:
        found = self.found
        search = charts.history(found.plan, self._progress, found.best_trial)
        gains = charts.gains([check.gain for check in found.confirmation.checks], "The checks, with 95% intervals")
        yield Chart("search", [search, gains], self._links).low(OVERVIEW_HEIGHT)
        yield Text(f"Lower is better. The best few trials ran again on more seeds before one was chosen. {self._click}")
        if "penalised" in found.measure:
            yield Text(_PENALTY)
        caveats = (note for note in found.notes if note not in found.confirmation.notes)
        yield from (Text(named(note)) for note in caveats if not _ON_IMPORTANCE.search(note))
        yield self._settings()

    def reasons(self) -> Blocks:
        found, figures, notes = self.found, [], []
        if len(found.plan.axes) == 1:
            notes.append(f"Only {names.brief(self._key, found.plan.axes[0].name)} was searched.")
        elif any(found.importance.values()):
            figures.append(charts.importance(self._key, found.importance))
            notes.append(
                "A parameter matters if the score moves with it anywhere in the ranges searched, by a model of the "
                "trials. It can matter and be right already."
            )
        elif found.surface.trusted:
            notes.append("No parameter moves the score.")
        notes += filter(_ON_IMPORTANCE.search, found.notes)
        if found.ablation:
            figures.append(charts.ablation(found))
            notes.append(
                "The changes are made one after another from the default, each time the one that helps most. A share "
                "is of the gain in powers of ten, and counts on the changes above it. A grey one may be luck."
            )
        else:
            notes.append("There is no gain to share out among the changes.")
        if figures:
            yield Chart("what-matters", figures).low(max(each["layout"]["height"] for each in figures))
        yield from map(Text, notes)

    def _model_note(self, drawn: str) -> Text:
        if self.found.surface.trusted:
            return Text(f"{drawn} {self._click}")
        return Text(f"The trials show no pattern clear enough to draw a model through them. {self._click}")

    def slices(self) -> Blocks:
        yield Chart("each-parameter", [charts.along(self.found, axis) for axis in self.axes], self._links)
        yield self._model_note(
            "Lower is better. Trials differ in every parameter searched. The line is a model's guess at changing this "
            "one alone, and the band is its doubt."
        )

    def map(self, across: str = "", up: str = "") -> Blocks:
        """Where no parameter is named, the one that matters most stands in."""
        axes = {axis.name: axis for axis in self.axes}
        spare = (name for name in axes if name not in {across, up})
        across, up = across or next(spare), up or next(spare)
        yield Chart("parameter-map", [charts.parameter_map(self.found, axes[across], axes[up])], self._links)
        yield self._model_note(
            "Darker is better. Each dot has its trial's own score. The background is a model's guess with the other "
            "parameters as chosen: trust it least where dots are few."
        )

    def checks(self) -> Blocks:
        confirmation = self.found.confirmation
        every = [gain for check in confirmation.checks for gain in check.each]
        figures = [charts.gains(check.each, check.gain.label, every) for check in confirmation.checks]
        yield Chart("checks", figures).low(max(each["layout"]["height"] for each in figures))
        yield Text(
            f"How many times smaller the {confirmation.quantity} is than the default's, over {FRESH_RUNS} seeds that "
            f"played no part in the search, at {self.found.plan.max_evals:,} evaluations for both. A panel's intervals "
            f"hold together, with 95% confidence. {_floors(confirmation.checks)}"
        )
        if "penalised" in confirmation.quantity:
            yield Text(_PENALTY)
        yield Table("checks", confirmation.table)

    def _trials(self, ranked: list[Trial]) -> Any:
        import pandas as pd  # slow to import

        columns = [("Trial", [each.number for each in ranked]), (self.found.measure, [each.score for each in ranked])]
        for axis in self.axes:
            levels = [self._level(axis.name, each.params[axis.name]) for each in ranked]
            columns.append((names.opening(self._key, names.brief(self._key, axis.name)), levels))
        if any(each.trouble for each in ranked):
            columns.append(("Illegal because", [named(each.trouble) for each in ranked]))
        return pd.concat([pd.Series(values, name=title) for title, values in columns], axis=1)

    def trials(self) -> Blocks:
        ranked = sorted(self.found.tried, key=lambda each: (each.score is None, each.score))
        links = _addresses(self.found.plan, ranked, self.problem)
        yield Text(self._click)
        yield Table("trials", self._trials(ranked), lambda: self.found.trials, links)


VIEWS: dict[str, tuple[str, Callable[[Tuned], Blocks]]] = {
    "result": ("Result", Tuned.overview),
    "matters": ("What matters", Tuned.reasons),
    "each": ("Each parameter", Tuned.slices),
    "map": ("Map", Tuned.map),
    "checks": ("Checks", Tuned.checks),
    "trials": ("All trials", Tuned.trials),
}
