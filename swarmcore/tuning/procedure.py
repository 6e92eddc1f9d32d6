"""The course of a search: trials in batches, a final among the best, the checks, and an ablation."""

import contextlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from swarmcore import wording
from swarmcore.algorithms import find_algorithm
from swarmcore.analysis.fresh_seeds import Check, Confirmation, Feasible, Gain
from swarmcore.arrays import Floats
from swarmcore.engine.driver import Budget, Driver
from swarmcore.errors import InputError
from swarmcore.kernels.parameters import Value
from swarmcore.messages import joined, message_of
from swarmcore.studies.problem_spec import ProblemSpec, titles_in_brief
from swarmcore.studies.runs import Config, RunSpec
from swarmcore.tuning.checks import DEFAULT, FRESH, MOVED, OTHERS, OTHERS_MOVED, confirmation_of
from swarmcore.tuning.found import AblationStep, Found, Progress, Trial
from swarmcore.tuning.moving import why_fixed
from swarmcore.tuning.plan import FINALISTS, Plan
from swarmcore.tuning.scores import Scorer, final_of
from swarmcore.tuning.space import Span

_TRIALS_PER_AXIS = 15
BATCH = 8
"""Trials proposed together. It is the same for any number of workers, and so is the result."""


class Refusal(NamedTuple):
    reason: str


