"""Results from another tool, set beside ours."""

from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from swarmcore import wording
from swarmcore.analysis.beside import Beside
from swarmcore.analysis.suite import Descents, Suite, descents
from swarmcore.convergence import Goal
from swarmcore.errors import InputError
from swarmcore.results.finals import UNNAMED, Logged, Results, folded
from swarmcore.studies.contest import Contest
from swarmcore.studies.problem_spec import ProblemSpec
from swarmcore.studies.study import Study


def _key(theirs: Results, name: str, dim: str) -> str:
    return theirs.logged[name, dim].function if (name, dim) in theirs.logged else ""


def _names(problem: ProblemSpec) -> set[str]:
    """Its title and its key. A bare f1 is none of them, since every suite and most papers have an f1."""
    return {folded(problem.title), folded(problem.function)}


def _matching(study: Study, theirs: Results, name: str, dim: str) -> int | None:
    """The one problem of the study with this name and dimension."""
    fitting = [p for p, problem in enumerate(study.spec.problems) if not dim or int(dim) == problem.dim]
    if key := _key(theirs, name, dim):
        fitting = [p for p in fitting if study.spec.problems[p].function == key]
        return fitting[0] if len(fitting) == 1 else None
    by_label = [p for p in fitting if folded(study.goals[p].label) == folded(name)]
    found = by_label or [p for p in fitting if name == UNNAMED or folded(name) in _names(study.spec.problems[p])]
    return found[0] if len(found) == 1 else None


def stand_alone(theirs: Results, problems: Sequence[ProblemSpec]) -> bool:
    """Whether they make a comparison of their own, which a study of these problems would only blur."""
    if {(_key(theirs, *each), each[1]) for each in theirs.finals} & {(p.function, str(p.dim)) for p in problems}:
        return False
    if not theirs.logged and all(len(results) < 2 for results in theirs.finals.values()):
        return False
    ours = {name for problem in problems for name in _names(problem)} | (
        {folded(UNNAMED)} if len(problems) == 1 else set()
    )
    return theirs.are_single or theirs.maximize or not any(folded(name) in ours for name, _ in theirs.finals)


def how_read(study: Study | None, theirs: Results) -> str:
    """Their sentence, and where the study overrules its direction."""
    places = {_matching(study, theirs, *key) for key in theirs.finals} if study and not theirs.maximize else set()
    larger = [
        goal.label for place, goal in enumerate(study.goals if study else ()) if place in places and goal.maximize
    ]
    if not larger or theirs.are_errors or theirs.logged:
        return theirs.sentence
    return f"{theirs.sentence[:-1]}, except on {wording.listing(larger)}, which the study maximises."


def _apart(label: str, taken: Container[str]) -> str:
    return f"{label} (yours)" if label in taken else label


def merge(study: Study | None, theirs: Results | None) -> list[Contest]:
    """The study's contests with the results added. Those on other functions follow."""
    contests = study.contests if study else []
    if theirs is None:
        return contests
    taken = {config.label for config in study.spec.configs} if study else set()
    for (name, dim), results in theirs.finals.items():
        kind = theirs.logged.get((name, dim)) or Logged(theirs.are_errors, theirs.maximize, None)
        place = _matching(study, theirs, name, dim) if study else None
        if place is None or (kind.maximize and not contests[place].goal.maximize):
            label = _apart(f"{name}, {dim}-D" if dim else name, {contest.goal.label for contest in contests})
            place = len(contests)
            goal = Goal(label, 0.0) if kind.are_errors else Goal(label, None, kind.maximize, assumed=theirs.assumed)
            contests.append(Contest(goal, {}, target=kind.target))
        goal, finals = contests[place].goal, contests[place].finals
        # Evaluations can be set against each other only if the runs stopped at the same target.
        timed = kind.spent if kind.target == contests[place].target else {}
        added, spent, violations = (
            {_apart(label, taken): np.array(each, float) for label, each in part.items()}
            for part in (results, timed, theirs.violations.get((name, dim), {}))
        )
        if kind.are_errors:
            if goal.optimum is None:
                raise InputError(f"The optimum of {goal.label} is not known, so give f itself, as 'value'.", "file")
            added = {label: goal.optimum + (-errors if goal.maximize else errors) for label, errors in added.items()}
        elif study and place < len(study.goals) and study.spec.problems[place].in_suite:
            raise InputError(f"Results on {goal.label} are compared as errors, so give f − f*, as 'error'.", "file")
        elif goal.maximize and not kind.maximize:  # The reader marked failed runs as the largest.
            added = {label: np.where(values == np.inf, -np.inf, values) for label, values in added.items()}
        for label, each in violations.items():
            added[label][each > 0] = -np.inf if goal.maximize else np.inf
        goal = goal.checked_against(np.concatenate(list(added.values())))
        ours = contests[place]
        contests[place] = Contest(
            goal, finals | added, {**ours.spent, **spent}, ours.target, {**ours.violations, **violations}
        )
    return contests


