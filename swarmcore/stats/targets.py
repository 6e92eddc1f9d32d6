"""Fixed-target measures, as COCO and IOHanalyzer define them."""

import math
from collections.abc import Sequence

import numpy as np

from swarmcore.arrays import Floats


def first_hits(evaluations: Floats, errors: Floats, targets: Floats) -> Floats:
    """The evaluation at which a run's falling errors first reach each target; infinity if they never do."""
    return np.append(evaluations, math.inf)[np.searchsorted(-errors, -targets)]


def expected_running_time(hits: Floats, spent: Sequence[int]) -> float:
    """Evaluations of all runs, each up to its hit or its end, for each run that hit."""
    successes = int(np.isfinite(hits).sum())
    return float(np.minimum(hits, spent).sum() / successes) if successes else math.inf


def ecdf(hits: Floats, moments: Floats) -> Floats:
    """The share of all (run, target) pairs that are solved at each moment."""
    return np.asarray(np.searchsorted(np.sort(hits, axis=None), moments, side="right") / hits.size)