@dataclass(frozen=True)
class TrialRun(RunSpec):
    """A run whose setting may prove illegal only once it is under way, as a plugin's can."""

    def execute(self, watch: Callable[[Driver], None] | None = None) -> Any:
        try:
            return super().execute(watch)
        except Exception as error:
            if not isinstance(error, InputError) and find_algorithm(self.config.algorithm).compiled:
                raise  # the objective's fault, not the setting's
            return Refusal(message_of(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}")


class Host(Protocol):
    """Does the runs, and hears how the search is going."""

    def enter(self, stage: str) -> None: ...
    def report(self, progress: Progress) -> None: ...
    def results_of(self, runs: Sequence[RunSpec]) -> list[Any]: ...


class Procedure:
    def __init__(self, plan: Plan, host: Host) -> None:
        self.plan, self.host = plan, host
        self._troubles: dict[Config | None, str] = {}
        self._settings: list[dict[str, Value]] = []
        self._configs: list[Config | None] = []
        self._illegal: dict[int, str] = {}
        self._starts: dict[ProblemSpec, list[float]] = {}

    def _scorer(self, problems: Sequence[ProblemSpec], *finals: Floats) -> Scorer:
        return Scorer.of(problems, *finals, starts=self._starts)

    def _finals(
        self, configs: Sequence[Config | None], seeds: Sequence[int], problems: Sequence[ProblemSpec] = ()
    ) -> Floats:
        """Final values by setting, problem and seed; NaN where a setting is illegal."""
        plan = self.plan
        problems, budget = problems or plan.problems, Budget(plan.max_evals)
        runs = {
            (c, p, s): (RunSpec if config == plan.default and problem in plan.problems else TrialRun)(
                problem.on_instance(plan.instances[seed]), config, budget, seed
            )
            for c, config in enumerate(configs)
            if config
            for p, problem in enumerate(problems)
            for s, seed in enumerate(seeds)
        }
        finals = np.full((len(configs), len(problems), len(seeds)), np.nan)
        starts: dict[ProblemSpec, list[float]] = {}
        for (place, run), result in zip(runs.items(), self.host.results_of(list(runs.values())), strict=True):
            if isinstance(result, Refusal):
                self._troubles.setdefault(run.config, result.reason)
            else:
                finals[place] = final_of(result, run.problem.zero)
                starts.setdefault(problems[place[1]], []).extend(result.history[:1, 2] - run.problem.zero)
        # A problem's first runs settle its scale, so that the floor stays put during the search.
        self._starts = starts | {problem: values for problem, values in self._starts.items() if values}
        return finals

    def _add_trial(self, setting: dict[str, Value]) -> None:
        self._settings.append(setting)
        try:
            self._configs.append(self.plan.default.with_values(setting))
        except InputError as error:
            self._illegal[len(self._configs)] = message_of(error)
            self._configs.append(None)

    def _progress(self, finals: Floats, scorer: Scorer) -> Progress:
        default, *scores = scorer.means(finals).tolist()
        trials, best = [], math.inf
        for index, (setting, config, score) in enumerate(zip(self._settings, self._configs, scores, strict=True)):
            trouble = self._illegal.get(index) or self._troubles.get(config, "")
            self._illegal |= {index: trouble} if trouble else {}
            best = best if trouble else min(best, score)
            trial = Trial(index + 1, setting, config, score, best if best < math.inf else None, trouble)
            trials.append(trial._replace(config=None, score=None) if trouble else trial)
        return Progress(tuple(trials), default, f"Mean log10 {scorer.quantity(finals)}")

    def _search(self) -> tuple[Floats, Progress]:
        """The final values are the default's, and then each trial's."""
        plan = self.plan
        self.host.enter("search")
        finals = self._finals([plan.default], plan.search_seeds)
        progress = self._progress(finals, self._scorer(plan.problems, finals))
        self.host.report(progress)
        from swarmcore.tuning.proposals import Proposer  # slow to import

        proposer = Proposer(plan)
        for first in range(0, plan.trials, BATCH):
            for _ in range(min(BATCH, plan.trials - first)):
                self._add_trial(proposer.propose())
            finals = np.concatenate([finals, self._finals(self._configs[first:], plan.search_seeds)])
            self._require_values(finals)
            progress = self._progress(finals, self._scorer(plan.problems, finals))
            self.host.report(progress)
            proposer.learn(self._settings, [trial.score for trial in progress.trials])
        return finals, progress

    def _require_values(self, finals: Floats) -> None:
        for index, problem in enumerate(self.plan.problems):
            if not np.isfinite(finals[:, index]).any():
                raise InputError(
                    f"{problem.title} was undefined or infinite at every point tried, so no setting can be scored on "
                    "it. Check the function and its bounds.",
                    "problems",
                )

    def _final(self, finals: Floats, trials: Sequence[Trial]) -> Trial:
        """The best trial was partly the luckiest, so the best few meet again on more seeds."""
        plan = self.plan
        self.host.enter("final")
        legal = sorted((each for each in trials if each.config), key=lambda each: each.score or 0.0)
        if not legal:
            raise InputError(
                joined("No setting tried in these ranges is legal. The first: ", trials[0].trouble), "params"
            )
        distinct: dict[Config | None, Trial] = {}
        for trial in legal:
            distinct.setdefault(trial.config, trial)
        finalists = [each for each in distinct.values() if each.config != plan.default][:FINALISTS] or legal[:1]
        more = self._finals([each.config for each in finalists], plan.final_seeds)
        both = np.concatenate([finals[[each.number for each in finalists]], more], axis=2)
        scores = self._scorer(plan.problems, finals, more).means(both)
        return min(zip(finalists, scores, strict=True), key=lambda it: (it[0].config in self._troubles, it[1]))[0]

    def _check(self, title: str, best: Config, problems: Sequence[ProblemSpec], *seen: Floats) -> tuple[Check, Scorer]:
        plan = self.plan
        finals = self._finals([plan.default, best], plan.fresh_seeds, problems)
        scorer = self._scorer(problems, finals, *seen)
        scores, labels = scorer(finals), [each.title for each in problems]
        if len(set(labels)) < len(labels):
            labels = plan.against_default(best, problems).problem_labels
        check = Check.of(title, labels, scores, list(map(scorer.solved, scores)))
        counts, runs = scorer.feasible(finals), len(plan.fresh_seeds)
        feasible = {labels[index]: Feasible(default, tuned, runs) for index, (default, tuned) in counts.items()}
        floors = tuple(part.floor for part in scorer.parts)
        return check._replace(feasible=feasible, quantity=scorer.quantity(finals), floors=floors), scorer

    def _confirmation(self, best: Config, seen: Floats) -> tuple[Confirmation, Scorer]:
        plan = self.plan
        self.host.enter("check")
        home, scorer = self._check(FRESH, best, plan.problems, seen)
        places = {OTHERS: plan.others, MOVED if plan.movable else OTHERS_MOVED: plan.moved}
        elsewhere = [self._check(title, best, problems)[0] for title, problems in places.items() if problems]
        default = "the default with the held values" if plan.default.changed else DEFAULT
        return confirmation_of((home, *elsewhere), default), scorer

    def _path(self, best: Config, scorer: Scorer) -> list[Config]:
        """From the default to the best, each time by the change that helps most (Fawcett and Hoos 2016)."""
        path = [self.plan.default]
        while left := _changes(path[-1], best):
            steps = []
            for name, value in left.items():
                with contextlib.suppress(InputError):
                    steps.append(path[-1].with_values({name: value}))
            scores = scorer.means(self._finals(steps, self.plan.search_seeds))
            legal = [pair for pair in zip(steps, scores, strict=True) if pair[0] not in self._troubles]
            path.append(min(legal, key=lambda pair: pair[1])[0] if legal else best)
        return path

    def _ablation(self, best: Config, scorer: Scorer) -> tuple[AblationStep, ...]:
        """The order is chosen on the search's seeds, and measured on the fresh ones."""
        self.host.enter("ablation")
        path = self._path(best, scorer)
        by_seed = scorer(self._finals(path, self.plan.fresh_seeds)).mean(axis=1)
        whole, steps = (by_seed[0] - by_seed[-1]).mean(), []
        for index, config in enumerate(path):
            last = max(0, index - 1)
            gain = Gain.of("", by_seed[last], by_seed[index])
            share = float((gain.default_score - gain.tuned_score) / whole)
            steps.append(AblationStep(_changes(path[last], config), config, gain.tuned_score, share, gain))
        return tuple(steps)

    def _notes(self, best: Config, trials: Sequence[Trial], trusted: bool) -> list[str]:
        plan, illegal = self.plan, [each for each in trials if each.trouble]
        notes: list[str] = []
        if illegal:
            counted = f"{len(illegal)} of {len(trials)} trials had an illegal setting, or failed."
            notes.append(joined(counted, " The first: ", illegal[0].trouble))
        for name, config in (("best setting", best), ("default", plan.default)):
            if trouble := self._troubles.get(config):
                notes.append(joined(f"Some runs of the {name} failed, and count as the worst: ", trouble))
        if not trusted:
            notes.append("The trials show no pattern clear enough to say which parameters matter.")
        elif len(trials) < _TRIALS_PER_AXIS * sum(isinstance(axis, Span) for axis in plan.axes):
            notes.append("With so few trials for each parameter, their importance is only a rough guide.")
        if not plan.others:
            notes.append("No other function was left to check the gain on.")
        fixed = {each: why_fixed(each) for each in plan.problems if each not in plan.movable}
        for reason in dict.fromkeys(fixed.values()):
            titles = wording.listing(titles_in_brief([each for each in fixed if fixed[each] == reason]))
            how = f", because of {reason}" if reason else ""
            notes.append(f"The optimum of {titles} cannot be moved{how}, so that check leaves it out.")
        if any(each.build().constraints for each in plan.problems):
            notes.append("The other functions in the checks have no constraints.")
        return notes

    def carry_out(self) -> Found:
        plan = self.plan
        finals, progress = self._search()
        chosen = self._final(finals, progress.trials)
        best = plan.default.with_values(chosen.params)
        confirmation, scorer = self._confirmation(best, finals)
        ablation = self._ablation(best, scorer) if confirmation.improved else ()

        from swarmcore.tuning.surface import Surface  # slow to import

        scored = [(each.params, each.score) for each in progress.trials if each.score is not None]
        surface = Surface.of(plan.axes, [params for params, _ in scored], [score for _, score in scored])
        notes = [*confirmation.notes, *self._notes(best, progress.trials, surface.trusted)]
        if confirmation.improved and (caution := find_algorithm(plan.algorithm).caution(best.values)):
            notes.append(caution)
        explained = ablation, surface.importance(), surface, notes
        default_score = progress.default_score or 0.0
        return Found(plan, progress.trials, default_score, progress.measure, chosen, best, confirmation, *explained)


def _changes(before: Config, after: Config) -> dict[str, Value]:
    return {name: value for name, value in after.params if before.values[name] != value}