def as_suite(study: Study | None, theirs: Results | None) -> Suite | None:
    """The same runs as `merge` has, if they are all on one suite and say when they reached each target."""
    if theirs is None:
        return Suite.of_study(study) if study else None
    functions = descents(study) if study else []
    if (study and not functions) or not all(theirs.timed):
        return None
    taken = {label for each in functions for label in each.runs}
    for (name, dim), kind in theirs.logged.items():
        place = _matching(study, theirs, name, dim) if study else None
        if place is None:
            label, place = _apart(f"{name}, {dim}-D", {each.label for each in functions}), len(functions)
            functions.append(Descents(label, kind.function, int(dim), {}))
        ours, added = functions[place], {_apart(label, taken): runs for label, runs in kind.descents.items()}
        functions[place] = ours._replace(runs={**ours.runs, **added}, stop=max(ours.stop, kind.target or 0.0))
    return Suite.of(functions)


class Combined(NamedTuple):
    """What to compare. Results that cannot be ranked by the study's own rule stand `beside` it, and in nothing else.

    `unmatched` says which of their functions the study lacks.
    """

    contests: list[Contest]
    suite: Suite | None
    beside: Beside | None = None
    unmatched: str = ""


def _unmatched(study: Study, others: Sequence[Contest]) -> str:
    if not others:
        return ""
    names, goal, dim = [f"“{each.goal.label[:40]}”" for each in others], study.goals[0], study.spec.problems[0].dim
    listed = wording.listing(names if len(names) <= 6 else [*names[:4], f"{len(names) - 4} more"], "or")
    direction = ", and in which way is better" if any(each.goal.maximize for each in others) else ""
    return (
        f"No function of the study matches {listed}, so those results are not compared with its runs. "
        f"A function must agree in name and dimension{direction}. "
        f"The study has, for example, “{goal.label}” in {dim}-D."
    )


def combine(study: Study | None, theirs: Results | None) -> Combined:
    """An upload adds findings, and never changes the rule by which the study's own runs are ranked."""
    contests, suite = merge(study, theirs), as_suite(study, theirs)
    if study is None or theirs is None:
        return Combined(contests, suite)
    shared, others = contests[: len(study.goals)], contests[len(study.goals) :]
    unmatched, own = _unmatched(study, others), Suite.of_study(study)
    untimed = len(shared) > 1 and any(each.cut_off and len(each.spent) < len(each.finals) for each in shared)
    if suite or not (own or untimed):
        return Combined(shared + [each for each in others if len(each.finals) > 1], suite, None, unmatched)
    if own:
        stop = max(*(each.stop for each in own.functions), *(each.target or 0.0 for each in theirs.logged.values()))
        shared = [each._replace(target=stop) for each in shared]
    ours = {config.label for config in study.spec.configs}
    outsiders = list(dict.fromkeys(label for each in shared for label in each.finals if label not in ours))
    return Combined(study.contests, own, Beside(shared, outsiders) if outsiders else None, unmatched)
