"""How final results are distributed."""

from typing import NamedTuple

import numpy as np

from swarmcore.arrays import Floats
from swarmcore.convergence import Scale, scale_for
from swarmcore.studies.contest import Contest

BINS = 16


class Spread(NamedTuple):
    """Finite results as heights on `scale`, and their counts between common `edges`.

    If some run is infeasible, `feasible` has how many of how many are not. If all are, the heights are violations.
    `failed` counts the runs that gave no finite value.
    """

    function: str
    scale: Scale
    heights: dict[str, Floats]
    edges: Floats
    counts: dict[str, Floats]
    infinite: int
    feasible: dict[str, tuple[int, int]]
    failed: dict[str, int]


def spread(contest: Contest) -> Spread:
    flags = {label: contest.feasible(label) for label in contest.finals}
    feasible = {label: (int(each.sum()), len(each)) for label, each in flags.items() if not contest.all_feasible}
    if flags and contest.none_feasible:
        shown, scale = {label: contest.violation(label) for label in flags}, Scale("log10 violation", True)
    else:
        shown = {label: contest.goal.shown(finals[flags[label]]) for label, finals in contest.finals.items()}
        scale = scale_for(contest.goal, shown.values())
    heights = {label: scale(values[np.isfinite(values)]) for label, values in shown.items()}
    everything = np.concatenate([*heights.values(), []]).clip(-1e300, 1e300)
    low, high = (everything.min(), everything.max()) if len(everything) else (0.0, 0.0)
    pad = 0.0 if high - low > 1e-9 * max(abs(low), abs(high)) else max(0.5, 1e-6 * abs(low))
    edges = np.linspace(low - pad, high + pad, BINS + 1)
    counts = {label: np.histogram(values, edges)[0].astype(float) for label, values in heights.items()}
    infinite = sum(map(len, shown.values())) - len(everything)
    failed = {label: int(contest.failed(label).sum()) for label in contest.finals}
    return Spread(contest.goal.label, scale, heights, edges, counts, infinite, feasible, failed)
