"""How the final result responds to one setting, over the range of its slider."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.convergence import Goal, Scale, quantiles, scale_for
from swarmcore.kernels.parameters import Integer, Real
from swarmcore.studies.runs import RunSpec
from swarmcore.watching.recording import with_other_seeds

LEVELS, SEEDS = 13, 9


class Response(NamedTuple):
    """Quartiles between seeds at each level, as heights on `scale`."""

    levels: Floats
    lower: Floats
    median: Floats
    upper: Floats
    scale: Scale
    goal: Goal


def levels_of(spec: Integer | Real) -> list[float]:
    """An even spread over the slider, with the default among them."""
    low, high = spec.slider or (spec.low, spec.high)
    spread = (np.geomspace if isinstance(spec, Real) and spec.log and low > 0 else np.linspace)(low, high, LEVELS)
    if isinstance(spec, Integer):
        step = 2 if spec.even else 1
        spread = step * np.round(spread / step)
    if low < spec.default < high:
        spread[1 + np.abs(spread[1:-1] - spec.default).argmin()] = spec.default
    return sorted({spec.check(min(max(float(f"{level:.12g}"), low), high)) for level in spread})


def repeats(run: RunSpec) -> list[RunSpec]:
    return with_other_seeds(run)[:SEEDS]


def response(run: RunSpec, finals: Mapping[float, list[float]]) -> Response:
    """From each level's final values. Those past the run's target count as on it, since that is where runs stop."""
    problem, values = run.problem.build(), np.array(list(finals.values()))
    goal = Goal.of(problem, run.problem.title).checked_against(values)
    if run.budget.target is not None:
        values = (np.minimum if goal.maximize else np.maximum)(values, run.budget.target)
    quartiles = quantiles(goal.shown(values).T, (0.25, 0.5, 0.75))
    scale = scale_for(goal, [quartiles])
    lower, median, upper = scale(quartiles)
    return Response(np.array(list(finals), float), lower, median, upper, scale, goal)
