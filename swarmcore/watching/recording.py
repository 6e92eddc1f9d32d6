"""Everything needed to play one run: its trace and its picture, with the sentences about it."""

import functools
import math
import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.algorithms import find_algorithm
from swarmcore.arrays import Floats
from swarmcore.convergence import Goal
from swarmcore.engine.driver import TOO_COSTLY, Driver
from swarmcore.kernels.parameters import as_text
from swarmcore.problems.problem import Problem
from swarmcore.problems.solution import Solution, solution_at, variable_names
from swarmcore.snapshots.snapshot import Snapshot
from swarmcore.studies import names
from swarmcore.studies.contest import Contest
from swarmcore.studies.options import PLACEMENTS
from swarmcore.studies.runs import RunRecord, RunSpec, run_seed
from swarmcore.studies.study import cautions
from swarmcore.watching.frames import Trace
from swarmcore.watching.pictures import PICTURES, Picture
from swarmcore.watching.trace import record_trace

OTHER_SEEDS = [run_seed(0, number) for number in range(15)]
_TITLES = {"max_evals": "evaluation limit", "max_iters": "iteration limit", "bounds": "box", "x0": "start"}
_TITLES |= {"max_seconds": "time limit", "constraints": "constraint", "integrality": "rounding"}
TIMED = "A run limited by seconds cannot be repeated: its course depends on the machine, and recording slows it."


class EarlierCurve(NamedTuple):
    """The curve of an earlier setting."""

    history: Floats
    shown: Floats
    label: str


def beaten_note(goal: Goal) -> str:
    return f"This run beat the stated optimum, so that cannot be the optimum. The curve shows {goal.measure} itself."


def _names(run: RunSpec) -> tuple[str, ...]:
    """The names of the algorithm, the problem and its size. These choices bring other settings with them."""
    return find_algorithm(run.config.algorithm).short_name, run.problem.title, f"{run.problem.dim}-D"


def _settings(run: RunSpec) -> dict[str, Any]:
    return run.config.values | vars(run.problem) | vars(run.budget) | {"seed": run.seed}


def _in_words(run: RunSpec, name: str, value: Any) -> str:
    """Words one of `_settings` for a legend."""
    if name in run.config.values:
        return names.setting(run.config.algorithm, {name: value})
    if name == "placement":
        return PLACEMENTS.get(value, value)
    if name == "maximize":
        return "maximised" if value else "minimised"
    title = _TITLES.get(name, name)
    if value in (None, ()):
        return f"no {title}"
    return f"{title} = {as_text(value)}" if isinstance(value, int | float) else f"another {title}"


@dataclass(frozen=True, eq=False)
class Recording:
    """A finished run, ready to play. Two recordings have the same `key` only if they show the same."""

    key: str
    trace: Trace
    problem: Problem = field(repr=False)
    picture: Picture = field(repr=False)
    axes: tuple[int, int]

    @property
    def goal(self) -> Goal:
        return Goal.of(self.problem, self.trace.run.problem.title).checked_against(self.trace.best_f)

    @property
    def outcome(self) -> str:
        """The result in words, such as "an error of 3e-9"."""
        return "no feasible point" if self.trace.violation else self.goal.outcome(self.trace.best_f)

    @functools.cached_property
    def solution(self) -> Solution:
        trace = self.trace
        return solution_at(self.problem, trace.best_x, trace.best_f, trace.violation)

    @property
    def statement(self) -> list[str]:
        """What the problem's title leaves out, for a picture that is seen without the page's fields."""
        spec, problem = self.trace.run.problem, self.problem
        lines = []
        if spec.formula:
            lines.append(f"{'Maximise' if problem.maximize else 'Minimise'} {' '.join(spec.formula.split())}.")
        if labels := [each.label for each in problem.constraints]:
            lines.append(f"Subject to {wording.count(len(labels), 'constraint')}: {'; '.join(labels)}.")
        if any(each.is_equality.any() for each in problem.constraints):
            lines.append(f"Equalities hold to within {problem.tolerance:g}.")
        if whole := [name for name, flag in zip(variable_names(problem), problem.integrality, strict=True) if flag]:
            lines.append(f"Whole numbers: {'all' if problem.integrality.all() else wording.listing(whole)}.")
        return lines

    def sentence(self, others: Sequence[RunRecord] = ()) -> str:
        """States the result. Given runs on other seeds, it also says how lucky this one was."""
        run, violation = self.trace.run, self.trace.violation
        text = (
            f"{find_algorithm(run.config.algorithm).short_name} {'finds' if violation else 'reaches'} {self.outcome} "
            f"on {run.problem.title} in {wording.count(self.trace.frames[-1].evaluations, 'evaluation')}"
        )
        text += f"; the least violation is {wording.number(violation)}." if 0 < violation < math.inf else "."
        if not others:
            return text
        if violation:
            found = sum(not each.violation for each in others)
            return f"{text} Of {len(others)} other seeds, {found or 'none'} found one."
        ends = {
            "own": [(self.trace.best_f, self.trace.frames[-1].evaluations, self.trace.violation)],
            "others": [(each.best_f, each.evaluations, each.violation) for each in others],
        }
        own, theirs = _contest(self, ends).standings().values()
        counts = {"better": (theirs < own).sum(), "the same": (theirs == own).sum(), "worse": (theirs > own).sum()}
        (words, count), *rest = [(words, count) for words, count in counts.items() if count]
        if not rest:
            return f"{text} All {count} other seeds did {words}."
        parts = [f"{count} did {words}", *(f"{count} {words}" for words, count in rest)]
        return f"{text} Of {len(others)} other seeds, {wording.listing(parts)}."

    def curve_before(self, later: "Recording") -> EarlierCurve | None:
        """This run's curve, labelled with what was different; None if the two cannot share an axis."""
        before, now = self.trace.run, later.trace.run
        if (self.goal.quantity, self.goal.maximize) != (later.goal.quantity, later.goal.maximize):
            return None
        label = ", ".join(old for old, new in zip(_names(before), _names(now), strict=True) if old != new)
        if not label:
            changed = [(name, value) for name, value in _settings(before).items() if _settings(now)[name] != value]
            label = ", ".join(_in_words(before, name, value) for name, value in changed[:2])
        return EarlierCurve(self.trace.history, self.goal.shown(self.trace.history[:, 2]), f"before: {label}")

    @property
    def notes(self) -> list[str]:
        trace, config = self.trace, self.trace.run.config
        notes = [*cautions(names.shown_configs([config])), trace.thinning, *self.picture.notes]
        if trace.run.is_timed:
            notes.append(TIMED)
        if trace.stop_reason == "stall":
            stall = wording.count(trace.run.budget.stall or 0, "evaluation")
            notes += [f"The run ended after at least {stall} without a better point.", trace.caution]
        if trace.bad_points:
            cause = "the function is undefined or infinite there"
            if self.problem.constraints:
                cause = f"the function or a constraint is undefined or infinite there, or there is {TOO_COSTLY}"
            were, they_count = ("was", "it counts") if trace.bad_points == 1 else ("were", "they count")
            notes.append(
                f"{trace.bad_points:,} of {wording.count(trace.frames[-1].evaluations, 'point')} {were} bad: "
                f"{cause}, so {they_count} as worst."
            )
        if self.goal.optimum != self.problem.optimum_f:
            notes.append(beaten_note(self.goal))
        return [note for note in notes if note]


