"""The one rule by which a lesson calls some runs better or worse than others."""

from collections.abc import Callable
from typing import Any

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.convergence import quantiles
from swarmcore.stats.groups import ALPHA
from swarmcore.stats.ranks import rank_sum


def median(values: object) -> float:
    return float(quantiles(np.asarray(values, dtype=float), [0.5])[0])


def judge(first: Floats, second: Floats, typical: Callable[[Floats], Any] = median) -> tuple[str, float]:
    """Whether `first` is better, worse, same or unclear, and the rank-sum test's p. Smaller scores are better.

    A lead must be significant, and must also show in the `typical` scores, since those are what a chart draws.
    A test that finds nothing does not show equality, so only runs that agree seed by seed are the same.
    """
    p, chance_of_winning = rank_sum(first, second)
    if np.array_equal(first, second):
        return "same", p
    if p < ALPHA and chance_of_winning > 0.5 and typical(first) < typical(second):
        return "better", p
    if p < ALPHA and chance_of_winning < 0.5 and typical(first) > typical(second):
        return "worse", p
    return "unclear", p
