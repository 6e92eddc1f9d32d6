"""A run's improvements, as rows of (evaluations, iteration, best cost), in bounded memory."""

import numpy as np

from swarmcore.arrays import Floats

TARGETS = 10.0 ** (np.arange(10, -41, -1) / 5)
"""COCO's 51 target errors, from 1e2 to 1e-8. Thinning never moves the moment one is first reached."""

RUN_ROWS, STUDY_ROWS = 4096, 256


def marks(last: float, limit: int) -> Floats:
    """The evaluation counts at which thinning to `limit` rows keeps a curve's value."""
    count = limit - len(TARGETS) - 3
    both = [np.geomspace(1, last, count // 4), np.linspace(1, last, count - count // 4)]
    return np.unique(np.concatenate(both).round())


def thin(rows: Floats, optimum: float | None, limit: int) -> Floats:
    """At most `limit` of the rows: the ends, each first hit of a target, and an even spread of the rest."""
    if len(rows) <= limit:
        return rows
    evaluations = rows[:, 0]
    keep = np.zeros(len(rows) + 1, dtype=bool)
    keep[np.searchsorted(evaluations, marks(evaluations[-1], limit), side="right") - 1] = True
    keep[[0, -3, -2]] = True  # the first improvement, and the last two rows
    if optimum is not None:
        keep[np.searchsorted(optimum - rows[:, 2], -TARGETS)] = True
    return rows[keep[:-1]]


def best_at(rows: Floats, moments: Floats, column: int = 0) -> Floats:
    """The best value at each moment, counted in evaluations (column 0) or iterations (1); NaN before any."""
    index = np.searchsorted(rows[:, column], moments, side="right")
    return np.concatenate([[np.nan], rows[:, 2]])[index]