@dataclass(frozen=True)
class RecordingTask:
    """The task of making a recording. `axes` are the two coordinates that the user asked to see."""

    run: RunSpec
    axes: tuple[int, int] = (0, 1)

    @property
    def key(self) -> str:
        return f"recording {self.run.key} {self.axes} {self.run.config.label}"

    @property
    def seconds(self) -> float:
        return self.run.seconds + 0.05

    @property
    def snapshots(self) -> dict[str, Snapshot]:
        return self.run.snapshots

    @property
    def is_timed(self) -> bool:
        return self.run.is_timed

    @property
    def python_parts(self) -> set[str]:
        return set()  # a recording holds compiled code, so it cannot be made in another process

    def execute(self, watch: Callable[[Driver], None] | None = None) -> Recording:
        trace, problem = record_trace(self.run, self.axes, watch), self.run.own_problem()
        key = f"{self.key} {secrets.token_hex()}" if self.is_timed else self.key
        return Recording(key, trace, problem, PICTURES[problem.space.key].picture(problem, trace, self.axes), self.axes)


def _contest(recording: Recording, ends: Mapping[str, Sequence[tuple[float, int, float]]]) -> Contest:
    """A contest on the recording's problem, from each run's final value, evaluations and violation."""
    finals, spent, violations = ({label: np.array(each, float)[:, i] for label, each in ends.items()} for i in range(3))
    goal = recording.goal.checked_against(np.concatenate(list(finals.values())))
    return Contest(goal, finals, spent, recording.trace.run.budget.target, violations)


def _race(recordings: Sequence[Recording]) -> tuple[dict[str, Recording], Contest]:
    runners = dict(zip(names.labels([recording.trace.run.config for recording in recordings]), recordings, strict=True))
    traces = {label: recording.trace for label, recording in runners.items()}
    ends = {label: [(each.best_f, each.frames[-1].evaluations, each.violation)] for label, each in traces.items()}
    return runners, _contest(recordings[0], ends)


def race_sentence(recordings: Sequence[Recording]) -> str:
    runners, contest = _race(recordings)
    scores = {label: float(each[0]) for label, each in contest.standings().items()}
    leaders = [label for label, score in scores.items() if score == min(scores.values())]
    outcome = runners[leaders[0]].outcome
    if contest.cut_off:
        outcome = f"the target in {wording.count(int(contest.spent[leaders[0]][0]), 'evaluation')}"
    if contest.none_feasible:
        least = runners[leaders[0]].trace.violation
        nearest = f"{wording.listing(leaders)} came nearest, with a violation of {wording.number(least)}. "
        return f"On this seed none found a feasible point. {nearest if least < np.inf else ''}One run proves little."
    if lost := [label for label, recording in runners.items() if recording.trace.violation]:
        outcome += f"; {wording.listing(lost)} found no feasible point"
    return (
        f"On this seed {wording.listing(leaders)} {'tie' if len(leaders) > 1 else 'wins'}, reaching {outcome}. "
        "One run proves little."
    )


def race_notes(recordings: Sequence[Recording]) -> list[str]:
    """What must be read with a race's sentence."""
    gap = _race(recordings)[1].spending() if len(recordings) > 1 else None
    return [gap.sentence] if gap else []


def with_other_seeds(run: RunSpec) -> list[RunSpec]:
    """The same setting on fixed seeds, to show what luck alone does."""
    return [RunSpec(run.problem, run.config, run.budget, seed) for seed in OTHER_SEEDS]
