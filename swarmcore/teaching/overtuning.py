"""Picks the best of many settings on a few seeds of one function, and follows it to other seeds and functions."""

from typing import NamedTuple

import numpy as np

from swarmcore.algorithms import find_algorithm
from swarmcore.arrays import Floats
from swarmcore.errors import InputError
from swarmcore.studies import names
from swarmcore.studies.spec import StudySpec, varied
from swarmcore.studies.study import Study
from swarmcore.teaching.verdict import judge, median


class Round(NamedTuple):
    """Every setting's median and place, from 1, in some runs on one function; and the winner against the default."""

    function: str
    runs: int
    medians: Floats
    places: Floats
    verdict: str
    p: float


class Tuning(NamedTuple):
    """A tuning in three rounds.

    `winner` and `default` index `settings`. The winner is picked in the `own` round alone.
    """

    settings: list[str]
    winner: int
    default: int
    own: Round
    fresh: Round
    elsewhere: Round


def default_of(spec: StudySpec) -> int:
    """The setting with every swept parameter at its default. Refuses a study that cannot show a tuning."""
    if spec.is_sweep and len(spec.problems) > 1:
        defaults, swept = find_algorithm(spec.configs[0].algorithm).resolve(), varied(spec.configs)
        for place, config in enumerate(spec.configs):
            if all(config.values[name] == defaults[name] for name in swept):
                return place
    raise InputError(
        "Showing 'tuning' needs two functions, and a sweep of one algorithm whose levels include its defaults.", "show"
    )


def _medians(runs: Floats) -> Floats:
    return np.array([median(row) for row in runs])


def tuning(study: Study, problem: int, tuning_runs: int) -> Tuning:
    """Picks a winner on one problem, and tests it again.

    The study's last runs pick the winner, so the fresh ones stay the same however many those are.
    """
    spec, own, fresh = study.spec, slice(-tuning_runs, None), slice(-tuning_runs)
    contests = study.contest(problem), study.contest((problem + 1) % len(spec.problems))
    scores = [np.array(list(contest.standings().values())) for contest in contests]
    winner, default = int(_medians(scores[0][:, own]).argmin()), default_of(spec)

    def judged(which: int, runs: slice) -> Round:
        goal, standings = contests[which].goal, scores[which][:, runs]
        shown = goal.shown(list(contests[which].finals.values()))[:, runs]
        typical = _medians(standings)
        places = 1.0 + (typical[:, None] > typical).sum(axis=1)
        verdict, p = judge(standings[winner], standings[default])
        return Round(goal.label, shown.shape[1], _medians(shown), places, verdict, p)

    swept = varied(spec.configs)
    settings = [names.setting(each.algorithm, {name: each.values[name] for name in swept}) for each in spec.configs]
    return Tuning(settings, winner, default, judged(0, own), judged(0, fresh), judged(1, fresh))
